//! What the reruns gave.

use serde::Serialize;

use super::account::{Factors, Gist};
use super::budget::Budget;
use super::change::{Change, ChangeKind, as_map};
use crate::run::Spec;

/// The run and its baseline, with one change made to both.
#[derive(Clone, Debug, Serialize)]
pub struct Rerun {
    #[serde(flatten)]
    pub change: Change,
    #[serde(flatten)]
    pub factors: Factors,
    pub run: Gist,
    pub baseline: Gist,
    /// The run again under other seeds, with slight noise. Empty unless the verdict or a leading remedy rests on it.
    pub with_noise: Vec<Gist>,
}

#[derive(Clone, Debug, Default)]
pub struct Reruns {
    pub made: Vec<Rerun>,
    /// With the error of each.
    pub failed: Vec<(Change, String)>,
    pub untried: Vec<Change>,
    /// The unchanged run under other seeds, with slight noise.
    pub with_noise: Vec<Gist>,
    pub budget: Budget,
    pub steps_allowed: Option<u64>,
    pub steps_spent: u64,
    pub was_interrupted: bool,
}

impl Reruns {
    pub fn has_tried(&self, change: &Change) -> bool {
        let mut tried = self.made.iter().map(|rerun| &rerun.change).chain(self.failed.iter().map(|failed| &failed.0));
        tried.any(|other| other.set == change.set)
    }

    pub fn of_kind(&self, kind: ChangeKind) -> Option<&Rerun> {
        self.made.iter().find(|rerun| rerun.change.kind == kind)
    }
}

/// A change of settings that made the run faster, or let it finish.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// The settings that differ, as [`Spec::set`] reads them.
    #[serde(serialize_with = "as_map")]
    pub set: Vec<(&'static str, String)>,
    /// The time of the changed run.
    pub simulated_seconds: f64,
    /// Over the baseline with the same change, if that finished.
    pub speedup: Option<f64>,
    /// The changed run's.
    pub fingerprint: String,
    /// Whether slight noise and other seeds make the times with and without the change overlap. `None` if the budget
    /// did not reach to finding out. With an ensemble, it is their bands that overlap or part.
    pub within_luck: Option<bool>,
    /// The `meiko run` that makes the changed run, if the instance's name on a command line is known.
    pub command: Option<String>,
    /// The changed run's specification.
    #[serde(skip)]
    pub spec: Spec,
}
