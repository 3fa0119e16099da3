//! `meiko sweep`: its rows, its report, and that neither the way it is run nor any accident changes them.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use serde_json::Value;

use super::folder::{Folder, MEIKO, Row, SMALL, answer, assert_says, interrupt};
use crate::support::{printed, refusal};

/// Checks each row's measures and settings against those of `meiko run`.
fn assert_rows_equal_runs(folder: &Folder, rows: &[Row]) {
    for row in rows {
        let settings =
            ["processors", "latency", "strategy", "seed"].map(|key| format!("--{key} {}", row[key])).join(" ");
        let json = answer(&mut folder.command(&format!("run {} {settings} --json", row["instance"]))).out;
        let run: Value = serde_json::from_str(&json).unwrap();
        let measures = run.as_object().unwrap().iter().filter(|(name, _)| row.contains_key(*name));
        assert_eq!(measures.clone().count(), 15);
        for (name, value) in measures.chain(run["spec"].as_object().unwrap()) {
            match value {
                Value::Null => assert_eq!(row[name], "", "{name}"),
                Value::String(text) => assert_eq!(&row[name], text, "{name}"),
                number => assert_eq!(row[name].parse().ok(), number.as_f64(), "{name} with {settings}"),
            }
        }
    }
}

fn assert_the_example_gives_42_rows(instance: &str) {
    let folder = Folder::new();
    let axes = "-p 1,2,4,8,16,32,64 --latency 10us,1ms,100ms --strategy lazy-dfs,eager-befs";
    assert_says(&folder.sweep(&format!("{instance} {axes} --out study")).err, "38 distinct runs");
    let rows = folder.rows("study");
    assert_eq!(rows.len(), 42);
    assert_rows_equal_runs(&folder, &rows);
    let number = |row: &Row, name: &str| row[name].parse::<f64>().unwrap();
    for row in &rows {
        let alone = rows.iter().find(|one| one["processors"] == "1" && one["strategy"] == row["strategy"]).unwrap();
        assert_eq!(number(row, "speedup"), number(alone, "simulated_seconds") / number(row, "simulated_seconds"));
    }
    for plot in ["speedup-processors", "efficiency-processors", "time-latency-lazy-dfs", "map-eager-befs"] {
        assert_says(&folder.read("study/report.md"), &format!("({plot}.svg)"));
        assert_says(&folder.read("study/report.html"), &folder.read(&format!("study/{plot}.svg")));
    }
}

#[test]
fn each_row_equals_its_run() {
    assert_the_example_gives_42_rows("nug10");
}

#[test]
#[ignore = "makes 80 runs of nug14"]
fn each_row_equals_its_run_on_nug14() {
    assert_the_example_gives_42_rows("nug14");
}

#[test]
fn jobs_and_shards_change_no_byte() {
    let folder = Folder::new();
    folder.sweep(&format!("{SMALL} --jobs 1 --out one"));
    folder.sweep(&format!("{SMALL} --jobs 2 --out two"));
    folder.sweep(&format!("{SMALL} --shard 3/3 --out shards"));
    folder.sweep(&format!("{SMALL} --shard 1/3 --out shards"));

    let early = folder.attempt(&format!("{SMALL} --merge --out shards"));
    assert_eq!((early.code, folder.products("shards").len()), (1, 0));
    assert_says(&early.err, "9 of 28 runs are missing");
    let second = folder.sweep(&format!("{SMALL} --shard 2/3 --dry-run --out shards")).out;
    assert_eq!(second.lines().count(), 9);
    second.lines().for_each(|line| assert_says(&early.err, line.strip_prefix("to do ").unwrap()));

    folder.sweep(&format!("{SMALL} --shard 2/3 --out shards"));
    let merged = folder.sweep(&format!("{SMALL} --merge --out shards")).out;
    assert_says(&merged, "Merged 28 stored runs from shards/runs/model-3, and made none.");
    assert!(folder.products("one").len() > 5);
    assert!(folder.products("one") == folder.products("two") && folder.products("one") == folder.products("shards"));
    assert_rows_equal_runs(&folder, &folder.rows("one")[24..]);
}

