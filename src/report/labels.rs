//! How settings and their values are written in tables and plots.

use std::collections::BTreeSet;

use crate::format::Unit;
use crate::names::{abridged, counted};
use crate::run::Instance;
use crate::setting::{Key, Kind};
use crate::study::list::unit_of;
use crate::study::sweep::GridAxis;

/// A setting's name at the head of a column or under a plot.
pub fn heading(key: &str) -> String {
    match key {
        "memory" => "Memory per processor".to_owned(),
        key if key.contains('.') => key.to_owned(),
        key => key[..1].to_uppercase() + &key[1..].replace('_', " "),
    }
}

/// A value exactly as it was set, with its unit as it is printed: `10 µs`.
pub fn typeset(kind: Kind, value: &str) -> String {
    match value.find(char::is_alphabetic).filter(|&at| at > 0 && unit_of(kind) != Unit::Plain) {
        Some(at) => format!("{} {}", &value[..at], value[at..].replace("us", "µs")),
        None => value.to_owned(),
    }
}

/// The same for a value of a sweep's axis.
pub fn shown(axis: &GridAxis, value: &str) -> String {
    typeset(axis.kind, &axis.spelling(value))
}

/// A value in a legend or a title, with its setting's name unless it speaks for itself.
pub fn label(axis: &GridAxis, value: &str) -> String {
    match axis.key {
        "instance" | "machine" | "variant" | "strategy" | "scheme" => value.to_owned(),
        "model" => format!("model {value}"),
        "processors" => format!("{value} processor{}", if value == "1" { "" } else { "s" }),
        key if matches!(axis.kind, Kind::Choice(_)) => format!("{}: {value}", key.replace('_', " ")),
        key => format!("{} {}", key.replace('_', " "), shown(axis, value)),
    }
}

/// The same for a setting that has no axis.
pub fn setting_label(key: &Key, value: &str) -> String {
    let value = abridged(value);
    label(&GridAxis::new(key.name, key.kind, vec![value.clone()]), &value)
}

/// What the shading of an ensemble's band stands for.
pub fn band_label(draws: usize) -> String {
    format!("5th to 95th percentile of {}", counted(draws, "draw"))
}

/// A sentence on where the time of a user's solver comes from, if any of `instances` has one.
pub fn time_source<'a>(instances: impl IntoIterator<Item = &'a Instance>) -> Option<String> {
    let sources = Vec::from_iter(BTreeSet::from_iter(instances.into_iter().filter_map(Instance::time_source)));
    (!sources.is_empty()).then(|| format!("The source of the solver's time: {}.", sources.join(", ")))
}
