//! A schedule that a user brings: a row of start times for each job, or a table with a row for each operation.

use std::ops::Range;

use super::layouts::{Timetable, lists_machines, read_timetable};
use super::{ShopInstance, verify};
use crate::error::Result;
use crate::input::{Document, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::is_permutation;
use crate::solvers::solution::{Evaluation, infeasible, named_solution, named_value};

type StartTimes = Vec<Vec<Cost>>;

const ADVICE: &str = "write a row of start times for each job, in the order of its steps";

pub(super) fn evaluate(instance: &ShopInstance, document: &Document) -> Result<Evaluation> {
    let named = named_value(document)?;
    if let Some(Timetable { starts, table, unused }) = read_timetable(instance, document)? {
        let value = verify::makespan(instance, &starts).map_err(|cause| infeasible(document.file, cause))?;
        let found = Evaluation { unused, ..Evaluation::of(value, named) };
        return Ok(if table.is_some() { found.beside(document, table) } else { found });
    }
    let table = document.top().map(|_| named_solution(document, &["start", "starts", "schedule", "s"])).transpose()?;
    let (starts, stated) = match table {
        None => in_rows(document.numbers()?, instance),
        Some(table) => {
            let rows = table.rows(instance.jobs.first().map(Vec::len)).unwrap_or_default();
            let row = |row: &[_]| row.iter().map(|start| document.whole(start)).collect();
            (rows.into_iter().map(row).collect::<Result<_>>()?, None)
        }
    };
    let is_by_machine = lists_machines(document);
    let by_job = |starts: Option<StartTimes>| starts.filter(|_| !is_by_machine);
    let meant = unwrapped(instance, &starts);
    let readings = [
        (by_job(Some(starts.clone())), None),
        (
            by_job(in_step_order(instance, &starts, false)),
            Some("each job's start times stand in the order of the machines, and not of its steps"),
        ),
        (
            in_step_order(instance, &starts, true),
            Some("each row holds the start times on one machine, in the order of the jobs"),
        ),
        (by_job(meant.clone()), Some("its lines are not its jobs: the start times are cut into jobs")),
    ];
    let feasible = |(starts, note): &(Option<StartTimes>, _)| {
        let value = verify::makespan(instance, starts.as_ref()?).ok()?;
        Some(Evaluation { note: *note, ..Evaluation::of(value, stated.or(named)) })
    };
    if let Some(found) = readings.iter().find_map(feasible) {
        return Ok(found.beside(document, table));
    }
    let cause = verify::makespan(instance, meant.as_ref().unwrap_or(&starts)).err().unwrap_or_default();
    let are_orders = starts.iter().all(|row| row.len() > 1 && is_permutation(row.iter().copied(), row.len()));
    Err(match meant {
        _ if is_by_machine || are_orders => {
            document.error(1, format!("this schedule goes machine by machine; {ADVICE}"))
        }
        Some(_) => infeasible(document.file, cause),
        None => infeasible(document.file, format!("{cause}; {ADVICE}")),
    })
}

/// The rows, which may stand below the makespan or the shop's size, or above the makespan.
fn in_rows(numbers: &Numbers, instance: &ShopInstance) -> (StartTimes, Option<Cost>) {
    let mut lines = numbers.lines_from(0);
    put_in_order_of_names(numbers, instance, &mut lines);
    let mut rows: StartTimes = lines.into_iter().map(|line| numbers.values[line].to_vec()).collect();
    let size = [instance.jobs.len() as Cost, instance.machines as Cost];
    let is_long = rows.len() == instance.jobs.len() + 1;
    let is_all_needed = numbers.values.len() == instance.jobs.iter().map(Vec::len).sum::<usize>();
    let has_lone_number = |row: &[Cost]| row.len() == 1 && !is_all_needed;
    let stated = match rows[0][..] {
        [value] if value > 0 && has_lone_number(&rows[0]) => rows.remove(0).pop(),
        [n, m] | [n, m, _] if is_long && [n, m] == size => rows.remove(0).get(2).copied(),
        _ => rows.pop_if(|row| has_lone_number(row)).and_then(|mut row| row.pop()),
    };
    (rows, stated)
}

/// Sorts the lines that have names, such as `J2` or the instance's own, if no two have the same place.
fn put_in_order_of_names(numbers: &Numbers, instance: &ShopInstance, lines: &mut [Range<usize>]) {
    let place = |line: &Range<usize>| {
        let name = numbers.row_name(line.start)?;
        let own = instance.names.as_ref().and_then(|names| names.jobs.iter().position(|job| job == name));
        own.or_else(|| name.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok())
    };
    let start = lines.iter().take_while(|line| numbers.row_name(line.start).is_none()).count();
    let Some(named) = lines.get_mut(start..start + instance.jobs.len()) else { return };
    if is_permutation(named.iter().filter_map(|line| Some(place(line)? as Cost)), named.len()) {
        named.sort_by_cached_key(place);
    }
}

/// The start times of each job, if its row is wrapped over whole `lines`, or if all stand on one.
fn unwrapped(instance: &ShopInstance, lines: &StartTimes) -> Option<StartTimes> {
    let mut cells = lines.iter().flat_map(|line| line.iter().zip(0..)).peekable();
    let mut starts = Vec::new();
    for job in &instance.jobs {
        cells.peek().filter(|(_, place)| *place == 0 || lines.len() == 1)?;
        starts.push(job.iter().map(|_| cells.next().map(|(&start, _)| start)).collect::<Option<_>>()?);
    }
    cells.next().is_none().then_some(starts)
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
