//! The kernel for n ≤ 32 and no negative entry: a facility's costs at all locations are one row of lanes.
//!
//! A node's subproblem follows from the nearest ancestor's that the workspace still holds, which in depth-first search is
//! its parent's. Its locations take one vector if it is *narrow*, with up to 16 of them free, and two if it is *broad*.
//!
//! # Range
//!
//! Let X bound every cell of every node's cost matrix. Lanes are used only if 32 X and 3 n X both fit in one, and the
//! steps say why that is enough. The lanes of locations that are taken, or beyond n, are *dead*.

mod assign;
mod costs;
mod decide;
mod subproblem;
mod tables;

use super::lanes::{Lanes, Pair};
use super::{Goal, Kernel, Workspace, largest_cell};
use crate::problem::Cost;
use crate::solvers::instructions::kept;
use crate::solvers::qap::QapInstance;
use crate::solvers::qap::node::{INLINE_SIZE, Node};
use subproblem::{Ancestors, Subproblem};
use tables::Tables;

/// The lanes in one vector.
const NARROW: usize = 16;

/// The largest X for lanes that go up to `lane_max`.
pub fn largest_cell_held(n: usize, lane_max: u32) -> u128 {
    u128::from(lane_max) / (3 * n as u128).max(32)
}

/// Whether lanes that go up to `lane_max` hold the numbers of `instance`, with at most `free` locations free.
pub(super) fn may_hold(instance: &QapInstance, free: usize, lane_max: u32) -> bool {
    let QapInstance { distance, flow, linear, .. } = instance;
    distance.iter().chain(flow).chain(linear.iter().flatten()).all(|&entry| entry >= 0)
        && largest_cell(instance) <= largest_cell_held(free, lane_max)
}

/// The kernel in lanes of `V`, if they hold `instance`.
pub(super) fn kernel<V: Lanes>(instance: &QapInstance) -> Option<Box<dyn Kernel>> {
    let fits = instance.n <= INLINE_SIZE && may_hold(instance, instance.n, V::MAX);
    fits.then(|| match instance.n {
        ..=NARROW => Box::new(Tables::<V, 1, NARROW>::new(instance)) as _,
        _ => Box::new(Tables::<V, 2, INLINE_SIZE>::new(instance)) as _,
    })
}

impl<V: Lanes, const H: usize, const N: usize> Kernel for Tables<V, H, N> {
    fn bound(&self, _: &QapInstance, node: &mut Node, goal: &Goal, workspace: &mut Workspace) -> Cost {
        let ancestors: &mut Ancestors<V, H, N> = kept(&mut workspace.ancestors);
        let increases = &mut workspace.increases;
        V::with_instructions(
            #[inline(always)]
            || {
                let subproblem = ancestors.descend_to(self, node);
                let (bound, premiums) = if subproblem.is_broad() {
                    self.bound_broad(subproblem, node, goal, increases)
                } else {
                    let mut cells = [V::splat(0); NARROW];
                    let live = V::from_bits(subproblem.live_lanes);
                    subproblem.narrow_costs(live, &mut cells);
                    let matrix = self.matrix(subproblem, &cells, live, subproblem.location_in, &self.only_narrow);
                    let (bound, premiums) = matrix.bound(subproblem.premiums.0[0], node, goal, increases);
                    (bound, Pair([premiums; 2]))
                };
                ancestors.settle_last((bound < goal.fathom).then_some(premiums));
                bound
            },
        )
    }

    fn expect_children(&self, node: &Node, workspace: &mut Workspace) {
        let ancestors: &mut Ancestors<V, H, N> = kept(&mut workspace.ancestors);
        V::with_instructions(
            #[inline(always)]
            || _ = ancestors.descend_to(self, node),
        );
    }

    fn lane_bits(&self) -> u32 {
        V::MAX.count_ones()
    }
}

