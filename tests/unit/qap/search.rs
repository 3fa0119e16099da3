//! Whole searches, against brute force and the paper.

use super::*;
use meiko::unstable::private;
use meiko::{Bound, Problem};

/// Lazy depth-first search. Returns the last solution found and the number of bounds.
pub(super) fn search(solver: &impl Problem, tests: Tests, incumbent: Option<Cost>) -> (Option<Cost>, u64) {
    let mut context = private::context(incumbent, tests, false);
    let (mut pool, mut workspace, mut best) = (vec![(Cost::MIN, solver.root())], Default::default(), None);
    while let Some((key, mut node)) = pool.pop() {
        let incumbent = context.incumbent().unwrap_or(Cost::MAX);
        if key >= incumbent {
            continue;
        }
        match solver.bound(&mut node, &mut workspace, &mut context) {
            Bound::Solved(value, solution) => {
                assert_eq!(solver.verify(&solution), Ok(value));
                assert!(value < incumbent);
                best = Some(value);
                private::set_incumbent(&mut context, best);
            }
            Bound::AtLeast(bound) if bound < incumbent => {
                let mut store = |child, increase| pool.push((bound + increase, child));
                solver.branch(node, &mut workspace, &mut context, &mut store);
            }
            _ => {}
        }
    }
    (best, private::work(&context)["qap_bound"])
}

/// The least cost of any way to extend `facility_at`, worked out without the solver's code.
pub(super) fn brute_force(instance: &QapInstance, facility_at: &mut Vec<usize>) -> Cost {
    let (n, k) = (instance.n, facility_at.len());
    let extended = |i: usize| {
        if facility_at.contains(&i) {
            return None;
        }
        let QapInstance { distance, flow, linear, .. } = instance;
        let mut cost = distance[k * n + k] * flow[i * n + i] + linear.as_ref().map_or(0, |linear| linear[k * n + i]);
        for (l, &j) in facility_at.iter().enumerate() {
            cost += distance[k * n + l] * flow[i * n + j] + distance[l * n + k] * flow[j * n + i];
        }
        facility_at.push(i);
        cost += brute_force(instance, facility_at);
        facility_at.pop();
        Some(cost)
    };
    (0..n).filter_map(extended).min().unwrap_or(0)
}

#[test]
fn every_kernel_finds_the_brute_force_optimum_at_each_level_of_tests() {
    let mut passed_32_bits = 0;
    for seed in 0..420 {
        let mut draws = Draws::new(seed);
        let (largest, signed) = ([1, 5, 100, 1 << 25][draws.below(4)], draws.one_in(3));
        let instance = draws.instance(1 + seed as usize % 7, largest, signed);
        let optimum = brute_force(&instance, &mut Vec::new());
        passed_32_bits += usize::from(optimum.abs() > 1 << 32);
        for solver in tuned_solvers(&instance).iter().chain([&Qap::with_kernel(instance.clone(), None)]) {
            assert_eq!(optimum % solver.granularity(), 0);
            for tests in LEVELS {
                for start in [None, Some(optimum + 1), Some(optimum + 2), Some(optimum + largest * largest)] {
                    assert_eq!(search(solver, tests, start).0, Some(optimum), "seed {seed}, {tests:?}, {start:?}");
                }
                assert_eq!(search(solver, tests, Some(optimum)).0, None, "seed {seed}, {tests:?}");
            }
        }
    }
    assert!(passed_32_bits > 20);
}

#[test]
fn a_planted_optimum_is_found_with_nodes_on_the_heap() {
    let (n, mut draws) = (40, Draws::new(0));
    let mut instance = draws.instance(n, 2, true);
    // Any other assignment pays at least twice this, which is more than the quadratic term can vary.
    let mut linear = vec![4 * (n * n) as Cost + 1; n * n];
    let planted = draws.permutation(n);
    planted.iter().enumerate().for_each(|(location, facility)| linear[location * n + facility] = 0);
    instance.linear = Some(linear);
    let optimum = instance.cost(&planted);
    for tests in LEVELS {
        assert_eq!(search(&Qap::new(instance.clone()), tests, Some(optimum + 1)).0, Some(optimum));
    }
}

#[test]
fn every_kernel_bounds_as_many_nodes_as_the_paper() {
    let instance = bundled("nug10");
    for solver in tuned_solvers(&instance).iter().chain([&Qap::with_kernel(instance.clone(), None)]) {
        assert_eq!(LEVELS.map(|tests| search(solver, tests, Some(361))), [650, 719, 1727].map(|n| (Some(354), n)));
    }
}

#[test]
fn the_work_of_a_bound_depends_on_its_size_and_on_whether_it_fathoms() {
    let solver = Qap::new(bundled("nug12"));
    for (incumbent, tested) in [(590, 144), (0, 0)] {
        let mut context = private::context(Some(incumbent), Tests::Full, false);
        solver.bound(&mut solver.root(), &mut Default::default(), &mut context);
        let kinds = ["qap_bound", "qap_cell", "qap_term", "qap_test"];
        assert_eq!(kinds.map(|kind| private::work(&context).get(kind).copied().unwrap_or(0)), [1, 144, 1728, tested]);
    }
}

#[test]
fn only_permutations_are_verified() {
    let solver = Qap::new(QapInstance { n: 2, distance: vec![1, 2, 3, 4], flow: vec![5, 6, 7, 8], linear: None });
    assert_eq!(solver.verify(&vec![2, 1]), Ok(8 + 2 * 7 + 3 * 6 + 4 * 5));
    for (solution, cause) in [(vec![1], "places 1"), (vec![0, 1], "not between"), (vec![2, 2], "twice")] {
        assert!(solver.verify(&solution).unwrap_err().contains(cause));
    }
}
