//! The paper's figures. They are for comparing and for calibrating: no run reads them.

use std::sync::LazyLock;

use super::figures::Figures;
use crate::error::Result;
use crate::input::{CsvRow, parse_csv};
use crate::problem::{TESTS, Tests};
use crate::run::Spec;
use crate::search::Strategy;
use crate::search::settings::STRATEGY;
use crate::setting::{Value, named};

pub const PAPER_CSV: &str = include_str!("paper.csv");

/// The costs and the job-shop reading were chosen on these alone.
pub const FITTED_INSTANCES: [&str; 6] = ["nug10", "nug12", "nug14", "la16", "la17", "la18"];

/// One cell of the paper's tables.
#[derive(Clone, Debug)]
pub struct PaperRun {
    pub table: u8,
    pub instance: String,
    pub tests: Tests,
    pub processors: u64,
    pub strategy: Strategy,
    pub printed: Figures,
    /// Starts with the name of a misprinted column, if there is one.
    pub note: String,
}

/// What was chosen while looking at a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FitRole {
    /// Costs, the job-shop reading, the protocol or a node's size.
    Fitted,
    /// Only the job shop's starting value.
    FittedStart,
    /// Nothing.
    Predicted,
}
named!(FitRole, "role", Fitted = "fitted", FittedStart = "fitted-start", Predicted = "predicted");

impl PaperRun {
    /// Every parallel run was seen when the protocol was chosen, and every dash when the nodes' sizes were.
    pub fn role(&self) -> FitRole {
        if self.processors > 1 || !self.printed.status.is_finished() || FITTED_INSTANCES.contains(&&*self.instance) {
            FitRole::Fitted
        } else if self.is_job_shop() {
            FitRole::FittedStart
        } else {
            FitRole::Predicted
        }
    }

    /// Whether anything was chosen while looking at it.
    pub fn is_fitted(&self) -> bool {
        self.role() != FitRole::Predicted
    }

    pub fn is_job_shop(&self) -> bool {
        self.table >= 4
    }

    /// Such as `nug12 pure lazy-dfs`. With the table, it tells all runs apart.
    pub fn name(&self) -> String {
        let tests = if self.tests == Tests::Full { String::new() } else { format!(" {}", self.tests) };
        format!("{}{tests} {}", self.instance, self.strategy)
    }

    /// Whether this is the one-processor run that the speedup of `parallel` is over.
    pub(super) fn is_baseline_of(&self, parallel: &Self) -> bool {
        (self.processors == 1 && parallel.processors > 1)
            && (&self.instance, self.tests, self.strategy) == (&parallel.instance, parallel.tests, parallel.strategy)
    }

    /// The printed figures without the misprints.
    pub fn trusted(&self) -> Figures {
        let sound = |count: Option<u64>, column: &str| count.filter(|_| !self.note.starts_with(column));
        let Figures { nodes, critical, .. } = self.printed;
        Figures { nodes: sound(nodes, "nodes_bounded"), critical: sound(critical, "critical_nodes"), ..self.printed }
    }

    /// This run on the machine and protocol of `base`. The parallel tables take its number of processors.
    pub fn spec(&self, base: &Spec) -> Spec {
        let mut spec = if self.processors == 1 { base.baseline(1) } else { base.clone() };
        spec.values.put(&STRATEGY, self.strategy);
        spec.values.put(&TESTS, self.tests);
        spec
    }
}

/// All 128, in the order of the tables.
pub fn paper_runs() -> &'static [PaperRun] {
    static RUNS: LazyLock<Vec<PaperRun>> = LazyLock::new(|| {
        let runs = parse_csv("paper.csv", PAPER_CSV, &["table"]).and_then(|rows| rows.iter().map(read).collect());
        let runs: Vec<PaperRun> = runs.expect("the bundled tables are tested");
        let with_utilisation = |run: &PaperRun| {
            let baseline = runs.iter().find(|one| one.is_baseline_of(run));
            let utilisation = baseline.and_then(|one| run.trusted().utilisation_over(&one.trusted(), run.processors));
            PaperRun { printed: Figures { utilisation, ..run.printed }, ..run.clone() }
        };
        runs.iter().map(with_utilisation).collect()
    });
    &RUNS
}

fn read(row: &CsvRow) -> Result<PaperRun> {
    fn choice<T: Value>(row: &CsvRow, column: &str) -> Result<T> {
        T::parse(row.get(column).unwrap_or_default()).map_err(|cause| row.error(cause))
    }
    Ok(PaperRun {
        table: choice::<u64>(row, "table")? as u8,
        instance: row.get("instance").unwrap_or_default().to_owned(),
        tests: choice(row, "tests")?,
        processors: choice(row, "processors")?,
        strategy: choice(row, "strategy")?,
        printed: Figures {
            status: choice(row, "status")?,
            seconds: row.number("seconds")?,
            speedup: row.number("speedup")?,
            nodes: row.count("nodes_bounded")?,
            critical: row.count("critical_nodes")?,
            utilisation: None,
        },
        note: row.get("note").unwrap_or_default().to_owned(),
    })
}
