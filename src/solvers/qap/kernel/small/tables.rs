//! An instance, laid out in lanes.

use std::array::from_fn;
use std::cmp::Ordering;

use super::subproblem::{LaneFactors, Subproblem};
use super::{NARROW, Row, largest_cell_held};
use crate::problem::Cost;
use crate::solvers::qap::QapInstance;
use crate::solvers::qap::kernel::couplings;
use crate::solvers::qap::kernel::lanes::{Lanes, Pair};
use crate::solvers::qap::node::{INLINE_SIZE, Node};

/// An instance of up to `N` facilities, which is `H` times the lanes of `V`.
pub(super) struct Tables<V, const H: usize, const N: usize> {
    pub root: Subproblem<V, H, N>,
    /// The most that its lanes allow X to be.
    pub largest_cell: u32,
    /// The columns of both matrices.
    pub distances_to: [Row<V, H>; N],
    pub flows_to: [Row<V, H>; N],
    pub coupling: Coupling<V, H, N>,
    /// Unless a symmetric matrix has folded it into the first.
    pub coupling_back: Option<Coupling<V, H, N>>,
    /// The mask of each lane alone, in one vector and in two.
    pub only_narrow: [V; NARROW],
    pub only_broad: [Pair<V>; INLINE_SIZE],
    /// Each lane's own number.
    pub lane_numbers: Pair<V>,
}

/// One of the [`couplings`], by placed location and by placed facility.
pub(super) struct Coupling<V, const H: usize, const N: usize> {
    pub distances: [Row<V, H>; N],
    pub flows: [Row<V, H>; N],
}

impl<V: Lanes, const H: usize, const N: usize> Coupling<V, H, N> {
    /// Its part of the cost between two pairs of a location and a facility.
    #[inline(always)]
    pub fn between(&self, [(k, i), (l, j)]: [(usize, usize); 2]) -> Cost {
        Cost::from(self.distances[k].lane(l)) * Cost::from(self.flows[i].lane(j))
    }
}

impl<V: Lanes, const H: usize, const N: usize> Tables<V, H, N> {
    pub(super) fn new(instance: &QapInstance) -> Self {
        const { assert!(V::WIDTH == NARROW && N == H * NARROW && N <= INLINE_SIZE) };
        let n = instance.n;
        // Padded with zeros. An entry too large for a lane is only ever multiplied by zero.
        let table = |entry: &dyn Fn(usize, usize) -> Cost| -> [Row<V, H>; N] {
            let padded = |row: usize, lane: usize| if row < n && lane < n { entry(row, lane) as u32 } else { 0 };
            from_fn(|row| Row(from_fn(|half| V::from_fn(&|lane| padded(row, half * NARROW + lane)))))
        };
        let by_half = |rows: [Row<V, H>; N]| from_fn(|half| rows.map(|row| row.0[half]));
        let ranked = |matrix: &[Cost], order: fn(&Cost, &Cost) -> Ordering| {
            let sorted = |row: usize| {
                let mut entries: Vec<_> = (0..n).filter(|&other| other != row).map(|c| matrix[row * n + c]).collect();
                entries.sort_unstable_by(order);
                entries
            };
            let rows: Vec<_> = (0..n).map(sorted).collect();
            by_half(table(&|rank, row| rows[row].get(rank).copied().unwrap_or(0)))
        };
        let by_row = |matrix: &[Cost]| table(&|row, lane| matrix[row * n + lane]);
        let by_column = |matrix: &[Cost]| table(&|column, lane| matrix[lane * n + column]);
        let mut couplings = couplings(instance)
            .into_iter()
            .map(|(distance, flow)| Coupling { distances: by_row(&distance), flows: by_row(&flow) });
        let lane_numbers = Pair::<V>::from_fn(&|lane| lane as u32);
        let factors = LaneFactors {
            distances: ranked(&instance.distance, |a, b| b.cmp(a)),
            flows: ranked(&instance.flow, Cost::cmp),
            linear: by_half(table(&|facility, location| instance.alone(location, facility))),
        };
        Self {
            root: Subproblem::root(n, &Node::empty(n), lane_numbers.0[0], factors),
            largest_cell: largest_cell_held(n, V::MAX) as u32,
            distances_to: by_column(&instance.distance),
            flows_to: by_column(&instance.flow),
            coupling: couplings.next().expect("there are one or two"),
            coupling_back: couplings.next(),
            only_narrow: from_fn(only),
            only_broad: from_fn(only),
            lane_numbers,
        }
    }
}

fn only<V: Lanes>(chosen: usize) -> V {
    V::from_fn(&|lane| if lane == chosen { V::MAX } else { 0 })
}
