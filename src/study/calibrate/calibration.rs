//! A machine fitted to timed runs, and how well it gives the times of runs that it was not fitted to.

use std::collections::BTreeMap;

use super::fit::{Aim, Fit, Standing, TimedRow, fit};
use super::least_squares::dot;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::machine::{Machine, MachineFile};
use crate::run::{Batch, Instance, Outcome, Spec};
use crate::setting::Key;
use crate::units::{Factor, Price};
use crate::work::prices;

/// The most fits of a cross-validation. With more runs than this, each fit leaves out several.
const MOST_FOLDS: usize = 100;

/// A run on one processor, and how long it really took.
pub struct Timed {
    pub instance: Instance,
    pub spec: Spec,
    pub seconds: f64,
    /// The nodes bounded in that time, if they are known.
    pub nodes: Option<u64>,
    /// Otherwise it is only predicted.
    pub is_fitted: bool,
}

pub struct Calibration {
    pub machine: MachineFile,
    pub costs: Vec<(Key, Price, Standing)>,
    /// The one factor on all of the base's costs that fits best.
    pub factor: f64,
    /// The least root-mean-square error that any costs give on the fitted runs.
    pub least_residual: f64,
    pub residuals: Vec<Residual>,
}

/// Errors are relative, and positive where the model is too slow.
pub struct Residual {
    pub run: Timed,
    pub outcome: Outcome,
    /// On the fitted machine, for as many nodes as were measured.
    pub error: f64,
    /// On a machine fitted without this run and its repeats, if there are others.
    pub error_left_out: Option<f64>,
}

impl Calibration {
    /// Simulates each run to count its work, and fits the costs of `base`. `source` names the runs in an error.
    pub fn new(
        source: &str,
        runs: Vec<Timed>,
        base: &MachineFile,
        aim: Aim,
        jobs: usize,
        control: &Control,
        ran: impl FnMut(),
    ) -> Result<Self> {
        let specs: Vec<_> = runs.iter().map(|run| (run.instance.clone(), run.spec.clone())).collect();
        let outcomes = Batch::new(jobs, control).all(&specs, ran)?;
        let (keys, base_costs): (Vec<Key>, Vec<f64>) =
            prices(base.values.keys(), &base.values).map(|(key, cost)| (*key, cost.nanoseconds())).unzip();
        let rows = rows(&runs, &outcomes, &keys, &Machine::of(&base.values));
        let fitted: Vec<&TimedRow> =
            rows.iter().zip(&runs).filter(|(_, run)| run.is_fitted).map(|(row, _)| row).collect();
        let Fit { costs, standings, factor, least_residual } = fit(&fitted, &base_costs, aim);
        if standings.iter().all(|&standing| standing == Standing::Unused) {
            return Err(Error::input(source, "the runs do no work that has a cost"));
        }
        let mut machine = base.clone();
        // The factor is known to three digits at best, and one that is all but 1 should change nothing.
        let factor_shown: f64 = format!("{factor:.2e}").parse().unwrap_or(factor);
        let mut fitted_costs = Vec::new();
        for (at, cost) in costs.into_iter().enumerate() {
            let is_unused = standings[at] == Standing::Unused;
            let price = rounded(if is_unused { base_costs[at] * factor_shown } else { cost });
            machine.values.presume(keys[at].name, price.to_string());
            fitted_costs.push((keys[at], price, standings[at]));
        }
        let costs: Vec<f64> = fitted_costs.iter().map(|(_, cost, _)| cost.nanoseconds()).collect();

        let mut folds = BTreeMap::new();
        let mut without = |row: &TimedRow| {
            let fold = row.run % MOST_FOLDS;
            let costs = folds.entry(fold).or_insert_with(|| {
                let others: Vec<&TimedRow> =
                    fitted.iter().copied().filter(|other| other.run % MOST_FOLDS != fold).collect();
                (!others.is_empty()).then(|| fit(&others, &base_costs, aim).costs)
            });
            costs.as_ref().map(|costs| dot(&row.shares, costs) - 1.0)
        };
        let residual = |((run, outcome), row): ((Timed, Outcome), &TimedRow)| {
            let error = dot(&row.shares, &costs) - 1.0;
            Residual { error, error_left_out: if run.is_fitted { without(row) } else { Some(error) }, run, outcome }
        };
        let residuals = runs.into_iter().zip(outcomes).zip(&rows).map(residual).collect();
        Ok(Self { machine, costs: fitted_costs, factor, least_residual, residuals })
    }

    /// The standing of the machine's setting `key`, if that is a cost.
    pub fn standing(&self, key: &str) -> Option<Standing> {
        self.costs.iter().find(|(cost, ..)| cost.name == key).map(|&(_, _, standing)| standing)
    }
}

fn rows(runs: &[Timed], outcomes: &[Outcome], costs: &[Key], base: &Machine) -> Vec<TimedRow> {
    let nanosecond = 1e-9 * Factor::ONE.0 as f64 / base.speed_of(0) as f64;
    let mut numbers = BTreeMap::new();
    let row = |(run, outcome): (&Timed, &Outcome)| {
        let trees = run.nodes.map_or(1.0, |nodes| nodes as f64 / outcome.nodes_bounded.max(1) as f64);
        let count = |cost: &Key| outcome.work.get(cost.cost_name()?).copied();
        let counts: Vec<u64> = costs.iter().map(|cost| count(cost).unwrap_or(0)).collect();
        let next = numbers.len();
        let shares = counts.iter().map(|&count| count as f64 * trees * nanosecond / run.seconds).collect();
        TimedRow { run: *numbers.entry(counts).or_insert(next), shares }
    };
    runs.iter().zip(outcomes).map(row).collect()
}

/// To whole nanoseconds, or to four digits where that is finer.
fn rounded(nanoseconds: f64) -> Price {
    let scale = 10f64.powf((3.0 - nanoseconds.log10().floor()).clamp(0.0, 6.0));
    Price::from_nanoseconds((nanoseconds * scale).round() / scale)
}
