//! All the numbers of a file in one list that remembers its lines.

use std::fmt::Display;
use std::ops::Range;

use super::cells::{self, DASHES, is_dash, is_number};
use super::sheet::{Line, Sheet};
use super::value::Name;
use crate::error::{Error, Result};
use crate::names::{counted, quoted};

/// Enough for three matrices of 1,024 × 1,024.
pub(super) const MOST_NUMBERS: usize = 3_200_000;
const MOST_LABELS: usize = 1000;
const MOST_ROW_NAMES: usize = 50_000;
const LONGEST_LABEL: usize = 60;
const LONGEST_ASIDE: usize = 400;

/// The numbers of a sheet, from its first line of numbers alone. There is at least one.
#[derive(Debug)]
pub struct Numbers<'a> {
    file: &'a str,
    pub values: Vec<i64>,
    lines: Vec<LineSpan>,
    /// The short lines of words, from the last title on.
    pub labels: Vec<Label>,
    /// All the lines that hold words or numbers and no data, so that a reader can account for them.
    pub asides: Vec<Label>,
    /// The line from which there were too many of those to keep.
    pub unweighed: Option<usize>,
    /// What stands before the numbers of some lines, by the place of the first of them.
    row_names: Vec<(usize, &'a str)>,
    /// The first cell that is no whole number, and why. It has 0 for its value.
    fault: Option<(usize, String)>,
}

/// Words on a line of their own.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: Name,
    pub line: usize,
    /// The place of the first number below it.
    pub start: usize,
    pub is_comment: bool,
}

/// A file is within 64 MiB, so 32 bits hold its counts.
#[derive(Clone, Copy, Debug)]
struct LineSpan {
    number: u32,
    start: u32,
    end: u32,
}

impl LineSpan {
    fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<'a> Numbers<'a> {
    /// Stops soon after [`MOST_NUMBERS`], which is enough to tell that there are too many.
    pub(super) fn read(mut sheet: Sheet<'a>) -> Option<Self> {
        let (values, lines, labels, asides, unweighed, row_names, fault) = Default::default();
        let mut all = Self { file: sheet.file(), values, lines, labels, asides, unweighed, row_names, fault };
        let sound = first_row(&sheet);
        let first = first_faulty_row(&sheet, sound.map(|(first, _)| first)).or(sound.map(|(first, _)| first))?;
        let are_named = sound.is_some_and(|(_, are_named)| are_named);
        let text = sheet.text();
        let mut comments = 0;
        while let Some(raw) = sheet.next_raw() {
            let line = without_index(text, raw.without_comment());
            if line.text.is_empty() {
                if comments < MOST_LABELS && raw.text.contains(char::is_alphabetic) {
                    comments += 1;
                    all.asides.push(all.aside(raw, true));
                }
                continue;
            } else if before(text, line).ends_with("[,") {
                if !line.text.starts_with("1]") {
                    let cause = "R has wrapped the columns of this matrix; write it with `write.table`";
                    all.fault.get_or_insert((all.values.len(), cause.to_owned()));
                }
                continue;
            }
            match line.named_row(are_named) {
                Some((name, row)) if line.number >= first => all.push(Some(name), row),
                _ if line.number >= first && !line.is_label() && !heads_columns(line) => all.push(None, line),
                _ if all.asides.len() < comments + MOST_LABELS => all.label(line),
                _ => all.unweighed = all.unweighed.or(Some(line.number)),
            }
            if all.values.len() > MOST_NUMBERS {
                break;
            }
        }
        Some(all).filter(|all| !all.values.is_empty())
    }

    fn push(&mut self, name: Option<&'a str>, line: Line<'a>) {
        let start = self.values.len();
        self.row_names.extend(name.filter(|_| self.row_names.len() < MOST_ROW_NAMES).map(|name| (start, name)));
        // A dash keeps a row's name from being known for one, and is the true fault.
        if let Some(dash) = line.text.contains(DASHES).then(|| line.cells().find(|cell| is_dash(cell))).flatten() {
            self.fault.get_or_insert((start, format!("{} is not a number; write 0 if that is meant", quoted(dash))));
        }
        for value in line.numbers().take(MOST_NUMBERS + 1 - start) {
            let place = self.values.len();
            self.values.push(value.unwrap_or_else(|cause| {
                self.fault.get_or_insert((place, cause));
                0
            }));
        }
        self.lines.push(LineSpan { number: line.number as u32, start: start as u32, end: self.values.len() as u32 });
    }

    fn aside(&self, line: Line, is_comment: bool) -> Label {
        let name = Name::new(&line.text[..line.text.floor_char_boundary(LONGEST_ASIDE)]);
        Label { name, line: line.number, start: self.values.len(), is_comment }
    }

    fn label(&mut self, line: Line) {
        if !line.text.contains(char::is_alphanumeric) {
            return;
        }
        let label = self.aside(line, false);
        if line.text.len() <= LONGEST_LABEL && line.text.contains(char::is_alphabetic) {
            // Of the titles above the data, only the last can be a label.
            self.labels.pop_if(|last| last.start == 0 && label.start == 0);
            self.labels.push(label.clone());
        }
        self.asides.push(label);
    }

    /// Itself, unless a cell is no whole number.
    pub fn sound(&self) -> Result<&Self> {
        self.fault.as_ref().map_or(Ok(self), |(at, cause)| Err(self.error(*at, cause)))
    }

    /// Where in [`values`](Self::values) each line lies, leaving out what stands outside `span`.
    pub fn lines(&self, span: Range<usize>) -> Vec<Range<usize>> {
        let lines = self.lines[self.place_of(span.start)..].iter().map(LineSpan::range);
        let within = lines.take_while(|line| line.start.max(span.start) < span.end);
        within.map(|line| line.start.max(span.start)..line.end.min(span.end)).collect()
    }

    /// The same, from `start` to the end.
    pub fn lines_from(&self, start: usize) -> Vec<Range<usize>> {
        self.lines(start..self.values.len())
    }

    /// How many numbers the `line`th line of numbers has, counted from 0.
    pub fn width(&self, line: usize) -> usize {
        self.lines.get(line).map_or(0, |line| line.range().len())
    }

    /// The name of the row whose first number is at `start`.
    pub fn row_name(&self, start: usize) -> Option<&'a str> {
        Some(self.row_names[self.row_names.binary_search_by_key(&start, |name| name.0).ok()?].1)
    }

