//! This computer as a machine, and how well that machine predicts `solve`.

pub mod job;
mod messages;
pub mod survey;
mod timing;

pub use survey::{Check, Survey};
pub use timing::HAS_PROCESSOR_CLOCK;
