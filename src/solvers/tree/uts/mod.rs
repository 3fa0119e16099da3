//! The trees of Unbalanced Tree Search (Olivier and others), the usual benchmark for load balancing.
//!
//! A node is a SHA-1 digest, which decides how many children it has. No node has a bound or is a solution, so every
//! search visits the whole tree.

pub mod digests;
mod flags;
mod law;
mod nodes;

pub(super) use flags::UtsFlags;
pub(super) use law::UtsTree;
pub(super) use nodes::UtsNodes;
