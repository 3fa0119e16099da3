//! A program with its pool, as a machine drives it, and the checks on each of its steps.

use std::sync::Arc;

use super::message::{Message, Signal};
use super::position::Position;
use super::processor::{Clock, Local, Post, Processor, Surroundings};
use super::program::{Program, State};
use crate::blame::{Culprit, Suspect};
use crate::footprint::ALLOCATION_BYTES;
use crate::names::counted;
use crate::prefetch::prefetch_value;
use crate::search::{HostState, Leftovers, Nodes, PoolStatus, Reach, Searcher};
use crate::units::Instant;

/// Messages to send once the step's work is done, each with its destination.
pub type Outbox<S> = Vec<(Post, Message<S>)>;

/// What a message takes on the host before its machine has it: a place in an outbox, and the box and list of its nodes.
pub const fn posted_bytes<S>() -> u64 {
    (size_of::<(Post, Message<S>)>() + Nodes::PACKING_BYTES) as u64 + 2 * ALLOCATION_BYTES
}

pub struct Process<P> {
    program: P,
    local: Local,
    /// As of the end of the last step.
    pub state: State,
    last_sent: Option<(&'static str, usize)>,
}

impl<P: Program> Process<P> {
    pub fn new(
        program: P,
        position: Position,
        searcher: Box<dyn Searcher>,
        surroundings: Arc<dyn Surroundings>,
    ) -> Self {
        let clock = Clock::Simulated(Instant::START);
        let local = Local {
            position,
            pool: searcher.status(),
            searcher,
            in_hand: 0,
            transfers_sent: 0,
            surroundings,
            clock,
            heap_bytes: 0,
        };
        Self { state: program.state(), program, local, last_sent: None }
    }

    #[inline]
    pub fn pool(&self) -> PoolStatus {
        self.local.pool
    }

    /// Asks the host for a part of what its next iteration needs.
    #[inline(always)]
    pub fn prefetch(&self, reach: Reach) {
        match reach {
            _ if self.local.pool.nodes == 0 => {}
            Reach::Searcher => prefetch_value(&*self.local.searcher),
            Reach::Order | Reach::NextId | Reach::NextNode => self.local.searcher.prefetch(reach),
        }
    }

    #[inline]
    pub fn set_clock(&mut self, clock: Clock) {
        self.local.clock = clock;
    }

    /// Reads `message`, or with none advances. An error says what the program did wrong, after "processor 3".
    #[inline(always)]
    pub fn step(
        &mut self,
        message: Option<Message<P::Signal>>,
        host: &mut HostState,
        outbox: &mut Outbox<P::Signal>,
    ) -> Result<(), String> {
        let from = self.local.position.id;
        let mut post = |to: Post, signal: P::Signal, nodes: Option<Nodes>| {
            // Made once it has room, a message is written in place and not copied there.
            outbox.extend(std::iter::once_with(|| (to, Message { from, signal, nodes, incumbent: None })));
        };
        let processor = &mut Processor { local: &mut self.local, host, outbox: &mut post };
        let mut read = None;
        let suspect = Suspect(Culprit::Scheme);
        if let Some(message) = message {
            read = Some((message.signal.name(), message.from));
            processor.local.in_hand = message.node_count();
            self.program.receive(message, processor);
        } else {
            self.program.advance(processor);
        }
        self.state = self.program.state();
        suspect.clear();
        if outbox.is_empty() && self.local.in_hand == 0 && self.state != State::Halted {
            return Ok(());
        }
        let ended = self.end_step(read, outbox);
        if ended.is_err() {
            outbox.clear();
        }
        ended
    }

    fn end_step(&mut self, read: Option<(&str, usize)>, outbox: &mut Outbox<P::Signal>) -> Result<(), String> {
        let Local { position: Position { id, processors }, pool, in_hand, .. } = self.local;
        for (post, message) in outbox.iter_mut() {
            message.incumbent = pool.incumbent;
            let Post::To(to) = post else { continue };
            let name = message.signal.name();
            if *to == id {
                return Err(format!("sent `{name}` to itself"));
            } else if *to >= processors {
                return Err(format!("sent `{name}` to processor {to}, and the last is {}", processors - 1));
            }
            self.last_sent = Some((name, *to));
        }
        let reading = || read.map(|(name, from)| format!(" on reading `{name}` from processor {from}"));
        if in_hand != 0 {
            let lost = counted(in_hand, "node");
            let reading = reading().unwrap_or_default();
            Err(format!("lost {lost}{reading}: nodes must be taken or sent before the step ends"))
        } else if self.state == State::Halted && pool.nodes > 0 {
            Err(format!("halted{} with {} in its pool", reading().unwrap_or_default(), counted(pool.nodes, "node")))
        } else {
            Ok(())
        }
    }

    /// What it waits for, if it does, in words that follow "processor 3".
    pub fn describe_wait(&self) -> Option<String> {
        let State::Waiting(wait) = self.state else { return None };
        let sent = self.last_sent.map(|(name, to)| format!("last sent `{name}` to processor {to}"));
        let sent = sent.unwrap_or_else(|| "has sent nothing".to_owned());
        Some(format!("is waiting for {}, holds {}, and {sent}", wait.object(), counted(self.pool().nodes, "node")))
    }

    /// Adds its pool, and the nodes of the messages that it has not read. An error says whose it has left for good.
    pub fn leave<'m>(
        &self,
        unread: impl IntoIterator<Item = &'m Message<P::Signal>>,
        leftovers: &mut Leftovers,
    ) -> Result<(), String> {
        leftovers.add(self.pool().nodes, self.local.searcher.least_key());
        let mut fault = Ok(());
        for message in unread.into_iter().filter(|message| message.node_count() > 0) {
            leftovers.add(message.node_count(), message.nodes.as_ref().and_then(Nodes::least_key));
            if self.state == State::Halted {
                let name = message.signal.name();
                let nodes = counted(message.node_count(), "node");
                fault = Err(format!("halted, and never read `{name}` with {nodes} from processor {}", message.from));
            }
        }
        fault
    }
}

/// Of processors that all wait or have halted, the likeliest to be at fault: one with nodes, if there is one.
pub fn first_stuck(processors: impl Iterator<Item = (State, usize)>) -> Option<usize> {
    let waiting = processors.enumerate().filter(|(_, (state, _))| *state != State::Halted);
    waiting.min_by_key(|(_, (_, nodes))| *nodes == 0).map(|(id, _)| id)
}
