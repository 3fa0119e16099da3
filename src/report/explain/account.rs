//! What the two runs did, in sentences. Each states measured figures, and none gives a reason.

use super::words::{self, amount, ending, nodes, percent, processors, seconds, size};
use crate::format::{Unit, count, significant};
use crate::scheme::Scheme;
use crate::sim::Activity;
use crate::study::Anomaly;
use crate::study::explain::{Explanation, LOST, Run, time_share};

/// A ratio nearer to 1 than this, or a share below it, is not worth a sentence.
const SMALL: f64 = 0.05;

/// The speedup, or why there is none.
pub fn result(explanation: &Explanation) -> Vec<String> {
    let said = match explanation.speedup() {
        _ if !explanation.has_baseline() => vec![Some(same_run(&explanation.run))],
        None => vec![Some(no_speedup(explanation)), bound(explanation)],
        Some(speedup) => {
            vec![Some(comparison(explanation, speedup)), rounds_in_time(explanation), slow_baseline(explanation)]
        }
    };
    said.into_iter().flatten().collect()
}

/// Where the work and the time went.
pub fn facts(explanation: &Explanation) -> Vec<String> {
    let said = match explanation.speedup() {
        _ if !explanation.has_baseline() => Vec::new(),
        None => vec![lost_time(explanation)],
        Some(_) if explanation.is_in_rounds() => {
            vec![Some(work_in_rounds(explanation)), last_rounds(explanation), fixed_tree(explanation)]
        }
        Some(_) => vec![
            work(explanation),
            timing(explanation),
            late_news(explanation),
            lost_time(explanation),
            master(explanation),
            fixed_tree(explanation),
        ],
    };
    said.into_iter().flatten().collect()
}

fn is_near_one(ratio: f64) -> bool {
    (ratio - 1.0).abs() < SMALL
}

/// "12% more", "3.20 times as much" or "40% less".
fn compared(ratio: f64, [more, as_much, less]: [&str; 3]) -> String {
    match ratio {
        2.0.. => format!("{} times {as_much}", significant(ratio)),
        1.0.. => format!("{} {more}", percent(ratio - 1.0)),
        _ => format!("{} {less}", percent(1.0 - ratio)),
    }
}

fn same_run(run: &Run) -> String {
    format!("There is no speedup to explain, since a run is compared with itself: {}.", ending(&run.gist))
}

fn no_speedup(Explanation { run, baseline, .. }: &Explanation) -> String {
    if run.outcome.status.is_finished() && baseline.outcome.status.is_finished() {
        return format!("There is no speedup to give: the run on {} took no simulated time.", processors(run));
    }
    format!("There is no speedup to give: {}, and {}.", ending(&baseline.gist), ending(&run.gist))
}

/// What can still be said of the speedup.
fn bound(Explanation { run, baseline, .. }: &Explanation) -> Option<String> {
    let [ours, theirs] = [run, baseline].map(|run| &run.outcome);
    let so_far = Some(theirs.simulated_seconds / ours.simulated_seconds).filter(|ratio| ratio.is_normal());
    match (ours.status.is_finished(), theirs.status.is_finished(), so_far) {
        (true, false, Some(ratio)) => {
            Some(format!("Had the first gone on, the speedup would be at least {}.", significant(ratio)))
        }
        (false, true, Some(ratio)) => {
            Some(format!("Had the second gone on, the speedup would be at most {}.", significant(ratio)))
        }
        _ => None,
    }
}

pub(super) fn slow_baseline(explanation: &Explanation) -> Option<String> {
    let which = if explanation.baseline.processors == 1 { "a slow processor" } else { "slow processors" };
    explanation.has_slow_baseline().then(|| format!("The baseline ran on {which}, which raises the speedup."))
}

