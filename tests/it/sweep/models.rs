//! Sweeps under each version of the model, and folders that earlier releases stored.

use std::fs;
use std::process::Command;

use serde_json::Value;

use super::folder::{Folder, Row, answer, assert_says};
use crate::support::in_repository;

/// With a copy of that model's sample as `old`.
fn released_folder(model: u32) -> Folder {
    let folder = Folder::new();
    let sample = in_repository(&format!("tests/samples/sweep-model-{model}"));
    assert!(Command::new("cp").arg("-R").arg(sample).arg(folder.path("old")).status().unwrap().success());
    folder
}

#[test]
fn a_folder_of_model_1_resumes_and_merges_with_no_new_run() {
    let folder = released_folder(1);
    let (results, stored) = (folder.read("old/results.csv"), folder.stored("old"));
    let width = results.lines().next().unwrap().split(',').count();
    let old_columns = |out: &str| -> String {
        let cut = |line: &str| line.split(',').take(width).collect::<Vec<_>>().join(",") + "\n";
        folder.read(&format!("{out}/results.csv")).lines().map(cut).collect()
    };
    let study = folder.read("old/study.ron");
    fs::write(folder.path("old/field.ron"), study.replace("Study(", "Study(model: 1,")).unwrap();
    fs::write(folder.path("old/setting.ron"), study.replace("settings: {", "settings: {\"model\": 1,")).unwrap();
    fs::write(folder.path("old/newer.ron"), study.replace("Study(", "Study(model: 2,")).unwrap();
    for options in
        ["study.ron --model 1", "study.ron --model 1 --merge", "field.ron", "setting.ron", "newer.ron --model 1"]
    {
        fs::remove_file(folder.path("old/results.csv")).unwrap();
        let err = folder.sweep(&format!("old/{options} --out old")).err;
        assert_says(&err, "20 stored, 0 to do");
        assert!(!err.contains("warning"), "{err}");
        assert_says(&err, "--remake-old-runs");
        assert_eq!((old_columns("old"), folder.stored("old")), (results.clone(), stored.clone()));
        let is_bare = |row: &Row| row["utilisation"].is_empty() && !row["hop_latency_seconds"].is_empty();
        assert!(folder.rows("old").iter().all(is_bare));
    }
    folder.sweep("old/study.ron --model 1 --out afresh");
    assert_eq!(old_columns("afresh"), results);
    assert_says(&folder.sweep("old/study.ron --model 1 --out old --remake-old-runs").err, "0 stored, 20 to do");
    assert_eq!(folder.read("old/results.csv"), folder.read("afresh/results.csv"));
    assert_says(&folder.sweep("old/study.ron --model 1 --out old --remake-old-runs").err, "20 stored, 0 to do");

    fs::write(folder.path("twice.ron"), "(instances: [\"nug10\"], model: 1, settings: {\"model\": 2})").unwrap();
    assert_says(&folder.attempt("twice.ron").err, "`model` is given twice");
}

#[test]
fn a_folder_of_model_2_resumes_with_no_new_run_and_its_columns_keep_their_places() {
    let folder = released_folder(2);
    let before = folder.read("old/results.csv");
    assert_says(&folder.sweep("old/study.ron --model 2 --out old").err, "4 stored, 0 to do");
    folder.sweep("old/study.ron --model 2 --out afresh");
    for after in [folder.read("old/results.csv"), folder.read("afresh/results.csv")] {
        assert_eq!(before.lines().count(), after.lines().count());
        assert!(before.lines().zip(after.lines()).all(|(old, new)| new.starts_with(&format!("{old},"))), "{after}");
    }
}

#[test]
fn without_its_model_the_sweep_says_what_the_folder_holds() {
    let folder = released_folder(1);
    let stored = folder.stored("old");
    let err = folder.sweep("old/study.ron --out old").err;
    for words in ["0 stored, 20 to do", "old/runs/model-1 holds 20 runs", "give --model 1"] {
        assert_says(&err, words);
    }
    assert!(stored.iter().all(|(run, written)| folder.stored("old")[run] == *written));
}

#[test]
fn models_can_be_swept_and_each_printed_command_gives_its_run() {
    let folder = Folder::new();
    let options = "nug10 -p 4 --latency 10s --set warmup_nodes=8,64";
    folder.sweep(&format!("{options} --model 1,2"));
    let rows = folder.rows("sweep");
    for row in &rows {
        assert!(folder.path(&format!("sweep/runs/model-{}/{}.json", row["model_version"], row["run"])).exists());
    }
    for model in ["1", "2"] {
        assert_says(
            &folder.sweep(&format!("{options} --model {model} --out sweep --dry-run")).err,
            "4 stored, 0 to do",
        );
    }
    let report = folder.read("sweep/report.md");
    assert_says(&report, "versions 1 and 2 of the model");
    let commands = report.split('`').filter_map(|text| text.strip_prefix("meiko explain "));
    let repeated = |command: &str| {
        let run: Value =
            serde_json::from_str(&answer(&mut folder.command(&format!("run {command} --json"))).out).unwrap();
        (run["model_version"].to_string(), run["fingerprint"].as_str().unwrap().to_owned())
    };
    let mut repeated: Vec<_> = commands.map(repeated).collect();
    let mut listed: Vec<_> =
        rows[..4].iter().map(|row| (row["model_version"].clone(), row["fingerprint"].clone())).collect();
    repeated.sort();
    listed.sort();
    assert_eq!(repeated, listed);
    assert_eq!((&*listed[0].0, &*listed[3].0), ("1", "2"));
}
