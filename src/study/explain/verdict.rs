//! What follows from the reruns: which remedies lead, and whether one thing is to blame.

use std::ops::RangeInclusive;

use super::account::{Factors, Gist};
use super::cause::Cause;
use super::change::{Change, ChangeKind};
use super::explanation::Explanation;
use super::reruns::{Remedy, Rerun, Reruns};
use crate::error::Result;
use crate::names::command_line;
use crate::run::{Limit, Spec};
use crate::study::Anomaly;

/// A speedup within this factor of the ratio of processors leaves nothing to explain.
pub const NOTABLE: f64 = 1.05;
/// A remedy leads only if it saves this share of the run.
pub const WORTHWHILE: f64 = 0.02;
const MOST_LEADING: usize = 3;
const MOST: f64 = 0.5;
/// Of causes that remove at least this much of what the best does, the narrowest is named.
const AS_GOOD: f64 = 0.8;
/// A cause that removes less than this has no share in a loss.
const PART: f64 = 0.1;
const MOST_PARTS: usize = 3;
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

pub enum Attribution<'a> {
    /// This change removes most of the gap, and so do `others`, for other causes.
    One { rerun: &'a Rerun, others: Vec<&'a Rerun> },
    /// No change that was tried removes most of it, and these together do.
    Shared { parts: Vec<&'a Rerun>, together: &'a Rerun },
    /// Slight noise and another seed alone remove most of it, each time.
    Luck,
    /// With the changes that come nearest, if any help.
    Open { parts: Vec<&'a Rerun> },
}

