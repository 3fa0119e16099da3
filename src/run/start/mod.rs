//! The incumbent that a run starts with.

mod optimum;
mod point;
mod setting;

pub(crate) use point::heuristic;
pub(super) use point::{StartingPoint, starting_point};
pub(crate) use setting::KEYS;
pub use setting::{INCUMBENT, Start};