impl<V: Lanes, const H: usize, const N: usize> Tables<V, H, N> {
    /// Apart from the narrow path, so that the larger stack frame is not set up for that.
    #[inline(never)]
    fn bound_broad(
        &self,
        subproblem: &Subproblem<V, H, N>,
        node: &mut Node,
        goal: &Goal,
        increases: &mut [Cost],
    ) -> (Cost, Pair<V>) {
        V::with_instructions(
            #[inline(always)]
            || {
                let mut cells = [Pair::splat(0); INLINE_SIZE];
                let live = Pair::from_bits(subproblem.live_lanes);
                subproblem.broad_costs(live, &mut cells);
                let matrix = self.matrix(subproblem, &cells, live, self.lane_numbers, &self.only_broad);
                matrix.bound(subproblem.premiums, node, goal, increases)
            },
        )
    }

    #[inline(always)]
    fn matrix<'a, U: Lanes, const W: usize>(
        &self,
        of: &Subproblem<V, H, N>,
        cells: &'a [U; W],
        live: U,
        location_in: U,
        only: &'a [U; W],
    ) -> Matrix<'a, U, W> {
        let &Subproblem { fixed, free_facilities, live_lanes, .. } = of;
        let largest_cell = self.largest_cell;
        let rows = &cells[..of.size().min(W)];
        Matrix { rows, largest_cell, fixed, free_facilities, live_lanes, live, location_in, only }
    }
}

/// A lane for each location or facility, in `H` halves.
#[derive(Clone, Copy)]
struct Row<V, const H: usize>([V; H]);

impl<V: Lanes, const H: usize> Row<V, H> {
    #[inline(always)]
    fn lane(&self, index: usize) -> u32 {
        self.0[index / NARROW % H].lane(index)
    }

    /// One half; or, if they are `chosen`, those lanes of both.
    #[inline(always)]
    fn half(&self, half: usize, chosen: Option<V>) -> V {
        match chosen {
            Some(lanes) => V::gather(&[self.0[0], self.0[H - 1]], lanes),
            None => self.0[half],
        }
    }
}

/// A row of a table that is kept in two halves.
#[inline(always)]
fn whole<V: Lanes, const H: usize, const N: usize>(table: &[[V; N]; H], row: usize) -> Pair<V> {
    Pair([table[0][row], table[H - 1][row]])
}

/// A node's assignment problem: a row for each free facility, rising, and a lane for each location.
struct Matrix<'a, V, const W: usize> {
    /// Zero in dead lanes.
    rows: &'a [V],
    /// X.
    largest_cell: u32,
    /// The cost among the facilities that are placed.
    fixed: Cost,
    free_facilities: u32,
    live_lanes: u32,
    /// The mask of `live_lanes`.
    live: V,
    location_in: V,
    /// The mask of each lane alone.
    only: &'a [V; W],
}

impl<V: Lanes, const W: usize> Matrix<'_, V, W> {
    /// What [`Kernel::bound`] gives, and from the parent's `premiums` those for the children.
    #[inline(always)]
    fn bound(&self, premiums: V, node: &mut Node, goal: &Goal, increases: &mut [Cost]) -> (Cost, V) {
        let limit = goal.stop.saturating_sub(self.fixed);
        let means = self.means();
        let Some((tolls, value)) = self.estimate(means.add(premiums), limit) else { return (goal.stop, premiums) };
        let mut reduced = [V::splat(0); W];
        let reduced = &mut reduced[..self.rows.len()];
        let Some(matching) = self.assign(tolls, value, limit, reduced) else { return (goal.stop, premiums) };
        let bound = self.fixed + self.cost(&matching);
        if bound < goal.fathom {
            self.reduce(&matching, reduced);
            self.decide(&matching, reduced, goal.incumbent.saturating_sub(bound), goal, node, increases);
        }
        (bound, self.premiums(tolls, means))
    }
}

/// The lane of each row.
type Matching<const W: usize> = [u8; W];

/// The members of a set, rising.
struct Members(u32);

impl Iterator for Members {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let member = self.0.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(member as usize)
    }
}
