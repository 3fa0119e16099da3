//! Message timings, worked by hand. With 976 bytes beyond its header, a message takes 1,000 µs on a link.

use crate::scripts::Action::{self, Receive};
use crate::scripts::play;
use meiko::{Outcome, Spec, Status};

pub const RING: [(&str, &str); 8] = [
    ("model", "2"),
    ("processors", "8"),
    ("wiring", "ring"),
    ("latency", "100us"),
    ("bandwidth", "1MB/s"),
    ("hop_latency", "7us"),
    ("send_overhead", "30us"),
    ("receive_overhead", "50us"),
];

pub fn send(to: usize) -> Action {
    Action::Send { to, bytes: 976 }
}

fn tried(changes: &[(&str, &str)], scripts: &[&[Action]]) -> meiko::Result<Outcome> {
    let spec = RING.iter().chain(changes).try_fold(Spec::default(), |spec, (key, value)| spec.with(key, value))?;
    play(&spec, scripts.iter().map(|script| script.to_vec()).collect(), 1)
}

fn played(changes: &[(&str, &str)], scripts: &[&[Action]]) -> Outcome {
    tried(changes, scripts).unwrap()
}

fn microseconds(scripts: &[&[Action]]) -> u64 {
    let outcome = played(&[], scripts);
    assert!(outcome.status.is_finished());
    outcome.simulated_nanoseconds / 1000
}

#[test]
fn the_message_worked_through_in_the_docs() {
    let scripts = (0..16).map(|id| match id {
        0 => vec![Action::Send { to: 3, bytes: 10 * 104 }],
        3 => vec![Receive],
        _ => vec![],
    });
    let scripts: Vec<_> = scripts.collect();
    let outcome = play(&Spec::default().with("launch_time", 0).unwrap(), scripts.clone(), 1).unwrap();
    // At 1.74 MB/s the bytes take 611,494.25 ns, which is rounded up.
    assert_eq!((outcome.simulated_nanoseconds, outcome.message_hops, outcome.message_bytes), (1_472_990, 2, 1064));
    assert_eq!(play(&Spec::for_model(2).unwrap(), scripts, 1).unwrap().simulated_nanoseconds, 1_770_000);
}

#[test]
fn a_neighbour_gets_a_message_after_overheads_bytes_and_latency() {
    assert_eq!(microseconds(&[&[send(1)], &[Receive]]), 30 + 1000 + 100 + 50);
}

#[test]
fn each_further_link_stores_and_forwards_and_costs_no_processor_any_time() {
    let outcome = played(&[], &[&[send(3)], &[], &[], &[Receive]]);
    assert_eq!(outcome.simulated_nanoseconds / 1000, 30 + 3 * 1000 + 2 * 7 + 100 + 50);
    let paid: Vec<_> = outcome.per_processor.iter().map(|one| one.nanoseconds.messages).collect();
    assert_eq!(paid, [30_000, 0, 0, 50_000, 0, 0, 0, 0]);
}

#[test]
fn messages_queue_on_a_busy_link() {
    assert_eq!(microseconds(&[&[send(1), send(1), send(1)], &[Receive; 3]]), 30 + 3 * 1000 + 100 + 50);
}

#[test]
fn other_links_and_the_other_direction_are_free() {
    assert_eq!(microseconds(&[&[Receive], &[send(0), send(2)], &[Receive]]), 2 * 30 + 1000 + 100 + 50);
    assert_eq!(microseconds(&[&[send(1), Receive], &[send(0), Receive]]), 30 + 1000 + 100 + 50);
}

#[test]
fn a_message_in_transit_waits_behind_local_ones() {
    // Link 1–2 is busy from 30 to 2,030, and the message from 0 is ready for it at 1,037.
    assert_eq!(microseconds(&[&[send(2)], &[send(2), send(2)], &[Receive; 3]]), 2030 + 1000 + 100 + 50);
}

#[test]
fn a_receiver_reads_one_message_at_a_time() {
    assert_eq!(microseconds(&[&[send(1)], &[Receive; 2], &[send(1)]]), 30 + 1000 + 100 + 2 * 50);
}

