//! Rows of numbers that hold more than a job shop, or another shop than their first line says.

use std::ops::Range;

use super::header::{ShopHeader, is_tour};
use super::words::{bare_rows, is_duration, is_job, is_routing, speaks_of_unmodelled, unmodelled};
use crate::input::{Document, Label, Name, Numbers, prose};
use crate::names::counted;
use crate::solvers::evidence::{Certainty, Evidence, Finding, OtherProblem};

/// The most numbers beside a job that are taken for its dates and weights.
const MOST_COLUMNS: usize = 6;

pub(super) fn find(document: &Document) -> Option<OtherProblem> {
    let numbers = bare_rows(document)?;
    let header = ShopHeader::read(document, numbers, &mut Evidence::default()).ok()?;
    let lines = numbers.lines_from(header.end);
    swapped_sizes(numbers, &header, &lines)
        .or_else(|| extra_block(numbers, &header, &lines))
        .or_else(|| extra_columns(document, numbers, &header, &lines))
}

fn found(is_sure: bool, line: usize, words: String) -> Option<OtherProblem> {
    let mark = if is_sure { Certainty::Likely } else { Certainty::Possible };
    Some(OtherProblem { mark, finding: Finding::new(line, words) })
}

/// How many `rows` visit each of `machines` once, as pairs or as a row of a matrix.
fn count_tours<'a>(rows: impl Iterator<Item = &'a [i64]>, machines: usize) -> usize {
    rows.filter(|row| is_tour(row, machines, 1) || is_tour(row, machines, 2)).count()
}

/// The count of numbers is right either way round, so they could be cut into rows that mean nothing.
fn swapped_sizes(numbers: &Numbers, header: &ShopHeader, lines: &[Range<usize>]) -> Option<OtherProblem> {
    let ShopHeader { jobs, machines, end } = *header;
    let rows: Vec<_> = lines.iter().map(|line| &numbers.values[line.clone()]).filter(|row| row.len() > 1).collect();
    let is_whole = rows.iter().map(|row| row.len()).sum::<usize>() == 2 * jobs * machines;
    let fits_as_stated = |each: usize| {
        numbers.values[end..].chunks(each * machines).filter(|row| is_tour(row, machines, each)).count() >= jobs
    };
    let is_swapped = jobs != machines && is_whole && count_tours(rows.into_iter(), jobs) >= machines;
    let words = format!(
        "the size is given as {header}, but the rows are those of {} on {}; give the number of jobs first, and a row \
         for each job",
        counted(machines, "job"),
        counted(jobs, "machine"),
    );
    found(true, numbers.line_of(0), words).filter(|_| is_swapped && !fits_as_stated(1) && !fits_as_stated(2))
}

/// Numbers under a label of their own, or behind one.
fn extra_block(numbers: &Numbers, header: &ShopHeader, lines: &[Range<usize>]) -> Option<OtherProblem> {
    let count = numbers.values.len();
    let full = header.end + 2 * header.jobs * header.machines;
    let tours = count_tours(lines.iter().map(|line| &numbers.values[line.clone()]), header.machines);
    // With no size, the lines of the block have been counted as jobs.
    let is_shop = tours >= header.jobs || header.end == 0 && tours > 0;
    let named_row = |line: &Range<usize>| {
        let name = Name::new(numbers.row_name(line.start)?);
        Some(Label { name, line: numbers.line_of(line.start), start: line.start, is_comment: false })
    };
    let named_rows: Vec<Label> = lines.iter().filter_map(named_row).collect();
    let is_inside = |label: &&Label| (header.end.max(1)..count).contains(&label.start);
    // A lone last number is rather an optimum, unless it is itself what the label names.
    let is_surplus = |label: &&Label| count > full + 1 || label.start == full;
    let headings = || numbers.asides.iter().chain(&named_rows).filter(is_inside).filter(is_surplus);
    let is_statement = |label: &&Label| {
        let text = label.name.written();
        let has_amounts = prose::count_numbers(text) > 0 && text.contains(|c| matches!(c, '1'..='9'));
        is_shop
            && !label.is_comment
            && label.name.words().count() <= 2
            && (has_amounts || header.end == 0 && is_inside(label))
    };
    let mut suspects = numbers.asides.iter().filter(is_statement).chain(headings().rev());
    if let Some((Label { name, line, .. }, what)) = suspects.find_map(|it| Some((it, unmodelled(&it.name)?))) {
        let words =
            format!("this shop has {what} ({name}), which meiko does not model; take them out to solve it without");
        return found(is_shop, *line, words);
    }
    let times = numbers.asides.iter().find(|label| is_duration(&label.name)).map(|label| label.line);
    let is_foreign = |it: &&Label| !is_job(&it.name) && !is_routing(&it.name) && Some(it.line) != times;
    let mut foreign = headings().filter(is_foreign).filter(|_| count > full + 1);
    let stands_alone = |it: &&Label| !it.is_comment && 2 * named_rows.len() < lines.len() && is_shop;
    let Label { name, line, .. } =
        foreign.clone().rfind(|it| it.start == full).or_else(|| foreign.find(stands_alone))?;
    let words =
        format!("too many numbers: only the machines and durations of {header} are read; take out those of {name}");
    found(is_shop, *line, words)
}

fn extra_columns(
    document: &Document,
    numbers: &Numbers,
    header: &ShopHeader,
    lines: &[Range<usize>],
) -> Option<OtherProblem> {
    let lines = lines.get(..header.jobs).filter(|_| lines.len() <= header.jobs + 1)?;
    let pairs = pairs_among_more(numbers, header, lines)?;
    let sides = [(pairs.start, "before"), (lines[0].len() - pairs.end, "after")];
    let sides = sides.iter().filter(|(count, _)| *count > 0);
    let extra =
        Vec::from_iter(sides.map(|(count, side)| format!("{} {side}", counted(*count, "number")))).join(" and ");
    let spoken = speaks_of_unmodelled(document);
    let what = spoken.map_or("dates or weights", |(_, what)| what);
    let words = format!(
        "too many numbers: each row has {extra} its {}; meiko does not model {what}, so take them out",
        counted(header.machines, "machine and duration pair"),
    );
    found(spoken.is_some(), numbers.line_of(lines[0].start), words)
}

/// Where in each line a whole job lies, if all have as many further numbers before and after it.
pub(super) fn pairs_among_more(numbers: &Numbers, header: &ShopHeader, lines: &[Range<usize>]) -> Option<Range<usize>> {
    let width = 2 * header.machines;
    let length = lines.first()?.len();
    let extra = length.checked_sub(width).filter(|extra| (1..=MOST_COLUMNS).contains(extra))?;
    let is_explained = extra == 1 && header.prefix(numbers, lines).is_some()
        || lines.iter().all(|line| numbers.values[line.end - 1] == -1);
    if is_explained || header.machines == 1 || lines.iter().any(|line| line.len() != length) {
        return None;
    }
    let holds_jobs = |part: &Range<usize>| {
        lines.iter().all(|line| is_tour(&numbers.values[line.clone()][part.clone()], header.machines, 2))
    };
    (0..=extra).rev().map(|start| start..start + width).find(holds_jobs)
}
