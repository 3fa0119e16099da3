//! Operations whose parts have names: records in JSON, or the rows of a table with a header.

use rustc_hash::FxHashMap;

use super::assembly::{Draft, Step, too_many_operations};
use super::naming::{distinct, label, machine_names, numbered};
use super::neighbours::{QAP_TABLES, flexible_shop, times_only, unnamed_part};
use super::words::{self, is_duration, is_job, is_machine};
use crate::error::Result;
use crate::input::{Document, Field, Name, Value};
use crate::names::quoted;
use crate::problem::Cost;
use crate::solvers::jobshop::ShopInstance;
use crate::solvers::unused_values::UsedValues;

/// The words of a column that says which job or step a row is, and not, as `Lot size`, something about it.
const JOB_WORDS: &str = "job jobs j part product lot order work name names code key label";
const STEP_WORDS: &str = "operation operations op ops o task tasks activity step steps sequence seq position pos order \
                          stage rank name code key in within job process routing route";
pub(super) const MEASURES: &[&str] =
    &["size", "quantity", "qty", "count", "weight", "weights", "priority", "cost", "due", "date"];

/// An operation's cells.
#[derive(Clone, Copy)]
pub(super) struct StepCells<'a> {
    pub machine: &'a Value,
    pub duration: &'a Value,
    /// Its place in its job.
    pub step: Option<&'a Value>,
}

pub(super) struct ListedJob<'a> {
    pub name: Option<String>,
    pub operations: Vec<StepCells<'a>>,
}

/// The fields that have a role. Of a number and a name for one machine or job, the name is kept.
fn with_role(fields: &[Field], has_role: fn(&Name) -> bool) -> Vec<&Field> {
    let all: Vec<&Field> = fields.iter().filter(|field| has_role(&field.name)).collect();
    match all[..] {
        [one, other] if one.name.has(&["name"]) != other.name.has(&["name"]) => {
            vec![if one.name.has(&["name"]) { one } else { other }]
        }
        _ => all,
    }
}

/// The field that says which job a record belongs to. An `order` is one only where nothing else is.
pub(super) fn job_field(fields: &[Field]) -> Option<&Field> {
    let named = || with_role(fields, names_jobs).into_iter().filter(|field| field.value.depth() == 0);
    let best = named().min_by_key(|field| (!field.name.is_only(JOB_WORDS), !field.name.has(&["job", "j"])));
    best.or_else(|| fields.iter().find(|field| field.name.is(&["order"])))
}

/// Whether a key or a column tells the jobs apart.
pub(super) fn names_jobs(name: &Name) -> bool {
    is_job(name) && !name.has(MEASURES)
}

/// `Production sequence` may give a step's place, and `Operation cost` does not.
fn names_steps(name: &Name) -> bool {
    let last = Name::new(name.words().next_back().unwrap_or_default());
    name.is_only(STEP_WORDS) || words::step_rank(&last).is_some() && !name.has(MEASURES)
}

/// The operations in a record: one, or a whole job's if machines and durations take turns along it.
/// The field `job` is not taken for the operation's place.
pub(super) fn in_record<'a>(
    document: &Document,
    line: usize,
    fields: &'a [Field],
    job: Option<&Name>,
) -> Result<Vec<StepCells<'a>>> {
    let (machines, durations) = (with_role(fields, is_machine), with_role(fields, is_duration));
    let is_choice = |field: &&Field| words::offers_choices(&field.name) && !field.value.is_blank();
    if let Some(field) = fields.iter().find(is_choice).filter(|field| field.value.parts().count() != 1) {
        return Err(document.error(line, flexible_shop(&format!("an operation here has {}", field.name))));
    } else if machines.is_empty() && !durations.is_empty() {
        let names: Vec<Name> = fields.iter().map(|field| field.name.clone()).collect();
        return Err(document.error(line, unnamed_part(document, &names).unwrap_or_else(|| times_only(document))));
    } else if machines.len() == 1 && durations.is_empty() && machines[0].value.parts().count() > 1 {
        return Err(document.error(line, flexible_shop("an operation here has a choice of machines")));
    } else if machines.is_empty() || machines.len() != durations.len() {
        let names =
            |fields: &[&Field]| Vec::from_iter(fields.iter().take(4).map(|it| it.name.to_string())).join(" and ");
        return Err(document.error(
            line,
            match (machines.len(), durations.len()) {
                (0, _) => format!("an operation needs a `machine` and a `duration`, and {QAP_TABLES}"),
                (_, 0) => "an operation needs a `machine` and a `duration`".to_owned(),
                (1, _) => format!("{} may each be the duration; keep one", names(&durations)),
                _ => format!("{} may each be the machine, as in a flexible job shop; keep one", names(&machines)),
            },
        ));
    }
    let places = fields.iter().filter(|field| Some(&field.name) != job && field.value.depth() == 0);
    let places = places.filter(|field| names_steps(&field.name));
    let rank = |field: &Field| Some((field.value.whole().is_ok(), words::step_rank(&field.name)?));
    let step = places.rev().filter(|field| rank(field).is_some()).max_by_key(|field| rank(field));
    let step = step.map(|field| &field.value).filter(|_| machines.len() == 1);
    if machines.len() > 1 && places_are_given(fields) {
        return Err(document.error(line, flexible_shop("an operation here has several machines, each with its time")));
    }
    let cells = machines.iter().zip(&durations).map(|(machine, duration)| StepCells {
        machine: &machine.value,
        duration: &duration.value,
        step,
    });
    Ok(cells.filter(|it| machines.len() == 1 || !(it.machine.is_missing() && it.duration.is_missing())).collect())
}

