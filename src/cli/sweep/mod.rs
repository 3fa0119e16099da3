//! `meiko sweep`: many runs, their results as CSV, and a report with plots.

mod cluster;
mod ensemble;
mod forecast;

use std::num::NonZero;
use std::path::{Path, PathBuf};

use cluster::{ClusterOptions, LATE_FOR_MERGE, SlurmSweep, look_again, missing_names};
pub use ensemble::EnsembleOptions;

use super::figures::ReportFigures;
use super::options::RunOptions;
use super::resources::HostOptions;
use super::solver::SolverOptions;
use super::terminal::{check_outputs, note, print, table, warn};
use crate::catalog::Format;
use crate::error::{Error, Result};
use crate::format::figure::FigureOptions;
use crate::format::{printable, shell_line};
use crate::names::counted;
use crate::output;
use crate::run::{Spec, Status, all_cores};
use crate::study::sweep::slurm::Array;
use crate::study::sweep::{OtherModel, Store, StudyFile, SweepPlan, SweepResults, SweepRuns, ValueList};

/// Beyond this many rows the results are left to the report.
const MOST_PRINTED: usize = 64;

const LISTS: &str = "\
Every option under Machine and Search, and --max-nodes and --max-time, takes a list of values and ranges:
  -p 1,2,4,8   --seed 1..20   -p 1..256:x2   --latency 0,10us..100ms:x10   --memory 1MiB..4MiB:1MiB
  --strategy lazy-dfs,eager-befs   --set exchange_period=16,128   --model 1,2
A comma always separates values: write a thousand as 1000 or 1_000.";