#[test]
fn only_what_is_new_is_run_and_only_with_this_model() {
    let folder = Folder::new();
    assert_eq!(folder.sweep("nug10 -p 2,4 --dry-run").out.lines().count(), 3);
    assert!(!folder.path("sweep").exists());
    folder.sweep("nug10 -p 2,4");
    let before = folder.stored("sweep");
    assert_says(&folder.sweep("nug10 -p 2..4").err, "3 stored, 1 to do");
    assert!(before.iter().all(|(run, written)| folder.stored("sweep")[run] == *written));

    fs::rename(before.keys().next().unwrap().parent().unwrap(), folder.path("sweep/runs/model-0")).unwrap();
    let err = folder.sweep("nug10 -p 2,4").err;
    assert_says(&err, "0 stored, 3 to do");
    assert_says(&err, "4 runs of another version of the model");
}

#[test]
fn an_edited_instance_or_machine_is_run_afresh() {
    let folder = Folder::new();
    let sweep = |instance: &str, machine: &str| {
        fs::write(folder.path("i.dat"), instance).unwrap();
        fs::write(folder.path("m.ron"), machine).unwrap();
        folder.sweep("i.dat --machine m.ron -p 1").err
    };
    let (first, second) =
        ("3\n0 1 2\n1 0 1\n2 1 0\n0 5 2\n5 0 3\n2 3 0\n", "3\n0 1 2\n1 0 1\n2 1 0\n0 6 2\n6 0 3\n2 3 0\n");
    assert_says(&sweep(first, "(speed: 1)"), "1 to do");
    assert_says(&sweep(second, "(speed: 1)"), "1 to do");
    assert_says(&sweep(second, "(speed: 2)"), "1 to do");
    assert_says(&sweep(first, "(speed: 1)"), "0 to do");
}

#[test]
fn accidents_lose_no_finished_run() {
    let folder = Folder::new();
    folder.sweep(&format!("{SMALL} --out calm"));
    let options = format!("{SMALL} --out rough");
    let mut finished = BTreeMap::new();
    let mut assert_nothing_is_lost = || {
        let now = folder.stored("rough");
        assert!(finished.iter().all(|(run, written)| now.get(run) == Some(written)));
        finished = now;
    };

    for runs in [0, 1, 4, 9] {
        let mut child = folder.start(&options);
        folder.wait_for_runs("rough", runs, &mut child);
        child.kill().unwrap();
        child.wait().unwrap();
        assert_nothing_is_lost();
    }

    // As on a full disk, files can be made but nothing can be written to them.
    let without_room = || {
        let line = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" sweep {options}");
        answer(Command::new("sh").args(["-c", &line, MEIKO]).current_dir(&folder.0))
    };
    let full = without_room();
    assert_eq!(full.code, 1, "{}", full.err);
    assert_says(&full.err, "rough/");
    assert_nothing_is_lost();
    folder.sweep(&options);
    assert_eq!(without_room().code, 1);
    assert_nothing_is_lost();
    assert!(folder.products("rough") == folder.products("calm"));

    for (run, length) in finished.keys().zip([0, 100]) {
        fs::File::options().write(true).open(run).unwrap().set_len(length).unwrap();
    }
    assert_says(&folder.sweep(&options).err, "damage in 2 stored runs");
    assert!(folder.products("rough") == folder.products("calm"));
}

#[test]
fn sweeps_can_share_a_folder() {
    let (folder, other) = (Folder::new(), "nug10 -p 2,3 --latency 1ms --seed 1..3");
    folder.sweep(&format!("{SMALL} --out small"));
    folder.sweep(&format!("{other} --out other"));
    for mut child in [SMALL, other, SMALL].map(|options| folder.start(options)) {
        assert!(child.wait().unwrap().success());
    }
    assert!([folder.products("small"), folder.products("other")].contains(&folder.products("sweep")));
    for (options, alone) in [(SMALL, "small"), (other, "other")] {
        assert_says(&folder.sweep(options).err, " 0 to do");
        assert!(folder.products("sweep") == folder.products(alone));
    }
}

