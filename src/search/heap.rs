//! The paper's array heap: a node passes another only if it strictly precedes it, and the left child wins ties.
//!
//! The standard library's heap breaks ties differently, and so would search another tree.

use super::order::NodeId;
use crate::prefetch::prefetch;
use crate::problem::Cost;

/// What the heap takes for each node on the host.
pub(super) const HANDLE_BYTES: usize = size_of::<Cost>() + size_of::<NodeId>();

/// `R` breaks ties between keys, smallest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Heap<R> {
    /// Apart from the ids, so that a node's way down waits for as little of the host's memory as it can.
    keys: Vec<Cost>,
    ids: Vec<NodeId>,
    /// By id, and empty if ties are left to the heap.
    pub ranks: Vec<R>,
}

impl<R: Ord> Heap<R> {
    #[inline]
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn first(&self) -> Option<NodeId> {
        self.ids.first().copied()
    }

    /// The node at the end of the array.
    pub fn last(&self) -> Option<NodeId> {
        self.ids.last().copied()
    }

    /// Returns the number of levels that the node rose.
    #[inline]
    pub fn push(&mut self, id: NodeId, key: Cost) -> u64 {
        let mut at = self.len();
        let mut levels = 0;
        self.keys.push(key);
        self.ids.push(id);
        let (keys, ids) = (&mut self.keys[..=at], &mut self.ids[..=at]);
        while at > 0 && precedes(&self.ranks, (key, &id), (keys[(at - 1) / 2], &ids[(at - 1) / 2])) {
            (keys[at], ids[at]) = (keys[(at - 1) / 2], ids[(at - 1) / 2]);
            at = (at - 1) / 2;
            levels += 1;
        }
        keys[at] = key;
        ids[at] = id;
        levels
    }

    /// The first node, and the number of levels that the last one sank in taking its place.
    pub fn pop(&mut self) -> Option<(NodeId, u64)> {
        let first = self.first()?;
        let last = (self.keys.pop()?, self.ids.pop()?);
        let Self { keys, ids, ranks } = self;
        // The first call is compiled for the common case.
        Some((first, if ranks.is_empty() { sink::<R>(keys, ids, &[], last) } else { sink(keys, ids, ranks, last) }))
    }

    pub fn pop_last(&mut self) -> Option<NodeId> {
        self.keys.pop().and(self.ids.pop())
    }
}

#[inline(always)]
fn precedes<R: Ord>(ranks: &[R], a: (Cost, &NodeId), b: (Cost, &NodeId)) -> bool {
    if !ranks.is_empty() && a.0 == b.0 { ranks[a.1.index()] < ranks[b.1.index()] } else { a.0 < b.0 }
}

/// Puts a node in the place of the first, and returns the number of levels that it sank.
#[inline(always)]
fn sink<R: Ord>(keys: &mut [Cost], ids: &mut [NodeId], ranks: &[R], (key, id): (Cost, NodeId)) -> u64 {
    let ids = &mut ids[..keys.len()];
    let mut at = 0;
    while let Some(&[left, right]) = keys.get(2 * at + 1..2 * at + 3) {
        // The sixteen descendants four levels down lie side by side.
        [15, 23, 30].into_iter().for_each(|offset| prefetch(keys, 16 * at + offset));
        prefetch(ids, 4 * at + 5);
        let child = 2 * at + 1 + usize::from(precedes(ranks, (right, &ids[2 * at + 2]), (left, &ids[2 * at + 1])));
        let least = left.min(right);
        if !precedes(ranks, (least, &ids[child]), (key, &id)) {
            break;
        }
        (keys[at], ids[at]) = (least, ids[child]);
        at = child;
    }
    let only_child = 2 * at + 1;
    if only_child + 1 == keys.len() && precedes(ranks, (keys[only_child], &ids[only_child]), (key, &id)) {
        (keys[at], ids[at]) = (keys[only_child], ids[only_child]);
        at = only_child;
    }
    if at < keys.len() {
        keys[at] = key;
        ids[at] = id;
    }
    (at + 1).ilog2().into()
}
