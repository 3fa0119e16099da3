//! Fitting a machine to measurements: its costs to one-processor runs, of a table or of this computer, and its links
//! to a ping-pong benchmark.

mod calibration;
mod cells;
mod columns;
pub mod fit;
pub mod host;
pub mod least_squares;
mod measurements;
pub mod pingpong;

pub use calibration::{Calibration, Residual, Timed};
pub use fit::{Aim, Standing};
pub use measurements::Measurements;
