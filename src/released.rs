//! Names that a release gave to parts of the bundled problems. Each stands for a declaration in that problem's folder.

use crate::run::{ProbedChoice, Spec};
use crate::search::best_first::HEAP_LEVEL;
use crate::setting::{Key, Value};
use crate::solvers::{jobshop, qap};
use crate::work::{OPERATION, POOL_STORE, Work};

pub use qap::settings::{BranchOn, Symmetry};

/// The kinds of work of the bundled parts, which an [`Instance::new`](crate::Instance::new) may count too.
///
/// Declare a [`Work`] for a kind of your own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum WorkKind {
    /// A node put into a pool. Counted by the search.
    PoolStore,
    /// A node moved one level in a best-first pool's heap. Counted by the search.
    HeapLevel,
    /// One elementary step of a problem that has no kinds of its own.
    Operation,
    /// One Gilmore–Lawler bound, whatever its size.
    QapBound,
    /// A cell of a bound's cost matrix: m² with m free facilities.
    QapCell,
    /// A term of a bound's scalar products: m³.
    QapTerm,
    /// A cell read to choose a branching: m² for each node that its bound does not fathom.
    QapTest,
    /// An operation visited while computing heads, tails or Jackson's bound.
    ShopVisit,
    /// An undecided pair of operations examined by a test or by the branching rule.
    ShopPair,
    /// A step of edge finding.
    ShopSet,
}

/// In the order of [`WorkKind`].
const WORK: [Work; 10] = [
    POOL_STORE,
    HEAP_LEVEL,
    OPERATION,
    qap::settings::BOUND,
    qap::settings::CELL,
    qap::settings::TERM,
    qap::settings::TEST,
    jobshop::work::VISIT,
    jobshop::work::PAIR,
    jobshop::work::SET,
];

impl From<WorkKind> for Work {
    #[inline]
    fn from(kind: WorkKind) -> Self {
        WORK[kind as usize]
    }
}

/// The kinds of the bundled problems' own.
pub fn costs_of_problems() -> impl Iterator<Item = Key> {
    WORK[WorkKind::QapBound as usize..].iter().map(Work::key)
}

/// What probes chose, as a result gives it: as `branched_on` for a QAP, and else as `chosen`.
pub fn branched_on(choice: Option<&ProbedChoice>) -> (Option<BranchOn>, Option<String>) {
    match choice {
        Some(choice) if choice.key.name == qap::settings::BRANCH_ON.0.name => {
            (BranchOn::parse(&choice.value).ok(), None)
        }
        other => (None, other.map(|choice| choice.value.clone())),
    }
}

impl Spec {
    /// This specification with the setting `branch_on` changed.
    #[must_use]
    pub fn with_branch_on(self, matrix: BranchOn) -> Self {
        self.with_value(&qap::settings::BRANCH_ON, matrix)
    }

    /// This specification with the setting `symmetry` changed.
    #[must_use]
    pub fn with_symmetry(self, choice: Symmetry) -> Self {
        self.with_value(&qap::settings::SYMMETRY, choice)
    }
}
