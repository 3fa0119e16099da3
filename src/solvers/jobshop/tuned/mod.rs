//! The fast solver. It raises only the heads and tails that a new arc reaches, tests only the machines
//! on which one changed, and works on sixteen operations at once.

mod branching;
mod graph;
mod inference;
mod lengths;
mod node;
mod packed;

use std::any::Any;

use super::shop::Shop;
use crate::problem::{Bound, Context, Cost};
use crate::solvers::instructions::{Instructions, kept};
#[cfg(target_arch = "x86_64")]
use crate::solvers::lanes::avx2;
use crate::solvers::lanes::{Lanes, Long, Medium, Short};
use node::NodeScratch;
use packed::PackedShop;

pub use node::Node;

/// A shop, laid out for the narrowest lanes that suit it.
#[derive(Debug)]
pub(super) enum Tuned {
    Short(PackedShop<Short>),
    Medium(PackedShop<Medium>),
    Long(PackedShop<Long>),
    #[cfg(target_arch = "x86_64")]
    ShortAvx2(PackedShop<avx2::Short>),
    #[cfg(target_arch = "x86_64")]
    MediumAvx2(PackedShop<avx2::Medium>),
}

#[derive(Debug, Default)]
pub struct Workspace {
    /// Its type depends on the solver's lanes.
    scratch: Option<Box<dyn Any + Send>>,
    remembered_bytes: u64,
}

impl Workspace {
    pub fn remembered_bytes(&self) -> u64 {
        self.remembered_bytes
    }

    #[inline]
    fn with_scratch<L: Lanes, T>(&mut self, work: impl FnOnce(&mut NodeScratch<L>) -> T) -> T
    where
        NodeScratch<L>: Any + Send,
    {
        let scratch: &mut NodeScratch<L> = kept(&mut self.scratch);
        let result = work(scratch);
        self.remembered_bytes = scratch.remembered_bytes;
        result
    }
}

macro_rules! with_layout {
    ($tuned:expr, $packed:ident => $body:expr) => {
        match $tuned {
            Tuned::Short($packed) => $body,
            Tuned::Medium($packed) => $body,
            Tuned::Long($packed) => $body,
            #[cfg(target_arch = "x86_64")]
            Tuned::ShortAvx2($packed) => $body,
            #[cfg(target_arch = "x86_64")]
            Tuned::MediumAvx2($packed) => $body,
        }
    };
}

impl Tuned {
    pub fn new(shop: Shop, instructions: Instructions) -> Self {
        let (is_short, is_medium) = (PackedShop::<Short>::suits(&shop), PackedShop::<Medium>::suits(&shop));
        match instructions {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) if is_short => Self::ShortAvx2(PackedShop::new(shop)),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(_) if is_medium => Self::MediumAvx2(PackedShop::new(shop)),
            _ if is_short => Self::Short(PackedShop::new(shop)),
            _ if is_medium => Self::Medium(PackedShop::new(shop)),
            _ => Self::Long(PackedShop::new(shop)),
        }
    }

    pub fn shop(&self) -> &Shop {
        with_layout!(self, packed => &packed.shop)
    }

    pub fn root(&self) -> Node {
        with_layout!(self, packed => packed.root())
    }

    pub fn node_heap_bytes(&self) -> u64 {
        with_layout!(self, packed => packed.node_heap_bytes())
    }

    pub fn bound(&self, node: &mut Node, workspace: &mut Workspace, context: &mut Context) -> Bound<Vec<Vec<Cost>>> {
        with_layout!(self, packed => workspace.with_scratch(|scratch| packed.bound(node, scratch, context)))
    }

    pub fn branch(&self, node: Node, workspace: &mut Workspace, context: &mut Context, child: &mut dyn FnMut(Node)) {
        with_layout!(self, packed => workspace.with_scratch(|scratch| packed.branch(node, scratch, context, child)));
    }
}
