//! From the operations that any layout found to an instance, and what that instance shows.

use super::reach;
use crate::error::Result;
use crate::input::{Document, Numbers, within_limit};
use crate::names::option;
use crate::problem::Cost;
use crate::solvers::jobshop::{Operation, ShopInstance};
use crate::solvers::{Evidence, Names};

/// An operation as a file has it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub machine: Cost,
    pub duration: Cost,
    pub machine_line: usize,
    pub duration_line: usize,
}

impl Step {
    /// The operation whose two numbers stand at these places.
    pub fn at(numbers: &Numbers, machine: usize, duration: usize) -> Self {
        let (machine_line, duration_line) = (numbers.line_of(machine), numbers.line_of(duration));
        Self { machine: numbers.values[machine], duration: numbers.values[duration], machine_line, duration_line }
    }

    fn is_zero(&self) -> bool {
        (self.machine, self.duration) == (0, 0)
    }
}

/// A shop as a file has it.
#[derive(Default)]
pub(super) struct Draft {
    pub jobs: Vec<Vec<Step>>,
    /// How many there are, if the file says.
    pub machines: Option<usize>,
    /// With names, machines are counted from 0.
    pub machine_names: Option<Vec<String>>,
    pub job_names: Option<Vec<String>>,
    /// Where a fault of the whole is shown.
    pub line: usize,
}

pub(super) fn too_many_operations() -> String {
    format!("the jobs have more operations than the limit of {}", ShopInstance::MAX_OPERATIONS)
}

impl Draft {
    pub fn assemble(mut self, document: &Document, evidence: &mut Evidence) -> Result<ShopInstance> {
        self.drop_padding(evidence);
        let steps = || self.jobs.iter().flatten();
        if let Some(job) = self.jobs.iter().position(Vec::is_empty).or(self.jobs.is_empty().then_some(0)) {
            return Err(document.error(self.line, format!("job {} has no operation", job + 1)));
        } else if steps().count() > ShopInstance::MAX_OPERATIONS {
            return Err(document.error(self.line, too_many_operations()));
        }
        let uses = |machine: Cost| steps().filter(|step| step.machine == machine).count();
        let (first, machines) = match (&self.machine_names, self.machines) {
            (Some(names), _) => (0, names.len()),
            // Only a count from 0 has a machine 0, and only a count from 1 a machine m. If both occur, the rarer is
            // the slip.
            (None, Some(machines)) => (Cost::from(uses(machines as Cost) > uses(0)), machines),
            (None, None) => {
                let first = Cost::from(uses(0) == 0);
                let last = steps().map(|step| step.machine).max().unwrap_or(0);
                let count = last.saturating_add(1 - first).max(1);
                let count = within_limit(count, "the number of machines", ShopInstance::MAX_OPERATIONS);
                (first, count.map_err(|cause| document.error(self.line, cause))?)
            }
        };
        let last = first + machines as Cost - 1;
        let mut loads = vec![0; machines];
        let mut total = 0 as Cost;
        let mut operation = |&Step { machine, duration, machine_line, duration_line }: &Step| {
            if !(first..=last).contains(&machine) {
                let cause = format!("machine {machine} is out of range: this file's machines are {first} to {last}");
                return Err(document.error(machine_line, cause));
            }
            let machine = (machine - first) as usize;
            loads[machine] += 1;
            total = total.saturating_add(duration);
            let cause = if duration < 0 {
                format!("the duration {duration} is negative")
            } else if total > ShopInstance::MAX_TOTAL_DURATION {
                let limit = ShopInstance::MAX_TOTAL_DURATION.ilog2();
                format!("with {duration} here, the sum of the durations overflows the limit of 2^{limit}")
            } else if loads[machine] > ShopInstance::MAX_PER_MACHINE {
                format!("a machine has more operations than the limit of {}", ShopInstance::MAX_PER_MACHINE)
            } else {
                return Ok(Operation { machine, duration });
            };
            Err(document.error(duration_line, cause))
        };
        let jobs = self.jobs.iter().map(|job| job.iter().map(&mut operation).collect()).collect::<Result<_>>()?;
        let mut instance = ShopInstance::new(machines, jobs);
        if self.machine_names.is_none() {
            evidence.note(format!("machines are counted from {first}"));
        }
        let numbered = |from: Cost, count: usize| Vec::from_iter((from..).take(count).map(|number| number.to_string()));
        // A name that comes twice, as `Job` does before a job's number, names nothing.
        let job_names =
            self.job_names.filter(|names| rustc_hash::FxHashSet::from_iter(names).len() == instance.jobs.len());
        if job_names.is_some() || self.machine_names.is_some() {
            let jobs = job_names.unwrap_or_else(|| numbered(1, instance.jobs.len()));
            let names = Names { jobs, machines: self.machine_names.unwrap_or_else(|| numbered(first, machines)) };
            let are_ours = names.jobs == numbered(1, instance.jobs.len()) && names.machines == numbered(0, machines);
            instance.names = (!are_ours).then_some(names);
        }
        remark_on(&instance, evidence);
        Ok(instance)
    }

    /// Short jobs are filled up with -1, or with zeros where machine 0 cannot be meant.
    fn drop_padding(&mut self, evidence: &mut Evidence) {
        let before: usize = self.jobs.iter().map(Vec::len).sum();
        let steps = || self.jobs.iter().flatten();
        let is_from_one = steps().all(|step| step.machine != 0 || step.duration <= 0)
            && self.machines.is_none_or(|count| steps().any(|step| step.machine == count as Cost));
        let returns_for_nothing = |job: &Vec<Step>| {
            job.split_last().is_some_and(|(last, rest)| last.is_zero() && rest.iter().any(|step| step.machine == 0))
        };
        let pads_with_zeros =
            self.machine_names.is_none() && (is_from_one || self.jobs.iter().any(returns_for_nothing));
        for job in &mut self.jobs {
            job.retain(|step| step.machine >= 0 || step.duration > 0);
            while job
                .pop_if(|step| step.machine == 0 && (step.duration == -1 || pads_with_zeros && step.is_zero()))
                .is_some()
            {}
        }
        if self.jobs.iter().map(Vec::len).sum::<usize>() < before {
            evidence.note("the zeros or negative numbers that fill up short jobs are left out");
        }
    }
}

fn remark_on(instance: &ShopInstance, evidence: &mut Evidence) {
    if let Some(job) = instance.first_returning_job() {
        evidence.note(format!("{} visits a machine more than once", instance.job_name(job)));
    }
    let route = |job: usize| instance.jobs[job].iter().map(|step| step.machine);
    if instance.jobs.len() > 1 && route(0).len() > 1 && (1..instance.jobs.len()).all(|job| route(job).eq(route(0))) {
        evidence.note(format!(
            "all jobs take one route, as in a flow shop; jobs may overtake each other here, so the permutation flow \
             shop's optimum may be higher; `{} flowshop` solves that, from rows of pairs or of times",
            option("format", "format")
        ));
    }
    if let Some(value) = evidence.stated.upper.filter(|&value| reach::is_out_of_reach(instance, value)) {
        evidence.is_out_of_reach = true;
        let aside = if value < reach::open_shop_bound(instance) { "" } else { ", though an open shop's might" };
        evidence.note(format!("no schedule is as short as the stated {value}{aside}"));
    }
}
