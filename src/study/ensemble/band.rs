//! One run and its baseline, made again in each draw.

use std::collections::BTreeSet;

use serde::Serialize;

use super::draws::Ensemble;
use super::range::Range;
use super::varied::Varied;
use crate::control::Control;
use crate::error::Result;
use crate::names::{counted, listed};
use crate::run::{Batch, Instance, Limit, Outcome, RunName, Spec, Status, Summary, run_with};

/// How long a run took.
#[derive(Clone, Debug, Serialize)]
pub struct Timing {
    pub status: Status,
    pub simulated_seconds: f64,
    pub rounds: Option<u64>,
    pub fingerprint: String,
    #[serde(skip)]
    limit: Option<Limit>,
}

impl Summary for Timing {
    fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

impl From<&Outcome> for Timing {
    fn from(outcome: &Outcome) -> Self {
        let Outcome { status, limit, simulated_seconds, rounds, .. } = *outcome;
        Self { status, limit, simulated_seconds, rounds, fingerprint: outcome.fingerprint.clone() }
    }
}

impl Timing {
    /// `None` unless it finished.
    pub fn seconds(&self) -> Option<f64> {
        self.status.is_finished().then_some(self.simulated_seconds)
    }
}

/// The two runs of one draw.
#[derive(Clone, Debug)]
pub struct DrawnPair {
    pub draw: usize,
    pub settings: Vec<(&'static str, String)>,
    pub run: Timing,
    pub baseline: Timing,
}

impl DrawnPair {
    pub fn speedup(&self) -> Option<f64> {
        Some(self.baseline.seconds()? / self.run.seconds()?).filter(|speedup| speedup.is_finite())
    }
}

#[derive(Clone, Debug)]
pub struct Band {
    /// The draws that were made: all, unless they were cancelled.
    pub pairs: Vec<DrawnPair>,
    pub varied: Varied,
}

impl Band {
    /// Over the draws in which both runs finished.
    pub fn speedup(&self) -> Option<Range> {
        Range::of(self.pairs.iter().filter_map(DrawnPair::speedup))
    }

    /// The run's time, over the draws in which it finished.
    pub fn seconds(&self) -> Option<Range> {
        Range::of(self.pairs.iter().filter_map(|pair| pair.run.seconds()))
    }

    /// Why the run of `spec` lies outside the band, if it does with these figures.
    pub fn why_outside(&self, spec: &Spec, seconds: Option<f64>, speedup: Option<f64>) -> Option<String> {
        let is_outside =
            |range: Option<Range>, own: Option<f64>| range.zip(own).is_some_and(|(range, own)| !range.contains(own));
        if !is_outside(self.seconds(), seconds) && !is_outside(self.speedup(), speedup) {
            return None;
        }
        let slower =
            self.pairs.iter().filter(|pair| pair.run.seconds().is_none_or(|drawn| Some(drawn) > seconds)).count();
        let ends = listed(&self.varied.at_an_end(spec));
        let ends = if ends.is_empty() { ends } else { format!(" The draws lie all to one side of its {ends}.") };
        let all = counted(self.pairs.len(), "draw");
        Some(format!(
            "The run itself lies outside the band: it is none of the {all}, of which {slower} are slower.{ends}"
        ))
    }

    /// What the band stands for, and what it lacks.
    pub fn caption(&self) -> String {
        let lacking = match self.pairs.iter().filter(|pair| pair.speedup().is_none()).count() {
            0 => String::new(),
            some => format!(" In {some} of them a run did not finish; those are left out."),
        };
        format!("A band runs {}.{lacking}", self.varied.band(self.pairs.len(), |_| true))
    }
}

impl Ensemble {
    /// The band of `spec` against its first `against` processors. `progress` is told the runs done, and their number.
    pub fn band(
        &self,
        draws: usize,
        instance: &Instance,
        spec: &Spec,
        against: usize,
        batch: &mut Batch<Timing>,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Band> {
        self.check_for_bands(draws)?;
        let baseline = spec.baseline(against);
        let both = |number| [spec, &baseline].map(|spec| self.draw(number, instance, spec));
        let drawn = (1..=draws).flat_map(both).collect::<Result<Vec<_>>>()?;
        let names: Vec<_> = drawn.iter().map(|draw| RunName::of(instance, &draw.spec)).collect();
        let wanted = BTreeSet::from_iter(names.iter().filter(|name| batch.get(name).is_none())).len();
        let run = |at: usize, control: &Control| Ok(Timing::from(&run_with(instance, &drawn[at].spec, control)?));
        let mut done = 0;
        batch.make(&names, None, run, |_, _| {
            done += 1;
            progress(done, wanted);
        })?;
        batch.first_failure(&names)?;
        let mut band = Band { pairs: Vec::new(), varied: Varied::new(spec) };
        for (draw, (parts, names)) in (1..).zip(drawn.chunks(2).zip(names.chunks(2))) {
            let Some((run, baseline)) = batch.made(&names[0]).cloned().zip(batch.made(&names[1]).cloned()) else {
                continue;
            };
            parts.iter().for_each(|part| band.varied.add(&part.settings));
            band.pairs.push(DrawnPair { draw, settings: parts[0].settings.clone(), run, baseline });
        }
        Ok(band)
    }
}
