//! All that is known of one speedup.

use super::account::{Factors, Gist, Run};
use super::bands::Bands;
use super::cause::Cause;
use super::reruns::{Remedy, Reruns};
use crate::problem::Cost;
use crate::run::{Instance, Limit, Outcome, Spec};
use crate::study::Anomaly;
use crate::study::ensemble::{Band, DrawnPair, FEWEST_TO_COMPARE, Range, Timing};
use crate::units::Fixed;

/// Two runs that differ only in their processors, and what came of the difference.
///
/// It displays as sentences, and serialises as the JSON of `meiko explain --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The speedup and its factors.
    pub factors: Factors,
    /// What made the speedup differ from the ratio of processors, if the reruns show that one thing did. A change of
    /// the user's that added much time comes before any other cause.
    pub cause: Option<Cause>,
    /// The changes that made the run faster, or with which it does not run out of memory, fastest first.
    pub remedies: Vec<Remedy>,
    /// The value that a finished run proved could not be beaten.
    pub optimum: Option<Cost>,
    /// `None` until they are over, and if there is nothing to rerun.
    pub(crate) reruns: Option<Reruns>,
    /// `None` without an ensemble.
    pub(crate) bands: Option<Bands>,
    /// On the processors of the specification.
    pub(crate) run: Run,
    /// On the processors that it is measured against.
    pub(crate) baseline: Run,
    pub(crate) instance: Instance,
    pub(crate) spec: Spec,
    /// The words that name the instance on a command line.
    pub(crate) source: Option<Vec<String>>,
}

impl Explanation {
    /// The run that is explained.
    pub fn outcome(&self) -> &Outcome {
        &self.run.outcome
    }

    /// The run that it is measured against.
    pub fn baseline_outcome(&self) -> &Outcome {
        &self.baseline.outcome
    }

    /// The speedup in time from the 5th to the 95th percentile of the [ensemble's](super::Explainer::ensemble) draws.
    pub fn band(&self) -> Option<std::ops::RangeInclusive<f64>> {
        self.bands.as_ref()?.own.speedup().map(|range| range.low..=range.high)
    }

    pub(crate) fn shown_optimum(&self) -> Option<Fixed> {
        Some(self.run.outcome.value_scale.shown(self.optimum?))
    }

    fn drawn_length(&self, run: &Timing) -> Option<f64> {
        run.seconds().and_then(|seconds| if self.is_in_rounds() { Some(run.rounds? as f64) } else { Some(seconds) })
    }

    /// In rounds, if the explanation is.
    pub(crate) fn drawn_speedup(&self, pair: &DrawnPair) -> Option<f64> {
        Some(self.drawn_length(&pair.baseline)? / self.drawn_length(&pair.run)?).filter(|speedup| speedup.is_finite())
    }

    /// The lengths of the run with `set` changed and without, if enough draws were made of both, and all finished.
    pub(crate) fn drawn_lengths(&self, set: &[(&'static str, String)]) -> Option<[Range; 2]> {
        let Bands { own, remedies, .. } = self.bands.as_ref()?;
        let lengths = |band: &Band| {
            let lengths: Vec<f64> =
                band.pairs.iter().map(|pair| self.drawn_length(&pair.run)).collect::<Option<_>>()?;
            Range::of(lengths.iter().copied()).filter(|_| lengths.len() >= FEWEST_TO_COMPARE)
        };
        Some([lengths(&remedies.iter().find(|(other, _)| other.set == set)?.1)?, lengths(own)?])
    }

    /// Whether runs are compared by their rounds, as in the theorems: on a shared pool, with processors all alike.
    pub(crate) fn is_in_rounds(&self) -> bool {
        let has_rounds = |run: &Run| run.gist.status.is_finished() && run.gist.rounds > Some(0);
        has_rounds(&self.run) && has_rounds(&self.baseline) && self.spec.has_even_speeds()
    }

    /// The rounds or the seconds of a run that finished.
    pub(crate) fn length(&self, run: &Gist) -> Option<f64> {
        let length = if self.is_in_rounds() { run.rounds? as f64 } else { run.simulated_seconds };
        run.status.is_finished().then_some(length)
    }

    /// The ratio of two [lengths](Self::length).
    pub(crate) fn speedup_of(&self, run: &Gist, baseline: &Gist) -> Option<f64> {
        let lengths = (self.length(baseline)?, self.length(run).filter(|&length| length > 0.0)?);
        Some(if self.is_in_rounds() {
            lengths.0 / lengths.1
        } else {
            baseline.nanoseconds as f64 / run.nanoseconds as f64
        })
    }

    /// In rounds, if the explanation is.
    pub(crate) fn speedup(&self) -> Option<f64> {
        self.speedup_of(&self.run.gist, &self.baseline.gist)
    }

    pub(crate) fn label(&self, speedup: Option<f64>) -> Option<Anomaly> {
        speedup.map(|speedup| Anomaly::of(speedup, self.factors.ideal_speedup))
    }

    /// Whether there are two runs to compare, and one of them to learn the optimum from.
    pub(crate) fn can_be_varied(&self) -> bool {
        self.has_baseline() && [&self.run, &self.baseline].iter().any(|it| it.outcome.status.is_finished())
    }

    /// False if a run is compared with itself.
    pub(crate) fn has_baseline(&self) -> bool {
        self.run.processors != self.baseline.processors
    }

    pub(crate) fn ran_out_of_memory(&self) -> bool {
        self.run.gist.is_out_of_memory() || self.baseline.gist.is_out_of_memory()
    }

    /// Whether the baseline's processors are slower than the run's are on average.
    pub(crate) fn has_slow_baseline(&self) -> bool {
        self.factors.ideal_speedup > self.factors.processor_ratio * (1.0 + 1e-9)
    }

    /// What this computer stopped reruns for.
    pub(crate) fn limits(&self) -> impl Iterator<Item = Limit> {
        self.reruns.iter().flat_map(|reruns| {
            let of_runs = reruns.made.iter().flat_map(|rerun| [rerun.run.limit, rerun.baseline.limit]).flatten();
            let of_host = of_runs.filter(|&limit| limit == Limit::HostMemory);
            of_host.chain(reruns.was_interrupted.then_some(Limit::Interrupted))
        })
    }
}
