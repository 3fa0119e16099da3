//! The options of every command that draws.

use std::path::{Path, PathBuf};

use clap::parser::ValueSource;

use super::terminal::{check_outputs, print, warn};
use crate::chart::{Chart, PictureFormat};
use crate::error::{Error, Result};
use crate::format::figure::{AxisScale, FigureOptions, Length};
use crate::output::Outputs;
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

    /// The same for a command that draws only if it is given a `folder`.
    pub fn options_for(&self, folder: Option<&Path>) -> Result<FigureOptions> {
        let options = self.options()?;
        if folder.is_none() && !options.is_default() {
            return Err(Error::input("--out", "the options for figures need this folder"));
        }
        Ok(options)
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

/// The files of the report that goes into `folder`, if one was asked for.
pub fn report_paths(folder: Option<&Path>) -> Result<Vec<PathBuf>> {
    folder.map_or(Ok(Vec::new()), |folder| Report::paths(folder, &[Report::STORED]))
}

/// Lets an argument be left out under `--redraw`.
pub fn needless_in_redraw(argument: clap::Arg) -> clap::Arg {
    argument.required_unless_present("redraw")
}

/// Writes the report together with the other `outputs`, and keeps it for `--redraw`.
pub fn write_report(mut outputs: Outputs, document: &Report, folder: &Path, options: &FigureOptions) -> Result<()> {
    document.store(&mut outputs, folder)?;
    draw_report(outputs, document, folder, options)
}

/// Draws the report that is stored in `folder` again.
pub fn redraw(folder: &Path, options: &FigureOptions) -> Result<()> {
    let paths = Report::paths(folder, &[])?;
    let document = Report::stored(folder)?;
    check_outputs(&paths, false)?;
    draw_report(Outputs::default(), &document, folder, options)?;
    print(format_args!("No run was made. The report is {}", folder.join("report.html").display()))
}

/// Under `--redraw`, warns of each option that was `given` and that only a run would heed.
pub fn warn_of_idle_in_redraw(command: &clap::Command, given: &clap::ArgMatches) {
    let is_given = |option: &&clap::Arg| given.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine);
    let others = command.get_arguments().filter(|option| option.get_help_heading() != Some(HEADING));
    let names: Vec<&str> = others.filter(is_given).filter_map(clap::Arg::get_long).collect();
    if names.contains(&"redraw") {
        for name in names.iter().filter(|name| !["redraw", "out"].contains(name)) {
            warn(format_args!("--{name} has no effect with --redraw, which makes no run"));
        }
    }
}

fn draw_report(mut outputs: Outputs, document: &Report, folder: &Path, options: &FigureOptions) -> Result<()> {
    document.add_to(&mut outputs, folder, options)?.iter().for_each(warn);
    outputs.commit()
}

/// A file for one chart, in the format that its extension names.
pub struct Picture<'a> {
    pub path: &'a Path,
    format: PictureFormat,
}

impl<'a> Picture<'a> {
    pub fn at(path: &'a Path) -> Result<Self> {
        Ok(Self { path, format: PictureFormat::of(path)? })
    }

    pub fn add_to(&self, outputs: &mut Outputs, chart: &Chart, options: &FigureOptions) -> Result<()> {
        let mut drawing = chart.draw(options);
        outputs.add(self.path, drawing.encode(self.format)?)?;
        drawing.warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", self.path.display())));
        Ok(())
    }
}

/// The paths of a command's `pictures`. Warns if they have no use for the `options`' resolution.
pub fn picture_paths(pictures: &[Option<&Picture>], options: &FigureOptions) -> Vec<PathBuf> {
    let pictures = pictures.iter().flatten();
    if options.dpi.is_some() && pictures.clone().all(|picture| picture.format != PictureFormat::Png) {
        warn("--dpi has no effect without a PNG");
    }
    pictures.map(|picture| picture.path.to_owned()).collect()
}
