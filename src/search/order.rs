//! The order in which a pool serves its nodes.

use std::sync::Arc;

use super::best_first::{self, Ties, WhenFull};
use super::path::{Path, PathForm, Rank};
use super::settings::Give;
use crate::blame::{Culprit, Suspect, calling};
use crate::problem::{Context, Cost};
use crate::random::{Draws, Purpose};
use crate::setting::{Key, Setting, SharedValues, Value};

/// Decides which of a pool's nodes is taken next. Each processor has one of its own.
///
/// The pool keeps the nodes, and an order arranges only their [`NodeId`]s, so it serves any problem. It must give each
/// id back once, or the run fails with [`Error::Check`](crate::Error::Check). The pool charges for storing a node; an
/// order [counts](Context::count) what arranging them takes.
pub trait Order: Send + 'static {
    /// The settings that it reads and the kinds of work that it counts. Unless it says, they are those of
    /// [`BestFirst`](super::BestFirst), and the seed always acts.
    fn settings() -> Vec<Key>
    where
        Self: Sized,
    {
        [best_first::KEYS, &[Draws::SEED.key()]].concat()
    }

    /// Takes in a node. Of siblings, the one that the problem prefers comes last.
    fn push(&mut self, node: Arrival, context: &mut Context);

    /// The node that [`pop`](Self::pop) would give.
    fn peek(&self, pick: Pick) -> Option<NodeId>;

    /// Gives up a node, if there is any. An order may serve every `pick` as [`Pick::Next`].
    fn pop(&mut self, pick: Pick, context: &mut Context) -> Option<NodeId>;

    /// Whether [`Arrival::path`] is wanted, which costs the host time and memory in proportion to the depth.
    fn needs_paths(&self) -> bool {
        false
    }

    /// The most nodes that may leave in one message now.
    fn most_to_give(&self) -> usize {
        usize::MAX
    }

    /// Which nodes leave it under [`Give::ByOrder`].
    fn prefers_to_give(&self) -> Give {
        Give::Next
    }

    /// What it wants to know of each node's way down from the root. An order that wraps another passes on its answer.
    fn path_form(&self) -> Option<PathForm> {
        self.needs_paths().then_some(PathForm::Listed)
    }

    /// What it takes of this computer's memory for each node. Only the host-memory cap reads it. The default is enough
    /// for a heap, and a list or two beside it.
    fn host_node_bytes(&self) -> u64 {
        48
    }

    /// A large machine calls this a few steps before [`pop`](Self::pop), so that the order can ask this computer for
    /// the memory that it will read. It changes no result.
    fn prefetch(&self) {}
}

/// An order whose panics are known for its own.
pub struct Blamed<O>(pub O);

impl<O: Order> Order for Blamed<O> {
    fn push(&mut self, node: Arrival, context: &mut Context) {
        let suspect = Suspect(Culprit::Order);
        self.0.push(node, context);
        suspect.clear();
    }

    fn peek(&self, pick: Pick) -> Option<NodeId> {
        calling(Culprit::Order, || self.0.peek(pick))
    }

    fn pop(&mut self, pick: Pick, context: &mut Context) -> Option<NodeId> {
        calling(Culprit::Order, || self.0.pop(pick, context))
    }

    fn needs_paths(&self) -> bool {
        calling(Culprit::Order, || self.0.needs_paths())
    }

    fn most_to_give(&self) -> usize {
        calling(Culprit::Order, || self.0.most_to_give())
    }

    fn prefers_to_give(&self) -> Give {
        calling(Culprit::Order, || self.0.prefers_to_give())
    }

    fn path_form(&self) -> Option<PathForm> {
        calling(Culprit::Order, || self.0.path_form())
    }

    fn host_node_bytes(&self) -> u64 {
        calling(Culprit::Order, || self.0.host_node_bytes())
    }

    fn prefetch(&self) {
        calling(Culprit::Order, || self.0.prefetch());
    }
}

/// Stands for a node while it is in a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub(super) usize);

impl NodeId {
    /// A number below the most nodes that the pool has held, for keeping more about a node in a list.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A node as it enters a pool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arrival {
    /// What to give back for it.
    pub id: NodeId,
    /// No solution below it has a smaller value.
    pub key: Cost,
    /// The root's is 0.
    pub depth: u32,
    /// Where it comes from.
    pub origin: Origin,
    /// Whether it is the first of its siblings, or of its message, to be stored.
    pub is_first: bool,
    /// The place of each ancestor among its siblings, from the left, if the order [needs](Order::needs_paths) it.
    pub path: Option<Arc<Vec<u32>>>,
    pub(super) packed_path: Option<Arc<Path>>,
}

impl Arrival {
    /// Its place in the tree from left to right, if the order asks for paths in any [form](Order::path_form).
    #[inline]
    pub fn rank(&self) -> Option<Rank> {
        self.packed_path.as_ref().map(|path| path.rank.clone())
    }
}

/// Where a node comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It is the root, or a child of the node that was just taken.
    Branching,
    /// It came in a message, or from a deal.
    Transfer,
    /// It was taken while others were chosen to be given away, and comes back under the same id.
    PutBack,
}

/// What a node is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pick {
    /// To be searched next.
    Next,
    /// To grow many subproblems of like size for a first split.
    Oldest,
    /// To be given away, as the one that would be missed least.
    Last,
}

/// What an order is told when its pool is made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OrderSetup {
    /// Whose pool it is.
    pub processor: usize,
    /// The setting `seed`.
    pub seed: u64,
    /// The setting `ties`.
    pub ties: Ties,
    /// The setting `when_full`.
    pub when_full: WhenFull,
    /// How many nodes fit in the pool's memory, if that is limited.
    pub capacity: Option<u64>,
    pub(crate) values: SharedValues,
}

impl OrderSetup {
    /// The value of one of the order's [settings](Order::settings).
    pub fn get<T: Value>(&self, setting: &Setting<T>) -> T {
        self.values.get(setting)
    }

    /// This pool's own random numbers, which the setting `seed` fixes.
    pub fn draws(&self) -> Draws {
        Draws::new(self.seed, Purpose::Ties, self.processor)
    }
}
