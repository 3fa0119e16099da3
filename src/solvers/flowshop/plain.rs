//! The rules as they are stated, for one child at a time. The tuned kernel is tested against it.

use std::cmp::Reverse;

use super::kernel::{Child, Kernel, Workspace, pairs};
use super::node::{End, Placement, jobs_at};
use super::{FlowBound, FlowBranching, FlowInstance, Rules};
use crate::problem::Cost;

pub(super) struct Plain {
    rules: Rules,
    /// By job and machine.
    times: Vec<Vec<Cost>>,
    /// The same with the last machine first, so that a suffix is scheduled as a prefix is.
    mirrored: Vec<Vec<Cost>>,
    /// Only the two-machine bound has them.
    pairs: Vec<Pair>,
}

struct Pair {
    first: usize,
    second: usize,
    /// Each job and its lag, in Johnson's order.
    order: Vec<(usize, Cost)>,
}

impl Plain {
    pub fn new(instance: &FlowInstance, rules: Rules) -> Self {
        let times = instance.times.clone();
        let mirrored = times.iter().map(|job| job.iter().rev().copied().collect()).collect();
        let paired = if rules.bound == FlowBound::TwoMachine { instance.machine_count() } else { 0 };
        let pairs = pairs(paired).map(|(first, second)| johnson(&times, first, second)).collect();
        Self { rules, times, mirrored, pairs }
    }

    fn free_jobs(&self, path: &[Placement]) -> Vec<bool> {
        let mut is_free = vec![true; self.times.len()];
        for placement in path {
            is_free[placement.job()] = false;
        }
        is_free
    }

    fn bound(&self, path: &[Placement]) -> Cost {
        let is_free = self.free_jobs(path);
        let front = finishing_times(&self.times, jobs_at(path, End::Prefix));
        let mut back = finishing_times(&self.mirrored, jobs_at(path, End::Suffix));
        back.reverse();
        let mut bound = 0;
        if self.pairs.is_empty() {
            for machine in 0..front.len() {
                let free = self.times.iter().zip(&is_free).filter(|(_, is_free)| **is_free);
                let work: Cost = free.map(|(job, _)| job[machine]).sum();
                bound = bound.max(front[machine] + work + back[machine]);
            }
        }
        for &Pair { first, second, ref order } in &self.pairs {
            let mut first_end = front[first];
            let mut second_end = front[second];
            for &(job, lag) in order.iter().filter(|&&(job, _)| is_free[job]) {
                first_end += self.times[job][first];
                second_end = second_end.max(first_end + lag) + self.times[job][second];
            }
            bound = bound.max(first_end + back[first]).max(second_end + back[second]);
        }
        bound
    }

    fn children(&self, path: &[Placement], end: End) -> Vec<Child> {
        let mut children = Vec::new();
        for (job, is_free) in self.free_jobs(path).into_iter().enumerate() {
            if is_free {
                let placement = Placement::new(job, end);
                children.push(Child { placement, bound: self.bound(&[path, &[placement]].concat()) });
            }
        }
        children
    }
}

impl Kernel for Plain {
    fn bound_children(&self, path: &[Placement], cutoff: Cost, workspace: &mut Workspace) {
        let mut children = self.children(path, End::Prefix);
        if self.rules.branching == FlowBranching::BothEnds {
            let merit = |set: &[Child]| {
                let ruled_out = set.iter().filter(|child| child.bound >= cutoff).count();
                (ruled_out, set.iter().map(|child| child.bound).sum::<Cost>())
            };
            let others = self.children(path, End::Suffix);
            if merit(&others) > merit(&children) {
                children = others;
            }
            children.retain(|child| child.bound < cutoff);
        }
        workspace.children.extend(children);
    }
}

/// When each machine is done with `jobs`. With none, it is the earliest that any job can get there.
fn finishing_times(times: &[Vec<Cost>], jobs: impl Iterator<Item = usize>) -> Vec<Cost> {
    let mut ends = vec![0; times[0].len()];
    let mut jobs = jobs.peekable();
    if jobs.peek().is_none() {
        ends.fill(Cost::MAX);
        for job in times {
            let mut arrival = 0;
            for (end, time) in ends.iter_mut().zip(job) {
                *end = arrival.min(*end);
                arrival += time;
            }
        }
    }
    for job in jobs {
        let mut ready = 0;
        for (end, time) in ends.iter_mut().zip(&times[job]) {
            ready = ready.max(*end) + time;
            *end = ready;
        }
    }
    ends
}

/// Jobs that are quicker on the first machine go first, by rising time there. The rest follow, by falling time on the
/// second.
fn johnson(times: &[Vec<Cost>], first: usize, second: usize) -> Pair {
    let with_lags = times.iter().enumerate().map(|(job, row)| (job, row[first + 1..second].iter().sum::<Cost>()));
    let (mut early, mut late): (Vec<_>, Vec<_>) =
        with_lags.partition(|&(job, _)| times[job][first] < times[job][second]);
    early.sort_by_key(|&(job, lag)| times[job][first] + lag);
    late.sort_by_key(|&(job, lag)| Reverse(times[job][second] + lag));
    Pair { first, second, order: [early, late].concat() }
}
