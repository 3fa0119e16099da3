//! The paper's load balancing: ring neighbours compare pool sizes and even them out. It can be read in two ways.

pub mod pairwise;
pub mod period;
pub mod reports;

use pairwise::PairwiseRing;
pub use pairwise::{AskFirst, Levelling, PeriodRestart};
pub use period::Poll;
pub use reports::Idle;
use reports::{Report, ReportingRing};

use super::{Message, Processor, Setup, Sharing, Signal, State};
use crate::search::Give;
use crate::setting::{Key, Model, Setting, named, settings};

settings! {
    pub EXCHANGE: Setting<Exchange> = Setting::new("exchange", "pairwise", "how ring neighbours compare their pools")
        .since(Model::V1, 12)
        .earlier(&[(Model::V1, "overlap")])
        .on_threads("overlap")
        .promising(5, [0.0, 0.8, 0.5, 0.0, 0.2])
        .likeliest(&["pairwise", "overlap"]);
    pub GIVE: Setting<Give> = Setting::new("give", "by-order", "which nodes go to a ring neighbour")
        .since(Model::V1, 15)
        .earlier(&[(Model::V1, "alternate"), (Model::V2, "next")])
        .on_threads("next")
        .promising(7, [0.0, 0.6, 0.2, 0.0, 0.6]);
}

pub(super) fn keys() -> Vec<Key> {
    [KEYS, period::KEYS, pairwise::KEYS, reports::KEYS].concat()
}

/// How ring neighbours compare their pools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exchange {
    /// A processor asks each neighbour in turn, and waits for its answer. It also asks when it runs dry.
    Pairwise,
    /// It reports its size to both, and stops until it has a report from each.
    Wait,
    /// It reports its size to both, levels by the reports that it has, and goes on.
    Overlap,
}
named!(Exchange, "choice", Pairwise = "pairwise", Wait = "wait", Overlap = "overlap");

/// All processors of a run read the paper in the same way.
pub enum Ring {
    Pairwise(PairwiseRing),
    Reporting(ReportingRing),
}

pub enum RingSignal {
    /// Pairwise, with the asker's pool size.
    Question(usize),
    /// The answer of a neighbour that has nothing to give, with its pool size if it could use more.
    Size(Option<usize>),
    /// The nodes of the larger pool.
    Work,
    /// The asker's nodes, after an answer that showed a smaller pool. Nobody waits for them.
    Gift,
    /// The sender refused a dry processor, and now has nodes to spare.
    Offer,
    Report(Report),
}

impl Signal for RingSignal {
    fn name(&self) -> &'static str {
        match self {
            Self::Question(_) => "question",
            Self::Size(_) | Self::Report(Report::Size(_)) => "pool size",
            Self::Work | Self::Gift => "work",
            Self::Offer => "offer",
            Self::Report(Report::Idle) => "idle",
        }
    }
}

impl Ring {
    pub fn new(setup: &Setup) -> Self {
        match setup.settings.exchange {
            Exchange::Pairwise => Self::Pairwise(PairwiseRing::new(setup)),
            Exchange::Wait | Exchange::Overlap => Self::Reporting(ReportingRing::new(setup)),
        }
    }
}

/// Does the same with either reading.
macro_rules! either {
    ($ring:expr, |$reading:ident| $body:expr) => {
        match $ring {
            Ring::Pairwise($reading) => $body,
            Ring::Reporting($reading) => $body,
        }
    };
}

impl Sharing for Ring {
    type Signal = RingSignal;

    fn settings() -> Vec<Key> {
        keys()
    }

    #[inline]
    fn work(&mut self, processor: &mut Processor<'_, RingSignal>) {
        either!(self, |ring| ring.work(processor));
    }

    fn idle(&mut self, processor: &mut Processor<'_, RingSignal>) {
        either!(self, |ring| ring.idle(processor));
    }

    fn receive(&mut self, message: Message<RingSignal>, processor: &mut Processor<'_, RingSignal>) {
        either!(self, |ring| ring.receive(message, processor));
    }

    fn start(&mut self) {
        either!(self, |ring| ring.start());
    }

    #[inline]
    fn state(&self) -> State {
        either!(self, |ring| ring.state())
    }

    fn expects_nodes(&self) -> bool {
        either!(self, |ring| ring.expects_nodes())
    }

    fn adopts_incumbents(&self) -> bool {
        either!(self, |ring| ring.adopts_incumbents())
    }
}
