//! Events by time, and those at one time in the order of their coming: a radix heap.
//!
//! An event waits in a bucket named by the highest digit in which its time differs from that of the last event taken.
//! Only the earliest bucket is ever sorted further, so the cost of an event hardly grows with their number.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::units::Instant;

const DIGIT_BITS: u32 = 4;
const BUCKETS: usize = (u64::BITS.div_ceil(DIGIT_BITS) as usize) << DIGIT_BITS;
/// Events are kept in blocks of this many. The block last emptied is filled next, while the host's cache still has it.
const BLOCK: usize = 64;
/// The events of a bucket of such a size are near. Of fewer, most were near when they left a larger one.
const NEAR: RangeInclusive<usize> = 6..=BLOCK;

type EventBlock<T> = Vec<(Instant, T)>;

pub struct RadixQueue<T> {
    /// The events at the time of the last one taken.
    due: VecDeque<T>,
    last_taken: Instant,
    /// The others, by the place of that digit, and then by its value.
    buckets: Vec<Bucket<T>>,
    /// A bit for each bucket that has events.
    occupied: [u64; BUCKETS.div_ceil(64)],
    spare_blocks: Vec<EventBlock<T>>,
    first: Option<Instant>,
}

struct Bucket<T> {
    full: Vec<EventBlock<T>>,
    newest: EventBlock<T>,
    earliest: Instant,
}

impl<T> Default for RadixQueue<T> {
    fn default() -> Self {
        let bucket = |_| Bucket { full: Vec::new(), newest: Vec::new(), earliest: Instant(u64::MAX) };
        let due = VecDeque::new();
        let spare_blocks = Vec::new();
        let buckets = (0..BUCKETS).map(bucket).collect();
        Self { due, last_taken: Instant::START, buckets, occupied: [0; _], spare_blocks, first: None }
    }
}

impl<T: Copy> RadixQueue<T> {
    /// The time of the next event.
    #[inline]
    pub fn first(&self) -> Option<Instant> {
        self.first
    }

    /// `time` must not be before that of the last event taken.
    #[inline(always)]
    pub fn push(&mut self, time: Instant, event: T) {
        self.first = Some(self.first.map_or(time, |first| first.min(time)));
        self.file(time, event);
    }

    #[inline(always)]
    fn file(&mut self, time: Instant, event: T) {
        let Some(bit) = (time.0 ^ self.last_taken.0).checked_ilog2() else { return self.due.push_back(event) };
        let place = bit / DIGIT_BITS;
        let index = (place << DIGIT_BITS) as usize + (time.0 >> (place * DIGIT_BITS)) as usize % (1 << DIGIT_BITS);
        let bucket = &mut self.buckets[index];
        if bucket.newest.len() == BLOCK {
            let empty = self.spare_blocks.pop().unwrap_or_else(|| Vec::with_capacity(BLOCK));
            bucket.full.push(std::mem::replace(&mut bucket.newest, empty));
        }
        bucket.newest.push((time, event));
        bucket.earliest = bucket.earliest.min(time);
        self.occupied[index / 64] |= 1 << (index % 64);
    }

    /// Takes the next event, which must exist. Where there are many, `is_near` is shown most of them a few events before
    /// their turn.
    #[inline(always)]
    pub fn pop(&mut self, is_near: impl Fn(&T)) -> T {
        let event = 'next: {
            if self.due.is_empty() {
                let index = self.earliest_bucket().expect("an event is waiting");
                self.occupied[index / 64] ^= 1 << (index % 64);
                let bucket = &mut self.buckets[index];
                self.last_taken = std::mem::replace(&mut bucket.earliest, Instant(u64::MAX));
                if let ([], &[(_, event)]) = (&bucket.full[..], &bucket.newest[..]) {
                    bucket.newest.clear();
                    break 'next event;
                }
                self.spread(index, is_near);
            }
            let event = self.due[0];
            self.due.pop_front();
            event
        };
        if self.due.is_empty() {
            self.first = self.earliest_bucket().map(|index| self.buckets[index].earliest);
        } else {
            self.first = Some(self.last_taken);
        }
        event
    }

    /// Files the events of the earliest bucket again, which sends them to lower places.
    #[inline(never)]
    fn spread(&mut self, index: usize, is_near: impl Fn(&T)) {
        let Bucket { full, newest, .. } = &mut self.buckets[index];
        let (mut full, mut newest) = (std::mem::take(full), std::mem::take(newest));
        if NEAR.contains(&(full.len() * BLOCK + newest.len())) {
            newest.iter().for_each(|(_, event)| is_near(event));
        }
        for mut block in full.drain(..) {
            self.file_all(&mut block);
            self.spare_blocks.push(block);
        }
        self.file_all(&mut newest);
        self.buckets[index].full = full;
        self.buckets[index].newest = newest;
    }

    #[inline(always)]
    fn file_all(&mut self, block: &mut EventBlock<T>) {
        for &(time, event) in &*block {
            self.file(time, event);
        }
        block.clear();
    }

    #[inline(always)]
    fn earliest_bucket(&self) -> Option<usize> {
        let word = self.occupied.iter().position(|&bits| bits != 0)?;
        Some(64 * word + self.occupied[word].trailing_zeros() as usize)
    }
}
