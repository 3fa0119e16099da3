//! Which rows of a table hold the times, and what their shape shows.

use super::table::{Heading, Row, Rows, Size, Table};
use super::{headings, variants};
use crate::error::{Error, Result};
use crate::input::Document;
use crate::names::counted;
use crate::problem::Cost;
use crate::solvers::Evidence;
use crate::solvers::evidence::{are_counted, is_permutation};

/// The most rows that may stand between the size and the times.
const MOST_ROWS_ABOVE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A machine and a time for each operation, in a row for each job.
    Pairs,
    Times(Rows),
    /// Times whose rows may be either.
    Undecided,
}

impl Shape {
    pub fn rows(self) -> Option<Rows> {
        match self {
            Self::Pairs => Some(Rows::Jobs),
            Self::Times(rows) => Some(rows),
            Self::Undecided => None,
        }
    }

    /// That of times for which `fits` holds of one kind of row or of both.
    fn of_times(fits: impl Fn(Rows) -> bool) -> Option<Self> {
        match (fits(Rows::Jobs), fits(Rows::Machines)) {
            (true, true) => Some(Self::Undecided),
            (true, false) => Some(Self::Times(Rows::Jobs)),
            (false, true) => Some(Self::Times(Rows::Machines)),
            (false, false) => None,
        }
    }
}

/// Leaves in `table` only the times, with their machines if they come in pairs. All else is noted or refused.
pub(super) fn isolate(
    document: &Document,
    table: &mut Table,
    chosen: Option<Rows>,
    evidence: &mut Evidence,
) -> Result<Shape> {
    let Some(size) = table.size else { return without_size(document, table, evidence) };
    let whole = |rows: &[Row]| of_lines(rows, size).or_else(|| of_wrapped_lines(rows, size));
    if whole(&table.rows).is_none() {
        drop_numbering(table, evidence);
    }
    if let Some(shape) = whole(&table.rows) {
        return Ok(shape);
    }
    let rows = &table.rows;
    let mut spans =
        (0..=MOST_ROWS_ABOVE).flat_map(|start| [size.jobs, size.machines].map(|count| start..start + count));
    let Some((span, shape)) = spans.find_map(|span| Some((span.clone(), of_lines(rows.get(span)?, size)?))) else {
        headings::refuse_strangers(document, table)?;
        return Err(misfit(document, rows, size, chosen));
    };
    variants::account_for_surplus(document, table, span.clone(), size, evidence)?;
    table.rows = table.rows[span].to_vec();
    Ok(shape)
}

fn without_size(document: &Document, table: &mut Table, evidence: &mut Evidence) -> Result<Shape> {
    drop_numbering(table, evidence);
    let width = table.rows[0].cells.len();
    if let Some(row) = table.rows.iter().find(|row| row.cells.len() != width) {
        headings::refuse_strangers(document, table)?;
        return Err(wrong_length(document, row, width));
    }
    let are_pairs = width > 2 && width.is_multiple_of(2) && table.rows.iter().all(|row| is_route(&row.cells));
    Ok(if are_pairs { Shape::Pairs } else { Shape::Undecided })
}

/// Whether these are pairs that visit each machine once.
fn is_route(cells: &[Cost]) -> bool {
    is_permutation(cells.iter().copied().step_by(2), cells.len() / 2)
}

/// The shape of a table whose lines are its rows.
fn of_lines(rows: &[Row], size: Size) -> Option<Shape> {
    let has = |(count, width): (usize, usize)| rows.len() == count && rows.iter().all(|row| row.cells.len() == width);
    let are_pairs =
        has((size.jobs, 2 * size.machines)) && 2 * rows.iter().filter(|it| is_route(&it.cells)).count() >= size.jobs;
    Shape::of_times(|meant| has(size.shape(meant))).or(are_pairs.then_some(Shape::Pairs))
}

/// The same where each row is wrapped alike, or all numbers are cut into lines of one length.
fn of_wrapped_lines(rows: &[Row], size: Size) -> Option<Shape> {
    let cells = Vec::from_iter(rows.iter().flat_map(|row| &row.cells).copied());
    let longest = rows[0].cells.len();
    let wraps = |width: usize| {
        let lengths = (0..width).step_by(longest).map(|start| longest.min(width - start));
        rows.iter().zip(lengths.cycle()).all(|(row, length)| row.cells.len() == length)
    };
    if cells.len() == 2 * size.jobs * size.machines {
        return cells.chunks(2 * size.machines).all(is_route).then_some(Shape::Pairs);
    } else if cells.len() != size.jobs * size.machines {
        return None;
    }
    Shape::of_times(|meant| wraps(size.shape(meant).1)).or(wraps(cells.len()).then_some(Shape::Undecided))
}

/// Takes out the numbers that a data frame or a spreadsheet gives its rows and columns.
fn drop_numbering(table: &mut Table, evidence: &mut Evidence) {
    let is_numbering = |numbers: &[Cost]| numbers.len() > 2 && are_counted(numbers);
    let has_index = |rows: &[Row]| {
        let firsts = Vec::from_iter(rows.iter().map(|row| row.cells[0]));
        is_numbering(&firsts) && rows.iter().all(|row| row.cells.len() > 1 && row.name.is_none())
    };
    let (first, rest) = table.rows.split_first().expect("a table has a row");
    // Below a size, `1 2 3` may also be the machines of each stage.
    let may_head = table.size.is_none() || first.cells[0] == 0 || has_index(rest);
    if is_numbering(&first.cells) && may_head && !rest.is_empty() && table.heading.is_none() {
        evidence.note(format!("line {} numbers the columns", first.line));
        table.rows.remove(0);
    }
    if has_index(&table.rows) && table.heading.as_ref().is_none_or(|it| it.columns.len() < table.rows[0].cells.len()) {
        evidence.note("each row starts with its number");
        table.rows.iter_mut().for_each(|row| _ = row.cells.remove(0));
    }
}

