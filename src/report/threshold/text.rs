//! Thresholds in words, with the commands that bracket them.

use std::fmt;

use crate::format::{count, fixed, printable, shell_line};
use crate::names::{command_line, counted, listed};
use crate::run::{Spec, Status};
use crate::study::sweep::Measures;
use crate::study::threshold::{Condition, Crossing, Figure, Probe, Question, Scan, Sign, Thresholds};

impl fmt::Display for Thresholds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for scan in &self.scans {
            lines.push(sentence(&self.question, scan));
            for crossing in scan.crossings() {
                let commands = bracket(&self.question, scan, crossing).into_iter().flatten();
                lines.extend(["holds", "fails"].iter().zip(commands).map(|(side, line)| format!("  {side}: {line}")));
                lines.extend(band(&self.question, scan, crossing).map(|band| format!("  band:  {band}")));
            }
        }
        lines.extend(self.remarks());
        out.write_str(&Vec::from_iter(lines.iter().map(|line| printable(line))).join("\n"))
    }
}

impl Thresholds {
    /// What the bands stand for, and whether the search was cut short.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let band = self.drawn.iter().map(|(draws, varied)| format!("A band runs {}.", varied.band(*draws, |_| true)));
        let cut = "The search was interrupted, so a threshold may be missing, or its two values far apart.";
        band.chain(self.interrupted.then(|| cut.to_owned())).collect()
    }
}

/// The command that finds the least memory with which a run of `spec` finishes. `source` names the instance.
pub fn least_memory_command(source: &[String], spec: &Spec) -> String {
    let question = ["--vary", "memory", "--keep", "finishes"].map(str::to_owned);
    command_line("threshold", &[source, &spec.without("memory").arguments(), &question].concat())
}

/// The `meiko run` at which the condition holds, and the one at which it fails.
pub fn bracket(question: &Question, scan: &Scan, crossing: Crossing) -> Option<[String; 2]> {
    let Question { source, scale, .. } = question;
    let words = [source.clone()?, scan.spec.without(scale.key.name).arguments()].concat();
    let command = |amount| command_line("run", &[&words[..], &scale.key.arguments(&scale.text(amount))].concat());
    Some([crossing.holds_at(), crossing.fails_at()].map(command))
}

/// The answer of one scan.
pub fn sentence(question: &Question, scan: &Scan) -> String {
    let Question { instance, scale, second, .. } = question;
    let with =
        second.zip(scan.value.as_ref()).map(|(key, value)| format!(" with {}", settings(&[(key.name, value.clone())])));
    let subject = format!("For {}{}", instance.name(), with.unwrap_or_default());
    let (Some(&least), Some(&most)) = (scan.probes.keys().next(), scan.probes.keys().last()) else {
        return format!("{subject}, no value was tried.");
    };
    let name = scale.key.name;
    let claim = claim(question);
    let scanned = format!("from {} to {}", scale.text(least), scale.text(most));
    let at = |amount: u64| format!("{} ({})", scale.text(amount), result(question, &scan.probes[&amount]));
    match scan.crossings()[..] {
        [] => format!("{subject} there is no threshold: {claim} {}.", throughout(question, scan, &scanned)),
        [Crossing { low, high, holds_below: true }] => {
            format!(
                "{subject}, {claim} up to {name}={}, but not at {} or above, in a scan {scanned}.",
                at(low),
                at(high)
            )
        }
        [Crossing { low, high, holds_below: false }] => {
            format!(
                "{subject}, {claim} from {name}={}, but not at {} or below, in a scan {scanned}.",
                at(high),
                at(low)
            )
        }
        ref several => {
            let where_it_holds = listed(&stretches(question, several));
            format!(
                "{subject} there are {} thresholds: {claim} for {name} {where_it_holds}, in a scan {scanned}.",
                several.len()
            )
        }
    }
}

/// For a scan without a crossing: how it came out, and the value that came nearest to one.
fn throughout(question: &Question, scan: &Scan, scanned: &str) -> String {
    let Question { scale, condition, .. } = question;
    let all = format!("{} of {} tried, {scanned}", counted(scan.probes.len(), "value"), scale.key.name);
    let holds = scan.probes.values().any(|probe| probe.holds);
    let margin = |probe: &Probe| match condition {
        Condition::Finishes => None,
        Condition::Bounded { bound, .. } => Some((probe.figure? - bound).abs()),
        Condition::FasterThan(_) => Some((probe.figure? / seconds(probe.other.as_ref()?)?).ln().abs()),
    };
    let margins = scan.probes.iter().filter_map(|(&amount, probe)| Some((margin(probe)?, amount)));
    let nearest = margins.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, amount)| ("the nearest is", amount));
    let unfinished = scan.probes.keys().last().filter(|_| !holds).map(|&amount| ("the last is", amount));
    let example = nearest.or(unfinished).map(|(words, amount)| {
        format!("; {words} {} ({})", scale.text(amount), result(question, &scan.probes[&amount]))
    });
    format!("at {} {all}{}", if holds { "all" } else { "none of" }, example.unwrap_or_default())
}

