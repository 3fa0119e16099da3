//! Other shops, known by their numbers or their words, and tables whose headings keep them from being read as ours.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::flexible::Flexible;
use super::header::ShopHeader;
use super::matrices::Labels;
use super::operations::{job_field, names_jobs};
use super::words::{bare_rows, goes_by_machine, is_duration, is_job, is_machine, is_routing, says_job_shop, step_rank};
use crate::input::{Columns, Document, Field, Name, Numbers, Value};
use crate::solvers::evidence::{Certainty, Evidence, Finding, OtherProblem, is_permutation};

const OPEN_SHOP: &[&str] = &["open shop", "openshop", "ossp", "osp"];
const FLEXIBLE_SHOP: &[&str] =
    &["flexible job", "flexible shop", "flexible flow", "hybrid flow", "flexiblejob", "fjsp", "fjssp", "fjs"];
const OTHER_RULES: &[&str] = &["no wait", "nowait", "blocking job", "blocking flow", "preemptive job"];
const ORDINALS: &[&str] = &["first", "second", "third", "last", "i", "ii"];
pub(super) const TIMES_BY_MACHINE: &str = "these times have a column for each machine, but are read in the order of \
                                           each job's steps; write them in that order, under headings that name no \
                                           machine";
pub(super) const QAP_TABLES: &str = "a QAP has square tables of `flows` and `distances`";

pub(super) fn flexible_shop(why: &str) -> String {
    format!("this is a flexible job shop, which meiko does not solve: {why}")
}

pub(super) fn times_only(document: &Document) -> String {
    let kind = match document.says(OPEN_SHOP) {
        Some(_) => "an open shop, which meiko does not solve",
        None => "a flow shop or an open shop",
    };
    format!("this file gives times and no machines, so it is {kind}; a job shop gives each operation's machine too")
}

/// What to do about the columns or keys of operations, if the machine or the duration is not among them by name.
pub(super) fn unnamed_part(document: &Document, names: &[Name]) -> Option<String> {
    let count = |has_role: fn(&Name) -> bool| names.iter().filter(|name| has_role(name)).count();
    let (part, otherwise) = match (count(is_machine), count(is_duration)) {
        (0, 0) => ("`machine` or `duration`", format!("; {QAP_TABLES}")),
        (0, 1) => ("`machine`", format!("; if not, {}", times_only(document))),
        (1, 0) => ("`duration`", String::new()),
        _ => return None,
    };
    let is_known =
        |name: &Name| names_jobs(name) || is_machine(name) || is_duration(name) || step_rank(name) == Some(2);
    let others = Vec::from_iter(names.iter().filter(|name| !is_known(name)).take(8).map(Name::to_string)).join(", ");
    (!others.is_empty())
        .then(|| format!("no column or key is named {part}; if it is among {others}, rename it{otherwise}"))
}

/// How many columns a line heads with the names of machines, as `M1 M2 M3` and `Times,Saw,Drill` do. Names
/// between spaces would be a title anywhere but at the label of the times.
fn machine_columns(heading: &Name, is_at_label: bool) -> usize {
    let is_numbered = |word: &&str| ["m", "mc", "mach", "machine"].contains(word);
    let is_own_name = |cell: &&str| {
        let name = Name::new(cell);
        let is_known = is_routing(&name) || is_duration(&name) || is_job(&name) || step_rank(&name).is_some();
        let is_name = cell.starts_with(char::is_uppercase) || !heading.written().contains(' ');
        is_name && cell.chars().all(char::is_alphabetic) && !is_known && !name.has(ORDINALS)
    };
    let is_separator = |c: char| ",;\t|".contains(c) || is_at_label && c == ' ';
    let cells = heading.written().rsplit(is_separator).map(|cell| cell.trim_matches([' ', '"']));
    let cells = cells.filter(|cell| !cell.is_empty());
    heading.words().rev().take_while(is_numbered).count().max(cells.take_while(is_own_name).count())
}

/// The line that gives a matrix of times a column for each machine, where the jobs take the machines in other orders.
fn times_by_machine(document: &Document, numbers: &Numbers) -> Option<usize> {
    let times = document.remarks.iter().find(|(_, name)| is_duration(name)).map(|(line, _)| *line..=line + 1);
    let columns = |line: usize, name: &Name| match numbers.labels.iter().find(|label| label.line == line) {
        Some(label) if goes_by_machine(name) => numbers.lines_from(label.start).first().map_or(0, Range::len),
        _ => machine_columns(name, times.as_ref().is_some_and(|lines| lines.contains(&line))),
    };
    let mut headings = document.remarks.iter().map(|(line, name)| (*line, columns(*line, name)));
    let (line, count) = headings.find(|(_, count)| *count > 1)?;
    let mut rows = numbers.lines_from(0);
    // A row may start with its job's number.
    rows.retain(|row| (count..=count + 1).contains(&row.len()));
    let cells = |row: &Range<usize>| &numbers.values[row.end - count..row.end];
    let is_route = |row: &Range<usize>| is_permutation(cells(row).iter().copied(), count);
    let below = rows.iter().find(|row| numbers.line_of(row.start) > line)?;
    let has_routes = 2 * rows.iter().filter(|row| is_route(row)).count() + 1 >= rows.len();
    (!is_route(below) && has_routes && rows.iter().any(|row| is_route(row) && !cells(row).is_sorted())).then_some(line)
}

