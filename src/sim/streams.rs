//! The messages from one processor to another: cut into packets in the order of their sending, and delivered in it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::envelopes::Slot;
use super::moves::Move;
use crate::footprint::{ALLOCATION_BYTES, table_bytes};

/// A pair has a stream only while a message is on its way. Each method is told the pair by a move of theirs.
pub(super) struct Streams {
    packet_size: u64,
    by_pair: FxHashMap<(u16, u16), Stream>,
    messages: usize,
}

#[derive(Default)]
struct Stream {
    /// Oldest first.
    transits: VecDeque<Transit>,
    /// The number of the first of those.
    delivered: u64,
    /// How many of them have no more packets to send.
    sent: usize,
}

struct Transit {
    slot: Slot,
    unsent_bytes: u64,
    packets_under_way: u64,
}

impl Transit {
    fn is_whole(&self) -> bool {
        self.unsent_bytes == 0 && self.packets_under_way == 0
    }
}

/// A packet's part of its message.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    /// Counts the messages of its stream.
    pub message: u64,
    pub bytes: u64,
    pub is_last: bool,
}

impl Streams {
    pub fn new(packet_size: u64) -> Self {
        Self { packet_size, by_pair: FxHashMap::default(), messages: 0 }
    }

    /// Takes in a message. True if no earlier one is still being cut.
    pub fn add(&mut self, of: Move, bytes: u64) -> bool {
        let stream = self.by_pair.entry((of.from, of.to)).or_default();
        stream.transits.push_back(Transit { slot: of.slot, unsent_bytes: bytes, packets_under_way: 0 });
        self.messages += 1;
        stream.sent + 1 == stream.transits.len()
    }

    pub fn next_piece(&mut self, of: Move) -> Option<Piece> {
        let stream = self.by_pair.get_mut(&(of.from, of.to))?;
        let transit = stream.transits.get_mut(stream.sent)?;
        let bytes = transit.unsent_bytes.min(self.packet_size);
        transit.unsent_bytes -= bytes;
        transit.packets_under_way += 1;
        let piece = Piece { message: stream.delivered + stream.sent as u64, bytes, is_last: transit.unsent_bytes == 0 };
        stream.sent += usize::from(piece.is_last);
        Some(piece)
    }

    pub fn arrived(&mut self, of: Move, piece: Piece) {
        let stream = self.by_pair.get_mut(&(of.from, of.to)).expect("a stream lasts until its packets have arrived");
        stream.transits[(piece.message - stream.delivered) as usize].packets_under_way -= 1;
    }

    /// Whether all of the oldest message has arrived.
    pub fn can_deliver(&self, of: Move) -> bool {
        self.by_pair.get(&(of.from, of.to)).and_then(|stream| stream.transits.front()).is_some_and(Transit::is_whole)
    }

    /// Gives up the oldest message, if all of it has arrived.
    pub fn deliver(&mut self, of: Move) -> Option<Slot> {
        let stream = self.by_pair.get_mut(&(of.from, of.to))?;
        let transit = stream.transits.pop_front_if(|transit| transit.is_whole())?;
        stream.delivered += 1;
        stream.sent -= 1;
        self.messages -= 1;
        if stream.transits.is_empty() {
            self.by_pair.remove(&(of.from, of.to));
        }
        Some(transit.slot)
    }

    /// A queue has room for at least four, and for up to twice what it holds.
    pub fn host_bytes(&self) -> u64 {
        let queues = self.by_pair.len() as u64;
        let room = (4 * queues + 2 * self.messages as u64) * size_of::<Transit>() as u64;
        table_bytes(&self.by_pair) + queues * ALLOCATION_BYTES + room
    }
}
