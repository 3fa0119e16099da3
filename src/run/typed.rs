//! A specification's settings as Rust values, so that a typo fails to compile.

use std::sync::Arc;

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
use crate::solvers::{BranchOn, Symmetry};
use crate::units::{Bytes, Duration, Factor};
use crate::work::Rounding;

/// A method for each setting: its key, its argument, and how that is stored.
macro_rules! setters {
    ($($method:ident, $key:literal, |$spec:ident, $value:ident: $type:ty| $store:expr;)*) => {$(
        #[doc = concat!("This specification with the setting `", $key, "` changed.")]
        #[must_use]
        pub fn $method(mut self, $value: $type) -> Self {
            self.note_as_set($key);
            let $spec = &mut self;
            $store;
            self
        }
    )*};
}

/// A time beyond the simulated clock's end fails in the run that reaches it.
fn simulated(time: std::time::Duration) -> Duration {
    Duration(time.as_nanos().try_into().unwrap_or(u64::MAX))
}

fn rate(per_second: Option<Bytes>) -> String {
    per_second.map_or_else(|| "unlimited".to_owned(), |size| format!("{}B/s", size.0))
}

impl Spec {
    setters! {
        with_strategy, "strategy", |s, strategy: Strategy| s.strategy = strategy;
        with_tests, "tests", |s, tests: Tests| s.tests = tests;
        with_branch_on, "branch_on", |s, matrix: BranchOn| s.branch_on = matrix;
        with_symmetry, "symmetry", |s, choice: Symmetry| s.symmetry = choice;
        with_incumbent, "incumbent", |s, start: Start| s.incumbent = start;
        with_ties, "ties", |s, ties: Ties| s.ties = ties;
        with_when_full, "when_full", |s, choice: WhenFull| s.when_full = choice;
        with_seed, "seed", |s, seed: u64| s.seed = seed;
        with_max_nodes, "max_nodes", |s, most: impl Into<Option<u64>>| s.max_nodes = most.into();
        with_max_time, "max_time", |s, most: impl Into<Option<std::time::Duration>>| s.max_time = most.into().map(simulated);

        with_scheme, "scheme", |s, scheme: Scheme| s.protocol.scheme = scheme;
        with_exchange_period, "exchange_period", |s, iterations: u64| s.protocol.exchange_period = iterations;
        with_exchange, "exchange", |s, choice: Exchange| s.protocol.exchange = choice;
        with_first_split, "first_split", |s, choice: FirstSplit| s.protocol.first_split = choice;
        with_split_nodes, "split_nodes", |s, nodes: u64| s.protocol.split_nodes = nodes;
        with_give, "give", |s, choice: Give| s.protocol.give = choice;
        with_idle, "idle", |s, choice: Idle| s.protocol.idle = choice;
        with_incumbents, "incumbents", |s, choice: Incumbents| s.protocol.incumbents = choice;
        with_poll, "poll", |s, choice: Poll| s.protocol.poll = choice;
        with_sends, "sends", |s, choice: Sends| s.protocol.sends = choice;
        with_termination, "termination", |s, test: Termination| s.protocol.termination = test;
        with_steal_attempts, "steal_attempts", |s, attempts: u64| s.protocol.steal_attempts = attempts;
        with_warmup_iterations, "warmup_iterations", |s, iterations: u64| s.protocol.warmup_iterations = iterations;
        with_warmup_nodes, "warmup_nodes", |s, nodes: u64| s.protocol.warmup_nodes = nodes;
        with_levelling, "levelling", |s, choice: Levelling| s.protocol.levelling = choice;
        with_ask_first, "ask_first", |s, choice: AskFirst| s.protocol.ask_first = choice;
        with_period_restart, "period_restart", |s, choice: PeriodRestart| s.protocol.period_restart = choice;
        with_last_round, "last_round", |s, choice: LastRound| s.protocol.last_round = choice;

        with_victims, "victims", |s, choice: Victims| s.protocol.victims = choice;
        with_rounding, "rounding", |s, choice: Rounding| s.rounding = choice;

        with_cores_per_node, "cores_per_node", |s, count: usize| s.machine.cores_per_node = count as u64;
        with_local_latency, "local_latency", |s, time: std::time::Duration| s.machine.local_latency = simulated(time);
        with_local_overhead, "local_overhead", |s, time: std::time::Duration| s.machine.local_overhead = simulated(time);
        with_processors, "processors", |s, count: usize| s.machine.processors = count as u64;
        with_speed, "speed", |s, speed: Factor| s.machine.speed = speed;
        with_noise, "noise", |s, share: Factor| s.machine.noise = share;
        with_memory, "memory", |s, size: impl Into<Option<Bytes>>| s.machine.memory = size.into();
        with_reserved_memory, "reserved_memory", |s, size: Bytes| s.machine.reserved_memory = size;
        with_channels, "channels", |s, most: impl Into<Option<u64>>| s.machine.channels = most.into();
        with_latency, "latency", |s, time: std::time::Duration| s.machine.latency = simulated(time);
        with_hop_latency, "hop_latency", |s, time: std::time::Duration| s.machine.hop_latency = simulated(time);
        with_send_overhead, "send_overhead", |s, time: std::time::Duration| s.machine.send_overhead = simulated(time);
        with_receive_overhead, "receive_overhead", |s, time: std::time::Duration| s.machine.receive_overhead = simulated(time);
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
        self.with("wiring", crate::setting::Value::show(wiring))
    }

    /// Searches in an order of your own, lazily or eagerly as before. `make` gives each processor's.
    ///
    /// The setting `strategy` then also takes `lazy-NAME` and `eager-NAME`, so a sweep can compare it with the others.
    /// Stored runs know the order by its name alone.
    #[must_use]
    pub fn with_own_order<O: Order>(
        mut self,
        name: &'static str,
        make: impl Fn(&OrderSetup) -> O + Send + Sync + 'static,
    ) -> Self {
        self.parts.orders.push((name, Arc::new(move |setup: &OrderSetup| Box::new(make(setup)) as Box<dyn Order>)));
        let strategy = if self.strategy.is_eager() { Strategy::Eager(name) } else { Strategy::Lazy(name) };
        self.with_strategy(strategy)
    }

    /// Shares the work by a scheme of your own. `make` gives each processor's program.
    ///
    /// The setting `scheme` then also takes `name`, so a sweep can compare it with the others. Stored runs know the
    /// scheme by its name alone.
    #[must_use]
    pub fn with_own_scheme<P: Program>(
        mut self,
        name: &'static str,
        make: impl Fn(&Setup) -> P + Send + Sync + 'static,
    ) -> Self {
        self.parts.schemes.push((name, Arc::new(make)));
        self.with_scheme(Scheme::Own(name))
    }
}

impl Bytes {
    /// So many bytes.
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// So many times 1,024 bytes.
    pub const fn kibibytes(count: u64) -> Self {
        Self(count.saturating_mul(1 << 10))
    }

    /// So many times 1,048,576 bytes.
    pub const fn mebibytes(count: u64) -> Self {
        Self(count.saturating_mul(1 << 20))
    }
}

impl Factor {
    /// `value`, to the nearest millionth. What is negative or no number becomes 0.
    pub fn new(value: f64) -> Self {
        Self((value * Self::ONE.0 as f64).round() as u64)
    }
}
