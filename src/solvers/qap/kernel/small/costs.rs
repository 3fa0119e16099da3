//! A subproblem's cost matrix. Each cell is its linear cost and a product for each other free facility.

use super::subproblem::Subproblem;
use super::{Members, NARROW, whole};
use crate::solvers::qap::kernel::lanes::{Lanes, Pair};

impl<V: Lanes, const H: usize, const N: usize> Subproblem<V, H, N> {
    #[inline(always)]
    pub(super) fn narrow_costs(&self, live: V, rows: &mut [V]) {
        // With a known number of terms, the distances stay in registers and no loop over them ends unforeseen.
        macro_rules! with_terms {
            ($($terms:literal)*) => {
                match self.size() - 1 {
                    $($terms => self.costs_of::<$terms>(live, rows),)*
                    _ => unreachable!("a narrow subproblem that is bounded has 2 to 16 free locations"),
                }
            };
        }
        with_terms!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    }

    #[inline(always)]
    fn costs_of<const TERMS: usize>(&self, live: V, rows: &mut [V]) {
        let factors = &self.factors;
        for (row, facility) in rows.iter_mut().zip(Members(self.free_facilities)) {
            let mut cost = factors.linear[0][facility % N];
            let flows = &factors.flows[facility / NARROW % H];
            for (distances, flows) in factors.distances[0][..TERMS].iter().zip(&flows[..TERMS]) {
                cost = cost.add(distances.mul(V::splat(flows.lane(facility))));
            }
            *row = cost.and(live);
        }
    }

    #[inline(always)]
    pub(super) fn broad_costs(&self, live: Pair<V>, rows: &mut [Pair<V>]) {
        let factors = &self.factors;
        for (row, facility) in rows.iter_mut().zip(Members(self.free_facilities)) {
            let mut cost = whole(&factors.linear, facility % N);
            let flows = &factors.flows[facility / NARROW % H];
            for (term, flows) in flows.iter().enumerate().take(self.size() - 1) {
                cost = cost.add(whole(&factors.distances, term).mul(Pair::splat(flows.lane(facility))));
            }
            *row = cost.and(live);
        }
    }
}
