//! A schedule with a row for each operation. What it repeats of the instance is checked against the instance.

use rustc_hash::FxHashSet;

use super::words::{is_duration, is_job, is_machine, step_rank};
use crate::error::Result;
use crate::input::{Document, Field, Name, Value, prose};
use crate::problem::Cost;
use crate::solvers::jobshop::ShopInstance;
use crate::solvers::solution::is_value;
use crate::solvers::unused_lines::on_its_line;

const MOST_NAMED: usize = 1000;

pub struct Timetable<'a> {
    pub starts: Vec<Vec<Cost>>,
    /// Among the file's named values, if it stands there.
    pub table: Option<&'a Value>,
    /// The columns that were left out.
    pub unused: Vec<String>,
}

fn is_start(name: &Name) -> bool {
    name.has(&["start", "begin"])
}

/// `None` unless the file has such a table.
pub fn read_timetable<'a>(instance: &ShopInstance, document: &Document<'a>) -> Result<Option<Timetable<'a>>> {
    let is_timetable = |names: &[Name]| {
        names.iter().filter(|name| is_start(name)).count() == 1 && names.iter().any(|it| is_job(it) && !is_start(it))
    };
    let names_in = |table: &Value| -> Vec<Name> {
        let first = table.list().and_then(|rows| rows.first()?.record());
        first.unwrap_or_default().iter().map(|field| field.name.clone()).collect()
    };
    let columns = document.columns.as_ref().filter(|it| is_timetable(&it.names)).map(|it| it.records()).transpose()?;
    let listed = document.fields().into_iter().map(|field| &field.value).find(|it| is_timetable(&names_in(it)));
    let Some(table) = columns.as_ref().map(|(table, _)| table).or(listed) else { return Ok(None) };
    let mut names = names_in(table);
    let mut column = |has_role: fn(&Name) -> bool| -> Option<Vec<&Value>> {
        let name = names.remove(names.iter().position(has_role)?);
        let has_name = |field: &&Field| field.name == name;
        table.parts().map(|row| Some(&row.record()?.iter().find(has_name)?.value)).collect()
    };
    let (Some(starts), Some(jobs)) = (column(is_start), column(is_job)) else {
        return Err(document.error(table.line, "each operation needs its job and its start"));
    };
    let ends = column(|name| name.has(&["end", "finish", "completion"]));
    let durations = column(is_duration);
    let machines = column(is_machine);
    let steps = column(|name| step_rank(name) == Some(2)).or_else(|| column(|name| step_rank(name).is_some()));
    let known = instance.names.as_ref();
    let job_of = places(document, &jobs, known.map(|names| &names.jobs[..]), 0)?;
    let lowest = instance.jobs.iter().flatten().map(|step| step.machine).min().unwrap_or(0);
    let machine_of =
        machines.map(|it| places(document, &it, known.map(|names| &names.machines[..]), lowest)).transpose()?;

    let mut rows = vec![Vec::new(); instance.jobs.len()];
    for (row, &job) in job_of.iter().enumerate() {
        let rows = rows.get_mut(job).ok_or_else(|| document.error(jobs[row].line, "the instance has no such job"))?;
        // With no column for the step, only the machine can show that the order of the starts is wrong.
        let by_start = machine_of.as_ref().map(|_| document.whole(starts[row])).transpose()?;
        rows.push((steps.as_ref().and_then(|steps| number_in(steps[row])).or(by_start), row));
    }
    let mut times = Vec::new();
    for (job, (rows, operations)) in rows.iter_mut().zip(&instance.jobs).enumerate() {
        rows.sort_unstable();
        if let Some(pair) = rows.windows(2).find(|it| steps.is_some() && it[0].0.is_some() && it[0].0 == it[1].0) {
            return Err(document.error(starts[pair[1].1].line, "this step is given twice"));
        }
        times.push(rows.iter().map(|&(_, row)| document.whole(starts[row])).collect::<Result<Vec<_>>>()?);
        for (step, (&(_, row), operation)) in rows.iter().zip(operations).enumerate() {
            let cell = |column: &Option<Vec<&Value>>| column.as_ref().map(|it| document.whole(it[row])).transpose();
            let length = cell(&ends)?.map(|end| end.saturating_sub(times[job][step]));
            let is_elsewhere = machine_of.as_ref().is_some_and(|of| of[row] != operation.machine);
            let differs =
                is_elsewhere || [cell(&durations)?, length].into_iter().flatten().any(|it| it != operation.duration);
            if differs && rows.len() == operations.len() {
                let job = instance.job_name(job);
                let machine = instance.machine_name(operation.machine);
                let truth = format!("step {} of {job} takes {} on {machine}", step + 1, operation.duration);
                return Err(document.error(starts[row].line, format!("this row is not of the instance, where {truth}")));
            }
        }
    }
    let mut unused = Vec::from_iter(names.iter().filter(|name| !name.written().is_empty()).map(Name::to_string));
    // Lines that hold no operation and no value.
    let values = document.facts().filter(|(name, ..)| is_value(name)).map(|(_, line, _)| line).take(1);
    let read: FxHashSet<usize> = table.parts().map(|row| row.line).chain(values).chain([table.line]).collect();
    let lines = (1..).zip(document.text().lines()).filter(|(line, _)| listed.is_none() && !read.contains(line));
    let unread = lines.filter(|(_, text)| prose::count_numbers(text) > 0).take(MOST_NAMED);
    unused.extend(unread.map(|(line, text)| on_its_line(&Name::new(text), line)));
    Ok(Some(Timetable { starts: times, table: listed, unused }))
}

/// The places of jobs or machines, by their `names` or else by their numbers, of which the least means `lowest`.
fn places(document: &Document, cells: &[&Value], names: Option<&[String]>, lowest: usize) -> Result<Vec<usize>> {
    let by_name = |cell: &&Value| cell.text().and_then(|text| names?.iter().position(|name| *name == text));
    if let Some(places) = cells.iter().map(by_name).collect() {
        return Ok(places);
    }
    let number = |cell: &&Value| {
        let stranger =
            || document.error(cell.line, "this row names a job or a machine that the instance does not have");
        number_in(cell).and_then(|number| usize::try_from(number).ok()).ok_or_else(stranger)
    };
    let numbers = cells.iter().map(number).collect::<Result<Vec<_>>>()?;
    let first = usize::from(numbers.iter().all(|&number| number > lowest));
    Ok(numbers.into_iter().map(|number| number - first).collect())
}

/// The 2 of `2`, `M2` or `job_2`.
fn number_in(cell: &Value) -> Option<Cost> {
    cell.whole().ok().or_else(|| cell.text()?.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok())
}

/// Whether the rows of a schedule are named for machines.
pub fn lists_machines(document: &Document) -> bool {
    let names_one = |name: &Name| name.words().next().is_some_and(|word| ["machine", "m"].contains(&word));
    let rows =
        document.remarks.iter().filter(|(_, remark)| names_one(remark) && remark.written().contains(char::is_numeric));
    let mut lines: Vec<usize> = rows.map(|(line, _)| *line).collect();
    lines.dedup();
    lines.len() > 1
}
