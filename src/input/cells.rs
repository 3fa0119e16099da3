//! Splitting a line into cells, and reading a cell as a whole number.

use crate::names::quoted;

/// `line` without the empty cells that a spreadsheet leaves around its data.
pub fn trim(line: &str) -> &str {
    let is_filler = |c: char| matches!(c, ' ' | '\t' | '[' | ']' | ',' | ';' | '|');
    let ends_in_semicolon = line.trim_end().ends_with(';');
    let mut line = line.trim_matches(is_filler);
    while let Some(rest) = line.strip_suffix("\"\"").or_else(|| line.strip_prefix("\"\"")) {
        line = rest.trim_matches(is_filler);
    }
    // In `5,0;;` only the semicolons, now gone, showed that the comma is a decimal mark.
    match line.split_once(',') {
        Some((whole, "0" | "00")) if ends_in_semicolon && whole.parse::<i64>().is_ok() => whole,
        _ => line,
    }
}

/// The cells of a trimmed line, without their quotes.
#[derive(Clone)]
pub struct Cells<'a> {
    rest: &'a str,
    separator: u8,
}

impl<'a> Cells<'a> {
    /// Beside semicolons, bars or bare tabs, a comma is part of a number, unless there are tuples.
    pub fn new(line: &'a str) -> Self {
        let has_bare_tabs = || line.contains('\t') && !line.contains(",\t") && !line.contains("\t,");
        let separator = match [b';', b'|'].into_iter().find(|mark| line.as_bytes().contains(mark)) {
            _ if line.contains(['(', '<', '{']) => b',',
            Some(mark) => mark,
            None if has_bare_tabs() => b'\t',
            None => b',',
        };
        let mut cells = Self { rest: line, separator };
        cells.skip_padding();
        cells
    }

    /// What pads a cell: spaces, and the brackets of a printed list.
    fn is_padding(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t' | b'[' | b']' | b'(' | b')' | b'<' | b'>' | b'{' | b'}')
            || self.separator == b',' && matches!(byte, b';' | b'|')
    }

    fn skip_padding(&mut self) {
        self.rest = &self.rest[self.rest.bytes().take_while(|&byte| self.is_padding(byte)).count()..];
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let (cell, rest) = self.rest.strip_prefix('"').and_then(|inside| inside.split_once('"')).unwrap_or_else(|| {
            let length = self.rest.bytes().take_while(|&byte| !self.is_padding(byte) && byte != self.separator).count();
            self.rest.split_at(length)
        });
        self.rest = rest;
        self.skip_padding();
        self.rest = self.rest.strip_prefix(char::from(self.separator)).unwrap_or(self.rest);
        self.skip_padding();
        Some(cell.trim_matches(' '))
    }
}

/// A number as it was written: `whole`.`fraction` × 10^`exponent`.
struct Written<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: i16,
}

impl<'a> Written<'a> {
    fn parse(cell: &'a str) -> Option<Self> {
        let digits = |text: &'a str| text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let magnitude = cell.strip_prefix(['-', '−']);
        let (whole, rest) = digits(magnitude.or(cell.strip_prefix('+')).unwrap_or(cell));
        let (fraction, rest) = rest.strip_prefix(['.', ',']).map_or(("", rest), digits);
        let exponent = if rest.is_empty() { 0 } else { rest.strip_prefix(['e', 'E'])?.parse().ok()? };
        let has_digits = !whole.is_empty() || !fraction.is_empty();
        has_digits.then_some(Self { negative: magnitude.is_some(), whole, fraction, exponent })
    }

    /// Whether the mark might part thousands, as in `1.000` or `12,500`.
    fn may_be_grouped(&self) -> bool {
        (1..=3).contains(&self.whole.len())
            && !self.whole.starts_with('0')
            && self.fraction.len() == 3
            && self.exponent == 0
    }

    fn value(&self) -> Result<i64, &'static str> {
        const TOO_LARGE: &str = "is too large: it overflows 64 bits";
        let point = self.whole.len().saturating_add_signed(self.exponent.into());
        let mut digits = self.whole.bytes().chain(self.fraction.bytes()).map(|digit| i64::from(digit - b'0'));
        let mut value = 0i64;
        let mut places = 0;
        for digit in digits.by_ref().take(point) {
            value = value.checked_mul(10).and_then(|tens| tens.checked_add(digit)).ok_or(TOO_LARGE)?;
            places += 1;
        }
        if digits.any(|digit| digit != 0) {
            return Err(if self.may_be_grouped() {
                "is a fraction, or has a thousands separator; write whole numbers with digits alone"
            } else {
                "is a fraction; only whole numbers are read, so scale the data up"
            });
        }
        if value != 0 {
            let scale = 10i64.checked_pow((point - places) as u32);
            value = scale.and_then(|scale| value.checked_mul(scale)).ok_or(TOO_LARGE)?;
        }
        Ok(if self.negative { -value } else { value })
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    Written::parse(cell).is_some()
}

pub(super) const DASHES: [char; 4] = ['-', '−', '–', '—'];

/// Whether `cell` stands for no entry, as on the diagonal of a from-to chart.
pub(super) fn is_dash(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| DASHES.contains(&c))
}

/// Whether `cell` is a number whose mark might part thousands.
pub(super) fn may_be_grouped(cell: &str) -> bool {
    Written::parse(cell).is_some_and(|written| written.may_be_grouped())
}

/// A cell on its own as a whole number, or why it is none.
pub(super) fn whole(cell: &str) -> Result<i64, String> {
    whole_in(cell, || false)
}

/// `is_uniform` says whether the cell's whole line is written to three places.
fn whole_in(cell: &str, is_uniform: impl FnOnce() -> bool) -> Result<i64, String> {
    if let (Ok(value), false) = (cell.parse(), cell == "000") {
        return Ok(value);
    }
    let fault = |cause: &str| format!("{} {cause}", quoted(cell));
    let written = Written::parse(cell).ok_or_else(|| fault("is not a number"))?;
    let value = written.value().map_err(fault)?;
    // `5.000` is five if the whole line is written to three places. Beside plain numbers it may
    // be five thousand, and `000` may be the tail of `5 000`.
    if (cell == "000" || written.may_be_grouped()) && !is_uniform() {
        return Err(fault("may have a thousands separator; write whole numbers with digits alone"));
    }
    Ok(value)
}

/// The cells of a line as whole numbers, or why they are none.
pub fn numbers(cells: Cells<'_>) -> impl Iterator<Item = Result<i64, String>> {
    let mut is_uniform = None;
    cells.clone().enumerate().map(move |(index, cell)| {
        if cell.is_empty() {
            return Err(format!("cell {} is empty; write 0 if that is meant", index + 1));
        }
        whole_in(cell, || *is_uniform.get_or_insert_with(|| has_one_form(cells.clone())))
    })
}

/// Whether all cells have three places after the mark, or are padded to three characters.
fn has_one_form(mut cells: Cells<'_>) -> bool {
    let has_three_places = |cell: &str| Written::parse(cell).is_some_and(|number| number.fraction.len() == 3);
    cells.clone().all(has_three_places) || cells.all(|cell| cell.len() == 3)
}
