//! The node being worked on: its arcs, its heads and tails, and what has changed since the last round.

use super::packed::{PackedMachine, PackedShop};
use crate::problem::{Cost, Tests};
use crate::solvers::jobshop::rounds::{Kernel, OrderedPair};
use crate::solvers::jobshop::shop::{HEAD, TAIL};
use crate::solvers::lanes::{LANES, Lanes, ones};

/// Machines waiting for something, each at most once, oldest first.
#[derive(Debug, Default)]
pub struct Worklist {
    /// A power of two, and more than the machines.
    ring: Vec<u32>,
    pushed: usize,
    popped: usize,
    waiting: Vec<bool>,
}

impl Worklist {
    fn reset(&mut self, machines: usize) {
        while self.pop().is_some() {}
        self.ring.resize((machines + 1).next_power_of_two(), 0);
        self.waiting.resize(machines, false);
    }

    /// It always writes, which is quicker than a branch that cannot be predicted.
    #[inline(always)]
    pub fn push(&mut self, machine: usize) {
        let place = self.pushed & (self.ring.len() - 1);
        self.ring[place] = machine as u32;
        self.pushed = self.pushed.wrapping_add(usize::from(!std::mem::replace(&mut self.waiting[machine], true)));
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        if self.popped == self.pushed {
            return None;
        }
        let machine = self.ring[self.popped & (self.ring.len() - 1)] as usize;
        self.waiting[machine] = false;
        self.popped = self.popped.wrapping_add(1);
        Some(machine)
    }
}

/// What a sweep has worked out about one operation, for each lane's set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ends<L> {
    /// The operation's head, and the work of the set's members that start no earlier.
    pub from_here: L,
    /// The mask of the sets that it is not in.
    pub outside: L,
}

/// Everything that is kept between nodes only to save allocating it again.
#[derive(Debug, Default)]
pub struct GraphBuffers<L: Lanes> {
    /// Padded by a block.
    pub arcs: Vec<u16>,
    /// Heads and tails.
    pub lengths: [Vec<L::Time>; 2],
    /// By side, each machine's places in the order of rising heads or tails, where `sorted` says so.
    pub orders: [Vec<u16>; 2],
    pub sorted: [Vec<bool>; 2],
    /// By side, the machines whose arcs may raise a head or tail.
    pub stale: [Worklist; 2],
    /// The machines whose heads or tails have changed since they were last tested.
    pub untested: Worklist,
    /// The arcs that the tests have inferred, as a side, an operation, a block and its new bits.
    pub inferred: Vec<(usize, usize, usize, u16)>,
    pub blocks: Vec<L>,
    pub ends: Vec<Ends<L>>,
    pub words: Vec<u16>,
    pub indices: Vec<usize>,
    pub fronts: Vec<usize>,
    pub slacks: Vec<(L::Time, usize)>,
}

pub struct Graph<'a, L: Lanes> {
    pub packed: &'a PackedShop<L>,
    pub tests: Tests,
    pub at: &'a mut GraphBuffers<L>,
    pub bound: Cost,
    pub open_pairs: u64,
    /// The lowest limit that every machine was tested against.
    pub tested_at: Cost,
}

impl<L: Lanes> GraphBuffers<L> {
    /// Takes a node's arcs, with nothing on any agenda. Heads and tails are left to the caller.
    pub fn reset(&mut self, packed: &PackedShop<L>, arcs: &[u16]) {
        let (operations, machines) = (packed.shop.operations(), packed.machines.len());
        self.arcs.clear();
        self.arcs.extend_from_slice(arcs);
        self.arcs.extend([0; LANES]);
        for side in [HEAD, TAIL] {
            self.lengths[side].resize(operations + LANES, L::Time::default());
            self.lengths[side][operations..].fill(L::Time::default());
            self.orders[side].resize(operations, 0);
            self.sorted[side].clear();
            self.sorted[side].resize(machines, false);
            self.stale[side].reset(machines);
        }
        self.untested.reset(machines);
        self.inferred.clear();
    }

    /// Puts `nearer` on the given side of `place`, and says whether that is news.
    #[inline(always)]
    pub fn link(arcs: &mut [u16], machine: &PackedMachine<L>, side: usize, nearer: usize, place: usize) -> bool {
        let word = machine.word(side, place, machine.block_of(nearer));
        let bit = 1 << (nearer % LANES);
        let is_new = arcs[word] & bit == 0;
        arcs[word] |= bit;
        arcs[machine.word(1 - side, nearer, machine.block_of(place))] |= 1 << (place % LANES);
        is_new
    }

    /// A word of the set of places whose order with `place` is not decided.
    #[inline(always)]
    pub fn open(&self, machine: &PackedMachine<L>, place: usize, block: usize) -> u16 {
        let decided = self.arcs[machine.word(HEAD, place, block)] | self.arcs[machine.word(TAIL, place, block)];
        machine.own(block) & !decided & !machine.single(place, block)
    }

