//! What is left of the instance at a node, and how it follows from what is left at an ancestor.

use wide::u8x32;

use super::tables::{Coupling, Tables};
use super::{Members, NARROW, whole};
use crate::problem::Cost;
use crate::solvers::qap::kernel::lanes::{Lanes, Pair};
use crate::solvers::qap::node::Node;

/// A QAP on a node's free facilities and locations.
#[derive(Clone)]
pub(super) struct Subproblem<V, const H: usize, const N: usize> {
    facility_at: u8x32,
    taken_locations: u32,
    pub free_facilities: u32,
    /// The locations that have lanes, which they take in rising order: all, until those that are free fit in one vector.
    with_lanes: u32,
    /// The lanes of the free locations.
    pub live_lanes: u32,
    /// The location in each lane of the first vector.
    pub location_in: V,
    /// The cost among the facilities that are placed.
    pub fixed: Cost,
    /// How far each location's dual lay above its mean cost, here or at an ancestor. Only a guess rests on it.
    pub premiums: Pair<V>,
    pub factors: LaneFactors<V, H, N>,
}

/// Each table has its lanes in `H` halves.
#[derive(Clone)]
pub(super) struct LaneFactors<V, const H: usize, const N: usize> {
    /// Entry t holds each location's t-th largest distance to another free one.
    pub distances: [[V; N]; H],
    /// Entry t holds each facility's t-th smallest flow to another free one. Facilities never change lanes.
    pub flows: [[V; N]; H],
    /// By free facility, what it costs at each location wherever the other free ones go.
    pub linear: [[V; N]; H],
}

/// The subproblems of some ancestors of the node last bounded, each below the one before.
pub(super) struct Ancestors<V, const H: usize, const N: usize> {
    /// Those from `count` on are spare.
    subproblems: Vec<Subproblem<V, H, N>>,
    count: usize,
}

impl<V, const H: usize, const N: usize> Default for Ancestors<V, H, N> {
    fn default() -> Self {
        Self { subproblems: Vec::new(), count: 0 }
    }
}

impl<V: Lanes, const H: usize, const N: usize> Subproblem<V, H, N> {
    pub fn root(n: usize, node: &Node, location_in: V, factors: LaneFactors<V, H, N>) -> Self {
        let facility_at = (*node.inline_assignment().0).into();
        let all = u32::MAX >> (32 - n);
        let (free_facilities, with_lanes, live_lanes) = (all, all, all);
        Self {
            facility_at,
            taken_locations: 0,
            free_facilities,
            with_lanes,
            live_lanes,
            location_in,
            fixed: 0,
            premiums: Pair::from_fn(&|_| 0),
            factors,
        }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.free_facilities.count_ones() as usize
    }

    /// Whether its locations take two vectors.
    #[inline(always)]
    pub fn is_broad(&self) -> bool {
        H > 1 && self.size() > NARROW
    }

    #[inline(always)]
    fn is_ancestor_of(&self, facility_at: u8x32) -> bool {
        self.taken_locations & !self.facility_at.simd_eq(facility_at).to_bitmask() == 0
    }

    #[inline(always)]
    fn lane_of(&self, location: usize) -> usize {
        if H == 1 { location } else { (self.with_lanes & ((1 << location) - 1)).count_ones() as usize }
    }
}

impl<V: Lanes, const H: usize, const N: usize> Ancestors<V, H, N> {
    /// Makes the subproblem of `node` the last, working from the nearest ancestor that is here.
    #[inline(always)]
    pub fn descend_to<'a>(&'a mut self, tables: &'a Tables<V, H, N>, node: &Node) -> &'a Subproblem<V, H, N> {
        let (facility_at, taken_locations) = node.inline_assignment();
        let assignment = u8x32::from(*facility_at);
        while self.count > 0 && !self.subproblems[self.count - 1].is_ancestor_of(assignment) {
            self.count -= 1;
        }
        if self.subproblems.len() < self.count + 2 {
            self.grow(tables);
        }
        let (known, [next, spare, ..]) = self.subproblems.split_at_mut(self.count) else {
            unreachable!("it has grown")
        };
        let from = known.last().unwrap_or(&tables.root);
        let newly_taken = taken_locations & !from.taken_locations;
        if newly_taken == 0 {
            return from;
        }
        self.count += 1;

        let facility = |location: usize| usize::from(facility_at[location % N]) % N;
        let (mut fixed, mut free_facilities, mut live_lanes) = (from.fixed, from.free_facilities, from.live_lanes);
        for location in Members(newly_taken) {
            let (facility, lane) = (facility(location), from.lane_of(location));
            fixed += Cost::from(from.factors.linear[lane / NARROW % H][facility].lane(lane));
            for other in Members(newly_taken & ((1 << location) - 1)) {
                let pairs = [(location % N, facility), (other, facility_at[other % N].into())];
                fixed += tables.coupling.between(pairs);
                if let Some(coupling) = &tables.coupling_back {
                    fixed += coupling.between(pairs);
                }
            }
            free_facilities ^= 1 << facility;
            live_lanes ^= 1 << lane;
        }
        next.facility_at = assignment;
        next.taken_locations = taken_locations;
        next.fixed = fixed;
        next.free_facilities = free_facilities;
        next.live_lanes = live_lanes;
        (next.with_lanes, next.location_in, next.premiums) = (from.with_lanes, from.location_in, from.premiums);
        let narrows = from.is_broad() && !next.is_broad();
        if narrows {
            let mut free = [0; NARROW];
            free.iter_mut().zip(Members(live_lanes)).for_each(|(place, location)| *place = location as u32);
            next.with_lanes = live_lanes;
            next.live_lanes = (1 << next.size()) - 1;
            next.location_in = V::from_fn(&|lane| free[lane]);
            next.premiums.0[0] = V::gather(&from.premiums.0, next.location_in);
        }

        // The steps go to and fro between two places, so as to end in the right one.
        let location_in = (H > 1 && !next.is_broad()).then_some(next.location_in);
        let (mut written, mut unwritten) = (&mut spare.factors, &mut next.factors);
        if (newly_taken.count_ones() + u32::from(narrows)).is_multiple_of(2) {
            std::mem::swap(&mut written, &mut unwritten);
        }
        let mut ranks = from.size() - 1;
        let mut is_first = !narrows;
        if narrows {
            unwritten.narrow(&from.factors, ranks, free_facilities, next.location_in);
            std::mem::swap(&mut written, &mut unwritten);
        }
        for location in Members(newly_taken) {
            let before = if is_first { &from.factors } else { &*written };
            ranks -= 1;
            is_first = false;
            unwritten.place(before, tables, (location % N, facility(location)), ranks, free_facilities, location_in);
            std::mem::swap(&mut written, &mut unwritten);
        }
        next
    }

