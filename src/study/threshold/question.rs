//! What is asked: the runs that decide it at one value, and what they say.

use super::condition::{Condition, Figure};
use super::findings::Probe;
use super::scale::Scale;
use crate::error::Result;
use crate::run::{Instance, Spec};
use crate::setting::Key;
use crate::study::explain::baseline_of;
use crate::study::sweep::Measures;

#[derive(Clone, Debug)]
pub struct Question {
    pub instance: Instance,
    pub spec: Spec,
    pub scale: Scale,
    pub condition: Condition,
    /// The condition as it was written.
    pub keep: String,
    /// The processors of the baseline.
    pub against: usize,
    /// The setting whose values give a curve of thresholds.
    pub second: Option<Key>,
    /// The words that name the instance on a command line.
    pub source: Option<Vec<String>>,
}

impl Question {
    pub(super) fn at(&self, spec: &Spec, amount: u64) -> Result<Spec> {
        let spec = spec.clone().with(self.scale.key.name, self.scale.text(amount))?;
        spec.validate().map(|()| spec)
    }

    fn rival_of(&self, spec: &Spec) -> Result<Spec> {
        let rival = self.condition.rival().iter().try_fold(spec.clone(), |spec, (key, value)| spec.with(key, value))?;
        rival.validate().map(|()| rival)
    }

    /// The run at `amount`, and then any that it is compared with.
    pub(super) fn runs(&self, spec: &Spec, amount: u64) -> Result<Vec<Spec>> {
        let mut run = self.at(spec, amount)?;
        // A draw leaves alone what was given, and must not make the run like its rival.
        for (key, _) in self.condition.rival() {
            run.set(key, &run.get(key).unwrap_or_default())?;
        }
        let other = match &self.condition {
            Condition::FasterThan(_) => Some(self.rival_of(&run)?),
            Condition::Bounded { figure, .. } if figure.needs_baseline() => Some(baseline_of(&run, self.against)?),
            Condition::Finishes | Condition::Bounded { .. } => None,
        };
        Ok([run].into_iter().chain(other).collect())
    }

    pub(super) fn judge(&self, spec: &Spec, run: Measures, other: Option<Measures>) -> Probe {
        let other_seconds = other.as_ref().filter(|other| other.finished()).map(|other| other.simulated_seconds);
        let speedup = other_seconds.map(|seconds| seconds / run.simulated_seconds);
        let figure = match self.condition.figure() {
            Figure::Speedup => speedup,
            Figure::Efficiency => speedup.map(|speedup| speedup / (spec.processors() as f64 / self.against as f64)),
            Figure::Time => Some(run.simulated_seconds),
            Figure::Nodes => Some(run.nodes_bounded as f64),
            Figure::Messages => Some(run.messages as f64),
            Figure::PeakMemory => Some(run.peak_memory_bytes as f64),
        };
        let figure = figure.filter(|figure| run.finished() && figure.is_finite());
        let holds = figure.is_some_and(|figure| match self.condition {
            Condition::Finishes => true,
            Condition::Bounded { sign, bound, .. } => sign.holds(figure, bound),
            Condition::FasterThan(_) => other_seconds.is_none_or(|seconds| figure < seconds),
        });
        Probe { holds, figure, run, other }
    }
}
