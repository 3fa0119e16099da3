//! `meiko replay`: the paper's runs beside the paper's figures.

use std::path::{Path, PathBuf};

use super::figures::{ReportFigures, redraw, write_report};
use super::options::{MachineOptions, changed};
use super::progress::progress_bar;
use super::resources::Cores;
use super::terminal::{check_outputs, print, table, warn};
use crate::error::{Error, Result};
use crate::names::unknown;
use crate::output::{Outputs, earlier_text};
use crate::report::document::Report;
use crate::report::replay::{self as report, summary};
use crate::study::ensemble::Ensemble;
use crate::study::replay::{self, Conclusion, PaperRun, Replay, ReplaySelection, paper_runs};

const RUNS_FILE: &str = "replay.csv";
const DRAWS_FILE: &str = "draws.csv";

#[derive(clap::Args)]
pub struct Arguments {
    /// Which tables, such as 1,2,3 [default: all five]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=5))]
    tables: Vec<u8>,
    /// Which instances, such as nug10,la16 [default: all eleven]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    instances: Vec<String>,
    /// Repeat each uncertain run under N seeded draws of what is unknown, and give ranges
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(u16).range(1..=1000))]
    ensemble: Option<u16>,
    /// Draw from this file instead of the bundled ensemble
    #[arg(long, value_name = "FILE", requires = "ensemble")]
    ensemble_file: Option<PathBuf>,
    /// Print the bundled ensemble, to read or to edit, and run nothing
    #[arg(long, exclusive = true)]
    print_ensemble: bool,
    /// Where the report goes
    #[arg(long, value_name = "DIR", default_value = "replay-report")]
    out: PathBuf,
    /// Draw the report in that folder again, and run nothing
    #[arg(long, conflicts_with_all = ["tables", "instances", "ensemble"], conflicts_with_all = MachineOptions::IDS)]
    redraw: bool,
    #[command(flatten)]
    figures: ReportFigures,
    #[command(flatten)]
    cores: Cores,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    if arguments.print_ensemble {
        return print(Ensemble::bundled().text().trim_end());
    }
    let figures = arguments.figures.options()?;
    if arguments.redraw {
        return redraw(&arguments.out, &figures);
    }
    let selection = select(arguments)?;
    let out = &arguments.out;
    let control = arguments.cores.host.control()?;
    let mut files = vec![Report::STORED, RUNS_FILE];
    files.extend(arguments.ensemble.map(|_| DRAWS_FILE));
    check_outputs(&Report::paths(out, &files)?, false)?;
    let bar = progress_bar(selection.runs());
    let replay = selection.run(arguments.cores.jobs(), &control, || bar.inc(1))?;
    drop(bar);
    let printed = print(summary(&replay));
    let mut outputs = Outputs::default();
    outputs.add(&out.join(RUNS_FILE), report::csv(&replay))?;
    add_draws(&mut outputs, &replay, &out.join(DRAWS_FILE))?;
    write_report(outputs, &report::document(&replay), out, &figures)?;
    let page = out.join("report.html");
    printed.and_then(|()| print(format_args!("\n{} runs. The report is {}", replay.rows.len(), page.display())))
}

fn select(arguments: &Arguments) -> Result<ReplaySelection> {
    let Arguments { tables, instances, .. } = arguments;
    let given = arguments.machine.given()?;
    if let Some((key, _)) = given.iter().find(|(key, _)| ["strategy", "tests"].contains(key)) {
        return Err(Error::input(key, "the paper's tables choose this setting"));
    }
    let mut known: Vec<_> = paper_runs().iter().map(|run| run.instance.as_str()).collect();
    known.sort_unstable();
    known.dedup();
    if let Some(name) = instances.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(Error::input("--instances", unknown("instance", name, known)));
    }
    let is_wanted = |run: &PaperRun| {
        (tables.is_empty() || tables.contains(&run.table))
            && (instances.is_empty() || instances.contains(&run.instance))
    };
    if !paper_runs().iter().any(is_wanted) {
        return Err(Error::input("--instances", "none of them is in the chosen tables"));
    }
    let base = changed(arguments.machine.base()?, &given)?;
    let selection = ReplaySelection::new(base, is_wanted)?;
    for (key, _) in given {
        let warnings: Option<Vec<_>> = selection.specs().map(|spec| spec.idle_warning(None, key)).collect();
        warnings.iter().flatten().take(1).for_each(warn);
    }
    let Some(draws) = arguments.ensemble else { return Ok(selection) };
    let ensemble = arguments.ensemble_file.as_deref().map_or_else(|| Ok(Ensemble::bundled()), Ensemble::open)?;
    selection.with_ensemble(ensemble, draws.into())
}

/// The draws of an earlier replay would be taken for those of this one, so they go even if it has none.
fn add_draws(outputs: &mut Outputs, replay: &Replay, path: &Path) -> Result<()> {
    if replay.ensemble.is_some() {
        return outputs.add(path, report::draws_csv(replay));
    }
    if earlier_text(path).is_some_and(|earlier| earlier.starts_with("draw,table,instance,")) {
        outputs.remove(path);
    }
    Ok(())
}

fn summary(replay: &Replay) -> String {
    let scores = replay::scores(&replay.figures());
    let title = "Ours against the paper's, worst first";
    let mut parts = Vec::from_iter(titled(title, summary::SCORE_COLUMNS, scores.iter().map(summary::score_row)));
    parts.push(summary::remarks(replay).join("\n"));
    if replay.ensemble.is_some() {
        let coverage = replay::coverage(replay);
        let title = format!("Ranges over the draws ({}), least covered first", replay.draws);
        parts.extend(titled(&title, summary::COVERAGE_COLUMNS, coverage.iter().map(summary::coverage_row)));
        parts.push(summary::range_remarks(replay, &coverage).join("\n"));
    }
    let findings = replay::findings(replay);
    let doubts = findings.iter().filter(|finding| finding.paper.holds).filter_map(doubt);
    let lines: Vec<_> = std::iter::once(summary::verdict(&findings)).chain(doubts).collect();
    parts.push(lines.join("\n"));
    parts.extend(summary::changed_settings(&replay.base).map(|list| format!("This is not the paper's set-up: {list}")));
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

/// A line for a conclusion that fails in the plain runs or in some draw.
fn doubt(finding: &Conclusion) -> Option<String> {
    let standing = match (&finding.ours, finding.share.map(|share| (share, summary::share(share)))) {
        (None, _) => "too few runs finished".to_owned(),
        (Some(_), None) if !finding.holds() => "not so".to_owned(),
        (Some(_), Some((_, text))) if !finding.holds() => format!("not so, but so in {text} draws"),
        (Some(_), Some((share, text))) if share.holding < share.draws => format!("in {text} draws"),
        (Some(_), _) => return None,
    };
    Some(format!("  {standing}: {}", finding.claim))
}

/// `None` without rows.
fn titled<const N: usize>(title: &str, columns: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Option<String> {
    let all: Vec<_> = std::iter::once(columns.map(str::to_lowercase)).chain(rows).map(Vec::from).collect();
    (all.len() > 1).then(|| format!("{title}:\n{}", table(all, 2)))
}