fn comparison(explanation: &Explanation, speedup: f64) -> String {
    let Explanation { run, baseline, factors, spec, .. } = explanation;
    let [ours, theirs] =
        [run, baseline].map(|run| match (run.outcome.rounds, seconds(run.outcome.simulated_seconds)) {
            (Some(rounds), _) if explanation.is_in_rounds() => amount(rounds, "round"),
            (Some(rounds), time) => format!("{time} ({})", amount(rounds, "round")),
            (None, time) => time,
        });
    let why = if spec.has_even_speeds() { "" } else { ", the ratio of their speeds added up" };
    let ideal = Unit::Plain.show_round(factors.ideal_speedup) + why;
    let label = match Anomaly::of(speedup, factors.ideal_speedup) {
        Anomaly::Detrimental => "below 1: a detrimental anomaly".to_owned(),
        Anomaly::Acceleration => format!("above {ideal}: an acceleration anomaly"),
        Anomaly::None => format!("between 1 and {ideal}: no anomaly"),
    };
    let who = processors(run);
    let against = size(baseline);
    let speedup = words::speedup(speedup, factors);
    let measure = if explanation.is_in_rounds() { " in rounds" } else { "" };
    format!("{who} took {ours} where {against} took {theirs}. The speedup of {speedup}{measure} is {label}.")
}

fn rounds_in_time(explanation: &Explanation) -> Option<String> {
    let Explanation { run, baseline, factors, .. } = explanation;
    let speedup = words::speedup(factors.speedup.filter(|_| explanation.is_in_rounds())?, factors);
    let [ours, theirs] = [run, baseline].map(|run| seconds(run.outcome.simulated_seconds));
    Some(format!(
        "A round lasts as long as its slowest iteration. In time they took {ours} and {theirs}, \
         a speedup of {speedup}, which is {}.",
        words::anomaly(factors.anomaly?)
    ))
}

fn work_in_rounds(Explanation { run, baseline, .. }: &Explanation) -> String {
    let width = significant(run.outcome.iterations as f64 / run.outcome.rounds.unwrap_or(1) as f64);
    let ours = amount(run.outcome.iterations, "live node");
    let theirs = count(baseline.outcome.iterations);
    let (who, other) = (size(run), size(baseline));
    format!("The {who} took {ours} from the pool, {width} in an average round; the {other} took {theirs}.")
}

fn last_rounds(Explanation { run, baseline, optimum, .. }: &Explanation) -> Option<String> {
    let [ours, theirs] = [run, baseline].map(|run| run.incumbents.found.last().and_then(|find| find.round));
    Some(format!(
        "The optimum, {}, was found in round {} on {}, and in round {} on {}.",
        run.outcome.value_scale.shown((*optimum)?),
        count(ours?),
        processors(run),
        count(theirs?),
        size(baseline)
    ))
}

fn work(explanation: &Explanation) -> Option<String> {
    let Explanation { run, baseline, factors, spec, .. } = explanation;
    let counts = format!("{} against {}", nodes(run.work.nodes), count(baseline.work.nodes));
    if explanation.has_slow_baseline() {
        // Work is time, and so would seem to shrink on faster processors.
        return Some(format!("The {} bounded {counts}.", size(run)));
    }
    let ratio = 1.0 / factors.work_ratio.filter(|&ratio| ratio > 0.0)?;
    let done = if is_near_one(ratio) {
        "about the same work".to_owned()
    } else {
        compared(ratio, ["more work", "as much work", "less work"])
    };
    let per_node = ratio * baseline.work.nodes as f64 / run.work.nodes as f64;
    if is_near_one(per_node) || !per_node.is_normal() {
        return Some(format!("The {} did {done}: {counts}.", size(run)));
    }
    let pool = |run: &Run| time_share(&run.outcome, &[Activity::Pool]) / run.utilisation;
    let pool_change = per_node * pool(run) - pool(baseline);
    let why = if pool_change / (per_node - 1.0) > 0.5 {
        ", mostly through work on pools"
    } else if !spec.has_even_speeds() {
        ", on processors of uneven speed"
    } else {
        ""
    };
    let each = compared(per_node, ["longer", "as long", "less time"]);
    Some(format!("The {} did {done}: {counts}, and a node took {each} on average{why}.", size(run)))
}

