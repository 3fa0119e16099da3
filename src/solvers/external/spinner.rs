//! Looking for a quick answer without sleeping. Waking a thread takes longer than a light solver's whole call.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::cores;

const LONGEST_SPIN: Duration = Duration::from_micros(300);
const LONGEST_PAUSE: u32 = 1024;

static CALLS: AtomicUsize = AtomicUsize::new(0);

/// Counts a call until it is dropped. A thread spins only while each call can have two cores.
pub struct CallUnderWay(());

impl CallUnderWay {
    pub fn begin() -> Self {
        CALLS.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for CallUnderWay {
    fn drop(&mut self) {
        CALLS.fetch_sub(1, Relaxed);
    }
}

/// It spins ever more seldom while that is in vain: the solver is slow, or has no core to itself.
#[derive(Default)]
pub struct Spinner {
    /// The calls that go without, after each spin.
    pause: u32,
    paused: u32,
}

impl Spinner {
    pub fn spin<T>(&mut self, mut look: impl FnMut() -> Option<T>) -> Option<T> {
        if self.paused < self.pause {
            self.paused += 1;
            return None;
        }
        let began = Instant::now();
        let mut found = look();
        while found.is_none() && began.elapsed() < LONGEST_SPIN && 2 * CALLS.load(Relaxed) <= cores() {
            found = look();
        }
        self.paused = 0;
        self.pause = if found.is_some() { self.pause / 2 } else { (4 * self.pause + 1).min(LONGEST_PAUSE) };
        found
    }
}
