//! Files whose data stand in brackets: JSON, and the assignments of MiniZinc, OPL and Python.

use rustc_hash::FxHashSet;

use super::scanner::{Fault, Scanner, in_rows};
use super::sheet::Sheet;
use super::value::{Content, Field, Name, Value};
use crate::error::{Error, Result};
use crate::names::counted;

/// How far a statement's `=` is looked for.
const LONGEST_LEFT_SIDE: usize = 200;
/// Each may have been scanned to the file's end, so their number is bounded.
const MOST_FALSE_STARTS: usize = 8;
const MOST_STATEMENTS: usize = 100_000;

/// The named values of a file, or of one instance in it.
#[derive(Debug, Default)]
pub struct Literal<'a> {
    pub(super) text: &'a str,
    pub fields: Vec<Field>,
    /// Comments and other lines of words, by their numbers.
    pub(super) words: Vec<(usize, &'a str)>,
}

impl<'a> Literal<'a> {
    /// `None` if the text is rather rows of numbers, which may have brackets too.
    pub fn read(file: &str, text: &'a str) -> Result<Option<Self>> {
        if !text.contains(['[', '{', '(']) {
            return Ok(None);
        }
        let mut reader = Statements::new(text);
        let is_json = reader.scanner.peek() == Some('{');
        let outcome = reader.read_all();
        let Statements { scanner, mut literal, inside, outside, is_in_table, loose, .. } = reader;
        if !is_json && inside <= outside.max(if outcome.is_ok() { 0 } else { 4 }) && !(is_in_table && outside <= 6) {
            return Ok(None);
        }
        let stray = loose.map(|line| (line, "these numbers belong to no table".to_owned()));
        outcome
            .and(stray.map_or(Ok(()), Err))
            .map_err(|(line, cause)| Error::input(format!("{file}:{line}"), cause))?;
        literal.words.extend(scanner.comments);
        Ok(Some(literal))
    }

    /// The instances of a file that lists several, each perhaps with its name, or else the whole.
    pub fn split(mut self) -> Vec<(Option<String>, Self)> {
        // A job, too, may be a record that holds a table, but not two of them or a deeper one.
        let is_instance = |value: &Value| {
            let tables = value.parts().filter(|part| part.list().is_some());
            value.record().is_some() && tables.map(|table| table.depth() - 1).sum::<usize>() >= 2
        };
        let mut holder = self.fields.iter_mut().filter(|field| field.value.depth() > 1);
        let (Some(holder), None) = (holder.next(), holder.next()) else { return vec![(None, self)] };
        let mut holder = &mut holder.value;
        while holder.parts().filter(|part| part.depth() > 1).count() == 1
            && let Content::Record(_) = holder.content
        {
            let Content::Record(fields) = &mut holder.content else { unreachable!("it was just seen to be one") };
            holder = fields.iter_mut().map(|field| &mut field.value).find(|part| part.depth() > 1).expect("counted");
        }
        if holder.parts().count() < 2 || !holder.parts().all(is_instance) {
            return vec![(None, self)];
        }
        let member = |name: Option<String>, value: Value| {
            let own =
                value.record().and_then(|fields| fields.iter().find(|field| field.name.is(&["name"]))?.value.text());
            (name.or(own), Self { text: "", fields: vec![Field { name: Name::default(), value }], words: Vec::new() })
        };
        match std::mem::replace(&mut holder.content, Content::Missing) {
            Content::Record(fields) => {
                fields.into_iter().map(|field| member(Some(field.name.written().to_owned()), field.value)).collect()
            }
            Content::List(items) => items.into_iter().map(|item| member(None, item)).collect(),
            Content::Missing | Content::Whole(_) | Content::Text(_) => unreachable!("these have no parts"),
        }
    }
}

struct Statements<'a> {
    scanner: Scanner<'a>,
    literal: Literal<'a>,
    /// The cells that stand in named or deep tables, and the numbers that do not.
    inside: usize,
    outside: usize,
    /// Whether what is being read can only be a table.
    is_in_table: bool,
    /// The first line of numbers that no field holds.
    loose: Option<usize>,
    tables: FxHashSet<Name>,
    false_starts: usize,
}

impl<'a> Statements<'a> {
    fn new(text: &'a str) -> Self {
        let literal = Literal { text, ..Literal::default() };
        let (inside, outside, is_in_table, loose, tables, false_starts) = Default::default();
        Self { scanner: Scanner::new(text), literal, inside, outside, is_in_table, loose, tables, false_starts }
    }

    fn read_all(&mut self) -> Result<(), Fault> {
        while let Some(first) = self.scanner.peek() {
            let (start, line) = (self.scanner.rest, self.scanner.line);
            if self.literal.fields.len() + self.literal.words.len() > MOST_STATEMENTS {
                return Err((
                    line,
                    format!("the file has more than the limit of {}", counted(MOST_STATEMENTS, "statement")),
                ));
            } else if self.scanner.eat(";") || self.scanner.eat(",") {
                continue;
            }
            let left = if "[({".contains(first) { Some(("", 0)) } else { left_side(start) };
            match left.map(|(name, length)| self.statement(name, length)) {
                Some(Ok(true)) => continue,
                Some(Err(fault)) if self.is_in_table || self.false_starts == MOST_FALSE_STARTS => return Err(fault),
                Some(Err(_)) => {
                    self.false_starts +=
                        usize::from(self.scanner.line > line + 1 || start.len() - self.scanner.rest.len() > 1000)
                }
                Some(Ok(false)) | None => {}
            }
            self.scanner.rest = start;
            self.scanner.line = line;
            self.other_line();
        }
        Ok(())
    }