pub fn neighbour(document: &Document) -> Option<OtherProblem> {
    let found = |mark, line, words: String| Some(OtherProblem { mark, finding: Finding::new(line, words) });
    let bare_rows = bare_rows(document);
    let flexible = bare_rows.and_then(|rows| Flexible::read(document, rows));
    if let Some(shop) = flexible.as_ref().filter(|shop| !shop.is_also_pairs) {
        // With no choice anywhere it is a job shop, whatever it calls itself.
        let (line, choices) = shop.first_choice()?;
        let words = flexible_shop(&format!("an operation here has a choice of {choices} machines"));
        return found(if shop.is_beyond_chance { Certainty::Certain } else { Certainty::Likely }, line, words);
    }
    if let Some((line, phrase)) = document.says(FLEXIBLE_SHOP) {
        // Named tables show for themselves whether there is a choice.
        let mark = if bare_rows.is_none() { Certainty::Possible } else { Certainty::Likely };
        return found(mark, line, flexible_shop(&format!("it speaks of `{phrase}`")));
    } else if let Some((line, phrase)) = document.says(OPEN_SHOP) {
        return found(
            Certainty::Likely,
            line,
            format!("this is an open shop, which meiko does not solve: it speaks of `{phrase}`"),
        );
    }
    if let Some((line, phrase)) = document.says(OTHER_RULES) {
        let words = format!("this is a shop with other rules, which meiko does not model: it speaks of `{phrase}`");
        return found(Certainty::Likely, line, words);
    }
    if let Some(line) = bare_rows.and_then(|rows| times_by_machine(document, rows)) {
        return found(Certainty::Likely, line, TIMES_BY_MACHINE.to_owned());
    } else if let Some(columns) = &document.columns
        && let Some(words) = unnamed_part(document, &columns.names)
        && let Some(mark) = lists_operations(columns)
    {
        return found(mark, columns.line, words);
    }
    let numbers = bare_rows?;
    if let Some(mark) = has_times_only(document, numbers) {
        return found(mark, numbers.line_of(0), times_only(document));
    }
    let (line, _) = document.says(&["number of jobs number of machines time seed machine seed"])?;
    let words = "this has the header of Taillard's open shops, which meiko does not solve; that of his job shops starts \
                 with `Nb of jobs`";
    found(Certainty::Likely, line, words.to_owned()).filter(|_| says_job_shop(document).is_none())
}

/// A table of operations has several full rows for a job. Rows of numbers under a caption seldom do.
fn lists_operations(columns: &Columns) -> Option<Certainty> {
    let (table, _) = columns.records().ok()?;
    let is_named = columns.names.iter().any(names_jobs);
    let job = |fields: &[Field]| job_field(fields).or(fields.first())?.value.text();
    let jobs = Vec::from_iter(table.parts().filter_map(|row| job(row.record()?)));
    let count = FxHashSet::from_iter(&jobs).len();
    let is_full = |row: &Value| row.parts().filter(|cell| cell.is_missing()).count() < 1 + usize::from(is_named);
    let is_numbered = |name: &Name| name.written().contains(|c: char| c.is_ascii_digit());
    let is_table = count < jobs.len() && table.parts().all(is_full) && !columns.names.iter().any(is_numbered);
    let are_together = jobs.chunk_by(PartialEq::eq).count() == count && !columns.are_spaced();
    (is_table && (is_named || are_together)).then_some(if is_named { Certainty::Likely } else { Certainty::Possible })
}

/// Whether there is one number for each job and machine, in a row for each of either.
fn has_times_only(document: &Document, numbers: &Numbers) -> Option<Certainty> {
    let ShopHeader { jobs, machines, end } = ShopHeader::read(document, numbers, &mut Evidence::default()).ok()?;
    let mut lines = numbers.lines_from(end);
    lines.pop_if(|last| last.len() == 1 && jobs.min(machines) > 1);
    let has = |rows: usize, width: usize| lines.len() == rows && lines.iter().all(|line| line.len() == width);
    let labels = Labels::of(numbers);
    let is_announced = labels.times.is_some() && labels.machines.is_none() || end == 5;
    let is_counted = is_announced && lines.iter().map(|line| line.len()).sum::<usize>() == jobs * machines;
    let has_zero_diagonal =
        jobs > 1 && numbers.values[end..].iter().step_by(jobs + 1).take(jobs).all(|&cell| cell == 0);
    ((has(jobs, machines) || has(machines, jobs) || is_counted) && !has_zero_diagonal).then_some(if is_announced {
        Certainty::Likely
    } else {
        Certainty::Possible
    })
}