/// When each run had the optimum, if they bounded different numbers of nodes.
fn timing(Explanation { run, baseline, optimum, .. }: &Explanation) -> Option<String> {
    let (ours, theirs) = (run.incumbents.found.last()?, baseline.incumbents.found.last()?);
    let optimum = optimum.filter(|_| !is_near_one(run.work.nodes as f64 / baseline.work.nodes as f64))?;
    Some(format!(
        "The optimum, {}, was found by processor {} at {}, after {} in all; on {} it took {} and {}.",
        run.outcome.value_scale.shown(optimum),
        ours.processor,
        seconds(ours.seconds),
        nodes(ours.before.nodes),
        processors(baseline),
        seconds(theirs.seconds),
        nodes(theirs.before.nodes),
    ))
}

fn late_news(Explanation { run, .. }: &Explanation) -> Option<String> {
    let share = Some(run.incumbents.uninformed.nodes as f64 / run.work.nodes as f64).filter(|&share| share > 0.1)?;
    let who = "a processor that had not yet heard of the best solution found";
    Some(format!("News came late: {} of the nodes were bounded by {who}.", percent(share)))
}

fn lost_time(Explanation { run, baseline, .. }: &Explanation) -> Option<String> {
    let shares = LOST.map(|activity| (activity, time_share(&run.outcome, &[activity])));
    let (activity, share) = shares.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    if share == 0.0 || !run.outcome.status.is_finished() {
        return None;
    }
    let theirs = match baseline.processors {
        1 => String::new(),
        against => format!(" (the {against} for {})", percent(baseline.utilisation)),
    };
    let worked = format!("The {} worked for {} of their time{theirs}", size(run), percent(run.utilisation));
    if 1.0 - run.utilisation < SMALL {
        return Some(format!("{worked}."));
    }
    let what = match activity {
        Activity::FirstSplit => "waiting for their first nodes",
        Activity::Exchange if run.outcome.rounds.is_some() => "waiting for rounds to end",
        Activity::Exchange => "waiting for each other at exchanges",
        Activity::Messages => "sending, receiving and looking for messages",
        Activity::Termination => "learning that the search was over",
        Activity::Waiting => "waiting for work",
        Activity::Paused => "pauses",
        Activity::Bounding | Activity::Pool => return None,
    };
    let detail = detail(run, activity).map(|detail| format!(" {detail}")).unwrap_or_default();
    Some(format!("{worked}; the largest loss, {}, was in {what}.{detail}", percent(share)))
}

/// The most telling figure on the time lost to `activity`.
fn detail(Run { outcome, recording, .. }: &Run, activity: Activity) -> Option<String> {
    let longest = outcome.per_processor.iter().map(|one| one.nanoseconds.of(activity)).max()? as f64 / 1e9;
    let unused = outcome.per_processor.iter().filter(|one| one.iterations == 0).count();
    if let Some(link) = recording.links.first().filter(|link| link.busy > 0.5) {
        Some(format!("The link from {} to {} was in use for {} of the run.", link.from, link.to, percent(link.busy)))
    } else if matches!(activity, Activity::FirstSplit | Activity::Termination) {
        Some(format!("That took up to {} on one processor.", seconds(longest)))
    } else {
        (unused > 1).then(|| format!("{} of them never expanded a node.", count(unused as u64)))
    }
}

fn master(Explanation { run, baseline, spec, .. }: &Explanation) -> Option<String> {
    let times = run.outcome.per_processor[0].nanoseconds;
    let busy = (times.messages + times.pool + times.bounding) as f64 / run.outcome.simulated_nanoseconds as f64;
    let searchers =
        |run: &Run| if run.processors > 1 { amount(run.processors as u64 - 1, "slave") } else { processors(run) };
    (spec.scheme() == Scheme::MasterSlave).then(|| {
        format!(
            "Processor 0 is the master. It expands no node, and was busy for {} of the run. That leaves {} to search, \
             against {} in the baseline.",
            percent(busy),
            searchers(run),
            searchers(baseline)
        )
    })
}

fn fixed_tree(Explanation { run, optimum, .. }: &Explanation) -> Option<String> {
    let said = match optimum {
        None => "There is no solution, so every run must search the whole tree.",
        Some(_) => "Nothing beats the starting value, so both runs are only the proof of that.",
    };
    (run.outcome.status.is_proof() && run.outcome.starting_value == *optimum).then(|| said.to_owned())
}
