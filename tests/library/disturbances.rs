//! Links and processors that stop or slow down: timings worked by hand, and what holds whatever happens.

use std::collections::BTreeMap;

use meiko::setting::Value;
use meiko::unstable::Routes;
use meiko::{Instance, Spec, Status, Wiring};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::links::send;
use crate::properties::{assert_books_balance, qaps, roomy, seeded, settings};
use crate::scripts::Action::{self, Receive};
use crate::support::{run, spec};
use crate::transport::{arrivals, on_ring, reads, sized};

const TO_THREE: [&[Action]; 4] = [&[Action::Send { to: 3, bytes: 976 }], &[], &[], &[Receive]];

/// The microsecond at which the one message arrives, which must not depend on how its links are modelled.
fn arrival(disturbances: &str, more: &[(&str, &str)], scripts: &[&[Action]]) -> u64 {
    let [booked, shared] = ["1", "0.5"]
        .map(|share| arrivals(&[&[("disturbances", disturbances), ("duplex_share", share)], more].concat(), scripts));
    assert_eq!(booked, shared);
    booked[0].1
}

#[test]
fn the_detours_worked_through_in_the_docs() {
    assert_eq!(arrival("link 1-2 down 0..5ms", &[], &TO_THREE), 30 + 5 * 1000 + 4 * 7 + 100);
    assert_eq!(arrival("link 1-2 down 1.5ms..", &[], &TO_THREE), 1500 + 6 * 1000 + 5 * 7 + 100);
    assert_eq!(arrival("link 1-2 down ..5ms; link 4-5 down", &[], &TO_THREE), 5000 + 3 * 1000 + 2 * 7 + 100);
}

#[test]
fn a_link_that_fails_as_the_last_byte_is_through_loses_nothing() {
    assert_eq!(arrival("link 0-1 down 1030us..", &[], &TO_THREE), 3144);
}

#[test]
fn a_slow_link_is_slow_only_while_it_is_slowed() {
    let scripts: [&[Action]; 2] = [&[send(1)], &[Receive]];
    assert_eq!(arrival("link 0-1 slowed x4", &[], &scripts), 30 + 4000 + 100);
    // 200 bytes before, 100 during, and 700 after.
    assert_eq!(arrival("link 1-0 slowed x4 230us..630us", &[], &scripts), 630 + 700 + 100);
    assert_eq!(arrival("link 0-1 slowed x2 ..630us; link 0-1 slowed x4 230us..630us", &[], &scripts), 630 + 800 + 100);
}

#[test]
fn a_message_waits_for_either_link_of_a_switch() {
    let switch = [("wiring", "switch")];
    assert_eq!(arrival("link 3-switch down ..2ms", &switch, &TO_THREE), 2000 + 1000 + 100);
    assert_eq!(arrival("link 0-switch down 1ms..2ms; link 3-switch slowed x3", &switch, &TO_THREE), 2000 + 3000 + 100);
    assert_eq!(arrival("link 2-switch down", &switch, &TO_THREE), 30 + 1000 + 100);
}

#[test]
fn a_later_message_that_finds_the_link_healed_waits_for_one_on_a_detour() {
    let changes = [("disturbances", "link 0-1 down ..40us"), ("receive_overhead", "0")];
    let long_way = 30 + 7 * 1000 + 6 * 7 + 100;
    assert_eq!(arrivals(&changes, &[&[send(1), sized(1, 24)], &[Receive; 2]]), [(1000, long_way), (24, long_way)]);
}

#[test]
fn a_cut_that_never_heals_ends_the_run_and_is_named() {
    let cuts = "link 1-2 down; link 6-7 slowed x2; link 4-5 down 10us..; link 0-1 down 1ms..2ms";
    let message = on_ring(&[("disturbances", cuts)], &TO_THREE).unwrap_err().to_string();
    let cause = "at 2ms, a message at processor 0 is cut off from processor 3 for good, by `link 1-2 down` and \
                 `link 4-5 down 10us..`";
    assert!(message.ends_with(cause), "{message}");
}

#[test]
fn a_paused_processor_reads_late_and_its_transputers_go_on() {
    let pauses = "processor 1 paused ..9ms; processor 3 paused 3160us..4ms";
    let (reads, outcome) = on_ring(&[("disturbances", pauses)], &TO_THREE).unwrap();
    // It has read for 16 of 50 us when the pause begins.
    assert_eq!((reads[0].3, outcome.simulated_nanoseconds), (3_144_000, 4_034_000));
    let times = outcome.per_processor[3].nanoseconds;
    assert_eq!(
        (times.messages, times.paused, outcome.per_processor[1].nanoseconds.paused),
        (50_000, 840_000, 4_034_000)
    );
}

#[test]
fn one_processor_loses_exactly_what_disturbs_it() {
    let nug10 = Instance::open("nug10").unwrap();
    let time = |disturbances: &str| {
        let spec = spec("processors=1").with("disturbances", disturbances).unwrap();
        meiko::run(&nug10, &spec).unwrap().simulated_nanoseconds
    };
    let plain = run("nug10", "processors=1").simulated_nanoseconds;
    assert_eq!(time("processor 0 slowed x3"), 3 * plain);
    assert_eq!(time("processor 0 paused 10ms..25ms; processor 0 slowed 4x 100ms..140ms"), plain + 45_000_000);
}

