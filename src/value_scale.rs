//! From the whole costs that a search minimises to the values that a user has, and back.

use serde::{Deserialize, Serialize};

use crate::units::{Fixed, MOST_DECIMALS};

/// The value of a solution or a bound. Smaller is better, and a [`ValueScale`] says what it stands for.
pub type Cost = i64;

/// What a problem's [`Cost`]s stand for. By default they are its values.
///
/// Rust's fields and methods hold costs. All that is printed, drawn or written as JSON or CSV has the values, and so have
/// the settings `incumbent` and `gap`.
///
/// ```
/// let profit = meiko::ValueScale::maximising(2);
/// assert_eq!(profit.cost(12.5), Some(-1250));
/// assert_eq!(profit.value(-1250), 12.5);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValueScale {
    maximises: bool,
    decimals: u8,
}

impl ValueScale {
    /// A cost is the value with so many `decimals`, up to 18, and without its point.
    pub fn minimising(decimals: u8) -> Self {
        Self { maximises: false, decimals: decimals.min(MOST_DECIMALS) }
    }

    /// The same, negated.
    pub fn maximising(decimals: u8) -> Self {
        Self { maximises: true, ..Self::minimising(decimals) }
    }

    /// Whether greater values are better.
    pub fn maximises(self) -> bool {
        self.maximises
    }

    /// What `cost` stands for.
    pub fn value(self, cost: Cost) -> f64 {
        self.shown(cost).to_f64()
    }

    /// The nearest cost, or `None` if there is none so far from zero.
    pub fn cost(self, value: f64) -> Option<Cost> {
        let digits = (value * 10_u64.pow(self.decimals.into()) as f64).round();
        self.signed(digits as i128).try_into().ok().filter(|_| digits.is_finite())
    }

    /// The scale whose step is the largest power of ten, up to 1, that is within `tolerance`.
    pub(crate) fn within(tolerance: f64, maximises: bool) -> Option<Self> {
        let mut scales = (0..=MOST_DECIMALS).map(|decimals| Self { maximises, decimals });
        scales.find(|scale| scale.tolerance().to_f64() <= tolerance)
    }

    /// Like [`cost`](Self::cost), without a float.
    pub(crate) fn cost_of(self, value: Fixed) -> Option<Cost> {
        self.signed(value.with_decimals(self.decimals).0).try_into().ok()
    }

    /// Like [`value`](Self::value), without a float.
    pub(crate) fn shown(self, cost: Cost) -> Fixed {
        Fixed { digits: self.signed(cost.into()), decimals: self.decimals }
    }

    /// The same for a difference of costs, which keeps its sign.
    pub(crate) fn distance(self, costs: Cost) -> Fixed {
        Fixed { digits: costs.into(), decimals: self.decimals }
    }

    /// The step from one value to the next.
    pub(crate) fn tolerance(self) -> Fixed {
        self.distance(1)
    }

    pub(crate) fn decimals(self) -> u8 {
        self.decimals
    }

    /// By how much rounding alone can put a bound beyond a value that it holds for.
    pub(crate) fn slack(self) -> Cost {
        (self.decimals > 0).into()
    }

    pub(crate) fn sense(self) -> &'static str {
        if self.maximises { "maximise" } else { "minimise" }
    }

    /// What a bound on the optimum is called.
    pub(crate) fn bound_name(self) -> &'static str {
        if self.maximises { "upper bound" } else { "lower bound" }
    }

    fn signed(self, digits: i128) -> i128 {
        if self.maximises { digits.saturating_neg() } else { digits }
    }
}
