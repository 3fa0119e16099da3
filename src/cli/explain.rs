//! `meiko explain`: why this speedup, and what would improve it.

use std::path::PathBuf;

use super::figures::{ReportFigures, needless_in_redraw, redraw, report_paths, write_report};
use super::instance::{InstanceOptions, warn_if_contradicted};
use super::options::RunOptions;
use super::progress::{progress_bar, style, with_progress};
use super::resources::Cores;
use super::solver::SolverOptions;
use super::sweep::EnsembleOptions;
use super::terminal::{check_outputs, note, print, print_json, table};
use super::trace::TraceOption;
use crate::error::{Error, Result};
use crate::names::counted;
use crate::output::Outputs;
use crate::report::explain::tables::{self, TextTable};
use crate::report::explain::{account_text, band_text, document, verdict_text};
use crate::setting::Value;
use crate::study::explain::{Budget, Explainer, Explanation, baseline_of};

/// Of each run's incumbents and subtrees. The page and the JSON have more.
const MOST_ROWS: usize = 3;

#[derive(clap::Args)]
#[command(mut_arg("instance", needless_in_redraw))]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceOptions,
    /// The processors of the run to compare with
    #[arg(long, value_name = "M", default_value_t = 1)]
    against: usize,
    /// Start no rerun after this many times the nodes and messages of the two runs; 0 makes none [default: 10]
    #[arg(long, value_name = "N|unlimited", allow_hyphen_values = true)]
    budget: Option<String>,
    #[command(flatten)]
    ensemble: EnsembleOptions,
    /// Print the account of both runs and all the evidence, in place of the short answer
    #[arg(long, conflicts_with = "json")]
    full: bool,
    /// Print the whole explanation as one JSON object
    #[arg(long)]
    json: bool,
    /// Write a report with the search trees and charts into this folder, as HTML and Markdown
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Make no run: draw the report in --out again, as the options for figures say
    #[arg(long, requires = "out", conflicts_with_all = ["instance", "solver", "json"])]
    redraw: bool,
    #[command(flatten)]
    cores: Cores,
    #[command(flatten)]
    trace: TraceOption,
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
    let spec = arguments.options.spec()?;
    baseline_of(&spec, arguments.against)?;
    let budget = arguments.budget.as_deref().map_or(Ok(Budget::default()), budget)?;
    let (instance, source) = arguments.instance.open(solver.as_ref())?;
    let control = arguments.cores.host.control_beside(solver.as_ref())?;
    arguments.options.warn_of_idle(&spec, Some(&instance))?;
    let mut explainer = Explainer::new(&instance, &spec)
        .source(source)
        .against(arguments.against)
        .budget(budget)
        .jobs(arguments.cores.jobs())
        .control(&control)
        .ensemble(arguments.ensemble.draws(0)?);
    if let Some(file) = &arguments.ensemble.ensemble_file {
        explainer = explainer.ensemble_file(file)?;
    }
    let mut paths = report_paths(arguments.out.as_deref())?;
    paths.extend(arguments.trace.path()?);
    check_outputs(&paths, arguments.json)?;

    let mut trace = arguments.trace.open(&spec)?;
    let mut explanation = with_progress(&control, || explainer.account_observed(trace.observer()))?;
    let outcome = explanation.outcome();
    warn_if_contradicted(&instance, outcome.status, outcome.best_value, outcome.starting_value);
    let printed = if arguments.full { print(account(&explanation)) } else { Ok(()) };
    rerun(explainer, &mut explanation, budget)?;
    let printed = printed.and_then(|()| {
        if arguments.json {
            return print_json(&explanation);
        } else if !arguments.full {
            return print(format_args!("{}\n{}", explanation.answer(), how_to_see_more(&explanation, arguments)));
        }
        let mut parts = [verdict_text(&explanation), band_text(&explanation)].into_iter().flatten();
        parts.try_for_each(|part| print(format_args!("\n{part}")))
    });
    let mut outputs = Outputs::default();
    trace.add_to(&mut outputs, explanation.outcome())?;
    let Some(folder) = &arguments.out else { return outputs.commit().and(printed) };
    write_report(outputs, &document(&explanation), folder, &figures)?;
    note(format_args!("wrote {}", folder.join("report.html").display()));
    printed
}

fn how_to_see_more(explanation: &Explanation, arguments: &Arguments) -> String {
    let reruns = explanation.reruns.as_ref();
    let untried = reruns.map_or(0, |reruns| reruns.untried.iter().filter(|change| !change.set.is_empty()).count());
    let mut ways = vec!["--full gives the account and the evidence".to_owned()];
    ways.extend(arguments.out.is_none().then(|| "--out DIR draws them".to_owned()));
    ways.extend((untried > 0).then(|| format!("--budget unlimited tries {}", counted(untried, "more change"))));
    let cut = if reruns.is_some_and(|reruns| reruns.was_interrupted) { "The reruns were interrupted. " } else { "" };
    format!("{cut}{}.", ways.join("; "))
}

fn budget(text: &str) -> Result<Budget> {
    let times = Option::<u64>::parse(text).map_err(|cause| Error::input("--budget", cause))?;
    Ok(times.map_or(Budget::Unlimited, Budget::Times))
}

fn rerun(explainer: Explainer<'_>, explanation: &mut Explanation, budget: Budget) -> Result<()> {
    let bar = progress_bar(100);
    let template =
        format!("{{bar:30}} {{pos}}% of the reruns (--budget {budget}), {{elapsed}}; Ctrl-C gives the verdict so far");
    bar.set_style(style(&template));
    let explainer = explainer.progress(|progress| bar.set_position((100.0 * progress.share) as u64));
    explainer.rerun(explanation)?;
    bar.set_style(style("{bar:30} {pos}/{len} runs of a band, {elapsed}"));
    explainer.draw(explanation, |done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    })
}

fn account(explanation: &Explanation) -> String {
    let tables = [
        Some(tables::account(explanation)).filter(|_| !explanation.is_in_rounds()),
        tables::incumbents(explanation, MOST_ROWS),
        tables::subtrees(explanation, MOST_ROWS),
    ];
    let shown = |text: TextTable| table([text.header].into_iter().chain(text.rows), text.numbers_from);
    [account_text(explanation)]
        .into_iter()
        .chain(tables.into_iter().flatten().map(shown))
        .collect::<Vec<_>>()
        .join("\n\n")
}
