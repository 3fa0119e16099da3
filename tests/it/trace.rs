//! `--trace`: the file agrees with the outcome, and leaves it as it was.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value as Json;

use crate::support::{command, printed};

fn nanoseconds(micros: &Json) -> u64 {
    (micros.as_f64().unwrap() * 1000.0).round() as u64
}

fn of_phase<'a>(trace: &'a Json, phase: &'a str) -> impl Iterator<Item = &'a Json> {
    trace["traceEvents"].as_array().unwrap().iter().filter(move |event| event["ph"] == phase)
}

fn assert_track_matches(trace: &Json, processor: &Json, outcome: &Json) {
    let number = processor["processor"].as_u64().unwrap();
    let (mut clock, mut times) = (0, BTreeMap::<&str, u64>::new());
    for slice in of_phase(trace, "X").filter(|slice| slice["tid"] == number + 1) {
        assert_eq!(nanoseconds(&slice["ts"]), clock, "a gap or an overlap before {slice}");
        clock += nanoseconds(&slice["dur"]);
        let name = slice["name"].as_str().unwrap();
        let is_message = name.starts_with("send ") || name.starts_with("receive ");
        let looking = slice["args"].get("looking_us").map_or(0, nanoseconds);
        *times.entry(if is_message { "messages" } else { name }).or_default() += nanoseconds(&slice["dur"]) - looking;
        *times.entry("messages").or_default() += looking;
    }
    assert_eq!(clock, outcome["simulated_nanoseconds"]);
    let booked = |key: &str| processor["nanoseconds"][key].as_u64().unwrap();
    let traced = ["search", "messages", "waiting for work", "paused"].map(|name| times.get(name).copied().unwrap_or(0));
    let paused = processor["nanoseconds"]["paused"].as_u64().unwrap_or(0);
    assert_eq!(traced, [booked("bounding") + booked("pool"), booked("messages"), booked("waiting"), paused]);

    let last = |name: String| of_phase(trace, "C").filter(|counter| counter["name"] == name).last();
    assert_eq!(last(format!("incumbent {number}")).unwrap()["args"]["value"], outcome["best_value"]);
    assert!(last(format!("pool {number}")).is_none_or(|counter| counter["args"]["nodes"] == 0));
}

#[test]
fn a_trace_tells_the_run_and_does_not_change_it() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in [
        "nug10 -p 5 --set exchange_period=8",
        "nug10 -p 1 --tests pure",
        "nug10 -p 3 --set placement=random --set 'disturbances=processor 1 paused 90ms..120ms; processor 2 slowed x3'",
        "nug10 -p 4 --machine ideal --set scheme=stealing",
        "nug10 -p 3 --set scheme=master-slave --set sends=blocking",
        "nug10 -p 3 --set sends=blocking --set send_overhead=0 --set exchange_period=8",
        "ft06 -p 4 --incumbent none --set scheme=shared-pool --strategy eager-befs",
    ] {
        let plain = printed(folder.path(), &format!("run {arguments} --json"));
        assert_eq!(printed(folder.path(), &format!("run {arguments} --json --trace run.json")), plain);
        printed(folder.path(), &format!("explain {arguments} --trace explain.json"));
        let [trace, twin] =
            ["run.json", "explain.json"].map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap());
        assert!(trace == twin, "{arguments}");

        let [trace, outcome] = [trace, plain].map(|text| serde_json::from_str::<Json>(&text).unwrap());
        let processors = outcome["per_processor"].as_array().unwrap();
        processors.iter().for_each(|processor| assert_track_matches(&trace, processor, &outcome));
        let starts: BTreeMap<_, _> =
            of_phase(&trace, "s").map(|flow| (flow["id"].as_u64(), nanoseconds(&flow["ts"]))).collect();
        assert_eq!(starts.len(), outcome["messages"]);
        assert!(of_phase(&trace, "f").all(|flow| starts[&flow["id"].as_u64()] <= nanoseconds(&flow["ts"])));
        let received: u64 = processors.iter().map(|processor| processor["messages_received"].as_u64().unwrap()).sum();
        assert_eq!(of_phase(&trace, "f").count() as u64, received);
        assert_eq!(trace["otherData"]["truncated"], false);
    }
}

