//! Orders of search: which of a pool's nodes is taken next, and when nodes are bounded.
//!
//! Write an [`Order`], and name it with [`Spec::with_own_order`](crate::Spec::with_own_order). It then serves any
//! problem, under any scheme, lazily or eagerly:
//!
//! ```
//! use meiko::search::{Arrival, NodeId, Order, Pick};
//! use meiko::{Context, Instance, Spec};
//! use std::collections::VecDeque;
//!
//! #[derive(Default)]
//! struct BreadthFirst(VecDeque<NodeId>);
//!
//! impl Order for BreadthFirst {
//!     fn push(&mut self, node: Arrival, _: &mut Context) {
//!         self.0.push_back(node.id);
//!     }
//!     fn peek(&self, _: Pick) -> Option<NodeId> {
//!         self.0.front().copied()
//!     }
//!     fn pop(&mut self, _: Pick, _: &mut Context) -> Option<NodeId> {
//!         self.0.pop_front()
//!     }
//! }
//!
//! let spec = Spec::default().with_own_order("breadth-first", |_| BreadthFirst::default());
//! assert_eq!(meiko::run(&Instance::open("nug10")?, &spec)?.best_value, Some(354));
//! # Ok::<(), meiko::Error>(())
//! ```
//!
//! [`DepthFirst`] and [`BestFirst`] are written on the same trait, and your order may wrap them.

pub(crate) mod best_first;
mod bounder;
mod depth_first;
pub(crate) mod gap;
mod heap;
pub(crate) mod host;
mod iteration;
mod memory;
mod node_log;
mod order;
mod path;
pub(crate) mod pool;
pub(crate) mod probe;
mod scratch;
pub(crate) mod settings;
pub(crate) mod solver;
pub(crate) mod tally;

pub use best_first::{BestFirst, Ties, WhenFull};
pub use depth_first::DepthFirst;
pub(crate) use host::{HostState, Stop};
pub(crate) use node_log::*;
pub(crate) use order::Blamed;
pub use order::{Arrival, NodeId, Order, OrderSetup, Origin, Pick};
pub use path::{PathForm, Rank};
pub(crate) use probe::{MOST_COUNTED, Probe};
pub use settings::{Give, Strategy};
pub(crate) use solver::AnyProblem;
pub use solver::Nodes;
pub(crate) use solver::{MOST_NODE_BYTES, PoolStatus, Reach, Searcher, Solver};
pub(crate) use tally::{Found, Leftovers, least};
