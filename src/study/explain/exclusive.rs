//! The parts of a run's search tree that another run did not search.

use std::cmp::Reverse;

use serde::Serialize;

use super::effort::Effort;
use super::search_tree::SearchTree;

const MOST_LISTED: usize = 10;

/// The largest subtrees near the root in which the other run bounded no node.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Exclusive {
    pub subtrees: usize,
    /// Of all of them.
    pub work: Effort,
    /// The ten that took most work.
    pub largest: Vec<Branch>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Branch {
    /// The names of the nodes that lead to it, from a child of the root to its own top.
    pub path: Vec<String>,
    pub work: Effort,
    /// The other run divided the parent another way, and may have searched these solutions under other names.
    pub branched_otherwise: bool,
}

impl Exclusive {
    pub fn of(tree: &SearchTree, other: &SearchTree) -> Self {
        let our_totals = tree.totals();
        let their_totals = other.totals();
        let twins = tree.twins(other);
        let mut alone = Vec::new();
        let mut pairs = vec![(0, 0)];
        while let Some((ours, theirs)) = pairs.pop() {
            let (ours, theirs) = (&tree.nodes[ours], &other.nodes[theirs]);
            if theirs.folded() > 0 {
                // The other run went further than its log can tell.
                continue;
            }
            let branched_otherwise = !theirs.children.is_empty() && ours.children.iter().all(|&it| twins[it].is_none());
            for &child in ours.children.iter().filter(|&&child| our_totals[child].nodes > 0) {
                match twins[child].filter(|&twin| their_totals[twin].nodes > 0) {
                    Some(twin) => pairs.push((child, twin)),
                    None => alone.push((child, branched_otherwise)),
                }
            }
        }
        alone.sort_unstable_by_key(|&(place, _)| (Reverse(our_totals[place].nanoseconds), place));
        let mut work = Effort::default();
        alone.iter().for_each(|&(place, _)| work += our_totals[place]);
        let branch = |&(place, branched_otherwise)| Branch {
            path: tree.path(place),
            work: our_totals[place],
            branched_otherwise,
        };
        Self { subtrees: alone.len(), work, largest: alone.iter().take(MOST_LISTED).map(branch).collect() }
    }
}
