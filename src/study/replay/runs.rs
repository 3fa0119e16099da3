//! Choosing some of the paper's runs, and making them: once, and again in each draw of an ensemble.

use std::collections::BTreeMap;

use super::figures::{Figures, Quantity};
use super::paper::{PaperRun, paper_runs};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Batch, Instance, Outcome, Spec};
use crate::study::ensemble::{Draw, Ensemble, Range};

/// A draw's outcomes are dropped once their figures are taken, so memory holds only this many draws' at a time.
const DRAWS_AT_ONCE: usize = 32;

pub struct Replay {
    /// The machine and protocol, and the number of processors of Tables 2 and 5.
    pub base: Spec,
    pub rows: Vec<Replayed>,
    pub ensemble: Option<Ensemble>,
    /// Zero without an ensemble.
    pub draws: usize,
}

pub struct Replayed {
    pub paper: &'static PaperRun,
    pub ours: Figures,
    pub outcome: Outcome,
    /// One for each draw, or none if the draws change neither this run nor its baseline.
    pub draws: Vec<Redrawn>,
}

/// A run as it went in one draw.
pub struct Redrawn {
    pub settings: Vec<(&'static str, String)>,
    pub figures: Figures,
    pub starting_value: Option<i64>,
    pub fingerprint: String,
}

impl Replay {
    /// Each run with our figures.
    pub fn figures(&self) -> Vec<(&'static PaperRun, Figures)> {
        self.rows.iter().map(|row| (row.paper, row.ours)).collect()
    }

    /// The same for each draw.
    pub fn figures_by_draw(&self) -> impl Iterator<Item = Vec<(&'static PaperRun, Figures)>> {
        (0..self.draws).map(|draw| {
            let figures = |row: &Replayed| row.draws.get(draw).map_or(row.ours, |redrawn| redrawn.figures);
            self.rows.iter().map(|row| (row.paper, figures(row))).collect()
        })
    }

    /// The rows of each table that has any.
    pub fn tables(&self) -> impl Iterator<Item = (u8, &[Replayed])> {
        self.rows.chunk_by(|a, b| a.paper.table == b.paper.table).map(|rows| (rows[0].paper.table, rows))
    }
}

impl Replayed {
    /// Over the draws that have the figure, and so not over those that ran out of memory.
    pub fn range(&self, quantity: Quantity) -> Option<Range> {
        Range::of(self.draws.iter().filter_map(|draw| quantity.of(&draw.figures)))
    }

    pub fn finished_draws(&self) -> usize {
        self.draws.iter().filter(|draw| draw.figures.status.is_finished()).count()
    }
}

/// The runs chosen for a replay, not yet made.
pub struct ReplaySelection {
    base: Spec,
    /// The runs asked for, and the one-processor runs that their speedups need.
    runs: Vec<(&'static PaperRun, Instance)>,
    shown: Vec<&'static PaperRun>,
    ensemble: Option<Ensemble>,
    /// For each draw, a part for each of `runs`.
    draws: Vec<Vec<Draw>>,
}

impl ReplaySelection {
    pub fn new(base: Spec, wanted: impl Fn(&PaperRun) -> bool) -> Result<Self> {
        let shown: Vec<_> = paper_runs().iter().filter(|run| wanted(run)).collect();
        let is_needed = |run: &&PaperRun| wanted(run) || shown.iter().any(|other| run.is_baseline_of(other));
        let mut instances = BTreeMap::new();
        let mut runs = Vec::new();
        for run in paper_runs().iter().filter(is_needed) {
            if !instances.contains_key(&run.instance) {
                instances.insert(&run.instance, Instance::bundled(&run.instance)?);
            }
            runs.push((run, instances[&run.instance].clone()));
        }
        // Large runs go first, so that the cores finish together. The order changes no result.
        runs.sort_by_key(|(run, _)| std::cmp::Reverse(run.printed.nodes.unwrap_or(500_000)));
        Ok(Self { base, runs, shown, ensemble: None, draws: Vec::new() })
    }

