//! CSV files with named columns, as spreadsheets save them.

use std::fmt::Display;
use std::rc::Rc;

use super::sheet::FORMULA_ERRORS;
use crate::error::{Error, Result};
use crate::names::{counted, nearest, quoted};

/// The most lines of title above the column names.
pub(super) const MOST_TITLE_LINES: usize = 50;
const MOST_ROWS: usize = 100_000;
pub(super) const MOST_COLUMNS: usize = 200;
const SEPARATORS: [u8; 5] = *b",;\t| ";

#[derive(Debug)]
pub(super) struct Heading {
    file: String,
    pub separator: u8,
    columns: Vec<String>,
}

impl Heading {
    pub fn new(file: &str, separator: u8, names: &[String]) -> Self {
        Self {
            file: file.to_owned(),
            separator,
            columns: names.iter().take(MOST_COLUMNS).map(|it| column_name(it)).collect(),
        }
    }
}

/// A row of a CSV file.
#[derive(Clone, Debug)]
pub struct CsvRow {
    heading: Rc<Heading>,
    /// Counted from 1.
    pub line: usize,
    pub(super) cells: csv::StringRecord,
}

/// The rows of decoded CSV text whose cells are parted by commas, semicolons, tabs, bars or spaces.
///
/// The column names stand on the first line that has all of `required`, in any case and order.
/// Titles above them, `#` comments, empty rows, rules of dashes and repeats of the names are left out.
pub fn parse_csv(name: &str, text: &str, required: &[&str]) -> Result<Vec<CsvRow>> {
    parse_table(name, text, required, |column, wanted| column == wanted)
}

/// The same, where `serves(column, wanted)` says whether a column will do for one that is required.
pub fn parse_table(name: &str, text: &str, required: &[&str], serves: fn(&str, &str) -> bool) -> Result<Vec<CsvRow>> {
    let (first_line, body, heading) = find_heading(name, text, required, serves)?;
    let heading = Rc::new(heading);
    let mut rows = read_rows(&heading, body, first_line)?;
    rows.retain(|row| !row.is_rule());
    // Between spaces, an empty cell would move those after it.
    let names = heading.columns.len();
    match rows.iter().find(|row| heading.separator == b' ' && row.cells.len() != names) {
        Some(row) => Err(row.error(format!(
            "the row has {} under {names} names, and spaces do not show which is empty; part the cells by commas or bars",
            counted(row.cells.len(), "cell")
        ))),
        None => Ok(rows),
    }
}

/// The rows of `body`, which starts on `first_line`.
pub(super) fn read_rows(heading: &Rc<Heading>, body: &str, first_line: usize) -> Result<Vec<CsvRow>> {
    let name = &heading.file;
    let mut reader = reader(body, heading.separator);
    let mut rows = Vec::new();
    let mut cells = csv::StringRecord::new();
    let mut start = 0;
    let mut next_line = first_line;
    while reader.read_record(&mut cells).map_err(|cause| Error::input(format!("{name}:{next_line}"), cause))? {
        let end = reader.position().byte() as usize;
        let raw = &body[start..end];
        let line = next_line + raw.bytes().take_while(|&byte| byte == b'\n').count();
        start = end;
        next_line += raw.matches('\n').count();
        let row = CsvRow { heading: Rc::clone(heading), line, cells: kept(&cells, heading.separator).collect() };
        if raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(row.error("a quote opens on this line and is never closed"));
        }
        if row.holds_data() {
            row.check_width()?;
            if rows.len() == MOST_ROWS {
                return Err(row.error(format!("the file has more rows than the limit of {MOST_ROWS}")));
            }
            rows.push(row);
        }
    }
    Ok(rows)
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes())
}

/// Between spaces there are no empty cells.
fn kept(cells: &csv::StringRecord, separator: u8) -> impl Iterator<Item = &str> {
    cells.iter().filter(move |cell| separator != b' ' || !cell.is_empty())
}

