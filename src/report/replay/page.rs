//! The replay as a document. It speaks only of the runs that were made.

use super::summary::{self, COVERAGE_COLUMNS, SCORE_COLUMNS};
use super::{plots, tables};
use crate::report::document::{Report, Text};
use crate::study::ensemble::Ensemble;
use crate::study::replay::Quantity::{Critical, Nodes, Speedup, Time, Utilisation};
use crate::study::replay::{self, FitRole, Replay, Replayed, Score, paper_runs};

const TITLES: [&str; 5] = [
    "Table 1: QAP on one processor",
    "Table 2: QAP in parallel",
    "Table 3: QAP on one processor, with fewer tests",
    "Table 4: job shop on one processor",
    "Table 5: job shop in parallel",
];

pub fn document(replay: &Replay) -> Report {
    let mut page = Report::new("Clausen and Perregaard's experiments, replayed");
    let scores = replay::scores(&replay.figures());
    introduction(&mut page, replay);
    scorecard(&mut page, replay, &scores);
    predictions(&mut page, replay);
    if replay.ensemble.is_some() {
        ranges(&mut page, replay);
    }
    conclusions(&mut page, replay);
    for (table, rows) in replay.tables() {
        page.heading(TITLES[usize::from(table) - 1]);
        figures(&mut page, replay, rows, &scores);
        runs(&mut page, rows);
    }
    if let Some(ensemble) = &replay.ensemble {
        what_is_drawn(&mut page, replay, ensemble);
    }
    page
}

fn introduction(page: &mut Report, replay: &Replay) {
    let made = replay.rows.len();
    let all = paper_runs().len();
    page.paragraph(format!(
        "{} {all} runs in J. Clausen and M. Perregaard, “On the best search strategy in parallel branch-and-bound: \
         Best-First Search versus Lazy Depth-First Search”, Annals of Operations Research 90 (1999), 1–17, made again \
         by real solvers on the simulated machine {} (model version {}).",
        if made == all { "All".to_owned() } else { format!("{made} of the") },
        replay.base.machine.name,
        replay.base.model(),
    ));
    if let Some(changes) = summary::changed_settings(&replay.base) {
        let warning = Text::default().strong("This is not the paper's set-up: ").code(changes);
        page.paragraph(warning.plain(". The errors below show what that changes, and not how good the model is."));
    }
}

fn scorecard(page: &mut Report, replay: &Replay, scores: &[Score]) {
    page.heading("Agreement with the paper, worst first");
    if !scores.is_empty() {
        page.table(tables::of_summary(SCORE_COLUMNS, scores.iter().map(summary::score_row)));
    }
    for remark in summary::remarks(replay) {
        page.paragraph(remark);
    }
    if scores.is_empty() {
        return;
    }
    page.paragraph(
        "Each score is of the ratios ours ÷ the paper's, where both runs finished and the paper's figure is no \
         misprint. Bias is their geometric mean, so a plus means that ours are too high. Scatter is their geometric \
         standard deviation about that mean. The mean factor counts half and double alike, and sets the order. \
         “High, low” counts the runs on each side.",
    );
    if scores.iter().any(|score| score.quantity == Utilisation) {
        page.paragraph(
            "Implied utilisation is the share of the processors' time that a run's nodes would fill if each took as \
             long as on one processor. It tests the sharing of work apart from the size of the tree.",
        );
    }
    page.figure("times", plots::times(replay), "Simulated against published time, for each run that both finished.");
}

fn predictions(page: &mut Report, replay: &Replay) {
    page.heading("What is a prediction");
    page.paragraph("A run is a prediction only if nothing in the model was chosen while looking at it.");
    for (role, meaning) in [
        (FitRole::Predicted, "No cost was fitted to these times. The counts follow from the recovered QAP rules."),
        (
            FitRole::FittedStart,
            "Neither the solver nor the costs were chosen on these, but their starting values were.",
        ),
        (FitRole::Fitted, "The costs, the solver, the protocol or a node's size were chosen while looking at these."),
    ] {
        let mut runs = replay.figures();
        runs.retain(|(run, _)| run.role() == role);
        if runs.is_empty() {
            continue;
        }
        let title = format!("{role}: {} of the {} runs. ", runs.len(), replay.rows.len());
        page.paragraph(Text::default().strong(title).plain(meaning));
        let scores = replay::scores(&runs);
        if role != FitRole::Fitted && !scores.is_empty() {
            page.table(tables::of_summary(SCORE_COLUMNS, scores.iter().map(summary::score_row)));
        }
    }
}

