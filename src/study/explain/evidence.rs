//! What the reruns measure: how much of a gap each removes, which are luck, and which remedies lead.

use std::ops::RangeInclusive;

use super::account::{Factors, Gist};
use super::change::ChangeKind;
use super::explanation::Explanation;
use super::reruns::{Remedy, Rerun, Reruns};
use crate::error::Result;
use crate::names::command_line;
use crate::run::Limit;
use crate::study::Anomaly;

/// A speedup within this factor of the ratio of processors leaves nothing to explain.
const NOTABLE: f64 = 1.05;
/// A remedy leads only if it saves this share of the run.
pub const WORTHWHILE: f64 = 0.02;
const MOST_LEADING: usize = 3;
/// A search with fewer iterations for each processor cannot keep them busy.
pub const LEAST_ITERATIONS: u64 = 2;

/// How a speedup differs from what was to be expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// The time beyond that of a speedup equal to the ratio of processors.
    Loss,
    /// The time saved beyond that.
    Excess,
    /// The rounds beyond the baseline's.
    Slowdown,
}

/// Reruns, read beside the runs that they vary.
#[derive(Clone, Copy)]
pub struct RerunEvidence<'a> {
    pub explanation: &'a Explanation,
    pub reruns: &'a Reruns,
}

impl<'a> RerunEvidence<'a> {
    pub fn of(explanation: &'a Explanation) -> Option<Self> {
        explanation.reruns.as_ref().map(|reruns| Self { explanation, reruns })
    }

    pub fn gap(self) -> Option<Gap> {
        let speedup = self.explanation.speedup()?;
        let factors = &self.explanation.factors;
        match Anomaly::of(speedup, factors.ideal_speedup) {
            Anomaly::Acceleration => Some(Gap::Excess),
            Anomaly::Detrimental if self.explanation.is_in_rounds() => Some(Gap::Slowdown),
            Anomaly::Detrimental => Some(Gap::Loss),
            Anomaly::None => (speedup * NOTABLE < full_speedup(factors)).then_some(Gap::Loss),
        }
    }

    /// The speedup at which there would be no gap.
    pub fn expected(self, factors: &Factors) -> Option<f64> {
        Some(match self.gap()? {
            Gap::Loss => full_speedup(factors),
            Gap::Excess => factors.ideal_speedup,
            Gap::Slowdown => 1.0,
        })
    }

    pub fn speedup(self, rerun: &Rerun) -> Option<f64> {
        self.explanation.speedup_of(&rerun.run, &rerun.baseline)
    }

    /// The share of the gap that is gone at `speedup`. Each time is in units of the one that was expected.
    pub(super) fn removed_at(self, speedup: f64, factors: &Factors) -> Option<f64> {
        let time = self.expected(&self.explanation.factors)? / self.explanation.speedup()?;
        Some((time - self.expected(factors)? / speedup) / (time - 1.0)).filter(|share| share.is_finite())
    }

    pub fn removed(self, rerun: &Rerun) -> Option<f64> {
        self.removed_at(self.speedup(rerun)?, &rerun.factors)
    }

    /// Whether the change left so little of the search that its speedup says nothing of the run.
    pub fn is_too_small(self, Rerun { run, .. }: &Rerun) -> bool {
        run.status.is_finished()
            && run.iterations < LEAST_ITERATIONS * run.processors as u64
            && 2 * run.nodes_bounded < self.explanation.run.gist.nodes_bounded
    }

    /// Whether a run was stopped for its many nodes by the explanation, and not by the user's own limit.
    pub fn was_given_up(self, run: &Gist) -> bool {
        let Explanation { instance, spec, .. } = self.explanation;
        run.limit == Some(Limit::MaxNodes) && spec.max_nodes(instance).is_none_or(|most| run.nodes_bounded < most)
    }

    /// From the shortest to the longest of a run and its repeats with noise.
    pub fn range(self, run: &Gist, with_noise: &[Gist]) -> Option<RangeInclusive<f64>> {
        let lengths = || [run].into_iter().chain(with_noise).filter_map(|run| self.explanation.length(run));
        Some(lengths().reduce(f64::min)?..=lengths().reduce(f64::max)?)
    }

    /// The unchanged run's, if it was repeated with noise.
    pub fn own_range(self) -> Option<RangeInclusive<f64>> {
        self.range(&self.explanation.run.gist, &self.reruns.with_noise).filter(|_| !self.reruns.with_noise.is_empty())
    }

    /// Whether the change's longest run is no shorter than the shortest without it. `None` until that is known.
    pub fn is_within_luck(self, rerun: &Rerun) -> Option<bool> {
        let overlaps = self.range(&rerun.run, &rerun.with_noise)?.end() >= self.own_range()?.start();
        (overlaps || !rerun.with_noise.is_empty()).then_some(overlaps)
    }

