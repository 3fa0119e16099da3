//! All that a program can do in a step: work on its own pool, and send messages.

use std::sync::Arc;
use std::time::Duration;

use super::position::Position;
use crate::blame::{Culprit, calling};
use crate::problem::Cost;
use crate::search::{Give, HostState, Nodes, Pick, PoolStatus, Searcher};
use crate::work::Work;

/// What a program may know of where the ranks run.
pub trait Surroundings: Send + Sync {
    /// The ranks that are one link from `rank`, rising.
    fn neighbours(&self, rank: usize) -> Vec<usize>;

    fn rank_at(&self, place: usize) -> usize;
}

/// What a processor's clock shows.
#[derive(Clone, Copy)]
pub enum Clock {
    /// The start of the step.
    Simulated(crate::units::Instant),
    /// The time since the start of the run. Reading this computer's clock takes too long to do at every step.
    Host(std::time::Instant),
}

/// Where a signal goes.
#[derive(Clone, Copy)]
pub enum Post {
    To(usize),
    /// Back to its sender.
    After(crate::units::Duration),
}

/// What a processor keeps from step to step, besides its program.
pub(super) struct Local {
    pub position: Position,
    pub searcher: Box<dyn Searcher>,
    /// The searcher's, kept at hand.
    pub pool: PoolStatus,
    /// Nodes that this step has received or removed, and not yet stored or sent.
    pub in_hand: usize,
    pub transfers_sent: u64,
    pub surroundings: Arc<dyn Surroundings>,
    pub clock: Clock,
    /// What its program last said that it holds on the host's heap.
    pub heap_bytes: u64,
}

/// One processor during one step. It shows nothing of any other, and the machine charges for all that it does.
///
/// `S` is the [`Signal`](super::Signal) of the messages that it sends. They leave when the step's work is done.
pub struct Processor<'a, S> {
    pub(super) local: &'a mut Local,
    pub(super) host: &'a mut HostState,
    pub(super) outbox: &'a mut dyn FnMut(Post, S, Option<Nodes>),
}

