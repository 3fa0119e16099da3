//! Which of a sweep's axes go across a plot, which tell its lines apart, and which get a plot each.

use crate::chart::TwoKeys;
use crate::report::labels::{label, shown};
use crate::study::sweep::{ChosenAxes, SettingGrid, SweepResults};

/// The most lines in a plot: as many as the palette has colours.
pub(super) const MOST_LINES: usize = 8;
/// A legend has a key for markers, and one for dashes.
const KEYS: usize = 2;
/// The most plots of one kind, and the most if the user chose their axes.
const MOST_PLOTS: usize = 6;
const MOST_CHOSEN_PLOTS: usize = 64;

/// One value from each of some axes.
#[derive(Clone)]
pub(super) struct Choice {
    /// Adding the offsets of choices from different axes gives a point of the grid.
    pub offset: usize,
    pub label: String,
}

/// Some of the combinations of some axes, and how many there are in all.
pub(super) struct Selection {
    pub shown: Vec<Choice>,
    pub all: usize,
    pub axes: Vec<usize>,
}

pub(super) struct AxisPlacement<'a> {
    pub grid: &'a SettingGrid,
    /// The axes that vary, but for the seed and the draw.
    pub axes: Vec<usize>,
    pub chosen: &'a ChosenAxes<usize>,
}

impl<'a> AxisPlacement<'a> {
    pub fn new(results: &'a SweepResults) -> Self {
        let grid = &results.plan.grid;
        Self { grid, axes: grid.plotted(), chosen: &results.plan.layout }
    }

    /// The axes that may go across a plot.
    pub fn across(&self) -> Vec<usize> {
        let ChosenAxes { x, lines, panels } = self.chosen;
        x.map_or_else(|| self.without(&[&lines[..], panels].concat()), |x| vec![x])
    }

    /// Those of them that are numbers, processors first.
    pub fn numeric(&self) -> Vec<usize> {
        let mut axes = self.across();
        axes.retain(|&axis| self.grid.axes[axis].quantities().is_some());
        axes.sort_by_key(|&axis| self.grid.axes[axis].key != "processors");
        axes
    }

    pub fn without(&self, taken: &[usize]) -> Vec<usize> {
        self.axes.iter().copied().filter(|axis| !taken.contains(axis)).collect()
    }

    /// The columns and the rows of a heat map: numbers first, unless the user chose otherwise.
    pub fn of_map(&self) -> Option<(usize, usize)> {
        let columns = *self.numeric().first().or(self.across().first())?;
        let mut rows = self.without(&[&[columns], &self.chosen.panels[..]].concat());
        rows.sort_by_key(|axis| {
            (self.chosen.lines.first() != Some(axis), self.grid.axes[*axis].quantities().is_none())
        });
        Some((columns, *rows.first()?))
    }

    /// The plots that show every axis but those `taken`.
    pub fn plots(&self, taken: &[usize]) -> Selection {
        self.select(&self.without(taken), if self.chosen.panels.is_empty() { MOST_PLOTS } else { MOST_CHOSEN_PLOTS })
    }

    /// The lines and the plots that show every axis but `across`.
    pub fn lines_and_plots(&self, across: usize) -> (Selection, Selection) {
        let lines = if self.chosen.lines.is_empty() { self.fullest_lines(across) } else { self.chosen.lines.clone() };
        (self.select(&lines, MOST_LINES), self.plots(&[&lines[..], &[across]].concat()))
    }

    /// The axes of the lines that leave the fewest plots.
    fn fullest_lines(&self, across: usize) -> Vec<usize> {
        let others = self.without(&[&[across], &self.chosen.panels[..]].concat());
        let size = |axis: usize| self.grid.axes[axis].values.len().min(MOST_LINES);
        let mut groups: Vec<(usize, Vec<usize>)> = vec![(1, Vec::new())];
        for &axis in &others {
            let grown = groups.iter().map(|(lines, axes)| (lines * size(axis), [&axes[..], &[axis]].concat()));
            groups.extend(grown.filter(|(lines, axes)| *lines <= MOST_LINES && axes.len() <= KEYS).collect::<Vec<_>>());
        }
        // Instances differ in scale, so they share a plot only if nothing else would.
        let merit =
            |(lines, axes): &(usize, Vec<usize>)| (others.len() == 1 || !axes.contains(&SettingGrid::INSTANCE), *lines);
        let mut lines = groups.into_iter().rev().max_by_key(merit).map(|(_, axes)| axes).unwrap_or_default();
        lines.sort_by_key(|&axis| size(axis) == 2);
        lines
    }

    /// Up to `most` combinations of `axes`, evenly spread from the first to the last.
    pub fn select(&self, axes: &[usize], most: usize) -> Selection {
        let all: usize = axes.iter().map(|&axis| self.grid.axes[axis].values.len()).product();
        let choice = |step: usize| {
            let mut rest = if all <= most { step } else { step * (all - 1) / (most - 1) };
            let mut offset = 0;
            for &axis in axes.iter().rev() {
                let size = self.grid.axes[axis].values.len();
                offset += rest % size * self.grid.stride(axis);
                rest /= size;
            }
            let labels = axes.iter().map(|&axis| label(&self.grid.axes[axis], self.grid.value(offset, axis)));
            Choice { offset, label: labels.collect::<Vec<_>>().join(", ") }
        };
        Selection { shown: (0..all.min(most)).map(choice).collect(), all, axes: axes.to_vec() }
    }

    /// The legend of `lines` that differ in several axes. The last axis gives the dash, and the others the marker.
    pub fn two_keys(&self, lines: &Selection) -> Option<TwoKeys> {
        let mut axes = lines.axes.clone();
        // Strategies and schemes have markers of their own.
        axes.sort_by_key(|&axis| ["strategy", "scheme"].map(|key| key != self.grid.axes[axis].key));
        let (last, others) = axes.split_last().filter(|(_, others)| !others.is_empty())?;
        let keys = [others, std::slice::from_ref(last)];
        let joined = |axes: &[usize], word: &dyn Fn(usize) -> String| {
            Vec::from_iter(axes.iter().map(|&axis| word(axis))).join(" / ")
        };
        let value = |axes: &[usize], point: usize| {
            let rank = axes.iter().map(|&axis| self.grid.index(point, axis) * self.grid.stride(axis)).sum();
            (rank, joined(axes, &|axis| shown(&self.grid.axes[axis], self.grid.value(point, axis))))
        };
        let headings = keys.map(|axes| joined(axes, &|axis| self.grid.axes[axis].key.replace('_', " ")));
        let series: Vec<_> = lines.shown.iter().map(|line| keys.map(|axes| value(axes, line.offset))).collect();
        Some(TwoKeys::new(headings, &series))
    }

    /// Each value of a numeric axis, rising, with its offset.
    pub fn rising(&self, axis: usize) -> Vec<(f64, usize)> {
        let quantities = self.grid.axes[axis].quantities().unwrap_or_default();
        let mut values: Vec<_> = quantities.into_iter().zip((0..).step_by(self.grid.stride(axis))).collect();
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        values
    }
}
