//! Seeded random runs: whatever the machine and the protocol, each ends with the optimum that brute force finds.

use meiko::{Control, Instance, Outcome, Spec, Status};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::lifelines::with_lifelines;
use crate::plunge::with_plunge;
use crate::support::{STRATEGIES, spec};

#[derive(Clone, Debug)]
pub struct Qap {
    n: usize,
    matrices: Vec<i64>,
}

impl Qap {
    pub fn instance(&self) -> Instance {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("random.dat");
        let rows =
            self.matrices.chunks(self.n).map(|row| row.iter().map(|x| format!("{x} ")).collect::<String>() + "\n");
        std::fs::write(&path, format!("{}\n\n{}", self.n, rows.collect::<String>())).unwrap();
        Instance::open(path.to_str().unwrap()).unwrap()
    }

    fn cost(&self, at: &[usize]) -> i64 {
        let (n, (first, second)) = (self.n, self.matrices.split_at(self.n * self.n));
        (0..n * n).map(|cell| first[cell] * second[at[cell / n] * n + at[cell % n]]).sum()
    }

    pub fn brute_force(&self, at: &mut Vec<usize>) -> i64 {
        let free: Vec<_> = (0..self.n).filter(|facility| !at.contains(facility)).collect();
        let below = free.into_iter().map(|facility| {
            at.push(facility);
            (self.brute_force(at), at.pop()).0
        });
        below.min().unwrap_or_else(|| self.cost(at))
    }
}

pub fn qaps() -> impl Strategy<Value = Qap> {
    let sizes = select(vec![1, 2, 3, 5, 6, 6, 7, 7, 7]);
    let ranges = select(vec![0..2i64, 0..10, 0..10, -9..10, 0..1_000_000]);
    (sizes, ranges).prop_flat_map(|(n, range)| {
        prop::collection::vec(range, 2 * n * n).prop_map(move |matrices| Qap { n, matrices })
    })
}

const CHOICES: [(&str, &[&str]); 53] = [
    ("duplex_share", &["1", "0.675", "0.5"]),
    ("packet_size", &["unlimited", "unlimited", "20B", "200B"]),
    ("transputers", &["unlimited", "1", "2"]),
    ("launch_time", &["0", "20ms"]),
    ("poll_overhead", &["0", "100us"]),
    ("placement", &["identity", "ring", "random"]),
    ("period_counts", &["iterations", "bounds"]),
    ("cores_per_node", &["1", "1", "2", "5"]),
    ("local_latency", &["0", "1s"]),
    ("local_bandwidth", &["unlimited", "1kB/s"]),
    ("local_overhead", &["0", "1us"]),
    ("victims", &["random", "own-node-first"]),
    ("rounding", &["carry", "step"]),
    ("model", &["1", "2", "3"]),
    ("warmup_iterations", &["0", "3", "32"]),
    ("warmup_nodes", &["1", "8", "64"]),
    ("levelling", &["both", "asker"]),
    ("ask_first", &["alternate", "right"]),
    ("period_restart", &["own", "any"]),
    ("last_round", &["cut", "whole"]),
    ("strategy", &STRATEGIES),
    ("tests", &["full", "no-forcing", "pure"]),
    ("incumbent", &["none", "none", "none", "heuristic"]),
    ("ties", &["seeded", "heap", "newest", "oldest", "deepest", "shallowest", "path"]),
    ("seed", &["0", "1", "2", "3"]),
    ("scheme", &["ring", "ring", "ring", "master-slave", "shared-pool", "stealing"]),
    ("exchange_period", &["1", "2", "5", "128"]),
    ("exchange", &["pairwise", "pairwise", "wait", "overlap"]),
    ("first_split", &["warm-up", "warm-up", "deal", "halving", "root"]),
    ("split_nodes", &["1", "3"]),
    ("give", &["next", "alternate", "last", "by-order"]),
    ("idle", &["wait", "ask"]),
    ("incumbents", &["broadcast", "direct", "ring", "piggyback"]),
    ("poll", &["requests", "iteration", "exchange"]),
    ("sends", &["buffered", "blocking"]),
    ("termination", &["safra", "dijkstra-scholten", "waves"]),
    ("steal_attempts", &["1", "4"]),
    ("processors", &["1", "2", "3", "4", "7", "16", "33", "300"]),
    ("wiring", &["ring-with-chords", "ring", "torus", "hypercube", "complete", "switch"]),
    ("latency", &["0", "1ns", "200us", "10ms", "3s"]),
    ("bandwidth", &["10kB/s", "1.4MB/s", "unlimited"]),
    ("hop_latency", &["0", "50us", "1s"]),
    ("send_overhead", &["0", "50us"]),
    ("receive_overhead", &["0", "50us"]),
    ("noise", &["0", "0", "100%"]),
    ("uneven", &["1", "1", "1;0.01;3"]),
    ("branch_on", &["first", "first", "second", "auto"]),
    ("symmetry", &["off", "on"]),
    ("poll_period", &["1", "1", "3", "1000"]),
    ("steal_amount", &["half", "one"]),
    ("transfer_overhead", &["0", "2ms"]),
    ("local_transfer_overhead", &["0", "2ms"]),
    ("message_pieces", &["none", "none", "0B:9ms:5kB/s;60B:0:unlimited;200B:1ms:1MB/s"]),
];

