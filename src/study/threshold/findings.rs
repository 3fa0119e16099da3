//! What a search for thresholds found.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::question::Question;
use crate::run::Spec;
use crate::study::ensemble::{Range, Varied};
use crate::study::sweep::Measures;

/// The answer of a [`Finder`](super::Finder).
///
/// It displays as `meiko threshold` prints it, and serialises as its JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Thresholds {
    /// In the order of the second setting's values, if there is one, and then rising.
    pub thresholds: Vec<Threshold>,
    /// How many runs were made.
    pub runs: usize,
    /// Whether the search was cancelled, so that thresholds may be missing or not yet narrow.
    pub interrupted: bool,
    pub(crate) question: Question,
    pub(crate) scans: Vec<Scan>,
    /// How many draws were made, and of what.
    pub(crate) drawn: Option<(usize, Varied)>,
}

impl Thresholds {
    /// A warning for the setting that was varied, and for each of `given`, if it can act on none of the runs.
    pub(crate) fn idle_settings<'a>(&self, given: impl Iterator<Item = &'a str>) -> Vec<String> {
        let Question { instance, scale, .. } = &self.question;
        let runs = |scan: &Scan| Vec::from_iter(scan.probes.keys().flat_map(|&at| self.question.runs(&scan.spec, at)));
        let specs: Vec<Spec> = self.scans.iter().flat_map(runs).flatten().collect();
        let warning = |name: &str| {
            let warnings: Option<Vec<_>> = specs.iter().map(|spec| spec.idle_warning(Some(instance), name)).collect();
            warnings?.into_iter().next()
        };
        given.filter(|&name| name != scale.key.name).chain([scale.key.name]).filter_map(warning).collect()
    }
}

/// Two neighbouring values, at one of which the condition holds. Each is written as [`Spec::set`] reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Threshold {
    /// The one at which it holds.
    pub holds_at: String,
    /// The one at which it does not.
    pub fails_at: String,
    /// Whether `holds_at` is the smaller.
    pub holds_below: bool,
    /// The second setting and its value, on a [curve](super::Finder::curve).
    pub set: Option<(&'static str, String)>,
    /// From the 5th to the 95th percentile of the draws' thresholds, with an [ensemble](super::Finder::ensemble).
    pub band: Option<RangeInclusive<String>>,
}

/// The runs at one value.
#[derive(Clone, Debug)]
pub struct Probe {
    pub holds: bool,
    /// What the condition is about. `None` if a run that it needs did not finish.
    pub figure: Option<f64>,
    pub run: Measures,
    /// The baseline or the rival.
    pub other: Option<Measures>,
}

/// The values tried, with all other settings fixed.
#[derive(Clone, Debug)]
pub struct Scan {
    pub spec: Spec,
    /// That of the second setting.
    pub value: Option<String>,
    /// Of the ensemble, or 0 for the runs as they were given.
    pub draw: usize,
    pub probes: BTreeMap<u64, Probe>,
    /// The crossings of each draw.
    pub of_draws: Vec<Vec<Crossing>>,
}

/// Two amounts with none tried between them, at which the condition differs.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub low: u64,
    pub high: u64,
    pub holds_below: bool,
}

impl Crossing {
    pub fn holds_at(self) -> u64 {
        if self.holds_below { self.low } else { self.high }
    }

    pub fn fails_at(self) -> u64 {
        if self.holds_below { self.high } else { self.low }
    }
}

impl Scan {
    pub fn crossings(&self) -> Vec<Crossing> {
        let neighbours = self.probes.iter().zip(self.probes.iter().skip(1));
        let changes = neighbours.filter(|((_, below), (_, above))| below.holds != above.holds);
        changes.map(|((&low, below), (&high, _))| Crossing { low, high, holds_below: below.holds }).collect()
    }

    /// Where the condition holds at the nearest crossing of each draw that goes the same way, if it has one.
    pub fn drawn(&self, crossing: Crossing) -> Vec<Option<u64>> {
        let own = crossing.holds_at().max(1);
        let distance = |&other: &u64| (u128::from(own.max(other)) << 32) / u128::from(own.min(other).max(1));
        let nearest = |crossings: &Vec<Crossing>| {
            let alike = crossings.iter().filter(|other| other.holds_below == crossing.holds_below);
            alike.map(|other| other.holds_at()).min_by_key(distance)
        };
        self.of_draws.iter().map(nearest).collect()
    }

    pub fn band(&self, crossing: Crossing, question: &Question) -> Option<[u64; 2]> {
        let drawn = self.drawn(crossing);
        let Range { low, high } = Range::of(drawn.iter().flatten().map(|&amount| amount as f64))?;
        Some([low, high].map(|end| question.scale.rounded(end.round() as u64)))
    }

    pub fn threshold(&self, crossing: Crossing, question: &Question) -> Threshold {
        let text = |amount| question.scale.text(amount);
        Threshold {
            holds_at: text(crossing.holds_at()),
            fails_at: text(crossing.fails_at()),
            holds_below: crossing.holds_below,
            set: question.second.map(|key| key.name).zip(self.value.clone()),
            band: self.band(crossing, question).map(|[low, high]| text(low)..=text(high)),
        }
    }
}
