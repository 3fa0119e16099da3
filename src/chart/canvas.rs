//! A sheet of a given size on paper, and the shapes and text that plotters draws on it.

use plotters::coord::Shift;
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::*;
use plotters::style::text_anchor::{Pos, VPos};

use super::colour::Colour;
use super::drawing::Drawing;
use super::stroke::Stroke;
use super::text::Type;
use crate::format::figure::{FigureOptions, POINTS_PER_MM};
use crate::format::printable;

/// A place in pixels from the top left. On paper, a pixel is a twelfth of the font size.
pub(super) type Xy = (f64, f64);

/// Plotters places everything on whole units, which would make lines wobble if a unit were a pixel.
const UNITS_PER_PIXEL: f64 = 4.0;
/// Plotters divides a font's size by this.
const FONT_CORRECTION: f64 = 1.24;
const FONTS: &str = "DejaVu Sans, Verdana, sans-serif";

impl Type {
    pub fn style(self) -> TextStyle<'static> {
        let font = (FONTS, self.size * UNITS_PER_PIXEL * FONT_CORRECTION).into_font();
        let font = font.transform(if self.is_upright { FontTransform::Rotate270 } else { FontTransform::None });
        font.color(&self.colour.rgb()).pos(Pos::new(self.anchor, VPos::Center))
    }
}

pub struct Canvas<'a>(pub DrawingArea<SVGBackend<'a>, Shift>);

/// The size that a chart should have, in pixels.
pub struct Paper<'a> {
    pub width: f64,
    pub height: Option<f64>,
    options: &'a FigureOptions,
}

impl<'a> Paper<'a> {
    /// From this width on there is room for generous margins.
    pub const WIDE: f64 = 560.0;

    pub fn new(options: &'a FigureOptions) -> Self {
        let pixels = |points: f64| points * Type::LABEL.size / options.font_in_points();
        let height = options.height.map(|height| pixels(height.points()));
        Self { width: pixels(options.width_in_points()), height, options }
    }

    /// What becomes of a `height` that suits a screen: less on a narrow sheet, though not in proportion.
    pub fn scaled(&self, height: f64) -> f64 {
        (height * (self.width / 720.0).max(0.58)).round()
    }

    /// What `draw` puts on a white sheet: plotters' own SVG, inside one that scales its units to the size on paper.
    /// A drawing that is wider than the width asked for shrinks to it.
    pub fn render(&self, (width, height): Xy, draw: impl FnOnce(&Canvas)) -> Drawing {
        let FigureOptions { width: asked_width, height: asked_height, font_size, .. } = *self.options;
        let (across, down) = units((width, height));
        let shrinkage = asked_width.map_or(1.0, |_| self.width / width);
        let font = self.options.font_in_points() * shrinkage;
        let [wide, high] = [width, height].map(|pixels| pixels * font / Type::LABEL.size / POINTS_PER_MM);
        let mut warnings = Vec::new();
        if shrinkage < 0.99 {
            warnings.push(format!("to fit this size, its text shrinks to {font:.1} pt"));
        }
        if asked_height.is_some_and(|asked| high > asked.points() / POINTS_PER_MM + 0.1) {
            warnings.push(format!("it needs a height of {:.0} mm at this font size, and has that", high.ceil()));
        }
        let size = match (asked_width, asked_height, font_size) {
            (None, None, None) => format!("width=\"{}\" height=\"{}\"", width.round(), height.round()),
            _ => format!("width=\"{wide:.3}mm\" height=\"{high:.3}mm\""),
        };
        // Whole units would change the font size a little.
        let [right, bottom] = [width, height].map(|pixels| (pixels * UNITS_PER_PIXEL) as f32);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {right} {bottom}\" stroke-linejoin=\"round\">\n"
        );
        let canvas = Canvas(SVGBackend::with_string(&mut svg, (across as u32, down as u32)).into_drawing_area());
        canvas.rectangle((0.0, 0.0), (width, height), Colour::WHITE);
        draw(&canvas);
        drop(canvas);
        Drawing { svg: svg + "</svg>\n", warnings, dpi: self.options.dots_per_inch() }
    }
}

