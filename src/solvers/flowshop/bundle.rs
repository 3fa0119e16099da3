//! The flow shop as the catalog sees it.

use super::settings::{BOUND, BRANCHING, KEYS};
use super::{FlowInstance, FlowShop, Rules, layouts, taillard};
use crate::error::Result;
use crate::input::Document;
use crate::names::counted;
use crate::problem::Cost;
use crate::search::AnyProblem;
use crate::setting::Values;
use crate::solvers::interface::{at_most, json_bytes, range};
use crate::solvers::{Evaluation, Facts, Family, InstanceData, Instructions, JobRoutes, permutation};

pub fn family() -> Family {
    Family::new("flowshop", "Flow shop")
        .settings(KEYS)
        .instances(taillard::instances())
        .reader(layouts::BY_SHAPE)
        .reader(layouts::BY_JOB)
        .reader(layouts::BY_MACHINE)
        .timed("ta004", "flow_branching=forward flow_bound=one-machine,two-machine strategy=lazy-dfs,eager-befs")
        .timed("ta017", "flow_bound=one-machine,two-machine strategy=lazy-dfs,eager-befs")
        .timed("ta021", "flow_bound=one-machine,two-machine strategy=lazy-dfs,eager-befs")
        .predicted("ta020", "strategy=lazy-dfs,eager-befs")
}

impl InstanceData for FlowInstance {
    fn problem(&self, settings: &Values) -> AnyProblem {
        let rules = Rules { bound: settings.get(&BOUND), branching: settings.get(&BRANCHING) };
        AnyProblem::new(FlowShop::new(self.clone(), rules, Instructions::fastest()))
    }

    fn digest(&self) -> Vec<u8> {
        json_bytes(self)
    }

    fn size(&self) -> String {
        format!("{} × {}", counted(self.job_count(), "job"), counted(self.machine_count(), "machine"))
    }

    fn facts(&self) -> Facts {
        let times = self.times.iter().flatten().copied();
        let mut facts = vec![("times", format!("{}, and {} in all", range(times.clone()), times.sum::<Cost>()))];
        facts.extend(self.names.iter().flat_map(|names| names.facts()));
        facts
    }

    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        let words = ["order", "sequence", "permutation", "perm", "schedule"];
        permutation::evaluate(solution, self.job_count(), &words, |order| Evaluation::of(self.makespan(order), None))
    }

    fn check_quick_steps(&self) -> Result<(), String> {
        at_most(self.job_count() * self.machine_count(), 10_000, "operations")
    }

    fn jobs(&self) -> Option<JobRoutes> {
        let routes = self.times.iter().map(|job| job.iter().copied().enumerate().collect());
        Some(JobRoutes::new(self.machine_count(), routes.collect(), self.names.clone()))
    }

    fn start_times(&self, solution: &serde_json::Value) -> Option<Vec<Vec<Cost>>> {
        let solution: Vec<usize> = serde_json::from_value(solution.clone()).ok()?;
        Some(self.schedule(&self.order(&solution).ok()?))
    }
}
