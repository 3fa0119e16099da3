//! The checks as rows of text, and as CSV.

use crate::format::{count, fixed, significant};
use crate::report::csv::Csv;
use crate::report::replay::summary::signed;
use crate::study::outside::{stealing, uts};

pub const STEALING_COLUMNS: [&str; 8] =
    ["Processors", "Latency", "Mean, theirs", "ours", "Error", "In standard errors", "Deviation, theirs", "ours"];
pub const UTS_COLUMNS: [&str; 7] = ["Tree", "Counts", "Processors", "Nodes", "Leaves", "Depth", "Simulated seconds"];

pub fn stealing_row(case: &stealing::Compared) -> [String; 8] {
    let stealing::PublishedMean { processors, latency, time: theirs } = case.published;
    let ours = case.ours();
    [
        count(processors),
        count(latency),
        fixed(theirs.mean, 1),
        fixed(ours.mean, 1),
        signed(case.ratio()),
        format!("{:+.1}", case.standard_errors()).replace('-', "−"),
        fixed(theirs.deviation, 1),
        fixed(ours.deviation, 1),
    ]
}

pub fn uts_row(case: &uts::UtsComparison) -> [String; 7] {
    let (ours, theirs) = (case.ours, case.published.counts);
    let beside =
        |ours, theirs| if ours == theirs { count(ours) } else { format!("{}, not {}", count(ours), count(theirs)) };
    [
        case.published.name.to_owned(),
        if case.is_exact() { "as published" } else { "differ" }.to_owned(),
        case.outcome.per_processor.len().to_string(),
        beside(ours.nodes, theirs.nodes),
        beside(ours.leaves, theirs.leaves),
        beside(ours.depth, theirs.depth),
        significant(case.outcome.simulated_seconds),
    ]
}

/// `stealing.csv`: a row for each seed.
pub fn stealing_csv(cases: &[stealing::Compared]) -> String {
    let mut file = Csv::new(["processors", "latency", "seed", "time", "published_mean", "published_deviation"]);
    for stealing::Compared { published: stealing::PublishedMean { processors, latency, time: theirs }, times } in cases
    {
        for (seed, time) in (1_u64..).zip(times) {
            let run = [*processors, *latency, seed].map(|count| count.to_string());
            file.row(run.into_iter().chain([*time, theirs.mean, theirs.deviation].map(|time| time.to_string())));
        }
    }
    file.finish()
}

/// `uts.csv`: a row for each run.
pub fn uts_csv(cases: &[uts::UtsComparison]) -> String {
    let ours = ["tree", "processors", "seconds", "fingerprint", "nodes", "leaves", "depth"];
    let mut file = Csv::new(ours.into_iter().chain(["published_nodes", "published_leaves", "published_depth"]));
    for uts::UtsComparison { published, ours, outcome } in cases {
        let processors = outcome.per_processor.len().to_string();
        let seconds = outcome.simulated_seconds.to_string();
        let counts = [*ours, published.counts].into_iter().flat_map(|each| [each.nodes, each.leaves, each.depth]);
        let run = [published.name.to_owned(), processors, seconds, outcome.fingerprint.clone()];
        file.row(run.into_iter().chain(counts.map(|count| count.to_string())));
    }
    file.finish()
}
