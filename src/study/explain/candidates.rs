//! The changes worth a rerun, most promising first. The order is a guess, and decides only what a budget leaves out.

use super::account::time_share;
use super::change::{Change, ChangeKind, FREE_LINKS};
use super::explanation::Explanation;
use crate::problem::Cost;
use crate::run::{Spec, Start};
use crate::setting::Kind;
use crate::sim::Activity;
use crate::study::Anomaly;

/// A number is tried this many times as large, and as small.
const STRIDE: u64 = 8;
/// Each further value of a setting is taken to promise this much of what the one before did.
const NEXT_VALUE: f64 = 0.5;

/// The settings of the protocol, and how much each is thought to win back of: the first split, waiting (for work or at
/// exchanges), sending and receiving, termination, and work that the baseline did not do or that late news caused.
const PROTOCOL: [(&str, [f64; 5]); 18] = [
    ("scheme", [0.8, 0.8, 0.8, 0.5, 0.6]),
    ("termination", [0.0, 0.0, 0.5, 2.0, 0.0]),
    ("poll", [0.0, 1.0, 0.0, 0.0, 1.0]),
    ("exchange_period", [0.0, 0.9, 1.0, 0.0, 0.7]),
    ("first_split", [1.5, 0.5, 0.0, 0.0, 0.5]),
    ("exchange", [0.0, 0.8, 0.5, 0.0, 0.2]),
    ("idle", [0.0, 0.7, 0.0, 0.0, 0.0]),
    ("give", [0.0, 0.6, 0.2, 0.0, 0.6]),
    ("warmup_iterations", [1.0, 0.2, 0.0, 0.0, 0.2]),
    ("warmup_nodes", [0.7, 0.2, 0.0, 0.0, 0.2]),
    ("split_nodes", [0.9, 0.3, 0.0, 0.0, 0.3]),
    ("incumbents", [0.0, 0.0, 0.7, 0.0, 0.4]),
    ("steal_attempts", [0.0, 0.6, 1.0, 0.3, 0.0]),
    ("victims", [0.0, 0.6, 0.5, 0.0, 0.0]),
    ("sends", [0.0, 0.0, 0.9, 0.0, 0.0]),
    ("levelling", [0.0, 0.2, 0.1, 0.0, 0.1]),
    ("ask_first", [0.0, 0.15, 0.0, 0.0, 0.05]),
    ("period_restart", [0.0, 0.15, 0.1, 0.0, 0.05]),
];

pub fn candidates(explanation: &Explanation) -> Vec<Change> {
    let mut changes = counterfactuals(explanation);
    if explanation.run.outcome.status.is_finished() {
        let spec = &explanation.spec;
        let parts = [defaults(spec), even_speeds(spec), starts(explanation), ties(explanation), protocol(explanation)];
        for change in parts.into_iter().flatten() {
            if !change.set.is_empty() && !changes.iter().any(|it| it.set == change.set && !it.kind.is_counterfactual())
            {
                changes.push(change);
            }
        }
    }
    changes
}

fn counterfactuals(Explanation { spec, run, optimum, .. }: &Explanation) -> Vec<Change> {
    let optimum = optimum.filter(|&optimum| run.outcome.starting_value != Some(optimum)).map(|it| it.to_string());
    let known: Vec<_> = optimum.iter().map(|value| ("incumbent", value.as_str())).collect();
    let both = [&FREE_LINKS[..], &known].concat();
    let changes =
        [(ChangeKind::FreeMessages, &FREE_LINKS[..]), (ChangeKind::OptimumKnown, &known), (ChangeKind::Both, &both)];
    changes.into_iter().filter_map(|(kind, set)| Change::new(kind, spec, set)).collect()
}

/// Each of the user's own changes to links, speeds and protocol, undone.
fn defaults(spec: &Spec) -> Vec<Change> {
    let keys = FREE_LINKS.map(|(key, _)| key).into_iter().chain(["wiring", "uneven"]).chain(PROTOCOL.map(|it| it.0));
    let mut unchanged = Spec::for_model(spec.model()).unwrap_or_default();
    unchanged.machine = spec.origin.1.clone();
    keys.filter_map(|key| Change::new(ChangeKind::Default, spec, &[(key, &unchanged.get(key)?)])).collect()
}

fn even_speeds(spec: &Spec) -> Vec<Change> {
    let speed = |&processor: &usize| spec.machine.speed_of(processor);
    let speeds = spec.get("uneven").unwrap_or_default();
    let fastest = speeds.split(' ').take(spec.processors()).enumerate().max_by_key(|(processor, _)| speed(processor));
    let even = fastest.filter(|_| !spec.has_even_speeds()).map(|(_, factor)| [("uneven", factor)]);
    even.and_then(|set| Change::new(ChangeKind::EvenSpeeds, spec, &set)).into_iter().collect()
}

