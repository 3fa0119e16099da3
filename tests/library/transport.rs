//! Directions that slow each other, packets, transputers and links that differ, worked by hand on the ring of `links`.

use std::sync::{Arc, Mutex};

use meiko::{Outcome, Result, Spec};
use proptest::prelude::*;

use crate::links::{RING, send};
use crate::properties::seeded;
use crate::scripts::Action::{self, Receive};
use crate::scripts::{play, play_watched};
use crate::support::run;

/// A message's sender, receiver and size with its header, and the nanosecond at which its receiver began to read it.
pub type Read = (usize, usize, u32, u64);

pub fn reads(spec: &Spec, scripts: Vec<Vec<Action>>) -> Result<(Vec<Read>, Outcome)> {
    let log = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&log);
    let outcome = play_watched(spec, scripts, 1, move |from, to, bytes, at| {
        shared.lock().unwrap().push((from, to, bytes + 24, at.as_nanos() as u64));
    })?;
    Ok((log.lock().unwrap().clone(), outcome))
}

pub fn on_ring(changes: &[(&str, &str)], scripts: &[&[Action]]) -> Result<(Vec<Read>, Outcome)> {
    let spec = RING.iter().chain(changes).try_fold(Spec::default(), |spec, (key, value)| spec.with(key, value))?;
    reads(&spec, scripts.iter().map(|script| script.to_vec()).collect())
}

/// The size of each message and the microsecond of its reading, in that order.
pub fn arrivals(changes: &[(&str, &str)], scripts: &[&[Action]]) -> Vec<(u32, u64)> {
    let (reads, _) = on_ring(changes, scripts).unwrap();
    assert!(reads.iter().all(|read| read.3 % 1000 == 0), "{reads:?}");
    reads.into_iter().map(|(_, _, bytes, at)| (bytes, at / 1000)).collect()
}

pub fn sized(to: usize, bytes: u32) -> Action {
    Action::Send { to, bytes: bytes - 24 }
}

#[test]
fn a_message_takes_the_time_of_the_piece_for_its_size_and_overtakes_none() {
    let pieces = [("message_pieces", "500B:900us:10MB/s 2000B:0ns:unlimited"), ("receive_overhead", "0")];
    let alone = |bytes: u32| arrivals(&pieces, &[&[sized(1, bytes)], &[Receive]])[0].1;
    assert_eq!([499, 500, 1990, 2000].map(alone), [30 + 499 + 100, 30 + 50 + 900, 30 + 199 + 900, 30]);
    assert_eq!(arrivals(&pieces, &[&[sized(1, 500), sized(1, 2000)], &[Receive; 2]]), [(500, 980), (2000, 980)]);
}

#[test]
fn the_two_opposed_messages_worked_through_in_the_docs() {
    let scripts: [&[Action]; 2] = [&[send(1), Receive], &[sized(0, 400), Receive]];
    assert_eq!(arrivals(&[], &scripts), [(400, 530), (1000, 1130)]);
    assert_eq!(arrivals(&[("duplex_share", "0.8")], &scripts), [(400, 630), (1000, 1230)]);
    assert_eq!(arrivals(&[("duplex_share", "0.5")], &scripts), [(400, 930), (1000, 1530)]);
}

#[test]
fn a_message_is_slowed_by_one_that_sets_out_later() {
    // The answer to the first short message sets out at 30 + 24 + 100 + 50 + 30, and has the link for 200 us at half rate.
    let scripts: [&[Action]; 2] = [&[sized(1, 24), send(1), Receive], &[Receive, sized(0, 100), Receive]];
    assert_eq!(arrivals(&[("duplex_share", "0.5")], &scripts), [(24, 154), (100, 534), (1000, 60 + 1100 + 100)]);
}

