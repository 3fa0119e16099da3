//! The phrases that sentences, tables and charts share.

use crate::format::{Unit, count, fixed, shell_line, significant};
use crate::names::{abridged, option};
use crate::run::{Limit, Status};
use crate::study::Anomaly;
use crate::study::explain::{Change, ChangeKind, Factors, Gist, Run};

pub fn amount(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

pub fn processors(run: &Run) -> String {
    amount(run.processors as u64, "processor")
}

/// A run's processors as a bare number.
pub fn size(run: &Run) -> String {
    count(run.processors as u64)
}

pub fn seconds(value: f64) -> String {
    Unit::Seconds.show(value)
}

pub fn nodes(number: u64) -> String {
    amount(number, "node")
}

/// Only the whole is 100%.
pub fn percent(share: f64) -> String {
    match share {
        ..0.01 => format!("{}%", Unit::Plain.show_round(100.0 * share)),
        0.99..1.0 => format!("{}%", fixed((1000.0 * share).floor() / 10.0, 1)),
        _ => format!("{}%", fixed(100.0 * share, 0)),
    }
}

/// With as many digits as it takes to show on which side of an anomaly it lies.
pub fn speedup(value: f64, factors: &Factors) -> String {
    let show = |number: f64, decimals: usize| if decimals < 3 { significant(number) } else { fixed(number, decimals) };
    let limits = [1.0, factors.ideal_speedup];
    let differs = |&digits: &usize| limits.iter().all(|&it| it == value || show(it, digits) != show(value, digits));
    show(value, (2..15).find(differs).unwrap_or(15))
}

/// A long value, such as a list of links, is cut short.
pub fn setting(key: &str, value: &str) -> String {
    shell_line(&[format!("{key}={}", abridged(value))])
}

/// "an acceleration anomaly".
pub fn anomaly(anomaly: Anomaly) -> &'static str {
    match anomaly {
        Anomaly::Detrimental => "a detrimental anomaly",
        Anomaly::Acceleration => "an acceleration anomaly",
        Anomaly::None => "no anomaly",
    }
}

/// A change, to follow "with".
pub fn change(Change { kind, set, .. }: &Change) -> String {
    let settings = set.iter().map(|(key, value)| setting(key, value));
    match kind {
        ChangeKind::FreeMessages => "free messages".to_owned(),
        ChangeKind::OptimumKnown => "the optimum known".to_owned(),
        ChangeKind::Both => "free messages and the optimum known".to_owned(),
        ChangeKind::NoLatency => "no latency".to_owned(),
        ChangeKind::UnlimitedBandwidth => "unlimited bandwidth".to_owned(),
        ChangeKind::NoOverheads => "no overheads".to_owned(),
        ChangeKind::UnlimitedMemory => "unlimited memory".to_owned(),
        ChangeKind::UnlimitedLink => "the busiest link unlimited".to_owned(),
        ChangeKind::EvenSpeeds => "all processors as fast as the fastest".to_owned(),
        ChangeKind::SharedPool => "an ideal shared pool".to_owned(),
        ChangeKind::Without | ChangeKind::Default | ChangeKind::Setting | ChangeKind::Together => {
            settings.collect::<Vec<_>>().join(" ")
        }
    }
}

/// How a run ended, to follow its name.
pub fn ending(run: &Gist) -> String {
    let how = match (run.status, run.limit) {
        (Status::OutOfMemory, _) => "ran out of memory".to_owned(),
        (_, Some(Limit::Interrupted)) => "was interrupted".to_owned(),
        (_, Some(limit)) => format!("was stopped by {}", option(limit, format_args!("the limit {limit}"))),
        (_, None) => "finished".to_owned(),
    };
    let who = amount(run.processors as u64, "processor");
    let time = seconds(run.simulated_seconds);
    format!("the run on {who} {how} after {time} and {}", nodes(run.nodes_bounded))
}

/// A node's name, less what it repeats of its parent's.
pub fn last_decision(name: &str, parent: &str) -> String {
    let new: Vec<&str> = name.split(", ").filter(|&part| !parent.split(", ").any(|old| old == part)).collect();
    if new.is_empty() { name.to_owned() } else { new.join(", ") }
}
