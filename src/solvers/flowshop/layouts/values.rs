//! A table among named values, as JSON, MiniZinc and Python have it.

use super::table::{Heading, Row, Size, Table, named_size};
use super::variants::vocabulary;
use crate::error::Result;
use crate::input::{Document, Field, Value};
use crate::problem::Cost;
use crate::solvers::Evidence;
use crate::solvers::unused_values::UsedValues;

const TIMES: &[&str] = &["time", "times", "duration", "durations", "processing", "proc", "pt", "p", "d", "t"];

pub(super) fn table<'a>(document: &Document<'a>, top: &'a [Field], evidence: &mut Evidence) -> Result<Table> {
    let fields = document.fields_within(unwrapped);
    let tables = Vec::from_iter(fields.iter().filter(|field| is_table(field)));
    let found = match tables[..] {
        [only] => Some(only),
        _ => tables.iter().copied().find(|field| field.name.has(TIMES)),
    };
    let Some(Field { name, value }) = found else {
        let cause = "no table of `times` is among these values; a flow shop in JSON or another language has one, with a \
                     row for each job or each machine";
        return Err(document.error(1, cause));
    };
    let rows = rows(document, value)?;
    let Some(first) = rows.first() else { return Err(document.error(value.line, format!("{name} is empty"))) };

    let own_facts = fields.iter().filter_map(|it| Some((&it.name, it.value.line, it.value.whole().ok()?)));
    let named = named_size(own_facts.chain(document.facts()));
    let size = named.map(|[(line, jobs), (_, machines)]| Size::new(document, line, [jobs, machines])).transpose()?;
    let counts = size.map_or([rows.len(), first.cells.len()], |size| [size.jobs, size.machines]);
    let mut used = UsedValues::default();
    used.mark(value);
    used.account_for_rest(document, top, document.asides(), &vocabulary(&counts), evidence)?;
    // `jobs: [[…], […]]` says what its rows are, as the corner of a heading does.
    let corner = Some(name.written().to_owned()).filter(|_| name.is(&["jobs", "machines"]));
    let heading = corner.map(|corner| Heading { line: value.line, corner: Some(corner), columns: Vec::new() });
    Ok(Table { size, heading, rows })
}

/// A file may wrap its one record in a list.
fn unwrapped(value: &Value) -> &Value {
    match value.list() {
        Some([only]) => only,
        _ => value,
    }
}

/// Whether it holds lists of numbers and nothing else, or is a flat list that is called the times.
fn is_table(Field { name, value }: &Field) -> bool {
    let is_row = |row: &Value| row.list().is_some() && row.parts().all(|cell| cell.record().is_none());
    let has_rows = value.depth() > 1 && value.parts().all(is_row) && (value.list().is_some() || name.has(TIMES));
    has_rows || value.list().is_some() && value.depth() == 1 && name.has(TIMES)
}

fn rows(document: &Document, table: &Value) -> Result<Vec<Row>> {
    let listed: Vec<(Option<String>, &[Value])> = match table.record() {
        Some(fields) => {
            fields.iter().map(|it| (Some(it.name.written().to_owned()), it.value.list().unwrap_or_default())).collect()
        }
        None => table.rows(None).unwrap_or_default().into_iter().map(|row| (None, row)).collect(),
    };
    let mut rows = Vec::new();
    for (name, items) in listed {
        // An item may be a pair.
        let cells = items.iter().flat_map(|item| item.list().unwrap_or(std::slice::from_ref(item)));
        let cells: Vec<Cost> = cells.map(|cell| document.whole(cell)).collect::<Result<_>>()?;
        if cells.is_empty() {
            return Err(document.error(table.line, format!("row {} of the times is empty", rows.len() + 1)));
        }
        rows.push(Row { line: items[0].line, name, cells });
    }
    Ok(rows)
}
