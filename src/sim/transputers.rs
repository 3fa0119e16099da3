//! The transputers of the nodes. Each has an equal run of its node's channels, and forwards what comes in over those,
//! one packet at a time.

use super::ledger::Ledger;
use crate::machine::{Machine, Routes};
use crate::units::Instant;

pub(super) struct Transputers {
    in_node: usize,
    channels_each: usize,
    /// When each has forwarded all that it has been given.
    free: Vec<Instant>,
}

impl Transputers {
    /// `None` if they are unlimited.
    pub fn new(machine: &Machine, routes: &Routes) -> Option<Self> {
        let in_node = machine.transputers?;
        let channels = machine.channels.unwrap_or_else(|| routes.busiest().1 as u64);
        let channels_each = channels.div_ceil(in_node).max(1) as usize;
        Some(Self { in_node: in_node as usize, channels_each, free: Vec::new() })
    }

    /// When a packet is forwarded that could have been by `now`. Such moments come in the order of the arrivals.
    pub fn forward(&mut self, at: usize, channel: usize, now: Instant, ledger: &mut Ledger<'_>) -> Instant {
        let transputer = at * self.in_node + (channel / self.channels_each).min(self.in_node - 1);
        if transputer >= self.free.len() {
            self.free.resize(transputer + 1, Instant::START);
        }
        let free = &mut self.free[transputer];
        *free = now.max(ledger.after(*free, Some(ledger.machine.hop_latency)));
        *free
    }

    pub fn host_bytes(&self) -> u64 {
        size_of_val(&self.free[..]) as u64
    }
}