    /// The number of the file's line that holds the value at `index`, or of the last line.
    pub fn line_of(&self, index: usize) -> usize {
        self.lines[self.place_of(index).min(self.lines.len() - 1)].number as usize
    }

    /// The user's mistake on that line.
    pub fn error(&self, index: usize, cause: impl Display) -> Error {
        Error::input(format!("{}:{}", self.file, self.line_of(index)), cause)
    }

    /// The value at `index`, which counts `what` and may be at most `limit`.
    pub fn size(&self, index: usize, what: &str, limit: usize) -> Result<usize> {
        let size = self.values.get(index).ok_or_else(|| format!("too few numbers: {what} is missing"));
        size.and_then(|&size| within_limit(size, what, limit)).map_err(|cause| self.error(index, cause))
    }

    /// Whether no line in `span` runs over the end of a row of `width` numbers.
    pub fn keeps_rows_apart(&self, span: Range<usize>, width: usize) -> bool {
        let start = span.start;
        self.lines(span).iter().all(|line| (line.start - start) / width == (line.end - 1 - start) / width)
    }

    /// Checks that `span` holds `rows` rows of `width` numbers, wrapped in any way. `whole` names
    /// them in a message, as in "2 matrices of 12 × 12".
    pub fn expect_rows(&self, span: Range<usize>, rows: usize, width: usize, whole: &str) -> Result<()> {
        let found = span.len();
        let needed = rows * width;
        let lines = self.lines(span.clone());
        let count = lines.len();
        let fitting = lines.iter().filter(|line| line.len() == width).count();
        // Where a line is a row, the line at fault is known, even if another makes up for it.
        let is_suspect = 2 * fitting >= count && (found != needed || count == rows);
        if let Some(line) = lines.iter().take(rows).find(|line| is_suspect && line.len() != width) {
            let fault = if line.len() < width { "few" } else { "many" };
            let cause = format!("too {fault} numbers: this row has {}, and should have {width}", line.len());
            return Err(self.error(line.start, cause));
        }
        let needs = format!("{} are needed for {whole}", counted(needed, "number"));
        if found < needed {
            Err(self.error(span.end.saturating_sub(1), format!("too few numbers: {needs}, and they end after {found}")))
        } else if found > needed {
            Err(self.error(span.start + needed, format!("too many numbers: {needs}, and more follow here")))
        } else {
            Ok(())
        }
    }

