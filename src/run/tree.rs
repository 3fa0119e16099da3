//! Which tree a run searches, and the probes behind a problem's choice `auto`.
//!
//! The choice depends on the instance, `tests` and the problem's settings alone, so a run and its baseline search the
//! same tree. Results rest on it: the numbers here are part of the model.

use std::sync::{Arc, PoisonError};

use super::instance::{Comparison, Instance, InstanceTree};
use super::spec::Spec;
use super::start::heuristic;
use crate::control::Control;
use crate::error::Result;
use crate::problem::TESTS;
use crate::search::{MOST_COUNTED, Probe, least};
use crate::setting::{Key, Kind};

pub const AUTO: &str = "auto";
/// The probes of all trees grow wider while that may change the choice, and is cheap beside the search.
const WIDTHS: [usize; 3] = [64, 256, 1024];
const CLEAR_RATIO: u128 = 16;
/// They may take so many nodes, and this part of the smallest tree.
const ALLOWANCE: (u128, u128) = (16_000, 8);
/// A probe of a large instance gives up within about a second.
const MOST_WORK: u64 = 1 << 28;

/// A value of a probed setting.
#[derive(Clone, Debug)]
pub struct ProbedChoice {
    pub key: Key,
    pub value: String,
    /// What it took to choose.
    pub probe_nodes: u64,
}

/// The setting of `instance` that probes can choose, and its other values. A problem has one at most.
pub fn probed_setting(instance: &Instance) -> Option<(&Key, Vec<&'static str>)> {
    let key = instance.keys().iter().find(|key| key.probed.is_some())?;
    let Kind::Choice(names) = key.kind else { return None };
    let others: Vec<_> = names.iter().copied().filter(|&name| name != AUTO).collect();
    (others.len() > 1).then_some((key, others))
}

impl Spec {
    /// The run's tree, and what probes chose for it.
    ///
    /// If `control` is cancelled first, they choose the first value; the run then stops at its first step.
    pub(crate) fn tree(
        &self,
        instance: &Instance,
        control: &Control,
    ) -> Result<(Arc<InstanceTree>, Option<ProbedChoice>)> {
        let Some((key, values)) = probed_setting(instance).filter(|(key, _)| self.values.text_of(key) == AUTO) else {
            return Ok((instance.tree(&self.values), None));
        };
        let Comparison { sizes, probe_nodes } = self.compare_trees(instance, key, &values, control)?;
        let value = values[(0..sizes.len()).min_by_key(|&place| sizes[place]).unwrap_or(0)];
        let choice = ProbedChoice { key: *key, value: value.to_owned(), probe_nodes };
        Ok((self.tree_with(instance, key, value), Some(choice)))
    }

    fn tree_with(&self, instance: &Instance, key: &Key, value: &str) -> Arc<InstanceTree> {
        let mut values = self.values.clone();
        values.presume(key.name, value.to_owned());
        instance.tree(&values)
    }

    /// How many times as many nodes this run's tree seems to have as the smallest other, and which that is.
    pub(crate) fn gain_from_another_tree(&self, instance: &Instance, control: &Control) -> Option<(f64, ProbedChoice)> {
        let (key, values) = probed_setting(instance)?;
        let own = values.iter().position(|&value| value == self.values.text_of(key))?;
        let Comparison { sizes, probe_nodes } =
            self.guarding(instance, || self.compare_trees(instance, key, &values, control)).ok()?;
        let other = (0..sizes.len()).filter(|&place| place != own).min_by_key(|&place| sizes[place])?;
        Some((
            sizes[own] as f64 / sizes[other] as f64,
            ProbedChoice { key: *key, value: values[other].to_owned(), probe_nodes },
        ))
    }

    fn compare_trees(&self, instance: &Instance, key: &Key, values: &[&str], control: &Control) -> Result<Comparison> {
        let tests = self.values.get(&TESTS);
        let trees: Vec<_> = values.iter().map(|value| self.tree_with(instance, key, value)).collect();
        let kept = || trees[0].comparisons.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, comparison)) = kept().iter().find(|(known, _)| *known == tests) {
            return Ok(comparison.clone());
        }
        let mut incumbent = heuristic(instance, self, control)?.map(|found| found.value);
        let mut comparison = Comparison::default();
        for width in WIDTHS {
            let probe =
                Probe { tests, incumbent, horizon: None, is_eager: false, width, most_work: MOST_WORK, seed: 0 };
            let probed: Vec<_> = trees.iter().map(|tree| tree.solver.probe(&probe, control)).collect();
            let bounded: u64 = probed.iter().map(|one| one.bounded).sum();
            let found = probed.iter().filter_map(|one| one.found).min();
            comparison.probe_nodes += bounded;
            incumbent = least(incumbent, found);
            let Some(mut sizes) = probed.iter().map(|one| one.size).collect::<Option<Vec<_>>>() else { break };
            comparison.sizes.clone_from(&sizes);
            sizes.sort_unstable();
            let with_next = u128::from(comparison.probe_nodes + 4 * bounded);
            let is_clear = sizes[1] >= CLEAR_RATIO * sizes[0] && found.is_none();
            if is_clear || sizes[0] == MOST_COUNTED || with_next > ALLOWANCE.0 + sizes[0] / ALLOWANCE.1 {
                break;
            }
        }
        if !control.is_cancelled() {
            kept().push((tests, comparison.clone()));
        }
        Ok(comparison)
    }
}
