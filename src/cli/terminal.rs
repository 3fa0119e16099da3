//! Writing to the terminal, or to a pipe that may have closed.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use comfy_table::{CellAlignment, Table, presets};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::format::printable;
use crate::output;

/// Whether one of the command's files goes to standard output.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Fails before the work if these outputs could not be written. If one is standard output, results make way for it.
pub fn check_outputs(paths: &[PathBuf], prints_json: bool) -> Result<()> {
    let is_taken = output::check(paths)?;
    if is_taken && prints_json {
        return Err(Error::input(
            "--json",
            "standard output cannot take both this and a file; write the file elsewhere",
        ));
    }
    IS_TAKEN.store(is_taken, Relaxed);
    Ok(())
}

/// Prints a line of results. A reader that has left is no failure.
pub fn print(text: impl Display) -> Result<()> {
    if IS_TAKEN.load(Relaxed) {
        note(text);
        return Ok(());
    }
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    match writeln!(out, "{text}").and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::io(Path::new("standard output"), cause)),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value).map_err(|cause| Error::Failed(cause.to_string()))?)
}

/// Prints to standard error, without any control codes that a user's file may have put into the text.
pub fn note(text: impl Display) {
    let lines: Vec<String> = text.to_string().lines().map(printable).collect();
    _ = writeln!(std::io::stderr(), "{}", lines.join("\n"));
}

/// Plain columns. Those from `numbers_from` on are aligned right.
pub fn table(rows: impl IntoIterator<Item = Vec<String>>, numbers_from: usize) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.add_rows(rows.into_iter().map(|row| row.into_iter().map(|cell| printable(&cell))));
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if index >= numbers_from {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A row for [`table`].
pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}
