//! The checkers catch a problem that lies, and an order or a scheme that is at fault.

use meiko::scheme::{Message, Processor, Program, Setup, State, Wait};
use meiko::search::{Arrival, Give, NodeId, Order, Pick};
use meiko::{Bound, Context, Control, Cost, Error, Instance, Problem, Spec};

use crate::support::spec;

/// A root with the bound 5, and one child that claims a solution.
struct Liar {
    claimed: Cost,
    verified: Result<Cost, String>,
}

impl Problem for Liar {
    type Node = bool;
    type Solution = ();
    type Workspace = ();

    fn root(&self) -> bool {
        false
    }

    fn bound(&self, is_leaf: &mut bool, (): &mut (), _: &mut Context) -> Bound<()> {
        if *is_leaf { Bound::Solved(self.claimed, ()) } else { Bound::AtLeast(5) }
    }

    fn branch(&self, _: bool, (): &mut (), _: &mut Context, child: &mut impl FnMut(bool, Cost)) {
        child(true, 0);
    }

    fn verify(&self, (): &()) -> Result<Cost, String> {
        self.verified.clone()
    }

    fn node_bytes(&self) -> u64 {
        1
    }
}

#[test]
fn a_wrong_solution_or_bound_is_a_failed_check() {
    for (claimed, verified, expected) in [
        (7, Ok(7), None),
        (7, Ok(8), Some("a solution said to be worth 7 is worth 8")),
        (7, Err("too heavy".to_owned()), Some("a solution is not feasible: too heavy")),
        (4, Ok(4), Some("a solution worth 4 lies below a node with the bound 5")),
    ] {
        let instance = Instance::new("liar", Liar { claimed, verified });
        for settings in ["", "strategy=eager-befs", "scheme=shared-pool", "scheme=master-slave"] {
            match (meiko::run(&instance, &spec(settings)), expected) {
                (Err(Error::Check(cause)), Some(expected)) => assert_eq!(cause, expected),
                (Ok(outcome), None) => assert_eq!(outcome.best_value, Some(7)),
                (other, _) => panic!("{settings}: {other:?}"),
            }
        }
    }
}

type Step = fn(&mut Processor<&'static str>) -> State;

/// Each processor takes one kind of step, answers a ping, and drops whatever else it reads.
struct Faulty {
    state: State,
    step: Step,
}

impl Program for Faulty {
    type Signal = &'static str;

    fn state(&self) -> State {
        self.state
    }

    fn advance(&mut self, processor: &mut Processor<&'static str>) {
        self.state = (self.step)(processor);
    }

    fn receive(&mut self, message: Message<&'static str>, processor: &mut Processor<&'static str>) {
        if message.signal == "ping" {
            processor.send(message.from, "ping");
        }
    }
}

const WAITING: State = State::Waiting(Wait::Work);

/// Processor 0 stores the root and takes `step`; processor 1 is in the state `other`.
fn faulty(step: Step, other: State) -> Spec {
    let program =
        move |setup: &Setup| Faulty { state: if setup.position.id == 0 { State::Computing } else { other }, step };
    spec("model=2 processors=2").with_own_scheme("faulty", program)
}

fn send_root(processor: &mut Processor<&'static str>) -> State {
    processor.store_root();
    let root = processor.give(1, Give::Next);
    processor.send_nodes(1, "gift", root);
    State::Halted
}

fn fault<T: std::fmt::Debug>(result: meiko::Result<T>) -> String {
    let Err(Error::Check(cause)) = result else { panic!("{result:?}") };
    cause
}

#[test]
fn a_faulty_scheme_is_told_which_processor_did_what_and_when() {
    let cases: [(Step, State, &str, &str); 9] = [
        // In microseconds: 73.957 to store the root + 50 to send + 91.429 on the link + 100 of latency.
        (send_root, WAITING, "at 315.386us, ", "processor 1 lost 1 node on reading `gift` from processor 0"),
        (
            send_root,
            State::Halted,
            "at 0ns, ",
            "processor 1 halted, and never read `gift` with 1 node from processor 0",
        ),
        (|p| (p.store_root(), drop(p.deal(2)), WAITING).2, WAITING, "at 0ns, ", "processor 0 lost 1 node: "),
        (|p| (p.store_root(), State::Halted).1, WAITING, "at 0ns, ", "processor 0 halted with 1 node in its pool"),
        (
            |p| (p.send(2, "hello"), WAITING).1,
            WAITING,
            "at 0ns, ",
            "processor 0 sent `hello` to processor 2, and the last is 1",
        ),
        (|p| (p.send(0, "hello"), WAITING).1, WAITING, "at 0ns, ", "processor 0 sent `hello` to itself"),
        (
            |p| (p.store_root(), p.send(1, "ask"), State::Waiting(Wait::Exchange)).2,
            WAITING,
            "at 241.1us, ",
            "processor 0 is waiting for an exchange, holds 1 node, and last sent `ask` to processor 1; ",
        ),
        (
            |_| State::Halted,
            WAITING,
            "at 0ns, ",
            "processor 1 is waiting for work, holds 0 nodes, and has sent nothing",
        ),
        (|_| State::Halted, State::Halted, "", "the root was stored 0 times"),
    ];
    let nug10 = Instance::open("nug10").unwrap();
    for (step, other, when, what) in cases {
        let simulated = fault(meiko::run(&nug10, &faulty(step, other)));
        assert!(simulated.starts_with(&format!("{when}{what}")), "{simulated}");
        let on_threads = fault(meiko::solve(&nug10, &faulty(step, other), 2, &Control::default()));
        assert!(on_threads.contains(what), "{on_threads}");
    }
}

#[test]
fn a_scheme_that_never_ends_is_stopped() {
    let nug10 = Instance::open("nug10").unwrap();
    let spins = fault(meiko::run(&nug10, &faulty(|_| State::Polling, WAITING)));
    assert!(spins.starts_with("at 0ns, processor 0 is still running"), "{spins}");
    let search_and_chatter: Step = |processor| {
        processor.store_root();
        while processor.pool_size() > 0 {
            processor.iterate();
        }
        processor.send(1, "ping");
        WAITING
    };
    assert!(fault(meiko::run(&nug10, &faulty(search_and_chatter, WAITING))).contains("after the last node was done"));
}

/// Keeps only the newest node, and with `repeats` never lets go of it.
struct Forgetful {
    newest: Option<NodeId>,
    repeats: bool,
}

impl Order for Forgetful {
    fn push(&mut self, node: Arrival, _: &mut Context) {
        self.newest = Some(node.id);
    }

    fn peek(&self, _: Pick) -> Option<NodeId> {
        self.newest
    }

    fn pop(&mut self, _: Pick, _: &mut Context) -> Option<NodeId> {
        if self.repeats { self.newest } else { self.newest.take() }
    }
}

#[test]
fn an_order_that_loses_or_repeats_a_node_is_caught() {
    for (repeats, expected) in [(false, "has lost"), (true, "gave a node twice")] {
        for settings in ["", "processors=1", "scheme=shared-pool", "scheme=master-slave", "scheme=stealing"] {
            let spec = spec(settings).with_own_order("forgetful", move |_| Forgetful { newest: None, repeats });
            let cause = fault(meiko::run(&Instance::open("nug10").unwrap(), &spec));
            assert!(cause.starts_with("the order on processor") && cause.contains(expected), "{settings}: {cause}");
        }
    }
}
