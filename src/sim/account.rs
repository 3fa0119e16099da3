//! One processor's books: its time by category, its messages and its memory.

use crate::machine::Machine;
use crate::random::{Draws, Purpose};
use crate::search::PoolStatus;
use crate::units::{Duration, Factor, Instant};
use crate::work::Rounding;

/// What a processor's time goes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activity {
    /// Bounding, testing and branching.
    Bounding,
    /// Storing nodes and taking them out.
    Pool,
    /// Overheads, looks for messages, the work that a scheme counts, and waiting for a blocking send.
    Messages,
    /// The launch, and waiting for its first nodes.
    #[default]
    FirstSplit,
    /// Waiting, with work in hand, for the others: at an exchange, or at the end of a shared pool's round.
    Exchange,
    /// Waiting for work while there is some elsewhere.
    Waiting,
    /// Idle after the last node anywhere was done.
    Termination,
    /// Stopped by a disturbance.
    Paused,
}

impl Activity {
    pub const ALL: [Self; 8] = [
        Self::Bounding,
        Self::Pool,
        Self::Messages,
        Self::FirstSplit,
        Self::Exchange,
        Self::Waiting,
        Self::Termination,
        Self::Paused,
    ];

    /// Whether a table or a legend lists it, given that it `occurred` or not. Few runs have a pause.
    pub fn is_listed(self, occurred: bool) -> bool {
        occurred || self != Self::Paused
    }

    pub fn name(self) -> &'static str {
        ["bounding", "pool", "messages", "first split", "exchange", "waiting for work", "termination", "paused"]
            [self as usize]
    }
}

/// What an iteration changes comes first, and fills whole lines of the host's cache.
#[derive(Clone, Debug, Default)]
#[repr(C, align(64))]
pub struct Account {
    /// The part of a nanosecond that it has worked beyond its clock, over `divisor`, if that is kept.
    carry: Option<u128>,
    /// Its speed in millionths, times the ticks in a nanosecond.
    divisor: u128,
    noise: Option<Draws>,
    /// Its time is accounted for up to here.
    pub clock: Instant,
    pub nodes_bounded: u64,
    pub iterations: u64,
    pub peak_pool: usize,
    pub pool: PoolStatus,
    /// Messages that it has sent and that have not arrived, and those that it has not read.
    pub(super) buffered_bytes: u64,
    /// Its peak memory, less what is reserved.
    peak_held: u64,
    pub peak_memory: u64,
    /// Nanoseconds, by [`Activity`].
    pub time: [u64; Activity::ALL.len()],
    pub messages_sent: u64,
    pub messages_received: u64,
    pub nodes_sent: u64,
    /// What the time until its next step counts as.
    pub(super) idle_as: Activity,
}

impl Account {
    /// An iteration reads no further than the times of bounding and of the pool.
    pub(super) const BYTES_OF_AN_ITERATION: usize = std::mem::offset_of!(Self, time) + 2 * size_of::<u64>();

    pub(super) fn new(
        machine: &Machine,
        ticks_in_nanosecond: u64,
        rounding: Rounding,
        seed: u64,
        rank: usize,
        processor: usize,
    ) -> Self {
        let divisor = u128::from(machine.speed_of(processor)) * u128::from(ticks_in_nanosecond);
        Self {
            divisor,
            // Starting from a half, the clock is always the nearest nanosecond.
            carry: (rounding == Rounding::Carry).then_some(divisor / 2),
            noise: (machine.noise.0 > 0).then(|| Draws::new(seed, Purpose::Noise, rank)),
            peak_memory: machine.reserved_memory.0,
            ..Self::default()
        }
    }

    /// The nanoseconds that the parts of a step take here. `None` if the clock cannot hold one.
    #[inline(always)]
    pub(super) fn times<const N: usize>(&mut self, ticks: [u128; N], Factor(noise): Factor) -> Option<[u64; N]> {
        let stretch = Factor::ONE.0 - noise + self.noise.as_mut().map_or(0, |draws| draws.below(2 * noise + 1));
        let mut times = [0; N];
        for (time, ticks) in times.iter_mut().zip(ticks) {
            let is_exact = u128::from(stretch) == self.divisor || ticks == 0;
            *time = if is_exact { ticks } else { self.divided(ticks.checked_mul(stretch.into())?)? }.try_into().ok()?;
        }
        Some(times)
    }

    /// `scaled` over the divisor, with what is carried in and out.
    #[inline(always)]
    fn divided(&mut self, scaled: u128) -> Option<u128> {
        let scaled = scaled.checked_add(self.carry.unwrap_or(0))?;
        // The host has no instruction for the wider division.
        let (time, rest) = match (u64::try_from(scaled), u64::try_from(self.divisor)) {
            (Ok(scaled), Ok(divisor)) => ((scaled / divisor).into(), (scaled % divisor).into()),
            _ => (scaled / self.divisor, scaled % self.divisor),
        };
        self.carry.iter_mut().for_each(|carry| *carry = rest);
        Some(time)
    }

    /// Books a step's ticks for bounding and for the pool, and gives the clock after them.
    #[inline(always)]
    pub(super) fn book_work(&mut self, ticks: [u128; 2], noise: Factor) -> Option<Instant> {
        let times = self.times(ticks, noise)?;
        self.clock = self.clock.checked_add(Duration(times[0]))?.checked_add(Duration(times[1]))?;
        self.time[Activity::Bounding as usize] += times[0];
        self.time[Activity::Pool as usize] += times[1];
        Some(self.clock)
    }

    #[inline(always)]
    pub(super) fn book(&mut self, activity: Activity, until: Instant) {
        self.time[activity as usize] += until.since(self.clock).0;
        self.clock = until;
    }

    /// The nanoseconds that it has spent bounding and on its pool.
    pub(super) fn work(&self) -> u64 {
        self.time[Activity::Bounding as usize] + self.time[Activity::Pool as usize]
    }

    /// Notes that its pool takes `pool_bytes`. False if its memory has just overflowed.
    #[inline(always)]
    pub(super) fn holds(&mut self, pool_bytes: u64, machine: &Machine) -> bool {
        let held = pool_bytes.saturating_add(self.buffered_bytes);
        if held < self.peak_held {
            return true;
        }
        self.peak_held = held;
        self.peak_memory = held.saturating_add(machine.reserved_memory.0);
        machine.memory.is_none_or(|memory| self.peak_memory <= memory.0)
    }
}
