//! `ties=path` on deep trees, against a plain comparison of lists of places.

use std::collections::BTreeSet;
use std::sync::Arc;

use meiko::search::{Arrival, BestFirst, NodeId, Order, Pick};
use meiko::{Bound, Context, Control, Cost, Instance, Limit, Problem, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::spec;

/// Strands that run down to one depth, and part here and there. All other nodes are leaves.
///
/// The bound rises every `band` levels, so best-first search has to compare strands that parted far above.
#[derive(Clone, Copy, Debug)]
struct Strands {
    seed: u64,
    strands: u32,
    depth: u32,
    band: u32,
    most_children: u64,
}

#[derive(Clone, Copy)]
struct Node {
    hash: u64,
    depth: u32,
    strands: u32,
}

fn mixed(hash: u64, with: u64) -> u64 {
    (hash ^ with).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
}

impl Problem for Strands {
    type Node = Node;
    type Solution = ();
    type Workspace = ();

    fn root(&self) -> Node {
        Node { hash: self.seed, depth: 0, strands: self.strands }
    }

    fn bound(&self, node: &mut Node, (): &mut (), _: &mut Context) -> Bound<()> {
        if node.depth > self.depth { Bound::Infeasible } else { Bound::AtLeast((node.depth / self.band).into()) }
    }

    fn branch(&self, node: Node, (): &mut (), _: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        if node.strands == 0 {
            return;
        }
        let count = 1 + mixed(node.hash, 1) % self.most_children;
        let parting = if mixed(node.hash, 2).is_multiple_of(u64::from(self.depth / 8)) { node.strands / 2 } else { 0 };
        let heirs = [3, 4].map(|draw| mixed(node.hash, draw) % count);
        for place in 0..count {
            let shares = [node.strands - parting, parting].into_iter().zip(heirs);
            let strands = shares.filter(|&(_, heir)| heir == place).map(|(share, _)| share).sum();
            child(Node { hash: mixed(node.hash, 5 + place), depth: node.depth + 1, strands }, 0);
        }
    }

    fn verify(&self, (): &()) -> Result<Cost, String> {
        Err("there is no solution".to_owned())
    }

    fn node_bytes(&self) -> u64 {
        8
    }
}

/// Best-first search, whose every choice is checked.
struct Checked {
    heap: BestFirst,
    plain: BTreeSet<(Cost, Arc<Vec<u32>>, NodeId)>,
}

impl Order for Checked {
    fn push(&mut self, node: Arrival, context: &mut Context) {
        let path = node.path.clone().unwrap();
        assert_eq!(path.len(), node.depth as usize);
        self.plain.insert((node.key, path, node.id));
        self.heap.push(node, context);
    }

    fn peek(&self, _: Pick) -> Option<NodeId> {
        self.heap.peek(Pick::Next)
    }

    fn pop(&mut self, _: Pick, context: &mut Context) -> Option<NodeId> {
        let id = self.heap.pop(Pick::Next, context);
        assert_eq!(id, self.plain.pop_first().map(|(_, _, id)| id));
        id
    }

    fn needs_paths(&self) -> bool {
        true
    }
}

fn checked(settings: &str) -> meiko::Spec {
    spec(settings).with_own_order("checked", |setup| Checked { heap: BestFirst::new(setup), plain: BTreeSet::new() })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn ties_fall_as_lists_of_places_compare(
        (seed, strands, depth, band) in (any::<u64>(), 2..12_u32, 100..700_u32, 1..40_u32),
        most_children in proptest::sample::select(&[1, 2, 3, 5, 9, 20][..]),
        scheme in proptest::sample::select(&["ring", "stealing", "master-slave", "shared-pool"][..]),
        timing in proptest::sample::select(&["lazy", "eager"][..]),
        processors in 1..5,
    ) {
        let instance = Instance::new("strands", Strands { seed, strands, depth, band, most_children });
        let settings = format!("ties=path processors={processors} scheme={scheme} strategy={timing}-befs");
        let checked = checked(&settings).with("strategy", format!("{timing}-checked"))?;
        let checked = meiko::run(&instance, &checked)?;
        prop_assert_eq!(checked.status, Status::NoBetterSolution);
        prop_assert_eq!(meiko::run(&instance, &spec(&settings))?.fingerprint, checked.fingerprint);
    }
}

#[test]
fn a_deep_comb_takes_memory_in_proportion_to_its_depth_unless_its_paths_are_listed() {
    let comb = Strands { seed: 1, strands: 1, depth: 200_000, band: u32::MAX, most_children: 3 };
    let comb = Instance::new("comb", comb);
    let control = Control::default().with_host_memory(24 << 20);
    let settings = "ties=path processors=1 strategy=eager-befs";
    let packed = meiko::run_with(&comb, &spec(settings), &control).unwrap();
    assert_eq!(packed.status, Status::NoBetterSolution);
    assert!(packed.per_processor[0].peak_pool > 50_000, "a leaf waits at many of the levels");
    let listed = checked(settings).with("strategy", "eager-checked").unwrap();
    assert_eq!(meiko::run_with(&comb, &listed, &control).unwrap().limit, Some(Limit::HostMemory));
}
