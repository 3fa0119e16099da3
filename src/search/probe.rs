//! The size of a tree, estimated from a sample of each level. Nothing here is part of a search.
//!
//! Each node of the sample stands for so many of its level. When a level has more nodes than the probe's width, some are
//! drawn to stand for the rest, more readily the further their keys lie below the incumbent. The estimate is unbiased but
//! for rounding, and exact if no level is too wide. All of it is in integers, so that a choice may rest on it.

use crate::control::Control;
use crate::problem::{Bound, Context, Cost, Problem, Tests, round_up};
use crate::random::{Draws, Purpose};

/// The weight of a node that stands for itself alone.
const ONE: u128 = 1 << 8;
/// A probe ends once it has counted so many nodes, which keeps its sums within 128 bits.
pub const MOST_COUNTED: u128 = 1 << 64;
/// Keys are told apart in this many steps.
const GAP_STEPS: u128 = 32;

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub tests: Tests,
    /// What the search is taken to know throughout.
    pub incumbent: Option<Cost>,
    /// Best-first search ends at the optimum, and so takes no node whose key reaches this.
    pub horizon: Option<Cost>,
    /// Whether it has bounded such nodes all the same.
    pub is_eager: bool,
    /// The most nodes bounded at one level.
    pub width: usize,
    /// It gives up after so much counted work, of all kinds together.
    pub most_work: u64,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probed {
    /// The nodes that the search would bound, up to [`MOST_COUNTED`]. `None` if the probe gave up or was cancelled.
    pub size: Option<u128>,
    /// The nodes that the probe bounded.
    pub bounded: u64,
    /// The best solution that it met below the incumbent.
    pub found: Option<Cost>,
}

struct Sampled<N> {
    node: N,
    key: Cost,
    weight: u128,
}

impl Probe {
    pub fn run<P: Problem>(&self, problem: &P, control: &Control) -> Probed {
        let mut context = Context { incumbent: self.incumbent, tests: self.tests, ..Context::default() };
        let mut workspace = P::Workspace::default();
        let mut draws = Draws::new(self.seed, Purpose::Probes, 0);
        let limit = super::least(self.incumbent, self.horizon);
        let is_taken = |key: Cost| limit.is_none_or(|limit| key < limit);
        let mut probed = Probed { size: None, bounded: 0, found: None };
        let mut total = 0;
        let mut level = vec![Sampled { node: problem.root(), key: Cost::MIN, weight: ONE }];
        while !level.is_empty() && total < MOST_COUNTED * ONE {
            let mut next = Vec::new();
            for Sampled { mut node, weight, .. } in level {
                let work = context.work.total().saturating_add(probed.bounded);
                if work > self.most_work || context.failure.is_some() || control.is_cancelled() {
                    return probed;
                }
                total += weight;
                probed.bounded += 1;
                let (bound, value) = match problem.bound(&mut node, &mut workspace, &mut context) {
                    Bound::AtLeast(bound) => (Some(bound), None),
                    Bound::Solved(value, _) => (None, Some(value)),
                    Bound::Offer { bound, value, .. } => (Some(bound), Some(value)),
                    Bound::Infeasible => (None, None),
                };
                let better = value.filter(|&value| self.incumbent.is_none_or(|incumbent| value < incumbent));
                probed.found = super::least(probed.found, better);
                if let Some(bound) = bound.filter(|&bound| is_taken(round_up(bound, problem.granularity()))) {
                    problem.branch(node, &mut workspace, &mut context, &mut |node, increase| {
                        let key = bound.saturating_add(increase);
                        if is_taken(key) {
                            next.push(Sampled { node, key, weight });
                        } else if self.is_eager {
                            total += weight;
                        }
                    });
                }
            }
            level = thinned(next, self.width, limit, &mut draws);
        }
        Probed { size: Some((total / ONE).min(MOST_COUNTED)), ..probed }
    }
}

/// At most `width` of `level`, whose expected weights are those that they had.
fn thinned<N>(mut level: Vec<Sampled<N>>, width: usize, limit: Option<Cost>, draws: &mut Draws) -> Vec<Sampled<N>> {
    if level.len() <= width {
        return level;
    }
    level.sort_by_key(|sampled| sampled.key);
    let gap = |key: Cost| limit.map_or(1, |limit| u128::from(limit.abs_diff(key)));
    let widest = gap(level[0].key);
    // On the instances tried, the first power does about as well, and the third worse.
    let promise = |sampled: &Sampled<N>| (gap(sampled.key) * GAP_STEPS).div_ceil(widest).pow(2);
    let score = |sampled: &Sampled<N>| sampled.weight * promise(sampled);

    // A node whose score reaches the spacing is kept for sure, and the rest of the width is spread over the others.
    let mut scores: Vec<u128> = level.iter().map(score).collect();
    scores.sort_unstable();
    let mut sum = scores.iter().sum::<u128>();
    let mut places = width as u128;
    while let Some(largest) = scores.pop().filter(|&largest| places > 1 && largest >= sum.div_ceil(places)) {
        sum -= largest;
        places -= 1;
    }
    let spacing = sum.div_ceil(places);
    let mut covered = (u128::from(draws.any()) << 64 | u128::from(draws.any())) % spacing;
    level.retain_mut(|sampled| {
        if score(sampled) >= spacing {
            return true;
        }
        covered += score(sampled);
        let is_drawn = covered >= spacing;
        covered %= spacing;
        sampled.weight = spacing / promise(sampled);
        is_drawn
    });
    level
}
