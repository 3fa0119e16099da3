//! Distributed termination tests. Only messages that carry nodes count, since no other sets a processor searching.

use super::waves::{WaveNotice, Waves};
use crate::scheme::message::Signal;
use crate::scheme::processor::Processor;
use crate::scheme::program::Setup;
use crate::setting::{Key, Model, Setting, named, settings};

settings! {
    pub TERMINATION: Setting<Termination> = Setting::new("termination", "dijkstra-scholten", "the distributed termination test")
        .since(Model::V1, 20)
        .earlier(&[(Model::V1, "safra")])
        .on_threads("safra")
        .promising(1, [0.0, 0.0, 0.5, 2.0, 0.0]);
}

/// The distributed test for the end of the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Termination {
    /// A token goes round the ring.
    Safra,
    /// Work is acknowledged, and the last acknowledgement reaches processor 0.
    DijkstraScholten,
    /// Counts of work sent and received are added up along a tree, until two waves agree.
    Waves,
}
named!(Termination, "termination test", Safra = "safra", DijkstraScholten = "dijkstra-scholten", Waves = "waves");

/// Finds out that no processor has a node and that none is on its way, as the setting `termination` says, and then
/// tells them all.
#[derive(Clone, Debug)]
pub struct TerminationDetector {
    /// Boxed, since a busy processor never reads it, and a large machine waits for the host's memory.
    test: Box<Test>,
    is_over: bool,
}

#[derive(Clone, Debug)]
enum Test {
    /// A token goes round the ring, adding up work sent less work received. Receiving blackens a processor, and so
    /// the token. Processor 0 stops the run when it comes back white, with a sum of zero.
    Safra {
        received: u64,
        black: bool,
        token: Option<SafraToken>,
    },
    /// Work is acknowledged at once, except the message that woke a processor: that waits until the processor is idle
    /// and all the work it sent is acknowledged. Processor 0 stops the run when the same is true of it.
    DijkstraScholten {
        woken_by: Option<usize>,
        acknowledged: u64,
    },
    Waves(Waves),
}

#[derive(Clone, Copy, Debug)]
struct SafraToken {
    balance: i64,
    black: bool,
}

/// The messages of a [`TerminationDetector`].
#[derive(Clone, Copy, Debug)]
pub struct TerminationSignal(Notice);

#[derive(Clone, Copy, Debug)]
enum Notice {
    Token(SafraToken),
    Acknowledgement,
    Wave(WaveNotice),
    /// To be passed on to this many processors after the receiver.
    Stop(usize),
}

impl TerminationSignal {
    fn wave(notice: WaveNotice) -> Self {
        Self(Notice::Wave(notice))
    }
}

impl Signal for TerminationSignal {
    fn name(&self) -> &'static str {
        match self.0 {
            Notice::Token(_) => "token",
            Notice::Acknowledgement => "acknowledgement",
            Notice::Wave(WaveNotice::Down { .. }) => "wave",
            Notice::Wave(WaveNotice::Up(_)) => "counts",
            Notice::Wave(WaveNotice::PauseOver) => "pause over",
            Notice::Stop(_) => "stop",
        }
    }

    /// The header has room for one of the two counts.
    fn extra_bytes(&self) -> u32 {
        if matches!(self.0, Notice::Wave(WaveNotice::Up(_))) { 8 } else { 0 }
    }
}

impl TerminationDetector {
    /// For a program that uses it to list among its own.
    pub const SETTINGS: &[Key] = KEYS;

    /// One processor's part. Processor 0 must be the one that stores the root.
    pub fn new(setup: &Setup) -> Self {
        // A black token at processor 0 starts the first round.
        let token = (setup.position.id == 0).then_some(SafraToken { balance: 0, black: true });
        let test = match setup.settings.termination {
            Termination::Safra => Test::Safra { received: 0, black: false, token },
            Termination::DijkstraScholten => Test::DijkstraScholten { woken_by: None, acknowledged: 0 },
            Termination::Waves => Test::Waves(Waves::new(setup.position.id)),
        };
        Self { test: Box::new(test), is_over: false }
    }

    /// Whether this processor knows that the search is over, and may halt.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Call it for every message that was sent with [`send_nodes`](Processor::send_nodes).
    pub fn count_transfer(&mut self, from: usize, processor: &mut Processor<'_, TerminationSignal>) {
        match &mut *self.test {
            Test::Safra { received, black, .. } => (*received, *black) = (*received + 1, true),
            Test::DijkstraScholten { woken_by: waker @ None, .. } if processor.position().id > 0 => *waker = Some(from),
            Test::DijkstraScholten { .. } => processor.send(from, TerminationSignal(Notice::Acknowledgement)),
            Test::Waves(waves) => waves.count_transfer(),
        }
    }

    /// Reads one of its own messages.
    pub fn receive(&mut self, signal: TerminationSignal, processor: &mut Processor<'_, TerminationSignal>) {
        match (&mut *self.test, signal.0) {
            (_, Notice::Stop(span)) => self.stop(span, processor),
            (Test::Safra { token, .. }, Notice::Token(passed)) => *token = Some(passed),
            (Test::DijkstraScholten { acknowledged, .. }, Notice::Acknowledgement) => *acknowledged += 1,
            (Test::Waves(waves), Notice::Wave(notice)) => {
                processor.lend(TerminationSignal::wave, |processor| waves.receive(notice, processor));
            }
            // All processors run the same test.
            (_, Notice::Token(_) | Notice::Acknowledgement | Notice::Wave(_)) => {}
        }
    }

    /// Call it at the end of every step that leaves the pool empty.
    pub fn idle(&mut self, processor: &mut Processor<'_, TerminationSignal>) {
        let position = processor.position();
        if !self.is_over && (position.processors == 1 || self.passes(processor)) {
            self.stop(position.processors - 1, processor);
        }
    }

    /// Does an idle processor's part. True, at processor 0 only, once the search is over.
    fn passes(&mut self, processor: &mut Processor<'_, TerminationSignal>) -> bool {
        let (position, sent) = (processor.position(), processor.transfers_sent());
        match &mut *self.test {
            Test::Safra { received, black, token } => {
                let Some(SafraToken { balance, black: was_black }) = token.take() else { return false };
                let balance = balance + sent as i64 - *received as i64;
                let black = was_black | std::mem::take(black);
                let passes = position.id == 0 && !black && balance == 0;
                if !passes {
                    let next = if position.id > 0 {
                        SafraToken { balance, black }
                    } else {
                        SafraToken { balance: 0, black: false }
                    };
                    processor.send(position.ahead(1), TerminationSignal(Notice::Token(next)));
                }
                passes
            }
            Test::DijkstraScholten { woken_by, acknowledged } => {
                if let Some(waker) = woken_by.take_if(|_| *acknowledged == sent) {
                    processor.send(waker, TerminationSignal(Notice::Acknowledgement));
                }
                position.id == 0 && *acknowledged == sent
            }
            Test::Waves(waves) => processor.lend(TerminationSignal::wave, |processor| waves.passes(processor)),
        }
    }

    fn stop(&mut self, span: usize, processor: &mut Processor<'_, TerminationSignal>) {
        processor
            .position()
            .relays(span)
            .for_each(|(to, span)| processor.send(to, TerminationSignal(Notice::Stop(span))));
        self.is_over = true;
    }
}
