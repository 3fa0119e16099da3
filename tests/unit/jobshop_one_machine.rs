use crate::jobshop::seeded;
use meiko::Cost;
use meiko::unstable::solvers::{Sequence, Task, critical_path, solve};
use proptest::prelude::*;

/// The best makespan of every order of `tasks`, on a machine that is free from `now`.
fn brute_force(tasks: &[Task], now: Cost) -> Cost {
    let starting_with = |first| {
        let mut rest = tasks.to_vec();
        let task = rest.swap_remove(first);
        let end = now.max(task.head) + task.duration;
        (end + task.tail).max(brute_force(&rest, end))
    };
    (0..tasks.len()).map(starting_with).min().unwrap_or(0)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn carlier_agrees_with_brute_force(tasks in proptest::collection::vec((0..40i64, 0..15i64, 0..40i64), 1..8)) {
        let tasks: Vec<Task> = tasks.into_iter().map(|(head, duration, tail)| Task { head, duration, tail }).collect();
        let (Sequence { mut order, makespan }, _) = solve(&tasks);
        prop_assert_eq!(makespan, brute_force(&tasks, 0));
        prop_assert_eq!(makespan, critical_path(&tasks, &order).0);
        order.sort_unstable();
        prop_assert!(order.into_iter().eq(0..tasks.len()));
    }
}
