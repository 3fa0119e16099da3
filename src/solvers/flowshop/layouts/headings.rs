//! The names of a table's rows and columns, and what they say of it.

use super::table::{Heading, Row, Rows, Table};
use crate::error::Result;
use crate::input::{Document, Label, Name};
use crate::names::quoted;
use crate::problem::Cost;

const JOBS: &[&str] = &["j", "job", "jobs", "order", "part", "product"];
const MACHINES: &[&str] = &["m", "mc", "mach", "machine", "machines", "stage", "station", "op", "operation", "step"];
const INDEXES: &[&str] = &["id", "index", "name", "unnamed", "no", "nr"];
const TIMES: &[&str] = &["time", "times", "duration", "durations", "processing", "pt", "p", "t"];
/// What may stand beside the times, and is none of them.
const STRANGERS: &[&str] = &[
    "due", "weight", "weights", "priority", "total", "sum", "mean", "average", "quantity", "qty", "release", "ready",
    "arrival",
];

/// In the order in which they are looked for: `jobs in rows, machines in columns` also holds `rows machines`.
const PHRASES: &[(&[&str], Rows)] = &[
    (&["jobs in rows", "jobs as rows", "jobs are rows", "machines in columns", "machines as columns"], Rows::Jobs),
    (&["machines in rows", "machines as rows", "machines are rows", "jobs in columns"], Rows::Machines),
    (&["row per job", "line per job", "row for each job", "line for each job", "job per row"], Rows::Jobs),
    (&["row per machine", "line per machine", "row for each machine", "line for each machine"], Rows::Machines),
    (&["job per line", "row is a job", "line is a job", "rows are jobs", "columns are machines"], Rows::Jobs),
    (&["machine per line", "machine per row", "row is a machine", "line is a machine"], Rows::Machines),
    (&["rows are machines", "columns are jobs", "column per job"], Rows::Machines),
    (&["rows jobs", "row job", "column per machine"], Rows::Jobs),
    (&["rows machines", "row machine"], Rows::Machines),
];

/// What a name such as `M1` or `Job` is that of, going by its first word that says.
fn kind(name: &str) -> Option<Rows> {
    let of_word = |word: &str| match (JOBS.contains(&word), MACHINES.contains(&word)) {
        (true, _) => Some(Rows::Jobs),
        (_, true) => Some(Rows::Machines),
        _ => None,
    };
    Name::new(name).words().find_map(of_word)
}

fn has_digit(name: &str) -> bool {
    name.contains(|c: char| c.is_ascii_digit())
}

fn is_numbered(name: &str) -> bool {
    has_digit(name) && kind(name).is_some()
}

/// Whether most of `names` are such as `M1`.
pub(super) fn are_numbered(names: &[impl AsRef<str>]) -> bool {
    2 * names.iter().filter(|name| is_numbered(name.as_ref())).count() > names.len()
}

/// The heading in the `label` above `rows`. Numbers that name the rows are moved from their cells to their names.
pub(super) fn take(label: Option<&Label>, rows: &mut [Row]) -> Option<Heading> {
    let is_wide = rows.iter().all(|row| row.cells.len() > 1);
    // In `Job 1 5 3`, the job's number has been taken for a cell.
    if is_wide && rows.len() > 1 && rows.iter().all(|row| row.name.is_some() && row.name == rows[0].name) {
        name_by_first_cell(rows);
    }
    let label = label?;
    // The commas of a comment may be those of a sentence.
    let mut columns = cells(label.name.written()).filter(|names| !label.is_comment || are_numbered(names))?;
    let width = rows[0].cells.len();
    let is_corner = |name: &str| !has_digit(name) && kind(name).is_some() || Name::new(name).is(INDEXES);
    let is_indexed = is_wide && rows[0].name.is_none() && columns.len() == width && is_corner(&columns[0]);
    // A pair's machine is no index.
    if is_indexed && !columns[1..].contains(&columns[0]) {
        name_by_first_cell(rows);
    }
    let width = rows[0].cells.len();
    let corner = (columns.len() == width + 1 && !is_numbered(&columns[0])).then(|| columns.remove(0));
    // An index may have no name.
    let fits = (width.saturating_sub(1)..=width).contains(&columns.len());
    (fits || are_numbered(&columns)).then_some(Heading { line: label.line, corner, columns })
}

/// How many columns `label` heads, if it gives them names such as `M1`.
pub(super) fn numbered_columns(label: &Label) -> Option<usize> {
    cells(label.name.written()).filter(|names| are_numbered(names)).map(|names| names.len())
}

fn name_by_first_cell(rows: &mut [Row]) {
    for row in rows {
        let number = row.cells.remove(0);
        row.name = Some(row.name.take().map_or_else(|| number.to_string(), |noun| format!("{noun} {number}")));
    }
}

