//! What a sweep's runs will cost this computer, and how much of that is done. No result depends on any of this.
//!
//! Runs that search the same tree are judged together, by a short trial and, if that does not finish, by probes.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::plan::SweepPlan;
use crate::control::{Control, Gauge, SearchProgress};
use crate::error::Result;
use crate::random::{Draws, Purpose};
use crate::run::{Estimate, Forecaster, Instance, Simulation, Spec, Start, side_by_side};
use crate::setting::Role;
use crate::sim::limits::MAX_TIME;

/// A larger sweep is judged by so many of its runs.
const MOST_SAMPLED: usize = 500;
const TRIAL_NODES: u64 = 20_000;
const TRIAL_PROCESSORS: usize = 16;
const TRIAL_TIME: Duration = Duration::from_secs(2);
/// No trial begins after this.
const PATIENCE: Duration = Duration::from_secs(10);

/// Some runs that stand for all that are to be made.
pub struct RunSample {
    runs: Vec<SampledRun>,
    trees: Vec<(Instance, Spec)>,
    /// How many runs each stands for.
    weight: f64,
    /// A gauge for each that has begun, or `None` once it is over.
    begun: Mutex<HashMap<usize, Option<Gauge>>>,
}

struct SampledRun {
    run: usize,
    tree: usize,
    processors: usize,
    max_nodes: Option<f64>,
    /// The simulated time that all of its processors may spend together.
    max_seconds: Option<f64>,
}

struct Trial {
    whole: Estimate,
    host_seconds_per_node: f64,
    simulated_seconds_per_node: f64,
}

/// What the runs of a [`RunSample`] are expected to take.
pub struct Forecast {
    /// The nodes and the host's seconds of each.
    runs: Vec<(f64, f64)>,
    pub nodes: f64,
    /// On one core.
    pub seconds: f64,
    /// Of the longest run.
    pub longest: f64,
    /// The instances of the runs of which only a lower bound is known, and about how many those runs are.
    pub unknown: (Vec<String>, usize),
    pub most_processors: usize,
}

impl RunSample {
    pub fn of(plan: &SweepPlan, mut runs: Vec<usize>) -> Result<Self> {
        runs.sort_unstable();
        let count = runs.len().min(MOST_SAMPLED);
        let mut draws = Draws::new(0, Purpose::Probes, 0);
        let mut sampled = Vec::new();
        let mut trees = Vec::new();
        let mut known = HashMap::new();
        for part in 0..count {
            let stretch = &runs[part * runs.len() / count..(part + 1) * runs.len() / count];
            let run = stretch[draws.below(stretch.len() as u64) as usize];
            let instance = plan.instance(run);
            let spec = plan.spec(run)?;
            let processors = spec.processors();
            let max_nodes = spec.max_nodes(instance).map(|most| most as f64);
            let max_seconds = spec.values.get(&MAX_TIME).map(|most| most.seconds() * processors as f64);
            // Runs that agree in these are taken to search the same tree at the same pace.
            let of_tree = spec.keys().filter(|key| key.role == Role::Tree).map(|key| spec.get(key.name));
            let tree =
                *known.entry((instance.digest(), Vec::from_iter(of_tree), spec.get("speed"))).or_insert_with(|| {
                    trees.push((instance.clone(), spec));
                    trees.len() - 1
                });
            sampled.push(SampledRun { run, tree, processors, max_nodes, max_seconds });
        }
        Ok(Self { runs: sampled, trees, weight: runs.len() as f64 / count.max(1) as f64, begun: Mutex::default() })
    }

