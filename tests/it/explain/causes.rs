//! The short answer, and causes that are easily missed. Each is checked against plain runs.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::json::{explained, json_in, list, number, said};
use crate::support::printed;

fn run(options: &str) -> Json {
    json_in(Path::new("."), &format!("run {options}"))
}

fn seconds(options: &str) -> f64 {
    number(&run(options)["simulated_seconds"])
}

fn answer(explanation: &Json) -> String {
    Vec::from_iter(list(&explanation["answer"]).iter().map(|sentence| sentence.as_str().unwrap())).join(" ")
}

#[track_caller]
fn assert_answers(explanation: &Json, words: &str) {
    assert!(answer(explanation).contains(words), "{}", answer(explanation));
}

#[track_caller]
fn remedy<'a>(explanation: &'a Json, key: &str) -> &'a Json {
    list(&explanation["remedies"]).iter().find(|remedy| remedy["set"].get(key).is_some()).expect(key)
}

#[test]
fn the_answer_takes_at_most_ten_lines_and_names_the_cause_in_the_second() {
    let text = printed(Path::new("."), "explain nug12 --latency 20ms");
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].contains("speedup of 4.64") && !text.contains("no anomaly"), "{text}");
    assert!(lines[1].contains("cause") && lines[1].contains("latency=20ms"), "{text}");
    assert!(lines.contains(&"    meiko run nug12") && lines.last().unwrap().contains("--full"), "{text}");
    for options in [
        "nug10 --latency 20ms --ensemble 5",
        "nug10 --machine slow-ring --bandwidth 1kB/s --set 'uneven=0.5 1' --strategy lazy-befs --memory 9KiB --set when_full=depth-first",
        "nug10 --strategy lazy-befs --memory 2KiB",
        "nug10 -p 1",
        "nug10 --max-nodes 5",
        "nug10 --budget 0",
        "tree-slow -p 3 --against 2 --preset theorems",
    ] {
        let text = printed(Path::new("."), &format!("explain {options}"));
        assert!((2..=10).contains(&text.lines().count()), "{text}");
    }
    let full = printed(Path::new("."), "explain nug10 --latency 20ms --full");
    assert!(["all processors' time", "What helps", "Why", "Reruns"].iter().all(|part| full.contains(part)), "{full}");
}

#[test]
fn the_page_leads_with_the_same_answer() {
    let folder = tempfile::tempdir().unwrap();
    let it = json_in(folder.path(), "explain nug10 --latency 20ms --out .");
    let page = std::fs::read_to_string(folder.path().join("report.md")).unwrap().replace('\\', "");
    let lead = page.split("\n## ").next().unwrap();
    assert!(list(&it["answer"]).iter().all(|sentence| lead.contains(sentence.as_str().unwrap())), "{lead}");
}

#[test]
fn a_run_out_of_memory_gets_the_size_that_suffices_and_going_depth_first() {
    let it = explained("la19 --strategy eager-befs --memory 16KiB");
    assert_eq!(it["cause"], "memory");
    assert_eq!(
        [&remedy(&it, "memory")["set"], &remedy(&it, "when_full")["set"]],
        [&json!({"memory": "23KiB"}), &json!({"when_full": "depth-first"})]
    );
    for remedy in list(&it["remedies"]) {
        let again = run(remedy["command"].as_str().unwrap().strip_prefix("meiko run ").unwrap());
        assert_eq!([&again["status"], &again["fingerprint"]], [&json!("optimal"), &remedy["fingerprint"]]);
    }
    assert_answers(&it, "With memory=23KiB");
    assert_answers(&it, "With when_full=depth-first");
}

#[test]
fn memory_is_sought_on_one_processor_and_for_a_baseline() {
    let peak = number(&run("nug10 -p 1 --strategy lazy-befs")["peak_memory_bytes"]);
    let enough = format!("{}KiB", (peak / 1024.0).ceil());
    let alone = explained("nug10 -p 1 --strategy lazy-befs --memory 20KiB");
    assert_eq!(remedy(&alone, "memory")["set"]["memory"], enough);
    let both = explained("nug10 --strategy lazy-befs --memory 32KiB");
    assert_eq!([&both["run"]["outcome"]["status"], &both["cause"]], ["optimal", "memory"]);
    assert_answers(&both, &format!("With memory={enough}, both runs finish"));
}

#[test]
fn full_pools_are_named_though_the_run_finishes() {
    let it = explained("la19 --strategy eager-befs --memory 16KiB --set when_full=depth-first");
    let with_room = seconds("la19 --strategy eager-befs -p 1") / seconds("la19 --strategy eager-befs");
    assert_eq!(it["cause"], "memory");
    for words in ["a speedup of 6.90", "the pools were full", &format!("the speedup is {with_room:.1}")] {
        assert_answers(&it, words);
    }
}

