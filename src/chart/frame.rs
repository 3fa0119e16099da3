//! The rectangle that holds the data, and the axes along its edges.

use plotters::prelude::{ChartBuilder, LabelAreaPosition, TRANSPARENT};

use super::axis::{Axis, Scale};
use super::canvas::{Canvas, Paper, Xy, stroke, unit, units};
use super::colour::Colour;
use super::drawing::Drawing;
use super::legend::Header;
use super::text::Type;

/// The room between an axis' title and the edge of the chart.
pub(super) const BORDER: f64 = 6.0;
/// The room between a frame and its labels.
const TICK: f64 = 8.0;
const LEAST_HEIGHT: f64 = 30.0;
const MOST_NAMED_ROWS: usize = 64;
/// A name that stands upright is broken at this length, if its column has room for more lines.
const LONGEST_UPRIGHT: f64 = 120.0;

pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    pub x: Scale,
    pub y: Scale,
    /// What it may use for its labels and titles. Its height is known.
    pub area: Area,
}

/// The part of a sheet that a frame shares with its labels and titles.
#[derive(Clone, Copy)]
pub struct Area {
    pub left: f64,
    pub right: f64,
    pub top: f64,
    /// Without one, the frame gets the height that suits its data.
    pub bottom: Option<f64>,
    /// The frame is no lower than this, even if the area must grow.
    pub least_height: f64,
}

impl Area {
    pub fn below(header: &Header, sheet: &Paper) -> Self {
        Self { left: 0.0, right: sheet.width, top: header.height(), bottom: sheet.height, least_height: LEAST_HEIGHT }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    /// `names`, each broken into lines that leave most of the width to the data, and the area with room for them.
    /// A reader can supply a skipped number, but not a skipped word.
    pub fn with_rows<'a>(self, names: impl Iterator<Item = &'a String>) -> (Self, Vec<String>) {
        let names: Vec<_> = names.map(|name| Type::LABEL.wrapped(name, (self.width() * 0.3).min(200.0))).collect();
        let are_words = names.len() <= MOST_NAMED_ROWS && names.iter().any(|name| name.contains(char::is_alphabetic));
        let needed = if are_words { names.len() as f64 * Type::LABEL.tallest(&names) } else { 0.0 };
        (Self { least_height: self.least_height.max(needed), ..self }, names)
    }
}

/// A scale `width` long, with as many ticks as leave room between their labels.
pub(super) fn across(axis: &Axis, values: impl Iterator<Item = f64> + Clone, width: f64, margin: f64) -> Scale {
    let thinned = |most| {
        let mut scale = axis.fit(values.clone(), most);
        scale.margin = margin;
        let mut ticks = std::mem::take(&mut scale.ticks);
        ticks.sort_by(|a, b| scale.share(a.0).total_cmp(&scale.share(b.0)));
        let all = ticks.len();
        let mut free = f64::NEG_INFINITY;
        ticks.retain(|(value, label)| {
            let middle = scale.share(*value) * width;
            let half = Type::LABEL.width(label) / 2.0;
            (middle - half >= free).then(|| free = middle + half + 8.0).is_some()
        });
        scale.ticks = ticks;
        (scale.ticks.len() == all, scale)
    };
    (3..=9).rev().map(thinned).find(|(is_whole, _)| *is_whole).unwrap_or_else(|| thinned(4)).1
}

/// Equal columns. Names that do not fit are broken between words, or else stand upright; of very many, some are skipped.
pub(super) fn columns(title: &str, names: &[String], width: f64) -> Scale {
    let count = names.len().max(1) as f64;
    let each = width / count;
    let range = (0.0, count);
    let level = |set: Type| {
        let fits = |name: &String| set.longest_word(name) <= each - 4.0 && set.width(name) <= 3.0 * (each - 4.0);
        let lines = names.iter().map(|name| set.wrapped(name, each - 4.0));
        names.iter().all(fits).then(|| Scale::of_names(title, range, lines, 1, set))
    };
    level(Type::LABEL).or_else(|| level(Type::SMALL)).unwrap_or_else(|| {
        let set = Type { is_upright: true, ..Type::LABEL };
        let broken = |name: &String| {
            let lines = [1.0, 2.0, 3.0].map(|times| set.wrapped(name, LONGEST_UPRIGHT * times));
            let fitting = lines.iter().find(|lines| set.height(lines) <= each.max(set.line()));
            fitting.unwrap_or(&lines[2]).clone()
        };
        let names: Vec<String> = names.iter().map(broken).collect();
        let stride = ((set.tallest(&names) - 2.0) / each).ceil().max(1.0);
        Scale::of_names(title, range, names.into_iter(), stride as usize, set)
    })
}

