//! The plots that suit a sweep's axes.

use super::placement::{AxisPlacement, Choice, Selection};
use crate::chart::{Axis, Bars, Chart, HeatMap, Mark, Plot, Series, Value};
use crate::format::{Unit, count};
use crate::report::document::{Report, Text};
use crate::report::labels::{band_label, heading, label, setting_label, shown};
use crate::report::sweep::summary::{Repeats, Spread};
use crate::run::Status;
use crate::study::list::unit_of;
use crate::study::sweep::{Measure, SettingGrid, SweepResults, SweepRow};

/// The most rows or columns of a heat map, and groups of bars.
const MOST_CELLS: usize = 24;

/// A plot, its lines, and the offsets of the places along them.
type Marks<'a> = (&'a Choice, &'a Selection, &'a [usize]);

pub(super) struct SweepFigures<'a> {
    results: &'a SweepResults,
    placement: AxisPlacement<'a>,
}

impl SweepResults {
    /// The first plot of speedup against processors, if processors were swept.
    pub fn speedup_chart(&self) -> Option<Chart> {
        let figures = SweepFigures::new(self);
        let across = figures.placement.numeric().into_iter().find(|&axis| figures.key(axis) == "processors")?;
        let (lines, plots) = figures.placement.lines_and_plots(across);
        Some(figures.curves(Measure::SPEEDUP, across, &lines, &plots.shown[0]).into())
    }
}

impl<'a> SweepFigures<'a> {
    pub fn new(results: &'a SweepResults) -> Self {
        Self { results, placement: AxisPlacement::new(results) }
    }

