//! The solver as a textbook would have it: everything is worked out afresh in every round.
//! It is the twin that the tuned solver is tested and timed against.

use std::cmp::Reverse;

use super::rounds::{self, Kernel, MANY_CANDIDATES, OrderedPair};
use super::shop::{HEAD, Shop, TAIL};
use super::{JobShop, ShopInstance};
use crate::problem::{Bound, Context, Cost, Problem, Tests};

/// Searches the same tree as `JobShop` and counts the same work, slowly.
#[derive(Debug)]
pub struct PlainShop(JobShop);

impl PlainShop {
    /// The solver of an instance within the limits that [`ShopInstance`] states.
    pub fn new(instance: ShopInstance) -> Self {
        Self(JobShop::new(instance))
    }
}

/// The arcs chosen so far, and what was last worked out from them.
#[derive(Clone, Debug)]
pub struct PlainSelection {
    /// For each operation, which of its machine's come after it.
    after: Vec<Vec<bool>>,
    /// Heads and tails.
    lengths: [Vec<Cost>; 2],
    bound: Cost,
}

impl PlainSelection {
    fn add(&mut self, shop: &Shop, (first, second): OrderedPair) {
        self.after[first][second - shop.machines[shop.machine_of[first]].start] = true;
    }
}

impl Problem for PlainShop {
    type Node = PlainSelection;
    type Solution = Vec<Vec<Cost>>;
    type Workspace = ();

    fn root(&self) -> PlainSelection {
        let shop = self.0.shop();
        let after = shop.machine_of.iter().map(|&machine| vec![false; shop.machines[machine].len()]).collect();
        let mut root = PlainSelection { after, lengths: Default::default(), bound: 0 };
        shop.revisits().for_each(|pair| root.add(shop, pair));
        root
    }

    fn bound(&self, node: &mut PlainSelection, (): &mut (), context: &mut Context) -> Bound<Self::Solution> {
        let shop = self.0.shop();
        rounds::bound(shop, &mut Plain { shop, node, tests: context.tests() }, context)
    }

    fn branch(
        &self,
        mut node: PlainSelection,
        (): &mut (),
        context: &mut Context,
        child: &mut impl FnMut(PlainSelection, Cost),
    ) {
        let shop = self.0.shop();
        let bound = node.bound;
        let mut kernel = Plain { shop, node: &mut node, tests: context.tests() };
        for arc in rounds::children(shop, &mut kernel, bound, context) {
            let mut next = kernel.node.clone();
            arc.into_iter().for_each(|pair| next.add(shop, pair));
            child(next, 0);
        }
    }

    fn verify(&self, solution: &Self::Solution) -> Result<Cost, String> {
        self.0.verify(solution)
    }

    fn node_bytes(&self) -> u64 {
        self.0.node_bytes()
    }

    fn heuristic(&self) -> Option<Self::Solution> {
        self.0.heuristic()
    }
}

struct Plain<'a> {
    shop: &'a Shop,
    node: &'a mut PlainSelection,
    tests: Tests,
}

/// The arc that puts `nearer` on the given side of `op`.
fn arc(side: usize, nearer: usize, op: usize) -> OrderedPair {
    if side == HEAD { (nearer, op) } else { (op, nearer) }
}

/// A way to branch: `extreme` might be at one end of a task interval, and so might its rivals.
struct PlainContest {
    side: usize,
    extreme: usize,
    rivals: Vec<usize>,
    slack: Cost,
}

impl PlainContest {
    fn weight(&self, cap: usize) -> i128 {
        i128::from(self.slack) * (self.rivals.len() + 1).min(cap) as i128
    }
}

