//! Simulated annealing, in integers and from raw random draws, so that every platform finds the same solution.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::QapInstance;
use super::kernel::{couplings, largest_cell};
use super::number::Number;
use crate::problem::Cost;
use crate::solvers::Instructions;

const SEED: u64 = 1;
/// A sweep tries each pair of locations once. There are this many times n, unless that would pass `MOST_TERMS`.
const SWEEPS: usize = 800;
/// Pricing a swap takes n terms, and about as long again as `OVERHEAD_TERMS`.
const MOST_TERMS: usize = 3_000_000_000;
const OVERHEAD_TERMS: usize = 96;
/// Enough for one cooling, which is all that a large instance can afford.
const FEWEST_STAGES: usize = 64;
/// Temperatures and logarithms have this many bits after the point.
const FRACTION_BITS: u32 = 16;
/// Rows are padded with zeros to a multiple of this, and summed in as many parts.
const LANES: usize = 8;

/// A good assignment: the facility at each location, counted from 0.
pub fn anneal(instance: &QapInstance, instructions: Instructions) -> Vec<usize> {
    match instance.n {
        1 => vec![0],
        // A swap changes two facilities' costs, each by at most twice the largest cell.
        _ if 4 * largest_cell(instance) <= i32::MAX as u128 => Walk::<i32>::new(instance, instructions).anneal(),
        _ => Walk::<i64>::new(instance, instructions).anneal(),
    }
}

struct Walk<'a, T> {
    instance: &'a QapInstance,
    instructions: Instructions,
    /// The length of a row, with its padding.
    width: usize,
    /// [`couplings`] without their diagonals. Flows are kept in the order of the locations, so rows line up.
    couplings: Vec<[Vec<T>; 2]>,
    facility_at: Vec<usize>,
    cost: Cost,
    best: (Cost, Vec<usize>),
    /// The pair of locations last tried.
    pair: (usize, usize),
    random: ChaCha8Rng,
}

impl<'a, T: Number> Walk<'a, T> {
    fn new(instance: &'a QapInstance, instructions: Instructions) -> Self {
        // An odd multiple keeps the cells of a column from competing for the same few cache lines.
        let n = instance.n;
        let chunks = instance.n.div_ceil(LANES);
        let width = LANES * if chunks < 8 { chunks } else { chunks | 1 };
        let padded = |matrix: Vec<Cost>| {
            let entry = |k: usize, l: usize| if l < n && l != k { matrix[k * n + l] } else { 0 };
            (0..n * width).map(|cell| T::truncate(entry(cell / width, cell % width))).collect()
        };
        let facility_at: Vec<_> = (0..n).collect();
        let cost = instance.cost(&facility_at);
        Self {
            instance,
            instructions,
            width,
            couplings: couplings(instance).into_iter().map(|(distance, flow)| [distance, flow].map(padded)).collect(),
            best: (cost, facility_at.clone()),
            facility_at,
            cost,
            pair: (0, 1),
            random: ChaCha8Rng::seed_from_u64(SEED),
        }
    }

    fn anneal(mut self) -> Vec<usize> {
        let n = self.instance.n;
        let pairs = n * (n - 1) / 2;
        let swaps = (SWEEPS * n).saturating_mul(pairs).min(MOST_TERMS / (n + OVERHEAD_TERMS));
        let per_stage = (n.div_ceil(4) * pairs).min(swaps / FEWEST_STAGES).max(1);
        let hottest = 2 * self.typical_change();
        let mut temperature = hottest;
        for _ in 0..swaps / per_stage {
            let uphill = self.instructions.run(
                #[inline(always)]
                || self.stage(temperature, per_stage),
            );
            // Start again when frozen, and hurry through the heat in which nothing settles.
            temperature = match uphill {
                0 => hottest,
                _ if uphill > per_stage / 8 => temperature - temperature.div_ceil(4),
                _ => temperature - temperature.div_ceil(16),
            };
        }
        debug_assert_eq!(self.cost, self.instance.cost(&self.facility_at));
        self.best.1
    }

    /// Shuffles the facilities. Returns the mean size of the changes that swaps then make, if any, in fixed point.
    fn typical_change(&mut self) -> u128 {
        let n = self.instance.n;
        let mut total = 0;
        let mut count = 0;
        for _ in 0..256.max(4 * n) {
            let k = below(&mut self.random, n);
            let l = below(&mut self.random, n - 1);
            let l = l + usize::from(l >= k);
            let change = self.change(k, l);
            self.swap(k, l, change);
            total += u128::from(change.unsigned_abs());
            count += u128::from(change != 0);
        }
        (total << FRACTION_BITS) / count.max(1)
    }

