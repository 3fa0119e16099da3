//! Where a message is kept from when it is sent until it is read. It stays in one place, and an inbox is a chain of those.

use std::ops::Index;

use crate::prefetch::prefetch;
use crate::scheme::Message;

pub(super) struct Envelope<S> {
    pub id: u64,
    pub to: usize,
    pub bytes: u64,
    pub message: Message<S>,
}

impl<S> Envelope<S> {
    #[inline]
    pub fn is_timer(&self) -> bool {
        self.to == self.message.from
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot(u32);

/// The envelopes that have reached one processor, oldest first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Inbox {
    pub len: u32,
    first: Slot,
    last: Slot,
}

pub(super) struct Envelopes<S> {
    /// Each with the next in its inbox.
    slots: Vec<(Option<Envelope<S>>, Slot)>,
    free_slots: Vec<Slot>,
}

impl<S> Envelopes<S> {
    /// What each takes on the host: its slot, and its places in the lists of free slots and of those unread.
    pub const BYTES_EACH: usize =
        size_of::<(Option<Envelope<S>>, Slot)>() + size_of::<Slot>() + size_of::<&Envelope<S>>();

    pub fn new() -> Self {
        Self { slots: Vec::new(), free_slots: Vec::new() }
    }

    #[inline]
    pub fn store(&mut self, envelope: Envelope<S>) -> Slot {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push((None, Slot::default()));
            Slot(self.slots.len() as u32 - 1)
        });
        // A free slot holds nothing to drop.
        std::mem::forget(self.slots[slot.0 as usize].0.replace(envelope));
        slot
    }

    #[inline]
    pub fn prefetch(&self, slot: Slot) {
        prefetch(&self.slots, slot.0 as usize);
    }

    #[inline]
    pub fn append(&mut self, slot: Slot, inbox: &mut Inbox) {
        *(if inbox.len == 0 { &mut inbox.first } else { &mut self.slots[inbox.last.0 as usize].1 }) = slot;
        inbox.last = slot;
        inbox.len += 1;
    }

    #[inline]
    pub fn take_oldest(&mut self, inbox: &mut Inbox) -> Option<Envelope<S>> {
        inbox.len = inbox.len.checked_sub(1)?;
        self.free_slots.push(inbox.first);
        let (envelope, next) = &mut self.slots[inbox.first.0 as usize];
        inbox.first = *next;
        envelope.take()
    }

    /// All that have not been read, by their receivers, and for each in the order of sending.
    pub fn unread(&self) -> Vec<&Envelope<S>> {
        let mut unread: Vec<_> = self.slots.iter().filter_map(|(envelope, _)| envelope.as_ref()).collect();
        unread.sort_unstable_by_key(|envelope| (envelope.to, envelope.id));
        unread
    }
}

impl<S> Index<Slot> for Envelopes<S> {
    type Output = Envelope<S>;

    #[inline]
    fn index(&self, slot: Slot) -> &Envelope<S> {
        self.slots[slot.0 as usize].0.as_ref().expect("a slot is held only until its envelope is read")
    }
}
