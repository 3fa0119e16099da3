//! Axes: a range that holds the data, round ticks, and the place of each value.
//!
//! Plotters' own scales have no place for zero on a logarithmic axis, infinity or NaN, and hang on some of them.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use serde::{Deserialize, Serialize};

use super::text::Type;
use crate::format::figure::AxisScale;
use crate::format::{Unit, fixed};

/// The share of an axis given to each kind of value that has no place on its scale.
const SLOT: f64 = 0.09;
/// Keeps a value that is round but for its last bits from adding a tick.
const SLACK: f64 = 1e-9;

/// What an axis measures, and on which scale.
///
/// Zero on a logarithmic axis, infinity and NaN each get a labelled place of their own beyond a break.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Axis {
    title: String,
    base: Option<f64>,
    unit: Unit,
    included: Vec<f64>,
    whole: bool,
}

impl Axis {
    /// An even scale that includes zero.
    pub fn linear(title: impl Into<String>) -> Self {
        Self::zoomed(title).including(0.0)
    }

    /// An even scale around the data.
    pub fn zoomed(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn log10(title: impl Into<String>) -> Self {
        Self { base: Some(10.0), ..Self::zoomed(title) }
    }

    pub fn log2(title: impl Into<String>) -> Self {
        Self { base: Some(2.0), ..Self::zoomed(title) }
    }

    /// Sets what the values are in; the ticks or the title then name a fitting multiple.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Stretches the range to hold `value`.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Keeps ticks to whole numbers.
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// With the user's title and scale, where there are any.
    pub fn changed(&self, title: &Option<String>, scale: Option<AxisScale>) -> Self {
        let mut axis = Self { title: title.clone().unwrap_or_else(|| self.title.clone()), ..self.clone() };
        axis.base = match scale {
            None => self.base,
            Some(AxisScale::Linear) => None,
            Some(AxisScale::Log) => self.base.or(Some(10.0)),
            Some(AxisScale::Log2) => Some(2.0),
            Some(AxisScale::Log10) => Some(10.0),
        };
        match (self.base, axis.base) {
            (Some(_), None) => axis.included.push(0.0),
            (None, Some(_)) => axis.included.retain(|&value| value > 0.0),
            (None, None) | (Some(_), Some(_)) => {}
        }
        axis
    }

    pub(super) fn show(&self, value: f64) -> String {
        if self.whole { self.unit.show_round(value) } else { self.unit.show(value) }
    }

    /// The scale that holds `values`, with at most about `most` ticks.
    pub fn fit(&self, values: impl IntoIterator<Item = f64>, most: usize) -> Scale {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        let title = self.title.clone();
        let logarithmic = self.base.is_some();
        let mut scale = Scale { title, logarithmic, has_grid: true, ..Scale::default() };
        for value in values.into_iter().chain(self.included.iter().copied()) {
            match value {
                _ if value.is_nan() => scale.missing = true,
                f64::INFINITY => scale.infinite = true,
                _ if value.is_infinite() || scale.logarithmic && value <= 0.0 => scale.zero = true,
                _ => (low, high) = (low.min(value), high.max(value)),
            }
        }
        if low > high {
            low = 1.0;
            high = 1.0;
        }
        let (low, high) = (low.clamp(-1e100, 1e100), high.clamp(-1e100, 1e100));
        match self.base {
            Some(base) => self.log_ticks(&mut scale, base, (low.max(1e-100), high.max(1e-100)), most),
            None => self.even_ticks(&mut scale, (low, high), most),
        }
        let lowest = if logarithmic { "0" } else { "−∞" };
        let slots = [
            (scale.missing, f64::NAN, "none"),
            (scale.zero, f64::NEG_INFINITY, lowest),
            (scale.infinite, f64::INFINITY, "∞"),
        ];
        scale.ticks.extend(slots.into_iter().filter(|slot| slot.0).map(|(_, value, label)| (value, label.to_owned())));
        scale
    }

    /// The scale that holds `values` in `height` pixels, of which `margin` stay free at each end.
    pub(super) fn upright(&self, values: impl IntoIterator<Item = f64>, height: f64, margin: f64) -> Scale {
        let most = (height / 22.0).clamp(2.0, 9.0) as usize;
        Scale { margin: (margin / height).min(0.15), ..self.fit(values, most) }
    }

    fn even_ticks(&self, scale: &mut Scale, (low, high): (f64, f64), most: usize) {
        let flat = high - low <= high.abs() * SLACK + 1e-100;
        let high = if flat { low + (low.abs() * 0.1).max(1.0) } else { high };
        let (name, size) = self.unit.multiple(high.abs().max(low.abs()));
        let rough = ((high - low) / size / most as f64).max(if self.whole { 1.0 } else { 0.0 });
        let power = 10f64.powi(rough.log10().floor() as i32);
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= rough * (1.0 - SLACK)).unwrap_or(10.0);
        let (first, last) = (low / size / step, high / size / step);
        // A range that only just passes a tick ends with the data, not with an empty step.
        let end = if last - last.floor() < 0.35 { last } else { last.ceil() };
        let start = (first + SLACK).floor();
        let decimals = (-step.log10() - SLACK).ceil().max(0.0) as usize;
        let steps = (start as i64..=(end + SLACK) as i64).map(|index| index as f64 * step);
        scale.ticks = steps.map(|value| (value * size, fixed(value, decimals))).collect();
        scale.range = (start * step * size, end * step * size);
        if !name.is_empty() {
            scale.title = format!("{} ({name})", self.title).trim_start().to_owned();
        }
    }

