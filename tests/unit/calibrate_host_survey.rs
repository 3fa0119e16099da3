use meiko::unstable::study::speeds;

#[test]
fn the_speeds_add_up_to_what_all_cores_do_together() {
    assert_eq!(speeds(4, 1.6), "1 0.500 0.500 0.500");
    assert_eq!([speeds(1, 1.0), speeds(8, 0.97), speeds(2, 3.0)], ["1", "1", "1 0.050"]);
}
