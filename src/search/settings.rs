//! The choices that shape a search.

use crate::setting::{Model, Role, Setting, named, settings};

settings! {
    pub STRATEGY: Setting<Strategy> = Setting::new("strategy", "lazy-dfs", "when nodes are bounded, and which is taken next")
        .since(Model::V1, 0)
        .role(Role::Tree)
        .option(6, "STRATEGY", "When nodes are bounded, and which is taken next [default: lazy-dfs]")
        .column(2)
        .in_view();
    pub MAX_NODES: Setting<Option<u64>> = Setting::new("max_nodes", "unlimited", "start no iteration once this many nodes are bounded")
        .since(Model::V1, 8)
        .role(Role::Limit)
        .option(10, "N", "Stop once this many nodes are bounded");
}

/// When nodes are bounded, and which is taken next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Depth-first; a node is bounded when it leaves the pool.
    #[default]
    LazyDfs,
    /// Depth-first; a node is bounded before it enters the pool.
    EagerDfs,
    /// Best-first, on the parent's bound.
    LazyBefs,
    /// Best-first, on the node's own bound.
    EagerBefs,
    /// Lazy, in the order that [`Spec::with_own_order`](crate::Spec::with_own_order) gave this name.
    Lazy(&'static str),
    /// Eager, in that order.
    Eager(&'static str),
}
named!(
    Strategy,
    "strategy",
    LazyDfs = "lazy-dfs",
    EagerDfs = "eager-dfs",
    LazyBefs = "lazy-befs",
    EagerBefs = "eager-befs";
    Lazy = "lazy-",
    Eager = "eager-"
);

impl Strategy {
    /// In the order of the paper's columns.
    pub(crate) const ALL: [Self; 4] = [Self::LazyBefs, Self::LazyDfs, Self::EagerBefs, Self::EagerDfs];

    /// Whether nodes are bounded before they enter the pool.
    pub fn is_eager(self) -> bool {
        matches!(self, Self::EagerDfs | Self::EagerBefs | Self::Eager(_))
    }

    pub(crate) fn is_best_first(self) -> bool {
        matches!(self, Self::LazyBefs | Self::EagerBefs)
    }
}

/// Which nodes a pool gives away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Give {
    /// Those that it would take next.
    Next,
    /// Every second one of those.
    Alternate,
    /// The bottom of a stack, or the end of a heap's array.
    Last,
    /// Whichever of these the pool's order [prefers](super::Order::prefers_to_give).
    ByOrder,
}
named!(Give, "choice", Next = "next", Alternate = "alternate", Last = "last", ByOrder = "by-order");