/// The slice that Perfetto's trace processor binds each end of a flow to, by the flow's number.
///
/// It sorts events by time, then complete slices by falling length, then by their place in the file. A flow goes to
/// the slice that its track began last. A slice is dropped if it would be the 513th on its track's stack.
fn bound_slices(trace: &Json) -> BTreeMap<u64, Vec<&Json>> {
    let length = |event: &Json| event.get("dur").map_or(0, nanoseconds);
    let mut events: Vec<&Json> = ["X", "i", "s", "f"].into_iter().flat_map(|phase| of_phase(trace, phase)).collect();
    // All lie in one array, so their addresses are in the file's order.
    events.sort_by_key(|&event| (nanoseconds(&event["ts"]), Reverse(length(event)), std::ptr::from_ref(event)));
    let (mut stacks, mut flows) = (BTreeMap::<_, Vec<&Json>>::new(), BTreeMap::<_, Vec<_>>::new());
    for event in events {
        let (stack, now) = (stacks.entry(event["tid"].as_u64()).or_default(), nanoseconds(&event["ts"]));
        if let Some(id) = event["id"].as_u64() {
            assert_eq!(event["ph"] == "f", flows.contains_key(&id), "the flow {id} ends before it starts");
            flows.entry(id).or_default().push(*stack.last().unwrap());
            continue;
        }
        stack.retain(|open| match length(open) {
            0 => nanoseconds(&open["ts"]) == now && length(event) == 0,
            length => nanoseconds(&open["ts"]) + length > now,
        });
        stack.extend((stack.len() < 512).then_some(event));
    }
    flows
}

#[test]
fn perfetto_binds_each_flow_to_its_own_send_and_receipt() {
    let folder = tempfile::tempdir().unwrap();
    let instant_links = "--latency 0 --bandwidth unlimited --set hop_latency=0";
    for arguments in [
        "-p 8 --set exchange_period=8".to_owned(),
        "-p 8 --set send_overhead=0 --set exchange_period=8".to_owned(),
        "-p 8 --set receive_overhead=0 --set exchange_period=8".to_owned(),
        format!("-p 8 --set send_overhead=0 --set scheme=stealing {instant_links}"),
        format!("-p 8 --set receive_overhead=0 --set scheme=master-slave {instant_links}"),
        "-p 8 --machine ideal --set scheme=stealing".to_owned(),
        "-p 700 --machine ideal --model 1 --set first_split=deal".to_owned(),
    ] {
        printed(folder.path(), &format!("run nug10 {arguments} --trace run.json"));
        let trace: Json = serde_json::from_slice(&std::fs::read(folder.path().join("run.json")).unwrap()).unwrap();
        let flows = bound_slices(&trace);
        assert!(flows.len() > 50, "{arguments}");
        let mut taken = BTreeSet::new();
        for (phase, verb, end) in [("s", "send", 0), ("f", "receive", 1)] {
            for flow in of_phase(&trace, phase) {
                let slices = &flows[&flow["id"].as_u64().unwrap()];
                assert_eq!(slices[end]["name"], format!("{verb} {}", flow["name"].as_str().unwrap()), "{arguments}");
                assert_eq!(slices[end]["args"], slices[0]["args"], "{arguments}");
                assert!(taken.insert(std::ptr::from_ref(slices[end])), "{arguments}: two flows share a slice");
            }
        }
    }
}

#[test]
fn a_path_that_cannot_be_written_fails_before_the_run() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file"), "").unwrap();
    for line in ["run nug10 --trace file/t.json", "explain nug10 --trace file/t.json", "explain nug10 --out file/t"] {
        let output = command(folder.path(), line).output().unwrap();
        assert!(!output.status.success() && output.stdout.is_empty(), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("file/t"), "{line}");
    }
}
