//! The numbers of a job shop.

use crate::problem::Cost;
use crate::solvers::Names;

/// One step of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Operation {
    /// Counted from 0.
    pub machine: usize,
    /// Not negative.
    pub duration: Cost,
}

/// Jobs, each a chain of one or more operations. A job may skip a machine or come back to it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct ShopInstance {
    /// How many there are, used or not.
    pub machines: usize,
    /// The operations of each job, in order.
    pub jobs: Vec<Vec<Operation>>,
    /// No result depends on them, so they are no part of the digest.
    #[serde(skip)]
    pub names: Option<Names>,
}

impl ShopInstance {
    /// The most operations, and the most machines, that are accepted.
    pub const MAX_OPERATIONS: usize = 20_000;
    /// The most operations on one machine that are accepted.
    pub const MAX_PER_MACHINE: usize = 1_000;
    /// The largest sum of all durations that is accepted.
    pub const MAX_TOTAL_DURATION: Cost = 1 << 50;

    /// A shop whose jobs and machines have no names.
    pub fn new(machines: usize, jobs: Vec<Vec<Operation>>) -> Self {
        Self { machines, jobs, names: None }
    }

    pub(super) fn job_name(&self, job: usize) -> String {
        Names::job(self.names.as_ref(), job)
    }

    pub(super) fn machine_name(&self, machine: usize) -> String {
        Names::machine(self.names.as_ref(), machine)
    }

    /// How many machines have an operation.
    pub(super) fn used_machines(&self) -> usize {
        rustc_hash::FxHashSet::from_iter(self.jobs.iter().flatten().map(|step| step.machine)).len()
    }

    /// The first job that comes back to a machine.
    pub(super) fn first_returning_job(&self) -> Option<usize> {
        let mut last_visitor = vec![None; self.machines];
        let mut returns =
            |job: usize| self.jobs[job].iter().any(|it| last_visitor[it.machine].replace(job) == Some(job));
        (0..self.jobs.len()).find(|&job| returns(job))
    }
}
