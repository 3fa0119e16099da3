//! Bars in named groups.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::canvas::{Canvas, Paper};
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, columns};
use super::legend::{Header, Sample};
use super::marker::Marker;
use super::stroke::Stroke;
use super::style::Style;
use super::text::Type;
use super::two_keys::TwoKeys;
use super::value::{Mark, Value};
use crate::format::figure::FigureOptions;

const DIAMOND: Marker = Marker { shape: 3, colour: Colour::INK, mark: Mark::Hollow };
const LEVEL: Stroke = Stroke::of_reference(0);

/// A bar for each series in each group, with its value above it where there is room.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bars {
    title: String,
    x_title: String,
    groups: Vec<String>,
    y: Axis,
    series: Vec<(String, Vec<Value>)>,
    /// A name, the series on whose bars they stand, and a value for each group.
    markers: Vec<(String, usize, Vec<f64>)>,
    level: Option<(String, f64)>,
    keys: Vec<(Mark, String)>,
    #[serde(default)]
    two_keys: Option<TwoKeys>,
}

impl Bars {
    pub fn new(x_title: impl Into<String>, groups: impl IntoIterator<Item = impl Into<String>>, y: Axis) -> Self {
        Self { x_title: x_title.into(), groups: groups.into_iter().map(Into::into).collect(), y, ..Self::default() }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a value for each group, in the groups' order.
    pub fn series(mut self, name: impl Into<String>, values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        self.series.push((name.into(), values.into_iter().map(Into::into).take(self.groups.len()).collect()));
        self
    }

    /// Adds values to compare the last series with: a diamond stands at each, on that group's bar. NaN gets none.
    pub fn markers(mut self, name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let values = values.into_iter().take(self.groups.len()).collect();
        self.markers.push((name.into(), self.series.len().saturating_sub(1), values));
        self
    }

    /// Adds a dashed line at `y`.
    pub fn horizontal(self, name: impl Into<String>, y: f64) -> Self {
        Self { y: self.y.including(y), level: Some((name.into(), y)), ..self }
    }

    /// Says in the legend what `mark` means, if any bar has it.
    pub fn key(mut self, mark: Mark, meaning: impl Into<String>) -> Self {
        self.keys.push((mark, meaning.into()));
        self
    }

    /// Takes the series' looks and their legend from `keys`, if there are any.
    pub fn two_keys(self, keys: Option<TwoKeys>) -> Self {
        Self { two_keys: keys, ..self }
    }

    fn series_legend(&self, styles: &[Style]) -> Vec<(String, Sample)> {
        let hatching = |number| Sample::Hatched(Colour::nth(number), number);
        let tint = |step| Sample::Block(Style::tinted(Colour::INK, step));
        let own =
            |((name, _), style): (&(String, _), &Style)| (name.clone(), Sample::Hatched(style.fill(), style.number));
        match &self.two_keys {
            Some(keys) => keys.legend([hatching, tint]),
            None => self.series.iter().zip(styles).map(own).collect(),
        }
    }

    fn values(&self) -> impl Iterator<Item = &Value> {
        self.series.iter().flat_map(|(_, values)| values)
    }

    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let wishes = self.series.iter().enumerate().map(|(n, (name, _))| (name.as_str(), n));
        let styles = self.two_keys.as_ref().map_or_else(|| Style::of_all(wishes), TwoKeys::styles);
        let names = self.series_legend(&styles).into_iter();
        let level = self.level.iter().map(|(name, _)| (name.clone(), Sample::Line(Colour::GREY, LEVEL, None)));
        let markers = self.markers.iter().map(|(name, ..)| (name.clone(), Sample::Marker(DIAMOND)));
        let keys = Sample::keys(&self.keys, self.values().map(|bar| bar.mark));
        let title = options.title.as_ref().unwrap_or(&self.title);
        let header = Header::new(title, sheet.width, names.chain(markers).chain(level).chain(keys));
        let marked = || self.markers.iter().flat_map(|(_, _, values)| values).copied();
        let values = || self.values().flat_map(|bar| bar.extent()).chain(marked()).filter(|y| !y.is_nan());
        let y = self.y.changed(&options.y_label, options.y_scale);
        let frame = Frame::fit(
            Area::below(&header, &sheet),
            sheet.scaled(300.0),
            |height| y.upright(values(), height, 16.0),
            |width| columns(options.x_label.as_ref().unwrap_or(&self.x_title), &self.groups, width),
        );
        frame.render(&sheet, &header, |canvas| {
            if let Some((_, y)) = self.level {
                canvas.curve(&[frame.left, frame.right].map(|x| (x, frame.y(y))), Colour::GREY, LEVEL);
            }
            self.draw_bars(canvas, &frame, &styles);
        })
    }

    fn draw_bars(&self, canvas: &Canvas, frame: &Frame, styles: &[Style]) {
        let count = self.series.len() as f64;
        let width = ((frame.x(1.0) - frame.x(0.0)) * 0.8 / count).min(64.0);
        let base = if frame.y.holds(0.0) { frame.y(0.0) } else { frame.bottom };
        // Above a diamond, a figure would be taken for the diamond's.
        let with_figures =
            self.markers.is_empty() && self.values().all(|bar| Type::SMALL.width(&self.y.show(bar.value)) <= width);
        for (series, (name, bars)) in self.series.iter().enumerate() {
            for (index, bar) in bars.iter().enumerate() {
                let of_group = Style::known(&self.groups[index]).filter(|_| name.is_empty());
                let style = of_group.unwrap_or(styles[series]);
                let colour = style.fill();
                let x = frame.x(index as f64 + 0.5) + (series as f64 + 0.5 - count / 2.0) * width;
                if !bar.value.is_nan() {
                    let fill = if bar.mark == Mark::Solid { colour } else { colour.towards(Colour::WHITE, 0.6) };
                    canvas.hatched(
                        (x - width * 0.46, base),
                        (x + width * 0.46, frame.y(bar.value)),
                        fill,
                        style.number,
                    );
                }
                if let Some((low, high)) = bar.spread {
                    canvas.whisker(x, (frame.y(low), frame.y(high)), Colour::INK);
                    if colour == Colour::INK && low < bar.value {
                        canvas.whisker(x, (frame.y(low), frame.y(high.min(bar.value))), Colour::WHITE);
                    }
                }
                let markers = self.markers.iter().filter(|(_, on, _)| *on == series);
                let marked = markers.filter_map(|(.., values)| values.get(index)).filter(|y| !y.is_nan());
                marked.for_each(|&y| DIAMOND.draw(canvas, (x, frame.y(y))));
                let ends = bar.extent().into_iter().filter(|y| !y.is_nan()).map(|y| frame.y(y));
                let top = ends.fold(base, f64::min);
                let end = if bar.value.is_nan() { base - 9.0 } else { frame.y(bar.value) };
                match bar.mark {
                    Mark::Solid if with_figures && !bar.value.is_nan() => {
                        canvas.text(&self.y.show(bar.value), (x, top - 8.0), Type::SMALL)
                    }
                    Mark::Solid => {}
                    mark @ (Mark::Hollow | Mark::Cross) => {
                        Marker { shape: style.number, colour, mark }.draw(canvas, (x, end))
                    }
                }
            }
        }
    }
}