#[test]
fn what_does_not_exist_or_makes_no_sense_is_refused() {
    for (text, cause) in [
        ("link 0-3 down", "the wiring has no link 0-3; processor 0 has 0-1, 0-2, 0-4, 0-8, 0-12, 0-14 and 0-15"),
        ("link 15-16 down", "there is no processor 16: the run has 16 processors"),
        ("link 3-switch down", "no link 3-switch"),
        ("processor 16 slowed x2", "there is no processor 16"),
        ("processor 3 paused", "the pause must end"),
        ("processor 3 down 1s..2s", "is `paused` or `slowed`"),
        ("link 0-1 slowed 1s..2s", "needs a factor"),
        ("link 0-1 slowed x0.5", "not a factor of 1 or more"),
        ("link 0-1 slowed 150%", "not a factor of 1 or more"),
        ("link 0-1 down 2s..1s", "does not end after it begins"),
        ("link 0-1 down 100..900ms", "has no unit"),
        ("link 0-1 down 100ms", "is not a time such as"),
        ("link 0-1 slowed x1,5", "something is missing"),
        ("link 1-1 down", "is not a link"),
        ("lnk 0-1 down", "did you mean `link`?"),
        ("link 0-1", "something is missing"),
    ] {
        let nug10 = Instance::open("nug10").unwrap();
        let tried = Spec::default().with("disturbances", text).and_then(|spec| meiko::run(&nug10, &spec));
        let message = tried.unwrap_err().to_string();
        assert!(message.starts_with("disturbances") && message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn disturbances_read_back_from_their_standard_spelling() {
    let typed =
        "Link 7 - 6 DOWN 0.1 s .. 900 ms;processor 3 slowed by 2.5, link 0-1 slowed 4x ..1s\nlink 0-2 down 1s..";
    let standard =
        "link 6-7 down 100ms..900ms; processor 3 slowed x2.5; link 0-1 slowed x4 0ns..1s; link 0-2 down 1s..";
    for text in [typed, standard] {
        assert_eq!(Spec::default().with("disturbances", text).unwrap().get("disturbances").unwrap(), standard);
    }
}

/// Which link or processor, whether it is a link, the factor or none for a stop, and the start and length in microseconds.
pub type Fault = (Index, bool, Option<u8>, u64, u64);

pub fn faults() -> impl Strategy<Value = Vec<Fault>> {
    let time = || prop_oneof![1..3_000u64, 1..100_000u64, 1..5_000_000u64];
    prop::collection::vec((any::<Index>(), prop::bool::weighted(0.7), prop::option::of(1..9u8), time(), time()), 1..12)
}

/// `spec` with those faults on parts that it has. All of them heal.
pub fn disturbed(spec: Spec, faults: &[Fault]) -> Spec {
    let [processors, cores] =
        ["processors", "cores_per_node"].map(|key| spec.get(key).unwrap().parse::<usize>().unwrap());
    let wiring = spec.get("wiring").unwrap();
    let wiring =
        Wiring::parse(&Vec::from_iter(wiring.split(' ').flat_map(|link| link.split(':').next())).join(" ")).unwrap();
    let links = Vec::from_iter(Routes::new(&wiring, processors.div_ceil(cores), None).unwrap().links());
    let text = |&(which, is_link, factor, from, length): &Fault| {
        let (part, stop) = match is_link && !links.is_empty() {
            true => match *which.get(&links) {
                (a, usize::MAX) => (format!("link {a}-switch"), "down"),
                (a, b) => (format!("link {a}-{b}"), "down"),
            },
            false => (format!("processor {}", which.index(processors)), "paused"),
        };
        let effect = factor.map_or(stop.to_owned(), |factor| format!("slowed x{factor}"));
        format!("{part} {effect} {}us..{}us", from - 1, from + length)
    };
    spec.with("disturbances", Vec::from_iter(faults.iter().map(text)).join(";")).unwrap()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_disturbed_run_ends_with_the_optimum_and_repeats(qap in qaps(), settings in settings(), faults in faults()) {
        let (instance, spec) = (qap.instance(), disturbed(roomy(&settings), &faults));
        let outcome = meiko::run(&instance, &spec).unwrap();
        prop_assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(qap.brute_force(&mut Vec::new()))));
        assert_books_balance(&outcome);
        prop_assert!(outcome.busiest_link.is_none_or(|link| link.share <= 1.0));
        let bytes = |outcome: &meiko::Outcome| serde_json::to_vec(outcome).unwrap();
        prop_assert_eq!(bytes(&meiko::run(&instance, &spec).unwrap()), bytes(&outcome));
    }

    #[test]
    fn every_message_arrives_once_and_in_its_order(
        settings in settings(),
        machine in select(vec!["processors=2", "processors=6", "processors=9", "processors=5 cores_per_node=1 wiring=0-1;1-2:3ms;2-3:5kB/s;1-4;4-3:unlimited"]),
        faults in faults(),
        messages in prop::collection::vec((any::<Index>(), any::<Index>(), 24..2000u32), 1..60),
    ) {
        let spec = disturbed(roomy(&format!("{settings} {machine} incumbent=none")), &faults);
        let processors: usize = spec.get("processors").unwrap().parse().unwrap();
        let mut scripts = vec![Vec::new(); processors];
        let mut sent = BTreeMap::<_, Vec<u32>>::new();
        for (from, step, bytes) in messages {
            let from = from.index(processors);
            let to = (from + 1 + step.index(processors - 1)) % processors;
            scripts[from].push(sized(to, bytes));
            sent.entry((from, to)).or_default().push(bytes);
        }
        sent.iter().for_each(|(&(_, to), sizes)| scripts[to].extend(vec![Receive; sizes.len()]));
        let mut read = BTreeMap::<_, Vec<u32>>::new();
        for (from, to, bytes, _) in reads(&spec, scripts).unwrap().0 {
            read.entry((from, to)).or_default().push(bytes);
        }
        prop_assert_eq!(read, sent);
    }
}
