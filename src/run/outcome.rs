//! The result of a run, exactly as `meiko run --json` prints it.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value as Json};

use super::values_json::{restore_costs, serialize_with_values};
use crate::problem::Cost;
use crate::released::BranchOn;
use crate::setting::named;
use crate::sim::{Account, Activity, BusiestLink};
use crate::value_scale::ValueScale;

pub(super) const FORMAT: u32 = 1;

/// What a run found and what it took. It holds no host time, so equal runs give equal outcomes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Outcome {
    /// The version of this layout.
    pub format: u32,
    /// The version of the model that gave these figures.
    pub model_version: u32,
    /// How the run ended.
    pub status: Status,
    /// With the status `limit`, which one.
    pub limit: Option<Limit>,
    /// With the status `out-of-memory`, whose memory it was.
    pub full_processor: Option<usize>,
    /// The value of `solution`.
    pub best_value: Option<Cost>,
    /// The best solution found or started with, verified against the instance.
    pub solution: Option<Json>,
    /// The incumbent at the start.
    pub starting_value: Option<Cost>,
    /// No solution has a smaller value.
    pub lower_bound: Option<Cost>,
    /// `best_value` less `lower_bound`.
    pub gap: Option<Cost>,
    /// What those four costs stand for. The JSON has them as values.
    #[serde(skip)]
    pub value_scale: ValueScale,
    /// Until the last processor knew that the search was over.
    pub simulated_seconds: f64,
    /// The same time, exactly.
    pub simulated_nanoseconds: u64,
    /// Bounds computed.
    pub nodes_bounded: u64,
    /// Nodes with a bound below the optimum. Unknown unless the optimum was proved.
    pub critical_nodes: Option<u64>,
    /// What probes chose for `branch_on=auto`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branched_on: Option<BranchOn>,
    /// What they chose for any other setting that was `auto`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chosen: Option<String>,
    /// The bounds that they computed. Those take no simulated time, and are not among `nodes_bounded`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probe_nodes: Option<u64>,
    /// Live nodes taken from pools.
    pub iterations: u64,
    /// On the shared pool, its synchronous rounds: the I(p) of the anomaly theorems.
    pub rounds: Option<u64>,
    /// Messages sent.
    pub messages: u64,
    /// Their total size.
    pub message_bytes: u64,
    /// The links that they crossed.
    pub message_hops: u64,
    /// `None` if no link took any time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub busiest_link: Option<BusiestLink>,
    /// The most that any one processor held.
    pub peak_memory_bytes: u64,
    /// The simulated size of a node.
    pub node_bytes: u64,
    /// The work counted, by the name of its cost. Kinds that never occurred are left out.
    pub work: BTreeMap<String, u64>,
    /// For a solver in another program: `counted`, `assumed`, or `timings` and the mark of their file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_source: Option<String>,
    /// A hash of every step and delivery.
    pub fingerprint: String,
    /// In the order of the processors' numbers.
    pub per_processor: Vec<ProcessorOutcome>,
    /// The names of instance and machine, and every setting.
    pub spec: Map<String, Json>,
}

serialize_with_values!(Outcome);

impl<'de> Deserialize<'de> for Outcome {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(reader)?;
        let value_scale =
            restore_costs(&mut fields).ok_or_else(|| D::Error::custom("its values do not fit its tolerance"))?;
        Ok(Self { value_scale, ..Self::deserialize(Json::Object(fields)).map_err(D::Error::custom)? })
    }
}

