//! Unbalanced Tree Search: what a simulated search visits, against the benchmark's published counts.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::control::Control;
use crate::error::Result;
use crate::problem::{Bound, Context, Cost, Problem};
use crate::run::{Batch, Instance, Outcome, Spec};
use crate::solvers::tree::{self, ProblemUser};

const PROCESSORS: [u64; 2] = [1, 16];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Counts {
    pub nodes: u64,
    pub leaves: u64,
    pub depth: u64,
}

#[derive(Clone, Copy)]
pub struct PublishedTree {
    pub name: &'static str,
    pub flags: &'static str,
    pub counts: Counts,
}

const fn published(name: &'static str, flags: &'static str, [nodes, leaves, depth]: [u64; 3]) -> PublishedTree {
    PublishedTree { name, flags, counts: Counts { nodes, leaves, depth } }
}

/// UTS's own counts, as the P3D-DFS project lists them.
pub const PUBLISHED: [PublishedTree; 3] = [
    published("default", "-t 1 -a 0 -d 6 -b 4 -r 0", [1732, 1050, 6]),
    published("T1", "-t 1 -a 3 -d 10 -b 4 -r 19", [4_130_071, 3_305_118, 10]),
    published("T3", "-t 0 -b 2000 -q 0.124875 -m 8 -r 42", [4_112_897, 3_599_034, 1572]),
];

pub const RUNS: usize = PUBLISHED.len() * PROCESSORS.len();

pub struct UtsComparison {
    pub published: PublishedTree,
    pub ours: Counts,
    pub outcome: Outcome,
}

impl UtsComparison {
    pub fn is_exact(&self) -> bool {
        self.ours == self.published.counts
    }
}

/// Each of `trees` on each number of processors under `model`, with any that differ first.
pub fn compare(
    trees: &[PublishedTree],
    model: u32,
    jobs: usize,
    control: &Control,
    finished_one: impl FnMut(),
) -> Result<Vec<UtsComparison>> {
    let mut runs = Vec::new();
    let mut cases = Vec::new();
    for (published, processors) in trees.iter().flat_map(|&tree| PROCESSORS.map(|count| (tree, count))) {
        let file = format!("Tree(format: 1, uts: \"{}\")", published.flags);
        let tree = tree::read(published.name, &file)?;
        let tally = Arc::new(ShapeTally { flags: published.flags, ..ShapeTally::default() });
        runs.push((tree.with_problem(tally.clone()), Spec::for_model(model)?.with("processors", processors)?));
        cases.push((published, tally));
    }
    let compared = |((published, tally), outcome): ((PublishedTree, Arc<ShapeTally>), Outcome)| {
        let (leaves, depth) = (tally.leaves.load(Relaxed), tally.depth.load(Relaxed));
        UtsComparison { published, ours: Counts { nodes: outcome.nodes_bounded, leaves, depth }, outcome }
    };
    let mut all: Vec<_> =
        cases.into_iter().zip(Batch::new(jobs, control).all(&runs, finished_one)?).map(compared).collect();
    all.sort_by_key(UtsComparison::is_exact);
    Ok(all)
}

/// What an outcome does not count.
#[derive(Default)]
struct ShapeTally {
    flags: &'static str,
    leaves: AtomicU64,
    depth: AtomicU64,
}

impl ProblemUser for Arc<ShapeTally> {
    type Output = Instance;

    fn take(self, tree: impl Problem) -> Instance {
        Instance::new("uts", Tallied { tree, tally: self })
    }
}

/// A tree that keeps a tally of the nodes that the search branches. Each node carries its depth.
struct Tallied<P> {
    tree: P,
    tally: Arc<ShapeTally>,
}

impl<P: Problem> Problem for Tallied<P> {
    type Node = (P::Node, u64);
    type Solution = P::Solution;
    type Workspace = P::Workspace;

    fn root(&self) -> Self::Node {
        // A run that outgrew its share of this computer's memory is made again.
        self.tally.leaves.store(0, Relaxed);
        (self.tree.root(), 0)
    }

    fn bound(&self, node: &mut Self::Node, space: &mut P::Workspace, context: &mut Context) -> Bound<P::Solution> {
        self.tree.bound(&mut node.0, space, context)
    }

    fn branch(
        &self,
        (node, depth): Self::Node,
        space: &mut P::Workspace,
        context: &mut Context,
        child: &mut impl FnMut(Self::Node, Cost),
    ) {
        let mut is_leaf = true;
        self.tree.branch(node, space, context, &mut |next, rise| {
            is_leaf = false;
            child((next, depth + 1), rise);
        });
        self.tally.leaves.fetch_add(is_leaf.into(), Relaxed);
        self.tally.depth.fetch_max(depth, Relaxed);
    }

    fn verify(&self, solution: &P::Solution) -> Result<Cost, String> {
        self.tree.verify(solution)
    }

    fn node_bytes(&self) -> u64 {
        self.tree.node_bytes()
    }

    fn digest(&self) -> Option<Vec<u8>> {
        Some(self.tally.flags.into())
    }
}
