//! Many runs, and what follows from them: the replay, outside checks, ensembles, calibration, sweeps, thresholds and
//! explanations.

mod anomaly;
#[cfg(feature = "cli")]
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
