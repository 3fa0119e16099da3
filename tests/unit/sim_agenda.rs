use meiko::unstable::private::draws;
use meiko::unstable::sim::Agenda;
use meiko::unstable::units::Instant;

#[test]
fn the_first_turn_is_the_least_of_a_plain_list() {
    let mut draws = draws(1);
    for processors in 1..20 {
        let (mut agenda, mut times) = (Agenda::new(processors), vec![None; processors]);
        let choices = [0, 1, 2, agenda.horizon - 1, agenda.horizon, u64::MAX];
        for _ in 0..500 {
            let id = draws.below(processors as u64) as usize;
            times[id] = choices.get(draws.below(8) as usize).copied().map(Instant);
            agenda.set(id, times[id]);
            assert_eq!(agenda.first(), times.iter().enumerate().filter_map(|(id, &time)| Some((time?, id))).min());
        }
    }
}
