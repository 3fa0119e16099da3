//! An explanation's tables, for the terminal and the page alike.

use super::verdict::span;
use super::words::{amount, change, last_decision, processors, seconds, size};
use crate::format::{count, fixed, significant};
use crate::study::Anomaly;
use crate::study::explain::{Effort, Explanation, Factors, Gist, LOST, Rerun, RerunEvidence, Run, time_share};

/// Cells of plain text under a header.
#[derive(Default, serde::Serialize)]
pub struct TextTable {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The first column that is aligned right.
    pub numbers_from: usize,
}

impl TextTable {
    fn new(header: &[&str], numbers_from: usize) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows: Vec::new(), numbers_from }
    }
}

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "–".to_owned())
}

/// Where the time of each run's processors went. The parts add up to the last row.
pub fn account(explanation: &Explanation) -> TextTable {
    let runs = [&explanation.baseline, &explanation.run];
    let [theirs, ours] = runs.map(|run| ["nodes", "time"].map(|what| format!("{what} on {}", size(run))));
    let mut table = TextTable::new(&["", &theirs[0], &theirs[1], "share", &ours[0], &ours[1], "share"], 1);
    let whole = |run: &Run| run.outcome.simulated_seconds * run.processors as f64;
    let percent = |share: f64| format!("{}%", fixed(100.0 * share, 1));
    let mut add =
        |name: &str, cells: [[String; 3]; 2]| table.rows.push([&[name.to_owned()], cells.as_flattened()].concat());
    let work = |run: &Run, work: Effort| {
        [count(work.nodes), seconds(work.seconds()), percent(work.seconds() / whole(run).max(1e-9))]
    };
    let parts = runs
        .map(|run| run.work_split.map(|split| [split.critical, split.semi_critical, split.non_critical, split.upkeep]));
    if let [Some(theirs), Some(ours)] = parts {
        for (part, name) in ["critical", "semi-critical", "non-critical", "pool upkeep"].into_iter().enumerate() {
            add(name, [work(runs[0], theirs[part]), work(runs[1], ours[part])]);
        }
    }
    add("all work", runs.map(|run| work(run, run.work)));
    for activity in LOST.into_iter().filter(|&it| it.is_listed(time_share(&explanation.run.outcome, &[it]) > 0.0)) {
        let shares = runs.map(|run| (time_share(&run.outcome, &[activity]), whole(run)));
        add(activity.name(), shares.map(|(share, whole)| [String::new(), seconds(share * whole), percent(share)]));
    }
    add("all processors' time", runs.map(|run| [String::new(), seconds(whole(run)), String::new()]));
    table
}

/// The changes that save time, fastest first.
pub fn remedies(explanation: &Explanation) -> Option<TextTable> {
    let evidence = RerunEvidence::of(explanation)?;
    let mut table = TextTable::new(&["change", "command", "within luck", "time", "speedup"], 3);
    for (rerun, remedy) in evidence.remedies().into_iter().zip(&explanation.remedies) {
        table.rows.push(vec![
            change(&rerun.change),
            or_dash(remedy.command.clone()),
            remedy.within_luck.map_or("not tried", |is| if is { "yes" } else { "no" }).to_owned(),
            seconds(remedy.simulated_seconds),
            or_dash(remedy.speedup.map(significant)),
        ]);
    }
    Some(table).filter(|table| !table.rows.is_empty())
}

/// The two runs as they were, and after each change that no user could make.
pub fn counterfactuals(explanation: &Explanation) -> Option<TextTable> {
    reruns(explanation, |rerun| !rerun.change.is_remedy())
}

