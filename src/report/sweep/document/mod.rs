//! The report of a sweep: what was run, the plots, the anomalies and the results.

mod figures;
mod placement;
mod tables;

use std::path::{Path, PathBuf};

use figures::SweepFigures;

use crate::error::Result;
use crate::format::figure::FigureOptions;
use crate::format::{count, significant};
use crate::names::command_line;
use crate::names::counted;
use crate::output::Outputs;
use crate::report::document::{Cell, Report, Table, Text};
use crate::report::labels::{shown, time_source};
use crate::run::Status;
use crate::study::Anomaly;
use crate::study::sweep::{GridAxis, SettingGrid, SweepResults, SweepRow};

/// The most anomalies of each kind that are listed.
const MOST_ANOMALIES: usize = 100;
const RESULTS: &str = "results.csv";

impl SweepResults {
    /// Writes `results.csv`, `report.md`, `report.html` and the plots, as SVG, into `folder`: all of them, or none.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.write_files(folder.as_ref(), &FigureOptions::default()).map(drop)
    }

    /// Returns the figures' warnings.
    pub(crate) fn write_files(&self, folder: &Path, figures: &FigureOptions) -> Result<Vec<String>> {
        let mut outputs = Outputs::default();
        outputs.add(&folder.join(RESULTS), self.to_csv())?;
        let warnings = document(self).add_to(&mut outputs, folder, figures)?;
        outputs.commit().map(|()| warnings)
    }

    /// What is known before the runs of the files that will be written.
    pub(crate) fn paths(folder: &Path) -> Result<Vec<PathBuf>> {
        Report::paths(folder, &[RESULTS])
    }
}

