//! `meiko threshold`: the value of a setting at which a condition starts or stops holding.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::figures::{ReportFigures, needless_in_redraw, redraw, report_paths, write_report};
use super::instance::InstanceOptions;
use super::options::{RunOptions, changed};
use super::progress::{CTRL_C, ProgressLine, Remaining, watching};
use super::resources::Cores;
use super::solver::SolverOptions;
use super::sweep::EnsembleOptions;
use super::terminal::{check_outputs, note, print, print_json, warn};
use crate::error::{Error, Result};
use crate::names::counted;
use crate::output::Outputs;
use crate::report::threshold::document;
use crate::run::{Instance, Spec};
use crate::study::list::Grain;
use crate::study::threshold::Finder;

const EXAMPLES: &str = "\
Examples:
  meiko threshold nug12 --vary latency --keep 'speedup>=8'
  meiko threshold nug12 --strategy lazy-befs --vary memory --keep finishes
  meiko threshold nug12 --vary latency --keep 'faster than scheme=stealing'
One other setting may have a list, as in a sweep, which gives a curve of thresholds:
  meiko threshold nug12 -p 4,8,16 --vary latency --keep 'efficiency>=0.5' --out curve";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("instance", needless_in_redraw))]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceOptions,
    /// Any setting that is a number, such as latency, bandwidth, memory or processors
    #[arg(long, value_name = "SETTING", required_unless_present = "redraw")]
    vary: Option<String>,
    /// finishes, 'speedup>=8', 'efficiency>=0.5', 'time<=2s', or 'faster than KEY=VALUE'; also nodes, messages, peak-memory
    #[arg(long, value_name = "CONDITION", required_unless_present = "redraw")]
    keep: Option<String>,
    /// Try no value outside this range, such as 1ms..1s [default: wide, and wider if that shows no threshold]
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true)]
    range: Option<String>,
    /// The processors of the run that speedups are taken over
    #[arg(long, value_name = "M", default_value_t = 1)]
    against: usize,
    #[command(flatten)]
    ensemble: EnsembleOptions,
    /// Print the thresholds, and every value that was tried, as one JSON object
    #[arg(long)]
    json: bool,
    /// Write a report with plots into this folder, as HTML and Markdown
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Make no run: draw the report in --out again, as the options for figures say
    #[arg(long, requires = "out", conflicts_with_all = ["instance", "solver", "json"])]
    redraw: bool,
    #[command(flatten)]
    cores: Cores,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    figures: ReportFigures,
    #[command(flatten)]
    solver: SolverOptions,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let figures = arguments.figures.options_for(arguments.out.as_deref())?;
    if let Some(folder) = arguments.out.as_deref().filter(|_| arguments.redraw) {
        return redraw(folder, &figures);
    }
    let solver = arguments.instance.start(&arguments.solver, arguments.cores.host.remembering()?)?;
    let (instance, source) = arguments.instance.open(solver.as_ref())?;
    let control = arguments.cores.host.control_beside(solver.as_ref())?;
    let runs = AtomicUsize::new(0);
    let finder =
        finder(arguments, &instance)?.source(source).control(&control).progress(|done| runs.store(done, Relaxed));
    check_outputs(&report_paths(arguments.out.as_deref())?, arguments.json)?;

    let progress = |_, _: &_| ProgressLine {
        done: counted(runs.load(Relaxed), "run"),
        remaining: Remaining::Unknown,
        hint: CTRL_C,
        note: None,
    };
    let found = watching(progress, || finder.find())?;
    let typed = arguments.options.typed()?;
    found.idle_settings(typed.iter().map(|(key, _)| *key)).into_iter().for_each(warn);
    let printed = if arguments.json { print_json(&found) } else { print(&found) };
    let Some(folder) = &arguments.out else { return printed };
    write_report(Outputs::default(), &document(&found), folder, &figures)?;
    note(format_args!("wrote {}", folder.join("report.html").display()));
    printed
}

fn finder<'a>(arguments: &Arguments, instance: &Instance) -> Result<Finder<'a>> {
    let [vary, keep] = [&arguments.vary, &arguments.keep].map(|text| text.as_deref().unwrap_or_default());
    let base = arguments.options.machine.base()?;
    let (mut lists, single): (Vec<_>, Vec<_>) =
        arguments.options.given()?.into_iter().partition(|it| is_list(&base, it));
    let spec = changed(base, &single)?;
    let mut finder = Finder::new(instance, &spec, vary, keep)?
        .against(arguments.against)
        .ensemble(arguments.ensemble.draws(0)?)
        .jobs(arguments.cores.jobs());
    if let Some(file) = &arguments.ensemble.ensemble_file {
        finder = finder.ensemble_file(file)?;
    }
    let varied = spec.key(vary)?.name;
    let of_varied = lists.extract_if(.., |(key, _)| *key == varied).map(|(_, range)| range);
    match Vec::from_iter(of_varied.chain(arguments.range.as_deref()))[..] {
        [] => {}
        [range] => finder = finder.range(range)?,
        _ => return Err(Error::input("range", format!("`{varied}` is given two"))),
    }
    match lists[..] {
        [] => Ok(finder),
        [(key, _)] if single.iter().any(|(other, _)| *other == key) => {
            Err(Error::input(key, "the setting is given twice"))
        }
        [(key, values)] => finder.curve(key, values),
        [(first, _), (second, _), ..] => {
            Err(Error::input(second, format!("one setting may have a list, and `{first}` has one already")))
        }
    }
}

/// Whether a setting's text is no single value, but a list or a range.
fn is_list(spec: &Spec, &(key, text): &(&str, &str)) -> bool {
    let may_be_range = spec.key(key).is_ok_and(|key| Grain::of(&key, text).is_some());
    spec.clone().set(key, text).is_err() && (text.contains(',') || may_be_range && text.contains(".."))
}
