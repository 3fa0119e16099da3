//! How the processors get their first nodes.

use crate::scheme::Settings;
use crate::scheme::processor::Processor;
use crate::scheme::program::{Setup, State, Wait};
use crate::search::Pick;
use crate::setting::{Model, Setting, Values, named, settings};

settings! {
    pub FIRST_SPLIT: Setting<FirstSplit> = Setting::new("first_split", "warm-up", "how the processors get their first nodes")
        .since(Model::V1, 13)
        .earlier(&[(Model::V1, "halving")])
        .on_threads("root")
        .promising(4, [1.5, 0.5, 0.0, 0.0, 0.5]);
    pub SPLIT_NODES: Setting<u64> = Setting::new("split_nodes", "2", "how many nodes the first split grows for each share")
        .since(Model::V1, 14)
        .at_least(1)
        .unless(grows_nothing)
        .promising(10, [0.9, 0.3, 0.0, 0.0, 0.3]);
    pub WARMUP_ITERATIONS: Setting<u64> = Setting::new("warmup_iterations", "32", "a warm-up's iterations, on 16 or more")
        .since(Model::V2, 22)
        .unless(has_no_warm_up)
        .promising(8, [1.0, 0.2, 0.0, 0.0, 0.2]);
    pub WARMUP_NODES: Setting<u64> = Setting::new("warmup_nodes", "64", "a pool of this size ends a warm-up early")
        .since(Model::V2, 23)
        .at_least(1)
        .unless(has_no_warm_up)
        .promising(9, [0.7, 0.2, 0.0, 0.0, 0.2]);
}

/// How the processors get their first nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FirstSplit {
    /// Processor 0 searches alone for a while, and deals its pool out.
    WarmUp,
    /// Processor 0 grows nodes for all, and deals them out.
    Deal,
    /// Whoever holds a group's nodes gives half of them to half of the group.
    Halving,
    /// Processor 0 starts alone.
    Root,
}
named!(FirstSplit, "first split", WarmUp = "warm-up", Deal = "deal", Halving = "halving", Root = "root");

fn grows_nothing(values: &Values) -> Option<String> {
    let grows = match values.get(&FIRST_SPLIT) {
        FirstSplit::Deal | FirstSplit::Halving => true,
        FirstSplit::WarmUp => values.count("processors") > Some(WARM_UP_HANDS as u64),
        FirstSplit::Root => false,
    };
    values.obstacle(grows, "first_split")
}

fn has_no_warm_up(values: &Values) -> Option<String> {
    values.obstacle(values.get(&FIRST_SPLIT) == FirstSplit::WarmUp, "first_split")
}

/// The most hands in one deal after a warm-up: the paper's machine. The owners of hands deal again on a larger one.
const WARM_UP_HANDS: usize = 16;

/// The first nodes, perhaps none, of the `group` processors that start with the receiver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hand {
    group: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Splitter {
    stage: Stage,
    first_split: FirstSplit,
    split_nodes: u64,
    warmup_iterations: u64,
    warmup_nodes: u64,
    /// It grows no more nodes than fill half of the memory.
    most_nodes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Starting,
    AwaitingHand,
    WarmingUp {
        iterations_left: u64,
    },
    /// It holds the nodes of this many processors, starting with itself.
    Growing {
        group: usize,
    },
    Done,
}

impl Splitter {
    pub fn new(setup: &Setup) -> Self {
        let Settings { first_split, split_nodes, warmup_iterations, warmup_nodes, .. } = setup.settings;
        let starts = setup.position.id == 0 || first_split == FirstSplit::Root;
        let stage = if starts { Stage::Starting } else { Stage::AwaitingHand };
        let most_nodes = setup.capacity.map_or(u64::MAX, |capacity| capacity / 2);
        Self { stage, first_split, split_nodes, warmup_iterations, warmup_nodes, most_nodes }
    }

    /// `None` once the processor has its own nodes and no other's.
    #[inline]
    pub fn state(&self) -> Option<State> {
        match self.stage {
            Stage::Done => None,
            Stage::Starting => Some(State::Computing),
            Stage::AwaitingHand => Some(State::Waiting(Wait::FirstSplit)),
            Stage::WarmingUp { .. } | Stage::Growing { .. } => Some(State::Polling),
        }
    }

    /// Then every other processor is still to get a hand, and with it the incumbent.
    pub fn is_warming_up(&self) -> bool {
        matches!(self.stage, Stage::WarmingUp { .. })
    }

    pub fn receive(&mut self, Hand { group }: Hand) {
        self.take_charge_of(group);
    }

    fn take_charge_of(&mut self, group: usize) {
        self.stage = if group > 1 { Stage::Growing { group } } else { Stage::Done };
    }

    pub fn advance(&mut self, processor: &mut Processor<'_, Hand>) {
        let is_short_of = |wanted: u64| (1..wanted.min(self.most_nodes)).contains(&(processor.pool_size() as u64));
        match self.stage {
            Stage::Starting => self.start(processor),
            Stage::WarmingUp { iterations_left: left @ 1.. } if is_short_of(self.warmup_nodes) => {
                processor.iterate();
                self.stage = Stage::WarmingUp { iterations_left: left - 1 };
            }
            Stage::WarmingUp { .. } => self.deal(processor.position().processors, processor),
            Stage::Growing { group } if is_short_of(self.split_nodes.saturating_mul(self.hands(group) as u64)) => {
                processor.iterate_on(Pick::Oldest);
            }
            Stage::Growing { group } => self.deal(group, processor),
            Stage::AwaitingHand | Stage::Done => {}
        }
    }

    fn start(&mut self, processor: &mut Processor<'_, Hand>) {
        let position = processor.position();
        if position.id == 0 {
            processor.store_root();
        }
        match self.first_split {
            FirstSplit::WarmUp if position.processors > 1 => {
                let share = self.warmup_iterations.saturating_mul(self.hands(position.processors) as u64);
                self.stage = Stage::WarmingUp { iterations_left: share.div_ceil(WARM_UP_HANDS as u64) };
            }
            FirstSplit::WarmUp | FirstSplit::Root => self.take_charge_of(1),
            FirstSplit::Deal | FirstSplit::Halving => self.take_charge_of(position.processors),
        }
    }

    fn hands(&self, group: usize) -> usize {
        match self.first_split {
            FirstSplit::WarmUp => group.min(WARM_UP_HANDS),
            FirstSplit::Halving => 2,
            FirstSplit::Deal | FirstSplit::Root => group,
        }
    }

    /// Divides the pool and the group. Each hand is for a stretch of the ring, and the first stays here.
    fn deal(&mut self, group: usize, processor: &mut Processor<'_, Hand>) {
        let hands = self.hands(group);
        let start = |hand: usize| (hand as u64 * group as u64).div_ceil(hands as u64) as usize;
        for (hand, nodes) in processor.deal(hands).into_iter().enumerate() {
            if hand == 0 {
                processor.take(nodes);
            } else {
                let owner = processor.position().ahead(start(hand));
                processor.send_nodes(owner, Hand { group: start(hand + 1) - start(hand) }, nodes);
            }
        }
        self.take_charge_of(start(1));
    }
}
