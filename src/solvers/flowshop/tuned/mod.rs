//! The fast kernel. A lane stands for the child that places one job, so sixteen children are bounded at once.

mod johnson;
mod partial;

use super::kernel::{Child, Kernel, Workspace};
use super::node::{End, Placement};
use super::{FlowBound, FlowBranching, FlowInstance, Rules};
use crate::problem::Cost;
use crate::solvers::instructions::{Instructions, kept};
#[cfg(target_arch = "x86_64")]
use crate::solvers::lanes::avx2;
use crate::solvers::lanes::{LANES, Lanes, Long, Medium, Short, ones};
use johnson::{Pairs, Reach, Turn};
use partial::{PartialSchedule, Stage, Times};

/// The kernel on the narrowest lanes that hold every bound.
pub(super) fn kernel(instance: &FlowInstance, rules: Rules, instructions: Instructions) -> Box<dyn Kernel> {
    let horizon = instance.horizon();
    let is_short = horizon < i16::MAX.into();
    let is_medium = horizon < i32::MAX.into();
    match instructions {
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(_) if is_short => Box::new(Tuned::<avx2::Short>::new(instance, rules)),
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2(_) if is_medium => Box::new(Tuned::<avx2::Medium>::new(instance, rules)),
        _ if is_short => Box::new(Tuned::<Short>::new(instance, rules)),
        _ if is_medium => Box::new(Tuned::<Medium>::new(instance, rules)),
        _ => Box::new(Tuned::<Long>::new(instance, rules)),
    }
}

struct Tuned<L: Lanes> {
    branching: FlowBranching,
    times: Times<L>,
    /// For each block of jobs, their times on each machine.
    blocks: Vec<Vec<L>>,
    pairs: Option<Pairs<L>>,
}

#[derive(Default)]
struct Scratch<L: Lanes> {
    schedule: PartialSchedule<L>,
    /// By block and end. The lanes of jobs that are not free mean nothing.
    bounds: Vec<[L; 2]>,
    /// For the two-machine bound: by block, machine and end.
    reaches: Vec<[Reach<L>; 2]>,
    turns: Vec<Turn<L>>,
}

impl<L: Lanes> Tuned<L> {
    fn new(instance: &FlowInstance, rules: Rules) -> Self {
        let on_machine = |jobs: &[Vec<Cost>], machine: usize| {
            L::new(std::array::from_fn(|lane| L::time(jobs.get(lane).map_or(0, |job| job[machine]))))
        };
        let block = |jobs| (0..instance.machine_count()).map(|machine| on_machine(jobs, machine)).collect();
        Self {
            branching: rules.branching,
            times: Times::new(instance),
            blocks: instance.times.chunks(LANES).map(block).collect(),
            pairs: (rules.bound == FlowBound::TwoMachine).then(|| Pairs::new(instance)),
        }
    }

    /// Leaves in `scratch` the bounds of the children at these `ends`.
    #[inline(always)]
    fn bound_all<const ENDS: usize>(&self, ends: [End; ENDS], scratch: &mut Scratch<L>) {
        let Scratch { schedule, bounds, reaches, turns } = scratch;
        let stages = schedule.stages();
        bounds.resize(self.blocks.len(), Default::default());
        for (times, bounds) in self.blocks.iter().zip(bounds.iter_mut()) {
            for end in ends {
                bounds[end as usize] = one_machine(stages, times, end);
            }
        }
        if let Some(pairs) = &self.pairs {
            reaches.resize(self.blocks.len() * stages.len(), Default::default());
            for (times, reaches) in self.blocks.iter().zip(reaches.chunks_mut(stages.len())) {
                for end in ends {
                    johnson::find_reaches(stages, times, end, reaches);
                }
            }
            pairs.raise(ends, schedule.free(), reaches, turns, bounds);
        }
    }

    #[inline(always)]
    fn add_children(&self, cutoff: Cost, scratch: &mut Scratch<L>, children: &mut Vec<Child>) {
        let (end, cutoff) = match self.branching {
            FlowBranching::Forward => {
                self.bound_all([End::Prefix], scratch);
                (End::Prefix, L::splat(L::MAX))
            }
            FlowBranching::BothEnds => {
                self.bound_all([End::Prefix, End::Suffix], scratch);
                let cutoff = L::splat(L::time(cutoff.clamp(0, L::MAX.into())));
                (better_end(&scratch.bounds, scratch.schedule.free(), cutoff), cutoff)
            }
        };
        for (block, (bounds, free)) in scratch.bounds.iter().zip(scratch.schedule.free()).enumerate() {
            let bounds = bounds[end as usize];
            let lanes = bounds.to_array();
            for job in ones(block, free & cutoff.above(bounds).bits()) {
                children.push(Child { placement: Placement::new(job, end), bound: lanes[job % LANES].into() });
            }
        }
    }
}

impl<L: Lanes> Kernel for Tuned<L> {
    fn bound_children(&self, path: &[Placement], cutoff: Cost, workspace: &mut Workspace) {
        let scratch: &mut Scratch<L> = kept(&mut workspace.scratch);
        scratch.schedule.follow(&self.times, path);
        L::with_instructions(
            #[inline(always)]
            || self.add_children(cutoff, scratch, &mut workspace.children),
        );
    }
}

/// For each job of a block: the latest, over the machines, of its start, the work that is left, and the other end.
#[inline(always)]
fn one_machine<L: Lanes>(stages: &[Stage<L::Time>], times: &[L], end: End) -> L {
    let times = &times[..stages.len()];
    let mut ready = L::default();
    let mut bound = L::default();
    for step in 0..stages.len() {
        let machine = partial::machine_at(step, stages.len(), end);
        let Stage { ends, work } = stages[machine];
        let start = ready.max(L::splat(ends[end as usize]));
        bound = bound.max(start.plus(L::splat(work + ends[1 - end as usize])));
        ready = start.plus(times[machine]);
    }
    bound
}

#[inline(always)]
fn better_end<L: Lanes>(bounds: &[[L; 2]], free: &[u16], cutoff: L) -> End {
    let mut kept = [0; 2];
    for (bounds, free) in bounds.iter().zip(free) {
        for (kept, &bounds) in kept.iter_mut().zip(bounds) {
            *kept += (free & cutoff.above(bounds).bits()).count_ones();
        }
    }
    let [prefix, suffix] = kept;
    // With no child at either end, the choice does not matter.
    if prefix != suffix || prefix == 0 {
        return if suffix < prefix { End::Suffix } else { End::Prefix };
    }
    let mut excess: Cost = 0;
    for (&[prefix, suffix], &free) in bounds.iter().zip(free) {
        for difference in suffix.minus(prefix).only(L::mask(free)).to_array() {
            excess += difference.into();
        }
    }
    if excess > 0 { End::Suffix } else { End::Prefix }
}
