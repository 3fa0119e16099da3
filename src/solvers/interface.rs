//! What the catalog asks of a bundled problem.

use serde::Serialize;

use super::evidence::{Evidence, Finding, Neighbour};
use super::shape::TreeShape;
use super::solution::Evaluation;
use crate::error::Result;
use crate::input::Document;
use crate::problem::{Cost, Problem};
use crate::units::Factor;
use crate::work::WorkCost;

/// A bundled problem, implemented by the type of its instances.
pub trait BundledProblem: InstanceData + Sized + 'static {
    /// As `meiko list` shows it.
    const NAME: &str;
    const INSTANCES: &[Bundled];
    /// The kinds of work that are its own.
    const COSTS: &[WorkCost] = &[];
    const READERS: &[Reader<Self>];
    /// Labels that stand once in an instance, below its first line of numbers. A second one shows a collection.
    const OPENING_LABELS: &[&str] = &[];

    /// Hands `user` the solver of this instance. `shape` is the default unless it [has others](InstanceData::has_shapes).
    fn with_problem<U: ProblemUser>(self, shape: TreeShape, user: U) -> U::Output;

    /// Words in a file that say that it holds this problem, and so speak against the others.
    fn claim(_document: &Document) -> Option<Finding> {
        None
    }

    /// The marks of a problem that is not ours, and could be taken for this one.
    fn neighbour(_document: &Document) -> Option<Neighbour> {
        None
    }
}

/// Takes a problem of any type. It lets a solver be handed on without knowing what is done with it.
pub trait ProblemUser {
    type Output;

    fn take(self, problem: impl Problem) -> Self::Output;
}

/// Lines of a label and a few words.
pub type Facts = Vec<(&'static str, String)>;

/// What can be asked of an instance without solving it.
pub trait InstanceData {
    /// In a few words.
    fn size(&self) -> String;

    /// What else `meiko check` shows.
    fn facts(&self) -> Facts;

    fn evaluate(&self, solution: &Document) -> Result<Evaluation>;

    /// Refuses an instance too large for the explorer, which cannot cancel a heuristic or a single iteration.
    fn check_quick_steps(&self) -> Result<(), String> {
        Ok(())
    }

    /// Whether `branch_on` and `symmetry` act on it.
    fn has_shapes(&self) -> bool {
        false
    }

    /// Whether probes tell the size of its search. They do not where that hangs on when good solutions turn up.
    fn is_predictable(&self) -> bool {
        false
    }

    /// Where to stop a search that may never end.
    fn node_limit(&self) -> Option<u64> {
        None
    }

    /// If a solution is a row of start times for each job, what starts at them.
    fn routes(&self) -> Option<Routes> {
        None
    }
}

/// Jobs on machines, for showing a schedule.
pub struct Routes {
    pub machines: usize,
    /// The machine and the duration of each operation.
    pub jobs: Vec<Vec<(usize, Cost)>>,
    pub names: Option<Names>,
}

/// What a file calls its jobs and machines, in the order in which they are counted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Names {
    pub jobs: Vec<String>,
    pub machines: Vec<String>,
}

impl Names {
    /// A job for a sentence: by its name, or else counted from 1.
    pub fn job(names: Option<&Self>, job: usize) -> String {
        with_noun("job", names.map_or_else(|| (job + 1).to_string(), |names| names.jobs[job].clone()))
    }

    /// A machine for a sentence: by its name, or else counted from 0.
    pub fn machine(names: Option<&Self>, machine: usize) -> String {
        with_noun("machine", names.map_or_else(|| machine.to_string(), |names| names.machines[machine].clone()))
    }
}

fn with_noun(noun: &str, name: String) -> String {
    if name.contains(char::is_alphabetic) { name } else { format!("{noun} {name}") }
}

/// An instance that needs no file.
#[derive(Clone, Copy, Debug)]
pub struct Bundled {
    pub name: &'static str,
    pub problem: &'static str,
    /// Facilities, jobs × machines, or nodes.
    pub size: &'static str,
    /// `None` if the instance has no solution.
    pub optimum: Option<Cost>,
    pub in_paper: bool,
    /// How far above the optimum the paper's runs start, unless they start from a heuristic.
    pub(crate) paper_start: Option<Factor>,
    pub credit: &'static str,
    pub(crate) text: &'static str,
}

/// The entry for a file under `instances/`, inside an `impl BundledProblem`. Further fields may be given by name.
macro_rules! bundled {
    ($name:literal, $extension:literal, $size:literal, $optimum:expr, $credit:expr $(, $field:ident: $value:expr)*) => {{
        let plain = $crate::solvers::Bundled {
            name: $name,
            problem: Self::NAME,
            size: $size,
            optimum: $optimum,
            in_paper: false,
            paper_start: None,
            credit: $credit,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/instances/", $name, ".", $extension)),
        };
        $crate::solvers::Bundled { $($field: $value,)* ..plain }
    }};
}
pub(super) use bundled;

/// A layout of instance files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// What `--format` takes. The first is the one shown.
    pub(crate) names: &'static [&'static str],
    /// What a file of this layout is, for messages.
    pub(crate) meaning: &'static str,
}

/// The reader of one layout.
pub struct Reader<T> {
    pub format: Format,
    /// Reads what it can, and leaves it to the evidence to say how far that is to be believed.
    pub read: fn(&Document, &mut Evidence) -> Result<T>,
    /// How much a file resembles this layout. A faulty one is explained in terms of the likeliest.
    pub likeness: fn(&Document) -> u8,
}

/// Refuses a `size` above `most`, for [`InstanceData::check_quick_steps`].
pub(super) fn at_most(size: usize, most: usize, what: &str) -> Result<(), String> {
    if size > most { Err(format!("{size} {what} are more than the explorer's {most}; use meiko run")) } else { Ok(()) }
}

/// "3 to 17".
pub(super) fn range(values: impl Iterator<Item = Cost> + Clone) -> String {
    format!("{} to {}", values.clone().min().unwrap_or(0), values.max().unwrap_or(0))
}
