//! The termination test by waves: Mattern's four counters, added up along a binomial tree.
//!
//! A wave goes down the tree at once. Each processor reports up when its children have and it is idle itself, with the
//! transfers that its subtree has sent and received. If two waves in a row have the same sums, nobody sent or received
//! one between its two reports. So all were idle at the moment between the waves, and the sums are of that moment. If
//! they are also equal, no nodes were on their way.

use std::time::Duration;

use crate::scheme::processor::Processor;

/// While nodes are on their way and nothing else happens, the pause between waves is one part in so many of the time
/// that this has lasted. Without one, waves that take no time would never let the nodes arrive.
const PAUSE_SHARE: u32 = 4;
const LEAST_PAUSE: Duration = Duration::from_nanos(1);

/// Transfers, of some processors together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Counts {
    sent: u64,
    received: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum WaveNotice {
    /// To be passed on to `span` processors after the receiver.
    Down {
        parent: u32,
        span: u32,
    },
    Up(Counts),
    /// A timer of processor 0.
    PauseOver,
}

/// One processor's part.
#[derive(Clone, Debug)]
pub(super) struct Waves {
    received: u64,
    stage: Stage,
    /// At processor 0, the sums of the last wave, and when a wave first had them.
    last: Option<(Counts, Duration)>,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    /// Processor 0 is to start a wave once it is idle.
    Due,
    BetweenWaves,
    Gathering {
        parent: Option<usize>,
        unheard: usize,
        counts: Counts,
    },
}

impl Waves {
    pub fn new(id: usize) -> Self {
        Self { received: 0, stage: if id == 0 { Stage::Due } else { Stage::BetweenWaves }, last: None }
    }

    pub fn count_transfer(&mut self) {
        self.received += 1;
    }

    pub fn receive(&mut self, notice: WaveNotice, processor: &mut Processor<'_, WaveNotice>) {
        match notice {
            WaveNotice::Down { parent, span } => self.pass_down(Some(parent as usize), span as usize, processor),
            WaveNotice::Up(below) => {
                if let Stage::Gathering { unheard, counts, .. } = &mut self.stage {
                    *unheard -= 1;
                    *counts = counts.plus(below);
                }
            }
            WaveNotice::PauseOver => self.stage = Stage::Due,
        }
    }

    /// Does an idle processor's part. True, at processor 0 only, once the search is over.
    #[inline]
    pub fn passes(&mut self, processor: &mut Processor<'_, WaveNotice>) -> bool {
        match self.stage {
            Stage::Due => self.start(processor),
            Stage::Gathering { parent, unheard: 0, counts } => {
                let counts = counts.plus(Counts { sent: processor.transfers_sent(), received: self.received });
                self.stage = Stage::BetweenWaves;
                match parent {
                    Some(parent) => processor.send(parent, WaveNotice::Up(counts)),
                    None => return self.conclude(counts, processor),
                }
            }
            Stage::Gathering { .. } | Stage::BetweenWaves => {}
        }
        false
    }

    fn start(&mut self, processor: &mut Processor<'_, WaveNotice>) {
        self.pass_down(None, processor.position().processors - 1, processor);
    }

    fn pass_down(&mut self, parent: Option<usize>, span: usize, processor: &mut Processor<'_, WaveNotice>) {
        let position = processor.position();
        let mut unheard = 0;
        for (child, span) in position.relays(span) {
            processor.send(child, WaveNotice::Down { parent: position.id as u32, span: span as u32 });
            unheard += 1;
        }
        self.stage = Stage::Gathering { parent, unheard, counts: Counts::default() };
    }

    /// Judges a wave that has come back with `counts`, and sees to the next if one is needed.
    fn conclude(&mut self, counts: Counts, processor: &mut Processor<'_, WaveNotice>) -> bool {
        let now = processor.now();
        match self.last.filter(|&(last, _)| last == counts) {
            Some(_) if counts.sent == counts.received => return true,
            Some((_, since)) => {
                let pause = (now.saturating_sub(since) / PAUSE_SHARE).max(LEAST_PAUSE);
                processor.set_timer(pause, WaveNotice::PauseOver);
            }
            None => {
                self.last = Some((counts, now));
                self.start(processor);
            }
        }
        false
    }
}

impl Counts {
    fn plus(self, other: Self) -> Self {
        Self { sent: self.sent + other.sent, received: self.received + other.received }
    }
}