impl<S> Processor<'_, S> {
    /// Which processor this is, and of how many.
    #[inline]
    pub fn position(&self) -> Position {
        self.local.position
    }

    /// The processors that a message reaches without passing through another, rising: the other cores of its node,
    /// and those of the nodes that are wired to it. On a switch, and on threads, they are all the others.
    pub fn wired_neighbours(&self) -> Vec<usize> {
        self.local.surroundings.neighbours(self.local.position.id)
    }

    /// The [id](Position::id) of the program that the setting `placement` gave this [place](super::Setup::place).
    pub fn id_at(&self, place: usize) -> usize {
        self.local.surroundings.rank_at(place)
    }

    /// Its clock, from the start of the run. In a simulation it stands still during a step, whose work is priced after it.
    pub fn now(&self) -> Duration {
        match self.local.clock {
            Clock::Simulated(now) => Duration::from_nanos(now.0),
            Clock::Host(began) => began.elapsed(),
        }
    }

    /// Has `signal` come back as a message from this processor itself, `delay` after the end of this step.
    ///
    /// It takes its turn among the other messages, and costs nothing. One that is still due does not prolong the run.
    pub fn set_timer(&mut self, delay: Duration, signal: S) {
        self.post(Post::After(delay.into()), signal, None);
    }

    /// Reports work of the scheme's own. Its time is booked with that of the messages.
    pub fn count(&mut self, kind: impl Into<Work>, amount: u64) {
        self.host.work().count_for_scheme(kind.into(), amount);
    }

    /// Says what its program now holds on the host's heap, if that grows. Only the host-memory cap reads it.
    pub fn set_heap_bytes(&mut self, bytes: u64) {
        self.host.memory.resize(std::mem::replace(&mut self.local.heap_bytes, bytes), bytes);
    }

    /// The least key of the live nodes in its pool: no solution below them is worth less. It costs no simulated time.
    pub fn best_bound(&mut self) -> Option<Cost> {
        self.local.searcher.best_bound()
    }

    /// How many nodes are in its pool, with those that are dead and not yet dropped.
    #[inline]
    pub fn pool_size(&self) -> usize {
        self.local.pool.nodes
    }

    /// The value that its search has to beat.
    #[inline]
    pub fn incumbent(&self) -> Option<Cost> {
        self.local.pool.incumbent
    }

    /// Takes `value` as its incumbent, if that is better. Some processor must have found a solution of that value.
    #[inline]
    pub fn adopt(&mut self, value: Option<Cost>) {
        if let Some(value) = value.filter(|&value| self.incumbent().is_none_or(|own| value < own)) {
            self.host.tally.adopted.entry(value).or_insert(self.local.position.id);
            self.local.searcher.adopt(value);
            self.local.pool.incumbent = Some(value);
        }
    }

    /// Starts the search. One processor must do this, once.
    pub fn store_root(&mut self) {
        self.change_pool(|searcher, host| searcher.store_root(host));
    }

    /// Takes the next live node, if there is one, and replaces it by its children.
    #[inline]
    pub fn iterate(&mut self) {
        self.iterate_on(Pick::Next);
    }

    /// The same, and says how many bounds that computed.
    #[inline]
    pub fn iterate_and_count(&mut self) -> u64 {
        let before = self.host.tally.bounded;
        self.iterate();
        self.host.tally.bounded - before
    }

    /// Like [`iterate`](Self::iterate), with another choice of node.
    #[inline]
    pub fn iterate_on(&mut self, pick: Pick) {
        calling(Culprit::Problem, || self.local.searcher.iterate(pick, self.host, &mut self.local.pool));
    }

    /// Drops nodes until the next one can beat the incumbent.
    pub fn drop_dead(&mut self) {
        self.change_pool(|searcher, host| searcher.drop_dead(host));
    }

    /// Removes `count` nodes from its pool, or as many as the pool will give.
    pub fn give(&mut self, count: usize, which: Give) -> Nodes {
        let nodes = self.change_pool(|searcher, host| searcher.give(count, which, host));
        self.local.in_hand += nodes.len();
        nodes
    }

    /// Empties its pool into `hands`, as cards are dealt.
    pub fn deal(&mut self, hands: usize) -> Vec<Nodes> {
        let hands = self.change_pool(|searcher, host| searcher.deal(hands, host));
        self.local.in_hand += hands.iter().map(Nodes::len).sum::<usize>();
        hands
    }

    /// Stores `nodes` in its pool.
    pub fn take(&mut self, nodes: Nodes) {
        self.local.in_hand = self.local.in_hand.wrapping_sub(nodes.len());
        self.change_pool(|searcher, host| searcher.take(nodes, host));
    }

    /// Sends a message to another processor.
    pub fn send(&mut self, to: usize, signal: S) {
        self.post(Post::To(to), signal, None);
    }

    /// Sends one with nodes.
    pub fn send_nodes(&mut self, to: usize, signal: S, nodes: Nodes) {
        self.local.in_hand = self.local.in_hand.wrapping_sub(nodes.len());
        self.local.transfers_sent += 1;
        self.post(Post::To(to), signal, Some(nodes));
    }

    /// How often it has called [`send_nodes`](Self::send_nodes) in the run.
    pub fn transfers_sent(&self) -> u64 {
        self.local.transfers_sent
    }

    /// Lends the processor to a part of the program that has signals of its own, which `wrap` turns into ours.
    #[inline]
    pub fn lend<T, R>(&mut self, wrap: impl Fn(T) -> S, part: impl FnOnce(&mut Processor<'_, T>) -> R) -> R {
        let outbox = &mut |to: Post, signal: T, nodes: Option<Nodes>| (self.outbox)(to, wrap(signal), nodes);
        part(&mut Processor { local: self.local, host: self.host, outbox })
    }

    /// Has the machine's memory hold the pool as it is now, in the middle of a step.
    #[inline]
    pub(super) fn note_pool(&mut self) {
        let fullest = self.host.fullest_pool.get_or_insert_default();
        fullest.nodes = fullest.nodes.max(self.local.pool.nodes);
        fullest.extra_bytes = fullest.extra_bytes.max(self.local.pool.extra_bytes);
    }

    /// Whether the run ends with this step.
    #[inline]
    pub(super) fn must_stop(&self) -> bool {
        self.host.must_stop()
    }

    #[inline]
    fn post(&mut self, to: Post, signal: S, nodes: Option<Nodes>) {
        if self.host.memory.admits_message() {
            (self.outbox)(to, signal, nodes);
        } else {
            self.host.abandon_message(nodes);
        }
    }

    fn change_pool<R>(&mut self, change: impl FnOnce(&mut dyn Searcher, &mut HostState) -> R) -> R {
        let result = calling(Culprit::Problem, || change(&mut *self.local.searcher, self.host));
        self.local.pool = self.local.searcher.status();
        result
    }
}
