//! Lines, steps and scattered points on two numeric axes.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::canvas::{Canvas, Paper, Xy};
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, across};
use super::legend::{Header, Sample};
use super::marker::Marker;
use super::stroke::Stroke;
use super::style::Style;
use super::two_keys::TwoKeys;
use super::value::{Mark, Value};
use crate::format::figure::FigureOptions;

/// Beyond this many points a line's plain markers would hide it, so only some are drawn.
const MOST_MARKERS: usize = 24;
const BAND_OPACITY: f64 = 0.16;

/// A place on a plot, made from `(x, y)` or `(x, Value)`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Point(f64, Value);

impl<V: Into<Value>> From<(f64, V)> for Point {
    fn from((x, y): (f64, V)) -> Self {
        Self(x, y.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Joint {
    Straight,
    Step,
    None,
}

/// What tells a series from the others without colour: its marker's shape, and its line.
pub type GreyLook = (Option<usize>, Option<Stroke>);

/// Points that belong together. An empty name keeps them out of the legend.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    name: String,
    points: Vec<Point>,
    joint: Joint,
    style: Option<usize>,
}

impl Series {
    /// Markers joined in the order given, with the spread as a band.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let points = points.into_iter().map(Into::into).collect();
        Self { name: name.into(), points, joint: Joint::Straight, style: None }
    }

    /// Markers alone, with the spread as whiskers.
    pub fn scatter(name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self { joint: Joint::None, ..Self::line(name, points) }
    }

    /// A value that holds until the next point.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        Self { joint: Joint::Step, ..Self::line(name, points) }
    }

    /// Takes the colour and marker numbered `style`, instead of those of its place in the plot.
    /// A strategy or scheme in its name has the last word.
    pub fn style(self, style: usize) -> Self {
        Self { style: Some(style), ..self }
    }

    fn has_markers(&self) -> bool {
        self.joint != Joint::Step
    }

    /// The runs of points that a line joins.
    fn stretches(&self) -> impl Iterator<Item = &[Point]> {
        self.points.split(|Point(_, y)| y.value.is_nan() || y.mark == Mark::Cross || self.joint == Joint::None)
    }

    fn has_gaps(&self) -> bool {
        self.points.iter().any(|point| point.1.value.is_nan())
    }

    fn marker(&self, style: Style, mark: Mark) -> Marker {
        // Points without a line have no dashes to differ in.
        let colour = if self.joint == Joint::None { style.fill() } else { style.line_colour() };
        Marker { shape: style.number, colour, mark }
    }

    fn dash(&self, style: Style) -> Stroke {
        style.dash(self.has_markers())
    }

    fn in_grey(&self, style: Style) -> GreyLook {
        let shape = self.has_markers().then_some(style.number % Marker::SHAPES);
        (shape, (self.joint != Joint::None).then(|| self.dash(style)))
    }

    fn sample(&self, style: Style) -> Sample {
        let marker = self.marker(style, Mark::Solid);
        match self.joint {
            Joint::None => Sample::Marker(marker),
            Joint::Straight | Joint::Step => {
                Sample::Line(marker.colour, self.dash(style), self.has_markers().then_some(marker))
            }
        }
    }

    /// The points, and whether each gets a plain marker and a whisker.
    fn marked_points(&self) -> impl Iterator<Item = (Point, bool)> {
        let count = self.points.len();
        let stride = if self.joint == Joint::Straight && count > MOST_MARKERS { count / 10 } else { 1 };
        let is_marked = move |index: usize| index.is_multiple_of(stride) && (self.has_markers() || count == 1);
        self.points.iter().enumerate().map(move |(index, &point)| (point, is_marked(index)))
    }

    fn draw_spread(&self, canvas: &Canvas, frame: &Frame, style: Style) {
        let colour = self.marker(style, Mark::Solid).colour;
        let mut banded = false;
        for stretch in self.stretches().filter(|points| points.len() > 1 && points.iter().any(|p| p.1.spread.is_some()))
        {
            let low = stretch.iter().map(|Point(x, y)| frame.at(*x, y.extent()[1]));
            let high = stretch.iter().rev().map(|Point(x, y)| frame.at(*x, y.extent()[2]));
            canvas.polygon(&low.chain(high).collect::<Vec<_>>(), colour, BAND_OPACITY);
            banded = true;
        }
        for (Point(x, y), _) in self.marked_points().filter(|&(_, is_marked)| !banded || is_marked) {
            if let Some((low, high)) = y.spread {
                canvas.whisker(frame.x(x), (frame.y(low), frame.y(high)), colour);
            }
        }
    }

