//! The flow shop against outside counts, published optima, brute force, sums worked by hand, and its plain twin.

use meiko::unstable::kernels::Instructions;
use meiko::unstable::kernels::flowshop::{FlowBound, FlowBranching, FlowInstance, FlowShop, Rules};
use meiko::unstable::reading::load;
use meiko::{Control, Instance, Problem, Spec, Status};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::{assert_books_balance, roomy, seeded, settings};
use crate::support::{STRATEGIES, run, spec};

type Times = Vec<Vec<i64>>;

const RULES: [Rules; 4] = [
    Rules { bound: FlowBound::OneMachine, branching: FlowBranching::Forward },
    Rules { bound: FlowBound::TwoMachine, branching: FlowBranching::Forward },
    Rules { bound: FlowBound::OneMachine, branching: FlowBranching::BothEnds },
    Rules { bound: FlowBound::TwoMachine, branching: FlowBranching::BothEnds },
];

fn words(rules: Rules) -> String {
    format!("flow_bound={} flow_branching={}", rules.bound, rules.branching)
}

/// Through a file, as a user's instance comes.
fn instance(times: &Times) -> Instance {
    let rows = times.iter().map(|job| job.iter().map(|time| format!("{time} ")).collect::<String>() + "\n");
    let text = format!("{} {}\n{}", times.len(), times[0].len(), rows.collect::<String>());
    let loaded = meiko::unstable::reading::parse("shop", text.as_bytes(), "flowshop-by-job".parse().ok(), None);
    meiko::unstable::reading::instance(loaded.unwrap())
}

fn makespan(times: &Times, order: &[usize]) -> i64 {
    let mut ends = vec![0; times[0].len() + 1];
    for &job in order {
        for (machine, time) in times[job].iter().enumerate() {
            ends[machine + 1] = ends[machine + 1].max(ends[machine]) + time;
        }
    }
    ends[times[0].len()]
}

fn brute_force(times: &Times, order: &mut Vec<usize>) -> i64 {
    let free = Vec::from_iter((0..times.len()).filter(|job| !order.contains(job)));
    let below = free.into_iter().map(|job| {
        order.push(job);
        let best = brute_force(times, order);
        order.pop();
        best
    });
    below.min().unwrap_or_else(|| makespan(times, order))
}

/// The ranges reach the lanes of 16, 32 and 64 bits, and the edges between them.
fn shops(jobs: impl Strategy<Value = usize>) -> impl Strategy<Value = Times> {
    let ranges = select(vec![0..3i64, 0..20, 1..100, 1..100, 2000..3300, 0..1_000_000, 1 << 27..1 << 28, 0..1 << 40]);
    (jobs, 1..7usize, ranges).prop_flat_map(|(jobs, machines, range)| vec(vec(range, machines), jobs))
}

/// The forward rows are those of the programs of Helbecque, Gmys, Carneiro and others. All three are also those of a
/// separate program that was written from the rules.
#[test]
fn the_counts_of_kept_children_are_those_of_other_programs() {
    let optima = [("ta002", 1359), ("ta003", 1081), ("ta004", 1293), ("ta009", 1230), ("ta014", 1377), ("ta019", 1593)];
    let counts = [
        [30, 2_573_133, 1_163_892, 1_720_337, 2_573_652, 178],
        [7, 80_062, 33_283, 58_783, 144_639, 80],
        [30, 27, 14, 30, 19_300, 86],
    ];
    for (rules, counts) in RULES.into_iter().zip(counts) {
        for ((name, optimum), count) in optima.into_iter().zip(counts) {
            for processors in [1, 16] {
                let settings =
                    format!("{} strategy=eager-dfs incumbent={optimum} processors={processors}", words(rules));
                let outcome = run(name, &settings);
                assert_eq!(
                    (outcome.status, outcome.iterations - 1),
                    (Status::NoBetterSolution, count),
                    "{name} {settings}"
                );
            }
        }
    }
}

