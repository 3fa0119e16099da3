//! Verdicts, remedies and the budget.

use std::cell::RefCell;
use std::path::Path;

use meiko::explain::{Budget, Cause, Explainer};
use meiko::{Control, Instance};
use serde_json::{Value as Json, json};

use super::json::{explained, json_in, list, number, said, whole};
use crate::support::{command, printed, refusal, spec};

fn remedy<'a>(explanation: &'a Json, set: &Json) -> &'a Json {
    list(&explanation["remedies"]).iter().find(|remedy| remedy["set"] == *set).unwrap_or_else(|| panic!("no {set}"))
}

fn assert_says(explanation: &Json, words: &str) {
    assert!(said(explanation).contains(words), "{}", said(explanation));
}

#[test]
fn a_slowdown_that_polling_removes_is_not_put_down_to_the_search_order() {
    let it = explained("la17 -p 16 --strategy eager-dfs --model 1");
    assert_eq!(it["cause"], "poll");
    assert_eq!(format!("{:.2}", number(&remedy(&it, &json!({"poll": "iteration"}))["speedup"])), "1.87");
    assert_says(&it, "the speedup is 1.87 in place of 0.540");
    assert_says(&it, "bounds only 7 nodes on 16 processors, too few");
}

#[test]
fn the_termination_token_is_told_from_other_messages() {
    let it = explained("nug14 -p 1024 --set scheme=stealing --model 1");
    assert_eq!(
        (&it["cause"], &it["remedies"][0]["set"]),
        (&json!("termination"), &json!({"termination": "dijkstra-scholten"}))
    );
    assert_says(&it, "the speedup is 447 in place of 125");
}

#[test]
fn messages_that_slow_both_runs_alike_are_not_said_to_matter_little() {
    let it = explained("nug12 -p 3 --against 2 --set scheme=master-slave --latency 1s --model 1");
    assert_eq!(it["remedies"][0]["set"], json!({"latency": "100us"}));
    assert_says(&it, "With free messages, the run takes 6.39 s in place of 14,344 s");
    assert_says(&it, "That saves 99.9% of the run's time.");
    assert_says(&it, "2 slaves to search, against 1 slave");
}

#[test]
fn one_slave_is_put_down_to_the_scheme() {
    let it = explained("nug12 -p 2 --set scheme=master-slave --model 1");
    assert_eq!(it["cause"], "scheme");
    assert!(number(&it["counterfactuals"][2]["speedup"]) < 1.0 && number(&it["remedies"][0]["speedup"]) > 1.8);
    assert_says(&it, "That leaves 1 slave to search, against 1 processor");
}

#[test]
fn stealing_is_not_explained_by_the_rings_settings() {
    let it = explained("nug12 --set scheme=stealing --latency 100ms --model 1 --budget unlimited");
    assert_eq!(it["cause"], "messages");
    // Unlike `poll`, `poll_period` is a setting of stealing too.
    let has = |text: &str, words: &str| text.replace("poll_period", "").contains(words);
    for words in ["128", "exchange", "poll", "give"] {
        assert!(!has(&said(&it), words), "{}", said(&it));
        assert!(list(&it["reruns"]).iter().all(|rerun| !has(&rerun["set"].to_string(), words)));
    }
}

#[test]
fn messages_within_a_node_are_free_too() {
    let it = explained("nug10 -p 8 --machine cluster --set cores_per_node=4 --set scheme=stealing --budget unlimited");
    let free = json_in(
        Path::new("."),
        "run nug10 -p 8 --machine cluster --set cores_per_node=4 --set scheme=stealing --latency 0 --bandwidth unlimited \
         --set send_overhead=0 --set receive_overhead=0 --set local_latency=0 --set local_overhead=0 \
         --set local_bandwidth=unlimited",
    );
    assert_eq!(it["counterfactuals"][0]["run"]["fingerprint"], free["fingerprint"]);
    assert!(list(&it["reruns"]).iter().any(|rerun| rerun["set"] == json!({"victims": "own-node-first"})));
}

#[test]
fn each_remedys_command_gives_its_run() {
    let folder = tempfile::tempdir().unwrap();
    let tree = "Tree(format: 1, random: (depth: 9, branching: (2, 3), increment: (0, 4), seed: 7))";
    std::fs::write(folder.path().join("a tree.ron"), tree).unwrap();
    for (run, against) in [
        ("la17 --strategy eager-dfs --model 1", 1),
        ("ft06 -p 6 --incumbent none --machine slow-ring --set scheme=stealing", 2),
        ("nug10 -p 5 --set 'uneven=1 0.1' --latency 20ms --set noise=10% --seed 4", 1),
        ("'a tree.ron' -p 4 --set scheme=master-slave --strategy lazy-befs", 3),
        ("tree-slow -p 3 --preset theorems", 2),
    ] {
        let it = json_in(folder.path(), &format!("explain {run} --against {against}"));
        let remedies = list(&it["remedies"]);
        let times: Vec<f64> = remedies.iter().map(|remedy| number(&remedy["simulated_seconds"])).collect();
        assert!(times.is_sorted() && *times.last().unwrap() < number(&it["run"]["outcome"]["simulated_seconds"]));
        for remedy in remedies {
            let line = remedy["command"].as_str().unwrap().strip_prefix("meiko ").unwrap();
            let again = json_in(folder.path(), line);
            assert_eq!(
                (&again["fingerprint"], &again["simulated_seconds"]),
                (&remedy["fingerprint"], &remedy["simulated_seconds"]),
                "{line}"
            );
            for (key, value) in remedy["set"].as_object().unwrap() {
                assert_eq!(again["spec"][key].to_string().trim_matches('"'), value.as_str().unwrap(), "{line}");
            }
        }
        let line = remedies[0]["command"].as_str().unwrap().replacen("meiko run", "explain", 1);
        let again = json_in(folder.path(), &format!("{line} --against {against} --budget 0"));
        assert_eq!(again["speedup"], remedies[0]["speedup"], "{line}");
    }
}

