//! What the reruns showed, in sentences. Each quotes the runs that it rests on.

use std::ops::RangeInclusive;

use super::cause::{cause, full_pools, over_fastest, parts_of_messages};
use super::words::{self, amount, change, ending, nodes, percent, seconds};
use crate::format::{Unit, count, significant};
use crate::names::listed;
use crate::study::Anomaly;
use crate::study::ensemble::FEWEST_TO_COMPARE;
use crate::study::explain::{
    Attribution, ChangeKind, Explanation, Gap, Gist, LEAST_ITERATIONS, NOISE, Rerun, RerunEvidence, WORTHWHILE,
};

/// Of the untried changes, this many are named.
const MOST_UNTRIED: usize = 6;

/// A sentence for each leading remedy, with its command if there is one.
pub fn remedies(evidence: RerunEvidence<'_>) -> Vec<(String, Option<String>)> {
    let leading = evidence.leading_remedies();
    let run = &evidence.explanation.run.gist;
    let was_tried = |rerun: &Rerun| rerun.change.is_remedy() && evidence.explanation.length(&rerun.run).is_some();
    if leading.is_empty() && run.status.is_finished() && evidence.reruns.made.iter().any(was_tried) {
        let measure = if evidence.explanation.is_in_rounds() { "rounds" } else { "time" };
        let least = percent(WORTHWHILE);
        return vec![(
            format!("No change of one setting that was tried saves more than {least} of the {measure}."),
            None,
        )];
    }
    let say = |rerun: &Rerun| {
        let command = evidence.remedy(rerun).ok().and_then(|remedy| remedy.command);
        (format!("With {}, {}.{}", change(&rerun.change), effect(evidence, rerun), luck(evidence, rerun)), command)
    };
    leading.into_iter().map(say).collect()
}

/// The cause, if there is one, and then what the idealised reruns gave.
pub fn reasons(evidence: RerunEvidence<'_>) -> Vec<String> {
    let (verdict, ties) = (evidence.verdict(), evidence.deciding_ties());
    let mut said: Vec<String> = verdict.as_ref().and_then(|it| cause(evidence, it)).into_iter().collect();
    said.extend(evidence.verdict_besides().and_then(|besides| cause(evidence, &besides)));
    let quoted = match verdict {
        Some(Attribution::Open { parts }) => parts.first().copied(),
        verdict => verdict.and_then(|verdict| verdict.rerun()),
    };
    said.extend([parts_of_messages(evidence), full_pools(evidence), over_fastest(evidence)].into_iter().flatten());
    let is_new = |rerun: &&Rerun| quoted.is_none_or(|quoted| !std::ptr::eq(quoted, *rerun));
    said.extend(ties.map(|rerun| {
        let anomaly = if evidence.gap() == Some(Gap::Excess) { "acceleration" } else { "slowdown" };
        let figures = if is_new(&rerun) { format!(": {}", effect(evidence, rerun)) } else { String::new() };
        format!("Ties decided the outcome. With {} the {anomaly} is gone{figures}.", change(&rerun.change))
    }));
    said.extend(own_luck(evidence));
    let kinds = [ChangeKind::FreeMessages, ChangeKind::OptimumKnown, ChangeKind::EvenSpeeds, ChangeKind::SharedPool];
    let ideal = kinds.into_iter().filter_map(|kind| evidence.reruns.of_kind(kind));
    said.extend(ideal.filter(is_new).filter(|rerun| !rerun.change.set.is_empty()).map(|rerun| {
        let remark = if rerun.change.kind == ChangeKind::FreeMessages {
            saving(evidence, rerun)
        } else {
            smallness(evidence, rerun)
        };
        format!("With {}, {}.{remark}", change(&rerun.change), effect(evidence, rerun))
    }));
    said.extend(small_search(evidence.explanation));
    said
}

/// What was tried within the budget, and what was not.
pub fn coverage(RerunEvidence { reruns, .. }: RerunEvidence<'_>) -> Vec<String> {
    let tried = reruns.made.iter().filter(|rerun| !rerun.change.set.is_empty()).count() + reruns.failed.len();
    let untried: Vec<_> = reruns.untried.iter().filter(|it| !it.set.is_empty()).map(change).collect();
    let all = amount((tried + untried.len()) as u64, "change");
    let mut said = format!("The reruns tried {tried} of {all}, within a budget of {}.", reruns.budget);
    if !untried.is_empty() {
        let more = untried.len().saturating_sub(MOST_UNTRIED);
        let named = untried.into_iter().take(MOST_UNTRIED).chain((more > 0).then(|| format!("{more} more")));
        let why = if reruns.was_interrupted { "The reruns were interrupted" } else { "An unlimited budget tries all" };
        said += &format!(" Left untried: {}. {why}.", listed(&named.collect::<Vec<_>>()));
    }
    let failed = reruns.failed.iter().map(|(it, error)| format!("The rerun with {} failed: {error}.", change(it)));
    [said].into_iter().chain(failed).collect()
}

/// Rounds or seconds, whichever the explanation is in.
pub fn length(explanation: &Explanation, length: f64) -> String {
    if explanation.is_in_rounds() { amount(length.round() as u64, "round") } else { seconds(length) }
}

pub fn span(explanation: &Explanation, range: &RangeInclusive<f64>) -> String {
    let [least, most] = [range.start(), range.end()].map(|&end| length(explanation, end));
    if least == most { least } else { format!("{least} to {most}") }
}

