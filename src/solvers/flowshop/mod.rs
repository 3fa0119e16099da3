//! The permutation flow shop: the order of jobs, the same on all machines, that has the shortest makespan.

mod bundle;
mod instance;
mod kernel;
mod layouts;
mod neh;
mod node;
#[cfg(feature = "unstable")]
mod plain;
mod settings;
mod solver;
mod taillard;
mod tuned;

pub use bundle::family;
pub use instance::FlowInstance;
pub use settings::{FlowBound, FlowBranching, Rules};
pub use solver::FlowShop;
