//! When a busy processor on the ring exchanges, reads its messages, and adopts an incumbent.

use crate::scheme::Settings;
use crate::scheme::program::{State, Wait};
use crate::setting::{Model, Setting, named, settings};

settings! {
    pub EXCHANGE_PERIOD: Setting<u64> = Setting::new("exchange_period", "128", "iterations between exchanges of pool sizes")
        .since(Model::V1, 11)
        .at_least(1)
        .promising(3, [0.0, 0.9, 1.0, 0.0, 0.7])
        .slider("1 2 4 8 16 32 64 128 256 512 1024 2048 4096")
        .in_view();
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

pub(super) struct Period {
    length: u64,
    poll: Poll,
    /// Since its last exchange.
    pub iterations: u64,
}

impl Period {
    pub fn new(settings: &Settings) -> Self {
        Self { length: settings.exchange_period, poll: settings.poll, iterations: 0 }
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.iterations >= self.length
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
