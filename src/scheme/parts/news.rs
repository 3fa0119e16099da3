//! Spreading the news of a better solution.

use crate::problem::Cost;
use crate::scheme::message::Signal;
use crate::scheme::processor::Processor;
use crate::scheme::program::Setup;
use crate::setting::{Key, Model, Setting, named, settings};

settings! {
    pub INCUMBENTS: Setting<Incumbents> = Setting::new("incumbents", "broadcast", "how a new best value travels")
        .since(Model::V1, 17)
        .promising(11, [0.0, 0.0, 0.7, 0.0, 0.4]);
}

/// How a new incumbent travels, besides in the header of every message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Incumbents {
    /// Down a binomial tree.
    Broadcast,
    /// From its finder to each processor.
    Direct,
    /// From neighbour to neighbour, both ways round.
    Ring,
    /// In no message of its own.
    Piggyback,
}
named!(Incumbents, "choice", Broadcast = "broadcast", Direct = "direct", Ring = "ring", Piggyback = "piggyback");

/// Tells the other processors of new incumbents, as the setting `incumbents` says.
///
/// It passes news on at once, and leaves it to the program to [adopt](Processor::adopt) the [`best`](Self::best).
#[derive(Clone, Debug)]
pub struct IncumbentNews {
    route: Incumbents,
    best: Option<Cost>,
}

/// The message of [`IncumbentNews`].
#[derive(Clone, Copy, Debug)]
pub struct NewsSignal {
    value: Option<Cost>,
    /// To be passed on to this many processors after the receiver.
    span: usize,
}

impl Signal for NewsSignal {
    fn name(&self) -> &'static str {
        "incumbent"
    }
}

impl IncumbentNews {
    /// For a program that uses it to list among its own.
    pub const SETTINGS: &[Key] = KEYS;

    /// One processor's part.
    pub fn new(setup: &Setup) -> Self {
        Self { route: setup.settings.incumbents, best: setup.start }
    }

    /// The best value that this processor has found or heard of.
    #[inline]
    pub fn best(&self) -> Option<Cost> {
        self.best
    }

    /// Notes `value` and tells nobody. True if it is news.
    #[inline]
    pub fn note(&mut self, value: Option<Cost>) -> bool {
        let is_news = value.is_some_and(|value| self.best.is_none_or(|best| value < best));
        if is_news {
            self.best = value;
        }
        is_news
    }

    /// Call it after iterating: if the processor has found a better solution, the others are told.
    #[inline]
    pub fn announce(&mut self, processor: &mut Processor<'_, NewsSignal>) {
        if self.note(processor.incumbent()) {
            self.tell_all(processor);
        }
    }

    /// Call it with the incumbent of every message.
    pub fn hear(&mut self, from: usize, value: Option<Cost>, processor: &mut Processor<'_, NewsSignal>) {
        if self.note(value) && self.route == Incumbents::Ring {
            self.tell(processor.position().neighbours().filter(|&to| to != from).map(|to| (to, 0)), processor);
        }
    }

    /// Reads one of its own messages.
    pub fn receive(&mut self, from: usize, signal: NewsSignal, processor: &mut Processor<'_, NewsSignal>) {
        self.hear(from, signal.value, processor);
        // A value that we know to be beaten goes no further: the better one has its own broadcast.
        if signal.value == self.best {
            self.tell(processor.position().relays(signal.span), processor);
        }
    }

    #[cold]
    fn tell_all(&self, processor: &mut Processor<'_, NewsSignal>) {
        let position = processor.position();
        match self.route {
            Incumbents::Broadcast => self.tell(position.relays(position.processors - 1), processor),
            Incumbents::Direct => self.tell((1..position.processors).map(|k| (position.ahead(k), 0)), processor),
            Incumbents::Ring => self.tell(position.neighbours().map(|to| (to, 0)), processor),
            Incumbents::Piggyback => {}
        }
    }

    fn tell(&self, whom: impl Iterator<Item = (usize, usize)>, processor: &mut Processor<'_, NewsSignal>) {
        whom.for_each(|(to, span)| processor.send(to, NewsSignal { value: self.best, span }));
    }
}
