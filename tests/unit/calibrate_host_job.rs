use meiko::unstable::private::digest;
use meiko::unstable::study::{PREDICTED, TIMED, TimedSearch};

#[test]
fn no_predicted_instance_is_timed() {
    let [timed, predicted] = [TIMED, PREDICTED].map(|plan| TimedSearch::all_of(plan).unwrap());
    assert!(predicted.iter().all(|one| timed.iter().all(|other| digest(&one.instance) != digest(&other.instance))));
}
