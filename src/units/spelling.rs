//! The names of units. Case counts only in the `B` of a byte and the `b` of a bit, and only in a rate.

/// A size in eighths of the base unit, so that a bit is a whole number.
pub(super) type Eighths = u128;

const BIT: Eighths = 1;
pub(super) const WHOLE: Eighths = 8;
const SECOND: Eighths = 1_000_000_000 * WHOLE;

/// In nanoseconds.
pub(super) fn time(unit: &str) -> Option<Eighths> {
    Some(match unit.to_ascii_lowercase().as_str() {
        "ns" | "nsec" | "nanosecond" | "nanoseconds" => SECOND / 1_000_000_000,
        "us" | "usec" | "microsecond" | "microseconds" => SECOND / 1_000_000,
        "ms" | "msec" | "millisecond" | "milliseconds" => SECOND / 1_000,
        "s" | "sec" | "secs" | "second" | "seconds" => SECOND,
        "min" | "mins" | "minute" | "minutes" => 60 * SECOND,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3_600 * SECOND,
        "d" | "day" | "days" => 86_400 * SECOND,
        _ => return None,
    })
}

/// The seconds in a unit of time, if `unit` names one.
pub fn seconds_in(unit: &str) -> Option<f64> {
    time(&plain(unit)).map(|size| size as f64 / SECOND as f64)
}

/// In bytes. Memory is not measured in bits, so `16mb` is bytes too.
pub(super) fn memory(unit: &str) -> Option<Eighths> {
    let prefix = ["b", "byte", "bytes"].into_iter().find_map(|name| before(unit, name))?;
    Some(multiple(prefix)? * WHOLE)
}

/// In bytes a second.
pub(super) fn rate(unit: &str) -> Option<Eighths> {
    // Capitals throughout say nothing of the `b`, and stored machine files have them for bits.
    if unit.ends_with("BPS") {
        return rate(&unit.to_ascii_lowercase());
    }
    let amount = ["/s", "/sec", "/second", "ps"].into_iter().find_map(|name| before(unit, name))?;
    match amount.strip_suffix('b').or_else(|| before(amount, "bit")).or_else(|| before(amount, "bits")) {
        Some(prefix) => Some(multiple(prefix)? * BIT),
        None => memory(amount),
    }
}

/// In millionths.
pub(super) fn factor(unit: &str) -> Option<Eighths> {
    match unit {
        "" | "x" | "X" => Some(1_000_000 * WHOLE),
        "%" => Some(10_000 * WHOLE),
        _ => None,
    }
}

/// `unit` without spaces, and with `u` for either mu.
pub(super) fn plain(unit: &str) -> String {
    unit.replace(char::is_whitespace, "").replace(['µ', 'μ'], "u")
}

/// What a prefix such as `k` or `Mi` multiplies by.
fn multiple(prefix: &str) -> Option<u128> {
    let (letter, step) = match before(prefix, "i") {
        Some("") => return None,
        Some(letter) => (letter, 1024u128),
        None => (prefix, 1000),
    };
    let power = ["", "k", "M", "G", "T", "P"].iter().position(|name| name.eq_ignore_ascii_case(letter))?;
    Some(step.pow(power as u32))
}

/// What stands before `ending`, which may be in any case.
fn before<'a>(text: &'a str, ending: &str) -> Option<&'a str> {
    let (start, end) = text.split_at_checked(text.len().checked_sub(ending.len())?)?;
    end.eq_ignore_ascii_case(ending).then_some(start)
}
