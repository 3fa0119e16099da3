//! What a user's problem, order and scheme can ask for and report, with times worked by hand.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use meiko::explain::Explainer;
use meiko::scheme::{Draws, Message, Peer, Processor, Program, Setup, Sharing, State, Wait};
use meiko::search::{Arrival, Give, NodeId, Order, OrderSetup, Pick};
use meiko::setting::{Key, Setting, Work};
use meiko::{Bound, Context, Control, Cost, Error, Instance, Problem, Spec, Sweep};

use crate::support::spec;

const LOOK: Work = Work::new("costs.look", "5us", "a look at a node");
const THINK: Work = Work::new("costs.think", "7us", "a scheme's thought");
const NAP: Setting<Duration> = Setting::new("nap", "1ms", "how long to sleep");

type Bounding = fn(u64, &mut Context) -> Bound<Cost>;

/// A binary tree of 15 nodes, numbered level by level from 1. A solution is its own value.
#[derive(Clone, Copy)]
pub struct Small {
    pub bound: Bounding,
    pub heuristic: Option<Cost>,
    pub granularity: Cost,
    pub digest: Option<u8>,
}

/// Each leaf is worth its number.
pub const SMALL: Small = Small {
    bound: |node, context| {
        context.count(LOOK, 1);
        if node < 8 { Bound::AtLeast(node as Cost) } else { Bound::Solved(node as Cost, node as Cost) }
    },
    heuristic: None,
    granularity: 1,
    digest: None,
};

impl Problem for Small {
    type Node = u64;
    type Solution = Cost;
    type Workspace = ();

    fn root(&self) -> u64 {
        1
    }

    fn bound(&self, node: &mut u64, (): &mut (), context: &mut Context) -> Bound<Cost> {
        (self.bound)(*node, context)
    }

    fn branch(&self, node: u64, (): &mut (), _: &mut Context, child: &mut impl FnMut(u64, Cost)) {
        [2 * node, 2 * node + 1].into_iter().filter(|&next| next < 16).for_each(|next| child(next, 0));
    }

    fn verify(&self, value: &Cost) -> Result<Cost, String> {
        Ok(*value)
    }

    fn node_bytes(&self) -> u64 {
        10
    }

    fn extra_node_bytes(&self, node: &u64) -> u64 {
        100 * node
    }

    fn granularity(&self) -> Cost {
        self.granularity
    }

    fn heuristic(&self) -> Option<Cost> {
        self.heuristic
    }

    fn settings(&self) -> Vec<Key> {
        vec![LOOK.key()]
    }

    fn digest(&self) -> Option<Vec<u8>> {
        self.digest.map(|byte| vec![byte])
    }
}

pub fn small(problem: Small) -> Instance {
    Instance::new("small", problem)
}

fn alone() -> Spec {
    spec("processors=1 costs.pool_store=0")
}

#[test]
fn a_problems_own_work_has_its_price_and_its_name() {
    let instance = small(SMALL);
    let outcome = meiko::run(&instance, &alone()).unwrap();
    assert_eq!((outcome.work["look"], outcome.simulated_nanoseconds), (15, 15 * 5000));
    assert_eq!(outcome.spec["costs.look"], "5us");
    let dearer = alone().with_settings_of(&instance).with("costs.look", "0.25ns").unwrap();
    assert_eq!(meiko::run(&instance, &dearer).unwrap().simulated_nanoseconds, 4);

    let nug10 = meiko::run(&Instance::open("nug10").unwrap(), &dearer).unwrap();
    assert_eq!(nug10, meiko::run(&Instance::open("nug10").unwrap(), &alone()).unwrap());
    let unlisted = small(Small { bound: |_, context| (context.count(THINK, 1), Bound::Infeasible).1, ..SMALL });
    assert!(
        meiko::run(&unlisted, &alone()).unwrap_err().to_string().contains("`costs.think` was counted, but no part")
    );
}

#[test]
fn each_node_takes_its_own_room_in_pools_and_in_messages() {
    // Depth-first search holds 2, 6, 14 and 15 at its fullest.
    let outcome = meiko::run(&small(SMALL), &alone()).unwrap();
    assert_eq!(outcome.peak_memory_bytes, 4 * 10 + 100 * (2 + 6 + 14 + 15));
    // The slave is sent each node once, and sends back all but the root.
    let lent = meiko::run(&small(SMALL), &spec("processors=2 scheme=master-slave")).unwrap();
    assert_eq!(lent.message_bytes, 24 * lent.messages + 29 * 10 + 100 * (2 * 120 - 1));
}

