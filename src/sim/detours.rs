//! Links that are slow or down, and the ways round those that are down. Every transputer knows at once which they are.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::machine::disturbance::Disturbances;
use crate::machine::{Machine, Pace, Part, Routes, SWITCH};
use crate::names::listed;
use crate::units::Instant;

/// A message names no more cuts than this.
const MOST_NAMED: usize = 16;

pub(super) struct Detours {
    disturbances: Disturbances,
    has_switch: bool,
    paces: FxHashMap<Part, Pace>,
    /// It is stopped while any link is down.
    whole: Pace,
}

/// Each processor that a search has reached, and the one before it.
type Reached = FxHashMap<usize, usize>;

impl Detours {
    /// `None` if no link is disturbed.
    pub fn new(machine: &Machine) -> Option<Self> {
        let disturbances = machine.disturbances.clone();
        let mut paces = FxHashMap::default();
        for part in disturbances.of_links().map(|it| it.part) {
            paces.entry(part).or_insert_with(|| Pace::under(disturbances.of(part)));
        }
        let whole = Pace::under(disturbances.cuts());
        (!paces.is_empty()).then(|| Self { disturbances, has_switch: machine.has_switch(), paces, whole })
    }

    /// Of the hop from `at` to `next`, if that is ever disturbed.
    pub fn pace(&self, at: usize, next: usize) -> Option<Cow<'_, Pace>> {
        if !self.has_switch {
            return self.paces.get(&Part::link(at, next)).map(Cow::Borrowed);
        }
        let parts = [at, next].map(|end| Part::Link(end, SWITCH));
        match parts.map(|part| self.paces.get(&part)) {
            [Some(_), Some(_)] => Some(Cow::Owned(Pace::under(parts.iter().flat_map(|&it| self.disturbances.of(it))))),
            [up, down] => up.or(down).map(Cow::Borrowed),
        }
    }

    pub fn is_down(&self, at: usize, next: usize, now: Instant) -> bool {
        self.whole.is_stopped(now) && self.pace(at, next).is_some_and(|pace| pace.is_stopped(now))
    }

    /// Whether a link of the fixed route is down.
    pub fn is_blocked(&self, routes: &mut Routes, mut at: usize, goal: usize, now: Instant) -> bool {
        while at != goal && self.whole.is_stopped(now) {
            let next = routes.next_hop(at, goal).next;
            if self.is_down(at, next, now) {
                return true;
            }
            at = next;
        }
        false
    }

    /// A shortest way over the links that are up, from `goal` back to the first step. Lower numbers are preferred.
    pub fn way_round(&self, routes: &Routes, at: usize, goal: usize, now: Instant) -> Option<Vec<u16>> {
        let reached = self.search(routes, at, goal, now);
        let way = std::iter::successors(Some(goal), |step| Some(reached[step]).filter(|&before| before != at));
        reached.contains_key(&goal).then(|| way.map(|step| step as u16).collect())
    }

    /// Breadth first, until it meets `goal`. Nobody forwards what a switch cannot carry.
    fn search(&self, routes: &Routes, from: usize, goal: usize, now: Instant) -> Reached {
        let mut reached = Reached::from_iter([(from, from)]);
        let mut frontier = VecDeque::from([from]);
        while let Some(at) = frontier.pop_front().filter(|_| !reached.contains_key(&goal)) {
            for next in if self.has_switch { vec![goal] } else { routes.neighbours(at) } {
                if let Entry::Vacant(entry) = reached.entry(next)
                    && !self.is_down(at, next, now)
                {
                    entry.insert(at);
                    frontier.push_back(next);
                }
            }
        }
        reached
    }

    /// When a link next comes up again.
    pub fn next_healing(&self, now: Instant) -> Option<Instant> {
        self.disturbances.cuts().filter_map(|cut| cut.until).filter(|&until| until > now).min()
    }

    /// The cuts that part `at` from `goal`, in words.
    pub fn cuts_between(&self, routes: &Routes, at: usize, goal: usize, now: Instant) -> String {
        let [near, far] = [(at, goal), (goal, at)].map(|(from, to)| self.search(routes, from, to, now));
        let smaller = if near.len() <= far.len() { near } else { far };
        let is_between = |part: Part| match part {
            Part::Link(end, SWITCH) => end == at || end == goal,
            Part::Link(a, b) => smaller.contains_key(&a) != smaller.contains_key(&b),
            Part::Processor(_) => false,
        };
        let cuts = self.disturbances.cuts().filter(|cut| cut.lasts_at(now) && is_between(cut.part));
        let mut names = Vec::from_iter(cuts.map(|cut| format!("`{cut}`")));
        if names.len() > MOST_NAMED {
            let rest = names.drain(MOST_NAMED..).len();
            names.push(format!("{rest} more"));
        }
        listed(&names)
    }
}