fn ranges(page: &mut Report, replay: &Replay) {
    let coverage = replay::coverage(replay);
    page.heading("Ranges, least covered first");
    if !coverage.is_empty() {
        page.paragraph(format!(
            "Each uncertain run was made again under each draw of what is unknown ({} in all). Its range is from the \
             5th to the 95th percentile, and the range's width is the high end ÷ the low. “High, low” counts the \
             ranges that lie wholly above and below the paper's figure. Bias and mean factor are the scores above, as \
             they range over the draws.",
            replay.draws,
        ));
        page.table(tables::of_summary(COVERAGE_COLUMNS, coverage.iter().map(summary::coverage_row)));
    }
    for remark in summary::range_remarks(replay, &coverage) {
        page.paragraph(remark);
    }
    if let Some(table) = tables::unfinished_draws(replay) {
        page.table(table);
        page.paragraph("The draws that do not finish tend to be the largest, so a range that lacks some ends too low.");
    }
}

fn conclusions(page: &mut Report, replay: &Replay) {
    let findings = replay::findings(replay);
    page.heading("The paper's conclusions").paragraph(summary::verdict(&findings));
    if findings.is_empty() {
        return;
    }
    page.table(tables::conclusions(&findings)).paragraph(
        "“In general” is read as at least two cases in three. A run that finishes beats one that runs out of memory, \
         and ratios are geometric means.",
    );
    if replay.draws > 0 {
        page.paragraph(
            "A conclusion that fails in many draws may have been luck, or may depend on something that the model \
             lacks. One that rests only on runs that no draw changes is marked “all alike”.",
        );
    }
}

fn figures(page: &mut Report, replay: &Replay, rows: &[Replayed], scores: &[Score]) {
    let first = rows[0].paper;
    let table = first.table;
    if first.is_job_shop() {
        page.paragraph(Text::default().strong("Job-shop counts are approximate.").plain(
            " The paper names a subset of Carlier and Pinson's tests without saying which, only cites its branching \
             rule, and gives no starting values. A count can swing a hundredfold with the start alone.",
        ));
    }
    let draws = replay.draws;
    let varied = summary::drawn_settings(replay).join(", ");
    let whiskers =
        format!(" Whiskers run from the 5th to the 95th percentile of {draws} draws, which varied {varied}.");
    let whiskers = if rows.iter().any(|row| !row.draws.is_empty()) { &whiskers } else { "" };
    let differs = |quantity| scores.iter().any(|one| (one.table, one.quantity) == (table, quantity) && !one.is_exact());
    for (quantity, file) in [(Time, "time"), (Nodes, "nodes"), (Utilisation, "utilisation")] {
        if differs(quantity) {
            let caption = format!("Table {table}, {}: ours against the paper's.{whiskers}", quantity.name());
            page.figure(&format!("{file}-table-{table}"), plots::against_paper(rows, quantity), caption);
            if quantity == Time && !first.is_job_shop() {
                let caption = format!("The same times, as a ratio.{whiskers}");
                page.figure(&format!("time-ratio-table-{table}"), plots::time_ratios(rows), caption);
            }
        }
    }
    if first.processors > 1 {
        let caption = format!(
            "Table {table}, speedup over the same strategy on one processor. Bars are ours, and a cross stands where \
             either of our runs did not finish.{whiskers}"
        );
        page.figure(&format!("speedup-table-{table}"), plots::speedups(rows, replay.base.processors()), caption);
    }
}

fn runs(page: &mut Report, rows: &[Replayed]) {
    let critical = (!rows[0].paper.is_job_shop()).then_some(&[Critical][..]);
    for quantities in [&[Time, Nodes][..], &[Speedup, Utilisation]].into_iter().chain(critical) {
        if let Some(table) = tables::side_by_side(rows, quantities) {
            page.table(table);
        }
    }
    if rows.iter().any(|row| !row.draws.is_empty()) {
        page.paragraph(
            "A range stands out if the paper's figure is not in it. ‡ marks one that lacks unfinished draws.",
        );
    }
    for paper in rows.iter().map(|row| row.paper).filter(|paper| !paper.note.is_empty()) {
        page.paragraph(format!("† {}: the paper's {}.", paper.name(), paper.note));
    }
}

fn what_is_drawn(page: &mut Report, replay: &Replay, ensemble: &Ensemble) {
    let drawn = summary::drawn_settings(replay);
    if drawn.is_empty() {
        return;
    }
    page.heading("The ensemble");
    let listed = Text::from("Drawn in these runs: ").code(drawn.join(", ")).plain(". ");
    page.paragraph(listed.code("draws.csv").plain(" has the values and the result of every drawn run."));
    let mut given: Vec<_> =
        ensemble.settings().map(|(key, _)| key).filter(|key| replay.base.values.was_given(key)).collect();
    given.sort_unstable();
    given.dedup();
    if !given.is_empty() {
        page.paragraph(Text::from("Given, and so not drawn: ").code(given.join(", ")).plain("."));
    }
    page.code(ensemble.text());
}