    fn key(&self, axis: usize) -> &'static str {
        self.placement.grid.axes[axis].key
    }

    fn heading(&self, axis: usize) -> String {
        heading(self.key(axis))
    }

    fn value(&self, point: usize, measure: Measure) -> Option<Value> {
        Repeats::at(self.results, point).value(measure)
    }

    /// Adds a section for each numeric axis, or one of bars if there is none, and then a heat map.
    pub fn add_all(&self, document: &mut Report) {
        let numeric = self.placement.numeric();
        for &axis in &numeric {
            document.heading(self.heading(axis));
            if self.key(axis) == "memory" {
                super::tables::add_least_memory(document, self.results, axis);
            }
            self.measures(|| self.suited_to(axis)).into_iter().for_each(|it| self.add_curves(document, it, axis));
        }
        let is_chosen = !self.results.plan.measures.is_empty();
        match (&numeric[..], self.placement.across().last()) {
            ([], None) if self.placement.grid.repeats() > 1 => {
                self.measures(|| vec![Measure::TIME]).into_iter().for_each(|it| self.add_repeats(document, it));
            }
            ([], last) if last.is_some() || is_chosen => {
                let axis = last.copied().unwrap_or(SettingGrid::INSTANCE);
                let speedup = self.shows_speedups(axis).then_some(Measure::SPEEDUP);
                document.heading(self.heading(axis));
                for measure in self.measures(|| speedup.into_iter().chain([Measure::TIME]).collect()) {
                    self.add_bars(document, measure, axis);
                }
            }
            _ => {}
        }
        if let Some((columns, rows)) = self.placement.of_map() {
            let by_speedup =
                self.shows_speedups(columns) && ![columns, rows].iter().any(|&it| self.key(it) == "memory");
            document.heading(format!("{} and {}", self.heading(columns), self.heading(rows).to_lowercase()));
            for measure in self.measures(|| vec![if by_speedup { Measure::SPEEDUP } else { Measure::TIME }]) {
                self.add_heat_maps(document, measure, columns, rows);
            }
        }
    }

    /// Those that the user chose, or else the `suited` ones.
    fn measures(&self, suited: impl FnOnce() -> Vec<Measure>) -> Vec<Measure> {
        Some(self.results.plan.measures.clone()).filter(|chosen| !chosen.is_empty()).unwrap_or_else(suited)
    }

    fn suited_to(&self, axis: usize) -> Vec<Measure> {
        let timed_only = |row: SweepRow| row.measures.finished() && row.speedup().is_none();
        match self.shows_speedups(axis) {
            false => vec![Measure::TIME],
            true if self.key(axis) != "processors" || self.results.sorted_rows().any(timed_only) => {
                vec![Measure::SPEEDUP, Measure::EFFICIENCY, Measure::TIME]
            }
            true => vec![Measure::SPEEDUP, Measure::EFFICIENCY],
        }
    }

    /// A chosen x takes the place of processors, so the speedups are drawn against it.
    fn shows_speedups(&self, axis: usize) -> bool {
        let has_speedups = self.results.sorted_rows().any(|row| !row.added && row.speedup().is_some());
        has_speedups && (self.key(axis) == "processors" || self.is_instead_of_processors(axis))
    }

    /// Whether processors are swept, but the user's choice keeps them off x, where `axis` is.
    fn is_instead_of_processors(&self, axis: usize) -> bool {
        let has_processors = |axes: &[usize]| axes.iter().any(|&axis| self.key(axis) == "processors");
        let across = self.placement.across();
        has_processors(&self.placement.axes) && !has_processors(&across) && across.contains(&axis)
    }

    fn add_curves(&self, document: &mut Report, measure: Measure, across: usize) {
        let (lines, plots) = self.placement.lines_and_plots(across);
        let what = format!("{} against {}", measure.name, self.heading(across).to_lowercase());
        let places: Vec<usize> = self.placement.rising(across).into_iter().map(|(_, offset)| offset).collect();
        for plot in &plots.shown {
            let marks = self.marks("Points", Some((plot, &lines, &places)));
            let caption = self.caption(&what, plot, &marks, &[(&lines, "lines"), (&plots, "plots")]);
            let chart = self.curves(measure, across, &lines, plot);
            document.figure(&format!("{} {} {}", stem(measure), self.key(across), plot.label), chart, caption);
            self.add_comparison(document, measure, across, (plot, &lines, &places));
        }
    }

    /// Only an ensemble's bands are wide enough to rank lines by, and instances are not rivals.
    fn add_comparison(&self, document: &mut Report, measure: Measure, across: usize, (plot, lines, places): Marks) {
        let are_rivals = lines.shown.len() > 1 && !lines.axes.contains(&SettingGrid::INSTANCE);
        if self.results.plan.sweep.draws == 0 || ![Measure::TIME, Measure::SPEEDUP].contains(&measure) || !are_rivals {
            return;
        }
        let grid = self.placement.grid;
        let axis = &self.placement.grid.axes[across];
        let lines: Vec<_> = lines.shown.iter().map(|line| (&*line.label, plot.offset + line.offset)).collect();
        let places: Vec<_> =
            places.iter().map(|&offset| (label(axis, grid.value(plot.offset + offset, across)), offset)).collect();
        let mut rule = Text::from("One is called better than another only where their bands part.");
        if axis.quantities().is_some() {
            let pointer = format!("meiko threshold INSTANCE --vary {} --keep 'faster than KEY=VALUE'", axis.key);
            rule = rule.plain(" These are only the values swept; ").code(pointer).plain(" finds where two cross.");
        }
        document.paragraph(rule);
        document.list(self.results.comparison(measure, &lines, &places, axis.quantities().is_some()));
    }

    fn curves(&self, measure: Measure, across: usize, lines: &Selection, plot: &Choice) -> Plot {
        let xs = self.placement.rising(across);
        let points = |line: &Choice| -> Vec<(f64, Value)> {
            let point = |&(x, offset)| Some((x, self.value(plot.offset + line.offset + offset, measure)?));
            xs.iter().filter_map(point).collect()
        };
        let curves: Vec<_> = lines.shown.iter().map(points).collect();
        let source = &self.placement.grid.axes[across];
        let x_title = self.heading(across);
        let doubling = source.key == "processors"
            || unit_of(source.kind) == Unit::Bytes
            || xs.iter().all(|x| (x.0 as u64).is_power_of_two() && x.0.fract() == 0.0);
        let wide = spans(xs.iter().map(|x| x.0), 4.0) && !is_evenly_spaced(&xs);
        let x = match (wide, doubling) {
            (true, true) => Axis::log2(x_title),
            (true, false) => Axis::log10(x_title),
            (false, _) => Axis::zoomed(x_title),
        };
        let x = if source.key == "processors" { x.whole() } else { x.unit(unit_of(source.kind)) };
        let has_ideal_line = measure == Measure::SPEEDUP && source.key == "processors";
        let y = if has_ideal_line {
            // Up to the ideal, so that the distance from it shows.
            let y = if wide { Axis::log2("Speedup") } else { Axis::linear("Speedup") };
            y.including(1.0).including(xs.last().map_or(1.0, |x| x.0))
        } else {
            scale(measure, curves.iter().flatten().map(|point| point.1), Axis::linear)
        };
        let mut chart = Plot::new(x, y).title(self.title(plot)).two_keys(self.placement.two_keys(lines));
        for (line, points) in lines.shown.iter().zip(curves) {
            chart = chart.series(Series::line(&line.label, points));
        }
        if has_ideal_line {
            chart = chart.proportional("ideal", 1.0);
        } else if measure == Measure::EFFICIENCY {
            chart = chart.horizontal("ideal", 1.0);
        }
        chart = chart.band_key(match self.results.plan.sweep.draws {
            0 => format!("least to greatest of {} seeds", count(self.placement.grid.seeds() as u64)),
            draws => band_label(draws),
        });
        self.keys(measure).into_iter().fold(chart, |chart, (mark, meaning)| chart.key(mark, meaning))
    }

    fn add_bars(&self, document: &mut Report, measure: Measure, across: usize) {
        let (lines, plots) = self.placement.lines_and_plots(across);
        let groups = self.placement.select(&[across], MOST_CELLS);
        let what = format!("{} by {}", measure.name, self.heading(across).to_lowercase());
        let places: Vec<usize> = groups.shown.iter().map(|group| group.offset).collect();
        for plot in &plots.shown {
            let y = Axis::linear(measure.name).unit(measure.unit);
            let mut chart = Bars::new(self.heading(across), self.names(across, &groups), y).title(self.title(plot));
            chart = chart.two_keys(self.placement.two_keys(&lines));
            for line in &lines.shown {
                chart = chart.series(&line.label, self.row(plot.offset + line.offset, &groups, measure));
            }
            let chart = self.keys(measure).into_iter().fold(chart, |chart, (mark, meaning)| chart.key(mark, meaning));
            let marks = self.marks("Bars", Some((plot, &lines, &places)));
            let caption =
                self.caption(&what, plot, &marks, &[(&groups, "groups"), (&lines, "series"), (&plots, "plots")]);
            document.figure(&format!("{} {} {}", stem(measure), self.key(across), plot.label), chart, caption);
            // Bars that stand alone are each other's rivals.
            let (across, marks) = match lines.axes[..] {
                [] => (SettingGrid::INSTANCE, (plot, &groups, &[0][..])),
                _ => (across, (plot, &lines, &places[..])),
            };
            self.add_comparison(document, measure, across, marks);
        }
    }

    fn add_heat_maps(&self, document: &mut Report, measure: Measure, across: usize, down: usize) {
        let (columns, rows) =
            (self.placement.select(&[across], MOST_CELLS), self.placement.select(&[down], MOST_CELLS));
        let plots = self.placement.plots(&[across, down]);
        let [x_name, y_name] = [across, down].map(|axis| self.heading(axis));
        let what = format!("{} by {} and {}", measure.name, x_name.to_lowercase(), y_name.to_lowercase());
        let cells = |plot: &Choice| -> Vec<Vec<Value>> {
            rows.shown.iter().map(|row| self.row(plot.offset + row.offset, &columns, measure)).collect()
        };
        let instance = |plot: &Choice| self.placement.grid.index(plot.offset, SettingGrid::INSTANCE);
        for plot in &plots.shown {
            // A colour means the same in all the maps of an instance.
            let siblings = plots.shown.iter().filter(|other| instance(other) == instance(plot));
            let values: Vec<Value> = siblings.flat_map(cells).flatten().filter(|cell| !cell.get().is_nan()).collect();
            let colour = scale(measure, values.iter().copied(), Axis::zoomed);
            let colour = values.iter().fold(colour, |colour, value| colour.including(value.get()));
            let mut chart =
                HeatMap::new(&x_name, self.names(across, &columns), &y_name, colour).title(self.title(plot));
            for (name, cells) in self.names(down, &rows).zip(cells(plot)) {
                chart = chart.row(name, cells);
            }
            let chart = self.keys(measure).into_iter().fold(chart, |chart, (mark, meaning)| chart.key(mark, meaning));
            let caption = self.caption(
                &what,
                plot,
                &self.marks("Cells", None),
                &[(&columns, "columns"), (&rows, "rows"), (&plots, "maps")],
            );
            let of = if self.results.plan.measures.len() > 1 { stem(measure) } else { "" };
            document.figure(&format!("map {of} {}", plot.label), chart, caption);
        }
    }

    /// For a sweep of nothing but seeds or draws: their values in rising order.
    fn add_repeats(&self, document: &mut Report, measure: Measure) {
        let (heading, one) = if self.results.plan.sweep.draws > 0 { ("Draws", "draw") } else { ("Seeds", "seed") };
        let cell = Repeats::at(self.results, 0);
        let mut values: Vec<f64> = cell.values(measure).collect();
        values.sort_by(f64::total_cmp);
        let shares = values.iter().enumerate().map(|(rank, &it)| (it, (rank + 1) as f64 / cell.rows().len() as f64));
        let steps = Series::steps("", values.first().map(|&least| (least, 0.0)).into_iter().chain(shares));
        let (title, which) = if measure == Measure::TIME {
            ("finished", "whose search had ended by each time")
        } else {
            ("at or below", "that finished with each value or less")
        };
        let y = Axis::linear(format!("{heading} {title}")).unit(Unit::Percent).including(1.0);
        let chart = Plot::new(Axis::zoomed(measure.name).unit(measure.unit), y).series(steps);
        let chart = chart.title(self.placement.grid.value(0, SettingGrid::INSTANCE));
        let caption = format!("The share of all {one}s {which}.");
        document.heading(heading).figure(&format!("{} {one}", stem(measure)), chart, caption);
    }

    fn row(&self, start: usize, columns: &Selection, measure: Measure) -> Vec<Value> {
        let cell = |column: &Choice| self.value(start + column.offset, measure);
        columns.shown.iter().map(|column| cell(column).unwrap_or(Value::from(f64::NAN).mark(Mark::Solid))).collect()
    }

    fn names(&self, axis: usize, selection: &Selection) -> impl Iterator<Item = String> {
        let grid = self.placement.grid;
        selection.shown.iter().map(move |choice| shown(&grid.axes[axis], grid.value(choice.offset, axis)))
    }

    /// What all of a plot's runs have in common, so that it can stand alone.
    fn title(&self, plot: &Choice) -> String {
        let grid = self.placement.grid;
        let fixed = |axis: usize| (!self.placement.axes.contains(&axis)).then(|| grid.value(0, axis).to_owned());
        let processors = self.results.plan.processors(0, false);
        let same_processors =
            !self.placement.axes.iter().any(|&axis| matches!(self.key(axis), "processors" | "machine"));
        let processors =
            same_processors.then(|| format!("{processors} processor{}", if processors == 1.0 { "" } else { "s" }));
        let parts = [fixed(SettingGrid::INSTANCE), Some(plot.label.clone()), processors, fixed(SettingGrid::MACHINE)];
        let parts = parts.into_iter().flatten().chain(self.changed_settings());
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// The settings that all runs were given, and that are not at their defaults.
    fn changed_settings(&self) -> Vec<String> {
        let Ok(spec) = self.results.plan.spec_at(0, false) else { return Vec::new() };
        let is_shared = |key: &str| key != "processors" && self.results.plan.is_given_to_all(key);
        let changed = spec.changes().into_iter().filter(|(key, _)| is_shared(key.name));
        changed.map(|(key, value)| setting_label(key, value)).collect()
    }

    fn keys(&self, measure: Measure) -> [(Mark, String); 2] {
        let whose = if measure.needs_baseline() { " (run or baseline)" } else { "" };
        let hollow = match (self.results.plan.sweep.draws, self.placement.grid.seeds()) {
            (0, 1) => "hit a limit",
            (0, _) => "hit a limit, or some seeds failed",
            _ => "hit a limit, or some draws failed",
        };
        [(Mark::Cross, format!("out of memory{whose}")), (Mark::Hollow, format!("{hollow}{whose}"))]
    }

    /// What the marks of a plot stand for, and its bands if it has any.
    fn marks(&self, name: &str, banded: Option<Marks>) -> String {
        let centre = match (self.placement.grid.seeds(), self.results.plan.sweep.draws) {
            (1, 0) => return String::new(),
            (1, _) => "the runs as they were given".to_owned(),
            (seeds, _) => format!("medians of {} seeds", count(seeds as u64)),
        };
        let band = banded.and_then(|(plot, lines, places)| {
            let starts = lines.shown.iter().map(|line| plot.offset + line.offset);
            self.results.band_caption_of(starts.flat_map(|start| places.iter().map(move |place| start + place)))
        });
        format!(" {name} are {centre}.{}", band.map(|band| format!(" {band}")).unwrap_or_default())
    }

    fn caption(&self, what: &str, plot: &Choice, marks: &str, selections: &[(&Selection, &str)]) -> String {
        let mut text = if plot.label.is_empty() { format!("{what}.") } else { format!("{what} ({}).", plot.label) };
        text += marks;
        for (Selection { shown, all, .. }, parts) in selections.iter().filter(|(part, _)| part.shown.len() < part.all) {
            text +=
                &format!(" {} of {} {parts} are drawn; results.csv has every run.", shown.len(), count(*all as u64));
        }
        text
    }
}

