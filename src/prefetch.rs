//! Asking the host for memory a little before it is needed. Large pools and large machines mostly wait for it.

use prefetch_index::prefetch_index;

const CACHE_LINE: usize = 64;

/// Fetches all of `items[index]`. An index out of range does no harm.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    prefetch_start(items, index, size_of::<T>());
}

/// The same for its first `bytes`.
#[inline(always)]
pub fn prefetch_start<T>(items: &[T], index: usize, bytes: usize) {
    prefetch_bytes(items.as_ptr().wrapping_add(index).addr(), bytes, align_of::<T>());
}

/// Fetches what a reference leads to.
#[inline(always)]
pub fn prefetch_value<T: ?Sized>(value: &T) {
    prefetch_bytes(std::ptr::from_ref(value).addr(), size_of_val(value), 1);
}

#[inline(always)]
fn prefetch_bytes(address: usize, size: usize, alignment: usize) {
    let start = address.wrapping_sub(ORIGIN.as_ptr().addr());
    let mut offset = 0;
    while offset < size {
        prefetch_index(ORIGIN, start.wrapping_add(offset));
        offset += CACHE_LINE;
    }
    if size > alignment && alignment < CACHE_LINE {
        prefetch_index(ORIGIN, start.wrapping_add(size - 1));
    }
}

/// Bytes are counted from here, since the crate takes a slice and an index and no address.
const ORIGIN: &[u8] = &[];