/// The cells of one line, up to the last that is not empty.
pub(super) fn cells_of(line: &str, separator: u8) -> Vec<String> {
    // Building a reader takes far longer than reading a line.
    let record = match line.contains('"') {
        true => reader(line, separator).records().find_map(Result::ok).unwrap_or_default(),
        false => line.split(char::from(separator)).map(str::trim).collect(),
    };
    let mut cells: Vec<String> = kept(&record, separator).take(MOST_COLUMNS + 1).map(str::to_owned).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// A failed formula and a name such as `#1` are cells like any other.
pub(super) fn is_comment(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
        && !FORMULA_ERRORS.contains(&cell)
}

fn column_name(cell: &str) -> String {
    cell.to_lowercase().replace([' ', '-'], "_")
}

/// The number of the line of column names, the text from there on, and the names.
fn find_heading<'a>(
    name: &str,
    text: &'a str,
    required: &[&str],
    serves: fn(&str, &str) -> bool,
) -> Result<(usize, &'a str, Heading)> {
    let missing = |columns: &[String]| -> Vec<&str> {
        required.iter().copied().filter(|wanted| !columns.iter().any(|column| serves(column, wanted))).collect()
    };
    let mut start = 0;
    let lines = (1..).zip(text.split_inclusive('\n')).map(|(number, line)| {
        start += line.len();
        (number, line, &text[start - line.len()..])
    });
    let candidates = lines.filter(|(_, line, _)| !line.trim().is_empty()).take(MOST_TITLE_LINES);
    let readings = candidates.flat_map(|(number, line, body)| {
        SEPARATORS.map(|separator| (number, body, Heading::new(name, separator, &cells_of(line, separator))))
    });
    // The words of a title are parted by spaces too.
    let best = readings.min_by_key(|(_, _, heading)| (missing(&heading.columns).len(), heading.separator == b' '));
    let (number, body, heading) = best.ok_or_else(|| Error::input(format!("{name}:1"), "the file is empty"))?;
    let fault = |cause: String| Err(Error::input(format!("{name}:{number}"), cause));
    let columns = &heading.columns;
    if let Some(absent) = missing(columns).first() {
        let strangers = columns.iter().map(String::as_str).filter(|column| !required.contains(column));
        return fault(match nearest(absent, strangers) {
            Some(column) => format!("there is no column `{absent}`; is {} meant to be it?", quoted(column)),
            None => format!("there is no column `{absent}`; a line must name the columns {}", required.join(", ")),
        });
    }
    match columns.iter().enumerate().find(|&(at, column)| !column.is_empty() && columns[..at].contains(column)) {
        Some((_, column)) => fault(format!("the column {} is given twice", quoted(column))),
        None => Ok((number, body, heading)),
    }
}

impl CsvRow {
    /// The user's mistake in this row.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("{}:{}", self.heading.file, self.line), cause)
    }

    /// The names of the columns, in lower case and with `_` for a space or a hyphen.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.heading.columns.iter().map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The places, from 1, of the cells that stand under no name.
    pub fn unnamed_cells(&self) -> impl Iterator<Item = usize> {
        let cells = (1..).zip(self.cells.iter().zip(&self.heading.columns));
        cells.filter(|(_, (cell, name))| name.is_empty() && !cell.is_empty()).map(|(place, _)| place)
    }

    /// The trimmed cell, unless it is empty or there is no such column.
    pub fn get(&self, column: &str) -> Option<&str> {
        let at = self.heading.columns.iter().position(|name| name == column)?;
        self.cells.get(at).filter(|cell| !cell.is_empty())
    }

    /// The cell as a finite number. Beside semicolons or tabs it may have a decimal comma.
    pub fn number(&self, column: &str) -> Result<Option<f64>> {
        let Some(cell) = self.get(column) else { return Ok(None) };
        let fault = |cause: &str| self.error(format!("{} in column `{column}` {cause}", quoted(cell)));
        if super::cells::may_be_grouped(cell) && cell.contains(',') != (self.heading.separator == b';') {
            // `1.500` is plain unless semicolons say that the comma is the decimal mark.
            if cell.contains(',') || self.cells.iter().any(|other| other.contains(',')) {
                return Err(fault("may have a thousands separator; write it without"));
            }
        }
        let number = cell.replace(',', ".").replace('−', "-").parse().ok().filter(|number: &f64| number.is_finite());
        number.map(Some).ok_or_else(|| fault("is not a number; write digits, with no unit or thousands separator"))
    }

    /// The cell as a whole number that is not negative, such as `16` or `16.0`.
    pub fn count(&self, column: &str) -> Result<Option<u64>> {
        let Some(cell) = self.get(column) else { return Ok(None) };
        let value = super::cells::whole(cell)
            .and_then(|value| u64::try_from(value).map_err(|_| format!("{} is negative", quoted(cell))));
        value.map(Some).map_err(|cause| self.error(format!("in column `{column}`, {cause}")))
    }

    fn holds_data(&self) -> bool {
        let is_heading = self.cells.iter().zip(&self.heading.columns).all(|(cell, name)| column_name(cell) == *name);
        self.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|first| !is_comment(first)) && !is_heading
    }

    fn is_rule(&self) -> bool {
        let marks = self.cells.as_slice();
        marks.contains("--") && marks.chars().all(|mark| matches!(mark, '-' | ':' | '+' | ' '))
    }

    /// A cell beyond the named columns means that a separator slipped in and moved the others.
    fn check_width(&self) -> Result<()> {
        let named = self.heading.columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        match self.cells.iter().skip(named).find(|cell| !cell.is_empty()) {
            Some(cell) => Err(self.error(format!("{} stands beyond the {named} named columns", quoted(cell)))),
            None => Ok(()),
        }
    }
}
