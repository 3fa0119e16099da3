//! Where nodes wait. The pool keeps them, and its [`Order`] arranges them.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::host::{HostState, Stop};
use super::memory::{HostMemory, Room};
use super::node_log::LoggedNode;
use super::order::{Arrival, NodeId, Order, Origin, Pick};
use super::path::{Path, PathForm};
use super::settings::Give;
use crate::footprint::shared_bytes;
use crate::prefetch::{prefetch, prefetch_value};
use crate::problem::{Context, Cost};
use crate::work::POOL_STORE;

/// A larger pool fetches its next node from the host's memory while this one is searched.
const CACHED_SLOTS: usize = 512;
/// The nodes of a message go to slots that are fetched this many nodes earlier.
const SLOTS_AHEAD: usize = 4;
/// What a tracked key takes in a B-tree whose nodes are half empty.
const TRACKED_KEY_BYTES: u64 = 40;

/// A node as it is stored.
pub struct PoolEntry<N> {
    pub key: Cost,
    /// The greatest of the keys that it and its ancestors have had before this one.
    pub floor: Cost,
    pub depth: u32,
    /// Its place in the node log, if one is kept.
    pub subtree: u32,
    /// Kept only for an order that needs it.
    pub path: Option<Arc<Path>>,
    pub node: N,
}

impl<N> PoolEntry<N> {
    pub fn logged(&self) -> LoggedNode {
        LoggedNode { subtree: self.subtree, depth: self.depth, key: self.key }
    }

    #[inline]
    fn arrival(&self, id: NodeId, origin: Origin, is_first: bool) -> Arrival {
        let path = self.path.as_ref().and_then(|path| path.places());
        Arrival { id, key: self.key, depth: self.depth, origin, is_first, path, packed_path: self.path.clone() }
    }
}

pub struct Pool<N> {
    order: Box<dyn Order>,
    slots: Vec<Option<PoolEntry<N>>>,
    free_slots: Vec<usize>,
    room: Room,
    processor: usize,
    /// How many nodes have each key, once a scheme has asked for the least.
    keys: Option<BTreeMap<Cost, usize>>,
}

