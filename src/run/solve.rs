//! The same solver and protocol on this computer's threads, with no simulation.

use serde::Serialize;

use super::instance::Instance;
use super::model::Model;
use super::simulation::run_with;
use super::spec::Spec;
use super::start::starting_point;
use super::verdict::Verdict;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::scheme::{FirstSplit, Idle, Poll, Settings};
use crate::search::Give;
use crate::solvers::{BranchOn, Symmetry};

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
    /// With `branch_on=auto` on a QAP, the matrix that the probes chose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branched_on: Option<BranchOn>,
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
    spec.validate()?;
    if !(1..=MOST_THREADS).contains(&threads) {
        return Err(Error::input("--threads", format!("{threads} is not between 1 and {MOST_THREADS}")));
    }
    let Some(programs) = spec.parts.programs(&spec.protocol, threads) else {
        return Err(Error::input("scheme", "the shared pool is an idealisation, and runs only in the simulator"));
    };
    let orientation = spec.orientation(instance, control)?;
    let solver = instance.solver(orientation.shape);
    let start = starting_point(instance, spec, orientation.shape, control, run_with)?;
    control.begin_search(start.0);
    let max_nodes = instance.max_nodes(spec.max_nodes).map(|most| most.div_ceil(threads as u64));
    let (starts, began) = (spec.starts(solver, threads, start.0, None), std::time::Instant::now());
    let done = programs.solve(starts, &|| spec.host_state(max_nodes, None), solver.host_node_bytes(), control)?;
    Ok(Solved {
        format: FORMAT,
        instance: instance.name().to_owned(),
        threads,
        host_seconds: began.elapsed().as_secs_f64(),
        nodes_bounded: done.host.tally.bounded,
        verdict: Verdict::new(solver, start, &done.host, done.leftovers)?,
        branched_on: orientation.choice(),
        probe_nodes: orientation.probe_nodes,
        messages: done.messages,
        nodes_by_thread: done.shares,
    })
}

impl Spec {
    /// The defaults of `meiko solve`. Messages between threads cost next to nothing, so an idle thread is served at
    /// once, and with the nodes that are next in line. The threads then keep close to one thread's order, and waste few
    /// nodes. A QAP is searched in the orientation that probes choose, and without mirrors.
    pub fn for_threads() -> Self {
        let (first_split, give, idle, poll) = (FirstSplit::Root, Give::Next, Idle::Ask, Poll::Iteration);
        let protocol = Settings { first_split, give, idle, poll, ..Model::V1.defaults() };
        Self { protocol, branch_on: BranchOn::Auto, symmetry: Symmetry::On, ..Self::default() }
    }
}
