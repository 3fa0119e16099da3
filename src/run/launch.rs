//! From a specification to what each processor starts with, on any kind of machine.

use std::sync::Arc;

use super::instance::Instance;
use super::spec::Spec;
use super::start::StartingPoint;
use crate::blame::{Culprit, PartFault, calling, catching};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::machine::hardware::CORES_PER_NODE;
use crate::machine::{Machine, Places, Routes};
use crate::native::{self, Finished, HostMaker};
use crate::problem::{Context, Cost, TESTS};
use crate::random::SEED;
use crate::scheme::{Position, Process, Program, Settings, Setup, Surroundings};
use crate::search::best_first::{HEAP_LEVEL, TIES, WHEN_FULL};
use crate::search::gap::{Allowance, GAP};
use crate::search::{HostState, OrderSetup, Searcher, Solver};
use crate::setting::{InvalidSetting, Key, SharedValues};
use crate::sim::{Conditions, Engine, EventLoop};
use crate::work::{OPERATION, POOL_STORE, WorkTally, prices};

/// What each processor starts with.
pub type Starts = Vec<(Setup, Box<dyn Searcher>)>;

/// A function that makes programs, with their type hidden.
pub trait ProgramMaker: Send + Sync {
    fn simulate<'a>(&self, starts: Starts, routes: Routes, with: Conditions<'a>) -> Box<dyn Engine + 'a>;
    fn solve(&self, starts: Starts, host: &HostMaker<'_>, solver: &dyn Solver, control: &Control) -> Result<Finished>;
}

impl<P: Program, F: Fn(&Setup) -> P + Send + Sync> ProgramMaker for F {
    fn simulate<'a>(&self, starts: Starts, routes: Routes, with: Conditions<'a>) -> Box<dyn Engine + 'a> {
        let wired = Wired { machine: with.machine.clone(), routes: routes.clone(), places: with.places.clone() };
        Box::new(EventLoop::new(processes(self, starts, Arc::new(wired)), routes, with))
    }

    fn solve(&self, starts: Starts, host: &HostMaker<'_>, solver: &dyn Solver, control: &Control) -> Result<Finished> {
        let threads = Arc::new(OnThreads(starts.len()));
        native::solve(processes(self, starts, threads), host, solver, control)
    }
}

struct Wired {
    machine: Machine,
    routes: Routes,
    places: Places,
}

impl Surroundings for Wired {
    fn neighbours(&self, rank: usize) -> Vec<usize> {
        let processors = self.machine.neighbours(&self.routes, self.places.processor_of(rank));
        let mut ranks = Vec::from_iter(processors.into_iter().map(|processor| self.rank_at(processor)));
        ranks.sort_unstable();
        ranks
    }

    fn rank_at(&self, place: usize) -> usize {
        self.places.rank_on(place)
    }
}

struct OnThreads(usize);

impl Surroundings for OnThreads {
    fn neighbours(&self, rank: usize) -> Vec<usize> {
        (0..self.0).filter(|&other| other != rank).collect()
    }

    fn rank_at(&self, place: usize) -> usize {
        place
    }
}

fn processes<P: Program>(make: impl Fn(&Setup) -> P, starts: Starts, around: Arc<dyn Surroundings>) -> Vec<Process<P>> {
    let process = |(setup, searcher): (Setup, _)| Process::new(make(&setup), setup.position, searcher, around.clone());
    calling(Culprit::Scheme, || starts.into_iter().map(process).collect())
}

// The specification must be valid for all of these.
impl Spec {
    /// Does `work`, in which a panic of one of the run's parts becomes an error.
    pub(crate) fn guarding<T>(&self, instance: &Instance, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catching(work).unwrap_or_else(|fault| Err(self.blame(instance, &fault)))
    }

    pub(super) fn blame(&self, instance: &Instance, PartFault { culprit, words }: &PartFault) -> Error {
        Error::Check(match culprit {
            Culprit::Problem => format!("the problem of `{}` {words}", instance.name()),
            Culprit::Order => format!("the order `{}` {words}", self.order().map_or("", |order| order.name)),
            Culprit::Scheme => format!("the scheme `{}` {words}", self.scheme()),
        })
    }

    pub(super) fn host_state(
        &self,
        instance: &Instance,
        max_nodes: Option<u64>,
        start: &StartingPoint,
        control: &Control,
    ) -> HostState {
        let context = Context {
            tests: self.values.get(&TESTS),
            eager: self.strategy().is_eager(),
            work: self.work_tally(instance),
            control: Some(control.clone()),
            ..Context::default()
        };
        HostState::new(context, max_nodes, start.solution.as_ref().map(|found| found.value), control)
    }

    /// An order's own kinds are work on the pool. Any part may count those that the first release gave to all.
    fn work_tally(&self, instance: &Instance) -> WorkTally {
        let owners: [(&[Key], _); 5] = [
            (instance.keys(), false),
            (&[POOL_STORE.key(), HEAP_LEVEL.key()], true),
            (&[OPERATION.key()], false),
            (self.order().map_or(&[], |order| &order.keys), true),
            (self.scheme_part().map_or(&[], |scheme| &scheme.keys), false),
        ];
        let kinds = owners.iter().flat_map(|&(keys, is_on_pool)| {
            prices(keys, &self.values).map(move |(key, price)| (key, price, is_on_pool))
        });
        WorkTally::new(&kinds.collect::<Vec<_>>())
    }

    /// Makes the pool of any processor.
    pub(super) fn searchers<'a>(
        &'a self,
        solver: &'a dyn Solver,
        start: Option<Cost>,
        capacity: Option<u64>,
    ) -> Result<impl Fn(usize) -> Box<dyn Searcher>> {
        let gap = self.allowance(solver)?;
        let order = self.order().expect("a valid specification has its order");
        let setup = OrderSetup {
            processor: 0,
            seed: self.values.get(&SEED),
            ties: self.values.get(&TIES),
            when_full: self.values.get(&WHEN_FULL),
            capacity,
            values: SharedValues::of(&self.values),
        };
        Ok(move |processor| solver.searcher((order.maker)(&OrderSetup { processor, ..setup }), processor, start, gap))
    }

    pub(super) fn allowance(&self, solver: &dyn Solver) -> Result<Allowance> {
        self.values.get(&GAP).allowance(solver.value_scale()).map_err(InvalidSetting::into_error)
    }

    pub(super) fn starts(
        &self,
        solver: &dyn Solver,
        processors: usize,
        places: &Places,
        start: Option<Cost>,
        capacity: Option<u64>,
    ) -> Result<Starts> {
        let searcher = self.searchers(solver, start, capacity)?;
        let first = Setup {
            position: Position { id: 0, processors },
            settings: Settings::of(&self.values, self.scheme()),
            capacity,
            place: 0,
            cores_per_node: self.values.get(&CORES_PER_NODE).min(processors as u64) as usize,
            start,
            seed: self.values.get(&SEED),
            values: SharedValues::of(&self.values),
        };
        let setup = |id| Setup { position: Position { id, processors }, place: places.processor_of(id), ..first };
        Ok((0..processors).map(|id| (setup(id), searcher(id))).collect())
    }
}
