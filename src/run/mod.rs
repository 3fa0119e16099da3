//! One run: its instance, its specification and its outcome.

mod forecast;
mod instance;
mod launch;
mod model;
mod orientation;
mod outcome;
mod parallel;
mod parts;
mod relevance;
mod simulation;
mod solve;
mod spec;
mod start;
mod typed;
mod verdict;

pub use forecast::{Estimate, Forecaster};
pub use instance::Instance;
pub use model::{MODEL_VERSION, Model};
pub use outcome::{Limit, Outcome, ProcessorOutcome, Status, Times};
pub use parallel::{all_cores, in_order, run_all, side_by_side};
pub use simulation::{ProcessorView, Simulation, run, run_observed, run_with};
pub use solve::{Solved, solve};
pub use spec::Spec;
pub use start::Start;
pub use verdict::Verdict;
