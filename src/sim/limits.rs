//! What stops a simulation from outside the model: the time limit, the host, and a run that has stalled.

use crate::control::Control;
use crate::search::{HostState, Stop};
use crate::setting::{Model, Role, Setting, settings};
use crate::units::{Duration, Instant};

settings! {
    pub MAX_TIME: Setting<Option<Duration>> = Setting::new("max_time", "unlimited", "start no step after this simulated time")
        .since(Model::V1, 9)
        .role(Role::Limit)
        .simulated_only()
        .option(11, "TIME", "Stop at this simulated time, such as 60s");
}

/// The host hears of the run's progress once in this many steps.
const REPORT_PERIOD: u64 = 64;
/// A run has stalled after so many steps that lead nowhere, and so many more for each processor. A thief that is
/// allowed the most attempts takes 2,000.
const STALL_STEPS: (u64, u64) = (1_000_000, 10_000);

pub(super) struct Limits {
    pub deadline: Instant,
    pub control: Control,
    host_node_bytes: u64,
    steps: u64,
    patience: u64,
    /// The step, the count of iterations and the time at which the run last got on.
    progress: (u64, u64, Instant),
}

impl Limits {
    pub fn new(max_time: Option<Duration>, control: Control, host_node_bytes: u64, processors: u64) -> Self {
        let deadline = Instant(max_time.map_or(u64::MAX, |time| time.0));
        let patience = STALL_STEPS.0 + STALL_STEPS.1 * processors;
        Self { deadline, control, host_node_bytes, steps: 0, patience, progress: (0, 0, Instant::START) }
    }

    /// Whether the event at `now` may happen. If not, `host` says why.
    #[inline]
    pub fn admit(&self, now: Instant, host: &mut HostState) -> bool {
        if host.stop.is_none() && now > self.deadline {
            host.halt(Stop::MaxTime);
        } else if self.control.is_cancelled() {
            host.halt(Stop::Cancelled);
        }
        host.stop.is_none()
    }

    #[inline(always)]
    pub fn count_step(&mut self, processor: usize, now: Instant, host: &mut HostState) {
        self.steps += 1;
        if self.steps.is_multiple_of(REPORT_PERIOD) {
            self.look(processor, now, host);
        }
    }

    #[cold]
    fn look(&mut self, processor: usize, now: Instant, host: &mut HostState) {
        let live = host.tally.born.saturating_sub(host.tally.retired);
        host.report(&self.control, now, live.saturating_mul(self.host_node_bytes));
        let ((step, iterations, time), is_over) = (self.progress, host.tally.search_is_over());
        if host.tally.iterations > iterations || (now > time && live > 0) {
            self.progress = (self.steps, host.tally.iterations, now.max(time));
        } else if self.steps - step > self.patience {
            let how = if is_over { "after the last node was done" } else { "with no iteration" };
            let (now, steps) = (now.since(Instant::START), self.steps - step);
            let fault = format!("at {now}, processor {processor} is still running, {steps} steps {how}");
            host.halt(Stop::Broken(format!("{fault}: the scheme neither searches nor halts")));
        }
    }
}
