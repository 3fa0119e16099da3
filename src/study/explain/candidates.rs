//! The changes worth a rerun, most promising first. The order is a guess, and decides only what a budget leaves out.

use super::account::time_share;
use super::change::{Change, ChangeKind};
use super::explanation::Explanation;
use crate::control::Control;
use crate::machine::placement::Placement;
use crate::machine::{Cabling, OwnLink, Wiring};
use crate::problem::Cost;
use crate::run::{Spec, Start, heuristic};
use crate::setting::{Key, Kind, Role, Value};
use crate::sim::Activity;
use crate::study::Anomaly;
use crate::study::list::{base_units, is_numeric, quantity, text_of};

/// A number is tried this many times as large, and as small.
const STRIDE: u64 = 8;
/// Each further value of a setting is taken to promise this much of what the one before did.
const NEXT_VALUE: f64 = 0.5;
/// A share of the run.
const NOTABLE_LAUNCH: f64 = 0.02;
const BUSY_LINK: f64 = 0.2;
/// Best-first search begins to spare its memory once one part in so many is full.
const TIGHT_MEMORY: u64 = 4;
/// One in so many processors is tried. They can be as fast only if the efficiency is below one in so many.
const FEWER: usize = 4;

/// Of a user's setting nothing is known, so it is taken to promise as much as the best of ours.
const OWN_PROMISE: (u8, [f64; 5]) = (0, [1.0; 5]);

