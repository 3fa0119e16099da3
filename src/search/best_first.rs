//! Best-first search: a heap, with a stack on top once it is full.

use super::depth_first::DepthFirst;
use super::heap::{HANDLE_BYTES, Heap};
use super::order::{Arrival, NodeId, Order, OrderSetup, Origin, Pick};
use super::path::{PathForm, Rank};
use crate::problem::Context;
use crate::random::Draws;
use crate::setting::{Key, Model, Setting, named, settings};
use crate::work::Work;

settings! {
    pub TIES: Setting<Ties> = Setting::new("ties", "seeded", "which of equal keys best-first search takes first").since(Model::V1, 5);
    pub WHEN_FULL: Setting<WhenFull> = Setting::new("when_full", "stop", "what best-first search does when its memory fills")
        .since(Model::V1, 6)
        .unless(|values| values.obstacle(values.text("memory") != Some("unlimited"), "memory"))
        .simulated_only();
    pub HEAP_LEVEL: Work = Work::released(48, "costs.heap_level", "moving a node one level in a best-first pool");
}

/// Which of the nodes with equal keys best-first search takes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// As `Heap` with seed 0, and at random with any other.
    #[default]
    Seeded,
    /// Whichever the array heap holds higher, as in the paper's program.
    Heap,
    /// The last to enter this pool.
    Newest,
    /// The first to enter this pool, and of siblings the leftmost.
    Oldest,
    /// The deepest, and then the newest.
    Deepest,
    /// The shallowest, and then the newest.
    Shallowest,
    /// The leftmost in the tree, which makes the priority one-to-one.
    Path,
}
named!(
    Ties,
    "tie rule",
    Seeded = "seeded",
    Heap = "heap",
    Newest = "newest",
    Oldest = "oldest",
    Deepest = "deepest",
    Shallowest = "shallowest",
    Path = "path",
);

/// What a processor does when its memory fills.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WhenFull {
    /// The run ends, as in the paper.
    #[default]
    Stop,
    /// Nodes that do not fit in the heap go on a stack, which is served first.
    DepthFirst,
}
named!(WhenFull, "choice", Stop = "stop", DepthFirst = "depth-first");

/// The most nodes that a heap leaves free for going depth-first. Small memories leave half.
const HEADROOM: u64 = 4096;
/// A rank holds a depth or a batch's number, and below it what breaks their ties.
const DEPTH_SHIFT: u32 = 40;
const BATCH_SHIFT: u32 = 24;

/// The node with the least key is next. It follows the settings `ties` and `when_full`.
#[derive(Clone, Debug)]
pub struct BestFirst {
    heap: Heap<Rank>,
    /// Served before the heap.
    overflow: DepthFirst,
    heap_room: usize,
    /// Once the heap is half full, keeps a gift within its receiver's headroom.
    largest_gift: usize,
    ties: Ties,
    shuffle: Option<Draws>,
    stored: u64,
    /// What `stored` was before the siblings, or the message, now coming in.
    batch: u64,
}

impl BestFirst {
    /// An empty heap.
    pub fn new(setup: &OrderSetup) -> Self {
        let limited = setup.capacity.filter(|_| setup.when_full == WhenFull::DepthFirst);
        let (heap_room, largest_gift) = limited.map_or((u64::MAX, u64::MAX), |capacity| {
            let headroom = HEADROOM.min(capacity.div_ceil(2));
            (capacity - headroom, (headroom / 8).max(1))
        });
        let shuffles = setup.ties == Ties::Seeded && setup.seed != 0;
        let size = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        Self {
            heap: Heap::default(),
            overflow: DepthFirst::default(),
            heap_room: size(heap_room),
            largest_gift: size(largest_gift),
            ties: setup.ties,
            shuffle: shuffles.then(|| setup.draws()),
            stored: 0,
            batch: 0,
        }
    }

    /// `None` if ties are left to the heap.
    #[inline]
    fn rank(&mut self, node: &Arrival) -> Option<Rank> {
        let low_bits = |value: u64, bits: u32| value & ((1 << bits) - 1);
        if node.is_first {
            self.batch = self.stored;
        }
        self.stored += 1;
        Some(Rank::plain(match self.ties {
            Ties::Heap => return None,
            Ties::Seeded => self.shuffle.as_mut()?.any(),
            Ties::Path => return Some(node.rank().unwrap_or_default()),
            Ties::Newest => !self.stored,
            Ties::Oldest => self.batch << BATCH_SHIFT | low_bits(!(self.stored - self.batch), BATCH_SHIFT),
            Ties::Deepest => u64::from(!node.depth) << DEPTH_SHIFT | low_bits(!self.stored, DEPTH_SHIFT),
            Ties::Shallowest => u64::from(node.depth) << DEPTH_SHIFT | low_bits(!self.stored, DEPTH_SHIFT),
        }))
    }
}

impl Order for BestFirst {
    fn settings() -> Vec<Key> {
        let seed = Draws::SEED.unless(|values| values.obstacle(values.get(&TIES) == Ties::Seeded, "ties"));
        [KEYS, &[seed.key()]].concat()
    }

    fn push(&mut self, node: Arrival, context: &mut Context) {
        // An order that wraps this one may have kept the node to itself until now.
        let is_ranked = node.origin == Origin::PutBack && node.id.index() < self.heap.ranks.len();
        if !is_ranked && let Some(rank) = self.rank(&node) {
            let ranks = &mut self.heap.ranks;
            ranks.resize_with(ranks.len().max(node.id.index() + 1), Rank::default);
            ranks[node.id.index()] = rank;
        }
        if self.heap.len() >= self.heap_room {
            return self.overflow.push(node, context);
        }
        context.count(HEAP_LEVEL, self.heap.push(node.id, node.key));
    }

    fn peek(&self, pick: Pick) -> Option<NodeId> {
        let last = if pick == Pick::Last { self.heap.last() } else { None };
        last.or_else(|| self.overflow.peek(pick)).or_else(|| self.heap.first())
    }

    fn pop(&mut self, pick: Pick, context: &mut Context) -> Option<NodeId> {
        let last = if pick == Pick::Last { self.heap.pop_last() } else { None };
        last.or_else(|| self.overflow.pop(pick, context)).or_else(|| {
            let (first, levels) = self.heap.pop()?;
            context.count(HEAP_LEVEL, levels);
            Some(first)
        })
    }

    fn needs_paths(&self) -> bool {
        self.ties == Ties::Path
    }

    fn most_to_give(&self) -> usize {
        if self.heap.len() + self.overflow.len() > self.heap_room / 2 { self.largest_gift } else { usize::MAX }
    }

    fn path_form(&self) -> Option<PathForm> {
        self.needs_paths().then_some(PathForm::Ranked)
    }

    fn host_node_bytes(&self) -> u64 {
        let is_ranked = self.shuffle.is_some() || !matches!(self.ties, Ties::Heap | Ties::Seeded);
        (HANDLE_BYTES + if is_ranked { size_of::<Rank>() } else { 0 }) as u64
    }
}
