//! A job shop in named tables: a matrix of machines and one of durations, a list of jobs, or a row for each operation.

use rustc_hash::FxHashSet;

use super::assembly::Draft;
use super::lists;
use super::matrices::object_if_transposed;
use super::neighbours::{QAP_TABLES, TIMES_BY_MACHINE, flexible_shop, times_only};
use super::operations::{self, ListedJob, MEASURES, in_records, job_field, names_jobs};
use super::variants::vocabulary;
use super::words::{self, is_duration, is_machine, is_routing};
use crate::error::Result;
use crate::input::{Columns, Content, Document, Field, Name, Value, within_limit};
use crate::problem::Cost;
use crate::solvers::evidence::Evidence;
use crate::solvers::jobshop::ShopInstance;
use crate::solvers::unused_values::UsedValues;

const BY_OPERATIONS: &str = "a job shop with a row for each operation";

pub(super) fn read_columns(document: &Document, columns: &Columns, evidence: &mut Evidence) -> Result<ShopInstance> {
    let (table, mut asides) = columns.records()?;
    let mut size =
        [words::stated_jobs(document), words::stated_machines(document)].map(|it| it.filter(|it| it.0 < columns.line));
    if let Some(rows) = document.rows.as_ref().filter(|rows| rows.line_of(0) < columns.line && rows.width(0) > 1) {
        if rows.line_of(rows.width(0)) < columns.line {
            return Err(rows.error(rows.width(0), "these numbers stand above the line that names the columns"));
        }
        size = [0, 1].map(|at| size[at].or(Some((rows.line_of(0), rows.values[at]))));
        asides.retain(|&(line, _)| line != rows.line_of(0) || rows.width(0) > 2);
    }
    let is_wide = columns.names.iter().filter(|name| is_duration(name)).count() > 1;
    evidence.meaning = Some(if is_wide { "a job shop with a row for each job" } else { BY_OPERATIONS });
    // Beside its machine, `M1 time` is the time of step 1. Beside other times it may be that on machine 1.
    let is_machines_time = |name: &Name| is_duration(name) && name.has(&["m", "machine"]);
    if columns.names.windows(2).any(|pair| pair.iter().all(is_machines_time)) {
        evidence.object(columns.line, TIMES_BY_MACHINE);
    }
    let mut used = UsedValues::default();
    let jobs = in_records(document, table.list().unwrap_or_default(), &mut used)?;
    let draft = operations::draft(document, jobs, true, &mut used)?;
    let table = Field { name: Name::default(), value: table };
    used.account_for_rest(document, [&table], &asides, &vocabulary(&counts(&draft, size)), evidence)?;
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
    let mut finder = Finder { document, machines, evidence, used: UsedValues::default(), copy: None };
    let records = std::iter::once(top).chain(all.iter().filter_map(|field| field.value.record()));
    let Some(mut draft) = records.into_iter().find_map(|fields| finder.among(fields).transpose()).transpose()? else {
        return Err(document.error(1, no_instance(document)));
    };
    let Finder { mut used, copy, .. } = finder;
    let mut names = |has_role: fn(&Name) -> bool, count: Option<usize>| {
        let are_names = |items: &[Value]| {
            items.iter().all(|item| matches!(item.content, Content::Text(_)) && !used.has(item))
                && count.is_none_or(|it| it == items.len())
        };
        let is_plain = |name: &Name| name.words().count() == 1 || name.has(&["names", "name", "ids", "labels", "list"]);
        let field =
            all.iter().find(|it| has_role(&it.name) && is_plain(&it.name) && it.value.list().is_some_and(are_names))?;
        used.mark(&field.value);
        field.value.parts().map(Value::text).collect::<Option<Vec<_>>>()
    };
    draft.job_names = names(names_jobs, Some(draft.jobs.len())).or(draft.job_names);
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
    used.account_for_rest(
        document,
        top.iter().chain(&copy),
        document.asides(),
        &vocabulary(&counts(&draft, size)),
        evidence,
    )?;
    finish(document, draft, size, evidence)
}

fn no_instance(document: &Document) -> String {
    let mut names: Vec<Name> = document.names().into_iter().map(|(_, name)| name).collect();
    let mut seen = FxHashSet::default();
    names.retain(|name| !name.written().is_empty() && seen.insert(name.clone()));
    let found = Vec::from_iter(names.iter().take(8).map(Name::to_string)).join(", ");
    format!(
        "this is no instance: a job shop has tables of `machines` and `durations`, a list of jobs or a list of \
         operations, and {QAP_TABLES}, all written out in lists{}{found}",
        if found.is_empty() { "" } else { "; this file has " }
    )
}

