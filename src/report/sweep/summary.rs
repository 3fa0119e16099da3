//! The runs that differ only in their seed and their draw, taken together.

use crate::format::Unit;
use crate::run::Status;
use crate::study::ensemble::{Range, percentile};
use crate::study::sweep::{SweepResults, SweepRow};

/// Something measured of a run that ran to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Time,
    Speedup,
    Efficiency,
    Nodes,
    PeakMemory,
}

impl Measure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "Simulated time",
            Self::Speedup => "Speedup",
            Self::Efficiency => "Efficiency",
            Self::Nodes => "Nodes bounded",
            Self::PeakMemory => "Peak memory",
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Time => Unit::Seconds,
            Self::Speedup | Self::Nodes => Unit::Plain,
            Self::Efficiency => Unit::Percent,
            Self::PeakMemory => Unit::Bytes,
        }
    }

    pub fn needs_baseline(self) -> bool {
        matches!(self, Self::Speedup | Self::Efficiency)
    }

    fn of(self, row: &SweepRow) -> Option<f64> {
        let measures = Some(row.measures).filter(|measures| measures.finished())?;
        match self {
            Self::Time => Some(measures.simulated_seconds),
            Self::Speedup => row.speedup(),
            Self::Efficiency => row.efficiency(),
            Self::Nodes => Some(measures.nodes_bounded as f64),
            Self::PeakMemory => Some(measures.peak_memory_bytes as f64),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Spread {
    /// Over the seeds, of the runs as they were given.
    pub median: f64,
    /// That of the draws, or without an ensemble the least and the greatest over the seeds.
    pub range: Range,
}

/// The runs of all seeds and draws with one combination of the other settings.
pub(super) struct Repeats<'a>(Vec<SweepRow<'a>>);

impl<'a> Repeats<'a> {
    /// The cell whose first seed is at `point`.
    pub fn at(results: &'a SweepResults, point: usize) -> Self {
        Self((point..point + results.plan.grid.repeats()).filter_map(|point| results.at(point)).collect())
    }

    pub fn rows(&self) -> &[SweepRow<'a>] {
        &self.0
    }

    pub fn count(&self, status: Status) -> usize {
        self.0.iter().filter(|row| row.status() == status).count()
    }

    pub fn all_finished(&self) -> bool {
        !self.0.is_empty() && self.0.iter().all(|row| row.measures.finished())
    }

    /// `measure` in each run that gives it.
    pub fn values(&self, measure: Measure) -> impl Iterator<Item = f64> {
        self.0.iter().filter_map(move |row| measure.of(row))
    }

    /// `None` unless a run as it was given has `measure`.
    pub fn spread(&self, measure: Measure) -> Option<Spread> {
        let among = |drawn: bool| {
            self.0.iter().filter(move |row| (row.draw() > 0) == drawn).filter_map(move |row| measure.of(row))
        };
        let [low, median, high] = [0, 50, 100].map(|percent| percentile(among(false), percent));
        Some(Spread { median: median?, range: Range::of(among(true)).unwrap_or(Range { low: low?, high: high? }) })
    }
}
