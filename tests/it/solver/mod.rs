//! `--solver`, with a solver in the shell. The tests in `tests/python` have larger ones.

mod faults;
mod timings;
mod values;

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::Value as Json;
use tempfile::TempDir;

use crate::support::{command, csv_rows, printed, refusal};

pub const SOLVER: &str = "--solver 'sh solver.sh'";

pub fn add_solver(folder: &Path) {
    fs::write(folder.join("solver.sh"), include_str!("../../samples/solver.sh")).unwrap();
}

struct Workplace(TempDir);

impl Workplace {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        add_solver(folder.path());
        Self(folder)
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    fn printed(&self, line: &str) -> String {
        printed(self.0.path(), line)
    }

    fn json(&self, line: &str) -> Json {
        serde_json::from_str(&self.printed(&format!("{line} --json"))).unwrap()
    }

    /// The message of a command that must fail, and leave no process.
    fn failure(&self, line: &str) -> String {
        let output = command(self.0.path(), line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}: {message}");
        self.assert_no_process_is_left();
        message
    }

    fn assert_no_process_is_left(&self) {
        let is_alive = |pid: &str| fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|it| !it.contains(") Z"));
        assert!(!self.read("pids").is_empty());
        wait_until(|| !self.read("pids").lines().any(is_alive));
    }

    /// How many calls of this kind `line` makes.
    fn calls(&self, kind: &str, line: &str) -> usize {
        fs::write(self.0.path().join("calls"), "").unwrap();
        self.printed(line);
        self.read("calls").matches(kind).count()
    }
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(20);
    while !holds() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// The option for a solver that runs `shell` before it bounds node 13.
fn solver_that(shell: &str) -> String {
    let line = format!("sh solver.sh {}", shlex::try_quote(shell).unwrap());
    format!("--solver {}", shlex::try_quote(&line).unwrap())
}

#[test]
fn every_command_takes_a_solver() {
    let place = Workplace::new();
    let optimum = (32..64).map(|leaf| f64::from(leaf * 37 % 23) + 0.5).fold(0.0, f64::max);
    assert_eq!(place.json(&format!("run {SOLVER}"))["best_value"], optimum);
    assert_eq!(place.json(&format!("solve {SOLVER} --threads 2"))["best_value"], optimum);
    let explained = place.json(&format!("explain {SOLVER} -p 2"));
    assert_eq!(explained["optimum"], optimum);
    let found = place.json(&format!("threshold {SOLVER} -p 2 --machine ideal --vary latency --keep 'speedup>=1.2'"));
    assert_eq!(found["time_source"], "assumed");
    let holds = found["thresholds"][0]["holds_command"].as_str().unwrap().strip_prefix("meiko ").unwrap();
    assert_eq!(place.json(holds)["best_value"], optimum);
    assert!(place.printed(&format!("check {SOLVER}")).contains("63 nodes, which is the whole tree"));
    place.assert_no_process_is_left();
}

