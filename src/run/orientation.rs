//! Which tree a run searches, and the probes behind `branch_on=auto`.
//!
//! The choice depends on the instance, `tests` and `symmetry` alone, so a run and its baseline search the same tree.
//! Results rest on it: the numbers here are part of the model.

use std::sync::PoisonError;

use super::instance::{Comparison, Instance};
use super::spec::Spec;
use super::start::heuristic;
use crate::control::Control;
use crate::error::Result;
use crate::search::{MOST_COUNTED, Probe, least};
use crate::solvers::{BranchOn, Symmetry, TreeShape};

/// The probes of both trees grow wider while that may change the choice, and is cheap beside the search.
const WIDTHS: [usize; 3] = [64, 256, 1024];
const CLEAR_RATIO: u128 = 16;
/// They may take so many nodes, and this part of the smaller tree.
const ALLOWANCE: (u128, u128) = (16_000, 8);
/// A probe of a large instance gives up within about a second.
const MOST_WORK: u64 = 1 << 28;

/// The tree of a run.
#[derive(Clone, Copy, Debug)]
pub struct Orientation {
    pub shape: TreeShape,
    /// What it took to choose, if probes chose.
    pub probe_nodes: Option<u64>,
}

impl Orientation {
    /// Which matrix the probes chose, if they did.
    pub(super) fn choice(&self) -> Option<BranchOn> {
        self.probe_nodes.map(|_| self.shape.branched_on())
    }
}

impl Spec {
    /// If `control` is cancelled first, it is the first matrix; the run then stops at its first step.
    pub(crate) fn orientation(&self, instance: &Instance, control: &Control) -> Result<Orientation> {
        let mut shape = self.named_shape();
        if self.branch_on != BranchOn::Auto || !instance.has_shapes() {
            return Ok(Orientation { shape, probe_nodes: None });
        }
        let Comparison { sizes, probe_nodes } = self.compare_orientations(instance, control)?;
        shape.is_exchanged = sizes.is_some_and(|[first, second]| second < first);
        Ok(Orientation { shape, probe_nodes: Some(probe_nodes) })
    }

    fn named_shape(&self) -> TreeShape {
        TreeShape { is_exchanged: self.branch_on == BranchOn::Second, skips_mirrors: self.symmetry == Symmetry::On }
    }

    /// How many times as many nodes this run's tree seems to have as the other orientation's, and which that is.
    pub(crate) fn gain_from_exchanging(&self, instance: &Instance, control: &Control) -> Option<(f64, BranchOn)> {
        if self.branch_on == BranchOn::Auto || !instance.has_shapes() {
            return None;
        }
        let (shape, [first, second]) = (self.named_shape(), self.compare_orientations(instance, control).ok()?.sizes?);
        let (own, other) = if shape.is_exchanged { (second, first) } else { (first, second) };
        Some((own as f64 / other as f64, shape.exchanged().branched_on()))
    }

    fn compare_orientations(&self, instance: &Instance, control: &Control) -> Result<Comparison> {
        let (tests, skips_mirrors) = (self.tests, self.named_shape().skips_mirrors);
        let kept = || instance.comparisons().lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, comparison)) = kept().iter().find(|(key, _)| *key == (tests, skips_mirrors)) {
            return Ok(comparison);
        }
        let mut incumbent = heuristic(instance, control)?.map(|found| found.value);
        let mut comparison = Comparison { sizes: None, probe_nodes: 0 };
        for width in WIDTHS {
            let probe =
                Probe { tests, incumbent, horizon: None, is_eager: false, width, most_work: MOST_WORK, seed: 0 };
            let solver = |is_exchanged: bool| instance.solver(TreeShape { is_exchanged, skips_mirrors });
            let [first, second] = [false, true].map(|is_exchanged| solver(is_exchanged).probe(&probe, control));
            let (bounded, found) = (first.bounded + second.bounded, least(first.found, second.found));
            (comparison.probe_nodes, incumbent) = (comparison.probe_nodes + bounded, least(incumbent, found));
            let Some((first, second)) = first.size.zip(second.size) else { break };
            comparison.sizes = Some([first, second]);
            let (smaller, larger) = (first.min(second), first.max(second));
            let with_next = u128::from(comparison.probe_nodes + 4 * bounded);
            let is_clear = larger >= CLEAR_RATIO * smaller && found.is_none();
            if is_clear || smaller == MOST_COUNTED || with_next > ALLOWANCE.0 + smaller / ALLOWANCE.1 {
                break;
            }
        }
        if !control.is_cancelled() {
            kept().push(((tests, skips_mirrors), comparison));
        }
        Ok(comparison)
    }
}
