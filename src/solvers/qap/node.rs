//! A subproblem: a partial assignment and, once it is bounded, its branching.

use smallvec::SmallVec;
use wide::u8x32;

/// The largest n whose nodes need no heap.
pub(super) const INLINE_SIZE: usize = 32;
/// Marks a location with no facility in an inline node.
const FREE: u8 = u8::MAX;
/// Marks the free location at which its children differ.
const BRANCHING: u8 = FREE - 1;
const LOCATIONS: u8x32 = u8x32::from_array([
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30,
    31,
]);

/// A boxed cell holds the facility at one location in its low bits, all ones if there is none.
const FACILITY_BITS: u16 = 0x7fff;
/// Set in cell i of a boxed node if facility i makes a child.
const CANDIDATE_BIT: u16 = 0x8000;

/// Up to n items, which need no heap if nodes do not.
pub(super) type ShortList<T> = SmallVec<[T; INLINE_SIZE]>;

/// A partial assignment of facilities to locations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node(Storage);

/// The layout keeps `facility_at` on a word's boundary. Copies in other pieces than were written stall the host.
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(u32)]
enum Storage {
    Inline { candidates: u32, facility_at: [u8; INLINE_SIZE] },
    Boxed { location: Option<u16>, cells: Box<[u16]> },
}

impl Node {
    /// The node with all `n` locations free.
    pub(super) fn empty(n: usize) -> Self {
        Self(if n <= INLINE_SIZE {
            Storage::Inline { facility_at: [FREE; INLINE_SIZE], candidates: 0 }
        } else {
            Storage::Boxed { cells: vec![FACILITY_BITS; n].into(), location: None }
        })
    }

    pub fn heap_bytes(n: usize) -> u64 {
        if n <= INLINE_SIZE { 0 } else { (n * size_of::<u16>()) as u64 }
    }

    #[inline]
    pub(super) fn facility_at(&self, location: usize) -> Option<usize> {
        match &self.0 {
            Storage::Inline { facility_at, .. } => {
                Some(facility_at[location]).filter(|&i| i < BRANCHING).map(usize::from)
            }
            Storage::Boxed { cells, .. } => {
                Some(cells[location] & FACILITY_BITS).filter(|&i| i != FACILITY_BITS).map(usize::from)
            }
        }
    }

    /// How many of the `n` locations have no facility.
    #[inline]
    pub(super) fn free_count(&self, n: usize) -> usize {
        match self.0 {
            Storage::Inline { .. } => n - self.inline_assignment().1.count_ones() as usize,
            Storage::Boxed { .. } => n - self.placed(n).count(),
        }
    }

    /// Each location that is taken, with its facility.
    pub(super) fn placed(&self, n: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..n).filter_map(|location| Some((location, self.facility_at(location)?)))
    }

    /// The facility at each location of an inline node, and the set of locations that have one.
    #[inline(always)]
    pub(super) fn inline_assignment(&self) -> (&[u8; INLINE_SIZE], u32) {
        let Storage::Inline { facility_at, .. } = &self.0 else { unreachable!("the instance is too large") };
        // Only the marks have their top bit set.
        (facility_at, !u8x32::from(*facility_at).to_bitmask())
    }

    /// [`set_branching`](Self::set_branching) for an inline node, with the facilities as a set.
    #[inline(always)]
    pub(super) fn set_inline_branching(&mut self, at: usize, facilities: u32) {
        let Storage::Inline { candidates, facility_at } = &mut self.0 else {
            unreachable!("the instance is too large")
        };
        let is_at = LOCATIONS.simd_eq(u8x32::splat(at as u8));
        *facility_at = is_at.select(u8x32::splat(BRANCHING), (*facility_at).into()).into();
        *candidates = facilities;
    }

    #[inline]
    pub fn place(&mut self, location: usize, facility: usize) {
        match &mut self.0 {
            Storage::Inline { facility_at, .. } => facility_at[location] = facility as u8,
            Storage::Boxed { cells, .. } => cells[location] = facility as u16,
        }
    }

    /// Records that the children put each of `facilities` at `at`.
    pub(super) fn set_branching(&mut self, at: usize, facilities: impl Iterator<Item = usize>) {
        match &mut self.0 {
            Storage::Inline { .. } => self.set_inline_branching(at, facilities.fold(0, |set, i| set | 1 << i)),
            Storage::Boxed { cells, location } => {
                *location = Some(at as u16);
                facilities.for_each(|facility| cells[facility] |= CANDIDATE_BIT);
            }
        }
    }

    /// Where its children differ, once it has a branching.
    #[inline]
    pub(super) fn branching_location(&self) -> Option<usize> {
        match self.0 {
            Storage::Inline { facility_at, .. } => {
                let marked = u8x32::from(facility_at).simd_eq(u8x32::splat(BRANCHING)).to_bitmask();
                (marked != 0).then_some(marked.trailing_zeros() as usize)
            }
            Storage::Boxed { location, .. } => location.map(usize::from),
        }
    }

    /// Hands over each child with the facility that it places, in rising order. A node with no branching has had
    /// its forced assignments made, and is its own only child.
    #[inline]
    pub(super) fn for_each_child(self, mut child: impl FnMut(Self, Option<usize>)) {
        match self.0 {
            Storage::Inline { facility_at, mut candidates } if self.branching_location().is_some() => {
                // A child is written whole, since reading back a row in which one byte has just changed stalls the host.
                let at_location = u8x32::from(facility_at).simd_eq(u8x32::splat(BRANCHING));
                while candidates != 0 {
                    let facility = candidates.trailing_zeros() as usize;
                    candidates &= candidates - 1;
                    let facility_at = at_location.select(u8x32::splat(facility as u8), facility_at.into()).into();
                    child(Self(Storage::Inline { facility_at, candidates: 0 }), Some(facility));
                }
            }
            Storage::Boxed { cells, location: Some(location) } => {
                for facility in (0..cells.len()).filter(|&i| cells[i] & CANDIDATE_BIT != 0) {
                    let cells = cells.iter().map(|cell| cell & FACILITY_BITS).collect();
                    let mut node = Self(Storage::Boxed { cells, location: None });
                    node.place(location.into(), facility);
                    child(node, Some(facility));
                }
            }
            _ => child(self, None),
        }
    }
}
