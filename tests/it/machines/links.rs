//! Links, placements and disturbances in the commands.

use meiko::unstable::study::Range;
use serde_json::Value as Json;

use crate::support::{command, csv_rows, in_repository, printed, refusal};

fn json(line: &str) -> Json {
    serde_json::from_str(&printed(&std::env::temp_dir(), &format!("{line} --json"))).unwrap()
}

#[test]
fn a_named_wirings_links_are_printed_as_a_list_that_can_be_given_back() {
    let here = std::env::temp_dir();
    let list = |what: &str| printed(&here, &format!("list {what}")).trim().to_owned();
    assert_eq!(list("links -p 4 --set wiring=hypercube"), "0-1 0-2 1-3 2-3");
    assert_eq!(list("links --machine cluster"), "0-switch 1-switch 2-switch 3-switch");
    assert_eq!(list("placement -p 4 --set wiring=hypercube --set placement=ring"), "0 1 3 2");
    let meikos = list("links");
    assert_eq!(meikos.split(' ').count(), 16 * 7 / 2);
    assert_eq!(list(&format!("links --set 'wiring={meikos}'")), meikos);
    assert!(refusal(&here, "list links --machine ideal -p 65536").contains("too many to list"));
    assert!(refusal(&here, "list instances -p 4").contains("only `settings`, `links` and `placement`"));
}

#[test]
fn text_json_and_csv_agree_on_the_traffic() {
    let folder = tempfile::tempdir().unwrap();
    let run = "nug10 -p 4 --bandwidth 10kB/s";
    let result = json(&format!("run {run}"));
    let link = &result["busiest_link"];
    let share = link["share"].as_f64().unwrap();
    let line = format!("{} → {}, in use for {:.1}% of the run", link["from"], link["to"], 100.0 * share);
    assert!(printed(folder.path(), &format!("run {run}")).contains(&line), "{line}");
    printed(folder.path(), &format!("sweep {run} --out ."));
    let row = &csv_rows(&folder.path().join("results.csv"))[0];
    assert_eq!(row["busiest_link_load"], share.to_string());
    for column in ["message_hops", "message_bytes"] {
        assert_eq!(row[column], result[column].to_string());
    }
    // An observer counts the same time on its own.
    let explained = json(&format!("explain {run} --budget 0"));
    let links = explained["run"]["recording"]["links"].as_array().unwrap();
    assert_eq!(links.iter().filter_map(|link| link["busy"].as_f64()).fold(0.0, f64::max), share);
}

#[test]
fn a_speedup_is_over_one_undisturbed_processor() {
    let folder = tempfile::tempdir().unwrap();
    let values = "none,processor 0 slowed x4,link 2-3 down,processor 3 paused 30ms..90ms";
    printed(folder.path(), &format!("sweep nug10 -p 4 --set 'disturbances={values}' --ensemble 1 --out ."));
    let rows = csv_rows(&folder.path().join("results.csv"));
    let alone = json("run nug10 -p 1")["simulated_seconds"].as_f64().unwrap();
    let parallel = Vec::from_iter(rows.iter().filter(|row| row["processors"] == "4"));
    assert_eq!((parallel.len(), rows.len()), (8, 9));
    for row in parallel {
        let [seconds, speedup, paused] =
            ["simulated_seconds", "speedup", "paused_share"].map(|column| row[column].parse::<f64>().unwrap());
        assert!((speedup * seconds - alone).abs() < 1e-9);
        let expected = if row["disturbances"].contains("paused") { 0.06 } else { 0.0 };
        assert!((4.0 * paused * seconds - expected).abs() < 1e-9);
    }
}

#[test]
fn explain_finds_a_disturbance_and_a_long_launch() {
    let paused = json("explain nug12 -p 4 --set 'disturbances=processor 2 paused 100ms..20s'");
    assert_eq!(paused["cause"], "disturbances");
    assert_eq!(paused["run"]["lost_nanoseconds"]["paused"], 19_900_000_000_u64);
    assert_eq!(json("explain nug12 -p 4 --set launch_time=20s")["cause"], "launch_time");
}

#[test]
fn a_cut_for_good_fails_the_command() {
    let line = "run nug10 -p 2 --set 'disturbances=link 0-1 down 30ms..'";
    let output = command(&std::env::temp_dir(), line).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("for good, by `link 0-1 down 30ms..`"));
}

/// The cell of `reports/links/README.md` that sets the runs with `own` against those with `other`.
fn cell(study: &str, common: &[(&str, &str)], own: &[(&str, &str)], other: &[(&str, &str)]) -> String {
    let rows = csv_rows(&in_repository(&format!("reports/links/{study}/results.csv")));
    let times = |wanted: &[(&str, &str)]| {
        let wanted = [&[("processors", "16")], common, wanted].concat();
        let rows = rows.iter().filter(|row| wanted.iter().all(|(key, value)| row[*key] == *value));
        Vec::from_iter(rows.map(|row| row["simulated_seconds"].parse::<f64>().unwrap()))
    };
    let ratios = Vec::from_iter(times(own).iter().zip(times(other)).map(|(own, other)| own / other));
    assert_eq!(ratios.len(), 1 + 10);
    let band = Range::of(ratios[1..].iter().copied()).unwrap();
    format!("{:.2} ({:.2}–{:.2})", ratios[0], band.low, band.high)
}

#[test]
fn the_tables_of_the_report_on_links_follow_from_its_runs() {
    let page = std::fs::read_to_string(in_repository("reports/links/README.md")).unwrap();
    let rows = Vec::from_iter(page.lines().filter(|line| line.starts_with("| ") && line.ends_with(") |")));
    assert_eq!(rows.len(), 5 + 9 + 5);
    for (place, row) in rows.into_iter().enumerate() {
        let cells = Vec::from_iter(row.trim_matches(['|', ' ']).split(" | ").map(|cell| cell.trim_matches('`')));
        let rate = cells[0].replace(' ', "");
        let (study, (key, values), own, other) = match place {
            ..5 => {
                ("rate", ("instance", ["nug12", "nug14"]), vec![("bandwidth", &*rate)], vec![("bandwidth", "1.74MB/s")])
            }
            5..14 => (
                "wiring",
                ("bandwidth", ["1.74MB/s", "10kB/s"]),
                vec![("wiring", cells[0]), ("placement", cells[1])],
                vec![("wiring", "ring-with-chords"), ("placement", "identity")],
            ),
            _ => (
                "faults",
                ("wiring", ["ring-with-chords", "ring"]),
                vec![("variant", cells[0])],
                vec![("variant", "undisturbed")],
            ),
        };
        let columns =
            values.into_iter().flat_map(|value| ["ring", "stealing"].map(|scheme| [(key, value), ("scheme", scheme)]));
        assert_eq!(Vec::from_iter(columns.map(|common| cell(study, &common, &own, &other))), cells[own.len()..]);
    }
}
