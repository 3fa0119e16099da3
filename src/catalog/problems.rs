//! The problems that this program knows: ours, and any that it has registered.

use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, LazyLock, OnceLock};

use sha2::{Digest, Sha256};

use crate::format::hex;
use crate::solvers::{self, Family, InstanceData, Layout, NamedInstance};

static BUNDLED: LazyLock<Vec<Family>> = LazyLock::new(|| {
    vec![solvers::qap::family(), solvers::jobshop::family(), solvers::flowshop::family(), solvers::tree::family()]
});
static REGISTERED: OnceLock<Vec<Family>> = OnceLock::new();

pub fn bundled_families() -> &'static [Family] {
    &BUNDLED
}

/// False if some were registered before.
pub fn register(families: Vec<Family>) -> bool {
    REGISTERED.set(families).is_ok()
}

pub fn families() -> impl Iterator<Item = &'static Family> + Clone {
    BUNDLED.iter().chain(REGISTERED.get().into_iter().flatten())
}

/// In the order in which they are listed.
pub fn named_instances() -> impl Iterator<Item = &'static NamedInstance> + Clone {
    families().flat_map(|family| &family.instances)
}

pub fn named_instance(name: &str) -> Option<&'static NamedInstance> {
    named_instances().find(|entry| entry.name == name)
}

pub(super) fn layouts() -> impl Iterator<Item = (&'static Family, &'static Layout)> + Clone {
    families().flat_map(|family| family.layouts.iter().map(move |layout| (family, layout)))
}

/// The numbers of an instance, whatever layout they came in.
#[derive(Clone)]
pub struct Data {
    pub(crate) family: &'static Family,
    pub(super) numbers: Arc<dyn InstanceData>,
}

impl Data {
    /// A hash of the numbers, and not of any names that they come with.
    pub(crate) fn hash(&self) -> String {
        let tag = format!("{{\"{}\":", self.family.stored_as);
        hex(&Sha256::new().chain_update(tag).chain_update(self.numbers.digest()).chain_update("}").finalize())
    }
}

impl Deref for Data {
    type Target = dyn InstanceData;

    fn deref(&self) -> &Self::Target {
        &*self.numbers
    }
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        self.size() == other.size() && self.hash() == other.hash() && self.jobs() == other.jobs()
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({}, {})", self.family.name, self.size(), self.hash())
    }
}
