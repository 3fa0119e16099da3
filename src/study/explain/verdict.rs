//! Whether one thing is to blame, and which.

use super::account::Gist;
use super::cause::Cause;
use super::change::{Change, ChangeKind};
use super::evidence::{Gap, RerunEvidence, first_of_each};
use super::explanation::Explanation;
use super::reruns::Rerun;
use crate::machine::hardware::PROCESSORS;
use crate::run::Spec;

const MOST: f64 = 0.5;
/// Of causes that remove at least this much of what the best does, the narrowest is named.
const AS_GOOD: f64 = 0.8;
/// A cause that removes less than this has no share in a loss.
const PART: f64 = 0.1;
const MOST_PARTS: usize = 3;
/// A user's change is blamed only if it added this share of the time lost, and this share of what all of them added.
const ADDED_OF_LOSS: f64 = 0.2;
const ADDED_OF_ALL: f64 = 0.6;
/// A search with fewer iterations for each processor spends its time in reaching them.
const FEEDING_ITERATIONS: u64 = 16;

pub enum Attribution<'a> {
    /// This change removes most of the gap, and so do `others`, for other causes.
    One { rerun: &'a Rerun, others: Vec<&'a Rerun> },
    /// This undoes a change of the user's, and wins back most of the time that all of those added.
    Added { rerun: &'a Rerun },
    /// This has a few of the processors, and is no slower.
    TooMany { rerun: &'a Rerun },
    /// A run did not finish. `rerun` has no limit on memory.
    OutOfMemory { rerun: &'a Rerun },
    /// No change that was tried removes most of it, and these together do.
    Shared { parts: Vec<&'a Rerun>, together: &'a Rerun },
    /// Slight noise and another seed alone remove most of it, each time.
    Luck,
    /// With the changes that come nearest, if any help.
    Open { parts: Vec<&'a Rerun> },
}

impl<'a> Attribution<'a> {
    /// The one rerun that it rests on.
    pub fn rerun(&self) -> Option<&'a Rerun> {
        match *self {
            Self::One { rerun, .. } | Self::Added { rerun } | Self::TooMany { rerun } | Self::OutOfMemory { rerun } => {
                Some(rerun)
            }
            Self::Shared { .. } | Self::Luck | Self::Open { .. } => None,
        }
    }

    pub fn cause(&self) -> Option<Cause> {
        if matches!(self, Self::Luck) { Some(Cause::SearchOrder) } else { self.rerun()?.change.cause }
    }
}

impl<'a> RerunEvidence<'a> {
    /// `None` if there is nothing to explain.
    pub fn verdict(self) -> Option<Attribution<'a>> {
        if self.explanation.ran_out_of_memory() {
            return self.reruns.of_kind(ChangeKind::UnlimitedMemory).map(|rerun| Attribution::OutOfMemory { rerun });
        }
        let of_gap = self.gap().map(|_| self.verdict_on_gap());
        if self.explanation.is_in_rounds() {
            return of_gap;
        }
        let cause = of_gap.as_ref().and_then(Attribution::cause);
        let too_many = self.fewer_processors().filter(|_| cause.is_none() || self.is_starved());
        let narrow = of_gap.as_ref().and_then(Attribution::rerun).filter(|rerun| breadth(rerun) <= OWN_CHANGE);
        if narrow.is_some_and(|rerun| rerun.change.undoes || too_many.is_none()) {
            return of_gap;
        }
        match self.costliest_change() {
            Some(rerun) if rerun.change.cause != cause => Some(Attribution::Added { rerun }),
            Some(_) => of_gap,
            None => too_many.map(|rerun| Attribution::TooMany { rerun }).or(of_gap),
        }
    }

    /// The verdict on an acceleration, where a change of the user's has taken its place.
    pub fn verdict_besides(self) -> Option<Attribution<'a>> {
        let is_added = matches!(self.verdict()?, Attribution::Added { .. });
        (is_added && self.gap()? == Gap::Excess).then(|| self.verdict_on_gap())
    }

    /// The one rerun that the verdict rests on.
    pub fn blamed(self) -> Option<&'a Rerun> {
        self.verdict()?.rerun()
    }

    /// The seconds that a rerun saves, unless they are within luck.
    fn saved(self, rerun: &Rerun) -> Option<f64> {
        let saved = self.explanation.run.gist.simulated_seconds - self.explanation.length(&rerun.run)?;
        (saved > 0.0 && self.is_within_luck(rerun) != Some(true)).then_some(saved)
    }

    /// A user's change is judged by the time that it added, whatever was lost without it. An option comes before the
    /// values of a machine file.
    fn costliest_change(self) -> Option<&'a Rerun> {
        let undoing = self.reruns.made.iter().filter(|it| it.change.undoes && it.change.cause.is_some());
        let of_options = undoing.clone().filter(|it| self.explanation.spec.values.was_given(it.change.set[0].0));
        self.costliest_of(of_options.collect()).or_else(|| self.costliest_of(undoing.collect()))
    }

    fn costliest_of(self, mut undoing: Vec<&'a Rerun>) -> Option<&'a Rerun> {
        let Explanation { run, baseline, factors, .. } = self.explanation;
        let saved = |rerun: &Rerun| self.saved(rerun).unwrap_or(0.0);
        undoing.sort_by(|a, b| saved(b).total_cmp(&saved(a)));
        let undoing = first_of_each(undoing, |rerun| rerun.change.cause);
        let of_all: f64 = undoing.iter().map(|rerun| saved(rerun)).sum();
        let time = self.explanation.length(&run.gist).filter(|_| factors.speedup.is_some())?;
        // Where a lucky order hides any loss, the change is held against the whole run.
        let is_loss = self.gap() == Some(Gap::Loss);
        let lost = if is_loss { time - baseline.gist.simulated_seconds / self.expected(factors)? } else { time };
        undoing.first().copied().filter(|rerun| saved(rerun) > (ADDED_OF_LOSS * lost).max(ADDED_OF_ALL * of_all))
    }

    fn fewer_processors(self) -> Option<&'a Rerun> {
        let is_no_slower =
            |it: &&Rerun| it.run.status.is_finished() && it.run.nanoseconds <= self.explanation.run.gist.nanoseconds;
        self.reruns.made.iter().filter(|rerun| rerun.change.sets("processors")).find(is_no_slower)
    }

    /// Whether the machine is larger than the default one, and the search too small for it.
    fn is_starved(self) -> bool {
        let Explanation { spec, run, baseline, .. } = self.explanation;
        let is_large =
            spec.on_default_machine(&PROCESSORS.key()).parse().is_ok_and(|usual: usize| run.processors > usual);
        is_large && baseline.gist.iterations < FEEDING_ITERATIONS * run.processors as u64
    }

    /// Whether a rerun shows a cause at work, and not luck, a vanished search, or a baseline that was slowed.
    fn counts(self, rerun: &Rerun) -> Option<bool> {
        let Explanation { run, baseline, factors, .. } = self.explanation;
        let length = |run: &Gist| self.explanation.length(run);
        if rerun.change.sets("processors") {
            return Some(false);
        } else if rerun.change.sets("memory") && rerun.baseline.fingerprint != baseline.gist.fingerprint {
            // A baseline has less memory in all, so what that does to it is part of the speedup.
            return Some(true);
        } else if self.gap()? == Gap::Excess {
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
        let single = self.reruns.made.iter().filter(|it| it.change.cause.is_some() && self.counts(it) == Some(true));
        let mut suspects: Vec<_> = single.filter_map(|rerun| Some((rerun, self.removed(rerun)?.min(1.0)))).collect();
        suspects.retain(|&(_, share)| share >= PART);
        suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
        suspects
    }

    /// The changes that narrow the gap most, each for another cause, and none of which makes another idle.
    fn parts(self, suspects: &[(&'a Rerun, f64)]) -> Vec<&'a Rerun> {
        let mut parts = Vec::new();
        for rerun in first_of_each(suspects.iter().map(|it| it.0).collect(), |rerun| rerun.change.cause) {
            let all = Change::together(parts.iter().chain([&rerun]).map(|part: &&Rerun| &part.change));
            let acts = |spec: Spec| all.set.iter().all(|(key, _)| spec.acts(key));
            if parts.len() < MOST_PARTS && all.apply(&self.explanation.spec).is_ok_and(acts) {
                parts.push(rerun);
            }
        }
        parts
    }

    /// The verdict by the share of the gap that each rerun removes.
    fn verdict_on_gap(self) -> Attribution<'a> {
        let suspects = self.suspects();
        let enough: Vec<_> = suspects.iter().copied().filter(|&(_, share)| share > MOST).collect();
        let best_narrow = enough.iter().find(|(rerun, _)| breadth(rerun) < OTHER_SCHEME).map_or(0.0, |it| it.1);
        // Cheaper messages also make a token cheaper, so they would always outdo the choice that brought it in.
        let chose_token = |rerun: &Rerun| rerun.change.kind == ChangeKind::Default && rerun.change.sets("termination");
        let as_good = enough.iter().filter(|&&(rerun, share)| share >= AS_GOOD * best_narrow || chose_token(rerun));
        if let Some(&(rerun, _)) = as_good.min_by_key(|(rerun, _)| breadth(rerun)) {
            let all = [rerun].into_iter().chain(enough.iter().map(|it| it.0)).collect();
            return Attribution::One { rerun, others: first_of_each(all, |it| it.change.cause).split_off(1) };
        }
        let removes_most = |run: &Gist| {
            let speedup = self.explanation.speedup_of(run, &self.explanation.baseline.gist);
            speedup.and_then(|speedup| self.removed_at(speedup, &self.explanation.factors)) > Some(MOST)
        };
        if !self.reruns.with_noise.is_empty() && self.reruns.with_noise.iter().all(removes_most) {
            return Attribution::Luck;
        }
        let parts = self.parts(&suspects);
        let set = Change::together(parts.iter().map(|part| &part.change)).set;
        let mut together = self.reruns.made.iter().filter(|it| it.change.kind == ChangeKind::Together);
        match together.find(|it| it.change.set == set) {
            Some(together) if self.removed(together) > Some(MOST) && self.counts(together) == Some(true) => {
                Attribution::Shared { parts, together }
            }
            _ => Attribution::Open { parts },
        }
    }
}

const OWN_CHANGE: u8 = 1;
const OTHER_SCHEME: u8 = 5;

/// Ranks changes from the one that says most exactly what is wrong. The termination test's messages are some of all
/// messages, a user's own change is likelier than a default, and another scheme changes nearly everything.
fn breadth(Rerun { change, .. }: &Rerun) -> u8 {
    match change.kind {
        _ if change.sets("termination") => 0,
        ChangeKind::UnlimitedLink | ChangeKind::UnlimitedMemory => 0,
        ChangeKind::Default | ChangeKind::Without => OWN_CHANGE,
        _ if change.sets("scheme") => OTHER_SCHEME,
        ChangeKind::FreeMessages | ChangeKind::EvenSpeeds => 2,
        ChangeKind::Setting | ChangeKind::NoLatency | ChangeKind::UnlimitedBandwidth | ChangeKind::NoOverheads => 3,
        ChangeKind::OptimumKnown | ChangeKind::Both | ChangeKind::SharedPool | ChangeKind::Together => 4,
    }
}
