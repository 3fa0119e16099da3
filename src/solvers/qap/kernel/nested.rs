//! For n > 32: a subtree with up to 32 free locations is an instance of its own, which the small kernel can hold.
//!
//! Laying that out costs as much as several bounds. So it waits until the search has stayed in one subtree for a while,
//! as depth-first search does and best-first search does not.

use super::{Goal, Kernel, Workspace, choose};
use crate::problem::Cost;
use crate::solvers::Instructions;
use crate::solvers::qap::QapInstance;
use crate::solvers::qap::node::{INLINE_SIZE, Node, ShortList};

/// The bounds in a row that earn a subtree its own kernel.
const STAY: u32 = 16;

pub(super) struct Nested {
    /// For all other nodes.
    pub outer: Box<dyn Kernel>,
    pub instructions: Instructions,
}

/// The subtree that one processor is in.
#[derive(Default)]
pub(super) struct Stay {
    /// The locations and facilities that are placed at its root.
    placed: Vec<(usize, usize)>,
    bounds: u32,
    inner: Option<Inner>,
}

struct Inner {
    /// Those that are free at the subtree's root, rising, so that every tie falls as it would outside.
    locations: Vec<usize>,
    facilities: Vec<usize>,
    /// The cost among the others.
    fixed: Cost,
    instance: QapInstance,
    kernel: Box<dyn Kernel>,
    workspace: Workspace,
}

impl Kernel for Nested {
    fn bound(&self, instance: &QapInstance, node: &mut Node, goal: &Goal, workspace: &mut Workspace) -> Cost {
        let stay = workspace.stay.get_or_insert_default();
        stay.include(node, instance.n);
        if stay.inner.is_none() && stay.bounds > STAY {
            stay.inner = Some(Inner::new(instance, &stay.placed, self.instructions));
        }
        match &mut stay.inner {
            Some(inner) => inner.bound(node, goal, &mut workspace.increases),
            None => self.outer.bound(instance, node, goal, workspace),
        }
    }

    fn lane_bits(&self) -> u32 {
        self.outer.lane_bits()
    }
}

impl Stay {
    /// Grows to hold `node`, or starts afresh there if it would then be too large.
    fn include(&mut self, node: &Node, n: usize) {
        let before = self.placed.len();
        self.placed.retain(|&(location, facility)| node.facility_at(location) == Some(facility));
        if n - self.placed.len() > INLINE_SIZE {
            self.placed.clear();
            self.placed.extend(node.placed(n));
            self.bounds = 0;
            self.inner = None;
        } else if self.placed.len() < before && self.inner.is_some() {
            self.bounds = 0;
            self.inner = None;
        }
        self.bounds = self.bounds.saturating_add(1);
    }
}

impl Inner {
    fn new(outer: &QapInstance, placed: &[(usize, usize)], instructions: Instructions) -> Self {
        let QapInstance { n, distance, flow, linear } = outer;
        let (taken_locations, taken_facilities): (Vec<_>, Vec<_>) = placed.iter().copied().unzip();
        let [locations, facilities] =
            [&taken_locations, &taken_facilities].map(|taken| Vec::from_iter((0..*n).filter(|it| !taken.contains(it))));
        let table = |rows: &[usize], columns: &[usize], entry: &dyn Fn(usize, usize) -> Cost| {
            rows.iter().flat_map(|&row| columns.iter().map(move |&column| entry(row, column))).collect()
        };
        let with_placed = |k: usize, i: usize| {
            let both_ways = |&(l, j): &(usize, usize)| {
                distance[k * n + l] * flow[i * n + j] + distance[l * n + k] * flow[j * n + i]
            };
            linear.as_ref().map_or(0, |linear| linear[k * n + i]) + placed.iter().map(both_ways).sum::<Cost>()
        };
        let instance = QapInstance {
            n: locations.len(),
            distance: table(&locations, &locations, &|k, l| distance[k * n + l]),
            flow: table(&facilities, &facilities, &|i, j| flow[i * n + j]),
            linear: Some(table(&locations, &facilities, &with_placed)),
        };
        let fixed = outer.partial_cost(taken_locations.into_iter(), &taken_facilities);
        let kernel = choose(&instance, Some(instructions));
        let mut workspace = Workspace::default();
        workspace.increases.resize(instance.n, 0);
        Self { locations, facilities, fixed, instance, kernel, workspace }
    }

    fn bound(&mut self, outer: &mut Node, goal: &Goal, increases: &mut [Cost]) -> Cost {
        let Self { locations, facilities, fixed, instance, kernel, workspace } = self;
        let below = |facility: usize| facilities.partition_point(|&other| other < facility);
        let mut node = Node::empty(instance.n);
        for (place, &location) in locations.iter().enumerate() {
            outer.facility_at(location).inspect(|&facility| node.place(place, below(facility)));
        }
        let ceilings: Option<ShortList<u16>> =
            goal.ceilings.map(|ceilings| locations.iter().map(|&at| below(ceilings[at].into()) as u16).collect());
        let [incumbent, fathom, stop] = [goal.incumbent, goal.fathom, goal.stop].map(|it| it.saturating_sub(*fixed));
        let inner_goal = Goal { incumbent, fathom, stop, tests: goal.tests, ceilings: ceilings.as_deref() };
        let bound = kernel.bound(instance, &mut node, &inner_goal, workspace);
        if bound < fathom {
            node.placed(instance.n).for_each(|(place, facility)| outer.place(locations[place], facilities[facility]));
            if let Some(place) = node.branching_location() {
                let mut candidates = ShortList::new();
                node.for_each_child(|_, facility| candidates.extend(facility));
                candidates.iter().for_each(|&facility| increases[facilities[facility]] = workspace.increases[facility]);
                outer.set_branching(locations[place], candidates.into_iter().map(|facility| facilities[facility]));
            }
        }
        bound.saturating_add(*fixed)
    }
}
