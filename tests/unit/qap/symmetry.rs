//! Orbits, and searches without mirrors or with the matrices exchanged, against brute force.

use super::search::brute_force;
use super::search::search;
use super::*;
use meiko::Problem;
use meiko::unstable::solvers::{Automorphisms, Symmetries, WithoutMirrors};

impl Draws {
    /// A permutation that moves some items, in cycles of one length.
    fn generator(&mut self, n: usize) -> Vec<usize> {
        let (order, length, mut image) = (self.permutation(n), 2 + self.below(3), Vec::from_iter(0..n));
        for cycle in order.chunks_exact(length).take(1 + self.below(n)) {
            (0..length).for_each(|place| image[cycle[place]] = cycle[(place + 1) % length]);
        }
        image
    }

    /// Both matrices and the linear term made invariant under up to two permutations of each side.
    fn symmetric_instance(&mut self, n: usize) -> QapInstance {
        let (largest, signed) = ([1, 3, 50][self.below(3)], self.one_in(4));
        let mut instance = self.instance(n, largest, signed);
        let [locations, facilities] = [(); 2].map(|()| Vec::from_iter((0..self.below(3)).map(|_| self.generator(n))));
        let both = |image: &Vec<usize>| (image.clone(), image.clone());
        make_invariant(&mut instance.distance, n, &Vec::from_iter(locations.iter().map(both)));
        make_invariant(&mut instance.flow, n, &Vec::from_iter(facilities.iter().map(both)));
        // Now and then the linear term is left to spoil the symmetry.
        if let Some(linear) = instance.linear.as_mut().filter(|_| !self.one_in(3)) {
            let by_row = locations.into_iter().map(|image| (image, Vec::from_iter(0..n)));
            let by_column = facilities.into_iter().map(|image| (Vec::from_iter(0..n), image));
            make_invariant(linear, n, &Vec::from_iter(by_row.chain(by_column)));
        }
        instance
    }
}

/// Gives each orbit of cells, under maps of the rows and the columns, the value of its first cell.
fn make_invariant(matrix: &mut [Cost], n: usize, maps: &[(Vec<usize>, Vec<usize>)]) {
    let mut is_done = vec![false; n * n];
    for first in 0..n * n {
        let mut reached = vec![first];
        while let Some(cell) = reached.pop() {
            if !std::mem::replace(&mut is_done[cell], true) {
                matrix[cell] = matrix[first];
                reached.extend(maps.iter().map(|(rows, columns)| rows[cell / n] * n + columns[cell % n]));
            }
        }
    }
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    let inserted = |shorter: Vec<usize>| (0..n).map(move |at| [&shorter[..at], &[n - 1], &shorter[at..]].concat());
    if n == 0 { vec![Vec::new()] } else { permutations(n - 1).into_iter().flat_map(inserted).collect() }
}

fn orbits(matrix: &[Cost], n: usize, fixed: &[usize]) -> Vec<usize> {
    let found = Automorphisms::new(matrix, vec![Vec::new(); n]).orbits(fixed.iter().copied());
    found.map_or_else(|| (0..n).collect(), |last| last.iter().map(|&row| row.into()).collect())
}

#[test]
fn orbits_are_those_of_all_permutations_that_keep_the_matrix() {
    let (all, mut with_orbits) = (Vec::from_iter((0..=7).map(permutations)), 0);
    for seed in 0..400 {
        let (mut draws, n) = (Draws::new(seed), 1 + seed as usize % 7);
        let matrix = draws.symmetric_instance(n).distance;
        let fixed = &draws.permutation(n)[..draws.below(n.min(3))];
        let keeps = |image: &&Vec<usize>| {
            fixed.iter().all(|&row| image[row] == row)
                && (0..n * n).all(|cell| matrix[cell] == matrix[image[cell / n] * n + image[cell % n]])
        };
        let group: Vec<_> = all[n].iter().filter(keeps).collect();
        let expected: Vec<_> = (0..n).map(|row| group.iter().map(|image| image[row]).max().unwrap()).collect();
        assert_eq!(orbits(&matrix, n, fixed), expected, "seed {seed}");
        with_orbits += usize::from(group.len() > 1);
    }
    assert!(with_orbits > 120, "{with_orbits}");
}

#[test]
fn orbits_of_known_graphs() {
    let sizes = |n: usize, entry: &dyn Fn(usize, usize) -> usize, fixed: &[usize]| {
        let mut last = orbits(&Vec::from_iter((0..n * n).map(|cell| entry(cell / n, cell % n) as Cost)), n, fixed);
        last.sort_unstable();
        let mut sizes: Vec<_> = last.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
        sizes.sort_unstable();
        sizes
    };
    let grid = |columns: usize| {
        move |a: usize, b: usize| (a / columns).abs_diff(b / columns) + (a % columns).abs_diff(b % columns)
    };
    assert_eq!(sizes(16, &grid(4), &[]), [4, 4, 8]);
    assert_eq!(sizes(15, &grid(5), &[]), [1, 2, 2, 2, 4, 4]);
    // A cube's corners, by their distance from the one that is held.
    assert_eq!(sizes(64, &|a, b| (a ^ b).count_ones() as usize, &[0]), [1, 1, 6, 6, 15, 15, 20]);
    // Colours alone cannot tell a ring of six from two of three.
    let ring = |a: usize| if a < 6 { (0, 6) } else { (a / 3 * 3, 3) };
    let joined = |a: usize, b: usize| ring(a) == ring(b) && [1, ring(a).1 - 1].contains(&a.abs_diff(b));
    assert_eq!(sizes(12, &|a, b| joined(a, b).into(), &[]), [6, 6]);
}

#[test]
fn either_orientation_finds_the_brute_force_optimum_with_and_without_mirrors() {
    let (mut symmetric, mut nodes) = (0, [0; 2]);
    for seed in 0..1500 {
        let instance = Draws::new(seed).symmetric_instance(2 + seed as usize % 7);
        let optimum = brute_force(&instance, &mut Vec::new());
        for solver in [Qap::new, Qap::exchanged] {
            let whole = solver(instance.clone());
            let Some(symmetries) = Symmetries::of(whole.instance()) else { continue };
            let halved = WithoutMirrors::new(solver(instance.clone()), symmetries);
            symmetric += 1;
            for (tests, start) in LEVELS.into_iter().flat_map(|tests| [(tests, None), (tests, Some(optimum + 1))]) {
                for (side, (best, bounded)) in
                    [search(&whole, tests, start), search(&halved, tests, start)].iter().enumerate()
                {
                    assert_eq!(*best, Some(optimum), "seed {seed}, {tests:?}, {start:?}");
                    nodes[side] += bounded;
                }
            }
        }
    }
    assert!(symmetric > 2000 && nodes[1] * 2 < nodes[0], "{symmetric} {nodes:?}");
}

#[test]
fn exchanged_matrices_give_solutions_and_names_in_the_instances_terms() {
    let mut draws = Draws::new(3);
    let instance = QapInstance { linear: Some(draws.matrix(6, 99, true)), ..draws.instance(6, 9, false) };
    let solver = Qap::exchanged(instance.clone());
    for facility_at in permutations(6) {
        let solution = facility_at.iter().map(|facility| facility + 1).collect();
        assert_eq!(solver.verify(&solution), Ok(instance.cost(&facility_at)));
    }
    let mut node = solver.root();
    node.place(0, 4);
    assert_eq!(solver.describe(&node).unwrap(), "facility 1 at location 5");
}
