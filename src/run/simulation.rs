//! One simulated run, from its specification to its outcome.

use std::sync::Arc;
use std::time::Duration;

use super::batch::reached_the_cap;
use super::instance::{Instance, InstanceTree};
use super::outcome::{FORMAT, Outcome, ProcessorOutcome};
use super::spec::Spec;
use super::start::{StartingPoint, starting_point};
use super::tree::ProbedChoice;
use super::verdict::Verdict;
use crate::blame::{PartFault, catching};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::problem::Cost;
use crate::released::branched_on;
use crate::scheme::State;
use crate::search::{MOST_NODE_BYTES, NodeLog};
use crate::setting::InvalidSetting;
use crate::sim::{Conditions, Engine, Lockstep, Observer, Record};

/// The most that a processor of a bundled scheme takes on the host before it has a node or a message.
const SET_UP_BYTES: u64 = 2560;

/// Solves `instance` on the simulated machine. The outcome depends on these two arguments alone.
///
/// Running out of simulated memory, or into a limit, is an outcome and no error.
pub fn run(instance: &Instance, spec: &Spec) -> Result<Outcome> {
    Simulation::new(instance, spec)?.finish()
}

/// Like [`run`], but another thread can watch or cancel it, and its use of this computer's memory can be capped.
pub fn run_with(instance: &Instance, spec: &Spec, control: &Control) -> Result<Outcome> {
    Simulation::with_control(instance, spec, control)?.finish()
}

pub fn run_observed(
    instance: &Instance,
    spec: &Spec,
    control: &Control,
    observer: Option<&mut dyn Observer>,
) -> Result<Outcome> {
    let (engine, launched) = launch(instance, spec, control, observer.map(|observer| observer as &mut dyn Observer))?;
    launched.finish(engine)
}

/// A run that can be stepped and looked into. Looking changes nothing.
///
/// ```
/// use meiko::{Instance, Simulation, Spec};
///
/// let mut simulation = Simulation::new(&Instance::open("nug10")?, &Spec::default().with_processors(4))?;
/// while simulation.processors().any(|processor| processor.nodes_bounded == 0) && simulation.step() {}
/// let all_have_worked = simulation.now();
///
/// assert!(all_have_worked.as_secs_f64() < simulation.finish()?.simulated_seconds / 2.0);
/// # Ok::<(), meiko::Error>(())
/// ```
pub struct Simulation {
    engine: Box<dyn Engine>,
    launched: Launched,
    fault: Option<PartFault>,
}

/// A processor as its last step left it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProcessorView {
    /// What it wants next.
    pub state: State,
    /// When that step ends, which may be later than [`Simulation::now`].
    pub clock: Duration,
    /// The nodes in its pool. A shared pool is shown as processor 0's.
    pub pool_size: usize,
    /// The value that its search has to beat.
    pub incumbent: Option<Cost>,
    /// Bounds computed so far.
    pub nodes_bounded: u64,
    /// Messages sent so far.
    pub messages_sent: u64,
    /// Messages that have arrived, and that it has not read.
    pub unread_messages: usize,
}

impl Simulation {
    /// The run at its start.
    pub fn new(instance: &Instance, spec: &Spec) -> Result<Self> {
        Self::with_control(instance, spec, &Control::default())
    }

    /// The same, under `control`.
    pub fn with_control(instance: &Instance, spec: &Spec, control: &Control) -> Result<Self> {
        launch(instance, spec, control, None).map(|(engine, launched)| Self { engine, launched, fault: None })
    }

    /// Lets one event happen: a processor's step, a message's move, or a shared pool's round. False once the run is
    /// over, and [`finish`](Self::finish) then says how it ended.
    pub fn step(&mut self) -> bool {
        self.fault.is_none()
            && catching(|| self.engine.step()).unwrap_or_else(|fault| {
                self.fault = Some(fault);
                false
            })
    }

    /// The simulated time of the last event.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.engine.now().0)
    }

    /// Each processor, in the order of their numbers.
    pub fn processors(&self) -> impl ExactSizeIterator<Item = ProcessorView> {
        self.engine.accounts().iter().enumerate().map(|(id, account)| {
            let (state, unread_messages) = self.engine.state(id);
            ProcessorView {
                state,
                clock: Duration::from_nanos(account.clock.0),
                pool_size: account.pool.nodes,
                incumbent: account.pool.incumbent,
                nodes_bounded: account.nodes_bounded,
                messages_sent: account.messages_sent,
                unread_messages,
            }
        })
    }

    /// Steps to the end.
    pub fn finish(self) -> Result<Outcome> {
        match &self.fault {
            Some(fault) => Err(self.launched.spec.blame(&self.launched.instance, fault)),
            None => self.launched.finish(self.engine),
        }
    }
}

/// What a run began with.
struct Launched {
    instance: Instance,
    spec: Spec,
    tree: Arc<InstanceTree>,
    choice: Option<ProbedChoice>,
    start: StartingPoint,
}

