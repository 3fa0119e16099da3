//! What a scheme with a pool on each processor needs besides its sharing.

pub mod first_split;
pub mod news;
mod peer;
pub mod termination;
mod waves;

pub use first_split::FirstSplit;
pub use news::{IncumbentNews, Incumbents, NewsSignal};
pub use peer::{Peer, PeerSignal, Sharing};
pub use termination::{Termination, TerminationDetector, TerminationSignal};

pub(super) fn keys() -> Vec<crate::setting::Key> {
    [first_split::KEYS, news::KEYS, peer::KEYS, termination::KEYS].concat()
}
