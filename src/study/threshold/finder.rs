//! A search for thresholds, and its choices.

use std::collections::BTreeMap;
use std::path::Path;

use super::condition::Condition;
use super::findings::{Scan, Thresholds};
use super::question::Question;
use super::scale::Scale;
use super::search::Search;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Batch, Instance, Spec, all_cores};
use crate::study::ensemble::Ensemble;
use crate::study::list::List;

const MOST_ON_A_CURVE: u128 = 256;

/// Finds the values of one setting at which a condition starts or stops holding.
#[must_use]
pub struct Finder<'a> {
    question: Question,
    /// With each value of the second setting.
    curve: Vec<Spec>,
    draws: usize,
    ensemble: Ensemble,
    jobs: usize,
    control: Control,
    progress: Box<dyn Fn(usize) + 'a>,
}

impl<'a> Finder<'a> {
    /// Varies the numeric setting `vary` of `spec`. The condition `keep` is written as on the command line: `finishes`,
    /// `speedup>=8`, `efficiency>=0.5`, `time<=2s` or `faster than scheme=stealing`.
    pub fn new(instance: &Instance, spec: &Spec, vary: &str, keep: &str) -> Result<Self> {
        let spec = spec.clone().with_settings_of(instance);
        let scale = Scale::of(*spec.values.key(vary).map_err(|cause| Error::input("vary", cause))?)?;
        let condition = Condition::parse(keep, &spec)?;
        if condition.rival().iter().any(|(key, _)| *key == scale.key.name) {
            let cause = format!("`{}` is varied in both runs, so the other cannot have its own", scale.key.name);
            return Err(Error::input("keep", cause));
        }
        let question = Question {
            instance: instance.clone(),
            spec,
            scale,
            condition,
            keep: keep.trim().to_owned(),
            against: 1,
            second: None,
            source: None,
        };
        Ok(Self {
            question,
            curve: Vec::new(),
            draws: 0,
            ensemble: Ensemble::bundled(),
            jobs: all_cores(),
            control: Control::default(),
            progress: Box::new(drop),
        })
    }

    /// Tries no value outside `range`, such as `1ms..1s`.
    pub fn range(mut self, range: &str) -> Result<Self> {
        self.question.scale = self.question.scale.within(range)?;
        Ok(self)
    }

    /// Finds the thresholds for each of `values` of the setting `key`, written as for [`Sweep::axis`](crate::Sweep::axis).
    pub fn curve(mut self, key: &str, values: &str) -> Result<Self> {
        let Question { spec, scale, .. } = &self.question;
        let key = spec.key(key)?;
        let refused = |cause: String| Error::input(key.name, cause);
        let list = List::parse(key, values).map_err(refused)?;
        if key.name == scale.key.name {
            return Err(refused(
                "it is the setting that is varied, which takes a range such as 1..64, and no list".to_owned(),
            ));
        } else if list.count() > MOST_ON_A_CURVE {
            return Err(refused(format!("a curve of thresholds has at most {MOST_ON_A_CURVE} values")));
        }
        self.curve.clear();
        for value in list.values() {
            let spec = spec.clone().with(key.name, value)?;
            self.curve.extend((!self.curve.contains(&spec)).then_some(spec));
        }
        self.question.second = Some(key);
        Ok(self)
    }

    /// Takes speedups and efficiencies over this many processors, in place of one.
    pub fn against(mut self, processors: usize) -> Self {
        self.question.against = processors;
        self
    }

    /// Finds the thresholds again in this many draws of what is uncertain, which gives each a band.
    pub fn ensemble(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Takes those draws from this file, in place of the bundled ensemble.
    pub fn ensemble_file(self, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { ensemble: Ensemble::open(path.as_ref())?, ..self })
    }

    /// Makes at most this many runs at once. No result depends on it.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Lets another thread cancel the runs, and caps the memory that they take together.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Tells `report` the number of runs after each, on the thread that called [`find`](Self::find).
    pub fn progress(self, report: impl Fn(usize) + 'a) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// The words that name the instance on a command line, for the commands that bracket a threshold.
    pub(crate) fn source(mut self, words: Vec<String>) -> Self {
        self.question.source = Some(words);
        self
    }

    /// Makes the runs.
    pub fn find(&self) -> Result<Thresholds> {
        let question = &self.question;
        let mut scans = self.scans()?;
        let batch = Batch::new(self.jobs, &self.control);
        let mut search = Search::new(question, &self.ensemble, batch, &self.progress);
        search.conduct(&mut scans)?;

        let banded = |scan: &&mut Scan| self.draws > 0 && !scan.crossings().is_empty();
        let mut has_bands = false;
        for scan in scans.iter_mut().filter(banded) {
            let fresh = |draw| Scan { draw, probes: BTreeMap::new(), ..scan.clone() };
            let mut draws: Vec<Scan> = (1..=self.draws).map(fresh).collect();
            search.conduct(&mut draws)?;
            if !self.control.is_cancelled() {
                scan.of_draws = draws.iter().map(Scan::crossings).collect();
                has_bands = true;
            }
        }
        let thresholds =
            |scan: &Scan| Vec::from_iter(scan.crossings().into_iter().map(|it| scan.threshold(it, question)));
        Ok(Thresholds {
            thresholds: scans.iter().flat_map(thresholds).collect(),
            runs: search.runs,
            interrupted: self.control.is_cancelled(),
            question: question.clone(),
            drawn: has_bands.then_some((self.draws, search.varied)),
            scans,
        })
    }

    /// Refuses what no run is needed to find wrong.
    fn scans(&self) -> Result<Vec<Scan>> {
        let Question { spec, scale, condition, second, .. } = &self.question;
        if self.draws > 0 {
            self.ensemble.check_for_bands(self.draws)?;
        }
        let is_own = |(key, value): &(&str, String)| spec.values.text(key) == Some(value);
        if second.is_none() && !condition.rival().is_empty() && condition.rival().iter().all(is_own) {
            return Err(Error::input("keep", "the run has that setting already, so it would race itself"));
        }
        let scan = |spec: &Spec| {
            for &end in scale.range.iter().flat_map(|range| [range.start(), range.end()]) {
                self.question.at(spec, end)?;
            }
            let value = second.map(|key| spec.values.text_of(&key).to_owned());
            Ok(Scan { spec: spec.clone(), value, draw: 0, probes: BTreeMap::new(), of_draws: Vec::new() })
        };
        if second.is_some() { &self.curve[..] } else { std::slice::from_ref(spec) }.iter().map(scan).collect()
    }
}
