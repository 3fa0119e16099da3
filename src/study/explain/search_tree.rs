//! A run's search tree: all of a small one, and the top of a large one with the work below each of its nodes.

use std::collections::VecDeque;

use super::effort::{Effort, shares};
use super::rounds::RoundCounter;
use crate::footprint::ALLOCATION_BYTES;
use crate::problem::Cost;
use crate::run::Spec;
use crate::search::{Fate, NodeLog};
use crate::sim::Observer;
use crate::units::{Duration, Instant};

const DEEPEST: u32 = 64;
/// What a node takes in its parent's list of children, and when the tree is summed and compared with another.
const INDEXING_BYTES: usize = 80;

#[derive(Clone, Debug, Default)]
pub struct SearchNode {
    pub parent: usize,
    pub name: String,
    /// From right to left.
    pub children: Vec<usize>,
    /// The bound that it had from its parent.
    pub key: Option<Cost>,
    pub bounded: Option<Bounding>,
    /// When it left a pool alive.
    pub taken: Option<Turn>,
    /// Of the node, and of its descendants if they are not in the tree.
    pub own: Effort,
}

#[derive(Clone, Copy, Debug)]
pub struct Bounding {
    pub bound: Option<Cost>,
    pub fate: Fate,
    pub turn: Turn,
}

#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub processor: usize,
    /// The round of a shared pool. Otherwise, how many iterations all processors had begun, this one included.
    pub number: u64,
}

impl SearchNode {
    /// How many nodes were bounded below it that the tree does not hold.
    pub fn folded(&self) -> u64 {
        self.own.nodes - u64::from(self.bounded.is_some())
    }
}

#[derive(Clone, Debug)]
pub struct SearchTree {
    /// As in the log: the root first, and each node after its parent.
    pub nodes: Vec<SearchNode>,
    rounds: RoundCounter,
    iterations: u64,
    name_bytes: u64,
}

impl Observer for SearchTree {
    fn worked(&mut self, processor: usize, _: Instant, time: Duration, log: Option<&NodeLog>) {
        self.rounds.step(processor);
        let Some(log) = log else { return };
        for (place, new) in log.subtrees.iter().enumerate().skip(self.nodes.len()) {
            let parent = new.parent as usize;
            let key = Some(new.key).filter(|&key| key > Cost::MIN);
            self.nodes.push(SearchNode { parent, name: new.name.clone(), key, ..SearchNode::default() });
            self.name_bytes += new.name.len() as u64 + ALLOCATION_BYTES;
            self.nodes[parent].children.push(place);
        }
        let is_held = |subtree: u32, depth: u32| log.subtrees[subtree as usize].depth == depth;
        for node in &log.expanded {
            self.iterations += 1;
            if is_held(node.subtree, node.depth) {
                self.nodes[node.subtree as usize].taken = Some(self.turn(processor));
            }
        }
        let turn = self.turn(processor);
        for (node, work) in log.nodes.iter().zip(shares(time, log.nodes.len())) {
            let held = &mut self.nodes[node.subtree as usize];
            held.own += work;
            if is_held(node.subtree, node.depth) {
                held.bounded = Some(Bounding { bound: node.bound, fate: node.fate, turn });
            }
        }
    }

    fn subtree_depth(&self) -> Option<u32> {
        Some(DEEPEST)
    }

    fn host_bytes(&self) -> u64 {
        (self.nodes.len() * (size_of::<SearchNode>() + INDEXING_BYTES)) as u64 + self.name_bytes
    }
}

impl SearchTree {
    pub fn new(spec: &Spec) -> Self {
        let root = SearchNode { name: "root".to_owned(), ..SearchNode::default() };
        Self { nodes: vec![root], rounds: RoundCounter::new(spec), iterations: 0, name_bytes: 0 }
    }

    /// Of the last step.
    pub fn round(&self) -> Option<u64> {
        self.rounds.now()
    }

    fn turn(&self, processor: usize) -> Turn {
        Turn { processor, number: self.round().unwrap_or(self.iterations) }
    }

    /// The work of each node's subtree.
    pub fn totals(&self) -> Vec<Effort> {
        let mut totals: Vec<Effort> = self.nodes.iter().map(|node| node.own).collect();
        for (place, node) in self.nodes.iter().enumerate().skip(1).rev() {
            let below = totals[place];
            totals[node.parent] += below;
        }
        totals
    }

    /// The names that lead to a node, from a child of the root to its own.
    pub fn path(&self, place: usize) -> Vec<String> {
        let upwards = std::iter::successors(Some(place), |&place| Some(self.nodes[place].parent));
        let mut path: Vec<_> = upwards.take_while(|&place| place > 0).map(|at| self.nodes[at].name.clone()).collect();
        path.reverse();
        path
    }

    /// Each node's place in `other`. Two nodes are the same if the same names lead to them, and siblings of one name
    /// pair off in order.
    pub fn twins(&self, other: &Self) -> Vec<Option<usize>> {
        let mut twins = vec![None; self.nodes.len()];
        twins[0] = Some(0);
        for (place, node) in self.nodes.iter().enumerate().filter(|(_, node)| !node.children.is_empty()) {
            let mut free: VecDeque<usize> =
                twins[place].iter().flat_map(|&it: &usize| other.nodes[it].children.clone()).collect();
            for &child in &node.children {
                let found = free.iter().position(|&twin| other.nodes[twin].name == self.nodes[child].name);
                twins[child] = found.and_then(|found| free.remove(found));
            }
        }
        twins
    }
}
