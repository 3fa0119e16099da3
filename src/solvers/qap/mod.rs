//! The quadratic assignment problem.

pub mod anneal;
mod bundle;
mod instance;
pub mod kernel;
mod layouts;
pub mod mirrors;
pub mod node;
mod number;
pub mod orbits;
mod rules;
pub mod settings;
mod solver;

pub use bundle::family;
pub use instance::QapInstance;
pub use solver::Qap;
