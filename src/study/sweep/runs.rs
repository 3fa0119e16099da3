//! Making those of a plan's runs that are not stored yet.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::forecast::RunSample;
use super::plan::SweepPlan;
use super::results::SweepResults;
use super::store::{Measures, RunToStore, Store, Stored};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::names::{counted, option};
use crate::run::{Batch, Limit, Summary, in_order, run_with};

/// The most runs that a message lists.
const MOST_NAMED: usize = 20;

/// Some or all of a plan's runs, and what is known of them so far.
pub struct SweepRuns {
    pub plan: Arc<SweepPlan>,
    pub runs: Vec<usize>,
    pub store: Option<Store>,
    /// How many stored runs are damaged.
    pub damaged: usize,
    /// Why each run's file could not be read.
    unreadable: BTreeMap<usize, Error>,
    pub batch: Batch<Measures>,
}

impl Summary for Measures {
    fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

impl SweepRuns {
    /// All the runs of `plan`, to be stored under `folder` if there is one.
    pub fn new(plan: SweepPlan, folder: Option<&Path>, control: &Control) -> Self {
        Self {
            runs: (0..plan.runs.len()).collect(),
            store: folder.map(|folder| Store::new(folder, plan.models())),
            damaged: 0,
            unreadable: BTreeMap::new(),
            batch: Batch::new(plan.sweep.jobs, control),
            plan: Arc::new(plan),
        }
    }

    /// Reads whatever has been stored of the missing runs.
    pub fn load(&mut self) {
        let Some(store) = &self.store else { return };
        store.refresh();
        self.damaged = 0;
        self.unreadable.clear();
        let missing = self.missing();
        let plan = &self.plan;
        let found = in_order(missing.len(), plan.sweep.jobs, |job| usable(plan, store, missing[job]));
        for (&run, stored) in missing.iter().zip(found) {
            match stored {
                _ if self.batch.control.is_cancelled() => break,
                Stored::Run(measures) => self.batch.insert(plan.runs[run].name, measures),
                Stored::Damaged => self.damaged += 1,
                Stored::Unreadable(cause) => _ = self.unreadable.insert(run, cause),
                Stored::Nothing => {}
            }
        }
    }

    pub fn has(&self, run: usize) -> bool {
        self.batch.made(&self.plan.runs[run].name).is_some()
    }

    pub fn missing(&self) -> Vec<usize> {
        self.runs.iter().copied().filter(|&run| !self.has(run)).collect()
    }

    /// The missing runs but for those whose files cannot be read.
    pub fn absent(&self) -> Vec<usize> {
        self.missing().into_iter().filter(|run| !self.unreadable.contains_key(run)).collect()
    }

    pub fn unreadable_warning(&self) -> Option<String> {
        let first = self.unreadable.values().next()?;
        let files = counted(self.unreadable.len(), "stored run");
        Some(format!("{files} cannot be read, and will be made again. The first is {first}"))
    }

    /// How many runs the cap on this computer's memory cut short. They are reported, but not stored.
    pub fn capped(&self) -> usize {
        let made = self.runs.iter().filter_map(|&run| self.batch.made(&self.plan.runs[run].name));
        made.filter(|measures| measures.limit == Some(Limit::HostMemory)).count()
    }

    /// The run's name and what sets it apart.
    pub fn label(&self, run: usize) -> String {
        format!("{}  {}", self.plan.runs[run].name, self.plan.describe(run))
    }

    /// Makes the missing runs, calling `finished` after each. `sample` is shown how far its own are.
    ///
    /// A run that fails does not hold up the others, and is among the [`failures`](Self::failures). A run that cannot be
    /// stored stops them all.
    pub fn run(&mut self, sample: Option<&RunSample>, mut finished: impl FnMut(&Batch<Measures>)) -> Result<()> {
        let missing = self.missing();
        let Self { plan, store, batch, .. } = self;
        let names: Vec<_> = missing.iter().map(|&run| plan.runs[run].name).collect();
        let control = batch.control.clone();
        let mut make = |keep: &(dyn Fn(RunToStore) + Sync)| {
            let work = |job: usize, control: &Control| {
                let attempt = |control: &Control| attempt(plan, store.as_ref(), missing[job], control, keep);
                sample.map_or_else(|| attempt(control), |sample| sample.follow(missing[job], control, attempt))
            };
            batch.make(&names, None, work, |batch, _| finished(batch)).map(drop)
        };
        match &*store {
            Some(store) => store.writing(&control, make),
            None => make(&drop),
        }
    }

    /// One error for all the runs that failed, if any did.
    pub fn failures(&self) -> Result<()> {
        let failure = |&run: &usize| Some((run, self.batch.get(&self.plan.runs[run].name)?.as_ref().err()?));
        let failures: Vec<_> = self.runs.iter().filter_map(failure).collect();
        let lines = failures.iter().map(|(run, error)| format!("{}: {error}", self.plan.describe(*run)));
        let message = format!("{} of {} runs failed:{}", failures.len(), self.runs.len(), indented(lines));
        match failures.first() {
            None => Ok(()),
            Some((_, Error::Input { .. })) => Err(Error::input("sweep", message)),
            Some(_) => Err(Error::Failed(message)),
        }
    }

    /// Fails with the names of any runs that are absent or cannot be read.
    pub fn check_complete(&self) -> Result<()> {
        let all = self.runs.len();
        let mut faults = Vec::new();
        let unreadable: Vec<_> = self.missing().iter().filter_map(|run| self.unreadable.get(run)).collect();
        if !unreadable.is_empty() {
            let causes = indented(unreadable.iter().map(ToString::to_string));
            faults.push(format!("{} of {all} runs cannot be read:{causes}", unreadable.len()));
        }
        let absent = self.absent();
        if !absent.is_empty() {
            faults.push(format!(
                "{} of {all} runs are missing:{}\n{} lists them all, and running the sweep again makes only these.",
                absent.len(),
                indented(absent.iter().map(|&run| self.label(run))),
                option("dry-run", "A dry run")
            ));
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Failed(faults.join("\n"))) }
    }

    pub fn results(&self) -> SweepResults {
        SweepResults::of(&self.plan, &self.batch)
    }
}

fn usable(plan: &SweepPlan, store: &Store, run: usize) -> Stored {
    match store.get(&plan.runs[run].name) {
        Stored::Run(Measures { traffic: None, .. }) if plan.sweep.remakes_old_runs => Stored::Nothing,
        stored => stored,
    }
}

fn attempt(
    plan: &SweepPlan,
    store: Option<&Store>,
    run: usize,
    control: &Control,
    keep: &dyn Fn(RunToStore),
) -> Result<Measures> {
    // Another sweep in the same folder may have made it meanwhile.
    if let Some(Stored::Run(measures)) = store.map(|store| usable(plan, store, run)) {
        return Ok(measures);
    }
    let outcome = run_with(plan.instance(run), &plan.spec(run)?, control)?;
    let measures = Measures::of(&outcome);
    if outcome.repeatable() {
        keep((plan.runs[run].name, plan.describe(run), measures.clone()));
    }
    Ok(measures)
}

fn indented(lines: impl ExactSizeIterator<Item = String>) -> String {
    let rest = (lines.len() > MOST_NAMED).then(|| format!("and {} more", lines.len() - MOST_NAMED));
    lines.take(MOST_NAMED).chain(rest).map(|line| format!("\n  {line}")).collect()
}
