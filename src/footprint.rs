//! What blocks and collections take of this computer's memory.

use rustc_hash::FxHashMap;

/// What the allocator adds to each block.
pub const ALLOCATION_BYTES: u64 = 16;

/// What a block with `T` in an `Arc` takes.
pub const fn shared_bytes<T>() -> u64 {
    (size_of::<T>() + 2 * size_of::<usize>()) as u64 + ALLOCATION_BYTES
}

/// The most that a B-tree takes for so many `T`s. Its nodes may be half empty.
pub const fn tree_bytes<T>(entries: usize) -> u64 {
    const ENTRIES_IN_NODE: usize = 11;
    if entries == 0 { 0 } else { ((2 * entries + ENTRIES_IN_NODE) * (size_of::<T>() + 4)) as u64 }
}

/// The most that `table` takes: when it is seven eighths full, and moves to one of twice the size.
pub fn table_bytes<K, V>(table: &FxHashMap<K, V>) -> u64 {
    let entries = table.capacity().div_ceil(2).max(table.len());
    (entries * (size_of::<(K, V)>() + 1)) as u64 * 3 * 8 / 7
}
