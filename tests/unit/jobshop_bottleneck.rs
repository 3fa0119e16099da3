use crate::jobshop::seeded;
use crate::jobshop::shops;
use meiko::unstable::solvers::{Shop, starts_within, verify};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_schedule_is_feasible_wherever_the_effort_runs_out(instance in shops(8, 6, 6), effort in 0..4000usize) {
        let shop = Shop::new(&instance);
        let starts = starts_within(&shop, effort);
        let makespan = verify::makespan(&instance, &shop.schedule(|op| starts[op]));
        prop_assert!(makespan.as_ref().is_ok_and(|&value| value <= shop.total_duration), "{:?}", makespan);
    }
}
