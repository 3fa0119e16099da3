//! Fitting a machine's costs to measured one-processor runs: those of a table, or of this computer.

mod calibration;
mod cells;
mod columns;
pub mod fit;
pub mod host;
pub mod least_squares;
mod measurements;

pub use calibration::{Calibration, Residual, Timed};
pub use fit::{Aim, Standing};
pub use measurements::Measurements;