    /// Makes the trials of the instances that are to be `tried`, on up to `jobs` threads.
    pub fn forecast(&self, jobs: usize, tried: fn(&Instance) -> bool, control: &Control) -> Forecast {
        let began = Instant::now();
        let mut trials = HashMap::new();
        let work = |tree: usize, control: &Control| {
            let (instance, spec) = &self.trees[tree];
            (tried(instance) && began.elapsed() < PATIENCE).then(|| trial(instance, spec, control)).flatten()
        };
        // Without a thread there are no trials, and the forecast says so.
        _ = side_by_side(self.trees.len(), jobs, control, work, |tree, trial| {
            trials.extend(trial.map(|trial| (tree, trial)));
        });
        let mut runs = Vec::new();
        let mut names = Vec::new();
        let mut unknown = 0.0;
        for &SampledRun { tree, max_nodes, max_seconds, .. } in &self.runs {
            let judged = trials.get(&tree).map(|trial| {
                let in_time = max_seconds.map(|seconds| seconds / trial.simulated_seconds_per_node);
                (trial.whole.at_most(max_nodes).at_most(in_time), trial.host_seconds_per_node)
            });
            runs.push(judged.map_or((0.0, 0.0), |(whole, pace)| (whole.nodes, whole.nodes * pace)));
            if judged.is_none_or(|(whole, _)| whole.is_lower_bound) {
                let name = self.trees[tree].0.name().to_owned();
                names.extend((!names.contains(&name)).then_some(name));
                unknown += self.weight;
            }
        }
        Forecast {
            nodes: self.weight * runs.iter().map(|run| run.0).sum::<f64>(),
            seconds: self.weight * runs.iter().map(|run| run.1).sum::<f64>(),
            longest: runs.iter().map(|run| run.1).fold(0.0, f64::max),
            unknown: (names, unknown.round() as usize),
            most_processors: self.runs.iter().map(|sampled| sampled.processors).max().unwrap_or(1),
            runs,
        }
    }

    /// Does `work`, which makes `run`, under a control that shows how far it is.
    pub(super) fn follow<T>(&self, run: usize, control: &Control, work: impl FnOnce(&Control) -> T) -> T {
        let Ok(place) = self.runs.binary_search_by_key(&run, |sampled| sampled.run) else { return work(control) };
        let gauge = Gauge::default();
        self.begun().insert(place, Some(gauge.clone()));
        let result = work(&control.with_gauge(&gauge));
        self.begun().insert(place, None);
        result
    }

    /// How much of the forecast's seconds has been worked off.
    pub fn share_done(&self, forecast: &Forecast) -> f64 {
        let done = |(&place, gauge): (&usize, &Option<Gauge>)| {
            let (nodes, seconds) = forecast.runs[place];
            let bounded =
                gauge.as_ref().map_or(nodes, |gauge| gauge.read().map_or(0.0, |(reading, _)| reading.nodes as f64));
            seconds * (bounded / nodes.max(1.0)).min(1.0)
        };
        self.weight * self.begun().iter().map(done).sum::<f64>() / forecast.seconds.max(f64::MIN_POSITIVE)
    }

    fn begun(&self) -> MutexGuard<'_, HashMap<usize, Option<Gauge>>> {
        self.begun.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `None` if it fails or is cancelled. The run itself will say what is wrong.
fn trial(instance: &Instance, spec: &Spec, control: &Control) -> Option<Trial> {
    let mut whole = spec.clone().with_processors(spec.processors().min(TRIAL_PROCESSORS)).with_memory(None);
    whole.values = whole.values.without(|key| key.role == Role::Limit);
    // Such a start would need the whole search first.
    if matches!(whole.incumbent(), Start::Above(_)) && instance.published().is_none() {
        whole = whole.with_incumbent(Start::Heuristic);
    }
    // The heuristic and the choice of tree are made once for all runs, and so are not timed.
    Simulation::with_control(instance, &whole, control).ok().filter(|_| !control.is_cancelled())?;
    let own = Control::default();
    // One step of a solver in another program may take seconds.
    let steps_between_looks = if instance.time_source().is_some() { 1 } else { 16 };
    let began = Instant::now();
    let mut simulation = Simulation::with_control(instance, &whole.clone().with_max_nodes(TRIAL_NODES), &own).ok()?;
    while (0..steps_between_looks).all(|_| simulation.step()) {
        if began.elapsed() > TRIAL_TIME || control.is_cancelled() {
            own.cancel();
        }
    }
    let host_seconds = began.elapsed().as_secs_f64();
    let outcome = simulation.finish().ok()?;
    let nodes = outcome.nodes_bounded.max(1) as f64;
    let so_far = Estimate { nodes, is_lower_bound: !outcome.status.is_finished() };
    let incumbent = outcome.best_value.or(outcome.starting_value);
    let probed = || {
        Forecaster::new(instance, &whole).estimate(&SearchProgress { incumbent, ..SearchProgress::default() }, control)
    };
    let busy: u64 = outcome.per_processor.iter().map(|one| one.nanoseconds.bounding + one.nanoseconds.pool).sum();
    Some(Trial {
        whole: so_far.is_lower_bound.then(probed).flatten().unwrap_or(so_far),
        host_seconds_per_node: host_seconds / nodes,
        simulated_seconds_per_node: busy as f64 * 1e-9 / nodes,
    })
}
