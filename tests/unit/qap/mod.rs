//! Seeded instances for the tests of the solver.

use meiko::unstable::reading::{Typed, load};
use meiko::unstable::solvers::{Instructions, Qap, QapInstance};
use meiko::{Cost, Tests};
use rand::Rng;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

mod heuristic;
mod kernels;
mod search;
mod symmetry;

const LEVELS: [Tests; 3] = [Tests::Full, Tests::NoForcing, Tests::Pure];

fn bundled(name: &str) -> QapInstance {
    let Typed::Qap(numbers) = load(name, None).unwrap().numbers() else { panic!("{name} is no QAP") };
    numbers
}

fn tuned_solvers(instance: &QapInstance) -> Vec<Qap> {
    Instructions::available().into_iter().map(|set| Qap::with_kernel(instance.clone(), Some(set))).collect()
}

struct Draws(ChaCha8Rng);

impl Draws {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.0.next_u64() % limit as u64) as usize
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    fn permutation(&mut self, n: usize) -> Vec<usize> {
        let mut items: Vec<_> = (0..n).collect();
        (1..n).for_each(|k| items.swap(k, self.below(k + 1)));
        items
    }

    /// Entries of up to `largest` in size: even, sparse, or at the extremes by cell, by row or by column.
    fn matrix(&mut self, n: usize, largest: Cost, signed: bool) -> Vec<Cost> {
        let least = if signed { -largest } else { 0 };
        let (texture, heavy): (_, Vec<_>) = (self.below(6), (0..n).map(|_| self.one_in(2)).collect());
        let extreme = |high: bool| if high { largest } else { least };
        let entry = |cell: usize| match texture {
            0 => extreme(self.one_in(2)),
            1 => extreme(heavy[cell / n] != self.one_in(12)),
            2 => extreme(heavy[cell % n] != self.one_in(12)),
            3 if !self.one_in(4) => 0,
            _ => least + (self.0.next_u64() % (largest - least + 1) as u64) as Cost,
        };
        (0..n * n).map(entry).collect()
    }

    /// Each matrix may be symmetric and may have a zero diagonal, and there may be a linear term.
    fn instance(&mut self, n: usize, largest: Cost, signed: bool) -> QapInstance {
        let like_nugent = self.one_in(3);
        let [distance, flow] = [(); 2].map(|()| {
            let mut matrix = self.matrix(n, largest, signed);
            if like_nugent || self.one_in(3) {
                (0..n).for_each(|k| (0..k).for_each(|l| matrix[k * n + l] = matrix[l * n + k]));
            }
            if like_nugent || self.one_in(2) {
                (0..n).for_each(|k| matrix[k * n + k] = 0);
            }
            matrix
        });
        let linear = self.one_in(3).then(|| self.matrix(n, largest * largest * n as Cost, signed));
        QapInstance { n, distance, flow, linear }
    }
}
