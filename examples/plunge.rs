//! An order of your own: best-first search that dives into a child before it returns to the heap.
//! See docs/rust.md.

use meiko::search::{Arrival, BestFirst, NodeId, Order, OrderSetup, Origin, PathForm, Pick};
use meiko::{Context, Instance, Spec, Start};

struct Plunge {
    /// The best child of the node that was last expanded.
    child: Option<Arrival>,
    heap: BestFirst,
}

impl Order for Plunge {
    fn push(&mut self, node: Arrival, context: &mut Context) {
        if node.origin != Origin::Branching || self.child.as_ref().is_some_and(|best| best.key < node.key) {
            self.heap.push(node, context);
        } else if let Some(sibling) = self.child.replace(node) {
            self.heap.push(sibling, context);
        }
    }

    fn peek(&self, pick: Pick) -> Option<NodeId> {
        self.child.as_ref().map(|child| child.id).or_else(|| self.heap.peek(pick))
    }

    fn pop(&mut self, pick: Pick, context: &mut Context) -> Option<NodeId> {
        self.child.take().map(|child| child.id).or_else(|| self.heap.pop(pick, context))
    }

    fn path_form(&self) -> Option<PathForm> {
        self.heap.path_form()
    }
}

pub fn with_plunge(spec: Spec) -> Spec {
    spec.with_own_order("plunge", |setup: &OrderSetup| Plunge { child: None, heap: BestFirst::new(setup) })
}

fn main() -> meiko::Result<()> {
    // With no solution to start from, best-first search stores many nodes before it finds one.
    let (nug12, spec) = (Instance::open("nug12")?, with_plunge(Spec::default().with_incumbent(Start::None)));
    println!("strategy      processors   nodes  seconds  largest pool");
    for strategy in ["eager-dfs", "eager-befs", "eager-plunge"] {
        for processors in [1, 16] {
            let outcome = meiko::run(&nug12, &spec.clone().with("strategy", strategy)?.with_processors(processors))?;
            let pool = outcome.per_processor.iter().map(|processor| processor.peak_pool).max().unwrap_or(0);
            let (nodes, seconds) = (outcome.nodes_bounded, outcome.simulated_seconds);
            println!("{strategy:13} {processors:10} {nodes:7} {seconds:8.2} {pool:13}");
        }
    }
    Ok(())
}

#[test]
fn plunging_finds_a_solution_long_before_best_first_search() -> meiko::Result<()> {
    let early = Spec::default().with_incumbent(Start::None).with_processors(1).with_max_nodes(100);
    let found = |spec: Spec| meiko::run(&Instance::open("nug12")?, &spec).map(|outcome| outcome.best_value.is_some());
    let best_first = early.with_strategy(meiko::search::Strategy::EagerBefs);
    assert_eq!((found(best_first.clone())?, found(with_plunge(best_first))?), (false, true));
    main()
}
