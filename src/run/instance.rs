//! A problem instance of any kind, ready to be run many times.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use sha2::{Digest, Sha256};

use super::Status;
use super::tree::{AUTO, probed_setting};
use crate::catalog::{self, Data, Format, Loaded, Published};
use crate::error::{Error, Result};
use crate::format::hex;
use crate::problem::{Cost, Problem, Tests};
use crate::released::costs_of_problems;
use crate::search::{AnyProblem, Found, Solver};
use crate::setting::{Key, Values};
use crate::solvers::JobRoutes;

/// An instance of a bundled problem or of your own. Clones share it.
#[derive(Clone)]
pub struct Instance(Arc<InstanceState>);

struct InstanceState {
    name: String,
    /// The settings of its problem.
    keys: Vec<Key>,
    /// Those that were last needed, the newest last.
    trees: Mutex<Vec<Arc<InstanceTree>>>,
    loaded: Option<Loaded>,
    digest: OnceLock<String>,
    is_known_by_name_alone: bool,
}

/// A sweep of a problem's settings would otherwise keep a solver for each of its values.
const MOST_TREES: usize = 64;

/// An instance under one value of each of its problem's settings.
pub struct InstanceTree {
    pub solver: Box<dyn Solver>,
    pub settings: Vec<(&'static str, String)>,
    heuristic: OnceLock<Result<Option<Found>, String>>,
    pub(super) optimum_search: Mutex<OptimumSearch>,
    /// What probes have made of the trees of a choice, if this is the first, by the level of tests.
    pub(super) comparisons: Mutex<Vec<(Tests, Comparison)>>,
}

#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// The nodes to be expected in each tree, or none if the probes came to no end.
    pub sizes: Vec<u128>,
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
    /// An instance of your own problem. Without a [digest](Problem::digest), a sweep knows it by `name` alone.
    pub fn new(name: impl Into<String>, problem: impl Problem) -> Self {
        let keys = problem.settings().into_iter().chain(costs_of_problems()).collect();
        Self::of_problem(name.into(), keys, problem.digest(), AnyProblem::new(problem))
    }

    pub(crate) fn of_problem(name: String, keys: Vec<Key>, digest: Option<Vec<u8>>, problem: AnyProblem) -> Self {
        let quoted_name = serde_json::Value::from(name.as_str()).to_string();
        let hash = Sha256::new().chain_update(quoted_name).chain_update(digest.as_deref().unwrap_or_default());
        Self(Arc::new(InstanceState {
            name,
            keys,
            trees: Mutex::new(vec![InstanceTree::new(problem, Vec::new())]),
            loaded: None,
            digest: hex(&hash.finalize()).into(),
            is_known_by_name_alone: digest.is_none(),
        }))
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
        catalog::load_named(name).map(Self::from_loaded)
    }

    pub(crate) fn from_loaded(loaded: Loaded) -> Self {
        Self(Arc::new(InstanceState {
            name: loaded.name.clone(),
            keys: loaded.data.family.keys.clone(),
            trees: Mutex::default(),
            loaded: Some(loaded),
            digest: OnceLock::new(),
            is_known_by_name_alone: false,
        }))
    }

    /// What results call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// A hash of the numbers of an instance that was read, or of the name and the digest of one that was not.
    pub(crate) fn digest(&self) -> &str {
        self.0.digest.get_or_init(|| self.data().map(Data::hash).unwrap_or_default())
    }

    pub(crate) fn is_known_by_name_alone(&self) -> bool {
        self.0.is_known_by_name_alone
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.0.keys
    }

    /// The settings that its problem is made by.
    pub(crate) fn tree_keys(&self) -> impl Iterator<Item = &Key> {
        self.keys().iter().filter(|key| key.cost_name().is_none() && self.data().is_some())
    }

    /// The numbers, unless the problem is the user's own.
    pub(crate) fn data(&self) -> Option<&Data> {
        self.0.loaded.as_ref().map(|loaded| &loaded.data)
    }

