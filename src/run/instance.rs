//! A problem instance of any kind, ready to be run many times.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use sha2::{Digest, Sha256};

use super::Status;
use crate::catalog;
use crate::catalog::{COSTS, Data, Format, Loaded, Published};
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::names::unknown;
use crate::problem::{Cost, Problem, Tests};
use crate::search::{self, Found, Solver};
use crate::solvers::{ProblemUser, Routes, TreeShape};
use crate::work::{Prices, SHARED_COSTS, Work, WorkCost, WorkKind};

/// An instance of a bundled problem or of your own. Clones share it.
#[derive(Clone)]
pub struct Instance(Arc<Shared>);

struct Shared {
    name: String,
    /// By [`TreeShape::index`], each once it is needed.
    trees: [OnceLock<Tree>; TreeShape::COUNT],
    loaded: Option<Loaded>,
    digest: OnceLock<String>,
    heuristic: OnceLock<Result<Option<Found>, String>>,
    comparisons: Mutex<Comparisons>,
}

struct Tree {
    solver: Box<dyn Solver>,
    optimum_search: Mutex<OptimumSearch>,
}

/// What probes have made of its two orientations, by the level of tests and by whether mirrors are skipped.
pub(super) type Comparisons = Vec<((Tests, bool), Comparison)>;

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// The nodes to be expected when branching on the first matrix and on the second, if the probes came to an end.
    pub sizes: Option<[u128; 2]>,
    pub probe_nodes: u64,
}

/// The furthest that a search for the optimum has come, and what it found if it ended.
#[derive(Clone, Copy, Default)]
pub(super) struct OptimumSearch {
    pub nodes: u64,
    pub nanoseconds: u64,
    pub optimum: Option<Option<Cost>>,
}

impl Instance {
    /// An instance of your own problem. A sweep knows it by `name` alone, so give other data another name.
    pub fn new(name: impl Into<String>, problem: impl Problem) -> Self {
        let instance = Self::assemble(name.into(), None);
        instance.0.trees[0].get_or_init(|| Tree::new(search::solver(problem)));
        instance
    }

    /// A bundled instance or a file. `FILE:NAME` and `FILE:3` pick one from a collection.
    pub fn open(source: &str) -> Result<Self> {
        Self::open_as(source, None)
    }

    pub(crate) fn open_as(source: &str, format: Option<Format>) -> Result<Self> {
        catalog::load(source, format).map(Self::from_loaded)
    }

    /// A bundled instance, whatever files lie in the working folder.
    pub(crate) fn bundled(name: &str) -> Result<Self> {
        let entry = catalog::bundled().iter().find(|entry| entry.name == name);
        let names = catalog::bundled().iter().map(|entry| entry.name);
        entry.ok_or_else(|| Error::input("instance", unknown("instance", name, names)))?.load().map(Self::from_loaded)
    }

    pub(crate) fn from_loaded(loaded: Loaded) -> Self {
        Self::assemble(loaded.name.clone(), Some(loaded))
    }

    fn assemble(name: String, loaded: Option<Loaded>) -> Self {
        let (trees, digest, heuristic, comparisons) = Default::default();
        Self(Arc::new(Shared { name, trees, loaded, digest, heuristic, comparisons }))
    }

    /// What results call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// A hash of the numbers of an instance that was read, or of the name of one that was not.
    pub(crate) fn digest(&self) -> &str {
        self.0.digest.get_or_init(|| self.data().map_or_else(|| sha256(&self.name()), sha256))
    }

    /// The numbers, unless the problem is the user's own.
    pub(crate) fn data(&self) -> Option<&Data> {
        self.0.loaded.as_ref().map(|loaded| &loaded.data)
    }

