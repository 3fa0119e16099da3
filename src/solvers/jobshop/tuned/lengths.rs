//! Heads and tails: raised where new arcs reach, or worked out afresh.

use super::graph::Graph;
use super::packed::PackedMachine;
use crate::problem::Tests;
use crate::solvers::jobshop::shop::{HEAD, TAIL};
use crate::solvers::lanes::{LANES, Lanes, ones};

/// After this many visits to each machine, on average, the raising may be going round a cycle.
const PATIENCE: usize = 12;

impl<L: Lanes> Graph<'_, L> {
    /// Brings heads and tails up to date. `None` if there is a cycle, or on meeting a path as long as `limit`.
    #[inline(always)]
    pub fn propagate(&mut self, limit: L::Time) -> Option<()> {
        let mut visits = if self.packed.has_weightless_cycles { 0 } else { PATIENCE * self.packed.machines.len() };
        for side in [HEAD, TAIL] {
            while let Some(machine) = self.at.stale[side].pop() {
                if visits == 0 {
                    return self.start_afresh();
                }
                visits -= 1;
                self.visit(&self.packed.machines[machine], side, limit)?;
            }
        }
        Some(())
    }

    #[cold]
    fn start_afresh(&mut self) -> Option<()> {
        for side in [HEAD, TAIL] {
            while self.at.stale[side].pop().is_some() {}
        }
        (0..self.packed.machines.len()).for_each(|machine| self.at.untested.push(machine));
        self.recompute()
    }

    /// Raises each head (or tail) of a machine to what the operations on that side of it need.
    #[inline(always)]
    fn visit(&mut self, machine: &PackedMachine<L>, side: usize, limit: L::Time) -> Option<()> {
        self.at.sort(machine, side);
        if L::IS_SHORT {
            return self.raise_block(machine, side, 0, self.needed(machine, side, 0), limit);
        }
        // Raising spoils the order, so every block is worked out first.
        self.at.blocks.clear();
        for block in 0..machine.blocks() {
            let needed = self.needed(machine, side, block);
            self.at.blocks.push(needed);
        }
        for block in 0..machine.blocks() {
            self.raise_block(machine, side, block, self.at.blocks[block], limit)?;
        }
        Some(())
    }

    #[inline(always)]
    fn needed(&self, machine: &PackedMachine<L>, side: usize, block: usize) -> L {
        let lengths = machine.share(&self.at.lengths[side]);
        let durations = machine.share(&self.packed.durations);
        let rows = machine.rows(&self.at.arcs, 1 - side);
        let mut end = L::default();
        for place in machine.places(&self.at.orders[side]) {
            let behind = L::mask(rows[place * machine.blocks() + block]);
            end = if self.tests == Tests::Full {
                end.max(L::splat(lengths[place]).only(behind)).plus(L::splat(durations[place]).only(behind))
            } else {
                end.max(L::splat(lengths[place] + durations[place]).only(behind))
            };
        }
        end
    }

    #[inline(always)]
    fn raise_block(
        &mut self,
        machine: &PackedMachine<L>,
        side: usize,
        block: usize,
        to: L,
        limit: L::Time,
    ) -> Option<()> {
        let raised = to.above(machine.load(&self.at.lengths[side], block)).bits();
        let to = to.to_array();
        ones(block, raised).try_for_each(|place| self.raise(side, machine.first + place, to[place % LANES], limit))
    }

    /// Raises a head (or tail), and those that follow from it along its job.
    #[inline(always)]
    fn raise(&mut self, side: usize, mut op: usize, mut length: L::Time, limit: L::Time) -> Option<()> {
        let packed = self.packed;
        let at = &mut *self.at;
        while length > at.lengths[side][op] {
            at.lengths[side][op] = length;
            length = length + packed.durations[op];
            if length + at.lengths[1 - side][op] >= limit {
                return None;
            }
            let machine = packed.shop.machine_of[op];
            at.sorted[side][machine] = false;
            at.stale[side].push(machine);
            at.untested.push(machine);
            let Some(next) = packed.shop.job_neighbour(1 - side, op) else { break };
            op = next;
        }
        Some(())
    }

    /// Works out every head and tail from the arcs alone. `None` if there is a cycle.
    pub fn recompute(&mut self) -> Option<()> {
        self.order_topologically()?;
        let packed = self.packed;
        let at = &mut *self.at;
        for side in [HEAD, TAIL] {
            let (lengths, orders) = (&mut at.lengths[side], &mut at.orders[side]);
            // How many of each machine's places are in its order so far.
            at.words.clear();
            at.words.resize(packed.machines.len(), 0);
            for &op in &at.indices {
                let machine = packed.machine_of(op);
                let place = op - machine.first;
                let known = usize::from(at.words[machine.index]);
                let end = |op: usize| lengths[op] + packed.durations[op];
                let by_job = packed.shop.job_neighbour(side, op).map(end).unwrap_or_default();
                let lengths = &mut lengths[machine.ops()];
                let durations = &packed.durations[machine.ops()];
                let order = &mut orders[machine.first..][..=known];
                let row = &at.arcs[machine.word(side, place, 0)..];

                let mut by_machine = L::Time::default();
                for other in order[..known].iter().map(|&other| usize::from(other)) {
                    let end = if self.tests == Tests::Full {
                        by_machine.max(lengths[other]) + durations[other]
                    } else {
                        by_machine.max(lengths[other] + durations[other])
                    };
                    let is_nearer = row[machine.block_of(other)] >> (other % LANES) & 1 == 1;
                    by_machine = std::hint::select_unpredictable(is_nearer, end, by_machine);
                }
                lengths[place] = by_job.max(by_machine);

                let mut slot = known;
                while slot > 0 && lengths[usize::from(order[slot - 1])] > lengths[place] {
                    order[slot] = order[slot - 1];
                    slot -= 1;
                }
                order[slot] = place as u16;
                at.words[machine.index] += 1;
            }
            at.sorted[side].fill(true);
            at.indices.reverse();
        }
        Some(())
    }

    /// Leaves in `indices` the operations in an order that every arc follows.
    fn order_topologically(&mut self) -> Option<()> {
        let packed = self.packed;
        let at = &mut *self.at;
        // The places already taken, kept where the rows of each machine's first place would be.
        at.words.clear();
        at.words.resize(packed.words, 0);
        at.indices.clear();
        at.fronts.clear();
        at.fronts.extend(packed.shop.jobs.iter().filter_map(|ops| ops.first()));
        while !at.fronts.is_empty() {
            let before = at.indices.len();
            at.fronts.retain_mut(|op| {
                let machine = packed.machine_of(*op);
                let place = *op - machine.first;
                let taken = &mut at.words[machine.word(HEAD, 0, 0)..];
                if (0..machine.blocks()).any(|block| at.arcs[machine.word(HEAD, place, block)] & !taken[block] != 0) {
                    return true;
                }
                taken[machine.block_of(place)] |= 1 << (place % LANES);
                at.indices.push(*op);
                packed.shop.job_neighbour(TAIL, *op).map(|next| *op = next).is_some()
            });
            if at.indices.len() == before {
                return None;
            }
        }
        Some(())
    }
}
