//! A table that is written in lines of numbers: its size, its rows, and the line that names its columns.

use std::ops::Range;

use super::headings;
use super::table::{Row, Size, Table, named_size};
use super::variants::FACTORIES;
use crate::error::Result;
use crate::input::{Document, Label, Numbers, prose};
use crate::problem::Cost;
use crate::solvers::unused_lines::note_unread;
use crate::solvers::{Evidence, Stated};

/// Jobs, machines, a seed and two bounds.
const TAILLARDS_WIDTH: usize = 5;
/// More lines than the largest shop has numbers.
const MOST_LINES: usize = 250_000;

pub(super) fn table(document: &Document, evidence: &mut Evidence) -> Result<Table> {
    let numbers = document.numbers()?;
    let mut lines = numbers.lines_from(0);
    if let Some(line) = lines.get(MOST_LINES) {
        return Err(numbers.error(line.start, "too many numbers: no flow shop within the limits has so many lines"));
    }
    let named = named_size(document.facts());
    let header = take_header(numbers, &mut lines, named.map(|size| size.map(|(_, count)| count)));
    let Some(first) = lines.first() else {
        return Err(numbers.error(0, "too few numbers: no times follow the size"));
    };
    let size = size(document, numbers, header.clone(), named)?;
    if let Some((header, size)) = header.clone().zip(size) {
        weigh_rest_of_header(numbers, header, size, evidence)?;
    }
    // Only a size would tell a label among the rows from the start of another table.
    let is_among_rows = |label: &&Label| (first.start + 1..numbers.values.len()).contains(&label.start);
    if let Some(Label { name, line, .. }) = numbers.asides.iter().find(is_among_rows).filter(|_| size.is_none()) {
        let cause = format!("{name} may start another table; if not, put the numbers of jobs and machines on top");
        return Err(document.error(*line, cause));
    }
    let row = |line: &Range<usize>| Row {
        line: numbers.line_of(line.start),
        name: numbers.row_name(line.start).map(str::to_owned),
        cells: numbers.values[line.clone()].to_vec(),
    };
    let mut rows = Vec::from_iter(lines.iter().map(row));
    let label = label_above(numbers, first.start);
    let heading = headings::take(label, &mut rows);
    // The numbers in words that have been used: the size, and those of `Machine 1, Machine 2`.
    let mut used = Vec::from_iter(named.into_iter().flatten());
    for fact in label.filter(|_| heading.is_some()).iter().flat_map(|it| prose::facts(it.line, it.name.written())) {
        used.extend(fact.value.whole().map(|number| (fact.value.line, number)));
    }
    let labelled = [first.start, header.map_or(0, |header| header.start), numbers.values.len()];
    // In a collection, the caption of the next instance stands below the last row.
    let labelled = if has_taillards_header(document) { &labelled } else { &labelled[..2] };
    note_unread(numbers, labelled, &used, evidence);
    Ok(Table { size, heading, rows })
}

/// His job shops and open shops have two seeds.
pub(super) fn has_taillards_header(document: &Document) -> bool {
    let is_captioned = |numbers: &Numbers| {
        let is_on_top = numbers.width(0) == TAILLARDS_WIDTH;
        let names_times = |label: &Label| is_on_top && label.start == TAILLARDS_WIDTH && label.name.has(&["times"]);
        let names_seed = |label: &Label| {
            let is_below = label.start + TAILLARDS_WIDTH == numbers.values.len();
            label.name.has(&["seed"]) && (label.start == 0 && is_on_top || is_below)
        };
        numbers.asides.iter().any(|label| names_times(label) || names_seed(label))
    };
    document.rows.as_ref().is_some_and(is_captioned)
}

fn label_above<'a>(numbers: &'a Numbers, start: usize) -> Option<&'a Label> {
    numbers.asides.iter().rfind(|label| label.start == start)
}

