//! Fixed routes over a wiring. Regular wirings work out each hop, and keep no table.

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use rustc_hash::FxHashMap;

use super::tour;
use super::wiring::{SWITCH, Wiring};
use crate::footprint::table_bytes;
use crate::names::assignment;
use crate::setting::Value;

/// An explicit wiring keeps a row of next hops for each destination in use, so its size is bounded.
const MOST_EXPLICIT: usize = 4096;
const MOST_STRIDES: u64 = 16;

#[derive(Clone)]
pub struct Routes {
    processors: usize,
    shape: Topology,
    /// A regular wiring has so many numbers for the links of each processor.
    numbers_each: usize,
    /// Other wirings number their links as they come into use.
    used: FxHashMap<(u32, u32), usize>,
}

/// A step of a route.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub next: usize,
    /// A number for this direction of the link that it takes, small enough to index a list.
    pub link: usize,
}

#[derive(Clone)]
enum Topology {
    /// Links to the processors this far ahead and behind, rising from 1.
    Strides(Vec<usize>),
    Torus {
        columns: usize,
    },
    Hypercube,
    Complete,
    Switch,
    Explicit {
        neighbours: Vec<Vec<usize>>,
        towards: FxHashMap<usize, Vec<u16>>,
    },
}

impl Routes {
    /// Fails if the wiring leaves a processor out, or needs more channels than there are.
    pub fn new(wiring: &Wiring, processors: usize, channels: Option<u64>) -> Result<Self, String> {
        let shape = match wiring {
            Wiring::RingWithChords => Topology::Strides(strides(processors, channels.unwrap_or(u64::MAX))),
            Wiring::Ring => Topology::Strides(vec![1]),
            Wiring::Torus => {
                let rows = (1..=processors.isqrt()).rfind(|&rows| processors.is_multiple_of(rows)).unwrap_or(1);
                Topology::Torus { columns: processors / rows }
            }
            Wiring::Hypercube => Topology::Hypercube,
            Wiring::Complete => Topology::Complete,
            Wiring::Switch => Topology::Switch,
            Wiring::Explicit(links) => explicit(links, processors)?,
        };
        let numbers_each = match &shape {
            Topology::Strides(strides) => 2 * strides.len(),
            Topology::Torus { .. } => 4,
            Topology::Hypercube => processors.ilog2() as usize + 1,
            Topology::Switch => 2,
            Topology::Complete | Topology::Explicit { .. } => 0,
        };
        let routes = Self { processors, shape, numbers_each, used: FxHashMap::default() };
        let (busiest, needed) = routes.busiest();
        let advice = format!("`{}` gives enough", assignment("channels", needed));
        match channels.filter(|&channels| needed as u64 > channels) {
            None => Ok(routes),
            Some(channels) if matches!(wiring, Wiring::Explicit(_)) => {
                Err(format!("processor {busiest} has {needed} links, but only {channels} channels; {advice}"))
            }
            Some(channels) => Err(format!(
                "`{}` on {processors} processors needs {needed} channels at a processor, but there are {channels}; {advice}",
                wiring.show()
            )),
        }
    }

    /// A processor with the most links, and how many.
    pub fn busiest(&self) -> (usize, usize) {
        let on_ring = |size: usize, stride: usize| if size == 1 { 0 } else { 2 - usize::from(2 * stride == size) };
        let links = match &self.shape {
            Topology::Strides(strides) => strides.iter().map(|&stride| on_ring(self.processors, stride)).sum(),
            Topology::Torus { columns } => on_ring(*columns, 1) + on_ring(self.processors / columns, 1),
            Topology::Hypercube => self.processors.next_power_of_two().ilog2() as usize,
            Topology::Complete => self.processors - 1,
            Topology::Switch => usize::from(self.processors > 1),
            Topology::Explicit { neighbours, .. } => {
                return neighbours.iter().map(Vec::len).enumerate().max_by_key(|&(_, links)| links).unwrap_or_default();
            }
        };
        (0, links)
    }

