//! Links whose two directions slow each other.
//!
//! In each nanosecond a direction does a nanosecond's work, or its share of that if the other has work too. A packet
//! knows its mark: all the work queued up to its last byte. What comes later can only delay it, so it sleeps until the
//! earliest moment at which it could be through, and then asks again.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::footprint::table_bytes;
use crate::units::{Duration, Factor};

/// Work is counted in millionths of a nanosecond.
const WHOLE: u128 = Factor::ONE.0 as u128;

pub(super) struct Duplex {
    share: u128,
    /// The links that have packets, by their ends, the lower first.
    busy: FxHashMap<(u16, u16), BusyLink>,
}

#[derive(Default)]
struct BusyLink {
    /// Upwards, and downwards.
    flows: [Flow; 2],
    /// Up to when the flows are known, on a clock that slows with the link.
    clock: u64,
    packets: usize,
}

#[derive(Clone, Copy, Default)]
struct Flow {
    done: u128,
    queued: u128,
}

/// A packet's link and its place there.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    ends: (u16, u16),
    side: u8,
    /// In nanoseconds.
    work: u64,
}

/// How a packet stands.
pub(super) enum Progress {
    Through,
    /// The link is down, and has dropped it.
    Dropped,
    /// It needs this much longer if nothing more comes the other way. `None` is more than the clock holds.
    Needs(Option<Duration>),
}

impl Flow {
    fn backlog(self) -> u128 {
        self.queued - self.done
    }
}

/// The nanoseconds that `work` takes at `rate`.
#[inline]
fn time_for(work: u128, rate: u128) -> u128 {
    // The host divides 64 bits far faster.
    u64::try_from(work).map_or_else(|_| work.div_ceil(rate), |work| work.div_ceil(rate as u64).into())
}

impl BusyLink {
    fn catch_up(&mut self, clock: u64, share: u128) {
        let elapsed = u128::from(clock - std::mem::replace(&mut self.clock, clock));
        let shared = time_for(self.flows[0].backlog().min(self.flows[1].backlog()), share).min(elapsed);
        let work = shared * share + (elapsed - shared) * WHOLE;
        for flow in &mut self.flows {
            flow.done += work.min(flow.backlog());
        }
    }

    fn time_to(&self, mark: Mark, share: u128) -> Option<Duration> {
        let side = usize::from(mark.side);
        let work = (u128::from(mark.work) * WHOLE).saturating_sub(self.flows[side].done);
        let shared = time_for(work.min(self.flows[1 - side].backlog()), share);
        let alone = time_for(work.saturating_sub(shared * share), WHOLE);
        (shared + alone).try_into().ok().map(Duration)
    }
}

impl Duplex {
    pub fn new(Factor(share): Factor) -> Self {
        Self { share: share.into(), busy: FxHashMap::default() }
    }

    /// Queues a packet when its link's clock shows `clock`, and says how long it needs at least. `None` if the clock
    /// cannot hold that.
    pub fn queue(&mut self, at: u16, next: u16, work: Duration, clock: u64) -> Option<(Mark, Duration)> {
        let ends = (at.min(next), at.max(next));
        let side = u8::from(at > next);
        let link = self.busy.entry(ends).or_insert_with(|| BusyLink { clock, ..BusyLink::default() });
        link.catch_up(clock, self.share);
        link.packets += 1;
        let flow = &mut link.flows[usize::from(side)];
        flow.queued += u128::from(work.0) * WHOLE;
        let mark = Mark { ends, side, work: time_for(flow.queued, WHOLE).try_into().ok()? };
        Some((mark, link.time_to(mark, self.share)?))
    }

    /// A packet that needs no longer is forgotten.
    pub fn progress(&mut self, mark: Mark, clock: u64, is_down: bool) -> Progress {
        let Entry::Occupied(mut entry) = self.busy.entry(mark.ends) else {
            unreachable!("a link outlasts its packets")
        };
        let link = entry.get_mut();
        link.catch_up(clock, self.share);
        let progress = match link.time_to(mark, self.share) {
            Some(Duration::ZERO) => Progress::Through,
            // All its packets ask at this moment, and then the link is forgotten with its backlog.
            _ if is_down => Progress::Dropped,
            time => return Progress::Needs(time),
        };
        link.packets -= 1;
        if link.packets == 0 {
            entry.remove();
        }
        progress
    }

    pub fn host_bytes(&self) -> u64 {
        table_bytes(&self.busy)
    }
}
