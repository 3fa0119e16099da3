//! A run's headline figures in words, with the paper's beside them.

use serde::Serialize;

use super::request::Request;
use crate::catalog::NamedInstance;
use crate::format::{Unit, count, significant};
use crate::run::{Outcome, Spec, Status};
use crate::study::explain::Factors;
use crate::study::replay::{PaperRun, paper_runs};

#[derive(Serialize)]
pub struct Figure {
    key: &'static str,
    label: String,
    /// `None` if it is not known, or not yet.
    text: Option<String>,
    /// The same beside another run's, where the label may not fit it.
    as_pinned: Option<String>,
    /// For ratios between runs, so only of a run that finished.
    value: Option<f64>,
    paper: Option<String>,
}

/// The paper's run that has this instance's numbers and every one of these settings, under the same model.
pub fn paper_run(Request { instance, spec, against, .. }: &Request) -> Option<&'static PaperRun> {
    let name = NamedInstance::of(instance.data()?).filter(|_| *against == 1)?.name;
    let ours = spec.resolved(instance);
    let defaults = Spec::for_model(spec.model()).ok()?;
    paper_runs().iter().find(|run| run.instance == name && run.spec(&defaults).resolved(instance) == ours)
}

/// Which table `run` is from, and what our agreeing with it is worth.
pub fn source(run: &PaperRun) -> String {
    let standing = if run.is_fitted() {
        "Something in the model was chosen while looking at this run, so ours is no prediction."
    } else {
        "Nothing in the model was chosen while looking at this run, so ours is a prediction."
    };
    let note = if run.note.is_empty() { String::new() } else { format!(" In the paper, {}.", run.note) };
    format!("This is a run of the paper's Table {}. {standing}{note}", run.table)
}

pub fn ending(outcome: &Outcome) -> String {
    let scale = outcome.value_scale;
    let best = outcome.best_value.map(|best| format!("best value {}", scale.shown(best)));
    let best = best.unwrap_or_else(|| "no solution found".to_owned());
    match (outcome.status, outcome.limit) {
        (Status::Optimal, _) => format!("Optimal: {best}"),
        (Status::NoBetterSolution, _) => match outcome.starting_value {
            Some(start) => format!("Nothing beats the starting value, {}", scale.shown(start)),
            None => "There is no solution".to_owned(),
        },
        (Status::WithinGap, _) => {
            let bound = outcome.lower_bound.map(|bound| format!(", {} {}", scale.bound_name(), scale.shown(bound)));
            format!("Within the gap: {best}{}", bound.unwrap_or_default())
        }
        (Status::OutOfMemory, _) => {
            format!("Out of memory on processor {}: {best}", outcome.full_processor.unwrap_or_default())
        }
        (Status::Limit, Some(limit)) if outcome.repeatable() => format!("Stopped by the limit {limit}: {best}"),
        (Status::Limit, _) => "Cut short by the explorer".to_owned(),
    }
}

pub fn figures(outcome: &Outcome, factors: Option<&Factors>, paper: Option<&PaperRun>, against: usize) -> Vec<Figure> {
    let printed = paper.map(|run| run.printed);
    let is_finished = outcome.status.is_finished();
    let figure = |key, label: &str, show: fn(f64) -> String, ours: Option<f64>, theirs: Option<f64>| Figure {
        key,
        label: label.to_owned(),
        text: ours.map(show),
        as_pinned: ours.map(|ours| show(ours) + if is_finished { "" } else { " when it stopped" }),
        value: ours.filter(|_| is_finished),
        paper: theirs.map(show),
    };
    let whole = |number: f64| count(number as u64);
    let real = |number: Option<u64>| number.map(|number| number as f64);
    let mut time = figure(
        "simulated_seconds",
        if is_finished { "Simulated time" } else { "Stopped after" },
        |seconds| Unit::Seconds.show(seconds),
        Some(outcome.simulated_seconds),
        printed.and_then(|paper| paper.seconds),
    );
    if !is_finished {
        let how = if outcome.status == Status::OutOfMemory { "out of memory" } else { "stopped" };
        time.as_pinned = time.text.as_ref().map(|time| format!("{how} after {time}"));
    }
    if printed.is_some_and(|paper| paper.status == Status::OutOfMemory) {
        time.paper = Some("out of memory".to_owned());
    }
    let (speedup, paper_speedup) = (factors.and_then(|ours| ours.speedup), printed.and_then(|paper| paper.speedup));
    let (nodes, critical) = printed.map_or((None, None), |paper| (real(paper.nodes), real(paper.critical)));
    let peak = Some(outcome.peak_memory_bytes as f64);
    let over = if against > 1 { format!(" over {against}") } else { String::new() };
    let measure = if outcome.rounds.is_some() { " in time" } else { "" };
    let mut speedup = figure("speedup", &format!("Speedup{over}{measure}"), significant, speedup, paper_speedup);
    speedup.as_pinned = speedup.text.as_ref().map(|text| format!("{text}{over}"));
    vec![
        time,
        speedup,
        figure("nodes_bounded", "Nodes bounded", whole, Some(outcome.nodes_bounded as f64), nodes),
        figure("critical_nodes", "Critical nodes", whole, real(outcome.critical_nodes), critical),
        figure("messages", "Messages", whole, Some(outcome.messages as f64), None),
        figure("peak_memory_bytes", "Peak memory", |bytes| Unit::Bytes.show(bytes), peak, None),
    ]
}
