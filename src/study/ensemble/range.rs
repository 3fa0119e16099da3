//! The spread of a figure over draws.

/// With fewer draws, the ranges of two equal things would often part by chance.
pub const FEWEST_TO_COMPARE: usize = 5;

/// From the 5th to the 95th percentile.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// `None` without values.
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        Some(Self { low: percentile(values.clone(), 5)?, high: percentile(values, 95)? })
    }

    /// How many times the low end the high end is.
    pub fn width(self) -> f64 {
        if self.low == self.high { 1.0 } else { self.high / self.low }
    }

    /// Whether it lies wholly below `other`.
    pub fn is_below(self, other: Self) -> bool {
        self.high < other.low
    }

    /// The ends are inside.
    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// Interpolates between neighbours in rank, as spreadsheets, R and NumPy do by default.
pub fn percentile(values: impl Iterator<Item = f64>, percent: usize) -> Option<f64> {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    let hundredths = sorted.len().checked_sub(1)? * percent;
    let below = sorted[hundredths / 100];
    let above = sorted[hundredths.div_ceil(100)];
    Some(if below == above { below } else { below + (above - below) * (hundredths % 100) as f64 / 100.0 })
}

/// Of no values, it is not a number.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    percentile(values.into_iter(), 50).unwrap_or(f64::NAN)
}
