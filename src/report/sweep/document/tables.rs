//! The tables of a sweep's report.

use super::placement::AxisPlacement;
use crate::format::{Unit, count};
use crate::report::document::{self, Report, Table, Text, Tone};
use crate::report::labels::shown;
use crate::report::sweep::overview::{headings, names, naming, overview_columns, overview_row};
use crate::report::sweep::summary::Repeats;
use crate::report::threshold::least_memory_command;
use crate::run::Status;
use crate::study::sweep::{Measure, SweepResults};

/// The most rows of a table in the report.
const MOST_ROWS: usize = 300;
const MOST_COMMANDS: usize = 12;

pub(super) fn add_overview(document: &mut Report, results: &SweepResults) {
    let [words, numbers] = overview_columns(results);
    let outcome = words.len() - 1;
    let mut table = Table::default().left(words).right(numbers);
    let cells = results.plan.grid.cells();
    document.heading("Results");
    if let Some(band) = results.band_caption() {
        let seeds = results.plan.grid.seeds();
        let figure = if seeds > 1 { "the median over the seeds that finished" } else { "that of the run as given" };
        document.paragraph(format!("Each figure is {figure}, with any band in brackets. {band}"));
    }
    add_cut_notice(document, cells.len());
    for point in cells.take(MOST_ROWS) {
        let tone = if Repeats::at(results, point).all_finished() { Tone::Normal } else { Tone::Bad };
        let cells = overview_row(results, point).into_iter().enumerate();
        table.row(cells.map(|(at, text)| document::Cell::new(text, if at == outcome { tone } else { Tone::Normal })));
    }
    document.table(table);
}

/// The values that the ensemble's draws gave.
pub(super) fn add_draws(document: &mut Report, results: &SweepResults) {
    let mut table = Table::default().left(["Drawn setting", "Values"]);
    let drawn: Vec<_> = results.plan.varied.values().collect();
    for (key, values) in &drawn {
        table.row([Text::default().code(key), values.clone().into()]);
    }
    if !drawn.is_empty() {
        document.paragraph("Draw 0 is each run as it was given. The others drew these settings, where they can act.");
        document.table(table);
    }
}

fn add_cut_notice(document: &mut Report, rows: usize) {
    if rows > MOST_ROWS {
        document.paragraph(format!("The first {MOST_ROWS} of {} rows; results.csv has every run.", count(rows as u64)));
    }
}

/// For each combination of the other axes, the least of the swept memories from which on every run finished.
pub(super) fn add_least_memory(document: &mut Report, results: &SweepResults, memory: usize) {
    let placement = AxisPlacement::new(results);
    let grid = placement.grid;
    let others = naming(placement.without(&[memory]));
    let sizes = placement.rising(memory);
    let numbers = ["Least swept that suffices", "Greatest that ran out", "Peak with the most memory"];
    let mut table = Table::default().left(headings(grid, &others)).right(numbers);
    let starts: Vec<usize> = grid.cells().filter(|&point| grid.index(point, memory) == 0).collect();
    for &start in starts.iter().take(MOST_ROWS) {
        let falling = || sizes.iter().rev().map(|&(_, offset)| (start + offset, Repeats::at(results, start + offset)));
        let name = |(point, _): (usize, Repeats)| shown(&grid.axes[memory], grid.value(point, memory));
        let least = falling().take_while(|(_, cell)| cell.all_finished()).last().map(name);
        let too_small = falling().find(|(_, cell)| cell.count(Status::OutOfMemory) > 0).map(name);
        let peak = falling().next().and_then(|(_, cell)| cell.values(Measure::PEAK_MEMORY).reduce(f64::max));
        let figures = [least, too_small, peak.map(|peak| Unit::Bytes.show(peak))];
        table.row(names(grid, &others, start).into_iter().chain(figures.map(|figure| figure.unwrap_or("–".into()))));
    }
    document.paragraph(
        "A size suffices if every run finished with it and with each larger one. The peak is the most that any \
         processor held when given the largest size, and is not what suffices: a first split fills at most half of \
         the memory, so with less than twice the peak the search may go another way, and need more or less.",
    );
    add_cut_notice(document, starts.len());
    document.table(table);
    let commands: Vec<String> =
        starts.iter().take(MOST_COMMANDS).filter_map(|&it| results.memory_command(it)).collect();
    if !commands.is_empty() {
        let rows = if starts.len() > MOST_COMMANDS { "the first rows" } else { "each row" };
        document.paragraph(format!("These find the least memory to 1%, for {rows}:")).code(commands.join("\n"));
    }
}

impl SweepResults {
    /// The command that finds the least memory for the other settings of `point`, if memory is swept.
    pub(crate) fn memory_command(&self, point: usize) -> Option<String> {
        self.plan.grid.varied().find(|&axis| self.plan.grid.axes[axis].key == "memory")?;
        let spec = self.plan.spec_at(point, false).ok()?;
        Some(least_memory_command(self.plan.subject(point).arguments.as_ref()?, &spec))
    }
}
