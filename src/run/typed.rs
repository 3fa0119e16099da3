//! A specification's settings as Rust values, so that a typo fails to compile.

use std::time::Duration;

use super::spec::Spec;
use super::start::Start;
use crate::error::Result;
use crate::machine::Wiring;
use crate::problem::Tests;
use crate::scheme::{
    AskFirst, Exchange, FirstSplit, Idle, Incumbents, LastRound, Levelling, PeriodRestart, Poll, Program, Scheme,
    Sends, Setup, Termination, Victims,
};
use crate::search::{Give, Order, OrderSetup, Strategy, Ties, WhenFull};
use crate::setting::Value;
use crate::units::{Bytes, Factor};
use crate::work::Rounding;

/// The released methods for single settings: each with its key, its argument, and any conversion of that.
macro_rules! setters {
    ($($method:ident, $key:literal, $value:ident: $type:ty $(=> $converted:expr)?;)*) => {$(
        #[doc = concat!("This specification with the setting `", $key, "` changed.")]
        #[must_use]
        pub fn $method(mut self, $value: $type) -> Self {
            $(let $value = $converted;)?
            self.values.give($key, $value.show());
            self
        }
    )*};
}

fn rate(per_second: Option<Bytes>) -> String {
    per_second.map_or_else(|| "unlimited".to_owned(), |size| format!("{}B/s", size.0))
}

impl Spec {
    setters! {
        with_strategy, "strategy", strategy: Strategy;
        with_tests, "tests", tests: Tests;
        with_incumbent, "incumbent", start: Start;
        with_ties, "ties", ties: Ties;
        with_when_full, "when_full", choice: WhenFull;
        with_seed, "seed", seed: u64;
        with_max_nodes, "max_nodes", most: impl Into<Option<u64>> => most.into();
        with_max_time, "max_time", most: impl Into<Option<Duration>> => most.into();
        with_scheme, "scheme", scheme: Scheme;
        with_exchange_period, "exchange_period", iterations: u64;
        with_exchange, "exchange", choice: Exchange;
        with_first_split, "first_split", choice: FirstSplit;
        with_split_nodes, "split_nodes", nodes: u64;
        with_give, "give", choice: Give;
        with_idle, "idle", choice: Idle;
        with_incumbents, "incumbents", choice: Incumbents;
        with_poll, "poll", choice: Poll;
        with_sends, "sends", choice: Sends;
        with_termination, "termination", test: Termination;
        with_steal_attempts, "steal_attempts", attempts: u64 => (attempts != u64::MAX).then_some(attempts);
        with_warmup_iterations, "warmup_iterations", iterations: u64;
        with_warmup_nodes, "warmup_nodes", nodes: u64;
        with_levelling, "levelling", choice: Levelling;
        with_ask_first, "ask_first", choice: AskFirst;
        with_period_restart, "period_restart", choice: PeriodRestart;
        with_last_round, "last_round", choice: LastRound;
        with_victims, "victims", choice: Victims;
        with_rounding, "rounding", choice: Rounding;
        with_cores_per_node, "cores_per_node", count: usize => count as u64;
        with_local_latency, "local_latency", time: Duration;
        with_local_overhead, "local_overhead", time: Duration;
        with_processors, "processors", count: usize => count as u64;
        with_speed, "speed", speed: Factor;
        with_noise, "noise", share: Factor;
        with_memory, "memory", size: impl Into<Option<Bytes>> => size.into();
        with_reserved_memory, "reserved_memory", size: Bytes;
        with_channels, "channels", most: impl Into<Option<u64>> => most.into();
        with_latency, "latency", time: Duration;
        with_hop_latency, "hop_latency", time: Duration;
        with_send_overhead, "send_overhead", time: Duration;
        with_receive_overhead, "receive_overhead", time: Duration;
    }

    /// This specification with links that carry so much in a second, or with `None` any amount. Zero is an error.
    pub fn with_bandwidth(self, per_second: impl Into<Option<Bytes>>) -> Result<Self> {
        self.with("bandwidth", rate(per_second.into()))
    }

    /// The same between two cores of a node.
    pub fn with_local_bandwidth(self, per_second: impl Into<Option<Bytes>>) -> Result<Self> {
        self.with("local_bandwidth", rate(per_second.into()))
    }

    /// This specification with another wiring. A list of links that has a loop or a repeat is an error.
    pub fn with_wiring(self, wiring: &Wiring) -> Result<Self> {
        self.with("wiring", wiring.show())
    }

    /// Searches in an order of your own, lazily or eagerly as before. `make` gives each processor's.
    ///
    /// The setting `strategy` then also takes `lazy-NAME` and `eager-NAME`, so a sweep can compare it with the others.
    /// Stored runs know the order by its name alone.
    #[must_use]
    pub fn with_own_order<O: Order>(
        self,
        name: &'static str,
        make: impl Fn(&OrderSetup) -> O + Send + Sync + 'static,
    ) -> Self {
        let strategy = if self.strategy().is_eager() { Strategy::Eager(name) } else { Strategy::Lazy(name) };
        self.with_part(|parts| parts.add_order(name, make)).with_strategy(strategy)
    }

    /// Shares the work by a scheme of your own. `make` gives each processor's program.
    ///
    /// The setting `scheme` then also takes `name`, so a sweep can compare it with the others. Stored runs know the
    /// scheme by its name alone.
    #[must_use]
    pub fn with_own_scheme<P: Program>(
        self,
        name: &'static str,
        make: impl Fn(&Setup) -> P + Send + Sync + 'static,
    ) -> Self {
        self.with_part(|parts| parts.add_scheme(name, make)).with_scheme(Scheme::Own(name))
    }
}
