//! How large a search will be, from probes of its tree. No result depends on any of this.

use super::instance::Instance;
use super::spec::Spec;
use super::start::heuristic;
use crate::blame::catching;
use crate::control::{Control, SearchProgress};
use crate::problem::{Cost, TESTS};
use crate::search::{MOST_COUNTED, Probe, least};
use crate::sim::limits::MAX_TIME;

/// So many probes are made of one tree, and their mean is believed if they are within this factor of each other.
const PROBES: u64 = 4;
const AGREEMENT: f64 = 3.0;
/// Narrow probes come first. They are all that a huge tree needs, and may find a better solution to go by.
const FIRST_WIDTHS: [usize; 2] = [4, 64];
/// The last are as wide as this part of the nodes bounded so far, within limits. They then add a few per cent to those.
const LAST_WIDTH: (u64, u64, u64) = (4000, 512, 8192);
const MOST_WORK: u64 = 1 << 30;
/// Probes that disagree still say something if the least is this many times the nodes bounded so far.
const FAR_AHEAD: f64 = 100.0;

/// The nodes of a whole search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub nodes: f64,
    /// It is likely to be far more than this, and nothing better can be said.
    pub is_lower_bound: bool,
}

impl Estimate {
    /// The same for a search that stops at `most` nodes.
    pub fn at_most(self, most: Option<f64>) -> Self {
        most.filter(|&most| most <= self.nodes).map_or(self, |nodes| Self { nodes, is_lower_bound: false })
    }
}

/// Follows one run, and probes its tree again when the incumbent has changed or the run has grown.
pub struct Forecaster<'a> {
    instance: &'a Instance,
    spec: &'a Spec,
    /// The best value that anyone has met. The search is taken to find it soon.
    best: Option<Cost>,
    tree: Option<Estimate>,
    /// When the probes were made, and the nodes that they took.
    probed: Option<(SearchProgress, u64)>,
    /// The nodes bounded under worse incumbents, and the share of the search that they made.
    earlier: (u64, f64),
}

impl<'a> Forecaster<'a> {
    pub fn new(instance: &'a Instance, spec: &'a Spec) -> Self {
        Self { instance, spec, best: None, tree: None, probed: None, earlier: (0, 0.0) }
    }

    /// The nodes that the run will have bounded at its end, or `None` if nothing worth saying is known.
    pub fn estimate(&mut self, reading: &SearchProgress, control: &Control) -> Option<Estimate> {
        self.instance.is_predictable().then(|| self.estimate_anyway(reading, control)).flatten()
    }

    /// The same, whether or not the problem's searches can be foretold.
    pub fn estimate_anyway(&mut self, reading: &SearchProgress, control: &Control) -> Option<Estimate> {
        let has_improved = least(self.best, reading.incumbent) != self.best;
        let is_due = |(then, cost): (SearchProgress, u64)| {
            reading.nodes >= then.nodes.saturating_mul(4) || has_improved && reading.nodes - then.nodes >= 10 * cost
        };
        if self.probed.is_none_or(is_due) {
            // Best-first search would have bounded the same nodes under the better incumbent.
            if let Some(tree) = self.tree.filter(|_| has_improved && !self.spec.strategy().is_best_first()) {
                let (nodes, share) = self.earlier;
                let since = reading.improved_at.saturating_sub(nodes);
                self.earlier = (nodes + since, share + since as f64 / tree.nodes);
            }
            // The run itself will say what is wrong.
            catching(|| self.probe(reading, control)).ok()?;
        }
        let tree = self.tree?;
        let (before, share) = self.earlier;
        let done = reading.nodes as f64;
        let nodes = before as f64 + (1.0 - share) * tree.nodes;
        let in_time = self.spec.values.get(&MAX_TIME).filter(|_| reading.simulated_nanoseconds > 0);
        let estimate = Estimate { nodes, ..tree }
            .at_most(self.spec.max_nodes(self.instance).map(|most| most as f64))
            .at_most(in_time.map(|most| done * most.0 as f64 / reading.simulated_nanoseconds as f64));
        (estimate.nodes > done * if estimate.is_lower_bound { FAR_AHEAD } else { 1.0 }).then_some(estimate)
    }

    fn probe(&mut self, reading: &SearchProgress, control: &Control) {
        let instance = self.instance;
        let spec = self.spec;
        let mut cost = 0;
        let Ok((tree, _)) = spec.tree(instance, control) else { return };
        let Ok(gap) = spec.allowance(&*tree.solver) else { return };
        let guess = heuristic(instance, spec, control).ok().flatten().map(|found| found.value);
        self.best = least(self.best, least(reading.incumbent, guess));
        self.tree = None;
        let (part, narrowest, widest) = LAST_WIDTH;
        let last_width = (reading.nodes / part).clamp(narrowest, widest) as usize;
        // The last width comes again if it has found a better solution.
        for (turn, width) in FIRST_WIDTHS.into_iter().chain([last_width; 2]).enumerate() {
            let best = self.best;
            let horizon = best.map(|best| gap.cutoff(best));
            let is_best_first = spec.strategy().is_best_first();
            let incumbent = if is_best_first { reading.incumbent } else { best };
            let tests = spec.values.get(&TESTS);
            let is_eager = spec.strategy().is_eager();
            let most_work = MOST_WORK;
            let size = |seed: u64| {
                let probe = Probe { tests, incumbent, horizon, is_eager, width, most_work, seed };
                let probed = tree.solver.probe(&probe, control);
                self.best = least(self.best, probed.found);
                cost += probed.bounded;
                probed.size
            };
            let Some(sizes) = (1..=PROBES).map(size).collect::<Option<Vec<u128>>>() else { break };
            self.tree = Some(summary(&sizes));
            let is_last = turn == FIRST_WIDTHS.len() && self.best == best;
            if is_last || sizes.iter().all(|&size| size == MOST_COUNTED) {
                break;
            }
        }
        self.probed = Some((*reading, cost));
    }
}

fn summary(sizes: &[u128]) -> Estimate {
    let (least, most) = sizes.iter().fold((u128::MAX, 0), |(least, most), &size| (least.min(size), most.max(size)));
    let is_lower_bound = most == MOST_COUNTED || most as f64 > AGREEMENT * least as f64;
    let mean = sizes.iter().sum::<u128>() as f64 / sizes.len() as f64;
    Estimate { nodes: if is_lower_bound { least as f64 } else { mean }, is_lower_bound }
}