#[test]
fn ctrl_c_keeps_what_is_done_and_stores_no_half_run() {
    let folder = Folder::new();
    let mut child = folder.start("nug10 la22 -p 1 --tests pure --incumbent none --jobs 2");
    folder.wait_for_runs("sweep", 1, &mut child);
    interrupt(&child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!((folder.stored("sweep").len(), folder.products("sweep").len()), (1, 0));
}

#[test]
fn runs_that_do_not_finish_are_marked() {
    let folder = Folder::new();
    folder.sweep("nug10 -p 1 --strategy eager-befs --memory 1KiB,1MiB,2MiB --max-nodes 300,unlimited");
    let statuses: Vec<_> = folder.rows("sweep").iter().map(|row| row["status"].clone()).collect();
    assert_eq!(statuses, ["out-of-memory", "out-of-memory", "limit", "optimal", "limit", "optimal"]);
    assert_says(&folder.read("sweep/report.md"), "| unlimited | 1 MiB | 1 KiB |");
    for key in ["\nout of memory\n", "\nhit a limit\n"] {
        assert_says(&folder.read("sweep/time-memory.svg"), key);
    }

    let capped = folder.sweep("nug12 -p 1 --strategy lazy-befs --tests pure --host-memory 1KiB --out capped");
    assert_says(&capped.err, "host memory");
    assert_eq!((&*folder.rows("capped")[0]["limit"], folder.stored("capped").len()), ("host-memory", 0));
}

#[test]
fn a_run_that_fails_costs_the_others_nothing() {
    let folder = Folder::new();
    let failed = folder.attempt("nug10 -p 2,4 --set costs.qap_bound=1us,100000000s");
    assert_eq!(failed.code, 2, "{}", failed.err);
    assert_says(&failed.err, "3 of 6 runs failed");
    folder.sweep("nug10 -p 2,4 --set costs.qap_bound=1us --out alone");
    let runs = |out: &str| Vec::from_iter(folder.rows(out).iter().map(|row| row["fingerprint"].clone()));
    assert_eq!(runs("sweep"), runs("alone"));
    assert!(folder.path("sweep/report.html").exists());
}

#[test]
fn seeds_give_a_median_or_a_warning() {
    let folder = Folder::new();
    assert_says(&folder.sweep("nug10 -p 1 --seed 1..3").err, "seeds can change nothing");
    assert_says(&folder.read("sweep/report.md"), "seeds can change nothing");

    let noisy = folder.sweep("nug10 -p 4 --seed 1..3 --set noise=90% --no-baselines");
    assert!(!noisy.err.contains("change nothing"));
    let mut times: Vec<f64> =
        folder.rows("sweep").iter().map(|row| row["simulated_seconds"].parse().unwrap()).collect();
    times.sort_by(f64::total_cmp);
    let report = folder.read("sweep/report.md");
    let cell = report.lines().last().unwrap().split('|').nth(3).unwrap();
    let shown: Vec<f64> = cell.split([' ', '(']).filter_map(|word| word.parse().ok()).collect();
    assert_eq!(shown.len(), 3, "{cell}");
    for (milliseconds, rank) in shown.into_iter().zip([1, 0, 2]) {
        assert!((milliseconds / 1e3 / times[rank] - 1.0).abs() <= 0.005, "{cell} from {times:?}");
    }
}

#[test]
fn an_anomalys_command_reproduces_it() {
    let folder = Folder::new();
    folder.sweep("nug10 -p 4 --latency 10s,1us --set exchange_period=64");
    let anomalies: Vec<Row> = folder.rows("sweep").into_iter().filter(|row| row["anomaly"] != "none").collect();
    let report = folder.read("sweep/report.md");
    let commands: Vec<&str> = report.split('`').filter_map(|text| text.strip_prefix("meiko explain ")).collect();
    assert_eq!((commands.len(), &*anomalies[0]["anomaly"]), (anomalies.len(), "detrimental"));
    let json = answer(&mut folder.command(&format!("explain {} --json", commands[0]))).out;
    let explained: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(explained["anomaly"], "detrimental");
    let ratio = explained["speedup"].as_f64().unwrap() / anomalies[0]["speedup"].parse::<f64>().unwrap();
    assert!((ratio - 1.0).abs() < 1e-12, "{ratio}");
}

#[test]
fn a_study_file_is_its_command_line() {
    let folder = Folder::new();
    fs::create_dir(folder.path("far")).unwrap();
    fs::write(folder.path("far/a.ron"), include_str!("../../samples/study-v1.ron")).unwrap();
    folder.sweep("far/a.ron --out file");
    let options = "-p 2,4,8 --set strategy=lazy-dfs,eager-befs --set noise=5% --no-baselines";
    folder.sweep(&format!("nug10 --machine meiko-cs1,ideal {options} --out line"));
    assert_eq!((folder.rows("file").len(), folder.read("file/results.csv")), (12, folder.read("line/results.csv")));

    fs::write(folder.path("far/near.dat"), include_str!("../../../instances/nug10.dat")).unwrap();
    fs::write(folder.path("far/b.ron.txt"), "\u{feff}(instances: [\"near.dat\"],\r\nsettings: {\"processors\": 2})")
        .unwrap();
    folder.sweep("far/b.ron.txt -p 3");
    assert_eq!(folder.rows("sweep").iter().map(|row| row["processors"].clone()).collect::<Vec<_>>(), ["3", "1"]);
}

#[test]
fn mistakes_are_refused_before_anything_runs() {
    let folder = Folder::new();
    for (study, cause) in [
        ("setings: {}", "setings"),
        ("settings: {\"latncy\": 1}", "did you mean `latency`"),
        ("settings: {\"latency\": [\"1ms\", 5]}", "no unit"),
        ("settings: {\"seed\": 1, \"seed\": 2}", "twice"),
        ("settings: {\"seed\": []}", "no values"),
        ("format: 2", "format 1"),
        ("settings: {\"processors\": [1,024]}", "write 1024"),
        ("settings: {\"max_nodes\": \"10,000\"}", "write 10000"),
        ("settings: {\"max_nodes\": 10,000}", "a comma ends a value"),
        ("settings: {\"seed\": [[1]]}", "cannot hold a list"),
        ("settings: {seed: 1}", "in quotes"),
    ] {
        fs::write(folder.path("s.ron"), format!("(instances: [\"nug10\"],\n{study})")).unwrap();
        let refusal = folder.attempt("s.ron");
        assert_eq!(refusal.code, 2);
        ["s.ron:2:", cause].iter().for_each(|words| assert_says(&refusal.err, words));
    }
    for (options, cause) in [
        ("-p 1..1000 --seed 0..1000", "1001000 runs"),
        ("--seed 1..1e18", "1000000000000000000 runs"),
        ("-p 2,4 --seed 1..400000", "800000 runs (2 of processors × 400000 of seed) and their 400000 baselines"),
        ("-p 4,0", "processors=0"),
        ("-p 4,16 --set wiring=complete", "processors=16"),
        ("-p 4 --set processors=8", "twice"),
        ("--strategy lazy-dfs,egaer-dfs", "did you mean `eager-dfs`"),
        ("-p 1,024", "write 1024 or 1_024"),
        ("--max-nodes 10,000", "write 10000 or 10_000"),
        ("-p '16 256'", "16,256 for several"),
        ("--latency 1,500us", "A comma separates values"),
        ("--model 4", "no `4`"),
        ("--shard 0/3", "from 1 to N"),
        ("--slurm --dry-run -- --array=0-3", "--shards"),
    ] {
        let refusal = folder.attempt(&format!("nug10 {options}"));
        assert_eq!(refusal.code, 2, "{options}");
        assert_says(&refusal.err, cause);
    }
    assert!(!folder.path("sweep").exists());
}

#[test]
fn hostile_names_stay_text() {
    let folder = Folder::new();
    fs::write(folder.path("m.ron"), "(name: \"=<script>\")").unwrap();
    folder.sweep(&format!("{} --machine m.ron -p 1,2 --latency 10s --png", folder.hostile_instances()));
    let rows = folder.rows("sweep");
    assert_eq!([0, 2, 4].map(|row| &*rows[row]["instance"]), ["<script>", "'=1+1", "$(touch x)"]);
    assert_eq!(rows[0]["machine"], "'=<script>");
    for file in ["sweep/report.html", "sweep/speedup-processors.svg"] {
        assert!(!folder.read(file).contains("<script") && folder.read(file).contains("&lt;script&gt;"), "{file}");
    }
    assert_says(&folder.read("sweep/report.md"), "`meiko explain '$(touch x).dat' --machine m.ron");
    assert!(fs::read(folder.path("sweep/speedup-processors.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn numbers_are_read_as_people_write_them() {
    let folder = Folder::new();
    for (processors, expected) in [
        ("1,128", "1 128"),
        ("16,256", "16 256"),
        ("2,1_024", "2 1024"),
        ("'2,1 024'", "2 1024"),
        ("4..14:x1.5", "4 6 9 14"),
    ] {
        let listed = folder.sweep(&format!("nug10 -p {processors} --no-baselines --dry-run")).out;
        assert_eq!(listed.lines().map(|line| line.rsplit('=').next().unwrap()).collect::<Vec<_>>().join(" "), expected);
    }
    for options in ["-p 1,024", "--max-nodes 10,000", "--incumbent 1,014", "--latency 1,000us"] {
        assert_says(&refusal(folder.0.path(), &format!("run nug10 {options}")), "has a comma");
    }
    let line = "run nug10 -p 2 --max-nodes '10 000' --incumbent 1_014 --set speed=x1.5 --json";
    let spec = serde_json::from_str::<Value>(&printed(folder.0.path(), line)).unwrap()["spec"].take();
    assert_eq!(["max_nodes", "incumbent", "speed"].map(|key| spec[key].to_string()), ["10000", "\"1014\"", "\"1.5\""]);
}

#[test]
fn a_setting_is_named_only_if_it_acts_on_no_run() {
    let folder = Folder::new();
    let warnings = |options: &str| {
        let err = folder.sweep(&format!("nug10 {options} --dry-run")).err;
        err.lines().filter_map(|line| line.strip_prefix("warning: ")).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(
        warnings("-p 1,4 --set scheme=master-slave --set exchange_period=8,16"),
        "the setting `exchange_period` has no effect on one processor, nor with scheme=master-slave"
    );
    assert_says(&warnings("--set ties=newest"), "`ties`");
    assert_says(&warnings("-p 1 --seed 4"), "`seed`");
    assert_eq!(warnings("-p 1,4 --set scheme=master-slave,ring --set exchange_period=8 --latency 1ms"), "");
    assert_eq!(warnings("--set ties=newest --strategy lazy-dfs,eager-befs"), "");
    assert_eq!(warnings("--preset theorems --strategy lazy-dfs"), "");
}

#[test]
fn a_slow_first_processor_makes_no_acceleration() {
    let folder = Folder::new();
    // From the optimum, every run bounds the same nodes, and so none can pass its ideal.
    folder.sweep("nug10 -p 2 --machine ideal --set scheme=stealing --incumbent +0% --tests pure --set 'uneven=0.1 1'");
    let row = &folder.rows("sweep")[0];
    assert!((4.0..=11.0).contains(&row["speedup"].parse::<f64>().unwrap()), "{}", row["speedup"]);
    assert_eq!(row["anomaly"], "none");
    assert_says(&folder.read("sweep/report.md"), "The processors differ in speed");
}

#[test]
fn a_sweep_says_what_it_read_and_warns_once_of_a_contradicted_optimum() {
    let folder = Folder::new();
    let (_, matrices) = include_str!("../../samples/sweep-model-1/qap.dat").split_once('\n').unwrap();
    // Its optimum is 56, which the first release found too.
    for (name, stated) in [("right", 56), ("wrong", 50)] {
        fs::write(folder.path(&format!("{name}.dat")), format!("4 {stated}\n{matrices}")).unwrap();
    }
    for options in ["", "--merge", "--incumbent 51"] {
        let err = folder.sweep(&format!("right.dat wrong.dat -p 1,2 {options}")).err;
        ["right.dat: read as a QAP", "wrong.dat: read as a QAP"].iter().for_each(|words| assert_says(&err, words));
        let warnings: Vec<&str> = err.lines().filter(|line| line.starts_with("warning")).collect();
        assert!(matches!(warnings[..], [only] if only.contains("wrong") && only.contains("50")), "{err}");
    }
}

#[test]
fn a_run_that_cannot_be_read_is_not_called_missing() {
    let folder = Folder::new();
    folder.sweep("tree-slow -p 1,2");
    // Not even root can read a folder as a file.
    let (file, _) = folder.stored("sweep").pop_first().unwrap();
    std::fs::remove_file(&file).unwrap();
    std::fs::create_dir(&file).unwrap();
    let merge = folder.attempt("tree-slow -p 1,2 --merge");
    assert_says(&merge.err, "1 of 2 runs cannot be read:");
    assert_says(&merge.err, &format!("{}: ", file.file_name().unwrap().display()));
    assert!(merge.code == 1 && !merge.err.contains("missing") && !merge.err.contains("late"), "{}", merge.err);
    assert_says(&folder.sweep("tree-slow -p 1,2 --dry-run").err, "1 stored run cannot be read");
}
