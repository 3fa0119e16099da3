//! How a sweep's axes and their values are written.

use crate::format::Unit;
use crate::setting::Kind;
use crate::study::sweep::GridAxis;

pub(super) fn unit(axis: &GridAxis) -> Unit {
    match axis.kind {
        Kind::Duration => Unit::Seconds,
        Kind::Bytes => Unit::Bytes,
        Kind::Rate => Unit::BytesPerSecond,
        Kind::Count | Kind::Factor | Kind::Choice(_) | Kind::Text => Unit::Plain,
    }
}

/// The axis's name at the head of a column or under a plot.
pub(super) fn heading(axis: &GridAxis) -> String {
    match axis.key {
        "memory" => "Memory per processor".to_owned(),
        key if key.contains('.') => key.to_owned(),
        key => key[..1].to_uppercase() + &key[1..].replace('_', " "),
    }
}

/// A value exactly as it was set, with its unit as it is printed: `10 µs`.
pub(super) fn shown(axis: &GridAxis, value: &str) -> String {
    match value.find(char::is_alphabetic).filter(|&at| at > 0 && unit(axis) != Unit::Plain) {
        Some(at) => format!("{} {}", &value[..at], value[at..].replace("us", "µs")),
        None => value.to_owned(),
    }
}
