//! The order of the reruns: more memory if it ran out, the changes, the leading ones with noise, several together.

use std::collections::VecDeque;

use super::account::{Factors, Gist, baseline_of};
use super::candidates::{candidates, parts_of_messages, unlimited_memory};
use super::change::{Change, ChangeKind};
use super::evidence::{Gap, RerunEvidence};
use super::explanation::Explanation;
use super::reruns::{Rerun, Reruns};
use super::verdict::Attribution;
use crate::control::Control;
use crate::error::Result;
use crate::random::SEED;
use crate::run::{Batch, RunName, Spec, StepBudget, run_with};
use crate::study::Anomaly;
use crate::units::{Bytes, Factor};

pub const SEEDS: u64 = 3;
pub const NOISE: Factor = Factor(Factor::ONE.0 / 20);
/// A changed run is given up at this many times the nodes of the two runs together.
pub const PATIENCE: u64 = 3;
const LEAST_PATIENCE: u64 = 10_000;
/// A run that memory stopped or steered says less of the size of the search.
const PATIENCE_WITH_MEMORY: u64 = 100;
const LEAST_PATIENCE_WITH_MEMORY: u64 = 2_000_000;
/// The sizes that are tried, in hundredths of a peak. With twice its peak, memory no longer steers a run.
const SIZES: [u64; 6] = [100, 105, 110, 125, 150, 205];
/// The runs for which room is kept while changes are tried, the first time and the second.
const RESERVES: [u64; 2] = [4 * SEEDS, SEEDS];

/// A run, and the nodes after which it is given up.
type CappedRun = (Spec, Option<u64>);

pub struct Inquiry<'a> {
    explanation: &'a Explanation,
    batch: Batch<Gist>,
    /// Told the steps of each run as it ends.
    on_run: &'a dyn Fn(u64),
    baseline: Spec,
    pending: VecDeque<Change>,
    reruns: Reruns,
}

impl<'a> Inquiry<'a> {
    /// `reruns` holds only the budget so far.
    pub fn new(
        explanation: &'a Explanation,
        mut batch: Batch<Gist>,
        on_run: &'a dyn Fn(u64),
        reruns: Reruns,
    ) -> Result<Self> {
        let Explanation { instance, spec, run, baseline, .. } = explanation;
        let pending = if explanation.can_be_varied() { candidates(explanation) } else { Vec::new() };
        let baseline_spec = baseline_of(spec, baseline.processors)?;
        batch.insert(RunName::of(instance, spec), run.gist.clone());
        batch.insert(RunName::of(instance, &baseline_spec), baseline.gist.clone());
        Ok(Self { explanation, batch, on_run, baseline: baseline_spec, pending: pending.into(), reruns })
    }

    /// About how many runs there would be with no budget.
    pub fn runs(&self) -> usize {
        self.pending.len() + RESERVES[0] as usize
    }

    pub fn conduct(mut self) -> Result<Reruns> {
        if self.explanation.ran_out_of_memory() {
            self.try_memory()?;
        }
        let budget = self.reruns.steps_allowed.unwrap_or(u64::MAX);
        for runs in RESERVES {
            let reserve = (runs * self.explanation.run.gist.steps).min(budget / 3);
            let changes: Vec<Change> = self.pending.iter().cloned().collect();
            let tried = self.try_changes(&changes, budget - reserve)?;
            self.pending.drain(..tried);
            self.try_parts(budget)?;
            self.try_together(budget)?;
            self.try_luck(budget)?;
        }
        let untried = self.try_together(budget)?;
        self.pending.extend(untried);
        let untried = self.try_parts(budget)?;
        self.pending.extend(untried);
        let was_interrupted = self.batch.control.is_cancelled();
        Ok(Reruns { untried: self.pending.into(), steps_spent: self.batch.spent, was_interrupted, ..self.reruns })
    }

