//! A sweep's results in brief, as rows of text.

use super::summary::{Repeats, Spread};
use crate::format::count;
use crate::report::labels::{heading, shown};
use crate::run::Status;
use crate::study::sweep::{Measure, SettingGrid, SweepResults};

impl SweepResults {
    /// The report's table of results as text, and its first column of numbers, unless it has more than `most` rows.
    pub(crate) fn overview(&self, most: usize) -> Option<(Vec<Vec<String>>, usize)> {
        let cells = self.plan.grid.cells();
        let columns = overview_columns(self);
        (cells.len() <= most).then(|| {
            let rows = cells.map(|cell| overview_row(self, cell));
            ([columns.concat()].into_iter().chain(rows).collect(), columns[0].len())
        })
    }
}

/// The axes that name a row of a summary: those that vary, or else the instance.
pub(super) fn naming(axes: Vec<usize>) -> Vec<usize> {
    if axes.is_empty() { vec![SettingGrid::INSTANCE] } else { axes }
}

pub(super) fn headings(grid: &SettingGrid, axes: &[usize]) -> Vec<String> {
    axes.iter().map(|&axis| heading(grid.axes[axis].key)).collect()
}

pub(super) fn names(grid: &SettingGrid, axes: &[usize], point: usize) -> Vec<String> {
    axes.iter().map(|&axis| shown(&grid.axes[axis], grid.value(point, axis))).collect()
}

const SUMMED_UP: [Measure; 4] = [Measure::TIME, Measure::SPEEDUP, Measure::NODES, Measure::PEAK_MEMORY];

/// The overview's columns of words, and its columns of numbers.
pub(super) fn overview_columns(results: &SweepResults) -> [Vec<String>; 2] {
    let mut words = headings(&results.plan.grid, &naming(results.plan.grid.plotted()));
    words.push("Outcome".to_owned());
    [words, SUMMED_UP.map(|measure| measure.name.to_owned()).into()]
}

pub(super) fn overview_row(results: &SweepResults, point: usize) -> Vec<String> {
    let cell = Repeats::at(results, point);
    let mut row = names(&results.plan.grid, &naming(results.plan.grid.plotted()), point);
    let statuses = [Status::Optimal, Status::WithinGap, Status::NoBetterSolution, Status::OutOfMemory, Status::Limit];
    let outcomes = statuses.into_iter().filter_map(|status| match cell.count(status) {
        0 => None,
        all if all == cell.rows().len() => Some(status.to_string()),
        some => Some(format!("{some} {status}")),
    });
    row.push(outcomes.collect::<Vec<_>>().join(", "));
    let has_range = |measure| measure == Measure::TIME || measure == Measure::SPEEDUP && results.plan.sweep.draws > 0;
    row.extend(SUMMED_UP.map(|measure| {
        let show = |value: f64| {
            if measure == Measure::NODES { count(value.round() as u64) } else { measure.unit.show(value) }
        };
        match cell.spread(measure) {
            None => "–".to_owned(),
            Some(Spread { median, range })
                if has_range(measure) && [range.low, range.high].map(show) != [median; 2].map(show) =>
            {
                format!("{} ({} to {})", show(median), show(range.low), show(range.high))
            }
            Some(spread) => show(spread.median),
        }
    }));
    row
}