    fn place_of(&self, index: usize) -> usize {
        self.lines.partition_point(|line| line.range().end <= index)
    }
}

/// `size`, which counts `what` and may be at most `limit`.
pub fn within_limit(size: i64, what: &str, limit: usize) -> Result<usize, String> {
    match size {
        ..1 => Err(format!("{what} is {size}; it must be at least 1")),
        _ if size > limit as i64 => Err(format!("{what} is {size}, above the limit of {limit}")),
        _ => Ok(size as usize),
    }
}

/// What stands before `line` in the `text` that it was trimmed from.
fn before<'a>(text: &'a str, line: Line) -> &'a str {
    text.get(..line.text.as_ptr().addr().wrapping_sub(text.as_ptr().addr())).unwrap_or_default()
}

/// `line` without the `[1]` or `[2,]` that R prints before its numbers.
fn without_index<'a>(text: &str, line: Line<'a>) -> Line<'a> {
    let after = line.text.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = after.strip_prefix("] ").or_else(|| after.strip_prefix(",] "));
    let is_index = |rest: &&str| before(text, line).ends_with('[') && !rest.contains(['[', ']']);
    rest.filter(is_index).map_or(line, |rest| Line { text: cells::trim(rest), ..line })
}

/// Whether these are a corner's words and the numbers of the columns, as in `From/To,1,2,3`.
fn heads_columns(line: Line) -> bool {
    let counts = |row: Line| (0..=1).any(|first| row.numbers().zip(first..).all(|(cell, place)| cell == Ok(place)));
    !line.starts_with_numbers() && line.named_row(true).is_some_and(|(_, row)| row.width() > 2 && counts(row))
}

/// A line above the first `sound` row that is a row but for one cell. As a title it would take a job with it.
fn first_faulty_row(sheet: &Sheet, sound: Option<usize>) -> Option<usize> {
    let pairs = sheet.clone().zip(sheet.clone().skip(1)).take(MOST_LABELS);
    let mut above = pairs.take_while(|(line, _)| sound.is_none_or(|first| line.number < first));
    let is_faulty_row = |&(line, below): &(Line, Line)| {
        let mut words = line.cells().filter(|cell| !is_number(cell));
        let (Some(word), None) = (words.next(), words.next()) else { return false };
        let is_slip = sound.is_some() && line.width() > 3 && line.named_row(true).is_none();
        line.width() == below.width() && (is_slip || is_dash(word) && line.width() > 2)
    };
    above.find(is_faulty_row).map(|(line, _)| line.number)
}

/// The line on which the data start, and whether most rows have a name in their first cell. One that has a name among
/// many that have none has a slip in it.
fn first_row(sheet: &Sheet) -> Option<(usize, bool)> {
    let mut bare = Vec::new();
    let mut named = Vec::new();
    let lines = sheet.clone().filter(|line| line.starts_with_numbers() || line.named_row(true).is_some());
    for line in lines.take(MOST_LABELS) {
        if line.named_row(true).is_some() { &mut named } else { &mut bare }.push(line);
    }
    let first_bare = sheet.clone().find(Line::is_all_numbers);
    let is_below = |line: &Line| first_bare.is_some_and(|bare| line.number > bare.number);
    // One matrix of a QAP may have named rows, and the other none.
    let is_square = |line: &Line| line.named_row(true).is_some_and(|(_, row)| row.width() == named.len());
    if named.len() > 2 && named.iter().all(is_square) {
        return Some((first_bare.map_or(named[0].number, |bare| bare.number.min(named[0].number)), true));
    }
    let are_named = named.len() >= bare.len() && (named.len() > 1 || bare.is_empty() || named.iter().any(is_below));
    // Below named rows, a lone number is their optimum, and not a header.
    let is_header = |line: &Line| !are_named || named.iter().any(is_below) || line.width() > 1;
    Some((first_bare.filter(is_header).or(named.first().copied().filter(|_| are_named))?.number, are_named))
}