    /// Repeats each run in `count` draws, unless nothing is drawn for it.
    pub fn with_ensemble(self, ensemble: Ensemble, count: usize) -> Result<Self> {
        let is_fixed = |(key, _): &(&str, &str)| ["strategy", "tests", "processors"].contains(key);
        if let Some((key, place)) = ensemble.settings().find(is_fixed) {
            return Err(Error::input(place, format!("the paper's tables choose `{key}`, so a replay cannot draw it")));
        }
        let draw = |number: usize| {
            self.runs.iter().map(|(run, instance)| ensemble.draw(number, instance, &run.spec(&self.base))).collect()
        };
        Ok(Self { draws: (1..=count).map(draw).collect::<Result<_>>()?, ensemble: Some(ensemble), ..self })
    }

    /// The specifications of the runs without an ensemble.
    pub fn specs(&self) -> impl Iterator<Item = Spec> {
        self.runs.iter().map(|(run, _)| run.spec(&self.base))
    }

    /// How many simulations it takes.
    pub fn runs(&self) -> usize {
        self.runs.len() + self.draws.iter().flatten().filter(|draw| !draw.settings.is_empty()).count()
    }

    pub fn run(self, jobs: usize, control: &Control, mut finished_one: impl FnMut()) -> Result<Replay> {
        let instances = || self.runs.iter().map(|(_, instance)| instance.clone());
        let plain =
            Batch::new(jobs, control).all(&instances().zip(self.specs()).collect::<Vec<_>>(), &mut finished_one)?;
        let places: Vec<_> = self.shown.iter().map(|run| self.places(run)).collect();
        let row = |(&paper, &(own, baseline)): (&&'static PaperRun, &(usize, Option<usize>))| {
            let ours = Figures::of(&plain[own], baseline.map(|one| &plain[one]));
            Replayed { paper, ours, outcome: plain[own].clone(), draws: Vec::new() }
        };
        let mut rows: Vec<_> = self.shown.iter().zip(&places).map(row).collect();
        let varies = |run: usize| self.draws.iter().any(|draw| !draw[run].settings.is_empty());
        let is_uncertain: Vec<_> = places.iter().map(|&(own, one)| varies(own) || one.is_some_and(varies)).collect();

        for draws in self.draws.chunks(DRAWS_AT_ONCE) {
            let parts = draws.iter().flat_map(|draw| instances().zip(draw));
            let changed = parts.filter(|(_, part)| !part.settings.is_empty());
            let runs: Vec<_> = changed.map(|(instance, part)| (instance, part.spec.clone())).collect();
            let made = Batch::new(jobs, control).all(&runs, &mut finished_one)?;
            let mut made = made.iter();
            for draw in draws {
                let outcome =
                    |(part, plain): (&Draw, _)| if part.settings.is_empty() { Some(plain) } else { made.next() };
                let outcomes: Vec<&Outcome> = draw.iter().zip(&plain).filter_map(outcome).collect();
                for ((row, &(own, one)), _) in rows.iter_mut().zip(&places).zip(&is_uncertain).filter(|(_, is)| **is) {
                    row.draws.push(Redrawn {
                        settings: draw[own].settings.clone(),
                        figures: Figures::of(outcomes[own], one.map(|one| outcomes[one])),
                        starting_value: outcomes[own].starting_value,
                        fingerprint: outcomes[own].fingerprint.clone(),
                    });
                }
            }
        }
        Ok(Replay { base: self.base, rows, ensemble: self.ensemble, draws: self.draws.len() })
    }

    /// Where in `runs` a shown run is, and its baseline.
    fn places(&self, shown: &PaperRun) -> (usize, Option<usize>) {
        let own = self.runs.iter().position(|(run, _)| std::ptr::eq(*run, shown));
        (own.expect("every shown run is made"), self.runs.iter().position(|(run, _)| run.is_baseline_of(shown)))
    }
}
