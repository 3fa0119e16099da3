//! How near each table of a replay comes to the paper's, and on which side.

use super::figures::{Figures, Quantity};
use super::paper::PaperRun;
use crate::study::ensemble::percentile;

/// One quantity of one table. Ratios are ours ÷ the paper's, and their means are geometric.
pub struct Score {
    pub table: u8,
    pub quantity: Quantity,
    /// The runs for which the paper has a figure that is no misprint.
    pub printed: usize,
    /// Those for which we have one too. All that follows is about these.
    pub compared: usize,
    pub above: usize,
    pub below: usize,
    /// The mean ratio.
    pub bias: f64,
    /// The ratios' geometric standard deviation, if there are several.
    pub scatter: Option<f64>,
    /// The mean of each ratio or its inverse, whichever is larger.
    pub mean_factor: f64,
    /// The median distance of a ratio from 1.
    pub median_error: f64,
    /// The run with the largest factor, and its ratio.
    pub worst: (&'static PaperRun, f64),
}

impl Score {
    /// `None` if no run of `table` can be compared.
    pub fn of(runs: &[(&'static PaperRun, Figures)], table: u8, quantity: Quantity) -> Option<Self> {
        let of_table = runs.iter().filter(|(run, _)| run.table == table);
        let printed = of_table.filter_map(|(run, ours)| Some((*run, quantity.of(ours), quantity.of(&run.trusted())?)));
        let pairs: Vec<_> = printed.clone().filter_map(|(run, ours, paper)| Some((run, ours? / paper))).collect();
        let ratios = || pairs.iter().map(|&(_, ratio)| ratio);
        let factor = |ratio: f64| ratio.max(ratio.recip());
        let bias = geometric_mean(ratios())?;
        let squares: f64 = ratios().map(|ratio| libm::log(ratio / bias)).map(|log| log * log).sum();
        Some(Self {
            table,
            quantity,
            printed: printed.count(),
            compared: pairs.len(),
            above: ratios().filter(|&ratio| ratio > 1.0).count(),
            below: ratios().filter(|&ratio| ratio < 1.0).count(),
            bias,
            scatter: Some(libm::exp((squares / (pairs.len() - 1) as f64).sqrt())).filter(|factor| factor.is_finite()),
            mean_factor: geometric_mean(ratios().map(factor))?,
            median_error: percentile(ratios().map(|ratio| (ratio - 1.0).abs()), 50)?,
            worst: *pairs.iter().max_by(|a, b| factor(a.1).total_cmp(&factor(b.1)))?,
        })
    }

    pub fn is_exact(&self) -> bool {
        self.above + self.below == 0
    }
}

/// Every score that `runs` have, the largest mean factor first.
pub fn scores(runs: &[(&'static PaperRun, Figures)]) -> Vec<Score> {
    use Quantity::{Critical, NodeTime, Nodes, Speedup, Time, Utilisation};
    let shared = (1..=5).flat_map(|table| [Time, Nodes, Speedup, Utilisation, Critical].map(|each| (table, each)));
    // Elsewhere the time of a node repeats another score: the time where counts are exact, or else the utilisation.
    let all = shared.chain([(4, NodeTime)]);
    let mut scores: Vec<_> = all.filter_map(|(table, quantity)| Score::of(runs, table, quantity)).collect();
    scores.sort_by(|a, b| b.mean_factor.total_cmp(&a.mean_factor));
    scores
}

/// The same on every host, which the platform's logarithm is not.
pub(super) fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = ratios.fold((0.0, 0.0), |(sum, count), ratio| (sum + libm::log(ratio), count + 1.0));
    Some(libm::exp(sum / count)).filter(|mean| !mean.is_nan())
}
