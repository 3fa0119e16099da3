//! The event loop. A processor with nothing to do has no event, and costs the host nothing.

use super::account::{Account, Activity};
use super::agenda::{Agenda, LOOKAHEAD};
use super::engine::Engine;
use super::envelopes::{Envelope, Inbox, Slot};
use super::ledger::{Conditions, Ledger, Record};
use super::network::Network;
use super::observer::Sent;
use crate::machine::Routes;
use crate::prefetch::{prefetch, prefetch_start};
use crate::scheme::settings::SENDS;
use crate::scheme::{
    Clock, HEADER_BYTES, Message, Outbox, Post, Process, Program, Sends, Signal, State, Wait, first_stuck, posted_bytes,
};
use crate::search::{Leftovers, Nodes, Reach};
use crate::units::{Duration, Instant};

/// Links, routes and records grow as messages are sent and moved, of which there may be millions between two steps. So
/// the host's memory is measured once in this many of each.
const MEASURING_PERIOD: u64 = 64;

/// Runs one program on each of the machine's processors until all have halted, or something stops the run.
pub struct EventLoop<'a, P: Program> {
    now: Instant,
    stations: Vec<Station<P>>,
    agenda: Agenda,
    network: Network<P::Signal>,
    ledger: Ledger<'a>,
    outbox: Outbox<P::Signal>,
    blocking_sends: bool,
    /// Not on one processor, which has nobody to hear from.
    looks_take_time: bool,
    running: usize,
    messages: u64,
    moves: u64,
}

/// A processor's end of the network. Aligned, it takes fewer lines of the host's cache.
#[repr(align(64))]
struct Station<P: Program> {
    process: Process<P>,
    inbox: Inbox,
    is_awake: bool,
    /// Blocking sends that have not arrived.
    blocked_by: usize,
}

impl<P: Program> Station<P> {
    fn can_step(&self) -> bool {
        self.blocked_by == 0
            && match self.process.state {
                State::Polling | State::Computing => true,
                State::Waiting(_) => self.inbox.len > 0,
                State::Halted => false,
            }
    }

    fn idles_as(&self) -> Activity {
        match self.process.state {
            _ if self.blocked_by > 0 => Activity::Messages,
            State::Waiting(Wait::FirstSplit) => Activity::FirstSplit,
            State::Waiting(Wait::Exchange) => Activity::Exchange,
            State::Waiting(Wait::Work) | State::Polling | State::Computing | State::Halted => Activity::Waiting,
        }
    }
}

impl<'a, P: Program> EventLoop<'a, P> {
    pub fn new(processes: Vec<Process<P>>, routes: Routes, conditions: Conditions<'a>) -> Self {
        let station =
            |process: Process<P>| Station { process, inbox: Inbox::default(), is_awake: false, blocked_by: 0 };
        let machine = &conditions.machine;
        let is_parallel = processes.len() > 1;
        let launch_time = if is_parallel { machine.launch_time } else { Duration::ZERO };
        let mut this = Self {
            looks_take_time: is_parallel && machine.poll_overhead > Duration::ZERO,
            now: Instant::START,
            running: processes.iter().filter(|process| process.state != State::Halted).count(),
            agenda: Agenda::new(processes.len()),
            stations: processes.into_iter().map(station).collect(),
            network: Network::new(routes, machine),
            blocking_sends: conditions.values.get(&SENDS) == Sends::Blocking,
            ledger: Ledger::new(conditions),
            outbox: Outbox::new(),
            messages: 0,
            moves: 0,
        };
        this.ledger.host.memory.message_bytes = posted_bytes::<P::Signal>() + Network::<P::Signal>::MESSAGE_BYTES;
        for id in 0..this.stations.len() {
            this.ledger.pass_time(id, Activity::FirstSplit, Instant(launch_time.0));
            this.ledger.accounts[id].idle_as = this.stations[id].idles_as();
            this.ledger.accounts[id].pool = this.stations[id].process.pool();
            this.wake(id);
        }
        this
    }

    #[cold]
    fn report_deadlock(&mut self) -> bool {
        let all = self.stations.iter().map(|Station { process, .. }| (process.state, process.pool().nodes));
        if let Some(id) = first_stuck(all).filter(|_| self.ledger.host.stop.is_none()) {
            let wait = self.stations[id].process.describe_wait().unwrap_or_default();
            let since = self.ledger.accounts[id].clock.since(Instant::START);
            let fault = format!("{wait}; it has slept since {since}, and no message is on its way: a deadlock");
            self.ledger.blame(id, self.now, &fault);
        }
        false
    }

