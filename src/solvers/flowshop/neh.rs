//! The heuristic of Nawaz, Enscore and Ham, with Taillard's way of trying all places of a job at once.

use std::cmp::Reverse;

use super::FlowInstance;
use crate::problem::Cost;

/// Takes the jobs from the longest to the shortest, and puts each in the first place where the makespan is least.
pub(super) fn order(instance: &FlowInstance) -> Vec<usize> {
    let mut longest_first = Vec::from_iter(0..instance.job_count());
    longest_first.sort_by_key(|&job| Reverse(instance.times[job].iter().sum::<Cost>()));
    let mut order = Vec::new();
    for job in longest_first {
        order.insert(best_place(instance, &order, job), job);
    }
    order
}

fn best_place(instance: &FlowInstance, order: &[usize], job: usize) -> usize {
    let idle = vec![0; instance.machine_count()];
    let mut heads = vec![idle.clone()];
    for (place, &earlier) in order.iter().enumerate() {
        heads.push(followed_by(&heads[place], instance.times[earlier].iter()));
    }
    // From the last place and the last machine.
    let mut tails = vec![idle];
    for (place, &later) in order.iter().rev().enumerate() {
        tails.push(followed_by(&tails[place], instance.times[later].iter().rev()));
    }
    let makespan = |&place: &usize| {
        let ends = followed_by(&heads[place], instance.times[job].iter());
        ends.iter().zip(tails[order.len() - place].iter().rev()).map(|(end, tail)| end + tail).max()
    };
    (0..=order.len()).min_by_key(makespan).unwrap_or(0)
}

/// When the machines, which are busy until `ends`, are done with one more job of these `times`.
fn followed_by<'a>(ends: &[Cost], times: impl Iterator<Item = &'a Cost>) -> Vec<Cost> {
    let mut later_ends = Vec::with_capacity(ends.len());
    let mut ready = 0;
    for (&end, time) in ends.iter().zip(times) {
        ready = ready.max(end) + time;
        later_ends.push(ready);
    }
    later_ends
}
