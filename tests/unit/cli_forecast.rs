use std::time::Duration;

use meiko::unstable::cli::remaining;
use meiko::unstable::run::Estimate;

#[test]
fn the_time_to_go_follows_from_the_pace_so_far() {
    let shown = |nodes: f64, is_lower_bound: bool, done: u64| {
        remaining(Estimate { nodes, is_lower_bound }, done, Duration::from_secs(60)).to_string()
    };
    assert_eq!(shown(4000.0, false, 1000), ": 25% done, about 3 min to go");
    assert_eq!(shown(1e12, true, 1000), ": at least 1,900 years to go");
    assert_eq!([shown(4000.0, false, 4000), shown(4000.0, false, 0), shown(4000.0, true, 0)], ["", "", ""]);
}