    /// Asks the host for the memory of the coming steps. Each part of it holds the address of the next.
    #[inline(never)]
    fn prefetch_steps(&self) {
        const STRIDE: usize = LOOKAHEAD / 5;
        if let Some(id) = self.agenda.after(LOOKAHEAD - 1) {
            prefetch(&self.stations, id);
            prefetch_start(&self.ledger.accounts, id, Account::BYTES_OF_AN_ITERATION);
        }
        for (strides, reach) in [(4, Reach::Searcher), (3, Reach::Order), (2, Reach::NextId), (1, Reach::NextNode)] {
            if let Some(id) = self.agenda.after(strides * STRIDE - 1) {
                self.stations[id].process.prefetch(reach);
            }
        }
    }

    #[inline(always)]
    fn step_processor(&mut self, id: usize) {
        if self.agenda.looks_ahead() {
            self.prefetch_steps();
        }
        let station = &mut self.stations[id];
        let ledger = &mut self.ledger;
        ledger.idle_until(id, self.now);
        station.process.set_clock(Clock::Simulated(self.now));
        let before = station.process.state;
        let stepped = if before != State::Computing
            && let Some(envelope) = self.network.envelopes.take_oldest(&mut station.inbox)
        {
            ledger.host.memory.unread -= 1;
            if !envelope.is_timer() {
                if let Some(observer) = &mut ledger.observer {
                    observer.received(envelope.id, id, self.now);
                }
                ledger.accounts[id].buffered_bytes -= envelope.bytes;
                ledger.accounts[id].messages_received += 1;
                let overhead = ledger.receive_overhead(envelope.message.from, id, envelope.message.node_count() > 0);
                ledger.spend(id, Activity::Messages, overhead);
            }
            station.process.step(Some(envelope.message), &mut ledger.host, &mut self.outbox)
        } else {
            if self.looks_take_time && before == State::Polling {
                ledger.look(id);
            }
            station.process.step(None, &mut ledger.host, &mut self.outbox)
        };
        if let Err(fault) = stepped {
            ledger.blame(id, self.now, &fault);
        }
        let state = station.process.state;
        let pool = station.process.pool();
        let end = ledger.charge(id);
        // Most steps are one more iteration, with nothing to send.
        if state == before && matches!(state, State::Polling | State::Computing) && self.outbox.is_empty() {
            ledger.record_pool(id, pool);
            return self.agenda.move_first(id, Some(end));
        }
        if !self.outbox.is_empty() {
            self.send_all(id);
        }

        let station = &mut self.stations[id];
        self.ledger.record_pool(id, pool);
        let account = &mut self.ledger.accounts[id];
        account.idle_as = station.idles_as();
        station.is_awake = station.can_step();
        self.agenda.move_first(id, station.is_awake.then_some(account.clock));
        self.running -= usize::from(state == State::Halted);
    }

    fn send_all(&mut self, from: usize) {
        let ledger = &mut self.ledger;
        let mut timers = Vec::new();
        for (post, message) in self.outbox.drain(..) {
            let to = match post {
                _ if ledger.host.memory.is_exhausted() => {
                    ledger.host.abandon_message(message.nodes);
                    continue;
                }
                Post::To(to) => to,
                Post::After(delay) => {
                    timers.push((delay, message));
                    continue;
                }
            };
            let at = ledger.spend(from, Activity::Messages, ledger.send_overhead(from, to));
            let id = self.messages;
            let nodes = message.node_count();
            let of_nodes = nodes as u64 * ledger.node_bytes + message.nodes.as_ref().map_or(0, Nodes::extra_bytes);
            let bytes = HEADER_BYTES + u64::from(message.signal.extra_bytes()) + of_nodes;
            ledger.limits.transfers.sent += u64::from(nodes > 0);
            ledger.bytes_sent = ledger.bytes_sent.saturating_add(bytes);
            let account = &mut ledger.accounts[from];
            account.buffered_bytes += bytes;
            account.messages_sent += 1;
            account.nodes_sent += nodes as u64;
            if let Some(observer) = &mut ledger.observer {
                observer.sent(&Sent { id, from, to, at, kind: message.signal.name(), nodes, bytes });
            }
            self.messages += 1;
            self.stations[from].blocked_by += usize::from(self.blocking_sends);
            self.network.send(Envelope { id, to, bytes, message }, self.now, at, ledger);
            if self.messages.is_multiple_of(MEASURING_PERIOD) {
                self.network.measure(ledger);
            }
        }
        if !timers.is_empty() {
            self.hold_timers(from, timers);
        }
    }

