//! The kernel for any instance: rows sorted once, and loops over slices that the compiler vectorises.

use std::cmp::Ordering;

use super::{Goal, Kernel, Workspace, couplings, largest_cell};
use crate::problem::Cost;
use crate::solvers::Instructions;
use crate::solvers::qap::QapInstance;
use crate::solvers::qap::node::Node;
use crate::solvers::qap::number::Number;
use crate::solvers::qap::rules::Relaxation;

/// With cells within ±X, duals stay within ±3 X and the lengths of paths within 10 X.
pub const LARGEST_SHORT_CELL: u128 = i32::MAX as u128 / 16;
/// Above this n, allocating is nothing beside a bound, and a matrix for each processor would fill the host's memory.
const LARGEST_KEPT_SCRATCH: usize = 64;
/// Scalar products are padded with zeros to a multiple of this, to leave no odd terms after the vector loop.
const TERMS_AT_ONCE: usize = 8;

pub(super) fn narrowest(instance: &QapInstance, instructions: Instructions) -> Box<dyn Kernel> {
    if largest_cell(instance) <= LARGEST_SHORT_CELL {
        Box::new(Wide::<i32>::new(instance, instructions))
    } else {
        Box::new(Wide::<i64>::new(instance, instructions))
    }
}

/// A number for which there is scratch space.
trait Buffered: Number {
    fn buffers(scratch: &mut WideScratch) -> (&mut Buffers<Self>, &mut Relaxation);
}

impl Buffered for i32 {
    fn buffers(scratch: &mut WideScratch) -> (&mut Buffers<Self>, &mut Relaxation) {
        (&mut scratch.short, &mut scratch.relaxation)
    }
}

impl Buffered for i64 {
    fn buffers(scratch: &mut WideScratch) -> (&mut Buffers<Self>, &mut Relaxation) {
        (&mut scratch.long, &mut scratch.relaxation)
    }
}

/// Space that is reused from node to node. Nothing in it is read before it is written.
#[derive(Debug, Default)]
pub(super) struct WideScratch {
    relaxation: Relaxation,
    short: Buffers<i32>,
    long: Buffers<i64>,
}

#[derive(Debug, Default)]
struct Buffers<T> {
    locations: Side<T>,
    facilities: Side<T>,
    costs: Vec<T>,
    paths: ShortestPaths<T>,
}

/// The locations of a node, or its facilities.
#[derive(Debug, Default)]
struct Side<T> {
    /// In the same order on both sides.
    placed: Vec<usize>,
    is_free: Vec<bool>,
    /// For each free one, its factors in the scalar products.
    terms: Vec<T>,
}

/// The distances of an instance, or its flows.
struct WideFactors<T> {
    /// Each row without its diagonal, in the order in which the scalar product takes it, with the column of each entry.
    ranked: Vec<Vec<(T, u16)>>,
    couplings: Vec<Vec<T>>,
}

struct Wide<T> {
    distance: WideFactors<T>,
    flow: WideFactors<T>,
    instructions: Instructions,
}

impl<T: Number> WideFactors<T> {
    fn new(n: usize, matrix: &[Cost], couplings: &[Vec<Cost>], order: fn(&Cost, &Cost) -> Ordering) -> Self {
        let ranked = |row: usize| {
            let mut columns: Vec<_> = (0..n).filter(|&column| column != row).collect();
            columns.sort_unstable_by(|a, b| order(&matrix[row * n + a], &matrix[row * n + b]));
            columns.into_iter().map(|column| (T::truncate(matrix[row * n + column]), column as u16)).collect()
        };
        Self {
            ranked: (0..n).map(ranked).collect(),
            couplings: couplings.iter().map(|matrix| matrix.iter().copied().map(T::truncate).collect()).collect(),
        }
    }

