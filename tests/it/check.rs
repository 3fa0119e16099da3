//! `meiko check` as a user runs it.

use std::path::Path;
use std::process::Command;

const NUG12: &str = "12 7 9 3 4 8 11 1 5 6 10 2";
const NUG12_INVERSE: &str = "8 12 4 5 9 10 2 6 3 11 7 1";

/// The exit code, and all that was printed.
fn meiko(folder: &Path, arguments: &str) -> (i32, String) {
    let output =
        Command::new(env!("CARGO_BIN_EXE_meiko")).current_dir(folder).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn assert_says(files: &[(&str, &str)], arguments: &str, code: i32, words: &str) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let (found, printed) = meiko(folder.path(), arguments);
    assert!(found == code && printed.contains(words), "exit {found}:\n{printed}");
}

#[test]
fn a_solution_is_confirmed_or_named_inverse_or_wrong() {
    for (text, code, words) in [
        (format!("12 578\n{NUG12}"), 0, "confirmed: its value is 578"),
        (format!("12 578\n{NUG12_INVERSE}"), 0, "fits only as the inverse permutation"),
        (format!("12 576\n{NUG12}"), 2, "wrong: the file states 576, but its value is 578"),
        (NUG12.to_owned(), 0, "feasible, with value 578"),
    ] {
        assert_says(&[("s", &text)], "check nug12 --solution s", code, words);
    }
}

#[test]
fn the_result_of_a_run_is_confirmed() {
    for (instance, optimum) in [("nug10", 354), ("ft06", 55), ("tree-uneven", 100)] {
        let (_, result) = meiko(&std::env::temp_dir(), &format!("run {instance} --json"));
        let words = format!("confirmed: its value is {optimum}");
        assert_says(&[("s", &result)], &format!("check {instance} --solution s"), 0, &words);
    }
}

#[test]
fn a_value_under_any_name_is_checked_or_named() {
    let printed_by_scipy = "    fun: 9999\ncol_ind: [11 6 8 2 3 7 10 0 4 5 9 1]\n    nit: 4\n";
    assert_says(&[("s", printed_by_scipy)], "check nug12 --solution s", 2, "states 9999, but its value is 578");
    let scored = format!("score: 9999\n{NUG12}");
    assert_says(&[("s", &scored)], "check nug12 --solution s", 0, "not used: `score: 9999` on line 1");
}

#[test]
fn the_summary_of_a_run_points_to_its_json() {
    for command in ["run ft06 -p 1", "solve nug10", "run tree-slow"] {
        let (_, summary) = meiko(&std::env::temp_dir(), command);
        let instance = command.split(' ').nth(1).unwrap();
        assert_says(&[("s", &summary)], &format!("check {instance} --solution s"), 2, "with `--json`");
    }
}

#[test]
fn matrices_in_two_files_are_read_once_joined_as_advised() {
    for [flows, distances] in [
        ["0,5,2\n5,0,1\n2,1,0", "0,1,2\n1,0,4\n2,4,0\n"],
        ["3\r\n0 5 2\r\n5 0 1\r\n2 1 0\r\n", "3\r\n0 1 2\r\n1 0 4\r\n2 4 0"],
        [",0,1,2\n0,0,5,2\n1,5,0,1\n2,2,1,0\n", ",0,1,2\n0,0,1,2\n1,1,0,4\n2,2,4,0\n"],
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("flow.csv"), flows).unwrap();
        std::fs::write(folder.path().join("distance.csv"), distances).unwrap();
        let (code, alone) = meiko(folder.path(), "run flow.csv");
        assert!(code == 2 && alone.contains("one matrix of 3 × 3") && alone.contains("join"), "{alone}");
        let (code, both) = meiko(folder.path(), "run flow.csv distance.csv");
        let advice = both.split('`').nth(1).unwrap();
        assert_eq!((code, advice), (2, "awk 1 flow.csv distance.csv > joined.txt"));
        assert!(Command::new("sh").current_dir(folder.path()).args(["-c", advice]).status().unwrap().success());
        // The flows 5, 2 and 1 at the distances 1, 2 and 4, each in both directions.
        assert!(meiko(folder.path(), "run joined.txt --json").1.contains("\"best_value\": 26,"));
    }
}

#[test]
fn every_instance_of_a_collection_is_checked() {
    let text = "instance a\n1 2\n0 5 1 5\ninstance b\n1 2\n0 5 1 6\n";
    assert_says(&[("f", text)], "check f", 0, "A collection of 2 instances");
    assert_says(&[("f", text)], "check f:b", 0, "5 to 6, over 2 operations");
    assert_says(&[("f", &text.replace('6', "-6"))], "check f", 2, "f:6: the duration -6 is negative");
}

#[test]
fn machines_and_studies_are_checked_too() {
    let study = "(instances: [\"nug10\", \"ft06\"], baselines: false)";
    assert_says(&[("s.ron", study)], "check s.ron", 0, "runs       2;");
    assert_says(&[("s.ron", &study.replace("ft06", "ft6"))], "check s.ron", 2, "did you mean `ft06`?");
    assert_says(&[("m", "(latency: \"0.25 ms\")")], "check m", 0, "250");
    assert_says(&[("m", "(\nlatancy: \"1ms\")")], "check m", 2, "m:2: unknown key `latancy`; did you mean `latency`?");
}

#[test]
fn an_edited_file_is_not_mistaken_for_the_bundled_instance_of_its_name() {
    let text = include_str!("../../instances/ft06.txt");
    assert_says(&[("ft06", text)], "check ft06", 0, "optimum 55");
    assert_says(&[("ft06", &text.replace("10", "11"))], "check ft06", 2, "write `./ft06` for the file");
}

#[test]
fn an_ensemble_is_checked_as_one() {
    let text = include_str!("../samples/ensemble-v1.ron");
    assert_says(&[("e.ron", text)], "check e.ron", 0, "exchange_period, incumbent, latency");
    assert_says(&[("e.ron", &text.replace("jobshop", "jobshp"))], "check e.ron", 2, "did you mean `jobshop`?");
}
