//! The termination test by waves, watched from outside: it is never early, it always comes, and it takes log p.

use meiko::unstable::observing::{Activity, Instant, Observer, Sent, run_observed};
use meiko::unstable::reading::{instance, parse};
use meiko::{Control, Instance, Spec, Status};
use proptest::prelude::*;
use proptest::sample::select;

use crate::disturbances::{disturbed, faults};
use crate::lifelines::with_lifelines;
use crate::properties::{assert_books_balance, roomy, seeded, settings};
use crate::support::spec;

/// A tree whose every node has `branching` children down to `depth`, and how many nodes that makes.
pub fn balanced(branching: u64, depth: u32) -> (Instance, u64) {
    let text = format!("Tree(format: 1, uts: \"-t 3 -b {branching} -d {depth}\")");
    (instance(parse("f", text.as_bytes(), None, None).unwrap()), (0..=depth).map(|level| branching.pow(level)).sum())
}

#[derive(Default)]
struct Ending {
    last_work: Instant,
    announcements: Vec<Instant>,
}

impl Observer for Ending {
    fn spent(&mut self, _: usize, activity: Activity, _: Instant, until: Instant) {
        if activity == Activity::Bounding {
            self.last_work = self.last_work.max(until);
        }
    }

    fn sent(&mut self, message: &Sent) {
        if message.kind == "stop" {
            self.announcements.push(message.at);
        }
    }
}

fn assert_ends_in_time(spec: &Spec, (tree, nodes): (Instance, u64)) {
    let mut ending = Ending::default();
    let outcome = run_observed(&tree, spec, &Control::default(), Some(&mut ending)).unwrap();
    assert_eq!((outcome.status, outcome.nodes_bounded), (Status::NoBetterSolution, nodes));
    assert_eq!(ending.announcements.len(), outcome.per_processor.len() - 1);
    assert!(ending.last_work > Instant::START && ending.announcements.iter().all(|&at| at >= ending.last_work));
    assert_books_balance(&outcome);
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_end_is_announced_to_all_and_never_early(
        (branching, depth) in (1..6u64, 0..5u32),
        settings in settings(),
        scheme in select(vec!["ring", "stealing", "lifelines"]),
        faults in faults(),
    ) {
        let spec = roomy(&format!("{settings} scheme=stealing termination=waves incumbent=none"));
        let spec = if scheme == "lifelines" { with_lifelines(spec) } else { spec.with("scheme", scheme).unwrap() };
        assert_ends_in_time(&disturbed(spec, &faults), balanced(branching, depth));
    }

    /// Thieves ask as often as time allows, so the work here is as quick as the messages, and the faults are short.
    #[test]
    fn so_it_is_while_thieves_keep_asking(
        (branching, depth) in (1..6u64, 0..5u32),
        processors in select(vec![2, 3, 5, 16, 33]),
        latency in select(vec!["0", "1ns", "70ns", "3us", "10ms"]),
        choices in [
            select(vec!["first_split=root", "first_split=halving", "first_split=warm-up"]),
            select(vec!["noise=0", "noise=100%", "uneven=1;0.1;3"]),
            select(vec!["wiring=switch", "wiring=ring", "wiring=hypercube bandwidth=1GB/s"]),
            select(vec!["cores_per_node=1", "cores_per_node=4 victims=own-node-first", "sends=blocking"]),
            select(vec!["poll_period=1", "poll_period=5", "steal_amount=one"]),
            select(vec!["transfer_overhead=0", "transfer_overhead=2us", "message_pieces=64B:5us:unlimited"]),
        ],
        seed in 0..100u64,
        faults in faults(),
    ) {
        let asking = "scheme=stealing steal_attempts=unlimited termination=waves";
        let costs = "costs.operation=0.02ns costs.pool_store=0 launch_time=0 poll_overhead=0 hop_latency=0";
        let links = format!("latency={latency} local_latency={latency} send_overhead=0 receive_overhead=0 local_overhead=0");
        let choices = choices.join(" ");
        let spec = roomy(&format!("{asking} {costs} {links} bandwidth=unlimited processors={processors} seed={seed} {choices}"));
        let short: Vec<_> = faults.iter().map(|&(which, is_link, factor, from, length)| {
            (which, is_link, factor, from % 2 + 1, length % 2)
        }).collect();
        assert_ends_in_time(&disturbed(spec, &short), balanced(branching, depth));
    }
}

/// One node, done at once. Two waves go down and up a tree of log p levels, and the announcement goes down it.
#[test]
fn an_idle_machine_takes_five_latencies_for_each_doubling() {
    let (root, _) = balanced(1, 0);
    let free = "send_overhead=0 receive_overhead=0 bandwidth=unlimited launch_time=0 poll_overhead=0 costs.operation=0 \
                costs.pool_store=0";
    for doublings in [1, 4, 10] {
        let settings =
            "scheme=stealing first_split=root steal_attempts=unlimited termination=waves wiring=switch latency=1us";
        let outcome = meiko::run(&root, &spec(&format!("{free} {settings} processors={}", 1 << doublings))).unwrap();
        assert_eq!(outcome.simulated_nanoseconds, 5 * doublings * 1000);
    }
}
