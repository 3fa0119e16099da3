//! The search loop's body. Apart from probes, it is the only code that calls a [`Problem`].

use std::sync::Arc;

use super::heap::HANDLE_BYTES;
use super::host::{HostState, Stop};
use super::node_log::{Fate, LoggedNode};
use super::order::{Order, Origin, Pick};
use super::pool::{Entry, Pool};
use super::probe::{Probe, Probed};
use super::scratch::Scratch;
use super::settings::Give;
use super::solver::{Nodes, PoolStatus, Searcher, Solver};
use super::tally::{Found, least};
use crate::control::Control;
use crate::problem::{Bound, Cost, Problem, round_up};

/// What the allocator adds to each block.
const ALLOCATION_BYTES: u64 = 16;

/// Hides the types of `problem`.
pub fn solver<P: Problem>(problem: P) -> Box<dyn Solver> {
    Box::new(Arc::new(problem))
}

impl<P: Problem> Solver for Arc<P> {
    fn searcher(&self, order: Box<dyn Order>, processor: usize, start: Option<Cost>) -> Box<dyn Searcher> {
        let (pool, granularity) = (Pool::new(order, processor), P::granularity(self));
        Box::new(Search { problem: Arc::clone(self), pool, incumbent: start, granularity, processor })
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

    fn host_node_bytes(&self) -> u64 {
        let on_heap = self.node_heap_bytes();
        let in_pool = (size_of::<Option<Entry<P::Node>>>() + HANDLE_BYTES) as u64;
        on_heap.saturating_add(in_pool + if on_heap > 0 { ALLOCATION_BYTES } else { 0 })
    }

    fn granularity(&self) -> Cost {
        P::granularity(self)
    }
}

fn verified<P: Problem>(problem: &P, solution: &P::Solution) -> Result<Found, String> {
    let value = problem.verify(solution).map_err(|cause| format!("a solution is not feasible: {cause}"))?;
    let solution = serde_json::to_value(solution).map_err(|cause| format!("a solution cannot be printed: {cause}"))?;
    Ok(Found { value, solution })
}

fn logged<N>(&Entry { subtree, depth, key, .. }: &Entry<N>) -> LoggedNode {
    LoggedNode { subtree, depth, key }
}

fn packed<N: Send + 'static>(entries: Vec<Entry<N>>) -> Nodes {
    Nodes { count: entries.len(), least_key: entries.iter().map(|entry| entry.key).min(), entries: Box::new(entries) }
}

struct Search<P: Problem> {
    problem: Arc<P>,
    pool: Pool<P::Node>,
    incumbent: Option<Cost>,
    granularity: Cost,
    processor: usize,
}

impl<P: Problem> Search<P> {
    #[inline]
    fn can_improve(&self, bound: Cost) -> bool {
        self.incumbent.is_none_or(|incumbent| bound < incumbent)
    }

    fn skip_dead(&mut self, pick: Pick, host: &mut HostState) {
        while self.pool.next_key(pick).is_some_and(|key| !self.can_improve(key)) {
            match self.pool.pop(pick, host) {
                Some(entry) if !self.can_improve(entry.key) => host.tally.retired += 1,
                _ => {
                    let fault = format!("the order on processor {} gave another node than it showed", self.processor);
                    return host.halt(Stop::Broken(fault));
                }
            }
        }
    }

    /// The next live node. Dead ones before it are dropped.
    #[inline(always)]
    fn select(&mut self, pick: Pick, host: &mut HostState) -> Option<Entry<P::Node>> {
        host.context.incumbent = self.incumbent;
        if host.is_at_node_limit() {
            self.skip_dead(pick, host);
            if self.pool.len() > 0 {
                host.halt(Stop::MaxNodes);
            }
            return None;
        }
        loop {
            let entry = self.pool.pop(pick, host)?;
            host.tally.retired += 1;
            if self.can_improve(entry.key) {
                return Some(entry);
            }
        }
    }

    /// Lazy search bounds a node and stores its children; eager search bounds its children and stores them.
    #[inline(always)]
    fn expand(&mut self, mut parent: Entry<P::Node>, host: &mut HostState) {
        let mut scratch = Scratch::<P>::borrow(host);
        let (workspace, children) = scratch.parts(self.processor);
        let eager = host.context.eager;
        host.tally.iterations += 1;
        if let Some(log) = &mut host.log {
            log.taken(logged(&parent));
        }
        if eager || self.evaluate(&mut parent, workspace, host) {
            host.context.incumbent = self.incumbent;
            let Entry { key, depth, subtree, path, node } = parent;
            self.problem.branch(node, workspace, &mut host.context, &mut |node, amount| children.push((node, amount)));
            let (siblings, mut is_first) = (children.len() as u32, true);
            for ((node, amount), place) in children.drain(..).zip((0..siblings).rev()) {
                let mut child = Entry {
                    key: if eager { key } else { key.saturating_add(amount) },
                    depth: depth.saturating_add(1),
                    subtree,
                    path: path.as_ref().map(|path| Arc::new([&path[..], &[place]].concat())),
                    node,
                };
                if let Some(log) = &mut host.log {
                    child.subtree = log.born(logged(&child), place, siblings, || self.problem.describe(&child.node));
                }
                is_first &= !self.admit(child, is_first, workspace, host);
            }
        }
        scratch.put_back(host);
    }

