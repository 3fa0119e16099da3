//! What can be asked of an instance's numbers.

use std::any::Any;

use serde::Serialize;

use super::solution::Evaluation;
use crate::error::Result;
use crate::input::Document;
use crate::problem::Cost;
use crate::search::AnyProblem;
use crate::setting::Values;

/// Lines of a label and a few words.
pub type Facts = Vec<(&'static str, String)>;

/// The numbers of one instance of a [`Family`](super::Family), whether they were read or made.
pub trait InstanceData: Any + Send + Sync {
    /// The problem to search. It may follow the settings that its family lists, and no others.
    fn problem(&self, settings: &Values) -> AnyProblem;

    /// Bytes that change whenever the numbers do. Stored runs know the instance by these.
    fn digest(&self) -> Vec<u8>;

    /// In a few words.
    fn size(&self) -> String;

    /// What else `meiko check` shows: lines of a label and a few words.
    fn facts(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    /// What the solution in a user's file is worth.
    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        Err(solution.error(1, "this problem has no reader for solutions"))
    }

    /// Refuses an instance too large for the explorer, which cannot cancel a heuristic or a single iteration.
    fn check_quick_steps(&self) -> Result<(), String> {
        Ok(())
    }

    /// Whether probes tell the size of its search. They do not where that hangs on when good solutions turn up.
    fn is_predictable(&self) -> bool {
        false
    }

    /// Where to stop a search that may never end.
    fn node_limit(&self) -> Option<u64> {
        None
    }

    /// For its results: a few words on where the amounts of its work come from, if that is open to doubt.
    fn time_source(&self) -> Option<String> {
        None
    }

    /// If a solution is a schedule, its jobs and machines. It then has a Gantt chart.
    fn jobs(&self) -> Option<JobRoutes> {
        None
    }

    /// For such a `solution`, as results print it: a row of start times for each job. By default it is those rows.
    fn start_times(&self, solution: &serde_json::Value) -> Option<Vec<Vec<Cost>>> {
        serde_json::from_value(solution.clone()).ok()
    }
}

/// Jobs on machines, for showing a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobRoutes {
    pub(crate) machines: usize,
    pub(crate) jobs: Vec<Vec<(usize, Cost)>>,
    pub(crate) names: Option<Names>,
}

impl JobRoutes {
    /// Each job has the machine, counted from 0, and the duration of each of its operations. `names` count only if there
    /// is one for each job and each machine.
    pub fn new(machines: usize, jobs: Vec<Vec<(usize, Cost)>>, names: Option<Names>) -> Self {
        let machines = jobs.iter().flatten().map(|&(machine, _)| machine + 1).fold(machines, usize::max);
        let names = names.filter(|names| names.jobs.len() >= jobs.len() && names.machines.len() >= machines);
        Self { machines, jobs, names }
    }
}

/// What a file calls its jobs and machines, in the order in which they are counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Names {
    /// Of the jobs.
    pub jobs: Vec<String>,
    /// Of the machines.
    pub machines: Vec<String>,
}

impl Names {
    /// For `meiko check`.
    pub(super) fn facts(&self) -> Facts {
        const LONGEST_LIST: usize = 20;
        let listed = |all: &[String]| {
            all[..all.len().min(LONGEST_LIST)].join(", ") + if all.len() > LONGEST_LIST { ", …" } else { "" }
        };
        vec![("jobs", listed(&self.jobs)), ("machines", listed(&self.machines))]
    }

    /// A job for a sentence: by its name, or else counted from 1.
    pub(crate) fn job(names: Option<&Self>, job: usize) -> String {
        with_noun("job", names.map_or_else(|| (job + 1).to_string(), |names| names.jobs[job].clone()))
    }

    /// A machine for a sentence: by its name, or else counted from 0.
    pub(crate) fn machine(names: Option<&Self>, machine: usize) -> String {
        with_noun("machine", names.map_or_else(|| machine.to_string(), |names| names.machines[machine].clone()))
    }
}

fn with_noun(noun: &str, name: String) -> String {
    if name.contains(char::is_alphabetic) { name } else { format!("{noun} {name}") }
}

/// The [digest](InstanceData::digest) of the bundled problems.
pub(super) fn json_bytes(numbers: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(numbers).expect("instances are plain numbers and text")
}

/// Refuses a `size` above `most`, for [`InstanceData::check_quick_steps`].
pub(super) fn at_most(size: usize, most: usize, what: &str) -> Result<(), String> {
    if size > most { Err(format!("{size} {what} are more than the explorer's {most}; use meiko run")) } else { Ok(()) }
}

/// "3 to 17".
pub(super) fn range(values: impl Iterator<Item = Cost> + Clone) -> String {
    format!("{} to {}", values.clone().min().unwrap_or(0), values.max().unwrap_or(0))
}
