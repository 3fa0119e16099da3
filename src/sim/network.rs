//! Messages on their way: stored and forwarded link by link, each link serving them in order of arrival.
//!
//! Links join nodes. Within a node, a message goes straight from core to core. A machine whose links do more than this
//! has a [`Transport`] between its nodes.

use rustc_hash::FxHashMap;

use super::envelopes::{Envelope, Envelopes, Slot};
use super::ledger::Ledger;
use super::links::{BusiestLink, Links, Way};
use super::moves::{Move, MoveKind, Moves, Stage, node_of};
use super::transport::{Scene, Transport};
use crate::footprint::table_bytes;
use crate::machine::{Hop, Machine, Routes};
use crate::units::{Duration, Instant};

pub(super) struct Network<S> {
    pub envelopes: Envelopes<S>,
    routes: Routes,
    moves: Moves,
    links: Links,
    /// When each pair of cores within a node is next free, so that their messages keep their order.
    queues: FxHashMap<(u16, u16), Instant>,
    transport: Option<Box<Transport>>,
}

impl<S> Network<S> {
    /// What a message takes on the host. Its move may have had room both in a bucket and among those due.
    pub const MESSAGE_BYTES: u64 =
        (Envelopes::<S>::BYTES_EACH + size_of::<(Instant, Move)>() + size_of::<Move>()) as u64;

    pub fn new(routes: Routes, machine: &Machine) -> Self {
        Self {
            envelopes: Envelopes::new(),
            transport: Transport::new(machine, &routes),
            routes,
            moves: Moves::default(),
            links: Links::default(),
            queues: FxHashMap::default(),
        }
    }

    /// Has `ledger` measure the host's memory, with what the network keeps besides its messages.
    #[cold]
    pub fn measure(&self, ledger: &mut Ledger<'_>) {
        let of_transport = self.transport.as_ref().map_or(0, |transport| transport.host_bytes());
        ledger.network_bytes =
            self.links.host_bytes() + table_bytes(&self.queues) + self.routes.host_bytes() + of_transport;
        ledger.measure_host_memory();
    }

    #[inline]
    pub fn next_move(&self) -> Option<Instant> {
        self.moves.first()
    }

    /// Takes a message that its sender, in a step that began `now`, lets go of at `time`.
    #[inline]
    pub fn send(&mut self, envelope: Envelope<S>, now: Instant, time: Instant, ledger: &mut Ledger<'_>) {
        let from = ledger.places.processor_of(envelope.message.from) as u16;
        let to = ledger.places.processor_of(envelope.to) as u16;
        let machine = &ledger.machine;
        let on_link = time_on_link(envelope.bytes, machine).and_then(|time| time.0.try_into().ok()).unwrap_or(u32::MAX);
        let kind = match (node_of(from, machine), node_of(to, machine)) {
            (at, goal) if at == goal => MoveKind::WithinNode,
            _ if self.transport.is_some() => MoveKind::Transport(Stage::Launch),
            (at, goal) => self.hop(at, goal),
        };
        let first = Move { slot: self.envelopes.store(envelope), from, to, on_link, kind };
        // A link cannot be booked ahead, since a message in transit may reach it first.
        if time == now { _ = self.make(first, now, ledger) } else { self.moves.push(time, first) }
    }

    /// Keeps a timer until it is `due`.
    pub fn hold(&mut self, timer: Envelope<S>, due: Instant) {
        let to = timer.to as u16;
        let slot = self.envelopes.store(timer);
        self.moves.push(due, Move { slot, from: to, to, on_link: 0, kind: MoveKind::Arrival });
    }

