//! Where each node of a wiring is drawn.

use std::f64::consts::TAU;

use crate::machine::{Machine, Routes, Wiring};

type Xy = (f64, f64);

const ROUNDS: usize = 200;
/// A listed wiring goes on a circle if two of its nodes would be nearer than this share of a link.
const LEAST_GAP: f64 = 0.55;

/// A place for each node, and then for any switch.
pub fn places(machine: &Machine, routes: &Routes) -> Vec<Xy> {
    let count = machine.nodes() as usize;
    let round = || circle(&routes.tour());
    match (&machine.cabling.wiring, routes.columns()) {
        // A torus of one row is a ring.
        (_, Some(columns)) if columns < count => {
            (0..count).map(|node| ((node % columns) as f64, (node / columns) as f64)).collect()
        }
        (Wiring::Hypercube, _) => karnaugh_map(count),
        (Wiring::Switch, _) if count > 1 => [round(), vec![(0.0, 0.0)]].concat(),
        (Wiring::Explicit(_), _) if count > 2 => by_distances(routes, round()).unwrap_or_else(round),
        _ => round(),
    }
}

/// Clockwise from the top, in the order of `tour`.
fn circle(tour: &[usize]) -> Vec<Xy> {
    let mut places = vec![(0.0, 0.0); tour.len()];
    for (step, &node) in tour.iter().enumerate() {
        let angle = TAU * step as f64 / tour.len() as f64;
        places[node] = (libm::sin(angle), -libm::cos(angle));
    }
    places
}

/// Rows and columns are numbered by a Gray code, so that nodes side by side are linked.
fn karnaugh_map(count: usize) -> Vec<Xy> {
    let column_bits = count.next_power_of_two().ilog2().div_ceil(2);
    let step_of = |code: usize| (0..usize::BITS).fold(0, |step, shift| step ^ code >> shift) as f64;
    (0..count).map(|node| (step_of(node % (1 << column_bits)), step_of(node >> column_bits))).collect()
}

/// Stress majorisation: nodes move until their distances on paper are near their distances in hops. `None` if that
/// leaves some too close to be told apart.
fn by_distances(routes: &Routes, mut places: Vec<Xy>) -> Option<Vec<Xy>> {
    let count = places.len();
    let hops = hops_between(routes, count);
    let others = |node: usize| (0..count).filter(move |&other| other != node);
    let apart = |a: Xy, b: Xy| libm::hypot(a.0 - b.0, a.1 - b.1);
    for node in (0..ROUNDS).flat_map(|_| 0..count) {
        let mut sum = (0.0, 0.0);
        let mut weights = 0.0;
        for other in others(node) {
            let (own, theirs) = (places[node], places[other]);
            let weight = 1.0 / (hops[node][other] * hops[node][other]);
            let stretch = hops[node][other] / apart(own, theirs).max(1e-9);
            sum.0 += weight * (theirs.0 + stretch * (own.0 - theirs.0));
            sum.1 += weight * (theirs.1 + stretch * (own.1 - theirs.1));
            weights += weight;
        }
        places[node] = (sum.0 / weights, sum.1 / weights);
    }
    let is_clear = (0..count).all(|node| others(node).all(|other| apart(places[node], places[other]) >= LEAST_GAP));

    // Turned so that the first link of node 0 points to the right, which sets a mesh upright.
    let (from, to) = (places[0], places[*routes.neighbours(0).first()?]);
    let (cos, sin) = ((to.0 - from.0) / apart(from, to), (to.1 - from.1) / apart(from, to));
    is_clear.then(|| places.iter().map(|&(x, y)| (x * cos + y * sin, y * cos - x * sin)).collect())
}

/// By Floyd and Warshall's method.
fn hops_between(routes: &Routes, count: usize) -> Vec<Vec<f64>> {
    let mut hops = vec![vec![f64::INFINITY; count]; count];
    for (a, b) in routes.links() {
        hops[a][b] = 1.0;
        hops[b][a] = 1.0;
    }
    for through in 0..count {
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            hops[a][b] = hops[a][b].min(hops[a][through] + hops[through][b]);
        }
    }
    hops
}
