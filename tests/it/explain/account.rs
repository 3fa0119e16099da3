//! The identity, the books behind it, and causes that are known because they were built.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::{Value as Json, json};

use super::json::{explained, json_in, list, number, said, values, whole};
use crate::support::{STRATEGIES, command, printed, refusal};

/// Makes every bound of a tree take a millisecond, and nothing else any time.
const ROUNDS: &str = "--preset theorems --set costs.operation=1us --set costs.pool_store=0 --set costs.heap_level=0";

fn assert_identity(factors: &Json, times: [&Json; 2]) {
    let product: f64 =
        ["processor_ratio", "work_ratio", "utilisation"].map(|key| number(&factors[key])).iter().product();
    let [run, baseline] = times.map(|run| number(&run["simulated_seconds"]));
    for speedup in [product, number(&factors["speedup"])] {
        assert!((speedup * run / baseline - 1.0).abs() < 1e-12, "{speedup} is not {baseline} / {run}");
    }
}

fn assert_books_balance(run: &Json) {
    let (outcome, recording) = (&run["outcome"], &run["recording"]);
    let length = whole(&outcome["simulated_nanoseconds"]);
    for one in list(&outcome["per_processor"]) {
        assert_eq!(values(&one["nanoseconds"]).map(whole).sum::<u64>(), length);
    }
    let split = |measure: &str| values(&run["work_split"]).map(|part| whole(&part[measure])).sum::<u64>();
    let lost: u64 = values(&run["lost_nanoseconds"]).map(whole).sum();
    assert_eq!(split("nanoseconds") + lost, length * whole(&run["processors"]));
    assert_eq!(split("nodes"), whole(&outcome["nodes_bounded"]));
    assert_eq!(run["work_split"]["critical"]["nodes"], outcome["critical_nodes"]);

    for (track, one) in list(&recording["timeline"]).iter().zip(list(&outcome["per_processor"])) {
        for (row, time) in list(&track["per_mille"]).iter().zip(values(&one["nanoseconds"])) {
            let share = list(row).iter().map(number).sum::<f64>() / number(&recording["slices"]) / 1000.0;
            assert!((share - number(time) / length as f64).abs() <= 0.000_501, "{share} of {length} is not {time}");
        }
    }
    for (pool, one) in list(&recording["pools"]).iter().zip(list(&outcome["per_processor"])) {
        assert!(list(&pool["nodes"]).iter().all(|nodes| whole(nodes) <= whole(&one["peak_pool"])));
        assert_eq!(list(&pool["nodes"]).last(), Some(&json!(0)));
    }
    let hops: u64 = list(&recording["links"]).iter().map(|link| whole(&link["messages"])).sum();
    assert_eq!(hops, whole(&outcome["message_hops"]));
    assert!(list(&recording["links"]).iter().all(|link| number(&link["busy"]) <= 1.0));

    let found = list(&run["incumbents"]["found"]);
    let improves =
        |a: &Json, b: &Json| number(&a["value"]) > number(&b["value"]) && number(&a["seconds"]) < number(&b["seconds"]);
    assert!(found.is_sorted_by(improves), "{found:?}");
    if let Some(last) = found.last() {
        assert_eq!((&last["value"], whole(&last["heard_by"]) + 1), (&outcome["best_value"], whole(&run["processors"])));
    }
}

fn options() -> impl Strategy<Value = String> {
    let set = |key: &'static str, values: &'static [&'static str]| {
        select(values).prop_map(move |value| format!("--set '{key}={value}'"))
    };
    let settings = [
        set("strategy", &STRATEGIES),
        set("scheme", &["ring", "ring", "master-slave", "shared-pool", "stealing"]),
        set("tests", &["full", "no-forcing"]),
        set("incumbent", &["none", "heuristic", "+2%", "+30%"]),
        set("latency", &["0", "100us", "20ms"]),
        set("bandwidth", &["unlimited", "1.4MB/s", "10kB/s"]),
        set("uneven", &["1", "1 0.5", "0.3 2 1"]),
        set("noise", &["0", "30%"]),
        set("exchange_period", &["1", "8", "128"]),
        set("sends", &["buffered", "blocking"]),
        set("incumbents", &["broadcast", "ring", "piggyback"]),
        set("seed", &["0", "1", "2"]),
    ];
    settings.prop_map(|words| words.join(" "))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(5), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn every_speedup_is_accounted_for(
        instance in select(&["tree.ron", "tree.ron", "nug10", "ft06"][..]),
        tree_seed in 0..1000,
        (processors, against) in (2..=12u64).prop_flat_map(|p| (Just(p), prop_oneof![Just(1), 1..p])),
        options in options(),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let tree = format!("Tree(format: 1, random: (depth: 7, branching: (1, 4), increment: (0, 4), seed: {tree_seed}))");
        std::fs::write(folder.path().join("tree.ron"), tree).unwrap();
        let run = format!("{instance} -p {processors} {options}");
        let it = json_in(folder.path(), &format!("explain {run} --against {against} --budget 6"));

        assert_identity(&it, [&it["run"]["outcome"], &it["baseline"]["outcome"]]);
        prop_assert_eq!(number(&it["processor_ratio"]), processors as f64 / against as f64);
        prop_assert!(against > 1 || it["baseline"]["utilisation"] == 1.0);
        assert_books_balance(&it["run"]);
        assert_books_balance(&it["baseline"]);
        prop_assert_eq!(list(&it["counterfactuals"]).len(), 3);
        for rerun in list(&it["counterfactuals"]) {
            assert_identity(rerun, [&rerun["run"], &rerun["baseline"]]);
        }
        // With nothing left to find, the tree is fixed.
        let proofs = &list(&it["counterfactuals"])[1..];
        let nodes = &proofs[0]["run"]["nodes_bounded"];
        prop_assert!(proofs.iter().all(|it| it["run"]["nodes_bounded"] == *nodes && it["baseline"]["nodes_bounded"] == *nodes));
        prop_assert!(!said(&it).contains("NaN") && !said(&it).contains("inf"), "{}", said(&it));
        prop_assert_eq!(&it["run"]["outcome"], &json_in(folder.path(), &format!("run {run}")));
    }
}

