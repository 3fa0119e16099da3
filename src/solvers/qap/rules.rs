//! What the reduced costs decide: forced assignments, or else the branching.

use std::cmp::Reverse;

use super::node::{Node, ShortList};
use crate::problem::{Cost, Tests};

/// What a bound is measured against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal<'a> {
    pub incumbent: Cost,
    /// The least bound that fathoms a node.
    pub fathom: Cost,
    /// The least bound whose exact value nobody needs. It is never below `fathom`.
    pub stop: Cost,
    pub tests: Tests,
    /// By location, what a child's facility there must be below, if symmetry has set any limit.
    pub ceilings: Option<&'a [u16]>,
}

/// A node's solved relaxation. Rows are its free locations and columns its free facilities, both rising.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Relaxation {
    pub bound: Cost,
    pub locations: Vec<usize>,
    pub facilities: Vec<usize>,
    pub reduced: Vec<Cost>,
}

impl Relaxation {
    /// Returns the bound. Unless that fathoms it, leaves in `node` its forced assignments or its branching, and in
    /// `increases` the reduced cost of each child, by facility.
    pub fn decide(&self, node: &mut Node, goal: &Goal, increases: &mut [Cost]) -> Cost {
        if self.bound >= goal.fathom || goal.tests == Tests::Full && self.force(node, goal.incumbent) {
            return self.bound;
        }
        let m = self.locations.len();
        let candidates = |r: usize| {
            let row = self.facilities.iter().copied().zip(self.reduced[r * m..][..m].iter().copied());
            let ceiling = goal.ceilings.map_or(usize::MAX, |ceilings| ceilings[self.locations[r]].into());
            let row = row.take_while(move |&(facility, _)| facility < ceiling);
            row.filter(|&(_, cost)| goal.tests == Tests::Pure || self.bound + cost < goal.incumbent)
        };
        let merit = |&r: &usize| (candidates(r).count(), Reverse(candidates(r).map(|c| i128::from(c.1)).sum::<i128>()));
        let best = (0..m).min_by_key(merit).expect("a node that branches has a free location");
        candidates(best).for_each(|(facility, cost)| increases[facility] = cost);
        node.set_branching(self.locations[best], candidates(best).map(|(facility, _)| facility));
        self.bound
    }

    /// Places every pair that no better solution can avoid, until none is left. True if any was.
    ///
    /// A solution without the pair uses another cell of its row and another of its column, so it costs at least the
    /// bound plus the cheapest of each. Placing a pair only makes the others dearer to avoid, so order is immaterial.
    fn force(&self, node: &mut Node, incumbent: Cost) -> bool {
        let m = self.locations.len();
        let cost = |r: usize, c: usize| self.reduced[r * m + c];
        let (mut rows, mut columns): (ShortList<_>, ShortList<_>) = ((0..m).collect(), (0..m).collect());
        let mut forced = ShortList::new();
        while !rows.is_empty() {
            // Each row and column holds a zero, so the cheapest cell beside a zero is the second cheapest.
            let in_columns: ShortList<_> =
                columns.iter().map(|&c| second_least(rows.iter().map(|&r| cost(r, c)))).collect();
            let known = forced.len();
            for &r in &rows {
                let without_row = self.bound.saturating_add(second_least(columns.iter().map(|&c| cost(r, c))));
                let zeros = columns.iter().zip(&in_columns).filter(|&(&c, _)| cost(r, c) == 0);
                let is_dear = |in_column: Cost| rows.len() == 1 || without_row + in_column >= incumbent;
                forced.extend(zeros.filter(|&(_, &in_column)| is_dear(in_column)).map(|(&c, _)| (r, c)));
            }
            if forced.len() == known {
                break;
            }
            for &(row, column) in &forced[known..] {
                rows.retain(|r| *r != row);
                columns.retain(|c| *c != column);
            }
        }
        // A solution is a node with one free location.
        for &(row, column) in forced.iter().filter(|&&(row, _)| !(rows.is_empty() && row == m - 1)) {
            node.place(self.locations[row], self.facilities[column]);
        }
        !forced.is_empty()
    }
}

fn second_least(costs: impl Iterator<Item = Cost>) -> Cost {
    costs.fold((Cost::MAX, Cost::MAX), |(least, second), cost| (least.min(cost), second.min(least.max(cost)))).1
}
