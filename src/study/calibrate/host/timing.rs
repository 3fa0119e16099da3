//! Clocks.

use std::time::Instant;

/// Whether busy time comes from the system's clock of processor time, which stands still while other programs run.
pub const HAS_PROCESSOR_CLOCK: bool = cfg!(any(target_os = "linux", target_os = "macos", target_os = "freebsd"));

/// What all threads of this process have used so far.
fn processor_seconds() -> Option<f64> {
    #[cfg(any(target_os = "linux", target_os = "macos", target_os = "freebsd"))]
    let time = nix::time::ClockId::CLOCK_PROCESS_CPUTIME_ID.now().ok().map(std::time::Duration::from);
    #[cfg(not(any(target_os = "linux", target_os = "macos", target_os = "freebsd")))]
    let time = None::<std::time::Duration>;
    time.map(|time| time.as_secs_f64())
}

/// Does `work`, which keeps so many `threads` busy, and gives the seconds that each was busy on average.
pub(super) fn busy_seconds<T>(threads: usize, work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    let before = processor_seconds();
    let result = work();
    let used = processor_seconds().zip(before).map(|(after, before)| (after - before) / threads as f64);
    (result, used.filter(|&used| used > 0.0).unwrap_or_else(|| began.elapsed().as_secs_f64().max(1e-9)))
}
