//! The tuned kernels against the plain one.

use super::*;
use meiko::unstable::private;
use meiko::unstable::solvers::{Node, Workspace, kernel};
use meiko::{Bound, Context, Problem};

/// Everything that the search can see of one node.
type Outcome = (Bound<Vec<usize>>, Vec<(Node, Cost)>, std::collections::BTreeMap<String, u64>);

fn outcome(
    solver: &Qap,
    workspace: &mut Workspace,
    mut node: Node,
    mut context: Context,
    ceilings: Option<&[u16]>,
) -> Outcome {
    let bound = solver.bound_within(ceilings, &mut node, workspace, &mut context);
    let mut children = Vec::new();
    if matches!(bound, Bound::AtLeast(bound) if context.incumbent().is_none_or(|incumbent| bound < incumbent)) {
        solver.branch(node, workspace, &mut context, &mut |child, increase| children.push((child, increase)));
    }
    (bound, children, private::work(&context))
}

/// Compares random nodes, with incumbents at and around their bounds, where each early exit and each rule turns.
///
/// Each tuned kernel keeps its workspace throughout, and most nodes share some pairs with the one before.
fn compare(instance: &QapInstance, nodes: usize, draws: &mut Draws) {
    let (n, plain) = (instance.n, Qap::with_kernel(instance.clone(), None));
    let mut tuned: Vec<_> = tuned_solvers(instance).into_iter().map(|solver| (solver, Workspace::default())).collect();
    let (mut locations, mut facilities, mut depth) = (draws.permutation(n), draws.permutation(n), 0);
    for turn in 0..nodes {
        let kept = if draws.one_in(2) { depth } else { draws.below(depth + 1) };
        depth = match turn {
            0 => 0,
            _ if turn == nodes - 1 => n - 1,
            _ if draws.one_in(2) => (kept + 1).min(n - 1),
            _ => kept + draws.below(n - kept),
        };
        let mut node = plain.root();
        for place in 0..depth {
            if place >= kept {
                locations.swap(place, place + draws.below(n - place));
                facilities.swap(place, place + draws.below(n - place));
            }
            node.place(locations[place], facilities[place]);
        }
        let ceiling = |_| if draws.one_in(2) { draws.below(n) as u16 } else { u16::MAX };
        let ceilings: Vec<_> = (0..n).map(ceiling).collect();
        let mut check = |context: Context, ceilings: Option<&[u16]>| {
            let expected = outcome(&plain, &mut Workspace::default(), node.clone(), context.clone(), ceilings);
            for (solver, workspace) in &mut tuned {
                let found = outcome(solver, workspace, node.clone(), context.clone(), ceilings);
                assert_eq!(found, expected, "{solver:?} at {node:?} with {context:?} and {ceilings:?} on {instance:?}");
            }
            expected
        };
        let (Bound::AtLeast(bound) | Bound::Solved(bound, _), children, _) = check(Context::default(), None) else {
            panic!("every partial assignment can be completed");
        };
        let increase = children.get(draws.below(n - depth)).map_or(0, |child| child.1);
        for gap in [-1, 0, 1, 2, increase / 8, increase, increase + 1] {
            let tests = if draws.one_in(2) { Tests::Full } else { LEVELS[draws.below(3)] };
            let eager = draws.one_in(4);
            let context = private::context(Some(bound + gap), tests, eager);
            check(context, draws.one_in(3).then_some(&ceilings));
        }
    }
}

/// `instance` with its flows and linear term multiplied by `factor` / 1024.
fn scaled(instance: &QapInstance, factor: i128) -> QapInstance {
    let scale = |matrix: &Vec<Cost>| matrix.iter().map(|&entry| (i128::from(entry) * factor / 1024) as Cost).collect();
    QapInstance { flow: scale(&instance.flow), linear: instance.linear.as_ref().map(scale), ..instance.clone() }
}

/// The scalings of `instance` just inside and just outside a limit.
fn around_limit(instance: &QapInstance, is_inside: impl Fn(&QapInstance) -> bool) -> [QapInstance; 2] {
    let (mut inside, mut outside) = (0, 1 << 63);
    while outside - inside > 1 {
        let middle = (inside + outside) / 2;
        *(if is_inside(&scaled(instance, middle)) { &mut inside } else { &mut outside }) = middle;
    }
    [inside, outside].map(|factor| scaled(instance, factor))
}

/// A linear term alone, so that cells do reach both ends of their proven range. Rows hold few or many cheap ones.
fn extreme_cells(n: usize, signed: bool, draws: &mut Draws) -> QapInstance {
    let rarity: Vec<_> = (0..n).map(|_| [1, 2, n, n][draws.below(4)]).collect();
    let entry = |cell: usize| if draws.one_in(rarity[cell / n]) { -Cost::from(signed) } else { 1 };
    QapInstance { n, distance: vec![0; n * n], flow: vec![0; n * n], linear: Some((0..n * n).map(entry).collect()) }
}

fn is_accepted(instance: &QapInstance) -> bool {
    instance.magnitude() <= QapInstance::MAX_MAGNITUDE
}

