//! The two-machine bound of all children at once.
//!
//! The free jobs leave the second machine of a pair as if they had started there, with no gaps, a *delay* after the first
//! machine was free. That delay is the largest, over the jobs in Johnson's order, of the job's time on the first machine,
//! its lag, and how much longer the jobs before it take on the first than on the second. It is the same at both ends.
//! What else the rule compares is the one-machine bound.

use super::partial::{Stage, machine_at};
use crate::problem::Cost;
use crate::solvers::flowshop::FlowInstance;
use crate::solvers::flowshop::kernel::pairs;
use crate::solvers::flowshop::node::End;
use crate::solvers::lanes::{LANES, Lanes};

/// One job on a pair of machines.
#[derive(Clone, Copy, Default)]
pub(super) struct Turn<L: Lanes> {
    job: u16,
    /// Its time on the first machine, and its lag.
    lead: L::Time,
    /// Its time on the first, less that on the second.
    excess: L::Time,
}

/// One machine, as each child of a block has it.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach<L> {
    /// When the prefix ends.
    head: L,
    /// The free jobs' work, and what the suffix needs.
    tail: L,
}

struct Pair<L: Lanes> {
    first: usize,
    second: usize,
    /// In Johnson's order.
    turns: Vec<Turn<L>>,
}

pub(super) struct Pairs<L: Lanes> {
    pairs: Vec<Pair<L>>,
    /// For each block and job, the mask of the children in which that job is still free.
    others: Vec<Vec<L>>,
}

impl<L: Lanes> Pairs<L> {
    pub fn new(instance: &FlowInstance) -> Self {
        let jobs = instance.job_count();
        let mask = |block: usize, job: usize| L::mask(!(u16::from(job / LANES == block) << (job % LANES)));
        Self {
            pairs: pairs(instance.machine_count()).map(|(first, second)| Pair::new(instance, first, second)).collect(),
            others: (0..jobs.div_ceil(LANES)).map(|block| (0..jobs).map(|job| mask(block, job)).collect()).collect(),
        }
    }

    /// Raises the one-machine `bounds` of the children at these `ends`. `turns` is scratch space.
    #[inline(always)]
    pub fn raise<const ENDS: usize>(
        &self,
        ends: [End; ENDS],
        free: &[u16],
        reaches: &[[Reach<L>; 2]],
        turns: &mut Vec<Turn<L>>,
        bounds: &mut [[L; 2]],
    ) {
        let machines = reaches.len() / bounds.len();
        for pair in &self.pairs {
            let turns = pair.free_turns(free, turns);
            for (block, bounds) in bounds.iter_mut().enumerate() {
                if free[block] == 0 {
                    continue;
                }
                let delay = delay(turns, &self.others[block]);
                let first = &reaches[block * machines + pair.first];
                let second = &reaches[block * machines + pair.second];
                for end in ends {
                    let end = end as usize;
                    bounds[end] = bounds[end].max(first[end].head.plus(delay).plus(second[end].tail));
                }
            }
        }
    }
}

impl<L: Lanes> Pair<L> {
    fn new(instance: &FlowInstance, first: usize, second: usize) -> Self {
        let turn = |(job, times): (usize, &Vec<Cost>)| Turn::<L> {
            job: job as u16,
            lead: L::time(times[first..second].iter().sum()),
            excess: L::time(times[first] - times[second]),
        };
        let mut turns = Vec::from_iter(instance.times.iter().enumerate().map(turn));
        turns.sort_by_key(|turn| {
            let [lead, excess]: [Cost; 2] = [turn.lead.into(), turn.excess.into()];
            if excess < 0 { (0, lead) } else { (1, excess - lead) }
        });
        Self { first, second, turns }
    }

    /// Which jobs are free cannot be predicted, so each is copied, and the next overwrites it if it is not.
    #[inline(always)]
    fn free_turns<'a>(&self, free: &[u16], space: &'a mut Vec<Turn<L>>) -> &'a [Turn<L>] {
        space.resize(self.turns.len(), Turn::default());
        let space = &mut space[..];
        let mut count = 0;
        for &turn in &self.turns {
            let job = usize::from(turn.job);
            space[count] = turn;
            count += usize::from(free[job / LANES] >> (job % LANES) & 1);
        }
        &space[..count]
    }
}

#[inline(always)]
fn delay<L: Lanes>(turns: &[Turn<L>], others: &[L]) -> L {
    let mut delay = L::default();
    let mut excess = L::default();
    for turn in turns {
        let others = others[usize::from(turn.job)];
        delay = delay.max(excess.plus(L::splat(turn.lead)).only(others));
        excess = excess.plus(L::splat(turn.excess).only(others));
    }
    delay
}

/// Fills in, for each machine, the `reaches` of a block's children at `end`.
#[inline(always)]
pub(super) fn find_reaches<L: Lanes>(stages: &[Stage<L::Time>], times: &[L], end: End, reaches: &mut [[Reach<L>; 2]]) {
    let mut ready = L::default();
    for step in 0..stages.len() {
        let machine = machine_at(step, stages.len(), end);
        let Stage { ends, work } = stages[machine];
        let mut ends = [L::splat(ends[0]), L::splat(ends[1])];
        ready = ready.max(ends[end as usize]).plus(times[machine]);
        ends[end as usize] = ready;
        let tail = L::splat(work).minus(times[machine]).plus(ends[End::Suffix as usize]);
        reaches[machine][end as usize] = Reach { head: ends[End::Prefix as usize], tail };
    }
}
