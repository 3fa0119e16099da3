//! Random work stealing: an idle processor asks victims at random for half of their nodes.
//!
//! A thief that is refused several times sleeps, and those who refused it make it an offer once they can. So idle
//! processors cost nothing.
//!
//! With unlimited attempts a thief never sleeps, and two rules keep the run from standing still. A victim that has work
//! and none to spare answers only after its next iteration, so requests cannot keep it from iterating. A thief whose
//! attempt took no time pauses before the next, so the clock moves on.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use super::message::{Message, Signal};
use super::parts::Sharing;
use super::position::Position;
use super::processor::Processor;
use super::program::Setup;
use crate::footprint::tree_bytes;
use crate::random::Draws;
use crate::search::Give;
use crate::setting::{Key, Model, Setting, named, settings};

/// A thief's pause doubles once it has asked each processor so often, on average, in attempts that took no time. Nobody
/// is likely to be working then, and nodes may be long on their way.
const ROUNDS_OF_A_PAUSE: u64 = 4;
/// To about 18 minutes.
const MOST_DOUBLINGS: u64 = 40;

settings! {
    pub STEAL_ATTEMPTS: Setting<Option<u64>> = Setting::new("steal_attempts", "4", "refusals after which a thief waits for an offer, or `unlimited`")
        .since(Model::V1, 21)
        .between(1, 1000)
        .promising(12, [0.0, 0.6, 1.0, 0.3, 0.0]);
    pub VICTIMS: Setting<Victims> = Setting::new("victims", "random", "whom a thief asks")
        .since(Model::V2, 28)
        .unless(|values| match values.count("processors") > values.count("cores_per_node") {
            true => values.needs_more_than(1, "cores_per_node"),
            false => Some("within one node".to_owned()),
        })
        .promising(13, [0.0, 0.6, 0.5, 0.0, 0.0]);
    STEAL_AMOUNT: Setting<StealAmount> = Setting::new("steal_amount", "half", "what a victim gives a thief")
        .promising(19, [0.0, 0.1, 0.1, 0.0, 0.1]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StealAmount {
    /// Every other node of its pool.
    Half,
    /// The one that it would search last, as the runtimes of task-parallel languages do.
    One,
}
named!(StealAmount, "choice", Half = "half", One = "one");

/// Whom a thief asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Victims {
    /// Any other processor.
    Random,
    /// Other cores of its own node, and after `steal_attempts` refusals as many cores of other nodes. With unlimited
    /// attempts, one of each in turn.
    OwnNodeFirst,
}
named!(Victims, "choice", Random = "random", OwnNodeFirst = "own-node-first");

pub struct Stealing {
    victims: Draws,
    amount: StealAmount,
    /// The places of its node's cores, and its own among them, if it asks those first.
    own_node: Option<Box<(Range<usize>, usize)>>,
    /// How many of its attempts, the last ones, go to the others.
    far_attempts: u64,
    attempts: u64,
    attempts_left: u64,
    /// Whether it sleeps when its attempts are spent. If not, it begins them again.
    sleeps: bool,
    /// When it sent its last request, if it never sleeps.
    asked_at: Duration,
    /// How many of its attempts in a row have taken no time.
    instant_refusals: u64,
    /// Who made the last offer.
    offered_by: Option<usize>,
    awaits_reply: bool,
    has_started: bool,
    /// The thieves that are to get an offer, or if they never sleep, their answer.
    waiting: BTreeSet<usize>,
}

pub enum Theft {
    Request,
    Work,
    Refusal,
    /// The sender refused a request, and now has nodes to spare.
    Offer,
    /// A timer.
    PauseOver,
}

impl Signal for Theft {
    fn name(&self) -> &'static str {
        match self {
            Self::Request => "steal",
            Self::Work => "work",
            Self::Refusal => "refusal",
            Self::Offer => "offer",
            Self::PauseOver => "pause over",
        }
    }
}

impl Stealing {
    pub fn new(setup: &Setup) -> Self {
        let processors = setup.position.processors;
        let first_core = setup.place - setup.place % setup.cores_per_node;
        let node = first_core..processors.min(first_core + setup.cores_per_node);
        let prefers_node = setup.settings.victims == Victims::OwnNodeFirst && (2..processors).contains(&node.len());
        let sleeps = setup.settings.steal_attempts != u64::MAX;
        let in_a_row = if sleeps { setup.settings.steal_attempts } else { 1 };
        let far_attempts = if prefers_node { in_a_row } else { 0 };
        let attempts = in_a_row + far_attempts;
        Self {
            victims: setup.draws(),
            amount: setup.get(&STEAL_AMOUNT),
            own_node: prefers_node.then(|| Box::new((node, setup.place))),
            far_attempts,
            attempts,
            attempts_left: attempts,
            sleeps,
            asked_at: Duration::ZERO,
            instant_refusals: 0,
            offered_by: None,
            awaits_reply: false,
            has_started: false,
            waiting: BTreeSet::new(),
        }
    }