#[test]
fn agree_on_instances_of_every_shape() {
    for seed in 0..400 {
        let mut draws = Draws::new(seed);
        let n = 1 + draws.below(if seed % 8 == 0 { 36 } else { 17 });
        let (largest, signed) = ([1, 3, 6, 100, 1 << 22][draws.below(5)], draws.one_in(4));
        compare(&draws.instance(n, largest, signed), 6, &mut draws);
    }
}

#[test]
fn agree_on_the_papers_instances() {
    for name in ["nug10", "nug15", "nug16b"] {
        compare(&bundled(name), 100, &mut Draws::new(0));
    }
}

#[test]
fn agree_where_the_free_locations_come_to_fit_in_one_vector() {
    for (seed, n) in [17, 17, 18, 18, 19, 20, 21, 24, 25, 31, 32, 32].into_iter().enumerate() {
        let mut draws = Draws::new(seed as u64);
        compare(&draws.instance(n, [2, 100][seed % 2], false), 24, &mut draws);
    }
}

#[test]
fn agree_along_a_depth_first_search_that_enters_and_leaves_subtrees_of_a_large_instance() {
    for (seed, n) in [33, 34, 36, 40].into_iter().enumerate() {
        let mut draws = Draws::new(seed as u64);
        let instance = draws.instance(n, [2, 30][seed % 2], false);
        let (plain, tuned) = (Qap::with_kernel(instance.clone(), None), Qap::new(instance));
        let ceilings: Vec<_> = (0..n).map(|_| (n / 2 + draws.below(2 * n)) as u16).collect();
        let (mut stack, mut workspace, mut incumbent) = (vec![plain.root()], Workspace::default(), None);
        for turn in 0..300 {
            // Now and then it jumps far back, as a processor does that is given another's nodes.
            stack.truncate(if turn % 90 == 89 { stack.len() / 2 + 1 } else { usize::MAX });
            let Some(node) = stack.pop() else { break };
            let (context, ceilings) =
                (private::context(incumbent, Tests::Full, false), (seed > 1).then_some(&ceilings[..]));
            let expected = outcome(&plain, &mut Workspace::default(), node.clone(), context.clone(), ceilings);
            assert_eq!(outcome(&tuned, &mut workspace, node, context, ceilings), expected, "seed {seed}, turn {turn}");
            incumbent = if let Bound::Solved(value, _) = expected.0 { Some(value) } else { incumbent };
            stack.extend(expected.1.into_iter().map(|(child, _)| child));
        }
    }
}

#[test]
fn agree_at_the_limit_of_each_lane_width() {
    use kernel::{largest_cell, small, wide};
    for seed in 0..132 {
        let mut draws = Draws::new(seed);
        let n = [2, 3, 5, 8, 10, 11, 15, 16, 17, 32, 33][seed as usize % 11];
        let [unsigned, signed] = [false, true].map(|signed| match seed % 2 {
            0 => draws.instance(n, 3, signed),
            _ => extreme_cells(n, signed, &mut draws),
        });
        let limits = [
            (&unsigned, small::largest_cell_held(n, u16::MAX.into())),
            (&unsigned, small::largest_cell_held(n, u32::MAX)),
            (&signed, wide::LARGEST_SHORT_CELL),
        ];
        for (instance, limit) in limits {
            for instance in around_limit(instance, |scaled| largest_cell(scaled) <= limit) {
                compare(&instance, 4, &mut draws);
            }
        }
        compare(&around_limit(&signed, is_accepted)[0], 4, &mut draws);
    }
}

#[test]
fn agree_when_one_matrix_is_zero_and_the_other_is_huge() {
    let mut draws = Draws::new(0);
    for (n, signed) in [(4, false), (4, true), (20, false), (40, true)] {
        let huge = draws.matrix(n, Cost::MAX / 2 - 1, signed).iter().map(|entry| entry * 2).collect();
        let linear = Some(draws.matrix(n, 9, signed));
        let instance = QapInstance { n, distance: huge, flow: vec![0; n * n], linear };
        compare(&instance, 4, &mut draws);
        compare(&QapInstance { distance: instance.flow, flow: instance.distance, ..instance }, 4, &mut draws);
    }
}

#[test]
fn agree_on_an_instance_too_large_to_keep_scratch_space() {
    let mut draws = Draws::new(0);
    compare(&draws.instance(70, 9, false), 3, &mut draws);
}

#[test]
fn lanes_are_as_narrow_as_the_instance_allows() {
    let nugent = bundled("nug16b");
    for (factor, bits) in [(1, 16), (1000, 32), (1 << 30, 64)] {
        for solver in tuned_solvers(&scaled(&nugent, factor * 1024)) {
            assert_eq!(solver.lane_bits(), bits, "flows times {factor}");
        }
    }
}

#[test]
fn a_host_node_takes_40_bytes() {
    assert!(size_of::<Node>() <= 40);
    assert_eq!((Node::heap_bytes(32), Node::heap_bytes(33)), (0, 66));
}