/// The two runs as they were, and after each change that is `wanted`.
pub fn reruns(explanation: &Explanation, wanted: impl Fn(&Rerun) -> bool) -> Option<TextTable> {
    let Explanation { run, baseline, .. } = explanation;
    let evidence = RerunEvidence::of(explanation)?;
    let measure = if explanation.is_in_rounds() { "rounds" } else { "time" };
    let [theirs, ours] = [baseline, run].map(|run| format!("{measure} on {}", size(run)));
    let nodes = format!("nodes on {}", size(run));
    let mut table = TextTable::new(&["", "anomaly", &theirs, &ours, &nodes, "speedup", "removes", "with noise"], 2);
    let taken = |run: &Gist| match (explanation.length(run), run.limit) {
        (Some(length), _) if explanation.is_in_rounds() => count(length as u64),
        _ if evidence.was_given_up(run) => "given up".to_owned(),
        (None, Some(limit)) => limit.to_string(),
        (None, None) if !run.status.is_finished() => run.status.to_string(),
        (Some(_), _) | (None, None) => seconds(run.simulated_seconds),
    };
    let mut add =
        |name: String, [run, baseline]: [&Gist; 2], factors: &Factors, removes: Option<String>, with_noise: &[Gist]| {
            let speedup = explanation.speedup_of(run, baseline);
            let range = evidence.range(run, with_noise).filter(|_| !with_noise.is_empty());
            table.rows.push(vec![
                name,
                or_dash(speedup.map(|speedup| Anomaly::of(speedup, factors.ideal_speedup).to_string())),
                taken(baseline),
                taken(run),
                count(run.nodes_bounded),
                or_dash(speedup.map(significant)),
                or_dash(removes),
                or_dash(range.map(|range| span(explanation, &range))),
            ]);
        };
    add("as run".to_owned(), [&run.gist, &baseline.gist], &explanation.factors, None, &evidence.reruns.with_noise);
    for rerun in evidence.reruns.made.iter().filter(|rerun| !rerun.change.set.is_empty() && wanted(rerun)) {
        let share = evidence.removed(rerun).map(|share| format!("{}%", fixed(100.0 * share.min(1.0), 0)));
        let removes = if evidence.is_too_small(rerun) { Some("too small".to_owned()) } else { share };
        add(change(&rerun.change), [&rerun.run, &rerun.baseline], &rerun.factors, removes, &rerun.with_noise);
    }
    Some(table).filter(|table| table.rows.len() > 1)
}

/// The last `most` incumbents of each run.
pub fn incumbents(explanation: &Explanation, most: usize) -> Option<TextTable> {
    let header = ["run", "incumbent", "found at", "by", "after nodes", "heard by", "mean delay", "longest"];
    let mut table = TextTable::new(&header, 1);
    for run in [&explanation.baseline, &explanation.run] {
        let found = &run.incumbents.found;
        let shown = &found[found.len().saturating_sub(most)..];
        let hidden = (found.len() - shown.len()) as u64 + run.incumbents.omitted;
        if hidden > 0 {
            table.rows.push(vec![processors(run), format!("{} more", count(hidden))]);
        }
        table.rows.extend(shown.iter().map(|find| {
            vec![
                processors(run),
                find.value.to_string(),
                find.round
                    .filter(|_| explanation.is_in_rounds())
                    .map_or_else(|| seconds(find.seconds), |it| format!("round {it}")),
                find.processor.to_string(),
                count(find.before.nodes),
                or_dash((run.processors > 1).then(|| count(find.heard_by))),
                or_dash(find.mean_delay_seconds.map(seconds)),
                or_dash(find.longest_delay_seconds.map(seconds)),
            ]
        }));
    }
    Some(table).filter(|table| !table.rows.is_empty())
}

/// The `most` largest subtrees that each run had to itself, and their total.
pub fn subtrees(explanation: &Explanation, most: usize) -> Option<TextTable> {
    let mut table = TextTable::new(
        &["only on", "subtree, by its last decision", "the other run", "depth", "nodes", "of its work"],
        3,
    );
    for run in [&explanation.baseline, &explanation.run] {
        let mut add = |name: String, other: &str, depth: String, work: Effort| {
            let share = format!("{}%", fixed(100.0 * work.seconds() / run.work.seconds().max(1e-9), 1));
            table.rows.push(vec![processors(run), name, other.to_owned(), depth, count(work.nodes), share]);
        };
        for branch in run.only_here.largest.iter().take(most) {
            let other = if branch.branched_otherwise { "branched otherwise" } else { "left it out" };
            let mut names = branch.path.iter().rev().map(String::as_str);
            let name = last_decision(names.next().unwrap_or_default(), names.next().unwrap_or_default());
            add(name, other, branch.path.len().to_string(), branch.work);
        }
        if run.only_here.subtrees > 1 {
            add(
                format!("all {}", amount(run.only_here.subtrees as u64, "subtree")),
                "",
                String::new(),
                run.only_here.work,
            );
        }
    }
    Some(table).filter(|table| !table.rows.is_empty())
}
