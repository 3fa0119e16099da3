use std::collections::BTreeSet;

use meiko::Wiring;
use meiko::setting::Value;
use meiko::unstable::Routes;

fn routes(wiring: &str, processors: usize, channels: Option<u64>) -> Result<Routes, String> {
    Routes::new(&Wiring::parse(wiring)?, processors, channels)
}

fn route(routes: &mut Routes, from: usize, to: usize) -> Vec<usize> {
    let hops = std::iter::successors(Some(from), |&at| (at != to).then(|| routes.next_hop(at, to).next));
    hops.take(100).collect()
}

#[test]
fn routes_match_those_worked_by_hand() {
    for (wiring, processors, expected) in [
        ("ring", 16, &[1, 0, 15, 14][..]),
        ("ring-with-chords", 16, &[0, 8, 7]),
        ("ring-with-chords", 16, &[0, 12, 11]),
        ("ring-with-chords", 256, &[0, 64, 80, 81]),
        ("torus", 12, &[0, 3, 11]),
        ("hypercube", 7, &[5, 4, 6]),
        ("complete", 9, &[2, 7]),
        ("0-1 1-2 2-3 1-3", 4, &[0, 1, 3]),
    ] {
        let mut routes = routes(wiring, processors, Some(8)).unwrap();
        assert_eq!(route(&mut routes, expected[0], expected[expected.len() - 1]), expected, "{wiring}");
    }
}

#[test]
fn every_route_arrives_and_the_channels_counted_are_those_used() {
    for wiring in ["ring", "ring-with-chords", "torus", "hypercube", "complete"] {
        for processors in 1..=40 {
            let channels = (wiring != "complete").then_some(6);
            let mut routes = routes(wiring, processors, channels).unwrap();
            let mut used = vec![BTreeSet::new(); processors];
            for (from, to) in (0..processors).flat_map(|from| (0..processors).map(move |to| (from, to))) {
                let route = route(&mut routes, from, to);
                assert_eq!(route.last(), Some(&to));
                route.windows(2).for_each(|hop| _ = used[hop[0]].insert(hop[1]));
            }
            assert_eq!(used.iter().map(BTreeSet::len).max(), Some(routes.busiest().1), "{wiring} {processors}");
            assert!((0..processors).all(|at| used[at].iter().eq(&routes.neighbours(at))), "{wiring} {processors}");
        }
    }
}

#[test]
fn each_direction_of_each_link_has_one_number_of_its_own() {
    for wiring in ["ring", "ring-with-chords", "torus", "hypercube", "complete"] {
        for processors in 1..=40 {
            let (mut routes, mut links) = (routes(wiring, processors, None).unwrap(), BTreeSet::new());
            for (from, to) in (0..processors).flat_map(|from| (0..processors).map(move |to| (from, to))) {
                links.extend((from != to).then(|| routes.next_hop(from, to)).map(|hop| ((from, hop.next), hop.link)));
            }
            let (ends, numbers): (BTreeSet<_>, BTreeSet<_>) = links.iter().copied().unzip();
            assert_eq!([ends.len(), numbers.len()], [links.len(); 2], "{wiring} {processors}");
        }
    }
}

#[test]
fn impossible_wirings_say_why() {
    for (wiring, processors, cause) in [
        ("complete", 16, "needs 15 channels"),
        ("hypercube", 257, "needs 9 channels"),
        ("0-1 2-3", 4, "to processor 2"),
        ("0-1 1-1", 2, "to itself"),
        ("0-1 1-0", 2, "given twice"),
        ("0-1 0-2 0-3 0-4 0-5 0-6 0-7 0-8 0-9", 10, "processor 0 has 9 links"),
        ("tours", 4, "did you mean `torus`"),
    ] {
        let message = routes(wiring, processors, Some(8)).err().unwrap();
        assert!(message.contains(cause), "{message}");
    }
}