impl Attribution<'_> {
    pub fn cause(&self) -> Option<Cause> {
        match self {
            Self::One { rerun, .. } => rerun.change.cause(),
            Self::Luck => Some(Cause::SearchOrder),
            Self::Shared { .. } | Self::Open { .. } => None,
        }
    }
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
    fn removed_at(self, speedup: f64, factors: &Factors) -> Option<f64> {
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

    /// The changes that a user could make and that save time, fastest first.
    pub fn remedies(self) -> Vec<&'a Rerun> {
        let time = self.explanation.run.gist.simulated_seconds;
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

    /// Whether a rerun shows a cause at work, and not luck, a vanished search, or a baseline that was slowed.
    fn counts(self, rerun: &Rerun) -> Option<bool> {
        let Explanation { run, baseline, factors, .. } = self.explanation;
        let length = |run: &Gist| self.explanation.length(run);
        if self.gap()? == Gap::Excess {
            // Any change of timing can spoil a lucky order, so only one that fixes the order tells of it.
            let by_nodes = baseline.work.nodes as f64 / run.work.nodes.max(1) as f64;
            let is_order = self.removed_at(self.explanation.speedup()? / by_nodes, factors)? > MOST;
            let fixes_order = rerun.change.kind == ChangeKind::OptimumKnown || rerun.change.sets("ties");
            let helps_baseline = length(&rerun.baseline)? < length(&baseline.gist)?;
            let is_ties_in_rounds = self.explanation.is_in_rounds() && rerun.change.sets("ties");
            let is_own_cause = if is_order { fixes_order } else { helps_baseline && !self.is_too_small(rerun) };
            return Some(is_ties_in_rounds || is_own_cause);
        }
        let longest = *self.range(&rerun.run, &rerun.with_noise)?.end();
        let shortest = *self.range(&run.gist, &self.reruns.with_noise)?.start();
        let luckiest = self.removed_at(length(&baseline.gist)? / shortest, factors)?;
        let gains_speedup = self.removed_at(length(&rerun.baseline)? / longest, &rerun.factors)? > luckiest;
        Some(longest < shortest && gains_speedup && !self.is_too_small(rerun))
    }

    /// The reruns that take one cause away and narrow the gap, with their shares of it, largest first.
    fn suspects(self) -> Vec<(&'a Rerun, f64)> {
        let single = self.reruns.made.iter().filter(|it| it.change.cause().is_some() && self.counts(it) == Some(true));
        let mut suspects: Vec<_> = single.filter_map(|rerun| Some((rerun, self.removed(rerun)?.min(1.0)))).collect();
        suspects.retain(|&(_, share)| share >= PART);
        suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
        suspects
    }

    /// The changes that narrow the gap most, each for another cause, and none of which makes another idle.
    fn parts(self, suspects: &[(&'a Rerun, f64)]) -> Vec<&'a Rerun> {
        let mut parts = Vec::new();
        for rerun in first_of_each(suspects.iter().map(|it| it.0).collect(), |rerun| rerun.change.cause()) {
            let all = Change::together(parts.iter().chain([&rerun]).map(|part: &&Rerun| &part.change));
            let acts = |spec: Spec| all.set.iter().all(|(key, _)| spec.acts(key));
            if parts.len() < MOST_PARTS && all.apply(&self.explanation.spec).is_ok_and(acts) {
                parts.push(rerun);
            }
        }
        parts
    }

    /// `None` if there is no gap to explain.
    pub fn verdict(self) -> Option<Attribution<'a>> {
        self.gap()?;
        let suspects = self.suspects();
        let enough: Vec<_> = suspects.iter().copied().filter(|&(_, share)| share > MOST).collect();
        let best_narrow = enough.iter().find(|(rerun, _)| breadth(rerun) < OTHER_SCHEME).map_or(0.0, |it| it.1);
        // Cheaper messages also make a token cheaper, so they would always outdo the choice that brought it in.
        let chose_token = |rerun: &Rerun| rerun.change.kind == ChangeKind::Default && rerun.change.sets("termination");
        let as_good = enough.iter().filter(|&&(rerun, share)| share >= AS_GOOD * best_narrow || chose_token(rerun));
        if let Some(&(rerun, _)) = as_good.min_by_key(|(rerun, _)| breadth(rerun)) {
            let all = [rerun].into_iter().chain(enough.iter().map(|it| it.0)).collect();
            return Some(Attribution::One { rerun, others: first_of_each(all, |it| it.change.cause()).split_off(1) });
        }
        let removes_most = |run: &Gist| {
            let speedup = self.explanation.speedup_of(run, &self.explanation.baseline.gist);
            speedup.and_then(|speedup| self.removed_at(speedup, &self.explanation.factors)) > Some(MOST)
        };
        if !self.reruns.with_noise.is_empty() && self.reruns.with_noise.iter().all(removes_most) {
            return Some(Attribution::Luck);
        }
        let parts = self.parts(&suspects);
        let set = Change::together(parts.iter().map(|part| &part.change)).set;
        let mut together = self.reruns.made.iter().filter(|it| it.change.kind == ChangeKind::Together);
        Some(match together.find(|it| it.change.set == set) {
            Some(together) if self.removed(together) > Some(MOST) && self.counts(together) == Some(true) => {
                Attribution::Shared { parts, together }
            }
            _ => Attribution::Open { parts },
        })
    }
}

/// Slow processors count as a loss, and fast ones raise what is expected.
fn full_speedup(factors: &Factors) -> f64 {
    factors.processor_ratio.max(factors.ideal_speedup)
}

const OTHER_SCHEME: u8 = 5;

/// Ranks changes from the one that says most exactly what is wrong. The termination test's messages are some of all
/// messages, a user's own change is likelier than a default, and another scheme changes nearly everything.
fn breadth(Rerun { change, .. }: &Rerun) -> u8 {
    match change.kind {
        _ if change.sets("termination") => 0,
        ChangeKind::Default | ChangeKind::Without => 1,
        _ if change.sets("scheme") => OTHER_SCHEME,
        ChangeKind::FreeMessages | ChangeKind::EvenSpeeds => 2,
        ChangeKind::Setting => 3,
        ChangeKind::OptimumKnown | ChangeKind::Both | ChangeKind::SharedPool | ChangeKind::Together => 4,
    }
}

fn first_of_each<K: PartialEq>(reruns: Vec<&Rerun>, key: impl Fn(&Rerun) -> K) -> Vec<&Rerun> {
    let mut kept: Vec<&Rerun> = Vec::new();
    for rerun in reruns {
        if kept.iter().all(|earlier| key(earlier) != key(rerun)) {
            kept.push(rerun);
        }
    }
    kept
}
