//! A part that panics, fails, lies or never ends gets a clear error, in the simulator and on threads.

use meiko::scheme::{Message, Peer, Processor, Program, Setup, Sharing, State, Wait};
use meiko::search::{Arrival, Give, NodeId, Order, Pick};
use meiko::{Bound, Context, Control, Instance, Simulation, Spec, Sweep};

use crate::doors::{SMALL, Small, small};
use crate::support::spec;

/// Both errors must hold `expected`.
fn assert_fails(instance: &Instance, spec: &Spec, expected: &str) {
    let simulated = meiko::run(instance, spec).map(drop);
    let on_threads = meiko::solve(instance, spec, 2, &Control::default()).map(drop);
    for result in [simulated, on_threads] {
        let message = result.expect_err(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_problem_that_contradicts_itself_or_gives_up_is_named() {
    let cases: [(Small, &str); 7] = [
        (
            Small { granularity: 7, bound: |_, _| Bound::Solved(8, 8), ..SMALL },
            "8, which is no multiple of the granularity, 7",
        ),
        (
            Small { granularity: 4, heuristic: Some(6), ..SMALL },
            "is worth 6, which is no multiple of the granularity, 4",
        ),
        (Small { heuristic: Some(0), ..SMALL }, "the root has the bound 1, but the heuristic's solution is worth 0"),
        (
            Small { bound: |_, _| Bound::Infeasible, heuristic: Some(9), ..SMALL },
            "the root is said to be infeasible, but the heuristic's solution is worth 9",
        ),
        (
            Small {
                bound: |node, context| if node == 1 { Bound::AtLeast(99) } else { (SMALL.bound)(node, context) },
                ..SMALL
            },
            "lies below a node with the bound 99",
        ),
        (
            Small { bound: |_, context| (context.fail("the LP solver gave up"), Bound::Solved(1, 2)).1, ..SMALL },
            "the run of `small` failed: the LP solver gave up",
        ),
        (Small { bound: |node, _| panic!("at node {node}"), ..SMALL }, "the problem of `small` panicked: at node 1"),
    ];
    for (problem, expected) in cases {
        for strategy in ["lazy-dfs", "eager-befs"] {
            assert_fails(&small(problem), &spec(&format!("processors=2 strategy={strategy}")), expected);
        }
    }
}

#[test]
fn a_call_that_was_cut_short_ends_its_run_as_interrupted_though_it_was_the_last() {
    let instance = small(Small { bound: |_, context| (context.cut_short(), Bound::Infeasible).1, ..SMALL });
    let simulated = meiko::run(&instance, &spec("processors=1")).unwrap().limit;
    let on_threads = meiko::solve(&instance, &spec(""), 1, &Control::default()).unwrap().verdict.limit;
    assert_eq!([simulated, on_threads], [Some(meiko::Limit::Interrupted); 2]);
}

#[test]
fn a_root_whose_bound_owes_something_to_the_incumbent_is_no_fault() {
    let bound = |node, context: &mut Context| match context.incumbent() {
        Some(..=8) => Bound::AtLeast(1000),
        _ => (SMALL.bound)(node, context),
    };
    let outcome = meiko::run(&small(Small { bound, heuristic: Some(8), ..SMALL }), &spec("")).unwrap();
    assert_eq!((outcome.best_value, outcome.nodes_bounded, outcome.work.get("look")), (Some(8), 1, None));
}

type Step = fn(&mut Processor<&'static str>);

/// Its steps with nodes are `work`.
struct Scripted {
    work: Step,
}

impl Sharing for Scripted {
    type Signal = &'static str;

    fn work(&mut self, processor: &mut Processor<&'static str>) {
        (self.work)(processor);
    }

    fn idle(&mut self, _: &mut Processor<&'static str>) {}

    fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
}

fn scripted(settings: &str, work: Step) -> Spec {
    let spec = spec(&format!("processors=2 first_split=root {settings}"));
    spec.with_own_scheme("scripted", move |setup| Peer::new(setup, Scripted { work }))
}

#[test]
fn a_scheme_that_invents_a_value_loops_or_panics_is_named() {
    let instance = small(Small { heuristic: Some(12), ..SMALL });
    let invents: Step = |processor| {
        processor.adopt(Some(2));
        processor.iterate();
    };
    assert_fails(
        &instance,
        &scripted("", invents),
        "adopted the value 2, and no processor found a solution worth that",
    );
    let loops: Step = |processor| {
        while processor.pool_size() > 0 {
            processor.iterate();
        }
    };
    assert_fails(
        &instance,
        &scripted("max_nodes=4", loops),
        "the scheme `scripted` keeps calling `iterate` on processor 0",
    );
    assert_fails(&instance, &scripted("", |_| panic!("no plan")), "the scheme `scripted` panicked: no plan");
    let unmade = spec("").with_own_scheme("unmade", |_| -> Peer<Scripted> { panic!("no program") });
    assert_fails(&instance, &unmade, "the scheme `unmade` panicked: no program");
}

/// Two processors write to each other for ever, with the root in their messages or in processor 0's pool.
struct Chatter {
    state: State,
    passes_root: bool,
}

impl Chatter {
    fn write(&self, processor: &mut Processor<&'static str>) {
        let nodes = processor.give(self.passes_root.into(), Give::Next);
        processor.send_nodes(processor.position().ahead(1), "ping", nodes);
    }
}

impl Program for Chatter {
    type Signal = &'static str;

    fn state(&self) -> State {
        self.state
    }

    fn advance(&mut self, processor: &mut Processor<&'static str>) {
        processor.store_root();
        self.write(processor);
        self.state = State::Waiting(Wait::Work);
    }

    fn receive(&mut self, message: Message<&'static str>, processor: &mut Processor<&'static str>) {
        message.nodes.into_iter().for_each(|nodes| processor.take(nodes));
        self.write(processor);
    }
}

fn chatter(passes_root: bool) -> Spec {
    spec("processors=2").with_own_scheme("chatter", move |setup: &Setup| Chatter {
        state: if setup.position.id == 0 { State::Computing } else { State::Waiting(Wait::Work) },
        passes_root,
    })
}

#[test]
fn endless_messages_beside_a_live_node_are_a_failed_check() {
    assert_fails(&small(SMALL), &chatter(false), "the scheme neither searches nor halts");
    let message = meiko::run(&small(SMALL), &chatter(true)).unwrap_err().to_string();
    assert!(message.contains("steps with no iteration and 1 node waiting"), "{message}");
}

/// Processor 1 asks again and again until the search is over.
struct Pestering;

impl Sharing for Pestering {
    type Signal = &'static str;

    fn work(&mut self, processor: &mut Processor<&'static str>) {
        processor.iterate();
    }

    fn idle(&mut self, processor: &mut Processor<&'static str>) {
        if processor.position().id == 1 {
            processor.set_timer(std::time::Duration::from_micros(1), "again");
        }
    }

    fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
}

#[test]
fn millions_of_steps_beside_one_long_iteration_are_no_fault() {
    let instance = small(Small { heuristic: Some(1), ..SMALL });
    let spec = spec("processors=2 first_split=root").with_own_scheme("pestering", |setup| Peer::new(setup, Pestering));
    let slow = spec.with_settings_of(&instance).with("costs.look", "1.5s").unwrap();
    assert_eq!(meiko::run(&instance, &slow).unwrap().best_value, Some(1));
}

struct Forgetful;

impl Order for Forgetful {
    fn push(&mut self, _: Arrival, _: &mut Context) {
        panic!("no room");
    }

    fn peek(&self, _: Pick) -> Option<NodeId> {
        None
    }

    fn pop(&mut self, _: Pick, _: &mut Context) -> Option<NodeId> {
        None
    }
}

#[test]
fn a_panic_ends_one_run_and_a_sweep_keeps_the_others() {
    let forgetful = spec("processors=2").with_own_order("forgetful", |_| Forgetful);
    let expected = "the order `forgetful` panicked: no room";
    assert_fails(&small(SMALL), &forgetful, expected);
    let mut simulation = Simulation::new(&small(SMALL), &forgetful).unwrap();
    assert!(!simulation.step() && simulation.finish().unwrap_err().to_string().ends_with(expected));

    let sweep = Sweep::new([small(SMALL)]).base(forgetful).axis("strategy", "lazy-forgetful,lazy-dfs").unwrap();
    assert!(sweep.run().err().unwrap().to_string().starts_with("2 of 4 runs failed"));
    let results = sweep.keep_going().run().unwrap();
    assert!(results.rows().map(|row| row.best_value()).eq([Some(8); 2]));
    assert!(results.failures().len() == 2 && results.failures().iter().all(|line| line.ends_with(expected)));
}
