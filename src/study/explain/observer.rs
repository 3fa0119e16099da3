//! The observer that gathers all that an explanation needs of one run.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::effort::{Effort, WorkSplit, shares};
use super::incumbents::News;
use super::recording::RecordingBuilder;
use super::search_tree::SearchTree;
use crate::footprint::table_bytes;
use crate::problem::Cost;
use crate::run::Spec;
use crate::search::{NodeLog, PoolStatus};
use crate::sim::{Activity, Observer, Sent};
use crate::units::{Duration, Instant};
use crate::value_scale::ValueScale;

pub(super) struct AccountObserver {
    pub recording: RecordingBuilder,
    pub news: News,
    pub tree: SearchTree,
    /// The work on nodes whose class must wait until the optimum is known.
    by_bound: FxHashMap<Cost, Effort>,
    settled: WorkSplit,
}

impl AccountObserver {
    pub fn new(spec: &Spec) -> Self {
        let processors = spec.processors();
        let (by_bound, settled) = Default::default();
        Self {
            recording: RecordingBuilder::new(processors),
            news: News::new(processors),
            tree: SearchTree::new(spec),
            by_bound,
            settled,
        }
    }

    /// With no `optimum` there is no solution, and every bound is below it.
    pub fn split(&self, optimum: Option<Cost>) -> WorkSplit {
        let mut split = self.settled;
        for (bound, &work) in &self.by_bound {
            *match optimum.map_or(Ordering::Less, |optimum| bound.cmp(&optimum)) {
                Ordering::Less => &mut split.critical,
                Ordering::Equal => &mut split.semi_critical,
                Ordering::Greater => &mut split.non_critical,
            } += work;
        }
        split
    }
}

impl Observer for AccountObserver {
    fn spent(&mut self, processor: usize, activity: Activity, from: Instant, until: Instant) {
        self.recording.spent(processor, activity, from, until);
    }

    fn worked(&mut self, processor: usize, until: Instant, time: Duration, log: Option<&NodeLog>) {
        self.tree.worked(processor, until, time, log);
        let Some(log) = log else { return };
        let step = Effort { nodes: log.nodes.len() as u64, nanoseconds: time.0.into() };
        self.news.worked(processor, Instant(until.0 - time.0), step);
        if log.nodes.is_empty() {
            self.settled.upkeep += step;
        }
        let incumbent = self.news.incumbent_of(processor);
        for (node, work) in log.nodes.iter().zip(shares(time, log.nodes.len())) {
            match node.bound.filter(|&bound| incumbent.is_none_or(|incumbent| bound <= incumbent)) {
                Some(bound) => *self.by_bound.entry(bound).or_default() += work,
                None => self.settled.non_critical += work,
            }
        }
    }

    fn found(&mut self, processor: usize, at: Instant, value: Cost) {
        self.news.found(processor, at, self.tree.round(), value);
    }

    fn holds(&mut self, processor: usize, at: Instant, stock: PoolStatus) {
        self.recording.holds(processor, at, stock.nodes);
        if let Some(value) = stock.incumbent {
            self.news.knows(processor, at, value);
        }
    }

    fn sent(&mut self, message: &Sent) {
        self.recording.sent(message.at, message.bytes);
    }

    fn carried(&mut self, link: (usize, usize), from: Instant, until: Instant, bytes: u64) {
        self.recording.carried(link, from, until, bytes);
    }

    fn subtree_depth(&self) -> Option<u32> {
        self.tree.subtree_depth()
    }

    fn host_bytes(&self) -> u64 {
        self.tree.host_bytes() + self.recording.host_bytes() + table_bytes(&self.by_bound)
    }
}

/// An observer of the main run besides the explanation's own, such as a trace.
pub type ExtraObserver<'a> = &'a mut (dyn Observer + Send);

/// Shows a run to each. The first that wants a log of nodes says how deep it is.
pub struct Several<'a>(pub Vec<&'a mut dyn Observer>);

macro_rules! tell_each {
    ($($call:ident($($argument:ident: $type:ty),*);)*) => {$(
        fn $call(&mut self, $($argument: $type),*) {
            self.0.iter_mut().for_each(|observer| observer.$call($($argument),*));
        }
    )*};
}

impl Observer for Several<'_> {
    tell_each! {
        begins(scale: ValueScale);
        spent(processor: usize, activity: Activity, from: Instant, until: Instant);
        worked(processor: usize, until: Instant, time: Duration, log: Option<&NodeLog>);
        found(processor: usize, at: Instant, value: Cost);
        holds(processor: usize, at: Instant, stock: PoolStatus);
        looks(processor: usize);
        sent(message: &Sent);
        carried(link: (usize, usize), from: Instant, until: Instant, bytes: u64);
        received(id: u64, processor: usize, at: Instant);
    }

    fn subtree_depth(&self) -> Option<u32> {
        self.0.iter().find_map(|observer| observer.subtree_depth())
    }

    fn host_bytes(&self) -> u64 {
        self.0.iter().map(|observer| observer.host_bytes()).sum()
    }
}
