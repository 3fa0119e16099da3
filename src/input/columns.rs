//! A line of column names above rows of cells, whatever the names are.

use std::rc::Rc;

use super::cells::is_number;
use super::numbers::MOST_NUMBERS;
use super::sheet::Sheet;
use super::table::{self, Heading, MOST_COLUMNS, MOST_TITLE_LINES};
use super::value::{Content, Field, Name, Value};
use crate::error::Result;

pub struct Columns<'a> {
    pub line: usize,
    pub names: Vec<Name>,
    heading: Rc<Heading>,
    /// The lines above the names, by their numbers.
    titles: Vec<(usize, &'a str)>,
    /// The text below the names.
    body: &'a str,
}

impl<'a> Columns<'a> {
    /// The line near the top with the most names, above a row with as many cells of which one is a number.
    pub(super) fn find(sheet: &Sheet<'a>) -> Option<Self> {
        let mut rest = sheet.text();
        let mut best = None::<Self>;
        for line in sheet.first_line()..sheet.first_line() + MOST_TITLE_LINES {
            let Some((text, body)) = rest.split_once('\n') else { break };
            rest = body;
            let text = text.trim_start_matches(['#', '%']);
            let Some(below) = body.lines().take(MOST_TITLE_LINES).find(|line| !is_decoration(line)) else { break };
            for separator in [b'\t', b';', b',', b'|', b' '] {
                if !text.contains(char::is_alphabetic) || !text.contains(char::from(separator)) {
                    continue;
                }
                let (names, row) = (table::cells_of(text, separator), table::cells_of(below, separator));
                let fits = if separator == b' ' {
                    row.len() == names.len() && !text.contains(',')
                } else {
                    row.len() > 2 && 2 * row.len() > names.len()
                };
                let is_heading =
                    fits && !names.iter().any(|name| is_number(name)) && row.iter().any(|cell| is_number(cell));
                if is_heading
                    && (best.as_ref().map_or(2, |best| best.names.len() + 1)..=MOST_COLUMNS).contains(&names.len())
                {
                    let heading = Rc::new(Heading::new(sheet.file(), separator, &names));
                    let names = (1..).zip(&names).map(|(place, name)| column_name(place, name)).collect();
                    let titles = (sheet.first_line()..line).zip(sheet.text().lines()).collect();
                    best = Some(Self { line, names, heading, titles, body });
                }
            }
        }
        best
    }

    /// Whether only spaces part the names, as they do the words of a sentence.
    pub fn are_spaced(&self) -> bool {
        self.heading.separator == b' '
    }

    /// A list with a record for each row, and the other lines that may mean something.
    pub fn records(&self) -> Result<(Value, Vec<(usize, &'a str)>)> {
        let mut records = Vec::new();
        let mut asides = self.titles.clone();
        let mut lines = (self.line + 1..).zip(self.body.lines());
        for row in table::read_rows(&self.heading, self.body, self.line + 1)? {
            let filled: Vec<&str> = row.cells.iter().filter(|cell| !cell.is_empty()).collect();
            let is_remark = matches!(filled[..], [only] if only.contains([' ', ':']));
            if is_remark || filled.iter().all(|cell| is_decoration(cell)) {
                asides.extend(lines.find(|(line, _)| *line == row.line));
                continue;
            } else if records.len() * self.names.len() > MOST_NUMBERS {
                return Err(row.error(format!("the table has more cells than the limit of {MOST_NUMBERS}")));
            }
            let cells = row.cells.iter().chain(std::iter::repeat("")).map(|cell| Value::of_cell(row.line, cell));
            let fields = self.names.iter().zip(cells).map(|(name, value)| Field { name: name.clone(), value });
            records.push(Value { line: row.line, content: Content::Record(fields.collect()) });
        }
        asides.retain(|(_, text)| {
            !is_decoration(text) && text.contains(|c: char| c.is_ascii_digit() || ":=".contains(c))
        });
        Ok((Value { line: self.line, content: Content::List(records) }, asides))
    }
}

/// Data frames and Markdown leave the first column without a name.
fn column_name(place: usize, written: &str) -> Name {
    match (place, written) {
        (1, "" | "Unnamed: 0") => Name::new("index"),
        (_, "") => Name::new(&format!("column {place}")),
        _ => Name::new(written),
    }
}

/// A blank line, a rule of dashes, or a comment.
fn is_decoration(text: &str) -> bool {
    table::is_comment(text.trim_start()) || !text.contains(char::is_alphanumeric)
}
