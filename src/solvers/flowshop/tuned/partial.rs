//! What a node's prefix and suffix leave of each machine.
//!
//! One node is mostly a near relative of the last. So the stages are kept for every depth, and only those below the
//! two nodes' common ancestor are worked out again.

use crate::problem::Cost;
use crate::solvers::flowshop::FlowInstance;
use crate::solvers::flowshop::node::{End, Placement};
use crate::solvers::lanes::{LANES, Lanes};

/// One machine, as a node has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Stage<T> {
    /// When the prefix ends on it, and what the suffix needs from its start on it.
    pub ends: [T; 2],
    /// Of the free jobs.
    pub work: T,
}

/// The machine that a job at `end` is scheduled on in this `step`. A suffix is a prefix with time running backwards.
#[inline(always)]
pub(super) fn machine_at(step: usize, machines: usize, end: End) -> usize {
    match end {
        End::Prefix => step,
        End::Suffix => machines - 1 - step,
    }
}

pub(super) struct Times<L: Lanes> {
    by_job: Vec<Vec<L::Time>>,
    /// An empty end has the least time that any job needs on that side of the machine.
    root: Vec<Stage<L::Time>>,
}

impl<L: Lanes> Times<L> {
    pub fn new(instance: &FlowInstance) -> Self {
        let least = |machines: std::ops::Range<usize>| {
            L::time(instance.times.iter().map(|job| job[machines.clone()].iter().sum::<Cost>()).min().unwrap_or(0))
        };
        let stage = |machine: usize| Stage {
            ends: [least(0..machine), least(machine + 1..instance.machine_count())],
            work: L::time(instance.load(machine)),
        };
        Self {
            by_job: instance.times.iter().map(|job| job.iter().map(|&time| L::time(time)).collect()).collect(),
            root: (0..instance.machine_count()).map(stage).collect(),
        }
    }
}

#[derive(Default)]
pub(super) struct PartialSchedule<L: Lanes> {
    path: Vec<Placement>,
    machines: usize,
    /// By depth and machine.
    stages: Vec<Stage<L::Time>>,
    /// A bit for each job, in a word for each block.
    free: Vec<u16>,
}

impl<L: Lanes> PartialSchedule<L> {
    #[inline(always)]
    pub fn stages(&self) -> &[Stage<L::Time>] {
        &self.stages[self.path.len() * self.machines..][..self.machines]
    }

    #[inline(always)]
    pub fn free(&self) -> &[u16] {
        &self.free
    }

    /// Becomes the node with this `path`.
    #[inline(always)]
    pub fn follow(&mut self, times: &Times<L>, path: &[Placement]) {
        if self.stages.is_empty() {
            self.start(times);
        }
        let common = self.path.iter().zip(path).take_while(|(ours, theirs)| ours == theirs).count();
        for placement in self.path.drain(common..) {
            self.free[placement.job() / LANES] |= 1 << (placement.job() % LANES);
        }
        for &placement in &path[common..] {
            let job = placement.job();
            match placement.end() {
                // Each arm is compiled for its own direction.
                End::Prefix => self.schedule(&times.by_job[job], End::Prefix),
                End::Suffix => self.schedule(&times.by_job[job], End::Suffix),
            }
            self.free[job / LANES] &= !(1 << (job % LANES));
            self.path.push(placement);
        }
    }

    #[cold]
    fn start(&mut self, times: &Times<L>) {
        self.machines = times.root.len();
        self.stages = times.root.repeat(times.by_job.len());
        self.free = times.by_job.chunks(LANES).map(|jobs| u16::MAX >> (LANES - jobs.len())).collect();
    }

    /// Works out the stages one level further down, where a job of these `times` has joined `end`.
    #[inline(always)]
    fn schedule(&mut self, times: &[L::Time], end: End) {
        let machines = times.len();
        let (parent, child) = self.stages[self.path.len() * machines..][..2 * machines].split_at_mut(machines);
        let mut ready = L::Time::default();
        for step in 0..machines {
            let machine = machine_at(step, machines, end);
            let Stage { mut ends, work } = parent[machine];
            ready = ready.max(ends[end as usize]) + times[machine];
            ends[end as usize] = ready;
            child[machine] = Stage { ends, work: work - times[machine] };
        }
    }
}