    /// Tries `swaps` pairs in turn, and takes one that costs more with a chance near 2^(−change / temperature).
    /// Returns how many of those it took.
    #[inline(always)]
    fn stage(&mut self, temperature: u128, swaps: usize) -> usize {
        let n = self.instance.n;
        let (mut k, mut l) = self.pair;
        let mut uphill = 0;
        for _ in 0..swaps {
            (k, l) = match (k, l) {
                _ if l + 1 < n => (k, l + 1),
                _ if k + 2 < n => (k + 1, k + 2),
                _ => (0, 1),
            };
            let change = self.change(k, l);
            let draw = self.random.next_u32();
            let allowed = (temperature * negative_log2(draw)) >> (2 * FRACTION_BITS);
            // Some instances are full of swaps that change nothing, and taking a swap is dearer than pricing it.
            let is_taken = if change == 0 { draw.is_multiple_of(16) } else { i128::from(change) <= allowed as i128 };
            if is_taken {
                self.swap(k, l, change);
                uphill += usize::from(change > 0);
            }
        }
        self.pair = (k, l);
        uphill
    }

    /// What swapping the facilities at locations k and l adds to the cost.
    #[inline(always)]
    fn change(&self, k: usize, l: usize) -> Cost {
        let instance = self.instance;
        let width = self.width;
        let n = instance.n;
        let i = self.facility_at[k];
        let j = self.facility_at[l];
        let mut parts = [T::default(); LANES];
        let mut total = T::default();
        for [distance, flow] in &self.couplings {
            let (at_k, at_l) = (&distance[k * width..][..width], &distance[l * width..][..width]);
            let (of_k, of_l) = (&flow[k * width..][..width], &flow[l * width..][..width]);
            let distances = at_k.as_chunks::<LANES>().0.iter().zip(at_l.as_chunks::<LANES>().0);
            let flows = of_k.as_chunks::<LANES>().0.iter().zip(of_l.as_chunks::<LANES>().0);
            for ((at_k, at_l), (of_k, of_l)) in distances.zip(flows) {
                for lane in 0..LANES {
                    parts[lane] = parts[lane].add_product(at_k[lane].minus(at_l[lane]), of_l[lane].minus(of_k[lane]));
                }
            }
            // The sum treated k and l as third locations too.
            total = total.add_product(at_k[l], of_k[l]).add_product(at_l[k], of_l[k]);
        }
        for part in parts {
            total = total.add_product(part, T::truncate(1));
        }
        let one_way = |matrix: &[Cost], a: usize, b: usize| matrix[a * n + b].wrapping_sub(matrix[b * n + a]);
        let between = if self.couplings.len() == 1 {
            0
        } else {
            one_way(&instance.distance, k, l) * one_way(&instance.flow, j, i)
        };
        let alone = instance.alone(k, j) + instance.alone(l, i) - instance.alone(k, i) - instance.alone(l, j);
        total.into() + between + alone
    }

    #[inline(always)]
    fn swap(&mut self, k: usize, l: usize, change: Cost) {
        let width = self.width;
        for [_, flow] in &mut self.couplings {
            let (before, after) = flow.split_at_mut(k.max(l) * width);
            before[k.min(l) * width..][..width].swap_with_slice(&mut after[..width]);
            flow.chunks_exact_mut(width).for_each(|row| row.swap(k, l));
        }
        self.facility_at.swap(k, l);
        self.cost += change;
        if self.cost < self.best.0 {
            self.best.0 = self.cost;
            self.best.1.copy_from_slice(&self.facility_at);
        }
    }
}

fn below(random: &mut ChaCha8Rng, limit: usize) -> usize {
    ((u64::from(random.next_u32()) * limit as u64) >> 32) as usize
}

/// −log₂(draw / 2³²) in fixed point, straight between the powers of two.
fn negative_log2(draw: u32) -> u128 {
    let zeros = (draw | 1).leading_zeros();
    let fraction = (draw << zeros << 1) >> (32 - FRACTION_BITS);
    u128::from(((zeros + 1) << FRACTION_BITS) - fraction)
}