    /// The bundled problem's name, unless the problem is the user's own.
    pub(crate) fn problem(&self) -> Option<&'static str> {
        self.data().map(Data::problem)
    }

    pub(crate) fn published(&self) -> Option<Published> {
        self.0.loaded.as_ref()?.published
    }

    /// The limit on a search's nodes: the one `given`, or else the instance's own if it may never end.
    pub(crate) fn max_nodes(&self, given: Option<u64>) -> Option<u64> {
        given.or_else(|| self.data()?.node_limit())
    }

    /// One line on what its file was taken for, with the reader's notes.
    pub(crate) fn taken_for(&self) -> Option<&str> {
        self.0.loaded.as_ref()?.taken_for.as_deref()
    }

    /// How a run that ended so contradicts an optimum or a bound that the file states, if it does.
    pub(crate) fn contradiction(&self, status: Status, best: Option<Cost>, start: Option<Cost>) -> Option<String> {
        let stated = self.0.loaded.as_ref()?.stated;
        let is_above = |value: &Cost| status.is_finished() && stated.upper.is_some_and(|upper| *value > upper);
        let found = match (best, status.is_finished()) {
            (Some(best), true) if is_above(&best) || Some(best) < stated.lower => format!("the optimum is {best}"),
            (Some(best), false) if Some(best) < stated.lower => format!("a solution has the value {best}"),
            (Some(_), _) => return None,
            (None, _) => format!("no solution is below {}", start.filter(is_above)?),
        };
        let (name, stated) = (self.name(), stated.in_words()?);
        Some(format!(
            "this run contradicts its file: {name} states {stated}, but {found}; the file may hold another problem \
             than it was read as, or a wrong value"
        ))
    }

    /// Its jobs and machines, if its solutions are schedules.
    pub(crate) fn routes(&self) -> Option<Routes> {
        self.data()?.routes()
    }

    /// Whether `branch_on` and `symmetry` act on it.
    pub(crate) fn has_shapes(&self) -> bool {
        self.data().is_some_and(|data| data.has_shapes())
    }

    /// Whether probes tell the size of its search.
    pub(crate) fn is_predictable(&self) -> bool {
        self.data().is_some_and(|data| data.is_predictable())
    }

    fn tree(&self, shape: TreeShape) -> &Tree {
        let shape = if self.has_shapes() { shape } else { TreeShape::default() };
        self.0.trees[shape.index()].get_or_init(|| {
            let data = self.data().expect("a user's problem came with its solver");
            Tree::new(data.clone().with_problem(shape, Erase))
        })
    }

    pub(crate) fn solver(&self, shape: TreeShape) -> &dyn Solver {
        &*self.tree(shape).solver
    }

    /// Its kinds of work, each with its place among a machine's costs. A user's problem has every [`WorkKind`].
    pub(super) fn costs(&self) -> impl Iterator<Item = (usize, WorkCost)> {
        let own = self.data().map(Data::own_costs);
        COSTS.into_iter().enumerate().filter(move |(place, cost)| match own {
            Some(own) => SHARED_COSTS.iter().chain(own).any(|ours| ours.key == cost.key),
            None => *place < WorkKind::COUNT,
        })
    }

    /// What its kinds of work cost on `machine`.
    pub(crate) fn prices(&self, machine: &Machine) -> Prices {
        let mut prices = [Default::default(); WorkKind::COUNT];
        self.costs().for_each(|(place, cost)| prices[cost.kind as usize] = machine.costs[place]);
        Prices::new(prices)
    }

    /// The counts that are not zero, by the names of their costs.
    pub(crate) fn work_by_name(&self, work: &Work) -> BTreeMap<String, u64> {
        let counted = self.costs().filter(|(_, cost)| work[cost.kind] > 0);
        counted.map(|(_, cost)| (cost.name().to_owned(), work[cost.kind])).collect()
    }

    /// The problem's starting solution, worked out once, and the same whichever tree is searched.
    pub(crate) fn heuristic(&self) -> Result<Option<Found>> {
        self.0.heuristic.get_or_init(|| self.solver(TreeShape::default()).heuristic()).clone().map_err(Error::Check)
    }

    pub(super) fn knows_heuristic(&self) -> bool {
        self.0.heuristic.get().is_some()
    }

    pub(super) fn optimum_search(&self, shape: TreeShape) -> &Mutex<OptimumSearch> {
        &self.tree(shape).optimum_search
    }

    pub(super) fn comparisons(&self) -> &Mutex<Comparisons> {
        &self.0.comparisons
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Tree {
    fn new(solver: Box<dyn Solver>) -> Self {
        Self { solver, optimum_search: Mutex::default() }
    }
}

/// Hides a bundled problem's types.
struct Erase;

impl ProblemUser for Erase {
    type Output = Box<dyn Solver>;

    fn take(self, problem: impl Problem) -> Box<dyn Solver> {
        search::solver(problem)
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Instance").field(&self.name()).finish()
    }
}

fn sha256(value: &impl Serialize) -> String {
    let bytes = serde_json::to_vec(value).expect("instances are plain numbers and text");
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
