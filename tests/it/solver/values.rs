//! Every output has the solver's own sign and fractions.

use meiko::{Outcome, ValueScale};
use serde_json::json;

use super::{SOLVER, Workplace};
use crate::support::{csv_rows, refusal};

#[test]
fn a_result_with_values_opens_as_costs_and_keeps_its_bytes() {
    let stored = include_str!("../../samples/result-v1-values.json");
    let opened: Outcome = serde_json::from_str(stored).unwrap();
    assert_eq!((opened.value_scale, opened.best_value), (ValueScale::maximising(1), Some(-225)));
    assert_eq!((opened.lower_bound, opened.gap), (Some(-280), Some(55)));
    assert_eq!(serde_json::to_string_pretty(&opened).unwrap() + "\n", stored);
}

#[test]
fn a_maximum_has_an_upper_bound() {
    let place = Workplace::new();
    for command in ["run -p 1", "solve --threads 1"] {
        let result = place.json(&format!("{command} {SOLVER} --gap 5.5 --incumbent 22.4"));
        let fields =
            ["status", "best_value", "starting_value", "lower_bound", "upper_bound", "gap", "sense", "tolerance"];
        assert_eq!(
            json!(fields.map(|name| &result[name])),
            json!(["within-gap", 22.5, 22.4, null, 28, 5.5, "maximise", 0.1])
        );
    }
    let summary = place.printed(&format!("run {SOLVER} --gap 25%"));
    assert!(summary.contains("upper bound     28 (gap 5.5, 24.4% of the best value)"), "{summary}");
    assert_eq!(place.json(&format!("run {SOLVER} --incumbent +20%"))["starting_value"], 18);
    assert!(refusal(place.0.path(), &format!("run {SOLVER} --gap 0.01")).contains("less than 0.1"));
}

#[test]
fn tables_traces_and_explanations_show_values() {
    let place = Workplace::new();
    for _ in ["made", "stored"] {
        place.printed(&format!("sweep {SOLVER} -p 1 --gap 0,6 --y upper_bound"));
        let rows = csv_rows(&place.0.path().join("sweep/results.csv"));
        let cells = |name: &str| Vec::from_iter(rows.iter().map(|row| row[name].clone())).join(" ");
        assert_eq!(
            ["status", "best_value", "upper_bound", "lower_bound", "time_source"].map(cells),
            ["optimal within-gap", "22.5 22.5", "22.5 28", " ", "assumed assumed"]
        );
    }
    place.printed(&format!("run {SOLVER} -p 2 --trace trace.json --tree tree.svg"));
    assert!(place.read("trace.json").contains("found 22.5") && place.read("trace.json").contains(r#""value":22.5"#));
    assert!(place.read("tree.svg").contains("≤ 30") && place.read("tree.svg").contains("= 22.5"));
    let explained = place.json(&format!("explain {SOLVER} -p 2 --out why"));
    assert!(["sweep", "why"].iter().all(|out| place.read(&format!("{out}/report.md")).contains("time: assumed")));
    assert_eq!(explained["run"]["incumbents"]["found"].as_array().unwrap().last().unwrap()["value"], 22.5);
    assert!(explained["counterfactuals"].to_string().contains(r#""incumbent":"22.5""#));
    let within_gap = place.json(&format!("explain {SOLVER} -p 2 --gap 6"));
    assert!(within_gap["optimum"].is_null() && !within_gap["sentences"].to_string().contains("no solution"));
}