impl<N> Pool<N> {
    pub fn new(order: Box<dyn Order>, processor: usize) -> Self {
        Self { order, slots: Vec::new(), free_slots: Vec::new(), room: Room::default(), processor, keys: None }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    pub fn path_form(&self) -> Option<PathForm> {
        self.order.path_form()
    }

    /// Whether the host has room for it to hold `more` nodes.
    #[inline(always)]
    pub fn has_room_for(&mut self, more: usize, memory: &mut HostMemory) -> bool {
        let size = self.size();
        self.room.holds(size + more, || Self::slot_bytes(&*self.order, self.keys.is_some()), memory)
    }

    #[cold]
    fn slot_bytes(order: &dyn Order, tracks_keys: bool) -> u64 {
        let in_lists = (size_of::<Option<PoolEntry<N>>>() + size_of::<usize>()) as u64;
        let of_path = order.path_form().map_or(0, |_| shared_bytes::<Path>());
        let of_key = if tracks_keys { TRACKED_KEY_BYTES } else { 0 };
        order.host_node_bytes().saturating_add(in_lists + of_path + of_key)
    }

    pub fn least_key(&self) -> Option<Cost> {
        self.slots.iter().flatten().map(|entry| entry.key).min()
    }

    /// The same, in a time that grows with the logarithm of the pool's size. Every later change of the pool pays for that.
    pub fn tracked_least_key(&mut self) -> Option<Cost> {
        if self.keys.is_none() {
            let mut keys = BTreeMap::new();
            self.slots.iter().flatten().for_each(|entry| track(&mut keys, entry.key));
            self.keys = Some(keys);
        }
        self.keys.as_ref()?.keys().next().copied()
    }

    /// Hands a node that is [held](Self::hold) to the order.
    #[inline(always)]
    pub fn store(&mut self, id: NodeId, origin: Origin, is_first: bool, context: &mut Context) {
        let entry = self.slots[id.0].as_ref().expect("a held node is in its slot");
        if let Some(keys) = &mut self.keys {
            track(keys, entry.key);
        }
        if origin == Origin::Transfer
            && let Some(&later) = self.free_slots.iter().nth_back(SLOTS_AHEAD)
        {
            prefetch(&self.slots, later);
        }
        context.count(POOL_STORE, 1);
        self.order.push(entry.arrival(id, origin, is_first), context);
    }

    /// Puts a node in a slot as if it had just been [chosen](Self::choose). It is made there, which spares the host
    /// several copies.
    #[inline(always)]
    pub fn hold(&mut self, make: impl FnOnce() -> PoolEntry<N>) -> NodeId {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        // A free slot holds nothing to drop, and looking would make the host wait for it.
        std::mem::forget(self.slots[slot].replace(make()));
        NodeId(slot)
    }

    /// The key of the node that [`pop`](Self::pop) would give.
    pub fn next_key(&self, pick: Pick) -> Option<Cost> {
        Some(self.slots.get(self.order.peek(pick)?.0)?.as_ref()?.key)
    }

    /// `None` if the pool is empty, or if its order is at fault, which stops the run.
    pub fn pop(&mut self, pick: Pick, host: &mut HostState) -> Option<PoolEntry<N>> {
        let (id, _) = self.choose(pick, host)?;
        Some(self.take(id))
    }

    /// Like [`pop`](Self::pop), but gives the node's id and key. The node stays in its slot until it is taken or
    /// discarded: most are cut off, and need never be moved.
    #[inline(always)]
    pub fn choose(&mut self, pick: Pick, host: &mut HostState) -> Option<(NodeId, Cost)> {
        let id = self.order.pop(pick, &mut host.context);
        if self.slots.len() > CACHED_SLOTS
            && let Some(next) = self.order.peek(pick)
        {
            prefetch(&self.slots, next.0);
        }
        self.checked(id, host)
    }

    #[inline]
    pub fn prefetch_order(&self) {
        prefetch_value(&*self.order);
        prefetch(&self.free_slots, self.free_slots.len());
    }

    #[inline]
    pub fn prefetch_next_id(&self) {
        self.order.prefetch();
    }

    #[inline]
    pub fn prefetch_next(&self) {
        if let Some(next) = self.order.peek(Pick::Next) {
            prefetch(&self.slots, next.0);
        }
    }

    /// What the order gave, with its key, if that is a node. It now counts as gone.
    #[inline(always)]
    fn checked(&mut self, id: Option<NodeId>, host: &mut HostState) -> Option<(NodeId, Cost)> {
        let found = id.and_then(|id| Some((id, self.slots.get(id.0)?.as_ref()?.key)));
        match (found, &mut self.keys) {
            (None, _) => self.check_order(id, host),
            (Some((_, key)), Some(keys)) => untrack(keys, key),
            (Some(_), None) => {}
        }
        found
    }

    #[inline(always)]
    pub fn chosen(&mut self, id: NodeId) -> &mut PoolEntry<N> {
        self.slots[id.0].as_mut().expect("a chosen node is in its slot")
    }

    #[inline(always)]
    pub fn take(&mut self, id: NodeId) -> PoolEntry<N> {
        self.free_slots.push(id.0);
        self.slots[id.0].take().expect("a chosen node is in its slot")
    }

    #[inline(always)]
    pub fn discard(&mut self, id: NodeId) {
        self.slots[id.0] = None;
        self.free_slots.push(id.0);
    }

    /// The order gave `id` and that was no node.
    #[cold]
    fn check_order(&self, id: Option<NodeId>, host: &mut HostState) {
        let fault = match (id, self.size()) {
            (None, 0) => return,
            (None, lost) => format!("has lost {lost} of the pool's nodes"),
            (Some(_), _) => "gave a node twice".to_owned(),
        };
        host.halt(Stop::Broken(format!("the order on processor {} {fault}", self.processor)));
    }

    /// Removes up to `count` nodes, and lists them in the order in which to store them.
    pub fn give(&mut self, count: usize, which: Give, host: &mut HostState) -> Vec<PoolEntry<N>> {
        let count = count.min(self.size()).min(self.order.most_to_give());
        let which = if which == Give::ByOrder { self.order.prefers_to_give() } else { which };
        let pick = if which == Give::Last { Pick::Last } else { Pick::Next };
        let mut chosen = SmallVec::<[_; 8]>::new();
        let mut kept = Vec::new();
        // All are chosen before any is moved, so that the host fetches them side by side.
        while chosen.len() < count && chosen.last() != Some(&None) {
            if which == Give::Alternate && self.size().saturating_sub(kept.len()) > count {
                kept.extend(self.order.pop(Pick::Next, &mut host.context));
            }
            chosen.push(self.order.pop(pick, &mut host.context).inspect(|id| prefetch(&self.slots, id.0)));
        }
        let mut given = Vec::with_capacity(count);
        given.extend(chosen.into_iter().map_while(|id| self.checked(id, host).map(|(id, _)| self.take(id))));
        for id in kept.into_iter().rev() {
            match self.slots.get(id.0).and_then(Option::as_ref) {
                Some(entry) => self.order.push(entry.arrival(id, Origin::PutBack, false), &mut host.context),
                None => self.check_order(Some(id), host),
            }
            host.context.count(POOL_STORE, 1);
        }
        if which != Give::Last {
            given.reverse();
        }
        given
    }
}

#[cold]
fn track(keys: &mut BTreeMap<Cost, usize>, key: Cost) {
    *keys.entry(key).or_default() += 1;
}

#[cold]
fn untrack(keys: &mut BTreeMap<Cost, usize>, key: Cost) {
    match keys.get_mut(&key) {
        Some(count @ 2..) => *count -= 1,
        _ => _ = keys.remove(&key),
    }
}
