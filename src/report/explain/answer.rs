//! The answer in brief: the speedup, its cause, and what helps most. Terminal, page and explorer lead with it.

use super::cause::{full_pools, naming, over_fastest, parts_of_messages, proof};
use super::words::{self, change, percent, processors, seconds, size};
use super::{account, verdict};
use crate::format::{Unit, printable};
use crate::machine::{SWITCH, link_name};
use crate::study::Anomaly;
use crate::study::ensemble::Range;
use crate::study::explain::{Cause, Explanation, Rerun, RerunEvidence};

/// That leaves one of ten for a command to say how to see the rest.
const MOST_LINES: usize = 9;
/// A link that is in use for this share of the run is worth a line.
const BUSY: f64 = 0.5;
const MOST_NOTES: usize = 2;

impl Explanation {
    /// The speedup, its cause, and the best remedies, in at most nine lines. The wording may change between releases.
    pub fn answer(&self) -> String {
        let mut lines = findings(self);
        lines[0] = format!("{}, {}: {}", self.instance.name(), self.spec.strategy(), lines[0]);
        for (sentence, command) in remedies(self) {
            let more: Vec<String> = [sentence].into_iter().chain(command.map(|line| format!("    {line}"))).collect();
            if lines.len() + more.len() <= MOST_LINES {
                lines.extend(more);
            }
        }
        Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n")
    }
}

/// A sentence each for the speedup, the cause, its evidence, and what else a reader must know.
pub fn findings(explanation: &Explanation) -> Vec<String> {
    let evidence = RerunEvidence::of(explanation);
    let of_baseline = account::slow_baseline(explanation).filter(|_| explanation.speedup().is_some());
    let of_baseline =
        [of_baseline, evidence.and_then(over_fastest)].into_iter().flatten().reduce(|a, b| format!("{a} {b}"));
    let mut said: Vec<String> = [result(explanation)].into_iter().chain(of_baseline).collect();
    if let Some(evidence) = evidence {
        let most_notes = MOST_NOTES + 1 - said.len();
        said.extend(cause(evidence));
        let besides = evidence.verdict_besides().and_then(|verdict| naming(evidence, &verdict));
        let notes = [besides, full_pools(evidence), parts_of_messages(evidence), busy_link(explanation)];
        said.extend(notes.into_iter().flatten().take(most_notes));
    }
    said
}

/// A sentence for each leading remedy, with its command if there is one.
pub fn remedies(explanation: &Explanation) -> Vec<(String, Option<String>)> {
    let Some(evidence) = RerunEvidence::of(explanation) else { return Vec::new() };
    let say = |rerun: &Rerun| {
        let command = evidence.remedy(rerun).ok().and_then(|remedy| remedy.command);
        (format!("With {}, {}.", change(&rerun.change), effect(evidence, rerun)), command)
    };
    let leading = evidence.leading_remedies();
    if leading.is_empty() { verdict::remedies(evidence) } else { leading.into_iter().map(say).collect() }
}

/// What a remedy gives, to follow its change.
pub fn effect(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    let explanation = evidence.explanation;
    let in_rounds = explanation.length(&rerun.run).filter(|_| explanation.is_in_rounds());
    let mut said = format!(
        "the run takes {}",
        in_rounds.map_or_else(|| seconds(rerun.run.simulated_seconds), |it| verdict::length(explanation, it))
    );
    match evidence.speedup(rerun) {
        _ if !explanation.has_baseline() => {}
        Some(speedup) => said += &format!(", and the speedup is {}", words::speedup(speedup, &rerun.factors)),
        None if rerun.baseline.is_out_of_memory() => said += ", and the baseline runs out of memory",
        None => {}
    }
    let remedy = explanation.remedies.iter().find(|remedy| remedy.set == rerun.change.set);
    if remedy.is_some_and(|remedy| remedy.within_luck == Some(true)) {
        said += "; that gain is within luck";
    }
    said
}

fn result(explanation: &Explanation) -> String {
    let Explanation { run, baseline, factors, .. } = explanation;
    let Some(speedup) = explanation.speedup().filter(|_| explanation.has_baseline()) else {
        return match [run, baseline].into_iter().find(|it| !it.outcome.status.is_finished()) {
            Some(unfinished) => format!("There is no speedup to give: {}.", words::ending(&unfinished.gist)),
            None => account::result(explanation).swap_remove(0),
        };
    };
    let [ours, theirs] =
        [run, baseline].map(|run| verdict::length(explanation, explanation.length(&run.gist).unwrap_or(0.0)));
    let labelled = |speedup: f64, measure: &str| {
        let label = explanation.label(Some(speedup)).filter(|&label| label != Anomaly::None);
        let label = label.map(|label| format!(", which is {}", words::anomaly(label)));
        format!("{}{measure}{}", words::speedup(speedup, factors), label.unwrap_or_default())
    };
    let measure = if explanation.is_in_rounds() { " in rounds" } else { "" };
    let mut said = format!(
        "{} took {ours} where {} took {theirs}, a speedup of {}.",
        processors(run),
        size(baseline),
        labelled(speedup, measure)
    );
    if let Some(in_time) = factors.speedup.filter(|_| explanation.is_in_rounds()) {
        said += &format!(" In time it is {}.", labelled(in_time, ""));
    }
    let pairs = explanation.bands.iter().flat_map(|bands| &bands.own.pairs);
    if let Some(Range { low, high }) = Range::of(pairs.filter_map(|pair| explanation.drawn_speedup(pair))) {
        let [low, high] = [low, high].map(|end| words::speedup(end, factors));
        said += &format!(" Over the draws the speedup runs from {low} to {high}{measure}.");
    }
    said
}

fn cause(evidence: RerunEvidence<'_>) -> Vec<String> {
    let explanation = evidence.explanation;
    let verdict = evidence.verdict();
    match verdict.as_ref().and_then(|verdict| naming(evidence, verdict)) {
        Some(named) => [named].into_iter().chain(verdict.and_then(|it| proof(evidence, &it))).collect(),
        None if explanation.speedup().is_some() && evidence.gap().is_none() => {
            let ideal = Unit::Plain.show_round(explanation.factors.ideal_speedup);
            vec![format!("That is within 5% of {ideal}, which leaves nothing to explain.")]
        }
        None if evidence.reruns.made.is_empty() => vec!["No rerun was made, so no cause is known.".to_owned()],
        None => Vec::new(),
    }
}

fn busy_link(explanation: &Explanation) -> Option<String> {
    let link = explanation.run.outcome.busiest_link.filter(|link| link.share > BUSY)?;
    let name = link_name(link.from.unwrap_or(SWITCH), link.to.unwrap_or(SWITCH));
    (explanation.cause != Some(Cause::BusiestLink))
        .then(|| format!("The busiest link, {name}, was in use for {} of the run.", percent(link.share)))
}
