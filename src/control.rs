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
    /// For a run that has only a share of the cap: whether it has reached that.
    is_cramped: Option<Arc<AtomicBool>>,
    gauge: Option<Gauge>,
}

/// How far one search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SearchProgress {
    pub nodes: u64,
    /// The best value anywhere, and the nodes that were bounded when it was found.
    pub incumbent: Option<i64>,
    pub improved_at: u64,
    pub simulated_nanoseconds: u64,
}

/// Shows one run to another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Gauge(Arc<Mutex<Option<(SearchProgress, Instant)>>>);

impl Gauge {
    /// With the host's time since the search began, or `None` until it has.
    pub fn read(&self) -> Option<(SearchProgress, Duration)> {
        self.change(|shown| shown.map(|(reading, began)| (reading, began.elapsed())))
    }

    fn change<T>(&self, change: impl FnOnce(&mut Option<(SearchProgress, Instant)>) -> T) -> T {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Control {
    /// Stops a run, with the status `limit`, once its nodes, messages and records would take more than `bytes` of this
    /// computer's memory. The set-up of its processors comes on top.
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

    /// The flag that [`cancel`](Self::cancel) sets.
    pub(crate) fn cancellation(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.cancelled)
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
        let first = SearchProgress { incumbent: start, ..SearchProgress::default() };
        self.gauge.iter().for_each(|gauge| gauge.change(|shown| *shown = Some((first, Instant::now()))));
    }

    /// Adds `nodes` that were bounded, and notes the best value found and the simulated time.
    pub(crate) fn add_progress(&self, nodes: u64, best: Option<i64>, simulated_nanoseconds: u64) {
        self.nodes.fetch_add(nodes, Relaxed);
        let Some(gauge) = &self.gauge else { return };
        gauge.change(|shown| {
            let Some((reading, _)) = shown else { return };
            reading.nodes += nodes;
            reading.simulated_nanoseconds = simulated_nanoseconds;
            if best.is_some_and(|best| reading.incumbent.is_none_or(|incumbent| best < incumbent)) {
                reading.incumbent = best;
                reading.improved_at = reading.nodes;
            }
        });
    }

    #[inline]
    pub(crate) fn allows_memory(&self, bytes: u64) -> bool {
        let fits = self.host_memory.is_none_or(|cap| bytes <= cap);
        if let Some(is_cramped) = self.is_cramped.as_ref().filter(|_| !fits) {
            is_cramped.store(true, Relaxed);
        }
        fits
    }

    /// The control of one of `runs` runs that share the memory cap.
    pub(crate) fn shared_by(&self, runs: usize) -> Self {
        let host_memory = self.host_memory.map(|cap| cap / runs.max(1) as u64);
        Self { host_memory, is_cramped: (runs > 1).then(Arc::default), ..self.clone() }
    }

    /// Whether it has only a [share](Self::shared_by) of the cap.
    pub(crate) fn is_share(&self) -> bool {
        self.is_cramped.is_some()
    }

    /// Whether a mere [share](Self::shared_by) of the cap has stopped a run.
    pub(crate) fn was_cramped(&self) -> bool {
        self.is_cramped.as_ref().is_some_and(|is_cramped| is_cramped.load(Relaxed))
    }
}
