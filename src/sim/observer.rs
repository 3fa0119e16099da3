//! A window on a simulation. Nothing that an observer does can change the run, though its records count towards the
//! cap on host memory.

use super::account::Activity;
use crate::problem::Cost;
use crate::search::{NodeLog, PoolStatus};
use crate::units::{Duration, Instant};
use crate::value_scale::ValueScale;

/// Processors are named by their ranks. Calls for one processor or one link come in order of time. Across processors they come in order of the steps'
/// starts, so a later call may name an earlier moment.
pub trait Observer {
    /// The first call, which says what the costs in the others stand for.
    fn begins(&mut self, _scale: ValueScale) {}

    /// A stretch, never empty, of a processor's time. Together they cover the whole run.
    fn spent(&mut self, _processor: usize, _activity: Activity, _from: Instant, _until: Instant) {}

    /// A step's bounding and pool work, which took `time`. The log holds the nodes that the step bounded; it is there
    /// only if [`subtree_depth`](Self::subtree_depth) asks for it.
    fn worked(&mut self, _processor: usize, _until: Instant, _time: Duration, _log: Option<&NodeLog>) {}

    /// The processor found a solution better than any it knew.
    fn found(&mut self, _processor: usize, _at: Instant, _value: Cost) {}

    /// What the processor has after a step. A shared pool is shown as processor 0's.
    fn holds(&mut self, _processor: usize, _at: Instant, _pool: PoolStatus) {}

    /// The processor's step begins with a look for messages, which takes time and finds none.
    fn looks(&mut self, _processor: usize) {}

    fn sent(&mut self, _message: &Sent) {}

    /// A link was busy with a packet, of which `bytes` got through. Its ends are the machine's processors, and not
    /// ranks; a node is named by its first.
    fn carried(&mut self, _link: (usize, usize), _from: Instant, _until: Instant, _bytes: u64) {}

    /// The receiver began to read the message. Some are never read, because the run ends.
    fn received(&mut self, _id: u64, _processor: usize, _at: Instant) {}

    /// To what depth nodes should be told apart as subtrees, if the observer wants a log of nodes at all.
    fn subtree_depth(&self) -> Option<u32> {
        None
    }

    /// What its records take on the host, as far as they grow.
    fn host_bytes(&self) -> u64 {
        0
    }
}

/// A message as it leaves its sender.
#[derive(Clone, Copy, Debug)]
pub struct Sent {
    /// Counts from 0 over the run.
    pub id: u64,
    pub from: usize,
    pub to: usize,
    /// The end of the sender's overhead.
    pub at: Instant,
    pub kind: &'static str,
    pub nodes: usize,
    pub bytes: u64,
}