#[test]
fn recording_changes_no_pure_search() {
    // Here an observer makes the solvers tell a tie from a larger bound.
    for (instance, strategy) in
        ["nug10", "ft06 --incumbent none"].into_iter().flat_map(|it| STRATEGIES.map(|s| (it, s)))
    {
        let run = format!("{instance} -p 3 --tests pure --strategy {strategy}");
        assert_eq!(
            explained(&format!("{run} --budget 0"))["run"]["outcome"],
            json_in(Path::new("."), &format!("run {run}")),
            "{run}"
        );
    }
}

#[test]
fn a_built_slowdown_is_traced_to_its_trap() {
    let it = explained(&format!("tree-slow -p 3 --against 2 {ROUNDS}"));
    // The root takes 1 ms and its three children 3 ms. Then two rounds of 1 ms reach the goal; or else the trap's
    // children take 3 ms, the chains 6 ms, and the goal 1 ms.
    assert_eq!(
        (&it["anomaly"], &it["cause"], number(&it["speedup"])),
        (&json!("detrimental"), &json!("search-order"), 8.0 / 14.0)
    );
    let only_here = &it["run"]["only_here"];
    assert_eq!((whole(&only_here["subtrees"]), whole(&only_here["work"]["nodes"])), (3, 18));
    assert_eq!(only_here["largest"][0]["path"], json!(["trap", "a1", "a2"]));
    assert_eq!(it["baseline"]["only_here"]["subtrees"], 0);
    assert_eq!(it["run"]["work_split"]["semi_critical"], json!({"nodes": 27, "nanoseconds": 27_000_000}));
    assert!(said(&it).contains("Ties decided the outcome. With ties=path the slowdown is gone"), "{}", said(&it));
}

#[test]
fn a_built_acceleration_is_traced_to_its_early_solution() {
    let it = explained(&format!("tree-fast -p 3 --against 2 {ROUNDS}"));
    assert_eq!(
        (&it["anomaly"], &it["cause"], number(&it["speedup"])),
        (&json!("acceleration"), &json!("search-order"), 12.0 / 5.0)
    );
    let find = &it["run"]["incumbents"]["found"][0];
    assert_eq!([&find["value"], &find["processor"], &find["seconds"]], [&json!(10), &json!(2), &json!(0.005)]);
    assert_eq!(it["baseline"]["only_here"]["work"]["nodes"], 12);
    assert!(said(&it).contains("the acceleration is gone"), "{}", said(&it));
}

#[test]
fn slow_links_and_slow_processors_are_named_as_causes() {
    let it = explained("nug10 -p 4 --latency 100s");
    assert_eq!((&it["anomaly"], &it["cause"]), (&json!("detrimental"), &json!("messages")));
    let [free, known] = [0, 1].map(|place| &it["counterfactuals"][place]["anomaly"]);
    assert_eq!([free, known], ["none", "detrimental"]);
    let free = json_in(
        Path::new("."),
        "run nug10 -p 4 --latency 0 --bandwidth unlimited --set hop_latency=0 --set send_overhead=0 --set receive_overhead=0 \
         --set poll_overhead=0",
    );
    assert_eq!(it["counterfactuals"][0]["run"]["fingerprint"], free["fingerprint"]);

    let it = explained("nug10 -p 2 --incumbent 354 --set scheme=shared-pool --set 'uneven=1 0.01'");
    assert_eq!(it["cause"], "node-cost");
    assert!(said(&it).contains("uneven speed") && said(&it).contains("only the proof"), "{}", said(&it));
}

