//! `meiko validate`: the simulator against other people's results.

use std::path::PathBuf;

use super::figures::{ReportFigures, redraw, write_report};
use super::progress::progress_bar;
use super::resources::Cores;
use super::terminal::{check_outputs, print, table};
use crate::error::Result;
use crate::output::Outputs;
use crate::report::document::Report;
use crate::report::outside::tables::{self, STEALING_COLUMNS, UTS_COLUMNS};
use crate::report::outside::{self as report, supercomputer};
use crate::run::Spec;
use crate::study::outside::{ito, stealing, uts};

const ITO_FILE: &str = "ito-a.csv";
const STEALING_FILE: &str = "stealing.csv";
const UTS_FILE: &str = "uts.csv";

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the report goes
    #[arg(long, value_name = "DIR", default_value = "validate-report")]
    out: PathBuf,
    /// Draw the report in that folder again, and run nothing
    #[arg(long, conflicts_with = "model")]
    redraw: bool,
    /// Leave out the supercomputer ITO-A, whose 500 million nodes are nearly all of the time
    #[arg(long)]
    quick: bool,
    #[command(flatten)]
    figures: ReportFigures,
    /// Whose defaults apply [default: the newest]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    model: Option<String>,
    #[command(flatten)]
    cores: Cores,
}

pub fn execute(Arguments { out, redraw: is_redrawn, quick, figures, model, cores }: &Arguments) -> Result<()> {
    let figures = figures.options()?;
    if *is_redrawn {
        return redraw(out, &figures);
    }
    let model = model.iter().try_fold(Spec::default(), |spec, model| spec.with("model", model))?.model();
    let control = cores.host.control()?;
    check_outputs(&Report::paths(out, &[Report::STORED, ITO_FILE, STEALING_FILE, UTS_FILE])?, false)?;
    let measured = if *quick { &[][..] } else { &ito::MEASURED };
    let bar = progress_bar(measured.len() + stealing::RUNS + uts::RUNS);
    let ito = ito::compare(measured, model, cores.jobs(), &control, || bar.inc(1))?;
    let stealing = stealing::compare(&stealing::PUBLISHED, model, cores.jobs(), &control, || bar.inc(1))?;
    let uts = uts::compare(&uts::PUBLISHED, model, cores.jobs(), &control, || bar.inc(1))?;
    drop(bar);
    let times = [STEALING_COLUMNS.map(str::to_lowercase)].into_iter().chain(stealing.iter().map(tables::stealing_row));
    let counts = [UTS_COLUMNS.map(str::to_lowercase)].into_iter().chain(uts.iter().map(tables::uts_row));
    let predictions =
        [supercomputer::COLUMNS.map(str::to_lowercase)].into_iter().chain(ito.iter().map(supercomputer::row));
    let heading =
        "UTS on the supercomputer ITO-A, worst first. The model is not tuned to these times, and not blind to them";
    let of_ito =
        if *quick { String::new() } else { format!("{heading}:\n{}\n\n", table(predictions.map(Vec::from), 0)) };
    let printed = print(format_args!(
        "{of_ito}Work stealing against an independent simulator, worst first:\n{}\n\nUnbalanced Tree Search:\n{}",
        table(times.map(Vec::from), 0),
        table(counts.map(Vec::from), 2),
    ));
    let mut outputs = Outputs::default();
    if !*quick {
        outputs.add(&out.join(ITO_FILE), supercomputer::csv(&ito))?;
    }
    outputs.add(&out.join(STEALING_FILE), tables::stealing_csv(&stealing))?;
    outputs.add(&out.join(UTS_FILE), tables::uts_csv(&uts))?;
    write_report(outputs, &report::document(model, &ito, &stealing, &uts), out, &figures)?;
    printed.and_then(|()| print(format_args!("\nThe report is {}", out.join("report.html").display())))
}