fn launch<'a>(
    instance: &Instance,
    spec: &Spec,
    control: &Control,
    observer: Option<&'a mut dyn Observer>,
) -> Result<(Box<dyn Engine + 'a>, Launched)> {
    spec.clone().with_settings_of(instance).validate()?;
    spec.guarding(instance, || launch_valid(instance, spec.resolved(instance), control, observer))
}

fn launch_valid<'a>(
    instance: &Instance,
    spec: Spec,
    control: &Control,
    mut observer: Option<&'a mut dyn Observer>,
) -> Result<(Box<dyn Engine + 'a>, Launched)> {
    let (tree, choice) = spec.tree(instance, control)?;
    let solver = &*tree.solver;
    let machine = spec.hardware();
    let node_bytes = solver.node_bytes();
    if node_bytes > MOST_NODE_BYTES {
        return Err(Error::input(instance.name(), format!("a node of {node_bytes} bytes is larger than 4 GiB")));
    }
    let start = starting_point(instance, &spec, &tree, control, run_with)?;
    control.begin_search(start.value);
    let mut host = spec.host_state(instance, spec.max_nodes(instance), &start, control);
    // Runs side by side count their set-up too. So only one at a time has it on top of the cap, when it is made alone.
    if control.is_share() && !host.memory.keep(machine.processors * SET_UP_BYTES) {
        return Err(reached_the_cap(instance));
    }
    host.log = observer.as_ref().and_then(|observer| observer.subtree_depth()).map(NodeLog::new);
    observer.iter_mut().for_each(|observer| observer.begins(solver.value_scale()));
    let routes = machine.routes().map_err(InvalidSetting::into_error)?;
    let places = spec.places(&machine, &routes);
    let conditions = Conditions {
        places: places.clone(),
        values: spec.values.clone(),
        machine: machine.clone(),
        node_bytes,
        node_heap_bytes: solver.node_heap_bytes(),
        host,
        control: control.clone(),
        observer,
    };
    let capacity = machine.usable_memory().and_then(|bytes| bytes.checked_div(node_bytes));
    let engine = if let Some(programs) = spec.scheme_part().and_then(|scheme| scheme.maker.as_ref()) {
        programs.simulate(spec.starts(solver, spec.processors(), &places, start.value, capacity)?, routes, conditions)
    } else {
        let capacity = capacity.and_then(|nodes| nodes.checked_mul(machine.processors));
        Box::new(Lockstep::new(spec.searchers(solver, start.value, capacity)?(0), conditions))
    };
    Ok((engine, Launched { instance: instance.clone(), spec, tree, choice, start }))
}

impl Launched {
    fn finish(self, mut engine: Box<dyn Engine + '_>) -> Result<Outcome> {
        let (instance, spec) = (self.instance.clone(), self.spec.clone());
        spec.guarding(&instance, || {
            engine.run();
            self.outcome(engine)
        })
    }

    fn outcome(self, engine: Box<dyn Engine + '_>) -> Result<Outcome> {
        let Self { instance, spec, tree, choice, start } = self;
        let mut record = engine.close();
        let work = record.host.work().by_name();
        let Record { host, accounts, .. } = &record;
        let verdict = Verdict::new(&*tree.solver, &instance, start, host, record.leftovers)?;
        let (branched_on, chosen) = branched_on(choice.as_ref());
        let of_processor = |(rank, account)| ProcessorOutcome::new(rank, record.places.moved(rank), account);
        Ok(Outcome {
            format: FORMAT,
            model_version: spec.model(),
            status: verdict.status,
            limit: verdict.limit,
            full_processor: verdict.full_processor,
            best_value: verdict.best_value,
            solution: verdict.solution,
            starting_value: verdict.starting_value,
            lower_bound: verdict.lower_bound,
            gap: verdict.gap,
            value_scale: verdict.value_scale,
            simulated_seconds: record.end.seconds(),
            simulated_nanoseconds: record.end.0,
            nodes_bounded: host.tally.bounded,
            critical_nodes: verdict.critical_nodes,
            branched_on,
            chosen,
            probe_nodes: choice.map(|choice| choice.probe_nodes),
            iterations: host.tally.iterations,
            rounds: record.rounds,
            messages: accounts.iter().map(|account| account.messages_sent).sum(),
            message_bytes: record.bytes_sent,
            message_hops: record.hops,
            busiest_link: record.busiest_link,
            peak_memory_bytes: accounts.iter().map(|account| account.peak_memory).max().unwrap_or(0),
            node_bytes: tree.solver.node_bytes(),
            work,
            time_source: instance.time_source(),
            fingerprint: format!("{:016x}", record.fingerprint),
            per_processor: accounts.iter().enumerate().map(of_processor).collect(),
            spec: spec.to_json(&instance),
        })
    }
}