impl<'a> Repeats<'a> {
    /// The cell on a chart: a cross if memory left it without a value, and hollow if it lacks any other.
    /// `None` while its runs are still to come.
    fn value(&self, measure: Measure) -> Option<Value> {
        let needed = |row: &SweepRow<'a>| [Some(row.measures), row.baseline.filter(|_| measure.needs_baseline())];
        let failures = self.rows().iter().flat_map(needed).flatten().filter(|measures| !measures.finished());
        let failures: Vec<Status> = failures.map(|measures| measures.status).collect();
        match self.spread(measure) {
            Some(Spread { median, range }) => {
                Some(Value::from(median).spread(range.low, range.high).mark(if failures.is_empty() {
                    Mark::Solid
                } else {
                    Mark::Hollow
                }))
            }
            None if failures.is_empty() => None,
            None if failures.contains(&Status::Limit) => Some(Value::from(f64::NAN).mark(Mark::Hollow)),
            None => Some(Value::from(f64::NAN)),
        }
    }
}

fn stem(measure: Measure) -> &'static str {
    if measure == Measure::TIME { "time" } else { measure.name }
}

/// A logarithmic axis if the values need one, and otherwise the `even` one.
fn scale(measure: Measure, values: impl Iterator<Item = Value>, even: fn(&'static str) -> Axis) -> Axis {
    let wide = measure.unit != Unit::Percent && spans(values.map(Value::get), 20.0);
    let logarithmic = if measure.unit == Unit::Bytes { Axis::log2 } else { Axis::log10 };
    if wide { logarithmic(measure.name) } else { even(measure.name) }.unit(measure.unit)
}

/// Whether the greatest of the positive, finite values is at least `factor` times the least.
fn spans(values: impl Iterator<Item = f64>, factor: f64) -> bool {
    let usable = values.filter(|value| value.is_finite() && *value > 0.0);
    let (low, high) = usable.fold((f64::INFINITY, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
    high >= low * factor
}

fn is_evenly_spaced(values: &[(f64, usize)]) -> bool {
    let gaps = values.windows(2).map(|pair| pair[1].0 - pair[0].0);
    values.len() > 2 && !spans(gaps, 1.9)
}
