//! The ways in which people write a flow shop down. Each is a table, with a row for each job or for each machine.

mod block;
mod headings;
mod rows;
mod table;
mod values;
mod variants;

use super::FlowInstance;
use crate::error::Result;
use crate::input::{Document, within_limit};
use crate::names::{counted, option};
use crate::problem::Cost;
use crate::solvers::{Evidence, Names, Reader};
use table::{Row, Rows, Table};

const MEANING: &str = "a flow shop";
const ADVICE: &str = "name the format flowshop-by-job or flowshop-by-machine";
const IN_PAIRS: &str = "a flow shop with a row of machine and time pairs for each job";

pub(super) const BY_SHAPE: Reader<FlowInstance> =
    Reader::new(&["flowshop", "pfsp", "fsp"], MEANING, |document, evidence| read(document, None, evidence))
        .only_if_named(is_named_in);

pub(super) const BY_JOB: Reader<FlowInstance> =
    Reader::new(&["flowshop-by-job", "flowshopbyjob"], MEANING, |document, evidence| {
        read(document, Some(Rows::Jobs), evidence)
    })
    .only_if_named(|_| false);

pub(super) const BY_MACHINE: Reader<FlowInstance> =
    Reader::new(&["flowshop-by-machine", "flowshopbymachine"], MEANING, |document, evidence| {
        read(document, Some(Rows::Machines), evidence)
    })
    .only_if_named(|_| false);

/// Pairs are a job shop, whatever their words say.
fn is_named_in(document: &Document) -> bool {
    let has_pairs = || {
        let evidence = &mut Evidence::default();
        _ = read(document, None, evidence);
        evidence.meaning == Some(IN_PAIRS)
    };
    let says_so = document.says(&["flow shop", "flowshop", "pfsp", "fsp"]).is_some();
    (says_so || rows::has_taillards_header(document)) && !has_pairs()
}

fn read(document: &Document, chosen: Option<Rows>, evidence: &mut Evidence) -> Result<FlowInstance> {
    variants::refuse_spoken(document)?;
    let mut table = match document.top() {
        Some(top) => values::table(document, top, evidence)?,
        None => rows::table(document, evidence)?,
    };
    let shown = block::isolate(document, &mut table, chosen, evidence)?;
    if shown == block::Shape::Pairs {
        evidence.meaning = Some(IN_PAIRS);
        block::keep_times_of_pairs(document, &mut table)?;
        return assemble(document, table, Rows::Jobs);
    }
    headings::refuse_strangers(document, &table)?;
    let rows = orientation(document, &table, shown.rows(), chosen, evidence)?;
    evidence.meaning = Some(match rows {
        Rows::Jobs => "a flow shop with a row for each job",
        Rows::Machines => "a flow shop with a row for each machine",
    });
    let was_wrapped = block::unwrap(&mut table, rows, evidence);
    let is_headed = table.heading.as_ref().is_some_and(|heading| headings::are_numbered(&heading.columns));
    evidence.is_typical = !was_wrapped && (table.size.is_some() || is_headed);
    assemble(document, table, rows)
}

/// What the rows stand for: as their shape has `shown`, or the user has `chosen`, or their names say.
fn orientation(
    document: &Document,
    table: &Table,
    shown: Option<Rows>,
    chosen: Option<Rows>,
    evidence: &mut Evidence,
) -> Result<Rows> {
    let line = table.rows[0].line;
    let said = headings::rows_said(document, table);
    let is_square = table.size.map_or(table.rows.len() == table.rows[0].cells.len(), |size| size.jobs == size.machines);
    match (shown, chosen.or(said), table.size) {
        (Some(shown), Some(meant), Some(size)) if shown != meant => {
            let source = if chosen.is_some() { "the format says" } else { "the file's words say" };
            let cause = format!(
                "{source} that a row is a {meant}, but with {size} it is a {shown}; give the number of jobs first, and \
                 then that of the machines"
            );
            Err(document.error(line, cause))
        }
        (Some(rows), ..) | (None, Some(rows), _) => Ok(rows),
        (None, None, None) if is_square && table.heading.is_some() => {
            Err(document.error(line, format!("the headings do not say whether a row is a job or a machine; {ADVICE}")))
        }
        (None, None, None) if !is_square => {
            let [rows, columns] = [table.rows.len(), table.rows[0].cells.len()];
            let cause = format!(
                "no line gives the size, so a row may be a job or a machine. For {} put `{rows} {columns}` above the \
                 table, and for {} put `{columns} {rows}`; or {ADVICE}",
                counted(rows, "job"),
                counted(rows, "machine"),
            );
            Err(document.error(line, cause))
        }
        (None, None, _) => {
            if !rows::has_taillards_header(document) {
                let why = if is_square { "the table is square" } else { "its lines do not show its rows" };
                let format = option("format", "format");
                evidence.note(format!(
                    "{why}, so it is read as Taillard's are; if a row is a job, say `{format} flowshop-by-job`"
                ));
            }
            Ok(Rows::Machines)
        }
    }
}

/// `table` holds times alone, in rows of one length.
fn assemble(document: &Document, table: Table, rows: Rows) -> Result<FlowInstance> {
    check_times(document, &table.rows)?;
    let width = table.rows[0].cells.len();
    let row_names = table.rows.iter().map(|row| row.name.clone()).collect();
    let column_names = table.heading.map(|heading| heading.columns).filter(|names| names.len() == width);
    let line = table.rows[0].line;
    let cells = Vec::from_iter(table.rows.into_iter().map(|row| row.cells));
    let (times, job_names, machine_names) = match rows {
        Rows::Jobs => (cells, row_names, column_names),
        Rows::Machines => {
            let job = |job: usize| cells.iter().map(|machine| machine[job]).collect();
            ((0..width).map(job).collect(), column_names, row_names)
        }
    };
    let mut instance = FlowInstance::new(times);
    let [jobs, machines] = [instance.job_count(), instance.machine_count()];
    within_limit(jobs as Cost, "the number of jobs", FlowInstance::MAX_JOBS)
        .and(within_limit(machines as Cost, "the number of machines", FlowInstance::MAX_MACHINES))
        .map_err(|cause| document.error(line, cause))?;
    let numbered = |first: usize, count: usize| Vec::from_iter((first..first + count).map(|it| it.to_string()));
    let plain = Names { jobs: numbered(1, jobs), machines: numbered(0, machines) };
    let names = Names {
        jobs: job_names.unwrap_or_else(|| plain.jobs.clone()),
        machines: machine_names.unwrap_or_else(|| plain.machines.clone()),
    };
    instance.names = (names != plain).then_some(names);
    Ok(instance)
}

fn check_times(document: &Document, rows: &[Row]) -> Result<()> {
    let mut total: Cost = 0;
    for row in rows {
        for &time in &row.cells {
            total = total.saturating_add(time);
            if time < 0 {
                return Err(document.error(row.line, format!("the time {time} is negative")));
            } else if total > FlowInstance::MAX_TOTAL_TIME {
                let limit = FlowInstance::MAX_TOTAL_TIME.ilog2();
                let cause = format!("with {time} here, the sum of the times overflows the limit of 2^{limit}");
                return Err(document.error(row.line, cause));
            }
        }
    }
    Ok(())
}
