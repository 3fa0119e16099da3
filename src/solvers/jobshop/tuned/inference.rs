//! Jackson's bound, the pair test and edge finding on one machine.
//!
//! The comments speak of heads, and the same code serves for tails. Each lane stands for a set: the
//! operations whose tail reaches the lane's threshold, which is the tail of the lane's own operation.

use super::graph::{Ends, GraphBuffers};
use super::packed::{PackedMachine, PackedShop};
use crate::problem::Tests;
use crate::solvers::jobshop::shop::{HEAD, TAIL};
use crate::solvers::lanes::{LANES, Lanes};

impl<L: Lanes> GraphBuffers<L> {
    /// The machine's bound, or `None` if that reaches `limit`. Notes in `inferred` what the tests find.
    #[inline(always)]
    pub fn examine(
        &mut self,
        packed: &PackedShop<L>,
        machine: &PackedMachine<L>,
        tests: Tests,
        limit: L::Time,
    ) -> Option<L::Time> {
        let tests = if self.has_open_pair(machine) { tests } else { Tests::Pure };
        self.sort(machine, HEAD);
        let bound = self.sweep(packed, machine, HEAD, tests == Tests::Full, limit)?;
        if tests == Tests::Full {
            self.sort(machine, TAIL);
            self.sweep(packed, machine, TAIL, true, limit)?;
        }
        if tests != Tests::Pure {
            self.test_pairs(packed, machine, limit);
        }
        Some(bound)
    }

    #[inline(always)]
    fn test_pairs(&mut self, packed: &PackedShop<L>, machine: &PackedMachine<L>, limit: L::Time) {
        let heads = machine.share(&self.lengths[HEAD]);
        let durations = machine.share(&packed.durations);
        let rows = machine.rows(&self.arcs, HEAD);
        for block in 0..machine.blocks() {
            let rest = machine.load(&packed.durations, block).plus(machine.load(&self.lengths[TAIL], block));
            for place in machine.places(&self.orders[HEAD]) {
                // No known successor fails the test, or the bound would have reached the limit.
                let others = machine.own(block) & !machine.single(place, block);
                let earlier = rest.reaching(limit - heads[place] - durations[place]) & others;
                let news = earlier & !rows[place * machine.blocks() + block];
                if news != 0 {
                    self.inferred.push((HEAD, machine.first + place, block, news));
                }
            }
        }
    }

    /// Works out when each set can be done, alone and with each other operation.
    #[inline(always)]
    fn sweep(
        &mut self,
        packed: &PackedShop<L>,
        machine: &PackedMachine<L>,
        side: usize,
        find_edges: bool,
        limit: L::Time,
    ) -> Option<L::Time> {
        let blocks = machine.blocks();
        let span = machine.blocks() * LANES;
        let near = machine.share(&self.lengths[side]);
        let far = machine.share(&self.lengths[1 - side]);
        let durations = machine.share(&packed.durations);
        let rows = machine.rows(&self.arcs, side);
        let ends = room_for(&mut self.ends, span);

        let mut bound = L::Time::default();
        for block in 0..blocks {
            let own = machine.own(block);
            let thresholds = L::load(&far[block * LANES..]).only(L::mask(own));
            let (mut load, mut end) = (L::default(), L::default());
            for place in machine.places(&self.orders[side]).rev() {
                let outside = thresholds.above(L::splat(far[place]));
                load = load.plus(L::splat(durations[place]).except(outside));
                let from_here = load.plus(L::splat(near[place]));
                end = end.max(from_here.except(outside));
                ends[place] = Ends { from_here, outside };
            }
            // A spare lane has the threshold 0: all operations, and none outside.
            bound = bound.max(end.plus(thresholds).greatest());
            if bound >= limit {
                return None;
            }
            if !find_edges {
                continue;
            }

            let mut end = L::default();
            let room = L::splat(limit - L::time(1)).minus(thresholds);
            for place in machine.places(&self.orders[side]) {
                let Ends { from_here, outside } = ends[place];
                let late = end.max(from_here).plus(L::splat(durations[place])).above(room).only(outside);
                end = end.max(from_here.except(outside));
                // The sets are nested, so the lowest threshold names them all.
                let lowest = thresholds.max(L::splat(L::MAX).except(late)).least();
                for block in 0..blocks {
                    let members = L::load(&far[block * LANES..]).reaching(lowest) & machine.own(block);
                    let news = members & !rows[place * blocks + block];
                    if news != 0 {
                        self.inferred.push((side, machine.first + place, block, news));
                    }
                }
            }
        }
        Some(bound)
    }
}

/// The first `len` items of a buffer, which grows if it must. What they hold is left over.
#[inline(always)]
pub fn room_for<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}
