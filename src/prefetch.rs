//! Asking the host for memory a little before it is needed. Large pools and large machines mostly wait for it.

use prefetch_index::prefetch_index;

const CACHE_LINE: usize = 64;

/// Fetches all of `items[index]`. An index out of range does no harm.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let start =
        (items.as_ptr().addr().wrapping_add(index.wrapping_mul(size_of::<T>()))).wrapping_sub(ORIGIN.as_ptr().addr());
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        prefetch_index(ORIGIN, start.wrapping_add(offset));
    }
    if size_of::<T>() > align_of::<T>() {
        prefetch_index(ORIGIN, start.wrapping_add(size_of::<T>() - 1));
    }
}

/// Bytes are counted from here, since the crate takes a slice and an index and no address.
const ORIGIN: &[u8] = &[];
