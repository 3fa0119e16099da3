//! The search loop's body. Apart from probes, only it and its bounder call a [`Problem`].

use std::sync::Arc;

use super::bounder::{Bounder, verified};
use super::gap::Allowance;
use super::host::{HostState, Stop};
use super::order::{NodeId, Order, Origin, Pick};
use super::path::Path;
use super::pool::{Pool, PoolEntry};
use super::probe::{Probe, Probed};
use super::scratch::{Children, Scratch};
use super::settings::Give;
use super::solver::{MOST_NODE_BYTES, Nodes, Packed, PoolStatus, Reach, Searcher, Solver};
use super::tally::{Found, least};
use crate::control::Control;
use crate::footprint::ALLOCATION_BYTES;
use crate::problem::{Context, Cost, Problem};
use crate::value_scale::ValueScale;

/// What a pool's lists of the nodes that it is choosing take for each.
const CHOOSING_BYTES: u64 = 32;

impl<P: Problem> Solver for Arc<P> {
    fn searcher(
        &self,
        order: Box<dyn Order>,
        processor: usize,
        start: Option<Cost>,
        gap: Allowance,
    ) -> Box<dyn Searcher> {
        let bounder = Bounder::new(Arc::clone(self), start, gap);
        Box::new(Search { bounder, pool: Pool::new(order, processor), processor, extra_bytes: 0 })
    }

    fn heuristic(&self) -> Result<Option<Found>, String> {
        P::heuristic(self).map(|solution| verified(&**self, &solution)).transpose()
    }

    fn probe(&self, probe: &Probe, control: &Control) -> Probed {
        probe.run(&**self, control)
    }

    fn node_bytes(&self) -> u64 {
        P::node_bytes(self)
    }

    fn node_heap_bytes(&self) -> u64 {
        let held = P::node_heap_bytes(self);
        if held > 0 { held.saturating_add(ALLOCATION_BYTES) } else { 0 }
    }

    fn packed_node_bytes(&self) -> u64 {
        Search::<P>::ENTRY_BYTES
    }

    fn granularity(&self) -> Cost {
        P::granularity(self)
    }

    fn value_scale(&self) -> ValueScale {
        P::value_scale(self)
    }
}

struct Search<P: Problem> {
    bounder: Bounder<P>,
    pool: Pool<P::Node>,
    processor: usize,
    /// What the pool's nodes take beyond their common size.
    extra_bytes: u64,
}

impl<P: Problem> Search<P> {
    const ENTRY_BYTES: u64 = size_of::<PoolEntry<P::Node>>() as u64;

    #[inline(always)]
    fn extra_bytes_of(problem: &P, entry: &PoolEntry<P::Node>) -> u64 {
        problem.extra_node_bytes(&entry.node).min(MOST_NODE_BYTES)
    }

    #[inline(always)]
    fn store(&mut self, id: NodeId, origin: Origin, is_first: bool, context: &mut Context) {
        self.extra_bytes += Self::extra_bytes_of(&self.bounder.problem, self.pool.chosen(id));
        self.pool.store(id, origin, is_first, context);
    }

    /// Nodes that have just left the pool.
    fn packed(&mut self, entries: Vec<PoolEntry<P::Node>>, host: &mut HostState) -> Nodes {
        host.memory.in_transit += entries.len() as u64 * Self::ENTRY_BYTES;
        let extra_bytes = entries.iter().map(|entry| Self::extra_bytes_of(&self.bounder.problem, entry)).sum();
        self.extra_bytes = self.extra_bytes.saturating_sub(extra_bytes);
        let least_key = entries.iter().map(|entry| entry.key).min();
        Nodes(Box::new(Packed { count: entries.len(), least_key, extra_bytes, entries }))
    }

    /// If the host has no room to pack `count` of the pool's nodes, they are abandoned. Says how many it has room for.
    #[inline]
    fn packable(&mut self, count: usize, host: &mut HostState) -> usize {
        let count = count.min(self.pool.size());
        if host.memory.allows(count as u64 * (Self::ENTRY_BYTES + CHOOSING_BYTES)) {
            return count;
        }
        for _ in 0..count {
            let Some(entry) = self.pool.pop(Pick::Next, host) else { break };
            self.extra_bytes = self.extra_bytes.saturating_sub(Self::extra_bytes_of(&self.bounder.problem, &entry));
            host.abandon(1, Some(entry.key));
        }
        host.halt(Stop::HostMemory);
        0
    }

    /// The next node, live or dead, which is now done with as far as the pool goes.
    #[inline(always)]
    fn retire(&mut self, pick: Pick, host: &mut HostState) -> Option<(NodeId, Cost)> {
        let (id, key) = self.pool.choose(pick, host)?;
        host.tally.retired += 1;
        let extra_bytes = Self::extra_bytes_of(&self.bounder.problem, self.pool.chosen(id));
        self.extra_bytes = self.extra_bytes.saturating_sub(extra_bytes);
        Some((id, key))
    }

