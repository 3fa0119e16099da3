//! The numbers of a flow shop, and the schedule that an order of its jobs gives.

use crate::problem::Cost;
use crate::solvers::Names;

/// Jobs that all pass through the machines in one order.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct FlowInstance {
    /// A row for each job, with its time on each machine. There is at least one of each, and no time is negative.
    pub times: Vec<Vec<Cost>>,
    /// No result depends on them, so they are no part of the digest.
    #[serde(skip)]
    pub names: Option<Names>,
}

impl FlowInstance {
    pub const MAX_JOBS: usize = 1000;
    pub const MAX_MACHINES: usize = 100;
    /// The largest sum of all times that is accepted. The bounds of all children can then be added up.
    pub const MAX_TOTAL_TIME: Cost = 1 << 50;

    /// A shop whose jobs and machines have no names.
    pub fn new(times: Vec<Vec<Cost>>) -> Self {
        Self { times, names: None }
    }

    pub fn job_count(&self) -> usize {
        self.times.len()
    }

    pub fn machine_count(&self) -> usize {
        self.times[0].len()
    }

    /// The sum of all times on `machine`.
    pub(super) fn load(&self, machine: usize) -> Cost {
        self.times.iter().map(|job| job[machine]).sum()
    }

    /// No schedule is shorter.
    pub(super) fn largest_load(&self) -> Cost {
        (0..self.machine_count()).map(|machine| self.load(machine)).max().unwrap_or(0)
    }

    /// No order has a longer makespan, since a critical path has one operation less than there are jobs and machines.
    pub(super) fn horizon(&self) -> Cost {
        let times = || self.times.iter().flatten().copied();
        let operations = (self.job_count() + self.machine_count() - 1) as Cost;
        times().sum::<Cost>().min(operations * times().max().unwrap_or(0))
    }

    /// A row of start times for each job, if the jobs go in `order` and nothing waits without need.
    pub(super) fn schedule(&self, order: &[usize]) -> Vec<Vec<Cost>> {
        let mut starts = vec![Vec::new(); self.job_count()];
        let mut ends = vec![0; self.machine_count()];
        for &job in order {
            let mut ready = 0;
            for (end, time) in ends.iter_mut().zip(&self.times[job]) {
                let start = ready.max(*end);
                starts[job].push(start);
                ready = start + time;
                *end = ready;
            }
        }
        starts
    }

    /// `order` has each job once, counted from 0.
    pub(super) fn makespan(&self, order: &[usize]) -> Cost {
        let job = order[self.job_count() - 1];
        let machine = self.machine_count() - 1;
        self.schedule(order)[job][machine] + self.times[job][machine]
    }

    /// A `solution`, which counts jobs from 1, as an order.
    pub(super) fn order(&self, solution: &[usize]) -> Result<Vec<usize>, String> {
        let mut sorted = solution.to_vec();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(1..=self.job_count()) {
            return Err(format!("the order does not have each of the jobs 1 to {} once", self.job_count()));
        }
        Ok(solution.iter().map(|job| job - 1).collect())
    }
}
