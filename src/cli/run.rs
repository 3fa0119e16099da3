//! `meiko run`: one simulated run.

use std::path::PathBuf;

use super::figures::{Picture, picture_paths};
use super::forecast::with_forecast;
use super::gantt::GanttOption;
use super::instance::{InstanceOptions, warn_if_contradicted, with_names};
use super::options::RunOptions;
use super::resources::HostOptions;
use super::solver::SolverOptions;
use super::summary::{processor_table, tree_row, verdict_rows};
use super::terminal::{check_outputs, note, print, print_json, row, table};
use super::trace::TraceOption;
use crate::control::Control;
use crate::error::Result;
use crate::format::{Unit, count};
use crate::output::Outputs;
use crate::problem::TESTS;
use crate::report::explain::tree;
use crate::report::machine;
use crate::report::threshold::least_memory_command;
use crate::run;
use crate::run::{Instance, Outcome, Spec, Status};
use crate::sim::Observer;
use crate::study::explain::{LinkBytes, SearchTree, Several};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceOptions,
    /// Print the whole result as one JSON object
    #[arg(long)]
    json: bool,
    /// Draw the search tree, as FILE.svg, FILE.png or FILE.pdf; a large one folds into the work of its subtrees
    #[arg(long, value_name = "FILE", group = "picture")]
    tree: Option<PathBuf>,
    /// Draw the machine, as FILE.svg, FILE.png or FILE.pdf: how busy each processor was, and what each link carried
    #[arg(long, value_name = "FILE", group = "picture")]
    draw_machine: Option<PathBuf>,
    #[command(flatten)]
    gantt: GanttOption,
    #[command(flatten)]
    trace: TraceOption,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    host: HostOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let solver = arguments.instance.start(&arguments.solver, arguments.host.remembering()?)?;
    let spec = arguments.options.spec()?;
    let (instance, source) = arguments.instance.open(solver.as_ref())?;
    arguments.options.warn_of_idle(&spec, Some(&instance))?;
    let gantt = arguments.gantt.prepare(&instance)?;
    let figures = arguments.gantt.figures.options()?;
    let tree_file = arguments.tree.as_deref().map(Picture::at).transpose()?;
    let machine_file = arguments.draw_machine.as_deref().map(Picture::at).transpose()?;
    let pictures = [gantt.as_ref().map(|gantt| &gantt.picture), tree_file.as_ref(), machine_file.as_ref()];
    let mut paths = picture_paths(&pictures, &figures);
    paths.extend(arguments.trace.path()?);
    check_outputs(&paths, arguments.json)?;
    let control = arguments.host.control_beside(solver.as_ref())?;
    let mut trace = arguments.trace.open(&spec)?;
    let mut searched = arguments.tree.as_ref().map(|_| SearchTree::new(&spec));
    let mut carried = LinkBytes::default();
    let search = |control: &Control| {
        let observers: [Option<&mut dyn Observer>; 3] = [
            searched.as_mut().map(|it| it as _),
            trace.observer().map(|it| it as _),
            (machine_file.is_some() && machine::shows_links(&spec)).then_some(&mut carried),
        ];
        let mut all = Several(observers.into_iter().flatten().collect());
        run::run_observed(&instance, &spec, control, (!all.0.is_empty()).then_some(&mut all))
    };
    let outcome = with_forecast(&instance, &spec, &control, search, |outcome| outcome.status.is_finished())?;
    let printed = if arguments.json {
        print_json(&with_names(&instance, &outcome))
    } else {
        print(summary(&instance, &source, &spec, &outcome, &control))
    };
    warn_if_contradicted(&instance, outcome.status, outcome.best_value, outcome.starting_value);

    let mut outputs = Outputs::default();
    trace.add_to(&mut outputs, &outcome)?;
    if let Some(gantt) = &gantt {
        gantt.add_to(&mut outputs, outcome.solution.as_ref(), &figures)?;
    }
    let mut drawn = Vec::new();
    drawn.extend(tree_file.zip(searched.map(|searched| tree::draw(instance.name(), &[(&searched, &outcome)]))));
    if let Some(file) = machine_file {
        drawn.push((file, machine::draw(instance.name(), &spec, &outcome, &carried)));
    }
    for (file, picture) in &drawn {
        file.add_to(&mut outputs, &picture.chart, &figures)?;
    }
    outputs.commit()?;
    for (file, picture) in &drawn {
        note(format_args!("wrote {}. {}", file.path.display(), picture.caption));
    }
    printed
}

fn summary(instance: &Instance, source: &[String], spec: &Spec, outcome: &Outcome, control: &Control) -> String {
    let bytes = |bytes: u64| Unit::Bytes.show(bytes as f64);
    let processors = crate::names::counted(spec.processors(), "processor");
    let memory = spec
        .hardware()
        .memory
        .map_or_else(String::new, |memory| format!(" of {}", Unit::Bytes.show_round(memory.0 as f64)));
    let mut rows = vec![
        row(["instance", instance.name()]),
        row(["machine", &format!("{}, {processors}", spec.machine.name)]),
        row(["search", &format!("{}, tests {}, scheme {}", spec.strategy(), spec.values.get(&TESTS), spec.scheme())]),
    ];
    rows.extend(tree_row(instance, spec, control));
    rows.extend(verdict_rows(instance, &outcome.into(), outcome.nodes_bounded));
    rows.push(row(["simulated time", &Unit::Seconds.show(outcome.simulated_seconds)]));
    rows.extend(outcome.time_source.as_ref().map(|source| row(["solver's time", source])));
    rows.extend(outcome.rounds.map(|rounds| row(["rounds", &count(rounds)])));
    rows.push(row(["messages", &format!("{}, {} in all", count(outcome.messages), bytes(outcome.message_bytes))]));
    rows.extend(outcome.busiest_link.map(|link| row(["busiest link", &link.to_string()])));
    rows.push(row(["peak memory", &format!("{}{memory}", bytes(outcome.peak_memory_bytes))]));
    if outcome.status == Status::OutOfMemory || spec.strategy().is_best_first() && spec.processors() > 1 {
        let why = match outcome.status {
            Status::OutOfMemory => "The run needs more. To find how much:",
            _ => "So much may not suffice: a first split fills at most half of the memory, and so changes with it.",
        };
        rows.extend([row(["", why]), row(["", &least_memory_command(source, spec)])]);
    }
    rows.push(row(["fingerprint", &outcome.fingerprint]));
    format!("{}\n\n{}", table(rows, usize::MAX), processor_table(outcome))
}