impl Outcome {
    /// False if the host cut the run short, so that running again could give another result.
    pub fn repeatable(&self) -> bool {
        !matches!(self.limit, Some(Limit::HostMemory | Limit::Interrupted))
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The solution is proved optimal.
    Optimal,
    /// Nothing beat the starting value, which came without a solution.
    NoBetterSolution,
    /// A simulated processor's memory overflowed.
    OutOfMemory,
    /// A [`Limit`] stopped the run.
    Limit,
    /// The search ended with its best or starting value within the setting `gap` of `lower_bound`, and not equal to it.
    WithinGap,
}
named!(
    Status,
    "status",
    Optimal = "optimal",
    NoBetterSolution = "no-better-solution",
    OutOfMemory = "out-of-memory",
    Limit = "limit",
    WithinGap = "within-gap",
);

impl Status {
    /// Whether the search came to its end.
    pub fn is_finished(self) -> bool {
        self.is_proof() || self == Self::WithinGap
    }

    /// Whether it also showed that nothing beats its best or starting value.
    pub(crate) fn is_proof(self) -> bool {
        matches!(self, Self::Optimal | Self::NoBetterSolution)
    }
}

/// What stopped a run from outside the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// The setting `max_nodes`.
    MaxNodes,
    /// The setting `max_time`.
    MaxTime,
    /// The cap on this computer's memory.
    HostMemory,
    /// Ctrl-C, or [`Control::cancel`](crate::Control::cancel).
    Interrupted,
}
named!(
    Limit,
    "limit",
    MaxNodes = "max-nodes",
    MaxTime = "max-time",
    HostMemory = "host-memory",
    Interrupted = "interrupted",
);

/// One processor's part in a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProcessorOutcome {
    /// Its rank in the program, counted from 0.
    pub processor: usize,
    /// The machine's processor that it ran on, unless the setting `placement` is `identity`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placed_on: Option<usize>,
    /// Bounds computed.
    pub nodes_bounded: u64,
    /// Live nodes taken from its pool.
    pub iterations: u64,
    /// Messages sent.
    pub messages_sent: u64,
    /// Messages read.
    pub messages_received: u64,
    /// Nodes sent to others.
    pub nodes_sent: u64,
    /// Its largest pool, in nodes.
    pub peak_pool: usize,
    /// The most that it held in its pool, its buffers and the reserve.
    pub peak_memory_bytes: u64,
    /// Where its time went.
    pub nanoseconds: Times,
}

/// A processor's time by category, in nanoseconds. The categories add up to the run's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Times {
    /// Bounding, testing and branching.
    pub bounding: u64,
    /// Storing nodes and taking them out.
    pub pool: u64,
    /// Sending, receiving and looking for messages.
    pub messages: u64,
    /// The launch, and waiting for its first nodes.
    pub first_split: u64,
    /// Waiting for its neighbours at an exchange, or for the end of a shared pool's round.
    pub exchange: u64,
    /// Waiting for work while there was some elsewhere.
    pub waiting: u64,
    /// Idle after the last node anywhere was done.
    pub termination: u64,
    /// Stopped by a disturbance.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub paused: u64,
}

impl Times {
    pub(crate) fn of(&self, activity: Activity) -> u64 {
        let Self { bounding, pool, messages, first_split, exchange, waiting, termination, paused } = *self;
        [bounding, pool, messages, first_split, exchange, waiting, termination, paused][activity as usize]
    }
}

impl ProcessorOutcome {
    pub(super) fn new(processor: usize, placed_on: Option<usize>, account: &Account) -> Self {
        let [bounding, pool, messages, first_split, exchange, waiting, termination, paused] = account.time;
        Self {
            processor,
            placed_on,
            nodes_bounded: account.nodes_bounded,
            iterations: account.iterations,
            messages_sent: account.messages_sent,
            messages_received: account.messages_received,
            nodes_sent: account.nodes_sent,
            peak_pool: account.peak_pool,
            peak_memory_bytes: account.peak_memory,
            nanoseconds: Times { bounding, pool, messages, first_split, exchange, waiting, termination, paused },
        }
    }
}

/// For a field that is left out where it is zero, so that results without it keep their bytes.
pub(crate) fn is_zero<T: Default + PartialEq>(number: &T) -> bool {
    *number == T::default()
}