    /// Keeps the last for its children, with the `premiums` that bounding it gave, or with none drops it.
    #[inline(always)]
    pub fn settle_last(&mut self, premiums: Option<Pair<V>>) {
        match (premiums, self.subproblems[..self.count].last_mut()) {
            (Some(premiums), Some(last)) => last.premiums = premiums,
            _ => self.count = self.count.saturating_sub(1),
        }
    }

    #[cold]
    fn grow(&mut self, tables: &Tables<V, H, N>) {
        self.subproblems.resize(self.count + 2, tables.root.clone());
    }
}

impl<V: Lanes, const H: usize, const N: usize> LaneFactors<V, H, N> {
    /// Becomes `broad` with only the locations of `location_in`.
    #[inline(always)]
    fn narrow(&mut self, broad: &Self, ranks: usize, facilities: u32, location_in: V) {
        for rank in 0..ranks.min(N) {
            self.distances[0][rank] = V::gather(&whole(&broad.distances, rank).0, location_in);
            for half in 0..H {
                self.flows[half][rank] = broad.flows[half][rank];
            }
        }
        for facility in Members(facilities) {
            self.linear[0][facility % N] = V::gather(&whole(&broad.linear, facility % N).0, location_in);
        }
    }

    /// Becomes `before` with one more pair placed, which leaves `ranks` entries in each row. Only `facilities` get their
    /// linear costs. `location_in` is given if locations have changed lanes.
    #[inline(always)]
    fn place(
        &mut self,
        before: &Self,
        tables: &Tables<V, H, N>,
        (location, facility): (usize, usize),
        ranks: usize,
        facilities: u32,
        location_in: Option<V>,
    ) {
        let ranks = ranks.min(N - 1);
        // Whatever does not come before the removed entry moves up one.
        let flows = &tables.flows_to[facility].0;
        let distances = tables.distances_to[location].half(0, location_in);
        for rank in 0..ranks {
            let this = before.distances[0][rank];
            let next = before.distances[0][rank + 1];
            self.distances[0][rank] = this.greater(distances).select(this, next);
            for (half, removed) in flows.iter().enumerate() {
                let this = before.flows[half][rank];
                let next = before.flows[half][rank + 1];
                self.flows[half][rank] = removed.greater(this).select(this, next);
            }
        }
        let halves = if location_in.is_some() { 1 } else { H };
        for half in 1..halves {
            let removed = tables.distances_to[location].0[half];
            for rank in 0..ranks {
                let this = before.distances[half][rank];
                let next = before.distances[half][rank + 1];
                self.distances[half][rank] = this.greater(removed).select(this, next);
            }
        }
        for half in 0..halves {
            let Coupling { distances, flows } = &tables.coupling;
            let distances = distances[location].half(half, location_in);
            let flows = &flows[facility];
            for other in Members(facilities) {
                let cost = distances.mul(V::splat(flows.lane(other)));
                self.linear[half][other % N] = before.linear[half][other % N].add(cost);
            }
            if let Some(Coupling { distances, flows }) = &tables.coupling_back {
                let distances = distances[location].half(half, location_in);
                let flows = &flows[facility];
                for other in Members(facilities) {
                    let linear = &mut self.linear[half][other % N];
                    *linear = linear.add(distances.mul(V::splat(flows.lane(other))));
                }
            }
        }
    }
}
