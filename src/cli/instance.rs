//! The instance that a command names.

use serde::Serialize;

use super::solver::{Remembering, Solver, SolverOptions};
use super::terminal::{note, warn};
use crate::catalog::Format;
use crate::error::Result;
use crate::problem::Cost;
use crate::run::{Instance, Status};
use crate::solvers::Names;

#[derive(clap::Args)]
pub struct InstanceOptions {
    /// A bundled name or a file; FILE:NAME or FILE:3 picks one from a collection
    #[arg(value_parser = super::options::file_name(), required_unless_present = "solver")]
    instance: Option<String>,
    /// The file's layout, where its content leaves doubt
    #[arg(long, conflicts_with = "solver")]
    format: Option<Format>,
}

impl InstanceOptions {
    /// Starts any solver on it. That comes before settings are read, since a solver may declare some.
    pub fn start(&self, options: &SolverOptions, remembering: Remembering) -> Result<Option<Solver>> {
        options.start(self.instance.as_slice(), remembering)
    }

    /// The instance, and the words that name it in another command.
    pub fn open(&self, solver: Option<&Solver>) -> Result<(Instance, Vec<String>)> {
        let (instance, words) = match solver.map(|solver| solver.subjects[0].clone()) {
            Some(subject) => (subject.instance, subject.arguments.unwrap_or_default()),
            None => {
                let source = self.instance.clone().unwrap_or_default();
                let format = self.format.iter().flat_map(|format| ["--format".to_owned(), format.to_string()]);
                (Instance::open_as(&source, self.format)?, [source].into_iter().chain(format).collect())
            }
        };
        announce(&instance);
        Ok((instance, words))
    }
}

/// Says on standard error what the instance's file was taken for.
pub fn announce(instance: &Instance) {
    instance.taken_for().into_iter().for_each(note);
}

/// Warns if a run contradicts an optimum or a bound that the instance's file states.
pub fn warn_if_contradicted(
    instance: &Instance,
    status: Status,
    best_value: Option<Cost>,
    starting_value: Option<Cost>,
) {
    if let Some(contradiction) = instance.contradiction(status, best_value, starting_value) {
        warn(contradiction);
    }
}

/// A result as JSON, with the names that the instance's file gives to its parts.
pub fn with_names(instance: &Instance, result: impl Serialize) -> impl Serialize {
    #[derive(Serialize)]
    struct Named<T> {
        #[serde(flatten)]
        result: T,
        #[serde(skip_serializing_if = "Option::is_none")]
        names: Option<Names>,
    }
    Named { result, names: instance.jobs().and_then(|routes| routes.names) }
}
