//! When a busy processor on the ring exchanges, reads its messages, and adopts an incumbent.

use crate::scheme::program::{State, Wait};
use crate::scheme::{Processor, Setup};
use crate::setting::{Model, Setting, named, settings};

settings! {
    pub EXCHANGE_PERIOD: Setting<u64> = Setting::new("exchange_period", "128", "iterations between exchanges of pool sizes")
        .since(Model::V1, 11)
        .at_least(1)
        .promising(3, [0.0, 0.9, 1.0, 0.0, 0.7])
        .slider("1 2 4 8 16 32 64 128 256 512 1024 2048 4096")
        .in_view();
    PERIOD_COUNTS: Setting<Counted> =
        Setting::new("period_counts", "iterations", "what exchange_period is a number of").since(Model::V3, 65).promising(15, [0.0, 0.3, 0.0, 0.0, 0.2]).late();
    pub POLL: Setting<Poll> = Setting::new("poll", "requests", "when a busy processor on the ring reads its messages")
        .since(Model::V1, 18)
        .earlier(&[(Model::V1, "exchange")])
        .on_threads("iteration")
        .promising(2, [0.0, 1.0, 0.0, 0.0, 1.0]);
}

/// When a busy processor on the ring reads its messages. Under stealing, it does so after every iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Poll {
    /// After every iteration, but it adopts an incumbent only in an exchange.
    Requests,
    /// After every iteration.
    Iteration,
    /// Just before its own exchange.
    Exchange,
}
named!(Poll, "choice", Requests = "requests", Iteration = "iteration", Exchange = "exchange");

/// The two readings of the paper's "128 iterations". They part under eager search, which bounds all of a node's children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Counted {
    Iterations,
    Bounds,
}
named!(Counted, "choice", Iterations = "iterations", Bounds = "bounds");

pub(super) struct Period {
    length: u64,
    counted: Counted,
    poll: Poll,
    /// Since its last exchange.
    count: u64,
}

impl Period {
    pub fn new(setup: &Setup) -> Self {
        let settings = &setup.settings;
        Self { length: settings.exchange_period, counted: setup.get(&PERIOD_COUNTS), poll: settings.poll, count: 0 }
    }

    #[inline]
    pub fn iterate<S>(&mut self, processor: &mut Processor<'_, S>) {
        let bounds = processor.iterate_and_count();
        self.count += if self.counted == Counted::Bounds { bounds } else { 1 };
    }

    pub fn restart(&mut self) {
        self.count = 0;
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.count >= self.length
    }

    #[inline]
    pub fn state(&self, is_exchanging: bool) -> State {
        if is_exchanging {
            State::Waiting(Wait::Exchange)
        } else if self.poll == Poll::Exchange && !self.is_over() {
            State::Computing
        } else {
            State::Polling
        }
    }

    pub fn adopts_incumbents(&self, is_exchanging: bool) -> bool {
        self.poll != Poll::Requests || is_exchanging || self.is_over()
    }
}
