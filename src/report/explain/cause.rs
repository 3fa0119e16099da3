//! The cause in sentences: its name, and the rerun that shows it.

use super::verdict::{effect, smallness};
use super::words::{self, change, nodes, percent, setting};
use crate::format::{Unit, significant};
use crate::machine::link_name;
use crate::names::listed;
use crate::study::explain::{Attribution, Cause, ChangeKind, Gap, Gist, Rerun, RerunEvidence};

const MOST_OTHERS: usize = 2;

/// The cause with all of its evidence.
pub fn cause(evidence: RerunEvidence<'_>, verdict: &Attribution<'_>) -> Option<String> {
    let named = naming(evidence, verdict)?;
    let test = |rerun: &Rerun| format!("{named} With {}, {}.", change(&rerun.change), effect(evidence, rerun));
    Some(match *verdict {
        Attribution::One { rerun, ref others } => {
            let others = with_shares(evidence, &others[..others.len().min(MOST_OTHERS)]).join(", or with ");
            let also = if others.is_empty() { others } else { format!(" Most of it also goes with {others}.") };
            format!(
                "{} That removes {} of {}.{}{also}",
                test(rerun),
                share(evidence, rerun),
                gap(evidence)?,
                smallness(evidence, rerun)
            )
        }
        Attribution::Added { rerun } => format!("{} That makes it {}.", test(rerun), gain(evidence, rerun)),
        Attribution::TooMany { rerun } => test(rerun),
        Attribution::OutOfMemory { .. } | Attribution::Luck => format!("{named} {}", proof(evidence, verdict)?),
        Attribution::Shared { together, .. } => {
            let proof = proof(evidence, verdict)?;
            format!(
                "{named} {proof} Together they remove {}: {}.",
                share(evidence, together),
                effect(evidence, together)
            )
        }
        Attribution::Open { ref parts } => {
            let Some((best, rest)) = parts.split_first() else { return Some(named) };
            let nearest =
                format!("{}: with {}, {}", share(evidence, best), change(&best.change), effect(evidence, best));
            let rest = listed(&with_shares(evidence, rest));
            let rest = if rest.is_empty() { rest } else { format!(" Other parts of it go with {rest}.") };
            format!("{named} The nearest removes {nearest}.{rest}")
        }
    })
}

/// The sentence that names the cause, or says that there is no one. `None` if no rerun was made.
pub fn naming(evidence: RerunEvidence<'_>, verdict: &Attribution<'_>) -> Option<String> {
    let of = match (verdict, evidence.gap()) {
        (Attribution::Added { .. }, Some(Gap::Excess) | None) => " of lost time",
        (_, Some(Gap::Excess)) => " of the acceleration",
        _ => "",
    };
    let main = |name: &str| Some(format!("The main cause{of} is {name}."));
    match *verdict {
        Attribution::One { rerun, .. } | Attribution::Added { rerun } | Attribution::TooMany { rerun } => {
            main(&name(evidence, rerun))
        }
        Attribution::OutOfMemory { .. } => {
            Some(format!("The cause is the setting {}.", setting("memory", &evidence.explanation.spec.get("memory")?)))
        }
        Attribution::Luck => main("luck in the order of the search"),
        Attribution::Shared { .. } => Some(format!("Several causes share {}.", gap(evidence)?)),
        Attribution::Open { .. } if evidence.reruns.made.is_empty() => None,
        Attribution::Open { .. } => Some(format!(
            "No one cause was found, since no single change was shown to remove most of {}.",
            gap(evidence)?
        )),
    }
}

/// The evidence in one short sentence.
pub fn proof(evidence: RerunEvidence<'_>, verdict: &Attribution<'_>) -> Option<String> {
    let with = |rerun: &Rerun, what: String| Some(format!("With {}, {what}.", change(&rerun.change)));
    match *verdict {
        // Over a slow baseline, a speedup that falls may be a gain.
        Attribution::One { rerun, .. } if !evidence.explanation.has_slow_baseline() => {
            let speedup = words::speedup(evidence.speedup(rerun)?, &rerun.factors);
            with(
                rerun,
                format!("the speedup is {speedup}, which removes {} of {}", share(evidence, rerun), gap(evidence)?),
            )
        }
        Attribution::One { rerun, .. } | Attribution::Added { rerun } | Attribution::TooMany { rerun } => {
            with(rerun, format!("the run is {}", gain(evidence, rerun)))
        }
        Attribution::OutOfMemory { rerun } => with(rerun, peaks(evidence, rerun)),
        Attribution::Luck => {
            Some(format!("Noise and another seed alone remove most of {}, each time.", gap(evidence)?))
        }
        Attribution::Shared { ref parts, .. } | Attribution::Open { ref parts } => {
            (!parts.is_empty()).then(|| format!("Parts of it go with {}.", listed(&with_shares(evidence, parts))))
        }
    }
}

