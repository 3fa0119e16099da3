//! The ring with reports: a processor tells both neighbours its size, and gives to those that have reported less.
//!
//! Waiting for reports cannot deadlock. A processor reports before it waits, so one that waits for a neighbour has
//! used that neighbour's last report, and began waiting later than it did. That cannot hold all round a cycle.

use super::period::Period;
use super::{EXCHANGE, Exchange, RingSignal};
use crate::scheme::message::Message;
use crate::scheme::parts::Sharing;
use crate::scheme::processor::Processor;
use crate::scheme::program::{Setup, State};
use crate::search::Give;
use crate::setting::{Model, Setting, named, settings};

settings! {
    pub IDLE: Setting<Idle> = Setting::new("idle", "wait", "when an idle processor is served, unless exchanges are pairwise")
        .since(Model::V1, 16)
        .on_threads("ask")
        .unless(|values| values.obstacle(values.get(&EXCHANGE) != Exchange::Pairwise, "exchange"))
        .promising(6, [0.0, 0.7, 0.0, 0.0, 0.0]);
}

/// When an idle processor is served, unless exchanges are pairwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idle {
    /// At its neighbours' next exchange.
    Wait,
    /// As soon as they have read its report.
    Ask,
}
named!(Idle, "choice", Wait = "wait", Ask = "ask");

pub struct ReportingRing {
    neighbours: Vec<RingNeighbour>,
    /// This processor has reported its size and not yet levelled.
    is_exchanging: bool,
    period: Period,
    give: Give,
    waits_for_reports: bool,
    serves_idle_at_once: bool,
}

struct RingNeighbour {
    id: usize,
    report: Option<Report>,
    /// It holds an idle report of ours that it has not answered.
    knows_we_idle: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Report {
    /// Good for one exchange.
    Size(usize),
    /// Stands until it is answered with work or replaced.
    Idle,
}

impl ReportingRing {
    pub fn new(setup: &Setup) -> Self {
        let Setup { position, settings, .. } = setup;
        Self {
            neighbours: position
                .neighbours()
                .map(|id| RingNeighbour { id, report: None, knows_we_idle: false })
                .collect(),
            is_exchanging: false,
            period: Period::new(setup),
            give: settings.give,
            waits_for_reports: settings.exchange == Exchange::Wait,
            serves_idle_at_once: settings.idle == Idle::Ask,
        }
    }

    fn start_exchange(&mut self, processor: &mut Processor<'_, RingSignal>) {
        self.is_exchanging = true;
        self.period.restart();
        for neighbour in &mut self.neighbours {
            neighbour.knows_we_idle = false;
            processor.send(neighbour.id, RingSignal::Report(Report::Size(processor.pool_size())));
        }
        self.finish_exchange(processor);
    }

    /// Levels, if an exchange is under way and need not wait. That uses up the reports, but for unanswered idle ones.
    fn finish_exchange(&mut self, processor: &mut Processor<'_, RingSignal>) {
        let has_all = self.neighbours.iter().all(|neighbour| neighbour.report.is_some());
        if self.is_exchanging && (has_all || !self.waits_for_reports) {
            self.is_exchanging = false;
            self.share(processor, |report| Some(if let Report::Size(nodes) = report { nodes } else { 0 }));
            self.neighbours.iter_mut().for_each(|other| other.report = other.report.filter(|&r| r == Report::Idle));
        }
    }

    fn share(&mut self, processor: &mut Processor<'_, RingSignal>, size: fn(Report) -> Option<usize>) {
        let theirs = [0, 1].map(|side| self.neighbours.get(side).and_then(|other| size(other.report?)));
        for (neighbour, count) in self.neighbours.iter_mut().zip(gifts(processor.pool_size(), theirs)) {
            if count > 0 {
                neighbour.report = None;
                let nodes = processor.give(count, self.give);
                processor.send_nodes(neighbour.id, RingSignal::Work, nodes);
            }
        }
    }
}

impl Sharing for ReportingRing {
    type Signal = RingSignal;

    #[inline]
    fn work(&mut self, processor: &mut Processor<'_, RingSignal>) {
        if self.period.is_over() {
            return self.start_exchange(processor);
        }
        self.period.iterate(processor);
        if self.serves_idle_at_once && self.neighbours.iter().any(|other| other.report == Some(Report::Idle)) {
            self.share(processor, |report| (report == Report::Idle).then_some(0));
        }
    }

    fn idle(&mut self, processor: &mut Processor<'_, RingSignal>) {
        self.period.restart();
        for neighbour in self.neighbours.iter_mut().filter(|neighbour| !neighbour.knows_we_idle) {
            neighbour.knows_we_idle = true;
            processor.send(neighbour.id, RingSignal::Report(Report::Idle));
        }
    }

    fn receive(&mut self, message: Message<RingSignal>, processor: &mut Processor<'_, RingSignal>) {
        let side = usize::from(message.from != self.neighbours[0].id);
        match message.signal {
            RingSignal::Work => self.neighbours[side].knows_we_idle = false,
            RingSignal::Report(report) => {
                self.neighbours[side].report = Some(report);
                self.finish_exchange(processor);
            }
            RingSignal::Question(_) | RingSignal::Size(_) | RingSignal::Gift | RingSignal::Offer => {}
        }
    }

    #[inline]
    fn state(&self) -> State {
        self.period.state(self.is_exchanging)
    }

    fn adopts_incumbents(&self) -> bool {
        self.period.adopts_incumbents(self.is_exchanging)
    }
}

/// How many nodes bring the smaller pools level with ours. We keep what does not divide, and never our last node.
pub fn gifts(ours: usize, theirs: [Option<usize>; 2]) -> [usize; 2] {
    let [a, b] = theirs.map(|nodes| nodes.unwrap_or(ours).min(ours));
    let level_of_all = (ours + a + b) / 3;
    if a.max(b) < level_of_all {
        [level_of_all - a, level_of_all - b]
    } else if a <= b {
        [(ours - a) / 2, 0]
    } else {
        [0, (ours - b) / 2]
    }
}