    /// True if the node is stored.
    #[inline(always)]
    fn admit(
        &mut self,
        mut entry: Entry<P::Node>,
        is_first: bool,
        space: &mut P::Workspace,
        host: &mut HostState,
    ) -> bool {
        let survives = !host.context.eager || self.evaluate(&mut entry, space, host);
        if survives {
            host.tally.born += 1;
            self.pool.push(entry, Origin::Branching, is_first, &mut host.context);
        }
        survives
    }

    /// Bounds a node, and makes the bound its key. False if that is the end of it.
    fn evaluate(&mut self, entry: &mut Entry<P::Node>, workspace: &mut P::Workspace, host: &mut HostState) -> bool {
        host.tally.bounded += 1;
        host.context.incumbent = self.incumbent;
        let (bound, fate) = match self.problem.bound(&mut entry.node, workspace, &mut host.context) {
            Bound::AtLeast(bound) => {
                entry.key = bound;
                let rounded = round_up(bound, self.granularity);
                if self.can_improve(rounded) {
                    let counted = if host.context.eager { bound } else { rounded };
                    *host.tally.survivors.entry(counted).or_default() += 1;
                    (Some(counted), Fate::Survived)
                } else {
                    (Some(rounded), Fate::CutOff)
                }
            }
            Bound::Solved(value, solution) => {
                if self.can_improve(value) {
                    self.accept(value, &solution, entry.key, host);
                }
                (Some(value), Fate::Solution)
            }
            Bound::Infeasible => (None, Fate::Infeasible),
        };
        if let Some(log) = &mut host.log {
            log.bounded(logged(entry), bound, fate);
        }
        fate == Fate::Survived
    }

    #[cold]
    fn accept(&mut self, value: Cost, solution: &P::Solution, key: Cost, host: &mut HostState) {
        match verified(&*self.problem, solution) {
            Err(cause) => host.halt(Stop::Broken(cause)),
            Ok(found) if found.value != value => {
                host.halt(Stop::Broken(format!("a solution said to be worth {value} is worth {}", found.value)));
            }
            Ok(_) if value < key => {
                host.halt(Stop::Broken(format!("a solution worth {value} lies below a node with the bound {key}")));
            }
            Ok(found) => {
                self.incumbent = Some(value);
                host.tally.finds.push(value);
                if host.tally.best.as_ref().is_none_or(|best| value < best.value) {
                    host.tally.best = Some(found);
                }
            }
        }
    }
}

impl<P: Problem> Searcher for Search<P> {
    fn store_root(&mut self, host: &mut HostState) {
        let mut scratch = Scratch::<P>::borrow(host);
        let path = self.pool.needs_paths().then(Arc::default);
        let root = Entry { key: Cost::MIN, depth: 0, subtree: 0, path, node: self.problem.root() };
        host.tally.roots += 1;
        host.context.incumbent = self.incumbent;
        self.admit(root, true, scratch.parts(self.processor).0, host);
        scratch.put_back(host);
    }

    fn iterate(&mut self, pick: Pick, host: &mut HostState) -> PoolStatus {
        if let Some(entry) = self.select(pick, host) {
            self.expand(entry, host);
        }
        self.status()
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
            .map_while(|_| Some((self.select(Pick::Next, host)?, std::mem::take(&mut host.context.work))))
            .collect();
        let (known, mut best) = (self.incumbent, self.incumbent);
        for (turn, (entry, selecting)) in chosen.into_iter().enumerate() {
            if heeds_limit && host.is_at_node_limit() {
                host.halt(Stop::MaxNodes);
                host.tally.retired -= 1;
                // As if it had never been taken, so at no cost.
                self.pool.push(entry, Origin::Transfer, false, &mut host.context.clone());
                continue;
            }
            self.incumbent = known;
            host.context.work += &selecting;
            self.expand(entry, host);
            best = least(best, self.incumbent);
            done(turn, host);
        }
        self.incumbent = best;
    }

    fn drop_dead(&mut self, host: &mut HostState) {
        host.context.incumbent = self.incumbent;
        self.skip_dead(Pick::Next, host);
    }

    fn give(&mut self, count: usize, which: Give, host: &mut HostState) -> Nodes {
        host.context.incumbent = self.incumbent;
        packed(self.pool.give(count, which, host))
    }

    fn deal(&mut self, hands: usize, host: &mut HostState) -> Vec<Nodes> {
        host.context.incumbent = self.incumbent;
        let mut dealt: Vec<Vec<_>> = (0..hands).map(|_| Vec::new()).collect();
        for (hand, entry) in (0..hands).cycle().zip(std::iter::from_fn(|| self.pool.pop(Pick::Next, host))) {
            dealt[hand].push(entry);
        }
        dealt.into_iter().map(|hand| packed(hand.into_iter().rev().collect())).collect()
    }

    fn take(&mut self, nodes: Nodes, host: &mut HostState) {
        let Ok(entries) = nodes.entries.downcast::<Vec<Entry<P::Node>>>() else {
            return host.halt(Stop::Broken(format!("processor {} took another problem's nodes", self.processor)));
        };
        host.context.incumbent = self.incumbent;
        for (place, entry) in entries.into_iter().enumerate() {
            self.pool.push(entry, Origin::Transfer, place == 0, &mut host.context);
        }
    }

    #[inline]
    fn status(&self) -> PoolStatus {
        PoolStatus { nodes: self.pool.len(), incumbent: self.incumbent }
    }

    fn adopt(&mut self, value: Cost) {
        self.incumbent = Some(value);
    }

    fn least_key(&self) -> Option<Cost> {
        self.pool.least_key()
    }
}
