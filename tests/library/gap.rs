//! The setting `gap`, against brute force and published optima.

use meiko::{Control, Instance, Spec, Status, Verdict};
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::{qaps, roomy, seeded, settings};
use crate::support::{STRATEGIES, run, spec};

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_proved_bound_holds_and_is_within_the_gap(
        qap in qaps(),
        settings in settings(),
        (absolute, percent) in select(vec![(1, 0), (7, 0), (1_000_000, 0), (0, 1), (0, 15), (0, 100)]),
        on_threads in any::<bool>(),
    ) {
        let gap = if percent > 0 { format!("{percent}%") } else { absolute.to_string() };
        let spec = roomy(&format!("{settings} gap={gap}"));
        let verdict = match on_threads && spec.get("scheme").unwrap() != "shared-pool" {
            true => meiko::solve(&qap.instance(), &spec, 2, &Control::default()).unwrap().verdict,
            false => Verdict::from(&meiko::run(&qap.instance(), &spec).unwrap()),
        };
        let optimum = qap.brute_force(&mut Vec::new());
        let best = verdict.best_value.or(verdict.starting_value).unwrap();
        let bound = verdict.lower_bound.unwrap();
        prop_assert!(bound <= optimum && optimum <= best);
        prop_assert!(100 * (best - bound) <= 100 * absolute + percent * best.abs());
        prop_assert_eq!(verdict.status, if bound == best { Status::Optimal } else { Status::WithinGap });
    }
}

#[test]
fn a_wider_gap_takes_fewer_nodes() {
    for (instance, optimum) in [("nug12", 578), ("la16", 945)] {
        let outcomes = ["0", "2%", "10%"].map(|gap| run(instance, &format!("processors=1 gap={gap}")));
        assert!(outcomes.is_sorted_by(|narrow, wide| narrow.nodes_bounded > wide.nodes_bounded), "{instance}");
        assert!(outcomes.iter().all(|outcome| outcome.lower_bound.unwrap() <= optimum));
        assert_eq!(outcomes.map(|it| it.critical_nodes.is_some()), [true, false, false]);
    }
}

#[test]
fn a_job_shop_keeps_its_gap_though_its_tests_aim_lower() {
    for (instance, optimum) in [("ft06", 55), ("la17", 784), ("la18", 848)] {
        for (strategy, (gap, tests)) in
            STRATEGIES.into_iter().zip([(1, "full"), (9, "full"), (30, "no-forcing"), (4, "full")])
        {
            let spec = spec(&format!("strategy={strategy} tests={tests} gap={gap} processors=3"));
            let instance = Instance::open(instance).unwrap();
            let simulated = Verdict::from(&meiko::run(&instance, &spec).unwrap());
            for verdict in [simulated, meiko::solve(&instance, &spec, 2, &Control::default()).unwrap().verdict] {
                assert!(verdict.lower_bound.unwrap() <= optimum && verdict.gap.unwrap() <= gap, "{verdict:?}");
            }
        }
    }
}

#[test]
fn a_start_that_only_the_gap_protects_is_not_said_to_be_unbeaten() {
    let outcome = run("nug10", "incumbent=360 gap=50%");
    assert_eq!((outcome.status, outcome.best_value), (Status::WithinGap, None));
    assert!(outcome.lower_bound <= Some(354));
}

#[test]
fn gaps_and_starts_that_cannot_be_meant_are_refused() {
    for gap in ["-1", "101%", "wide", "1,5", "1ms"] {
        assert!(Spec::default().with("gap", gap).is_err(), "{gap}");
    }
    let spelt = ["0%", "0.50", "1e3", "+1.5%"].map(|gap| spec(&format!("gap={gap}")).get("gap").unwrap());
    assert_eq!(spelt, ["0", "0.5", "1000", "1.5%"]);
    let refusal = |settings| meiko::run(&Instance::open("nug10").unwrap(), &spec(settings)).unwrap_err().to_string();
    assert!(refusal("gap=0.01").contains("write a share as 1%"));
    assert!(refusal("incumbent=360.5").contains("not a whole number"));
}