#[test]
fn the_root_is_branched_even_if_no_child_is_kept() {
    // Job 1 first gives 1 + 10 + 1, which is also the one-machine bound of the root.
    let shop = instance(&vec![vec![1, 5, 2], vec![2, 5, 1]]);
    for rules in RULES {
        let spec = spec(&format!("{} strategy=eager-dfs incumbent=12 processors=1", words(rules)));
        assert_eq!(meiko::run(&shop, &spec).unwrap().iterations, 1);
    }
}

#[test]
fn taillards_instances_have_the_sums_of_his_files() {
    let sums = [
        5153, 5196, 4605, 5636, 4968, 5055, 4948, 5231, 5242, 4777, 10329, 10858, 9876, 8930, 9459, 9140, 9377, 9902,
        10034, 10528, 20273, 18772, 20323, 19734, 20467, 19701, 20096, 19757, 20201, 19338,
    ];
    for (number, sum) in (1..).zip(sums) {
        let data = load(&format!("ta{number:03}"), None).unwrap().data;
        let numbers: &dyn std::any::Any = &*data;
        let times = &numbers.downcast_ref::<FlowInstance>().unwrap().times;
        assert_eq!((times.len(), times[0].len()), (20, 5 << ((number - 1) / 10)));
        assert_eq!(times.iter().flatten().sum::<i64>(), sum, "{number}");
    }
    let first = FlowInstance::from_seed(20, 5, 873_654_221);
    assert_eq!(Vec::from_iter(first.times[..5].iter().map(|job| job[0])), [54, 83, 15, 71, 77]);
}

/// ta017 takes ten times as long as the others together, and is left to docs/flow-shop.md.
#[test]
fn solve_proves_the_published_optima() {
    let optima = [
        1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108, 1582, 1659, 1496, 1377, 1419, 1397, 1484, 1538,
        1593, 1591,
    ];
    for (number, optimum) in (1..).zip(optima).filter(|&(number, _)| number != 17) {
        let instance = Instance::open(&format!("ta{number:03}")).unwrap();
        let verdict = meiko::solve(&instance, &Spec::for_threads(), 2, &Control::default()).unwrap().verdict;
        assert_eq!((verdict.status, verdict.best_value), (Status::Optimal, Some(optimum)), "{number}");
    }
}

