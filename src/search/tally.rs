//! What an observer counts over all processors, and the checks that follow from it. None of it steers a search.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::footprint::{table_bytes, tree_bytes};
use crate::problem::Cost;

/// A verified solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub value: Cost,
    pub solution: serde_json::Value,
}

#[derive(Default)]
pub struct Tally {
    /// How many nodes outlived their bounding, by bound. Those below the optimum were critical.
    survivors: FxHashMap<Cost, u64>,
    /// The last of them, if they had one bound, until another comes. This spares a tree without bounds the table.
    latest_survivors: (Cost, u64),
    pub bounded: u64,
    pub iterations: u64,
    /// How often the root was stored.
    pub roots: u64,
    /// Nodes that have entered a pool for the first time.
    pub born: u64,
    /// Nodes that have left one for good.
    pub retired: u64,
    pub best: Option<Found>,
    /// The least bound of what only the setting `gap` has ruled out.
    pub forgone: Option<Cost>,
    /// The values that improved on their finder's incumbent, until someone clears the list.
    pub finds: Vec<Cost>,
    /// All such values, and each value that was adopted with the first processor to do so.
    found: BTreeSet<Cost>,
    pub adopted: BTreeMap<Cost, usize>,
}

impl Tally {
    pub(super) fn add_find(&mut self, found: Found) {
        self.finds.push(found.value);
        self.found.insert(found.value);
        if self.best.as_ref().is_none_or(|best| found.value < best.value) {
            self.best = Some(found);
        }
    }

    #[inline(always)]
    pub(super) fn count_survivor(&mut self, bound: Cost) {
        if bound != self.latest_survivors.0 {
            let (earlier, count) = std::mem::replace(&mut self.latest_survivors, (bound, 0));
            self.add_survivors(earlier, count);
        }
        self.latest_survivors.1 += 1;
    }

    fn add_survivors(&mut self, bound: Cost, count: u64) {
        *self.survivors.entry(bound).or_default() += count;
    }

    fn survivors(&self) -> impl Iterator<Item = (Cost, u64)> {
        self.survivors.iter().map(|(&bound, &count)| (bound, count)).chain([self.latest_survivors])
    }

    pub fn critical_nodes(&self, optimum: Option<Cost>) -> u64 {
        let critical = self.survivors().filter(|&(bound, _)| optimum.is_none_or(|optimum| bound < optimum));
        critical.map(|(_, count)| count).sum()
    }

    /// Nodes in pools and in messages.
    pub fn live(&self) -> u64 {
        self.born.saturating_sub(self.retired)
    }

    /// Whether the last node anywhere is done.
    pub fn search_is_over(&self) -> bool {
        self.born == self.retired && self.bounded > 0
    }

    pub(super) fn host_bytes(&self) -> u64 {
        table_bytes(&self.survivors)
            + tree_bytes::<Cost>(self.found.len())
            + tree_bytes::<(Cost, usize)>(self.adopted.len())
    }

    /// Adds another thread's.
    pub fn absorb(&mut self, other: Self) {
        self.bounded += other.bounded;
        self.iterations += other.iterations;
        self.roots += other.roots;
        self.born += other.born;
        self.retired += other.retired;
        other.survivors().for_each(|(bound, count)| self.add_survivors(bound, count));
        self.forgone = least(self.forgone, other.forgone);
        self.found.extend(other.found);
        self.adopted.extend(other.adopted);
        self.best = self.best.take().into_iter().chain(other.best).min_by_key(|found| found.value);
    }

    /// What is wrong at the end of a run, if anything. `announced` is the value that processor 0 would print.
    pub fn fault(&self, is_finished: bool, left: u64, announced: Option<Cost>) -> Option<String> {
        let Self { roots, born, retired, .. } = *self;
        if let Some((value, processor)) = self.adopted.iter().find(|(value, _)| !self.found.contains(value)) {
            Some(format!(
                "processor {processor} adopted the value {value}, and no processor found a solution worth that"
            ))
        } else if born != retired + left {
            Some(format!("{born} nodes were stored, but {retired} were done and {left} are left"))
        } else if roots > 1 || (is_finished && roots == 0) {
            Some(format!("the root was stored {roots} times, and not once"))
        } else if is_finished && left > 0 {
            Some(format!("the termination test passed with {left} nodes left"))
        } else if is_finished && self.best.as_ref().is_some_and(|best| Some(best.value) != announced) {
            Some("processor 0 stopped without the best value".to_owned())
        } else {
            None
        }
    }
}

/// The nodes that a run left unsearched, wherever they were.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leftovers {
    pub nodes: u64,
    pub least_key: Option<Cost>,
}

impl Leftovers {
    pub fn add(&mut self, nodes: usize, least_key: Option<Cost>) {
        self.nodes += nodes as u64;
        self.least_key = least(self.least_key, least_key);
    }

    pub fn absorb(&mut self, other: Self) {
        self.add(other.nodes as usize, other.least_key);
    }
}

/// The smaller of two values, either of which may be unknown.
#[inline]
pub fn least(a: Option<Cost>, b: Option<Cost>) -> Option<Cost> {
    a.into_iter().chain(b).min()
}