/// Whether the record is one step of a job, and so cannot be a whole job.
fn places_are_given(fields: &[Field]) -> bool {
    fields.iter().any(|field| field.name.is(&["operation", "op", "step", "task"]))
        && fields.iter().filter(|field| words::step_rank(&field.name).is_some()).count() == 1
}

/// The jobs of a table with a row for each operation, or for each job, in the order in which they first occur.
pub(super) fn in_records<'a>(
    document: &Document,
    records: &'a [Value],
    used: &mut UsedValues,
) -> Result<Vec<ListedJob<'a>>> {
    let mut jobs = Vec::<ListedJob>::new();
    let mut places = FxHashMap::default();
    if records.len() > ShopInstance::MAX_OPERATIONS {
        return Err(document.error(records[0].line, too_many_operations()));
    }
    for record in records {
        let fields =
            record.record().ok_or_else(|| document.error(record.line, "this is no record, as the others are"))?;
        let operations = in_record(document, record.line, fields, job_field(fields).map(|field| &field.name))?;
        let is_whole_job = with_role(fields, is_machine).len() > 1;
        let name = job_field(fields).and_then(|field| label(&field.value));
        if let Some(field) = job_field(fields) {
            used.mark(&field.value);
        }
        if name.is_none() && !is_whole_job {
            return Err(document.error(record.line, "this operation names no `job`"));
        }
        let place = name.as_ref().map_or(jobs.len(), |name| *places.entry(name.clone()).or_insert(jobs.len()));
        match jobs.get_mut(place) {
            Some(_) if is_whole_job => {
                return Err(
                    document.error(record.line, flexible_shop("a job has several rows with several machines each"))
                );
            }
            Some(job) => job.operations.extend(operations),
            None => jobs.push(ListedJob { name, operations }),
        }
    }
    let named = records.iter().filter_map(|record| job_field(record.record()?)).map(|field| &field.value);
    distinct(document, named.filter(|cell| !cell.is_missing()), "job")?;
    let order: Option<Vec<_>> = jobs.iter().map(|job| job.name.as_deref().and_then(numbered)).collect();
    if order.is_some_and(|order| order.iter().all(|it| it.0 == order[0].0)) {
        jobs.sort_by_cached_key(|job| job.name.as_deref().and_then(numbered).map(|it| it.1));
    }
    Ok(jobs)
}

