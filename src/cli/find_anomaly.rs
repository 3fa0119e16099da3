//! `meiko find-anomaly`: a small tree on which more processors are slower, or too much faster.

use std::path::PathBuf;

use super::figures::{ReportFigures, write_report};
use super::options::{Preset, RunOptions};
use super::progress::{progress_bar, style};
use super::resources::HostOptions;
use super::terminal::{check_outputs, note, print};
use crate::catalog;
use crate::error::{Error, Result};
use crate::format::{count, printable};
use crate::names::counted;
use crate::output::Outputs;
use crate::report::document::Report;
use crate::report::explain::{command, document};
use crate::run::{Instance, Spec};
use crate::setting::Value;
use crate::study::Anomaly;
use crate::study::explain::find::{AnomalySearch, Example};
use crate::study::explain::{Explainer, baseline_of};

/// The trees that are tried grow with the machine, and each is read and run twice.
const MOST_PROCESSORS: usize = 128;
/// The default budget times the processors, or times 8 if they are fewer.
const EFFORT: u64 = 160_000;
const TREE_FILE: &str = "tree.ron";

#[derive(Clone, Copy, clap::ValueEnum)]
enum AnomalyKind {
    /// The larger machine is slower
    Detrimental,
    /// It is faster by more than the ratio of processors
    Acceleration,
}

#[derive(clap::Args)]
#[command(after_help = "The settings are those of --preset theorems, unless options say otherwise. \
                        --seed chooses the trees that are tried: another seed gives another exercise.")]
pub struct Arguments {
    kind: AnomalyKind,
    /// The processors of the smaller machine
    #[arg(long, value_name = "M", default_value_t = 1)]
    against: usize,
    /// The folder for tree.ron, tree.svg and the explanation
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Give up after this many trees [default: 20,000, and fewer beyond 8 processors]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    host: HostOptions,
    #[command(flatten)]
    figures: ReportFigures,
}

pub fn execute(mut arguments: Arguments) -> Result<()> {
    let seed = arguments.options.search.take("seed");
    let seed = seed.map_or(Ok(0), |text| u64::parse(&text).map_err(|cause| Error::input("seed", cause)))?;
    let spec = arguments.options.spec_over(Some(Preset::Theorems))?;
    arguments.options.warn_of_idle(&spec, None)?;
    let baseline = smaller_machine(&spec, arguments.against)?;
    let figures = arguments.figures.options()?;
    let control = arguments.host.control()?;
    check_outputs(&Report::paths(&arguments.out, &[Report::STORED, TREE_FILE])?, false)?;
    let (wanted, name) = match arguments.kind {
        AnomalyKind::Detrimental => (Anomaly::Detrimental, "a detrimental anomaly"),
        AnomalyKind::Acceleration => (Anomaly::Acceleration, "an acceleration anomaly"),
    };
    let what = format!("{name} on {} processors against {}", spec.processors(), arguments.against);

    let budget = arguments.budget.unwrap_or(EFFORT / spec.processors().max(8) as u64);
    let bar = progress_bar(budget as usize);
    bar.set_style(style("{bar:40} {pos}/{len} trees, {elapsed}"));
    let search = AnomalySearch { wanted, specs: [&spec, &baseline], seed, budget, control: &control };
    let (example, tried) = search.run(|| bar.inc(1))?;
    drop(bar);

    let tried = format!("{} {}", count(tried), if tried == 1 { "tree" } else { "trees" });
    let Some(Example { ron, nodes, .. }) = example else {
        let why = if control.is_cancelled() {
            "The search was interrupted"
        } else {
            "That does not prove that there is none"
        };
        return print(format_args!("Found none: no tree shows {what}, of {tried} tried. {why}.\nNothing was written."));
    };
    let file = arguments.out.join(TREE_FILE);
    let text = format!("// This tree shows {what}. No node of it can go.\n{ron}");
    let source = crate::input::name_of(&file);
    let instance = Instance::from_loaded(catalog::parse(&source, text.as_bytes(), None, None)?);
    let explainer = Explainer::new(&instance, &spec).against(arguments.against).source(vec![source]);
    let explanation = explainer.control(&control).explain()?;
    let mut outputs = Outputs::default();
    outputs.add(&file, text)?;
    write_report(outputs, &document(&explanation), &arguments.out, &figures)?;
    let again = printable(&command(&explanation).unwrap_or_default());
    print(format_args!("Found {what} after {tried}, and cut the tree down to {}.", counted(nodes, "node")))?;
    print(format_args!("    {again}\n\n{}", explanation.answer()))?;
    note(format_args!("wrote tree.ron, tree.svg and report.html into {}", arguments.out.display()));
    Ok(())
}

fn smaller_machine(spec: &Spec, against: usize) -> Result<Spec> {
    let processors = spec.processors();
    if !(2..=MOST_PROCESSORS).contains(&processors) {
        return Err(Error::input(
            "processors",
            format!("find-anomaly needs from 2 to {MOST_PROCESSORS}, not {processors}"),
        ));
    } else if !(1..processors).contains(&against) {
        let cause = format!("{against} is not between 1 and {}, one fewer than the run's processors", processors - 1);
        return Err(Error::input("against", cause));
    }
    baseline_of(spec, against)
}