fn name(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    let explanation = evidence.explanation;
    let own = |key: &str| setting(key, &explanation.spec.get(key).unwrap_or_default());
    match (rerun.change.cause, &rerun.change.set[..]) {
        (Some(Cause::SearchOrder), [("ties", _)]) => "the order in which ties are taken".to_owned(),
        (Some(Cause::SearchOrder), _) if rerun.change.undoes => format!("the start, {}", own("incumbent")),
        (Some(Cause::SearchOrder), _) => {
            "the order of the search, which decides how soon good solutions are known".to_owned()
        }
        (Some(Cause::NodeCost), _) => "the uneven speed of the processors".to_owned(),
        (Some(Cause::Messages), [(key, _)]) => format!("the cost of messages, through {}", own(key)),
        (Some(Cause::Messages), _) => "the cost of messages".to_owned(),
        (Some(Cause::BusiestLink), _) => {
            let link = explanation.run.outcome.busiest_link.map(|link| {
                let name = link_name(link.from.unwrap_or_default(), link.to.unwrap_or_default());
                format!(", {name}, which was in use for {} of the run", percent(link.share))
            });
            format!("the busiest link{}", link.unwrap_or_default())
        }
        (Some(Cause::Setting("memory")), _) => format!("that the pools were full, with {}", own("memory")),
        (Some(Cause::Setting("processors")), _) => {
            let all = explanation.baseline.work.nodes;
            let each = significant(all as f64 / explanation.run.processors as f64);
            format!("too many processors: the baseline bounded {}, or {each} for each", nodes(all))
        }
        (Some(Cause::Setting(key)), _) => format!("the setting {}", own(key)),
        (None, _) => change(&rerun.change),
    }
}

/// What is to be explained.
fn gap(evidence: RerunEvidence<'_>) -> Option<String> {
    let ratio = Unit::Plain.show_round(evidence.expected(&evidence.explanation.factors)?);
    let measure = if evidence.explanation.is_in_rounds() { "rounds" } else { "time" };
    Some(match evidence.gap()? {
        Gap::Loss => format!("the {measure} lost against a speedup of {ratio}"),
        Gap::Excess => format!("the {measure} saved beyond a speedup of {ratio}"),
        Gap::Slowdown => "the extra rounds".to_owned(),
    })
}

fn share(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    match evidence.removed(rerun) {
        Some(..=0.0) => "none".to_owned(),
        Some(share @ ..1.0) => percent(share),
        _ => "all".to_owned(),
    }
}

fn with_shares(evidence: RerunEvidence<'_>, reruns: &[&Rerun]) -> Vec<String> {
    reruns.iter().map(|rerun| format!("{} ({})", change(&rerun.change), share(evidence, rerun))).collect()
}

fn gain(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    format!(
        "{} times as fast",
        significant(evidence.explanation.run.gist.simulated_seconds / rerun.run.simulated_seconds)
    )
}

/// What the runs hold when nothing limits them.
fn peaks(evidence: RerunEvidence<'_>, rerun: &Rerun) -> String {
    let peak = |run: &Gist| {
        let bytes = Unit::Bytes.show(run.peak_memory as f64);
        if run.status.is_finished() {
            format!("up to {bytes}")
        } else {
            format!("{bytes} after {}, and is not done", nodes(run.nodes_bounded))
        }
    };
    let own = format!("a processor of the run holds {}", peak(&rerun.run));
    if !evidence.explanation.has_baseline() {
        return own;
    }
    format!("{own}; the baseline holds {}", peak(&rerun.baseline))
}

/// Which of the costs of messages matter.
pub fn parts_of_messages(evidence: RerunEvidence<'_>) -> Option<String> {
    let parts = with_shares(evidence, &evidence.parts_of_messages());
    (!parts.is_empty()).then(|| format!("Of the costs of messages, parts of it go with {}.", listed(&parts)))
}

/// What memory did, where that is not the cause that was named.
pub fn full_pools(evidence: RerunEvidence<'_>) -> Option<String> {
    let explanation = evidence.explanation;
    if explanation.run.gist.is_out_of_memory() {
        let room = evidence.reruns.of_kind(ChangeKind::UnlimitedMemory)?;
        let is_within = explanation.spec.hardware().memory.is_some_and(|memory| room.run.peak_memory <= memory.0);
        let why = "That would fit, but a first split fills at most half of the memory, and so changes with it.";
        return (is_within && room.run.status.is_finished()).then(|| why.to_owned());
    } else if explanation.baseline.gist.is_out_of_memory() {
        let is_enough =
            |rerun: &&Rerun| rerun.change.is_remedy() && rerun.change.sets("memory") && rerun.factors.speedup.is_some();
        let enough = evidence.reruns.made.iter().find(is_enough)?;
        let speedup = words::speedup(enough.factors.speedup?, &enough.factors);
        return Some(format!("With {}, both runs finish, and the speedup is {speedup}.", change(&enough.change)));
    }
    let room = evidence.with_room().filter(|_| evidence.blamed().is_none_or(|it| !it.change.sets("memory")))?;
    let speedup = words::speedup(evidence.speedup(room)?, &room.factors);
    Some(format!("The memory steered the search: with {}, the speedup is {speedup}.", change(&room.change)))
}

pub fn over_fastest(evidence: RerunEvidence<'_>) -> Option<String> {
    let speedup = significant(evidence.speedup_over_fastest()?);
    Some(format!("Over a baseline as fast as the fastest processor, the speedup is {speedup}."))
}
