//! Which processor runs each of the program's ranks.

use std::sync::Arc;

use super::hardware::Machine;
use super::routes::Routes;
use crate::names::{counted, quoted, unknown};
use crate::random::{Draws, Purpose};
use crate::setting::{Kind, Model, Role, Setting, Value, settings};

settings! {
    pub PLACEMENT: Setting<Placement> =
        Setting::new("placement", "identity", "each rank's processor: identity, ring, random, or `0 1 3 2 ...`")
            .since(Model::V3, 63)
            .late()
            .role(Role::Link);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Rank i on processor i.
    Identity,
    /// Neighbouring ranks on linked processors, where the wiring allows it.
    Ring,
    /// By the seed.
    Random,
    /// Each rank's processor. A run on fewer skips the processors that it lacks.
    Listed(Arc<[usize]>),
}

const NAMES: [(&str, Placement); 3] =
    [("identity", Placement::Identity), ("ring", Placement::Ring), ("random", Placement::Random)];

impl Value for Placement {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let list = text.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(text).trim();
        if list.starts_with(|c: char| c.is_ascii_digit()) {
            return permutation(list).map(|list| Self::Listed(list.into()));
        }
        let known = NAMES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        known.map(|(_, it)| it).ok_or_else(|| unknown("placement", text, NAMES.map(|(name, _)| name)))
    }

    fn show(&self) -> String {
        match self {
            Self::Listed(list) => Vec::from_iter(list.iter().map(usize::to_string)).join(" "),
            Self::Identity | Self::Ring | Self::Random => {
                NAMES.into_iter().filter(|(_, it)| it == self).map(|(name, _)| name).collect()
            }
        }
    }
}

fn permutation(text: &str) -> Result<Vec<usize>, String> {
    let words = text.split(|c: char| c.is_whitespace() || c == ',' || c == ';').filter(|word| !word.is_empty());
    let number = |word: &str| word.parse().map_err(|_| format!("{} is not a processor's number", quoted(word)));
    let list: Vec<usize> = words.map(number).collect::<Result<_, _>>()?;
    let rule = format!("a list of {} names each of the processors 0 to {} once", list.len(), list.len() - 1);
    let mut is_taken = vec![false; list.len()];
    for &processor in &list {
        match is_taken.get_mut(processor) {
            None => return Err(format!("{processor} is too high: {rule}")),
            Some(true) => return Err(format!("{processor} is given twice: {rule}")),
            Some(is_taken) => *is_taken = true,
        }
    }
    Ok(list)
}

impl Placement {
    pub(super) fn check(&self, processors: usize) -> Result<(), String> {
        match self {
            Self::Listed(list) if list.len() < processors => {
                Err(format!("the list places {}, and the run has {processors}", counted(list.len(), "rank")))
            }
            _ => Ok(()),
        }
    }
}

/// A placement worked out for a machine. The default is the identity.
#[derive(Clone, Debug, Default)]
pub struct Places {
    processors: Arc<[u16]>,
    ranks: Arc<[u16]>,
}

impl Places {
    pub fn new(machine: &Machine, routes: &Routes, seed: u64) -> Self {
        let all = machine.processors as usize;
        let processors: Vec<usize> = match &machine.placement {
            Placement::Identity => return Self::default(),
            Placement::Ring => routes.tour().into_iter().flat_map(|node| machine.cores_of(node)).collect(),
            Placement::Random => shuffled(all, Draws::new(seed, Purpose::Placement, 0)),
            Placement::Listed(list) => list.iter().copied().filter(|&processor| processor < all).collect(),
        };
        let mut ranks = vec![0; all];
        for (rank, &processor) in processors.iter().enumerate() {
            ranks[processor] = rank as u16;
        }
        Self { processors: processors.into_iter().map(|processor| processor as u16).collect(), ranks: ranks.into() }
    }

    #[inline]
    pub fn processor_of(&self, rank: usize) -> usize {
        self.moved(rank).unwrap_or(rank)
    }

    /// The same, but `None` under the placement `identity`.
    #[inline]
    pub fn moved(&self, rank: usize) -> Option<usize> {
        self.processors.get(rank).map(|&processor| processor.into())
    }

    pub fn rank_on(&self, processor: usize) -> usize {
        self.ranks.get(processor).map_or(processor, |&rank| rank.into())
    }
}

/// Fisher and Yates' shuffle. That of `rand` may change between its releases.
fn shuffled(count: usize, mut draws: Draws) -> Vec<usize> {
    let mut all = Vec::from_iter(0..count);
    for last in (1..count).rev() {
        all.swap(last, draws.below(last as u64 + 1) as usize);
    }
    all
}