    /// Those that `at` has a link to, rising. Through a switch, that is all the others.
    pub fn neighbours(&self, at: usize) -> Vec<usize> {
        let all = self.processors;
        let either_way =
            |place: usize, stride: usize, size: usize| [(place + stride) % size, (place + size - stride % size) % size];
        let mut others: Vec<usize> = match &self.shape {
            Topology::Strides(strides) => strides.iter().flat_map(|&stride| either_way(at, stride, all)).collect(),
            &Topology::Torus { columns } => {
                let in_row = either_way(at % columns, 1, columns).map(|column| at - at % columns + column);
                [in_row, either_way(at, columns, all)].concat()
            }
            Topology::Hypercube => (0..=all.ilog2()).map(|bit| at ^ 1 << bit).collect(),
            Topology::Complete | Topology::Switch => (0..all).collect(),
            Topology::Explicit { neighbours, .. } => neighbours[at].clone(),
        };
        others.retain(|&other| other != at && other < all);
        others.sort_unstable();
        others.dedup();
        others
    }

    /// The far ends of the links of `at`, rising.
    pub fn linked_to(&self, at: usize) -> Vec<usize> {
        match self.shape {
            Topology::Switch if self.processors > 1 => vec![SWITCH],
            _ => self.neighbours(at),
        }
    }

    /// Each link once, with its lower end first.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        let upwards = |at: usize| self.linked_to(at).into_iter().filter(move |&to| to > at).map(move |to| (at, to));
        (0..self.processors).flat_map(upwards)
    }

    /// All processors from 0 on, each linked to the next and the last to the first, as far as that can be had.
    pub fn tour(&self) -> Vec<usize> {
        let tour = match &self.shape {
            Topology::Strides(_) | Topology::Complete | Topology::Switch => (0..self.processors).collect(),
            &Topology::Torus { columns } => tour::of_torus(self.processors / columns, columns),
            Topology::Hypercube => tour::of_hypercube(self.processors),
            Topology::Explicit { neighbours, .. } => tour::of_list(neighbours),
        };
        tour::starting_at(0, tour)
    }

    /// The length of a torus' rows.
    pub fn columns(&self) -> Option<usize> {
        if let Topology::Torus { columns } = self.shape { Some(columns) } else { None }
    }

    /// The step from `at` on the way to another processor.
    #[inline]
    pub fn next_hop(&mut self, at: usize, to: usize) -> Hop {
        let each = self.numbers_each;
        let numbered = |next: usize, own: usize| Hop { next, link: at * each + own };
        let next = match &mut self.shape {
            Topology::Strides(strides) => {
                let (next, own) = round_ring(self.processors, at, to, strides);
                return numbered(next, own);
            }
            &mut Topology::Torus { columns } if at % columns != to % columns => {
                let (column, own) = round_ring(columns, at % columns, to % columns, &[1]);
                return numbered(at - at % columns + column, own);
            }
            &mut Topology::Torus { columns } => {
                let (row, own) = round_ring(self.processors / columns, at / columns, to / columns, &[1]);
                return numbered(row * columns + at % columns, 2 + own);
            }
            Topology::Hypercube => {
                // Clearing bits before setting any keeps the route inside a cube that lacks its last corners.
                let bit = (if at & !to != 0 { at & !to } else { at ^ to }).trailing_zeros() as usize;
                return numbered(at ^ 1 << bit, bit);
            }
            Topology::Switch => return numbered(to, 0),
            Topology::Complete => to,
            Topology::Explicit { neighbours, towards } => {
                towards.entry(to).or_insert_with(|| hops_towards(neighbours, to))[at].into()
            }
        };
        let used = self.used.len();
        Hop { next, link: *self.used.entry((at as u32, next as u32)).or_insert(used) }
    }

    /// Which of the channels of `at`, counted from 0, leads to its `neighbour`.
    #[inline]
    pub fn channel(&mut self, at: usize, neighbour: usize) -> usize {
        match &self.shape {
            Topology::Complete => neighbour - usize::from(neighbour > at),
            Topology::Explicit { neighbours, .. } => neighbours[at].partition_point(|&other| other < neighbour),
            _ => self.next_hop(at, neighbour).link - at * self.numbers_each,
        }
    }

    /// Where the link that has been given this [number](Hop::link) begins and ends.
    pub fn ends(&mut self, link: usize) -> Option<(usize, usize)> {
        let Some(at) = link.checked_div(self.numbers_each) else {
            return self.used.iter().find(|&(_, &used)| used == link).map(|(&(a, b), _)| (a as usize, b as usize));
        };
        match self.shape {
            Topology::Switch if link == Self::downlink(at) => Some((SWITCH, at)),
            Topology::Switch => Some((at, SWITCH)),
            _ => self.neighbours(at).into_iter().find(|&to| self.next_hop(at, to).link == link).map(|to| (at, to)),
        }
    }

    /// What the routes that have come into use take on the host.
    pub fn host_bytes(&self) -> u64 {
        let rows = if let Topology::Explicit { towards, .. } = &self.shape { towards.len() } else { 0 };
        (rows * self.processors * size_of::<u16>()) as u64 + table_bytes(&self.used)
    }

    /// The number of the link from a switch to `processor`.
    pub fn downlink(processor: usize) -> usize {
        2 * processor + 1
    }
}