/// The numbers that a file may state: of jobs, of machines, and of operations in all and in the longest job.
fn counts(draft: &Draft, size: [Option<(usize, Cost)>; 2]) -> Vec<usize> {
    let lengths = || draft.jobs.iter().map(Vec::len);
    let machines = FxHashSet::from_iter(draft.jobs.iter().flatten().map(|step| step.machine).filter(|&it| it >= 0));
    let machines = size[1].map_or(machines.len(), |(_, stated)| stated as usize);
    vec![draft.jobs.len(), machines, lengths().sum(), lengths().max().unwrap_or(0)]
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

/// Looks for a shop among the fields of one record.
struct Finder<'a, 'd> {
    document: &'a Document<'d>,
    /// How many the file states.
    machines: Option<usize>,
    evidence: &'a mut Evidence,
    used: UsedValues,
    /// The records that were put together from the file's cells, if any, and are accounted for in their place.
    copy: Option<Field>,
}

impl Finder<'_, '_> {
    fn among(&mut self, fields: &[Field]) -> Result<Option<Draft>> {
        let is_size = |field: &Field| field.name.is(&["size"]);
        let nested: Vec<&Field> =
            fields.iter().filter(|it| it.value.parts().next().is_some() && !is_size(it)).collect();
        let tables = || nested.iter().copied().filter(|field| field.value.list().is_some());
        let heading = tables().find(|field| field.name.is(&["columns", "header", "headers", "fields"]));
        if let Some(heading) = heading.filter(|field| field.value.depth() == 1)
            && let Some(rows) = tables().find(|field| field.name.is(&["data", "rows", "values"]))
        {
            return self.of_headed_rows(&heading.value, &rows.value).map(Some);
        }
        let durations: Vec<&Field> = tables().filter(|field| is_duration(&field.name)).collect();
        if let Some(first) = durations.first() {
            let is_alike = |field: &&Field| {
                field.value.parts().count() == first.value.parts().count()
                    && field.value.depth() >= first.value.depth().min(2)
            };
            let routings = || tables().filter(|field| is_routing(&field.name));
            let machines = routings().filter(is_alike).min_by_key(|field| !is_machine(&field.name));
            if let Some(machines) = machines.or(routings().find(|field| {
                (field.value.depth() == first.value.depth() || field.value.cells() == first.value.cells())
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
        let mut siblings: Vec<&Field> =
            nested.iter().copied().filter(|field| field.value.depth() > 1 || is_one_job(field)).collect();
        // Beside `job1` and `job2`, a table of another name is no job, though it may have the shape of one.
        let are_numbered = siblings.iter().filter(|field| is_named_job(field) && is_one_job(field)).count() > 1;
        let is_about_jobs = |name: &Name| name.is(MEASURES) || words::constraint(name).is_some();
        siblings.retain(|field| is_named_job(field) || !are_numbered && !is_about_jobs(&field.name));
        if siblings.iter().all(|field| is_one_job(field))
            && (siblings.len() > 1 && !siblings.iter().any(|it| is_shop(it))
                || siblings.iter().any(|field| is_named_job(field) && !is_shop(field) && field.value.list().is_some()))
        {
            let jobs = siblings
                .iter()
                .map(|it| (Some(it.name.written().to_owned()).filter(|name| !name.is_empty()), &it.value));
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
        if shop.value.parts().all(is_operation_record) {
            return self.of_records(shop.value.list().unwrap_or_default()).map(Some);
        }
        if are_bare_operations(&shop.value) {
            let words = "these rows look like a job, a step, a machine and a time; write them as CSV under \
                         `job,step,machine,time`";
            self.evidence.object(shop.value.line, words);
        }
        self.of_jobs(shop.value.parts().map(|job| (None, job))).map(Some)
    }

    fn of_records(&mut self, records: &[Value]) -> Result<Draft> {
        self.evidence.meaning = Some(BY_OPERATIONS);
        let jobs = in_records(self.document, records, &mut self.used)?;
        operations::draft(self.document, jobs, true, &mut self.used)
    }

    /// Reads a table with a row for each operation.
    fn of_cells(&mut self, names: &[Name], rows: Vec<Vec<&Value>>) -> Result<Draft> {
        let record = |row: &Vec<&Value>| {
            let fields = names.iter().zip(row).map(|(name, &cell)| Field { name: name.clone(), value: cell.clone() });
            Value { line: row[0].line, content: Content::Record(fields.collect()) }
        };
        let records: Vec<Value> = rows.iter().map(record).collect();
        let draft = self.of_records(&records)?;
        self.copy =
            Some(Field { name: Name::default(), value: Value { line: draft.line, content: Content::List(records) } });
        Ok(draft)
    }

    /// As pandas writes a table with `orient="split"`.
    fn of_headed_rows(&mut self, heading: &Value, rows: &Value) -> Result<Draft> {
        let names = Vec::from_iter(heading.parts().map(|name| Name::new(&name.text().unwrap_or_default())));
        if let Some(row) = rows.parts().find(|row| row.list().is_none_or(|cells| cells.len() != names.len())) {
            return Err(self
                .document
                .error(row.line, format!("this row must have a cell for each of the {} columns", names.len())));
        }
        self.used.mark(heading);
        self.used.mark(rows);
        self.of_cells(&names, rows.parts().map(|row| row.parts().collect()).collect())
    }

    fn of_jobs<'v>(&mut self, jobs: impl Iterator<Item = (Option<String>, &'v Value)>) -> Result<Draft> {
        self.evidence.meaning = Some("a job shop as a list of jobs");
        let mut has_pairs = false;
        let jobs = jobs.map(|(name, job)| lists::job(self.document, name, job, &mut has_pairs, &mut self.used));
        let mut jobs = jobs.collect::<Result<Vec<ListedJob>>>()?;
        if has_pairs {
            lists::orient(&mut jobs, self.machines, self.evidence);
        }
        operations::draft(self.document, jobs, false, &mut self.used)
    }

    fn of_matrices(&mut self, machines: &Field, durations: &Field, beside: &[&Field]) -> Result<Draft> {
        let document = self.document;
        let line = machines.value.line;
        let is_column = |field: &&Field| {
            field.value.depth() == 1 && field.value.list().map(<[_]>::len) == Some(machines.value.parts().count())
        };
        let columns: Vec<&Field> = beside.iter().copied().filter(is_column).collect();
        if machines.value.depth() == 1 && columns.iter().any(|field| names_jobs(&field.name)) {
            let names = Vec::from_iter(columns.iter().map(|field| field.name.clone()));
            let row = |at: usize| columns.iter().filter_map(|field| field.value.list()?.get(at)).collect();
            columns.iter().flat_map(|field| field.value.parts()).for_each(|cell| self.used.mark(cell));
            return self.of_cells(&names, (0..machines.value.parts().count()).map(row).collect());
        }
        self.evidence.meaning = Some("a job shop as a table of machines and a table of durations");
        let [routes, times] = [machines, durations].map(|field| field.value.rows(self.machines).unwrap_or_default());
        let is_cut_at_lines = machines.value.depth() == 1 && words::stated_jobs(document).is_none();
        let count = FxHashSet::from_iter(machines.value.parts().map(Value::text)).len();
        let may_be_wrapped =
            document.lacks_size() && self.machines.is_none() && routes.iter().any(|route| route.len() != count);
        if routes.len() != times.len() {
            let cause =
                format!("{} has {} rows, and {} has {}", machines.name, routes.len(), durations.name, times.len());
            return Err(document.error(line, cause));
        } else if is_cut_at_lines && (routes.len() == 1 || may_be_wrapped) {
            return Err(document.error(
                line,
                format!("{} is not in rows, and `n_jobs` and `n_machines` are not given; state them", machines.name),
            ));
        }
        if is_cut_at_lines && self.machines.is_none() {
            self.evidence.note(format!("each line of {} is taken for a job", machines.name));
        }
        let job = |(route, times)| {
            Ok(ListedJob { name: None, operations: lists::zipped(document, Some(route), Some(times), line)? })
        };
        let jobs = routes.into_iter().zip(times).map(job).collect::<Result<_>>()?;
        let draft = operations::draft(document, jobs, false, &mut self.used)?;
        object_if_transposed(&draft.jobs, self.evidence);
        if words::goes_by_machine(&durations.name) {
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

/// Whether rows of four numbers count through the jobs and their steps. They would also pass for two pairs each.
fn are_bare_operations(table: &Value) -> bool {
    let place = |row: &Value| match row.list()? {
        [job, step, _, _] => job.whole().ok().zip(step.whole().ok()),
        _ => None,
    };
    let places: Vec<_> = table.parts().map(place).collect::<Option<_>>().unwrap_or_default();
    let follows = |(job, step): (i64, i64), next: (i64, i64)| {
        next == (job, step.saturating_add(1)) || next == (job.saturating_add(1), places[0].1)
    };
    places.len() > 3 && places.windows(2).all(|pair| follows(pair[0], pair[1]))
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
