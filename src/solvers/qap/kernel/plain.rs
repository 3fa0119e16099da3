//! The Gilmore–Lawler bound as the textbook has it: sort at every node, and solve from scratch.

use super::{Goal, Kernel, Workspace};
use crate::problem::Cost;
use crate::solvers::qap::QapInstance;
use crate::solvers::qap::node::Node;
use crate::solvers::qap::rules::Relaxation;

/// The twin that the tuned kernels are tested against.
pub(super) struct Plain;

impl Kernel for Plain {
    fn bound(&self, instance: &QapInstance, node: &mut Node, goal: &Goal, workspace: &mut Workspace) -> Cost {
        relax(instance, node).decide(node, goal, &mut workspace.increases)
    }

    fn lane_bits(&self) -> u32 {
        Cost::BITS
    }
}

fn relax(instance: &QapInstance, node: &Node) -> Relaxation {
    let QapInstance { n, distance, flow, linear } = instance;
    let n = *n;
    let placed: Vec<_> = node.placed(n).collect();
    let locations: Vec<_> = (0..n).filter(|&k| node.facility_at(k).is_none()).collect();
    let facilities: Vec<_> = (0..n).filter(|&i| placed.iter().all(|&(_, j)| i != j)).collect();
    let alone = |k: usize, i: usize| linear.as_ref().map_or(0, |linear| linear[k * n + i]);
    let between = |(k, i): (usize, usize), (l, j): (usize, usize)| distance[k * n + l] * flow[i * n + j];

    let fixed: Cost =
        placed.iter().map(|&a| alone(a.0, a.1) + placed.iter().map(|&b| between(a, b)).sum::<Cost>()).sum();
    let (distances, flows) = (sorted_rows(distance, n, &locations), sorted_rows(flow, n, &facilities));
    let mut costs = Vec::with_capacity(locations.len().pow(2));
    for (&k, distances) in locations.iter().zip(&distances) {
        for (&i, flows) in facilities.iter().zip(&flows) {
            let to_free: Cost = distances.iter().rev().zip(flows).map(|(d, f)| d * f).sum();
            let to_placed: Cost = placed.iter().map(|&b| between((k, i), b) + between(b, (k, i))).sum();
            costs.push(alone(k, i) + between((k, i), (k, i)) + to_free + to_placed);
        }
    }
    let bound = fixed + reduce(&mut costs, locations.len());
    Relaxation { bound, locations, facilities, reduced: costs }
}

/// For each free row, its entries in the other free columns, rising.
fn sorted_rows(matrix: &[Cost], n: usize, free: &[usize]) -> Vec<Vec<Cost>> {
    let sorted = |&row: &usize| {
        let mut entries: Vec<_> =
            free.iter().filter(|&&other| other != row).map(|other| matrix[row * n + other]).collect();
        entries.sort_unstable();
        entries
    };
    free.iter().map(sorted).collect()
}

/// Solves the m × m assignment problem, leaves its reduced costs in `costs`, and returns its value.
///
/// Column reduction followed by shortest augmenting paths ends with the largest optimal column duals that are no
/// larger than each column's cheapest entry. The shape of the whole tree depends on that choice.
fn reduce(costs: &mut [Cost], m: usize) -> Cost {
    let mut u = vec![0; m];
    let mut v: Vec<Cost> = (0..m).map(|c| (0..m).map(|r| costs[r * m + c]).min().unwrap_or(0)).collect();
    let mut row_of = vec![None; m];
    for start in 0..m {
        augment(costs, start, &mut u, &mut v, &mut row_of);
    }
    for (cell, cost) in costs.iter_mut().enumerate() {
        *cost -= u[cell / m] + v[cell % m];
    }
    u.iter().zip(&v).map(|(u, v)| u + v).sum()
}

/// Matches row `start` along a shortest augmenting path.
fn augment(costs: &[Cost], start: usize, u: &mut [Cost], v: &mut [Cost], row_of: &mut [Option<usize>]) {
    let m = u.len();
    let mut length = vec![Cost::MAX; m];
    let mut reached_from = vec![None; m];
    let mut seen = vec![false; m];
    let mut row = Some(start);
    let mut column = None;
    let mut so_far = 0;
    while let Some(r) = row {
        for c in (0..m).filter(|&c| !seen[c]) {
            let through = so_far + costs[r * m + c] - u[r] - v[c];
            if through < length[c] {
                length[c] = through;
                reached_from[c] = column;
            }
        }
        let nearest = (0..m).filter(|&c| !seen[c]).min_by_key(|&c| length[c]).expect("a free row has a free column");
        seen[nearest] = true;
        row = row_of[nearest];
        column = Some(nearest);
        so_far = length[nearest];
    }
    u[start] += so_far;
    for c in (0..m).filter(|&c| seen[c]) {
        v[c] -= so_far - length[c];
        if let Some(r) = row_of[c] {
            u[r] += so_far - length[c];
        }
    }
    while let Some(c) = column {
        column = reached_from[c];
        row_of[c] = column.map_or(Some(start), |previous: usize| row_of[previous]);
    }
}