/// Equal rows from the top. Some names are skipped if there are many.
pub(super) fn rows(title: &str, names: &[String], height: f64) -> Scale {
    let count = names.len().max(1) as f64;
    let stride = (((Type::LABEL.tallest(names) - 2.0) * count / height).ceil().max(1.0) as usize).next_power_of_two();
    Scale::of_names(title, (count, 0.0), names.iter().cloned(), stride, Type::LABEL)
}

impl Frame {
    /// The largest frame in `area` that leaves room for all of its text. `y` and `x` make a scale of a given length.
    pub fn fit(area: Area, natural_height: f64, y: impl Fn(f64) -> Scale, x: impl Fn(f64) -> Scale) -> Self {
        // Wide charts line up unless their labels are long.
        let (least_left, mut overhang) = if area.width() >= Paper::WIDE { (76.0, 30.0) } else { (0.0, 10.0) };
        let mut foot = 0.0;
        // Each margin depends on the others. They only grow, and in whole units, so this ends.
        loop {
            let height = area.bottom.map_or(natural_height, |bottom| bottom - area.top - foot).max(area.least_height);
            let top = area.top;
            let bottom = area.top + height;
            let area = Area { bottom: Some(bottom + foot), ..area };
            let left = area.left;
            let right = area.right - overhang;
            let mut frame = Self { left, right, top, bottom, x: Scale::default(), y: y(height), area };
            frame.left += frame.side().max(least_left).min(area.width() * 0.6).ceil();
            frame.x = x(frame.right - frame.left);
            let needed = (frame.foot().ceil(), frame.overhang().min(area.width() * 0.2).ceil());
            if needed.0 <= foot && needed.1 <= overhang {
                return frame;
            }
            (foot, overhang) = (needed.0.max(foot), needed.1.max(overhang));
        }
    }

    /// Where its labels and titles end.
    pub fn end(&self) -> f64 {
        self.area.bottom.unwrap_or(self.bottom)
    }

    /// It leaves the corner to the upright title.
    fn x_title(&self) -> String {
        Type::TITLE.wrapped(&self.x.title, self.area.width() - 2.0 * BORDER - Type::TITLE.height(&self.y_title()))
    }

    fn y_title(&self) -> String {
        Type::TITLE.wrapped(&self.y.title, (self.end() - self.top - BORDER).max(60.0))
    }

    /// The room that the upright axis' labels and title take.
    pub fn side(&self) -> f64 {
        TICK + Type::LABEL.widest(self.y.labels()) + 4.0 + Type::TITLE.height(&self.y_title()) + BORDER
    }

    fn foot(&self) -> f64 {
        let set = self.x.names.unwrap_or(Type::LABEL);
        let labels = if set.is_upright { set.widest(self.x.labels()) } else { set.tallest(self.x.labels()) };
        TICK + labels + 4.0 + Type::TITLE.height(&self.x_title()) + BORDER
    }

    /// How far the last label reaches beyond the frame. Names stay within their columns.
    fn overhang(&self) -> f64 {
        let reach = |(value, label): &(f64, String)| self.x(*value) + Type::LABEL.width(label) / 2.0 + 2.0 - self.right;
        self.x.ticks.iter().filter(|_| self.x.names.is_none()).map(reach).fold(0.0, f64::max)
    }

    /// A chart that has this one frame, with what `draw` puts in it.
    pub fn render(&self, sheet: &Paper, header: &Header, draw: impl FnOnce(&Canvas)) -> Drawing {
        sheet.render((sheet.width, self.end()), |canvas| {
            header.draw(canvas);
            self.draw(canvas, LabelAreaPosition::Left);
            draw(canvas);
        })
    }

