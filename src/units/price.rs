//! The cost of one unit of work, which on today's processors may be less than a nanosecond.

use std::fmt;
use std::str::FromStr;

use super::decimal::parse_with_unit;
use super::quantities::Duration;
use super::spelling::{self, WHOLE};

/// A time in femtoseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Price(pub u128);

impl Price {
    pub const ZERO: Self = Self(0);
    pub const NANOSECOND: Self = Self(1_000_000);

    pub fn from_nanoseconds(nanoseconds: f64) -> Self {
        Self((nanoseconds.min(u64::MAX as f64 / 2.0) * Self::NANOSECOND.0 as f64).round() as u128)
    }

    pub fn nanoseconds(self) -> f64 {
        self.0 as f64 / Self::NANOSECOND.0 as f64
    }

    /// To the nearest nanosecond.
    pub fn rounded(self) -> Self {
        Self((self.0 + Self::NANOSECOND.0 / 2) / Self::NANOSECOND.0 * Self::NANOSECOND.0)
    }
}

impl FromStr for Price {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size_of = |unit: &str| match unit.eq_ignore_ascii_case("ps") {
            true => Some(1000 * WHOLE),
            false => Some(spelling::time(unit)? * Self::NANOSECOND.0),
        };
        let price = Self(parse_with_unit(text, size_of, "0.25ns, 50ns, 200us or 0.2ms")?);
        let fits = price.0 <= u128::from(u64::MAX) * Self::NANOSECOND.0;
        fits.then_some(price).ok_or_else(|| format!("`{}` is out of range", text.trim()))
    }
}

impl fmt::Display for Price {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ((self.0 / Self::NANOSECOND.0) as u64, self.0 % Self::NANOSECOND.0) {
            (whole, 0) => Duration(whole).fmt(out),
            (whole, rest) => out.pad(&format!("{}ns", format!("{whole}.{rest:06}").trim_end_matches('0'))),
        }
    }
}