#[test]
fn long_streams_on_a_t800_link_have_the_data_books_rates() {
    const MESSAGES: usize = 500;
    let kilobytes_a_second = |senders: usize| {
        let stream = |to: usize| vec![sized(to, 10_000); MESSAGES];
        let answers = if senders == 2 { MESSAGES } else { 0 };
        let first = [stream(1), vec![Receive; answers]].concat();
        let second = [stream(0)[..answers].to_vec(), vec![Receive; MESSAGES]].concat();
        let spec = Spec::default().with_processors(2).with("launch_time", 0).unwrap();
        let outcome = play(&spec, vec![first, second], 1).unwrap();
        outcome.message_bytes as f64 / outcome.simulated_seconds / 1000.0
    };
    for (senders, in_the_book) in [(1, 1740.0), (2, 2350.0)] {
        let ours = kilobytes_a_second(senders);
        println!("{senders} streams: {ours:.1} kB/s");
        assert!((ours / in_the_book - 1.0).abs() < 0.01, "{ours}");
    }
}

/// When each message is through a half-duplex link that moves a byte in a microsecond, found a microsecond at a time.
fn stepped(sizes: &[Vec<u32>; 2]) -> [Vec<u64>; 2] {
    let mut half_bytes_left = sizes.clone().map(|sizes| Vec::from_iter(sizes.iter().map(|bytes| 2 * bytes)));
    let mut ends = [Vec::new(), Vec::new()];
    for now in 0..20_000 {
        let is_busy = [0, 1].map(|side| ends[side].len() < sizes[side].len().min(now / 300));
        for side in (0..2).filter(|&side| is_busy[side]) {
            let left = &mut half_bytes_left[side][ends[side].len()];
            *left = left.saturating_sub(if is_busy[1 - side] { 1 } else { 2 });
            if *left == 0 {
                ends[side].push(now as u64 + 1);
            }
        }
    }
    ends
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn half_duplex_agrees_with_stepping_through_time(sizes in [prop::collection::vec(24..900u32, 0..8), prop::collection::vec(24..900u32, 0..8)]) {
        let script = |side: usize| {
            let sends = sizes[side].iter().map(|&bytes| sized(1 - side, bytes));
            Vec::from_iter(sends.chain(vec![Receive; sizes[1 - side].len()]))
        };
        // The latency lets all sends end before any message is read.
        let changes = [("duplex_share", "0.5"), ("send_overhead", "300us"), ("receive_overhead", "0"), ("latency", "5ms")];
        let (reads, _) = on_ring(&changes, &[&script(0), &script(1)]).unwrap();
        for (side, ends) in stepped(&sizes).into_iter().enumerate() {
            let ours = Vec::from_iter(reads.iter().filter(|read| read.0 == side).map(|read| read.3 / 1000 - 5000));
            prop_assert_eq!(ours, ends);
        }
    }
}

#[test]
fn the_packets_over_three_hops_worked_through_in_the_docs() {
    let packets = [("packet_size", "250B")];
    let long: [&[Action]; 4] = [&[send(3)], &[], &[], &[Receive]];
    assert_eq!(arrivals(&[], &long), [(1000, 3144)]);
    assert_eq!(arrivals(&packets, &long), [(1000, 1644)]);
    assert_eq!(on_ring(&packets, &long).unwrap().1.message_hops, 3);

    let and_short: [&[Action]; 4] = [&[send(3), sized(1, 24)], &[Receive], &[], &[Receive]];
    assert_eq!(arrivals(&[], &and_short), [(24, 1154), (1000, 3144)]);
    assert_eq!(arrivals(&packets, &and_short), [(24, 404), (1000, 1668)]);
}

#[test]
fn a_short_message_does_not_slip_past_a_long_one_to_the_same_processor() {
    let scripts: [&[Action]; 2] = [&[send(1), sized(1, 24)], &[Receive; 2]];
    assert_eq!(arrivals(&[("packet_size", "300B"), ("receive_overhead", "0")], &scripts), [(1000, 1130), (24, 1154)]);
}

#[test]
fn the_two_messages_through_one_transputer_worked_through_in_the_docs() {
    let scripts: [&[Action]; 3] = [&[send(2), Receive], &[], &[send(0), Receive]];
    let times = |changes: &[(&str, &str)]| Vec::from_iter(arrivals(changes, &scripts).iter().map(|it| it.1));
    assert_eq!(times(&[]), [2137, 2137]);
    assert_eq!(times(&[("transputers", "2")]), [2137, 2144]);
    // With two channels in all, each of the ring's links has a transputer of its own.
    assert_eq!(times(&[("transputers", "2"), ("channels", "2")]), [2137, 2137]);
}

