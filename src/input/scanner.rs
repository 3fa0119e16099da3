//! One bracketed value, in the notation of JSON, Python, NumPy, MiniZinc, OPL, MATLAB or C.
//!
//! These differ in little but their brackets and separators, so one grammar reads them all. Unlike a JSON library's, it
//! keeps each value's line, repeated keys, and numbers as they were written.

use rustc_hash::FxHashMap;

use super::numbers::MOST_NUMBERS;
use super::value::{Content, Field, Name, Value};
use crate::names::quoted;

/// The parser recurses.
const DEEPEST_NESTING: usize = 32;
/// Each takes many times its few characters in memory.
const MOST_NAMES: usize = 100_000;
const MOST_COMMENTS: usize = 1000;
/// Calls that leave their argument as it is.
const WRAPPERS: &[&str] = &[
    "array",
    "asarray",
    "matrix",
    "tensor",
    "list",
    "tuple",
    "dataframe",
    "int",
    "float",
    "array1d",
    "array2d",
    "array3d",
    "int32",
    "int64",
    "float32",
    "float64",
];

/// A line, and what is wrong on it.
pub(super) type Fault = (usize, String);

pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub line: usize,
    pub comments: Vec<(usize, &'a str)>,
    /// How many values were read.
    pub values: usize,
    names: FxHashMap<String, Name>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, comments: Vec::new(), values: 0, names: FxHashMap::default() }
    }

    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    pub fn eat(&mut self, start: &str) -> bool {
        self.rest.starts_with(start) && !self.take(start.len()).is_empty()
    }

    /// Skips spaces and comments, and gives the next character.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let marks = [("#", "\n"), ("%", "\n"), ("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")];
            let Some((open, close)) = marks.into_iter().find(|(open, _)| self.rest.starts_with(open)) else {
                return self.rest.chars().next();
            };
            let end = self.rest[open.len()..].find(close).map_or(self.rest.len(), |at| open.len() + at + close.len());
            let line = self.line;
            let room = MOST_COMMENTS - self.comments.len();
            let comment = self.take(end);
            self.comments.extend((line..).zip(comment.lines()).take(room));
        }
    }

    pub fn name(&mut self, written: &str) -> Result<Name, Fault> {
        if let Some(name) = self.names.get(written) {
            return Ok(name.clone());
        } else if self.names.len() == MOST_NAMES {
            return Err((self.line, format!("the file has more names than the limit of {MOST_NAMES}")));
        }
        Ok(self.names.entry(written.to_owned()).or_insert(Name::new(written)).clone())
    }

    /// The value that starts here, inside `depth` brackets.
    pub fn value(&mut self, depth: usize) -> Result<Value, Fault> {
        let first = self.peek();
        let line = self.line;
        self.values += 1;
        if self.values > MOST_NUMBERS {
            return Err((line, format!("the file has more values than the limit of {MOST_NUMBERS}")));
        }
        let content = match first {
            None => return Err((line, "the file ends where a value should stand".to_owned())),
            Some('[' | '(' | '{' | '<') => self.brackets(depth)?,
            Some(quote @ ('"' | '\'')) => Content::Text(self.string(quote)?.into()),
            Some(other) => {
                let is_end = |c: char| c.is_whitespace() || ",;|:=()[]{}<>\"'#%".contains(c);
                let word = self.take(self.rest.find(is_end).unwrap_or(self.rest.len()));
                let word = word.split_once("//").map_or(word, |(word, _)| {
                    self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                    word
                });
                if word.is_empty() {
                    return Err((line, format!("{} stands where a value should", quoted(&other.to_string()))));
                } else if !self.rest.starts_with('(') {
                    return Ok(Value::of_cell(line, word));
                }
                self.call(word, depth)?
            }
        };
        Ok(Value { line, content })
    }

    fn string(&mut self, quote: char) -> Result<String, Fault> {
        let mut is_escaped = false;
        let ends = |c: char| {
            let ends = c == '\n' || c == quote && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            ends
        };
        let end = self.rest[1..].find(ends).filter(|&end| self.rest[1 + end..].starts_with(quote));
        let end = end.ok_or_else(|| (self.line, "a quote opens on this line and is never closed".to_owned()))?;
        let written = self.take(end + 2);
        let escaped = Some(written).filter(|text| text.contains('\\')).and_then(|text| serde_json::from_str(text).ok());
        Ok(escaped.unwrap_or_else(|| written[1..=end].to_owned()))
    }

    /// A list or a record. In a list, `;` and `|` end rows.
    fn brackets(&mut self, depth: usize) -> Result<Content, Fault> {
        let (items, fields) = self.inside(depth)?;
        match (items.first(), fields.is_empty()) {
            (_, true) => Ok(Content::List(items)),
            (None, false) => Ok(Content::Record(fields)),
            (Some(item), false) => Err((item.line, "a value without a name stands among named ones".to_owned())),
        }
    }

    fn inside(&mut self, depth: usize) -> Result<(Vec<Value>, Vec<Field>), Fault> {
        let opened = self.line;
        if depth == DEEPEST_NESTING {
            return Err((opened, format!("brackets nest deeper than the limit of {DEEPEST_NESTING}")));
        }
        let close = [("[", "]"), ("(", ")"), ("{", "}")].into_iter().find(|(open, _)| self.rest.starts_with(open));
        let close = close.map_or(">", |(_, close)| close);
        self.take(1);
        let mut rows = Vec::new();
        let mut items = Vec::<Value>::new();
        let mut fields = Vec::new();
        let mut end_row = |items: &mut Vec<Value>| {
            let line = items.first().map(|item| item.line);
            rows.extend(line.map(|line| Value { line, content: Content::List(std::mem::take(items)) }));
        };
        let mut has_rows = false;
        loop {
            self.peek().ok_or_else(|| (opened, "a bracket opens on this line and is never closed".to_owned()))?;
            if self.eat(close) {
                break;
            } else if self.eat(";") || self.eat("|") {
                has_rows |= items.iter().all(|item| item.list().is_none()) && fields.is_empty();
                if has_rows {
                    end_row(&mut items);
                }
                continue;
            }
            let item = self.value(depth + 1)?;
            if self.peek().is_some() && (self.eat(":") || self.eat("=")) {
                let written = item.text().unwrap_or_default();
                fields.push(Field { name: self.name(&written)?, value: self.value(depth + 1)? });
            } else {
                items.push(item);
            }
            self.peek();
            self.eat(",");
        }
        if has_rows {
            end_row(&mut items);
        }
        Ok((if has_rows { rows } else { items }, fields))
    }

    /// What a call stands for. One that computes something is left as its name, which is no number and no table.
    fn call(&mut self, function: &str, depth: usize) -> Result<Content, Fault> {
        let (mut arguments, keywords) = self.inside(depth)?;
        let name = function.rsplit('.').next().unwrap_or(function);
        let is_wrapper = WRAPPERS.contains(&name.to_lowercase().as_str());
        Ok(if name.starts_with("array") && arguments.len() == 3 {
            let width = arguments[1].text().and_then(|range| {
                let (first, last) = range.split_once("..")?;
                last.parse::<usize>().ok()?.checked_add(1)?.checked_sub(first.parse().ok()?)
            });
            in_rows(arguments.swap_remove(2), width).content
        } else if is_wrapper && !arguments.is_empty() && keywords.iter().all(|it| it.name.is(&["dtype"])) {
            arguments
                .swap_remove(if name.len() == "array1d".len() && name != "asarray" { arguments.len() - 1 } else { 0 })
                .content
        } else if arguments.is_empty() && (name == "dict" || name.starts_with(char::is_uppercase)) {
            Content::Record(keywords)
        } else if keywords.is_empty() && arguments.len() > 1 && name.starts_with(char::is_uppercase) {
            Content::List(arguments)
        } else {
            Content::Text(format!("{function}(…)").into())
        })
    }
}

/// A flat list cut into rows, if `width` is known and fits.
pub(super) fn in_rows(value: Value, width: Option<usize>) -> Value {
    match (value.content, width) {
        (Content::List(items), Some(width @ 1..)) if items.len().is_multiple_of(width) => {
            let row = |row: &[Value]| Value { line: row[0].line, content: Content::List(row.to_vec()) };
            Value { line: value.line, content: Content::List(items.chunks(width).map(row).collect()) }
        }
        (content, _) => Value { line: value.line, content },
    }
}
