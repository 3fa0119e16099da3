use meiko::unstable::run::in_order;

#[test]
fn small_work_comes_back_whole_and_in_order() {
    for (count, jobs) in [(0, 2), (1, 0), (1024, 2), (1025, 2), (2048, 1), (5000, 3)] {
        assert!(in_order(count, jobs, |job| 2 * job).eq((0..count).map(|job| 2 * job)));
    }
}
