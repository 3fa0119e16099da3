//! Small files in the layouts that people publish, each with its right outcome in `tests/cases/cases.csv`.
//!
//! `solve` gives the value with no option, and `refuse` names the other problem. `noted` gives the value, and names what
//! it left out. `either` may also refuse, but then each `--format` that it advises must give the value. Values are from
//! exhaustive search.

use std::path::Path;

use crate::support::{command, csv_rows, in_repository};

/// The exit code, standard output and standard error.
pub fn meiko(folder: &Path, line: &str) -> (i32, String, String) {
    let output = command(folder, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The formats that a message advises.
pub fn advice(message: &str) -> Vec<&str> {
    let in_a_programs_words = message.split("`format ").skip(1);
    message.split("`--format ").skip(1).chain(in_a_programs_words).map(|rest| rest.split('`').next().unwrap()).collect()
}

#[test]
fn each_case_has_its_right_outcome() {
    let folder = in_repository("tests/cases");
    let cases = csv_rows(&folder.join("cases.csv"));
    assert_eq!(cases.len(), 71);
    for case in cases {
        let [file, instance, expect, value, mention] =
            ["file", "solution_of", "expect", "value", "mention"].map(|column| case[column].as_str());
        let (line, right) = match instance {
            "" => (format!("run {file} -p 1 --json"), format!("\"best_value\": {value},")),
            _ => (format!("check {instance} --solution {file}"), format!(" value is {value},")),
        };
        let is_right = |printed: &str| printed.contains(&right) || printed.contains(&format!("with value {value};"));
        let (code, printed, said) = meiko(&folder, &line);
        // The file's name is no mention.
        let said = said.replace(file, "");
        match (expect, code) {
            ("solve" | "noted", 0) => assert!(is_right(&printed) && said.contains(mention), "{file}: {printed}{said}"),
            ("either", 0) => assert!(is_right(&printed), "{file}: {printed}"),
            ("refuse", 2) => assert!(said.contains(mention) && advice(&said).is_empty(), "{file}: {said}"),
            ("either", 2) => {
                assert!(said.contains(mention), "{file}: {said}");
                for format in advice(&said) {
                    assert!(is_right(&meiko(&folder, &format!("{line} --format {format}")).1), "{file}: {said}");
                }
            }
            _ => panic!("{file}: exit {code}: {printed}{said}"),
        }
        if code == 0 && instance.is_empty() {
            assert!(said.starts_with(": read as ") && said.lines().count() == 1, "{file}: {said}");
        }
    }
}

#[test]
fn names_reach_the_summary_the_json_and_the_gantt_chart() {
    let folder = tempfile::tempdir().unwrap();
    let text = "part;step;machine;minutes\nGear <b>;2;Drill;4\nGear <b>;1;Saw & Co;3\nAxle;1;Drill;2\n";
    std::fs::write(folder.path().join("shop.csv"), text).unwrap();
    for verb in ["run", "solve"] {
        let (_, summary, _) = meiko(folder.path(), &format!("{verb} shop.csv --gantt g.svg"));
        assert!(
            summary.contains("Gear <b>: Saw & Co at 0, Drill at 3") && summary.contains("Axle: Drill at 0"),
            "{summary}"
        );
        let chart = std::fs::read_to_string(folder.path().join("g.svg")).unwrap();
        assert!(["Gear &lt;b&gt;", "Saw &amp; Co", "Axle", "Drill"].iter().all(|name| chart.contains(name)));
        let (_, json, _) = meiko(folder.path(), &format!("{verb} shop.csv --json"));
        let result: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(
            result["names"],
            serde_json::json!({"jobs": ["Gear <b>", "Axle"], "machines": ["Saw & Co", "Drill"]})
        );
        std::fs::write(folder.path().join("r.json"), json).unwrap();
        assert!(meiko(folder.path(), "check shop.csv --solution r.json").1.contains("confirmed: its value is 7"));
    }
}

#[test]
fn a_run_that_contradicts_its_file_warns() {
    let folder = tempfile::tempdir().unwrap();
    let shop = std::fs::read_to_string(in_repository("instances/ft06.txt")).unwrap();
    let qap = std::fs::read_to_string(in_repository("tests/cases/solution-in-parentheses.dat")).unwrap();
    let optimum = serde_json::from_str::<serde_json::Value>(
        &meiko(&in_repository("tests/cases"), "run solution-in-parentheses.dat --json").1,
    )
    .unwrap()["best_value"]
        .as_i64()
        .unwrap();
    for (text, options, warns) in [
        (format!("{shop}\n55"), "", false),
        (format!("{shop}\n54"), "", true),
        (format!("{shop}\n56"), "", true),
        (format!("# best known: 56\n{shop}"), "", false),
        (format!("# lower bound = 50, upper bound = 54\n{shop}"), "", true),
        (format!("# optimum 54\n{shop}"), "--incumbent 55", true),
        (format!("# optimum 55\n{shop}"), "--incumbent 55", false),
        (format!("# optimum 54\n{shop}"), "--incumbent none --max-nodes 1", false),
        (format!("{qap}\n{optimum}"), "", false),
        (format!("{qap}\n{}", optimum - 2), "", true),
        (qap.replacen('4', &format!("4 {}", optimum + 2), 1), "", true),
    ] {
        std::fs::write(folder.path().join("f"), &text).unwrap();
        for verb in ["run f -p 2", "solve f --threads 1"] {
            let (code, _, said) = meiko(folder.path(), &format!("{verb} {options}"));
            assert_eq!((code, said.contains("warning: this run contradicts")), (0, warns), "{text}\n{said}");
        }
    }
}
