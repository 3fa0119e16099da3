//! Links whose two directions slow each other.
//!
//! In each nanosecond a direction does a nanosecond's work, or its share of that if the other has work too. A packet
//! knows its mark: all the work queued up to its last byte. What comes later can only delay it, so it sleeps until the
//! earliest moment at which it could be through, and then asks again.

use crate::units::{Duration, Factor};

const WHOLE: u128 = Factor::ONE.0 as u128;

pub(super) struct Duplex {
    share: u128,
    /// By each direction's [number](crate::machine::Hop::link).
    flows: Vec<Flow>,
}

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Flow {
    /// In millionths of a nanosecond.
    done: u128,
    /// In nanoseconds.
    queued: u64,
    /// Up to when `done` is known, on a clock that slows with the link.
    clock: u64,
}

impl Flow {
    fn backlog(&self) -> u128 {
        u128::from(self.queued) * WHOLE - self.done
    }
}

/// The numbers of a direction, and of the opposite one.
#[derive(Clone, Copy, Default)]
pub(super) struct Directions {
    pub own: u32,
    pub opposite: u32,
}

impl Duplex {
    pub fn new(Factor(share): Factor) -> Self {
        Self { share: share.into(), flows: Vec::new() }
    }

    /// Lets both directions work until `clock`. The other methods speak of that moment.
    pub fn catch_up(&mut self, link: Directions, clock: u64) {
        let both = [link.own, link.opposite].map(|direction| direction as usize);
        if both[0].max(both[1]) >= self.flows.len() {
            self.flows.resize(both[0].max(both[1]) + 1, Flow::default());
        }
        let elapsed = u128::from(clock - self.flows[both[0]].clock);
        let shared = self.time_shared(self.flows[both[0]].backlog(), link).min(elapsed);
        let work = shared * self.share + (elapsed - shared) * WHOLE;
        for direction in both {
            let flow = &mut self.flows[direction];
            flow.done += work.min(flow.backlog());
            flow.clock = clock;
        }
    }

    /// Queues a packet, and gives its mark. `None` if the clock cannot hold that.
    pub fn queue(&mut self, link: Directions, work: Duration) -> Option<u64> {
        let flow = &mut self.flows[link.own as usize];
        flow.queued = flow.queued.checked_add(work.0)?;
        Some(flow.queued)
    }

    /// How long it takes to reach `mark` if nothing more comes the other way.
    pub fn time_to(&self, mark: u64, link: Directions) -> Option<Duration> {
        let work = (u128::from(mark) * WHOLE).saturating_sub(self.flows[link.own as usize].done);
        let shared = self.time_shared(work, link);
        let alone = work.saturating_sub(shared * self.share).div_ceil(WHOLE);
        (shared + alone).try_into().ok().map(Duration)
    }

    /// Forgets what is queued, when the link has gone down. No mark that was not reached has been reached after this.
    pub fn clear(&mut self, link: Directions) {
        let flow = &mut self.flows[link.own as usize];
        flow.queued = (flow.done / WHOLE) as u64;
        flow.done = u128::from(flow.queued) * WHOLE;
    }

    /// For how long `work` has the opposite direction beside it.
    fn time_shared(&self, work: u128, link: Directions) -> u128 {
        match work.min(self.flows[link.opposite as usize].backlog()) {
            0 => 0,
            work => work.div_ceil(self.share),
        }
    }

    pub fn host_bytes(&self) -> u64 {
        size_of_val(&self.flows[..]) as u64
    }
}
