//! From counted work and times to costs.
//!
//! One processor does the same work whatever it costs, so its time is linear in the costs. The errors are relative,
//! since times span orders of magnitude. Kinds of work rise and fall together, so many sets of costs fit a few rows
//! about equally well; the fit then takes one that is near the proportions of the base machine.

use std::collections::BTreeSet;

use super::least_squares::{dot, mix, new_parts, solve};

/// Doubling one cost against the others weighs at most as much as this error in one row.
const STRONGEST_PULL: f64 = 0.02;
/// The same with no row to spare, when even a perfect fit shows nothing.
const STRONGEST_PULL_UNTESTED: f64 = 0.1;
/// This pull only chooses among costs that fit equally well.
const WEAKEST_PULL: f64 = 1e-7;
/// A row's error, until so many runs are to spare that their residuals show it.
const ASSUMED_NOISE: f64 = 0.05;
const SPARE_RUNS: usize = 3;
/// A cost that is zero in the base is measured against one that would take this share of a run.
const NOTABLE_SHARE: f64 = 0.1;
/// A cost that takes less of every run is a rounding error.
const NO_SHARE: f64 = 1e-6;
/// The largest standard error of a cost that counts as determined, as a share of it.
const DETERMINED: f64 = 0.25;

/// Which costs to take, of those that fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Near the base's proportions, at the price of no more than one row's noise.
    Proportions,
    LeastResidual,
}

#[derive(Clone)]
pub struct TimedRow {
    /// Rows that time the same run have the same number.
    pub run: usize,
    /// For each cost, the share of the measured time that one nanosecond of it would explain.
    pub shares: Vec<f64>,
}

/// What the rows say of a cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// With this standard error in nanoseconds.
    Determined(f64),
    /// Other costs could stand in for it.
    Undetermined,
    /// No run does this work.
    Unused,
}

pub struct Fit {
    /// In nanoseconds.
    pub costs: Vec<f64>,
    pub standings: Vec<Standing>,
    /// The one factor on all of the base's costs that fits best.
    pub factor: f64,
    /// The least root-mean-square error that any costs give.
    pub least_residual: f64,
}

pub fn fit(rows: &[&TimedRow], base: &[f64], aim: Aim) -> Fit {
    let on_base: Vec<f64> = rows.iter().map(|row| dot(&row.shares, base)).collect();
    let factor = Some(on_base.iter().sum::<f64>() / dot(&on_base, &on_base)).filter(|it| it.is_finite()).unwrap_or(1.0);
    let costs: Vec<f64> = base.iter().map(|cost| cost * factor).collect();
    let mut fit = Fit { costs, standings: vec![Standing::Unused; base.len()], factor, least_residual: 1.0 };
    let used: Vec<usize> = (0..base.len()).filter(|&kind| rows.iter().any(|row| row.shares[kind] > 0.0)).collect();
    if !used.is_empty() {
        let columns = used.iter().map(|&kind| rows.iter().map(|row| row.shares[kind]).collect()).collect();
        let problem = FitProblem { columns, prior: used.iter().map(|&kind| fit.costs[kind]).collect() };
        let least = problem.squares(&solve(&problem.columns, &vec![1.0; rows.len()], &vec![0.0; used.len()]));
        let rank = problem.rank();
        let seen = (least / rows.len().saturating_sub(rank).max(1) as f64).sqrt();
        let runs = rows.iter().map(|row| row.run).collect::<BTreeSet<_>>().len();
        let noise = seen.max(if runs < rank + SPARE_RUNS { ASSUMED_NOISE } else { 0.0 });
        let strongest = if rows.len() > rank { STRONGEST_PULL } else { STRONGEST_PULL_UNTESTED };
        let allowed = if aim == Aim::Proportions { least + noise * noise } else { f64::NEG_INFINITY };
        for (at, cost) in problem.nearest_within(allowed, strongest).into_iter().enumerate() {
            // Work that is merely rare in these runs keeps its cost.
            let is_rounding =
                cost * problem.largest_share(at) < NO_SHARE && (cost / problem.prior[at] - 1.0).abs() > 0.5;
            let cost = if is_rounding { 0.0 } else { cost };
            fit.costs[used[at]] = cost;
            fit.standings[used[at]] = problem.standing(at, cost, noise);
        }
        fit.least_residual = (least / rows.len() as f64).sqrt();
    }
    fit
}

/// The costs that some row has a share of.
struct FitProblem {
    columns: Vec<Vec<f64>>,
    /// The base's costs, times the common factor.
    prior: Vec<f64>,
}

impl FitProblem {
    fn squares(&self, costs: &[f64]) -> f64 {
        mix(&self.columns, costs).iter().map(|share| (share - 1.0).powi(2)).sum()
    }

    fn rank(&self) -> usize {
        new_parts(&Vec::from_iter(self.columns.iter().map(Vec::as_slice))).iter().filter(|&&part| part > 0.0).count()
    }

    fn largest_share(&self, at: usize) -> f64 {
        self.columns[at].iter().copied().fold(0.0, f64::max)
    }

    /// Weakens the pull towards the prior until the sum of squared errors is no more than `allowed`.
    fn nearest_within(&self, allowed: f64, mut pull: f64) -> Vec<f64> {
        let mut costs = self.pulled(pull, &self.prior);
        while self.squares(&costs) > allowed && pull > WEAKEST_PULL {
            pull /= 2.0;
            costs = self.pulled(pull, &costs);
        }
        costs
    }

    /// The fit with one more row for each cost, which asks that it be as in the prior.
    fn pulled(&self, pull: f64, start: &[f64]) -> Vec<f64> {
        let mut columns = self.columns.clone();
        let mut goal = vec![1.0; self.columns[0].len()];
        for (at, &prior) in self.prior.iter().enumerate() {
            let weight = pull / if prior > 0.0 { prior } else { NOTABLE_SHARE / self.largest_share(at) };
            columns
                .iter_mut()
                .enumerate()
                .for_each(|(other, column)| column.push(if other == at { weight } else { 0.0 }));
            goal.push(weight * prior);
        }
        solve(&columns, &goal, start)
    }

    /// A cost shows only in the part of its column that the others cannot make.
    fn standing(&self, at: usize, cost: f64, noise: f64) -> Standing {
        let mut columns: Vec<&[f64]> = self.columns.iter().map(Vec::as_slice).collect();
        columns[at..].rotate_left(1);
        let error = noise.max(f64::EPSILON) / new_parts(&columns)[columns.len() - 1];
        let size = if cost > 0.0 { cost } else { NOTABLE_SHARE / self.largest_share(at) };
        if error <= DETERMINED * size { Standing::Determined(error) } else { Standing::Undetermined }
    }
}