/// The names on a line. Between spaces alone they are a sentence, unless most are numbered.
fn cells(line: &str) -> Option<Vec<String>> {
    let line = line.trim_start_matches(['#', '%', '/', '"']);
    let Some(separator) = ['\t', ';', '|', ','].into_iter().find(|&separator| line.contains(separator)) else {
        let mut names: Vec<String> = Vec::new();
        for word in line.split_whitespace().map(|word| word.trim_matches('"')) {
            match names.last_mut().filter(|noun| !has_digit(noun) && word.parse::<u32>().is_ok()) {
                Some(noun) => *noun = format!("{noun} {word}"),
                None => names.push(word.to_owned()),
            }
        }
        return are_numbered(&names).then_some(names);
    };
    let names = line.split(separator).map(|name| name.trim_matches([' ', '\t', '"', ',', ';', '|']).to_owned());
    let names = Vec::from_iter(names.filter(|name| name.contains(char::is_alphanumeric)));
    let is_caption = !has_digit(line) && Name::new(line).words().all(|word| TIMES.contains(&word));
    (names.len() > 1 && !is_caption).then_some(names)
}

/// What the rows stand for, if the file says.
pub(super) fn rows_said(document: &Document, table: &Table) -> Option<Rows> {
    fn common_kind<'a>(mut names: impl Iterator<Item = Option<&'a String>>) -> Option<Rows> {
        let first = kind(names.next()??)?;
        names.all(|name| name.and_then(|name| kind(name)) == Some(first)).then_some(first)
    }
    let by_heading = |Heading { corner, columns, .. }: &Heading| {
        // In `Job 1 2 3` the corner may name the columns.
        let names_rows = |corner: &&String| {
            let are_numbers = !columns.is_empty() && columns.iter().all(|name| !name.contains(char::is_alphabetic));
            Name::new(corner).words().count() > 1 || !are_numbers
        };
        common_kind(columns.iter().map(Some)).map(Rows::turned).or_else(|| kind(corner.as_ref().filter(names_rows)?))
    };
    common_kind(table.rows.iter().map(|row| row.name.as_ref()))
        .or_else(|| table.heading.as_ref().and_then(by_heading))
        .or_else(|| PHRASES.iter().find(|(phrases, _)| document.says(phrases).is_some()).map(|&(_, rows)| rows))
}

/// Refuses a row or a column whose name says that it holds no times.
pub(super) fn refuse_strangers(document: &Document, table: &Table) -> Result<()> {
    if let Some(Heading { line, corner, columns }) = &table.heading {
        let numbers = Vec::from_iter(columns.iter().filter_map(|name| name.parse::<Cost>().ok()));
        let Row { line: first_line, cells, .. } = &table.rows[0];
        if let Some(word) = columns.iter().find(|name| name.parse::<Cost>().is_err())
            && corner.is_none()
            && numbers.len() + 1 == columns.len()
        {
            return Err(document.error(*line, format!("{} is not a number", quoted(word))));
        } else if are_numbered(columns) && columns.len() > cells.len() {
            let cause = format!("too few numbers: this row has {}, under {} names", cells.len(), columns.len());
            return Err(document.error(*first_line, cause));
        }
        let names = Vec::from_iter(columns.iter().map(|name| Name::new(name)));
        if names.iter().any(|name| name.has(MACHINES) && !name.has(TIMES)) && names.iter().any(|name| name.has(TIMES)) {
            let cause =
                "these columns give operations with their machines; a flow shop has a row of times for each job";
            return Err(document.error(*line, cause));
        }
        refuse_among(document, "column", &Vec::from_iter(columns.iter().map(|name| (*line, name))))?;
    }
    let rows = table.rows.iter().filter_map(|row| Some((row.line, row.name.as_ref()?)));
    refuse_among(document, "row", &Vec::from_iter(rows))
}

fn refuse_among(document: &Document, what: &str, names: &[(usize, &String)]) -> Result<()> {
    let are_numbered = are_numbered(&Vec::from_iter(names.iter().map(|(_, name)| name)));
    let noun = |name: &str| Vec::from_iter(Name::new(name).words().map(str::to_owned));
    let usual = names.iter().find(|(_, name)| is_numbered(name)).map(|(_, name)| noun(name));
    let is_stranger = |name: &str| Name::new(name).has(STRANGERS) || are_numbered && Some(noun(name)) != usual;
    let Some((line, name)) = names.iter().find(|(_, name)| is_stranger(name)) else { return Ok(()) };
    let cause = format!(
        "the {what} {} is unlike the others; a flow shop has only times, and no routes, due dates or weights",
        quoted(name)
    );
    Err(document.error(*line, cause))
}
