//! A tree that is a pure function of its seed, so that no node of it is stored.

use serde::{Deserialize, Serialize};

use super::nodes::{MAX_VALUE, TreeNodes, TreePlace};
use crate::problem::{Bound, Cost};

const MAX_DEPTH: u32 = 1000;
const MAX_BRANCHING: u32 = 1000;

/// A random tree. The root's bound is 0, and every leaf is a solution whose value is its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Random")]
pub struct RandomTree {
    /// Steps from the root to each leaf.
    pub depth: u32,
    /// The fewest and the most children of a node.
    pub branching: (u32, u32),
    /// The least and the most by which a child's bound passes its parent's.
    pub increment: (u32, u32),
    #[serde(default)]
    pub seed: u64,
}

/// What a draw is for, so that a node's draws are independent.
#[derive(Clone, Copy)]
enum Draw {
    Branching = 1,
    Increment = 2,
}

impl RandomTree {
    pub(super) fn check(&self) -> Result<(), String> {
        const { assert!(MAX_DEPTH as Cost * u32::MAX as Cost <= MAX_VALUE) };
        let (fewest, most) = self.branching;
        if self.depth > MAX_DEPTH {
            Err(format!("`depth` is above the limit of {MAX_DEPTH}"))
        } else if fewest < 1 || fewest > most || most > MAX_BRANCHING {
            Err(format!("`branching` must be (fewest, most), both from 1 to {MAX_BRANCHING}"))
        } else if self.increment.0 > self.increment.1 {
            Err("`increment` must be (least, most)".to_owned())
        } else if u64::from(most).checked_pow(self.depth).is_none_or(|leaves| leaves > 1 << 62) {
            Err(format!("{most} children at each of {} levels pass the limit of 2^62 leaves", self.depth))
        } else {
            Ok(())
        }
    }

    /// `root.2.1` is the first child of the root's second child.
    fn path(&self, node: TreePlace) -> String {
        let most = u64::from(self.branching.1);
        let upwards = std::iter::successors(node.index.checked_sub(1), |before| (before / most).checked_sub(1));
        let ranks: Vec<u64> = upwards.map(|before| before % most + 1).collect();
        ranks.iter().rev().fold("root".to_owned(), |name, rank| name + "." + &rank.to_string())
    }

    pub(super) fn summary(&self) -> String {
        let (fewest, most) = self.branching;
        format!("random, depth {}, {fewest} to {most} children a node, seed {}", self.depth, self.seed)
    }

    /// From left to right.
    fn children(&self, node: TreePlace) -> impl DoubleEndedIterator<Item = TreePlace> {
        let count = if node.depth < self.depth { self.draw(node.index, Draw::Branching, self.branching) } else { 0 };
        (1..=u64::from(count)).map(move |rank| {
            let index = node.index * u64::from(self.branching.1) + rank;
            let value = node.value + Cost::from(self.draw(index, Draw::Increment, self.increment));
            TreePlace { index, depth: node.depth + 1, value }
        })
    }

    fn draw(&self, index: u64, purpose: Draw, (least, most): (u32, u32)) -> u32 {
        let hash = mix(mix(mix(self.seed) ^ purpose as u64) ^ index);
        least + (hash % (u64::from(most - least) + 1)) as u32
    }
}

impl TreeNodes for RandomTree {
    type Node = TreePlace;

    fn root(&self) -> TreePlace {
        TreePlace { index: 0, depth: 0, value: 0 }
    }

    fn bound(&self, node: TreePlace) -> Bound<String> {
        if node.depth == self.depth { Bound::Solved(node.value, self.path(node)) } else { Bound::AtLeast(node.value) }
    }

    fn branch(&self, node: TreePlace, child: impl FnMut(TreePlace)) {
        self.children(node).rev().for_each(child);
    }

    fn name(&self, node: TreePlace) -> Option<String> {
        Some(self.path(node))
    }

    fn solution(&self, name: &str) -> Option<Cost> {
        let mut steps = name.split('.');
        steps.next().filter(|&first| first == "root")?;
        let step = |node, rank: &str| self.children(node).nth(rank.parse::<usize>().ok()?.checked_sub(1)?);
        steps.try_fold(self.root(), step).filter(|leaf| leaf.depth == self.depth).map(|leaf| leaf.value)
    }
}

/// One step of SplitMix64. It is part of the file format: a seed must give the same tree for ever.
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
