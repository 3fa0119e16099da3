//! A job shop in named tables: a matrix of machines and one of durations, a list of jobs, or a row for each operation.

use super::assembly::Draft;
use super::lists;
use super::matrices::object_if_transposed;
use super::neighbours::{flexible_shop, times_only};
use super::operations::{self, ListedJob, in_records, job_field};
use super::words::{self, is_duration, is_job, is_machine, is_routing};
use crate::error::Result;
use crate::input::{Columns, Content, Document, Field, Name, Value, within_limit};
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, note_unused};
use crate::solvers::jobshop::ShopInstance;

const BY_OPERATIONS: &str = "a job shop with a row for each operation";

pub(super) fn read_columns(document: &Document, columns: &Columns, evidence: &mut Evidence) -> Result<ShopInstance> {
    let table = columns.records()?;
    check_constraints(document, &table)?;
    let mut size =
        [words::stated_jobs(document), words::stated_machines(document)].map(|it| it.filter(|it| it.0 < columns.line));
    if let Some(rows) = document.rows.as_ref().filter(|rows| rows.line_of(0) < columns.line && rows.width(0) > 1) {
        if rows.line_of(rows.width(0)) < columns.line {
            return Err(rows.error(rows.width(0), "these numbers stand above the line that names the columns"));
        }
        size = [0, 1].map(|at| size[at].or(Some((rows.line_of(0), rows.values[at]))));
    }
    let is_wide = columns.names.iter().filter(|name| is_duration(name)).count() > 1;
    evidence.meaning = Some(if is_wide { "a job shop with a row for each job" } else { BY_OPERATIONS });
    let draft = operations::draft(document, in_records(document, table.list().unwrap_or_default())?, true)?;
    let has_role =
        |name: &&Name| is_job(name) || is_machine(name) || is_duration(name) || words::step_rank(name).is_some();
    note_unused(columns.names.iter().filter(|name| !has_role(name)), evidence);
    finish(document, draft, size, evidence)
}

pub(super) fn read(document: &Document, top: &[Field], evidence: &mut Evidence) -> Result<ShopInstance> {
    let all = document.fields();
    let is_table = |field: &&&Field| field.value.list().is_some() && !field.name.is(&["size"]);
    if let Some(field) = all.iter().filter(is_table).find(|field| words::offers_choices(&field.name)) {
        return Err(document.error(field.value.line, flexible_shop(&format!("it has {}", field.name))));
    }
    let size = [words::stated_jobs(document), words::stated_machines(document)];
    let machines = size[1].and_then(|(_, count)| usize::try_from(count).ok()).filter(|&count| count > 0);
    let mut finder = Finder { document, machines, evidence, used: Vec::new() };
    let records = std::iter::once(top).chain(all.iter().filter_map(|field| field.value.record()));
    let Some(mut draft) = records.into_iter().find_map(|fields| finder.among(fields).transpose()).transpose()? else {
        let cause = "this is no instance: a job shop has tables of `machines` and `durations`, a list of jobs or a list \
                     of operations, and a QAP has two square tables";
        return Err(document.error(1, cause));
    };
    let mut used = finder.used;
    top.iter().try_for_each(|field| check_field(document, field))?;
    let mut names = |has_role: fn(&Name) -> bool, count: Option<usize>| {
        let are_names = |items: &[Value]| {
            items.iter().all(|item| matches!(item.content, Content::Text(_)))
                && count.is_none_or(|it| it == items.len())
        };
        let field = all
            .iter()
            .find(|it| has_role(&it.name) && !used.contains(&it.name) && it.value.list().is_some_and(are_names))?;
        used.push(field.name.clone());
        field.value.parts().map(Value::text).collect::<Option<Vec<_>>>()
    };
    draft.job_names = names(is_job, Some(draft.jobs.len())).or(draft.job_names);
    if let (Some(names), None) = (names(is_machine, machines).filter(|names| !names.is_empty()), &draft.machine_names) {
        let is_from_one = draft.jobs.iter().flatten().any(|step| step.machine == names.len() as Cost);
        draft
            .jobs
            .iter_mut()
            .flatten()
            .filter(|step| step.machine >= 0)
            .for_each(|step| step.machine -= Cost::from(is_from_one));
        draft.machine_names = Some(names);
    }
    let inner = |field: &Field| {
        all.iter()
            .any(|outer| used.contains(&outer.name) && outer.value.parts().any(|part| std::ptr::eq(part, &field.value)))
    };
    let unused =
        all.iter().filter(is_table).filter(|field| !used.contains(&field.name)).take(20).filter(|field| !inner(field));
    note_unused(unused.map(|field| &field.name), evidence);
    finish(document, draft, size, evidence)
}

