//! Making those of a plan's runs that are not stored yet.

use std::path::Path;

use super::forecast::Sample;
use super::plan::SweepPlan;
use super::results::SweepResults;
use super::store::{Entry, Measures, Store, Stored};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{in_order, run_with, side_by_side};

/// The most runs that a message lists.
const MOST_NAMED: usize = 20;

/// Some or all of a plan's runs, and what is known of them so far.
pub struct Batch {
    pub plan: SweepPlan,
    pub runs: Vec<usize>,
    pub store: Option<Store>,
    /// How many stored runs could not be read.
    pub damaged: usize,
    /// How many runs the cap on this computer's memory cut short. They are reported, but not stored.
    pub capped: usize,
    measures: Vec<Option<Measures>>,
}

/// What became of a run that was attempted.
enum Attempt {
    Finished(Measures),
    Capped(Measures),
    Interrupted,
    Failed(Error),
}

impl Batch {
    /// All the runs of `plan`, to be stored under `folder` if there is one.
    pub fn new(plan: SweepPlan, folder: Option<&Path>) -> Self {
        let (runs, measures) = ((0..plan.runs.len()).collect(), vec![None; plan.runs.len()]);
        let store = folder.map(|folder| Store::new(folder, plan.models()));
        Self { plan, runs, store, damaged: 0, capped: 0, measures }
    }

    /// Reads whatever has been stored of the missing runs.
    pub fn load(&mut self, control: &Control) {
        let Some(store) = &self.store else { return };
        store.refresh();
        self.damaged = 0;
        let (missing, plan) = (self.missing(), &self.plan);
        let found = in_order(missing.len(), plan.sweep.jobs, |job| usable(plan, store, missing[job]));
        for (&run, stored) in missing.iter().zip(found).take_while(|_| !control.is_cancelled()) {
            match stored {
                Stored::Run(measures) => self.measures[run] = Some(measures),
                Stored::Damaged => self.damaged += 1,
                Stored::Nothing => {}
            }
        }
    }

    pub fn has(&self, run: usize) -> bool {
        self.measures[run].is_some()
    }

    pub fn missing(&self) -> Vec<usize> {
        self.runs.iter().copied().filter(|&run| !self.has(run)).collect()
    }

    /// The run's name and what sets it apart.
    pub fn label(&self, run: usize) -> String {
        format!("{}  {}", self.plan.runs[run].name, self.plan.describe(run))
    }

    /// Makes the missing runs, calling `finished` after each. `sample` is shown how far its own are.
    ///
    /// A run that fails does not hold up the others. A run that cannot be stored stops them all.
    pub fn run(&mut self, control: &Control, sample: Option<&Sample>, mut finished: impl FnMut()) -> Result<()> {
        let (missing, plan, store) = (self.missing(), &self.plan, self.store.as_ref());
        let mut failures = Vec::new();
        // Gives back the runs that outgrew a mere share of the memory cap.
        let mut make = |runs: &[usize], jobs: usize, keep: &(dyn Fn(Entry) + Sync)| {
            let mut cramped = Vec::new();
            let work = |job: usize, control: &Control| {
                let attempt = |control: &Control| attempt(plan, store, runs[job], control, keep);
                sample.map_or_else(|| attempt(control), |sample| sample.follow(runs[job], control, attempt))
            };
            side_by_side(runs.len(), jobs, control, work, |job, attempt| {
                let run = runs[job];
                match attempt {
                    Attempt::Finished(measures) => self.measures[run] = Some(measures),
                    Attempt::Capped(_) if jobs.min(runs.len()) > 1 => {
                        cramped.push(run);
                        return Ok(());
                    }
                    Attempt::Capped(measures) => (self.measures[run], self.capped) = (Some(measures), self.capped + 1),
                    Attempt::Failed(error) if !control.is_cancelled() => failures.push((run, error)),
                    Attempt::Failed(_) | Attempt::Interrupted => return Ok(()),
                }
                finished();
                Ok(())
            })
            .map(|()| cramped)
        };
        // Each of those then has the whole cap, so that no result depends on the number of jobs.
        let mut make_all = |keep: &(dyn Fn(Entry) + Sync)| {
            make(&missing, plan.sweep.jobs, keep).and_then(|cramped| make(&cramped, 1, keep))
        };
        match store {
            Some(store) => store.writing(control, make_all)?,
            None => make_all(&drop)?,
        };
        failures.sort_by_key(|(run, _)| *run);
        let lines = failures.iter().map(|(run, error)| format!("{}: {error}", self.plan.describe(*run)));
        let message = format!("{} of {} runs failed:{}", failures.len(), self.runs.len(), listed(lines));
        match failures.first() {
            None => Ok(()),
            Some((_, Error::Input { .. })) => Err(Error::input("sweep", message)),
            Some(_) => Err(Error::Failed(message)),
        }
    }

    /// Fails with the names of any runs that are missing.
    pub fn check_complete(&self) -> Result<()> {
        let missing = self.missing();
        if missing.is_empty() {
            return Ok(());
        }
        Err(Error::Failed(format!(
            "{} of {} runs are missing:{}\n--dry-run lists them all, and running the sweep again makes only these.",
            missing.len(),
            self.runs.len(),
            listed(missing.iter().map(|&run| self.label(run)))
        )))
    }

    pub fn into_results(self) -> SweepResults {
        SweepResults { plan: self.plan, measures: self.measures }
    }
}

fn usable(plan: &SweepPlan, store: &Store, run: usize) -> Stored {
    match store.get(&plan.runs[run].name) {
        Stored::Run(Measures { details: None, .. }) if plan.sweep.remakes_old_runs => Stored::Nothing,
        stored => stored,
    }
}

fn attempt(plan: &SweepPlan, store: Option<&Store>, run: usize, control: &Control, keep: &dyn Fn(Entry)) -> Attempt {
    let name = plan.runs[run].name;
    // Another sweep in the same folder may have made it meanwhile.
    if let Some(Stored::Run(measures)) = store.map(|store| usable(plan, store, run)) {
        return Attempt::Finished(measures);
    }
    let outcome = match plan.spec(run).and_then(|spec| run_with(plan.instance(run), &spec, control)) {
        Ok(outcome) => outcome,
        Err(error) => return Attempt::Failed(error),
    };
    let measures = Measures::of(&outcome);
    if !outcome.repeatable() {
        return if control.is_cancelled() { Attempt::Interrupted } else { Attempt::Capped(measures) };
    }
    keep((name, plan.describe(run), measures.clone()));
    Attempt::Finished(measures)
}

fn listed(lines: impl ExactSizeIterator<Item = String>) -> String {
    let rest = (lines.len() > MOST_NAMED).then(|| format!("and {} more", lines.len() - MOST_NAMED));
    lines.take(MOST_NAMED).chain(rest).map(|line| format!("\n  {line}")).collect()
}
