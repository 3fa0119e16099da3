//! Which rows of a matrix an automorphism can take to which, while it leaves some rows where they are.
//!
//! Rows get colours that every automorphism must respect. Two rows are then given a colour of their own, one on each
//! side of a map, and so on until the colours spell out a permutation. Only one that has been checked joins two orbits.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::problem::Cost;

/// The known orbits are forgotten when they cover this many rows in all.
const MOST_KEPT: usize = 1 << 23;

/// For each row, the last row of its orbit.
pub(super) type Orbits = Arc<[u16]>;

/// The automorphisms of a square matrix whose rows also carry labels.
pub struct Automorphisms {
    n: usize,
    matrix: Vec<Cost>,
    labels: Vec<Vec<Cost>>,
    /// By the set of fixed rows.
    known: Mutex<FxHashMap<Vec<u64>, Option<Orbits>>>,
}

impl Automorphisms {
    pub fn new(matrix: &[Cost], labels: Vec<Vec<Cost>>) -> Self {
        Self { n: labels.len(), matrix: matrix.to_vec(), labels, known: Mutex::default() }
    }

    /// The orbits under the automorphisms that move none of `fixed`, or `None` if each row is alone in its own.
    pub fn orbits(&self, fixed: impl Iterator<Item = usize>) -> Option<Orbits> {
        let mut set = vec![0u64; self.n.div_ceil(64)];
        fixed.for_each(|row| set[row / 64] |= 1 << (row % 64));
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(orbits) = known().get(&set) {
            return orbits.clone();
        }
        let orbits = self.find_orbits(|row| set[row / 64] >> (row % 64) & 1 != 0);
        let mut known = known();
        if known.len() * self.n.max(64) >= MOST_KEPT {
            known.clear();
        }
        known.insert(set, orbits.clone());
        orbits
    }

    fn find_orbits(&self, is_fixed: impl Fn(usize) -> bool) -> Option<Orbits> {
        let n = self.n;
        let colour = |row: usize| {
            let own = mix(if is_fixed(row) { row as u64 + 1 } else { 0 }, self.entry(row, row) as u64);
            self.labels[row].iter().fold(own, |colour, &label| mix(colour, label as u64))
        };
        // Matrices can be built on which the search takes for ever. Giving up only leaves some orbits divided.
        let mut search = OrbitSearch { of: self, rounds_left: 256 + 16 * n };
        let colours = search.refined((0..n).map(colour).collect())?;
        let mut last: Vec<usize> = (0..n).collect();
        for row in (0..n).rev() {
            for later in (row + 1..n).filter(|&later| colours[later] == colours[row]) {
                if last[row] != row || last[later] != later {
                    continue;
                }
                let image = self.swap(row, later).or_else(|| search.map([&colours, &colours], [row, later]));
                for (from, to) in image.into_iter().flatten().enumerate() {
                    let (lower, higher) = (last[from].min(last[to]), last[from].max(last[to]));
                    if lower != higher {
                        last.iter_mut().filter(|last| **last == lower).for_each(|last| *last = higher);
                    }
                }
            }
        }
        (0..n).any(|row| last[row] != row).then(|| last.into_iter().map(|row| row as u16).collect())
    }

    fn entry(&self, row: usize, column: usize) -> Cost {
        self.matrix[row * self.n + column]
    }

    /// The permutation that exchanges two rows and no others, if it is an automorphism.
    fn swap(&self, a: usize, b: usize) -> Option<Vec<usize>> {
        let mut image: Vec<usize> = (0..self.n).collect();
        image.swap(a, b);
        self.is_automorphism(&image).then_some(image)
    }

    fn is_automorphism(&self, image: &[usize]) -> bool {
        let keeps = |a: usize, b: usize| self.entry(a, b) == self.entry(image[a], image[b]);
        let mut moved = (0..self.n).filter(|&row| image[row] != row);
        moved.all(|a| self.labels[a] == self.labels[image[a]] && (0..self.n).all(|b| keeps(a, b) && keeps(b, a)))
    }
}

struct OrbitSearch<'a> {
    of: &'a Automorphisms,
    rounds_left: usize,
}

impl OrbitSearch<'_> {
    /// Mixes each row's colour with its entries and their columns' colours, until that tells no more rows apart.
    fn refined(&mut self, mut colours: Vec<u64>) -> Option<Vec<u64>> {
        let distinct = |colours: &[u64]| sorted(colours).chunk_by(|a, b| a.0 == b.0).count();
        loop {
            self.rounds_left = self.rounds_left.checked_sub(1)?;
            let seen =
                |a: usize, b: usize| mix(mix(colours[b], self.of.entry(a, b) as u64), self.of.entry(b, a) as u64);
            let recoloured = |a: usize| mix(colours[a], (0..self.of.n).map(|b| seen(a, b)).fold(0, u64::wrapping_add));
            let next: Vec<u64> = (0..self.of.n).map(recoloured).collect();
            if distinct(&next) <= distinct(&colours) {
                return Some(next);
            }
            colours = next;
        }
    }

    /// An automorphism that takes the first colouring to the second, and the first of `rows` to the second.
    fn map(&mut self, colourings: [&[u64]; 2], rows: [usize; 2]) -> Option<Vec<usize>> {
        let mut singled_out = |side: usize| {
            let mut colours = colourings[side].to_vec();
            colours[rows[side]] = mix(colours[rows[side]], u64::MAX);
            self.refined(colours)
        };
        let (from, to) = (singled_out(0)?, singled_out(1)?);
        let (from_by_colour, to_by_colour) = (sorted(&from), sorted(&to));
        let mut image = vec![0; from.len()];
        for (&(colour, row), &(other_colour, other)) in from_by_colour.iter().zip(&to_by_colour) {
            image[row] = (colour == other_colour).then_some(other)?;
        }
        if self.of.is_automorphism(&image) {
            return Some(image);
        }
        let (colour, row) = from_by_colour.windows(2).find(|pair| pair[0].0 == pair[1].0)?[0];
        (0..to.len()).filter(|&other| to[other] == colour).find_map(|other| self.map([&from, &to], [row, other]))
    }
}

/// Each colour with its row.
fn sorted(colours: &[u64]) -> Vec<(u64, usize)> {
    let mut pairs: Vec<_> = colours.iter().copied().zip(0..).collect();
    pairs.sort_unstable();
    pairs
}

/// The same on every host, as a tree must be.
fn mix(colour: u64, word: u64) -> u64 {
    let product = u128::from(colour ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    let product = u128::from((product >> 64) as u64 ^ product as u64 ^ word) * 0xd1b5_4a32_d192_ed03;
    (product >> 64) as u64 ^ product as u64
}