/// Where the condition holds.
fn stretches(question: &Question, crossings: &[Crossing]) -> Vec<String> {
    let text = |crossing: &Crossing| question.scale.text(crossing.holds_at());
    let stretch = |ends: &[Crossing]| match ends {
        [start, end] if start.holds_at() == end.holds_at() => format!("at {}", text(start)),
        [start, end] => format!("from {} to {}", text(start), text(end)),
        [end] if end.holds_below => format!("up to {}", text(end)),
        _ => format!("from {} on", text(&ends[0])),
    };
    crossings.chunk_by(|start, _| !start.holds_below).map(stretch).collect()
}

pub(super) fn band(question: &Question, scan: &Scan, crossing: Crossing) -> Option<String> {
    let drawn = scan.drawn(crossing);
    let lacking = drawn.iter().filter(|amount| amount.is_none()).count();
    let Some([low, high]) = scan.band(crossing, question) else {
        return (lacking > 0).then(|| "no draw has such a threshold".to_owned());
    };
    let mut said = format!("{} to {}", question.scale.text(low), question.scale.text(high));
    if lacking > 0 {
        said += &format!("; {lacking} of {} have no such threshold", counted(drawn.len(), "draw"));
    }
    if !(low..=high).contains(&crossing.holds_at()) {
        said += "; the run as given is none of the draws, and lies outside";
    }
    Some(said)
}

pub(super) fn settings(pairs: &[(&str, String)]) -> String {
    shell_line(&Vec::from_iter(pairs.iter().map(|(key, value)| format!("{key}={value}"))))
}

pub(super) fn noun(question: &Question) -> String {
    let over = if question.against > 1 { format!(" over {} processors", question.against) } else { String::new() };
    match question.condition.figure() {
        Figure::Speedup => format!("speedup{over}"),
        Figure::Efficiency => format!("efficiency{over}"),
        Figure::Time => "simulated time".to_owned(),
        Figure::Nodes => "number of nodes".to_owned(),
        Figure::Messages => "number of messages".to_owned(),
        Figure::PeakMemory => "peak memory".to_owned(),
    }
}

/// The condition as a clause.
pub(super) fn claim(question: &Question) -> String {
    match &question.condition {
        Condition::Finishes => "the run finishes".to_owned(),
        Condition::FasterThan(rival) => format!("the run is faster than with {}", settings(rival)),
        &Condition::Bounded { figure, sign, bound } => {
            let relation = match sign {
                Sign::AtLeast => "at least",
                Sign::AtMost => "at most",
                Sign::Above => "above",
                Sign::Below => "below",
            };
            let exact = |number: f64| fixed(number, 6).trim_end_matches('0').trim_end_matches('.').to_owned();
            let bound = figure.unit().write(bound, exact);
            format!("the {} is {relation} {bound}", noun(question))
        }
    }
}

pub(super) fn seconds(run: &Measures) -> Option<f64> {
    run.finished().then_some(run.simulated_seconds)
}

fn ending(run: &Measures) -> String {
    match (run.status, run.limit) {
        (Status::OutOfMemory, _) => "out of memory".to_owned(),
        (_, Some(limit)) => format!("stopped at {limit}"),
        (_, None) => "no simulated time".to_owned(),
    }
}

/// What the runs at one value gave.
pub(super) fn result(question: &Question, Probe { figure, run, other, .. }: &Probe) -> String {
    let show = |value: f64, beside: Option<f64>| distinct(question.condition.figure(), value, beside);
    match (&question.condition, *figure, other) {
        (_, None, Some(baseline)) if run.finished() && !baseline.finished() => format!("baseline {}", ending(baseline)),
        (_, None, _) => ending(run),
        (Condition::FasterThan(_), Some(own), Some(rival)) => {
            let theirs = seconds(rival).map_or_else(|| ending(rival), |theirs| show(theirs, Some(own)));
            format!("{} against {theirs}", show(own, seconds(rival)))
        }
        (Condition::Bounded { bound, .. }, Some(value), _) => show(value, Some(*bound)),
        (_, Some(value), _) => show(value, None),
    }
}

/// With as many digits as it takes to show on which side of the number `beside` it lies.
fn distinct(figure: Figure, value: f64, beside: Option<f64>) -> String {
    if matches!(figure, Figure::Nodes | Figure::Messages) {
        return count(value as u64);
    }
    let show = |number: f64, decimals: usize| match decimals {
        0..3 => figure.unit().show(number),
        _ => figure.unit().write(number, |number| fixed(number, decimals)),
    };
    let differs =
        |&decimals: &usize| beside.is_none_or(|it| it == value || show(it, decimals) != show(value, decimals));
    show(value, (2..9).find(differs).unwrap_or(9))
}
