//! The shifting bottleneck heuristic of Adams, Balas and Zawack, with partial enumeration.

use std::cmp::Reverse;

use super::one_machine::{self, Sequence, Task};
use super::shop::{HEAD, Shop, TAIL};
use crate::problem::Cost;

/// How many of the worst bottlenecks are each tried as the first machine, the second, and so on.
/// Further down, only the worst is.
const WIDTHS: &[usize] = &[3, 3, 3];
/// Operations visited, after which nothing more is enumerated or re-optimised.
const EFFORT: usize = 20_000_000;

/// A feasible schedule: the start of each operation.
pub(super) fn starts(shop: &Shop) -> Vec<Cost> {
    starts_within(shop, EFFORT)
}

pub fn starts_within(shop: &Shop, effort: usize) -> Vec<Cost> {
    let mut search = BottleneckSearch { shop, effort, spent: 0, best: None };
    search.complete(SequencedMachines::new(shop), WIDTHS);
    search.best.map(|paths| paths.lengths[HEAD].clone()).unwrap_or_default()
}

/// Sequences for some of the machines.
#[derive(Clone)]
struct SequencedMachines {
    /// By side: the operation before each on its machine, and the one after.
    neighbours: [Vec<Option<usize>>; 2],
    sequenced: Vec<usize>,
    open: Vec<usize>,
}

impl SequencedMachines {
    fn new(shop: &Shop) -> Self {
        let none = vec![None; shop.operations()];
        let open = (0..shop.machines.len()).filter(|&machine| shop.machines[machine].len() > 1).collect();
        Self { neighbours: [none.clone(), none], sequenced: Vec::new(), open }
    }

    fn unlink(&mut self, shop: &Shop, machine: usize) {
        for side in &mut self.neighbours {
            side[shop.machines[machine].clone()].fill(None);
        }
    }

    fn link(&mut self, ops: &[usize]) {
        for pair in ops.windows(2) {
            self.neighbours[HEAD][pair[1]] = Some(pair[0]);
            self.neighbours[TAIL][pair[0]] = Some(pair[1]);
        }
    }

    fn adjacent(&self, shop: &Shop, side: usize, op: usize) -> impl Iterator<Item = usize> + use<> {
        shop.job_neighbour(side, op).into_iter().chain(self.neighbours[side][op])
    }
}

/// The longest paths of a selection.
struct Paths {
    /// Heads and tails.
    lengths: [Vec<Cost>; 2],
    /// Each operation's place in an order that every arc follows.
    ranks: Vec<usize>,
    makespan: Cost,
}

impl Paths {
    /// `None` if the selection has a cycle.
    fn of(shop: &Shop, selection: &SequencedMachines) -> Option<Self> {
        let count = shop.operations();
        let mut unmet: Vec<usize> = (0..count).map(|op| selection.adjacent(shop, HEAD, op).count()).collect();
        let mut order: Vec<usize> = (0..count).filter(|&op| unmet[op] == 0).collect();
        let (mut heads, mut tails, mut ranks) = (vec![0; count], vec![0; count], vec![0; count]);
        for rank in 0..count {
            let op = *order.get(rank)?;
            ranks[op] = rank;
            for next in selection.adjacent(shop, TAIL, op) {
                heads[next] = Cost::max(heads[next], heads[op] + shop.durations[op]);
                unmet[next] -= 1;
                if unmet[next] == 0 {
                    order.push(next);
                }
            }
        }
        for &op in order.iter().rev() {
            tails[op] =
                selection.adjacent(shop, TAIL, op).map(|next| shop.durations[next] + tails[next]).max().unwrap_or(0);
        }
        let makespan = (0..count).map(|op| heads[op] + shop.durations[op]).max().unwrap_or(0);
        Some(Self { lengths: [heads, tails], ranks, makespan })
    }

    /// The machine's operations in an order that every path follows, and the task that each is.
    fn tasks(&self, shop: &Shop, machine: usize) -> (Vec<usize>, Vec<Task>) {
        let [heads, tails] = &self.lengths;
        let mut ops: Vec<usize> = shop.machines[machine].clone().collect();
        ops.sort_unstable_by_key(|&op| (heads[op], self.ranks[op]));
        let tasks = ops.iter().map(|&op| Task { head: heads[op], duration: shop.durations[op], tail: tails[op] });
        let tasks = tasks.collect();
        (ops, tasks)
    }
}