    fn skip_dead(&mut self, pick: Pick, host: &mut HostState) {
        while self.pool.next_key(pick).is_some_and(|key| !self.bounder.is_live(key)) {
            match self.retire(pick, host) {
                Some((id, key)) if !self.bounder.is_live(key) => {
                    self.bounder.prune(key, host);
                    self.pool.discard(id);
                }
                _ => {
                    let fault = format!("the order on processor {} gave another node than it showed", self.processor);
                    return host.halt(Stop::Broken(fault));
                }
            }
        }
    }

    /// The next live node. Dead ones before it are dropped.
    #[inline(always)]
    fn select(&mut self, pick: Pick, host: &mut HostState) -> Option<NodeId> {
        self.bounder.inform(&mut host.context);
        if host.is_at_node_limit() {
            self.skip_dead(pick, host);
            if self.pool.size() > 0 {
                host.refuse_iteration(self.processor);
            }
            return None;
        }
        loop {
            let (id, key) = self.retire(pick, host)?;
            if self.bounder.is_live(key) {
                return Some(id);
            }
            self.bounder.prune(key, host);
            self.pool.discard(id);
        }
    }

    /// Lazy search bounds a node and stores its children; eager search bounds its children and stores them.
    #[inline(always)]
    fn expand(&mut self, id: NodeId, host: &mut HostState) {
        let mut scratch = Scratch::borrow(&*self.bounder.problem, host);
        let (workspace, children) = scratch.parts(self.processor);
        let parent = self.pool.chosen(id);
        host.tally.iterations += 1;
        if let Some(log) = &mut host.log {
            log.taken(parent.logged());
        }
        if !host.context.eager && !self.bounder.evaluate(parent, workspace, host) {
            self.pool.discard(id);
        } else {
            let PoolEntry { key, floor, depth, subtree, path, node } = self.pool.take(id);
            if !self.branch(node, workspace, children, host) {
                children.list.clear();
                host.tally.retired -= 1;
                host.abandon(1, Some(key));
            }
            if !children.list.is_empty() || path.is_some() {
                let parent = PoolEntry { key, floor, depth, subtree, path, node: () };
                self.admit_children(parent, &mut children.list, workspace, host);
            }
        }
        let workspace_bytes = self.bounder.problem.workspace_heap_bytes(workspace);
        scratch.count(self.processor, workspace_bytes, &mut host.memory);
        scratch.put_back(host);
        if host.context.failure.is_some() {
            host.check_context();
        }
    }

    #[inline(always)]
    fn admit_children(
        &mut self,
        PoolEntry { key, floor, depth, subtree, path, .. }: PoolEntry<()>,
        children: &mut Vec<(P::Node, Cost)>,
        workspace: &mut P::Workspace,
        host: &mut HostState,
    ) {
        let eager = host.context.eager;
        let siblings = children.len() as u32;
        let fork = path.map(|path| path.fork(siblings, &mut host.memory));
        let mut children = children.drain(..);
        let mut is_first = true;
        for place in (0..siblings).rev() {
            let path = fork.as_ref().map(|fork| fork.child(place, &mut host.memory));
            // Taken only once it has a slot, a child goes there in one copy.
            let id = self.pool.hold(|| {
                let (node, amount) = children.next().expect("each place has a child");
                PoolEntry {
                    key: if eager { key } else { key.saturating_add(amount) },
                    floor: floor.max(key),
                    depth: depth.saturating_add(1),
                    subtree,
                    path,
                    node,
                }
            });
            if let Some(log) = &mut host.log {
                let child = self.pool.chosen(id);
                child.subtree =
                    log.born(child.logged(), place, siblings, || self.bounder.problem.describe(&child.node));
            }
            if self.admit(id, is_first, workspace, host) {
                is_first = false;
            }
        }
        if fork.is_some() && !host.memory.allows(0) {
            host.halt(Stop::HostMemory);
        }
    }

    /// Lists the children of `node`. False if the host has no room for all of them, there or in the pool.
    #[inline(always)]
    fn branch(
        &mut self,
        node: P::Node,
        workspace: &mut P::Workspace,
        Children { list, room }: &mut Children<P::Node>,
        host: &mut HostState,
    ) -> bool {
        let HostState { context, memory, .. } = host;
        let problem = &self.bounder.problem;
        let child_bytes = || Solver::node_heap_bytes(problem).saturating_add(size_of::<(P::Node, Cost)>() as u64);
        let mut has_all = true;
        self.bounder.inform(context);
        problem.branch(node, workspace, context, &mut |node, amount| {
            if room.holds(list.len() + 1, child_bytes, memory) {
                list.push((node, amount));
            } else {
                has_all = false;
            }
        });
        has_all && self.pool.has_room_for(list.len(), memory)
    }

    /// Stores a new node that is held, unless eager search cuts it off. True if it is stored.
    #[inline(always)]
    fn admit(&mut self, id: NodeId, is_first: bool, space: &mut P::Workspace, host: &mut HostState) -> bool {
        let survives = !host.context.eager || self.bounder.evaluate(self.pool.chosen(id), space, host);
        if survives {
            host.tally.born += 1;
            self.store(id, Origin::Branching, is_first, &mut host.context);
        } else {
            self.pool.discard(id);
        }
        survives
    }
}

