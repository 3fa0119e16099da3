//! `meiko calibrate`: fit a machine to measured runs, to this computer, or to a ping-pong benchmark.

mod pingpong;
mod summary;

use std::path::{Path, PathBuf};

use super::figures::FigureArguments;
use super::instance::{announce, warn_if_contradicted};
use super::progress::progress_bar;
use super::resources::Cores;
use super::terminal::{check_outputs, note, print, print_json, warn};
use crate::error::{Error, Result};
use crate::format::shell_line;
use crate::input;
use crate::output;
use crate::run::Spec;
use crate::study::calibrate::host::Survey;
use crate::study::calibrate::{Aim, Calibration, Measurements, Residual};
use crate::study::replay::{FITTED_INSTANCES, PAPER_CSV};

const FITTED_OUT: &str = "calibrated.ron";
const HOST_OUT: &str = "this-computer.ron";
const HOST_SECONDS: u16 = 50;
/// The version of what `--json` prints.
const FORMAT: u32 = 1;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("measured").args(["this_computer", "pingpong"]))]
pub struct Arguments {
    /// Measured runs, with the columns instance and seconds at least [default: the paper's]
    csv: Option<PathBuf>,
    /// Fit on these instances alone, and predict the others [default: all of your file's; of the paper's, nug10 to
    /// nug14 and la16 to la18]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    fit: Vec<String>,
    /// The machine whose proportions to keep, and to take everything else from [default: meiko-cs1; with
    /// --pingpong, cluster with one core to a node]
    #[arg(long, value_name = "NAME|FILE", value_parser = super::options::file_name())]
    machine: Option<String>,
    /// Take the costs with the least residual, however far they are from those proportions
    #[arg(long)]
    least_residual: bool,
    /// Time the real solvers here, on one core and on --jobs, and then predict `meiko solve` on other instances
    #[arg(long, conflicts_with_all = ["csv", "fit", "machine", "least_residual"])]
    this_computer: bool,
    /// About how long --this-computer may take [default: 50]
    #[arg(long, value_name = "N", requires = "this_computer", value_parser = clap::value_parser!(u16).range(1..=3600))]
    seconds: Option<u16>,
    /// Fit message times by size to this output of osu_latency or IMB-MPI1, or CSV of bytes and one_way_us
    #[arg(long, value_name = "FILE", conflicts_with_all = ["csv", "fit", "least_residual", "seconds"])]
    pingpong: Option<PathBuf>,
    /// Whose rows to take, if that CSV has several systems
    #[arg(long, value_name = "NAME", requires = "pingpong", conflicts_with_all = ["csv", "this_computer"])]
    system: Option<String>,
    /// The plot of --pingpong: SVG, PNG or PDF [default: beside the machine file, as NAME.fit.svg]
    #[arg(long, value_name = "FILE", requires = "pingpong", conflicts_with_all = ["csv", "this_computer"])]
    plot: Option<PathBuf>,
    /// Print the predictions and measurements of --this-computer or --pingpong as one JSON object
    #[arg(long, requires = "measured")]
    json: bool,
    /// The machine file to write [default: calibrated.ron, this-computer.ron or pingpong.ron]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    cores: Cores,
    #[command(flatten)]
    figure: FigureArguments,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let figure = arguments.figure.options()?;
    match &arguments.pingpong {
        Some(file) => pingpong::execute(file, arguments, &figure),
        None if !figure.is_default() => Err(Error::input("--pingpong", "the options for figures need this file")),
        None if arguments.this_computer => time_this_computer(arguments),
        None => fit_to_rows(arguments),
    }
}

