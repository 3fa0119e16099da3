//! `meiko validate`, against figures that are typed here apart from the command's own.

use super::rows::number;
use crate::support::{csv_rows, in_repository, printed};

#[test]
#[ignore = "searches 535 million nodes; the unit tests of study::outside are its quick part"]
fn stealing_is_near_an_independent_simulator_and_uts_is_exact() {
    let folder = tempfile::tempdir().unwrap();
    printed(folder.path(), "validate --out .");
    let runs = csv_rows(&folder.path().join("stealing.csv"));
    for (processors, latency, theirs) in [
        ("32", "2", 3215.0),
        ("32", "62", 4962.5),
        ("32", "262", 9097.8),
        ("128", "62", 2922.1),
        ("128", "262", 7561.3),
        ("256", "262", 7338.1),
    ] {
        let seeds = runs.iter().filter(|run| run["processors"] == processors && run["latency"] == latency);
        let times: Vec<_> = seeds.filter_map(|run| number(run, "time")).collect();
        let mean = times.iter().sum::<f64>() / 15.0;
        assert!(times.len() == 15 && (mean / theirs - 1.0).abs() <= 0.12, "{processors}, {latency}: {mean}");
    }
    let trees = csv_rows(&folder.path().join("uts.csv"));
    let found =
        trees.iter().map(|run| ["processors", "nodes", "leaves", "depth"].map(|column| &*run[column]).join(" "));
    let published = ["1732 1050 6", "4130071 3305118 10", "4112897 3599034 1572"];
    assert_eq!(found.collect::<Vec<_>>(), published.map(|counts| [1, 16].map(|p| format!("{p} {counts}"))).concat());
    for file in ["ito-a.csv", "stealing.csv", "uts.csv"] {
        let committed = csv_rows(&in_repository("reports/outside").join(file));
        assert!(csv_rows(&folder.path().join(file)) == committed, "reports/outside/{file} is stale");
    }
}

/// The report is made again by `.ci/reports`. Its rows for 2,304 and 9,216 processes are further off.
#[test]
fn the_reported_times_of_up_to_576_processes_are_within_ten_percent_of_ito_a() {
    let runs = csv_rows(&in_repository("reports/outside/ito-a.csv"));
    assert!(runs.len() == 5 && runs.iter().all(|run| run["nodes"] == "102181082"));
    for (processes, measured) in [("36", 0.6613), ("144", 0.1627), ("576", 0.04419)] {
        let run = runs.iter().find(|run| run["processes"] == processes).unwrap();
        assert!((number(run, "seconds").unwrap() / measured - 1.0).abs() < 0.1, "{processes}");
    }
}
