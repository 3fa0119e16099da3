//! Depth-first search.

use std::collections::VecDeque;

use super::order::{Arrival, NodeId, Order, Pick};
use super::settings::Give;
use crate::prefetch::prefetch;
use crate::problem::Context;
use crate::setting::Key;

/// A stack: the newest node is next.
#[derive(Clone, Debug, Default)]
pub struct DepthFirst(VecDeque<NodeId>);

impl DepthFirst {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}

impl Order for DepthFirst {
    fn settings() -> Vec<Key> {
        Vec::new()
    }

    #[inline(always)]
    fn push(&mut self, node: Arrival, _: &mut Context) {
        self.0.push_back(node.id);
    }

    #[inline]
    fn peek(&self, pick: Pick) -> Option<NodeId> {
        if pick == Pick::Next { self.0.back() } else { self.0.front() }.copied()
    }

    #[inline]
    fn pop(&mut self, pick: Pick, _: &mut Context) -> Option<NodeId> {
        if pick == Pick::Next { self.0.pop_back() } else { self.0.pop_front() }
    }

    /// Fitted to the paper's Table 2.
    fn prefers_to_give(&self) -> Give {
        Give::Alternate
    }

    fn host_node_bytes(&self) -> u64 {
        // A ring buffer comes to touch its spare room.
        2 * size_of::<NodeId>() as u64
    }

    #[inline]
    fn prefetch(&self) {
        self.0.back().into_iter().for_each(|id| prefetch(std::slice::from_ref(id), 0));
    }
}