    fn log_ticks(&self, scale: &mut Scale, base: f64, (low, high): (f64, f64), most: usize) {
        let (low, high) = if high / low < 2.0 { (low / 1.5, high * 1.5) } else { (low, high) };
        let powers = (low.log(base) + SLACK).floor() as i32..=(high.log(base) - SLACK).ceil() as i32;
        let decades = (high / low).log(base);
        let fine = base == 10.0 && decades * 3.0 <= most as f64;
        let multiples: &[f64] = if base == 10.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let round = powers.clone().flat_map(|power| multiples.iter().map(move |m| m * base.powi(power)));
        let round: Vec<f64> = round.collect();
        let below = round.iter().rfind(|&&value| value <= low * (1.0 + SLACK));
        let above = round.iter().find(|&&value| value >= high * (1.0 - SLACK));
        let ends = (*below.unwrap_or(&low), *above.unwrap_or(&high));
        // Out to the next round value, if that is near.
        scale.range = (if ends.0 * 1.6 > low { ends.0 } else { low }, if ends.1 < high * 1.6 { ends.1 } else { high });
        let stride = (decades / most as f64).ceil().max(1.0) as i32;
        let coarse = powers.filter(|power| power % stride == 0).map(|power| base.powi(power));
        let values: Vec<f64> = if fine { round } else { coarse.collect() };
        let mut inside: Vec<f64> =
            values.into_iter().filter(|&value| scale.holds(value) && (!self.whole || value >= 1.0)).collect();
        // One tick gives no scale, so the range grows to round values at both ends.
        if inside.len() < 2 {
            scale.range = ends;
            inside = [ends.0, ends.1].into_iter().filter(|&value| !self.whole || value >= 1.0).collect();
        }
        scale.ticks = inside.into_iter().map(|value| (value, self.unit.show_round(value))).collect();
    }
}

/// An axis fitted to its data.
#[derive(Default)]
pub struct Scale {
    pub title: String,
    pub range: (f64, f64),
    /// The share left free at each end, so that markers there stand clear of the frame.
    pub margin: f64,
    pub has_grid: bool,
    /// How its labels are set, if they are names and not numbers.
    pub names: Option<Type>,
    logarithmic: bool,
    /// Each tick's value and label.
    pub ticks: Vec<(f64, String)>,
    missing: bool,
    zero: bool,
    infinite: bool,
}

impl Scale {
    /// A slot of width one for each name, with every `stride`th name shown.
    pub fn of_names(
        title: &str,
        range: (f64, f64),
        names: impl Iterator<Item = String>,
        stride: usize,
        set: Type,
    ) -> Self {
        let ticks = (0..).map(|slot| f64::from(slot) + 0.5).zip(names).step_by(stride).collect();
        Self { title: title.to_owned(), range, ticks, names: Some(set), ..Self::default() }
    }

    /// Whether `value` lies on the scale proper.
    pub fn holds(&self, value: f64) -> bool {
        let slack = |end: f64| end.abs() * SLACK;
        (self.range.0 - slack(self.range.0)..=self.range.1 + slack(self.range.1)).contains(&value)
    }

    /// The shares of the axis at which the scale proper starts and ends.
    fn span(&self) -> (f64, f64) {
        let slots = |count: u8| SLOT * f64::from(count);
        let from_zero = self.range.0 == 0.0 && !self.missing;
        let start = slots(u8::from(self.missing) + u8::from(self.zero)) + if from_zero { 0.0 } else { self.margin };
        (start, 1.0 - self.margin - slots(u8::from(self.infinite)))
    }

    /// How far along the axis `value` stands, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let (start, end) = self.span();
        let even = |value: f64| if self.logarithmic { value.max(1e-100).ln() } else { value.clamp(-1e100, 1e100) };
        match value {
            _ if value.is_nan() => SLOT * 0.45,
            f64::INFINITY => end + SLOT,
            _ if value.is_infinite() || self.logarithmic && value <= 0.0 => start - SLOT,
            _ => {
                let (low, high) = (even(self.range.0), even(self.range.1));
                start + (end - start) * (even(value) - low) / (high - low)
            }
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = &String> {
        self.ticks.iter().map(|(_, label)| label)
    }

    /// The shares at which the axis is broken.
    pub fn breaks(&self) -> impl Iterator<Item = f64> {
        let (start, end) = self.span();
        let breaks = [(self.missing, SLOT * 0.9), (self.zero, start - SLOT / 2.0), (self.infinite, end + SLOT / 2.0)];
        breaks.into_iter().filter(|(broken, _)| *broken).map(|(_, share)| share)
    }
}

impl Ranged for &Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks.iter().filter(|_| !hint.weight().allow_light_points()).map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.0..self.range.1
    }
}

impl ValueFormatter<f64> for &Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().filter(|tick| tick.0.total_cmp(value).is_eq()).map(|tick| tick.1.as_str()).take(1).collect()
    }
}
