//! How many threads there is room for under `ulimit -v` and `ulimit -d`.
//!
//! A thread that finds no room for itself makes some later allocation fail, and that aborts the process. So threads
//! together get half of such a limit, and work that gets no thread is done by the thread that has it.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A stack, with a little to spare.
const THREAD_DATA_BYTES: u64 = 3 << 20;
/// glibc also reserves 64 MiB of addresses for each thread's allocations, and never gives them back.
const THREAD_ADDRESS_BYTES: u64 = THREAD_DATA_BYTES + (64 << 20);
/// For the program itself, the thread that shows progress, and the double reservation that glibc makes at first.
const UNCOUNTED_THREADS: u64 = 3;

static TAKEN: Mutex<u64> = Mutex::new(0);

/// Leave to run some threads, until it is dropped.
pub struct Threads(usize);

impl Threads {
    /// As many of `wanted` as there is room for, which may be none.
    pub fn up_to(wanted: usize) -> Self {
        Self::share(wanted, 1)
    }

    /// The same, from one of so many `parts` of the room.
    pub fn share(wanted: usize, parts: u64) -> Self {
        let [addresses, data] = limits();
        let fitting = [(addresses, THREAD_ADDRESS_BYTES), (data, THREAD_DATA_BYTES)];
        let most = fitting.into_iter().filter_map(|(limit, each)| Some(limit? / 2 / each)).min().unwrap_or(u64::MAX);
        let mut taken = taken();
        let count = (most.saturating_sub(UNCOUNTED_THREADS + *taken) / parts).min(wanted as u64);
        *taken += count;
        Self(count as usize)
    }

    pub fn count(&self) -> usize {
        self.0
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        *taken() -= self.0 as u64;
    }
}

fn taken() -> MutexGuard<'static, u64> {
    TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The half of the lesser limit that is not for threads.
pub fn mappable_bytes() -> Option<u64> {
    limits().into_iter().flatten().min().map(|limit| limit / 2)
}

/// On addresses, and on data.
#[cfg(target_os = "linux")]
fn limits() -> [Option<u64>; 2] {
    use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};

    [Resource::RLIMIT_AS, Resource::RLIMIT_DATA].map(|resource| {
        let (soft, _) = getrlimit(resource).ok()?;
        (soft != RLIM_INFINITY).then_some(soft as _)
    })
}

/// Other systems seldom apply them to what an allocator maps.
#[cfg(not(target_os = "linux"))]
fn limits() -> [Option<u64>; 2] {
    [None; 2]
}
