//! Synthetic search trees: written out by hand, drawn from a seed, or those of the UTS benchmark.
//!
//! A node's first child is its leftmost. It is handed over last, so depth-first search takes it
//! first. A solution is found when its node is bounded: by eager search as its parent is branched,
//! by lazy search as it leaves the pool. Branching tells nothing of a child's bound.

mod bundle;
mod explicit;
pub mod instance;
mod nodes;
mod random;
pub mod reader;
mod solver;
pub mod uts;

pub use bundle::{ProblemUser, family};
pub(crate) use reader::read;