#[test]
fn a_listed_link_has_its_own_rate_and_delay() {
    let time = |wiring: &str| arrivals(&[("processors", "3"), ("wiring", wiring)], &[&[send(2)], &[], &[Receive]])[0].1;
    assert_eq!(time("0-1 1-2"), 30 + 1000 + 7 + 1000 + 100);
    assert_eq!(time("0-1:100kB/s 2-1:2ms"), 30 + 10_000 + 7 + 1000 + 2000 + 100);
    assert_eq!(time("0-1:5ms:unlimited 1-2"), 30 + 5000 + 7 + 1000 + 100);
}

#[test]
fn the_busiest_link_is_named_with_its_share() {
    let busiest = |changes: &[(&str, &str)]| {
        let scripts: [&[Action]; 4] = [&[], &[Receive; 2], &[send(1)], &[send(1)]];
        let (_, outcome) = on_ring(changes, &scripts).unwrap();
        outcome.busiest_link.map(|link| (link.from, link.to, (link.share * outcome.simulated_seconds * 1e6).round()))
    };
    assert_eq!(busiest(&[]), Some((Some(2), Some(1), 2000.0)));
    assert_eq!(busiest(&[("duplex_share", "0.5"), ("packet_size", "100B")]), Some((Some(2), Some(1), 2000.0)));
    assert_eq!(busiest(&[("wiring", "switch")]), Some((None, Some(1), 2000.0)));
    assert_eq!(busiest(&[("processors", "4"), ("wiring", "0-3 3-2 2-1")]), Some((Some(2), Some(1), 2000.0)));
    assert_eq!(busiest(&[("bandwidth", "unlimited")]), None);
}

#[test]
fn a_stopped_run_counts_a_link_up_to_its_end() {
    for share in ["1", "0.5"] {
        let (_, outcome) =
            on_ring(&[("duplex_share", share), ("max_time", "300us")], &[&[send(1)], &[Receive]]).unwrap();
        assert_eq!(outcome.busiest_link.unwrap().share, 0.9);
    }
}

#[test]
fn what_never_comes_into_play_changes_nothing() {
    for scheme in ["ring", "stealing", "master-slave"] {
        let spec = crate::support::spec(&format!("model=2 bandwidth=20kB/s scheme={scheme}"));
        let nug10 = meiko::Instance::open("nug10").unwrap();
        let plain = meiko::run(&nug10, &spec).unwrap();
        for (key, value) in [("packet_size", "1GB"), ("disturbances", "link 0-1 down 1h..; processor 2 paused 1h..2h")]
        {
            let other = meiko::run(&nug10, &spec.clone().with(key, value).unwrap()).unwrap();
            assert_eq!((&other.fingerprint, other.busiest_link), (&plain.fingerprint, plain.busiest_link), "{key}");
        }
    }
}

#[test]
fn the_launch_delays_all_alike_and_is_booked_with_the_first_split() {
    let [at_once, later] = ["0", "7ms"].map(|time| run("nug10", &format!("launch_time={time}")));
    assert_eq!(later.simulated_nanoseconds, at_once.simulated_nanoseconds + 7_000_000);
    for (before, after) in at_once.per_processor.iter().zip(&later.per_processor) {
        assert_eq!(after.nanoseconds.first_split, before.nanoseconds.first_split + 7_000_000);
    }
}

#[test]
fn a_thief_pays_for_a_look_before_each_iteration() {
    let free = "scheme=stealing first_split=root processors=4 send_overhead=0 receive_overhead=0 incumbent=none";
    let outcome = run("tests/samples/tree-uts-v1.ron", &format!("{free} poll_overhead=3us"));
    for one in &outcome.per_processor[1..] {
        assert!(one.iterations > 0);
        assert_eq!(one.nanoseconds.messages, 3000 * one.iterations);
    }
}

#[test]
fn one_processor_neither_launches_nor_looks() {
    let [old, new] =
        ["model=2", "launch_time=1s poll_overhead=1s"].map(|it| run("nug10", &format!("processors=1 {it}")));
    assert_eq!((new.fingerprint, new.per_processor), (old.fingerprint, old.per_processor));
}
