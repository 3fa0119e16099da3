//! One processor's program, as a state machine that any machine can drive, simulated or real.

use super::message::{Message, Signal};
use super::position::Position;
use super::processor::Processor;
use super::settings::Settings;
use crate::problem::Cost;
use crate::random::{Draws, Purpose};
use crate::setting::{Key, Setting, SharedValues, Value};

/// What one processor does. Each has a program of its own, and knows of the others only through messages.
///
/// The machine repeats one rule: hand over the oldest message if there is one and the [`State`] listens; else advance
/// the program if it is busy; else sleep until a message comes. Each call is one step, which nothing interrupts.
///
/// The run ends when all have halted. By then no node may be left, and processor 0 must know the best value.
/// [`Peer`](super::Peer) sees to both, and leaves you only the [`Sharing`](super::Sharing).
pub trait Program: Send + 'static {
    /// What its messages say.
    type Signal: Signal;

    /// The settings that it reads and the kinds of work that it counts. Unless it says, any of its
    /// [`Setup::settings`] and the seed are taken to act.
    fn settings() -> Vec<Key>
    where
        Self: Sized,
    {
        Settings::keys()
    }

    /// What it wants next. This is asked at the start, and after each step.
    fn state(&self) -> State;

    /// Does the next thing that needs no message, such as one iteration.
    fn advance(&mut self, processor: &mut Processor<'_, Self::Signal>);

    /// Reads a message.
    fn receive(&mut self, message: Message<Self::Signal>, processor: &mut Processor<'_, Self::Signal>);
}

/// What a program wants next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It has something to do, but messages go first.
    Polling,
    /// It has something to do, and messages must wait.
    Computing,
    /// It sleeps until a message comes.
    Waiting(Wait),
    /// It knows that the search is over.
    Halted,
}

/// What a program is waiting for, and so what its idle time is booked as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// Its first nodes.
    FirstSplit,
    /// An answer, while it has work in hand.
    Exchange,
    /// Work.
    Work,
}

impl Wait {
    pub(super) fn object(self) -> &'static str {
        match self {
            Self::FirstSplit => "its first nodes",
            Self::Exchange => "an exchange",
            Self::Work => "work",
        }
    }
}

/// What a program is told when it is made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setup {
    /// Whose program it is.
    pub position: Position,
    /// The settings of the bundled schemes, which yours may follow too.
    pub settings: Settings,
    /// How many nodes fit in its memory, if that is limited.
    pub capacity: Option<u64>,
    /// The number of the machine's processor on which it runs. That is its id, unless the setting `placement` is changed.
    pub place: usize,
    /// How many processors share a node. Their places fill one node after another, so the last may have fewer.
    pub cores_per_node: usize,
    /// The value that the search must beat at its start.
    pub start: Option<Cost>,
    pub(crate) seed: u64,
    pub(crate) values: SharedValues,
}

impl Setup {
    /// The value of one of the scheme's [settings](Program::settings).
    pub fn get<T: Value>(&self, setting: &Setting<T>) -> T {
        self.values.get(setting)
    }

    /// This processor's own random numbers, which the setting `seed` fixes.
    pub fn draws(&self) -> Draws {
        Draws::new(self.seed, Purpose::Victims, self.position.id)
    }
}
