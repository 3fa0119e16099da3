//! Ways of sharing work: what one processor does, whether its machine is simulated or real.
//!
//! Write a [`Sharing`], wrap it in a [`Peer`], and name it with [`Spec::with_own_scheme`](crate::Spec::with_own_scheme):
//!
//! ```
//! use meiko::scheme::{Message, Peer, Processor, Sharing};
//! use meiko::search::Give;
//! use meiko::{Instance, Spec};
//!
//! /// Nobody asks: a processor with more than 20 nodes pushes half of them to the next.
//! struct Pushing;
//!
//! impl Sharing for Pushing {
//!     type Signal = &'static str;
//!
//!     fn work(&mut self, processor: &mut Processor<&'static str>) {
//!         processor.iterate();
//!         if processor.pool_size() > 20 {
//!             let half = processor.give(processor.pool_size() / 2, Give::Last);
//!             processor.send_nodes(processor.position().ahead(1), "push", half);
//!         }
//!     }
//!     fn idle(&mut self, _: &mut Processor<&'static str>) {}
//!     fn receive(&mut self, _: Message<&'static str>, _: &mut Processor<&'static str>) {}
//! }
//!
//! let spec = Spec::default().with_own_scheme("pushing", |setup| Peer::new(setup, Pushing));
//! assert_eq!(meiko::run(&Instance::open("nug10")?, &spec)?.best_value, Some(354));
//! # Ok::<(), meiko::Error>(())
//! ```
//!
//! A scheme of another build, such as master and slaves, implements [`Program`] itself, and may still use the
//! [`TerminationDetector`] and the [`IncumbentNews`]. The bundled schemes are written on these same traits, all but the
//! idealised shared pool, which is no program.

mod master_slave;
mod message;
pub(crate) mod parts;
mod position;
mod process;
mod processor;
mod program;
pub(crate) mod ring;
pub(crate) mod settings;
pub(crate) mod stealing;

pub(crate) use master_slave::MasterSlave;
pub(crate) use message::HEADER_BYTES;
pub use message::{Message, Signal};
pub use parts::{
    FirstSplit, IncumbentNews, Incumbents, NewsSignal, Peer, PeerSignal, Sharing, Termination, TerminationDetector,
    TerminationSignal,
};
pub use position::Position;
pub(crate) use process::{Outbox, Process, first_stuck, posted_bytes};
pub use processor::Processor;
pub(crate) use processor::{Clock, Post, Surroundings};
pub use program::{Program, Setup, State, Wait};
pub(crate) use ring::Ring;
pub use ring::{AskFirst, Exchange, Idle, Levelling, PeriodRestart, Poll};
pub use settings::{LastRound, Scheme, Sends, Settings};
pub(crate) use stealing::Stealing;
pub use stealing::Victims;

pub use crate::random::Draws;
