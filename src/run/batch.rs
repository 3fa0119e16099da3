//! The one way to make many runs: each distinct run once, side by side, within a budget of steps, until cancelled.
//!
//! Which runs are made, and what they give, depends neither on the number of jobs nor on this computer's speed.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::parallel::side_by_side;
use super::{Instance, Limit, Outcome, RunName, Spec, run_with};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::names::option;

/// What a study keeps of an outcome.
pub trait Summary: Send {
    fn limit(&self) -> Option<Limit>;

    /// What the run took of this computer, as it is counted against a budget.
    fn steps(&self) -> u64 {
        0
    }
}

impl Summary for Outcome {
    fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

/// Runs come in groups of `group` each, and no group starts once the batch has spent `steps`.
#[derive(Clone, Copy)]
pub struct StepBudget {
    pub group: usize,
    pub steps: u64,
}

/// Runs that were made or that failed, by their names. Those that were interrupted are not kept.
pub struct Batch<T> {
    pub jobs: usize,
    pub control: Control,
    pub spent: u64,
    known: HashMap<RunName, Result<T>>,
}

impl<T: Summary> Batch<T> {
    pub fn new(jobs: usize, control: &Control) -> Self {
        Self { jobs, control: control.clone(), spent: 0, known: HashMap::new() }
    }

    pub fn get(&self, name: &RunName) -> Option<&Result<T>> {
        self.known.get(name)
    }

    /// `None` also if it failed.
    pub fn made(&self, name: &RunName) -> Option<&T> {
        self.get(name)?.as_ref().ok()
    }

    /// Takes a run that was made elsewhere.
    pub fn insert(&mut self, name: RunName, run: T) {
        if run.limit() != Some(Limit::Interrupted) {
            self.known.insert(name, Ok(run));
        }
    }

    /// Makes those of `names` that are not known, each by calling `run` with its place, and returns how many of them
    /// the budget reached to. `finished` is told of each. A run that fails does not hold up the others.
    ///
    /// A group may start while earlier ones still go on. If they then use up the steps, it is thrown away.
    pub fn make(
        &mut self,
        names: &[RunName],
        budget: Option<StepBudget>,
        run: impl Fn(usize, &Control) -> Result<T> + Sync,
        mut finished: impl FnMut(&Self, RunName),
    ) -> Result<usize> {
        let mut seen = HashSet::new();
        let is_new = |&place: &usize| self.get(&names[place]).is_none() && seen.insert(names[place]);
        let new: Vec<usize> = (0..names.len()).filter(is_new).collect();
        let StepBudget { group, steps: limit } = budget.unwrap_or(StepBudget { group: usize::MAX, steps: u64::MAX });
        let steps: Vec<_> = (0..names.len().div_ceil(group)).map(|_| AtomicU64::new(0)).collect();
        let spent = self.spent;
        let spent_before = |group: usize| spent + steps[..group].iter().map(|steps| steps.load(Relaxed)).sum::<u64>();

        let work = |job: usize, control: &Control| {
            let place = new[job];
            let result = (spent_before(place / group) < limit).then(|| run(place, control))?;
            if let Some(made) = result.as_ref().ok().filter(|_| !control.was_cramped()) {
                steps[place / group].fetch_add(made.steps(), Relaxed);
            }
            Some(result)
        };
        side_by_side(new.len(), self.jobs, &self.control.clone(), work, |job, result| {
            let name = names[new[job]];
            match result {
                Some(Ok(made)) => self.insert(name, made),
                Some(Err(error)) if !self.control.is_cancelled() => _ = self.known.insert(name, Err(error)),
                Some(Err(_)) | None => {}
            }
            if self.get(&name).is_some() {
                finished(self, name);
            }
        })?;

        let groups = (0..steps.len()).take_while(|&group| spent_before(group) < limit).count();
        self.spent = spent_before(groups);
        for &place in new.iter().filter(|&&place| place / group >= groups) {
            self.known.remove(&names[place]);
        }
        Ok(names.len().min(groups.saturating_mul(group)))
    }

    /// Fails with the error of the first of `names` that has one.
    pub fn first_failure(&mut self, names: &[RunName]) -> Result<()> {
        let failed = names.iter().find(|name| self.get(name).is_some_and(Result::is_err));
        failed.and_then(|name| self.known.remove(name)).map_or(Ok(()), |result| result.map(drop))
    }
}

impl Batch<Outcome> {
    /// The outcomes of `runs`, in their order. Fails if any of them does, or if the host stops any.
    pub fn all(mut self, runs: &[(Instance, Spec)], mut finished_one: impl FnMut()) -> Result<Vec<Outcome>> {
        let names: Vec<_> = runs.iter().map(|(instance, spec)| RunName::of(instance, spec)).collect();
        let run = |place: usize, control: &Control| run_with(&runs[place].0, &runs[place].1, control);
        self.make(&names, None, run, |_, _| finished_one())?;
        self.first_failure(&names)?;
        let outcome = |((instance, _), name): (&(Instance, _), _)| match self.made(name) {
            Some(outcome) if outcome.repeatable() => Ok(outcome.clone()),
            Some(_) => Err(reached_the_cap(instance)),
            None => Err(Error::Failed("interrupted".to_owned())),
        };
        runs.iter().zip(&names).map(outcome).collect()
    }
}

pub fn reached_the_cap(instance: &Instance) -> Error {
    let cap = option("host-memory", "the cap");
    Error::Failed(format!("a run of {} reached the cap on host memory; raise {cap}", instance.name()))
}
