//! The values that a numeric setting can be tried at. Each is a whole *amount* of the setting's least unit.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::format::Unit;
use crate::names::quoted;
use crate::setting::{Key, Kind};
use crate::study::list::{Grain, quantity, unit_of};
use crate::units::Bytes;

/// Two values are close if they differ by one part in so many.
const CLOSE: u64 = 100;
/// A scan reaches this many times the setting's own value, up and down.
const REACH: u64 = 16;
/// Beyond the usual range, one in so many steps is tried.
const OUTER_STRIDE: usize = 4;
const UNLIMITED: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub struct Scale {
    pub key: Key,
    grain: Grain,
    /// What the user gave, with both ends.
    pub range: Option<RangeInclusive<u64>>,
}

impl Scale {
    pub fn of(key: Key) -> Result<Self> {
        let example = if key.kind == Kind::Text { "+0%" } else { "0" };
        let cause = || format!("`{}` is no number; a sweep compares its values", key.name);
        let grain = Grain::of(&key, example).ok_or_else(|| Error::input("vary", cause()))?;
        Ok(Self { key, grain, range: None })
    }

    /// The same within `FROM..TO`.
    pub fn within(&self, range: &str) -> Result<Self> {
        let refused = |cause: String| Error::input("range", cause);
        let ends = range.split_once("..").filter(|_| !range.contains([':', ',']));
        let (from, to) = ends.ok_or_else(|| refused(format!("{} is not FROM..TO, as in 1ms..1s", quoted(range))))?;
        let to = to.trim_start_matches('=');
        let scale = Self { grain: Grain::of(&self.key, range).unwrap_or(self.grain), ..self.clone() };
        let from = scale.amount(from).map_err(refused)?;
        let to = scale.amount(to).map_err(refused)?;
        if from >= to {
            return Err(refused(format!("{} does not rise", quoted(range))));
        }
        Ok(Self { range: Some(from..=to), ..scale })
    }

    pub fn amount(&self, text: &str) -> Result<u64, String> {
        if text.trim().eq_ignore_ascii_case("unlimited") { Ok(UNLIMITED) } else { self.grain.amount(text) }
    }

    /// As [`Spec::set`](crate::Spec::set) reads it.
    pub fn text(&self, amount: u64) -> String {
        match self.grain {
            _ if amount == UNLIMITED => "unlimited".to_owned(),
            Grain::Of(Kind::Bytes) => Bytes(amount).in_binary_units(),
            grain => grain.text(amount),
        }
    }

    pub fn kind(&self) -> Kind {
        match self.grain {
            Grain::Of(kind) => kind,
            Grain::Femtoseconds => Kind::Duration,
        }
    }

    /// In its [unit](Self::unit).
    pub fn number(&self, amount: u64) -> f64 {
        quantity(self.kind(), &self.text(amount)).unwrap_or(0.0)
    }

    pub fn unit(&self) -> Unit {
        if self.kind() == Kind::Text { Unit::Percent } else { unit_of(self.kind()) }
    }

    /// Where most thresholds of its kind lie, and the most that is ever tried.
    fn extent(&self) -> (RangeInclusive<u64>, u64) {
        let ten = |power: u32| 10u64.pow(power);
        match self.grain {
            Grain::Of(Kind::Duration) => (ten(3)..=ten(11), ten(15)),
            Grain::Femtoseconds => (ten(6)..=ten(14), ten(18)),
            Grain::Of(Kind::Bytes) => (1 << 8..=1 << 34, 1 << 50),
            Grain::Of(Kind::Rate) => (ten(2)..=ten(11), ten(15)),
            Grain::Of(Kind::Factor | Kind::Text) => (ten(3)..=ten(9), ten(12)),
            Grain::Of(Kind::Count | Kind::Choice(_)) => (1..=1 << 12, 1 << 40),
        }
    }

    /// Round amounts, rising by a factor of 2 to 4.
    fn steps(&self) -> Vec<u64> {
        let powers = |base: u64| std::iter::successors(Some(1u64), move |amount| amount.checked_mul(base));
        let all: Vec<u64> = match self.kind() {
            Kind::Count => powers(2).collect(),
            Kind::Bytes => powers(4).collect(),
            _ => powers(10).flat_map(|power| [power, power.saturating_mul(3)]).collect(),
        };
        all.into_iter().take_while(|&amount| amount <= self.extent().1).collect()
    }

    fn usual(&self, own: Option<u64>) -> RangeInclusive<u64> {
        let (least, most) = self.extent().0.into_inner();
        match own.filter(|own| (1..UNLIMITED).contains(own)) {
            Some(own) => least.min(own / REACH)..=most.max(own.saturating_mul(REACH)),
            None => least..=most,
        }
    }

    /// The first scan, for a setting that has the amount `own`.
    pub fn coarse(&self, own: Option<u64>) -> Vec<u64> {
        let usual = self.usual(own);
        let (least, most) = self.key.range;
        let Some(range) = self.range.clone() else {
            let steps = self.steps().into_iter().chain([most]).filter(|amount| usual.contains(amount));
            return steps.chain([least]).chain(own.filter(|&own| own < UNLIMITED)).collect();
        };
        // Between zero and the usual range lie as many steps again, which seldom differ.
        let least = if *range.start() == 0 { (*usual.start()).min(range.end() / (REACH * REACH)) } else { 0 };
        let steps = self.steps().into_iter().filter(|&amount| amount >= least).chain(own);
        let mut amounts: Vec<u64> = steps.filter(|amount| range.contains(amount)).collect();
        if amounts.len() < OUTER_STRIDE {
            amounts.extend(self.parts(*range.start(), *range.end(), OUTER_STRIDE));
        }
        amounts.into_iter().chain([*range.start(), *range.end()]).collect()
    }

    /// What is left to scan if that shows no change.
    pub fn outer(&self, own: Option<u64>) -> Vec<u64> {
        if self.range.is_some() {
            return Vec::new();
        }
        let usual = self.usual(own);
        let steps = self.steps().into_iter().step_by(OUTER_STRIDE).chain([self.key.range.1, UNLIMITED]);
        steps.filter(|amount| !usual.contains(amount)).collect()
    }

    /// The amounts that cut `low..high` into so many parts of equal ratio. There are none if the ends are close.
    pub fn parts(&self, low: u64, high: u64, parts: usize) -> Vec<u64> {
        let gap = if self.kind() == Kind::Count { 1 } else { (low / CLOSE).max(1) };
        if high - low <= gap || high == UNLIMITED {
            return Vec::new();
        }
        let start = low.max(1) as f64;
        let cut = |part: usize| {
            let exact = (start * libm::pow(high as f64 / start, part as f64 / parts as f64)).round() as u64;
            Some(self.rounded(exact))
                .filter(|round| (low + 1..high).contains(round))
                .unwrap_or(exact.clamp(low + 1, high - 1))
        };
        (1..parts).map(cut).collect()
    }

    /// The nearest of the roundest amounts that are close to their neighbours.
    pub fn rounded(&self, amount: u64) -> u64 {
        let gap = (amount / CLOSE).max(1);
        let step = match self.kind() {
            Kind::Count => 1,
            Kind::Bytes => 1 << gap.ilog2(),
            _ => 10u64.pow(gap.ilog10()),
        };
        amount.saturating_add(step / 2) / step * step
    }
}
