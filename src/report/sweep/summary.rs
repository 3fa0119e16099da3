//! The runs that differ only in their seed and their draw, taken together.

use crate::run::Status;
use crate::study::ensemble::{Range, percentile};
use crate::study::sweep::{Measure, SweepResults, SweepRow};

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
