//! A schedule that a user brings: a row of start times for each job.

use super::{ShopInstance, verify};
use crate::error::Result;
use crate::input::{Document, Numbers};
use crate::problem::Cost;
use crate::solvers::solution::{Evaluation, infeasible, named_solution, named_value};

type StartTimes = Vec<Vec<Cost>>;

pub(super) fn evaluate(instance: &ShopInstance, document: &Document) -> Result<Evaluation> {
    let named = named_value(document)?;
    let (starts, stated) = match document.top() {
        None => in_rows(document.numbers()?, instance),
        Some(_) => {
            let table = named_solution(document, &["start", "starts", "schedule", "s"])?;
            let rows = table.rows(instance.jobs.first().map(Vec::len)).unwrap_or_default();
            let row = |row: &[_]| row.iter().map(|start| document.whole(start)).collect();
            (rows.into_iter().map(row).collect::<Result<_>>()?, None)
        }
    };
    let stated = stated.or(named);
    let by_steps = verify::makespan(instance, &starts).map(|value| Evaluation::of(value, stated));
    let other = |is_transposed, note| {
        let value = verify::makespan(instance, &in_step_order(instance, &starts, is_transposed)?).ok()?;
        Some(Evaluation { note: Some(note), ..Evaluation::of(value, stated) })
    };
    by_steps.or_else(|cause| {
        other(false, "each job's start times stand in the order of the machines, and not of its steps")
            .or_else(|| other(true, "each row holds the start times on one machine, in the order of the jobs"))
            .ok_or_else(|| infeasible(document.file, cause))
    })
}

/// The rows, which may stand below the makespan or the shop's size, or above the makespan.
fn in_rows(numbers: &Numbers, instance: &ShopInstance) -> (StartTimes, Option<Cost>) {
    let mut rows: StartTimes = numbers.lines_from(0).into_iter().map(|line| numbers.values[line].to_vec()).collect();
    let size = [instance.jobs.len() as Cost, instance.machines as Cost];
    let is_long = rows.len() == instance.jobs.len() + 1;
    let has_lone_number = |row: &[Cost]| row.len() == 1 && (is_long || instance.jobs.iter().all(|job| job.len() > 1));
    let stated = match rows[0][..] {
        _ if has_lone_number(&rows[0]) => rows.remove(0).pop(),
        [n, m] | [n, m, _] if is_long && [n, m] == size => rows.remove(0).get(2).copied(),
        _ => rows.pop_if(|row| has_lone_number(row)).and_then(|mut row| row.pop()),
    };
    (rows, stated)
}

/// The start times of a table by job and machine, or by machine and job, if no job comes back to a machine.
fn in_step_order(instance: &ShopInstance, table: &StartTimes, is_transposed: bool) -> Option<StartTimes> {
    let jobs = instance.jobs.len();
    let machines = instance.machines;
    let (rows, columns) = if is_transposed { (machines, jobs) } else { (jobs, machines) };
    let start = |job: usize, machine: usize| if is_transposed { table[machine][job] } else { table[job][machine] };
    let fits = table.len() == rows && table.iter().all(|row| row.len() == columns);
    let starts =
        instance.jobs.iter().enumerate().map(|(job, steps)| steps.iter().map(|it| start(job, it.machine)).collect());
    (fits && instance.first_returning_job().is_none()).then(|| starts.collect())
}
