//! What is true of a run and its variants, from runs that are made afresh.

use std::cell::RefCell;
use std::collections::BTreeMap;

use meiko::{Instance, Outcome, ProcessorOutcome, Spec};
use serde_json::Value as Json;

const FREE: &str = "latency=0 bandwidth=unlimited hop_latency=0 send_overhead=0 receive_overhead=0 poll_overhead=0";

/// The run and its baseline under some settings.
#[derive(Clone)]
pub struct Pair {
    pub spec: Spec,
    pub run: Outcome,
    pub baseline: Outcome,
    pub ideal: f64,
}

pub struct Case {
    pub instance: Instance,
    pub plain: Pair,
    pub json: Json,
    pub in_rounds: bool,
    pub made: RefCell<BTreeMap<String, Pair>>,
}

pub fn pair(instance: &Instance, spec: Spec, against: usize) -> Pair {
    let run = meiko::run(instance, &spec).unwrap();
    let baseline = meiko::run(instance, &spec.clone().with("processors", against).unwrap()).unwrap();
    let speeds: Vec<f64> = spec.get("uneven").unwrap().split(' ').map(|speed| speed.parse().unwrap()).collect();
    let sum = |count: usize| speeds.iter().cycle().take(count).sum::<f64>();
    Pair { ideal: sum(run.per_processor.len()) / sum(against), spec, run, baseline }
}

pub fn size(outcome: &Outcome) -> f64 {
    outcome.per_processor.len() as f64
}

pub fn share(outcome: &Outcome, of: impl Fn(&ProcessorOutcome) -> u64) -> f64 {
    outcome.per_processor.iter().map(of).sum::<u64>() as f64 / size(outcome) / outcome.simulated_nanoseconds as f64
}

pub fn utilisation(outcome: &Outcome) -> f64 {
    share(outcome, |one| one.nanoseconds.bounding + one.nanoseconds.pool)
}

pub fn losses(one: &ProcessorOutcome) -> [u64; 5] {
    let times = one.nanoseconds;
    [times.first_split, times.waiting, times.exchange, times.messages, times.termination]
}

impl Case {
    pub fn changed(&self, change: &str) -> Pair {
        let known = format!("incumbent={}", self.json["optimum"]);
        let fastest = self.plain.spec.get("uneven").unwrap();
        let fastest =
            fastest.split(' ').take(size(&self.plain.run) as usize).map(|it| it.parse().unwrap()).fold(0.0, f64::max);
        let words = match change {
            "free messages" => FREE.to_owned(),
            "no latency" => "latency=0 hop_latency=0".to_owned(),
            "unlimited bandwidth" => "bandwidth=unlimited".to_owned(),
            "no overheads" => "send_overhead=0 receive_overhead=0 poll_overhead=0".to_owned(),
            "the optimum known" => known,
            "an ideal shared pool" => "scheme=shared-pool".to_owned(),
            "all processors as fast as the fastest" => format!("uneven={fastest}"),
            settings => settings.to_owned(),
        };
        let make = || {
            let set = |spec: Spec, word: String| {
                word.split_once('=').map(|(key, value)| spec.with(key, value).unwrap()).unwrap()
            };
            let spec = shlex::split(&words).unwrap().into_iter().fold(self.plain.spec.clone(), set);
            pair(&self.instance, spec, size(&self.plain.baseline) as usize)
        };
        self.made.borrow_mut().entry(change.to_owned()).or_insert_with(make).clone()
    }

    pub fn length(&self, outcome: &Outcome) -> f64 {
        if self.in_rounds { outcome.rounds.unwrap() as f64 } else { outcome.simulated_nanoseconds as f64 / 1e9 }
    }

    pub fn speedup(&self, pair: &Pair) -> f64 {
        let exact = |it: &Outcome| if self.in_rounds { it.rounds.unwrap() } else { it.simulated_nanoseconds } as f64;
        exact(&pair.baseline) / exact(&pair.run)
    }

    pub fn label(&self, speedup: f64) -> i8 {
        i8::from(speedup > self.plain.ideal * (1.0 + 1e-12)) - i8::from(speedup < 1.0)
    }

    pub fn expected(&self, pair: &Pair) -> f64 {
        match self.label(self.speedup(&self.plain)) {
            1 => pair.ideal,
            -1 if self.in_rounds => 1.0,
            _ => pair.ideal.max(size(&pair.run) / size(&pair.baseline)),
        }
    }

    pub fn removed(&self, pair: &Pair) -> f64 {
        let over = |pair: &Pair| self.expected(pair) / self.speedup(pair) - 1.0;
        (1.0 - over(pair) / over(&self.plain)).min(1.0)
    }

    pub fn with_noise(&self, pair: &Pair) -> Vec<Outcome> {
        let (noise, seed) = (pair.spec.get("noise").unwrap(), pair.spec.get("seed").unwrap().parse::<u64>().unwrap());
        let noisy = pair.spec.clone().with("noise", if noise == "0" { "5%" } else { &noise }).unwrap();
        (1..=3)
            .map(|turn| meiko::run(&self.instance, &noisy.clone().with("seed", seed + turn).unwrap()).unwrap())
            .collect()
    }

    pub fn range(&self, pair: &Pair) -> [f64; 2] {
        let lengths: Vec<f64> = self.with_noise(pair).iter().chain([&pair.run]).map(|it| self.length(it)).collect();
        [f64::min, f64::max].map(|pick| lengths.iter().copied().reduce(pick).unwrap())
    }
}
