//! Simulated annealing.

use super::search::brute_force;
use super::*;
use meiko::Problem;
use meiko::unstable::solvers::anneal;

fn annealed(instance: QapInstance) -> Cost {
    let solver = Qap::new(instance);
    solver.verify(&solver.heuristic().unwrap()).unwrap()
}

#[test]
fn finds_the_optima_of_the_papers_instances() {
    for (name, optimum) in [("nug10", 354), ("nug12", 578), ("nug14", 1014), ("nug15", 1150), ("nug16b", 1240)] {
        assert_eq!(annealed(bundled(name)), optimum, "{name}");
    }
}

#[test]
fn finds_the_optima_of_small_instances_of_every_shape() {
    for seed in 0..120 {
        let mut draws = Draws::new(seed);
        let (largest, signed) = ([1, 100, 1 << 25][draws.below(3)], draws.one_in(2));
        let instance = draws.instance(1 + seed as usize % 6, largest, signed);
        assert_eq!(annealed(instance.clone()), brute_force(&instance, &mut Vec::new()), "seed {seed}");
    }
}

/// A different answer means that the draws have changed, and with them every run that starts from the heuristic.
#[test]
fn draws_are_pinned() {
    // A ring on a ring has 28 optima, and the draws decide which is found.
    let apart = |cell: usize| (cell / 14).abs_diff(cell % 14).min(14 - (cell / 14).abs_diff(cell % 14)) as Cost;
    let (distance, flow) = (0..14 * 14).map(|cell| (apart(cell), Cost::from(apart(cell) == 3))).unzip();
    let instance = QapInstance { n: 14, distance, flow, linear: None };
    for instructions in Instructions::available() {
        assert_eq!(anneal(&instance, instructions), [2, 5, 8, 11, 0, 3, 6, 9, 12, 1, 4, 7, 10, 13]);
    }
}
