//! Which processor steps next: a tournament tree, which unlike a heap is updated without a branch on the times.

use crate::units::Instant;

/// A turn is one number: a time, and below it a processor.
pub struct Agenda {
    processor_bits: u32,
    /// The first time that does not fit in 64 bits: 36 years on 16 processors, and 3 days on 65,536.
    pub horizon: u64,
    near: Vec<u64>,
    /// The turns from the horizon on. Empty until there is one.
    far: Vec<u128>,
}

impl Agenda {
    /// All are asleep at first.
    pub fn new(processors: usize) -> Self {
        let processor_bits = processors.next_power_of_two().ilog2();
        let near = vec![u64::MAX; 2 * processors];
        Self { processor_bits, horizon: u64::MAX >> processor_bits, near, far: Vec::new() }
    }

    /// The earliest step, and of those at one time the lowest processor's.
    #[inline]
    pub fn first(&self) -> Option<(Instant, usize)> {
        let turn = self.near[1];
        let bits = self.processor_bits;
        if turn != u64::MAX {
            return Some((Instant(turn >> bits), (turn & ((1 << bits) - 1)) as usize));
        }
        self.far.get(1).filter(|&&turn| turn != u128::MAX).map(|&turn| (Instant((turn >> 64) as u64), turn as usize))
    }

    /// Sets the time of a processor's next step, or with `None` puts it to sleep.
    #[inline]
    pub fn set(&mut self, processor: usize, time: Option<Instant>) {
        let near = time.filter(|time| time.0 < self.horizon);
        let turn = near.map_or(u64::MAX, |time| time.0 << self.processor_bits | processor as u64);
        enter(&mut self.near, processor, turn);
        if near != time || !self.far.is_empty() {
            self.set_far(processor, time.filter(|_| near.is_none()));
        }
    }

    #[cold]
    fn set_far(&mut self, processor: usize, time: Option<Instant>) {
        self.far.resize(self.near.len(), u128::MAX);
        enter(&mut self.far, processor, time.map_or(u128::MAX, |time| u128::from(time.0) << 64 | processor as u128));
    }
}

/// Entry i of `tree` is the lesser of entries 2i and 2i + 1, and its second half has an entry for each processor.
#[inline(always)]
fn enter<T: Copy + Ord>(tree: &mut [T], processor: usize, mut turn: T) {
    let mut at = tree.len() / 2 + processor;
    while at > 1 {
        let pair = &mut tree.as_chunks_mut::<2>().0[at / 2];
        pair[at % 2] = turn;
        turn = turn.min(pair[1 - at % 2]);
        at /= 2;
    }
    tree[1] = turn;
}
