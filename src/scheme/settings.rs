//! The choice of scheme, and the settings that any scheme may have.

use super::parts::{FirstSplit, Incumbents, Termination, first_split, news, termination};
use super::ring::{self, AskFirst, Exchange, Idle, Levelling, PeriodRestart, Poll, pairwise, period, reports};
use super::stealing::{self, Victims};
use crate::random::Draws;
use crate::search::Give;
use crate::setting::{Key, Model, Role, Setting, Values, named, settings};

settings! {
    pub SCHEME: Setting<Scheme> = Setting::new("scheme", "ring", "how the processors share the work")
        .since(Model::V1, 10)
        .role(Role::Run)
        .unless(|values| {
            let acts = values.count("processors") > Some(1) || values.text("scheme") == Some("shared-pool");
            (!acts).then(|| "on one processor".to_owned())
        })
        .promising(0, [0.8, 0.8, 0.8, 0.5, 0.6])
        .likeliest(&["stealing", "ring", "shared-pool"])
        .in_view();
}

/// A setting of every scheme that sends messages.
pub const SENDS: Setting<Sends> =
    Setting::new("sends", "buffered", "whether a sender waits until its messages have arrived")
        .since(Model::V1, 19)
        .promising(14, [0.0, 0.0, 0.9, 0.0, 0.0])
        .simulated_only();

/// The shared pool's.
pub const LAST_ROUND: Setting<LastRound> =
    Setting::new("last_round", "cut", "the shared pool's round that reaches max_nodes")
        .since(Model::V2, 27)
        .earlier(&[(Model::V1, "whole")])
        .on_threads("whole")
        .unless(|values| values.obstacle(values.count("max_nodes").is_some(), "max_nodes"));

/// Some settings of the bundled schemes. Each field is the setting of its name in `meiko list settings`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Settings {
    pub scheme: Scheme,
    pub exchange_period: u64,
    pub exchange: Exchange,
    pub first_split: FirstSplit,
    pub split_nodes: u64,
    pub give: Give,
    pub idle: Idle,
    pub incumbents: Incumbents,
    pub poll: Poll,
    pub sends: Sends,
    pub termination: Termination,
    /// `u64::MAX` is `unlimited`.
    pub steal_attempts: u64,
    pub warmup_iterations: u64,
    pub warmup_nodes: u64,
    pub levelling: Levelling,
    pub ask_first: AskFirst,
    pub period_restart: PeriodRestart,
    pub last_round: LastRound,
    pub victims: Victims,
}

impl Settings {
    pub(crate) fn of(values: &Values, scheme: Scheme) -> Self {
        Self {
            scheme,
            exchange_period: values.get(&period::EXCHANGE_PERIOD),
            exchange: values.get(&ring::EXCHANGE),
            first_split: values.get(&first_split::FIRST_SPLIT),
            split_nodes: values.get(&first_split::SPLIT_NODES),
            give: values.get(&ring::GIVE),
            idle: values.get(&reports::IDLE),
            incumbents: values.get(&news::INCUMBENTS),
            poll: values.get(&period::POLL),
            sends: values.get(&SENDS),
            termination: values.get(&termination::TERMINATION),
            steal_attempts: values.get(&stealing::STEAL_ATTEMPTS).unwrap_or(u64::MAX),
            warmup_iterations: values.get(&first_split::WARMUP_ITERATIONS),
            warmup_nodes: values.get(&first_split::WARMUP_NODES),
            levelling: values.get(&pairwise::LEVELLING),
            ask_first: values.get(&pairwise::ASK_FIRST),
            period_restart: values.get(&pairwise::PERIOD_RESTART),
            last_round: values.get(&LAST_ROUND),
            victims: values.get(&stealing::VICTIMS),
        }
    }

    /// The settings of a scheme that has not said which it reads, and so may read any of these.
    pub(crate) fn keys() -> Vec<Key> {
        let all = [&ring::keys()[..], &super::parts::keys(), stealing::KEYS, &[LAST_ROUND.key(), Draws::SEED.key()]];
        all.concat().into_iter().map(|key| Key { obstacle: |_| None, ..key }).collect()
    }
}

/// How the processors share the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// The paper's: each processor levels its pool with its two neighbours'.
    Ring,
    /// Processor 0 keeps the only pool, and lends one node at a time.
    MasterSlave,
    /// The idealisation of the anomaly theorems: one pool, synchronous rounds and no messages.
    SharedPool,
    /// An idle processor asks a random victim for half of its nodes.
    Stealing,
    /// The one that [`Spec::with_own_scheme`](crate::Spec::with_own_scheme) gave this name.
    Own(&'static str),
}
named!(
    Scheme,
    "scheme",
    Ring = "ring",
    MasterSlave = "master-slave",
    SharedPool = "shared-pool",
    Stealing = "stealing";
    Own = ""
);

/// Whether a sender stops until its messages have arrived. The machine sees to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sends {
    /// It goes on at once.
    Buffered,
    /// It waits for the messages of each step.
    Blocking,
}
named!(Sends, "choice", Buffered = "buffered", Blocking = "blocking");

/// What the shared pool does when `max_nodes` is reached within a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LastRound {
    /// The processors that have not begun leave their nodes in the pool.
    Cut,
    /// All finish the round.
    Whole,
}
named!(LastRound, "choice", Cut = "cut", Whole = "whole");
