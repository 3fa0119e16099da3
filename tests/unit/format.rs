use meiko::unstable::format::{Unit, count, fixed, rough_count, rough_time, significant};

#[test]
fn numbers_are_rounded_for_reading() {
    assert_eq!(count(1_234_567), "1,234,567");
    assert_eq!([0.012345, 4.5, 9.996, -1234.6, 0.0].map(significant), ["0.0123", "4.50", "10.0", "-1,235", "0"]);
    let counts = [0.0, 7.4, 487.0, 31_400.0, 999_900.0, 2.44e6, 3.6e11, 2.9e15].map(rough_count);
    assert_eq!(counts, ["0", "7", "490", "31,000", "1 million", "2.4 million", "360 billion", "3e15"]);
    let times = [0.001, 0.31, 0.97, 119.0, 200.0, 18_000.0, 604_800.0, 3.8e11].map(rough_time);
    assert_eq!(times, ["0.1 s", "0.3 s", "1 s", "120 s", "3 min", "5 hours", "7 days", "12,000 years"]);
    assert_eq!(fixed(-0.001, 1), "0.0");
    assert_eq!(Unit::Seconds.show(0.0045), "4.50 ms");
    assert_eq!(Unit::Seconds.show_round(1e-5), "10 µs");
    assert_eq!(Unit::Bytes.show_round(16_777_216.0), "16 MiB");
    assert_eq!(Unit::Percent.show(0.934), "93.4%");
}
