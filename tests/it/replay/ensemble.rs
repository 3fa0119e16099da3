//! `replay --ensemble`.

use std::fs::{read, read_dir, read_to_string, write};
use std::path::Path;

use super::rows::{Row, median, number, of_tables};
use crate::support::{csv_rows, in_repository, printed, refusal, run};

const RUN: [&str; 3] = ["table", "instance", "strategy"];

/// What it prints, and the rows of `replay.csv` and `draws.csv`.
fn replay(folder: &Path, options: &str) -> (String, Vec<Row>, Vec<Row>) {
    let summary = printed(folder, &format!("replay --out . {options}"));
    (summary, csv_rows(&folder.join("replay.csv")), csv_rows(&folder.join("draws.csv")))
}

fn draws_of<'a>(row: &'a Row, draws: &'a [Row]) -> impl Iterator<Item = &'a Row> {
    draws.iter().filter(|draw| RUN.iter().all(|&column| draw[column] == row[column]))
}

fn is_inside(row: &Row) -> bool {
    let [low, paper, high] = ["seconds_low", "paper_seconds", "seconds_high"].map(|column| number(row, column));
    low.is_some() && low <= paper && paper <= high
}

#[test]
fn no_file_depends_on_the_hosts_threads() {
    let folder = tempfile::tempdir().unwrap();
    for jobs in [1, 5] {
        let line = format!("replay --tables 2,5 --instances nug10,la17 --ensemble 2 --jobs {jobs} --out {jobs}");
        printed(folder.path(), &line);
    }
    let files: Vec<_> = read_dir(folder.path().join("1")).unwrap().map(|file| file.unwrap().file_name()).collect();
    for kept in ["replay.csv", "report.md", "report.html", "times.svg", "speedup-table-2.svg", "speedup-table-5.svg"] {
        assert!(files.contains(&kept.into()), "{kept}");
    }
    for file in files {
        let bytes = |jobs: &str| read(folder.path().join(jobs).join(&file)).unwrap();
        assert!(bytes("1") == bytes("5"), "{file:?}");
    }
}

#[test]
fn ranges_are_percentiles_of_the_draws_and_leave_the_points_alone() {
    let folder = tempfile::tempdir().unwrap();
    // With 41 draws the percentiles fall on the third from each end.
    let (summary, rows, draws) = replay(folder.path(), "--instances nug10 --ensemble 41");
    let parallel = of_tables(&rows, "2");
    assert_eq!(draws.len(), 4 * 41);
    for row in &parallel {
        for (column, range) in [("seconds", "seconds"), ("nodes_bounded", "nodes"), ("speedup", "speedup")] {
            let mut values: Vec<_> = draws_of(row, &draws).filter_map(|draw| number(draw, column)).collect();
            values.sort_by(f64::total_cmp);
            let ends = ["low", "high"].map(|end| number(row, &format!("{range}_{end}")).unwrap());
            assert!(ends == [values[2], values[38]] && ends[0] < ends[1], "{column}: {row:?}");
        }
    }
    assert!(of_tables(&rows, "13").iter().all(|row| row["draws"] == "0" && row["seconds_low"].is_empty()));
    let inside = parallel.iter().filter(|row| is_inside(row)).count();
    assert!(summary.contains(&format!("inside their ranges: {inside} of 4")), "{summary}");

    printed(folder.path(), "replay --instances nug10 --out .");
    let plain = csv_rows(&folder.path().join("replay.csv"));
    assert!(plain.iter().map(|row| &row["fingerprint"]).eq(rows.iter().map(|row| &row["fingerprint"])));
    assert!(!folder.path().join("draws.csv").exists());
}

#[test]
fn a_drawn_run_is_made_again_by_its_settings_and_shares_its_start() {
    let folder = tempfile::tempdir().unwrap();
    let (_, _, draws) = replay(folder.path(), "--instances la17 --ensemble 3");
    let committed = csv_rows(&in_repository("reports/replay/draws.csv"));
    for draw in draws.chunks(8) {
        assert!(draw.iter().all(|row| row["starting_value"] == draw[0]["starting_value"]));
        assert!((784.0..=815.0).contains(&number(&draw[0], "starting_value").unwrap()));
        let (one, many) = (&draw[1], &draw[5]);
        let speedup = number(one, "seconds").unwrap() / number(many, "seconds").unwrap();
        assert!((number(many, "speedup").unwrap() - speedup).abs() < 1e-4);
        let is_setting = |key: &str| meiko::Spec::default().get(key).is_some();
        let settings = many.iter().filter(|(key, value)| is_setting(key) && !value.is_empty());
        let settings: Vec<_> = settings.map(|(key, value)| format!("{key}={value}")).collect();
        assert_eq!(run("la17", &settings.join(" ")).fingerprint, many["fingerprint"]);
        // Neither the number of draws nor the choice of runs changes a draw.
        assert!(
            draws_of(many, &committed)
                .any(|row| row["draw"] == many["draw"] && row["fingerprint"] == many["fingerprint"])
        );
    }
    assert!(draws.iter().any(|row| row["starting_value"] != draws[0]["starting_value"]));
}

