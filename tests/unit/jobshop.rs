//! Random shops: against brute force, and the tuned solver against its plain twin.

use std::collections::VecDeque;

use meiko::unstable::kernels::jobshop::PlainShop;
use meiko::unstable::private;
use meiko::unstable::solvers::{Instructions, JobShop, Operation, ShopInstance};
use meiko::{Bound, Context, Cost, Problem, Tests};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const LEVELS: [Tests; 3] = [Tests::Full, Tests::NoForcing, Tests::Pure];

pub(super) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1999), failure_persistence: None, ..ProptestConfig::default() }
}

/// Jobs of unequal length that skip and revisit machines. Short durations make for ties and zeros.
pub(super) fn shops(jobs: usize, steps: usize, machines: usize) -> impl Strategy<Value = ShopInstance> {
    (1..=machines, prop_oneof![Just(0..3i64), Just(1..6), Just(1..100)]).prop_flat_map(move |(machines, durations)| {
        let operation = (0..machines, durations).prop_map(|(machine, duration)| Operation { machine, duration });
        vec(vec(operation, 1..=steps), jobs / 2..=jobs).prop_map(move |jobs| ShopInstance::new(machines, jobs))
    })
}

/// The same shop with its durations stretched to add up to nearly `total`.
fn stretched(mut instance: ShopInstance, total: Cost) -> ShopInstance {
    let sum: Cost = instance.jobs.iter().flatten().map(|operation| operation.duration).sum();
    for operation in instance.jobs.iter_mut().flatten() {
        operation.duration = (i128::from(operation.duration) * i128::from(total) / i128::from(sum.max(1))) as Cost;
    }
    instance
}

/// Tries every order in which the jobs' next operations could be dispatched.
fn brute_force(instance: &ShopInstance, jobs: &mut [(usize, Cost)], machines: &mut [Cost]) -> Cost {
    let mut best = None;
    for job in 0..jobs.len() {
        let (step, ready) = jobs[job];
        let Some(&Operation { machine, duration }) = instance.jobs[job].get(step) else { continue };
        let (free, end) = (machines[machine], ready.max(machines[machine]) + duration);
        (jobs[job], machines[machine]) = ((step + 1, end), end);
        best = Some(brute_force(instance, jobs, machines).min(best.unwrap_or(Cost::MAX)));
        (jobs[job], machines[machine]) = ((step, ready), free);
    }
    best.unwrap_or_else(|| machines.iter().copied().max().unwrap_or(0))
}

type Step = (Bound<Vec<Vec<Cost>>>, std::collections::BTreeMap<String, u64>);

/// Searches up to `nodes` nodes, and returns every bound with the work counted so far.
///
/// An eager search takes its oldest node now and then, so that nodes meet incumbents better than
/// those they were bounded with, and each is branched in a workspace that has never seen it.
fn search<P>(problem: &P, context: &mut Context, nodes: usize) -> Vec<Step>
where
    P: Problem<Solution = Vec<Vec<Cost>>>,
{
    let (mut workspace, mut steps) = (P::Workspace::default(), Vec::new());
    let (mut unbounded, mut bounded) = (vec![problem.root()], VecDeque::new());
    while steps.len() < nodes {
        if let Some(mut node) = unbounded.pop() {
            let bound = problem.bound(&mut node, &mut workspace, context);
            match &bound {
                Bound::Solved(value, schedule) => {
                    assert_eq!(problem.verify(schedule), Ok(*value));
                    assert!(context.incumbent().is_none_or(|incumbent| *value < incumbent));
                    private::set_incumbent(context, Some(*value));
                }
                Bound::AtLeast(value) if context.incumbent().is_some_and(|incumbent| *value >= incumbent) => {}
                Bound::AtLeast(_) if context.is_eager() => bounded.push_back(node),
                Bound::AtLeast(_) => problem.branch(node, &mut workspace, context, &mut |node, _| unbounded.push(node)),
                other => assert_eq!(other, &Bound::Infeasible),
            }
            steps.push((bound, private::work(context)));
        } else if let Some(node) = if steps.len() % 7 == 0 { bounded.pop_front() } else { bounded.pop_back() } {
            problem.branch(node, &mut P::Workspace::default(), context, &mut |node, _| unbounded.push(node));
        } else {
            break;
        }
    }
    steps
}

