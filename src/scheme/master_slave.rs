//! Master and slaves: processor 0 keeps the only pool, and lends each of the others one node at a time.

use std::collections::VecDeque;

use super::message::{Message, Signal};
use super::processor::Processor;
use super::program::{Program, Setup, State, Wait};
use crate::search::Give;
use crate::setting::Key;

const MASTER: usize = 0;

/// A master with no slave does the work itself.
pub struct MasterSlave {
    state: State,
    /// The master's list of slaves with no node, longest idle first.
    idle: VecDeque<usize>,
    has_root: bool,
}

pub enum Instruction {
    /// A node to expand, or its children.
    Work,
    /// To be passed on to this many processors after the receiver.
    Stop(usize),
}

impl Signal for Instruction {
    fn name(&self) -> &'static str {
        match self {
            Self::Work => "work",
            Self::Stop(_) => "stop",
        }
    }
}

impl MasterSlave {
    pub fn new(Setup { position, .. }: &Setup) -> Self {
        if position.id == MASTER {
            Self { state: State::Computing, idle: (1..position.processors).collect(), has_root: true }
        } else {
            Self { state: State::Waiting(Wait::FirstSplit), idle: VecDeque::new(), has_root: false }
        }
    }

    /// Serves idle slaves while there are live nodes. The search is over when all are idle and there is none.
    fn serve(&mut self, processor: &mut Processor<'_, Instruction>) {
        self.state = State::Waiting(Wait::Work);
        while let Some(&slave) = self.idle.front() {
            processor.drop_dead();
            if processor.pool_size() == 0 {
                break;
            }
            self.idle.pop_front();
            let node = processor.give(1, Give::Next);
            processor.send_nodes(slave, Instruction::Work, node);
        }
        if self.idle.len() == processor.position().processors - 1 {
            self.halt(self.idle.len(), processor);
        }
    }

    fn halt(&mut self, span: usize, processor: &mut Processor<'_, Instruction>) {
        processor.position().relays(span).for_each(|(to, span)| processor.send(to, Instruction::Stop(span)));
        self.state = State::Halted;
    }
}

impl Program for MasterSlave {
    type Signal = Instruction;

    fn settings() -> Vec<Key> {
        Vec::new()
    }

    fn state(&self) -> State {
        self.state
    }

    fn advance(&mut self, processor: &mut Processor<'_, Instruction>) {
        if std::mem::take(&mut self.has_root) {
            processor.store_root();
        } else {
            processor.iterate();
        }
        if processor.position().processors == 1 {
            self.state = if processor.pool_size() == 0 { State::Halted } else { State::Polling };
        } else if processor.position().id == MASTER {
            self.serve(processor);
        } else {
            for children in processor.deal(1) {
                processor.send_nodes(MASTER, Instruction::Work, children);
            }
            self.state = State::Waiting(Wait::Work);
        }
    }

    fn receive(&mut self, message: Message<Instruction>, processor: &mut Processor<'_, Instruction>) {
        processor.adopt(message.incumbent);
        message.nodes.into_iter().for_each(|nodes| processor.take(nodes));
        match message.signal {
            Instruction::Work if processor.position().id == MASTER => {
                self.idle.push_back(message.from);
                self.serve(processor);
            }
            Instruction::Work => self.state = State::Computing,
            Instruction::Stop(span) => self.halt(span, processor),
        }
    }
}
