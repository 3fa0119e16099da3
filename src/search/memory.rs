//! What a run takes of this computer's memory, counted against the cap of its [`Control`].
//!
//! It is worked out from sizes, and not asked of the allocator, so that a run stops at the same step whatever else the
//! process does. What one step can multiply, nodes and messages, asks before it grows. The rest is measured now and then.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::control::Control;

/// A list's spare room counts up to this length. Beyond it the spare room lies in pages that were never touched.
const ROOM_STEP: usize = 2048;
/// A list starts with room for so many.
const LEAST_ROOM: usize = 4;
/// Lists that move as they grow leave holes in the heap, of up to one part in so many of their size.
const HOLES_SHARE: u64 = 8;

#[derive(Default)]
pub struct HostMemory {
    control: Option<Control>,
    /// The room in lists, which they never give back.
    kept: u64,
    /// As of the last measurement.
    measured: u64,
    meter: Option<Arc<AtomicU64>>,
    /// What the nodes in messages take.
    pub in_transit: u64,
    /// Messages and timers that were sent and are not read.
    pub unread: usize,
    message_room: Room,
    /// What the machine needs for each message.
    pub message_bytes: u64,
    is_exhausted: bool,
}

/// How many items of a list have been paid for.
#[derive(Clone, Copy, Default)]
pub struct Room(usize);

/// Bytes that count until this is dropped, for what many nodes share.
pub struct Charge {
    meter: Arc<AtomicU64>,
    bytes: u64,
}

impl HostMemory {
    pub fn new(control: &Control) -> Self {
        Self { control: Some(control.clone()), ..Self::default() }
    }

    /// Whether `more` bytes would fit. After one refusal nothing does.
    #[inline]
    pub fn allows(&mut self, more: u64) -> bool {
        let charged = self.meter.as_ref().map_or(0, |meter| meter.load(Relaxed));
        let bytes = [self.kept, self.measured, self.in_transit, charged].into_iter().fold(more, u64::saturating_add);
        self.is_exhausted |= self.control.as_ref().is_some_and(|control| !control.allows_memory(bytes));
        !self.is_exhausted
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Counts `bytes` for the rest of the run, and says whether they fit.
    pub fn keep(&mut self, bytes: u64) -> bool {
        self.kept = self.kept.saturating_add(bytes);
        self.allows(0)
    }

    /// Something that was counted as `before` now takes `after`.
    #[inline]
    pub fn resize(&mut self, before: u64, after: u64) {
        self.kept = self.kept.saturating_sub(before).saturating_add(after);
    }

    /// Takes the size of all that does not ask, and says whether it fits.
    pub fn measure(&mut self, bytes: u64) -> bool {
        self.measured = bytes;
        self.allows(0)
    }

    /// Counts one more message, if it fits.
    #[inline]
    pub fn admits_message(&mut self) -> bool {
        self.unread += 1;
        self.unread <= self.message_room.0 || self.widen_for_messages()
    }

    #[cold]
    fn widen_for_messages(&mut self) -> bool {
        let mut room = self.message_room;
        let fits = room.widen(self.unread, self.message_bytes, self);
        self.message_room = room;
        fits
    }

    pub fn charge(&mut self, bytes: u64) -> Charge {
        let meter = self.meter.get_or_insert_default();
        meter.fetch_add(bytes, Relaxed);
        Charge { meter: Arc::clone(meter), bytes }
    }
}

impl Room {
    /// Whether the list may grow to `items`, of `item_bytes` each.
    #[inline(always)]
    pub fn holds(&mut self, items: usize, item_bytes: impl FnOnce() -> u64, memory: &mut HostMemory) -> bool {
        items <= self.0 || self.widen(items, item_bytes(), memory)
    }

    #[cold]
    fn widen(&mut self, items: usize, item_bytes: u64, memory: &mut HostMemory) -> bool {
        let room = items.next_power_of_two().min(items.next_multiple_of(ROOM_STEP)).max(LEAST_ROOM);
        let bytes = ((room - self.0) as u64).saturating_mul(item_bytes);
        let fits = memory.keep(bytes.saturating_add(bytes / HOLES_SHARE));
        if fits {
            self.0 = room;
        }
        fits
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.meter.fetch_sub(self.bytes, Relaxed);
    }
}
