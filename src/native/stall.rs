//! Noticing threads that talk for ever and search nothing.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A team has stalled once a thread has made so many steps, in at least so much time, and no thread an iteration.
const PATIENCE: (u64, Duration) = (100_000, Duration::from_secs(3));

/// What the others can see of a thread. It has a cache line to itself, so that writing it costs next to nothing.
#[derive(Default)]
#[repr(align(128))]
pub struct Pulse {
    /// Odd during a step.
    half_steps: AtomicU64,
    iterations: AtomicU64,
}

impl Pulse {
    #[inline]
    pub fn begin_step(&self, steps: u64) {
        self.half_steps.store(2 * steps + 1, Relaxed);
    }

    #[inline]
    pub fn end_step(&self, steps: u64, iterations: u64) {
        self.iterations.store(iterations, Relaxed);
        self.half_steps.store(2 * steps, Relaxed);
    }
}

/// One thread's last sight of the team.
pub struct StallWatch {
    pulses: Vec<(u64, u64)>,
    steps: u64,
    at: Instant,
}

impl StallWatch {
    pub fn new(team: &[Pulse], steps: u64) -> Self {
        let read = |pulse: &Pulse| (pulse.half_steps.load(Relaxed), pulse.iterations.load(Relaxed));
        Self { pulses: team.iter().map(read).collect(), steps, at: Instant::now() }
    }

    /// The steps that this thread has made in vain, if they are too many. A step that still goes on may be a long iteration.
    pub fn stalled_steps(&mut self, team: &[Pulse], steps: u64) -> Option<u64> {
        if steps - self.steps < PATIENCE.0 || self.at.elapsed() < PATIENCE.1 {
            return None;
        }
        let then = std::mem::replace(self, Self::new(team, steps));
        let gets_on = |(then, now): (&(u64, u64), &(u64, u64))| now.1 > then.1 || (now.0 == then.0 && now.0 % 2 == 1);
        (!then.pulses.iter().zip(&self.pulses).any(gets_on)).then_some(steps - then.steps)
    }
}
