//! Random work stealing: an idle processor asks victims at random for half of their nodes.
//!
//! A thief that is refused several times sleeps, and those who refused it make it an offer once they can. So idle
//! processors cost nothing, and no timer is needed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::message::{Message, Signal};
use super::parts::Sharing;
use super::position::Position;
use super::processor::Processor;
use super::program::Setup;
use crate::footprint::tree_bytes;
use crate::random::Draws;
use crate::search::Give;
use crate::setting::{Key, Model, Setting, named, settings};

settings! {
    pub STEAL_ATTEMPTS: Setting<u64> = Setting::new("steal_attempts", "4", "refusals after which a thief waits for an offer")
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
}

/// Whom a thief asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Victims {
    /// Any other processor.
    Random,
    /// Other cores of its own node, and after `steal_attempts` refusals as many cores of other nodes.
    OwnNodeFirst,
}
named!(Victims, "choice", Random = "random", OwnNodeFirst = "own-node-first");

pub struct Stealing {
    victims: Draws,
    /// The places of its node's cores, and its own among them, if it asks those first.
    own_node: Option<(Range<usize>, usize)>,
    /// How many of its attempts, the last ones, go to the others.
    far_attempts: u64,
    attempts: u64,
    attempts_left: u64,
    /// Who made the last offer.
    offered_by: Option<usize>,
    awaits_reply: bool,
    has_started: bool,
    refused: BTreeSet<usize>,
}

pub enum Theft {
    Request,
    Work,
    Refusal,
    /// The sender refused a request, and now has nodes to spare.
    Offer,
}

impl Signal for Theft {
    fn name(&self) -> &'static str {
        match self {
            Self::Request => "steal",
            Self::Work => "work",
            Self::Refusal => "refusal",
            Self::Offer => "offer",
        }
    }
}

impl Stealing {
    pub fn new(setup: &Setup) -> Self {
        let processors = setup.position.processors;
        let first_core = setup.place - setup.place % setup.cores_per_node;
        let node = first_core..processors.min(first_core + setup.cores_per_node);
        let prefers_node = setup.settings.victims == Victims::OwnNodeFirst && (2..processors).contains(&node.len());
        let far_attempts = if prefers_node { setup.settings.steal_attempts } else { 0 };
        let attempts = setup.settings.steal_attempts + far_attempts;
        Self {
            victims: setup.draws(),
            own_node: prefers_node.then_some((node, setup.place)),
            far_attempts,
            attempts,
            attempts_left: attempts,
            offered_by: None,
            awaits_reply: false,
            has_started: false,
            refused: BTreeSet::new(),
        }
    }

    fn draw_victim(&mut self, processor: &Processor<'_, Theft>) -> usize {
        let Position { id, processors } = processor.position();
        let mut below = |count: usize| self.victims.below(count as u64) as usize;
        let Some((node, own)) = &self.own_node else { return (id + 1 + below(processors - 1)) % processors };
        processor.id_at(if self.attempts_left > self.far_attempts {
            node.start + (own - node.start + 1 + below(node.len() - 1)) % node.len()
        } else {
            (node.end + below(processors - node.len())) % processors
        })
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
        if processor.pool_size() > 1 && !self.refused.is_empty() {
            std::mem::take(&mut self.refused).into_iter().for_each(|thief| processor.send(thief, Theft::Offer));
            processor.set_heap_bytes(0);
        }
    }

    fn idle(&mut self, processor: &mut Processor<'_, Theft>) {
        if self.awaits_reply || self.attempts_left == 0 {
            return;
        }
        let victim = self.offered_by.take().unwrap_or_else(|| self.draw_victim(processor));
        processor.send(victim, Theft::Request);
        self.attempts_left -= 1;
        self.awaits_reply = true;
    }

    fn receive(&mut self, Message { from, signal, .. }: Message<Theft>, processor: &mut Processor<'_, Theft>) {
        match signal {
            Theft::Request if self.has_started && processor.pool_size() > 1 => {
                let half = processor.give(processor.pool_size() / 2, Give::Alternate);
                processor.send_nodes(from, Theft::Work, half);
            }
            Theft::Request => {
                self.refused.insert(from);
                processor.set_heap_bytes(tree_bytes::<usize>(self.refused.len()));
                processor.send(from, Theft::Refusal);
            }
            Theft::Work => (self.awaits_reply, self.attempts_left) = (false, self.attempts),
            Theft::Refusal => self.awaits_reply = false,
            Theft::Offer => (self.offered_by, self.attempts_left) = (Some(from), self.attempts),
        }
    }

    fn expects_nodes(&self) -> bool {
        self.awaits_reply
    }
}
