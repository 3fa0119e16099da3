//! Messages on their way: stored and forwarded link by link, each link serving them in order of arrival.
//!
//! Links join nodes. Within a node, a message goes straight from core to core.

use rustc_hash::FxHashMap;

use super::ledger::Ledger;
use super::packets::{Packet, Packets, Slot};
use super::radix_queue::RadixQueue;
use crate::footprint::table_bytes;
use crate::machine::{Hop, Machine, Routes, Wiring};
use crate::prefetch::prefetch;
use crate::units::{Duration, Instant};

/// All that a move needs to know of a packet, so that the packet itself is not fetched on the way. A machine has at
/// most 65,536 processors.
#[derive(Clone, Copy)]
struct Move {
    slot: Slot,
    from: u16,
    to: u16,
    /// The nanoseconds for which it takes a link, or the maximum if they are more than that.
    on_link: u32,
    kind: MoveKind,
}

#[derive(Clone, Copy)]
enum MoveKind {
    Hop { at: u16, next: u16, link: u32 },
    WithinNode,
    Arrival,
}

pub(super) struct Network<S> {
    pub packets: Packets<S>,
    routes: Routes,
    moves: RadixQueue<Move>,
    /// When each direction of each link is next free, by its [number](Hop::link).
    links: Vec<Instant>,
    /// The same for pairs of cores within a node, so that their messages keep their order.
    queues: FxHashMap<(u16, u16), Instant>,
}

impl<S> Network<S> {
    /// What a message takes on the host. Its move may have had room both in a bucket and among those due.
    pub const MESSAGE_BYTES: u64 = (Packets::<S>::BYTES_EACH + size_of::<(Instant, Move)>() + size_of::<Move>()) as u64;

    pub fn new(routes: Routes) -> Self {
        let (links, queues) = Default::default();
        Self { packets: Packets::new(), routes, moves: RadixQueue::default(), links, queues }
    }

    /// Has `ledger` measure the host's memory, with what the network keeps besides its messages.
    #[cold]
    pub fn measure(&self, ledger: &mut Ledger<'_>) {
        ledger.network_bytes =
            size_of_val(&self.links[..]) as u64 + table_bytes(&self.queues) + self.routes.host_bytes();
        ledger.measure_host_memory();
    }

    #[inline]
    pub fn next_move(&self) -> Option<Instant> {
        self.moves.first()
    }

    /// Takes a packet that its sender, in a step that began `now`, lets go of at `time`.
    #[inline]
    pub fn send(&mut self, packet: Packet<S>, now: Instant, time: Instant, ledger: &mut Ledger<'_>) {
        let from = packet.message.from as u16;
        let to = packet.to as u16;
        let machine = &ledger.machine;
        let on_link = time_on_link(packet.bytes, machine).and_then(|time| time.0.try_into().ok()).unwrap_or(u32::MAX);
        let (at, goal) = (node_of(from, machine), node_of(to, machine));
        let kind = if at == goal { MoveKind::WithinNode } else { self.hop(at, goal) };
        let first = Move { slot: self.packets.store(packet), from, to, on_link, kind };
        // A link cannot be booked ahead, since a packet in transit may reach it first.
        if time == now { _ = self.make(first, now, ledger) } else { self.moves.push(time, first) }
    }

    /// Keeps a timer until it is `due`.
    pub fn hold(&mut self, timer: Packet<S>, due: Instant) {
        let to = timer.to as u16;
        self.moves
            .push(due, Move { slot: self.packets.store(timer), from: to, to, on_link: 0, kind: MoveKind::Arrival });
    }

    /// Makes the next move, and gives the packet's slot if that was its arrival. `arrives_soon` hears of the senders and
    /// receivers of some that are about to arrive.
    #[inline]
    pub fn advance(
        &mut self,
        now: Instant,
        ledger: &mut Ledger<'_>,
        arrives_soon: impl Fn(usize, usize, &Ledger<'_>),
    ) -> Option<Slot> {
        let Self { packets, moves, links, .. } = self;
        let next = moves.pop(|soon: &Move| match soon.kind {
            MoveKind::Hop { link, .. } => prefetch(links, link as usize),
            MoveKind::WithinNode => {}
            MoveKind::Arrival => {
                packets.prefetch(soon.slot);
                arrives_soon(soon.from.into(), soon.to.into(), ledger);
            }
        })?;
        self.make(next, now, ledger)
    }

    #[inline]
    fn hop(&mut self, at: u16, goal: u16) -> MoveKind {
        let Hop { next, link } = self.routes.next_hop(at.into(), goal.into());
        MoveKind::Hop { at, next: next as u16, link: link as u32 }
    }

    #[inline]
    fn make(&mut self, this: Move, now: Instant, ledger: &mut Ledger<'_>) -> Option<Slot> {
        let Machine { latency, hop_latency, local_latency, local_bandwidth, .. } = ledger.machine;
        let (end, delay, kind) = match this.kind {
            MoveKind::Arrival => return Some(this.slot),
            MoveKind::WithinNode => {
                let free = self.queues.entry((this.from, this.to)).or_default();
                let bytes = self.packets[this.slot].bytes;
                let time = local_bandwidth.map_or(Some(Duration::ZERO), |rate| rate.time_for(bytes));
                *free = ledger.after(now.max(*free), time);
                (*free, local_latency, MoveKind::Arrival)
            }
            MoveKind::Hop { at, next, link } => {
                let (start, end) = self.book(this, link as usize, next.into(), now, ledger);
                ledger.hops += 1;
                if let Some(observer) = &mut ledger.observer {
                    let [at, next] = [at, next].map(|node| usize::from(node) * ledger.machine.cores());
                    observer.carried((at, next), start, end, self.packets[this.slot].bytes);
                }
                let goal = node_of(this.to, &ledger.machine);
                if next == goal { (end, latency, MoveKind::Arrival) } else { (end, hop_latency, self.hop(next, goal)) }
            }
        };
        self.moves.push(ledger.after(end, Some(delay)), Move { kind, ..this });
        None
    }

    /// Takes `link`, which leads to `next`, as soon as it is free. Says from when and until when.
    #[inline]
    fn book(
        &mut self,
        this: Move,
        link: usize,
        next: usize,
        now: Instant,
        ledger: &mut Ledger<'_>,
    ) -> (Instant, Instant) {
        if ledger.machine.bandwidth.is_none() {
            return (now, now);
        }
        let also = if matches!(ledger.machine.wiring, Wiring::Switch) { Routes::downlink(next) } else { link };
        if link.max(also) >= self.links.len() {
            self.links.resize(link.max(also) + 1, Instant::START);
        }
        let time = match this.on_link {
            u32::MAX => time_on_link(self.packets[this.slot].bytes, &ledger.machine),
            nanoseconds => Some(Duration(nanoseconds.into())),
        };
        let start = now.max(self.links[link]).max(self.links[also]);
        let end = ledger.after(start, time);
        (self.links[link], self.links[also]) = (end, end);
        (start, end)
    }
}

#[inline]
fn node_of(processor: u16, machine: &Machine) -> u16 {
    if machine.cores_per_node > 1 { (usize::from(processor) / machine.cores()) as u16 } else { processor }
}

#[inline]
fn time_on_link(bytes: u64, machine: &Machine) -> Option<Duration> {
    machine.bandwidth.map_or(Some(Duration::ZERO), |rate| rate.time_for(bytes))
}
