//! The job shop as the catalog sees it.

use super::{JobShop, Operation, ShopInstance, layouts, solution, work};
use crate::error::Result;
use crate::input::Document;
use crate::names::counted;
use crate::solvers::interface::{at_most, bundled, range};
use crate::solvers::{
    Bundled, BundledProblem, Evaluation, Facts, Finding, InstanceData, Neighbour, ProblemUser, Reader, Routes,
    TreeShape,
};
use crate::work::WorkCost;

/// The most names that `meiko check` lists.
const LONGEST_LIST: usize = 20;
const LAWRENCE: &str = "Lawrence; OR-Library";

impl BundledProblem for ShopInstance {
    const NAME: &str = "jobshop";
    const INSTANCES: &[Bundled] = &[
        bundled!("ft06", "txt", "6×6", Some(55), "Fisher and Thompson; OR-Library"),
        bundled!("la16", "txt", "10×10", Some(945), LAWRENCE, in_paper: true),
        bundled!("la17", "txt", "10×10", Some(784), LAWRENCE, in_paper: true),
        bundled!("la18", "txt", "10×10", Some(848), LAWRENCE, in_paper: true),
        bundled!("la19", "txt", "10×10", Some(842), LAWRENCE, in_paper: true),
        bundled!("la20", "txt", "10×10", Some(902), LAWRENCE, in_paper: true),
        bundled!("la22", "txt", "15×10", Some(927), LAWRENCE, in_paper: true),
    ];
    const COSTS: &[WorkCost] = work::COSTS;
    const READERS: &[Reader<Self>] = &[layouts::STANDARD, layouts::TAILLARD];
    const OPENING_LABELS: &[&str] = &["times", "processing times", "durations"];

    fn with_problem<U: ProblemUser>(self, _: TreeShape, user: U) -> U::Output {
        user.take(JobShop::new(self))
    }

    fn claim(document: &Document) -> Option<Finding> {
        layouts::claim(document)
    }

    fn neighbour(document: &Document) -> Option<Neighbour> {
        layouts::neighbour(document)
    }
}

impl InstanceData for ShopInstance {
    fn size(&self) -> String {
        format!("{} × {}", counted(self.jobs.len(), "job"), counted(self.machines, "machine"))
    }

    fn facts(&self) -> Facts {
        let durations = self.jobs.iter().flatten().map(|operation| operation.duration);
        let operations = counted(durations.clone().count(), "operation");
        let mut facts = vec![("durations", format!("{}, over {operations}", range(durations.clone())))];
        if let Some(names) = &self.names {
            let listed = |all: &[String]| {
                all[..all.len().min(LONGEST_LIST)].join(", ") + if all.len() > LONGEST_LIST { ", …" } else { "" }
            };
            facts.extend([("jobs", listed(&names.jobs)), ("machines", listed(&names.machines))]);
        }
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

    fn routes(&self) -> Option<Routes> {
        let route = |job: &Vec<Operation>| job.iter().map(|step| (step.machine, step.duration)).collect();
        Some(Routes { machines: self.machines, jobs: self.jobs.iter().map(route).collect(), names: self.names.clone() })
    }
}
