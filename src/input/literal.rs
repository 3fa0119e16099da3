//! Files whose data stand in brackets: JSON, and the assignments of MiniZinc, OPL and Python.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::cells::is_number;
use super::code;
use super::scanner::{Fault, ONLY_PLAIN, Scanner, is_number_type};
use super::sheet::Sheet;
use super::value::{Content, Field, Name, Value};
use crate::error::{Error, Result};
use crate::names::{counted, quoted};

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
    /// The lines that give no value and may mean something. Those that name a table come first.
    pub(super) asides: Vec<(usize, &'a str)>,
    /// Whether an `array2d` or a `reshape` names sizes that the file does not give.
    pub(super) lacks_size: bool,
    /// What a collection has besides its instances.
    pub(super) shared: Option<Rc<Self>>,
}

impl<'a> Literal<'a> {
    /// `None` if the text is rather rows of numbers, which may have brackets too.
    pub fn read(file: &str, text: &'a str) -> Result<Option<Self>> {
        if !text.contains(['[', '{', '(']) {
            return Ok(None);
        }
        let mut reader = Statements::new(text);
        let is_json = reader.scanner.peek() == Some('{');
        let mut outcome = reader.read_all();
        // MiniZinc may give a range below the table that has it.
        if outcome.is_ok() && reader.scanner.lacks_size && !reader.scanner.sizes.is_empty() {
            let sizes = std::mem::take(&mut reader.scanner.sizes);
            reader = Statements::new(text);
            reader.scanner.sizes = sizes;
            outcome = reader.read_all();
        }
        let Statements { scanner, mut literal, inside, outside, is_in_table, loose, tables, .. } = reader;
        if !is_json && inside <= outside.max(if outcome.is_ok() { 0 } else { 4 }) && !(is_in_table && outside <= 6) {
            return Ok(None);
        }
        let stray = loose.map(|line| (line, "these numbers belong to no table".to_owned()));
        outcome
            .and(stray.map_or(Ok(()), Err))
            .map_err(|(line, cause)| Error::input(format!("{file}:{line}"), cause))?;
        literal.lacks_size = scanner.lacks_size;
        literal.words.extend(scanner.comments);
        literal.asides.dedup_by_key(|(line, _)| *line);
        literal.asides.sort_by_cached_key(|(_, text)| code::mentions(text, &tables).is_empty());
        Ok(Some(literal))
    }

