use std::io::{self, Write};

use meiko::unstable::observing::{Instant, Observer, Sent, run_observed};
use meiko::unstable::report::{MOST_BYTES, Trace};
use meiko::{Control, Instance, Spec, run};
use serde_json::Value as Json;

fn traced(out: impl Write, most_bytes: u64) -> io::Result<Option<Instant>> {
    let (instance, spec) = (Instance::open("nug10").unwrap(), Spec::default());
    let mut trace = Trace::new(out, &spec, most_bytes);
    let outcome = run_observed(&instance, &spec, &Control::default(), Some(&mut trace)).unwrap();
    trace.finish(&outcome)
}

#[test]
fn a_trace_that_reaches_its_cap_is_whole_and_says_so() {
    for cap in [0, 100, 5_000, 20_000] {
        let mut bytes = Vec::new();
        assert!(traced(&mut bytes, cap).unwrap().is_some());
        assert!((cap..cap + 4096).contains(&(bytes.len() as u64)), "{} bytes", bytes.len());
        assert_eq!(serde_json::from_slice::<Json>(&bytes).unwrap()["otherData"]["truncated"], true);
    }
}

#[test]
fn a_kind_of_message_stays_text() {
    let (instance, spec, mut bytes) = (Instance::open("nug10").unwrap(), Spec::default(), Vec::new());
    let mut trace = Trace::new(&mut bytes, &spec, MOST_BYTES);
    trace.sent(&Sent { id: 0, from: 0, to: 1, at: Instant(5), kind: "a\"b\\\n", nodes: 0, bytes: 8 });
    trace.finish(&run(&instance, &spec).unwrap()).unwrap();
    let events = serde_json::from_slice::<Json>(&bytes).unwrap()["traceEvents"].take();
    assert!(events.as_array().unwrap().iter().any(|event| event["name"] == "send a\"b\\\n"));
}

#[test]
fn a_full_disk_is_an_error() {
    assert_eq!(traced(&mut [0; 1000][..], MOST_BYTES).unwrap_err().kind(), io::ErrorKind::WriteZero);
}
