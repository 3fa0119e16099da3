use std::collections::BTreeSet;

use meiko::unstable::private::draws;
use meiko::unstable::sim::RadixQueue;
use meiko::unstable::units::Instant;

#[test]
fn events_come_in_the_order_of_a_sorted_set() {
    let mut draws = draws(1);
    for most_bits in [0, 1, 4, 5, 13, 40, 64] {
        let (mut queue, mut sorted, mut now) = (RadixQueue::default(), BTreeSet::new(), 0u64);
        for event in 0..20_000 {
            // The queue grows, and then runs empty again and again.
            if draws.below(10) < if event < 8000 { 7 } else { 4 } {
                let delay = draws.any().checked_shr(64 - draws.below(most_bits + 1) as u32).unwrap_or(0);
                let time = Instant(now.saturating_add(delay));
                queue.push(time, event);
                sorted.insert((time, event));
            } else if let Some((time, expected)) = sorted.pop_first() {
                assert_eq!(queue.pop(|_| {}), expected);
                now = time.0;
            }
            assert_eq!(queue.first(), sorted.first().map(|&(time, _)| time));
        }
    }
}
