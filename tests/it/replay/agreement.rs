//! The replay against the paper. Every test runs the small instances. The large ones come from the committed report,
//! unless the slow test runs them too.

use std::sync::LazyLock;

use super::rows::{Row, bias, mean_factor, median_error, number, of_tables, ratios, utilisation_ratios};
use crate::support::{csv_rows, in_repository, printed, run};

const SMALL: [&str; 5] = ["nug10", "nug12", "nug14", "la17", "la18"];

/// The rows of these instances as this build gives them, which must be the committed ones, and the rest as committed.
fn replayed(instances: &[&str]) -> Vec<Row> {
    let folder = tempfile::tempdir().unwrap();
    printed(folder.path(), &format!("replay --out . --instances {}", instances.join(",")));
    let mut fresh = csv_rows(&folder.path().join("replay.csv")).into_iter();
    let mut rows = csv_rows(&in_repository("reports/replay/replay.csv"));
    for row in &mut rows {
        let is_of_ensemble = |column: &str| ["_low", "_high", "draws"].iter().any(|part| column.contains(part));
        row.retain(|column, _| !is_of_ensemble(column));
        if instances.contains(&&*row["instance"]) {
            let mut made = fresh.next().unwrap();
            made.retain(|column, _| !is_of_ensemble(column));
            assert_eq!(&made, row, "reports/replay is stale");
        }
    }
    assert_eq!((rows.len(), fresh.next()), (128, None));
    rows
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| replayed(&SMALL));

fn assert_within(ratios: &[f64], least: f64, most: f64) {
    assert!(!ratios.is_empty() && ratios.iter().all(|ratio| (least..=most).contains(ratio)), "{ratios:?}");
}

#[test]
#[ignore = "makes all 128 runs"]
fn the_whole_replay_gives_the_committed_rows() {
    let large = ["nug15", "nug16b", "la16", "la19", "la20", "la22"];
    assert_eq!(replayed(&large), *ROWS);
}

#[test]
fn one_processor_qap_counts_are_the_papers() {
    assert_eq!(ratios(&of_tables(&ROWS, "3"), "nodes_bounded"), [1.0; 33]);
    assert_eq!(ratios(&of_tables(&ROWS, "3"), "critical_nodes"), [1.0; 32]);
    assert_eq!(ratios(&of_tables(&ROWS, "1"), "nodes_bounded"), [1.0; 16]);
    assert_eq!(ratios(&of_tables(&ROWS, "1"), "critical_nodes"), [1.0; 17]);
}

#[test]
fn memory_runs_out_at_the_dashes_and_nowhere_else() {
    assert_eq!(ROWS.iter().filter(|row| row["status"] == "out-of-memory").count(), 12);
    ROWS.iter().for_each(|row| assert_eq!(row["status"], row["paper_status"], "{row:?}"));
}

#[test]
fn one_processor_times_are_predicted() {
    let rows = of_tables(&ROWS, "13");
    assert!(median_error(&ratios(rows.iter().filter(|row| row["role"] == "predicted"), "seconds")) <= 0.05);
    assert_within(&ratios(&rows, "seconds"), 0.8, 1.2);
    let nug15 = run("nug15", "processors=1");
    assert_eq!(nug15.nodes_bounded, 318_920);
    assert_within(&[nug15.simulated_seconds / 407.16], 0.95, 1.05);
}

#[test]
fn only_runs_that_nothing_was_chosen_on_are_predictions() {
    for row in ROWS.iter() {
        let role = match (&*row["table"], &*row["instance"]) {
            _ if row["paper_status"] == "out-of-memory" => "fitted",
            ("1" | "3", "nug15" | "nug16b") => "predicted",
            ("4", "la19" | "la20" | "la22") => "fitted-start",
            _ => "fitted",
        };
        assert_eq!(row["role"], role, "{row:?}");
    }
}

#[test]
fn table_2_is_near_the_paper() {
    let rows = of_tables(&ROWS, "2");
    assert_within(&[mean_factor(&ratios(&rows, "seconds"))], 1.0, 1.07);
    for (column, most) in [("seconds", 0.08), ("nodes_bounded", 0.1)] {
        assert!(median_error(&ratios(&rows, column)) <= most, "{column}");
        assert_within(&ratios(rows.iter().filter(|row| row["instance"] != "nug10"), column), 0.75, 1.25);
        assert_within(&ratios(rows.iter().filter(|row| row["instance"] == "nug10"), column), 0.5, 2.0);
    }
}

#[test]
fn table_4_is_within_a_factor_of_two_and_its_nodes_cost_what_they_did() {
    let rows = of_tables(&ROWS, "4");
    let nodes = ratios(&rows, "nodes_bounded");
    assert_within(&[mean_factor(&nodes)], 1.0, 2.0);
    let each: Vec<_> = ratios(&rows, "seconds").iter().zip(nodes).map(|(time, nodes)| time / nodes).collect();
    assert!(median_error(&each) <= 0.25);
}

#[test]
fn table_5s_processors_are_as_busy_as_the_papers() {
    let (rows, utilisation) = (of_tables(&ROWS, "5"), utilisation_ratios(&ROWS));
    assert_eq!(utilisation.len(), 23);
    assert_within(&[bias(&utilisation)], 0.85, 1.15);
    assert_within(&[mean_factor(&utilisation)], 1.0, 1.3);
    assert_within(&[mean_factor(&ratios(&rows, "nodes_bounded"))], 1.0, 1.5);
    assert_within(&[mean_factor(&ratios(&rows, "seconds"))], 1.0, 1.45);
    assert!(rows.iter().filter(|row| number(row, "speedup") > Some(16.0)).count() >= 4);
}