/// Puts a job's operations in the order of their steps. One step on two machines is a choice between them.
fn put_in_order(document: &Document, operations: &mut [StepCells], used: &mut UsedValues) -> Result<()> {
    let text =
        |cells: &StepCells| cells.step.and_then(|step| step.whole().ok().map(|it| it.to_string()).or(step.text()));
    let Some(steps) = operations.iter().map(text).collect::<Option<Vec<String>>>() else {
        let blank = operations.iter().find_map(|it| it.step.filter(|step| step.is_missing()));
        let blank = blank.filter(|_| operations.iter().any(|it| it.step.is_some_and(|step| step.whole().is_ok())));
        return blank.map_or(Ok(()), |step| Err(document.error(step.line, "this operation has no place in its job")));
    };
    let are_numbered =
        steps.iter().all(|step| numbered(step).zip(numbered(&steps[0])).is_some_and(|(a, b)| a.0 == b.0));
    let mut seen = FxHashMap::default();
    for (at, (step, cells)) in steps.iter().zip(&*operations).enumerate() {
        // Steps that are only described, such as `Drill`, may come again later in a job.
        let Some(earlier) = seen.insert(step, at).filter(|&earlier| are_numbered || earlier + 1 == at) else {
            continue;
        };
        let cause = format!("step {} of this job is given twice", quoted(step));
        if operations[earlier].machine.text() != cells.machine.text() {
            return Err(document.error(cells.machine.line, flexible_shop(&format!("{cause}, on different machines"))));
        } else if are_numbered {
            return Err(document.error(cells.machine.line, cause));
        }
    }
    if are_numbered {
        operations.iter().filter_map(|cells| cells.step).for_each(|step| used.mark(step));
        operations.sort_by_cached_key(|cells| text(cells).and_then(|step| Some(numbered(&step)?.1)));
    }
    Ok(())
}

/// The field that gives a record's own name.
pub(super) fn own_name(fields: &[Field]) -> Option<&Field> {
    ["name", "id"].iter().find_map(|word| fields.iter().find(|field| field.name.is(&[word])))
}

/// The one machine, or the one time, that `cell` gives. Some write it as a list of one, or a machine as a record.
fn only<'a>(document: &Document, cell: &'a Value) -> Result<&'a Value> {
    if let Some(name) = cell.record().and_then(own_name) {
        return Ok(&name.value);
    }
    match cell.list() {
        Some([one]) => Ok(one),
        Some([_, _, ..]) => Err(document.error(cell.line, flexible_shop("an operation here has a choice of machines"))),
        Some([]) | None => Ok(cell),
    }
}

/// `are_labels` says that machines' numbers are only names, as in a table of operations, and need not run from 0 or 1.
pub(super) fn draft(
    document: &Document,
    mut jobs: Vec<ListedJob>,
    are_labels: bool,
    used: &mut UsedValues,
) -> Result<Draft> {
    let line = jobs.iter().flat_map(|job| &job.operations).next().map_or(1, |cells| cells.machine.line);
    if jobs.iter().map(|job| job.operations.len()).sum::<usize>() > 2 * ShopInstance::MAX_OPERATIONS {
        return Err(document.error(line, too_many_operations()));
    }
    for job in &mut jobs {
        put_in_order(document, &mut job.operations, used)?;
        for cells in &mut job.operations {
            cells.machine = only(document, cells.machine)?;
            cells.duration = only(document, cells.duration)?;
            used.mark(cells.machine);
            used.mark(cells.duration);
        }
        job.operations.retain(|cells| are_labels || !is_padding(cells));
    }
    let machines = || jobs.iter().flat_map(|job| &job.operations).map(|cells| cells.machine);
    let has_words = machines().any(|cell| cell.text().is_some_and(|text| text.contains(char::is_alphabetic)));
    let is_padded = machines().any(|cell| cell.whole().is_ok_and(|number| number < 0));
    let names = (has_words || are_labels && !is_padded).then(|| machine_names(document, machines())).transpose()?;
    let places: FxHashMap<&str, Cost> = names.iter().flatten().map(String::as_str).zip(0..).collect();
    let step = |cells: &StepCells| {
        let named = label(cells.machine).and_then(|name| places.get(name.as_str()).copied());
        let machine = named.map_or_else(|| document.whole(cells.machine), Ok)?;
        let duration = document.whole(cells.duration)?;
        Ok(Step { machine, duration, machine_line: cells.machine.line, duration_line: cells.duration.line })
    };
    let steps = jobs.iter().map(|job| job.operations.iter().map(step).collect()).collect::<Result<_>>()?;
    let job_names = jobs.iter().map(|job| job.name.clone()).collect();
    Ok(Draft { jobs: steps, machines: None, machine_names: names, job_names, line })
}

fn is_padding(StepCells { machine, duration, .. }: &StepCells) -> bool {
    let is_void = |cell: &Value| cell.is_missing() || cell.whole().is_ok_and(|number| number < 0);
    is_void(machine) && (is_void(duration) || duration.is_blank())
}
