//! Watching a run's messages and each processor's time.

pub use crate::run::run_observed;
pub use crate::sim::{Activity, Observer, Sent};
pub use crate::units::Instant;
