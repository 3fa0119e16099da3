//! One run: its instance, its specification and its outcome.

mod batch;
mod forecast;
mod instance;
mod launch;
mod machines;
mod name;
mod outcome;
mod parallel;
mod parts;
mod relevance;
mod simulation;
mod solve;
mod spec;
mod start;
mod threads;
mod tree;
mod typed;
mod verdict;

pub use batch::{Batch, StepBudget, Summary, reached_the_cap};
pub use forecast::{Estimate, Forecaster};
pub use instance::Instance;
pub use machines::{bundled_machines, named_machine, parse_machine};
pub use name::RunName;
pub(crate) use outcome::is_zero;
pub use outcome::{Limit, Outcome, ProcessorOutcome, Status, Times};
pub use parallel::{all_cores, handing_over, in_order, side_by_side};
pub use parts::Parts;
pub use relevance::idle_warning;
pub use simulation::{ProcessorView, Simulation, run, run_observed, run_with};
pub use solve::{Solved, solve};
pub use spec::Spec;
pub use start::Start;
pub(crate) use start::heuristic;
pub use threads::mappable_bytes;
pub use tree::ProbedChoice;
pub use verdict::Verdict;
