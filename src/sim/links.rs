//! When each direction of each link is next free, and how long it has been in use.

use std::cmp::Reverse;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::format::Unit;
use crate::machine::{Machine, Routes, SWITCH, end_name};
use crate::prefetch::prefetch;
use crate::units::Instant;

/// The direction of a link that was in use for longest. Its ends are numbered as in the wiring.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusiestLink {
    /// `None` is the switch.
    pub from: Option<usize>,
    /// `None` is the switch.
    pub to: Option<usize>,
    /// The share of the run for which it was in use.
    pub share: f64,
}

impl fmt::Display for BusiestLink {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to] = [self.from, self.to].map(|end| end_name(end.unwrap_or(SWITCH)));
        write!(out, "{from} → {to}, in use for {} of the run", Unit::Percent.show(self.share))
    }
}

/// By each direction's [number](crate::machine::Hop::link).
#[derive(Default)]
pub(super) struct Links(Vec<Link>);

#[derive(Clone, Copy, Default)]
struct Link {
    free: Instant,
    nanoseconds: u64,
}

/// The directions that one hop takes at once: one twice over, or those to and from a switch.
#[derive(Clone, Copy)]
pub(super) struct Way([usize; 2]);

impl Way {
    #[inline]
    pub fn new(link: usize, next: usize, machine: &Machine) -> Self {
        Self([link, if machine.has_switch() { Routes::downlink(next) } else { link }])
    }
}

impl Links {
    #[inline]
    pub fn prefetch(&self, link: usize) {
        prefetch(&self.0, link);
    }

    #[inline]
    pub fn free_from(&mut self, Way([link, also]): Way) -> Instant {
        if link.max(also) >= self.0.len() {
            self.0.resize(link.max(also) + 1, Link::default());
        }
        self.0[link].free.max(self.0[also].free)
    }

    /// `start` is no earlier than [`free_from`](Self::free_from) said.
    #[inline]
    pub fn take(&mut self, Way([link, also]): Way, start: Instant, end: Instant) {
        let taken = |link: Link| Link { free: end, nanoseconds: link.nanoseconds + end.since(start).0 };
        self.0[link] = taken(self.0[link]);
        if also != link {
            self.0[also] = taken(self.0[also]);
        }
    }

    /// `None` if no link took any time in a run that ended at `end`.
    pub fn busiest(&self, routes: &mut Routes, end: Instant) -> Option<BusiestLink> {
        // A run that is stopped leaves messages queued beyond its end.
        let within = |link: &Link| link.nanoseconds.saturating_sub(link.free.0.saturating_sub(end.0));
        let times = self.0.iter().map(within).enumerate().filter(|&(_, time)| time > 0);
        let (link, time) = times.min_by_key(|&(_, time)| Reverse(time))?;
        let (from, to) = routes.ends(link)?;
        let [from, to] = [from, to].map(|end| (end != SWITCH).then_some(end));
        Some(BusiestLink { from, to, share: time as f64 / end.0 as f64 })
    }

    pub fn host_bytes(&self) -> u64 {
        size_of_val(&self.0[..]) as u64
    }
}