fn fit_to_rows(arguments: &Arguments) -> Result<()> {
    let base = arguments.machine.as_deref().map_or_else(|| Ok(Spec::default()), Spec::on_machine)?;
    // These runs made the default machine, so it must have no say in their fit. `meiko replay` predicts the others.
    let is_default = arguments.csv.is_none() && arguments.fit.is_empty();
    let only = if is_default { FITTED_INSTANCES.to_vec() } else { arguments.fit.iter().map(String::as_str).collect() };
    let (source, text) = match &arguments.csv {
        Some(path) => (input::name_of(path), input::read_text(path)?),
        None => ("the paper".to_owned(), PAPER_CSV.to_owned()),
    };
    let measurements = Measurements::read(&source, &text, &only, &base)?;
    measurements.instances().for_each(announce);
    let Measurements { mut runs, parallel, unfinished, warnings, .. } = measurements;
    warnings.iter().filter(|_| arguments.csv.is_some()).for_each(warn);
    let others = runs.extract_if(.., |run| is_default && !run.is_fitted).count();
    let out = arguments.out.as_deref().unwrap_or(Path::new(FITTED_OUT));
    check_outputs(&[out.to_owned()], false)?;

    let aim = if is_default || arguments.least_residual { Aim::LeastResidual } else { Aim::Proportions };
    let control = arguments.cores.host.control()?;
    let bar = progress_bar(runs.len());
    let mut calibration =
        Calibration::new(&source, runs, &base.changed_machine(), aim, arguments.cores.jobs(), &control, || bar.inc(1))?;
    drop(bar);
    for Residual { run, outcome, .. } in &calibration.residuals {
        warn_if_contradicted(&run.instance, outcome.status, outcome.best_value, outcome.starting_value);
    }

    let base = &base.machine.name;
    let fitted = calibration.residuals.iter().filter(|residual| residual.run.is_fitted).count();
    calibration.machine.name = name_of(out, FITTED_OUT);
    calibration.machine.description = format!("{base} with costs fitted to {fitted} runs");
    let text = calibration.machine.to_text(|key| {
        calibration.standing(key).map_or_else(|| format!("as in {base}"), |standing| summary::mark(standing, base))
    });
    print(summary::of_rows(&calibration, base, aim))?;
    print(summary::unused_rows(parallel, unfinished, others))?;
    if arguments.out.is_none() && output::earlier_text(out).is_some_and(|earlier| earlier != text) {
        return Err(holds_another(out));
    }
    output::write(out, text)?;
    print(format_args!("The machine is in {}", out.display()))
}

fn time_this_computer(arguments: &Arguments) -> Result<()> {
    let out = arguments.out.as_deref().unwrap_or(Path::new(HOST_OUT));
    if arguments.out.is_none() && out.exists() {
        return Err(holds_another(out));
    }
    check_outputs(&[out.to_owned()], arguments.json)?;
    let cores = arguments.cores.jobs();
    let seconds = arguments.seconds.unwrap_or(HOST_SECONDS);
    let most = crate::run::all_cores();
    if cores > most {
        return Err(Error::input("--jobs", format!("{cores} is more than the {most} cores that can be timed here")));
    }
    let control = arguments.cores.host.control()?;
    note(format_args!("Timing this computer for up to about {seconds} s. Other programs should rest meanwhile."));
    let mut survey = Survey::take(cores, seconds.into(), &control)?;
    let machine = &mut survey.calibration.machine;
    machine.source = out.to_string_lossy().into_owned();
    machine.name = name_of(out, HOST_OUT);
    machine.description = "one computer, as `meiko calibrate` timed it".to_owned();
    let (calibration, machine) = (&survey.calibration, &survey.calibration.machine);
    let text = machine.to_text(|key| {
        let standing = calibration.standing(key);
        standing.map_or_else(|| Survey::source_of(key).to_owned(), |standing| summary::mark(standing, Survey::BASE))
    });

    let options = Spec::for_threads().moved_to(machine.clone().into()).arguments();
    let Survey { rounds, slowdown, load, checks, .. } = &survey;
    summary::load_warning(*load).into_iter().for_each(note);
    if arguments.json {
        print_json(&serde_json::json!({
            "format": FORMAT, "rounds": rounds, "slowdown": slowdown, "load": load, "run_options": options,
            "checks": checks,
        }))?;
        return output::write(out, text);
    }
    print(summary::of_survey(&survey))?;
    output::write(out, text)?;
    let options = shell_line(&options);
    print(format_args!(
        "The machine is in {}. To predict `meiko solve`:\n  meiko run INSTANCE {options}",
        out.display()
    ))
}

/// Standard output gives no name, so the `usual` file's is taken.
fn name_of(out: &Path, usual: &str) -> String {
    let file = if output::is_standard_output(out) { Path::new(usual) } else { out };
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn holds_another(out: &Path) -> Error {
    Error::input(out.display().to_string(), "it holds another machine; name it with --out to replace it")
}
