//! The bytes that each link carried, for a picture of the machine.

use std::collections::BTreeMap;

use crate::footprint::tree_bytes;
use crate::sim::Observer;
use crate::units::Instant;

/// By the ends of each direction, as an [`Observer`] is told them.
#[derive(Clone, Debug, Default)]
pub struct LinkBytes(pub BTreeMap<(usize, usize), u64>);

impl Observer for LinkBytes {
    fn carried(&mut self, link: (usize, usize), _: Instant, _: Instant, bytes: u64) {
        let sum = self.0.entry(link).or_default();
        *sum = sum.saturating_add(bytes);
    }

    fn host_bytes(&self) -> u64 {
        tree_bytes::<((usize, usize), u64)>(self.0.len())
    }
}