#[test]
fn a_solution_at_an_inner_node_prunes_and_the_node_is_still_branched() {
    let offering: Bounding = |node, context| match (SMALL.bound)(node, context) {
        Bound::AtLeast(bound) if node == 3 => Bound::Offer { bound, value: 6, solution: 6 },
        other => other,
    };
    let outcome = meiko::run(&small(Small { bound: offering, ..SMALL }), &alone()).unwrap();
    // 6 and 7 are bounded and cut off, so their four leaves are not.
    assert_eq!((outcome.best_value, outcome.nodes_bounded), (Some(6), 11));
}

#[test]
fn watching_changes_nothing_for_a_problem_that_stops_at_the_cutoff() {
    let stopping: Bounding = |node, context| {
        let reached = (node as Cost).min(context.cutoff().unwrap_or(Cost::MAX));
        context.count(LOOK, reached as u64);
        Bound::AtLeast(reached)
    };
    let (instance, spec) = (small(Small { bound: stopping, ..SMALL }), spec("processors=2 incumbent=6"));
    let explanation = Explainer::new(&instance, &spec).account().unwrap();
    assert_eq!(explanation.outcome(), &meiko::run(&instance, &spec).unwrap());
}

#[test]
fn a_digest_keeps_changed_data_from_stored_runs() {
    let folder = tempfile::tempdir().unwrap();
    let best = |problem: Small| {
        let results = Sweep::new([small(problem)]).base(alone()).resume(folder.path()).unwrap();
        results.rows().next().unwrap().best_value()
    };
    let changed = Small { heuristic: Some(3), ..SMALL };
    assert_eq!([best(SMALL), best(changed)], [Some(8); 2]);
    assert_eq!(
        [best(Small { digest: Some(1), ..SMALL }), best(Small { digest: Some(2), ..changed })],
        [Some(8), Some(3)]
    );
}

type Notes = Arc<Mutex<Vec<String>>>;

/// Processor 0 thinks, naps, and then searches alone, noting what it sees. The others halt at once.
struct Napper {
    state: State,
    nap: Option<Duration>,
    notes: Notes,
}

impl Program for Napper {
    type Signal = &'static str;

    fn settings() -> Vec<Key> {
        vec![NAP.key(), THINK.key()]
    }

    fn state(&self) -> State {
        self.state
    }

    fn advance(&mut self, processor: &mut Processor<&'static str>) {
        if let Some(nap) = self.nap.take() {
            processor.count(THINK, 3);
            processor.set_timer(nap, "wake");
            processor.set_timer(Duration::from_secs(3600), "never");
            self.state = State::Waiting(Wait::Work);
            return;
        }
        processor.iterate();
        self.notes.lock().unwrap().push(format!("{:?}", processor.best_bound()));
        self.state = if processor.pool_size() == 0 { State::Halted } else { State::Polling };
    }

    fn receive(&mut self, message: Message<&'static str>, processor: &mut Processor<&'static str>) {
        let seen = (message.from, message.signal, processor.wired_neighbours(), processor.now().as_micros());
        self.notes.lock().unwrap().push(format!("{seen:?}"));
        processor.store_root();
        self.state = State::Polling;
    }
}

fn napping(settings: &str, notes: &Notes) -> Spec {
    let notes = Arc::clone(notes);
    spec(settings).with_own_scheme("napping", move |setup: &Setup| {
        assert_eq!(setup.start, Some(13));
        let state = if setup.position.id == 0 { State::Computing } else { State::Halted };
        Napper { state, nap: Some(setup.get(&NAP)), notes: Arc::clone(&notes) }
    })
}

#[test]
fn a_scheme_has_a_clock_timers_neighbours_and_work_of_its_own() {
    for (machine, neighbours) in [
        ("processors=8 wiring=hypercube", "[1, 2, 4]"),
        ("processors=8 wiring=hypercube placement=ring", "[1, 3, 7]"),
        ("processors=8 wiring=ring cores_per_node=2 sends=blocking", "[1, 2, 3, 6, 7]"),
    ] {
        let notes = Notes::default();
        let spec = napping(&format!("{machine} model=2 incumbent=13 strategy=eager-dfs costs.pool_store=0"), &notes);
        let outcome = meiko::run(&small(SMALL), &spec.with("nap", "2ms").unwrap()).unwrap();
        let notes = notes.lock().unwrap();
        assert_eq!(notes[0], format!("(0, \"wake\", {neighbours}, 2021)"));
        // Node 2 waits while 3, 7 and 6 are branched; then 4 waits for 5.
        assert_eq!(notes[1..], ["Some(2)", "Some(2)", "Some(2)", "Some(2)", "Some(4)", "Some(4)", "None"]);
        assert_eq!((outcome.messages, outcome.per_processor[0].nanoseconds.messages), (0, 21_000));
        assert_eq!((outcome.simulated_nanoseconds, outcome.work["think"]), (2_021_000 + 15 * 5000, 3));
    }
}

