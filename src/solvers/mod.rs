//! The bundled problems, a folder each. Each folder's `bundle.rs` is what the catalog sees of it.

mod evidence;
#[cfg(feature = "cli")]
pub mod external;
mod family;
pub mod flowshop;
mod instructions;
mod interface;
pub mod jobshop;
mod lanes;
mod permutation;
pub mod qap;
mod solution;
pub mod tree;
mod unused_lines;
mod unused_values;

pub use evidence::{Certainty, Evidence, Finding, OtherProblem, Stated};
pub use family::{Family, Format, InstanceSource, Layout, NamedInstance, Published, Reader, Searches};
pub use instructions::Instructions;
pub use interface::{Facts, InstanceData, JobRoutes, Names};
pub use solution::Evaluation;
