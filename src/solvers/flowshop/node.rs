//! A partial order of jobs: a prefix and a suffix, with the free jobs still to go between them.

use smallvec::SmallVec;

use crate::problem::Cost;

/// So many placements need no heap.
pub(super) const INLINE_JOBS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Prefix,
    Suffix,
}

/// A job, and the end that it joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Placement(u16);

impl Placement {
    #[inline]
    pub fn new(job: usize, end: End) -> Self {
        Self((job as u16) << 1 | end as u16)
    }

    #[inline]
    pub fn job(self) -> usize {
        usize::from(self.0 >> 1)
    }

    #[inline]
    pub fn end(self) -> End {
        if self.0 & 1 == 0 { End::Prefix } else { End::Suffix }
    }
}

#[derive(Debug)]
pub struct Node {
    /// In the order in which they were made, so each end is given from the outside in.
    pub(super) path: SmallVec<[Placement; INLINE_JOBS]>,
    /// The host finds it with those of the node's siblings, whenever the model charges for it.
    pub(super) bound: Cost,
}

/// The jobs that `path` places at `end`, from the outside in.
pub(super) fn jobs_at(path: &[Placement], end: End) -> impl DoubleEndedIterator<Item = usize> {
    path.iter().filter(move |placement| placement.end() == end).map(|placement| placement.job())
}
