use meiko::Cost;
use meiko::unstable::study::IncumbentHistory;
use meiko::unstable::study::{Effort, Find, News};
use meiko::unstable::units::Instant;

const STEP: Effort = Effort { nodes: 1, nanoseconds: 1 };

fn second(count: u64) -> Instant {
    Instant(count * 1_000_000_000)
}

#[test]
fn finds_that_are_told_out_of_order_are_listed_by_time() {
    let mut news = News::new(3);
    for (processor, start, end, value) in [(0, 0, 10, 100), (1, 1, 3, 105), (2, 4, 5, 107)] {
        news.worked(processor, second(start), STEP);
        news.found(processor, second(end), None, value);
    }
    news.knows(2, second(7), 105);
    news.knows(1, second(12), 100);
    let IncumbentHistory { found, uninformed, .. } = news.finish(Default::default());
    let figures = |find: &Find| (find.value.digits, find.before.nodes, find.heard_by, find.mean_delay_seconds);
    // 105 reached processor 2 after 4 s, and processor 0 overtook it after 7 s. 107 was never the best.
    assert_eq!(found.iter().map(figures).collect::<Vec<_>>(), [(105, 2, 2, Some(5.5)), (100, 3, 1, Some(2.0))]);
    assert_eq!(uninformed, STEP);
}

#[test]
fn a_long_list_keeps_its_ends() {
    let mut news = News::new(1);
    (0..1000).for_each(|step| news.found(0, second(step), None, -(step as Cost)));
    let IncumbentHistory { found, omitted, .. } = news.finish(Default::default());
    assert_eq!((found.len(), omitted, found[0].value.digits, found[199].value.digits), (200, 800, 0, -999));
}
