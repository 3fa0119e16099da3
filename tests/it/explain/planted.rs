//! Causes that are known because they were planted: a run that scales well, with one thing spoilt.

use meiko::explain::{Cause, explain};
use meiko::{Instance, Spec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{STRATEGIES, spec};

const SPOILT: [&str; 6] = ["latency", "exchange_period", "first_split", "termination", "uneven", "incumbent"];
const LEAST_EFFICIENCY: f64 = 0.5;
const LEAST_COST: f64 = 1.3;

fn pick<T: Clone + std::fmt::Debug + 'static>(runner: &mut TestRunner, values: &[T]) -> T {
    select(values.to_vec()).new_tree(runner).unwrap().current()
}

/// An instance and its settings, before and after `key` is spoilt. `None` if the draw does not make a case.
fn draw(runner: &mut TestRunner, key: &str, family: usize, known: &[Instance]) -> Option<(Instance, String, Spec)> {
    let instance = match family {
        0 => pick(runner, &known[..2]),
        1 => pick(runner, &known[2..]),
        _ => {
            let (folder, seed) = (tempfile::tempdir().unwrap(), (0..1000u32).new_tree(runner).unwrap().current());
            let path = folder.path().join(format!("random-{seed}.ron"));
            let tree =
                format!("Tree(format: 1, random: (depth: 14, branching: (2, 4), increment: (0, 9), seed: {seed}))");
            std::fs::write(&path, tree).unwrap();
            Instance::open(path.to_str().unwrap()).unwrap()
        }
    };
    let processors = pick(runner, if family == 1 { &[2, 4, 8] } else { &[4, 8, 16] });
    let (processors, more) = match key {
        // A token is slow only where it has far to go, and these trees are too small for so many processors.
        "termination" if family == 2 => return None,
        "termination" => {
            let latency = pick(runner, &[400, 600, 800, 1000]) * if family == 1 { 15 } else { 1 };
            (
                pick(runner, &[48, 56, 64]),
                format!("scheme=stealing latency={latency}us seed={}", pick(runner, &[0, 1, 2])),
            )
        }
        // Exchanges on demand make up for a poor split and a long period, so model 1's ring is drawn too.
        _ => (processors, pick(runner, &["", "", "model=1"]).to_owned()),
    };
    let start = if family == 2 { "incumbent=+10%" } else { "" };
    let words =
        format!("strategy={} processors={processors} max_nodes=100000 {start} {more}", pick(runner, &STRATEGIES));
    let time = |spec: &Spec| {
        meiko::run(&instance, spec).ok().filter(|it| it.status.is_finished()).map(|it| it.simulated_seconds)
    };
    let good = time(&spec(&words))?;
    if time(&spec(&words).with("processors", 1).unwrap())? < LEAST_EFFICIENCY * processors as f64 * good {
        return None;
    }
    let value = match key {
        "latency" => format!("{}us", (1e6 * good / pick(runner, &[10.0, 30.0, 100.0])).round()),
        "exchange_period" => pick(runner, &["1", "3000", "100000"]).to_owned(),
        "first_split" => pick(runner, &["root", "deal"]).to_owned(),
        "termination" => "safra".to_owned(),
        "uneven" => "1 ".repeat(processors - 1) + pick(runner, &["0.1", "0.02"]),
        _ => pick(runner, &["none", "+50%"]).to_owned(),
    };
    let spoilt = spec(&words).with(key, &value).unwrap();
    (time(&spoilt)? >= LEAST_COST * good).then(|| (instance.clone(), format!("{words} {key}={value}"), spoilt))
}

#[test]
#[ignore = "takes minutes; prints its misses with --nocapture"]
fn the_first_remedy_or_the_cause_points_to_what_was_spoilt() {
    let known = ["nug10", "nug12", "la16", "la18", "la19", "la20"].map(|name| Instance::open(name).unwrap());
    let mut runner = TestRunner::deterministic();
    let (mut cases, mut hits, mut families) = (0, 0, [0; 3]);
    for key in SPOILT {
        let draws = (0..600).filter_map(|turn| Some((turn % 3, draw(&mut runner, key, turn % 3, &known)?)));
        let mut seen = std::collections::BTreeSet::new();
        let draws = draws.filter(|(_, (instance, words, _))| seen.insert(format!("{} {words}", instance.name())));
        let (mut count, mut by_remedy, mut by_cause) = (0, 0, 0);
        for (family, (instance, words, spec)) in draws.take(11) {
            let it = explain(&instance, &spec).unwrap();
            let first = it.remedies.first().map(|remedy| &remedy.set);
            let cause = match key {
                "latency" => Cause::Messages,
                "uneven" => Cause::NodeCost,
                "incumbent" => Cause::SearchOrder,
                key => Cause::Setting(key),
            };
            let found = [first.is_some_and(|set| set[0].0 == key), it.cause == Some(cause)];
            if found == [false; 2] {
                println!("missed: {} {words}: cause {:?}, first remedy {first:?}", instance.name(), it.cause);
            }
            (count, by_remedy, by_cause) = (count + 1, by_remedy + u32::from(found[0]), by_cause + u32::from(found[1]));
            hits += u32::from(found != [false; 2]);
            families[family] += 1;
        }
        println!("{key}: {count} cases, {by_remedy} by the first remedy, {by_cause} by the cause");
        assert!(count >= 6, "too few cases of {key}");
        cases += count;
    }
    println!("{hits} of {cases}; QAP, job shop and trees have {families:?}");
    assert!(cases >= 60 && families.iter().all(|&cases| cases >= 10) && 10 * hits >= 9 * cases);
}
