//! Tours that visit each processor of a wiring once and, where they can, go only along its links.

use std::collections::VecDeque;

use crate::random::{Draws, Purpose};

/// The search of a listed wiring gives up after this many rotations for each processor.
const ROTATIONS: usize = 64;

/// Snakes through all columns but the first, and comes back along that.
pub fn of_torus(rows: usize, columns: usize) -> Vec<usize> {
    let mut tour = vec![0];
    for row in 0..rows {
        tour.extend((1..columns).map(|step| row * columns + if row % 2 == 0 { step } else { columns - step }));
    }
    tour.extend((1..rows).rev().map(|row| row * columns));
    tour
}

/// The Gray code, and its like for a cube that lacks its last corners. Only an even count can have a closed tour.
pub fn of_hypercube(count: usize) -> Vec<usize> {
    if count.is_power_of_two() {
        (0..count).map(|step| step ^ step >> 1).collect()
    } else if count.is_multiple_of(2) {
        // Out along the even numbers, and back along the odd ones.
        let half = of_hypercube(count / 2);
        half.iter().map(|corner| 2 * corner).chain(half.iter().rev().map(|corner| 2 * corner + 1)).collect()
    } else {
        let last = count - 1;
        let mut tour = starting_at(last & (last - 1), of_hypercube(last));
        tour.insert(0, last);
        tour
    }
}

/// Pósa's search: lengthen a path while its end has a free neighbour, and otherwise rotate it to get another end. It may
/// miss a tour that there is. What it leaves out follows, nearest first.
pub fn of_list(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let count = neighbours.len();
    let are_linked = |a: usize, b: usize| neighbours[a].contains(&b);
    if (0..count).all(|at| are_linked(at, (at + 1) % count)) {
        return (0..count).collect();
    }
    let mut draws = Draws::new(0, Purpose::Tours, 0);
    let mut path = vec![0];
    let mut is_free = vec![true; count];
    is_free[0] = false;
    let mut rotations = ROTATIONS * count;
    while rotations > 0 {
        let end = path[path.len() - 1];
        let free_around = |at: usize| neighbours[at].iter().copied().filter(|&other| is_free[other]);
        if let Some(next) = free_around(end).min_by_key(|&next| free_around(next).count()) {
            is_free[next] = false;
            path.push(next);
        } else if path.len() == count && are_linked(end, path[0]) {
            break;
        } else {
            // One choice in so many turns the whole path round, which frees an end that has no other link.
            let pivot = neighbours[end].get(draws.below(neighbours[end].len() as u64 + 1) as usize);
            let kept = pivot.and_then(|pivot| path.iter().rposition(|at| at == pivot)).map_or(0, |place| place + 1);
            path[kept..].reverse();
            rotations -= 1;
        }
    }
    while let Some(next) = nearest_free(neighbours, path[path.len() - 1], &is_free) {
        is_free[next] = false;
        path.push(next);
    }
    path
}

fn nearest_free(neighbours: &[Vec<usize>], from: usize, is_free: &[bool]) -> Option<usize> {
    let mut is_reached = vec![false; neighbours.len()];
    let mut reached = VecDeque::from([from]);
    while let Some(at) = reached.pop_front() {
        if is_free[at] {
            return Some(at);
        }
        for &next in &neighbours[at] {
            if !is_reached[next] {
                is_reached[next] = true;
                reached.push_back(next);
            }
        }
    }
    None
}

/// The same round, begun at `first`.
pub fn starting_at(first: usize, mut tour: Vec<usize>) -> Vec<usize> {
    let place = tour.iter().position(|&at| at == first).unwrap_or(0);
    tour.rotate_left(place);
    tour
}
