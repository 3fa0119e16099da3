//! What a sweep's bands stand for, and which lines they tell apart.

use std::collections::BTreeSet;

use super::summary::Repeats;
use crate::format::count;
use crate::study::ensemble::{FEWEST_TO_COMPARE, Range};
use crate::study::sweep::{Measure, SweepResults};

impl SweepResults {
    /// What varied within all of the sweep's bands, if it has any.
    pub(crate) fn band_caption(&self) -> Option<String> {
        self.band_caption_of(self.plan.grid.cells())
    }

    /// The same for the cells that begin at these points.
    pub(super) fn band_caption_of(&self, cells: impl Iterator<Item = usize>) -> Option<String> {
        let plan = &self.plan;
        let seeds = count(self.plan.grid.seeds() as u64);
        if plan.sweep.draws == 0 {
            return (plan.grid.seeds() > 1).then(|| {
                format!("A band runs from the least to the greatest of {seeds} seeds. Nothing else varied, so it leaves out the doubt in other settings.")
            });
        }
        let points = cells.flat_map(|cell| &plan.points[cell..cell + plan.grid.repeats()]);
        let drawn: BTreeSet<_> = points.flat_map(|point| &plan.drawn[point.drawn]).collect();
        let each = if plan.grid.seeds() > 1 { format!(", each under all {seeds} seeds") } else { String::new() };
        Some(format!("A band runs {}{each}.", plan.varied.band(plan.sweep.draws, |key| drawn.contains(&key))))
    }

    /// Says which `lines` are better than which, at each of `places`. Both come with their names and offsets.
    pub(super) fn comparison(
        &self,
        measure: Measure,
        lines: &[(&str, usize)],
        places: &[(String, usize)],
        are_ordered: bool,
    ) -> Vec<String> {
        if self.plan.sweep.draws < FEWEST_TO_COMPARE {
            return vec![format!("It takes {FEWEST_TO_COMPARE} draws or more to call one better than another.")];
        }
        let verdicts: Vec<_> = places.iter().map(|(name, at)| (name, self.verdict(measure, lines, *at))).collect();
        let say = |alike: &[(&String, String)]| match alike {
            [(first, verdict), .., (last, _)] => format!("{first} to {last}: {verdict}."),
            _ => alike.iter().map(|(place, verdict)| format!("{place}: {verdict}.")).collect(),
        };
        verdicts.chunk_by(|a, b| are_ordered && a.1 == b.1).map(say).collect()
    }

    fn verdict(&self, measure: Measure, lines: &[(&str, usize)], at: usize) -> String {
        // A range that lacks its unfinished runs would flatter its line.
        let range = |offset: usize| {
            let cell = Repeats::at(self, at + offset);
            let is_whole = cell.values(measure).count() == self.plan.grid.repeats();
            cell.spread(measure).filter(|_| is_whole).map(|spread| spread.range)
        };
        let ranges: Vec<(&str, Option<Range>)> = lines.iter().map(|&(name, offset)| (name, range(offset))).collect();
        let whole: Vec<(&str, Range)> = ranges.iter().filter_map(|&(name, range)| Some((name, range?))).collect();
        let beats = |a: Range, b: Range| if measure == Measure::TIME { a.is_below(b) } else { b.is_below(a) };
        let mut leads: Vec<(Vec<&str>, Vec<&str>)> = Vec::new();
        for &(name, own) in &whole {
            let behind: Vec<&str> = whole.iter().filter(|other| beats(own, other.1)).map(|other| other.0).collect();
            match leads.iter_mut().find(|(_, others)| *others == behind) {
                Some((equals, _)) => equals.push(name),
                None => leads.extend((!behind.is_empty()).then(|| (vec![name], behind))),
            }
        }
        leads.sort_by_key(|(_, behind)| std::cmp::Reverse(behind.len()));
        let better = if measure == Measure::TIME { "faster than" } else { "above" };
        let lead = |(ahead, behind): &(Vec<&str>, Vec<&str>)| format!("{} {better} {}", names(ahead), names(behind));
        let mut parts: Vec<String> = leads.iter().map(lead).collect();
        parts.extend((parts.is_empty() && whole.len() > 1).then(|| "no bands part".to_owned()));
        let lacking: Vec<&str> = ranges.iter().filter(|(_, range)| range.is_none()).map(|(name, _)| *name).collect();
        parts.extend((!lacking.is_empty()).then(|| format!("unfinished runs leave {} out", names(&lacking))));
        parts.join("; ")
    }
}

/// In quotes, since a line's name may have commas of its own.
fn names(lines: &[&str]) -> String {
    lines.iter().map(|name| format!("“{name}”")).collect::<Vec<_>>().join(" and ")
}
