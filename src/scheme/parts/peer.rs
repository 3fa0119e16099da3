//! A processor with a pool of its own: a way of sharing, with the first split, incumbent news and termination added.

use std::cell::Cell;

use super::first_split::{Hand, Splitter};
use super::news::{IncumbentNews, NewsSignal};
use super::termination::{TerminationDetector, TerminationSignal};
use crate::scheme::message::{Message, Signal};
use crate::scheme::processor::Processor;
use crate::scheme::program::{Program, Setup, State, Wait};
use crate::scheme::settings::Settings;
use crate::setting::{Key, Setting, settings};

settings! {
    POLL_PERIOD: Setting<u64> = Setting::new("poll_period", "1", "a busy processor's iterations between two looks for messages")
        .between(1, 1_000_000)
        .unless(|values| {
            let looks_at_exchanges = values.text("scheme") == Some("ring") && values.text("poll") == Some("exchange");
            values.obstacle(!looks_at_exchanges, "poll")
        })
        .promising(18, [0.0, 0.0, 0.1, 0.0, 0.0])
        .slider("1 2 4 8 16 32 64 128 256 512 1024 2048 4096");
}

/// How processors that each have a pool pass nodes to each other. A [`Peer`] makes a whole [`Program`] of it.
///
/// A lone processor just iterates, so the first three methods can count on there being others.
pub trait Sharing: Send + 'static {
    /// What its own messages say.
    type Signal: Signal;

    /// The settings that it reads and the kinds of work that it counts. Unless it says, any of its
    /// [`Setup::settings`] and the seed are taken to act.
    fn settings() -> Vec<Key>
    where
        Self: Sized,
    {
        Settings::keys()
    }

    /// A step with nodes in the pool. Usually it [iterates](Processor::iterate) once, and may then give some away. The
    /// setting `poll_period` makes one step of several calls.
    fn work(&mut self, processor: &mut Processor<'_, Self::Signal>);

    /// Ends every step that leaves the pool empty. The processor then sleeps until a message comes.
    fn idle(&mut self, processor: &mut Processor<'_, Self::Signal>);

    /// Reads a message, whose nodes are in the pool already. Others may write while the first split still goes on here.
    fn receive(&mut self, message: Message<Self::Signal>, processor: &mut Processor<'_, Self::Signal>);

    /// Says that the first split is over on this processor, so that the nodes in the pool are its own.
    fn start(&mut self) {}

    /// What it wants next while it has nodes.
    fn state(&self) -> State {
        State::Polling
    }

    /// Whether nodes may be on their way in answer to a request. The termination test then bides its time, which
    /// spares messages.
    fn expects_nodes(&self) -> bool {
        false
    }

    /// Whether a processor with nodes would now adopt an incumbent that it has heard of. An idle one always does.
    fn adopts_incumbents(&self) -> bool {
        true
    }
}

/// The [`Program`] of a processor that shares by `S`. It follows the settings for the first split, `incumbents`,
/// `poll_period` and `termination`.
#[derive(Clone, Debug)]
pub struct Peer<S> {
    sharing: S,
    /// `None` once the first split is over here.
    splitter: Option<Box<Splitter>>,
    news: IncumbentNews,
    detector: TerminationDetector,
    poll_period: u64,
    state: State,
}

/// The messages of a [`Peer`]: those of its sharing, and those of its other parts.
#[derive(Debug)]
pub struct PeerSignal<T>(PeerPart<T>);

#[derive(Debug)]
enum PeerPart<T> {
    Split(Hand),
    News(NewsSignal),
    Termination(TerminationSignal),
    Sharing(T),
}

impl<T> PeerSignal<T> {
    fn split(hand: Hand) -> Self {
        Self(PeerPart::Split(hand))
    }

    fn news(signal: NewsSignal) -> Self {
        Self(PeerPart::News(signal))
    }

    fn termination(signal: TerminationSignal) -> Self {
        Self(PeerPart::Termination(signal))
    }

    fn sharing(signal: T) -> Self {
        Self(PeerPart::Sharing(signal))
    }
}

impl<T: Signal> Signal for PeerSignal<T> {
    fn name(&self) -> &'static str {
        match &self.0 {
            PeerPart::Split(_) => "first split",
            PeerPart::News(signal) => signal.name(),
            PeerPart::Termination(signal) => signal.name(),
            PeerPart::Sharing(signal) => signal.name(),
        }
    }

    fn extra_bytes(&self) -> u32 {
        match &self.0 {
            PeerPart::Split(_) | PeerPart::News(_) => 0,
            PeerPart::Termination(signal) => signal.extra_bytes(),
            PeerPart::Sharing(signal) => signal.extra_bytes(),
        }
    }
}

impl<S: Sharing> Peer<S> {
    /// The program of the processor that `setup` describes.
    pub fn new(setup: &Setup, sharing: S) -> Self {
        let splitter = Splitter::new(setup);
        let state = splitter.state().unwrap_or(State::Polling);
        let news = IncumbentNews::new(setup);
        let detector = TerminationDetector::new(setup);
        Self {
            sharing,
            splitter: Some(Box::new(splitter)),
            news,
            detector,
            poll_period: setup.get(&POLL_PERIOD),
            state,
        }
    }

    /// Works until the next look for messages. That comes early if there is something to send, or no more to do.
    #[inline(never)]
    fn work_for_a_period(&mut self, processor: &mut Processor<'_, PeerSignal<S::Signal>>) {
        let has_posted = Cell::new(false);
        let posting = |signal| {
            has_posted.set(true);
            PeerSignal::sharing(signal)
        };
        for _ in 0..self.poll_period {
            self.adopt_news(processor);
            let incumbent = processor.incumbent();
            processor.lend(posting, |processor| self.sharing.work(processor));
            let has_news = has_posted.get() || processor.incumbent() != incumbent;
            if has_news || processor.pool_size() == 0 || self.sharing.state() != State::Polling || processor.must_stop()
            {
                break;
            }
            processor.note_pool();
        }
    }

    #[inline]
    fn adopt_news(&self, processor: &mut Processor<'_, PeerSignal<S::Signal>>) {
        if self.news.best() != processor.incumbent()
            && (processor.pool_size() == 0 || self.splitter.is_some() || self.sharing.adopts_incumbents())
        {
            processor.adopt(self.news.best());
        }
    }

    fn change_splitter(&mut self, change: impl FnOnce(&mut Splitter)) {
        let Some(splitter) = &mut self.splitter else { return };
        change(splitter);
        if splitter.state().is_none() {
            self.splitter = None;
            self.sharing.start();
        }
    }

    #[inline(always)]
    fn end_step(&mut self, processor: &mut Processor<'_, PeerSignal<S::Signal>>) {
        processor.lend(PeerSignal::news, |processor| self.news.announce(processor));
        self.state = match self.splitter.as_ref().and_then(|splitter| splitter.state()) {
            _ if self.detector.is_over() => State::Halted,
            Some(splitting) => splitting,
            None if processor.pool_size() == 0 => self.rest(processor),
            None => self.sharing.state(),
        };
    }

    fn rest(&mut self, processor: &mut Processor<'_, PeerSignal<S::Signal>>) -> State {
        self.adopt_news(processor);
        if processor.position().processors > 1 {
            processor.lend(PeerSignal::sharing, |processor| self.sharing.idle(processor));
        }
        if !self.sharing.expects_nodes() {
            processor.lend(PeerSignal::termination, |processor| self.detector.idle(processor));
        }
        if self.detector.is_over() { State::Halted } else { State::Waiting(Wait::Work) }
    }
}

impl<S: Sharing> Program for Peer<S> {
    type Signal = PeerSignal<S::Signal>;

    fn settings() -> Vec<Key> {
        [S::settings(), super::keys()].concat()
    }

    #[inline]
    fn state(&self) -> State {
        self.state
    }

    #[inline]
    fn advance(&mut self, processor: &mut Processor<'_, Self::Signal>) {
        if self.splitter.is_some() {
            self.change_splitter(|splitter| processor.lend(PeerSignal::split, |processor| splitter.advance(processor)));
            if self.splitter.as_ref().is_some_and(|splitter| splitter.is_warming_up()) {
                self.news.note(processor.incumbent());
            }
        } else if processor.position().processors == 1 {
            processor.iterate();
        } else if self.poll_period > 1 && self.state == State::Polling {
            self.work_for_a_period(processor);
        } else {
            self.adopt_news(processor);
            processor.lend(PeerSignal::sharing, |processor| self.sharing.work(processor));
        }
        self.end_step(processor);
    }

    fn receive(&mut self, message: Message<Self::Signal>, processor: &mut Processor<'_, Self::Signal>) {
        let Message { from, signal: PeerSignal(part), nodes, incumbent } = message;
        processor.lend(PeerSignal::news, |processor| {
            self.news.hear(from, incumbent, processor);
            if let PeerPart::News(signal) = part {
                self.news.receive(from, signal, processor);
            }
        });
        self.adopt_news(processor);
        if let Some(nodes) = nodes {
            processor.lend(PeerSignal::termination, |processor| self.detector.count_transfer(from, processor));
            processor.take(nodes);
        }
        match part {
            PeerPart::Split(hand) => self.change_splitter(|splitter| splitter.receive(hand)),
            PeerPart::News(_) => {}
            PeerPart::Termination(signal) => {
                processor.lend(PeerSignal::termination, |processor| self.detector.receive(signal, processor));
            }
            PeerPart::Sharing(signal) => {
                let message = Message { from, signal, nodes: None, incumbent };
                processor.lend(PeerSignal::sharing, |processor| self.sharing.receive(message, processor));
            }
        }
        self.end_step(processor);
    }
}