#[test]
fn its_time_is_counted_or_else_assumed() {
    let free_pools = "-p 1 --set costs.pool_store=0";
    let assumed = Workplace::new().json(&format!("run {SOLVER} {free_pools} --set costs.solver_bound=2ms"));
    assert_eq!((&assumed["time_source"], &assumed["simulated_seconds"]), (&"assumed".into(), &0.126.into()));
    let counting = solver_that(r#"echo '{"bound":29,"work":{"lp":3,"operation":5}}'; continue"#);
    let place = Workplace::new().with("declared", r#""work":{"lp":"0.002ms","operation":null},"#);
    let counted = place.json(&format!("run {counting} {free_pools}"));
    assert_eq!((&counted["time_source"], &counted["simulated_nanoseconds"]), (&"counted".into(), &11_000.into()));
    let place = place.with("dear.ron", "(costs: (lp: \"1ms\"))");
    assert_eq!(
        place.json(&format!("run {counting} {free_pools} --machine dear.ron"))["simulated_nanoseconds"],
        3_005_000
    );
}

#[test]
fn its_settings_are_checked_swept_and_sent() {
    let declared = r#""settings":{"rule":{"default":"a","choices":["a","b"]},"depth":{"default":3},
        "share":{"default":0.5},"shift":{"default":-1},"cuts":{"default":true}},"#;
    let place = Workplace::new().with("declared", &declared.replace('\n', "")).with("calls", "");
    let place = place.with("study.ron", "Study(settings: {\"rule\": \"a,b\", \"processors\": \"1\"})");
    place.printed(&format!("sweep study.ron {SOLVER} --set depth=4..5 --set shift=-2.5 --set share=1"));
    assert_eq!(csv_rows(&place.0.path().join("sweep/results.csv")).len(), 4);
    assert!(place.read("calls").contains(r#""settings":{"cuts":true,"depth":5,"rule":"b","share":1.0,"shift":-2.5}"#));
    assert!(refusal(place.0.path(), &format!("run {SOLVER} --set rule=c")).contains("unknown choice `c`"));
    let place = place.with("declared", r#""settings":{"latency":{"default":3}},"#);
    assert!(refusal(place.0.path(), &format!("run {SOLVER}")).contains("another part has declared"));
}

#[test]
fn a_sweep_asks_for_a_node_once_if_it_has_room() {
    let place = Workplace::new();
    let sweep = format!("sweep {SOLVER} -p 1..4 --strategy lazy-dfs,eager-befs -j 1");
    let remembered = place.calls("bound", &format!("{sweep} --out a"));
    assert!((63..63 + 20).contains(&remembered), "{remembered}");
    assert_eq!(place.calls("bound", &format!("{sweep} --out b --no-remember")), 8 * 63);
    let cramped = place.calls("bound", &format!("{sweep} --out c --host-memory 100kB"));
    assert!((2 * 63..8 * 63).contains(&cramped), "{cramped}");
    let fingerprints = |out: &str| {
        let rows = csv_rows(&place.0.path().join(out).join("results.csv"));
        Vec::from_iter(rows.into_iter().map(|row| row["fingerprint"].clone()))
    };
    assert!(fingerprints("a") == fingerprints("b") && fingerprints("a") == fingerprints("c"));
    assert_eq!(place.calls("bound", &format!("{sweep} --out a")), 0);
    let edited = place.read("solver.sh") + "# changed\n";
    assert!(place.with("solver.sh", &edited).calls("bound", &format!("{sweep} --out a")) >= 63);
}

#[test]
fn without_remembering_each_processor_has_a_process_or_a_copy() {
    let place = Workplace::new();
    let run = format!("run {SOLVER} -p 3 --no-remember --machine ideal --set first_split=root");
    assert_eq!(place.calls("describe", &run), 1 + 3);
    let place = place.with("declared", r#""makes_copies":true,"#);
    assert_eq!(place.calls("describe", &run), 1);
    let outcome = place.json(&run);
    let mut of_processors = [0, 1, 2].map(|rank| outcome["per_processor"][rank]["nodes_bounded"].as_u64().unwrap());
    let mut of_copies = [0, 1, 2].map(|copy| place.calls(&format!(r#""bound","copy":{copy}"#), &run) as u64);
    of_processors.sort_unstable();
    of_copies.sort_unstable();
    assert!(of_copies == of_processors && of_copies[0] > 0);
}

#[test]
fn no_file_starts_a_program() {
    let files = [
        ("sweep sent.ron", "Study(instances: [\"nug10\"], solver: \"sh solver.sh\")"),
        ("sweep sent.ron", "Study(instances: [\"nug10\"], settings: {\"solver\": \"sh solver.sh\"})"),
        ("sweep sent.ron", "Study(instances: [\"--solver=sh solver.sh\"])"),
        ("sweep sent.ron", "Study(instances: [\"solver.sh\"])"),
        ("run nug10 --machine sent.ron", "(solver: \"sh solver.sh\")"),
    ];
    for (line, text) in files {
        let place = Workplace::new().with("sent.ron", text);
        refusal(place.0.path(), line);
        assert_eq!(place.read("pids"), "", "{text}");
    }
}

#[test]
fn an_instance_is_a_file_that_the_solver_gets_as_its_last_argument() {
    let place = Workplace::new().with("echo", "one").with("true", "two");
    // The solver runs its argument, so with the first file it prints an empty line.
    assert!(place.failure(&format!("run echo {SOLVER}")).contains("among its answers"));
    assert_eq!(place.json(&format!("run true {SOLVER}"))["spec"]["instance"], "true");
    assert!(refusal(place.0.path(), &format!("run nug10 {SOLVER}")).contains("no such file"));
    assert!(refusal(place.0.path(), "run --solver ./none-such").contains("cannot be started"));
    assert!(refusal(place.0.path(), &format!("run true {SOLVER} --trace solver.sh")).contains("solver.sh"));
}
