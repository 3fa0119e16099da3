//! What stands above the data: the title, and the legend in as many rows as it needs.
//!
//! Plotters' legend is one column inside the frame, where it hides data.

use super::canvas::{Canvas, Paper};
use super::colour::Colour;
use super::marker::Marker;
use super::node::Shape;
use super::stroke::Stroke;
use super::text::Type;
use super::value::Mark;

/// The room between a sample and its name.
const GAP: f64 = 5.0;
const SAMPLE: f64 = 26.0;
const HEADLINE: Type = Type { size: 14.5, ..Type::LEFT };

/// The sample beside a name in the legend.
#[derive(Clone, Copy)]
pub enum Sample {
    /// None: the name heads a key, on a new row.
    Heading,
    Block(Colour),
    Hatched(Colour, usize),
    /// A line, and any marker on it.
    Line(Colour, Stroke, Option<Marker>),
    /// A line of this width.
    Stroke(Colour, f64),
    Marker(Marker),
    Node(Shape),
}

pub struct Header {
    title: String,
    left: f64,
    /// Each entry's left edge, top, sample and name.
    entries: Vec<(f64, f64, Sample, String)>,
    bottom: f64,
}

impl Header {
    /// Lays out, across `width`, the entries that have a name; a name given twice in one key is shown once.
    pub fn new(title: &str, width: f64, named: impl IntoIterator<Item = (String, Sample)>) -> Self {
        let (left, apart, right) =
            if width >= Paper::WIDE { (76.0, 18.0, width - 8.0) } else { (6.0, 11.0, width - 4.0) };
        let title = HEADLINE.wrapped(title, right - left);
        let mut entries: Vec<(f64, f64, Sample, String)> = Vec::new();
        let mut bottom = if title.is_empty() { 4.0 } else { HEADLINE.height(&title) + 11.0 };
        let mut x = left;
        let mut top = bottom;
        let mut key_start = 0;
        for (name, sample) in named {
            if matches!(sample, Sample::Heading) {
                key_start = entries.len();
                x = left;
                top = bottom;
            }
            let name = Type::LABEL.wrapped(&name, right - left - sample.width() - GAP);
            if name.is_empty() || entries[key_start..].iter().any(|entry| entry.3 == name) {
                continue;
            }
            let width = sample.width() + GAP + Type::LABEL.width(&name);
            if x > left && x + width > right {
                x = left;
                top = bottom;
            }
            bottom = bottom.max(top + Type::LABEL.height(&name) + 3.0);
            entries.push((x, top, sample, name));
            x += width + apart;
        }
        Self { title, left, entries, bottom }
    }

    pub fn height(&self) -> f64 {
        self.bottom + 8.0
    }

    pub fn draw(&self, canvas: &Canvas) {
        canvas.lines(&self.title, (self.left, 6.0 + HEADLINE.height(&self.title) / 2.0), HEADLINE);
        for &(x, top, sample, ref name) in &self.entries {
            sample.draw(canvas, x, top + Type::LABEL.line() / 2.0);
            canvas.lines(name, (x + sample.width() + GAP, top + Type::LABEL.height(name) / 2.0), Type::LEFT);
        }
    }
}

impl Sample {
    /// The entries that explain those of `keys` that are among the marks `used`.
    pub fn keys(keys: &[(Mark, String)], used: impl IntoIterator<Item = Mark>) -> Vec<(String, Self)> {
        let used: Vec<Mark> = used.into_iter().collect();
        let needed = keys.iter().filter(|(mark, _)| used.contains(mark));
        needed.map(|(mark, meaning)| (meaning.clone(), Self::Marker(Marker::neutral(*mark)))).collect()
    }

    fn width(self) -> f64 {
        match self {
            Self::Heading => -GAP,
            Self::Line(..) | Self::Stroke(..) => SAMPLE,
            Self::Block(_) | Self::Hatched(..) | Self::Marker(_) | Self::Node(_) => 12.0,
        }
    }

    fn draw(self, canvas: &Canvas, x: f64, y: f64) {
        let middle = (x + self.width() / 2.0, y);
        let ends = [(x, y), (x + self.width(), y)];
        match self {
            Self::Heading => {}
            Self::Block(colour) => canvas.rectangle((x, y - 6.0), (x + 12.0, y + 6.0), colour),
            Self::Hatched(colour, hatch) => canvas.hatched((x, y - 6.0), (x + 12.0, y + 6.0), colour, hatch),
            Self::Node(shape) => shape.draw(canvas, middle, 7.0, Colour::WHITE, false),
            Self::Stroke(colour, width) => canvas.line(&ends, colour, width),
            Self::Marker(marker) => marker.draw(canvas, middle),
            Self::Line(colour, stroke, marker) => {
                canvas.curve(&ends, colour, stroke);
                marker.into_iter().for_each(|marker| marker.draw(canvas, middle));
            }
        }
    }
}