impl Plain<'_> {
    fn mates(&self, op: usize) -> std::ops::Range<usize> {
        self.shop.machines[self.shop.machine_of[op]].clone()
    }

    fn has(&self, (first, second): OrderedPair) -> bool {
        self.node.after[first][second - self.mates(first).start]
    }

    fn is_open(&self, a: usize, b: usize) -> bool {
        a != b && !self.has((a, b)) && !self.has((b, a))
    }

    /// Both orders of every pair that has none yet.
    fn open_arcs(&self) -> impl Iterator<Item = OrderedPair> {
        let pairs = (0..self.shop.operations()).flat_map(|a| self.mates(a).map(move |b| (a, b)));
        pairs.filter(|&(a, b)| self.is_open(a, b))
    }

    /// The longest path through an arc.
    fn through(&self, (first, second): OrderedPair) -> Cost {
        let durations = &self.shop.durations;
        let [heads, tails] = &self.node.lengths;
        heads[first] + durations[first] + durations[second] + tails[second]
    }

    /// When one machine can be done with `ops` at the earliest, counted from the given side.
    fn completion(&self, side: usize, ops: impl Iterator<Item = usize>) -> Cost {
        let mut ops: Vec<_> = ops.map(|op| (self.node.lengths[side][op], self.shop.durations[op])).collect();
        ops.sort_unstable();
        ops.iter().fold(0, |now, &(release, duration)| now.max(release) + duration)
    }

    /// The operations in an order that every arc follows, or `None` if there is a cycle.
    fn topological_order(&self) -> Option<Vec<usize>> {
        let count = self.shop.operations();
        let next =
            |op| self.mates(op).filter(move |&other| self.has((op, other))).chain(self.shop.job_neighbour(TAIL, op));
        let mut unmet = vec![0; count];
        (0..count).flat_map(next).for_each(|op| unmet[op] += 1);
        let mut order: Vec<usize> = (0..count).filter(|&op| unmet[op] == 0).collect();
        for rank in 0..count {
            for other in next(*order.get(rank)?) {
                unmet[other] -= 1;
                if unmet[other] == 0 {
                    order.push(other);
                }
            }
        }
        Some(order)
    }

    /// The head or tail of `op`, given those of the operations on that side of it.
    fn length(&self, side: usize, op: usize) -> Cost {
        let end = |other: usize| self.node.lengths[side][other] + self.shop.durations[other];
        let nearer = self.mates(op).filter(|&other| self.has(arc(side, other, op)));
        let by_machine =
            if self.tests == Tests::Full { self.completion(side, nearer) } else { nearer.map(end).max().unwrap_or(0) };
        by_machine.max(self.shop.job_neighbour(side, op).map_or(0, end))
    }

    /// The operations of `least`'s machine that lie at least as far from the given side as it does.
    fn beyond(&self, side: usize, least: usize) -> impl Iterator<Item = usize> + Clone {
        let lengths = &self.node.lengths[side];
        self.mates(least).filter(move |&op| lengths[op] >= lengths[least])
    }

    /// If a set and one more operation cannot all be done in time for the set's tails, that
    /// operation comes after the whole set.
    fn find_edges(&self, side: usize, limit: Cost, arcs: &mut Vec<OrderedPair>) {
        let far = &self.node.lengths[1 - side];
        for least in 0..self.shop.operations() {
            let set = self.beyond(1 - side, least);
            for late in self.mates(least).filter(|&op| far[op] < far[least]) {
                if self.completion(side, set.clone().chain([late])) + far[least] >= limit {
                    arcs.extend(set.clone().map(|op| arc(side, op, late)));
                }
            }
        }
    }

    /// The machine's own slack, and the contest of its most critical task interval.
    fn critical_contest(&self, machine: usize, limit: Cost) -> Option<(Cost, PlainContest)> {
        let [heads, tails] = &self.node.lengths;
        let ops = self.shop.machines[machine].clone();
        let mut least_slack = Cost::MAX;
        let mut contests = Vec::new();
        for (first, last) in ops.clone().flat_map(|first| ops.clone().map(move |last| (first, last))) {
            let members: Vec<usize> = self.beyond(HEAD, first).filter(|&op| tails[op] >= tails[last]).collect();
            if members.len() < 2 || !members.contains(&first) || !members.contains(&last) {
                continue;
            }
            let load: Cost = members.iter().map(|&op| self.shop.durations[op]).sum();
            let slack = limit - heads[first] - load - tails[last];
            least_slack = least_slack.min(slack);
            for (side, extreme) in [(HEAD, first), (TAIL, last)] {
                let near = &self.node.lengths[side];
                let is_rival = |&op: &usize| {
                    self.is_open(extreme, op)
                        && near[op] < near[extreme] + slack
                        && !members.iter().any(|&other| self.has(arc(side, other, op)))
                };
                contests.push(PlainContest {
                    side,
                    extreme,
                    rivals: members.iter().copied().filter(is_rival).collect(),
                    slack,
                });
            }
        }
        let critical = contests.into_iter().filter(|it| !it.rivals.is_empty()).min_by_key(|it| it.weight(usize::MAX));
        Some((least_slack, critical?))
    }
}

impl Kernel for Plain<'_> {
    fn relax(&mut self, limit: Cost) -> Option<Cost> {
        let mut order = self.topological_order()?;
        for side in [HEAD, TAIL] {
            self.node.lengths[side] = vec![0; order.len()];
            for &op in &order {
                self.node.lengths[side][op] = self.length(side, op);
            }
            order.reverse();
        }
        let jackson = |least| self.completion(HEAD, self.beyond(TAIL, least)) + self.node.lengths[TAIL][least];
        self.node.bound = order.into_iter().map(jackson).max().unwrap_or(0);
        (self.node.bound < limit).then_some(self.node.bound)
    }

    fn test(&mut self, limit: Cost) -> bool {
        let mut arcs: Vec<OrderedPair> = self.open_arcs().filter(|&(a, b)| self.through((b, a)) >= limit).collect();
        if self.tests == Tests::Full {
            self.find_edges(HEAD, limit, &mut arcs);
            self.find_edges(TAIL, limit, &mut arcs);
        }
        arcs.retain(|&pair| !self.has(pair));
        arcs.iter().for_each(|&pair| self.node.add(self.shop, pair));
        !arcs.is_empty()
    }

    fn open_pairs(&self) -> u64 {
        self.open_arcs().count() as u64 / 2
    }

    fn is_schedule(&self) -> bool {
        let ends_by = |a: usize, b: usize| self.head(a) + self.shop.durations[a] <= self.head(b);
        self.open_arcs().all(|(a, b)| ends_by(a, b) || ends_by(b, a))
    }

    fn head(&self, op: usize) -> Cost {
        self.node.lengths[HEAD][op]
    }

    fn branching_pair(&mut self, limit: Cost) -> OrderedPair {
        let contests = (0..self.shop.machines.len()).filter_map(|machine| self.critical_contest(machine, limit));
        let Some((_, contest)) = contests.min_by_key(|(slack, it)| i128::from(*slack) * it.weight(MANY_CANDIDATES))
        else {
            return self.open_arcs().min_by_key(|&pair| Reverse(self.through(pair))).expect("a pair overlaps");
        };
        let arcs = contest.rivals.iter().map(|&rival| arc(contest.side, contest.extreme, rival));
        arcs.min_by_key(|&(a, b)| Reverse(self.through((a, b)).min(self.through((b, a))))).expect("there are rivals")
    }
}
