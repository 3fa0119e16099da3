//! What stops a simulation from outside the model: the time limit, the host, and a run that has stalled.

use crate::control::Control;
use crate::names::counted;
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
/// A run has stalled after so many steps that lead nowhere, so many more for each processor, and so many for each
/// pair of them. A thief with 1,000 attempts takes 2,000, and one that never sleeps asks on while a token goes round.
const STALL_STEPS: (u64, u64, u64) = (1_000_000, 10_000, 8);

pub(super) struct Limits {
    pub deadline: Instant,
    pub control: Control,
    /// When the last of the iterations that have begun ends.
    pub searches_until: Instant,
    pub transfers: Transfers,
    processors: u64,
    steps: u64,
    /// The step and the time at which the run last got on.
    progress: (u64, Instant),
    /// The iterations so far, and the transfers that had arrived when the last was seen.
    searched: (u64, u64),
}

/// Messages with nodes in them.
#[derive(Default)]
pub(super) struct Transfers {
    pub sent: u64,
    pub arrived: u64,
}

impl Limits {
    pub fn new(max_time: Option<Duration>, control: Control, processors: u64) -> Self {
        Self {
            deadline: Instant(max_time.map_or(u64::MAX, |time| time.0)),
            control,
            searches_until: Instant::START,
            transfers: Transfers::default(),
            processors,
            steps: 0,
            progress: (0, Instant::START),
            searched: (0, 0),
        }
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

    /// True if it is time to [`look`](Self::look).
    #[inline(always)]
    pub fn count_step(&mut self) -> bool {
        self.steps += 1;
        self.steps.is_multiple_of(REPORT_PERIOD)
    }

    /// Reports the run's progress, and stops it if it has stalled.
    #[cold]
    pub fn look(&mut self, processor: usize, now: Instant, host: &mut HostState) {
        let live = host.tally.live();
        host.report_progress(&self.control, now);
        host.check_context();
        let (step, time) = self.progress;
        let has_searched = host.tally.iterations > self.searched.0;
        if has_searched {
            self.searched = (host.tally.iterations, self.transfers.arrived);
        }
        let patience = STALL_STEPS.0 + (STALL_STEPS.1 + STALL_STEPS.2 * self.processors) * self.processors;
        if has_searched || (now > time && self.has_reason_to_wait(now)) {
            self.progress = (self.steps, now.max(time));
        } else if self.steps - step > patience {
            let how = match live {
                _ if host.tally.search_is_over() => "after the last node was done".to_owned(),
                0 => "with no iteration".to_owned(),
                _ => format!("with no iteration and {} waiting", counted(live as usize, "node")),
            };
            let steps = self.steps - step;
            let fault = format!("at {}, processor {processor} is still running", now.since(Instant::START));
            host.halt(Stop::Broken(format!("{fault}, {steps} steps {how}: the scheme neither searches nor halts")));
        }
    }

    /// Others may ask and ask while one iteration lasts, or while nodes are on their way, unless those only go round.
    fn has_reason_to_wait(&self, now: Instant) -> bool {
        let Transfers { sent, arrived } = self.transfers;
        now < self.searches_until || (sent > arrived && arrived - self.searched.1 < STALL_STEPS.1 + self.processors)
    }
}
