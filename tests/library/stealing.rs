//! Thieves that never sleep, the cost of a steal that succeeds, and looks for messages, worked by hand.

use meiko::{Outcome, Spec};

use crate::support::spec;
use crate::waves::balanced;

/// A node takes 1 ms, and a message 10 µs and nothing else.
const TWO: &str = "processors=2 scheme=stealing first_split=root steal_attempts=unlimited termination=waves latency=10us \
                   send_overhead=0 receive_overhead=0 bandwidth=unlimited launch_time=0 poll_overhead=0 \
                   costs.operation=1us costs.pool_store=0";

fn star(leaves: u64, changes: &str) -> Outcome {
    meiko::run(&balanced(leaves, 1).0, &spec(&format!("{TWO} {changes}"))).unwrap()
}

#[test]
fn a_steal_that_succeeds_costs_the_thief_its_transfer_overhead() {
    for changes in [
        "transfer_overhead=300us",
        "cores_per_node=2 local_latency=10us local_bandwidth=unlimited \
                     local_overhead=0 transfer_overhead=1s local_transfer_overhead=300us",
    ] {
        let outcome = star(2, changes);
        let [victim, thief] = [0, 1].map(|id| outcome.per_processor[id].nanoseconds);
        assert_eq!((victim.messages, thief.messages, thief.bounding), (0, 300_000, 1_000_000));
        // The root, the leaf's way, its overhead and its bound. Then the first wave's answer, a second wave, and `stop`.
        assert_eq!(outcome.simulated_nanoseconds / 1000, 1000 + 10 + 300 + 1000 + 10 + 20 + 10);
    }
}

#[test]
fn a_request_waits_for_the_victims_next_look() {
    // The thief gets half of what is left after the first period, and the victim is done before it asks again.
    for (period, stolen) in [(1, 10), (5, 8), (11, 5), (100, 0)] {
        assert_eq!(star(20, &format!("poll_period={period}")).per_processor[1].nodes_bounded, stolen, "{period}");
    }
}

#[test]
fn a_long_period_is_charged_fewer_looks_and_still_sees_the_fullest_pool() {
    let victim =
        |period: u64| star(20, &format!("latency=1s poll_overhead=1us poll_period={period}")).per_processor[0].clone();
    assert_eq!([1, 7, 100].map(|period| victim(period).nanoseconds.messages), [21_000, 3_000, 1_000]);
    assert!(victim(100).peak_memory_bytes >= victim(1).peak_memory_bytes - 2 * 32);
}

#[test]
fn unlimited_attempts_end_at_zero_latency_under_every_termination_test() {
    let (tree, nodes) = balanced(3, 4);
    for test in ["safra", "dijkstra-scholten", "waves"] {
        for work in ["0", "0.1ns"] {
            let settings = [("termination", test), ("costs.operation", work), ("costs.pool_store", "0")];
            let asking = [("scheme", "stealing"), ("steal_attempts", "unlimited"), ("processors", "7")];
            let ideal = Spec::on_machine("ideal").unwrap();
            let spec = settings.iter().chain(&asking).try_fold(ideal, |spec, (key, value)| spec.with(key, value));
            assert_eq!(meiko::run(&tree, &spec.unwrap()).unwrap().nodes_bounded, nodes, "{test}, {work}");
        }
    }
}

#[test]
fn thieves_whose_attempts_take_no_time_pause_ever_longer_while_nodes_are_on_their_way() {
    let outcome = star(2, "processors=8 latency=0 hop_latency=0 message_pieces=64B:10s:unlimited");
    assert!(outcome.simulated_seconds > 10.0 && outcome.messages < 100_000, "{}", outcome.messages);
}
