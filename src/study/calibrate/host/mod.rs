//! This computer as a machine, and how well that machine predicts `solve`.

mod job;
mod messages;
mod survey;
mod timing;

pub use survey::{Check, Survey};
pub use timing::HAS_PROCESSOR_CLOCK;
