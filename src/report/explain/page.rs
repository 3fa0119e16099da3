//! An explanation as a page with charts.

use super::text::{identity, title};
use super::{answer, charts, tables, tree};
use crate::names::command_line;
use crate::report::document::{Report, Table, Text};
use crate::report::labels::time_source;
use crate::report::machine;
use crate::study::explain::{Budget, Explanation};

/// The page of `meiko explain --out`.
pub fn document(explanation: &Explanation) -> Report {
    let mut page = Report::new(title(explanation));
    let findings = answer::findings(explanation);
    page.paragraph(Text::default().strong(&findings[0]));
    if findings.len() > 1 {
        page.paragraph(findings[1..].join(" "));
    }
    if let Some(source) = time_source([&explanation.instance]) {
        page.paragraph(source);
    }
    for (sentence, command) in answer::remedies(explanation) {
        page.paragraph(sentence);
        if let Some(command) = command {
            page.code(command);
        }
    }
    page.heading("In full").list(explanation.sentences());
    if let Some(command) = command(explanation) {
        page.code(command);
    }
    if let Some(remedies) = tables::remedies(explanation) {
        add(page.heading("What helps"), remedies);
    }
    let runs = [&explanation.baseline, &explanation.run].map(|run| (&run.tree, &run.outcome));
    let skip = usize::from(!explanation.has_baseline());
    let picture = tree::draw(explanation.instance.name(), &runs[skip..]);
    page.heading("The search trees").figure("tree", picture.chart, picture.caption);
    page.heading("The account");
    if let Some(identity) = identity(explanation) {
        page.code(identity);
    }
    let side = if explanation.outcome().value_scale.maximises() { "above" } else { "below" };
    page.paragraph(format!(
        "Work is the time spent bounding and on pools, by all processors together. A node is critical if its bound is \
         {side} the optimum, semi-critical if it equals it, and non-critical otherwise."
    ));
    add(&mut page, tables::account(explanation));
    if let Some(reruns) = tables::reruns(explanation, |_| true) {
        page.heading("Reruns").paragraph(
            "Each change is made to both runs. With the optimum known, its value is the starting incumbent, so that \
             only the proof remains. The column \"removes\" gives the share that goes of the difference that is to be \
             explained; a negative share adds to it.",
        );
        add(&mut page, reruns);
    }
    page.heading("Processors");
    let run = &explanation.run;
    let picture =
        machine::draw(explanation.instance.name(), &explanation.spec, &run.outcome, &run.recording.link_bytes);
    page.figure("machine", picture.chart, picture.caption);
    page.figure(
        "timeline",
        charts::timeline(&explanation.run),
        "What each processor did. Where colours are stacked, their heights are shares of its time.",
    );
    page.figure("pools", charts::pools(explanation), "Nodes stored, dead ones included until they are dropped.");
    if let Some(chart) = charts::incumbents(explanation) {
        page.heading("Incumbents");
        page.figure("incumbents", chart, "The best value found by any processor. Each line ends where its run does.");
        add(&mut page, tables::incumbents(explanation, usize::MAX).unwrap_or_default());
    }
    if let Some(subtrees) = tables::subtrees(explanation, usize::MAX) {
        page.heading("Subtrees that only one run searched").paragraph(
            "Of a large tree only the top and the first nodes are compared. Where the other run branched otherwise, it may have searched the \
             same solutions in other subtrees.",
        );
        add(&mut page, subtrees);
    }
    if let Some((links, traffic)) = charts::links(&explanation.run).zip(charts::traffic(&explanation.run)) {
        page.heading("Links");
        page.figure("links", links, "The links that carried most. Each direction counts on its own.");
        page.figure("traffic", traffic, "What all processors sent, by the time at which they sent it.");
    }
    page
}

/// The line that makes this explanation again.
pub fn command(Explanation { source, spec, baseline, reruns, bands, .. }: &Explanation) -> Option<String> {
    let mut words = [source.clone()?, spec.arguments()].concat();
    if baseline.processors != 1 {
        words.extend(["--against".to_owned(), baseline.processors.to_string()]);
    }
    if let Some(reruns) = reruns.as_ref().filter(|reruns| reruns.budget != Budget::default()) {
        words.extend(["--budget".to_owned(), reruns.budget.to_string()]);
    }
    if let Some(bands) = bands {
        words.extend(["--ensemble".to_owned(), bands.draws.to_string()]);
        words.extend(bands.file.iter().flat_map(|file| ["--ensemble-file".to_owned(), file.clone()]));
    }
    Some(command_line("explain", &words))
}

fn add(page: &mut Report, text: tables::TextTable) {
    let (words, numbers) = text.header.split_at(text.numbers_from);
    page.table(Table::default().left(words).right(numbers).rows(text.rows));
}
