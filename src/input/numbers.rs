//! All the numbers of a file in one list that remembers its lines.

use std::fmt::Display;
use std::ops::Range;

use super::sheet::{Line, Sheet};
use super::value::Name;
use crate::error::{Error, Result};
use crate::names::counted;

/// Enough for three matrices of 1,024 × 1,024.
pub(super) const MOST_NUMBERS: usize = 3_200_000;
const MOST_LABELS: usize = 1000;
const MOST_ROW_NAMES: usize = 50_000;
const LONGEST_LABEL: usize = 60;

/// The numbers of a sheet, from its first line of numbers alone. There is at least one.
#[derive(Debug)]
pub struct Numbers<'a> {
    file: &'a str,
    pub values: Vec<i64>,
    lines: Vec<LineSpan>,
    pub labels: Vec<Label>,
    /// What stands before the numbers of some lines, by the place of the first of them.
    row_names: Vec<(usize, &'a str)>,
    /// The first cell that is no whole number, and why. It has 0 for its value.
    fault: Option<(usize, String)>,
}

/// A few words on a line of their own, above some of the numbers.
#[derive(Debug)]
pub struct Label {
    pub name: Name,
    pub line: usize,
    /// The place of the first number below it.
    pub start: usize,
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
    pub(super) fn read(sheet: Sheet<'a>) -> Option<Self> {
        let (values, lines, labels, row_names, fault) = Default::default();
        let mut all = Self { file: sheet.file(), values, lines, labels, row_names, fault };
        let (first, are_named) = first_row(&sheet)?;
        for line in sheet {
            match line.named_row(are_named) {
                Some((name, row)) if line.number >= first => all.push(Some(name), row),
                _ if line.number >= first && !line.is_label() => all.push(None, line),
                _ => all.label(line),
            }
            if all.values.len() > MOST_NUMBERS {
                break;
            }
        }
        Some(all)
    }

    fn push(&mut self, name: Option<&'a str>, line: Line<'a>) {
        let start = self.values.len();
        self.row_names.extend(name.filter(|_| self.row_names.len() < MOST_ROW_NAMES).map(|name| (start, name)));
        for value in line.numbers().take(MOST_NUMBERS + 1 - start) {
            let place = self.values.len();
            self.values.push(value.unwrap_or_else(|cause| {
                self.fault.get_or_insert((place, cause));
                0
            }));
        }
        self.lines.push(LineSpan { number: line.number as u32, start: start as u32, end: self.values.len() as u32 });
    }

    fn label(&mut self, line: Line) {
        let start = self.values.len();
        if line.text.len() <= LONGEST_LABEL
            && line.text.contains(char::is_alphabetic)
            && self.labels.len() < MOST_LABELS
        {
            // Of the titles above the data, only the last can be a label.
            self.labels.pop_if(|last| last.start == 0 && start == 0);
            self.labels.push(Label { name: Name::new(line.text), line: line.number, start });
        }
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
    let are_named = named.len() >= bare.len() && (named.len() > 1 || named.iter().any(is_below));
    // Below named rows, a lone number is their optimum, and not a header.
    let is_header = |line: &Line| !are_named || named.iter().any(is_below) || line.width() > 1;
    Some((first_bare.filter(is_header).or(named.first().copied().filter(|_| are_named))?.number, are_named))
}
