//! One instance's text with its syntax taken away: rows of numbers, named tables, and the words around them.

use std::fmt::Display;

use super::code::foreign_language;
use super::columns::Columns;
use super::literal::Literal;
use super::numbers::Numbers;
use super::prose;
use super::sheet::Sheet;
use super::value::{Content, Field, Name, Value};
use crate::error::{Error, Result};

/// Words further on in a file or in a line are not weighed.
const MOST_REMARKS: usize = 1000;
const LONGEST_REMARK: usize = 400;

/// The part of a file that holds one instance.
#[derive(Debug)]
pub enum Part<'a> {
    /// RON, or a text that a layout has recognised as its own.
    Whole(&'a str),
    Rows(Sheet<'a>),
    Literal(Literal<'a>),
}

impl<'a> Part<'a> {
    /// The whole of a file that is not RON.
    pub fn of(file: &'a str, text: &'a str) -> Result<Self> {
        let literal = if foreign_language(text).is_some() { None } else { Literal::read(file, text)? };
        Ok(literal.map_or_else(|| Self::Rows(Sheet::new(file, text)), Self::Literal))
    }
}

/// The part of a file that holds one instance, as a reader is given it.
pub struct Document<'a> {
    pub(crate) file: &'a str,
    pub(crate) part: &'a Part<'a>,
    /// Even if a cell is faulty, so that another problem's file can be known for what it is.
    pub(crate) rows: Option<Numbers<'a>>,
    /// The line that names the columns, if the rows form one table below it.
    pub(crate) columns: Option<Columns<'a>>,
    /// Titles, labels, comments and strings, by their lines.
    pub(crate) remarks: Vec<(usize, Name)>,
    /// The numbers that the remarks name.
    facts: Vec<Field>,
}

impl<'a> Document<'a> {
    pub(crate) fn new(file: &'a str, part: &'a Part<'a>) -> Self {
        let mut document = Self { file, part, rows: None, columns: None, remarks: Vec::new(), facts: Vec::new() };
        match part {
            Part::Whole(_) => {}
            Part::Rows(sheet) if foreign_language(sheet.text()).is_some() => {}
            Part::Rows(sheet) => document.take_rows(sheet.clone()),
            Part::Literal(literal) => {
                literal.words.iter().for_each(|&(line, text)| document.remark(line, text));
                for Field { name, value } in document.fields().into_iter().take(MOST_REMARKS) {
                    // A key such as `no_wait` says nothing while it is false.
                    let name = if value.is_blank() { "" } else { name.written() };
                    let text = if let Content::Text(text) = &value.content { &**text } else { "" };
                    document.remarks.extend([name, text].map(|text| (value.line, Name::new(start_of(text)))));
                }
            }
        }
        document
    }

    fn take_rows(&mut self, mut sheet: Sheet<'a>) {
        self.rows = Numbers::read(sheet.clone());
        self.columns = Columns::find(&sheet);
        let first_line = self.rows.as_ref().map(|rows| rows.line_of(0));
        let mut caption = "";
        while let Some(line) = sheet.next_raw().filter(|_| self.remarks.len() < MOST_REMARKS) {
            if let Some(rows) = self.rows.as_ref().filter(|rows| first_line == Some(line.number) && rows.width(0) <= 8)
            {
                self.facts.splice(0..0, prose::captioned(line.number, caption, &rows.values[..rows.width(0)]));
            }
            if line.text.contains(char::is_alphabetic) && !line.is_all_numbers() {
                self.remark(line.number, line.text);
                caption = start_of(line.text);
            }
        }
    }

    fn remark(&mut self, line: usize, text: &str) {
        if self.remarks.len() < MOST_REMARKS {
            self.remarks.push((line, Name::new(start_of(text))));
            self.facts.extend(prose::facts(line, start_of(text)));
        }
    }

    /// Its decoded text: all of the file's, unless that is a collection of instances in rows.
    pub fn text(&self) -> &'a str {
        match self.part {
            Part::Whole(text) => text,
            Part::Rows(sheet) => sheet.text(),
            Part::Literal(literal) => literal.text,
        }
    }

    /// The user's mistake on `line`, counted from 1.
    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        Error::input(format!("{}:{line}", self.file), cause)
    }

    /// The whole number that `value` is.
    pub(crate) fn whole(&self, value: &Value) -> Result<i64> {
        value.whole().map_err(|cause| self.error(value.line, cause))
    }

    /// The rows of numbers, if there are any and no cell is faulty.
    pub(crate) fn numbers(&self) -> Result<&Numbers<'a>> {
        let first_line = if let Part::Rows(sheet) = self.part { sheet.first_line() } else { 1 };
        let absence = || {
            let (line, cause) =
                foreign_language(self.text()).unwrap_or((1, "there is no line of numbers here or below"));
            self.error(first_line + line - 1, cause)
        };
        self.rows.as_ref().ok_or_else(absence)?.sound()
    }

    /// The file's own named values, if it has its data in brackets.
    pub(crate) fn top(&self) -> Option<&'a [Field]> {
        if let Part::Literal(literal) = self.part { Some(&literal.fields) } else { None }
    }

    /// The named values that its collection has besides the instances.
    pub(crate) fn shared_fields(&self) -> &'a [Field] {
        let shared = if let Part::Literal(literal) = self.part { literal.shared.as_ref() } else { None };
        shared.map_or(&[], |shared| &shared.fields)
    }

    /// Whether a flat table is given a shape whose sizes are unknown, so that its lines need not be its rows.
    pub(crate) fn lacks_size(&self) -> bool {
        matches!(self.part, Part::Literal(literal) if literal.lacks_size)
    }

    /// The lines among named values that give none, and may mean something.
    pub(crate) fn asides(&self) -> &'a [(usize, &'a str)] {
        let Part::Literal(literal) = self.part else { return &[] };
        &literal.shared.as_deref().unwrap_or(literal).asides
    }

    /// The file's named values, and the fields of the records among them, however deep. Lists are not entered.
    pub(crate) fn fields(&self) -> Vec<&'a Field> {
        self.fields_within(|value| value)
    }

    /// The same, where `inner` gives the part of a value that may be a record.
    pub(crate) fn fields_within(&self, inner: fn(&Value) -> &Value) -> Vec<&'a Field> {
        let mut all = Vec::from_iter(self.top().unwrap_or_default());
        let mut next = 0;
        while let Some(&field) = all.get(next) {
            all.extend(inner(&field.value).record().unwrap_or_default());
            next += 1;
        }
        all
    }

    /// Every single number that has a name, with its line: those among the data first, then those in remarks.
    pub(crate) fn facts(&self) -> impl Iterator<Item = (&Name, usize, i64)> {
        let fact = |field: &'_ Field| Some((field.value.line, field.value.whole().ok()?));
        let fields = self.fields().into_iter().chain(&self.facts);
        fields.filter_map(move |field| fact(field).map(|(line, number)| (&field.name, line, number)))
    }

    /// The line and the number of the first fact whose name is `wanted`.
    pub(crate) fn fact(&self, wanted: impl Fn(&Name) -> bool) -> Option<(usize, i64)> {
        self.facts().find(|(name, ..)| wanted(name)).map(|(_, line, number)| (line, number))
    }

    /// The first remark that holds one of `phrases`: its line, and that phrase.
    pub(crate) fn says(&self, phrases: &[&'static str]) -> Option<(usize, &'static str)> {
        self.remarks.iter().find_map(|(line, remark)| Some((*line, remark.says(phrases)?)))
    }

    /// The names that the data go by, with their lines: keys, columns, labels and the names of facts.
    pub(crate) fn names(&self) -> Vec<(usize, Name)> {
        let mut names: Vec<_> = self.facts().map(|(name, line, _)| (line, name.clone())).collect();
        let mut values: Vec<&Value> = self.top().unwrap_or_default().iter().map(|field| &field.value).collect();
        names.extend(self.top().unwrap_or_default().iter().map(|field| (field.value.line, field.name.clone())));
        while let Some(value) = values.pop() {
            let fields = value.record().unwrap_or_default();
            names.extend(fields.iter().map(|field| (field.value.line, field.name.clone())));
            // The items of a list are alike.
            values.extend(value.parts().take(fields.len().max(1)));
        }
        names.extend(self.columns.iter().flat_map(|all| all.names.iter().map(|name| (all.line, name.clone()))));
        names.extend(self.rows.iter().flat_map(|rows| &rows.labels).map(|label| (label.line, label.name.clone())));
        names
    }
}

fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_REMARK)]
}
