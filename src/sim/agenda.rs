//! Which processor steps next and, on a large machine, which will follow it.

use std::collections::VecDeque;

use super::tournament::Tournament;
use crate::units::Instant;

/// The processors of a smaller machine stay in the host's cache, so it is no use to know who follows.
const LEAST_TO_LOOK_AHEAD: usize = 512;
/// How many turns are known in their order.
pub const LOOKAHEAD: usize = 15;
const NEVER: u64 = u64::MAX;

/// A turn is one number: a time, and below it a processor.
pub struct Agenda {
    processors: usize,
    processor_bits: u32,
    /// The first time that does not fit in 64 bits: 36 years on 16 processors, and 3 days on 65,536.
    pub horizon: u64,
    /// On a large machine, the earliest turns, rising. `near` has none unless this is full.
    upcoming: VecDeque<u64>,
    near: Tournament<u64>,
    /// The turns from the horizon on, once there is one.
    far: Option<Tournament<u128>>,
}

impl Agenda {
    /// All are asleep at first.
    pub fn new(processors: usize) -> Self {
        let processor_bits = processors.next_power_of_two().ilog2();
        let near = Tournament::new(processors, NEVER);
        Self {
            processors,
            processor_bits,
            horizon: NEVER >> processor_bits,
            upcoming: VecDeque::new(),
            near,
            far: None,
        }
    }

    /// The earliest step, and of those at one time the lowest processor's.
    #[inline(always)]
    pub fn first(&self) -> Option<(Instant, usize)> {
        let turn = self.upcoming.front().copied().unwrap_or_else(|| self.near.first());
        if turn != NEVER {
            return Some((Instant(turn >> self.processor_bits), self.processor_of(turn)));
        }
        let far = self.far.as_ref().map(Tournament::first).filter(|&turn| turn != u128::MAX);
        far.map(|turn| (Instant((turn >> 64) as u64), turn as usize))
    }

    /// Whether [`after`](Self::after) knows anything.
    #[inline(always)]
    pub fn looks_ahead(&self) -> bool {
        self.processors >= LEAST_TO_LOOK_AHEAD
    }

    /// Who steps after so many others, as things stand. They are fewer than [`LOOKAHEAD`].
    #[inline(always)]
    pub fn after(&self, others: usize) -> Option<usize> {
        self.upcoming.get(others).map(|&turn| self.processor_of(turn))
    }

    /// Gives a turn to a processor that has none.
    #[inline(always)]
    pub fn wake(&mut self, processor: usize, time: Instant) {
        if time.0 >= self.horizon {
            self.set_far(processor, u128::from(time.0) << 64 | processor as u128);
        } else if self.looks_ahead() {
            self.add(self.turn(processor, time));
        } else {
            self.near.set(processor, self.turn(processor, time));
        }
    }

    /// Sets the next turn of `processor`, which is the first, or with `None` puts it to sleep.
    #[inline(always)]
    pub fn move_first(&mut self, processor: usize, time: Option<Instant>) {
        let near = time.filter(|time| time.0 < self.horizon);
        if self.looks_ahead() {
            self.move_upcoming(near.map(|time| self.turn(processor, time)));
        } else {
            self.near.set(processor, near.map_or(NEVER, |time| self.turn(processor, time)));
        }
        if near != time || self.far.is_some() {
            self.set_far(processor, u128::MAX);
            time.filter(|_| near.is_none()).into_iter().for_each(|time| self.wake(processor, time));
        }
    }

    #[inline(never)]
    fn move_upcoming(&mut self, turn: Option<u64>) {
        self.upcoming.pop_front();
        let next = self.near.first();
        if next != NEVER {
            self.near.set(self.processor_of(next), NEVER);
            self.upcoming.push_back(next);
        }
        turn.into_iter().for_each(|turn| self.add(turn));
    }

    #[inline(always)]
    fn add(&mut self, turn: u64) {
        if self.upcoming.get(LOOKAHEAD - 1).is_some_and(|&last| last < turn) {
            self.near.bring_forward(self.processor_of(turn), turn);
        } else {
            self.add_upcoming(turn);
        }
    }

    #[inline(never)]
    fn add_upcoming(&mut self, turn: u64) {
        let later = self.upcoming.iter().rev().take_while(|&&other| other > turn).count();
        self.upcoming.insert(self.upcoming.len() - later, turn);
        if self.upcoming.len() > LOOKAHEAD
            && let Some(last) = self.upcoming.pop_back()
        {
            self.near.bring_forward(self.processor_of(last), last);
        }
    }

    #[cold]
    fn set_far(&mut self, processor: usize, turn: u128) {
        self.far.get_or_insert_with(|| Tournament::new(self.processors, u128::MAX)).set(processor, turn);
    }

    #[inline(always)]
    fn turn(&self, processor: usize, time: Instant) -> u64 {
        time.0 << self.processor_bits | processor as u64
    }

    #[inline(always)]
    fn processor_of(&self, turn: u64) -> usize {
        (turn & ((1 << self.processor_bits) - 1)) as usize
    }
}
