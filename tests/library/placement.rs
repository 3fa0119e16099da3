//! Where the ranks run.

use std::collections::BTreeSet;

use meiko::setting::Value;
use meiko::unstable::Routes;
use meiko::{Instance, Outcome, Wiring};

use crate::links::send;
use crate::scripts::Action::Receive;
use crate::support::{run, spec};
use crate::transport::arrivals;

fn places(outcome: &Outcome) -> Vec<usize> {
    outcome.per_processor.iter().map(|one| one.placed_on.unwrap()).collect()
}

/// How many neighbours on the tour of `wiring` have no link between them.
fn gaps(wiring: &str, processors: usize) -> usize {
    let routes = Routes::new(&Wiring::parse(wiring).unwrap(), processors, None).unwrap();
    let tour = routes.tour();
    assert_eq!((tour[0], tour.len(), BTreeSet::from_iter(tour.clone())), (0, processors, (0..processors).collect()));
    (0..processors).filter(|&at| !routes.neighbours(tour[at]).contains(&tour[(at + 1) % processors])).count()
}

fn listed(wiring: &str, processors: usize, rename: impl Fn(usize) -> usize) -> String {
    let routes = Routes::new(&Wiring::parse(wiring).unwrap(), processors, None).unwrap();
    routes.links().map(|(a, b)| format!("{}-{} ", rename(a), rename(b))).collect()
}

#[test]
fn the_ring_lies_along_links_wherever_a_named_wiring_allows_it() {
    for processors in 2..=130 {
        for wiring in ["ring", "ring-with-chords", "torus", "complete", "switch"] {
            assert_eq!(gaps(wiring, processors), 0, "{wiring} {processors}");
        }
        // Each link of a cube changes the parity of the ones in a number, so no round of odd length closes.
        assert_eq!(gaps("hypercube", processors), processors % 2, "{processors}");
    }
}

#[test]
fn it_is_found_in_listed_wirings_however_they_are_numbered() {
    for (wiring, processors) in [("ring", 50), ("torus", 36), ("torus", 256), ("hypercube", 64), ("hypercube", 256)] {
        assert_eq!(gaps(&listed(wiring, processors, |at| at * 7 % processors), processors), 0, "{wiring} {processors}");
    }
    let mesh =
        |at: usize| [(at % 8 < 7).then(|| format!("{at}-{} ", at + 1)), (at < 56).then(|| format!("{at}-{} ", at + 8))];
    assert_eq!(gaps(&String::from_iter((0..64).flat_map(mesh).flatten()), 64), 0);
    assert_eq!(gaps("2-0 0-3 3-1", 4), 1);
    assert_eq!(gaps("0-1 0-2 0-3 0-4", 5), 3);
}

#[test]
fn a_hypercube_gets_the_gray_code_and_a_torus_a_snake() {
    assert_eq!(places(&run("nug10", "processors=8 wiring=hypercube placement=ring")), [0, 1, 3, 2, 6, 7, 5, 4]);
    assert_eq!(places(&run("nug10", "processors=9 wiring=torus placement=ring")), [0, 1, 2, 5, 4, 7, 8, 6, 3]);
    let nodes = run("nug10", "processors=7 cores_per_node=2 wiring=hypercube placement=ring");
    assert_eq!(places(&nodes), [0, 1, 2, 3, 6, 4, 5]);
}

#[test]
fn a_message_goes_between_the_processors_of_its_ranks() {
    let time = |placement: &str| arrivals(&[("placement", placement)], &[&[send(1)], &[Receive]])[0].1;
    assert_eq!([time("identity"), time("4 7 0 1 2 3 5 6")], [30 + 1000 + 100, 30 + 3 * 1000 + 2 * 7 + 100]);
    let local = [("placement", "0 2 1 3 4 5 6 7"), ("cores_per_node", "2"), ("local_overhead", "2us")];
    assert_eq!(arrivals(&local, &[&[send(2)], &[], &[Receive]]), [(1000, 2)]);
}

#[test]
fn placing_the_ranks_is_the_same_as_renumbering_the_machine() {
    // A tree has one route between any two, so the numbers cannot choose among routes.
    let common = "processors=5 bandwidth=20kB/s transputers=1";
    let placed = spec(&format!("{common} wiring=0-1;1-2;1-3;3-4 uneven=1;0.5;1;1;2 placement=3;0;4;1;2"));
    let renumbered = spec(&format!("{common} wiring=1-3;3-4;3-0;0-2 uneven=1;1;2;0.5;1"));
    let outcomes = [(placed, "processor 4 paused 50ms..80ms"), (renumbered, "processor 2 paused 50ms..80ms")]
        .map(|(spec, pause)| meiko::run(&Instance::open("nug10").unwrap(), &spec.with("disturbances", pause).unwrap()));
    let [placed, renumbered] = outcomes.map(|outcome| outcome.unwrap().fingerprint);
    assert_eq!(placed, renumbered);
}

#[test]
fn a_thief_finds_its_own_node_wherever_its_ranks_are() {
    let hops = |victims: &str| {
        let machine = "processors=32 cores_per_node=8 wiring=switch placement=random";
        let outcome = run("nug12", &format!("{machine} scheme=stealing steal_attempts=20 victims={victims}"));
        outcome.message_hops as f64 / outcome.messages as f64
    };
    // Of 31 others, 24 are on other nodes.
    assert!(hops("random") > 0.7 && hops("own-node-first") < 0.55, "{} {}", hops("random"), hops("own-node-first"));
}

#[test]
fn a_random_placement_follows_the_seed_and_is_fixed_for_ever() {
    let of_seed = |seed: u64| places(&run("nug10", &format!("processors=8 placement=random seed={seed}")));
    assert_eq!(of_seed(0), [5, 6, 1, 4, 7, 3, 2, 0]);
    assert_ne!(of_seed(1), of_seed(0));
    assert_eq!(spec("placement=random seed=1").idle_settings(), [""; 0]);
}

#[test]
fn a_list_serves_fewer_processors_and_is_refused_if_it_is_faulty() {
    assert_eq!(places(&run("nug10", "processors=3 placement=3;2;0;4;1")), [2, 0, 1]);
    for (list, cause) in [
        ("0 1 2", "places 3 ranks, and the run has 4"),
        ("0 1 1 2", "1 is given twice"),
        ("1 2 3 4", "4 is too high"),
        ("0 1 2 x", "`x` is not a processor's number"),
        ("rnadom", "did you mean `random`?"),
    ] {
        let spec = spec("processors=4").with("placement", list);
        let message = spec.and_then(|spec| meiko::run(&Instance::open("nug10")?, &spec)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