/// Checks the tables against the numbers of jobs and machines that the file states.
fn finish(
    document: &Document,
    mut draft: Draft,
    size: [Option<(usize, Cost)>; 2],
    evidence: &mut Evidence,
) -> Result<ShopInstance> {
    if let Some((line, jobs)) = size[0].filter(|&(_, jobs)| jobs != draft.jobs.len() as Cost) {
        return Err(document.error(line, format!("the file states {jobs} jobs, and holds {}", draft.jobs.len())));
    }
    if let Some((line, machines)) = size[1] {
        let count = within_limit(machines, "the number of machines", ShopInstance::MAX_OPERATIONS);
        draft.machines = Some(count.map_err(|cause| document.error(line, cause))?);
        if let Some(names) = draft.machine_names.as_ref().filter(|names| names.len() as Cost > machines) {
            return Err(document.error(line, format!("the file states {machines} machines, and uses {}", names.len())));
        }
    }
    draft.assemble(document, evidence)
}

/// Refuses what would change the optimum, and that we would leave out.
fn check_constraints(document: &Document, value: &Value) -> Result<()> {
    value.record().unwrap_or_default().iter().try_for_each(|field| check_field(document, field))?;
    value.list().unwrap_or_default().iter().try_for_each(|item| check_constraints(document, item))
}

fn check_field(document: &Document, Field { name, value }: &Field) -> Result<()> {
    match words::constraint(name).filter(|_| {
        !value.is_blank()
            && (value.depth() > 0
                || value.whole().is_ok()
                || name.words().count() < 3 && name.written().to_lowercase().contains("cessor"))
    }) {
        Some(what) => {
            let cause =
                format!("this shop has {what} ({name}), which meiko does not model; take them out to solve it without");
            Err(document.error(value.line, cause))
        }
        None => check_constraints(document, value),
    }
}

/// Looks for a shop among the fields of one record.
struct Finder<'a, 'd> {
    document: &'a Document<'d>,
    /// How many the file states.
    machines: Option<usize>,
    evidence: &'a mut Evidence,
    used: Vec<Name>,
}

impl Finder<'_, '_> {
    fn among(&mut self, fields: &[Field]) -> Result<Option<Draft>> {
        let is_size = |field: &Field| field.name.is(&["size"]);
        let nested: Vec<&Field> =
            fields.iter().filter(|it| it.value.parts().next().is_some() && !is_size(it)).collect();
        let tables = || nested.iter().copied().filter(|field| field.value.list().is_some());
        let durations: Vec<&Field> = tables().filter(|field| is_duration(&field.name)).collect();
        if let Some(first) = durations.first() {
            let is_alike = |field: &&Field| {
                field.value.parts().count() == first.value.parts().count()
                    && field.value.depth() >= first.value.depth().min(2)
            };
            let routings = || tables().filter(|field| is_routing(&field.name));
            let machines = routings().filter(is_alike).min_by_key(|field| !is_machine(&field.name));
            if let Some(machines) = machines.or(routings().find(|field| {
                field.value.depth() == first.value.depth()
                    && field.value.parts().all(|it| it.depth() > 0 || it.whole().is_ok())
            })) {
                if let [one, other, ..] = durations[..] {
                    let cause = format!("{} and {} may each be the durations; keep one", one.name, other.name);
                    return Err(self.document.error(other.value.line, cause));
                }
                return self.of_matrices(machines, first, &nested).map(Some);
            } else if first.value.depth() <= 2 {
                return Err(self.document.error(first.value.line, times_only(self.document)));
            }
        }
        let is_named_job = |field: &Field| field.name.is(&["job", "j"]) || field.name.words().next().is_none();
        let is_one_job = |field: &Field| {
            field.value.depth() < 3 + usize::from(field.value.record().is_some()) && lists::is_job(&field.value)
                || field.value.depth() == 1 && field.value.list().is_some() && is_named_job(field)
        };
        let siblings: Vec<&Field> =
            nested.iter().copied().filter(|field| field.value.depth() > 1 || is_one_job(field)).collect();
        if siblings.iter().all(|field| is_one_job(field))
            && (siblings.len() > 1 && !siblings.iter().any(|it| is_shop(it))
                || siblings.iter().any(|field| is_named_job(field) && !is_shop(field) && field.value.list().is_some()))
        {
            let jobs = siblings
                .iter()
                .map(|it| (Some(it.name.written().to_owned()).filter(|name| !name.is_empty()), &it.value));
            self.used.extend(siblings.iter().map(|field| field.name.clone()));
            return self.of_jobs(jobs).map(Some);
        }
        let shops: Vec<&Field> = tables().filter(|field| is_shop(field)).collect();
        let shop = match shops[..] {
            [] => return Ok(None),
            [only] => only,
            [one, other, ..] => {
                let cause = format!("{} and {} may each be the jobs; keep one", one.name, other.name);
                return Err(self.document.error(other.value.line, cause));
            }
        };
        self.used.push(shop.name.clone());
        if shop.value.parts().all(is_operation_record) {
            return self.of_records(shop.value.list().unwrap_or_default()).map(Some);
        }
        self.of_jobs(shop.value.parts().map(|job| (None, job))).map(Some)
    }