    #[inline(never)]
    fn hold_timers(&mut self, from: usize, timers: Vec<(Duration, Message<P::Signal>)>) {
        for (delay, message) in timers {
            let due = self.ledger.accounts[from].clock.0.saturating_add(delay.0);
            self.network.hold(Envelope { id: self.messages, to: from, bytes: 0, message }, Instant(due));
        }
    }

    fn move_message(&mut self) {
        let arrives_soon = |from: usize, to: usize, ledger: &Ledger<'_>| {
            prefetch(&self.stations, to);
            [from, to].into_iter().for_each(|id| prefetch(&ledger.accounts, id));
        };
        if let Some(slot) = self.network.advance(self.now, &mut self.ledger, arrives_soon) {
            self.deliver(slot);
        }
        self.moves += 1;
        if self.moves.is_multiple_of(MEASURING_PERIOD) {
            self.network.measure(&mut self.ledger);
        }
    }

    #[inline]
    fn deliver(&mut self, slot: Slot) {
        let envelope = &self.network.envelopes[slot];
        let (from, to, bytes) = (envelope.message.from, envelope.to, envelope.bytes);
        self.ledger.hash(self.now.0 ^ (to as u64).rotate_right(16) ^ bytes.rotate_right(32));
        self.ledger.accounts[from].buffered_bytes -= bytes;
        self.ledger.limits.transfers.arrived += u64::from(envelope.message.node_count() > 0);
        if self.blocking_sends && !envelope.is_timer() {
            self.stations[from].blocked_by -= 1;
            self.ledger.idle_until(from, self.now);
            self.ledger.accounts[from].idle_as = self.stations[from].idles_as();
            self.wake(from);
        }
        self.ledger.accounts[to].buffered_bytes += bytes;
        self.ledger.check_memory(to);
        self.network.envelopes.append(slot, &mut self.stations[to].inbox);
        self.wake(to);
    }

    #[inline(always)]
    fn wake(&mut self, id: usize) {
        let station = &mut self.stations[id];
        if !station.is_awake && station.can_step() {
            station.is_awake = true;
            self.agenda.wake(id, self.now.max(self.ledger.accounts[id].clock));
        }
    }
}

impl<P: Program> Engine for EventLoop<'_, P> {
    #[inline(always)]
    fn step(&mut self) -> bool {
        let (time, stepper) = match (self.network.next_move(), self.agenda.first()) {
            _ if self.running == 0 => return false,
            (Some(moves), Some((steps, id))) if steps < moves => (steps, Some(id)),
            (Some(moves), _) => (moves, None),
            (None, Some((steps, id))) => (steps, Some(id)),
            (None, None) => return self.report_deadlock(),
        };
        if !self.ledger.admits(time) {
            return false;
        }
        self.now = time;
        if let Some(id) = stepper {
            self.step_processor(id);
        } else {
            self.move_message();
        }
        true
    }

    fn now(&self) -> Instant {
        self.now
    }

    fn accounts(&self) -> &[Account] {
        &self.ledger.accounts
    }

    fn state(&self, processor: usize) -> (State, usize) {
        (self.stations[processor].process.state, self.stations[processor].inbox.len as usize)
    }

    fn close(mut self: Box<Self>) -> Record {
        let mut leftovers = Leftovers::default();
        let mut unread = self.network.envelopes.unread().into_iter().peekable();
        for (id, Station { process, .. }) in self.stations.iter().enumerate() {
            let own = std::iter::from_fn(|| unread.next_if(|envelope| envelope.to == id));
            if let Err(fault) = process.leave(own.map(|envelope| &envelope.message), &mut leftovers) {
                self.ledger.blame(id, self.ledger.accounts[id].clock, &fault);
            }
        }
        let busiest_link = self.network.close(self.ledger.end(self.now), &mut self.ledger);
        Record { busiest_link, ..self.ledger.close(self.now, leftovers) }
    }
}