    pub fn x(&self, value: f64) -> f64 {
        self.left + self.x.share(value) * (self.right - self.left)
    }

    pub fn y(&self, value: f64) -> f64 {
        self.bottom - self.y.share(value) * (self.bottom - self.top)
    }

    pub fn at(&self, x: f64, y: f64) -> Xy {
        (self.x(x), self.y(y))
    }

    /// Draws the grid and the axes, with the upright one on that `side`.
    pub fn draw(&self, canvas: &Canvas, side: LabelAreaPosition) {
        let width = self.right - self.left;
        let height = self.bottom - self.top;
        let is_left = matches!(side, LabelAreaPosition::Left);
        let room = if is_left { self.left - self.area.left } else { self.area.right - self.right };
        let start = if is_left { self.area.left } else { self.left };
        let area = canvas.0.clone().shrink(units((start, self.top)), units((width + room, self.end() - self.top)));
        let mut builder = ChartBuilder::on(&area);
        builder.set_label_area_size(side, unit(room)).x_label_area_size(unit(self.end() - self.bottom));
        let mut chart = builder.build_cartesian_2d(&self.x, &self.y).expect("drawing into a string cannot fail");
        let mut mesh = chart.configure_mesh();
        if !self.x.has_grid {
            mesh.disable_x_mesh();
        }
        if !self.y.has_grid {
            mesh.disable_y_mesh();
        }
        // Plotters cannot break text into lines, so it writes only the numbers.
        let numbers = |scale: &Scale| match scale.names {
            Some(_) => Type::LABEL.style().color(&TRANSPARENT),
            None => Type::LABEL.style(),
        };
        mesh.bold_line_style(stroke(Colour::PALE, 0.75))
            .axis_style(stroke(Colour::GREY, 1.0))
            .set_all_tick_mark_size(unit(TICK / 2.0))
            .x_label_style(numbers(&self.x))
            .y_label_style(numbers(&self.y))
            .draw()
            .expect("drawing into a string cannot fail");
        self.draw_names(canvas);
        self.draw_titles(canvas, is_left);
        self.x.breaks().for_each(|share| gap(canvas, self.left + share * width, self.bottom, false));
        let upright = if is_left { self.left } else { self.right };
        self.y.breaks().for_each(|share| gap(canvas, upright, self.bottom - share * height, true));
    }

    fn draw_names(&self, canvas: &Canvas) {
        if let Some(set) = self.x.names {
            for (value, name) in &self.x.ticks {
                let (down, set) = if set.is_upright { (0.0, set.right()) } else { (set.height(name) / 2.0 - 2.0, set) };
                canvas.lines(name, (self.x(*value), self.bottom + TICK + down), set);
            }
        }
        if let Some(set) = self.y.names {
            for (value, name) in &self.y.ticks {
                canvas.lines(name, (self.left - TICK, self.y(*value)), set.right());
            }
        }
    }

    /// Each is centred on the frame, as far as that keeps it within the area.
    fn draw_titles(&self, canvas: &Canvas, is_left: bool) {
        let set = Type::TITLE;
        let x_title = self.x_title();
        let y_title = self.y_title();
        let x = ((self.left + self.right) / 2.0).min(self.area.right - BORDER - set.width(&x_title) / 2.0);
        canvas.lines(&x_title, (x, self.end() - BORDER - set.height(&x_title) / 2.0), set);
        let inset = BORDER + set.height(&y_title) / 2.0;
        let x = if is_left { self.area.left + inset } else { self.area.right - inset };
        let y = ((self.top + self.bottom) / 2.0).max(self.top + set.width(&y_title) / 2.0);
        canvas.lines(&y_title, (x, y), Type { is_upright: true, ..set });
    }
}

/// The two strokes that show a break in an axis.
fn gap(canvas: &Canvas, x: f64, y: f64, upright: bool) {
    let at = |along: f64, across: f64| if upright { (x + across, y + along) } else { (x + along, y + across) };
    canvas.line(&[at(-2.0, 0.0), at(2.0, 0.0)], Colour::WHITE, 3.0);
    for along in [-2.0, 2.0] {
        canvas.line(&[at(along - 2.0, 4.0), at(along + 2.0, -4.0)], Colour::GREY, 1.0);
    }
}