pub fn candidates(explanation: &Explanation) -> Vec<Change> {
    let mut changes = counterfactuals(explanation);
    if explanation.run.outcome.status.is_finished() {
        let spec = &explanation.spec;
        let parts = [
            undisturbed(spec),
            defaults(explanation),
            default_links(spec),
            single_links(explanation),
            memory(explanation),
            even_speeds(spec),
            launch_and_placement(explanation),
            starts(explanation),
            fewer_processors(explanation),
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
    let optimum = optimum.filter(|&optimum| run.outcome.starting_value != Some(optimum));
    let optimum = optimum.map(|cost| run.outcome.value_scale.shown(cost).to_string());
    let known: Vec<_> = optimum.iter().map(|value| ("incumbent", value.as_str())).collect();
    let plain_links = spec.hardware().cabling.wiring.show();
    let free = spec.keys().filter_map(|key| Some((key.name, key.free?.1)));
    let free: Vec<_> = free.chain([("wiring", plain_links.as_str())]).collect();
    let both = [&free[..], &known].concat();
    let changes = [(ChangeKind::FreeMessages, &free), (ChangeKind::OptimumKnown, &known), (ChangeKind::Both, &both)];
    changes.into_iter().filter_map(|(kind, set)| Change::new(kind, spec, set)).collect()
}

/// Latency, bandwidth and overheads, each taken away alone.
pub fn parts_of_messages(spec: &Spec) -> Vec<Change> {
    let without = |(kind, cost)| {
        let free = spec.keys().filter_map(|key| key.free.filter(|free| free.0 == cost).map(|free| (key.name, free.1)));
        let pieces = spec.hardware().message_pieces.without(cost).show();
        let free = Vec::from_iter(free.chain([("message_pieces", pieces.as_str())]));
        Change::new(kind, spec, &free).filter(|change| !change.set.is_empty())
    };
    ChangeKind::PARTS.into_iter().filter_map(without).collect()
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

/// Each cost of messages that is higher than on the default machine, brought down to that.
fn default_links(spec: &Spec) -> Vec<Change> {
    let is_dearer = |key: &&Key| {
        let [own, usual] = [spec.values.text_of(key), spec.on_default_machine(key)].map(|it| quantity(key.kind, it));
        if key.kind == Kind::Rate { own < usual } else { own > usual }
    };
    // The default machine has no cores that share a node.
    let dearer = spec.keys().filter(|key| key.free.is_some() && !key.name.starts_with("local_")).filter(is_dearer);
    dearer
        .filter_map(|key| Change::new(ChangeKind::Setting, spec, &[(key.name, spec.on_default_machine(key))]))
        .collect()
}

/// On a listed wiring: all links alike, and the busiest one unlimited. A named wiring would get other routes as a list.
fn single_links(Explanation { spec, run, .. }: &Explanation) -> Vec<Change> {
    let machine = spec.hardware();
    let Cabling { wiring, own_links } = &machine.cabling;
    let alike = Change::new(ChangeKind::Default, spec, &[("wiring", &wiring.show())]);
    let unlimited = || {
        let busiest = run.outcome.busiest_link.filter(|link| link.share > BUSY_LINK)?;
        let (from, to) = busiest.from.zip(busiest.to).filter(|_| matches!(wiring, Wiring::Explicit(_)))?;
        let ends = (from.min(to), from.max(to));
        let mut links: Vec<OwnLink> = own_links.iter().copied().filter(|link| link.ends != ends).collect();
        links.push(OwnLink {
            ends,
            rate: Some(None),
            delay: machine.cabling.own_link(from, to).and_then(|it| it.delay),
        });
        links.sort_unstable_by_key(|link| link.ends);
        let cabling = Cabling { wiring: wiring.clone(), own_links: links.into() };
        Change::new(ChangeKind::UnlimitedLink, spec, &[("wiring", &cabling.show())])
    };
    alike.into_iter().chain(unlimited()).collect()
}

pub fn unlimited_memory(spec: &Spec) -> Option<Change> {
    Change::new(ChangeKind::UnlimitedMemory, spec, &[("memory", "unlimited")])
}

/// If the memory may have steered either run: no limit, and the machine's own memory.
fn memory(explanation: &Explanation) -> Vec<Change> {
    let Explanation { spec, run, baseline, .. } = explanation;
    let machine = spec.hardware();
    let held = run.gist.peak_memory.max(baseline.gist.peak_memory).saturating_sub(machine.reserved_memory.0);
    if explanation.ran_out_of_memory() || machine.usable_memory().is_none_or(|usable| held < usable / TIGHT_MEMORY) {
        return Vec::new();
    }
    let own = spec.without("memory").get("memory").unwrap_or_default();
    unlimited_memory(spec).into_iter().chain(Change::new(ChangeKind::Default, spec, &[("memory", &own)])).collect()
}

fn fewer_processors(explanation: &Explanation) -> Vec<Change> {
    let Explanation { spec, run, baseline, factors, .. } = explanation;
    let fewer = run.processors / FEWER;
    let may_be_faster = factors.speedup.is_some_and(|speedup| speedup * (FEWER as f64) < factors.processor_ratio);
    let change = Change::new(ChangeKind::Setting, spec, &[("processors", &fewer.to_string())]);
    change.filter(|_| may_be_faster && fewer > baseline.processors && !explanation.is_in_rounds()).into_iter().collect()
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
    spec.fastest_speed()
        .and_then(|it| Change::new(ChangeKind::EvenSpeeds, spec, &[("uneven", &it)]))
        .into_iter()
        .collect()
}

/// For a run that began with no solution: the heuristic's, and a value as near to the optimum as the paper's starts.
fn starts(Explanation { instance, spec, run, optimum, .. }: &Explanation) -> Vec<Change> {
    let start = run.outcome.starting_value;
    if start.is_some() && matches!(spec.incumbent(), Start::Default | Start::Heuristic) {
        return Vec::new();
    }
    let heuristic = heuristic(instance, spec, &Control::default()).ok().flatten().map(|found| found.value);
    let near = optimum.map(|best| best.saturating_add((best.saturating_abs() / 50).max(1)));
    let is_better = |value: &Cost| start.is_none_or(|start| *value < start);
    let by_default = spec.without("incumbent").resolved(instance).incumbent();
    let of_default = if by_default == Start::Heuristic { heuristic } else { near };
    let undoes = spec.incumbent() != by_default && of_default.as_ref().is_some_and(is_better);

    let texts = [
        heuristic.filter(is_better).map(|_| "heuristic".to_owned()),
        near.filter(is_better).map(|cost| run.outcome.value_scale.shown(cost).to_string()),
    ];
    let changes =
        texts.into_iter().flatten().filter_map(|text| Change::new(ChangeKind::Setting, spec, &[("incumbent", &text)]));
    changes.map(|change| Change { undoes, ..change }).collect()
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
    match base_units(key.kind, spec.values.text_of(key)).ok().filter(|_| is_numeric(key.kind)) {
        Some(number) => {
            [(number / STRIDE).max(1), number.saturating_mul(STRIDE)].map(|it| text_of(key.kind, it)).into()
        }
        None => {
            let mut choices = spec.choices(key);
            let own = spec.own_choices(key);
            let place = |choice: &String| key.likeliest.iter().position(|name| name == choice).unwrap_or(usize::MAX);
            choices.sort_by_key(|choice| (!own.contains(choice), place(choice)));
            choices
        }
    }
}