    fn of_records(&mut self, records: &[Value]) -> Result<Draft> {
        self.evidence.meaning = Some(BY_OPERATIONS);
        operations::draft(self.document, in_records(self.document, records)?, true)
    }

    fn of_jobs<'v>(&mut self, jobs: impl Iterator<Item = (Option<String>, &'v Value)>) -> Result<Draft> {
        self.evidence.meaning = Some("a job shop as a list of jobs");
        let mut has_pairs = false;
        let jobs = jobs.map(|(name, job)| lists::job(self.document, name, job, &mut has_pairs));
        let mut jobs = jobs.collect::<Result<Vec<ListedJob>>>()?;
        if has_pairs {
            lists::orient(&mut jobs, self.machines, self.evidence);
        }
        operations::draft(self.document, jobs, false)
    }

    fn of_matrices(&mut self, machines: &Field, durations: &Field, beside: &[&Field]) -> Result<Draft> {
        let document = self.document;
        let line = machines.value.line;
        let is_column = |field: &&Field| {
            field.value.depth() == 1 && field.value.list().map(<[_]>::len) == Some(machines.value.parts().count())
        };
        let columns: Vec<&Field> = beside.iter().copied().filter(is_column).collect();
        if machines.value.depth() == 1 && columns.iter().any(|field| is_job(&field.name)) {
            let cell = |field: &&Field, row: usize| {
                Some(Field { name: field.name.clone(), value: field.value.list()?[row].clone() })
            };
            let record =
                |row| Value { line, content: Content::Record(columns.iter().filter_map(|it| cell(it, row)).collect()) };
            self.used.extend(columns.iter().map(|field| field.name.clone()));
            return self.of_records(&Vec::from_iter((0..machines.value.parts().count()).map(record)));
        }
        self.evidence.meaning = Some("a job shop as a table of machines and a table of durations");
        self.used.extend([machines.name.clone(), durations.name.clone()]);
        let [routes, times] = [machines, durations].map(|field| field.value.rows(self.machines).unwrap_or_default());
        if routes.len() != times.len() {
            let cause =
                format!("{} has {} rows, and {} has {}", machines.name, routes.len(), durations.name, times.len());
            return Err(document.error(line, cause));
        } else if machines.value.depth() == 1 && routes.len() == 1 && words::stated_jobs(document).is_none() {
            return Err(document.error(
                line,
                format!("{} is not in rows, and the numbers of jobs and machines are not given", machines.name),
            ));
        }
        let job = |(route, times)| {
            Ok(ListedJob { name: None, operations: lists::zipped(document, Some(route), Some(times), line)? })
        };
        let draft = operations::draft(document, routes.into_iter().zip(times).map(job).collect::<Result<_>>()?, false)?;
        object_if_transposed(&draft.jobs, self.evidence);
        if durations.name.says(&["by machine", "per machine", "on machine"]).is_some() {
            let words =
                format!("{} goes by machine; write each job's durations in the order of its steps", durations.name);
            self.evidence.object(durations.value.line, words);
        }
        Ok(draft)
    }
}

/// Whether this is a record with a job, and a machine or a duration, that holds no list of operations.
fn is_operation_record(value: &Value) -> bool {
    value.record().is_some_and(|fields| {
        let has =
            |has_role: fn(&Name) -> bool| fields.iter().any(|field| has_role(&field.name) && field.value.depth() == 0);
        job_field(fields).is_some() && (has(is_duration) || has(is_machine)) && value.depth() < 3
    })
}

/// Whether a table has the shape of a list of jobs or of operations.
fn is_shop(Field { name, value }: &Field) -> bool {
    let is_named = name.has(&["jobs", "shop", "instance"]) || name.is(&["data"]);
    let has_flat_jobs = value.depth() == 2 && is_named && value.parts().all(|job| job.list().is_some());
    let is_choice = |job: &Value| job.list().is_some() && job.depth() > 1;
    let holds_jobs = value.parts().all(|job| {
        job.depth() > 1 && (lists::is_job(job) || is_choice(job)) || job.list().is_some_and(<[_]>::is_empty)
    });
    value.list().is_some()
        && (has_flat_jobs || holds_jobs && !is_machine(name) || value.parts().all(is_operation_record))
}