fn assert_twins_agree(instance: ShopInstance, mut context: Context, warm: bool, nodes: usize) {
    let (tuned, plain) = (JobShop::new(instance.clone()), PlainShop::new(instance.clone()));
    private::set_incumbent(&mut context, warm.then(|| tuned.verify(&tuned.heuristic().unwrap()).unwrap() + 1));
    let expected = search(&plain, &mut context.clone(), nodes);
    for instructions in Instructions::available() {
        let tuned = JobShop::with_instructions(instance.clone(), instructions);
        assert_eq!(search(&tuned, &mut context.clone(), nodes), expected, "{instructions:?}");
    }
    assert!(size_of::<<JobShop as Problem>::Node>() as u64 + tuned.node_heap_bytes() <= tuned.node_bytes());
}

fn contexts() -> impl Strategy<Value = Context> {
    let tests = prop_oneof![3 => Just(Tests::Full), 1 => Just(Tests::NoForcing), 1 => Just(Tests::Pure)];
    (tests, any::<bool>()).prop_map(|(tests, eager)| private::context(None, tests, eager))
}

/// Sums of durations on both sides of where each width of lane ends.
fn totals() -> impl Strategy<Value = Option<Cost>> {
    let edges = vec![8_190, 8_300, 32_000, (1 << 29) - 2, 1 << 31, ShopInstance::MAX_TOTAL_DURATION];
    proptest::option::of(proptest::sample::select(edges))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn small_shops_agree_with_brute_force(instance in shops(4, 3, 3), total in totals(), eager: bool) {
        let instance = total.into_iter().fold(instance, stretched);
        let optimum = brute_force(&instance, &mut vec![(0, 0); instance.jobs.len()], &mut vec![0; instance.machines]);
        let problem = JobShop::new(instance);
        prop_assert!(problem.verify(&problem.heuristic().unwrap()).unwrap() >= optimum);
        for (tests, incumbent) in LEVELS.into_iter().flat_map(|tests| [(tests, None), (tests, Some(optimum + 1))]) {
            let mut context = private::context(incumbent, tests, eager);
            search(&problem, &mut context, usize::MAX);
            prop_assert_eq!(context.incumbent(), Some(optimum), "{:?} from {:?}", tests, incumbent);
        }
    }

    #[test]
    fn the_twins_agree(instance in shops(7, 6, 6), total in totals(), context in contexts(), warm: bool) {
        assert_twins_agree(total.into_iter().fold(instance, stretched), context, warm, 60);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_twins_agree_on_crowded_machines(instance in shops(26, 3, 3), context in contexts(), warm: bool) {
        assert_twins_agree(instance, context, warm, 20);
    }
}

fn shop(jobs: &[&[(usize, Cost)]]) -> JobShop {
    let job = |steps: &&[_]| steps.iter().map(|&(machine, duration)| Operation { machine, duration }).collect();
    JobShop::new(ShopInstance::new(3, jobs.iter().map(job).collect()))
}

#[test]
fn an_operation_of_no_duration_cannot_interrupt_another() {
    let problem = shop(&[&[(0, 10)], &[(1, 5), (0, 0), (2, 5)]]);
    assert!(problem.verify(&vec![vec![0], vec![0, 5, 5]]).unwrap_err().contains("holds until 10"));
    let mut context = Context::default();
    search(&problem, &mut context, usize::MAX);
    assert_eq!(context.incumbent(), Some(15));
}

#[test]
fn the_check_names_what_a_schedule_breaks() {
    let problem = shop(&[&[(0, 3), (1, 2)], &[(1, 4)]]);
    assert_eq!(problem.verify(&vec![vec![0, 4], vec![0]]), Ok(6));
    for (schedule, fault) in [
        (vec![vec![0, 4]], "has 1 jobs"),
        (vec![vec![0], vec![0]], "1 start times for 2"),
        (vec![vec![-1, 4], vec![0]], "cannot before 0"),
        (vec![vec![0, 2], vec![9]], "cannot before 3"),
        (vec![vec![0, 3], vec![0]], "holds until 4"),
        (vec![vec![0, 4], vec![Cost::MAX]], "too late"),
    ] {
        assert!(problem.verify(&schedule).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn children_are_named_by_their_arc() {
    let problem = shop(&[&[(0, 3), (1, 2)], &[(0, 4)]]);
    let (mut root, mut workspace, mut context) = (problem.root(), Default::default(), Context::default());
    assert_eq!(problem.describe(&root), None);
    assert_eq!(problem.bound(&mut root, &mut workspace, &mut context), Bound::AtLeast(7));
    let mut names = Vec::new();
    problem.branch(root, &mut workspace, &mut context, &mut |child, _| names.extend(problem.describe(&child)));
    assert_eq!(names, ["job 2 before job 1 on machine 0", "job 1 before job 2 on machine 0"]);
}
