//! An instance laid out for the solver: operations numbered machine by machine.

use std::ops::Range;

use super::ShopInstance;
use crate::problem::Cost;

/// The side of an operation on which its head lies: towards the start of the schedule.
pub(super) const HEAD: usize = 0;
/// The side of its tail. Every rule about heads has a mirror image about tails.
pub(super) const TAIL: usize = 1;

/// Where an operation stands in the instance.
#[derive(Clone, Copy, Debug)]
pub struct OperationOrigin {
    pub job: usize,
    pub step: usize,
    pub machine: usize,
}

/// Operations in the order of their machines, then of their jobs, then of their steps.
#[derive(Debug)]
pub struct Shop {
    pub durations: Vec<Cost>,
    pub origins: Vec<OperationOrigin>,
    /// By side: the operation before each in its job, and the one after.
    pub job_neighbours: [Vec<Option<u32>>; 2],
    /// The operations of each machine that has any.
    pub machines: Vec<Range<usize>>,
    /// Each operation's place in `machines`.
    pub machine_of: Vec<usize>,
    /// The operations of each job, in order.
    pub jobs: Vec<Vec<usize>>,
    /// No schedule that starts each operation as early as it can is longer than this.
    pub total_duration: Cost,
    /// The sum over the machines of the square of their number of operations.
    pub squares: u64,
}

impl Shop {
    pub fn new(instance: &ShopInstance) -> Self {
        let mut origins = Vec::new();
        for (job, steps) in instance.jobs.iter().enumerate() {
            origins.extend(steps.iter().enumerate().map(|(step, it)| OperationOrigin {
                job,
                step,
                machine: it.machine,
            }));
        }
        origins.sort_by_key(|origin| origin.machine);

        let mut machines = Vec::new();
        let mut machine_of = Vec::new();
        for group in origins.chunk_by(|a, b| a.machine == b.machine) {
            let (first, machine) = (machine_of.len(), machines.len());
            machines.push(first..first + group.len());
            machine_of.resize(first + group.len(), machine);
        }

        let mut jobs: Vec<Vec<usize>> = instance.jobs.iter().map(|steps| vec![0; steps.len()]).collect();
        for (op, origin) in origins.iter().enumerate() {
            jobs[origin.job][origin.step] = op;
        }
        let mut job_neighbours = [vec![None; origins.len()], vec![None; origins.len()]];
        for pair in jobs.iter().flat_map(|ops| ops.windows(2)) {
            job_neighbours[HEAD][pair[1]] = Some(pair[0] as u32);
            job_neighbours[TAIL][pair[0]] = Some(pair[1] as u32);
        }

        let durations: Vec<Cost> = origins.iter().map(|at| instance.jobs[at.job][at.step].duration).collect();
        let total_duration = durations.iter().sum();
        let squares = machines.iter().map(|machine| machine.len().pow(2) as u64).sum();
        Self { durations, origins, job_neighbours, machines, machine_of, jobs, total_duration, squares }
    }

    pub fn operations(&self) -> usize {
        self.durations.len()
    }

    /// The most operations on one machine.
    pub fn widest(&self) -> usize {
        self.machines.iter().map(Range::len).max().unwrap_or(0)
    }

    /// The arcs that hold from the start: between the visits of one job to one machine.
    pub fn revisits(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.operations()).flat_map(move |first| {
            let later = first + 1..self.machines[self.machine_of[first]].end;
            let same_job = later.take_while(move |&other| self.origins[other].job == self.origins[first].job);
            same_job.map(move |second| (first, second))
        })
    }

    /// The operation next to `op` in its job, on the given side.
    #[inline]
    pub fn job_neighbour(&self, side: usize, op: usize) -> Option<usize> {
        self.job_neighbours[side][op].map(|other| other as usize)
    }

    /// Start times by job and step, from start times by operation.
    pub fn schedule(&self, start: impl Fn(usize) -> Cost) -> Vec<Vec<Cost>> {
        self.jobs.iter().map(|ops| ops.iter().map(|&op| start(op)).collect()).collect()
    }
}
