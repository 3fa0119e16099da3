//! The searches that are timed, and those that are predicted.

use super::timing::busy_seconds;
use crate::catalog;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Instance, Limit, Solved, Spec, reached_the_cap, side_by_side, solve};
use crate::solvers::{Family, Searches};

/// Which of a problem's searches are meant.
type Plan = fn(&Family) -> &[Searches];

pub const TIMED: Plan = |family| &family.timed;
/// No time of these reaches the machine.
pub const PREDICTED: Plan = |family| &family.predicted;

/// A search with the settings of `meiko solve`.
#[derive(Clone)]
pub struct TimedSearch {
    pub instance: Instance,
    pub spec: Spec,
}

#[derive(Clone, Copy)]
pub struct HostTiming {
    /// What `solve` prints.
    pub elapsed: f64,
    /// The part of it that a thread had a core, on average.
    pub busy: f64,
    pub nodes: u64,
    pub is_finished: bool,
}

impl TimedSearch {
    pub fn all_of(plan: Plan) -> Result<Vec<Self>> {
        let mut jobs = Vec::new();
        for family in catalog::families() {
            for &Searches { instance, settings } in plan(family) {
                let loaded = match catalog::named_instance(instance) {
                    Some(_) => catalog::load_named(instance)?,
                    None => catalog::parse(family.name, instance.as_bytes(), None, None)?,
                };
                let instance = Instance::from_loaded(loaded);
                jobs.extend(combinations(settings)?.into_iter().map(|spec| Self { instance: instance.clone(), spec }));
            }
        }
        Ok(jobs)
    }

    /// This job, cut short if it would take more than about `seconds` by `clock`. Trying it also warms the caches.
    pub fn within(&self, seconds: f64, clock: fn(&HostTiming) -> f64, control: &Control) -> Result<Self> {
        let cut = |nodes: Option<u64>| Self { spec: self.spec.clone().with_max_nodes(nodes), ..self.clone() };
        // The first run also finds the starting incumbent, and so says nothing of the search.
        cut(Some(1)).time(1, control)?;
        let mut nodes = 64;
        loop {
            let timing = cut(Some(nodes)).time(1, control)?;
            let growth = seconds / clock(&timing);
            if timing.is_finished {
                return Ok(cut(None));
            } else if growth < 2.0 {
                return Ok(cut(Some(nodes)));
            }
            nodes = (nodes as f64 * growth.min(16.0)) as u64;
        }
    }

    pub fn time(&self, threads: usize, control: &Control) -> Result<HostTiming> {
        let (solved, busy) = busy_seconds(threads, || self.solve(threads, control));
        let Solved { host_seconds, nodes_bounded, verdict, .. } = solved?;
        Ok(HostTiming { elapsed: host_seconds, busy, nodes: nodes_bounded, is_finished: verdict.status.is_finished() })
    }

    /// The busy seconds of this job on one thread, while each of so many `cores` does the same.
    pub fn time_on_each(&self, cores: usize, control: &Control) -> Result<f64> {
        let work = |_, control: &Control| self.solve(1, control);
        let mut results = Vec::new();
        let (done, busy) = busy_seconds(cores, || side_by_side(cores, cores, control, work, |_, it| results.push(it)));
        results.into_iter().try_for_each(|result| result.map(drop)).and(done).map(|()| busy)
    }

    fn solve(&self, threads: usize, control: &Control) -> Result<Solved> {
        let solved = solve(&self.instance, &self.spec, threads, control)?;
        if control.is_cancelled() {
            return Err(Error::Failed("interrupted".to_owned()));
        } else if solved.verdict.limit == Some(Limit::HostMemory) {
            return Err(reached_the_cap(&self.instance));
        }
        Ok(solved)
    }
}

/// The last of the `settings` varies fastest.
fn combinations(settings: &str) -> Result<Vec<Spec>> {
    // The searches were chosen by the sizes of the trees that `meiko run` has.
    let mut base = Spec::for_threads();
    base.values = base.values.without(|key| key.keeps_solutions);
    let mut specs = vec![base];
    for setting in settings.split_whitespace() {
        let (name, values) = setting.split_once('=').unwrap_or((setting, ""));
        let varied = specs.iter().flat_map(|spec| values.split(',').map(|value| spec.clone().with(name, value)));
        specs = varied.collect::<Result<_>>()?;
    }
    Ok(specs)
}
