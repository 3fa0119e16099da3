//! `explain --ensemble`, which must agree with a sweep's.

use serde_json::Value;

use super::folder::{Folder, answer, assert_says, number};

#[test]
fn explain_has_the_draws_of_a_sweep_and_judges_remedies_by_their_bands() {
    let folder = Folder::new();
    let options = "ft06 -p 4 --latency 100ms --incumbent none --ensemble 5";
    folder.sweep(options);
    let rows = folder.rows("sweep");
    let json: Value =
        serde_json::from_str(&answer(&mut folder.command(&format!("explain {options} --json"))).out).unwrap();
    let band = &json["ensemble"];
    let draws = band["draws"].as_array().unwrap();
    assert_eq!(draws.len(), 5);
    for (draw, row) in draws.iter().zip(&rows[1..]) {
        assert_eq!(draw["run"]["fingerprint"], row["fingerprint"]);
        assert_eq!(draw["speedup"], number(row, "speedup"));
    }
    assert!(band["varied"].get("latency").is_none() && band["varied"].get("noise").is_some());
    let remedies = band["remedies"].as_array().unwrap();
    assert!(!remedies.is_empty());
    for drawn in remedies {
        let parts = drawn["simulated_seconds"]["high"].as_f64() < band["simulated_seconds"]["low"].as_f64();
        let remedy = json["remedies"].as_array().unwrap().iter().find(|remedy| remedy["set"] == drawn["set"]).unwrap();
        assert_eq!(remedy["within_luck"], !parts);
    }
    let text = answer(&mut folder.command(&format!("explain {options} --budget 0 --out page --full"))).out;
    assert_says(&text, "Over the draws the speedup runs from");
    for words in ["of 5 draws, which varied", "--ensemble 5"] {
        assert_says(&folder.read("page/report.md"), words);
    }
}
