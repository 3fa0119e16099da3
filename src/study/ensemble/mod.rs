//! Seeded draws of the settings that nobody knows, and the ranges that results take over them.

mod band;
mod draws;
mod file;
mod range;
mod varied;

pub use band::{Band, DrawnPair, Timing};
pub use draws::{Draw, Ensemble, MOST_DRAWS};
pub use range::{FEWEST_TO_COMPARE, Range, median, percentile};
pub use varied::Varied;
