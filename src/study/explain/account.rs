//! The identity speedup = processor ratio × work ratio × utilisation, and each run's part in it.

use serde::Serialize;

use super::effort::{Effort, WorkSplit};
use super::exclusive::Exclusive;
use super::incumbents::IncumbentHistory;
use super::observer::AccountObserver;
use super::recording::Recording;
use super::search_tree::SearchTree;
use crate::error::{Error, Result};
use crate::problem::Cost;
use crate::run::{Limit, Outcome, Spec, Status, Summary};
use crate::sim::Activity;
use crate::study::Anomaly;

/// A speedup and its factors. Each is `None` unless both runs finished, and where it would divide by zero.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Factors {
    /// The baseline's simulated time over the run's.
    pub speedup: Option<f64>,
    /// The ratio of the processors' speeds added up. Where all are alike, it is `processor_ratio`.
    pub ideal_speedup: f64,
    /// The run's processors over the baseline's.
    pub processor_ratio: f64,
    /// The baseline's work over the run's. Work is the time spent bounding and on pools, by all processors together.
    pub work_ratio: Option<f64>,
    /// The share of the run's time that was work, over the baseline's share. One processor's is always 1.
    pub utilisation: Option<f64>,
    /// How the speedup stands to 1 and to the ideal one.
    pub anomaly: Option<Anomaly>,
}

impl Factors {
    pub(super) fn of(run: &Gist, baseline: &Gist, spec: &Spec) -> Self {
        let finished = run.status.is_finished() && baseline.status.is_finished();
        let ratio = |above: f64, below: f64| (finished && below > 0.0).then(|| above / below);
        let processor_ratio = run.processors as f64 / baseline.processors as f64;
        let speedup = ratio(baseline.nanoseconds as f64, run.nanoseconds as f64);
        let ideal_speedup = Anomaly::ideal_speedup(spec, baseline.processors);
        Self {
            speedup,
            ideal_speedup,
            processor_ratio,
            work_ratio: ratio(baseline.work as f64, run.work as f64),
            utilisation: ratio(run.utilisation, baseline.utilisation),
            anomaly: speedup.map(|speedup| Anomaly::of(speedup, ideal_speedup)),
        }
    }
}

/// What is kept of an outcome to compare it with others.
#[derive(Clone, Debug, Serialize)]
pub struct Gist {
    pub status: Status,
    pub limit: Option<Limit>,
    pub simulated_seconds: f64,
    pub rounds: Option<u64>,
    pub nodes_bounded: u64,
    pub fingerprint: String,
    #[serde(skip)]
    pub processors: usize,
    #[serde(skip)]
    pub iterations: u64,
    /// What the run took of this computer, as it is counted against a budget.
    #[serde(skip)]
    pub steps: u64,
    #[serde(skip)]
    pub nanoseconds: u64,
    #[serde(skip)]
    pub peak_memory: u64,
    #[serde(skip)]
    work: u128,
    #[serde(skip)]
    utilisation: f64,
}

impl Summary for Gist {
    fn limit(&self) -> Option<Limit> {
        self.limit
    }

    fn steps(&self) -> u64 {
        self.steps
    }
}

impl Gist {
    pub fn is_out_of_memory(&self) -> bool {
        self.status == Status::OutOfMemory
    }
}

impl From<&Outcome> for Gist {
    fn from(outcome: &Outcome) -> Self {
        let Outcome { status, limit, simulated_seconds, rounds, nodes_bounded, iterations, messages, .. } = *outcome;
        let processors = outcome.per_processor.len();
        Self {
            status,
            limit,
            simulated_seconds,
            rounds,
            nodes_bounded,
            fingerprint: outcome.fingerprint.clone(),
            processors,
            iterations,
            steps: nodes_bounded + messages + processors as u64,
            nanoseconds: outcome.simulated_nanoseconds,
            peak_memory: outcome.peak_memory_bytes,
            work: total(outcome, &WORK),
            utilisation: time_share(outcome, &WORK),
        }
    }
}

