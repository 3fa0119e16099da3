//! The host's hand on a run: cancelling it, watching it, and capping its memory.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Lets another thread watch and stop runs. Clones share the flag and the count.
#[derive(Clone, Debug, Default)]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    nodes: Arc<AtomicU64>,
    host_memory: Option<u64>,
    gauge: Option<Gauge>,
}

/// How far one search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    pub nodes: u64,
    /// The best value anywhere, and the nodes that were bounded when it was found.
    pub incumbent: Option<i64>,
    pub improved_at: u64,
    pub simulated_nanoseconds: u64,
}

/// Shows one run to another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Gauge(Arc<Mutex<Option<(Reading, Instant)>>>);

impl Gauge {
    /// With the host's time since the search began, or `None` until it has.
    pub fn read(&self) -> Option<(Reading, Duration)> {
        self.change(|shown| shown.map(|(reading, began)| (reading, began.elapsed())))
    }

    fn change<T>(&self, change: impl FnOnce(&mut Option<(Reading, Instant)>) -> T) -> T {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Control {
    /// Stops a run, with the status `limit`, once its subproblems take `bytes` of this computer's memory.
    #[must_use]
    pub fn with_host_memory(self, bytes: u64) -> Self {
        Self { host_memory: Some(bytes), ..self }
    }

    /// Stops every run under this control at its next step, with the status `limit`.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// About how many nodes the runs under this control have bounded so far.
    pub fn nodes_bounded(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// The control of one run, which `gauge` is to show.
    pub(crate) fn with_gauge(&self, gauge: &Gauge) -> Self {
        Self { gauge: Some(gauge.clone()), ..self.clone() }
    }

    /// The control of what that run does besides its search.
    pub(crate) fn without_gauge(&self) -> Self {
        Self { gauge: None, ..self.clone() }
    }

    pub(crate) fn begin_search(&self, start: Option<i64>) {
        let first = Reading { incumbent: start, ..Reading::default() };
        self.gauge.iter().for_each(|gauge| gauge.change(|shown| *shown = Some((first, Instant::now()))));
    }

    /// Adds `nodes` that were bounded, and notes the best value found and the simulated time.
    pub(crate) fn add_progress(&self, nodes: u64, best: Option<i64>, simulated_nanoseconds: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
        let Some(gauge) = &self.gauge else { return };
        gauge.change(|shown| {
            let Some((reading, _)) = shown else { return };
            (reading.nodes, reading.simulated_nanoseconds) = (reading.nodes + nodes, simulated_nanoseconds);
            if best.is_some_and(|best| reading.incumbent.is_none_or(|incumbent| best < incumbent)) {
                (reading.incumbent, reading.improved_at) = (best, reading.nodes);
            }
        });
    }

    pub(crate) fn allows_memory(&self, bytes: u64) -> bool {
        self.host_memory.is_none_or(|cap| bytes <= cap)
    }

    /// The control of one of `runs` runs that share the memory cap.
    pub(crate) fn shared_by(&self, runs: usize) -> Self {
        Self { host_memory: self.host_memory.map(|cap| cap / runs.max(1) as u64), ..self.clone() }
    }
}
