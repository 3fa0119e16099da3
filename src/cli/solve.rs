//! `meiko solve`: the same solver on this computer.

use super::figures::picture_paths;
use super::forecast::with_forecast;
use super::gantt::GanttOption;
use super::instance::{InstanceOptions, warn_if_contradicted, with_names};
use super::options::{SearchOptions, changed, key_and_value};
use super::resources::HostOptions;
use super::solver::{Remembering, SolverOptions};
use super::summary::{tree_row, verdict_rows};
use super::terminal::{check_outputs, print, print_json, row, table, warn};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::{Unit, count};
use crate::output::Outputs;
use crate::run;
use crate::run::{Instance, Solved, Spec, Verdict};

#[derive(clap::Args)]
#[command(mut_arg("timings", SolverOptions::without_timings))]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceOptions,
    /// How many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// A setting of the search or the protocol; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the whole result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    gantt: GanttOption,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    host: HostOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let solver = arguments.instance.start(&arguments.solver, Remembering::Never)?;
    let mut given = arguments.search.given();
    for pair in &arguments.set {
        let (key, value) = key_and_value(pair)?;
        let declared = Spec::default().key(key)?;
        if declared.is_simulated_only || declared.is_of_machine() {
            return Err(Error::input(key, "this setting belongs to the simulated machine; use `meiko run`"));
        }
        given.push((key, value));
    }
    let spec = changed(Spec::for_threads(), &given)?;
    let (instance, _) = arguments.instance.open(solver.as_ref())?;
    let threads = arguments.threads.unwrap_or_else(run::all_cores);
    let on_threads = spec.clone().with_processors(threads);
    given.iter().filter_map(|(key, _)| on_threads.idle_warning(Some(&instance), key)).for_each(warn);
    let gantt = arguments.gantt.prepare(&instance)?;
    let figures = arguments.gantt.figures.options()?;
    check_outputs(&picture_paths(&[gantt.as_ref().map(|gantt| &gantt.picture)], &figures), arguments.json)?;
    if let Some(solver) = &solver {
        solver.programs[0].prepare_for(threads).map_err(|fault| Error::Failed(fault.to_string()))?;
    }
    let control = arguments.host.control()?;
    let search = |control: &Control| run::solve(&instance, &spec, threads, control);
    let solved = with_forecast(&instance, &spec, &control, search, |solved| solved.verdict.status.is_finished())?;
    let printed = if arguments.json {
        print_json(&with_names(&instance, &solved))
    } else {
        print(summary(&instance, &spec, &solved, &control))
    };
    let Verdict { status, best_value, starting_value, .. } = solved.verdict;
    warn_if_contradicted(&instance, status, best_value, starting_value);
    let mut outputs = Outputs::default();
    if let Some(gantt) = &gantt {
        gantt.add_to(&mut outputs, solved.verdict.solution.as_ref(), &figures)?;
    }
    outputs.commit().and(printed)
}

fn summary(instance: &Instance, spec: &Spec, solved: &Solved, control: &Control) -> String {
    let mut rows = vec![row(["instance", &solved.instance])];
    rows.extend(tree_row(instance, spec, control));
    rows.extend(verdict_rows(instance, &solved.verdict, solved.nodes_bounded));
    let shares: Vec<_> = solved.nodes_by_thread.iter().map(|&nodes| count(nodes)).collect();
    rows.extend([row(["by thread", &shares.join("  ")]), row(["time", &Unit::Seconds.show(solved.host_seconds)])]);
    table(rows, usize::MAX)
}
