//! Simulated time: clocks, links in use, the books of time and memory, and the checkers that watch them.
//!
//! Events are totally ordered. At one instant, messages move before processors step; messages move in the order in
//! which they were scheduled, and processors step in the order of their numbers.

mod account;
pub mod agenda;
mod detours;
mod duplex;
mod engine;
mod envelopes;
mod event_loop;
mod ledger;
pub mod limits;
mod links;
mod lockstep;
mod moves;
mod network;
mod observer;
pub mod radix_queue;
mod streams;
mod tournament;
mod transport;
mod transputers;

pub use account::{Account, Activity};
pub use engine::Engine;
pub use event_loop::EventLoop;
pub use ledger::{Conditions, Record};
pub use links::BusiestLink;
pub use lockstep::Lockstep;
pub use observer::{Observer, Sent};
