//! The changes worth a rerun, most promising first. The order is a guess, and decides only what a budget leaves out.

use super::account::time_share;
use super::change::{Change, ChangeKind};
use super::explanation::Explanation;
use crate::control::Control;
use crate::machine::placement::Placement;
use crate::problem::Cost;
use crate::run::{Spec, Start, heuristic};
use crate::scheme::Scheme;
use crate::setting::{Key, Role, Value};
use crate::sim::Activity;
use crate::study::Anomaly;
use crate::study::list::{base_units, is_numeric, text_of};

/// A number is tried this many times as large, and as small.
const STRIDE: u64 = 8;
/// Each further value of a setting is taken to promise this much of what the one before did.
const NEXT_VALUE: f64 = 0.5;
/// A share of the run.
const NOTABLE_LAUNCH: f64 = 0.02;

/// Of a user's setting nothing is known, so it is taken to promise as much as the best of ours.
const OWN_PROMISE: (u8, [f64; 5]) = (0, [1.0; 5]);

pub fn candidates(explanation: &Explanation) -> Vec<Change> {
    let mut changes = counterfactuals(explanation);
    if explanation.run.outcome.status.is_finished() {
        let spec = &explanation.spec;
        let parts = [
            undisturbed(spec),
            defaults(explanation),
            even_speeds(spec),
            launch_and_placement(explanation),
            starts(explanation),
            ties(explanation),
            protocol(explanation),
        ];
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
    let plain_links = spec.hardware().cabling.wiring.show();
    let free = spec.keys().filter_map(|key| Some((key.name, key.free?)));
    let free: Vec<_> = free.chain([("wiring", plain_links.as_str())]).collect();
    let both = [&free[..], &known].concat();
    let changes = [(ChangeKind::FreeMessages, &free), (ChangeKind::OptimumKnown, &known), (ChangeKind::Both, &both)];
    changes.into_iter().filter_map(|(kind, set)| Change::new(kind, spec, set)).collect()
}

/// The settings whose other values are worth a rerun, with their promise.
fn promising(Explanation { instance, spec, .. }: &Explanation) -> Vec<(Key, [f64; 5])> {
    let is_remedy = |key: &Key| matches!(key.role, Role::Protocol | Role::Order) || key.keeps_solutions;
    let is_tried = |key: &Key| key.is_own && is_remedy(key) && spec.obstacle(Some(instance), key.name).is_none();
    let promise = |key: &Key| key.promise.or(is_tried(key).then_some(OWN_PROMISE));
    let mut all: Vec<_> = spec.keys().filter_map(|key| Some((*key, promise(key)?))).collect();
    all.sort_by_key(|(_, (rank, _))| *rank);
    all.into_iter().map(|(key, (_, weights))| (key, weights)).collect()
}

/// Each of the user's own changes to links, speeds and protocol, undone.
fn defaults(explanation: &Explanation) -> Vec<Change> {
    let spec = &explanation.spec;
    let links = spec.keys().filter(|key| key.free.is_some()).map(|key| key.name);
    let others = ["wiring", "uneven", "duplex_share", "packet_size", "transputers", "launch_time", "placement"];
    let names = links.chain(others).chain(promising(explanation).into_iter().map(|(key, _)| key.name));
    let unchanged = spec.values.without(|_| true);
    names.filter_map(|name| Change::new(ChangeKind::Default, spec, &[(name, unchanged.text(name)?)])).collect()
}

fn undisturbed(spec: &Spec) -> Vec<Change> {
    Change::new(ChangeKind::Without, spec, &[("disturbances", "none")]).into_iter().collect()
}

/// No launch, if that is a notable part of the run; and neighbours side by side, if they are not.
fn launch_and_placement(Explanation { spec, run, .. }: &Explanation) -> Vec<Change> {
    let machine = spec.hardware();
    let is_notable = machine.launch_time.seconds() > NOTABLE_LAUNCH * run.outcome.simulated_seconds;
    let launch = Change::new(ChangeKind::Without, spec, &[("launch_time", "0")]).filter(|_| is_notable);
    let is_in_order =
        machine.placement == Placement::Identity && machine.routes().is_ok_and(|it| it.tour().is_sorted());
    let placement = Change::new(ChangeKind::Setting, spec, &[("placement", "ring")]).filter(|_| !is_in_order);
    launch.into_iter().chain(placement).collect()
}

fn even_speeds(spec: &Spec) -> Vec<Change> {
    let machine = spec.hardware();
    let speed = |&processor: &usize| machine.speed_of(processor);
    let speeds = spec.get("uneven").unwrap_or_default();
    let fastest = speeds.split(' ').take(spec.processors()).enumerate().max_by_key(|(processor, _)| speed(processor));
    let even = fastest.filter(|_| !spec.has_even_speeds()).map(|(_, factor)| [("uneven", factor)]);
    even.and_then(|set| Change::new(ChangeKind::EvenSpeeds, spec, &set)).into_iter().collect()
}

/// For a run that began with no solution: the heuristic's, and a value as near to the optimum as the paper's starts.
fn starts(Explanation { instance, spec, run, optimum, .. }: &Explanation) -> Vec<Change> {
    let start = run.outcome.starting_value;
    if start.is_some() && matches!(spec.incumbent(), Start::Default | Start::Heuristic) {
        return Vec::new();
    }
    let heuristic = heuristic(instance, spec, &Control::default()).ok().flatten();
    let heuristic = heuristic.map(|found| (found.value, "heuristic".to_owned()));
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
    let spec = &explanation.spec;
    let losses = losses(explanation);
    let mut ranked = Vec::new();
    for (key, weights) in promising(explanation) {
        let mut promise: f64 = weights.iter().zip(losses).map(|(weight, loss)| weight * loss).sum();
        for value in values(spec, &key) {
            let kind = if value == "shared-pool" { ChangeKind::SharedPool } else { ChangeKind::Setting };
            if let Some(change) = Change::new(kind, spec, &[(key.name, &value)]).filter(|change| !change.set.is_empty())
            {
                ranked.push((promise, change));
                promise *= NEXT_VALUE;
            }
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|(_, change)| change).collect()
}

/// As shares of all processors' time, in the order of a promise's weights.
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

pub fn values(spec: &Spec, key: &Key) -> Vec<String> {
    if key.name == "scheme" {
        return spec.own_choices(key).into_iter().chain(Scheme::BY_PROMISE.map(|scheme| scheme.to_string())).collect();
    }
    match base_units(key.kind, spec.values.text_of(key)).ok().filter(|_| is_numeric(key.kind)) {
        Some(number) => {
            [(number / STRIDE).max(1), number.saturating_mul(STRIDE)].map(|it| text_of(key.kind, it)).into()
        }
        None => spec.choices(key),
    }
}
