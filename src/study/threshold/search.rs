//! Which values are tried: a coarse scan, a finer one across each change, and then halving.
//!
//! All scans take each step together, so that their runs go side by side. A step depends only on the results before it.

use std::collections::HashSet;

use super::findings::Scan;
use super::question::Question;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Batch, Limit, RunName, Spec, reached_the_cap, run_with};
use crate::study::ensemble::{Ensemble, Varied};
use crate::study::sweep::Measures;

/// Halving alone would find one crossing of several that lie close together.
const FINE_PARTS: usize = 8;
/// Where the middle value is not allowed, others are sought among so many parts.
const FALLBACK_PARTS: usize = 64;

pub struct Search<'a> {
    question: &'a Question,
    ensemble: &'a Ensemble,
    batch: Batch<Measures>,
    /// Told the number of runs after each.
    progress: &'a dyn Fn(usize),
    pub runs: usize,
    pub varied: Varied,
}

/// The amounts that the settings of a scan do not allow.
#[derive(Default)]
struct Refusals {
    amounts: HashSet<u64>,
    first: Option<Error>,
}

impl Refusals {
    fn add(&mut self, amount: u64, error: Error) {
        self.amounts.insert(amount);
        self.first.get_or_insert(error);
    }
}

impl<'a> Search<'a> {
    pub fn new(
        question: &'a Question,
        ensemble: &'a Ensemble,
        batch: Batch<Measures>,
        progress: &'a dyn Fn(usize),
    ) -> Self {
        Self { question, ensemble, batch, progress, runs: 0, varied: Varied::new(&question.spec) }
    }

    pub fn conduct(&mut self, scans: &mut [Scan]) -> Result<()> {
        let scale = &self.question.scale;
        let own = |scan: &Scan| scale.amount(scan.spec.values.text_of(&scale.key)).ok();
        let refusals = &mut Vec::from_iter(scans.iter().map(|_| Refusals::default()));
        self.step(scans, refusals, |scan, _| scale.coarse(own(scan)))?;
        self.step(
            scans,
            refusals,
            |scan, _| if scan.crossings().is_empty() { scale.outer(own(scan)) } else { Vec::new() },
        )?;
        self.step(scans, refusals, |scan, _| {
            scan.crossings().iter().flat_map(|crossing| scale.parts(crossing.low, crossing.high, FINE_PARTS)).collect()
        })?;
        let middles = |scan: &Scan, refused: &HashSet<u64>| {
            let inside =
                |low, high| [2, FINE_PARTS, FALLBACK_PARTS].map(|parts| scale.parts(low, high, parts)).concat();
            let allowed = |amounts: Vec<u64>| amounts.into_iter().find(|amount| !refused.contains(amount));
            scan.crossings().iter().filter_map(|crossing| allowed(inside(crossing.low, crossing.high))).collect()
        };
        while self.step(scans, refusals, middles)? {}
        let unscanned = scans.iter().zip(refusals).find(|(scan, _)| scan.probes.is_empty());
        unscanned.and_then(|(_, it)| it.first.take()).filter(|_| !self.batch.control.is_cancelled()).map_or(Ok(()), Err)
    }

    /// Tries the amounts that are `wanted` of each scan, and says whether there were any.
    fn step(
        &mut self,
        scans: &mut [Scan],
        refusals: &mut [Refusals],
        wanted: impl Fn(&Scan, &HashSet<u64>) -> Vec<u64>,
    ) -> Result<bool> {
        let mut planned = Vec::new();
        let mut were_any = false;
        for (place, scan) in scans.iter().enumerate() {
            let mut amounts = wanted(scan, &refusals[place].amounts);
            amounts.sort_unstable();
            amounts.dedup();
            for amount in amounts.into_iter().filter(|amount| !scan.probes.contains_key(amount)) {
                were_any = true;
                match self.specs(scan, amount) {
                    Ok(specs) => planned.push((place, amount, specs)),
                    Err(error) => refusals[place].add(amount, error),
                }
            }
        }
        self.make(&Vec::from_iter(planned.iter().flat_map(|(_, _, specs)| specs)))?;
        for (place, amount, specs) in planned {
            match self.results(&specs) {
                Ok(Some((run, other))) => {
                    _ = scans[place].probes.insert(amount, self.question.judge(&specs[0], run, other))
                }
                Ok(None) => {}
                // Such as a latency that takes the run past the end of the clock.
                Err(error @ Error::Input { .. }) => refusals[place].add(amount, error),
                Err(error) => return Err(error),
            }
        }
        Ok(were_any && !self.batch.control.is_cancelled())
    }

    fn specs(&mut self, scan: &Scan, amount: u64) -> Result<Vec<Spec>> {
        let mut specs = self.question.runs(&scan.spec, amount)?;
        for spec in specs.iter_mut().filter(|_| scan.draw > 0) {
            let draw = self.ensemble.draw(scan.draw, &self.question.instance, spec)?;
            self.varied.add(&draw.settings);
            *spec = draw.spec;
        }
        Ok(specs)
    }

    fn make(&mut self, specs: &[&Spec]) -> Result<()> {
        let instance = &self.question.instance;
        let names: Vec<_> = specs.iter().map(|spec| RunName::of(instance, spec)).collect();
        let run = |place: usize, control: &Control| Ok(Measures::of(&run_with(instance, specs[place], control)?));
        let count = |_: &Batch<Measures>, _| {
            self.runs += 1;
            (self.progress)(self.runs);
        };
        self.batch.make(&names, None, run, count).map(drop)
    }

    /// Of the run and of any other. `None` if they were interrupted, or the failure was told for another amount.
    fn results(&mut self, specs: &[Spec]) -> Result<Option<(Measures, Option<Measures>)>> {
        let instance = &self.question.instance;
        let names: Vec<_> = specs.iter().map(|spec| RunName::of(instance, spec)).collect();
        self.batch.first_failure(&names)?;
        let made: Option<Vec<&Measures>> = names.iter().map(|name| self.batch.made(name)).collect();
        if made.iter().flatten().any(|run| run.limit == Some(Limit::HostMemory)) {
            return Err(reached_the_cap(instance));
        }
        Ok(made.map(|made| (made[0].clone(), made.get(1).copied().cloned())))
    }
}