#[test]
fn runs_without_a_speedup_say_why() {
    let free = "--machine ideal --set costs.operation=0 --set costs.pool_store=0";
    for (arguments, words) in [
        ("nug12 --strategy lazy-befs --memory 4KiB", "on 1 processor ran out of memory"),
        ("nug12 --max-nodes 100", "stopped by --max-nodes"),
        ("nug12 --max-time 0", "stopped by --max-time"),
        ("nug12 --strategy lazy-befs --host-memory 1kB", "stopped by --host-memory"),
        (&format!("tree-fast {free}"), "took no simulated time"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let it = json_in(folder.path(), &format!("explain {arguments} --out ."));
        assert!(["speedup", "work_ratio", "utilisation", "anomaly"].iter().all(|key| it.get(key) == Some(&Json::Null)));
        assert!(said(&it).contains(words), "{}", said(&it));
        let page = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
        assert!(!page.contains("NaN") && !printed(folder.path(), &format!("explain {arguments}")).contains("NaN"));
    }
}

#[test]
fn one_finished_run_bounds_the_speedup() {
    let whole_run = explained("nug12 --budget 0");
    let limit = whole(&whole_run["run"]["outcome"]["simulated_nanoseconds"]);
    let it = explained(&format!("nug12 --max-time {limit}ns"));
    assert!(it["speedup"].is_null() && said(&it).contains("would be at least 1.0"), "{}", said(&it));
    assert_eq!(it["run"]["work_split"], whole_run["run"]["work_split"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_explanation_gives_what_it_has() {
    let folder = tempfile::tempdir().unwrap();
    let line = "explain nug16b --tests pure --incumbent none --json --trace t.json --set ties=newest";
    let piped = std::process::Stdio::piped;
    let mut child = command(folder.path(), line).stdout(piped()).stderr(piped()).spawn().unwrap();
    // The warning that `ties` has no effect comes once Ctrl-C is handled.
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    assert!(std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    let it: Json = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert!(it["speedup"].is_null() && said(&it).contains("was interrupted"), "{}", said(&it));
    let trace: Json = serde_json::from_slice(&std::fs::read(folder.path().join("t.json")).unwrap()).unwrap();
    assert_eq!(trace["otherData"]["status"], "limit");
}

#[test]
fn a_recording_of_many_processors_is_bounded() {
    let it = explained("nug10 -p 1000 --set scheme=stealing --budget 0");
    let recording = &it["run"]["recording"];
    assert_eq!(["timeline", "pools", "links"].map(|key| list(&recording[key]).len()), [63, 250, 256]);
    assert_eq!(recording["timeline"][62]["processors"], json!({"start": 992, "end": 1000}));
    assert!(list(&recording["moments"]).len() <= 257);
}

#[test]
fn a_report_repeats_to_the_byte_and_keeps_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let tree = std::fs::read_to_string(crate::support::in_repository("instances/tree-slow.ron")).unwrap();
    std::fs::write(folder.path().join("a <b>.ron"), tree.replace("a2", "<script>")).unwrap();
    let [first, second] = ["one", "two"].map(|out| {
        printed(folder.path(), &format!("explain 'a <b>.ron' -p 3 --against 2 {ROUNDS} --out {out}"));
        std::fs::read_to_string(folder.path().join(out).join("report.html")).unwrap()
    });
    assert_eq!(first, second);
    assert!(first.contains("&lt;script&gt;") && !first.contains("<script>") && !first.contains("<b>"));
    let markdown = std::fs::read_to_string(folder.path().join("one/report.md")).unwrap();
    let line = markdown.lines().find_map(|line| line.strip_prefix("meiko explain ")).unwrap();
    assert!(
        printed(folder.path(), &format!("explain {line} --full")).contains("speedup 0.571 = 3/2 processors"),
        "{line}"
    );
}

#[test]
fn the_json_keeps_every_field_of_its_first_version() {
    fn assert_within(old: &Json, new: &Json, path: &str) {
        match (old, new) {
            (Json::Object(old), _) => old.iter().for_each(|(key, old)| {
                assert_within(
                    old,
                    new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone")),
                    &format!("{path}.{key}"),
                );
            }),
            (Json::Array(old), Json::Array(new)) => {
                old.iter().zip(new).for_each(|(old, new)| assert_within(old, new, path))
            }
            _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
        }
    }
    let sample = serde_json::from_str(include_str!("../../samples/explain-v1.json")).unwrap();
    assert_within(&sample, &explained(&format!("tree-slow -p 3 --against 2 {ROUNDS}")), "");
}

#[test]
fn a_baseline_must_not_be_the_larger_machine() {
    for against in [0, 5] {
        let message = refusal(Path::new("."), &format!("explain nug10 -p 4 --against {against}"));
        assert!(message.contains("not between 1 and the run's own processors, 4"), "{message}");
    }
}