/// The specification of the run that `spec` is measured against.
pub fn baseline_of(spec: &Spec, against: usize) -> Result<Spec> {
    if !(1..=spec.processors()).contains(&against) {
        let cause = format!("{against} is not between 1 and the run's own processors, {}", spec.processors());
        return Err(Error::input("against", cause));
    }
    let baseline = spec.baseline(against);
    baseline.validate().map(|()| baseline)
}

impl Spec {
    /// The factor of its fastest processor as `uneven` spells it, if they differ.
    pub(crate) fn fastest_speed(&self) -> Option<String> {
        let machine = self.hardware();
        let speeds = self.get("uneven").filter(|_| !self.has_even_speeds())?;
        let factors = speeds.split(' ').take(self.processors()).enumerate();
        factors.max_by_key(|&(processor, _)| machine.speed_of(processor)).map(|(_, factor)| factor.to_owned())
    }

    pub(crate) fn has_even_speeds(&self) -> bool {
        let machine = self.hardware();
        (1..self.processors()).all(|other| machine.speed_of(other) == machine.speed_of(0))
    }
}

/// What is not work.
pub const LOST: [Activity; 6] = [
    Activity::FirstSplit,
    Activity::Waiting,
    Activity::Exchange,
    Activity::Messages,
    Activity::Termination,
    Activity::Paused,
];
const WORK: [Activity; 2] = [Activity::Bounding, Activity::Pool];

fn total(outcome: &Outcome, activities: &[Activity]) -> u128 {
    let times = outcome.per_processor.iter().flat_map(|one| activities.iter().map(|&kind| one.nanoseconds.of(kind)));
    times.map(u128::from).sum()
}

/// The share of all processors' time that went to `activities`; 0 if the run took no time.
pub fn time_share(outcome: &Outcome, activities: &[Activity]) -> f64 {
    let whole = u128::from(outcome.simulated_nanoseconds) * outcome.per_processor.len() as u128;
    total(outcome, activities) as f64 / whole.max(1) as f64
}

/// All processors' time that was not work, in nanoseconds.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Lost {
    pub first_split: u128,
    pub waiting: u128,
    pub exchange: u128,
    pub messages: u128,
    pub termination: u128,
    #[serde(skip_serializing_if = "crate::run::is_zero")]
    pub paused: u128,
}

/// One of the two runs.
#[derive(Clone, Debug, Serialize)]
pub struct Run {
    pub processors: usize,
    /// The share of its processors' time that was work.
    pub utilisation: f64,
    pub work: Effort,
    /// `None` if neither run finished, so that the optimum is unknown.
    pub work_split: Option<WorkSplit>,
    pub lost_nanoseconds: Lost,
    pub incumbents: IncumbentHistory,
    /// What the other run did not search.
    pub only_here: Exclusive,
    pub outcome: Outcome,
    #[serde(skip)]
    pub gist: Gist,
    #[serde(skip)]
    pub tree: SearchTree,
    pub recording: Recording,
}

impl Run {
    /// `proof` is the optimum if a run finished, and holds `None` if that run showed that there is no solution.
    pub(super) fn new(
        outcome: Outcome,
        observer: AccountObserver,
        proof: Option<Option<Cost>>,
        only_here: Exclusive,
    ) -> Self {
        let lost = |activity| total(&outcome, &[activity]);
        Self {
            processors: outcome.per_processor.len(),
            utilisation: time_share(&outcome, &WORK),
            work: Effort { nodes: outcome.nodes_bounded, nanoseconds: total(&outcome, &WORK) },
            work_split: proof.map(|optimum| observer.split(optimum)),
            lost_nanoseconds: Lost {
                first_split: lost(Activity::FirstSplit),
                waiting: lost(Activity::Waiting),
                exchange: lost(Activity::Exchange),
                messages: lost(Activity::Messages),
                termination: lost(Activity::Termination),
                paused: lost(Activity::Paused),
            },
            incumbents: observer.news.finish(outcome.value_scale),
            only_here,
            recording: observer.recording.finish(outcome.simulated_nanoseconds),
            gist: Gist::from(&outcome),
            tree: observer.tree,
            outcome,
        }
    }
}
