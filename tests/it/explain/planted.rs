//! Causes that are known because they were planted: a run that scales well, with one thing spoilt.

use std::collections::{BTreeSet, HashMap};
use std::sync::Mutex;

use meiko::explain::{Cause, Explainer};
use meiko::{Instance, Outcome, Spec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use crate::support::{STRATEGIES, spec};

const KINDS: [&str; 9] =
    ["termination", "processors", "latency", "exchange_period", "first_split", "uneven", "incumbent", "memory", "link"];
const CASES_OF_A_KIND: usize = 11;
const LEAST_EFFICIENCY: f64 = 0.5;
const LEAST_COST: f64 = 1.3;

struct Case {
    family: usize,
    instance: Instance,
    /// Of the run that scales well.
    words: String,
    key: &'static str,
    value: String,
}

struct Survey {
    known: [Instance; 6],
    /// Many draws share their runs.
    made: Mutex<HashMap<String, Option<Outcome>>>,
}

fn pick<T: Clone + std::fmt::Debug + 'static>(runner: &mut TestRunner, values: &[T]) -> T {
    select(values.to_vec()).new_tree(runner).unwrap().current()
}

/// A ring with a chord from each processor to the one opposite.
fn links(processors: usize) -> Vec<String> {
    let ends = (0..processors).flat_map(|a| [1, processors / 2].map(|step| (a, (a + step) % processors)));
    BTreeSet::from_iter(ends.map(|(a, b)| format!("{}-{}", a.min(b), a.max(b)))).into_iter().collect()
}

impl Case {
    fn spoilt(&self) -> Spec {
        spec(&self.words).with(self.key, &self.value).unwrap()
    }

    fn causes(&self) -> Vec<Cause> {
        match self.key {
            "latency" => vec![Cause::Messages],
            "uneven" => vec![Cause::NodeCost],
            "incumbent" => vec![Cause::SearchOrder],
            "wiring" => vec![Cause::BusiestLink, Cause::Setting("wiring")],
            key => vec![Cause::Setting(key)],
        }
    }
}

impl Survey {
    fn finished(&self, instance: &Instance, words: &str) -> Option<Outcome> {
        let name = format!("{} {words}", instance.name());
        let known = self.made.lock().unwrap().get(&name).cloned();
        known.unwrap_or_else(|| {
            let outcome = meiko::run(instance, &spec(words)).ok().filter(|it| it.status.is_finished());
            self.made.lock().unwrap().insert(name, outcome.clone());
            outcome
        })
    }

    fn instance(&self, runner: &mut TestRunner, family: usize) -> Instance {
        match family {
            0 => pick(runner, &self.known[..2]),
            1 => pick(runner, &self.known[2..]),
            _ => {
                let folder = tempfile::tempdir().unwrap();
                let seed = (0..1000u32).new_tree(runner).unwrap().current();
                let path = folder.path().join(format!("random-{seed}.ron"));
                let tree =
                    format!("Tree(format: 1, random: (depth: 14, branching: (2, 4), increment: (0, 9), seed: {seed}))");
                std::fs::write(&path, tree).unwrap();
                Instance::open(path.to_str().unwrap()).unwrap()
            }
        }
    }

    /// `None` if the run does not scale well.
    fn draw(&self, runner: &mut TestRunner, kind: &'static str, family: usize) -> Option<(Case, f64)> {
        let instance = self.instance(runner, family);
        let processors: usize = pick(runner, if family == 1 { &[2, 4, 8] } else { &[4, 8, 16] });
        let (processors, more) = match kind {
            // A token is slow only where it has far to go, and these trees are too small for so many processors.
            "termination" if family == 2 => return None,
            "termination" => {
                let latency = pick(runner, &[400, 600, 800, 1000]) * if family == 1 { 15 } else { 1 };
                let seed = pick(runner, &[0, 1, 2]);
                (pick(runner, &[48, 56, 64]), format!("scheme=stealing latency={latency}us seed={seed}"))
            }
            // Only a small search is slower on a thousand processors.
            "processors" if family == 1 || instance.name() == "nug12" => return None,
            "processors" => (processors, pick(runner, &["", "model=2", "model=1", "scheme=master-slave"]).to_owned()),
            // Exchanges on demand make up for a poor split and a long period, so model 1's ring is drawn too.
            _ => (processors, pick(runner, &["", "", "model=1"]).to_owned()),
        };
        let strategy = pick(runner, if kind == "memory" { &["lazy-befs", "eager-befs"][..] } else { &STRATEGIES });
        let start = if family == 2 { "incumbent=+10%" } else { "" };
        let most_nodes = if kind == "termination" { 100_000 } else { 40_000 };
        let search = format!("strategy={strategy} max_nodes={most_nodes} {start}");
        let words = format!("{search} processors={processors} {more}");
        let alone = self.finished(&instance, &format!("{search} processors=1"))?.simulated_seconds;
        let good = self
            .finished(&instance, &words)
            .filter(|it| alone >= LEAST_EFFICIENCY * processors as f64 * it.simulated_seconds)?;

        let (key, value) = match kind {
            "latency" => {
                (kind, format!("{}us", (1e6 * good.simulated_seconds / pick(runner, &[10.0, 30.0, 100.0])).round()))
            }
            "exchange_period" => (kind, pick(runner, &["1", "3000", "100000"]).to_owned()),
            "first_split" => (kind, pick(runner, &["root", "deal"]).to_owned()),
            "termination" => (kind, "safra".to_owned()),
            "uneven" => (kind, "1 ".repeat(processors - 1) + pick(runner, &["0.1", "0.02"])),
            "incumbent" => (kind, pick(runner, &["none", "+50%"]).to_owned()),
            "memory" => (kind, format!("{}B", good.peak_memory_bytes * pick(runner, &[20, 50, 80]) / 100)),
            "processors" => (kind, pick(runner, &["512", "1024", "2048"]).to_owned()),
            _ => {
                let first = pick(runner, &Vec::from_iter(0..processors - 1));
                let link = format!("{first}-{}", first + 1);
                let slow = pick(runner, &[":300B/s", ":2kB/s", ":200ms"]);
                let listed = links(processors).into_iter().map(|it| if it == link { it + slow } else { it });
                let by_wiring = ("wiring", Vec::from_iter(listed).join(" "));
                pick(runner, &[by_wiring.clone(), by_wiring, ("disturbances", format!("link {link} slowed x3000"))])
            }
        };
        Some((Case { family, instance, words, key, value }, good.simulated_seconds))
    }

