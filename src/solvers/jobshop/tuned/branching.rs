//! The choice of the pair to branch on, after Caseau and Laburthe.
//!
//! A task interval is the set of the operations whose head is at least that of one of them, `first`,
//! and whose tail is at least that of one of them, `last`.

use std::cmp::Reverse;

use super::graph::GraphBuffers;
use super::inference::room_for;
use super::packed::{PackedMachine, PackedShop};
use crate::problem::Cost;
use crate::solvers::jobshop::rounds::{MANY_CANDIDATES, OrderedPair};
use crate::solvers::jobshop::shop::{HEAD, TAIL};
use crate::solvers::lanes::{LANES, Lanes, ones};

/// One end of a task interval, for which more than one operation is a candidate.
/// The least is the most critical.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Contest {
    /// Slack times candidates.
    weight: Cost,
    /// By side, the places of `first` and `last`.
    ends: [usize; 2],
    side: usize,
    slack: Cost,
    candidates: usize,
}

impl<L: Lanes> GraphBuffers<L> {
    #[inline(always)]
    pub fn choose_pair(&mut self, packed: &PackedShop<L>, limit: L::Time) -> OrderedPair {
        self.slacks.clear();
        for machine in &packed.machines {
            if self.has_open_pair(machine) {
                let slack = self.measure_intervals(packed, machine, limit);
                self.slacks.push((slack, machine.index));
            }
        }
        self.slacks.sort_unstable();

        let mut best: Option<(i128, usize, Contest)> = None;
        for rank in 0..self.slacks.len() {
            let slack = i128::from(self.slacks[rank].0.into());
            let machine = &packed.machines[self.slacks[rank].1];
            // No interval has less slack than its machine, and no contest has fewer than two candidates.
            if best.is_some_and(|(weight, ..)| 2 * slack * slack > weight) {
                break;
            }
            if let Some(contest) = self.critical_contest(packed, machine, limit) {
                let weight = slack * i128::from(contest.slack) * contest.candidates.min(MANY_CANDIDATES) as i128;
                let found = (weight, machine.index, contest);
                best = Some(best.map_or(found, |best| best.min(found)));
            }
        }

        let Some((_, machine, Contest { ends, side, slack, .. })) = best else {
            let tightest = self.open_arcs(packed).min_by_key(|&pair| Reverse(self.through(packed, pair)));
            return tightest.expect("a pair overlaps");
        };
        let machine = &packed.machines[machine];
        self.gather(machine, ends);
        let extreme = machine.first + ends[side];
        let mut tightest = None;
        self.for_each_rival(machine, ends[side], side, L::time(slack), |place| {
            let (a, b) = if side == HEAD { (extreme, machine.first + place) } else { (machine.first + place, extreme) };
            let path = self.through(packed, (a, b)).min(self.through(packed, (b, a)));
            if tightest.is_none_or(|(longest, _)| path > longest) {
                tightest = Some((path, (a, b)));
            }
            true
        });
        tightest.expect("a contest has rivals").1
    }

    /// The longest path through an arc.
    fn through(&self, packed: &PackedShop<L>, (first, second): OrderedPair) -> L::Time {
        self.lengths[HEAD][first] + packed.durations[first] + packed.durations[second] + self.lengths[TAIL][second]
    }

    fn open_arcs(&self, packed: &PackedShop<L>) -> impl Iterator<Item = OrderedPair> {
        (0..packed.shop.operations()).flat_map(move |op| {
            let machine = packed.machine_of(op);
            let open = move |block| ones(block, self.open(machine, op - machine.first, block));
            (0..machine.blocks()).flat_map(open).map(move |place| (op, machine.first + place))
        })
    }

