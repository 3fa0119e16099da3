//! The job shop as the catalog sees it.

use super::{JobShop, Operation, ShopInstance, layouts, solution, work};
use crate::error::Result;
use crate::input::Document;
use crate::names::counted;
use crate::search::AnyProblem;
use crate::setting::Values;
use crate::solvers::family::bundled;
use crate::solvers::interface::{at_most, json_bytes, range};
use crate::solvers::{Evaluation, Facts, Family, InstanceData, JobRoutes};

const LAWRENCE: &str = "Lawrence; OR-Library";

pub fn family() -> Family {
    let of_the_paper = [
        bundled!("la16", "txt", "10×10", Some(945), LAWRENCE),
        bundled!("la17", "txt", "10×10", Some(784), LAWRENCE),
        bundled!("la18", "txt", "10×10", Some(848), LAWRENCE),
        bundled!("la19", "txt", "10×10", Some(842), LAWRENCE),
        bundled!("la20", "txt", "10×10", Some(902), LAWRENCE),
        bundled!("la22", "txt", "15×10", Some(927), LAWRENCE),
    ];
    let family = Family::new("jobshop", "Job shop")
        .settings(work::KEYS)
        .instances([bundled!("ft06", "txt", "6×6", Some(55), "Fisher and Thompson; OR-Library")])
        .instances(of_the_paper.map(|instance| instance.in_paper(None)))
        .reader(layouts::STANDARD)
        .reader(layouts::TAILLARD)
        .timed("la16", "strategy=lazy-dfs,eager-dfs,lazy-befs,eager-befs")
        .timed("la18", "strategy=lazy-dfs,eager-dfs,lazy-befs,eager-befs")
        .timed("la22", "strategy=lazy-dfs,eager-dfs,lazy-befs,eager-befs")
        .timed("la17", "tests=pure,no-forcing strategy=lazy-dfs,eager-befs")
        .predicted("la19", "strategy=lazy-dfs,eager-befs")
        .predicted("la20", "strategy=lazy-dfs,eager-befs");
    let opening_labels = &["times", "processing times", "durations"];
    Family { stored_as: "JobShop", opening_labels, claim: layouts::claim, neighbour: layouts::neighbour, ..family }
}

impl InstanceData for ShopInstance {
    fn problem(&self, _: &Values) -> AnyProblem {
        AnyProblem::new(JobShop::new(self.clone()))
    }

    fn digest(&self) -> Vec<u8> {
        json_bytes(self)
    }

    fn size(&self) -> String {
        format!("{} × {}", counted(self.jobs.len(), "job"), counted(self.machines, "machine"))
    }

    fn facts(&self) -> Facts {
        let durations = self.jobs.iter().flatten().map(|operation| operation.duration);
        let operations = counted(durations.clone().count(), "operation");
        let mut facts = vec![("durations", format!("{}, over {operations}", range(durations.clone())))];
        facts.extend(self.names.iter().flat_map(|names| names.facts()));
        let instant = durations.filter(|&duration| duration == 0).count();
        if instant > 0 {
            let some = counted(instant, "operation");
            facts.push((
                "note",
                format!("{some} of zero duration, which may not fall inside another on the same machine"),
            ));
        }
        facts
    }

    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        solution::evaluate(self, solution)
    }

    fn check_quick_steps(&self) -> Result<(), String> {
        at_most(self.jobs.iter().map(Vec::len).sum(), 500, "operations")
    }

    fn jobs(&self) -> Option<JobRoutes> {
        let route = |job: &Vec<Operation>| job.iter().map(|step| (step.machine, step.duration)).collect();
        Some(JobRoutes::new(self.machines, self.jobs.iter().map(route).collect(), self.names.clone()))
    }
}
