use std::collections::BTreeSet;

use meiko::unstable::private::draws;
use meiko::unstable::sim::Agenda;
use meiko::unstable::units::Instant;

#[test]
fn the_turns_come_in_the_order_of_a_plain_set() {
    let mut draws = draws(1);
    for processors in (1..20).chain([511, 512, 700]) {
        let (mut agenda, mut turns) = (Agenda::new(processors), BTreeSet::new());
        let mut is_awake = vec![false; processors];
        let choices = [0, 1, 2, 40, 41, agenda.horizon - 1, agenda.horizon, u64::MAX];
        for step in 0..4000 {
            let time = choices.get(draws.below(11) as usize).copied().map(Instant);
            let id = draws.below(processors as u64) as usize;
            // In turn most are woken, and most fall asleep.
            let wakes = draws.below(8) < if step / 500 % 2 == 0 { 6 } else { 1 };
            if let Some(time) = time.filter(|_| wakes && !is_awake[id]) {
                agenda.wake(id, time);
                turns.insert((time, id));
                is_awake[id] = true;
            } else if let Some((_, id)) = turns.pop_first() {
                agenda.move_first(id, time);
                turns.extend(time.map(|time| (time, id)));
                is_awake[id] = time.is_some();
            }
            assert_eq!(agenda.first(), turns.first().copied());
            let fifth = turns.iter().nth(4).filter(|turn| agenda.looks_ahead() && turn.0.0 < agenda.horizon);
            assert_eq!(agenda.after(4), fifth.map(|turn| turn.1));
        }
    }
}