#[test]
fn draws_that_run_out_of_memory_are_counted_and_decide_conclusions() {
    let folder = tempfile::tempdir().unwrap();
    let file = "Ensemble(format: 1, unknowns: [(draw: {\"memory\": [\"100B\", \"16MiB\"]})])";
    write(folder.path().join("e.ron"), file).unwrap();
    let (summary, rows, draws) =
        replay(folder.path(), "--tables 1 --instances nug10 --ensemble 10 --ensemble-file e.ron");
    let roomy = draws.iter().filter(|draw| draw["memory"] == "16MiB").count() / 4;
    assert!((1..10).contains(&roomy));
    for row in &rows {
        assert_eq!((&*row["draws"], &row["draws_finished"]), ("10", &roomy.to_string()));
        assert_eq!([&row["seconds_low"], &row["seconds_high"]], [&row["seconds"]; 2]);
    }
    assert!(summary.contains(&format!("ran out of memory, and that the ranges leave out: {} of 40", 40 - 4 * roomy)));
    assert!(
        summary.contains(&format!("in {roomy} of 10 ({roomy}0%) draws: QAP, one processor: depth-first")),
        "{summary}"
    );
    assert!(read_to_string(folder.path().join("report.md")).unwrap().contains("0.51 to 0.51‡"));
}

/// The values were worked out from the rule in docs/replay.md, with another SHA-256.
#[test]
fn a_stored_ensemble_gives_the_same_draws_for_ever() {
    let folder = tempfile::tempdir().unwrap();
    let sample = in_repository("tests/samples/ensemble-v1.ron");
    std::fs::copy(sample, folder.path().join("e.ron")).unwrap();
    let (_, _, draws) = replay(folder.path(), "--tables 5 --instances la17 --ensemble 3 --ensemble-file e.ron");
    let values = |draw: &Row| ["incumbent", "exchange_period", "latency"].map(|key| &*draw[key]).join(" ");
    assert_eq!(
        draws.iter().step_by(4).map(values).collect::<Vec<_>>(),
        ["+2% 32 1ms", "+1% 34 4ms", "heuristic 33 8ms"]
    );
}

#[test]
fn the_printed_ensemble_is_the_one_in_use_and_what_is_given_stays() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path().join("e.ron"), printed(folder.path(), "replay --print-ensemble")).unwrap();
    let options = "--tables 2 --instances nug10 --ensemble 3 --latency 100us";
    let (_, _, draws) = replay(folder.path(), options);
    assert_eq!(replay(folder.path(), &format!("{options} --ensemble-file e.ron")).2, draws);
    assert!(draws[0].contains_key("noise") && !draws[0].contains_key("latency"));
    assert!(read_to_string(folder.path().join("report.md")).unwrap().contains("Given, and so not drawn: `latency`"));
    assert!(replay(folder.path(), "--tables 1 --instances nug10 --ensemble 3").0.contains("draws nothing"));
}

#[test]
fn a_faulty_ensemble_is_refused_with_its_line_before_any_run() {
    let folder = tempfile::tempdir().unwrap();
    for (unknown, cause) in [
        ("draw: {\"latncy\": \"1ms\"}", "did you mean `latency`"),
        ("draw: {\"latency\": \"1\"}", "no unit"),
        ("draw: {\"seed\": 1, \"seed\": 2}", "given twice"),
        ("draw: {\"seed\": []}", "no values"),
        ("draw: {}", "names no setting"),
        ("draw: {\"exchange_period\": 0}", "in draw 1, exchange_period: must be at least 1"),
        ("draw: {\"processors\": \"2..4\"}", "the paper's tables choose `processors`"),
        ("problem: \"job-shop\", draw: {\"seed\": 1}", "did you mean `jobshop`"),
        ("machine: \"meiko\", draw: {\"seed\": 1}", "unknown bundled machine"),
        ("when: {\"seed\": \"0..1e12\"}, draw: {\"seed\": 1}", "at most"),
        ("drew: {}", "did you mean `draw`"),
    ] {
        write(folder.path().join("e.ron"), format!("Ensemble(format: 1,\nunknowns: [({unknown})])")).unwrap();
        let message = refusal(folder.path(), "replay --ensemble 2 --ensemble-file e.ron");
        assert!(message.contains("e.ron:2") && message.contains(cause), "{message}");
    }
    write(folder.path().join("e.ron"), "Ensemble(format: 2, weights: [])").unwrap();
    for (options, cause) in [
        ("--ensemble 2 --ensemble-file e.ron", "format 1, not 2"),
        ("--ensemble 2 --ensemble-file none.ron", "no such file"),
        ("--ensemble-file e.ron", "--ensemble <N>"),
        ("--ensemble 0", "--ensemble"),
    ] {
        assert!(refusal(folder.path(), &format!("replay {options}")).contains(cause), "{options}");
    }
    assert!(!folder.path().join("replay-report").exists());
}

#[test]
fn the_committed_ranges_are_narrow_and_their_coverage_is_the_one_stated() {
    let folder = tempfile::tempdir().unwrap();
    let mut rows = of_tables(&csv_rows(&in_repository("reports/replay/replay.csv")), "25");
    assert_eq!(replay(folder.path(), "--tables 2 --instances nug10 --ensemble 20").1, rows[..4]);
    rows.retain(|row| !row["paper_seconds"].is_empty());
    for (table, most) in [("2", 1.3), ("5", 4.0)] {
        let width = |row: &Row| Some(number(row, "seconds_high")? / number(row, "seconds_low")?);
        let width = median(of_tables(&rows, table).iter().filter_map(width).collect());
        assert!(width < most, "Table {table}: {width}");
    }
    let inside = rows.iter().filter(|row| is_inside(row)).count();
    for page in ["reports/replay/report.md", "docs/fidelity.md"] {
        let text = read_to_string(in_repository(page)).unwrap();
        assert!(text.contains(&format!(" {inside} of {} (", rows.len())), "{page}: {inside} of {}", rows.len());
    }
}
