//! The one-machine problem with heads and tails: Schrage's rule and Carlier's branch-and-bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::problem::Cost;

/// Carlier's method gives up its proof after this many schedules, and keeps the best of them.
/// On the paper's instances it never needs a tenth as many.
const MAX_SCHEDULES: usize = 400;

/// An operation of the machine.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub head: Cost,
    pub duration: Cost,
    pub tail: Cost,
}

/// An order of the tasks, by their indices, and its makespan, tails included.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub order: Vec<usize>,
    pub makespan: Cost,
}

/// Whenever the machine is free, starts the released task with the longest tail; of equals, the
/// first.
pub(super) fn schrage(tasks: &[Task]) -> Vec<usize> {
    let mut waiting: Vec<usize> = (0..tasks.len()).collect();
    waiting.sort_unstable_by_key(|&task| Reverse(tasks[task].head));
    let mut released = BinaryHeap::with_capacity(tasks.len());
    let mut order = Vec::with_capacity(tasks.len());
    let mut now = 0;
    loop {
        while let Some(task) = waiting.pop_if(|task| tasks[*task].head <= now) {
            released.push((tasks[task].tail, Reverse(task)));
        }
        if let Some((_, Reverse(task))) = released.pop() {
            order.push(task);
            now += tasks[task].duration;
        } else if let Some(&task) = waiting.last() {
            now = tasks[task].head;
        } else {
            return order;
        }
    }
}

/// The best order, and the number of schedules built to find it.
pub fn solve(tasks: &[Task]) -> (Sequence, usize) {
    let best = Sequence { order: Vec::new(), makespan: Cost::MAX };
    let mut search = Carlier { original: tasks, tasks: tasks.to_vec(), best, schedules: 0 };
    search.explore(0);
    (search.best, search.schedules)
}

/// The makespan of `order`, and the positions at which a critical path enters and leaves it.
pub fn critical_path(tasks: &[Task], order: &[usize]) -> (Cost, usize, usize) {
    let mut now = 0;
    let mut entry = 0;
    let mut longest = (0, 0, 0);
    for (position, &task) in order.iter().enumerate() {
        if tasks[task].head > now {
            now = tasks[task].head;
            entry = position;
        }
        now += tasks[task].duration;
        if now + tasks[task].tail >= longest.0 {
            longest = (now + tasks[task].tail, entry, position);
        }
    }
    longest
}

struct Carlier<'a> {
    original: &'a [Task],
    /// With the heads and tails that the branches taken so far have raised.
    tasks: Vec<Task>,
    best: Sequence,
    schedules: usize,
}

impl Carlier<'_> {
    fn explore(&mut self, bound: Cost) {
        if bound >= self.best.makespan || self.schedules == MAX_SCHEDULES {
            return;
        }
        self.schedules += 1;
        let order = schrage(&self.tasks);
        let (makespan, ..) = critical_path(self.original, &order);
        if makespan < self.best.makespan {
            self.best = Sequence { order: order.clone(), makespan };
        }

        // A better order has the last short-tailed task of the path before or after all that follow it.
        let (_, entry, exit) = critical_path(&self.tasks, &order);
        let tail = self.tasks[order[exit]].tail;
        let Some(position) = (entry..exit).rfind(|&at| self.tasks[order[at]].tail < tail) else { return };
        let block = order[position + 1..=exit].iter().map(|&task| self.tasks[task]);
        let (head, duration) = block.fold((Cost::MAX, 0), |(head, sum), it| (head.min(it.head), sum + it.duration));

        let culprit = order[position];
        let was = self.tasks[order[position]];
        let after = Task { head: was.head.max(head + duration), ..was };
        let before = Task { tail: was.tail.max(tail + duration), ..was };
        for moved in [after, before] {
            let with_culprit = head.min(moved.head) + duration + moved.duration + tail.min(moved.tail);
            let alone = moved.head + moved.duration + moved.tail;
            self.tasks[culprit] = moved;
            self.explore(bound.max(head + duration + tail).max(with_culprit).max(alone));
        }
        self.tasks[culprit] = was;
    }
}
