//! A solver that misbehaves ends its run with the cause and the node, and leaves no process.

use std::process::{Child, Command, Stdio};

use meiko::{Limit, Outcome};

use super::{SOLVER, Workplace, solver_that, wait_until};
use crate::support::{command, csv_rows};

/// Its own child ignores every signal that it can.
const HANGS: &str = "trap '' HUP INT TERM; sleep 600 & echo $! >>pids; echo >hung; wait";

#[test]
fn each_fault_is_named_with_the_node_and_the_end_of_standard_error() {
    let faults = [
        ("kill -SEGV $$", "crashed (signal: 11"),
        ("exit 3", "crashed (exit status: 3)"),
        ("sleep 600 & echo $! >>pids; exit 3", "crashed (exit status: 3)"),
        ("exit 0", "ended without an answer"),
        ("exec >&-; sleep 600", "closed its standard output"),
        ("echo working on it", "printed `working on it` among its answers"),
        ("printf '%s\\n%s\\n' '{\"bound\":29}' done; continue", "printed more than its one answer"),
        ("bound=NaN", "gave NaN"),
        ("bound=-nan", "gave NaN"),
        ("bound=Infinity", "gave an infinite number"),
        ("bound=null", "not in the protocol (invalid type: null"),
        ("bound=29,", "gave bad JSON (trailing comma"),
        ("printf '{\\377}\\n'; continue", "gave bad JSON"),
        ("tr '\\0' x </dev/zero", "wrote over 64 MiB on one line"),
        ("echo '{\"bounds\":29}'; continue", "unknown field `bounds`"),
        ("echo {}; continue", "gave no `bound`"),
        ("bound='29,\"value\":1e30'", "values must be within 9.2e17 of zero"),
        ("bound='29,\"work\":{\"lp\":1}'", "unknown kind of work `lp`"),
        ("echo '{\"error\":\"no licence\"}'; continue", "reported an error: no licence"),
    ];
    for (shell, words) in faults {
        let solver = solver_that(&format!("echo first >&2; seq 5000 >&2; {shell}"));
        let message = Workplace::new().failure(&format!("run {solver} -p 2"));
        let (cause, rest) = message.split_once("\nIt had been asked").expect(&message);
        assert!(cause.rsplit_once("'` ").or(cause.rsplit_once("\"` ")).unwrap().1.contains(words), "{message}");
        assert!(rest.starts_with(" to bound the node 13.") && rest.ends_with("  4999\n  5000\n"), "{message}");
        assert!(!rest.contains("first"), "{message}");
    }
}

#[test]
fn a_silent_solver_is_given_up() {
    for shell in [HANGS, "printf '{'; sleep 600", "yes >&2"] {
        let message = Workplace::new().failure(&format!("run {} --solver-timeout 1s", solver_that(shell)));
        assert!(message.contains("gave no answer in 1 s") && message.contains("the node 13"), "{message}");
    }
}

#[test]
fn a_solver_that_is_none_says_so_at_once() {
    let place = Workplace::new().with("pids", "0");
    assert!(place.failure("run --solver 'echo hello'").contains("asked to describe itself"));
    assert!(place.failure(r#"run --solver 'echo "{\"protocol\":2,\"new\":1}"'"#).contains("speaks protocol 2"));
}

#[test]
fn a_fault_ends_only_its_own_run() {
    let place = Workplace::new();
    let solver = solver_that("[ -e crashed ] || { touch crashed; exit 1; }");
    let sweep = format!("sweep {solver} -p 1..3 -j 1 --timings times.txt");
    assert!(place.failure(&sweep).contains("1 of 3 runs failed"));
    assert_eq!(csv_rows(&place.0.path().join("sweep/results.csv")).len(), 2);
    let timings = place.read("times.txt");
    let again = command(place.0.path(), &sweep).output().unwrap();
    assert!(again.status.success() && String::from_utf8_lossy(&again.stderr).contains("2 stored, 1 to do"));
    assert!(timings.lines().count() == 1 + 63 + 31 && place.read("times.txt") == timings);
}

fn hung(place: &Workplace, line: &str) -> Child {
    let line = format!("{line} {}", solver_that(HANGS));
    let child = command(place.0.path(), &line).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| !place.read("hung").is_empty());
    child
}

#[test]
fn ctrl_c_gives_the_best_so_far_and_keeps_the_timings() {
    for line in ["run --json -p 1", "run --json -p 4 --strategy eager-befs", "run --json --set scheme=shared-pool"] {
        let place = Workplace::new();
        let child = hung(&place, &format!("{line} --timings times.txt"));
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        let outcome: Outcome = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(outcome.limit, Some(Limit::Interrupted));
        // Node 13 is not searched, and its parent's bound is 30.
        assert_eq!(outcome.lower_bound.map(|cost| outcome.value_scale.value(cost)), Some(30.0), "{line}");
        assert!(place.read("times.txt").lines().count() > 5);
        place.assert_no_process_is_left();
    }
}

#[test]
fn no_process_outlives_a_command_that_is_killed() {
    for line in ["run", "solve --threads 2", "sweep -p 1,2 --no-remember", "check"] {
        let place = Workplace::new();
        let mut child = hung(&place, line);
        child.kill().unwrap();
        child.wait().unwrap();
        place.assert_no_process_is_left();
    }
}

#[test]
fn an_impure_solver_is_caught_or_gets_its_own_state() {
    let place = Workplace::new();
    let script = place.read("solver.sh").replace("30 - node / 8", "30 + bounds");
    let place = place.with("solver.sh", &script);
    for command in ["run", "sweep -p 1,2", "check"] {
        let message = place.failure(&format!("{command} {SOLVER}"));
        assert!(message.contains("is impure: the bound was") && message.contains("--no-remember"), "{message}");
    }
    assert_eq!(place.json(&format!("run {SOLVER} --no-remember"))["best_value"], 22.5);
    assert!(place.printed(&format!("check {SOLVER} --no-remember")).contains("in the same order"));
}

#[test]
fn check_finds_a_wrong_bound_that_a_run_would_prune_by() {
    let place = Workplace::new();
    let solver = solver_that("bound=1");
    assert_eq!(place.json(&format!("run {solver} -p 1"))["status"], "optimal");
    assert!(place.failure(&format!("check {solver}")).contains("the node 13 has the bound 1, but leads to a solution"));
}