struct BottleneckSearch<'a> {
    shop: &'a Shop,
    effort: usize,
    spent: usize,
    best: Option<Paths>,
}

impl BottleneckSearch<'_> {
    /// Sequences the open machines, one bottleneck at a time, and keeps the best schedule met.
    fn complete(&mut self, mut selection: SequencedMachines, mut widths: &[usize]) {
        let mut paths = self.acyclic_paths(&selection);
        while !selection.open.is_empty() && self.spent < 2 * self.effort {
            let mut bottlenecks: Vec<_> =
                selection.open.iter().map(|&machine| (machine, self.solve(&paths, machine))).collect();
            bottlenecks.sort_by_key(|(_, sequence)| Reverse(sequence.makespan));
            if let Some((&width, deeper)) = widths.split_first() {
                if width > 1 {
                    return self.enumerate(&selection, &paths, &bottlenecks[..width.min(bottlenecks.len())], deeper);
                }
                widths = deeper;
            }
            let (machine, sequence) = &bottlenecks[0];
            paths = self.add(&mut selection, &paths, *machine, sequence);
        }
        // Out of effort: first come, first served. All follow one order, so no cycle can close.
        for machine in std::mem::take(&mut selection.open) {
            selection.link(&paths.tasks(self.shop, machine).0);
        }
        let paths = self.acyclic_paths(&selection);
        if self.best.as_ref().is_none_or(|best| paths.makespan < best.makespan) {
            self.best = Some(paths);
        }
    }

    fn enumerate(
        &mut self,
        selection: &SequencedMachines,
        paths: &Paths,
        bottlenecks: &[(usize, Sequence)],
        deeper: &[usize],
    ) {
        for (machine, sequence) in bottlenecks {
            if self.best.is_none() || self.spent < self.effort {
                let mut selection = selection.clone();
                self.add(&mut selection, paths, *machine, sequence);
                self.complete(selection, deeper);
            }
        }
    }

    /// Sequences one more machine, then solves each sequenced machine again given all the others:
    /// once, or after the last machine for as long as it helps.
    fn add(&mut self, selection: &mut SequencedMachines, paths: &Paths, machine: usize, sequence: &Sequence) -> Paths {
        let mut paths = self.insert(selection, paths, machine, sequence);
        selection.open.retain(|&other| other != machine);
        selection.sequenced.push(machine);
        loop {
            let before = paths.makespan;
            for machine in selection.sequenced.clone() {
                if self.spent < self.effort {
                    self.reoptimise(selection, &mut paths, machine);
                }
            }
            if paths.makespan == before || !selection.open.is_empty() {
                break;
            }
        }
        paths
    }

    fn reoptimise(&mut self, selection: &mut SequencedMachines, paths: &mut Paths, machine: usize) {
        let mut trial = selection.clone();
        trial.unlink(self.shop, machine);
        let without = self.acyclic_paths(&trial);
        let sequence = self.solve(&without, machine);
        let with = self.insert(&mut trial, &without, machine, &sequence);
        if with.makespan <= paths.makespan {
            *selection = trial;
            *paths = with;
        }
    }

    /// Links a machine that `paths` was worked out without.
    fn insert(
        &mut self,
        selection: &mut SequencedMachines,
        paths: &Paths,
        machine: usize,
        sequence: &Sequence,
    ) -> Paths {
        let (ops, tasks) = paths.tasks(self.shop, machine);
        let in_order = |order: &[usize]| order.iter().map(|&task| ops[task]).collect::<Vec<_>>();
        selection.link(&in_order(&sequence.order));
        self.paths(selection).unwrap_or_else(|| {
            // The one-machine problem cannot see paths between its own operations, and its best
            // order went against one. Schrage's never does.
            selection.unlink(self.shop, machine);
            selection.link(&in_order(&one_machine::schrage(&tasks)));
            self.acyclic_paths(selection)
        })
    }

    fn solve(&mut self, paths: &Paths, machine: usize) -> Sequence {
        let (_, tasks) = paths.tasks(self.shop, machine);
        let (sequence, schedules) = one_machine::solve(&tasks);
        self.spent += schedules * tasks.len();
        sequence
    }

    fn paths(&mut self, selection: &SequencedMachines) -> Option<Paths> {
        self.spent += self.shop.operations();
        Paths::of(self.shop, selection)
    }

    fn acyclic_paths(&mut self, selection: &SequencedMachines) -> Paths {
        self.paths(selection).expect("sequences that follow the paths of an acyclic selection close no cycle")
    }
}