#[test]
fn a_users_change_is_judged_against_the_loss_that_it_added() {
    assert!(explained("nug12")["cause"].is_null());
    for (options, cause, setting, words) in [
        ("--incumbent none", "search-order", "incumbent", "the start, incumbent=none"),
        ("--set 'uneven=1 1 1 1 1 1 1 0.1'", "node-cost", "uneven", "the uneven speed of the processors"),
        ("--machine slow-ring --set placement=random", "placement", "placement", "placement=random"),
        ("--set 'disturbances=processor 3 slowed x20'", "disturbances", "disturbances", "processor 3 slowed x20"),
    ] {
        let it = explained(&format!("nug12 {options}"));
        assert_eq!([&it["cause"], &it["cause_settings"]], [&json!(cause), &json!([setting])], "{options}");
        assert_answers(&it, words);
    }
    // It adds next to nothing, and so is not to blame.
    assert!(explained("nug12 --latency 110us")["cause_settings"] != json!(["latency"]));
}

#[test]
fn a_poor_start_is_named_though_it_leaves_the_speedup_as_it_is() {
    let it = explained("la17 --incumbent 2000");
    assert_eq!(it["cause_settings"], json!(["incumbent"]));
    let gain = seconds("la17 --incumbent 2000") / seconds("la17");
    assert_answers(&it, &format!("With incumbent=heuristic, the run is {gain:.2} times as fast."));
}

#[test]
fn a_small_search_cannot_feed_many_processors() {
    let it = explained("nug10 -p 256");
    assert_eq!([&it["cause"], &remedy(&it, "processors")["set"]["processors"]], ["processors", "64"]);
    assert_answers(&it, "too many processors: the baseline bounded 650 nodes");
    assert!(seconds("nug10 -p 64") < seconds("nug10 -p 256"));
    assert_eq!(
        number(&remedy(&it, "processors")["speedup"]).round(),
        (seconds("nug10 -p 1") / seconds("nug10 -p 64")).round()
    );
}

#[test]
fn latency_and_bandwidth_are_parted_for_a_machine_file() {
    let it = explained("nug12 --machine slow-ring");
    let of_kind = |kind: &str| list(&it["reruns"]).iter().find(|rerun| rerun["change"] == kind).unwrap()["run"].clone();
    for (kind, options) in
        [("no-latency", "--latency 0 --set hop_latency=0"), ("unlimited-bandwidth", "--bandwidth unlimited")]
    {
        assert_eq!(of_kind(kind)["fingerprint"], run(&format!("nug12 --machine slow-ring {options}"))["fingerprint"]);
    }
    assert_answers(&it, "no latency (33%), unlimited bandwidth (28%)");
    assert_eq!(
        [&it["remedies"][0]["set"], &remedy(&it, "bandwidth")["set"]],
        [&json!({"exchange": "overlap"}), &json!({"bandwidth": "1.74MB/s"})]
    );

    let folder = tempfile::tempdir().unwrap();
    for (key, value) in [("latency", "20ms"), ("bandwidth", "5kB/s")] {
        std::fs::write(folder.path().join("mine.ron"), format!("(format: 2, {key}: \"{value}\")")).unwrap();
        let it = json_in(folder.path(), "explain nug12 --machine mine.ron");
        assert_eq!([&it["cause"], &it["cause_settings"][0]], ["messages", key]);
        assert_eq!(remedy(&it, key)["fingerprint"], run("nug12")["fingerprint"]);
    }
}

#[test]
fn a_baseline_on_the_slow_processor_is_pointed_out() {
    let options = format!("nug12 --set 'uneven=0.1{}'", " 1".repeat(15));
    let it = explained(&options);
    let fair = seconds("nug12 -p 1") / seconds(&options);
    assert!((number(&it["speedup_over_fastest"]) / fair - 1.0).abs() < 1e-9);
    assert_answers(&it, "The baseline ran on a slow processor");
    assert!(!said(&it).contains("less work"), "{}", said(&it));
}

#[test]
fn one_slow_link_is_named() {
    let it = explained("nug10 -p 4 --set 'wiring=0-1 1-2:1kB/s 2-3 0-3'");
    assert_eq!(it["cause"], "busiest-link");
    assert!(list(&it["remedies"]).iter().any(|remedy| remedy["set"] == json!({"wiring": "0-1 0-3 1-2 2-3"})));
    assert_answers(&it, "the busiest link, 1-2,");
}

#[test]
fn the_peak_may_not_suffice_because_the_first_split_heeds_the_memory() {
    let options = "la19 --strategy eager-befs";
    assert!(number(&run(options)["peak_memory_bytes"]) < 22.0 * 1024.0);
    assert_eq!(run(&format!("{options} --memory 22KiB"))["status"], "out-of-memory");
    // With no first split, the peak is exactly what suffices.
    let options = format!("{options} --set first_split=root");
    let roomy = run(&options);
    let peak = roomy["peak_memory_bytes"].as_u64().unwrap();
    assert_eq!(run(&format!("{options} --memory {peak}B"))["fingerprint"], roomy["fingerprint"]);
    assert_eq!(run(&format!("{options} --memory {}B", peak - 1))["status"], "out-of-memory");

    let summary = printed(Path::new("."), "run nug10 --strategy eager-befs --memory 1MiB");
    assert!(
        summary.contains("first split")
            && summary.contains("meiko threshold nug10 --strategy eager-befs --vary memory")
    );
}
