//! Running a sweep from Rust.

use std::path::Path;

use super::definition::Sweep;
use super::plan::SweepPlan;
use super::results::SweepResults;
use super::runs::SweepRuns;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::names::quoted;

impl Sweep {
    /// Makes every run.
    pub fn run(&self) -> Result<SweepResults> {
        self.run_with(&Control::default(), |_, _| {})
    }

    /// As [`run`](Self::run), but stores each run under `folder` as it finishes, and makes none that is stored.
    ///
    /// Your own parts are known there by their names and settings, and a problem by any
    /// [digest](crate::Problem::digest): change the name whenever the code changes.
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
        let mut runs = SweepRuns::new(SweepPlan::new(self.clone(), control)?, folder, control);
        runs.load();
        let all = runs.runs.len();
        let mut done = all - runs.missing().len();
        progress(done, all);
        runs.run(None, |_| {
            done += 1;
            progress(done, all);
        })?;
        if !self.keeps_going {
            runs.failures()?;
        }
        Ok(runs.results())
    }

    /// Checks every combination, and counts the distinct runs.
    pub(crate) fn count_runs(self) -> Result<usize> {
        SweepPlan::new(self, &Control::default()).map(|plan| plan.runs.len())
    }
}
