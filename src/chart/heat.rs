//! A value for each pair of two settings, as colour.

use plotters::prelude::LabelAreaPosition;
use serde::{Deserialize, Serialize};

use super::axis::{Axis, Scale};
use super::canvas::{Canvas, Paper};
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, columns, rows};
use super::legend::{Header, Sample};
use super::marker::Marker;
use super::text::Type;
use super::value::{Mark, Value};
use crate::format::figure::FigureOptions;

const FIGURE_SIZES: [f64; 3] = [12.0, 10.5, 9.0];
const BAR_WIDTH: f64 = 12.0;

/// A grid of coloured cells with a colour bar. Cells show their value where there is room; crossed ones are grey.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct HeatMap {
    title: String,
    x_title: String,
    y_title: String,
    columns: Vec<String>,
    rows: Vec<(String, Vec<Value>)>,
    colour: Axis,
    keys: Vec<(Mark, String)>,
}

impl HeatMap {
    pub fn new(
        x_title: impl Into<String>,
        columns: impl IntoIterator<Item = impl Into<String>>,
        y_title: impl Into<String>,
        colour: Axis,
    ) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { x_title: x_title.into(), y_title: y_title.into(), columns, colour, ..Self::default() }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a row below the others, with a value for each column.
    pub fn row(mut self, name: impl Into<String>, cells: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        self.rows.push((name.into(), cells.into_iter().map(Into::into).take(self.columns.len()).collect()));
        self
    }

    /// Says in the legend what `mark` means, if any cell has it.
    pub fn key(mut self, mark: Mark, meaning: impl Into<String>) -> Self {
        self.keys.push((mark, meaning.into()));
        self
    }

    fn cells(&self) -> impl Iterator<Item = &Value> {
        self.rows.iter().flat_map(|(_, cells)| cells)
    }

    /// The frame of the cells, and that of the colour bar to its right.
    fn frames(&self, sheet: &Paper, whole: Area, options: &FigureOptions) -> (Frame, Frame) {
        let (whole, names) = whole.with_rows(self.rows.iter().map(|(name, _)| name));
        let count = self.rows.len() as f64;
        let height = sheet.scaled((count * 34.0).clamp(170.0, 440.0)).max(count * Type::LABEL.tallest(&names));
        let colour = self.colour.changed(&None, options.y_scale);
        let mut room = 0.0;
        loop {
            let frame = Frame::fit(
                Area { right: whole.right - room, ..whole },
                height,
                |height| rows(options.y_label.as_ref().unwrap_or(&self.y_title), &names, height),
                |width| columns(options.x_label.as_ref().unwrap_or(&self.x_title), &self.columns, width),
            );
            let values = self.cells().filter(|cell| is_coloured(cell)).map(|cell| cell.value);
            let x = Scale::default();
            let y = colour.upright(values, frame.bottom - frame.top, 0.0);
            let left = frame.area.right;
            let area = Area { right: whole.right, ..frame.area };
            let bar = Frame { left, right: left + BAR_WIDTH, x, y, area, ..frame };
            let needed = (BAR_WIDTH + bar.side()).min(whole.width() * 0.4).ceil();
            if needed <= room {
                return (frame, bar);
            }
            room = needed;
        }
    }

    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let keys = Sample::keys(&self.keys, self.cells().map(|cell| cell.mark));
        let header = Header::new(options.title.as_ref().unwrap_or(&self.title), sheet.width, keys);
        let (frame, bar) = self.frames(&sheet, Area::below(&header, &sheet), options);
        let size = (frame.x(1.0) - frame.left, frame.y(1.0) - frame.top);
        let fits = |set: &Type| {
            let roomy = |cell: &Value| set.width(&self.colour.show(cell.value)) + 4.0 <= size.0 && size.1 >= 14.0;
            self.cells().filter(|cell| is_coloured(cell)).all(roomy)
        };
        let set = FIGURE_SIZES.map(|size| Type { size, ..Type::LABEL }).into_iter().find(fits);
        let gap = if size.0.min(size.1) > 8.0 { 0.75 } else { 0.0 };
        frame.render(&sheet, &header, |canvas| {
            for (row, (_, cells)) in self.rows.iter().enumerate() {
                for (column, cell) in cells.iter().enumerate() {
                    let (x, y) = frame.at(column as f64, row as f64);
                    let centre = (x + size.0 / 2.0, y + size.1 / 2.0);
                    let fill = if is_coloured(cell) { Colour::ramp(bar.y.share(cell.value)) } else { Colour::PALE };
                    canvas.rectangle((x + gap, y + gap), (x + size.0 - gap, y + size.1 - gap), fill);
                    let set = set.filter(|_| is_coloured(cell));
                    if cell.mark != Mark::Solid {
                        Marker::neutral(cell.mark).draw(canvas, set.map_or(centre, |_| (x + size.0 - 7.0, y + 7.0)));
                    }
                    if let Some(set) = set {
                        canvas.text(&self.colour.show(cell.value), centre, Type { colour: fill.contrast(), ..set });
                    }
                }
            }
            draw_colour_bar(canvas, &bar);
        })
    }
}

fn is_coloured(cell: &Value) -> bool {
    cell.mark != Mark::Cross && !cell.value.is_nan()
}

fn draw_colour_bar(canvas: &Canvas, bar: &Frame) {
    const BANDS: u8 = 64;
    bar.draw(canvas, LabelAreaPosition::Right);
    // Each band runs to the top and is covered by the next, so that no seams show.
    for share in (0..BANDS).map(|band| f64::from(band) / f64::from(BANDS)) {
        let foot = (bar.left, bar.bottom - share * (bar.bottom - bar.top));
        canvas.rectangle(foot, (bar.right, bar.top), Colour::ramp(share + 0.5 / f64::from(BANDS)));
    }
}
