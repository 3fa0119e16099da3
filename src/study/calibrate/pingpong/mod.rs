//! Fitting a machine's message times to those of a ping-pong benchmark.

mod fit;
mod lines;
mod listing;
mod table;
mod timings;

pub use fit::{PingPongFit, SizeResidual};
pub use timings::PingPong;
