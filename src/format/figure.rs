//! How a user wants figures drawn, on the command line or in a study file.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const POINTS_PER_INCH: f64 = 72.0;
pub const POINTS_PER_MM: f64 = POINTS_PER_INCH / 25.4;

/// What is not set is left to each figure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FigureOptions {
    pub png: bool,
    pub pdf: bool,
    pub width: Option<Length>,
    pub height: Option<Length>,
    /// Of ticks and legends, in points.
    pub font_size: Option<f64>,
    pub dpi: Option<u32>,
    pub title: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_scale: Option<AxisScale>,
    pub y_scale: Option<AxisScale>,
    /// Options for the figures whose file names begin with a key. A longer key has the last word.
    pub only: BTreeMap<String, FigureOptions>,
}

impl FigureOptions {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// These options, and those of `base` where these say nothing.
    pub fn over(&self, base: &Self) -> Self {
        let mut only: BTreeMap<_, _> = base.only.iter().map(|(key, own)| (key.clone(), self.shared(own))).collect();
        for (key, own) in &self.only {
            only.insert(key.clone(), only.get(key).map_or_else(|| own.clone(), |base| own.shared(base)));
        }
        Self { only, ..self.shared(base) }
    }

    fn shared(&self, base: &Self) -> Self {
        Self {
            png: self.png || base.png,
            pdf: self.pdf || base.pdf,
            width: self.width.or(base.width),
            height: self.height.or(base.height),
            font_size: self.font_size.or(base.font_size),
            dpi: self.dpi.or(base.dpi),
            title: self.title.clone().or_else(|| base.title.clone()),
            x_label: self.x_label.clone().or_else(|| base.x_label.clone()),
            y_label: self.y_label.clone().or_else(|| base.y_label.clone()),
            x_scale: self.x_scale.or(base.x_scale),
            y_scale: self.y_scale.or(base.y_scale),
            only: BTreeMap::new(),
        }
    }

    /// The options of the figure with this file name.
    pub fn of(&self, name: &str) -> Self {
        let own = self.only.iter().filter(|(start, _)| name.starts_with(*start));
        own.fold(self.shared(self), |base, (_, own)| own.shared(&base))
    }

    /// The width in points: by default 720 pixels of a screen.
    pub fn width_in_points(&self) -> f64 {
        self.width.map_or(540.0, Length::points)
    }

    /// The font size in points: by default 12 pixels of a screen.
    pub fn font_in_points(&self) -> f64 {
        self.font_size.unwrap_or(9.0)
    }

    pub fn dots_per_inch(&self) -> u32 {
        self.dpi.unwrap_or(300)
    }

    /// Refuses what cannot be drawn. Call it before the runs.
    pub fn check(&self) -> Result<()> {
        if self.only.values().any(|own| !own.only.is_empty()) {
            return Err(Error::input("only", "it cannot hold another `only`"));
        }
        self.only.keys().try_for_each(|name| self.of(name).check())?;
        let font = self.font_in_points();
        if !(2.0..=100.0).contains(&font) {
            return Err(Error::input("font size", format!("{font} is not from 2 to 100 points")));
        }
        if !(30..=2400).contains(&self.dots_per_inch()) {
            return Err(Error::input("dpi", format!("{} is not from 30 to 2400", self.dots_per_inch())));
        }
        let sides = [("width", Some(self.width_in_points()), 18.0), ("height", self.height.map(Length::points), 9.0)];
        for (side, points, least) in sides {
            let range = least * font..=400.0 * font;
            if let Some(points) = points.filter(|points| !range.contains(points)) {
                let [given, from, to] = [points, *range.start(), *range.end()].map(|points| points / POINTS_PER_MM);
                let from = from.ceil();
                let to = to.floor();
                let cause = format!("{given:.1} mm does not suit text of {font} pt, which needs {from} to {to} mm");
                return Err(Error::input(side, cause));
            }
        }
        Ok(())
    }
}

/// A length on paper, such as `85mm`, `8.5cm`, `3.3in` or `240pt`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Length {
    number: f64,
    unit: usize,
}

const UNITS: [(&str, f64); 4] =
    [("mm", POINTS_PER_MM), ("cm", 10.0 * POINTS_PER_MM), ("in", POINTS_PER_INCH), ("pt", 1.0)];

impl Length {
    pub fn points(self) -> f64 {
        self.number * UNITS[self.unit].1
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = |(unit, (name, _)): (usize, &(&str, f64))| {
            let number: f64 = text.trim().strip_suffix(name)?.trim().parse().ok()?;
            (number.is_finite() && number > 0.0).then_some(Self { number, unit })
        };
        let length = UNITS.iter().enumerate().find_map(read);
        length.ok_or_else(|| format!("`{text}` is not a length such as 85mm, 8.5cm, 3.3in or 240pt"))
    }
}

impl TryFrom<String> for Length {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Length> for String {
    fn from(length: Length) -> Self {
        format!("{}{}", length.number, UNITS[length.unit].0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum AxisScale {
    Linear,
    /// With ticks at powers of 2 if the axis had those, and otherwise of 10.
    Log,
    Log2,
    Log10,
}

const SCALES: [(&str, AxisScale); 4] =
    [("linear", AxisScale::Linear), ("log", AxisScale::Log), ("log2", AxisScale::Log2), ("log10", AxisScale::Log10)];

impl FromStr for AxisScale {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let scale = SCALES.iter().find(|(name, _)| *name == text).map(|(_, scale)| *scale);
        scale.ok_or_else(|| format!("`{text}` is not a scale: use linear, log, log2 or log10"))
    }
}

impl TryFrom<String> for AxisScale {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<AxisScale> for String {
    fn from(scale: AxisScale) -> Self {
        SCALES[scale as usize].0.to_owned()
    }
}