#[test]
fn the_budget_is_counted_work_and_says_what_it_left_out() {
    let [one, many] = [1, 5].map(|jobs| explained(&format!("nug10 -p 8 --jobs {jobs}")));
    assert_eq!(one, many);
    let all = explained("nug10 -p 8 --budget unlimited");
    let changes = |it: &Json, field: &str| list(&it[field]).iter().map(|it| it["set"].clone()).collect::<Vec<_>>();
    assert!(!changes(&one, "untried").is_empty() && changes(&all, "untried").is_empty());
    let single = |set: &&Json| set.as_object().unwrap().len() == 1;
    for set in changes(&all, "reruns").iter().filter(single) {
        assert!(changes(&one, "reruns").contains(set) != changes(&one, "untried").contains(set), "{set}");
    }
    assert_says(&one, "Left untried: ");

    let none = explained("nug10 -p 8 --budget 0");
    assert_eq!((whole(&none["budget"]["spent"]), &none["cause"], &none["remedies"]), (0, &Json::Null, &json!([])));
    assert!(refusal(Path::new("."), "explain nug10 --budget lots").contains("--budget"));
}

#[test]
fn the_default_budget_bounds_the_nodes_of_all_runs() {
    let (control, shares) = (Control::default(), RefCell::new(Vec::new()));
    let explainer = Explainer::new(&Instance::open("nug12").unwrap(), &spec("")).jobs(1).control(&control);
    let it = explainer.progress(|progress| shares.borrow_mut().push(progress.share)).explain().unwrap();
    assert!(control.nodes_bounded() <= 13 * (it.outcome().nodes_bounded + it.baseline_outcome().nodes_bounded));
    let shares = shares.into_inner();
    assert!(shares.len() > 10 && shares.is_sorted() && (0.8..=1.0).contains(shares.last().unwrap()), "{shares:?}");
}

#[test]
fn the_library_gives_what_the_command_prints() {
    let explainer = Explainer::new(&Instance::open("nug10").unwrap(), &spec("processors=4 latency=1s"));
    let it = explainer.against(2).budget(Budget::Times(6)).explain().unwrap();
    let mut printed = explained("nug10 -p 4 --latency 1s --against 2 --budget 6");
    printed["remedies"].as_array_mut().unwrap().iter_mut().for_each(|remedy| remedy["command"] = Json::Null);
    assert_eq!(serde_json::to_value(&it).unwrap(), printed);
    assert_eq!(it.cause, Some(Cause::Messages));
    assert!(it.to_string().contains("What helps\n- With latency=100us"), "{it}");
}

#[cfg(unix)]
#[test]
fn the_account_is_printed_before_the_reruns_end() {
    use std::io::{BufRead, BufReader};

    let mut command = command(Path::new("."), "explain nug14 --full --budget unlimited --jobs 1");
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("all processors' time")));
    assert!(std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    let rest = lines.map(|line| line.trim().to_owned()).collect::<Vec<_>>().join(" ");
    assert!(child.wait().unwrap().success() && rest.contains("The reruns were interrupted"), "{rest}");
}

#[test]
fn the_preset_is_explained_in_rounds() {
    let text = printed(Path::new("."), "explain tree-slow -p 3 --against 2 --preset theorems");
    assert!(text.contains("3 processors took 10 rounds where 2 took 3 rounds"), "{text}");
    let it = explained("tree-uneven -p 5 --against 4 --preset theorems");
    assert_eq!(it["rounds"], json!({"run": 6, "baseline": 5, "speedup": 5.0 / 6.0, "anomaly": "detrimental"}));
    // No two of this tree's bounds are equal.
    assert!(!said(&it).contains("Ties") && it["cause"].is_null(), "{}", said(&it));
}

#[test]
fn causes_that_share_a_loss_are_not_named_alone() {
    let it = explained("nug10 -p 4 --set 'uneven=1 0.5' --latency 1ms --set scheme=stealing --model 1");
    assert_eq!((&it["cause"], &it["causes"]), (&Json::Null, &json!(["messages", "node-cost"])));
    assert_says(&it, "Several causes share the time lost");
}
