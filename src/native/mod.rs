//! The same programs on real threads, which shows that the simulated program is a real one.

mod stall;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, Sender};
use stall::{Pulse, StallWatch};

use crate::blame::{PartFault, catching};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::scheme::{Clock, Message, Outbox, Post, Process, Program, State, first_stuck, posted_bytes};
use crate::search::{HostState, Leftovers, Solver, Stop};

/// The host hears of a thread's progress once in this many steps.
const REPORT_PERIOD: u64 = 64;
/// How soon a sleeping thread notices that another was stopped, or that all sleep.
const NAP: Duration = Duration::from_millis(20);
/// Threads have no simulated time.
const NO_CLOCK: crate::units::Instant = crate::units::Instant::START;

/// Makes a thread's state, under its share of the cap on memory.
pub type HostMaker<'a> = dyn Fn(&Control) -> HostState + 'a;

/// What the threads did together.
pub struct Finished {
    pub host: HostState,
    pub leftovers: Leftovers,
    /// Nodes bounded, by thread.
    pub shares: Vec<u64>,
    pub messages: u64,
}

struct Worker<P: Program> {
    process: Process<P>,
    host: HostState,
    inbox: Receiver<Message<P::Signal>>,
    messages: u64,
    /// By the time from the start at which they are due, and then by the order in which they were set.
    timers: BTreeMap<(Duration, u64, usize), Message<P::Signal>>,
}

struct Team<S> {
    addresses: Vec<Sender<Message<S>>>,
    /// Each thread's state while it has slept for a nap or has halted, and else `Polling`.
    sleepers: Mutex<Vec<State>>,
    pulses: Vec<Pulse>,
    stopped: AtomicBool,
    control: Control,
    node_heap_bytes: u64,
    packed_node_bytes: u64,
    /// In all the inboxes. Each thread counts an equal share of them.
    unread_messages: AtomicUsize,
    unread_nodes: AtomicUsize,
    began: Instant,
}

impl<S> Team<S> {
    fn sleepers(&self) -> MutexGuard<'_, Vec<State>> {
        self.sleepers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn blame(&self, id: usize, fault: &str) -> Stop {
        Stop::Broken(format!("after {:.1?}, processor {id} {fault}", self.began.elapsed()))
    }
}

/// Stops the team when a thread leaves early, even by a panic in a user's code.
struct StopOnDrop<'a>(Option<&'a AtomicBool>);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.inspect(|stopped| stopped.store(true, Relaxed));
    }
}

/// Runs each process on a thread of its own.
pub fn solve<P: Program>(
    processes: Vec<Process<P>>,
    host: &HostMaker<'_>,
    solver: &dyn Solver,
    control: &Control,
) -> Result<Finished> {
    let (addresses, inboxes): (Vec<_>, Vec<_>) = processes.iter().map(|_| crossbeam_channel::unbounded()).unzip();
    let control = control.shared_by(processes.len());
    let sleepers = Mutex::new(vec![State::Polling; processes.len()]);
    let pulses = processes.iter().map(|_| Pulse::default()).collect();
    let team = &Team {
        addresses,
        sleepers,
        pulses,
        stopped: false.into(),
        control,
        node_heap_bytes: solver.node_heap_bytes(),
        packed_node_bytes: solver.packed_node_bytes(),
        unread_messages: 0.into(),
        unread_nodes: 0.into(),
        began: Instant::now(),
    };
    let host = || host(&team.control);
    let workers = std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for (id, (process, inbox)) in processes.into_iter().zip(inboxes).enumerate() {
            let worker = Worker { process, host: host(), inbox, messages: 0, timers: BTreeMap::new() };
            let thread = std::thread::Builder::new().spawn_scoped(scope, move || catching(|| worker.run(id, team)));
            threads.push(thread.map_err(|cause| {
                team.stopped.store(true, Relaxed);
                Error::Failed(format!("thread {id} could not start: {cause}"))
            })?);
        }
        let joined = threads.into_iter().map(|thread| thread.join().unwrap_or_else(|p| std::panic::resume_unwind(p)));
        Ok::<Result<Vec<Worker<P>>, PartFault>, Error>(joined.collect())
    })?;
    let workers = workers.unwrap_or_else(|fault| fault.raise());

    let mut all = Finished { host: host(), leftovers: Leftovers::default(), shares: Vec::new(), messages: 0 };
    workers.iter().filter_map(|worker| worker.host.stop.clone()).for_each(|stop| all.host.halt(stop));
    let states = workers.iter().map(|Worker { process, .. }| (process.state, process.pool().nodes));
    if let Some(id) = first_stuck(states).filter(|_| all.host.stop.is_none()) {
        let wait = workers[id].process.describe_wait().unwrap_or_default();
        all.host.halt(team.blame(id, &format!("{wait}; no message is on its way: a deadlock")));
    }
    let announced = workers.first().and_then(|worker| worker.process.pool().incumbent);
    for (id, Worker { process, host, inbox, messages, .. }) in workers.into_iter().enumerate() {
        if let Err(fault) = process.leave(&inbox.try_iter().collect::<Vec<_>>(), &mut all.leftovers) {
            all.host.halt(team.blame(id, &fault));
        }
        all.leftovers.absorb(host.abandoned);
        all.shares.push(host.tally.bounded);
        all.messages += messages;
        all.host.tally.absorb(host.tally);
    }
    all.host.audit(all.leftovers, announced);
    Ok(all)
}