#[derive(clap::Args)]
#[command(after_help = LISTS)]
pub struct Arguments {
    /// Bundled names or files of instances, or one study file
    #[arg(required_unless_present = "solver", value_name = "INSTANCE|STUDY.ron", value_parser = super::options::file_name())]
    sources: Vec<String>,
    /// The instance files' layout, where their content leaves doubt
    #[arg(long, conflicts_with = "solver")]
    format: Option<Format>,
    /// The folder for the results, the report and the stored runs
    #[arg(long, value_name = "DIR", default_value = "sweep")]
    out: PathBuf,
    /// The report's title
    #[arg(long)]
    title: Option<String>,
    /// Add no one-processor runs for the sake of speedups
    #[arg(long)]
    no_baselines: bool,
    #[command(flatten)]
    ensemble: EnsembleOptions,
    /// Make again the stored runs of earlier releases, to fill the columns of results.csv that they lack
    #[arg(long, conflicts_with = "merge")]
    remake_old_runs: bool,
    /// List the runs and estimate their cost, and make none
    #[arg(long)]
    dry_run: bool,
    /// How many runs to make at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    host: HostOptions,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    cluster: ClusterOptions,
    #[command(flatten)]
    layout: LayoutOptions,
    #[command(flatten)]
    figures: ReportFigures,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Axes of the plots (a swept setting, instance, machine or variant)")]
struct LayoutOptions {
    /// The axis that goes on x [default: each that is a number]
    #[arg(long, value_name = "AXIS")]
    x: Option<String>,
    /// What is plotted: time, speedup, efficiency, nodes, peak-memory, messages, or any other columns of results.csv
    #[arg(long, value_name = "COLUMNS")]
    y: Option<String>,
    /// The axes whose values get a line each
    #[arg(long, value_name = "AXES")]
    lines: Option<String>,
    /// The axes whose values get a plot each
    #[arg(long, value_name = "AXES")]
    panels: Option<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let Arguments { out, cluster, .. } = arguments;
    let sources: Vec<String> = arguments.sources.iter().flat_map(|source| names(source)).collect();
    let files = if arguments.solver.solver.is_some() { StudyFile::instances_among(&sources)? } else { Vec::new() };
    let solver = arguments.solver.start(&files, arguments.host.remembering()?)?;
    let mut study = study(&sources, arguments)?;
    if solver.is_some() {
        // Slurm's tasks would take a file with the name of a bundled instance for that instance.
        let absolute = |file: &String| std::path::absolute(file).map_err(|cause| Error::input(file, cause));
        study.instances = files.iter().map(|file| absolute(file).map(crate::input::name_of)).collect::<Result<_>>()?;
    }
    let subjects = solver.as_ref().map_or_else(|| study.subjects(), |solver| Ok(solver.subjects.clone()))?;
    let jobs = arguments.jobs.map(NonZero::get);
    let mut sweep = study.open_on(subjects)?.jobs(jobs.unwrap_or_else(all_cores));
    sweep.remakes_old_runs = arguments.remake_old_runs;
    sweep.subjects.iter().for_each(|subject| super::instance::announce(&subject.instance));
    let control = arguments.host.control_beside(solver.as_ref())?;
    let report = SweepResults::paths(out)?;
    if !arguments.dry_run && cluster.shard.is_none() {
        check_outputs(&report, false)?;
    }
    let mut batch = SweepRuns::new(SweepPlan::new(sweep, &control)?, Some(out), &control);
    cluster.narrow(&mut batch)?;
    batch.load();
    announce(&batch, arguments)?;
    let mut shard_options = arguments.solver.words(|path| std::path::absolute(path))?;
    shard_options.extend(arguments.host.host_memory.iter().flat_map(|cap| ["--host-memory".to_owned(), cap.clone()]));
    shard_options.extend(arguments.remake_old_runs.then(|| "--remake-old-runs".to_owned()));
    let on_slurm = (cluster.slurm && !batch.missing().is_empty()).then_some(SlurmSweep {
        options: cluster,
        study: &study,
        folder: out,
        jobs,
        shard_options,
    });
    if arguments.dry_run {
        // It leaves the cluster alone, and so knows of no limit.
        let array = on_slurm.map(|on_slurm| on_slurm.array(missing_names(&batch), usize::MAX)).transpose()?;
        list(&batch, array.as_ref())?;
        return forecast::announce(&batch, &control);
    }
    if !cluster.merge && !batch.missing().is_empty() {
        batch.store.iter().flat_map(Store::folders).try_for_each(|folder| output::check_folder(&folder))?;
    }
    if let Some(on_slurm) = on_slurm {
        on_slurm.run(&mut batch, &control)?;
    } else if cluster.merge {
        look_again(&mut batch, LATE_FOR_MERGE, &control);
    } else {
        forecast::run_with_progress(&mut batch)?;
    }
    if control.is_cancelled() {
        let left = counted(batch.missing().len(), "run");
        return Err(Error::Failed(format!("interrupted with {left} to go; the same command resumes")));
    }
    if batch.capped() > 0 {
        let capped = counted(batch.capped(), "run");
        warn(format_args!(
            "the cap on host memory stopped {capped}, which will be tried again next time; raise --host-memory"
        ));
    }
    if let Err(failures) = batch.failures() {
        // The other runs are stored, and are worth a report.
        if cluster.shard.is_none() && batch.missing().len() < batch.runs.len() {
            conclude(&batch, arguments, &study.figures)?;
        }
        return Err(failures);
    }
    match cluster.shard {
        Some(_) if batch.capped() > 0 => Err(Error::Failed("the shard is not complete".to_owned())),
        Some(_) => {
            batch.results().contradictions().for_each(warn);
            print("The shard is stored. When all are, --merge in place of --shard writes the results.")
        }
        None => batch.check_complete().and_then(|()| conclude(&batch, arguments, &study.figures)),
    }
}

/// The study file, if one is named, with the options in place of its own values.
fn study(sources: &[String], arguments: &Arguments) -> Result<StudyFile> {
    let mut study = StudyFile::default();
    for source in sources {
        match StudyFile::read_if_study(Path::new(source))? {
            Some(file) if sources.len() == 1 && arguments.solver.solver.is_some() => study = file,
            Some(file) if sources.len() == 1 => study = file.with_instances(source)?,
            Some(_) => return Err(Error::input(source, "a study names its own instances, so it must come alone")),
            None => study.instances.push(source.clone()),
        }
    }
    let given = arguments.options.given()?;
    for (index, (key, values)) in given.iter().enumerate() {
        if given[..index].iter().any(|(earlier, _)| earlier == key) {
            return Err(Error::input(key, "the setting is given twice; list its values with commas"));
        }
        study.settings.set(key, values)?;
    }
    study.machines = arguments.options.machine.machine.as_deref().map_or(study.machines, names);
    study.instance_format = arguments.format.map(|format| format.to_string()).or(study.instance_format);
    study.title = arguments.title.clone().or(study.title);
    study.figures = arguments.figures.over(&study.figures)?;
    study.baselines &= !arguments.no_baselines;
    study.ensemble = arguments.ensemble.draws(study.ensemble)?;
    let file = arguments.ensemble.ensemble_file.as_ref().map(crate::input::name_of);
    study.ensemble_file = file.or(study.ensemble_file);
    let LayoutOptions { x, y, lines, panels } = &arguments.layout;
    study.y = y.clone().map(ValueList::Text).or(study.y);
    // They go together, since one of the file's could clash with one given here.
    if x.is_some() || lines.is_some() || panels.is_some() {
        study.x = x.clone();
        study.lines = lines.clone().map(ValueList::Text);
        study.panels = panels.clone().map(ValueList::Text);
    }
    Ok(study)
}

/// Names with commas between them, unless a file has that very name.
fn names(text: &str) -> Vec<String> {
    let file = text.rsplit_once(':').map_or(text, |(file, _pick)| file);
    if crate::input::path_of(text).exists() || file.contains(',') && crate::input::path_of(file).exists() {
        return vec![text.to_owned()];
    }
    text.split(',').map(str::to_owned).collect()
}

fn announce(batch: &SweepRuns, arguments: &Arguments) -> Result<()> {
    let all = batch.runs.len();
    let missing = batch.missing().len();
    note(format_args!("{}: {} stored, {missing} to do", counted(all, "distinct run"), all - missing));
    if batch.damaged > 0 {
        warn(format_args!("found damage in {}, now counted as missing", counted(batch.damaged, "stored run")));
    }
    for OtherModel { folder, version, runs } in batch.store.iter().flat_map(Store::other_models) {
        let folder = folder.display();
        let runs = counted(runs, "run");
        match version.filter(|&version| Spec::for_model(version).is_ok()) {
            Some(version) => warn(format_args!(
                "{folder} holds {runs} of another version of the model, which this sweep leaves alone. \
                 To resume or merge those of model {version}, give --model {version} (in a study file, `model: {version}`)"
            )),
            None => {
                warn(format_args!("{folder} holds {runs} of another version of the model, which this release lacks"))
            }
        }
    }
    let (given, typed) = (arguments.options.given()?, arguments.options.typed()?);
    let is_presets = |key: &str| given.iter().any(|pair| pair.0 == key) && typed.iter().all(|pair| pair.0 != key);
    batch.plan.idle.iter().filter(|(key, _)| !is_presets(key)).for_each(|(_, warning)| warn(warning));
    Ok(())
}

fn list(batch: &SweepRuns, array: Option<&Array>) -> Result<()> {
    let line = |&run: &usize| {
        format!("{}  {}", if batch.has(run) { "stored" } else { "to do " }, printable(&batch.label(run)))
    };
    let job = array.map(|array| format!("\nsbatch {}\n\n{}", shell_line(&array.arguments), array.script.trim_end()));
    print(batch.runs.iter().map(line).chain(job).collect::<Vec<_>>().join("\n"))
}

fn conclude(batch: &SweepRuns, Arguments { out, cluster, .. }: &Arguments, figures: &FigureOptions) -> Result<()> {
    let store = &batch.store;
    let runs = counted(batch.runs.len(), "stored run");
    let results = batch.results();
    let turn = store.as_ref().and_then(Store::take_turn);
    results.write_files(out, figures)?.into_iter().for_each(warn);
    drop(turn);
    results.contradictions().for_each(warn);
    if let Some((rows, numbers_from)) = results.overview(MOST_PRINTED) {
        let band = results.band_caption().map(|band| format!("{band}\n")).unwrap_or_default();
        print(table(rows, numbers_from) + "\n" + &band)?;
    }
    let full = results.sorted_rows().filter(|row| row.draw() == 0 && row.status() == Status::OutOfMemory).last();
    if let Some(command) = full.and_then(|row| results.memory_command(row.point)) {
        print(format_args!(
            "To find the least memory that suffices to 1%, as for one of these:\n  {}",
            printable(&command)
        ))?;
    }
    if results.old_runs() > 0 {
        note(format_args!(
            "note: an earlier release stored {} without some measures, such as message_hops, so those are empty in \
             results.csv; sweep with --remake-old-runs to fill them",
            counted(results.old_runs(), "run")
        ));
    }
    if cluster.merge {
        let folders: Vec<_> =
            store.iter().flat_map(Store::folders).map(|folder| folder.display().to_string()).collect();
        print(format_args!("Merged {runs} from {}, and made none.", printable(&folders.join(" and "))))?;
    }
    let file = |name| printable(&out.join(name).display().to_string());
    let rows = counted(results.rows().count(), "row");
    print(format_args!("Wrote {} ({rows}), {} and {}.", file("results.csv"), file("report.md"), file("report.html")))
}