    /// For each case, its family, and whether the first remedy and the cause point to what was spoilt.
    fn of_kind(&self, kind: &'static str, seed: u64) -> Vec<(usize, [bool; 2])> {
        let bytes = format!("{seed:20}{:>12}", &kind[..kind.len().min(12)]);
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, bytes.as_bytes());
        let mut runner = TestRunner::new_with_rng(ProptestConfig::default(), rng);
        let mut seen = BTreeSet::new();
        let title = |case: &Case| format!("{} {} {}={}", case.instance.name(), case.words, case.key, case.value);
        let is_costly = |(case, good): &(Case, f64)| {
            let run = meiko::run(&case.instance, &case.spoilt()).unwrap();
            run.status == meiko::Status::OutOfMemory
                || run.status.is_finished() && run.simulated_seconds >= LEAST_COST * good
        };
        // Few trees scale well, so they are drawn more often.
        let families = [2, 0, 2, 1, 2].into_iter().cycle().take(1500);
        let draws = families.filter_map(|family| self.draw(&mut runner, kind, family));
        let cases = draws.filter(|(case, _)| seen.insert(title(case))).filter(is_costly).take(CASES_OF_A_KIND);
        let judge = |(case, _): (Case, f64)| {
            let it = Explainer::new(&case.instance, &case.spoilt()).jobs(1).explain().unwrap();
            let first = it.remedies.first().map(|remedy| &remedy.set);
            let found =
                [first.is_some_and(|set| set[0].0 == case.key), it.cause.is_some_and(|it| case.causes().contains(&it))];
            if found == [false; 2] {
                println!("missed: {}: cause {:?}, first remedy {first:?}", title(&case), it.cause);
            }
            (case.family, found)
        };
        cases.map(judge).collect()
    }
}

#[test]
#[ignore = "takes over a minute; PLANTED_SEED draws other cases, and --nocapture prints the misses"]
fn the_first_remedy_or_the_cause_points_to_what_was_spoilt() {
    let seed = std::env::var("PLANTED_SEED").map_or(0, |seed| seed.parse().unwrap());
    let known = ["nug10", "nug12", "la16", "la18", "la19", "la20"].map(|name| Instance::open(name).unwrap());
    let survey = &Survey { known, made: Mutex::default() };
    let results = std::thread::scope(|scope| {
        KINDS.map(|kind| scope.spawn(move || survey.of_kind(kind, seed))).map(|thread| thread.join().unwrap())
    });
    let is_hit = |(_, found): &&(usize, [bool; 2])| *found != [false; 2];
    for (kind, cases) in KINDS.iter().zip(&results) {
        let [by_remedy, by_cause] = [0, 1].map(|way| cases.iter().filter(|(_, found)| found[way]).count());
        let hits = cases.iter().filter(is_hit).count();
        println!("{kind}: {hits} of {}; {by_remedy} by the first remedy, {by_cause} by the cause", cases.len());
    }
    let all = results.concat();
    let hits = all.iter().filter(is_hit).count();
    let families = [0, 1, 2].map(|family| all.iter().filter(|case| case.0 == family).count());
    println!("{hits} of {}; QAP, job shop and trees have {families:?}", all.len());
    assert!(results.iter().all(|cases| cases.len() >= 6) && all.len() >= 90, "too few cases");
    assert!(families.iter().all(|&cases| cases >= 10) && 10 * hits >= 9 * all.len());
}
