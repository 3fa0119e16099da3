use meiko::unstable::study::{Figures, PaperRun, Quantity, paper_runs, scores};

#[test]
fn a_score_matches_one_worked_by_hand() {
    let scaled = |(run, ratio): (&'static PaperRun, Option<f64>)| {
        (run, Figures { seconds: run.printed.seconds.zip(ratio).map(|(time, by)| time * by), ..run.trusted() })
    };
    let runs: Vec<_> = paper_runs().iter().zip([Some(0.5), Some(2.0), None, Some(8.0)]).map(scaled).collect();
    let [time, nodes, _] = &scores(&runs)[..] else { panic!("Table 1 has times, nodes and critical nodes") };
    assert_eq!((time.quantity, time.printed, time.compared, time.above, time.below), (Quantity::Time, 4, 3, 2, 1));
    let found = [time.bias, time.scatter.unwrap(), time.mean_factor.powi(3), time.median_error, time.worst.1];
    assert!(found.iter().zip([2.0, 4.0, 32.0, 1.0, 8.0]).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
    assert!(nodes.is_exact() && !time.is_exact());
}
