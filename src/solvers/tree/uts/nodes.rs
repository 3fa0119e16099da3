//! The nodes of a tree, made as a search reaches them.

use super::digests::{self, Digest, LANES};
use super::law::{Offspring, UtsTree};
use crate::format::count;
use crate::problem::{Bound, Cost};
use crate::solvers::Instructions;
use crate::solvers::tree::nodes::TreeNodes;

/// The distributions of so many depths are worked out beforehand.
const KNOWN_DEPTHS: u32 = 256;
/// Fewer children are hashed one by one.
const FEWEST_SIDE_BY_SIDE: u32 = 3;
/// Enough for T1 to T5, and counted in under a second.
const MOST_COUNTED: u64 = 5_000_000;

pub struct UtsNodes {
    tree: UtsTree,
    by_depth: Vec<Offspring>,
    instructions: Instructions,
}

#[derive(Clone, Copy, Debug)]
pub struct UtsNode {
    /// Left at zero at a depth where no node has children, since nothing would read it.
    digest: Digest,
    depth: u32,
}

impl UtsNodes {
    pub fn new(tree: UtsTree) -> Self {
        let by_depth = (0..KNOWN_DEPTHS).map(|depth| tree.offspring(depth)).collect();
        Self { tree, by_depth, instructions: Instructions::fastest() }
    }

    /// Whether it is known beforehand that no node at `depth` has children.
    #[inline(always)]
    fn is_childless(&self, depth: u32) -> bool {
        matches!(self.by_depth.get(depth as usize), Some(Offspring::Exactly(0)))
    }

    #[inline(never)]
    fn children(&self, node: UtsNode, mut child: impl FnMut(UtsNode)) {
        let mut left = match self.by_depth.get(node.depth as usize) {
            Some(offspring) => offspring.count(node.digest[4]),
            None => self.tree.offspring(node.depth).count(node.digest[4]),
        };
        let depth = node.depth.saturating_add(1);
        if self.is_childless(depth) {
            return (0..left).for_each(|_| child(UtsNode { digest: Digest::default(), depth }));
        }
        while left >= FEWEST_SIDE_BY_SIDE {
            let first = left.saturating_sub(LANES as u32);
            let words = digests::of_siblings(node.digest, first, self.instructions);
            for lane in (0..(left - first) as usize).rev() {
                child(UtsNode { digest: std::array::from_fn(|word| words[word][lane % LANES]), depth });
            }
            left = first;
        }
        for rank in (0..left).rev() {
            child(UtsNode { digest: digests::of_child(node.digest, rank), depth });
        }
    }

    /// The counts that the benchmark prints, found by walking the tree.
    pub fn census(&self) -> String {
        let most = self.tree.node_limit().map_or(MOST_COUNTED, |limit| limit.min(MOST_COUNTED));
        let mut stack = vec![self.root()];
        let mut nodes = 1;
        let mut leaves = 0;
        let mut depth = 0;
        while let Some(node) = stack.pop() {
            let waiting = stack.len();
            self.branch(node, |child| stack.push(child));
            nodes += (stack.len() - waiting) as u64;
            leaves += u64::from(stack.len() == waiting);
            depth = depth.max(node.depth);
            if nodes > most {
                return format!("more than {} nodes, the limit of this count", count(most));
            }
        }
        format!("{} nodes, {} of them leaves, depth {}", count(nodes), count(leaves), count(depth.into()))
    }
}

impl TreeNodes for UtsNodes {
    type Node = UtsNode;

    fn root(&self) -> UtsNode {
        UtsNode { digest: digests::of_root(self.tree.seed), depth: 0 }
    }

    #[inline]
    fn bound(&self, _: UtsNode) -> Bound<String> {
        Bound::AtLeast(0)
    }

    #[inline(always)]
    fn branch(&self, node: UtsNode, child: impl FnMut(UtsNode)) {
        // Most nodes are leaves.
        if !self.is_childless(node.depth) {
            self.children(node, child);
        }
    }

    fn name(&self, _: UtsNode) -> Option<String> {
        None
    }

    fn solution(&self, _: &str) -> Option<Cost> {
        None
    }
}