impl<P: Program> Worker<P> {
    fn run(mut self, id: usize, team: &Team<P::Signal>) -> Self {
        let mut guard = StopOnDrop(Some(&team.stopped));
        let mut outbox = Outbox::new();
        self.process.set_clock(Clock::Host(team.began));
        // A timer's place in a B-tree may be twice its size.
        self.host.memory.message_bytes = 3 * posted_bytes::<P::Signal>();
        let mut steps = 0u64;
        let mut watch = StallWatch::new(&team.pulses, steps);
        while self.host.stop.is_none() && !team.stopped.load(Relaxed) {
            let message = match self.process.state {
                State::Polling | State::Waiting(_) if self.until_timer(team) == Some(Duration::ZERO) => {
                    self.timers.pop_first().map(|(_, timer)| timer)
                }
                State::Waiting(_) if !self.timers.is_empty() => {
                    match self.inbox.recv_timeout(self.until_timer(team).map_or(NAP, |left| left.min(NAP))) {
                        Ok(message) => Some(message),
                        Err(_) if team.control.is_cancelled() => {
                            self.host.halt(Stop::Cancelled);
                            break;
                        }
                        Err(_) => continue,
                    }
                }
                State::Polling if !self.inbox.is_empty() => self.inbox.try_recv().ok(),
                State::Polling | State::Computing => None,
                State::Waiting(_) => match self.inbox.recv_timeout(NAP).ok().or_else(|| self.sleep(id, team)) {
                    None => break,
                    message => message,
                },
                State::Halted => {
                    team.sleepers()[id] = State::Halted;
                    guard.0 = None;
                    break;
                }
            };
            if let Some(message) = message.as_ref().filter(|message| message.from != id) {
                team.unread_messages.fetch_sub(1, Relaxed);
                team.unread_nodes.fetch_sub(message.node_count(), Relaxed);
            }
            team.pulses[id].begin_step(steps);
            if let Err(fault) = self.process.step(message, &mut self.host, &mut outbox) {
                self.host.halt(team.blame(id, &fault));
            }
            let has_sent = !outbox.is_empty();
            for (place, (post, message)) in outbox.drain(..).enumerate() {
                match post {
                    Post::To(to) => {
                        self.messages += 1;
                        team.unread_messages.fetch_add(1, Relaxed);
                        team.unread_nodes.fetch_add(message.node_count(), Relaxed);
                        // Every inbox outlives the threads, and the audit would notice lost nodes.
                        _ = team.addresses[to].send(message);
                    }
                    Post::After(delay) => {
                        let due = team.began.elapsed().saturating_add(Duration::from_nanos(delay.0));
                        self.timers.insert((due, steps, place), message);
                    }
                }
            }
            steps += 1;
            if has_sent || steps.is_multiple_of(REPORT_PERIOD) {
                self.measure_memory(team);
            }
            team.pulses[id].end_step(steps, self.host.tally.iterations);
            if team.control.is_cancelled() {
                self.host.halt(Stop::Cancelled);
            } else if steps.is_multiple_of(REPORT_PERIOD) {
                self.host.tally.finds.clear();
                self.host.report_progress(&team.control, NO_CLOCK);
                self.host.check_context();
                if let Some(steps) = watch.stalled_steps(&team.pulses, steps) {
                    let fault = format!("is still running, {steps} steps with no iteration anywhere");
                    self.host.halt(team.blame(id, &format!("{fault}: the scheme neither searches nor halts")));
                }
            }
        }
        self.host.report_progress(&team.control, NO_CLOCK);
        self.host.check_context();
        self
    }

    fn measure_memory(&mut self, team: &Team<P::Signal>) {
        let share = |count: &AtomicUsize| count.load(Relaxed).div_ceil(team.addresses.len());
        let unread_nodes = share(&team.unread_nodes) as u64;
        self.host.memory.unread = share(&team.unread_messages) + self.timers.len();
        self.host.memory.in_transit = unread_nodes * team.packed_node_bytes;
        self.host
            .measure_memory((self.process.pool().nodes as u64 + unread_nodes).saturating_mul(team.node_heap_bytes));
    }

    /// The time until the next timer is due, if one is set.
    #[inline]
    fn until_timer(&self, team: &Team<P::Signal>) -> Option<Duration> {
        self.timers.first_key_value().map(|((due, ..), _)| due.saturating_sub(team.began.elapsed()))
    }

    /// The next message, or `None` if the team has stopped or none can come.
    ///
    /// A sleeper takes its message only after it is marked awake, so one that is marked asleep with an empty inbox has
    /// nothing in hand.
    #[cold]
    fn sleep(&self, id: usize, team: &Team<P::Signal>) -> Option<Message<P::Signal>> {
        let mut arrival = Select::new();
        arrival.recv(&self.inbox);
        while self.inbox.is_empty() {
            let mut sleepers = team.sleepers();
            sleepers[id] = self.process.state;
            let is_stuck = |(&state, inbox): (&State, &Sender<_>)| {
                state == State::Halted || (state != State::Polling && inbox.is_empty())
            };
            if team.stopped.load(Relaxed) || sleepers.iter().zip(&team.addresses).all(is_stuck) {
                return None;
            }
            drop(sleepers);
            _ = arrival.ready_timeout(NAP);
        }
        team.sleepers()[id] = State::Polling;
        self.inbox.try_recv().ok()
    }
}
