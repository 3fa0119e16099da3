//! The events of messages on their way.

use super::envelopes::Slot;
use super::radix_queue::RadixQueue;
use crate::machine::Machine;

pub(super) type Moves = RadixQueue<Move>;

/// All that a move needs to know of a message, so that its envelope is not fetched on the way. A machine has at most
/// 65,536 processors.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub slot: Slot,
    /// Processors, and not ranks.
    pub from: u16,
    pub to: u16,
    /// The nanoseconds for which it takes a link, or the maximum if they are more than that.
    pub on_link: u32,
    pub kind: MoveKind,
}

#[derive(Clone, Copy)]
pub(super) enum MoveKind {
    Hop { at: u16, next: u16, link: u32 },
    WithinNode,
    Arrival,
    Transport(Stage),
}

/// A move that the [`Transport`](super::transport::Transport) makes. Some name a packet.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// The sender lets go of the message.
    Launch,
    /// A packet has left the sender's link, and the next may follow.
    Feed,
    /// The packet looks for its next link.
    Route(u32),
    /// It may have crossed a link whose two ways slow each other.
    Cross(u32),
    /// It has been forwarded, unless others were before it.
    Forward(u32),
    Arrive(u32),
    /// A message that waited for an earlier one is delivered.
    Release,
}

impl Move {
    #[inline]
    pub fn at_stage(self, stage: Stage) -> Self {
        Self { kind: MoveKind::Transport(stage), ..self }
    }
}

#[inline]
pub(super) fn node_of(processor: u16, machine: &Machine) -> u16 {
    if machine.cores_per_node > 1 { (usize::from(processor) / machine.cores()) as u16 } else { processor }
}
