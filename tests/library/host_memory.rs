//! What a run says when the cap on host memory stops it, even in the middle of a step.

use std::time::Duration;

use meiko::scheme::{Message, Peer, Processor, Sharing};
use meiko::{Control, Instance, Limit, Spec, Status};

use crate::support::{STRATEGIES, spec};

const NUG10_OPTIMUM: i64 = 354;

fn capped(bytes: u64) -> Control {
    Control::default().with_host_memory(bytes)
}

/// The checkers would fail a run that lost count of a node.
#[test]
fn wherever_the_cap_falls_the_bounds_hold_and_a_run_below_it_is_unchanged() {
    let instance = Instance::open("nug10").unwrap();
    for scheme in ["ring", "stealing", "master-slave", "shared-pool"] {
        for strategy in STRATEGIES {
            let spec = spec(&format!("processors=5 incumbent=none ties=path scheme={scheme} strategy={strategy}"));
            let mut bytes = 100;
            let whole = loop {
                let outcome = meiko::run_with(&instance, &spec, &capped(bytes)).unwrap();
                if outcome.status == Status::Optimal {
                    break outcome;
                }
                assert_eq!(outcome.limit, Some(Limit::HostMemory));
                assert!(outcome.lower_bound <= Some(NUG10_OPTIMUM), "{scheme} {strategy} {bytes}");
                if scheme != "shared-pool" {
                    let solved = meiko::solve(&instance, &spec, 3, &capped(bytes)).unwrap();
                    assert!(solved.verdict.lower_bound <= Some(NUG10_OPTIMUM), "{scheme} {strategy} {bytes}");
                }
                bytes += bytes / 2;
            };
            assert!(bytes > 1000);
            assert_eq!(whole.fingerprint, meiko::run(&instance, &spec).unwrap().fingerprint);
        }
    }
}

/// Takes over 4 MiB in its first step.
#[derive(Clone, Copy, Debug)]
enum Greed {
    Messages,
    Timers,
    Lists,
}

impl Sharing for Greed {
    type Signal = &'static str;

    fn work(&mut self, processor: &mut Processor<&'static str>) {
        processor.iterate();
        let next = processor.position().ahead(1);
        match self {
            Self::Messages => (0..100_000).for_each(|_| processor.send(next, "hello")),
            Self::Timers => (0..100_000).for_each(|_| processor.set_timer(Duration::from_secs(3600), "ring")),
            Self::Lists => processor.set_heap_bytes(5 << 20),
        }
    }

    fn idle(&mut self, _: &mut Processor<&'static str>) {}

    fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
}

#[test]
fn a_scheme_cannot_pass_the_cap_within_one_step() {
    let instance = Instance::open("nug10").unwrap();
    for greed in [Greed::Messages, Greed::Timers, Greed::Lists] {
        let spec = Spec::default().with_processors(2).with_own_scheme("greed", move |setup| Peer::new(setup, greed));
        let outcome = meiko::run_with(&instance, &spec, &capped(4 << 20)).unwrap();
        assert_eq!(outcome.limit, Some(Limit::HostMemory), "{greed:?}");
        let solved = meiko::solve(&instance, &spec, 2, &capped(4 << 20)).unwrap();
        assert_eq!(solved.verdict.limit, Some(Limit::HostMemory), "{greed:?}");
        assert!(outcome.messages.max(solved.messages) < 50_000, "{greed:?}");
    }
}
