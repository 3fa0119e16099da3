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
pub(super) const ONLY_PLAIN: &str = "only plain values are read, so write out the result";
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

#[derive(Default)]
pub(super) struct Scanner<'a> {
    pub rest: &'a str,
    pub line: usize,
    pub comments: Vec<(usize, &'a str)>,
    /// How many values were read.
    pub values: usize,
    names: FxHashMap<String, Name>,
    /// The numbers, ranges and sets that a table's shape may name, by their sizes.
    pub sizes: FxHashMap<String, usize>,
    /// Whether a shape named something that is not among them.
    pub lacks_size: bool,
    /// Whether the next bracket is OPL's `#<` or `#[`, which also closes with a `#`.
    is_keyed: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1, ..Self::default() }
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
            if self.rest.strip_prefix('#').is_some_and(opens_with_key) {
                self.is_keyed = self.eat("#");
            }
            let marks = [("#", "\n"), ("%", "\n"), ("//", "\n"), ("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")];
            let Some((open, close)) = marks.into_iter().find(|(open, _)| self.rest.starts_with(open)) else {
                return self.rest.chars().next();
            };
            let end = self.rest[open.len()..].find(close).map_or(self.rest.len(), |at| open.len() + at + close.len());
            let line = self.line;
            let room = MOST_COMMENTS - self.comments.len();
            let comment = self.take(block_comment(self.rest).unwrap_or(end));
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
                let word = &self.rest[..self.rest.find(is_end).unwrap_or(self.rest.len())];
                let word = self.take(word.find("//").unwrap_or(word.len()));
                if word.is_empty() {
                    return Err((line, format!("{} stands where a value should", quoted(&other.to_string()))));
                } else if word == "..." && depth > 0 {
                    return Err((line, "`...` is not read; write each row in full on one line".to_owned()));
                } else if !self.rest.starts_with('(') {
                    return Ok(Value::of_cell(line, word));
                }
                self.call(word, depth)?
            }
        };
        Ok(Value { line, content })
    }

    /// A value among others. Python's `// 2,` behind it would pass for a comment.
    fn item(&mut self, depth: usize) -> Result<Value, Fault> {
        let value = self.value(depth)?;
        let divisor = self.rest.trim_start_matches(' ').strip_prefix("//").unwrap_or_default().trim_start_matches(' ');
        let after = divisor.trim_start_matches(|c: char| c.is_ascii_digit());
        if after.len() < divisor.len() && after.starts_with([',', ')', ']', '}']) {
            return Err((self.line, format!("a value is changed by `//`; {ONLY_PLAIN}")));
        }
        Ok(value)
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

    /// A list or a record. In a list, `;` and `|` end rows, and beside `;` so do line ends.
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
        let is_keyed = std::mem::take(&mut self.is_keyed);
        self.take(1);
        let mut rows = Vec::new();
        let mut items = Vec::<Value>::new();
        let mut fields = Vec::new();
        let mut end_row = |items: &mut Vec<Value>| {
            let line = items.first().map(|item| item.line);
            rows.extend(line.map(|line| Value { line, content: Content::List(std::mem::take(items)) }));
        };
        let mut has_rows = false;
        let mut has_semicolons = false;
        loop {
            self.peek().ok_or_else(|| (opened, "a bracket opens on this line and is never closed".to_owned()))?;
            has_semicolons |= self.rest.starts_with(';');
            if self.eat(close) {
                self.take(usize::from(is_keyed && self.rest.starts_with('#')));
                break;
            } else if self.eat(";") || self.eat("|") {
                has_rows |= items.iter().all(|item| item.list().is_none()) && fields.is_empty();
                if has_rows {
                    end_row(&mut items);
                }
                continue;
            }
            let item = self.item(depth + 1)?;
            if self.peek().is_some() && (self.eat(":") || self.eat("=")) {
                let written = item.text().unwrap_or_default();
                fields.push(Field { name: self.name(&written)?, value: self.item(depth + 1)? });
            } else {
                items.push(item);
            }
            self.peek();
            self.eat(",");
        }
        if has_rows {
            end_row(&mut items);
        }
        if has_semicolons {
            rows = at_line_ends(rows);
        }
        Ok((if has_rows { rows } else { items }, fields))
    }

    /// What a call stands for. One that computes something is left as its name, which is no number and no table.
    fn call(&mut self, function: &str, depth: usize) -> Result<Content, Fault> {
        let (mut arguments, keywords) = self.inside(depth)?;
        let name = function.rsplit('.').next().unwrap_or(function);
        let is_path = function.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
        let is_wrapper = is_path && WRAPPERS.contains(&name.to_lowercase().as_str());
        let has_ranges = is_wrapper && name.ends_with('d') && name.starts_with("array");
        let has_only_types = arguments.len() < 3
            && arguments.iter().skip(1).chain(keywords.iter().map(|it| &it.value)).all(is_number_type);
        Ok(if has_ranges && let Some(table) = arguments.pop() {
            self.shaped(name, table, &arguments)?.content
        } else if is_wrapper && !arguments.is_empty() && has_only_types {
            arguments.swap_remove(0).content
        } else if arguments.is_empty() && (name == "dict" || name.starts_with(char::is_uppercase)) {
            Content::Record(keywords)
        } else if keywords.is_empty() && arguments.len() > 1 && name.starts_with(char::is_uppercase) {
            Content::List(arguments)
        } else {
            Content::Text(format!("{function}(…)").into())
        })
    }

    /// The count that `5`, `n`, `1..5` or `0..n-1` gives.
    pub fn size(&self, value: &Value) -> Option<usize> {
        let number = |text: &str| text.parse().ok().or_else(|| self.sizes.get(text).copied());
        let text = value.text()?;
        let Some((first, last)) = text.split_once("..") else { return number(&text) };
        let (last, less) = last.split_once('-').unwrap_or((last, "0"));
        number(last)?.checked_add(1)?.checked_sub(number(less)?)?.checked_sub(number(first)?)
    }

    /// A flat list in the `shape` that `function` gives it. It stays flat if more than one size is unknown.
    pub fn shaped(&mut self, function: &str, table: Value, shape: &[Value]) -> Result<Value, Fault> {
        let sizes: Vec<Option<usize>> = shape.iter().map(|value| self.size(value)).collect();
        let unknown = sizes.iter().filter(|size| size.is_none()).count();
        self.lacks_size |= unknown > 1;
        let (line, count) = (table.line, table.parts().count());
        let mut items = match table.content {
            Content::List(items) if unknown < 2 && count > 0 && shape.len() <= 3 => items,
            content => return Ok(Value { line, content }),
        };
        let known = sizes.iter().flatten().fold(1usize, |product, &size| product.saturating_mul(size));
        if !count.is_multiple_of(known) || unknown == 0 && known != count {
            return Err((line, format!("these {count} values do not have the shape that `{function}` gives them")));
        }
        for size in sizes.iter().skip(1).rev() {
            items = items.chunks(size.unwrap_or(count / known)).map(row).collect();
        }
        Ok(Value { line, content: Content::List(items) })
    }
}