/// For a run that began with no solution: the heuristic's, and a value as near to the optimum as the paper's starts.
fn starts(Explanation { instance, spec, run, optimum, .. }: &Explanation) -> Vec<Change> {
    let start = run.outcome.starting_value;
    if start.is_some() && matches!(spec.incumbent, Start::Default | Start::Heuristic) {
        return Vec::new();
    }
    let heuristic = instance.heuristic().ok().flatten().map(|found| (found.value, "heuristic".to_owned()));
    let near = optimum.map(|best| best.saturating_add((best.saturating_abs() / 50).max(1)));
    let better = heuristic.into_iter().chain(near.map(|value| (value, value.to_string())));
    let better = better.filter(|(value, _): &(Cost, _)| start.is_none_or(|start| *value < start));
    better.filter_map(|(_, text)| Change::new(ChangeKind::Setting, spec, &[("incumbent", &text)])).collect()
}

/// `path` comes first, since it makes the priority one-to-one.
fn ties(explanation: &Explanation) -> Vec<Change> {
    let rules: &[&str] = match explanation.factors.anomaly {
        _ if explanation.is_in_rounds() => &["path", "oldest", "newest", "deepest", "shallowest"],
        Some(Anomaly::Detrimental | Anomaly::Acceleration) => &["path"],
        Some(Anomaly::None) | None => &[],
    };
    rules.iter().filter_map(|rule| Change::new(ChangeKind::Setting, &explanation.spec, &[("ties", rule)])).collect()
}

fn protocol(explanation: &Explanation) -> Vec<Change> {
    let (spec, losses) = (&explanation.spec, losses(explanation));
    let mut ranked = Vec::new();
    for (key, weights) in PROTOCOL {
        let mut promise: f64 = weights.iter().zip(losses).map(|(weight, loss)| weight * loss).sum();
        for value in values(spec, key) {
            let kind = if value == "shared-pool" { ChangeKind::SharedPool } else { ChangeKind::Setting };
            if let Some(change) = Change::new(kind, spec, &[(key, &value)]).filter(|change| !change.set.is_empty()) {
                ranked.push((promise, change));
                promise *= NEXT_VALUE;
            }
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, change)| change).collect()
}

/// As shares of all processors' time, in the order of [`PROTOCOL`]'s weights.
fn losses(Explanation { run, baseline, .. }: &Explanation) -> [f64; 5] {
    let share = |activities: &[Activity]| time_share(&run.outcome, activities);
    let needless = run.work.nanoseconds.saturating_sub(baseline.work.nanoseconds);
    let needless = needless.max(run.incumbents.uninformed.nanoseconds) as f64 / run.work.nanoseconds.max(1) as f64;
    [
        share(&[Activity::FirstSplit]),
        share(&[Activity::Waiting, Activity::Exchange]),
        share(&[Activity::Messages]),
        share(&[Activity::Termination]),
        needless * run.utilisation,
    ]
}

fn values(spec: &Spec, key: &str) -> Vec<String> {
    let number = spec.get(key).and_then(|value| value.parse::<u64>().ok());
    match (Spec::key(key).map(|key| key.kind), number) {
        _ if key == "scheme" => ["stealing", "ring", "shared-pool", "master-slave"].map(str::to_owned).into(),
        (Ok(Kind::Choice(names)), _) => names.iter().map(|&name| name.to_owned()).collect(),
        (_, Some(number)) => [(number / STRIDE).max(1), number.saturating_mul(STRIDE)].map(|it| it.to_string()).into(),
        (_, None) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_of_the_protocol_is_tried() {
        let of_search = [
            "strategy",
            "tests",
            "branch_on",
            "symmetry",
            "incumbent",
            "ties",
            "when_full",
            "seed",
            "max_nodes",
            "max_time",
        ];
        let not_protocol =
            |name: &str| of_search.contains(&name) || ["model", "last_round", "rounding"].contains(&name);
        let own = Spec::keys().map(|key| key.name).take_while(|&name| name != "processors");
        let mut expected: Vec<_> = own.filter(|name| !not_protocol(name)).collect();
        let mut tried = PROTOCOL.map(|(key, _)| key);
        expected.sort_unstable();
        tried.sort_unstable();
        assert_eq!(expected, tried);
        assert!(tried.iter().all(|key| values(&Spec::default(), key).len() >= 2));
    }
}