/// Powers of the smallest base that spans the ring with two channels for each: 1, 2, 4 and 8 for the MEIKO.
fn strides(processors: usize, channels: u64) -> Vec<usize> {
    let count = (channels / 2).clamp(1, MOST_STRIDES) as u32;
    let base = (2..).find(|base: &usize| base.saturating_pow(count) >= processors).unwrap_or(2);
    (0..count).map(|power| base.saturating_pow(power)).filter(|&s| s == 1 || s <= processors / 2).collect()
}

/// Goes the shorter way round, by the stride that lands nearest. Ties go forwards, and to the shorter stride.
///
/// Gives the place reached, and which of the links at `at` leads there: two for each stride.
#[inline]
fn round_ring(size: usize, at: usize, to: usize, strides: &[usize]) -> (usize, usize) {
    let wrap = |place: usize| place.min(place.wrapping_sub(size));
    let ahead = wrap(to + size - at);
    let distance = ahead.min(size - ahead);
    // Counted without a branch, which the host could not predict.
    let nearest = strides.windows(2).map(|pair| usize::from(pair[0] + pair[1] < 2 * distance)).sum::<usize>();
    let stride = strides[nearest];
    // Half way round, both directions are one link.
    let goes_back = (ahead != distance) & (2 * stride != size);
    (wrap(at + select_unpredictable(goes_back, size - stride, stride)), 2 * nearest + usize::from(goes_back))
}

fn explicit(links: &[(usize, usize)], processors: usize) -> Result<Topology, String> {
    if processors > MOST_EXPLICIT {
        return Err(format!("a list of links can join at most {MOST_EXPLICIT} processors"));
    }
    let mut neighbours = vec![Vec::new(); processors];
    for &(a, b) in links.iter().filter(|&&(a, b)| a.max(b) < processors) {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    match hops_towards(&neighbours, 0).iter().position(|&hop| hop == u16::MAX) {
        Some(lost) => Err(format!("no links lead from processor 0 to processor {lost} of the {processors}")),
        None => Ok(Topology::Explicit { neighbours, towards: FxHashMap::default() }),
    }
}

/// Each processor's next hop on a shortest route to `goal`, or `u16::MAX` if it has none.
fn hops_towards(neighbours: &[Vec<usize>], goal: usize) -> Vec<u16> {
    let mut hops = vec![u16::MAX; neighbours.len()];
    hops[goal] = goal as u16;
    let mut reached = VecDeque::from([goal]);
    while let Some(at) = reached.pop_front() {
        for &next in &neighbours[at] {
            if hops[next] == u16::MAX {
                hops[next] = at as u16;
                reached.push_back(next);
            }
        }
    }
    hops
}