    /// Makes the next move, and gives the message's slot if that was its arrival. `arrives_soon` hears of the senders
    /// and receivers of some that are about to arrive.
    #[inline]
    pub fn advance(
        &mut self,
        now: Instant,
        ledger: &mut Ledger<'_>,
        arrives_soon: impl Fn(usize, usize, &Ledger<'_>),
    ) -> Option<Slot> {
        let Self { envelopes, moves, links, transport, .. } = self;
        let next = moves.pop(|soon: &Move| match soon.kind {
            MoveKind::Hop { link, .. } => links.prefetch(link as usize),
            MoveKind::WithinNode => {}
            MoveKind::Arrival => {
                envelopes.prefetch(soon.slot);
                arrives_soon(soon.from.into(), soon.to.into(), ledger);
            }
            MoveKind::Transport(stage) => transport.iter().for_each(|transport| transport.prefetch(stage)),
        });
        self.make(next, now, ledger)
    }

    /// Closes the books of the links at the run's `end`.
    pub fn close(&mut self, end: Instant, ledger: &mut Ledger<'_>) -> Option<BusiestLink> {
        let Self { routes, moves, links, transport, .. } = self;
        if let Some(transport) = transport {
            transport.close(&mut Scene { now: end, routes, links, moves, ledger });
        }
        links.busiest(routes, end)
    }

    #[inline]
    fn hop(&mut self, at: u16, goal: u16) -> MoveKind {
        let Hop { next, link } = self.routes.next_hop(at.into(), goal.into());
        MoveKind::Hop { at, next: next as u16, link: link as u32 }
    }

    #[inline(always)]
    fn make(&mut self, this: Move, now: Instant, ledger: &mut Ledger<'_>) -> Option<Slot> {
        let Machine { latency, hop_latency, local_latency, local_bandwidth, .. } = ledger.machine;
        let (end, delay, kind) = match this.kind {
            MoveKind::Arrival => return Some(this.slot),
            MoveKind::Transport(stage) => return self.transport(this, stage, now, ledger),
            MoveKind::WithinNode => {
                let free = self.queues.entry((this.from, this.to)).or_default();
                let bytes = self.envelopes[this.slot].bytes;
                let time = local_bandwidth.map_or(Some(Duration::ZERO), |rate| rate.time_for(bytes));
                *free = ledger.after(now.max(*free), time);
                (*free, local_latency, MoveKind::Arrival)
            }
            MoveKind::Hop { at, next, link } => {
                let (start, end) = self.book(this, Way::new(link as usize, next.into(), &ledger.machine), now, ledger);
                ledger.hops += 1;
                if ledger.observer.is_some() {
                    ledger.show_hop((at.into(), next.into()), start, end, self.envelopes[this.slot].bytes);
                }
                let goal = node_of(this.to, &ledger.machine);
                if next == goal { (end, latency, MoveKind::Arrival) } else { (end, hop_latency, self.hop(next, goal)) }
            }
        };
        self.moves.push(ledger.after(end, Some(delay)), Move { kind, ..this });
        None
    }

    #[inline(never)]
    fn transport(&mut self, this: Move, stage: Stage, now: Instant, ledger: &mut Ledger<'_>) -> Option<Slot> {
        let Self { envelopes, routes, moves, links, transport, .. } = self;
        let scene = &mut Scene { now, routes, links, moves, ledger };
        transport.as_mut()?.make(this, stage, &|| envelopes[this.slot].bytes, scene)
    }

    /// Takes `way` as soon as it is free. Says from when and until when.
    #[inline(always)]
    fn book(&mut self, this: Move, way: Way, now: Instant, ledger: &mut Ledger<'_>) -> (Instant, Instant) {
        if ledger.machine.bandwidth.is_none() {
            return (now, now);
        }
        let time = match this.on_link {
            u32::MAX => time_on_link(self.envelopes[this.slot].bytes, &ledger.machine),
            nanoseconds => Some(Duration(nanoseconds.into())),
        };
        let start = now.max(self.links.free_from(way));
        let end = ledger.after(start, time);
        self.links.take(way, start, end);
        (start, end)
    }
}

#[inline]
fn time_on_link(bytes: u64, machine: &Machine) -> Option<Duration> {
    machine.bandwidth.map_or(Some(Duration::ZERO), |rate| rate.time_for(bytes))
}
