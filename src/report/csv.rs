//! CSV that a spreadsheet opens without running anything in it.

use crate::format::printable;

pub const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// A CSV file being built in memory. It quotes its own cells, since the `csv` crate cannot quote just those with a `;`.
pub struct Csv(String);

impl Csv {
    /// A file with this first row.
    pub fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut file = Self(String::new());
        file.row(header);
        file
    }

    /// Adds a row. Text that would be read as a formula gets an apostrophe before it; numbers are left alone.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let written = |(column, cell): (usize, _)| {
            let cell = defused(printable(AsRef::as_ref(&cell)), column == 0);
            if cell.contains([',', ';', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
        };
        self.0 += &cells.into_iter().enumerate().map(written).collect::<Vec<_>>().join(",");
        self.0.push('\n');
    }

    /// The file's text.
    pub fn finish(self) -> String {
        self.0
    }
}

/// Where the separator is a semicolon, quotes protect only a cell that begins its line. In any other, each part after a
/// semicolon begins a cell.
fn defused(cell: String, begins_line: bool) -> String {
    let is_formula =
        |text: &str| text.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(FORMULA_STARTS);
    let as_text = |text: &str| if is_formula(text) { format!("'{text}") } else { text.to_owned() };
    let is_number = || cell.strip_suffix('%').unwrap_or(&cell).parse::<f64>().is_ok_and(f64::is_finite);
    if cell.contains(';') && !begins_line {
        cell.split(';').map(as_text).collect::<Vec<_>>().join(";")
    } else if is_formula(&cell) && cell != "-" && !is_number() {
        as_text(&cell)
    } else {
        cell
    }
}
