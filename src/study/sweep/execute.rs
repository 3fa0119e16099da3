//! Running a sweep from Rust.

use std::path::Path;

use super::batch::Batch;
use super::definition::Sweep;
use super::plan::SweepPlan;
use super::results::SweepResults;
use super::store::Measures;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::names::quoted;
use crate::run::{Instance, Outcome, Spec};

impl Sweep {
    /// Makes every run.
    pub fn run(&self) -> Result<SweepResults> {
        self.run_with(&Control::default(), |_, _| {})
    }

    /// As [`run`](Self::run), but stores each run under `folder` as it finishes, and makes none that is stored.
    ///
    /// A problem, scheme or order of your own is known there by its name alone: change the name whenever it changes.
    pub fn resume(&self, folder: impl AsRef<Path>) -> Result<SweepResults> {
        self.resume_with(folder, &Control::default(), |_, _| {})
    }

    /// As [`run`](Self::run), under a `control` that can cancel it and cap the memory of all its runs together.
    ///
    /// `progress` is told how many runs are done and how many there are, at the start and after each run. A sweep that
    /// is cancelled after its start gives the runs that were done, and [`SweepResults::missing`] counts the rest.
    ///
    /// ```
    /// use meiko::{Control, Instance, Sweep};
    ///
    /// let control = Control::default().with_host_memory(1 << 30);
    /// let sweep = Sweep::new([Instance::open("nug10")?]).values("processors", 1..=4)?;
    /// let results = sweep.run_with(&control, |done, all| eprintln!("{done} of {all}"))?;
    /// assert_eq!((results.rows().count(), results.missing()), (4, 0));
    /// # Ok::<(), meiko::Error>(())
    /// ```
    pub fn run_with(&self, control: &Control, progress: impl FnMut(usize, usize)) -> Result<SweepResults> {
        self.execute(None, control, progress)
    }

    /// [`resume`](Self::resume), with the control and the progress of [`run_with`](Self::run_with). A run that cannot
    /// be stored cancels `control`, and is an error.
    pub fn resume_with(
        &self,
        folder: impl AsRef<Path>,
        control: &Control,
        progress: impl FnMut(usize, usize),
    ) -> Result<SweepResults> {
        // Their order tells them apart within one sweep, but the next sweep may have another.
        if let Some((subject, _)) = self.subjects.iter().zip(self.namesakes()).find(|(_, earlier)| *earlier > 0) {
            let name = quoted(subject.instance.name());
            let cause = format!("two instances are called {name}, and stored runs know them by name alone; rename one");
            return Err(Error::input("sweep", cause));
        }
        self.execute(Some(folder.as_ref()), control, progress)
    }

    fn execute(
        &self,
        folder: Option<&Path>,
        control: &Control,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<SweepResults> {
        let mut batch = Batch::new(SweepPlan::new(self.clone(), control)?, folder);
        batch.load(control);
        let all = batch.runs.len();
        let mut done = all - batch.missing().len();
        progress(done, all);
        batch.run(control, None, || {
            done += 1;
            progress(done, all);
        })?;
        Ok(batch.into_results())
    }

    /// Checks every combination, and counts the distinct runs.
    pub(crate) fn count_runs(self) -> Result<usize> {
        SweepPlan::new(self, &Control::default()).map(|plan| plan.runs.len())
    }

    /// The results, with each run's outcome from `outcome`, which may hold it already. A run that it has none
    /// for is left out, so a curve can be drawn while it grows.
    pub(crate) fn gather(
        &self,
        mut outcome: impl FnMut(&Instance, &Spec) -> Result<Option<Outcome>>,
    ) -> Result<SweepResults> {
        let plan = SweepPlan::new(self.clone().jobs(1), &Control::default())?;
        let measure = |run| Ok(outcome(plan.instance(run), &plan.spec(run)?)?.as_ref().map(Measures::of));
        let measures = (0..plan.runs.len()).map(measure).collect::<Result<_>>()?;
        Ok(SweepResults { plan, measures })
    }
}
