//! The words and figures that the terminal and the page both show. Each speaks only of the runs that were made.

use crate::format::fixed;
use crate::run::{Spec, Status};
use crate::study::ensemble::Range;
use crate::study::replay::{CONCLUSIONS, Conclusion, Coverage, Figures, Quantity, Replay, Replayed, Score, Share};

/// The first two columns of each table are words, and the rest figures.
pub const SCORE_COLUMNS: [&str; 9] =
    ["Table", "Measure", "Runs", "Bias", "Scatter", "Mean factor", "Median error", "High, low", "Worst run"];
pub const COVERAGE_COLUMNS: [&str; 8] =
    ["Table", "Measure", "Inside", "High, low", "Median width", "Widest", "Bias", "Mean factor"];

pub fn score_row(score: &Score) -> [String; 9] {
    let Score { printed, compared, above, below, worst: (run, ratio), .. } = *score;
    let unless_exact = |text: String| if score.is_exact() { String::new() } else { text };
    [
        score.table.to_string(),
        score.quantity.name().to_owned(),
        if compared == printed { printed.to_string() } else { format!("{compared} of {printed}") },
        if score.is_exact() { "exact".to_owned() } else { signed(score.bias) },
        unless_exact(score.scatter.map(factor).unwrap_or_default()),
        unless_exact(factor(score.mean_factor)),
        unless_exact(format!("{}%", fixed(100.0 * score.median_error, 1))),
        unless_exact(format!("{above}, {below}")),
        unless_exact(format!("{} {}", run.name(), signed(ratio))),
    ]
}

pub fn coverage_row(coverage: &Coverage) -> [String; 8] {
    [
        coverage.table.to_string(),
        coverage.quantity.name().to_owned(),
        format!("{} of {}", coverage.inside, coverage.printed),
        format!("{}, {}", coverage.over, coverage.under),
        coverage.median_width.map(factor).unwrap_or_default(),
        coverage.most_width.map(factor).unwrap_or_default(),
        span(coverage.bias, signed),
        span(coverage.mean_factor, factor),
    ]
}

/// How far a ratio is from 1, such as `−7.1%`.
pub fn signed(ratio: f64) -> String {
    format!("{}{}%", if ratio < 1.0 { '−' } else { '+' }, fixed(100.0 * (ratio - 1.0).abs(), 1))
}

fn factor(factor: f64) -> String {
    if factor.is_finite() { format!("×{}", fixed(factor, 2)) } else { "×∞".to_owned() }
}

pub fn span(range: Option<Range>, show: impl Fn(f64) -> String) -> String {
    range.map(|range| format!("{} to {}", show(range.low), show(range.high))).unwrap_or_default()
}

pub fn share(Share { holding, draws, .. }: Share) -> String {
    format!("{holding} of {draws} ({}%)", fixed(100.0 * holding as f64 / draws as f64, 0))
}

/// The settings that are not the defaults of the model, such as `processors = 4`.
pub fn changed_settings(base: &Spec) -> Option<String> {
    let default = Spec::for_model(base.model()).ok()?;
    let changed = base.settings(None).filter(|(key, value)| default.values.text_of(key) != *value);
    let changed: Vec<_> = changed.map(|(key, value)| format!("{} = {value}", key.name)).collect();
    (!changed.is_empty()).then(|| changed.join(", "))
}

/// The settings that were drawn for any run, in the order of all settings.
pub fn drawn_settings(replay: &Replay) -> Vec<&'static str> {
    let drawn = || replay.rows.iter().flat_map(|row| &row.draws).flat_map(|draw| &draw.settings);
    replay.base.keys().map(|key| key.name).filter(|key| drawn().any(|(name, _)| name == key)).collect()
}

/// What no ratio shows: the runs that did not finish, and the speedups above the number of processors.
pub fn remarks(replay: &Replay) -> Vec<String> {
    let count = |test: &dyn Fn(&Replayed) -> bool| replay.rows.iter().filter(|row| test(row)).count();
    let is_dash = |row: &Replayed| !row.paper.printed.status.is_finished();
    let mut remarks = Vec::new();
    for (status, what) in [(Status::OutOfMemory, "Out of memory"), (Status::Limit, "Stopped by a limit")] {
        let lost = count(&|row| !is_dash(row) && row.ours.status == status);
        let of = count(&|row| !is_dash(row));
        if lost > 0 {
            remarks.push(format!("{what}, and so in no score: {lost} of the {of} runs that the paper finished."));
        }
    }
    let dashes = count(&is_dash);
    let met = count(&|row| is_dash(row) && row.ours.status == Status::OutOfMemory);
    if dashes > 0 {
        remarks.push(format!("Out of memory where the paper has a dash: {met} of {dashes} runs."));
    }
    for (table, rows) in replay.tables().filter(|(_, rows)| rows[0].paper.processors > 1) {
        let above = |figures: &Figures, processors: f64| figures.speedup.is_some_and(|speedup| speedup > processors);
        let ours = rows.iter().filter(|row| above(&row.ours, replay.base.processors() as f64)).count();
        let paper = rows.iter().filter(|row| above(&row.paper.printed, row.paper.processors as f64)).count();
        remarks.push(format!(
            "Speedups above the number of processors in Table {table}: ours {ours}, the paper's {paper}."
        ));
    }
    remarks
}

/// How much the draws cover, and how many of them gave no figures.
pub fn range_remarks(replay: &Replay, coverage: &[Coverage]) -> Vec<String> {
    let uncertain = || replay.rows.iter().filter(|row| !row.draws.is_empty());
    if uncertain().next().is_none() {
        return vec!["The ensemble draws nothing for these runs, so they have no ranges.".to_owned()];
    }
    let mut remarks = Vec::new();
    let times = || coverage.iter().filter(|one| one.quantity == Quantity::Time && [2, 5].contains(&one.table));
    let (inside, printed) = times().fold((0, 0), |(inside, printed), one| (inside + one.inside, printed + one.printed));
    if printed > 0 {
        let percent = fixed(100.0 * inside as f64 / printed as f64, 0);
        remarks.push(format!(
            "Parallel times of the paper that lie inside their ranges: {inside} of {printed} ({percent}%)."
        ));
    }
    let all = uncertain().count() * replay.draws;
    for (status, what) in [(Status::OutOfMemory, "ran out of memory"), (Status::Limit, "stopped at a limit")] {
        let lost = uncertain().flat_map(|row| &row.draws).filter(|draw| draw.figures.status == status).count();
        if lost > 0 {
            remarks.push(format!("Drawn runs that {what}, and that the ranges leave out: {lost} of {all}."));
        }
    }
    remarks
}

/// How many conclusions hold. One that the paper's own figures for these runs do not bear out is not counted.
pub fn verdict(findings: &[Conclusion]) -> String {
    let tested = || findings.iter().filter(|finding| finding.paper.holds);
    match (tested().filter(|finding| finding.holds()).count(), tested().count()) {
        (_, 0) => "These runs are too few to test any of the paper's conclusions.".to_owned(),
        (held, CONCLUSIONS) => format!("Of the paper's {CONCLUSIONS} conclusions, the simulated runs bear out {held}."),
        (held, tested) => format!(
            "The paper's figures for these runs bear out {tested} of its conclusions, and the simulated runs {held} of those."
        ),
    }
}
