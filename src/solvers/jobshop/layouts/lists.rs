//! Jobs as lists of operations: `[(0, 3), (1, 2)]`, `[<0, 3>, <1, 2>]` or `[{"machine": 0, "duration": 3}]`.

use rustc_hash::FxHashSet;

use super::neighbours::{flexible_shop, times_only};
use super::operations::{ListedJob, StepCells, in_record, job_field, own_name};
use super::words::{is_duration, is_routing, step_rank};
use crate::error::Result;
use crate::input::{Document, Value};
use crate::solvers::Evidence;
use crate::solvers::unused_values::UsedValues;

/// Whether `value` has the shape of one job: a list of operations, or a record that holds one.
pub(super) fn is_job(value: &Value) -> bool {
    let is_operation = |item: &Value| {
        item.record().is_some_and(|fields| job_field(fields).is_none()) || item.depth() > 1 || item.parts().count() == 2
    };
    match value.record() {
        Some(_) => value.parts().any(|part| part.list().is_some()),
        None => value.parts().next().is_some() && value.parts().all(is_operation),
    }
}

/// The job that `value` is. `has_pairs` is set if the order within its operations is only that of custom.
pub(super) fn job<'a>(
    document: &Document,
    name: Option<String>,
    value: &'a Value,
    has_pairs: &mut bool,
    used: &mut UsedValues,
) -> Result<ListedJob<'a>> {
    let Some(fields) = value.record() else {
        let items = value.list().ok_or_else(|| document.error(value.line, "a job must be a list of operations"))?;
        if items.iter().all(|item| item.depth() == 0) && items.len().is_multiple_of(2) {
            *has_pairs = true;
            let operations =
                items.chunks(2).map(|pair| StepCells { machine: &pair[0], duration: &pair[1], step: None });
            return Ok(ListedJob { name, operations: operations.collect() });
        }
        let operations = items.iter().map(|item| operation(document, item, has_pairs)).collect::<Result<Vec<_>>>()?;
        return Ok(ListedJob { name, operations: operations.concat() });
    };
    let own = own_name(fields).or(job_field(fields)).map(|field| &field.value).filter(|own| own.depth() == 0);
    if let Some(own) = own {
        used.mark(own);
    }
    let name = name.or_else(|| own?.text());
    let lists = || fields.iter().filter(|field| field.value.list().is_some());
    let machines = lists().find(|field| is_routing(&field.name)).map(|field| &field.value);
    let tables = lists().filter(|field| field.value.depth() > 1);
    let operations = tables.min_by_key(|field| step_rank(&field.name).is_none() && !is_routing(&field.name));
    match (machines, lists().find(|field| is_duration(&field.name)), operations) {
        (Some(machines), Some(durations), _) => {
            Ok(ListedJob { name, operations: zipped(document, machines.list(), durations.value.list(), value.line)? })
        }
        (_, _, Some(operations)) => job(document, name, &operations.value, has_pairs, used),
        (None, Some(_), None) => Err(document.error(value.line, times_only(document))),
        (_, None, None) => Err(document.error(value.line, "this job has no list of operations")),
    }
}

/// The operations of a job that has a list of machines and a list of durations.
pub(super) fn zipped<'a>(
    document: &Document,
    machines: Option<&'a [Value]>,
    durations: Option<&'a [Value]>,
    line: usize,
) -> Result<Vec<StepCells<'a>>> {
    let (machines, durations) = (machines.unwrap_or_default(), durations.unwrap_or_default());
    if machines.len() != durations.len() {
        let cause = format!("this job has {} machines and {} durations", machines.len(), durations.len());
        return Err(document.error(machines.first().map_or(line, |cell| cell.line), cause));
    }
    Ok(machines.iter().zip(durations).map(|(machine, duration)| StepCells { machine, duration, step: None }).collect())
}

fn operation<'a>(document: &Document, value: &'a Value, has_pairs: &mut bool) -> Result<Vec<StepCells<'a>>> {
    let choice = || Err(document.error(value.line, flexible_shop("an operation here has a choice of machines")));
    if let Some(fields) = value.record() {
        let inner = fields.iter().find(|field| field.value.list().is_some() && field.value.depth() > 1);
        let has_own_time = fields.iter().any(|field| is_duration(&field.name) && field.value.depth() == 0);
        return match inner.filter(|_| !has_own_time) {
            Some(choices) => operation(document, &choices.value, has_pairs),
            None => in_record(document, value.line, fields, None),
        };
    }
    match value.list().unwrap_or_default() {
        [only] if only.depth() > 0 => operation(document, only, has_pairs),
        [machine, duration] if machine.depth() == 0 || duration.depth() == 0 => {
            *has_pairs = true;
            Ok(vec![StepCells { machine, duration, step: None }])
        }
        items if items.iter().any(|item| item.depth() > 0) => choice(),
        [_, _, _, ..] => Err(document.error(
            value.line,
            "an operation must be a machine and a duration; with a time for each machine this is a flexible job shop",
        )),
        _ => Err(document.error(value.line, "an operation must be a machine and a duration")),
    }
}

/// Finds which half of a pair is the machine: the half that is words, or few small numbers that no job repeats.
pub(super) fn orient(jobs: &mut [ListedJob], machines: Option<usize>, evidence: &mut Evidence) {
    let merit = |half: fn(&StepCells) -> Option<i64>| {
        let rows: Vec<Vec<i64>> =
            jobs.iter().map(|job| job.operations.iter().filter_map(half).filter(|&it| it >= 0).collect()).collect();
        let used: FxHashSet<i64> = rows.iter().flatten().copied().collect();
        let Some(&highest) = used.iter().max() else { return 3 };
        let is_in_range = highest <= machines.unwrap_or(used.len() + used.len() / 4) as i64;
        let has_no_return = rows.iter().all(|row| FxHashSet::from_iter(row).len() == row.len());
        if is_in_range { 1 + u8::from(has_no_return) } else { 0 }
    };
    let (first, second) = (merit(|cells| cells.machine.whole().ok()), merit(|cells| cells.duration.whole().ok()));
    let line = jobs.iter().flat_map(|job| &job.operations).next().map_or(1, |cells| cells.machine.line);
    match (first, second) {
        (0, 2..) | (..3, 3) => {
            evidence.note("each pair has its duration first");
            let cells = jobs.iter_mut().flat_map(|job| &mut job.operations);
            cells.for_each(|cells| std::mem::swap(&mut cells.machine, &mut cells.duration));
        }
        (0, 1) | (1, 2) => {
            evidence.object(line, "the second number of each pair looks more like a machine than the first")
        }
        (0, _) if machines.is_none() => {
            evidence.doubt(line, "the first numbers of the pairs do not run from 0 or 1, as machines do")
        }
        _ => {}
    }
}
