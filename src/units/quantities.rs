//! The quantities themselves. Each prints in a form that reads back to the same value.

use std::fmt;
use std::str::FromStr;

use super::decimal::{exact, in_best_unit, parse_with_unit};
use super::spelling;

const SECOND: u64 = 1_000_000_000;
const DECIMAL_BYTES: [(&str, u64); 4] = [("B", 1), ("kB", 1_000), ("MB", 1_000_000), ("GB", 1_000_000_000)];
const BINARY_BYTES: [(&str, u64); 3] = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];

/// A length of simulated time in nanoseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duration(pub u64);

impl Duration {
    pub const ZERO: Self = Self(0);

    pub fn seconds(self) -> f64 {
        self.0 as f64 / SECOND as f64
    }
}

impl FromStr for Duration {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_with_unit(text, spelling::time, "50ns, 200us, 0.2ms, 60s, 5min or 2h").map(Self)
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&in_best_unit(self.0, &[("ns", 1), ("us", 1_000), ("ms", 1_000_000), ("s", SECOND)]))
    }
}

/// A moment of simulated time, in nanoseconds since the run began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(pub u64);

impl Instant {
    pub const START: Self = Self(0);

    /// `None` past the end of the clock, some 584 years on.
    #[inline]
    pub fn checked_add(self, duration: Duration) -> Option<Self> {
        self.0.checked_add(duration.0).map(Self)
    }

    /// The time from `earlier` to this moment, or zero if it was not earlier.
    #[inline]
    pub fn since(self, earlier: Self) -> Duration {
        Duration(self.0.saturating_sub(earlier.0))
    }

    pub fn seconds(self) -> f64 {
        self.since(Self::START).seconds()
    }
}

/// An amount of memory. `MB` is 10⁶ bytes and `MiB` is 2²⁰.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(pub(crate) u64);

impl From<Bytes> for u64 {
    fn from(size: Bytes) -> Self {
        size.0
    }
}

impl FromStr for Bytes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_with_unit(text, spelling::memory, "512B, 16MiB (16 × 1,048,576 bytes) or 16MB (16,000,000 bytes)")
            .map(Self)
    }
}

impl Bytes {
    /// Exactly, in B, kB, MB or GB.
    pub(crate) fn in_decimal_units(self) -> String {
        in_best_unit(self.0, &DECIMAL_BYTES)
    }

    /// Exactly, in B, KiB, MiB or GiB: the largest that takes no more decimals than a byte does in KiB.
    pub(crate) fn in_binary_units(self) -> String {
        let suits = |&(_, size): &(&str, u64)| self.0 >= size && self.0.is_multiple_of(size >> 10);
        let Some((name, size)) = BINARY_BYTES.into_iter().find(suits) else { return format!("{}B", self.0) };
        // A 1,024th has ten decimals.
        let fraction = exact(self.0 % size / (size >> 10) * 5u64.pow(10), 10u64.pow(10));
        format!("{}{}{name}", self.0 / size, fraction.trim_start_matches('0'))
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimal = self.in_decimal_units();
        let binary = BINARY_BYTES
            .into_iter()
            .find(|&(_, size)| self.0 >= size && self.0.is_multiple_of(size))
            .map(|(name, size)| format!("{}{name}", self.0 / size));
        f.pad(&binary.filter(|binary| binary.len() <= decimal.len()).unwrap_or(decimal))
    }
}

/// Bytes a second, never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rate(pub u64);

impl Rate {
    pub fn bytes_per_second(self) -> u64 {
        self.0
    }

    /// The time that `bytes` take, rounded up to a nanosecond; `None` if the clock cannot hold it.
    #[inline]
    pub fn time_for(self, bytes: u64) -> Option<Duration> {
        match bytes.checked_mul(SECOND) {
            Some(scaled) => Some(scaled.div_ceil(self.0)),
            None => (u128::from(bytes) * u128::from(SECOND)).div_ceil(self.0.into()).try_into().ok(),
        }
        .map(Duration)
    }
}

impl FromStr for Rate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match parse_with_unit(text, spelling::rate, "1.4MB/s (bytes) or 20Mbit/s (bits)")? {
            0 => Err("at a rate of zero nothing would ever arrive".to_owned()),
            rate => Ok(Self(rate)),
        }
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}/s", in_best_unit(self.0, &DECIMAL_BYTES)))
    }
}

/// A plain number such as `1.5`, `x1.5` or `5%`, held in millionths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor(pub(crate) u64);

impl Factor {
    /// 1, or 100%.
    pub const ONE: Self = Self(1_000_000);

    /// The nearest floating-point number.
    pub fn as_f64(self) -> f64 {
        self.0 as f64 / Self::ONE.0 as f64
    }
}

impl FromStr for Factor {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim().strip_prefix(['x', 'X', '×']).unwrap_or(text);
        parse_with_unit(number, spelling::factor, "1.5 or 5%").map(Self)
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&exact(self.0, Self::ONE.0))
    }
}

/// A time beyond the simulated clock's end fails in the run that reaches it.
impl From<std::time::Duration> for Duration {
    fn from(time: std::time::Duration) -> Self {
        Self(time.as_nanos().try_into().unwrap_or(u64::MAX))
    }
}

impl Bytes {
    /// So many bytes.
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// So many times 1,024 bytes.
    pub const fn kibibytes(count: u64) -> Self {
        Self(count.saturating_mul(1 << 10))
    }

    /// So many times 1,048,576 bytes.
    pub const fn mebibytes(count: u64) -> Self {
        Self(count.saturating_mul(1 << 20))
    }
}

impl Factor {
    /// `value`, to the nearest millionth. What is negative or no number becomes 0.
    pub fn new(value: f64) -> Self {
        Self((value * Self::ONE.0 as f64).round() as u64)
    }
}
