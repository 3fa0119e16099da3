//! The binary as users meet it: exit codes, messages, pipes and signals.

use std::path::Path;
use std::process::Stdio;

use meiko::{Limit, Outcome, Status};
use serde_json::Value;

use crate::support::{STRATEGIES, command, in_repository, printed, refusal, run};

fn outcome(line: &str) -> Outcome {
    serde_json::from_str(&printed(Path::new("."), &format!("{line} --json"))).unwrap()
}

#[test]
fn options_are_the_librarys_settings() {
    let options = "-p 5 --latency '200 µs' --bandwidth 20Mbit/s --memory unlimited --strategy eager-befs --tests pure \
        --incumbent +5% --seed 2 --max-nodes 1e6 --max-time 60s --set noise=5%";
    let settings = "processors=5 latency=0.2ms bandwidth=2.5MB/s memory=unlimited strategy=eager-befs tests=pure \
        incumbent=+5% seed=2 max_nodes=1000000 max_time=1min noise=0.05";
    assert_eq!(outcome(&format!("run nug10 {options}")), run("nug10", settings));
}

#[test]
fn the_summary_shows_the_solution_and_every_processor() {
    let text = printed(Path::new("."), "run nug10 -p 3");
    let solution: Vec<usize> = serde_json::from_value(run("nug10", "processors=3").solution.unwrap()).unwrap();
    assert!(text.contains(&solution.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")), "{text}");
    assert!(text.contains("354 (started from 361)"), "{text}");
    assert_eq!(text.lines().skip_while(|line| !line.starts_with("processor")).count(), 5, "{text}");
}

#[test]
fn bad_arguments_exit_with_2_and_say_what_is_wrong() {
    for (line, cause) in [
        ("run nug10 --set latancy=1ms", "did you mean `latency`?"),
        ("run nug10 --set latency", "not KEY=VALUE"),
        ("run nug10 --latency 1ms --set latency=2ms", "latency: the setting is given twice"),
        ("run nug10 --latency 200", "latency: `200` has no unit"),
        ("run nug10 --latency -1ms", "negative"),
        ("run nug10 --latency 100000d", "584 years"),
        ("run nug10 --memory 16XB", "unknown unit `XB`"),
        ("run nug10 -p 0", "processors: 0 is not between"),
        ("run nug10 --set wiring=complete", "wiring: `complete` on 16 processors needs 15 channels"),
        ("run nug10 --set exchange_period=0", "at least 1"),
        ("run nug10 --strategy lazy-bfs", "did you mean"),
        ("run nug10 --incumbent best", "incumbent: `best` is not"),
        ("run nug10 --machine meiko-cs", "did you mean `meiko-cs1`?"),
        ("run nug10 --machine absent.ron", "absent.ron"),
        ("run nug10 --gantt x.svg", "no schedule to draw"),
        ("solve nug10 --threads 0", "--threads"),
        ("solve nug10 --set latency=1ms", "simulated machine"),
        ("run nug10 --model 4", "model: this release has the models 1 to 3"),
        ("run nug10 --scheme stealing", "write `--set scheme=stealing`"),
        ("sweep nug10 --exchange-period=8,16", "exchange_period=8,16"),
        ("explain nug10 --costs.qap_cell 1us", "`--set costs.qap_cell=1us`"),
        ("run nug10 --schema stealing", "unexpected argument"),
        ("run nug10 -p 1,2,4", "`meiko sweep` makes a run for each"),
        ("run nug10 --strategy lazy-dfs,eager-dfs", "`meiko sweep`"),
        ("explain nug10 --latency 1ms..1s:x10", "`meiko sweep`"),
        ("run nug10 -p 1,024", "comma"),
        ("run nug10 --set wiring=complete", "`--set channels=15`"),
        (
            "run nug10 --set period=8",
            "did you mean `exchange_period`? Also near: period_restart, period_counts, poll_period.",
        ),
        ("run nug10 --set qap_cell=1us", "did you mean `costs.qap_cell`?"),
        ("replay --tables 6", "--tables"),
        ("replay --instances nug13", "did you mean"),
        ("replay --set strategy=lazy-dfs", "the paper's tables choose"),
    ] {
        let message = refusal(Path::new("."), line);
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn a_run_too_big_for_the_host_stops_at_the_cap() {
    let stopped = outcome("run nug16b -p 1 --strategy lazy-befs --memory unlimited --host-memory 2MiB");
    assert_eq!((stopped.status, stopped.limit, stopped.repeatable()), (Status::Limit, Some(Limit::HostMemory), false));
    // A node takes 96 bytes, and an eighth more for holes in the heap. A pool grows by 2,048, which fits nine times.
    let (room, most_children) = (9 * 2048, 16);
    assert!((room - most_children..=room).contains(&stopped.per_processor[0].peak_pool));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for line in ["run nug10 -p 999 --json", "list", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(Path::new("."), line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_reports_the_best_so_far() {
    let line = "run nug16b --tests pure --incumbent heuristic --json";
    let child = command(Path::new("."), line).stdout(Stdio::piped()).spawn().unwrap();
    // After a second of processor time, in hundredths, the heuristic is done and the search is under way.
    let stat = || std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
    while stat().split(' ').nth(13).unwrap().parse::<u64>().unwrap() < 100 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    let stopped: Outcome = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), stopped.limit, stopped.best_value),
        (Some(0), Some(Limit::Interrupted), Some(1240))
    );
}

#[test]
fn completions_know_the_commands_and_the_choices() {
    let script = printed(Path::new("."), "completions bash");
    assert!(script.contains("calibrate") && script.contains("eager-befs"));
}

#[test]
fn real_threads_find_the_optimum_and_one_thread_searches_the_simulated_tree() {
    let solve =
        |rest: &str| serde_json::from_str::<Value>(&printed(Path::new("."), &format!("solve {rest} --json"))).unwrap();
    for strategy in STRATEGIES {
        let simulated = run("nug10", &format!("processors=1 strategy={strategy} branch_on=auto symmetry=on"));
        assert_eq!(
            solve(&format!("nug10 --threads 1 --strategy {strategy}"))["nodes_bounded"],
            simulated.nodes_bounded
        );
        for rest in [
            "",
            "--set exchange=wait --set idle=wait --set poll=exchange",
            "--set exchange=pairwise --set first_split=warm-up --set poll=requests",
            "--set scheme=stealing",
            "--set scheme=master-slave",
        ] {
            let solved = solve(&format!("nug10 --threads 3 --set exchange_period=8 --strategy {strategy} {rest}"));
            assert_eq!((&solved["status"], &solved["best_value"]), (&"optimal".into(), &354.into()), "{rest}");
        }
    }
    assert_eq!(solve("nug16b --threads 2 --max-nodes 1000")["limit"], "max-nodes");
}

#[test]
fn a_gantt_chart_shows_the_makespan_and_keeps_a_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("<script>.txt"), "2 2\n0 3 1 2\n1 4 0 1\n").unwrap();
    printed(folder.path(), "run '<script>.txt' --gantt chart.svg");
    let svg = std::fs::read_to_string(folder.path().join("chart.svg")).unwrap();
    assert!(svg.contains("&lt;script&gt;: makespan 6") && !svg.contains("<script"), "{svg}");
}

#[test]
fn a_setting_that_cannot_act_is_named_in_a_warning() {
    for (options, warning) in [
        (
            "--set scheme=master-slave --set exchange_period=8",
            "`exchange_period` has no effect with scheme=master-slave",
        ),
        ("--set ties=path", "`ties` has no effect with strategy=lazy-dfs"),
        ("-p 1 --latency 1s", "`latency` has no effect on one processor"),
        ("--set exchange_period=8 --set ties=path --strategy lazy-befs", ""),
        ("--set costs.shop_pair=1ms", "`costs.shop_pair` has no effect on this kind of problem"),
        ("--preset theorems --strategy lazy-dfs --set costs.qap_cell=1ms", ""),
    ] {
        let output = command(Path::new("."), &format!("run nug10 {options}")).output().unwrap();
        let expected = if warning.is_empty() { String::new() } else { format!("warning: the setting {warning}\n") };
        assert_eq!((output.status.code(), String::from_utf8(output.stderr).unwrap()), (Some(0), expected));
    }
}

#[test]
fn a_preset_stands_for_its_settings_and_options_override_it() {
    let spelt_out = run("tree-slow", "scheme=shared-pool strategy=eager-befs incumbent=none ties=oldest");
    assert_eq!(outcome("run tree-slow --set ties=oldest --preset theorems"), spelt_out);
}

#[test]
fn the_reference_of_settings_is_current_and_has_every_setting() {
    let page = std::fs::read_to_string(in_repository("docs/settings.md")).unwrap();
    let written = printed(&in_repository(""), "list settings --markdown");
    assert!(page == written, "docs/settings.md is stale: run `meiko list settings --markdown > docs/settings.md`");
    for key in meiko::unstable::private::declarations() {
        assert_eq!(page.matches(&format!("\n| `{}`", key.name)).count(), 1, "{}", key.name);
    }
    assert!(page.contains("| `bandwidth`, `--bandwidth` | `1.74MB/s`; until model 2, `1.4MB/s` |"));
}