    fn draw_victim(&mut self, processor: &Processor<'_, Theft>) -> usize {
        let Position { id, processors } = processor.position();
        let mut below = |count: usize| self.victims.below(count as u64) as usize;
        let Some((node, own)) = self.own_node.as_deref() else { return (id + 1 + below(processors - 1)) % processors };
        processor.id_at(if self.attempts_left > self.far_attempts {
            node.start + (own - node.start + 1 + below(node.len() - 1)) % node.len()
        } else {
            (node.end + below(processors - node.len())) % processors
        })
    }

    #[inline]
    fn can_spare(&self, processor: &Processor<'_, Theft>) -> bool {
        self.has_started && processor.pool_size() > 1
    }

    fn answer(&self, thief: usize, processor: &mut Processor<'_, Theft>) {
        if self.can_spare(processor) {
            let nodes = match self.amount {
                StealAmount::Half => processor.give(processor.pool_size() / 2, Give::Alternate),
                StealAmount::One => processor.give(1, Give::Last),
            };
            processor.send_nodes(thief, Theft::Work, nodes);
        } else {
            processor.send(thief, Theft::Refusal);
        }
    }

    fn keep_waiting(&mut self, thief: usize, processor: &mut Processor<'_, Theft>) {
        self.waiting.insert(thief);
        processor.set_heap_bytes(tree_bytes::<usize>(self.waiting.len()));
    }

    #[cold]
    fn serve_waiting(&mut self, processor: &mut Processor<'_, Theft>) {
        for thief in std::mem::take(&mut self.waiting) {
            if self.sleeps {
                processor.send(thief, Theft::Offer);
            } else {
                self.answer(thief, processor);
            }
        }
        processor.set_heap_bytes(0);
    }
}

impl Sharing for Stealing {
    type Signal = Theft;

    fn settings() -> Vec<Key> {
        let seed = Draws::SEED.unless(|values| values.needs_more_than(2, "processors"));
        [KEYS, &[seed.key()]].concat()
    }

    fn start(&mut self) {
        self.has_started = true;
    }

    #[inline]
    fn work(&mut self, processor: &mut Processor<'_, Theft>) {
        processor.iterate();
        if !self.waiting.is_empty() && (!self.sleeps || self.can_spare(processor)) {
            self.serve_waiting(processor);
        }
    }

    fn idle(&mut self, processor: &mut Processor<'_, Theft>) {
        if !self.sleeps && !self.waiting.is_empty() {
            self.serve_waiting(processor);
        }
        if self.awaits_reply || self.attempts_left == 0 {
            return;
        }
        let victim = self.offered_by.take().unwrap_or_else(|| self.draw_victim(processor));
        processor.send(victim, Theft::Request);
        self.attempts_left -= 1;
        self.awaits_reply = true;
        if !self.sleeps {
            self.asked_at = processor.now();
            if self.attempts_left == 0 {
                self.attempts_left = self.attempts;
            }
        }
    }

    fn receive(&mut self, Message { from, signal, .. }: Message<Theft>, processor: &mut Processor<'_, Theft>) {
        match signal {
            Theft::Request if self.can_spare(processor) => self.answer(from, processor),
            Theft::Request if self.sleeps => {
                self.keep_waiting(from, processor);
                self.answer(from, processor);
            }
            Theft::Request if self.has_started && processor.pool_size() == 0 => self.answer(from, processor),
            Theft::Request => self.keep_waiting(from, processor),
            Theft::Work => {
                self.awaits_reply = false;
                self.attempts_left = self.attempts;
                self.instant_refusals = 0;
            }
            Theft::Refusal if !self.sleeps && processor.now() == self.asked_at => {
                let doublings = self.instant_refusals / (ROUNDS_OF_A_PAUSE * processor.position().processors as u64);
                self.instant_refusals += 1;
                processor.set_timer(Duration::from_nanos(1 << doublings.min(MOST_DOUBLINGS)), Theft::PauseOver);
            }
            Theft::Refusal => (self.awaits_reply, self.instant_refusals) = (false, 0),
            Theft::PauseOver => self.awaits_reply = false,
            Theft::Offer => {
                self.offered_by = Some(from);
                self.attempts_left = self.attempts;
            }
        }
    }

    /// A thief that never sleeps always has a request out, so the termination test cannot wait for the answer.
    fn expects_nodes(&self) -> bool {
        self.awaits_reply && self.sleeps
    }
}
