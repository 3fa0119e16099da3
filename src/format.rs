//! Numbers and names as readers see them.

use serde::{Deserialize, Serialize};

pub mod figure;

/// `text` on one line, without the characters that would break a page or reorder what follows them.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(shown).collect()
}

/// `words` as a shell needs them.
pub fn shell_line(words: &[String]) -> String {
    let quoted = |word: &String| {
        let harmless = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "+-_.,/:=%@".contains(c));
        // Only a NUL cannot be quoted, and no path or argument has one.
        if harmless { word.clone() } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// Two lower-case digits for each byte.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A whole number with commas: `1,234,567`.
pub fn count(value: u64) -> String {
    let digits = value.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `value` with `decimals` decimals, and commas between thousands.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let sign = if value < 0.0 && text.contains(|c| !matches!(c, '0' | '.')) { "-" } else { "" };
    format!("{sign}{}{fraction}", whole.parse().map_or_else(|_| whole.to_owned(), count))
}

/// `value` to three significant digits, or to the nearest whole number if that has more: `0.0123`, `4.50`, `1,234`.
pub fn significant(value: f64) -> String {
    let exponent = format!("{value:.2e}").split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    let decimals = exponent.filter(|_| value != 0.0).map_or(0, |exponent| (2 - exponent).clamp(0, 12));
    fixed(value, decimals as usize)
}

/// An estimate, to two digits: `7`, `480`, `31,000`, `2.4 million`, `3e15`.
pub fn rough_count(value: f64) -> String {
    let rounded: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    match rounded {
        ..1e6 => fixed(rounded, 0),
        ..1e9 => format!("{} million", rounded / 1e6),
        ..1e12 => format!("{} billion", rounded / 1e9),
        _ => format!("{value:.0e}"),
    }
}

/// An estimate, in the largest unit of which it is two or more: `0.3 s`, `40 s`, `3 min`, `5 hours`, `12,000 years`.
pub fn rough_time(seconds: f64) -> String {
    const UNITS: [(&str, f64); 4] = [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0), ("min", 60.0)];
    match UNITS.iter().find(|(_, size)| seconds >= 2.0 * size) {
        Some((name, size)) => format!("{} {name}", rough_count(seconds / size)),
        None if seconds < 0.95 => format!("{:.1} s", seconds.max(0.1)),
        None => format!("{} s", rough_count(seconds)),
    }
}

/// What a number measures, which decides how it is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    #[default]
    Plain,
    Seconds,
    Bytes,
    BytesPerSecond,
    /// A share of one, written as a percentage.
    Percent,
}

impl Unit {
    /// The name and size of the multiple that suits `value`.
    pub fn multiple(self, value: f64) -> (&'static str, f64) {
        let multiples: &[(&str, f64)] = match self {
            Self::Plain => &[("", 1.0)],
            Self::Seconds => &[("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0)],
            Self::Bytes => &[("B", 1.0), ("KiB", 1024.0), ("MiB", 1_048_576.0), ("GiB", 1_073_741_824.0)],
            Self::BytesPerSecond => &[("B/s", 1.0), ("kB/s", 1e3), ("MB/s", 1e6), ("GB/s", 1e9)],
            Self::Percent => &[("%", 0.01)],
        };
        *multiples.iter().rfind(|(_, size)| value.abs() >= size * 0.9995).unwrap_or(&multiples[0])
    }

    /// A measured value, to three digits: `4.50 ms`.
    pub fn show(self, value: f64) -> String {
        self.write(value, significant)
    }

    /// A round value, without trailing zeros: `4.5 ms`.
    pub fn show_round(self, value: f64) -> String {
        self.write(value, |number| {
            let text = significant(number);
            if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
        })
    }

    /// `value` in the multiple that suits it, with its digits as `number` gives them.
    pub fn write(self, value: f64, number: impl Fn(f64) -> String) -> String {
        let (name, size) = self.multiple(value);
        match self {
            _ if value.is_infinite() => "unlimited".to_owned(),
            Self::Percent => format!("{}%", number(value / size)),
            _ if value == 0.0 => number(value),
            Self::Plain => number(value),
            Self::Seconds | Self::Bytes | Self::BytesPerSecond => format!("{} {name}", number(value / size)),
        }
    }
}
