//! Results in words and columns.

use serde_json::Value as Json;

use super::terminal::{row, table};
use crate::control::Control;
use crate::format::{Unit, count, fixed};
use crate::run::{Instance, Limit, Outcome, ProcessorOutcome, Spec, Status, Verdict};
use crate::sim::Activity;
use crate::solvers::Names;

/// More processors than this are shown only in JSON.
const MOST_ROWS: usize = 64;

/// What the search proved, in the instance's own words.
pub fn verdict_rows(instance: &Instance, verdict: &Verdict, nodes_bounded: u64) -> Vec<Vec<String>> {
    let why = match (verdict.status, verdict.limit, verdict.full_processor) {
        (Status::NoBetterSolution, ..) if verdict.starting_value.is_none() => ": there is no solution".to_owned(),
        (Status::NoBetterSolution, ..) => ": nothing beats the starting value".to_owned(),
        (Status::WithinGap, ..) => ": the optimum is not proved".to_owned(),
        (_, _, Some(processor)) => format!(" on processor {processor}; try --memory, or --set when_full=depth-first"),
        (_, Some(Limit::Interrupted), _) => ": interrupted".to_owned(),
        (_, Some(limit), _) => format!(": --{limit} was reached"),
        _ => String::new(),
    };
    let scale = verdict.value_scale;
    let value = |cost: Option<i64>| cost.map_or_else(|| "none".to_owned(), |cost| scale.shown(cost).to_string());
    let mut rows = vec![
        row(["status", &format!("{}{why}", verdict.status)]),
        row(["best value", &format!("{} (started from {})", value(verdict.best_value), value(verdict.starting_value))]),
    ];
    if !verdict.status.is_proof() {
        let share = verdict.best_value.filter(|&best| best != 0).zip(verdict.gap);
        let share = share
            .map(|(best, gap)| format!(", {} of the best value", Unit::Percent.show(gap as f64 / (best as f64).abs())));
        let gap = verdict.gap.map(|gap| format!(" (gap {}{})", scale.distance(gap), share.unwrap_or_default()));
        rows.push(row([scale.bound_name(), &format!("{}{}", value(verdict.lower_bound), gap.unwrap_or_default())]));
    }
    let in_words = |solution| named_schedule(instance, solution).unwrap_or_else(|| solution_lines(solution));
    let lines = verdict.solution.iter().flat_map(in_words).enumerate();
    rows.extend(lines.map(|(index, line)| row([if index == 0 { "solution" } else { "" }, &line])));
    let critical = verdict.critical_nodes.map(|nodes| format!(", {} of them critical", count(nodes)));
    rows.push(row(["nodes bounded", &format!("{}{}", count(nodes_bounded), critical.unwrap_or_default())]));
    rows
}

/// A line such as `Gear: Saw at 0, Drill at 12` for each job, if the file gives names. They follow a solution of another form.
fn named_schedule(instance: &Instance, solution: &Json) -> Option<Vec<String>> {
    let routes = instance.jobs()?;
    let names = Some(routes.names.as_ref()?);
    let starts = instance.start_times(solution)?;
    let mut lines = if *solution == Json::from(starts.clone()) { Vec::new() } else { solution_lines(solution) };
    for (job, (steps, starts)) in routes.jobs.iter().zip(starts).enumerate() {
        let step = |(&(machine, _), start)| format!("{} at {start}", Names::machine(names, machine));
        let steps = Vec::from_iter(steps.iter().zip(starts).map(step));
        lines.push(format!("{}: {}", Names::job(names, job), steps.join(", ")));
    }
    Some(lines)
}

/// A list of lists gets a line for each.
fn solution_lines(solution: &Json) -> Vec<String> {
    match solution {
        Json::Array(lists) if lists.iter().all(Json::is_array) => lists.iter().flat_map(solution_lines).collect(),
        Json::Array(items) => vec![items.iter().map(Json::to_string).collect::<Vec<_>>().join(" ")],
        Json::String(text) => vec![text.clone()],
        other => vec![other.to_string()],
    }
}

/// Each processor's nodes, memory and share of time by category.
pub fn processor_table(outcome: &Outcome) -> String {
    let all = &outcome.per_processor[..];
    let is_listed = |&it: &Activity| it.is_listed(all.iter().any(|one| one.nanoseconds.of(it) > 0));
    let activities = Vec::from_iter(Activity::ALL.into_iter().filter(is_listed));
    let line = |label: String, group: &[ProcessorOutcome]| {
        let whole = (outcome.simulated_nanoseconds as f64 * group.len() as f64).max(1.0);
        let share =
            |activity: Activity| group.iter().map(|one| one.nanoseconds.of(activity) as f64).sum::<f64>() / whole;
        let peak = group.iter().map(|one| one.peak_memory_bytes).max().unwrap_or(0);
        let counts = [label, count(group.iter().map(|one| one.nodes_bounded).sum()), Unit::Bytes.show(peak as f64)];
        counts
            .into_iter()
            .chain(activities.iter().map(|&activity| format!("{}%", fixed(100.0 * share(activity), 1))))
            .collect()
    };
    let name = |one: &ProcessorOutcome| match one.placed_on {
        Some(processor) => format!("rank {} on {processor}", one.processor),
        None => one.processor.to_string(),
    };
    let header = ["processor", "nodes", "memory"].into_iter().chain(activities.iter().map(|it| it.name()));
    let mut rows: Vec<Vec<String>> = vec![header.map(str::to_owned).collect()];
    rows.extend(all.chunks(1).take(MOST_ROWS).map(|one| line(name(&one[0]), one)));
    if all.len() > MOST_ROWS {
        rows.push(line(format!("{MOST_ROWS} to {}", all.len() - 1), &all[MOST_ROWS..]));
    }
    if all.len() > 1 {
        rows.push(line("all".to_owned(), all));
    }
    table(rows, 0)
}

/// Which tree was searched, unless its problem's settings are at their defaults.
pub fn tree_row(instance: &Instance, spec: &Spec, control: &Control) -> Option<Vec<String>> {
    let defaults = spec.values.without(|_| true);
    let (_, choice) = spec.tree(instance, control).ok()?;
    let is_changed = instance.tree_keys().any(|key| spec.values.text_of(key) != defaults.text_of(key));
    let words = instance.tree_keys().map(|key| {
        let chosen = choice.as_ref().filter(|choice| choice.key.name == key.name);
        let value = chosen.map_or(spec.values.text_of(key), |choice| &choice.value);
        let how = chosen.map(|choice| format!(" (chosen by {} nodes of probes)", count(choice.probe_nodes)));
        let said = key.wording.map_or_else(|| format!("{} {value}", key.name), |wording| wording.replace("{}", value));
        said + &how.unwrap_or_default()
    });
    (is_changed || choice.is_some()).then(|| row(["tree", &Vec::from_iter(words).join(", ")]))
}