#[test]
fn a_blocking_sender_waits_for_the_arrival() {
    // The answer arrives at 24 + 30 + 100 = 154, but processor 0 reads it only once its own message is in, at 1,130.
    let scripts: [&[Action]; 3] =
        [&[send(1), Receive, send(2)], &[Action::Send { to: 0, bytes: 0 }, Receive], &[Receive]];
    let second_message = 50 + 30 + 2 * 1000 + 7 + 100 + 50;
    assert_eq!(played(&[("sends", "blocking")], &scripts).simulated_nanoseconds / 1000, 1130 + second_message);
    // Without blocking it is sent at 234, and waits for link 0–1 until 1,030.
    assert_eq!(microseconds(&scripts), 1030 + 2 * 1000 + 7 + 100 + 50);
}

#[test]
fn buffers_are_charged_to_the_sender_and_then_to_the_receiver() {
    let scripts: [&[Action]; 3] = [&[send(1)], &[Receive; 2], &[send(1)]];
    let peaks: Vec<_> = played(&[], &scripts).per_processor.iter().map(|one| one.peak_memory_bytes).collect();
    assert_eq!(peaks[..4], [1000, 2000, 1000, 0]);
    assert_eq!(played(&[("memory", "2000B")], &scripts).status, Status::NoBetterSolution);
    let full = played(&[("memory", "1999B")], &scripts);
    assert_eq!(full.simulated_nanoseconds / 1000, 30 + 1000 + 100);
}

#[test]
fn a_deadlock_names_who_is_stuck() {
    let message = tried(&[], &[&[], &[Receive]]).unwrap_err().to_string();
    assert!(message.contains("processor 1 is waiting for work"), "{message}");
}

/// Two nodes of four cores on a switch.
const TWO_LEVELS: [(&str, &str); 5] = [
    ("cores_per_node", "4"),
    ("wiring", "switch"),
    ("local_latency", "3us"),
    ("local_bandwidth", "100MB/s"),
    ("local_overhead", "2us"),
];

#[test]
fn a_message_within_a_node_takes_no_link_and_keeps_its_place() {
    let local = played(&TWO_LEVELS, &[&[send(3)], &[], &[], &[Receive]]);
    assert_eq!((local.simulated_nanoseconds / 1000, local.message_hops), (2 + 10 + 3 + 2, 0));
    // The short second message waits for the first, and is read after it.
    let both = played(&TWO_LEVELS, &[&[send(1), Action::Send { to: 1, bytes: 76 }], &[Receive; 2]]);
    assert_eq!(both.simulated_nanoseconds / 1000, 2 + 10 + 3 + 2 + 2);
}

#[test]
fn the_cores_of_a_node_share_its_link_both_ways() {
    let time = |cores: &str, scripts: &[&[Action]]| {
        played(&[&TWO_LEVELS[..], &[("cores_per_node", cores)]].concat(), scripts).simulated_nanoseconds / 1000
    };
    let (one, two) = (30 + 1000 + 100 + 50, 30 + 2 * 1000 + 100 + 50);
    let outwards: [&[Action]; 7] = [&[send(4)], &[send(6)], &[], &[], &[Receive], &[], &[Receive]];
    assert_eq!([time("1", &outwards), time("2", &outwards)], [one, two]);
    let inwards: [&[Action]; 6] = [&[send(4)], &[], &[send(5)], &[], &[Receive], &[Receive]];
    assert_eq!([time("1", &inwards), time("2", &inwards)], [one, two]);
}

#[test]
fn the_two_level_messages_worked_through_in_the_docs() {
    let cluster = Spec::on_machine("cluster").unwrap();
    let ends = |sends: &[(usize, usize)]| {
        let mut scripts = vec![Vec::new(); 240];
        for &(from, to) in sends {
            (scripts[from], scripts[to]) = (vec![Action::Send { to, bytes: 2376 }], vec![Receive]);
        }
        play(&cluster, scripts, 1).unwrap().simulated_nanoseconds
    };
    assert_eq!([ends(&[(0, 7)]), ends(&[(0, 120)]), ends(&[(0, 120), (1, 121)])], [440, 1300, 1400]);
}
