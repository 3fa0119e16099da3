//! Decimal numbers of either sign, kept exactly.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::decimal::Decimal;
use super::spelling::WHOLE;

/// With more, not even the number ten would fit in 64 bits.
pub const MOST_DECIMALS: u8 = 18;

/// `digits` / 10^`decimals`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fixed {
    pub digits: i128,
    pub decimals: u8,
}

impl Fixed {
    /// Its digits with so many `decimals`, to the nearest, and whether that is exact.
    pub fn with_decimals(self, decimals: u8) -> (i128, bool) {
        let power = 10_i128.saturating_pow(decimals.abs_diff(self.decimals).into());
        if decimals >= self.decimals {
            return (self.digits.saturating_mul(power), true);
        }
        ((self.digits + self.digits.signum() * (power / 2)) / power, self.digits % power == 0)
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }
}

impl FromStr for Fixed {
    type Err = String;

    /// The result has no more decimals than it needs.
    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
        let (number, rest) = Decimal::split(size)?;
        if !rest.is_empty() {
            return Err(format!("`{text}` is not a number"));
        }
        let exactly = |decimals: u8| match number.scaled::<u64>(WHOLE * 10_u128.pow(decimals.into()))? {
            (digits, true) => Some(Self { digits: sign * i128::from(digits), decimals }),
            (_, false) => None,
        };
        (0..=MOST_DECIMALS).find_map(exactly).ok_or_else(|| format!("`{text}` has too many digits"))
    }
}

impl fmt::Display for Fixed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = usize::from(self.decimals);
        let digits = format!("{:01$}", self.digits.unsigned_abs(), decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let sign = if self.digits < 0 { "-" } else { "" };
        match fraction.trim_end_matches('0') {
            "" => out.pad(&format!("{sign}{whole}")),
            fraction => out.pad(&format!("{sign}{whole}.{fraction}")),
        }
    }
}

/// A whole number is written as one.
impl Serialize for Fixed {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        let (whole, is_exact) = self.with_decimals(0);
        match i64::try_from(whole) {
            Ok(whole) if is_exact => writer.serialize_i64(whole),
            _ => writer.serialize_f64(self.to_f64()),
        }
    }
}
