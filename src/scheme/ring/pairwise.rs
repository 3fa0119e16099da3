//! The ring with exchanges on demand: a processor asks each neighbour in turn, and waits for the answer.
//!
//! It cannot deadlock, since a processor that waits answers at once. Nodes cannot bounce for ever, since a last node is
//! never given, and a dry processor asks again only after an offer.

use super::period::Period;
use super::{EXCHANGE, Exchange, RingSignal};
use crate::scheme::message::Message;
use crate::scheme::parts::Sharing;
use crate::scheme::processor::Processor;
use crate::scheme::program::{Setup, State};
use crate::search::Give;
use crate::setting::{Model, Setting, Values, named, settings};

settings! {
    pub LEVELLING: Setting<Levelling> = Setting::new("levelling", "both", "who may receive nodes in a pairwise exchange")
        .since(Model::V2, 24)
        .unless(is_not_pairwise)
        .promising(15, [0.0, 0.2, 0.1, 0.0, 0.1]);
    pub ASK_FIRST: Setting<AskFirst> = Setting::new("ask_first", "alternate", "which neighbour a pairwise exchange begins with")
        .since(Model::V2, 25)
        .unless(|values| is_not_pairwise(values).or_else(|| values.needs_more_than(2, "processors")))
        .promising(16, [0.0, 0.15, 0.0, 0.0, 0.05]);
    pub PERIOD_RESTART: Setting<PeriodRestart> = Setting::new("period_restart", "own", "which exchanges restart the period")
        .since(Model::V2, 26)
        .unless(is_not_pairwise)
        .promising(17, [0.0, 0.15, 0.1, 0.0, 0.05]);
}

/// Who may receive nodes in a pairwise exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Levelling {
    /// Whichever has fewer.
    Both,
    /// Only the one that asked.
    Asker,
}
named!(Levelling, "choice", Both = "both", Asker = "asker");

/// Which neighbour a pairwise exchange begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AskFirst {
    /// Even processors ask to the right first, and odd ones to the left.
    Alternate,
    /// All ask to the right first.
    Right,
}
named!(AskFirst, "choice", Alternate = "alternate", Right = "right");

/// Which pairwise exchanges restart a processor's count of iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PeriodRestart {
    /// Those in which it asks.
    Own,
    /// Those in which it answers, too.
    Any,
}
named!(PeriodRestart, "choice", Own = "own", Any = "any");

fn is_not_pairwise(values: &Values) -> Option<String> {
    values.obstacle(values.get(&EXCHANGE) == Exchange::Pairwise, "exchange")
}

pub struct PairwiseRing {
    /// In the order in which they are asked.
    neighbours: Vec<usize>,
    /// Whether each was dry when it last asked, and got nothing.
    was_refused: [bool; 2],
    /// The side whose answer is awaited.
    asking: Option<usize>,
    /// That neighbour has asked us meanwhile, and our answer has done the levelling.
    is_crossed: bool,
    /// It asked when it was dry, and has had neither nodes nor an offer since.
    is_asleep: bool,
    has_started: bool,
    period: Period,
    give: Give,
    levelling: Levelling,
    period_restart: PeriodRestart,
}

impl PairwiseRing {
    pub fn new(setup: &Setup) -> Self {
        let Setup { position, settings, .. } = setup;
        let mut neighbours: Vec<_> = position.neighbours().collect();
        if settings.ask_first == AskFirst::Alternate && position.id % 2 == 1 {
            neighbours.reverse();
        }
        Self {
            neighbours,
            was_refused: [false; 2],
            asking: None,
            is_crossed: false,
            is_asleep: false,
            has_started: false,
            period: Period::new(setup),
            give: settings.give,
            levelling: settings.levelling,
            period_restart: settings.period_restart,
        }
    }

    /// Asks the neighbour on `side`, or ends the exchange if there is none.
    fn ask(&mut self, side: usize, processor: &mut Processor<'_, RingSignal>) {
        let neighbour = self.neighbours.get(side);
        self.asking = neighbour.map(|_| side);
        self.is_crossed = false;
        self.period.restart();
        if let Some(&neighbour) = neighbour {
            processor.send(neighbour, RingSignal::Question(processor.pool_size()));
        }
    }

    /// Sends half of what we have more than `theirs`, if that is anything.
    fn level(
        &mut self,
        side: usize,
        theirs: usize,
        signal: RingSignal,
        processor: &mut Processor<'_, RingSignal>,
    ) -> bool {
        let count = processor.pool_size().saturating_sub(theirs) / 2;
        if count > 0 {
            let nodes = processor.give(count, self.give);
            processor.send_nodes(self.neighbours[side], signal, nodes);
            self.was_refused[side] = false;
        }
        count > 0
    }

    fn answer(&mut self, side: usize, theirs: usize, processor: &mut Processor<'_, RingSignal>) {
        self.is_crossed |= self.asking == Some(side);
        if self.period_restart == PeriodRestart::Any {
            self.period.restart();
        }
        // During the first split, the pool is not this processor's own.
        if !(self.has_started && self.level(side, theirs, RingSignal::Work, processor)) {
            self.was_refused[side] = theirs == 0;
            processor.send(self.neighbours[side], RingSignal::Size(self.has_started.then(|| processor.pool_size())));
        }
    }

    #[inline]
    fn make_offers(&mut self, processor: &mut Processor<'_, RingSignal>) {
        if self.was_refused != [false; 2] && self.has_started && processor.pool_size() > 1 {
            let refused = self.neighbours.iter().zip(std::mem::take(&mut self.was_refused));
            refused
                .filter(|&(_, refused)| refused)
                .for_each(|(&neighbour, _)| processor.send(neighbour, RingSignal::Offer));
        }
    }
}

impl Sharing for PairwiseRing {
    type Signal = RingSignal;

    fn start(&mut self) {
        self.has_started = true;
    }

    #[inline]
    fn work(&mut self, processor: &mut Processor<'_, RingSignal>) {
        if self.period.is_over() {
            return self.ask(0, processor);
        }
        self.period.iterate(processor);
        self.make_offers(processor);
    }

    fn idle(&mut self, processor: &mut Processor<'_, RingSignal>) {
        if self.asking.is_none() && !std::mem::replace(&mut self.is_asleep, true) {
            self.ask(0, processor);
        }
    }

    fn receive(&mut self, message: Message<RingSignal>, processor: &mut Processor<'_, RingSignal>) {
        let side = usize::from(message.from != self.neighbours[0]);
        if !matches!(message.signal, RingSignal::Offer) {
            processor.adopt(message.incumbent);
        }
        match message.signal {
            RingSignal::Question(theirs) => self.answer(side, theirs, processor),
            RingSignal::Size(theirs) => {
                if let Some(theirs) = theirs.filter(|_| !self.is_crossed && self.levelling == Levelling::Both) {
                    self.level(side, theirs, RingSignal::Gift, processor);
                }
                self.ask(side + 1, processor);
            }
            RingSignal::Work => {
                self.is_asleep = false;
                self.ask(side + 1, processor);
            }
            RingSignal::Gift | RingSignal::Offer => self.is_asleep = false,
            RingSignal::Report(_) => {}
        }
        self.make_offers(processor);
    }

    #[inline]
    fn state(&self) -> State {
        self.period.state(self.asking.is_some())
    }

    fn expects_nodes(&self) -> bool {
        self.asking.is_some()
    }

    fn adopts_incumbents(&self) -> bool {
        self.period.adopts_incumbents(self.asking.is_some())
    }
}
