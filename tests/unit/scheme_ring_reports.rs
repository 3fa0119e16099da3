use meiko::unstable::gifts;

#[test]
fn gifts_level_the_pools() {
    assert_eq!(gifts(100, [Some(0), Some(0)]), [33, 33]);
    assert_eq!(gifts(100, [Some(10), Some(40)]), [40, 10]);
    assert_eq!(gifts(100, [Some(90), Some(20)]), [0, 40]);
    assert_eq!(gifts(100, [None, Some(50)]), [0, 25]);
    assert_eq!(gifts(100, [Some(200), Some(99)]), [0, 0]);
    assert_eq!(gifts(2, [Some(0), Some(0)]), [1, 0]);
    assert_eq!(gifts(1, [Some(0), Some(0)]), [0, 0]);
}
