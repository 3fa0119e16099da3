//! The checks as a document.

use super::supercomputer;
use super::tables::{STEALING_COLUMNS, UTS_COLUMNS, stealing_row, uts_row};
use crate::chart::{Axis, Plot, Series, Value};
use crate::format::count;
use crate::report::document::{Report, Table, Text};
use crate::study::outside::stealing::{self, PUBLISHED_RUNS, SEEDS, SETTINGS, TASKS, TREE};
use crate::study::outside::{ito, uts};

/// With no runs on ITO-A, that part is left out.
pub fn document(
    model: u32,
    ito: &[ito::Predicted],
    stealing: &[stealing::Compared],
    uts: &[uts::UtsComparison],
) -> Report {
    let mut page = Report::new("Checks against other people's results");
    page.paragraph(format!(
        "The paper's tables shaped the model, so they cannot also vouch for it. Nothing in model version {model} was \
         tuned to the results below."
    ));
    if !ito.is_empty() {
        supercomputer::add_to(&mut page, ito);
    }
    work_stealing(&mut page, stealing);
    tree_search(&mut page, uts);
    page
}

fn work_stealing(page: &mut Report, cases: &[stealing::Compared]) {
    page.heading("Work stealing with latency, worst first").paragraph(format!(
        "{} unit tasks start on one processor. An idle processor asks a random victim and gets half of its work, and \
         request and answer each take the latency. Times are in task lengths, until the last task is done. Theirs are \
         from {} stored runs a row of the independent simulator github.com/wagnerf42/ws-simulator (commit 7849095), \
         and ours from {SEEDS} seeds.",
        count(TASKS),
        count(PUBLISHED_RUNS),
    ));
    let table = Table::default().right(STEALING_COLUMNS).rows(cases.iter().map(stealing_row));
    let low = cases.iter().filter(|case| case.ratio() < 1.0).count();
    let beyond = cases.iter().filter(|case| case.standard_errors().abs() > 2.0).count();
    page.table(table).paragraph(format!(
        "Our mean is below theirs in {low} of the {} rows. In {beyond} it is more than two standard errors from theirs, \
         which chance alone gives about once in twenty.",
        cases.len(),
    ));
    page.figure(
        "stealing",
        plot(cases),
        "Our mean time against theirs. Whiskers span one standard deviation of ours each way.",
    );
    let settings = SETTINGS.map(|(key, value)| format!("{key}={value}")).join(" ");
    let setup =
        Text::from("Ours is ").code(TREE).plain(", which has a leaf for each task, on the machine ").code("ideal");
    page.paragraph(setup.plain(" with ").code(settings).plain(
        ". Their runs have no termination test, so the least time that any processor spent on ours is taken off. This \
         checks the clock, the messages and stealing. It says nothing of the paper's ring.",
    ));
}

fn plot(cases: &[stealing::Compared]) -> Plot {
    let axis = |whose: &str| Axis::linear(format!("{whose} mean time, in task lengths"));
    let mut sizes: Vec<_> = cases.iter().map(|case| case.published.processors).collect();
    sizes.sort_unstable();
    sizes.dedup();
    let add = |plot: Plot, processors: u64| {
        let points = cases.iter().filter(|case| case.published.processors == processors).map(|case| {
            let stealing::MeanTime { mean, deviation } = case.ours();
            (case.published.time.mean, Value::from(mean).spread(mean - deviation, mean + deviation))
        });
        plot.series(Series::scatter(format!("{processors} processors"), points))
    };
    sizes.into_iter().fold(Plot::new(axis("Their"), axis("Our")), add).proportional("equal", 1.0)
}

fn tree_search(page: &mut Report, cases: &[uts::UtsComparison]) {
    page.heading("Unbalanced Tree Search").paragraph(
        "UTS (Olivier and others) is the usual benchmark for dynamic load balancing. Its published counts are taken \
         as the P3D-DFS project lists them. Ours are of the nodes that the simulated search visited, with the default \
         machine and protocol, so a node that is lost or searched twice on its way round the ring would show. The \
         times have no published counterpart.",
    );
    let table = Table::default().left(&UTS_COLUMNS[..2]).right(&UTS_COLUMNS[2..]).rows(cases.iter().map(uts_row));
    let trees = cases.iter().filter(|case| case.outcome.per_processor.len() == 1).map(|case| case.published);
    page.table(table).list(trees.map(|tree| Text::from(format!("{}: ", tree.name)).code(tree.flags)));
}