#[test]
fn work_and_memory_are_as_worked_by_hand() {
    // No child's bound is below 12, so only the root is branched. Its three children at each end have two free jobs,
    // and are nodes only under forward branching.
    let shop = instance(&vec![vec![1, 3, 2], vec![2, 3, 1], vec![2, 4, 2]]);
    for (rules, nodes, children, pairs) in
        [(RULES[0], 4, 3, 0), (RULES[1], 4, 3, 3 * 3 * 2), (RULES[2], 1, 6, 0), (RULES[3], 1, 6, 6 * 3 * 2)]
    {
        let spec = spec(&format!("{} strategy=eager-dfs incumbent=12 processors=1 costs.pool_store=0", words(rules)));
        let outcome = meiko::run(&shop, &spec).unwrap();
        let counted =
            ["flow_node", "flow_machine", "flow_pair"].map(|kind| outcome.work.get(kind).copied().unwrap_or(0));
        assert_eq!(counted, [nodes, 9 + 3 * children, pairs]);
        assert_eq!(outcome.simulated_nanoseconds, 2000 * counted.iter().sum::<u64>());
        assert_eq!(outcome.per_processor[0].peak_memory_bytes, 16 + 2 * 3 + 12 * 3);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_strategy_scheme_bound_and_branching_finds_the_optimum(times in shops(1..8usize), start in select(vec!["none", "heuristic"])) {
        let (shop, optimum) = (instance(&times), brute_force(&times, &mut Vec::new()));
        for rules in RULES {
            for strategy in STRATEGIES {
                for scheme in ["ring", "master-slave", "shared-pool", "stealing"] {
                    let settings = format!("{} strategy={strategy} scheme={scheme} incumbent={start}", words(rules));
                    let outcome = meiko::run(&shop, &spec(&format!("{settings} processors=3 warmup_nodes=4"))).unwrap();
                    prop_assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(optimum)), "{}", settings);
                    let order: Vec<usize> = serde_json::from_value(outcome.solution.unwrap()).unwrap();
                    prop_assert_eq!(makespan(&times, &Vec::from_iter(order.iter().map(|job| job - 1))), optimum);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn so_does_any_machine_and_a_run_cut_short_brackets_it(times in shops(1..8usize), settings in settings(), rules in select(RULES.to_vec())) {
        let (shop, optimum) = (instance(&times), brute_force(&times, &mut Vec::new()));
        let spec = roomy(&format!("{settings} {}", words(rules)));
        let outcome = meiko::run(&shop, &spec).unwrap();
        prop_assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(optimum)));
        assert_books_balance(&outcome);
        let short = meiko::run(&shop, &spec.with_max_nodes(Some(12))).unwrap();
        prop_assert!(short.lower_bound.is_none_or(|bound| bound <= optimum));
    }

    #[test]
    fn the_kernels_search_the_tree_of_their_plain_twin(
        times in shops(select(vec![1, 2, 6, 9, 15, 16, 17, 20, 21, 33])),
        rules in select(RULES.to_vec()),
        strategy in select(STRATEGIES.to_vec()),
        start in select(vec!["none", "heuristic", "-5", "40000"]),
    ) {
        let shop = FlowInstance::new(times);
        let spec = spec(&format!("strategy={strategy} incumbent={start} processors=2 max_nodes=200"));
        let outcome = |solver| meiko::run(&Instance::new("shop", solver), &spec).unwrap();
        let plain = outcome(FlowShop::plain(shop.clone(), rules));
        for instructions in Instructions::available() {
            prop_assert!(outcome(FlowShop::new(shop.clone(), rules, instructions)) == plain, "{:?}", instructions);
        }
    }

    #[test]
    fn the_heuristic_is_neh_with_each_place_tried_from_scratch(times in shops(1..14usize)) {
        let mut jobs = Vec::from_iter(0..times.len());
        jobs.sort_by_key(|&job| -times[job].iter().sum::<i64>());
        let mut order = Vec::new();
        for job in jobs {
            let tried = (0..=order.len()).map(|place| [&order[..place], &[job], &order[place..]].concat());
            order = tried.min_by_key(|longer| makespan(&times, longer)).unwrap();
        }
        let found = FlowShop::plain(FlowInstance::new(times), RULES[0]).heuristic().unwrap();
        prop_assert_eq!(Vec::from_iter(found.iter().map(|job| job - 1)), order);
    }
}

#[test]
fn fingerprints_do_not_move() {
    for (instance, settings, golden) in [
        ("ta014", "strategy=lazy-dfs", "93b5029be2c07aea"),
        ("ta014", "strategy=eager-befs flow_bound=two-machine", "077c67f298d8e344"),
        ("ta019", "strategy=eager-dfs incumbent=+1% flow_branching=forward", "e55e7041adc655aa"),
        ("ta002", "strategy=lazy-befs flow_branching=forward flow_bound=two-machine", "2e647d8c442b3bc5"),
    ] {
        assert_eq!(run(instance, &format!("model=3 {settings}")).fingerprint, golden, "{instance} {settings}");
    }
}

/// Otherwise the runs that users have stored on such a machine would get new names.
#[test]
fn a_machines_costs_for_it_are_named_only_in_its_own_runs() {
    let spec = Spec::on_machine("cluster").unwrap().with_processors(1);
    let named = |name| meiko::run(&Instance::open(name).unwrap(), &spec).unwrap().spec.contains_key("costs.flow_node");
    assert_eq!(["nug10", "ta002"].map(named), [false, true]);
}
