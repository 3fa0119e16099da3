//! How much of this computer the explorer may take.

use crate::format::{Unit, count};
use crate::run::all_cores;
use crate::units::{Bytes, Duration};

pub const MOST_JOBS: usize = 4;
pub const MOST_PROCESSORS: usize = 4096;
pub const MOST_UPLOAD_BYTES: usize = 1 << 20;
pub const MOST_TRACE_BYTES: u64 = 32 << 20;
/// Of the ensemble, for a band.
pub const DRAWS: usize = 20;
/// A request's runs share the cap on memory, so more at once would leave each too little.
const MOST_THREADS: usize = 4;

pub fn threads() -> usize {
    all_cores().min(MOST_THREADS)
}

/// What one request may use, over all of its runs. They are no settings, so no result holds them.
#[derive(Clone, Copy)]
pub struct Caps {
    pub nodes: u64,
    pub time: Duration,
    pub memory: Bytes,
}

#[derive(Clone, Copy)]
pub enum Cap {
    Nodes,
    Time,
    Memory,
}

impl Caps {
    /// Says that `cap` was reached.
    pub fn reached(&self, cap: Cap) -> String {
        let (amount, what) = match cap {
            Cap::Nodes => (count(self.nodes), "nodes"),
            Cap::Time => (Unit::Seconds.show_round(self.time.seconds()), "of this computer's time"),
            Cap::Memory => (Unit::Bytes.show_round(self.memory.0 as f64), "of this computer's memory"),
        };
        format!("The explorer reached its cap of {amount} {what}, which is set when it is started.")
    }
}
