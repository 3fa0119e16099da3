//! The assignment problem of a node: an early exit if possible, or else an optimal matching and the paper's duals.
//!
//! A location's dual is kept as a *toll*, a constant less the dual, so that nothing is negative. A facility's dual is
//! then implied: the least lane of its row with the tolls added.

use super::{Matching, Matrix, Members};
use crate::problem::Cost;
use crate::solvers::qap::kernel::lanes::Lanes;

/// Each round lowers the tolls by at most 2 X, and they start at 7 X or more.
const ROUNDS: usize = 3;

impl<V: Lanes, const W: usize> Matrix<'_, V, W> {
    /// The tolls for the given location duals, of at most X. Dead lanes are too dear ever to be the least.
    #[inline(always)]
    fn tolls(&self, duals: V) -> V {
        self.live.select(V::splat(V::MAX / 4).sub(duals), V::splat(V::MAX / 4 * 3))
    }

    /// An optimal matching, from the tolls of an [`estimate`](Self::estimate) and their value, or `None` if the duals show on the way that none costs less than `limit`.
    #[inline(always)]
    pub(super) fn assign(&self, tolls: V, mut value: Cost, limit: Cost, reduced: &mut [V]) -> Option<Matching<W>> {
        let mut matching = [0; W];
        let mut row_at = [0; 64];
        let mut open_lanes = self.live_lanes;
        let mut open_rows = 0;
        for (index, (row, reduced)) in self.rows.iter().zip(&mut *reduced).enumerate() {
            *reduced = lowered(row.add(tolls));
            let choices = reduced.equal(V::splat(0)).bits() & open_lanes;
            // With no choice this writes to a spare place, which is quicker than a branch that cannot be predicted.
            let lane = choices.trailing_zeros();
            (matching[index % W], row_at[lane as usize]) = (lane as u8, index as u8);
            open_lanes ^= choices & choices.wrapping_neg();
            open_rows |= u32::from(choices == 0) << index;
        }

        // Shortest augmenting paths. They raise no toll by more than X, so reduced costs stay within 3 X.
        for start in Members(open_rows) {
            let mut length = reduced[start];
            let mut reached_from = V::splat(start as u32);
            let mut seen = self.live.equal(V::splat(0));
            let (shortest, mut lane) = loop {
                let unseen = length.or(seen);
                let shortest = unseen.least();
                if value + Cost::from(shortest.lane(0)) >= limit {
                    return None;
                }
                let nearest = unseen.equal(shortest).bits();
                if nearest & open_lanes != 0 {
                    break (shortest, (nearest & open_lanes).trailing_zeros() as usize);
                }
                let lane = nearest.trailing_zeros() as usize % W;
                let row = row_at[lane];
                let through = reduced[usize::from(row)].add(shortest);
                seen = seen.or(self.only[lane]);
                reached_from = length.greater(through).select(V::splat(row.into()), reached_from);
                length = length.min(through);
            };
            open_lanes ^= 1 << lane;
            loop {
                let row = reached_from.lane(lane) as usize % W;
                row_at[lane % W] = row as u8;
                lane = std::mem::replace(&mut matching[row], lane as u8).into();
                if row == start {
                    break;
                }
            }
            if open_lanes != 0 {
                value += Cost::from(shortest.lane(0));
                let rise = shortest.sub(length.min(shortest));
                for row in &mut *reduced {
                    *row = lowered(row.add(rise));
                }
            }
        }
        Some(matching)
    }

    /// Each location's mean cost.
    #[inline(always)]
    pub(super) fn means(&self) -> V {
        let mut total = V::splat(0);
        for row in self.rows {
            total = total.add(*row);
        }
        total.mul_high(V::splat(V::MAX / self.rows.len() as u32))
    }

    /// How far the duals of `tolls` lie above `means`, less the least of that.
    #[inline(always)]
    pub(super) fn premiums(&self, tolls: V, means: V) -> V {
        lowered(self.live.select(V::splat(V::MAX / 2).sub(tolls).sub(means), V::splat(V::MAX)))
    }

    /// Feasible duals that are nearly optimal, and their value, or `None` if that reaches `limit`.
    ///
    /// A location's dual starts as its `guess`, or X if that is less. Each round then moves it midway between its two best offers, which
    /// spreads the facilities over the locations. Live tolls stay within X of each other, so reduced costs are at most
    /// 2 X and the value lies between −2 n X and n X, which one lane can tell apart.
    #[inline(always)]
    pub(super) fn estimate(&self, guess: V, limit: Cost) -> Option<(V, Cost)> {
        let mut tolls = self.tolls(guess.min(V::splat(self.largest_cell)));
        let mut round = 1;
        loop {
            let mut best = V::splat(V::MAX);
            let mut second = V::splat(V::MAX);
            let mut facility_duals = V::splat(0);
            for row in self.rows {
                let priced = row.add(tolls);
                let dual = priced.least();
                let offer = priced.sub(dual);
                facility_duals = facility_duals.add(dual);
                second = second.min(best.max(offer));
                best = best.min(offer);
            }
            let below_zero = V::MAX / 3 * 2;
            let wrapped = best.sub(tolls).and(self.live).sum().wrapping_add(facility_duals.lane(0));
            let value = Cost::from(wrapped.wrapping_add(below_zero) & V::MAX) - Cost::from(below_zero);
            if value >= limit {
                return None;
            }
            if round == ROUNDS {
                return Some((tolls.sub(best.and(self.live)), value));
            }
            tolls = tolls.sub(best.add(second).add(V::splat(1)).halve().and(self.live));
            round += 1;
        }
    }

    #[inline(always)]
    pub(super) fn cost(&self, matching: &Matching<W>) -> Cost {
        let mut total = 0;
        for (row, &lane) in self.rows.iter().zip(matching) {
            total += Cost::from(row.lane(lane.into()));
        }
        total
    }

    /// The reduced costs of the plain kernel, from any optimal matching.
    ///
    /// Its facility duals are the largest that are optimal and no more than the facility's cheapest cell, so its
    /// location duals are the smallest that are optimal and not negative. Those are reached from zero by raising each
    /// until its matched cell is tight. None passes X, and no reduced cost passes 2 X.
    #[inline(always)]
    pub(super) fn reduce(&self, matching: &Matching<W>, reduced: &mut [V]) {
        let mut tolls = self.tolls(V::splat(0));
        loop {
            let mut slack = V::splat(0);
            for ((row, reduced), &lane) in self.rows.iter().zip(&mut *reduced).zip(matching) {
                *reduced = lowered(row.add(tolls));
                slack = slack.or(reduced.and(self.only[usize::from(lane) % W]));
            }
            if slack.greater(V::splat(0)).bits() == 0 {
                return;
            }
            tolls = tolls.sub(slack);
        }
    }
}

/// `row` less its least lane.
#[inline(always)]
fn lowered<V: Lanes>(row: V) -> V {
    row.sub(row.least())
}
