//! Lines, steps and scattered points on two numeric axes.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::canvas::{Canvas, Paper, Xy};
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, across};
use super::legend::{Header, Sample};
use super::marker::Marker;
use super::style::Style;
use super::value::{Mark, Value};
use crate::format::figure::FigureOptions;

/// Beyond this many points a line's plain markers would hide it, so only some are drawn.
const MOST_MARKERS: usize = 24;
const DASH: f64 = 6.0;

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

/// Points that belong together. An empty name keeps them out of the legend.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    name: String,
    points: Vec<Point>,
    joint: Joint,
    style: Option<usize>,
    dash: Option<f64>,
}

impl Series {
    /// Markers joined in the order given, with the spread as a band.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let points = points.into_iter().map(Into::into).collect();
        Self { name: name.into(), points, joint: Joint::Straight, style: None, dash: None }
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

    pub fn dashed(self) -> Self {
        Self { dash: Some(DASH), ..self }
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

    fn dash(&self, style: Style) -> Option<f64> {
        style.dash(self.has_markers()).or(self.dash)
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
            canvas.polygon(&low.chain(high).collect::<Vec<_>>(), colour, 0.16);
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
    Proportional(f64),
}

impl Reference {
    /// The part of the line that is inside `frame`.
    fn path(self, frame: &Frame) -> Vec<Xy> {
        match self {
            Self::Horizontal(y) => [frame.left, frame.right].map(|x| (x, frame.y(y))).into(),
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
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, height: 330.0, series: vec![], references: vec![], keys: vec![] }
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

    fn dash(&self, name: &str) -> f64 {
        [DASH, 1.5, 12.0][self.references.iter().position(|(other, _)| other == name).unwrap_or(0) % 3]
    }

    fn legend<'a>(&'a self, styles: &'a [Style]) -> impl Iterator<Item = (String, Sample)> {
        let series = self.series.iter().zip(styles).map(|(series, &style)| (series.name.clone(), series.sample(style)));
        let line = |name: &String| (name.clone(), Sample::Line(Colour::GREY, Some(self.dash(name)), None));
        let marks = self.series.iter().flat_map(|series| &series.points).map(|point| point.1.mark);
        series.chain(self.references.iter().map(move |(name, _)| line(name))).chain(Sample::keys(&self.keys, marks))
    }

    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let wishes = self.series.iter().enumerate().map(|(n, series)| (&*series.name, series.style.unwrap_or(n)));
        let styles = Style::of_all(wishes);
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
                canvas.curve(&reference.path(&frame), Colour::GREY, Some(self.dash(name)));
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
