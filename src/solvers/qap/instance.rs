//! The numbers of a quadratic assignment problem.

use crate::problem::Cost;

/// Minimise, over the permutations p, the sum of `distance[k][l] × flow[p(k)][p(l)]` and
/// `linear[k][p(k)]`, where p(k) is the facility at location k.
///
/// Matrices are n × n, row by row, in the order in which a QAPLIB file holds them.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct QapInstance {
    /// The number of locations, and of facilities.
    pub n: usize,
    /// From each location to each.
    pub distance: Vec<Cost>,
    /// From each facility to each.
    pub flow: Vec<Cost>,
    /// At each location, the cost of each facility.
    pub linear: Option<Vec<Cost>>,
}

impl QapInstance {
    /// The largest n that is accepted.
    pub const MAX_SIZE: usize = 1024;
    /// The largest [`magnitude`](Self::magnitude) that is accepted. The room above it is for duals
    /// and reduced costs.
    pub const MAX_MAGNITUDE: u128 = 1 << 58;

    /// No partial sum of any permutation's cost is further from zero than this.
    pub fn magnitude(&self) -> u128 {
        fn sizes(matrix: &[Cost]) -> impl Iterator<Item = u128> {
            matrix.iter().map(|entry| u128::from(entry.unsigned_abs()))
        }
        let largest = |matrix: &[Cost]| sizes(matrix).max().unwrap_or(0);
        let product = |a: &[Cost], b: &[Cost]| sizes(a).sum::<u128>().saturating_mul(largest(b));
        let quadratic = product(&self.distance, &self.flow).max(product(&self.flow, &self.distance));
        quadratic.saturating_add(self.linear.as_deref().map_or(0, largest) * self.n as u128)
    }

    /// The cost of placing facility `facility_at[k]`, counted from 0, at each location k.
    pub fn cost(&self, facility_at: &[usize]) -> Cost {
        self.partial_cost(0..self.n, facility_at)
    }

    /// The cost among `facilities`, each at the same place in `locations`.
    pub(super) fn partial_cost(&self, locations: impl Iterator<Item = usize> + Clone, facilities: &[usize]) -> Cost {
        let n = self.n;
        let mut total = 0;
        for (k, &i) in locations.clone().zip(facilities) {
            let distances = &self.distance[k * n..][..n];
            let flows = &self.flow[i * n..][..n];
            total += self.linear.as_ref().map_or(0, |linear| linear[k * n + i]);
            total += locations.clone().zip(facilities).map(|(l, &j)| distances[l] * flows[j]).sum::<Cost>();
        }
        total
    }

    /// The same problem with locations and facilities in each other's place. Its solutions are the inverses of these.
    pub(super) fn exchanged(self) -> Self {
        let linear = self.linear.as_ref().map(|linear| self.transposed(linear));
        Self { n: self.n, distance: self.flow, flow: self.distance, linear }
    }

    /// What `facility` costs at `location` wherever the others are.
    #[inline]
    pub(super) fn alone(&self, location: usize, facility: usize) -> Cost {
        let n = self.n;
        self.distance[location * n + location] * self.flow[facility * n + facility]
            + self.linear.as_ref().map_or(0, |linear| linear[location * n + facility])
    }

    pub(super) fn is_symmetric(&self, matrix: &[Cost]) -> bool {
        (0..self.n).all(|k| (0..k).all(|l| matrix[k * self.n + l] == matrix[l * self.n + k]))
    }

    pub(super) fn has_zero_diagonal(&self, matrix: &[Cost]) -> bool {
        (0..self.n).all(|k| matrix[k * self.n + k] == 0)
    }

    pub(super) fn transposed(&self, matrix: &[Cost]) -> Vec<Cost> {
        let n = self.n;
        (0..n * n).map(|cell| matrix[cell % n * n + cell / n]).collect()
    }
}
