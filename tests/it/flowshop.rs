//! The flow shop on the command line: its summary, its Gantt chart, and `check`.

use crate::support::{command, printed};

/// Johnson's rule puts Axle first and Pin last: 1 + 4 + 3 + 1.
const SHOP: &str = "# a flow shop\nPart,Saw & Co,Drill\nGear <b>,4,3\nAxle,1,4\nPin,3,1\n";

#[test]
fn the_order_and_the_names_reach_the_summary_the_json_and_the_gantt_chart() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("shop.csv"), SHOP).unwrap();
    for verb in ["run", "solve"] {
        let summary = printed(folder, &format!("{verb} shop.csv --gantt g.svg"));
        for line in ["  2 1 3\n", "Gear <b>: Saw & Co at 1, Drill at 5\n", "Pin: Saw & Co at 5, Drill at 8\n"] {
            assert!(summary.contains(line), "{summary}");
        }
        let chart = std::fs::read_to_string(folder.join("g.svg")).unwrap();
        assert!(["Gear &lt;b&gt;", "Saw &amp; Co", "shop: makespan 9"].iter().all(|words| chart.contains(words)));
        let json = printed(folder, &format!("{verb} shop.csv --json"));
        let result: serde_json::Value = serde_json::from_str(&json).unwrap();
        assert_eq!(result["solution"], serde_json::json!([2, 1, 3]));
        assert_eq!(result["names"]["jobs"], serde_json::json!(["Gear <b>", "Axle", "Pin"]));
        std::fs::write(folder.join("r.json"), json).unwrap();
        assert!(printed(folder, "check shop.csv --solution r.json").contains("confirmed: its value is 9"));
    }
}

#[test]
fn check_gives_the_makespan_of_an_order() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("shop.csv"), SHOP).unwrap();
    let line = "check shop.csv --solution s";
    for (text, words) in [
        ("3 1 2", "feasible, with value 14;"),
        ("1 0 2", "feasible, with value 9;"),
        ("9\n2 1 3", "confirmed: its value is 9"),
        (r#"{"makespan": 14, "order": [2, 0, 1]}"#, "confirmed: its value is 14"),
    ] {
        std::fs::write(folder.join("s"), text).unwrap();
        assert!(printed(folder, line).contains(words), "{text}");
    }
    for (text, words) in [("2 1 1", "1 comes twice"), ("2 1", "too few numbers"), ("2 1 4", "4 is out of range")] {
        std::fs::write(folder.join("s"), text).unwrap();
        let output = command(folder, line).output().unwrap();
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(words), "{text}");
    }
}
