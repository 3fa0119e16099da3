use meiko::unstable::study::{dot, mix, solve, unit};
use proptest::prelude::*;

fn squares(columns: &[Vec<f64>], weights: &[f64]) -> f64 {
    mix(columns, weights).iter().map(|sum| (1.0 - sum).powi(2)).sum()
}

/// The best weights with only the `chosen` columns, by elimination on the normal equations.
fn by_elimination(columns: &[Vec<f64>], chosen: &[usize]) -> Option<Vec<f64>> {
    let equation = |&one: &usize| {
        let products = chosen.iter().map(|&other| dot(&columns[one], &columns[other]));
        products.chain([columns[one].iter().sum()]).collect()
    };
    let mut rows: Vec<Vec<f64>> = chosen.iter().map(equation).collect();
    for at in 0..rows.len() {
        let lead = Some(rows[at][at]).filter(|&lead| lead > 1e-13)?;
        let pivot: Vec<f64> = rows[at].iter().map(|cell| cell / lead).collect();
        for row in &mut rows {
            let factor = row[at];
            row.iter_mut().zip(&pivot).for_each(|(cell, pivot)| *cell -= factor * pivot);
        }
        rows[at] = pivot;
    }
    let mut weights = vec![0.0; columns.len()];
    chosen.iter().zip(rows).for_each(|(&at, row)| weights[at] = row[chosen.len()]);
    Some(weights)
}

/// Columns as unlike as counts of work are, or nearly parallel as those of one solver are.
fn problems() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let counts = (1..13usize).prop_flat_map(|rows| prop::collection::vec(prop::collection::vec(0..6u8, rows), 1..10));
    (counts, prop::sample::select(vec![1.0, 1e4])).prop_map(|(counts, common)| {
        let cells = |counts: &Vec<u8>| {
            Vec::from_iter((1..).zip(counts).map(|(row, &n)| f64::from(n).powi(4) + common * f64::from(row).sqrt()))
        };
        counts.iter().map(|counts| unit(&cells(counts))).collect()
    })
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The error is convex, so it is least where no weight can move downhill.
    #[test]
    fn no_weight_can_lower_the_error(columns in problems(), start in 0..2u8) {
        let weights = solve(&columns, &vec![1.0; columns[0].len()], &vec![start.into(); columns.len()]);
        let error: Vec<f64> = mix(&columns, &weights).iter().map(|sum| 1.0 - sum).collect();
        for (column, weight) in columns.iter().zip(weights) {
            let slope = dot(column, &error);
            prop_assert!(weight >= 0.0 && slope < 1e-7 && (weight * slope).abs() < 1e-7);
        }
    }

    #[test]
    fn exhaustive_search_over_which_weights_are_zero_finds_the_same_error(columns in problems(), start in 0..2u8) {
        let weights = solve(&columns, &vec![1.0; columns[0].len()], &vec![start.into(); columns.len()]);
        let choices = (0..1 << columns.len()).map(|bits: u32| Vec::from_iter((0..columns.len()).filter(|at| bits >> at & 1 == 1)));
        let allowed = choices.filter_map(|chosen| by_elimination(&columns, &chosen)).filter(|all| all.iter().all(|&one| one >= 0.0));
        let least = allowed.map(|weights| squares(&columns, &weights)).fold(f64::INFINITY, f64::min);
        prop_assert!((squares(&columns, &weights) - least).abs() < 1e-9, "{} for {least}", squares(&columns, &weights));
    }
}