    /// The changes that a user could make, and that save time or let the run finish, fastest first.
    pub fn remedies(self) -> Vec<&'a Rerun> {
        let run = &self.explanation.run.gist;
        let time = if run.is_out_of_memory() { f64::INFINITY } else { run.simulated_seconds };
        let helps =
            |it: &&Rerun| it.change.is_remedy() && it.run.status.is_finished() && it.run.simulated_seconds < time;
        let mut remedies: Vec<_> = self.reruns.made.iter().filter(helps).collect();
        remedies.sort_by(|a, b| a.run.simulated_seconds.total_cmp(&b.run.simulated_seconds));
        remedies
    }

    pub fn remedy(self, rerun: &Rerun) -> Result<Remedy> {
        let spec = rerun.change.apply(&self.explanation.spec)?;
        let words = self.explanation.source.as_ref().map(|source| [source.clone(), spec.arguments()].concat());
        Ok(Remedy {
            set: rerun.change.set.clone(),
            simulated_seconds: rerun.run.simulated_seconds,
            speedup: rerun.factors.speedup,
            fingerprint: rerun.run.fingerprint.clone(),
            within_luck: self.is_within_luck(rerun),
            command: words.map(|words| command_line("run", &words)),
            spec,
        })
    }

    /// The few that help most, each of another setting.
    pub fn leading_remedies(self) -> Vec<&'a Rerun> {
        let length = |run: &Gist| self.explanation.length(run).unwrap_or(f64::INFINITY);
        let mut remedies: Vec<_> = self.reruns.made.iter().filter(|rerun| rerun.change.is_remedy()).collect();
        if self.explanation.run.gist.is_out_of_memory() {
            // The least memory was tried first, and the size that the baseline needs as well is another remedy.
            remedies.retain(|rerun| rerun.run.status.is_finished());
            return first_of_each(remedies, |rerun| (rerun.change.set[0].0, rerun.baseline.status.is_finished()));
        }
        let own = self.explanation.length(&self.explanation.run.gist).unwrap_or(0.0);
        remedies.retain(|rerun| length(&rerun.run) < (1.0 - WORTHWHILE) * own);
        remedies.sort_by(|a, b| length(&a.run).total_cmp(&length(&b.run)));
        first_of_each(remedies, |rerun| rerun.change.set[0].0).into_iter().take(MOST_LEADING).collect()
    }

    /// A rule for ties under which the anomaly is gone.
    pub fn deciding_ties(self) -> Option<&'a Rerun> {
        let label = |speedup| self.explanation.label(speedup);
        let anomaly = label(self.explanation.speedup()).filter(|&anomaly| anomaly != Anomaly::None)?;
        let mut others = self.reruns.made.iter().filter(|it| it.change.is_remedy() && it.change.sets("ties"));
        others.find(|rerun| label(self.speedup(rerun)).is_some_and(|now| now != anomaly))
    }

    /// The rerun with no limit on memory, if that gave other runs.
    pub fn with_room(self) -> Option<&'a Rerun> {
        let Explanation { run, baseline, .. } = self.explanation;
        let differs = |it: &&Rerun| {
            it.run.fingerprint != run.gist.fingerprint || it.baseline.fingerprint != baseline.gist.fingerprint
        };
        self.reruns.of_kind(ChangeKind::UnlimitedMemory).filter(differs)
    }

    /// The reruns without latency, a limit on bandwidth, or overheads: first the one that removes most.
    pub fn parts_of_messages(self) -> Vec<&'a Rerun> {
        let is_part = |rerun: &&Rerun| rerun.change.kind.is_part() && self.removed(rerun).is_some();
        let mut parts: Vec<_> = self.reruns.made.iter().filter(is_part).collect();
        parts.sort_by(|a, b| self.removed(b).unwrap_or(0.0).total_cmp(&self.removed(a).unwrap_or(0.0)));
        parts
    }

    /// For a slow baseline: the speedup over one whose processors are as fast as the run's fastest.
    pub fn speedup_over_fastest(self) -> Option<f64> {
        let fastest = self.explanation.spec.fastest_speed().filter(|_| self.explanation.has_slow_baseline())?;
        let even = self.reruns.made.iter().find(|rerun| rerun.change.set == [("uneven", fastest.clone())])?;
        self.explanation.speedup_of(&self.explanation.run.gist, &even.baseline)
    }
}

/// Slow processors count as a loss, and fast ones raise what is expected.
fn full_speedup(factors: &Factors) -> f64 {
    factors.processor_ratio.max(factors.ideal_speedup)
}

pub(super) fn first_of_each<K: PartialEq>(reruns: Vec<&Rerun>, key: impl Fn(&Rerun) -> K) -> Vec<&Rerun> {
    let mut kept: Vec<&Rerun> = Vec::new();
    for rerun in reruns {
        if kept.iter().all(|earlier| key(earlier) != key(rerun)) {
            kept.push(rerun);
        }
    }
    kept
}
