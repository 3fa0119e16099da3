//! The rules of `rules.rs`, for all locations at once.

use super::{Matching, Matrix, Members};
use crate::problem::{Cost, Tests};
use crate::solvers::qap::kernel::lanes::Lanes;
use crate::solvers::qap::node::{INLINE_SIZE, Node};
use crate::solvers::qap::rules::Goal;

impl<V: Lanes, const W: usize> Matrix<'_, V, W> {
    /// Leaves in `node` its forced assignments or its branching. `gap` is the incumbent less the bound.
    #[inline(always)]
    pub(super) fn decide(
        &self,
        matching: &Matching<W>,
        reduced: &mut [V],
        gap: Cost,
        &Goal { tests, ceilings, .. }: &Goal,
        node: &mut Node,
        increases: &mut [Cost],
    ) {
        // More than any two reduced costs together.
        let unreachable = V::MAX / 2;
        let gap = if tests == Tests::Pure { unreachable } else { gap.min(unreachable.into()) as u32 };
        let forced = if tests == Tests::Full { self.forced(matching, reduced, V::splat(gap)) } else { 0 };
        if forced != 0 {
            for (facility, &location) in Members(self.free_facilities).zip(matching) {
                if forced >> location & 1 != 0 {
                    node.place(self.location_in.lane(location.into()) as usize, facility);
                }
            }
            return;
        }

        if let Some(ceilings) = ceilings {
            let mut by_lane = V::splat(0);
            for lane in Members(self.live_lanes) {
                let ceiling = ceilings[self.location_in.lane(lane) as usize].min(INLINE_SIZE as u16);
                by_lane = by_lane.or(self.only[lane % W].and(V::splat(ceiling.into())));
            }
            for (facility, row) in Members(self.free_facilities).zip(&mut *reduced) {
                *row = by_lane.greater(V::splat(facility as u32)).select(*row, V::splat(unreachable));
            }
        }
        let location = self.branching_location(reduced, V::splat(gap));
        let mut candidates = 0;
        for (facility, row) in Members(self.free_facilities).zip(reduced) {
            increases[facility] = row.lane(location).into();
            candidates |= u32::from(row.lane(location) < gap) << facility;
        }
        node.set_inline_branching(self.location_in.lane(location) as usize, candidates);
    }

    /// The locations whose matched facility no better solution can avoid.
    #[inline(always)]
    fn forced(&self, matching: &Matching<W>, reduced: &[V], gap: V) -> u32 {
        let mut open = self.live_lanes;
        while open.count_ones() > 1 {
            let closed = V::from_bits(!open);
            let mut elsewhere = V::splat(0);
            let mut another = V::splat(V::MAX);
            for (row, &lane) in reduced.iter().zip(matching) {
                if open >> lane & 1 != 0 {
                    let matched = self.only[usize::from(lane) % W];
                    let others = row.or(matched).or(closed);
                    elsewhere = elsewhere.or(others.least().and(matched));
                    another = another.min(others);
                }
            }
            let avoidable = gap.greater(elsewhere.add(another)).bits() & open;
            if avoidable == open {
                return self.live_lanes ^ open;
            }
            open = avoidable;
        }
        self.live_lanes ^ 1 << self.live_lanes.ilog2()
    }

    #[inline(always)]
    fn branching_location(&self, reduced: &[V], gap: V) -> usize {
        // Sums are at most 2 n X. They count down from the top, so that the least is the largest.
        let mut count = V::splat(0);
        let mut sum = V::splat(V::MAX - 1);
        for row in reduced {
            let is_candidate = gap.greater(*row);
            count = count.sub(is_candidate);
            sum = sum.sub(row.and(is_candidate));
        }
        let count = self.live.select(count, V::splat(V::MAX));
        let sum = count.equal(count.least()).select(sum, V::splat(V::MAX));
        sum.equal(sum.least()).bits().trailing_zeros() as usize
    }
}
