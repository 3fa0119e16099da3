//! A stored node, which holds only arcs, and the memory that spares working out its heads and tails again.

use std::sync::Arc;

use super::graph::{Graph, GraphBuffers};
use super::packed::PackedShop;
use crate::footprint::ALLOCATION_BYTES;
use crate::problem::{Bound, Context, Cost};
use crate::solvers::jobshop::rounds::{self, OrderedPair};
use crate::solvers::jobshop::shop::{HEAD, TAIL};
use crate::solvers::lanes::Lanes;

/// The host memory that one workspace may spend on remembered heads and tails, with their arcs.
const MEMORY_BYTES: usize = 2 << 20;

/// A subproblem: the pairs of operations that have been put in order.
#[derive(Clone, Debug)]
pub struct Node {
    /// Until the node is bounded, these and the next three fields are its parent's.
    arcs: Arc<[u16]>,
    bound: Cost,
    tested_at: Cost,
    open_pairs: u32,
    /// The arc of the last branching. The two are equal at the root.
    branch: [u16; 2],
    /// Whether that arc has yet to join the others.
    pending: bool,
    /// Where a workspace may remember the heads and tails that go with `arcs`.
    slot: u16,
}

impl Node {
    pub(in crate::solvers::jobshop) fn last_branch(&self) -> Option<OrderedPair> {
        let [first, second] = self.branch.map(usize::from);
        (first != second).then_some((first, second))
    }
}

/// The heads and tails of the nodes bounded most recently.
#[derive(Debug, Default)]
pub struct NodeScratch<L: Lanes> {
    buffers: GraphBuffers<L>,
    remembered: Vec<Entry<L>>,
    next_slot: usize,
    pub remembered_bytes: u64,
}

#[derive(Debug)]
struct Entry<L: Lanes> {
    /// Kept alive here, so that no other node's arcs can come to have their address.
    arcs: Arc<[u16]>,
    lengths: [Vec<L::Time>; 2],
}

impl<L: Lanes> PackedShop<L> {
    pub fn root(&self) -> Node {
        let mut arcs = vec![0; self.words];
        let mut open_pairs = self.machines.iter().map(|machine| (machine.len * (machine.len - 1) / 2) as u32).sum();
        for (first, second) in self.shop.revisits() {
            let machine = self.machine_of(first);
            GraphBuffers::link(&mut arcs, machine, HEAD, first - machine.first, second - machine.first);
            open_pairs -= 1;
        }
        Node { arcs: arcs.into(), bound: 0, tested_at: Cost::MAX, open_pairs, branch: [0; 2], pending: false, slot: 0 }
    }

    /// The arcs, and the two counts that share them out.
    pub fn node_heap_bytes(&self) -> u64 {
        (2 * size_of::<usize>() + self.words * size_of::<u16>()) as u64
    }

    pub fn bound(&self, node: &mut Node, scratch: &mut NodeScratch<L>, context: &mut Context) -> Bound<Vec<Vec<Cost>>> {
        let mut graph = self.unpack(node, scratch, context);
        let bound = rounds::bound(&self.shop, &mut graph, context);
        if let Bound::AtLeast(_) = bound {
            node.bound = graph.bound;
            node.tested_at = graph.tested_at;
            node.open_pairs = graph.open_pairs as u32;
            self.pack(node, scratch);
        }
        bound
    }

    pub fn branch(
        &self,
        mut node: Node,
        scratch: &mut NodeScratch<L>,
        context: &mut Context,
        child: &mut dyn FnMut(Node),
    ) {
        let mut graph = self.unpack(&node, scratch, context);
        let children = rounds::children(&self.shop, &mut graph, node.bound, context);
        let unchanged = graph.open_pairs == u64::from(node.open_pairs);
        node.bound = graph.bound;
        node.tested_at = graph.tested_at;
        node.open_pairs = graph.open_pairs as u32;
        if !children.is_empty() && (!unchanged || !scratch.remembers(&node)) {
            self.pack(&mut node, scratch);
        }
        for arc in children {
            let branch = arc.map_or(node.branch, |(first, second)| [first as u16, second as u16]);
            child(Node { branch, pending: arc.is_some(), ..node.clone() });
        }
    }

    fn unpack<'a>(&'a self, node: &Node, scratch: &'a mut NodeScratch<L>, context: &Context) -> Graph<'a, L> {
        let known = scratch.remembers(node);
        let at = &mut scratch.buffers;
        at.reset(self, &node.arcs);
        let bound = node.bound;
        let tested_at = node.tested_at;
        let open_pairs = node.open_pairs.into();
        let mut graph = Graph { packed: self, tests: context.tests(), at, bound, tested_at, open_pairs };
        if known {
            for side in [HEAD, TAIL] {
                graph.at.lengths[side].copy_from_slice(&scratch.remembered[usize::from(node.slot)].lengths[side]);
            }
        } else {
            graph.recompute().expect("a stored node has no cycle");
        }
        if let Some(pair) = node.last_branch().filter(|_| node.pending) {
            graph.add(pair);
        }
        graph
    }

    fn pack(&self, node: &mut Node, scratch: &mut NodeScratch<L>) {
        let entry_bytes = self.node_heap_bytes() as usize + 2 * size_of_val(&self.durations[..]);
        let slot = scratch.next_slot % (MEMORY_BYTES / entry_bytes).clamp(2, usize::from(u16::MAX));
        scratch.next_slot = slot + 1;
        node.arcs = scratch.buffers.arcs[..self.words].into();
        node.pending = false;
        node.slot = slot as u16;
        match scratch.remembered.get_mut(slot) {
            Some(Entry { arcs, lengths }) => {
                *arcs = node.arcs.clone();
                lengths.clone_from(&scratch.buffers.lengths);
            }
            None => {
                let of_lengths = 2 * size_of_val(&scratch.buffers.lengths[HEAD][..]);
                let in_blocks = (of_lengths + 2 * size_of::<Entry<L>>()) as u64 + self.node_heap_bytes();
                scratch.remembered_bytes += in_blocks + 3 * ALLOCATION_BYTES;
                scratch.remembered.push(Entry { arcs: node.arcs.clone(), lengths: scratch.buffers.lengths.clone() })
            }
        }
    }
}

impl<L: Lanes> NodeScratch<L> {
    fn remembers(&self, node: &Node) -> bool {
        self.remembered.get(usize::from(node.slot)).is_some_and(|entry| Arc::ptr_eq(&entry.arcs, &node.arcs))
    }
}