/// Takes from `lines` the numbers that start with the size, if there are such. Words may have `named` the size.
fn take_header(numbers: &Numbers, lines: &mut Vec<Range<usize>>, named: Option<[Cost; 2]>) -> Option<Range<usize>> {
    let values = &numbers.values;
    let is_captioned = |line: &mut Range<usize>| {
        let names_size = |label: &Label| label.name.has(&["jobs"]) && label.name.has(&["machines"]);
        line.start > TAILLARDS_WIDTH && line.len() > 1 && label_above(numbers, line.start).is_some_and(names_size)
    };
    if named.is_none()
        && let Some(below) = lines.pop_if(is_captioned)
    {
        return Some(below);
    }
    let &[one, other, ..] = &values[..] else { return None };
    let is_all = |[jobs, machines]: [Cost; 2], count: usize| {
        [1, 2].map(|each| jobs.saturating_mul(machines).saturating_mul(each)).contains(&(count as Cost))
    };
    let width = lines[0].len();
    let end = if named.is_some_and(|size| is_all(size, values.len())) {
        return None;
    } else if width == 1 && numbers.width(1) == 1 || is_all([one, other], values.len() - 2) {
        2
    } else if (2..=TAILLARDS_WIDTH + 1).contains(&width) && !is_like_the_rows(numbers, lines) {
        width
    } else {
        return None;
    };
    *lines = numbers.lines_from(end);
    Some(0..end)
}

/// Whether the first of `lines` is named or headed as a row is, or is as long as the next with nothing that marks it
/// as a header.
fn is_like_the_rows(numbers: &Numbers, lines: &[Range<usize>]) -> bool {
    let (first, rest) = numbers.values.split_at(lines[0].len());
    let names_width = [first[0], first[1], first[1].saturating_mul(2)].contains(&(first.len() as Cost));
    let has_seed_or_bound = first.len() == 2 || first[2..].iter().max() > rest.iter().max();
    let is_named = numbers.row_name(0).is_some() && lines.get(1).is_some_and(|it| numbers.row_name(it.start).is_some());
    // An index makes each row one longer than the numbers that head the columns.
    let numbers_columns = first.starts_with(&[0, 1]) && numbers.width(1) == first.len() + 1;
    let columns = label_above(numbers, 0).and_then(headings::numbered_columns);
    let is_headed = first.len() > 2 && columns.is_some_and(|columns| columns.abs_diff(first.len()) <= 1);
    is_named || is_headed || numbers_columns || numbers.width(1) == first.len() && !(names_width && has_seed_or_bound)
}

/// Words count where there is no `header`, or where they say which of its numbers is which.
fn size(
    document: &Document,
    numbers: &Numbers,
    header: Option<Range<usize>>,
    named: Option<[(usize, Cost); 2]>,
) -> Result<Option<Size>> {
    let in_numbers = header.map(|at| (numbers.line_of(at.start), [0, 1].map(|it| numbers.values[at.start + it])));
    let in_words = named.map(|[(line, jobs), (_, machines)]| (line, [jobs, machines]));
    let is_explained =
        |&(_, [jobs, machines]): &(usize, [Cost; 2])| in_numbers.is_none_or(|(_, counts)| counts == [machines, jobs]);
    let size = in_words.filter(is_explained).or(in_numbers);
    size.map(|(line, counts)| Size::new(document, line, counts)).transpose()
}

fn weigh_rest_of_header(numbers: &Numbers, header: Range<usize>, size: Size, evidence: &mut Evidence) -> Result<()> {
    let rest = &numbers.values[header.start + 2..header.end];
    let stated = match *rest {
        [] => return Ok(()),
        [_, upper, lower] if (1..=upper).contains(&lower) => Stated { lower: Some(lower), upper: Some(upper) },
        [count] if (2..=size.jobs as Cost).contains(&count) => {
            return Err(numbers.error(header.start, format!("too many numbers: {count} follows the size, {FACTORIES}")));
        }
        _ => Stated::default(),
    };
    if evidence.stated == Stated::default() {
        evidence.stated = stated;
    }
    if evidence.stated.upper.is_none_or(|upper| !rest.contains(&upper)) {
        let rest = Vec::from_iter(rest.iter().map(Cost::to_string)).join(" ");
        evidence.note(format!("not used: `{rest}` after the size on line {}", numbers.line_of(header.start)));
    }
    Ok(())
}
