//! Stored results open whole and repeat, and no answer depends on how many runs are made at once.

use std::path::Path;

use meiko::Outcome;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{command, in_repository, printed};

#[test]
fn a_result_of_format_1_opens_whole_and_another_process_prints_it_again() {
    for (sample, model) in [("result-v1.json", 1), ("result-v1-model-2.json", 2)] {
        let stored = std::fs::read_to_string(in_repository("tests/samples").join(sample)).unwrap();
        let opened: Outcome = serde_json::from_str(&stored).unwrap();
        assert_eq!(serde_json::to_string_pretty(&opened).unwrap() + "\n", stored);
        let line = format!("run nug10 -p 2 --machine tests/samples/machine-v1.ron --model {model} --json");
        // Model 2's results have come to name two more settings.
        let added = if model == 2 { "    \"branch_on\": \"first\",\n    \"symmetry\": \"off\",\n" } else { "" };
        let expected = stored.replace("    \"incumbent\"", &format!("{added}    \"incumbent\""));
        // Those of both have come to name the busiest link.
        let mut now: Outcome = serde_json::from_str(&printed(Path::new("."), &line)).unwrap();
        assert!(now.busiest_link.take().is_some());
        assert_eq!(serde_json::to_string_pretty(&now).unwrap() + "\n", expected);
    }
}

#[test]
fn so_does_one_of_model_3_with_every_part_of_a_machine() {
    let stored = std::fs::read_to_string(in_repository("tests/samples/result-v1-model-3.json")).unwrap();
    let opened: Outcome = serde_json::from_str(&stored).unwrap();
    assert_eq!(serde_json::to_string_pretty(&opened).unwrap() + "\n", stored);
    assert_eq!(printed(Path::new("."), "run nug10 --machine tests/samples/machine-v2.ron --model 3 --json"), stored);
}

/// The exit code, standard output, and the table that was written.
fn answer(line: &str, jobs: usize) -> (Option<i32>, String, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let output = command(folder.path(), &format!("{line} --jobs {jobs}")).output().unwrap();
    let table = |name| std::fs::read_to_string(folder.path().join(name)).ok();
    let table = table("sweep/results.csv").or_else(|| table("replay-report/replay.csv"));
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), table)
}

#[test]
fn a_run_that_fits_the_cap_on_host_memory_fits_beside_others() {
    for (line, expected) in [
        ("explain nug12 -p 4 --strategy eager-befs --host-memory 600KiB --budget 0", "speedup"),
        ("replay --tables 1 --instances nug12 --host-memory 2MiB", "4 runs"),
    ] {
        let alone = answer(line, 1);
        assert!(alone.0 == Some(0) && alone.1.contains(expected), "{alone:?}");
        assert_eq!(answer(line, 2), alone);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The caps lie around what these runs take, so that some fit beside others, some only alone, and some not at all.
    #[test]
    fn no_answer_depends_on_the_number_of_jobs(
        line in proptest::sample::select(&[
            "explain nug10 -p 4 --strategy eager-befs --json",
            "explain nug10 -p 3 --strategy lazy-befs --ensemble 5 --budget 3 --json",
            "explain ft06 -p 2 --strategy lazy-befs --incumbent +20% --trace trace.json",
            "sweep nug10 -p 2,5 --strategy lazy-dfs,lazy-befs,eager-befs",
            "replay --tables 1,2 --instances nug10",
            "calibrate --fit nug10 runs.csv",
        ][..]),
        kibibytes in 8..300,
        jobs in 2..9_usize,
    ) {
        let runs = in_repository("tests/samples/timed-runs.csv");
        let line = format!("{} --host-memory {kibibytes}KiB", line.replace("runs.csv", &shlex::try_quote(&runs.to_string_lossy())?));
        prop_assert_eq!(answer(&line, jobs), answer(&line, 1));
    }
}
