use std::collections::BTreeMap;
use std::collections::BTreeSet;

use meiko::unstable::study::Ensemble;
use meiko::{Instance, Spec};

fn drawn(number: usize, instance: &str, settings: &[(&str, &str)]) -> BTreeMap<&'static str, String> {
    let spec = settings.iter().fold(Spec::default(), |spec, (key, value)| spec.with(key, value).unwrap());
    let draw = Ensemble::bundled().draw(number, &Instance::open(instance).unwrap(), &spec).unwrap();
    settings.iter().for_each(|(key, _)| assert_eq!(draw.spec.get(key), spec.get(key)));
    draw.settings.into_iter().collect()
}

#[test]
fn one_processor_has_only_a_job_shops_start_drawn() {
    assert!(drawn(1, "nug10", &[("processors", "1"), ("strategy", "lazy-befs")]).is_empty());
    assert!(drawn(1, "la17", &[("processors", "1")]).into_keys().eq(["incumbent"]));
}

#[test]
fn a_draw_has_one_machine_and_a_start_for_each_instance() {
    let mut differing_starts = 0;
    for number in 1..=10 {
        let [mut la17, mut la18] = ["la17", "la18"].map(|name| drawn(number, name, &[]));
        let alone = drawn(number, "la17", &[("processors", "1"), ("strategy", "eager-befs")]);
        assert_eq!(la17["incumbent"], alone["incumbent"]);
        differing_starts += usize::from(la17.remove("incumbent") != la18.remove("incumbent"));
        assert_eq!([&la17, &la18], [&drawn(number, "nug10", &[]); 2]);
    }
    assert!(differing_starts > 5);
}

#[test]
fn what_was_given_stays_and_stays_in_effect() {
    for number in 1..=10 {
        let given = [("latency", "100us"), ("incumbent", "default"), ("warmup_nodes", "50"), ("noise", "0")];
        let draw = drawn(number, "la17", &given);
        assert!(given.iter().all(|(key, _)| !draw.contains_key(key)), "{draw:?}");
        assert_ne!(draw.get("first_split").map(String::as_str), Some("deal"));
        assert_eq!(draw["termination"], drawn(number, "la17", &[])["termination"]);
    }
}

#[test]
fn model_1_keeps_its_ring_and_another_machine_its_links() {
    let keys = ["incumbents", "latency", "noise", "seed", "sends", "split_nodes", "termination"];
    assert!(drawn(1, "nug10", &[("model", "1")]).into_keys().eq(keys));
    let (nug10, ideal) = (Instance::open("nug10").unwrap(), Spec::on_machine("ideal").unwrap());
    assert_eq!(Ensemble::bundled().draw(1, &nug10, &ideal).unwrap().spec.get("latency"), ideal.get("latency"));
}

#[test]
fn a_large_machine_keeps_its_design_and_stealing_has_draws_of_its_own() {
    for (model, scheme, number) in [("1", "ring", 1), ("2", "ring", 2), ("2", "stealing", 3)] {
        let draw = drawn(number, "nug10", &[("model", model), ("scheme", scheme), ("processors", "4096")]);
        assert!(["termination", "incumbents", "first_split"].iter().all(|key| !draw.contains_key(key)), "{draw:?}");
        assert!(draw.contains_key("noise") && draw.contains_key("seed"), "{draw:?}");
        assert_eq!(draw.contains_key("steal_attempts"), scheme == "stealing");
    }
}

#[test]
fn only_the_papers_job_shops_have_an_unknown_start() {
    assert!(drawn(1, "ft06", &[("processors", "1")]).is_empty());
}

#[test]
fn draws_reach_every_value_of_a_list() {
    let (ensemble, nug10) = (Ensemble::bundled(), Instance::open("nug10").unwrap());
    let spec = Spec::default().with("first_split", "warm-up").unwrap();
    let length = |number| ensemble.draw(number, &nug10, &spec).unwrap().spec.get("warmup_iterations").unwrap();
    let lengths: BTreeSet<String> = (1..=200).map(length).collect();
    assert_eq!(lengths, (24..=40).map(|length| length.to_string()).collect());
}
