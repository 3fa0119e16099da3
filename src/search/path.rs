//! A node's way down from the root, in a space that does not grow with its depth.
//!
//! The places among siblings are packed into a word, as bits that sort from left to right. A word that is full becomes a
//! stem, which all nodes below it share. Each stem also points to one far above it, as in Myers's skew-binary lists, so
//! two nodes find where their ways part in a time that grows with the logarithm of their depth.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::memory::{Charge, HostMemory};
use crate::footprint::{ALLOCATION_BYTES, shared_bytes};

/// A word's lowest bits count those that its places use, so that a node sorts before its descendants.
const COUNT_BITS: u32 = 6;
const PLACE_BITS: u32 = u64::BITS - COUNT_BITS;

/// What an order wants to know of each node's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PathForm {
    /// Its [`Rank`], whose cost does not grow with its depth.
    Ranked,
    /// Also the list of all its places.
    Listed,
}

pub struct Path {
    pub rank: Rank,
    places: Option<(Arc<Vec<u32>>, Charge)>,
}

/// Sorts as the nodes of one run lie from left to right, each before its descendants.
#[derive(Clone, Default)]
pub struct Rank {
    word: u64,
    stem: Link,
}

type Link = Option<Arc<Stem>>;

struct Stem {
    /// That of the node whose children found no room in its word.
    rank: Rank,
    /// Where it leads depends on `level` alone.
    jump: Link,
    /// Counted from 1.
    level: u32,
    _charge: Charge,
}

/// Makes the paths of one node's children.
pub struct Fork {
    start: Rank,
    bits: u32,
    parent: Arc<Path>,
}

impl Path {
    pub fn root(form: PathForm, memory: &mut HostMemory) -> Arc<Self> {
        let places = (form == PathForm::Listed).then(|| (Arc::default(), memory.charge(0)));
        Arc::new(Self { rank: Rank::default(), places })
    }

    pub fn places(&self) -> Option<Arc<Vec<u32>>> {
        self.places.as_ref().map(|(places, _)| Arc::clone(places))
    }

    #[inline(never)]
    pub fn fork(self: Arc<Self>, children: u32, memory: &mut HostMemory) -> Fork {
        let bits = (children.max(2) - 1).ilog2() + 1;
        let has_room = self.rank.used_bits() + bits <= PLACE_BITS;
        let start = if has_room || children == 0 { self.rank.clone() } else { self.rank.continued(memory) };
        Fork { start, bits, parent: self }
    }
}

impl Fork {
    /// `place` counts from the left, and from 0.
    #[inline(never)]
    pub fn child(&self, place: u32, memory: &mut HostMemory) -> Arc<Path> {
        let shift = u64::BITS - self.start.used_bits() - self.bits;
        let word = (self.start.word | u64::from(place) << shift) + u64::from(self.bits);
        let places = self.parent.places.as_ref().map(|(above, _)| {
            let places = [&above[..], &[place]].concat();
            let bytes = shared_bytes::<Vec<u32>>() + size_of_val(&places[..]) as u64 + ALLOCATION_BYTES;
            (Arc::new(places), memory.charge(bytes))
        });
        Arc::new(Path { rank: Rank { word, stem: self.start.stem.clone() }, places })
    }
}

impl Rank {
    /// One that sorts as any number does, for ties that are broken in another way.
    #[inline]
    pub(super) fn plain(word: u64) -> Self {
        Self { word, stem: None }
    }

    fn used_bits(&self) -> u32 {
        (self.word % (1 << COUNT_BITS)) as u32
    }

    /// The same place in the tree, with an empty word.
    fn continued(&self, memory: &mut HostMemory) -> Self {
        let near = &self.stem;
        let middle = jump(near);
        let far = jump(middle);
        let joins_equal_jumps = level(near) - level(middle) == level(middle) - level(far);
        let stem = Stem {
            rank: self.clone(),
            jump: if joins_equal_jumps { far.clone() } else { near.clone() },
            level: level(near) + 1,
            _charge: memory.charge(shared_bytes::<Stem>()),
        };
        Self { word: 0, stem: Some(Arc::new(stem)) }
    }

    /// Its own, or that of its last ancestor whose stem is of the level `goal`.
    fn lifted(&self, goal: u32) -> &Self {
        let mut rank = self;
        let mut link = &self.stem;
        while let Some(stem) = link.as_ref().filter(|stem| stem.level > goal) {
            rank = &stem.rank;
            link = if level(&stem.jump) > goal { &stem.jump } else { &rank.stem };
        }
        rank
    }

    #[inline(never)]
    fn cmp_across_stems(&self, other: &Self) -> Ordering {
        let levels = [level(&self.stem), level(&other.stem)];
        let common = levels[0].min(levels[1]);
        let mut ranks = [self.lifted(common), other.lifted(common)];
        let mut links = ranks.map(|rank| &rank.stem);
        while let [Some(left), Some(right)] = links
            && !Arc::ptr_eq(left, right)
        {
            ranks = [&left.rank, &right.rank];
            let would_meet = is_same(&left.jump, &right.jump);
            links = if would_meet { ranks.map(|rank| &rank.stem) } else { [&left.jump, &right.jump] };
        }
        ranks[0].word.cmp(&ranks[1].word).then(levels[0].cmp(&levels[1]))
    }
}

#[inline]
fn level(link: &Link) -> u32 {
    link.as_ref().map_or(0, |stem| stem.level)
}

fn jump(link: &Link) -> &Link {
    link.as_ref().map_or(link, |stem| &stem.jump)
}

#[inline]
fn is_same(a: &Link, b: &Link) -> bool {
    a.as_ref().map_or(std::ptr::null(), Arc::as_ptr) == b.as_ref().map_or(std::ptr::null(), Arc::as_ptr)
}

impl Ord for Rank {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if is_same(&self.stem, &other.stem) { self.word.cmp(&other.word) } else { self.cmp_across_stems(other) }
    }
}

impl PartialOrd for Rank {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rank {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rank {}

/// In a loop, since a long chain would overflow the stack. A jump never holds the last reference: it leads up the chain.
impl Drop for Stem {
    fn drop(&mut self) {
        self.jump = None;
        let mut above = self.rank.stem.take();
        while let Some(mut stem) = above.and_then(Arc::into_inner) {
            stem.jump = None;
            above = stem.rank.stem.take();
        }
    }
}

impl fmt::Debug for Rank {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:#x} after {} words", self.word, level(&self.stem))
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rank.fmt(out)
    }
}
