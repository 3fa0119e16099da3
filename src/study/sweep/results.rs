//! What a sweep found: a row for each run.

use std::collections::HashSet;
use std::sync::Arc;

use super::grid::SettingGrid;
use super::plan::{GridPoint, SweepPlan};
use super::store::Measures;
use crate::problem::Cost;
use crate::run::{Batch, Limit, RunName, Spec, Status};
use crate::study::Anomaly;
use crate::value_scale::ValueScale;

/// The results of a [`Sweep`](crate::Sweep).
pub struct SweepResults {
    pub(crate) plan: Arc<SweepPlan>,
    measures: Vec<Option<Measures>>,
    failures: Vec<String>,
}

impl SweepResults {
    /// A run that `batch` has not made is left out, so a curve can be drawn while it grows.
    pub(crate) fn of(plan: &Arc<SweepPlan>, batch: &Batch<Measures>) -> Self {
        let failure = |run: usize| {
            let error = batch.get(&plan.runs[run].name)?.as_ref().err()?;
            Some(format!("{}: {error}", plan.describe(run)))
        };
        Self {
            plan: Arc::clone(plan),
            measures: plan.runs.iter().map(|run| batch.made(&run.name).cloned()).collect(),
            failures: (0..plan.runs.len()).filter_map(failure).collect(),
        }
    }

    /// A line for each run that failed in a sweep that [keeps going](crate::Sweep::keep_going): which, and why.
    pub fn failures(&self) -> &[String] {
        &self.failures
    }

    /// A row for each combination, with the last axis changing fastest; then one for each baseline that was added.
    pub fn rows(&self) -> impl Iterator<Item = SweepRow<'_>> {
        self.rows_by(|nth| self.plan.grid.nth_as_given(nth))
    }

    /// The same rows, in an order that does not depend on that of the values given.
    pub(crate) fn sorted_rows(&self) -> impl Iterator<Item = SweepRow<'_>> {
        self.rows_by(|nth| nth)
    }

    fn rows_by(&self, nth_point: impl Fn(usize) -> usize + Copy) -> impl Iterator<Item = SweepRow<'_>> {
        let points = (0..self.plan.points.len()).map(nth_point);
        let mut seen = HashSet::new();
        let baselines = points.clone().filter_map(|point| Some((point, self.plan.points[point].baseline?)));
        let added = baselines.filter(move |&(_, run)| self.plan.runs[run].added && seen.insert(run));
        let row = |(point, run): (usize, usize)| {
            self.row(point, GridPoint { run, baseline: Some(run), ideal_speedup: 1.0, ..self.plan.points[point] }, true)
        };
        points.filter_map(|point| self.at(point)).chain(added.filter_map(row))
    }

    /// How many runs were not made, because the sweep was cancelled or they failed. They have no rows.
    pub fn missing(&self) -> usize {
        self.measures.iter().filter(|measures| measures.is_none()).count()
    }

    /// How many runs were stored by an earlier release, and so leave some cells of the CSV empty.
    /// [`Sweep::remake_old_runs`](crate::Sweep::remake_old_runs) fills them.
    pub fn old_runs(&self) -> usize {
        self.measures.iter().flatten().filter(|measures| measures.traffic.is_none()).count()
    }

    /// A sentence for each setting that was given and can act on no run, and for each instance whose file states an
    /// optimum or a bound that a run contradicts.
    pub fn warnings(&self) -> Vec<String> {
        self.plan.idle.iter().map(|(_, warning)| warning.clone()).chain(self.contradictions()).collect()
    }

    pub(crate) fn contradictions(&self) -> impl Iterator<Item = String> {
        let mut warned = HashSet::new();
        self.sorted_rows().filter_map(move |row| {
            // Where nothing beat the start, the start is the lower bound.
            let Measures { status, best_value, lower_bound, .. } = *row.measures;
            let warning = self.plan.subject(row.point).instance.contradiction(status, best_value, lower_bound)?;
            warned.insert(row.instance()).then_some(warning)
        })
    }

    pub(crate) fn at(&self, point: usize) -> Option<SweepRow<'_>> {
        self.row(point, self.plan.points[point], false)
    }

    fn row(&self, point: usize, runs: GridPoint, added: bool) -> Option<SweepRow<'_>> {
        let baseline = runs.baseline.and_then(|run| self.measures[run].as_ref());
        let measures = self.measures[runs.run].as_ref()?;
        Some(SweepRow {
            plan: &self.plan,
            point,
            run: runs.run,
            ideal_speedup: runs.ideal_speedup,
            added,
            measures,
            baseline,
        })
    }
}

