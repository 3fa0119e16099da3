use meiko::unstable::search::{Found, Tally};

#[test]
fn the_audit_catches_lost_nodes_an_early_end_and_an_unheard_solution() {
    let fault = |retired, left, announced| {
        let best = Some(Found { value: 7, solution: serde_json::Value::Null });
        let mut tally = Tally::default();
        (tally.roots, tally.born, tally.retired) = (1, 10, retired);
        tally.best = best;
        tally.fault(true, left, Some(announced))
    };
    assert_eq!(fault(10, 0, 7), None);
    assert!(fault(9, 0, 7).unwrap().contains("10 nodes were stored, but 9 were done"));
    assert!(fault(9, 1, 7).unwrap().contains("passed with 1 nodes left"));
    assert!(fault(10, 0, 8).unwrap().contains("without the best value"));
}
