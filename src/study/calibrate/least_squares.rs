//! Non-negative least squares, by Lawson and Hanson's method.
//!
//! The crate `nnls` now and then stops short of the minimum, with nothing to show it, and takes no starting point.

/// Slopes and lengths below these are rounding errors, as the columns have length 1.
const LEAST_SLOPE: f64 = 1e-13;
const LEAST_LENGTH: f64 = 1e-10;

pub fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// The sum of the `columns`, each times its weight.
pub fn mix(columns: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let row = |row: usize| columns.iter().zip(weights).map(|(column, weight)| column[row] * weight).sum();
    (0..columns[0].len()).map(row).collect()
}

/// The weights, none negative, that bring the `columns`, none all zero, closest to `goal`. The search begins at `start`.
pub fn solve(columns: &[Vec<f64>], goal: &[f64], start: &[f64]) -> Vec<f64> {
    let lengths: Vec<f64> = columns.iter().map(|column| length(column)).collect();
    let columns: Vec<Vec<f64>> = columns.iter().map(|column| unit(column)).collect();
    let mut weights: Vec<f64> = start.iter().zip(&lengths).map(|(weight, length)| weight * length).collect();
    let mut free: Vec<usize> = (0..columns.len()).filter(|&at| weights[at] > 0.0).collect();
    // Each round lowers the error, so no set of free columns comes twice. Rounding aside, far fewer are needed.
    for _ in 0..100 * columns.len() {
        loop {
            let best = unconstrained(free.iter().map(|&at| &columns[at][..]), goal);
            // Go towards it until a weight reaches zero, and hold that one there.
            let steps = free.iter().zip(&best).filter(|(_, best)| **best < 0.0);
            let blocked =
                steps.map(|(&at, best)| (weights[at] / (weights[at] - best), at)).min_by(|a, b| a.0.total_cmp(&b.0));
            let step = blocked.map_or(1.0, |(step, _)| step);
            for (&at, best) in free.iter().zip(&best) {
                weights[at] = (weights[at] + step * (best - weights[at])).max(0.0);
            }
            let Some((_, held)) = blocked else { break };
            weights[held] = 0.0;
            free.retain(|&at| at != held);
        }
        let error: Vec<f64> = goal.iter().zip(mix(&columns, &weights)).map(|(goal, sum)| goal - sum).collect();
        let slopes = (0..columns.len()).filter(|at| !free.contains(at)).map(|at| (dot(&columns[at], &error), at));
        match slopes.filter(|it| it.0 > LEAST_SLOPE * length(goal)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, steepest)) => free.push(steepest),
            None => break,
        }
    }
    weights.iter().zip(lengths).map(|(weight, length)| weight / length).collect()
}

/// For each column, the length of the part of it that the earlier ones do not span.
pub(super) fn new_parts(columns: &[&[f64]]) -> Vec<f64> {
    let units: Vec<Vec<f64>> = columns.iter().map(|column| unit(column)).collect();
    let parts = triangle(units.iter().map(Vec::as_slice));
    parts.iter().zip(columns).map(|((_, new), column)| new.map_or(0.0, |new| new * length(column))).collect()
}

fn length(column: &[f64]) -> f64 {
    dot(column, column).sqrt()
}

pub fn unit(column: &[f64]) -> Vec<f64> {
    let length = length(column);
    column.iter().map(|cell| cell / length).collect()
}

/// By Gram and Schmidt: each column's parts along the earlier ones' directions, and the length of any rest.
fn triangle<'a>(columns: impl Iterator<Item = &'a [f64]>) -> Vec<(Vec<f64>, Option<f64>)> {
    let mut basis = Vec::<Vec<f64>>::new();
    let mut triangle = Vec::new();
    for column in columns {
        let mut rest = column.to_vec();
        let mut parts = vec![0.0; basis.len()];
        // The second pass removes what rounding left, which matters for columns that are nearly parallel.
        for (at, direction) in basis.iter().enumerate().cycle().take(2 * basis.len()) {
            let part = dot(direction, &rest);
            rest.iter_mut().zip(direction).for_each(|(cell, along)| *cell -= part * along);
            parts[at] += part;
        }
        let new = Some(length(&rest)).filter(|&length| length > LEAST_LENGTH);
        basis.push(rest.iter().map(|cell| new.map_or(0.0, |length| cell / length)).collect());
        triangle.push((parts, new));
    }
    triangle
}

/// Plain least squares. A column that the earlier ones span gets no weight.
fn unconstrained<'a>(columns: impl Iterator<Item = &'a [f64]>, goal: &'a [f64]) -> Vec<f64> {
    let mut triangle = triangle(columns.chain([goal]));
    let (mut weights, _) = triangle.pop().expect("the goal came last");
    for (at, (parts, length)) in triangle.iter().enumerate().rev() {
        let weight = length.map_or(0.0, |length| weights[at] / length);
        weights[at] = weight;
        weights.iter_mut().zip(parts).for_each(|(earlier, part)| *earlier -= part * weight);
    }
    weights
}
