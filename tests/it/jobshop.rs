//! The bundled job shops reach their published optima, and behave as the paper found.

use meiko::unstable::kernels::jobshop::PlainShop;
use meiko::unstable::reading::{ShopInstance, Typed, load};
use meiko::{Cost, Instance, Outcome, Spec, Status};

fn numbers(name: &str) -> ShopInstance {
    match load(name, None).unwrap().numbers() {
        Typed::JobShop(instance) => instance,
        _ => panic!("{name} is not a job shop"),
    }
}

fn run(instance: &Instance, processors: usize, strategy: &str, settings: &[(&str, &str)]) -> Outcome {
    let spec = Spec::default().with("processors", processors).unwrap().with("strategy", strategy).unwrap();
    meiko::run(instance, &settings.iter().fold(spec, |spec, (key, value)| spec.with(key, value).unwrap())).unwrap()
}

/// Books every unit of time on every machine, which shares nothing with the product's own check.
fn makespan(shop: &ShopInstance, outcome: &Outcome) -> Cost {
    let starts: Vec<Vec<Cost>> = serde_json::from_value(outcome.solution.clone().unwrap()).unwrap();
    let mut booked = std::collections::BTreeSet::new();
    assert_eq!(starts.len(), shop.jobs.len());
    for (operations, starts) in shop.jobs.iter().zip(starts) {
        assert_eq!(starts.len(), operations.len());
        let mut ready = 0;
        for (operation, start) in operations.iter().zip(starts) {
            assert!(start >= ready, "a job's operations overlap");
            ready = start + operation.duration;
            assert!((start..ready).all(|time| booked.insert((time, operation.machine))), "a machine is booked twice");
        }
    }
    booked.last().unwrap().0 + 1
}

#[track_caller]
fn assert_optimal(name: &str, outcome: &Outcome, optimum: Cost) {
    assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(optimum)), "{:?}", outcome.spec);
    assert_eq!(makespan(&numbers(name), outcome), optimum);
}

/// The eight runs of one row of Tables 4 and 5. Only la22 may need more than the machine's memory.
fn check_row(name: &str, optimum: Cost) {
    let instance = Instance::open(name).unwrap();
    for order in ["lazy", "eager"] {
        let [best_first, depth_first] = ["befs", "dfs"].map(|search| {
            let strategy = format!("{order}-{search}");
            let overflows = (name, strategy.as_str()) == ("la22", "lazy-befs");
            let one = run(&instance, 1, &strategy, if overflows { &[("memory", "unlimited")] } else { &[] });
            assert_eq!(one.peak_memory_bytes > 16 << 20, overflows);
            assert_optimal(name, &one, optimum);
            assert_optimal(name, &run(&instance, 16, &strategy, &[]), optimum);
            one
        });
        assert!(depth_first.nodes_bounded < best_first.nodes_bounded, "{order}");
        let start = depth_first.starting_value.unwrap();
        assert!(optimum < start && start * 100 < optimum * 103, "the heuristic gave {start}");
    }
}

#[test]
fn la16() {
    check_row("la16", 945);
}

#[test]
fn la17() {
    check_row("la17", 784);
}

#[test]
fn la18() {
    check_row("la18", 848);
}

#[test]
fn la19() {
    check_row("la19", 842);
}

#[test]
fn la20() {
    check_row("la20", 902);
}

#[test]
fn la22() {
    check_row("la22", 927);
}

#[test]
fn ft06_with_and_without_a_start_at_every_level_of_tests() {
    let instance = Instance::open("ft06").unwrap();
    for strategy in ["lazy-befs", "lazy-dfs", "eager-befs", "eager-dfs"] {
        for (tests, incumbent) in [("full", "heuristic"), ("full", "none"), ("no-forcing", "none"), ("pure", "none")] {
            for processors in [1, 16] {
                let outcome = run(&instance, processors, strategy, &[("tests", tests), ("incumbent", incumbent)]);
                assert_optimal("ft06", &outcome, 55);
            }
        }
    }
}

/// On sixteen processors nodes also move between workspaces and meet older incumbents than their own.
#[test]
fn the_plain_twin_gives_the_same_parallel_run() {
    let (tuned, plain) = (Instance::open("la17").unwrap(), Instance::new("la17", PlainShop::new(numbers("la17"))));
    for strategy in ["lazy-befs", "eager-dfs"] {
        let [tuned, plain] = [&tuned, &plain].map(|instance| run(instance, 16, strategy, &[]));
        assert_eq!((tuned.work, tuned.fingerprint), (plain.work, plain.fingerprint));
    }
}