fn row(items: &[Value]) -> Value {
    Value { line: items[0].line, content: Content::List(items.to_vec()) }
}

/// MATLAB's rows, unless only the semicolons make them equally long: then they are wrapped.
fn at_line_ends(rows: Vec<Value>) -> Vec<Value> {
    let whole = || rows.iter().filter_map(Value::list);
    let lines: Vec<&[Value]> = whole().flat_map(|row| row.chunk_by(|one, next| one.line == next.line)).collect();
    let are_wrapped = whole().all(|row| row.len() == rows[0].parts().count())
        && lines.iter().any(|line| line.len() != lines[0].len());
    if are_wrapped || lines.len() == rows.len() { rows } else { lines.into_iter().map(row).collect() }
}

/// Whether this is a type, such as `np.int64`, that keeps whole numbers as they are.
pub(super) fn is_number_type(value: &Value) -> bool {
    value.text().is_some_and(|text| text.starts_with(|c: char| c.is_alphabetic()) && !text.contains("bool"))
}

/// Whether `text` starts as `<machine: ` or `["Gear": ` do.
fn opens_with_key(text: &str) -> bool {
    let key = text.strip_prefix(['<', '[']).unwrap_or_default().trim_start();
    let rest = key.trim_start_matches(|c: char| c.is_alphanumeric() || "_\" ".contains(c));
    rest.len() < key.len() && rest.starts_with(':')
}

/// The length of the block comment of MATLAB, Octave or Julia that starts `text`. Its marks have lines of their own.
fn block_comment(text: &str) -> Option<usize> {
    ["%{", "#{", "#="].iter().find(|mark| text.starts_with(**mark))?;
    let mut depth = 0usize;
    let mut length = 0;
    for line in text.split_inclusive('\n') {
        length += line.len();
        match line.trim() {
            "%{" | "#{" | "#=" => depth += 1,
            _ if depth == 0 => return None,
            "%}" | "#}" | "=#" if depth == 1 => break,
            "%}" | "#}" | "=#" => depth -= 1,
            _ => {}
        }
    }
    Some(length)
}
