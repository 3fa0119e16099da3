use meiko::unstable::study::{Range, median, percentile};

#[test]
fn percentiles_match_those_worked_by_hand() {
    let hundreds = (1..=20).rev().map(|rank| f64::from(100 * rank));
    assert_eq!(Range::of(hundreds.clone()), Some(Range { low: 195.0, high: 1905.0 }));
    assert_eq!(percentile(hundreds, 50), Some(1050.0));
    assert_eq!([median([9.0, 1.0, 2.0]), median([9.0, 1.0, 2.0, 3.0])], [2.0, 2.5]);
    assert_eq!(Range::of([3.0].into_iter()), Some(Range { low: 3.0, high: 3.0 }));
    assert_eq!(Range::of([].into_iter()), None);
}
