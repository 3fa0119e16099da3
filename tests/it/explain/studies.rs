//! What the studies under `reports/` claim, from the code as it is.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::json::{json_in, number};
use crate::support::{in_repository, run};

/// The explanation in `reports/anomalies/CASE`, made again by its command.
fn worked(case: &str, more: &str) -> Json {
    let readme = std::fs::read_to_string(in_repository("reports/anomalies/README.md")).unwrap();
    let out = format!(" --out reports/anomalies/{case}");
    let line = readme.lines().find_map(|line| line.strip_prefix("meiko ")?.strip_suffix(&out)).unwrap();
    json_in(Path::new("."), &format!("{line} {more}"))
}

#[test]
fn the_worked_cases_show_one_anomaly_of_each_kind() {
    for (kind, cause) in [("detrimental", "messages"), ("acceleration", "search-order")] {
        let it = worked(kind, "--budget 3");
        assert_eq!([&it["anomaly"], &it["cause"]], [kind, cause]);
    }
}

#[test]
#[ignore = "explains two runs of nug14 in full"]
fn the_large_machines_lose_their_time_as_the_studies_say() {
    let token = worked("termination", "");
    assert_eq!([&token["anomaly"], &token["cause"]], ["detrimental", "termination"]);
    let whole = 64.0 * number(&token["run"]["outcome"]["simulated_nanoseconds"]);
    assert_eq!((100.0 * number(&token["run"]["lost_nanoseconds"]["termination"]) / whole).round(), 94.0);
    let ring = worked("large-ring", "");
    assert_eq!((&ring["cause"], &ring["remedies"][0]["set"]), (&json!("scheme"), &json!({"scheme": "stealing"})));
    assert!(number(&ring["counterfactuals"][0]["removes"]) < 0.25);
}

#[test]
fn slow_links_hurt_the_ring_through_its_exchanges() {
    let time = |settings: &str| run("nug14", &format!("processors=4 latency=1s {settings}")).simulated_seconds;
    let (ring, alone) = (time(""), time("processors=1"));
    assert!(ring > alone && time("scheme=stealing") < alone && time("exchange_period=1024") < ring / 2.0);
}
