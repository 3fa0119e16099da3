//! Every clause of every sentence, checked against runs that are made afresh. A clause that is not known here fails.

use std::cell::RefCell;
use std::collections::BTreeSet;

use meiko::explain::{Budget, Explainer};
use meiko::{Instance, Spec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::clauses::{CLAUSES, verify};
use super::json::list;
use super::oracle::{Case, pair};
use crate::support::{STRATEGIES, spec};

fn case(runner: &mut TestRunner, scheme: &str) -> (Case, String) {
    let set = |key: &'static str, values: &'static [&'static str]| select(values).prop_map(move |value| (key, value));
    let settings = [
        set("model", &["1", "2", "2"]),
        set("strategy", &STRATEGIES),
        set("incumbent", &["none", "none", "default", "+2%", "+30%"]),
        set("latency", &["0", "100us", "100us", "3ms", "50ms"]),
        set("bandwidth", &["1.4MB/s", "1.4MB/s", "unlimited", "10kB/s"]),
        set("uneven", &["1", "1", "1", "1", "1 0.1", "0.5 2 1"]),
        set("noise", &["0", "0", "0", "30%"]),
        set("exchange_period", &["1", "8", "128", "128", "5000"]),
        set("ties", &["seeded", "newest", "oldest"]),
        set("termination", &["safra", "dijkstra-scholten"]),
        set("seed", &["0", "1"]),
    ];
    let sizes = (2..=20usize).prop_flat_map(|p| (Just(p), prop_oneof![2 => Just(1), 1 => 1..p]));
    let names = select(&["random", "random", "random", "random", "ft06", "tree-slow", "tree-fast"][..]);
    let (settings, (processors, against), name, seed) =
        (settings, sizes, names, 0..1000).new_tree(runner).unwrap().current();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.ron");
    let tree = format!(
        "Tree(format: 1, random: (depth: {}, branching: (1, 4), increment: (0, 4), seed: {seed}))",
        5 + seed % 7
    );
    std::fs::write(&path, tree).unwrap();
    let instance = Instance::open(if name == "random" { path.to_str().unwrap() } else { name }).unwrap();
    let base = spec(&format!("scheme={scheme} processors={processors}"));
    let spec = settings.iter().fold(base, |spec, (key, value)| spec.with(key, value).unwrap());
    let title = format!("{name} {seed}, {scheme} on {processors} against {against}, {settings:?}");
    (explained(instance, spec, against, if seed % 2 == 0 { Budget::Unlimited } else { Budget::default() }), title)
}

fn explained(instance: Instance, spec: Spec, against: usize, budget: Budget) -> Case {
    let explanation = Explainer::new(&instance, &spec).against(against).jobs(1).budget(budget).explain().unwrap();
    let (plain, json) = (pair(&instance, spec, against), serde_json::to_value(explanation).unwrap());
    Case { instance, plain, in_rounds: !json["rounds"].is_null(), json, made: RefCell::default() }
}

/// Runs that say what the drawn ones seldom do.
fn rare_cases() -> impl Iterator<Item = (Case, String)> {
    let theorems = "scheme=shared-pool strategy=eager-befs incumbent=none ties=newest processors=3";
    let cases = [
        ("tree-slow", theorems, 2, Budget::Unlimited),
        ("tree-fast", theorems, 2, Budget::Unlimited),
        ("nug10", "processors=3 latency=50ms", 1, Budget::Times(2)),
        ("nug10", "processors=2 strategy=lazy-befs incumbent=none model=1", 1, Budget::Unlimited),
        ("ft06", "processors=2 strategy=eager-befs incumbent=none", 1, Budget::default()),
        ("ft06", "processors=2 strategy=lazy-befs scheme=stealing incumbent=none model=1", 1, Budget::Unlimited),
        ("nug10", "processors=3 exchange_period=1 send_overhead=5ms", 1, Budget::Times(5)),
        ("nug10", "processors=2 scheme=stealing sends=blocking latency=1s", 1, Budget::Times(5)),
    ];
    cases.into_iter().map(|(name, settings, against, budget)| {
        (explained(Instance::open(name).unwrap(), spec(settings), against, budget), format!("{name} {settings}"))
    })
}

#[test]
fn no_sentence_is_false_of_its_run() {
    let (mut runner, mut used, mut faults) = (TestRunner::deterministic(), BTreeSet::new(), Vec::new());
    let schemes = ["ring", "master-slave", "shared-pool", "stealing"].repeat(40);
    for (case, title) in schemes.into_iter().map(|scheme| case(&mut runner, scheme)).chain(rare_cases()) {
        for sentence in ["sentences", "answer"]
            .iter()
            .flat_map(|part| list(&case.json[part]))
            .map(|sentence| sentence.as_str().unwrap())
        {
            match verify(&case, sentence) {
                Ok(clauses) => used.extend(clauses),
                Err(fault) => faults.push(format!("{title}\n  {sentence}\n  {fault}")),
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(8)].join("\n"));
    let unused: Vec<_> = CLAUSES.iter().map(|clause| clause.0).filter(|clause| !used.contains(clause)).collect();
    assert!(unused.len() <= 5, "these cases never say {unused:#?}");
}

#[test]
fn a_false_sentence_would_be_caught() {
    let (case, _) = case(&mut TestRunner::deterministic(), "stealing");
    let first = case.json["sentences"][0].as_str().unwrap();
    assert!(verify(&case, first).is_ok());
    for sentence in [
        &first.replacen(" took ", " took 1", 1),
        "A busy processor reads its messages only once in 128 iterations.",
        "With free messages, the run takes 1 ns in place of 1 ns.",
    ] {
        assert!(verify(&case, sentence).is_err(), "{sentence}");
    }
}
