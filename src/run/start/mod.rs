//! The incumbent that a run starts with.

mod optimum;
mod point;
mod setting;

pub(super) use point::{heuristic, starting_point};
pub(crate) use setting::KEYS;
pub use setting::{INCUMBENT, Start};