impl<P: Problem> Searcher for Search<P> {
    fn store_root(&mut self, host: &mut HostState) {
        let mut scratch = Scratch::borrow(&*self.bounder.problem, host);
        let path = self.pool.path_form().map(|form| Path::root(form, &mut host.memory));
        let node = self.bounder.problem.root();
        let root = self.pool.hold(|| PoolEntry { key: Cost::MIN, floor: Cost::MIN, depth: 0, subtree: 0, path, node });
        host.tally.roots += 1;
        self.bounder.inform(&mut host.context);
        self.admit(root, true, scratch.parts(self.processor).0, host);
        scratch.put_back(host);
    }

    fn iterate(&mut self, pick: Pick, host: &mut HostState, after: &mut PoolStatus) {
        if let Some(id) = self.select(pick, host) {
            self.expand(id, host);
        }
        *after = self.status();
    }

    fn iterate_together(
        &mut self,
        width: usize,
        heeds_limit: bool,
        host: &mut HostState,
        done: &mut dyn FnMut(usize, &mut HostState),
    ) {
        // Each selection's work is set aside until its turn. The first takes the whole count with it.
        let chosen: Vec<_> = (0..width)
            .map_while(|_| {
                let id = self.select(Pick::Next, host)?;
                Some((self.pool.take(id), host.context.work.set_aside()))
            })
            .collect();
        let known = self.bounder.incumbent();
        let mut best = known;
        for (turn, (entry, selecting)) in chosen.into_iter().enumerate() {
            let id = self.pool.hold(|| entry);
            if heeds_limit && host.is_at_node_limit() {
                host.halt(Stop::MaxNodes);
                host.tally.retired -= 1;
                // As if it had never been taken, so at no cost.
                self.store(id, Origin::Transfer, false, &mut host.context.clone());
                continue;
            }
            self.bounder.set_incumbent(known);
            host.context.work.put_back(&selecting);
            self.expand(id, host);
            best = least(best, self.bounder.incumbent());
            done(turn, host);
        }
        self.bounder.set_incumbent(best);
    }

    fn drop_dead(&mut self, host: &mut HostState) {
        self.bounder.inform(&mut host.context);
        self.skip_dead(Pick::Next, host);
    }

    fn give(&mut self, count: usize, which: Give, host: &mut HostState) -> Nodes {
        self.bounder.inform(&mut host.context);
        let count = self.packable(count, host);
        let entries = self.pool.give(count, which, host);
        self.packed(entries, host)
    }

    fn deal(&mut self, hands: usize, host: &mut HostState) -> Vec<Nodes> {
        self.bounder.inform(&mut host.context);
        let count = self.packable(usize::MAX, host);
        let hand = |hand: usize| Vec::with_capacity(count.saturating_sub(hand).div_ceil(hands));
        let mut dealt: Vec<Vec<_>> = (0..hands).map(hand).collect();
        for (hand, entry) in (0..hands).cycle().zip(std::iter::from_fn(|| self.pool.pop(Pick::Next, host))) {
            dealt[hand].push(entry);
        }
        dealt.iter_mut().for_each(|hand| hand.reverse());
        dealt.into_iter().map(|hand| self.packed(hand, host)).collect()
    }

    fn take(&mut self, Nodes(mut nodes): Nodes, host: &mut HostState) {
        let Some(entries) = nodes.entries.downcast_mut::<Vec<PoolEntry<P::Node>>>().map(std::mem::take) else {
            return host.halt(Stop::Broken(format!("processor {} took another problem's nodes", self.processor)));
        };
        if !self.pool.has_room_for(nodes.count, &mut host.memory) {
            return host.abandon(nodes.count, nodes.least_key);
        }
        host.memory.in_transit = host.memory.in_transit.saturating_sub(nodes.count as u64 * Self::ENTRY_BYTES);
        self.bounder.inform(&mut host.context);
        for (place, entry) in entries.into_iter().enumerate() {
            let id = self.pool.hold(|| entry);
            self.store(id, Origin::Transfer, place == 0, &mut host.context);
        }
    }

    fn prefetch(&self, reach: Reach) {
        match reach {
            Reach::Searcher => {}
            Reach::Order => self.pool.prefetch_order(),
            Reach::NextId => self.pool.prefetch_next_id(),
            Reach::NextNode => self.pool.prefetch_next(),
        }
    }

    #[inline]
    fn status(&self) -> PoolStatus {
        PoolStatus { nodes: self.pool.size(), extra_bytes: self.extra_bytes, incumbent: self.bounder.incumbent() }
    }

    fn adopt(&mut self, value: Cost) {
        self.bounder.set_incumbent(Some(value));
    }

    fn least_key(&self) -> Option<Cost> {
        self.pool.least_key()
    }

    fn best_bound(&mut self) -> Option<Cost> {
        self.pool.tracked_least_key().filter(|&key| self.bounder.is_live(key))
    }
}