    /// Lists the free rows of `side`, and writes the terms of each. Returns how many terms each has.
    #[inline(always)]
    fn gather(&self, side: &mut Side<T>, free: &mut Vec<usize>) -> usize {
        let n = self.ranked.len();
        refill(&mut side.is_free, n, true);
        side.placed.iter().for_each(|&row| side.is_free[row] = false);
        free.clear();
        free.extend((0..n).filter(|&row| side.is_free[row]));
        let width = (free.len() + side.placed.len() * self.couplings.len()).next_multiple_of(TERMS_AT_ONCE);
        refill(&mut side.terms, free.len() * width, T::default());
        for (&row, terms) in free.iter().zip(side.terms.chunks_exact_mut(width)) {
            let mut next = 0;
            for &(entry, column) in &self.ranked[row] {
                terms[next] = entry;
                next += usize::from(side.is_free[usize::from(column)]);
            }
            for coupling in &self.couplings {
                for &placed in &side.placed {
                    terms[next] = coupling[placed * n + row];
                    next += 1;
                }
            }
        }
        width
    }
}

impl<T: Buffered> Wide<T> {
    fn new(instance: &QapInstance, instructions: Instructions) -> Self {
        let (distances, flows): (Vec<_>, Vec<_>) = couplings(instance).into_iter().unzip();
        Self {
            distance: WideFactors::new(instance.n, &instance.distance, &distances, |a, b| b.cmp(a)),
            flow: WideFactors::new(instance.n, &instance.flow, &flows, Cost::cmp),
            instructions,
        }
    }

    /// Leaves the node's relaxation in `scratch`, unless its bound is found to reach `stop`.
    #[inline(always)]
    fn relax(&self, instance: &QapInstance, node: &Node, stop: Cost, scratch: &mut WideScratch) -> Option<()> {
        let (Buffers { locations, facilities, costs, paths }, relaxation) = T::buffers(scratch);
        locations.placed.clear();
        facilities.placed.clear();
        for (location, facility) in node.placed(instance.n) {
            locations.placed.push(location);
            facilities.placed.push(facility);
        }
        let width = self.distance.gather(locations, &mut relaxation.locations);
        self.flow.gather(facilities, &mut relaxation.facilities);

        let m = relaxation.locations.len();
        refill(costs, m * m, T::default());
        let rows = relaxation.locations.iter().zip(locations.terms.chunks_exact(width));
        for ((&location, distances), costs) in rows.zip(costs.chunks_exact_mut(m)) {
            let columns = relaxation.facilities.iter().zip(facilities.terms.chunks_exact(width));
            for ((&facility, flows), cost) in columns.zip(costs) {
                *cost = T::truncate(instance.alone(location, facility));
                for (&distance, &flow) in distances.iter().zip(flows) {
                    *cost = cost.add_product(distance, flow);
                }
            }
        }

        let fixed = instance.partial_cost(locations.placed.iter().copied(), &facilities.placed);
        relaxation.bound = fixed + paths.solve(costs, m, stop.saturating_sub(fixed))?;
        refill(&mut relaxation.reduced, m * m, 0);
        for ((reduced, costs), &u) in relaxation.reduced.chunks_exact_mut(m).zip(costs.chunks_exact(m)).zip(&paths.u) {
            for ((reduced, &cost), &v) in reduced.iter_mut().zip(costs).zip(&paths.v) {
                *reduced = (cost - u - v).into();
            }
        }
        Some(())
    }
}

impl<T: Buffered> Kernel for Wide<T> {
    fn bound(&self, instance: &QapInstance, node: &mut Node, goal: &Goal, workspace: &mut Workspace) -> Cost {
        let scratch = workspace.wide.get_or_insert_default();
        let solved = self.instructions.run(
            #[inline(always)]
            || self.relax(instance, node, goal.stop, scratch),
        );
        let bound = solved.map_or(goal.stop, |()| scratch.relaxation.decide(node, goal, &mut workspace.increases));
        if instance.n > LARGEST_KEPT_SCRATCH {
            workspace.wide = None;
        }
        bound
    }