pub(super) fn unit(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

pub(super) fn units((x, y): Xy) -> (i32, i32) {
    (unit(x), unit(y))
}

pub(super) fn stroke(colour: Colour, width: f64) -> ShapeStyle {
    colour.rgb().stroke_width(unit(width) as u32)
}

fn corners(points: &[Xy]) -> Vec<(i32, i32)> {
    points.iter().copied().map(units).collect()
}

impl<'a> Canvas<'a> {
    fn draw<E: Drawable<SVGBackend<'a>>>(&self, element: E)
    where
        for<'e> &'e E: PointCollection<'e, (i32, i32)>,
    {
        self.0.draw(&element).expect("drawing into a string cannot fail");
    }

    pub fn line(&self, points: &[Xy], colour: Colour, width: f64) {
        self.draw(PathElement::new(corners(points), stroke(colour, width)));
    }

    pub fn curve(&self, points: &[Xy], colour: Colour, stroke: Stroke) {
        stroke.pieces(points).iter().for_each(|piece| self.line(piece, colour, stroke.width));
    }

    pub fn polygon(&self, points: &[Xy], colour: Colour, opacity: f64) {
        self.draw(Polygon::new(corners(points), colour.rgb().mix(opacity)));
    }

    pub fn rectangle(&self, from: Xy, to: Xy, colour: Colour) {
        self.draw(Rectangle::new([units(from), units(to)], colour.rgb().filled()));
    }

    pub fn disc(&self, centre: Xy, radius: f64, colour: Colour) {
        self.draw(Circle::new(units(centre), unit(radius), colour.rgb().filled()));
    }

    pub fn cross(&self, centre: Xy, radius: f64, colour: Colour) {
        self.draw(Cross::new(units(centre), unit(radius), stroke(colour, 2.0)));
    }

    /// An upright line from `low` to `high` with a bar at each end. Plotters' error bar would add a marker of its own.
    pub fn whisker(&self, x: f64, (low, high): (f64, f64), colour: Colour) {
        let path = [(x - 3.0, low), (x + 3.0, low), (x, low), (x, high), (x - 3.0, high), (x + 3.0, high)];
        self.line(&path, colour, 1.0);
    }

    /// A rectangle with the white hatching numbered `hatch`, which tells it from others in grey. Number 0 is none.
    pub fn hatched(&self, from: Xy, to: Xy, colour: Colour, hatch: usize) {
        const SLOPES: [&[f64]; 8] = [&[], &[-1.0], &[0.0], &[1.0], &[-1.0, 1.0], &[-2.5], &[], &[2.5]];
        self.rectangle(from, to, colour);
        let left = from.0.min(to.0);
        let width = (to.0 - from.0).abs();
        let top = from.1.min(to.1);
        let bottom = from.1.max(to.1);
        for &slope in SLOPES[hatch % SLOPES.len()] {
            let rise = slope * width;
            let step = 4.5 * (1.0 + slope * slope).sqrt();
            // Each line starts on the left edge, and is cut where it leaves at the top or the bottom.
            let starts = (1..).map(|line| bottom - rise.min(0.0) - f64::from(line) * step);
            for start in starts.take_while(|start| start + rise.max(0.0) > top + 1.5) {
                let ends = [(0.0, start), (width, start + rise)].map(|(x, y)| {
                    let inside = y.clamp(top, bottom);
                    (left + if inside == y { x } else { (inside - start) / slope }, inside)
                });
                self.line(&ends, Colour::WHITE, 0.75);
            }
        }
    }

    pub fn text(&self, text: &str, at: Xy, set: Type) {
        if !text.is_empty() {
            self.draw(Text::new(printable(text), units(at), set.style()));
        }
    }

    /// Text that [`Type::wrapped`] has broken, with the middle of its lines at that place.
    pub fn lines(&self, text: &str, (x, y): Xy, set: Type) {
        for (index, line) in text.lines().enumerate() {
            let offset = (index as f64 + 0.5) * set.line() - set.height(text) / 2.0;
            self.text(line, if set.is_upright { (x + offset, y) } else { (x, y + offset) }, set);
        }
    }
}
