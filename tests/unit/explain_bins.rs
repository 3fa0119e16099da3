use meiko::unstable::study::Bins;

#[test]
fn widening_keeps_each_amount_in_its_place() {
    let mut bins = Bins::new(2, 4);
    bins.cover(0, 1, 3);
    bins.add(1, 2, 7.0);
    bins.cover(0, 6, 14);
    bins.add(1, 14, 1.0);
    let edges = bins.close(14);
    assert_eq!(edges, [4, 8, 12, 14]);
    assert_eq!(bins.row(0).collect::<Vec<_>>(), [2.0, 2.0, 4.0, 2.0]);
    assert_eq!(bins.row(1).collect::<Vec<_>>(), [7.0, 0.0, 0.0, 1.0]);
    let halves = bins.sliced(0, &edges, 2);
    assert!((halves[0] - 3.5).abs() < 1e-9 && (halves[1] - 6.5).abs() < 1e-9, "{halves:?}");
}
