//! The same solver and protocol on this computer's threads, with no simulation.

use serde::Serialize;

use super::instance::Instance;
use super::simulation::run_with;
use super::spec::Spec;
use super::start::starting_point;
use super::verdict::Verdict;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::machine::Places;
use crate::names::option;
use crate::released::{BranchOn, branched_on};

const FORMAT: u32 = 1;
const MOST_THREADS: usize = 1024;

/// What `meiko solve --json` prints. With several threads, the counts vary from run to run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solved {
    /// The version of this layout.
    pub format: u32,
    /// The instance's name.
    pub instance: String,
    /// How many searched.
    pub threads: usize,
    /// What they proved.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The search alone, without the heuristic and the probes.
    pub host_seconds: f64,
    /// Bounds computed.
    pub nodes_bounded: u64,
    /// What probes chose for `branch_on=auto`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branched_on: Option<BranchOn>,
    /// What they chose for any other setting that was `auto`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chosen: Option<String>,
    /// The bounds that they computed, which are not among `nodes_bounded`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probe_nodes: Option<u64>,
    /// Messages sent.
    pub messages: u64,
    /// Bounds computed by each thread.
    pub nodes_by_thread: Vec<u64>,
}

/// Solves `instance` on real threads, each running the program of a simulated processor.
///
/// It uses the search and the scheme of `spec`, and not its machine; [`Spec::for_threads`] has the defaults that suit
/// it. Each thread gets an equal share of `max_nodes`.
pub fn solve(instance: &Instance, spec: &Spec, threads: usize, control: &Control) -> Result<Solved> {
    let spec = &spec.clone().with_settings_of(instance);
    spec.validate()?;
    spec.guarding(instance, || solve_on_threads(instance, spec, threads, control))
}

fn solve_on_threads(instance: &Instance, spec: &Spec, threads: usize, control: &Control) -> Result<Solved> {
    if !(1..=MOST_THREADS).contains(&threads) {
        return Err(Error::input(
            option("threads", "threads"),
            format!("{threads} is not between 1 and {MOST_THREADS}"),
        ));
    }
    let Some(programs) = spec.scheme_part().and_then(|scheme| scheme.maker.as_ref()) else {
        return Err(Error::input("scheme", "the shared pool is an idealisation, and runs only in the simulator"));
    };
    let (tree, choice) = spec.tree(instance, control)?;
    let (branched_on, chosen) = branched_on(choice.as_ref());
    let solver = &*tree.solver;
    let start = starting_point(instance, spec, &tree, control, run_with)?;
    control.begin_search(start.value);
    let max_nodes = spec.max_nodes(instance).map(|most| most.div_ceil(threads as u64));
    let starts = spec.starts(solver, threads, &Places::default(), start.value, None)?;
    let began = std::time::Instant::now();
    let done = programs.solve(starts, &|share| spec.host_state(instance, max_nodes, &start, share), solver, control)?;
    Ok(Solved {
        format: FORMAT,
        instance: instance.name().to_owned(),
        threads,
        host_seconds: began.elapsed().as_secs_f64(),
        nodes_bounded: done.host.tally.bounded,
        verdict: Verdict::new(solver, instance, start, &done.host, done.leftovers)?,
        branched_on,
        chosen,
        probe_nodes: choice.map(|choice| choice.probe_nodes),
        messages: done.messages,
        nodes_by_thread: done.shares,
    })
}

impl Spec {
    /// The defaults of `meiko solve`. Messages between threads cost next to nothing, so an idle thread is served at
    /// once, and with the nodes that are next in line. The threads then keep close to one thread's order, and waste few
    /// nodes. A problem searches the smallest tree that it can.
    pub fn for_threads() -> Self {
        let mut spec = Self::default();
        for key in spec.parts.keys().iter() {
            if let Some(value) = key.on_threads {
                spec.values.presume(key.name, value.to_owned());
            }
        }
        spec
    }
}