/// One run of a sweep.
#[derive(Clone, Copy)]
pub struct SweepRow<'a> {
    plan: &'a SweepPlan,
    run: usize,
    pub(crate) ideal_speedup: f64,
    pub(crate) point: usize,
    pub(crate) added: bool,
    pub(crate) measures: &'a Measures,
    pub(crate) baseline: Option<&'a Measures>,
}

impl<'a> SweepRow<'a> {
    /// The name of the instance.
    pub fn instance(&self) -> &'a str {
        self.plan.grid.value(self.point, SettingGrid::INSTANCE)
    }

    /// Which draw of the [ensemble](crate::Sweep::ensemble) this is, or 0 for the run as it was given.
    pub fn draw(&self) -> usize {
        self.plan.grid.draw(self.point)
    }

    /// The settings, with which [`run`](crate::run) gives the whole outcome.
    pub fn spec(&self) -> Spec {
        self.plan.spec_at(self.point, self.added).expect("the plan has tried every setting")
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.measures.status
    }

    /// With the status `limit`, which one.
    pub fn limit(&self) -> Option<Limit> {
        self.measures.limit
    }

    /// The value of the best solution known at the end.
    pub fn best_value(&self) -> Option<Cost> {
        self.measures.best_value
    }

    /// What that cost stands for.
    pub fn value_scale(&self) -> ValueScale {
        self.measures.value_scale
    }

    /// How long the run took on the simulated machine.
    pub fn simulated_seconds(&self) -> f64 {
        self.measures.simulated_seconds
    }

    /// How many nodes all processors bounded.
    pub fn nodes_bounded(&self) -> u64 {
        self.measures.nodes_bounded
    }

    /// How many messages were sent.
    pub fn messages(&self) -> u64 {
        self.measures.messages
    }

    /// The run's hash of every step and delivery.
    pub fn fingerprint(&self) -> &'a str {
        &self.measures.fingerprint
    }

    /// One processor's time with the same settings, divided by this run's. `None` unless both ran to their end.
    pub fn speedup(&self) -> Option<f64> {
        let baseline = self.baseline.filter(|baseline| baseline.finished() && self.measures.finished())?;
        Some(baseline.simulated_seconds / self.measures.simulated_seconds).filter(|speedup| speedup.is_finite())
    }

    /// The share of all processors' time that was work: bounding, and work on pools.
    pub fn utilisation(&self) -> Option<f64> {
        self.measures.details?.utilisation()
    }

    /// One processor's work over this run's. A speedup is processors × work ratio × utilisation.
    pub fn work_ratio(&self) -> Option<f64> {
        let baseline = self.speedup().and(self.baseline)?;
        let work = self.measures.details?.work();
        // All of a lone processor's time is work.
        let alone = baseline.details.map_or(baseline.simulated_seconds * 1e9, |details| details.work() as f64);
        Some(alone / work as f64).filter(|ratio| ratio.is_finite())
    }

    /// The settings as `meiko run --json` gives them.
    pub(crate) fn resolved_spec(&self) -> Spec {
        self.spec().resolved(&self.plan.subject(self.point).instance)
    }

    pub(crate) fn time_source(&self) -> Option<String> {
        self.plan.subject(self.point).instance.time_source()
    }

    pub(crate) fn processors(&self) -> f64 {
        self.plan.processors(self.point, self.added)
    }

    pub(crate) fn efficiency(&self) -> Option<f64> {
        Some(self.speedup()? / self.processors())
    }

    pub(crate) fn anomaly(&self) -> Option<Anomaly> {
        Some(Anomaly::of(self.speedup()?, self.ideal_speedup))
    }

    /// The name under which the run is stored.
    pub(crate) fn name(&self) -> RunName {
        self.plan.runs[self.run].name
    }
}