    fn lane_bits(&self) -> u32 {
        8 * size_of::<T>() as u32
    }
}

#[inline(always)]
fn refill<T: Copy>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}

/// Column reduction and shortest augmenting paths, as in the plain kernel and with its duals, but without branches in
/// the inner loops.
#[derive(Debug, Default)]
struct ShortestPaths<T> {
    u: Vec<T>,
    v: Vec<T>,
    row_of: Vec<Option<u16>>,
    open_columns: Vec<usize>,
    length: Vec<T>,
    /// The column before each on its path, or −1 for the starting row. In `T`, to share the lanes of `length`.
    previous: Vec<T>,
    /// `MAX` for a column that has been scanned, and `MIN` for one that has not.
    floor: Vec<T>,
}

impl<T: Number> ShortestPaths<T> {
    /// The value of the m × m assignment problem, or `None` if the duals show on the way that it reaches `limit`.
    #[inline(always)]
    fn solve(&mut self, costs: &[T], m: usize, limit: Cost) -> Option<Cost> {
        refill(&mut self.v, m, T::MAX);
        for row in costs.chunks_exact(m) {
            for (v, &cost) in self.v.iter_mut().zip(row) {
                *v = cost.min(*v);
            }
        }
        refill(&mut self.u, m, T::MAX);
        for (u, row) in self.u.iter_mut().zip(costs.chunks_exact(m)) {
            for (&v, &cost) in self.v.iter().zip(row) {
                *u = (cost - v).min(*u);
            }
        }
        let mut value = self.v.iter().chain(&self.u).map(|&dual| dual.into()).sum();
        refill(&mut self.row_of, m, None);
        self.open_columns.clear();
        self.open_columns.extend(0..m);
        for start in 0..m {
            value += self.augment(costs, start, limit.saturating_sub(value))?.into();
        }
        Some(value)
    }

    /// Matches row `start`, and returns what that adds to the duals, unless it is `limit` or more.
    #[inline(always)]
    fn augment(&mut self, costs: &[T], start: usize, limit: Cost) -> Option<T> {
        let m = self.u.len();
        refill(&mut self.length, m, T::MAX);
        refill(&mut self.previous, m, T::default());
        refill(&mut self.floor, m, T::MIN);
        let (length, previous, floor) = (&mut self.length[..m], &mut self.previous[..m], &mut self.floor[..m]);
        let mut row = start;
        let mut from = T::truncate(-1);
        let mut so_far = T::default();
        let mut column = loop {
            let costs = &costs[row * m..][..m];
            let v = &self.v[..m];
            let offset = so_far - self.u[row];
            so_far = T::MAX;
            for c in 0..m {
                let through = costs[c] - v[c] + offset;
                previous[c] = std::hint::select_unpredictable(through < length[c], from, previous[c]);
                length[c] = length[c].min(through);
                so_far = so_far.min(length[c].max(floor[c]));
            }
            if so_far.into() >= limit {
                return None;
            }
            // Ties are common, and an open column among them ends the search.
            if let Some(place) = self.open_columns.iter().position(|&c| length[c] == so_far) {
                break self.open_columns.swap_remove(place);
            }
            let nearest =
                (0..m).find(|&c| length[c].max(floor[c]) == so_far).expect("the least length is some column's");
            floor[nearest] = T::MAX;
            row = self.row_of[nearest].expect("it is not open").into();
            from = T::truncate(nearest as Cost);
        };
        self.u[start] += so_far;
        for ((&length, v), row) in length.iter().zip(&mut self.v).zip(&self.row_of) {
            if let Some(row) = row.filter(|_| length < so_far) {
                *v -= so_far - length;
                self.u[usize::from(row)] += so_far - length;
            }
        }
        while let Ok(before) = usize::try_from(previous[column].into()) {
            self.row_of[column] = self.row_of[before];
            column = before;
        }
        self.row_of[column] = Some(start as u16);
        Some(so_far)
    }
}
