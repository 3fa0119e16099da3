//! Text as lines of numbers, with comments, titles and labels between them.
//!
//! Nothing here holds more than a line, so a reader can refuse a huge file before it stores any of it.

use super::cells::{self, Cells, is_number};

/// What a spreadsheet writes for a failed formula. These are faulty cells, not comments.
pub(super) const FORMULA_ERRORS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

/// Part of a file, as an iterator over its lines that are neither blank nor comments.
#[derive(Clone, Debug)]
pub struct Sheet<'a> {
    file: &'a str,
    text: &'a str,
    /// The number of the first line of `text`.
    line: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Self { file, text, line: 1 }
    }

    pub fn file(&self) -> &'a str {
        self.file
    }

    pub fn line_ends(&self) -> usize {
        self.text.bytes().filter(|&byte| byte == b'\n').count()
    }

    /// The part of this sheet that stands above `rest`, which must be a later part of it.
    pub fn above(&self, rest: &Self) -> Self {
        Self { text: &self.text[..self.text.len() - rest.text.len()], ..*self }
    }

    /// The next line whatever it is, with its comment.
    pub fn next_raw(&mut self) -> Option<Line<'a>> {
        if self.text.is_empty() {
            return None;
        }
        let (text, below) = self.text.split_once('\n').unwrap_or((self.text, ""));
        let line = Line { number: self.line, text: cells::trim(text) };
        self.text = below;
        self.line += 1;
        Some(line)
    }

    pub fn first_line(&self) -> usize {
        self.line
    }

    pub fn text(&self) -> &'a str {
        self.text
    }
}

impl<'a> Iterator for Sheet<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        loop {
            let line = self.next_raw()?.without_comment();
            if !line.text.is_empty() {
                return Some(line);
            }
        }
    }
}

fn without_comment(line: &str) -> &str {
    if line.trim_start_matches('"').starts_with('%') {
        return "";
    }
    let starts_comment = |&(at, _): &(usize, &str)| {
        let rest = &line[at..];
        rest.starts_with("//") || rest.starts_with('#') && !FORMULA_ERRORS.iter().any(|error| rest.starts_with(error))
    };
    match line.match_indices(['#', '/']).find(starts_comment) {
        // A spreadsheet quotes a comment that holds a comma.
        Some((1, _)) if line.starts_with('"') => "",
        Some((at, _)) => &line[..at],
        None => line,
    }
}

/// A line of a file.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn cells(&self) -> Cells<'a> {
        Cells::new(self.text)
    }

    /// How many cells the line has.
    pub fn width(&self) -> usize {
        self.cells().count()
    }

    /// The cells as whole numbers, or why they are none.
    pub(super) fn numbers(self) -> impl Iterator<Item = Result<i64, String>> {
        let signed = self
            .number_in_parentheses()
            .map(|number| Err(format!("`({number})` may be negative; write it without parentheses")));
        signed.into_iter().chain(cells::numbers(self.cells()))
    }

    /// Accountants write -5 as `(5)`.
    fn number_in_parentheses(&self) -> Option<&'a str> {
        let openings =
            self.text.match_indices('(').filter(|&(at, _)| !self.text[..at].ends_with(char::is_alphanumeric));
        let inside = |(at, _): (usize, &str)| {
            let rest = &self.text[at + 1..];
            let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            Some(digits).filter(|_| !digits.is_empty() && after.starts_with(')'))
        };
        openings.into_iter().find_map(inside)
    }

    /// The name and the numbers of a line such as `Job 1: 0 5 1 7` or, if `may_be_bare`, `Gear,0,5,1,7`.
    pub(super) fn named_row(&self, may_be_bare: bool) -> Option<(&'a str, Self)> {
        let (name, rest) = self.text.split_once([':', '=']).or_else(|| {
            let first = may_be_bare.then(|| self.cells().find(|cell| is_number(cell)))??;
            let start = first.as_ptr().addr() - self.text.as_ptr().addr();
            Some(self.text.split_at(start - usize::from(self.text[..start].ends_with('"'))))
        })?;
        let name = cells::trim(name).trim_matches('"');
        let row = Self { text: cells::trim(rest), ..*self };
        (name.contains(char::is_alphanumeric) && row.is_all_numbers() && row.cells().nth(1).is_some())
            .then_some((name, row))
    }

    pub fn without_comment(self) -> Self {
        Self { text: cells::trim(without_comment(self.text)), ..self }
    }

    /// Whether the line is just one of `phrases`, in any case and perhaps with a colon.
    pub fn says(&self, phrases: &[&str]) -> bool {
        let words = self.text.trim_matches(['"', ':', ' ', '\t', ',', ';', '|']);
        let is_phrase = |phrase: &&str| {
            let is_same = |(a, b): (u8, u8)| a.to_ascii_lowercase() == b || b == b' ' && b"\t,;|".contains(&a);
            words.len() == phrase.len() && words.bytes().zip(phrase.bytes()).all(is_same)
        };
        phrases.iter().any(is_phrase)
    }

    /// A quick guess that this is a line of numbers.
    pub fn starts_with_numbers(&self) -> bool {
        self.cells().next().is_some() && self.cells().take(2).all(is_number)
    }

    pub fn is_all_numbers(&self) -> bool {
        let is_title = self.text.starts_with('(') && self.width() == 1;
        self.cells().next().is_some() && !is_title && self.cells().all(|cell| cell.is_empty() || is_number(cell))
    }

    /// Whether these are words, such as `Matrix 2`, and not a row of data with a slip in it.
    pub fn is_label(&self) -> bool {
        let starts_with_number = self.cells().next().is_some_and(is_number);
        !starts_with_number && 2 * self.cells().filter(|cell| is_number(cell)).count() <= self.width()
    }
}