#[test]
fn timers_work_on_threads() {
    let notes = Notes::default();
    let spec = napping("incumbent=13", &notes).with("nap", "30ms").unwrap();
    let solved = meiko::solve(&small(SMALL), &spec, 3, &Control::default()).unwrap();
    assert!(notes.lock().unwrap()[0].starts_with("(0, \"wake\", [1, 2], "));
    assert!(solved.verdict.best_value == Some(8) && solved.host_seconds >= 0.03, "{solved:?}");
}

/// Takes a node at random.
struct Lottery(Vec<NodeId>, Draws);

impl Order for Lottery {
    fn push(&mut self, node: Arrival, _: &mut Context) {
        self.0.insert(self.1.below(self.0.len() as u64 + 1) as usize, node.id);
    }

    fn peek(&self, _: Pick) -> Option<NodeId> {
        self.0.last().copied()
    }

    fn pop(&mut self, _: Pick, _: &mut Context) -> Option<NodeId> {
        self.0.pop()
    }
}

#[test]
fn an_orders_draws_follow_the_seed() {
    let lottery =
        spec("processors=2").with_own_order("lottery", |setup: &OrderSetup| Lottery(Vec::new(), setup.draws()));
    let nug10 = Instance::open("nug10").unwrap();
    let [one, again, other] = [1, 1, 2].map(|seed| meiko::run(&nug10, &lottery.clone().with_seed(seed)).unwrap());
    assert!(one == again && one.fingerprint != other.fingerprint && other.best_value == Some(354));
}

const PUSH_ABOVE: Setting<u64> = Setting::new("push_above", "80", "a larger pool gives half away").between(1, 999);

struct Pushing<const DECLARATION: usize>(usize);

impl<const DECLARATION: usize> Sharing for Pushing<DECLARATION> {
    type Signal = &'static str;

    fn settings() -> Vec<Key> {
        let unusable = |name, default| Setting::<u64>::new(name, default, "").key();
        vec![[PUSH_ABOVE.key(), unusable("latency", "1"), unusable("odd", "1_000"), unusable("Odd", "1")][DECLARATION]]
    }

    fn work(&mut self, processor: &mut Processor<&'static str>) {
        processor.iterate();
        if processor.pool_size() > self.0 {
            let half = processor.give(processor.pool_size() / 2, Give::Last);
            processor.send_nodes(processor.position().ahead(1), "push", half);
        }
    }

    fn idle(&mut self, _: &mut Processor<&'static str>) {}

    fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
}

fn pushing<const DECLARATION: usize>() -> Spec {
    let program = |setup: &Setup| Peer::new(setup, Pushing::<DECLARATION>(setup.get(&PUSH_ABOVE) as usize));
    spec("processors=4 first_split=root").with_own_scheme("pushing", program)
}

#[test]
fn a_schemes_setting_is_tried_by_an_explanation_and_named_only_where_it_takes_part() {
    let nug10 = Instance::open("nug10").unwrap();
    let explanation = Explainer::new(&nug10, &pushing::<0>()).explain().unwrap();
    assert!(explanation.remedies.iter().any(|remedy| remedy.set == [("push_above", "10".to_owned())]), "{explanation}");
    assert_eq!(explanation.outcome().spec["push_above"], 80);

    let on_ring = pushing::<0>().with_value(&PUSH_ABOVE, 5).with("scheme", "ring").unwrap();
    assert_eq!(on_ring.idle_settings(), ["the setting `push_above` has no effect with scheme=ring"]);
    assert_eq!(
        meiko::run(&nug10, &on_ring).unwrap(),
        meiko::run(&nug10, &spec("processors=4 first_split=root")).unwrap()
    );
    let idle = pushing::<0>().with_exchange_period(5).idle_settings();
    assert_eq!(idle, ["the setting `exchange_period` has no effect with scheme=pushing"]);
}

#[test]
fn a_declaration_or_a_value_that_cannot_be_used_is_refused() {
    for (spec, expected) in [
        (pushing::<0>().with_value(&PUSH_ABOVE, 0), "push_above: must be between 1 and 999"),
        (Spec::default().with_value(&PUSH_ABOVE, 5), "push_above: no part of this run lists it among its settings"),
        (pushing::<1>(), "latency: another part has declared a setting of this name"),
        (pushing::<2>(), "odd: its default `1_000` is to be declared as `1000`"),
        (pushing::<3>(), "Odd: a setting's name is in lower case, with digits and underscores"),
    ] {
        let error = meiko::run(&small(SMALL), &spec).unwrap_err();
        assert!(matches!(error, Error::Input { .. }) && error.to_string() == expected, "{error}");
    }
}