    fn evidence(&self) -> RerunEvidence<'_> {
        RerunEvidence { explanation: self.explanation, reruns: &self.reruns }
    }

    fn patience(&self) -> Option<u64> {
        let nodes = self.explanation.run.work.nodes + self.explanation.baseline.work.nodes;
        Some((PATIENCE * nodes).max(LEAST_PATIENCE))
    }

    fn patience_with(&self, change: &Change) -> Option<u64> {
        let is_of_memory = change.sets("memory") || change.sets("when_full");
        let nodes = self.explanation.run.work.nodes + self.explanation.baseline.work.nodes;
        match change.kind {
            kind if kind.is_counterfactual() => None,
            _ if is_of_memory => {
                self.reruns.steps_allowed.map(|_| (PATIENCE_WITH_MEMORY * nodes).max(LEAST_PATIENCE_WITH_MEMORY))
            }
            _ => self.patience(),
        }
    }

    /// Finds what each run holds with no limit, and a size with which it finishes. The budget grows by these runs,
    /// since it was set by runs that were cut short.
    fn try_memory(&mut self) -> Result<()> {
        let Explanation { spec, run, baseline, .. } = self.explanation;
        if self.reruns.steps_allowed == Some(0) {
            self.pending.extend(unlimited_memory(spec));
            return Ok(());
        }
        let Some([own, theirs]) = self.try_one(unlimited_memory(spec))? else { return Ok(()) };
        let mut is_baseline_full = baseline.gist.is_out_of_memory();
        if run.gist.is_out_of_memory() && own.status.is_finished() {
            let last = self.try_sizes(own.peak_memory, |[run, _]| run.status.is_finished())?;
            is_baseline_full = last.is_none_or(|[_, baseline]| baseline.is_out_of_memory());
        }
        self.try_one(Change::new(ChangeKind::Setting, spec, &[("when_full", "depth-first")]))?;
        if is_baseline_full && own.status.is_finished() && theirs.status.is_finished() {
            let peak = own.peak_memory.max(theirs.peak_memory);
            self.try_sizes(peak, |both| both.iter().all(|run| run.status.is_finished()))?;
        }
        self.reruns.steps_allowed = self.reruns.steps_allowed.map(|steps| steps.saturating_add(self.batch.spent));
        Ok(())
    }

    /// Tries ever more memory from `peak` on, and gives the first run and baseline that are `enough`.
    fn try_sizes(&mut self, peak: u64, enough: fn(&[Gist; 2]) -> bool) -> Result<Option<[Gist; 2]>> {
        let spec = &self.explanation.spec;
        let round = |bytes: u64| bytes.next_multiple_of(1 << (bytes / 50).max(1024).ilog2());
        let sizes = SIZES.map(|hundredths| Bytes(round(peak.saturating_mul(hundredths).div_ceil(100))));
        for size in sizes.into_iter().filter(|&size| Some(size) > spec.hardware().memory) {
            let both = self.try_one(Change::new(ChangeKind::Setting, spec, &[("memory", &size.to_string())]))?;
            if both.as_ref().is_some_and(enough) {
                return Ok(both);
            }
        }
        Ok(None)
    }

    /// The run and its baseline with a `change`, whatever the budget. `None` if it changes nothing or fails.
    fn try_one(&mut self, change: Option<Change>) -> Result<Option<[Gist; 2]>> {
        let Some(change) = change.filter(|change| !change.set.is_empty()) else { return Ok(None) };
        if !self.reruns.has_tried(&change) {
            self.try_changes(std::slice::from_ref(&change), u64::MAX)?;
        }
        let made = self.reruns.made.iter().find(|rerun| rerun.change.set == change.set);
        Ok(made.map(|rerun| [rerun.run.clone(), rerun.baseline.clone()]))
    }

    /// If only free messages explain the speedup, takes away each of their costs. Gives back those left untried.
    fn try_parts(&mut self, limit: u64) -> Result<Vec<Change>> {
        if self.evidence().blamed().is_none_or(|rerun| rerun.change.kind != ChangeKind::FreeMessages) {
            return Ok(Vec::new());
        }
        let mut parts = parts_of_messages(&self.explanation.spec);
        parts.retain(|part| self.reruns.of_kind(part.kind).is_none());
        let tried = self.try_changes(&parts, limit)?;
        Ok(parts.split_off(tried))
    }

    /// Makes `attempts` in groups until the steps are spent, and gives the results of the groups that are whole.
    fn make(&mut self, attempts: &[CappedRun], budget: StepBudget) -> Result<Vec<Result<Gist, String>>> {
        let instance = &self.explanation.instance;
        let names: Vec<_> = attempts.iter().map(|(spec, _)| RunName::of(instance, spec)).collect();
        let run = |place: usize, control: &Control| {
            let (spec, patience) = &attempts[place];
            let most_nodes = spec.max_nodes(instance).into_iter().chain(*patience).min();
            Ok(Gist::from(&run_with(instance, &spec.clone().with_max_nodes(most_nodes), control)?))
        };
        let finished = |batch: &Batch<Gist>, name| (self.on_run)(batch.made(&name).map_or(0, |run| run.steps));
        let reached = self.batch.make(&names, Some(budget), run, finished)?;
        let results = names[..reached].iter().map_while(|name| self.batch.get(name));
        let mut results: Vec<_> = results.map(|result| result.as_ref().cloned().map_err(ToString::to_string)).collect();
        results.truncate(results.len() / budget.group * budget.group);
        Ok(results)
    }

    /// Returns how many of `changes` were tried before `steps` were spent.
    fn try_changes(&mut self, changes: &[Change], steps: u64) -> Result<usize> {
        let mut attempts = Vec::new();
        for change in changes {
            let patience = self.patience_with(change);
            attempts.push((change.apply(&self.explanation.spec)?, patience));
            attempts.push((change.apply_to_baseline(&self.baseline)?, patience));
        }
        let results = self.make(&attempts, StepBudget { group: 2, steps })?;
        for ((change, pair), results) in changes.iter().cloned().zip(attempts.chunks(2)).zip(results.chunks(2)) {
            match (results[0].clone(), results[1].clone()) {
                (Ok(run), Ok(baseline)) => {
                    let factors = Factors::of(&run, &baseline, &pair[0].0);
                    self.reruns.made.push(Rerun { change, factors, run, baseline, with_noise: Vec::new() });
                }
                (Err(error), _) | (_, Err(error)) => self.reruns.failed.push((change, error)),
            }
        }
        Ok(results.len() / 2)
    }

    /// If no one change explains the speedup, makes the best few at once. Gives that change back if the steps are spent.
    fn try_together(&mut self, limit: u64) -> Result<Option<Change>> {
        let Some(Attribution::Open { parts }) = self.evidence().verdict() else { return Ok(None) };
        let together = Change::together(parts.iter().map(|part| &part.change));
        if parts.len() < 2 || self.reruns.has_tried(&together) {
            return Ok(None);
        }
        Ok((self.try_changes(std::slice::from_ref(&together), limit)? == 0).then_some(together))
    }

    /// Repeats the run, and then each rerun that the verdict or a leading remedy rests on, until none is left.
    fn try_luck(&mut self, limit: u64) -> Result<()> {
        let Explanation { spec, run, .. } = self.explanation;
        // Noise cannot change what a round holds.
        if !run.outcome.status.is_finished()
            || !self.explanation.can_be_varied()
            || (self.explanation.is_in_rounds() && !spec.acts("seed"))
        {
            return Ok(());
        }
        let is_anomaly = self.explanation.label(self.explanation.speedup()).is_some_and(|it| it != Anomaly::None);
        if self.reruns.with_noise.is_empty() && (is_anomaly || self.next_in_doubt(&[]).is_some()) {
            self.reruns.with_noise = self.repeat(spec, limit)?;
        }
        let mut seen = Vec::new();
        while let Some(next) = self.next_in_doubt(&seen).filter(|_| !self.reruns.with_noise.is_empty()) {
            seen.push(next);
            self.reruns.made[next].with_noise = self.repeat(&self.reruns.made[next].change.apply(spec)?, limit)?;
        }
        Ok(())
    }

    fn next_in_doubt(&self, seen: &[usize]) -> Option<usize> {
        let evidence = self.evidence();
        let blamed = match evidence.verdict() {
            Some(Attribution::Added { rerun }) => Some(rerun),
            verdict => {
                verdict.and_then(|it| it.rerun()).filter(|_| evidence.gap().is_some_and(|gap| gap != Gap::Excess))
            }
        };
        let leading = blamed.into_iter().chain(evidence.leading_remedies());
        let in_doubt = leading.filter(|rerun| evidence.is_within_luck(rerun).is_none());
        let mut places = in_doubt.filter_map(|rerun| self.reruns.made.iter().position(|it| std::ptr::eq(it, rerun)));
        places.find(|place| !seen.contains(place))
    }

    /// `spec` under the next seeds, with noise. Empty if the steps are spent.
    fn repeat(&mut self, spec: &Spec, steps: u64) -> Result<Vec<Gist>> {
        let noisy = spec.clone().with_noise(spec.hardware().noise.max(NOISE));
        let seed = spec.values.get(&SEED);
        let attempt = |turn| (noisy.clone().with_seed(seed.wrapping_add(turn)), self.patience());
        let attempts: Vec<_> = (1..=SEEDS).map(attempt).collect();
        Ok(self.make(&attempts, StepBudget { group: attempts.len(), steps })?.into_iter().flatten().collect())
    }
}
