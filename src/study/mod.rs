//! Many runs, and what follows from them: the replay, outside checks, ensembles, calibration, sweeps, thresholds and
//! explanations.

mod anomaly;
// A fuzz target reads its ping-pong files.
#[cfg(any(feature = "cli", feature = "unstable"))]
pub mod calibrate;
pub mod ensemble;
pub mod explain;
pub mod list;
#[cfg(feature = "cli")]
pub mod outside;
pub mod replay;
mod setting_lists;
pub mod sweep;
pub mod threshold;

pub use anomaly::{Anomaly, THEOREMS};