pub fn settings() -> impl Strategy<Value = String> {
    let pairs = CHOICES.map(|(key, values)| select(values.to_vec()).prop_map(move |value| format!("{key}={value}")));
    pairs.prop_map(|pairs| pairs.join(" "))
}

pub fn roomy(settings: &str) -> Spec {
    spec(&format!("channels=unlimited {settings}"))
}

pub fn assert_books_balance(outcome: &Outcome) {
    for one in &outcome.per_processor {
        let t = one.nanoseconds;
        let sum = t.bounding + t.pool + t.messages + t.first_split + t.exchange + t.waiting + t.termination + t.paused;
        assert_eq!(sum, outcome.simulated_nanoseconds);
    }
    assert_eq!(outcome.per_processor.iter().map(|one| one.nodes_bounded).sum::<u64>(), outcome.nodes_bounded);
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1999), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_run_ends_with_the_optimum(qap in qaps(), settings in settings()) {
        let outcome = meiko::run(&qap.instance(), &roomy(&settings)).unwrap();
        let optimum = qap.brute_force(&mut Vec::new());
        prop_assert_eq!((outcome.status, outcome.best_value, outcome.gap), (Status::Optimal, Some(optimum), Some(0)));
        let solution: Vec<usize> = serde_json::from_value(outcome.solution.clone().unwrap()).unwrap();
        prop_assert_eq!(qap.cost(&solution.iter().map(|facility| facility - 1).collect::<Vec<_>>()), optimum);
        assert_books_balance(&outcome);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_run_cut_short_brackets_the_optimum(
        qap in qaps(),
        settings in settings(),
        limit in select(vec!["max_nodes=0", "max_nodes=1", "max_nodes=30", "max_time=0", "max_time=9ms", "memory=900B"]),
    ) {
        let (instance, spec) = (qap.instance(), roomy(&format!("{settings} {limit}")));
        let outcome = meiko::run(&instance, &spec).unwrap();
        let optimum = qap.brute_force(&mut Vec::new());
        prop_assert!(outcome.lower_bound.is_none_or(|bound| bound <= optimum));
        prop_assert!(outcome.best_value.is_none_or(|best| best >= optimum));
        prop_assert_eq!(outcome.critical_nodes.is_some(), outcome.status == Status::Optimal);
        assert_books_balance(&outcome);
        prop_assert_eq!(meiko::run(&instance, &spec).unwrap(), outcome);
    }

    #[test]
    fn starting_at_the_optimum_proves_it_and_just_above_finds_it(qap in qaps(), settings in settings()) {
        let (instance, optimum) = (qap.instance(), qap.brute_force(&mut Vec::new()));
        let from = |start: i64| meiko::run(&instance, &roomy(&format!("{settings} incumbent={start}"))).unwrap();
        let proof = from(optimum);
        prop_assert_eq!((proof.status, proof.solution, proof.lower_bound), (Status::NoBetterSolution, None, Some(optimum)));
        prop_assert_eq!(from(optimum + 1).best_value, Some(optimum));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn large_machines_end_with_the_optimum_too(qap in qaps(), settings in settings(), processors in select(vec![257, 1000, 4096])) {
        // The host pays for each hop, and a plain ring of thousands has thousands to a message.
        let spec = roomy(&format!("{settings} processors={processors} wiring=hypercube"));
        let outcome = meiko::run(&qap.instance(), &spec).unwrap();
        prop_assert_eq!((outcome.status, outcome.best_value), (Status::Optimal, Some(qap.brute_force(&mut Vec::new()))));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_examples_find_the_optimum_simulated_and_on_threads(qap in qaps(), settings in settings(), threads in 1..5usize) {
        let (instance, optimum, base) = (qap.instance(), Some(qap.brute_force(&mut Vec::new())), roomy(&settings));
        for spec in [base.clone(), with_plunge(base.clone()), with_lifelines(base.clone()), with_lifelines(with_plunge(base))] {
            prop_assert_eq!(meiko::run(&instance, &spec).unwrap().best_value, optimum);
            if spec.get("scheme").unwrap() != "shared-pool" {
                let verdict = meiko::solve(&instance, &spec, threads, &Control::default()).unwrap().verdict;
                prop_assert_eq!((verdict.status, verdict.best_value), (Status::Optimal, optimum));
            }
        }
    }

    #[test]
    fn a_setting_that_is_said_to_have_no_effect_has_none(qap in qaps(), settings in settings(), pick in 0..60usize) {
        let (instance, spec) = (qap.instance(), roomy(&settings));
        let figures = |spec: &Spec| {
            let outcome = meiko::run(&instance, spec).unwrap();
            (outcome.simulated_nanoseconds, outcome.per_processor)
        };
        let (warnings, expected) = (spec.idle_settings().concat(), figures(&spec));
        for (key, values) in CHOICES.iter().filter(|(key, _)| warnings.contains(&format!("`{key}`"))) {
            let value = values[pick % values.len()];
            prop_assert!(figures(&spec.clone().with(key, value).unwrap()) == expected, "{}={}", key, value);
        }
    }
}