    fn draw_line(&self, canvas: &Canvas, frame: &Frame, style: Style) {
        for stretch in self.stretches().filter(|points| points.len() > 1) {
            let mut path: Vec<Xy> = Vec::new();
            for Point(x, y) in stretch {
                let next = frame.at(*x, y.value);
                path.extend(path.last().filter(|_| self.joint == Joint::Step).map(|last| (next.0, last.1)));
                path.push(next);
            }
            canvas.curve(&path, style.line_colour(), self.dash(style));
        }
    }

    /// Points without a value all stand at one height, so each series moves them aside by its own `shift`.
    fn draw_markers(&self, canvas: &Canvas, frame: &Frame, style: Style, shift: f64) {
        for (Point(x, y), _) in
            self.marked_points().filter(|&(point, is_marked)| is_marked || point.1.mark != Mark::Solid)
        {
            let at = frame.at(x, y.value);
            self.marker(style, y.mark).draw(canvas, (at.0 + if y.value.is_nan() { shift } else { 0.0 }, at.1));
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Reference {
    Horizontal(f64),
    Vertical(f64),
    Proportional(f64),
}

impl Reference {
    /// The part of the line that is inside `frame`.
    fn path(self, frame: &Frame) -> Vec<Xy> {
        match self {
            Self::Horizontal(y) => [frame.left, frame.right].map(|x| (x, frame.y(y))).into(),
            Self::Vertical(x) => [frame.bottom, frame.top].map(|y| (frame.x(x), y)).into(),
            Self::Proportional(factor) => {
                let from = frame.x.range.0.max(frame.y.range.0 / factor);
                let to = frame.x.range.1.min(frame.y.range.1 / factor);
                // In pieces, since it bends if only one axis is logarithmic.
                let along =
                    |share: f64| if from > 0.0 { from * (to / from).powf(share) } else { from + (to - from) * share };
                let pieces = (0..=24).filter(|_| from < to).map(|piece| along(f64::from(piece) / 24.0));
                pieces.map(|x| frame.at(x, x * factor)).collect()
            }
        }
    }
}

/// A plot of [`Series`] against two axes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    height: f64,
    series: Vec<Series>,
    references: Vec<(String, Reference)>,
    keys: Vec<(Mark, String)>,
    #[serde(default)]
    two_keys: Option<TwoKeys>,
    #[serde(default)]
    band_key: String,
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            height: 330.0,
            series: Vec::new(),
            references: Vec::new(),
            keys: Vec::new(),
            two_keys: None,
            band_key: String::new(),
        }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the height of the data's frame, in pixels, on a chart that is 720 wide.
    pub fn height(self, pixels: u16) -> Self {
        Self { height: f64::from(pixels.max(80)), ..self }
    }

    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a dashed line at `y`.
    pub fn horizontal(self, name: impl Into<String>, y: f64) -> Self {
        Self { y: self.y.including(y), ..self }.reference(name.into(), Reference::Horizontal(y))
    }

    /// Adds a dashed line at `x`.
    pub fn vertical(self, name: impl Into<String>, x: f64) -> Self {
        Self { x: self.x.including(x), ..self }.reference(name.into(), Reference::Vertical(x))
    }

    /// Adds the dashed line y = `factor` × x, as far as it lies inside the frame. Lines of one name look alike.
    pub fn proportional(self, name: impl Into<String>, factor: f64) -> Self {
        self.reference(name.into(), Reference::Proportional(factor))
    }

    fn reference(mut self, name: String, reference: Reference) -> Self {
        self.references.push((name, reference));
        self
    }

    /// Says in the legend what `mark` means, if any point has it.
    pub fn key(mut self, mark: Mark, meaning: impl Into<String>) -> Self {
        self.keys.push((mark, meaning.into()));
        self
    }

    /// Says in the legend what the shading means, if any point has a spread.
    pub fn band_key(self, meaning: impl Into<String>) -> Self {
        Self { band_key: meaning.into(), ..self }
    }

    /// Takes the series' looks and their legend from `keys`, if there are any.
    pub fn two_keys(self, keys: Option<TwoKeys>) -> Self {
        Self { two_keys: keys, ..self }
    }

    fn dash(&self, name: &str) -> Stroke {
        Stroke::of_reference(self.references.iter().position(|(other, _)| other == name).unwrap_or(0))
    }

    /// No two series with names look alike in grey, as far as there are markers and dashes.
    fn styles(&self) -> Vec<Style> {
        let wishes = self.series.iter().enumerate().map(|(n, series)| (&*series.name, series.style.unwrap_or(n)));
        let mut styles = self.two_keys.as_ref().map_or_else(|| Style::of_all(wishes), TwoKeys::styles);
        let mut taken = Vec::new();
        for (series, style) in self.series.iter().zip(&mut styles).filter(|(series, _)| !series.name.is_empty()) {
            let Style { number, variant } = *style;
            let dashes = move |number| (variant..variant + Stroke::KINDS).map(move |variant| Style { number, variant });
            let mut choices = (number..number + Marker::SHAPES).flat_map(dashes);
            *style = choices.find(|&choice| !taken.contains(&series.in_grey(choice))).unwrap_or(*style);
            taken.push(series.in_grey(*style));
        }
        styles
    }

    /// How each series with a name is drawn.
    #[cfg(feature = "unstable")]
    pub fn looks(&self) -> Vec<(&str, Colour, GreyLook)> {
        let named = self.series.iter().zip(self.styles()).filter(|(series, _)| !series.name.is_empty());
        named.map(|(series, style)| (&*series.name, style.line_colour(), series.in_grey(style))).collect()
    }

    fn legend(&self, styles: &[Style]) -> Vec<(String, Sample)> {
        let marker = |shape| Sample::Marker(Marker { shape, colour: Colour::nth(shape), mark: Mark::Solid });
        let dash = |kind| Sample::Line(Colour::INK, Stroke::of_series(kind), None);
        let mut entries = match &self.two_keys {
            Some(keys) => keys.legend([marker, dash]),
            None => self.series.iter().zip(styles).map(|(it, &style)| (it.name.clone(), it.sample(style))).collect(),
        };
        for (name, _) in &self.references {
            entries.push((name.clone(), Sample::Line(Colour::GREY, self.dash(name), None)));
        }
        let values = || self.series.iter().flat_map(|series| &series.points).map(|point| point.1);
        entries.extend(Sample::keys(&self.keys, values().map(|value| value.mark)));
        if values().any(|value| value.spread.is_some()) {
            entries.push((self.band_key.clone(), Sample::Block(Colour::WHITE.towards(Colour::INK, BAND_OPACITY))));
        }
        entries
    }

    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let styles = self.styles();
        let header = Header::new(options.title.as_ref().unwrap_or(&self.title), sheet.width, self.legend(&styles));
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (x, y) =
            (self.x.changed(&options.x_label, options.x_scale), self.y.changed(&options.y_label, options.y_scale));
        let margin = if self.series.iter().any(Series::has_markers) { 0.03 } else { 0.0 };
        let frame = Frame::fit(
            Area::below(&header, &sheet),
            sheet.scaled(self.height),
            |height| y.upright(points().flat_map(|point| point.1.extent()), height, 10.0),
            |width| across(&x, points().map(|point| point.0), width, margin),
        );
        frame.render(&sheet, &header, |canvas| {
            let styled = || self.series.iter().zip(styles.iter().copied());
            styled().for_each(|(series, style)| series.draw_spread(canvas, &frame, style));
            for (name, reference) in &self.references {
                canvas.curve(&reference.path(&frame), Colour::GREY, self.dash(name));
            }
            styled().for_each(|(series, style)| series.draw_line(canvas, &frame, style));
            let with_gaps = self.series.iter().filter(|series| series.has_gaps()).count() as f64;
            let apart = (32.0 / with_gaps).min(10.0);
            let mut shift = -apart * (with_gaps - 1.0) / 2.0;
            for (series, style) in styled() {
                series.draw_markers(canvas, &frame, style, shift);
                shift += if series.has_gaps() { apart } else { 0.0 };
            }
        })
    }
}
