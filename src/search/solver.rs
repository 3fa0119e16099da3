//! A problem and a pool with their types hidden, as the rooms below this one hold them.

use std::any::Any;
use std::sync::Arc;

use super::gap::Allowance;
use super::host::HostState;
use super::order::{Order, Pick};
use super::probe::{Probe, Probed};
use super::settings::Give;
use super::tally::Found;
use crate::control::Control;
use crate::problem::{Cost, Problem};
use crate::value_scale::ValueScale;

/// Keeps sums of message sizes within 64 bits.
pub const MOST_NODE_BYTES: u64 = 1 << 32;

/// A [`Problem`] with its types hidden.
pub struct AnyProblem(pub(crate) Box<dyn Solver>);

impl AnyProblem {
    /// Hides the types of `problem`.
    pub fn new(problem: impl Problem) -> Self {
        Self(Box::new(Arc::new(problem)))
    }
}

pub trait Solver: Send + Sync {
    /// An empty pool for `processor`, which knows of the incumbent `start`.
    fn searcher(
        &self,
        order: Box<dyn Order>,
        processor: usize,
        start: Option<Cost>,
        gap: Allowance,
    ) -> Box<dyn Searcher>;
    /// The problem's own starting solution, verified.
    fn heuristic(&self) -> Result<Option<Found>, String>;
    fn probe(&self, probe: &Probe, control: &Control) -> Probed;
    fn node_bytes(&self) -> u64;
    /// What a node holds on the host's heap.
    fn node_heap_bytes(&self) -> u64;
    /// What it takes there besides, in a message.
    fn packed_node_bytes(&self) -> u64;
    fn granularity(&self) -> Cost;
    fn value_scale(&self) -> ValueScale;
}

/// One processor's pool and incumbent.
pub trait Searcher: Send {
    /// Eager search bounds it first.
    fn store_root(&mut self, host: &mut HostState);
    /// Takes a live node, if there is one, and replaces it by its children.
    fn iterate(&mut self, pick: Pick, host: &mut HostState, after: &mut PoolStatus);
    /// Takes up to `width` live nodes at once, and expands each knowing only what was known before. `done` is called
    /// after each, with its turn. With `heeds_limit`, none is expanded once `max_nodes` is reached.
    fn iterate_together(
        &mut self,
        width: usize,
        heeds_limit: bool,
        host: &mut HostState,
        done: &mut dyn FnMut(usize, &mut HostState),
    );
    /// Drops nodes until the next one is live.
    fn drop_dead(&mut self, host: &mut HostState);

    fn give(&mut self, count: usize, which: Give, host: &mut HostState) -> Nodes;
    /// Empties the pool into `hands`, as cards are dealt.
    fn deal(&mut self, hands: usize, host: &mut HostState) -> Vec<Nodes>;
    fn take(&mut self, nodes: Nodes, host: &mut HostState);

    /// Asks the host for a part of what the next iteration needs.
    fn prefetch(&self, reach: Reach);

    fn status(&self) -> PoolStatus;
    /// Takes `value` as its incumbent.
    fn adopt(&mut self, value: Cost);
    fn least_key(&self) -> Option<Cost>;
    /// The least key of a live node, for a scheme that asks often.
    fn best_bound(&mut self) -> Option<Cost>;
}

/// The parts of the host's memory that an iteration reads, each found through the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Searcher,
    Order,
    NextId,
    NextNode,
}

/// What a processor has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PoolStatus {
    pub nodes: usize,
    /// What they take beyond their common size.
    pub extra_bytes: u64,
    pub incumbent: Option<Cost>,
}

/// Nodes on their way between pools. They cannot be copied, and must be sent or taken before the step ends.
#[derive(Debug)]
#[must_use = "nodes that are neither sent nor taken are lost"]
pub struct Nodes(pub(super) Box<Packed<dyn Any + Send>>);

/// All of it is behind one pointer, since most messages have no nodes and are copied with the room for them.
#[derive(Debug)]
pub(super) struct Packed<E: ?Sized> {
    pub count: usize,
    pub least_key: Option<Cost>,
    pub extra_bytes: u64,
    /// In the order in which to store them: depth-first search takes the last first.
    pub entries: E,
}

impl Nodes {
    /// What they take on the host besides their entries.
    pub(crate) const PACKING_BYTES: usize = size_of::<Packed<Vec<()>>>();

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.count == 0
    }

    /// No solution below any of them has a smaller value.
    pub fn least_key(&self) -> Option<Cost> {
        self.0.least_key
    }

    /// What they take beyond their common size.
    pub(crate) fn extra_bytes(&self) -> u64 {
        self.0.extra_bytes
    }
}