/// Why `rows` are no table of this `size`, in terms of the shape that most of them have.
fn misfit(document: &Document, rows: &[Row], size: Size, chosen: Option<Rows>) -> Error {
    let mut shapes = Vec::from_iter([Rows::Jobs, Rows::Machines].map(|meant| (meant, size.shape(meant))));
    shapes.insert(0, (Rows::Jobs, (size.jobs, 2 * size.machines)));
    shapes.retain(|&(meant, _)| chosen.is_none_or(|chosen| chosen == meant));
    let fitting = |width: usize| rows.iter().filter(|row| row.cells.len() == width).count();
    let likeliest = shapes.into_iter().max_by_key(|&(_, (count, width))| (fitting(width), count == rows.len()));
    let (meant, (count, width)) = likeliest.expect("either kind of row has a shape");
    let length = rows[0].cells.len();
    let has_more = |width: usize| (width + 1..=width + 4).contains(&length);
    if fitting(length) == size.jobs
        && fitting(width) < size.jobs
        && [1, 2].iter().any(|it| has_more(it * size.machines))
    {
        let cause = format!(
            "too many numbers: each job has {length} for its {}; meiko does not model due dates or weights, so take \
             them out",
            counted(size.machines, "machine")
        );
        return document.error(rows[0].line, cause);
    }
    match rows.iter().find(|row| row.cells.len() != width) {
        Some(row) if 2 * fitting(width) >= rows.len() => wrong_length(document, row, width),
        Some(row) => {
            let (rows, times) = (counted(size.jobs, "row"), counted(size.machines, "time"));
            let cause = format!(
                "this row has {}, but {size} need {rows} of {times} or pairs, or {} of {}",
                counted(row.cells.len(), "number"),
                counted(size.machines, "row"),
                counted(size.jobs, "time"),
            );
            document.error(row.line, cause)
        }
        None if rows.len() < count => {
            let cause =
                format!("too few numbers: {size} need a row for each {meant}, and they end after {}", rows.len());
            document.error(rows[rows.len() - 1].line, cause)
        }
        None => {
            let cause = format!("these rows are no pairs: a job visits each of its {} machines once", size.machines);
            document.error(rows.iter().find(|row| !is_route(&row.cells)).unwrap_or(&rows[0]).line, cause)
        }
    }
}

fn wrong_length(document: &Document, row: &Row, width: usize) -> Error {
    let fault = if row.cells.len() < width { "few" } else { "many" };
    document.error(row.line, format!("too {fault} numbers: this row has {}, and should have {width}", row.cells.len()))
}

/// Cuts the numbers into rows of `width`. Says whether they were not so already.
fn cut(table: &mut Table, width: usize) -> bool {
    if table.rows.iter().all(|row| row.cells.len() == width) {
        return false;
    }
    let cells = Vec::from_iter(table.rows.iter().flat_map(|row| row.cells.iter().map(|&cell| (row.line, cell))));
    let row =
        |cells: &[(usize, Cost)]| Row { line: cells[0].0, name: None, cells: cells.iter().map(|it| it.1).collect() };
    table.rows = cells.chunks(width).map(row).collect();
    table.heading = None;
    true
}

/// Gives `table` one row for each job or machine, however its lines were cut. Says whether that changed it.
pub(super) fn unwrap(table: &mut Table, rows: Rows, evidence: &mut Evidence) -> bool {
    let Some((_, width)) = table.size.map(|size| size.shape(rows)) else { return false };
    let was_wrapped = cut(table, width);
    if was_wrapped {
        evidence.note(format!("its lines are not its rows: the numbers are cut into rows of {width}"));
    }
    was_wrapped
}

/// Takes the machines out of the pairs, if all jobs take one route.
pub(super) fn keep_times_of_pairs(document: &Document, table: &mut Table) -> Result<()> {
    if let Some(size) = table.size {
        cut(table, 2 * size.machines);
    }
    if let Some(row) = table.rows.iter().find(|row| !is_route(&row.cells)) {
        return Err(document.error(row.line, "this job does not visit each machine once, as it must in a flow shop"));
    }
    let route = |row: &Row| Vec::from_iter(row.cells.iter().copied().step_by(2));
    let first = route(&table.rows[0]);
    if let Some(job) = table.rows.iter().position(|row| route(row) != first) {
        let cause = format!("this is a job shop: job {} takes another route than job 1", job + 1);
        return Err(document.error(table.rows[job].line, cause));
    }
    for row in &mut table.rows {
        row.cells = row.cells.iter().copied().skip(1).step_by(2).collect();
    }
    let columns = first.iter().map(Cost::to_string).collect();
    table.heading = (!first.is_sorted()).then_some(Heading { line: table.rows[0].line, corner: None, columns });
    Ok(())
}
