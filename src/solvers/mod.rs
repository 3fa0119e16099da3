//! The bundled problems, a folder each. Each folder's `bundle.rs` is what the catalog sees of it.

mod evidence;
mod instructions;
mod interface;
pub mod jobshop;
pub mod qap;
mod shape;
mod solution;
pub mod tree;

pub use evidence::{Evidence, Finding, Mark, Neighbour, Stated};
pub use instructions::Instructions;
pub use interface::{Bundled, BundledProblem, Facts, Format, InstanceData, Names, ProblemUser, Reader, Routes};
pub use shape::{BranchOn, Symmetry, TreeShape};
pub use solution::Evaluation;
