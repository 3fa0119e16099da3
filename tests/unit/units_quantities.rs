use meiko::Bytes;
use meiko::unstable::private::factor;
use meiko::unstable::units::{Duration, Rate, parse_count};

#[test]
fn units_are_read_as_people_type_them() {
    for text in ["200us", "200 µs", "200μs", "0.2ms", " .0002 s ", "2e-4s", "200_000ns", "200\u{a0}us"] {
        assert_eq!(text.parse(), Ok(Duration(200_000)), "{text}");
    }
    assert_eq!("0".parse(), Ok(Duration::ZERO));
    assert_eq!("16MB".parse(), Ok(Bytes::new(16_000_000)));
    assert_eq!("16 MiB".parse(), Ok(Bytes::new(16_777_216)));
    assert_eq!("20Mbit/s".parse(), Ok(Rate(2_500_000)));
    assert_eq!("20Mb/s".parse(), Ok(Rate(2_500_000)));
    assert_eq!("20MB/s".parse(), Ok(Rate(20_000_000)));
    assert_eq!("5%".parse(), Ok(factor(50_000)));
    for text in ["x1.5", "1.5x", "×1.5", "150 %"] {
        assert_eq!(text.parse(), Ok(factor(1_500_000)), "{text}");
    }
    for text in ["1e6", "1_000_000", "1 000 000", "1\u{202f}000\u{202f}000", "1\u{a0}000e3"] {
        assert_eq!(parse_count(text), Ok(1_000_000), "{text}");
    }
    assert_eq!("1 500.5 us".parse(), Ok(Duration(1_500_500)));
}

#[test]
fn bad_quantities_say_why() {
    for (text, cause) in [
        ("200", "no unit"),
        ("200 MB", "unknown unit `MB`"),
        ("-1us", "negative"),
        ("0,2ms", "comma"),
        ("1 50us", "space"),
        ("1000 500us", "space"),
        ("0 500us", "space"),
        ("1.5 000us", "space"),
        ("NaN", "does not start with a number"),
        ("1.2.3s", "does not start with a number"),
        ("1e30s", "out of range"),
        ("0.1ns", "too small"),
    ] {
        let message = text.parse::<Duration>().unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!("0MB/s".parse::<Rate>().is_err());
    assert!(parse_count("1.5").is_err());
}

#[test]
fn printed_quantities_read_back() {
    for value in [1, 10, 999, 1_024, 1_400_000, 16_000_000, 16 << 20, 1_000_000_001, u64::MAX] {
        assert_eq!(Duration(value).to_string().parse(), Ok(Duration(value)));
        assert_eq!(Bytes::new(value).to_string().parse(), Ok(Bytes::new(value)));
        assert_eq!(Rate(value).to_string().parse(), Ok(Rate(value)));
        assert_eq!(factor(value).to_string().parse(), Ok(factor(value)));
    }
    assert_eq!(Bytes::new(16 << 20).to_string(), "16MiB");
    assert_eq!(Bytes::new(16_000_000).to_string(), "16MB");
}

#[test]
fn in_a_rate_only_the_case_of_the_b_counts() {
    let decimal = [("", 1), ("k", 1000), ("M", 10u64.pow(6)), ("G", 10u64.pow(9)), ("T", 10u64.pow(12))];
    let binary = [("Ki", 1 << 10), ("Mi", 1 << 20), ("Gi", 1 << 30), ("Ti", 1 << 40)];
    for (prefix, size) in decimal.into_iter().chain(binary) {
        for prefix in [prefix.to_owned(), prefix.to_lowercase(), prefix.to_uppercase()] {
            for (amount, bytes) in [("B", 80), ("byte", 80), ("Bytes", 80), ("b", 10), ("bit", 10), ("Bits", 10)] {
                for time in ["/s", "ps", "/sec", " / S"] {
                    let text = format!("80{prefix}{amount}{time}");
                    assert_eq!(text.parse(), Ok(Rate(bytes * size)), "{text}");
                }
            }
            for amount in ["B", "b", "bytes"] {
                assert_eq!(format!("3{prefix}{amount}").parse(), Ok(Bytes::new(3 * size)), "{prefix}{amount}");
            }
        }
    }
    assert_eq!("80MBPS".parse(), Ok(Rate(10_000_000)));
    for text in ["10iB/s", "10MB", "10M/s", "10ps", "10xB/s", "10éps", "10MB/min"] {
        assert!(text.parse::<Rate>().unwrap_err().contains("unknown unit"), "{text}");
    }
    assert!("16Mbit".parse::<Bytes>().unwrap_err().contains("unknown unit"));
}
