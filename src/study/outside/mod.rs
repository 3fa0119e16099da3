//! Checks against other people's results, to which nothing in the model is tuned.

pub mod ito;
pub mod stealing;
pub mod uts;

/// The case whose `ratio` of ours to theirs is furthest from 1 comes first.
fn sort_worst_first<T>(cases: &mut [T], ratio: fn(&T) -> f64) {
    let error = |case: &T| (ratio(case) - 1.0).abs();
    cases.sort_by(|a, b| error(b).total_cmp(&error(a)));
}
