//! The options of every command that draws.

use std::path::Path;

use super::terminal::{print, warn};
use crate::atomic;
use crate::chart::{Chart, PictureFormat};
use crate::error::Result;
use crate::format::figure::{AxisScale, FigureOptions, Length};
use crate::report::document::Report;

const HEADING: &str = "Figures";

#[derive(clap::Args)]
pub struct FigureArguments {
    /// The width on paper, such as 85mm, 3.3in or 240pt [default: 190.5mm]
    #[arg(long, value_name = "LENGTH", help_heading = HEADING, allow_hyphen_values = true)]
    width: Option<Length>,
    /// The height on paper [default: what the figure needs]
    #[arg(long, value_name = "LENGTH", help_heading = HEADING, allow_hyphen_values = true)]
    height: Option<Length>,
    /// The size of ticks and legends [default: 9]
    #[arg(long, value_name = "POINTS", help_heading = HEADING, value_parser = points, allow_hyphen_values = true)]
    font_size: Option<f64>,
    /// The resolution of a PNG, in dots per inch [default: 300]
    #[arg(long, value_name = "N", help_heading = HEADING, alias = "resolution", allow_negative_numbers = true)]
    dpi: Option<u32>,
    /// The title above the figure; "" for none
    #[arg(long, value_name = "TEXT", help_heading = HEADING)]
    plot_title: Option<String>,
    /// The label of the x axis
    #[arg(long, value_name = "TEXT", help_heading = HEADING)]
    x_label: Option<String>,
    /// The label of the y axis
    #[arg(long, value_name = "TEXT", help_heading = HEADING)]
    y_label: Option<String>,
    /// linear, log, log2 or log10
    #[arg(long, value_name = "SCALE", help_heading = HEADING)]
    x_scale: Option<AxisScale>,
    /// The same for the y axis, and for a heat map's colours
    #[arg(long, value_name = "SCALE", help_heading = HEADING)]
    y_scale: Option<AxisScale>,
}

fn points(text: &str) -> Result<f64, String> {
    let number = text.strip_suffix("pt").unwrap_or(text).trim();
    number.parse().map_err(|_| format!("`{text}` is not a size such as 8 or 8pt"))
}

impl FigureArguments {
    pub const IDS: [&str; 9] =
        ["width", "height", "font_size", "dpi", "plot_title", "x_label", "y_label", "x_scale", "y_scale"];

    pub fn options(&self) -> Result<FigureOptions> {
        let options = self.wording().over(&self.size());
        options.check().map(|()| options)
    }

    fn size(&self) -> FigureOptions {
        let Self { width, height, font_size, dpi, .. } = *self;
        FigureOptions { width, height, font_size, dpi, ..FigureOptions::default() }
    }

    fn wording(&self) -> FigureOptions {
        let (title, x_label, y_label) = (self.plot_title.clone(), self.x_label.clone(), self.y_label.clone());
        let Self { x_scale, y_scale, .. } = *self;
        FigureOptions { title, x_label, y_label, x_scale, y_scale, ..FigureOptions::default() }
    }
}

#[derive(clap::Args)]
pub struct ReportFigures {
    /// Write each figure as PNG too
    #[arg(long, help_heading = HEADING)]
    png: bool,
    /// Write each figure as PDF too
    #[arg(long, help_heading = HEADING)]
    pdf: bool,
    #[command(flatten)]
    looks: FigureArguments,
    /// Give the title, labels and scales only to figures whose file names begin with NAME
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    figure: Option<String>,
}

impl ReportFigures {
    pub fn options(&self) -> Result<FigureOptions> {
        self.over(&FigureOptions::default())
    }

    /// These options, and those of a study file where these say nothing.
    pub fn over(&self, base: &FigureOptions) -> Result<FigureOptions> {
        let wording = self.looks.wording();
        let shared = FigureOptions { png: self.png, pdf: self.pdf, ..self.looks.size() };
        let given = match &self.figure {
            Some(name) => FigureOptions { only: [(name.clone(), wording)].into(), ..shared },
            None => wording.over(&shared),
        };
        let options = given.over(base);
        options.check().map(|()| options)
    }
}

pub fn write_report(document: &Report, folder: &Path, options: &FigureOptions) -> Result<()> {
    document.write_with(folder, options).map(|warnings| warnings.iter().for_each(warn))
}

/// Draws the report that is stored in `folder` again.
pub fn redraw(folder: &Path, options: &FigureOptions) -> Result<()> {
    write_report(&Report::stored(folder)?, folder, options)?;
    print(format_args!("No run was made. The report is {}", folder.join("report.html").display()))
}

/// Writes one chart, in the format that the extension of `path` names.
pub fn write_picture(chart: &Chart, path: &Path, options: &FigureOptions) -> Result<()> {
    let mut drawing = chart.draw(options);
    atomic::write(path, drawing.encode(PictureFormat::of(path))?)?;
    drawing.warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", path.display())));
    Ok(())
}
