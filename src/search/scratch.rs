//! The space that a step borrows for the problem's workspace and for children.

use super::host::HostState;
use super::memory::{HostMemory, Room};
use crate::problem::{Cost, Problem};

/// Beyond this many processors, several share a workspace, unless the problem keeps state.
const WORKSPACES: usize = 1 << 6;

pub(super) struct Scratch<P: Problem> {
    /// One for each processor, since a problem may resume from the node that it last bounded there. With each, what it was
    /// last known to hold on the heap.
    workspaces: Vec<(P::Workspace, u64)>,
    /// One for all processors, which spares the host's cache.
    children: Children<P::Node>,
    /// Takes a processor's number to the place of its workspace.
    mask: usize,
}

pub(super) struct Children<N> {
    pub list: Vec<(N, Cost)>,
    pub room: Room,
}

impl<P: Problem> Scratch<P> {
    /// Takes the scratch space out of `host`, so that the rest of it can be used beside it.
    #[inline(always)]
    pub fn borrow(problem: &P, host: &mut HostState) -> Box<Self> {
        let kept = host.scratch.take().and_then(|any| any.downcast().ok());
        kept.unwrap_or_else(|| {
            let children = Children { list: Vec::new(), room: Room::default() };
            let mask = if problem.keeps_state() { usize::MAX } else { WORKSPACES - 1 };
            Box::new(Self { workspaces: Vec::new(), children, mask })
        })
    }

    #[inline]
    pub fn put_back(self: Box<Self>, host: &mut HostState) {
        host.scratch = Some(self);
    }

    /// The workspace of `processor`, and an empty list for children.
    #[inline]
    pub fn parts(&mut self, processor: usize) -> (&mut P::Workspace, &mut Children<P::Node>) {
        let place = processor & self.mask;
        if place >= self.workspaces.len() {
            self.workspaces.resize_with(place + 1, Default::default);
        }
        (&mut self.workspaces[place].0, &mut self.children)
    }

    /// Notes that the workspace of `processor` holds `bytes`.
    #[inline(always)]
    pub fn count(&mut self, processor: usize, bytes: u64, memory: &mut HostMemory) {
        // Most problems give none, and then this is compiled away.
        if bytes > 0 {
            let before = std::mem::replace(&mut self.workspaces[processor & self.mask].1, bytes);
            memory.resize(before, bytes);
        }
    }
}
