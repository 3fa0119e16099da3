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
mod solution;
mod solver;
#[cfg(test)]
mod tests;
mod work;

pub use instance::QapInstance;
pub use solver::Qap;