    /// The bundled problem's name, unless the problem is the user's own.
    pub(crate) fn problem(&self) -> Option<&'static str> {
        self.data().map(|data| data.family.name)
    }

    pub(crate) fn published(&self) -> Option<Published> {
        self.0.loaded.as_ref()?.published
    }

    /// One line on what its file was taken for, with the reader's notes.
    pub(crate) fn taken_for(&self) -> Option<&str> {
        self.0.loaded.as_ref()?.taken_for.as_deref()
    }

    /// How a run that ended so contradicts an optimum or a bound that the file states, if it does.
    pub(crate) fn contradiction(&self, status: Status, best: Option<Cost>, start: Option<Cost>) -> Option<String> {
        let stated = self.0.loaded.as_ref()?.stated;
        let is_above = |value: &Cost| status.is_proof() && stated.upper.is_some_and(|upper| *value > upper);
        let found = match (best, status.is_proof()) {
            (Some(best), true) if is_above(&best) || Some(best) < stated.lower => format!("the optimum is {best}"),
            (Some(best), false) if Some(best) < stated.lower => format!("a solution has the value {best}"),
            (Some(_), _) => return None,
            (None, _) => format!("no solution is below {}", start.filter(is_above)?),
        };
        let name = self.name();
        let stated = stated.in_words()?;
        Some(format!(
            "this run contradicts its file: {name} states {stated}, but {found}; the file may hold another problem \
             than it was read as, or a wrong value"
        ))
    }

    /// Its jobs and machines, if its solutions are schedules.
    pub(crate) fn jobs(&self) -> Option<JobRoutes> {
        self.data()?.jobs()
    }

    /// A row for each job, if `solution` is a schedule.
    pub(crate) fn start_times(&self, solution: &serde_json::Value) -> Option<Vec<Vec<Cost>>> {
        self.data()?.start_times(solution)
    }

    pub(crate) fn time_source(&self) -> Option<String> {
        self.data()?.time_source()
    }

    /// Whether probes tell the size of its search.
    pub(crate) fn is_predictable(&self) -> bool {
        self.data().is_some_and(|data| data.is_predictable())
    }

    /// Its tree under `values`, none of which may be left to probes.
    pub(super) fn tree(&self, values: &Values) -> Arc<InstanceTree> {
        let settings: Vec<_> = self.tree_keys().map(|key| (key.name, values.text_of(key).to_owned())).collect();
        let mut trees = self.0.trees.lock().unwrap_or_else(PoisonError::into_inner);
        let known = trees.iter().position(|tree| tree.settings == settings).map(|place| trees.remove(place));
        let tree = known.unwrap_or_else(|| {
            let data = self.data().expect("a problem without data came with its tree");
            InstanceTree::new(data.problem(values), settings)
        });
        if trees.len() == MOST_TREES {
            trees.remove(0);
        }
        trees.push(Arc::clone(&tree));
        tree
    }

    /// The tree whose heuristic serves every tree with the same solutions.
    pub(super) fn plainest_tree(&self, values: &Values) -> Arc<InstanceTree> {
        let mut plain = values.without(|key| key.keeps_solutions);
        if let Some((key, others)) = probed_setting(self).filter(|(key, _)| plain.text_of(key) == AUTO) {
            plain.presume(key.name, others[0].to_owned());
        }
        self.tree(&plain)
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl InstanceTree {
    fn new(AnyProblem(solver): AnyProblem, settings: Vec<(&'static str, String)>) -> Arc<Self> {
        let (heuristic, optimum_search, comparisons) = Default::default();
        Arc::new(Self { solver, settings, heuristic, optimum_search, comparisons })
    }

    /// The problem's starting solution, worked out once.
    pub fn heuristic(&self) -> Result<Option<Found>> {
        self.heuristic.get_or_init(|| self.solver.heuristic()).clone().map_err(Error::Check)
    }

    pub(super) fn knows_heuristic(&self) -> bool {
        self.heuristic.get().is_some()
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Instance").field(&self.name()).finish()
    }
}
