//! What processors say to each other.

use crate::problem::Cost;
use crate::search::Nodes;

/// Eight bytes each for the sender and kind, the incumbent, and the one number that a kind needs.
pub const HEADER_BYTES: u64 = 24;

/// What a message says, besides any nodes in it. Usually an enum; a plain `&'static str` will do for a start.
pub trait Signal: Send + 'static {
    /// What traces and errors call it.
    fn name(&self) -> &'static str;

    /// Its size beyond the header, which has room for one number.
    fn extra_bytes(&self) -> u32 {
        0
    }
}

impl Signal for &'static str {
    fn name(&self) -> &'static str {
        self
    }
}

/// A message as it arrives. Those between two processors keep their order.
#[derive(Debug)]
#[non_exhaustive]
pub struct Message<S> {
    /// Who sent it: the receiver itself, if it is a [timer](super::Processor::set_timer).
    pub from: usize,
    /// What it says.
    pub signal: S,
    /// The nodes that came with it, perhaps none at all.
    pub nodes: Option<Nodes>,
    /// The sender's incumbent at the end of the step that sent it.
    pub incumbent: Option<Cost>,
}

impl<S> Message<S> {
    /// The same message with another signal, for handing it to a part of a program.
    pub fn map<T>(self, change: impl FnOnce(S) -> T) -> Message<T> {
        let Self { from, signal, nodes, incumbent } = self;
        Message { from, signal: change(signal), nodes, incumbent }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.as_ref().map_or(0, Nodes::len)
    }
}