pub fn document(results: &SweepResults) -> Report {
    let plan = &results.plan;
    let instances = || format!("A sweep of {}", listed(&plan.grid.axes[SettingGrid::INSTANCE], 4));
    let mut document = Report::new(plan.sweep.title.clone().unwrap_or_else(instances));
    if let Some(about) = &plan.sweep.about {
        for paragraph in about.split("\n\n") {
            document.paragraph(paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }
    add_scope(&mut document, results);
    SweepFigures::new(results).add_all(&mut document);
    add_anomalies(&mut document, results);
    tables::add_overview(&mut document, results);
    document
}

fn listed(axis: &GridAxis, most: usize) -> String {
    let names = |values: &[String]| values.iter().map(|value| shown(axis, value)).collect::<Vec<_>>().join(", ");
    match axis.values.len() {
        all if all <= most => names(&axis.values),
        all => format!(
            "{}, …, {} ({} in all)",
            names(&axis.values[..3]),
            names(&axis.values[all - 1..]),
            count(all as u64)
        ),
    }
}

fn add_scope(document: &mut Report, results: &SweepResults) {
    let those = |test: &dyn Fn(&SweepRow) -> bool| results.sorted_rows().filter(test).count() as u64;
    let mut text = match those(&|row| !row.added) {
        1 => "1 run".to_owned(),
        runs => format!("{} runs", count(runs)),
    };
    text += &match those(&|row| row.added) {
        0 => String::new(),
        added => format!(", and {} on one processor for speedups", count(added)),
    };
    let models: Vec<String> = results.plan.models().iter().map(u32::to_string).collect();
    let versions = if models.len() > 1 { "versions" } else { "version" };
    text += &format!(", with {versions} {} of the model. All times are simulated.", models.join(" and "));
    if let Some(source) = time_source(results.plan.sweep.subjects.iter().map(|subject| &subject.instance)) {
        text += &format!(" {source}");
    }
    if results.missing() > 0 {
        text += &format!(" The sweep was cancelled with {} to go.", counted(results.missing(), "run"));
    }
    for (status, fate) in [(Status::OutOfMemory, "ran out of memory"), (Status::Limit, "hit a limit")] {
        match those(&|row| row.status() == status) {
            0 => {}
            runs => text += &format!(" {} {fate}.", count(runs)),
        }
    }
    document.paragraph(Text::from(text + " ").code(RESULTS).plain(" has every run and every setting."));
    let mut table = Table::default().left(["Setting", "Values"]);
    for axis in &results.plan.grid.axes {
        table.row([Text::default().code(axis.key), listed(axis, 16).into()]);
    }
    document.table(table);
    tables::add_draws(document, results);
    if let Some((_, warning)) =
        results.plan.idle.iter().find(|(key, _)| *key == "seed" && results.plan.grid.seeds() > 1)
    {
        document.paragraph(Text::default().strong("Note: ").plain(warning));
    }
}

fn add_anomalies(document: &mut Report, results: &SweepResults) {
    document.heading("Anomalies");
    if !results.sorted_rows().any(|row| row.processors() > 1.0 && row.speedup().is_some()) {
        document.paragraph("No run on several processors has a finished one-processor run to be compared with.");
        return;
    }
    let is_even = results.sorted_rows().all(|row| row.ideal_speedup == row.processors());
    if !is_even {
        document.paragraph(
            "The processors differ in speed, so the ideal speedup is the sum of their speeds over the first one's. \
             Efficiency, and any plot's ideal, count processors.",
        );
    }
    let draws = results.plan.sweep.draws;
    let is_anomaly = |row: &SweepRow| row.anomaly().is_some_and(|it| it != Anomaly::None);
    let of_kind =
        |kind| results.sorted_rows().filter(|row| row.draw() == 0 && row.anomaly() == Some(kind)).collect::<Vec<_>>();
    let (mut slow, mut fast) = (of_kind(Anomaly::Detrimental), of_kind(Anomaly::Acceleration));
    if slow.is_empty() && fast.is_empty() {
        let ideal = if is_even { "the number of processors" } else { "the ideal" };
        let whose = if draws > 0 { " of a run as it was given" } else { "" };
        document.paragraph(format!("None: every speedup{whose} lies between 1 and {ideal}."));
    }
    let drawn = results.sorted_rows().filter(|row| row.draw() > 0 && is_anomaly(row)).count();
    if drawn > 0 {
        document.paragraph(format!("The draws have anomalies in {}; results.csv labels them.", counted(drawn, "run")));
    }
    slow.sort_by(|a, b| a.speedup().unwrap_or(0.0).total_cmp(&b.speedup().unwrap_or(0.0)));
    let excess = |row: &SweepRow| row.speedup().unwrap_or(0.0) / row.ideal_speedup;
    fast.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    for (rows, title) in [(slow, "Detrimental: slower than one processor"), (fast, "Acceleration: above the ideal")] {
        if rows.is_empty() {
            continue;
        }
        document.subheading(title);
        if rows.len() > MOST_ANOMALIES {
            let all = count(rows.len() as u64);
            document.paragraph(format!("The {MOST_ANOMALIES} strongest of {all}; results.csv labels them all."));
        }
        let numbers = ["Speedup", "Processors"].into_iter().chain((draws > 0).then_some("Draws with it"));
        let mut table = Table::default().right(numbers).left(["Run"]);
        for row in rows.iter().take(MOST_ANOMALIES) {
            let speedup = distinct_from_bounds(row.speedup().unwrap_or(f64::NAN), row.ideal_speedup);
            let alike = (1..=draws).filter_map(|draw| results.at(row.point + draw)?.anomaly());
            let alike = format!("{} of {draws}", alike.filter(|&kind| Some(kind) == row.anomaly()).count());
            let numbers = [speedup, row.processors().to_string()].into_iter().chain((draws > 0).then_some(alike));
            table.row(numbers.map(Cell::from).chain([Cell::from(command(results, row))]));
        }
        document.table(table);
    }
}

/// A speedup with enough digits to show why it is an anomaly.
fn distinct_from_bounds(speedup: f64, ideal: f64) -> String {
    let forms = [significant(speedup)].into_iter().chain((3..10).map(|decimals| format!("{speedup:.decimals$}")));
    let mut forms = forms.filter(|text| text.parse() != Ok(1.0) && text.parse() != Ok(ideal));
    forms.next().unwrap_or_else(|| speedup.to_string())
}

/// The command that explains the run. No command can reach an `Instance::new`, so its run is only named.
fn command(results: &SweepResults, row: &SweepRow) -> Text {
    let words =
        results.plan.subject(row.point).arguments.clone().map(|instance| [instance, row.spec().arguments()].concat());
    match words {
        Some(words) => Text::default().code(command_line("explain", &words)),
        None => results.plan.describe_point(row.point, false).into(),
    }
}
