//! The quadratic assignment problem.

mod anneal;
mod bundle;
mod instance;
mod kernel;
mod layouts;
mod mirrors;
mod node;
mod number;
mod orbits;
mod rules;
pub mod settings;
mod solution;
mod solver;
#[cfg(test)]
mod tests;

pub use bundle::family;
pub use instance::QapInstance;
pub use solver::Qap;
