//! The versions of the model. Each is a table of defaults, and a released one never changes.

use crate::scheme::{
    AskFirst, Exchange, FirstSplit, Idle, Incumbents, LastRound, Levelling, PeriodRestart, Poll, Scheme, Sends,
    Settings, Termination, Victims,
};
use crate::search::Give;
use crate::setting::{Kind, Value};
use crate::work::Rounding;

/// The newest version, and the default.
pub const MODEL_VERSION: u32 = 2;

/// The settings that model 1 did not have. Its results name them only if they are changed, and so keep their bytes.
pub(super) const SINCE_MODEL_2: [&str; 14] = [
    "branch_on",
    "symmetry",
    "victims",
    "rounding",
    "cores_per_node",
    "local_latency",
    "local_bandwidth",
    "local_overhead",
    "warmup_iterations",
    "warmup_nodes",
    "levelling",
    "ask_first",
    "period_restart",
    "last_round",
];

const MODEL_1: Settings = Settings {
    scheme: Scheme::Ring,
    exchange_period: 128,
    exchange: Exchange::Overlap,
    first_split: FirstSplit::Halving,
    split_nodes: 2,
    give: Give::Alternate,
    idle: Idle::Wait,
    incumbents: Incumbents::Broadcast,
    poll: Poll::Exchange,
    sends: Sends::Buffered,
    termination: Termination::Safra,
    steal_attempts: 4,
    warmup_iterations: 32,
    warmup_nodes: 64,
    levelling: Levelling::Both,
    ask_first: AskFirst::Alternate,
    period_restart: PeriodRestart::Own,
    last_round: LastRound::Whole,
    victims: Victims::Random,
};

/// The scheme and the period are the paper's. docs/fidelity.md says where the rest come from.
const MODEL_2: Settings = Settings {
    exchange: Exchange::Pairwise,
    first_split: FirstSplit::WarmUp,
    give: Give::Next,
    poll: Poll::Requests,
    termination: Termination::DijkstraScholten,
    last_round: LastRound::Cut,
    ..MODEL_1
};

/// A version of the model: which defaults a run has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// A busy processor gives nothing away between its own exchanges.
    V1 = 1,
    /// A short start on one processor and a deal, then pairwise exchanges on demand.
    #[default]
    V2 = 2,
}

impl Model {
    pub(super) fn rounding(self) -> Rounding {
        if self == Self::V1 { Rounding::Step } else { Rounding::Carry }
    }

    pub(super) fn defaults(self) -> Settings {
        match self {
            Self::V1 => MODEL_1,
            Self::V2 => MODEL_2,
        }
    }
}

impl Value for Model {
    const KIND: Kind = Kind::Choice(&["1", "2"]);

    fn parse(text: &str) -> Result<Self, String> {
        let known = [Self::V1, Self::V2].into_iter().find(|model| model.show() == text.trim());
        known.ok_or_else(|| format!("this release has the models 1 and {MODEL_VERSION}, and no `{}`", text.trim()))
    }

    fn show(&self) -> String {
        (*self as u32).to_string()
    }
}