    /// Reads the value of `name`, which starts after `length` bytes. False if there is none.
    fn statement(&mut self, name: &str, length: usize) -> Result<bool, Fault> {
        let line = self.scanner.line;
        let is_assignment = self.scanner.take(length).ends_with('=');
        let name = self.scanner.name(name)?;
        let Some(first) = self.scanner.peek() else { return Ok(false) };
        if self.scanner.line > line && !"[({".contains(first) && !self.scanner.rest.starts_with("array") {
            return Ok(false);
        }
        let opening: String = self.scanner.rest.chars().take(200).filter(|c| !c.is_whitespace()).take(20).collect();
        let is_deep = ["[[[", "[[(", "[[<", "[{", "[[{", "{\"", "{'"].iter().any(|start| opening.starts_with(start));
        self.is_in_table = is_deep || is_assignment && ("[{".contains(first) || opening.contains("array"));
        let value = self.right_side()?;
        let is_table = value.depth() > 0;
        let is_same = value.text().is_some_and(|text| text == name.written());
        if is_assignment && !is_same && self.tables.contains(&name) {
            self.is_in_table = true;
            return Err((line, format!("{name} is changed here after it was given; only plain values are read")));
        } else if is_assignment && is_table {
            self.tables.insert(name.clone());
        }
        self.is_in_table = false;
        let has_words =
            || value.parts().any(|part| part.record().is_some() || part.text().is_some() && part.whole().is_err());
        let is_pairs = first == '(' && value.depth() == 2;
        if is_table && (length > 0 || value.depth() > 2 || value.record().is_some() || is_pairs || has_words()) {
            self.inside += value.cells();
        } else if is_table {
            self.outside += value.cells();
        }
        self.literal.fields.push(Field { name, value });
        Ok(true)
    }

    /// A value, or the tuples that follow each other on one line.
    fn right_side(&mut self) -> Result<Value, Fault> {
        let is_tuple = self.scanner.rest.starts_with('(');
        let mut values = vec![self.scanner.value(0)?];
        while is_tuple
            && let rest = self.scanner.rest.trim_start_matches([' ', '\t', ',', ';', '-', '>', '→'])
            && rest.starts_with('(')
        {
            self.scanner.rest = rest;
            values.push(self.scanner.value(0)?);
        }
        let mut value = match values.len() {
            1 => values.swap_remove(0),
            _ => Value { line: values[0].line, content: Content::List(values) },
        };
        for method in [".reshape", ".astype", ".tolist"] {
            if value.depth() > 0 && self.scanner.eat(method) {
                let arguments = self.scanner.value(0)?;
                let last = std::iter::successors(Some(&arguments), |value| value.list()?.last()).last();
                let width = last.and_then(|last| usize::try_from(last.whole().ok()?).ok());
                value = in_rows(value, width.filter(|_| method == ".reshape"));
            }
        }
        let next = self.scanner.rest.trim_start_matches([' ', '\t']);
        if value.depth() > 0
            && !next.is_empty()
            && !next.starts_with(['\n', ';', ',', '#', '%', '['])
            && !next.starts_with("//")
            && !next.starts_with("/*")
        {
            return Err((self.scanner.line, "the table is part of a formula; only plain values are read".to_owned()));
        }
        Ok(value)
    }

    /// A line of words is kept as a remark. One line of one or two numbers may give the size.
    fn other_line(&mut self) {
        let (line, rest) = (self.scanner.line, self.scanner.rest);
        let text = self.scanner.take(rest.find('\n').unwrap_or(rest.len()));
        let Some(row) = Sheet::new("", text).next().filter(|row| !row.is_label() && row.starts_with_numbers()) else {
            return self.literal.words.push((line, text));
        };
        let size: Vec<Value> = row.cells().take(3).map(|cell| Value::of_cell(line, cell)).collect();
        if self.outside == 0 && self.inside == 0 && size.len() < 3 {
            self.literal
                .fields
                .push(Field { name: Name::new("size"), value: Value { line, content: Content::List(size) } });
        } else {
            self.loose.get_or_insert(line);
        }
        self.outside += row.width();
    }
}

/// The name that a statement gives a value, and where that value starts. Indices and ranges are left out of it.
fn left_side(text: &str) -> Option<(&str, usize)> {
    let mut depth = 0usize;
    let mut colon = None;
    let mut name_end = None;
    for (at, c) in text.char_indices().take(LONGEST_LEFT_SIDE) {
        match c {
            '\n' | ';' | '#' | '%' => break,
            '[' | '(' => {
                name_end = name_end.or(Some(at));
                depth += 1;
            }
            ']' | ')' => depth = depth.saturating_sub(1),
            ':' if depth == 0 && colon.is_none() => (colon, name_end) = (Some(at), None),
            '=' if depth == 0 => {
                // MiniZinc puts a type before the colon, and Python after it.
                let is_type = |at: &usize| Name::new(&text[..*at]).has(&["int", "float"]);
                let name = match colon {
                    Some(colon) if is_type(&colon) => &text[colon + 1..at],
                    Some(colon) if !text[colon + 1..].trim_start().starts_with(char::is_alphabetic) => break,
                    Some(colon) => &text[..colon],
                    None => &text[..name_end.unwrap_or(at)],
                };
                return Some((name.trim_matches(|c: char| !c.is_alphanumeric()), at + 1));
            }
            _ => {}
        }
    }
    let name = |at: usize| (text[..at].trim_matches(['"', '\'', ' ', '\t', '-']), at + 1);
    colon.map(name).filter(|&(_, end)| !text[end..].trim_start_matches([' ', '\t']).starts_with(char::is_alphabetic))
}