    /// Leaves in `blocks`, for each `first`, the slack of its interval with each `last`, and returns the
    /// least. Where there is no interval of two or more operations, the slack is the largest time.
    #[inline(always)]
    fn measure_intervals(&mut self, packed: &PackedShop<L>, machine: &PackedMachine<L>, limit: L::Time) -> L::Time {
        self.sort(machine, HEAD);
        let (heads, tails) = (&self.lengths[HEAD][machine.ops()], &self.lengths[TAIL][machine.ops()]);
        let order = &self.orders[HEAD][machine.ops()];
        let durations = &packed.durations[machine.ops()];
        let measured = room_for(&mut self.blocks, machine.len * machine.blocks());
        let mut least = L::splat(L::MAX);
        let one = L::splat(L::time(1));
        for block in 0..machine.blocks() {
            let [last_heads, last_tails] = [HEAD, TAIL].map(|side| machine.load(&self.lengths[side], block));
            let mut room = L::splat(limit).minus(last_tails);
            let mut members = L::default();
            let mut unseen = order;
            for first in order.iter().rev().map(|&place| usize::from(place)) {
                while let [rest @ .., place] = unseen
                    && heads[usize::from(*place)] >= heads[first]
                {
                    let outside = last_tails.above(L::splat(tails[usize::from(*place)]));
                    room = room.minus(L::splat(durations[usize::from(*place)]).except(outside));
                    members = members.plus(one.except(outside));
                    unseen = rest;
                }
                let is_interval = members
                    .above(one)
                    .only(L::mask(machine.own(block)))
                    .except(L::splat(heads[first]).above(last_heads))
                    .except(last_tails.above(L::splat(tails[first])));
                let slacks = room.minus(L::splat(heads[first])).max(L::splat(L::MAX).except(is_interval));
                measured[first * machine.blocks() + block] = slacks;
                least = least.min(slacks);
            }
        }
        least.least()
    }

    #[inline(always)]
    fn critical_contest(
        &mut self,
        packed: &PackedShop<L>,
        machine: &PackedMachine<L>,
        limit: L::Time,
    ) -> Option<Contest> {
        self.measure_intervals(packed, machine, limit);
        let mut best: Option<Contest> = None;
        for (first, block) in (0..machine.len).flat_map(|first| (0..machine.blocks()).map(move |block| (first, block)))
        {
            let slacks = self.blocks[first * machine.blocks() + block];
            let too_loose = best.map_or(L::MAX, |best| L::time((best.weight / 2).min(limit.into()) + 1));
            for last in ones(block, !slacks.reaching(too_loose)) {
                let ends = [first, last];
                let slack = slacks.to_array()[last % LANES];
                if best.is_some_and(|best| 2 * slack.into() > best.weight) {
                    continue;
                }
                self.gather(machine, ends);
                for side in [HEAD, TAIL] {
                    let mut candidates = 1;
                    self.for_each_rival(machine, ends[side], side, slack, |_| {
                        candidates += 1;
                        best.is_none_or(|best| slack.into() * candidates as Cost <= best.weight)
                    });
                    let weight = slack.into() * candidates as Cost;
                    let contest = Contest { weight, ends, side, slack: slack.into(), candidates };
                    if candidates > 1 && best.is_none_or(|best| contest < best) {
                        best = Some(contest);
                    }
                }
            }
        }
        best
    }

    /// Leaves the members of an interval in `words`.
    #[inline(always)]
    fn gather(&mut self, machine: &PackedMachine<L>, [first, last]: [usize; 2]) {
        let [heads, tails] = &self.lengths;
        for (block, members) in room_for(&mut self.words, machine.blocks()).iter_mut().enumerate() {
            *members = machine.load(heads, block).reaching(heads[machine.first + first])
                & machine.load(tails, block).reaching(tails[machine.first + last]);
        }
    }

    /// Visits the gathered members that might take the given end of their interval from `extreme`,
    /// for as long as `visit` asks for more.
    #[inline(always)]
    fn for_each_rival(
        &self,
        machine: &PackedMachine<L>,
        extreme: usize,
        side: usize,
        slack: L::Time,
        mut visit: impl FnMut(usize) -> bool,
    ) {
        let near = &self.lengths[side];
        let members = &self.words[..machine.blocks()];
        for (block, &word) in members.iter().enumerate() {
            let too_far = machine.load(near, block).reaching(near[machine.first + extreme] + slack);
            for place in ones(block, word & self.open(machine, extreme, block) & !too_far) {
                let nearer = &self.arcs[machine.word(side, place, 0)..];
                if members.iter().zip(nearer).all(|(members, nearer)| members & nearer == 0) && !visit(place) {
                    return;
                }
            }
        }
    }
}