/// The change in time, and beside it the change in speedup.
pub(super) fn effect(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    let explanation = evidence.explanation;
    let taken = |run: &Gist| explanation.length(run).map(|it| length(explanation, it));
    if evidence.was_given_up(&rerun.run) {
        return format!("the run was given up after {}", nodes(rerun.run.nodes_bounded));
    }
    let Some(now) = taken(&rerun.run) else { return ending(&rerun.run) };
    let instead = |before: Option<String>| before.map(|before| format!(" in place of {before}")).unwrap_or_default();
    let mut said = format!("the run takes {now}{}", instead(taken(&explanation.run.gist)));
    if explanation.is_in_rounds() {
        let [now, before] = [&rerun.run, &explanation.run.gist].map(|run| seconds(run.simulated_seconds));
        said += &format!(" ({now} in place of {before})");
    }
    if rerun.baseline.is_out_of_memory() && explanation.has_baseline() {
        return said + ", and the baseline runs out of memory";
    }
    let Some(speedup) = evidence.speedup(rerun) else { return said };
    let speedups = [(Some(speedup), &rerun.factors), (explanation.speedup(), &explanation.factors)];
    let [after, at_first] = speedups.map(|(speedup, factors)| speedup.map(|it| words::speedup(it, factors)));
    let before = taken(&explanation.baseline.gist);
    if let Some(now) = taken(&rerun.baseline).filter(|now| Some(now) != before.as_ref()) {
        said += &format!(", the baseline takes {now}{}", instead(before));
    }
    format!("{said}, and the speedup is {}{}", after.unwrap_or_default(), instead(at_first))
}

fn luck(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    if evidence.explanation.run.gist.is_out_of_memory() {
        return String::new();
    }
    let show = |range: Option<_>| range.map(|range| span(evidence.explanation, &range)).unwrap_or_default();
    let without = show(evidence.own_range());
    let with = show(evidence.range(&rerun.run, &rerun.with_noise));
    let within = "That gain is within the luck of the search order";
    if evidence.explanation.bands.is_some() {
        let Some(ranges) = evidence.explanation.drawn_lengths(&rerun.change.set) else {
            return format!(
                " That may be luck: to tell takes {FEWEST_TO_COMPARE} draws or more, all of them finished."
            );
        };
        let [with, without] = ranges.map(|range| show(Some(range.low..=range.high)));
        let verdict = if ranges[0].is_below(ranges[1]) { "The gain holds" } else { within };
        return format!(" {verdict}: over the draws, the run takes {with} with it and {without} without.");
    }
    match evidence.is_within_luck(rerun) {
        Some(true) if rerun.with_noise.is_empty() => {
            format!(" {within}: with noise, the run takes {without} unchanged.")
        }
        Some(true) => format!(" {within}: with noise, the run takes {with} with it and {without} without."),
        Some(false) => format!(" The gain holds with noise: {with} against {without}."),
        None if evidence.explanation.is_in_rounds() && !evidence.explanation.spec.acts("seed") => String::new(),
        None if without.is_empty() => " No run was repeated with noise, so some of that may be luck.".to_owned(),
        None => format!(" The change was not repeated with noise; unchanged, the run then takes {without}."),
    }
}

/// Messages that slow both runs alike leave the speedup as it is, and would go unnoticed.
fn saving(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    let lengths =
        evidence.explanation.length(&rerun.run).zip(evidence.explanation.length(&evidence.explanation.run.gist));
    let saved = lengths.map(|(now, before)| 1.0 - now / before).filter(|&share| share > 0.5);
    saved.map(|share| format!(" That saves {} of the run's time.", percent(share))).unwrap_or_default()
}

pub(super) fn smallness(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    if !evidence.is_too_small(rerun) {
        return String::new();
    }
    let left = nodes(rerun.run.nodes_bounded);
    let processors = count(rerun.run.processors as u64);
    format!(" That rerun bounds only {left} on {processors} processors, too few for its speedup to mean anything.")
}

/// How far noise alone moves an anomaly.
fn own_luck(evidence: RerunEvidence<'_>) -> Option<String> {
    let RerunEvidence { explanation, reruns } = evidence;
    let anomaly = explanation.label(explanation.speedup()).filter(|&anomaly| anomaly != Anomaly::None)?;
    let speedups = reruns.with_noise.iter().filter_map(|run| explanation.speedup_of(run, &explanation.baseline.gist));
    let speedups: Vec<f64> = speedups.collect();
    let kept = speedups.iter().filter(|&&speedup| explanation.label(Some(speedup)) == Some(anomaly)).count();
    let shown: Vec<_> = speedups.iter().map(|&it| words::speedup(it, &explanation.factors)).collect();
    let noise = Unit::Percent.show_round(explanation.spec.hardware().noise.max(NOISE).0 as f64 / 1e6);
    (!shown.is_empty()).then(|| {
        format!(
            "With other seeds and {noise} of noise, the speedup over the same baseline is {}: the anomaly stays in \
             {kept} of {}.",
            listed(&shown),
            shown.len()
        )
    })
}

fn small_search(explanation: &Explanation) -> Option<String> {
    let iterations = explanation.baseline.outcome.iterations;
    let processors = explanation.run.processors as u64;
    let is_small = explanation.speedup().is_some() && iterations < LEAST_ITERATIONS * processors;
    (is_small && !explanation.is_in_rounds()).then(|| {
        let all = amount(iterations, "iteration");
        let each = significant(iterations as f64 / processors as f64);
        format!("The search is small for {} processors: the baseline did {all}, or {each} for each.", count(processors))
    })
}
