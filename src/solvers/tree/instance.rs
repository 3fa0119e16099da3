//! A tree of any shape.

use serde::Serialize;

use super::explicit::ExplicitTree;
use super::random::RandomTree;
use super::uts::UtsTree;

/// A search tree with no problem behind it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Tree {
    pub(super) shape: TreeShape,
    /// Operations for a bound, where the node gives none.
    pub(super) work: u64,
    pub(super) node_bytes: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(super) enum TreeShape {
    Explicit(ExplicitTree),
    Random(RandomTree),
    Uts(UtsTree),
}

impl Tree {
    pub(super) fn uts(&self) -> Option<&UtsTree> {
        if let TreeShape::Uts(tree) = &self.shape { Some(tree) } else { None }
    }
}
