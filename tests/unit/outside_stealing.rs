use meiko::Control;
use meiko::unstable::run::all_cores;
use meiko::unstable::setting::MODEL_VERSION;
use meiko::unstable::study::stealing::{Compared, PUBLISHED, compare};

#[test]
fn two_means_are_within_twelve_percent_of_the_independent_simulators() {
    let found = compare(&PUBLISHED[2..4], MODEL_VERSION, all_cores(), &Control::default(), || {}).unwrap();
    let ratios: Vec<_> = found.iter().map(Compared::ratio).collect();
    assert!(ratios.len() == 2 && ratios.iter().all(|ratio| (0.88..=1.12).contains(ratio)), "{ratios:?}");
}
