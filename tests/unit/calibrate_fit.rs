use meiko::unstable::study::Fit;
use meiko::unstable::study::{Aim, Standing, TimedRow, dot, fit};

/// Rows of these counts, timed on these costs.
fn fitted(counts: &[[f64; 4]], truth: [f64; 4], base: [f64; 4]) -> Fit {
    let row =
        |(run, counts): (usize, &[f64; 4])| TimedRow { run, shares: counts.map(|it| it / dot(counts, &truth)).into() };
    let rows: Vec<TimedRow> = counts.iter().enumerate().map(row).collect();
    fit(&Vec::from_iter(&rows), &base, Aim::Proportions)
}

#[test]
fn costs_that_always_come_together_keep_their_proportions() {
    // The first two are one to one in every run, and no run does the last.
    let counts =
        [(1.0, 9.0), (2.0, 3.0), (7.0, 1.0), (4.0, 4.0), (5.0, 0.0)].map(|(both, third)| [both, both, third, 0.0]);
    let Fit { costs, standings, factor, least_residual } = fitted(&counts, [15.0, 5.0, 3.0, 1.0], [2.0, 2.0, 2.0, 7.0]);
    for (cost, expected) in costs.into_iter().zip([10.0, 10.0, 3.0, 7.0 * factor]) {
        assert!((cost - expected).abs() < 1e-4, "{cost} for {expected}");
    }
    use Standing::*;
    assert!(matches!(standings[..], [Undetermined, Undetermined, Determined(_), Unused]), "{standings:?}");
    assert!(least_residual < 1e-12);
}

#[test]
fn two_rows_that_contradict_the_proportions_overrule_them() {
    let counts = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]];
    for base in [[1.0; 4], [0.0; 4], [1e6, 0.0, 1.0, 1.0]] {
        let costs = fitted(&counts, [1.0, 100.0, 1.0, 1.0], base).costs;
        assert!((costs[0] - 1.0).abs() <= 0.05 && (costs[1] - 100.0).abs() <= 5.0, "{costs:?}");
    }
}