    #[inline(always)]
    pub fn has_open_pair(&self, machine: &PackedMachine<L>) -> bool {
        (0..machine.len).any(|place| (0..machine.blocks()).any(|block| self.open(machine, place, block) != 0))
    }

    /// Brings a machine's order up to date. Counting the places that precede each takes no branches.
    #[inline(always)]
    pub fn sort(&mut self, machine: &PackedMachine<L>, side: usize) {
        if !std::mem::replace(&mut self.sorted[side][machine.index], true) {
            Self::rank(machine, &self.lengths[side], &mut self.orders[side][machine.ops()]);
        }
    }

    #[inline(always)]
    fn rank(machine: &PackedMachine<L>, lengths: &[L::Time], order: &mut [u16]) {
        for block in 0..machine.blocks() {
            let own = machine.load(lengths, block);
            let mut ranks = L::default();
            let mut places_ahead = L::new(std::array::from_fn(|lane| L::time((block * LANES + lane) as Cost)));
            for &length in &lengths[machine.ops()] {
                // A mask is -1, so ties go to the lower place.
                ranks = ranks.minus(own.minus(places_ahead.above(L::default())).above(L::splat(length)));
                places_ahead = places_ahead.minus(L::splat(L::time(1)));
            }
            for (place, rank) in (block * LANES..machine.len).zip(ranks.to_array()) {
                order[rank.into() as usize] = place as u16;
            }
        }
    }
}

impl<L: Lanes> Graph<'_, L> {
    /// Puts `nearer` on the given side of `place`.
    #[inline(always)]
    fn decide(&mut self, machine: &PackedMachine<L>, side: usize, nearer: usize, place: usize) {
        let is_new = GraphBuffers::link(&mut self.at.arcs, machine, side, nearer, place);
        // Both orders of a pair may be inferred. That is a cycle, and the count is not read again.
        self.open_pairs = self.open_pairs.saturating_sub(is_new.into());
    }

    pub fn add(&mut self, (first, second): OrderedPair) {
        let machine = self.packed.machine_of(first);
        self.decide(machine, HEAD, first - machine.first, second - machine.first);
        self.at.stale.iter_mut().for_each(|agenda| agenda.push(machine.index));
    }

    #[inline(always)]
    fn propagate_and_examine(&mut self, limit: Cost) -> Option<Cost> {
        if self.bound >= limit {
            return None;
        }
        self.propagate(L::time(limit))?;
        if limit < self.tested_at {
            self.tested_at = limit;
            (0..self.packed.machines.len()).for_each(|machine| self.at.untested.push(machine));
        }
        // The tests share their sums with the bound, so they are made here and take effect in `test`.
        while let Some(machine) = self.at.untested.pop() {
            let bound = self.at.examine(self.packed, &self.packed.machines[machine], self.tests, L::time(limit))?;
            self.bound = self.bound.max(bound.into());
        }
        Some(self.bound)
    }

    #[inline(always)]
    fn has_overlap(&self) -> bool {
        let heads = &self.at.lengths[HEAD];
        let durations = &self.packed.durations;
        for machine in &self.packed.machines {
            for block in 0..machine.blocks() {
                let starts = machine.load(heads, block);
                let ends = starts.plus(machine.load(durations, block));
                for (place, op) in machine.ops().enumerate() {
                    let overlaps =
                        ends.above(L::splat(heads[op])).only(L::splat(heads[op] + durations[op]).above(starts));
                    if overlaps.bits() & self.at.open(machine, place, block) != 0 {
                        return true;
                    }
                }
            }
        }
        false
    }
}

impl<L: Lanes> Kernel for Graph<'_, L> {
    fn relax(&mut self, limit: Cost) -> Option<Cost> {
        L::with_instructions(
            #[inline(always)]
            || self.propagate_and_examine(limit),
        )
    }

    fn test(&mut self, _: Cost) -> bool {
        let any = !self.at.inferred.is_empty();
        while let Some((side, op, block, bits)) = self.at.inferred.pop() {
            let machine = self.packed.machine_of(op);
            ones(block, bits).for_each(|nearer| self.decide(machine, side, nearer, op - machine.first));
            self.at.stale.iter_mut().for_each(|agenda| agenda.push(machine.index));
        }
        any
    }

    fn open_pairs(&self) -> u64 {
        self.open_pairs
    }

    fn is_schedule(&self) -> bool {
        L::with_instructions(
            #[inline(always)]
            || !self.has_overlap(),
        )
    }

    fn head(&self, op: usize) -> Cost {
        self.at.lengths[HEAD][op].into()
    }

    fn branching_pair(&mut self, limit: Cost) -> OrderedPair {
        L::with_instructions(
            #[inline(always)]
            || self.at.choose_pair(self.packed, L::time(limit)),
        )
    }
}
