//! Where each machine's times and arcs lie.

use std::marker::PhantomData;
use std::ops::Range;

use crate::solvers::jobshop::shop::Shop;
use crate::solvers::lanes::{LANES, Lanes};

/// A machine. Its operations are `first..first + len` in the shop, and `0..len` are their places.
///
/// Each place has two rows of bits, by side: the places known to lie on that side of it.
#[derive(Clone, Copy, Debug)]
pub struct PackedMachine<L> {
    pub index: usize,
    pub first: usize,
    pub len: usize,
    /// By side, where the rows begin.
    rows: [usize; 2],
    lanes: PhantomData<L>,
}

impl<L: Lanes> PackedMachine<L> {
    #[inline(always)]
    pub fn ops(&self) -> Range<usize> {
        self.first..self.first + self.len
    }

    /// The words in a row.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        if L::IS_SHORT { 1 } else { self.len.div_ceil(LANES) }
    }

    /// The lanes of a block that are this machine's. The rest hold its neighbour's times, or padding.
    #[inline(always)]
    pub fn own(&self, block: usize) -> u16 {
        u16::MAX >> (LANES * (block + 1)).saturating_sub(self.len)
    }

    /// A block of the machine's share of `times`.
    #[inline(always)]
    pub fn load(&self, times: &[L::Time], block: usize) -> L {
        L::load(&times[self.first + block * LANES..])
    }

    /// The machine's share of a padded array, in whole blocks. With one block its length is a
    /// constant, and indexing it by [`places`](Self::places) needs no check.
    #[inline(always)]
    pub fn share<'a, T>(&self, array: &'a [T]) -> &'a [T] {
        &array[self.first..][..self.blocks() * LANES]
    }

    /// The machine's rows for one side, in whole blocks likewise.
    #[inline(always)]
    pub fn rows<'a>(&self, arcs: &'a [u16], side: usize) -> &'a [u16] {
        &arcs[self.rows[side]..][..if L::IS_SHORT { LANES } else { self.len * self.blocks() }]
    }

    /// The places in the machine's share of `orders`.
    #[inline(always)]
    pub fn places<'a>(&self, orders: &'a [u16]) -> impl DoubleEndedIterator<Item = usize> + use<'a, L> {
        orders[self.ops()].iter().map(|&place| if L::IS_SHORT { usize::from(place) % LANES } else { place.into() })
    }

    #[inline(always)]
    pub fn word(&self, side: usize, place: usize, block: usize) -> usize {
        self.rows[side] + place * self.blocks() + block
    }

    /// The word of a row that has the bit of `place`.
    #[inline(always)]
    pub fn block_of(&self, place: usize) -> usize {
        if L::IS_SHORT { 0 } else { place / LANES }
    }

    /// The `block`th word of the set that holds `place` alone.
    #[inline(always)]
    pub fn single(&self, place: usize, block: usize) -> u16 {
        u16::from(self.block_of(place) == block) << (place % LANES)
    }
}

/// A shop, with its durations in the lanes' own integers.
#[derive(Debug)]
pub struct PackedShop<L: Lanes> {
    pub shop: Shop,
    pub machines: Vec<PackedMachine<L>>,
    /// Padded by a block, as are heads and tails, so that any machine's last block can be loaded.
    pub durations: Vec<L::Time>,
    /// The words in all rows.
    pub words: usize,
    /// Whether a cycle might have no length, and so never show in heads and tails.
    pub has_weightless_cycles: bool,
}

impl<L: Lanes> PackedShop<L> {
    /// No sum that is formed has more terms than a head, a tail, a machine's load and a duration. Short lanes are kept
    /// for shops in which each machine fits in one block.
    pub fn suits(shop: &Shop) -> bool {
        4 * (shop.total_duration + 1) <= L::MAX.into() && (!L::IS_SHORT || shop.widest() <= LANES)
    }

    pub fn new(shop: Shop) -> Self {
        let mut machines = Vec::new();
        let mut words = 0;
        for (index, ops) in shop.machines.iter().enumerate() {
            let side = ops.len() * ops.len().div_ceil(LANES);
            let rows = [words, words + side];
            machines.push(PackedMachine { index, first: ops.start, len: ops.len(), rows, lanes: PhantomData });
            words += 2 * side;
        }
        let durations = shop.durations.iter().chain(&[0; LANES]).map(|&duration| L::time(duration)).collect();
        let has_weightless_cycles = shop.durations.iter().filter(|&&duration| duration == 0).count() > 1;
        Self { shop, machines, durations, words, has_weightless_cycles }
    }

    #[inline(always)]
    pub fn machine_of(&self, op: usize) -> &PackedMachine<L> {
        &self.machines[self.shop.machine_of[op]]
    }
}