    /// The instances of a file that lists several, each perhaps with its name, or else the whole.
    pub fn split(mut self) -> Vec<(Option<String>, Self)> {
        // A job, too, may be a record that holds a table, but not two of them or a deeper one.
        let is_instance = |value: &Value| {
            let weight = |Field { name, value }: &Field| match value.list().map_or(0, |_| value.depth() - 1) {
                weight if name.is(&["operations", "ops", "tasks", "steps"]) => weight.min(1),
                weight => weight,
            };
            value.record().is_some_and(|fields| fields.iter().map(weight).sum::<usize>() >= 2)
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
        let members = std::mem::replace(&mut holder.content, Content::Missing);
        let shared = Rc::new(self);
        let member = |name: Option<String>, value: Value| {
            let own =
                value.record().and_then(|fields| fields.iter().find(|field| field.name.is(&["name"]))?.value.text());
            let fields = vec![Field { name: Name::default(), value }];
            (name.or(own), Self { fields, shared: Some(Rc::clone(&shared)), ..Self::default() })
        };
        match members {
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
    /// The variables that hold tables.
    tables: FxHashSet<String>,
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
            self.other_line()?;
        }
        Ok(())
    }

    /// Reads the value of `name`, which starts after `length` bytes. False if there is none.
    fn statement(&mut self, name: &str, length: usize) -> Result<bool, Fault> {
        let line = self.scanner.line;
        let start = self.scanner.rest;
        let is_assignment = self.scanner.take(length).ends_with('=');
        let name = self.scanner.name(name)?;
        let Some(first) = self.scanner.peek() else { return Ok(false) };
        if self.scanner.line > line && !"[({".contains(first) && !self.scanner.rest.starts_with("array") {
            return Ok(false);
        }
        let opening: String = self.scanner.rest.chars().take(200).filter(|c| !c.is_whitespace()).take(20).collect();
        let is_deep = ["[[[", "[[(", "[[<", "[{", "[[{", "{\"", "{'"].iter().any(|start| opening.starts_with(start));
        self.is_in_table = is_deep || is_assignment && ("[{".contains(first) || opening.contains("array"));
        let mut value = self.right_side(is_assignment)?;
        let is_table = value.depth() > 0;
        let variable = variable(&name);
        self.is_in_table = false;
        if self.takes_as_code(line, start, length, &name, &value)? {
            return Ok(true);
        } else if is_assignment && is_table && value.cells() > 0 {
            self.tables.insert(variable.to_owned());
        }
        if let Some(size) = value.list().map(<[_]>::len).or_else(|| self.scanner.size(&value)) {
            self.scanner.sizes.insert(variable.to_owned(), size);
            // `JOBS = 1..3` states their number.
            if value.text().is_some_and(|text| text.contains("..")) {
                value.content = Content::Whole(size as i64);
            }
        }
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

    /// Refuses a statement that changes a table, and sets one aside that computes with one. False if it gives a value.
    fn takes_as_code(
        &mut self,
        line: usize,
        start: &'a str,
        length: usize,
        name: &Name,
        value: &Value,
    ) -> Result<bool, Fault> {
        let (left, right) = start.split_at(length);
        let variable = variable(name);
        // As in `flow = np.array(flow)`, or among the arguments of a call.
        if value.text().is_some_and(|text| text == variable)
            && left.trim_end_matches(['=', ' ']) == variable
            && code::first_line(self.scanner.rest).chars().next().is_none_or(|next| ",;)".contains(next))
        {
            return Ok(true);
        }
        let text = code::first_line(if value.depth() > 0 { left } else { start }).split(';').next().unwrap_or_default();
        self.refuse_change(line, text)?;
        if left.ends_with('=') && name.written() == variable {
            // A type may stand between the two.
            self.refuse_change(line, &format!("{variable} ="))?;
        }
        let is_formula = left.ends_with('=') && value.depth() == 0;
        if is_formula && holds_table(right) {
            self.is_in_table = true;
            return Err((line, format!("the table of {name} is changed by a formula; {ONLY_PLAIN}")));
        }
        let is_code = is_formula && !code::mentions(text, &self.tables).is_empty();
        let has_stray_number =
            left.split_once([',', ' ', '\t']).is_some_and(|(first, _)| is_number(first)) && name.words().count() > 0;
        if is_code || has_stray_number {
            self.literal.asides.push((line, code::first_line(start)));
        }
        Ok(is_code)
    }

    fn refuse_change(&mut self, line: usize, text: &str) -> Result<(), Fault> {
        let Some(change) = code::mentions(text, &self.tables).into_iter().find(code::Mention::is_change) else {
            return Ok(());
        };
        self.is_in_table = true;
        Err((line, format!("{} is changed here after it was given; {ONLY_PLAIN}", quoted(change.table))))
    }

    /// A value, or the tuples that follow each other on one line.
    fn right_side(&mut self, is_assignment: bool) -> Result<Value, Fault> {
        let is_numpy = ["np.", "numpy.", "array(", "torch."].iter().any(|call| self.scanner.rest.starts_with(call));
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
        while value.depth() > 0
            && let Some(method) =
                [".reshape", ".astype", ".tolist", ".copy"].into_iter().find(|it| self.scanner.eat(it))
        {
            let fault = (self.scanner.line, format!("the table is changed by `{method}`; {ONLY_PLAIN}"));
            let arguments = self.scanner.value(0).map_err(|_| fault.clone())?.flattened();
            if method == ".reshape" {
                let flat = Value { line: value.line, content: Content::List(value.flattened()) };
                value = self.scanner.shaped("reshape", flat, &arguments)?;
            } else if !arguments.iter().all(is_number_type) {
                return Err(fault);
            }
        }
        if value.depth() > 0 && goes_on(self.scanner.rest, is_assignment, is_numpy) {
            let cause = format!("the table is part of a formula, and is changed by what follows it; {ONLY_PLAIN}");
            return Err((self.scanner.line, cause));
        }
        Ok(value)
    }

    /// A line of words is kept as a remark. One line of one or two numbers may give the size.
    fn other_line(&mut self) -> Result<(), Fault> {
        let (line, rest) = (self.scanner.line, self.scanner.rest);
        let text = self.scanner.take(rest.find('\n').unwrap_or(rest.len()));
        let Some(row) = Sheet::new("", text).next().filter(|row| !row.is_label() && row.starts_with_numbers()) else {
            self.literal.words.push((line, text));
            let text = code::first_line(text);
            self.literal.asides.extend((!code::is_idle(text, &self.tables)).then_some((line, text)));
            return self.refuse_change(line, text);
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
        Ok(())
    }
}

/// A name without the words that declare it, as `const` and `int` do.
fn variable(name: &Name) -> &str {
    name.written().rsplit(' ').next().unwrap_or_default()
}

/// Whether `rest`, which follows a table, does something to it. NumPy's `//` and `%` are comments in other languages.
fn goes_on(rest: &str, is_assignment: bool, is_numpy: bool) -> bool {
    let next = rest.trim_start_matches([' ', '\t']);
    if let Some(operand) = next.strip_prefix("//").or(next.strip_prefix('%')) {
        return is_assignment && (is_numpy || is_number(code::first_line(operand)));
    }
    let is_continued = is_assignment && ["++", "+ ", "* ", ".T"].iter().any(|it| next.trim_start().starts_with(it));
    let is_end = next.is_empty() || next.starts_with(['\n', ';', ',', '#']) || next.starts_with("/*");
    is_continued || !is_end && (is_assignment || !next.starts_with('['))
}

/// Whether a formula has a table written out in it, as `2 * np.array([[0, 1], …` has.
fn holds_table(formula: &str) -> bool {
    let line = code::first_line(formula).split(';').next().unwrap_or_default();
    let start = if line.ends_with('[') { formula } else { line };
    let dense: String = start.chars().take(LONGEST_LEFT_SIDE).filter(|c| !c.is_whitespace()).collect();
    let is_nested = |cells: &str| cells.trim_start_matches(['[', '(']).starts_with(|c: char| c.is_ascii_digit());
    let is_spaced = |cells: &str| cells.split_whitespace().take(2).filter(|cell| is_number(cell)).count() == 2;
    dense.contains("reshape([")
        || dense.split("[[").skip(1).any(is_nested) && !line.contains(" for ")
        || line.split('[').skip(1).any(is_spaced)
}

/// The name that a statement gives a value, and where that value starts. Indices and ranges are left out of it.
fn left_side(text: &str) -> Option<(&str, usize)> {
    let mut depth = 0usize;
    let mut colon = None;
    let mut name_end = None;
    for (at, c) in text.char_indices().take(LONGEST_LEFT_SIDE) {
        match c {
            '\n' | ';' | '#' | '%' => break,
            '{' if depth == 0 && text[at + 1..].trim_start().starts_with(['"', '\'']) => break,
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
