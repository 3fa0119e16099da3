use meiko::unstable::private::declarations;
use meiko::unstable::study::List;

fn list(key: &str, text: &str) -> Result<List, String> {
    List::parse(declarations().iter().find(|declared| declared.name == key).unwrap().key, text)
}

#[test]
fn ranges_include_both_ends() {
    for (key, text, expected) in [
        ("seed", "1, 3..5,8..=9", "1 3 4 5 8 9"),
        ("seed", "1..20:x2", "1 2 4 8 16"),
        ("seed", "1..40:x1.5", "1 2 3 5 8 11 17 26 38"),
        ("seed", "512..1 024:x2", "512 1024"),
        ("seed", "1,128,16,256,0", "1 128 16 256 0"),
        ("seed", "08,09,10", "08 09 10"),
        ("seed", "18446744073709551614..18446744073709551615", "18446744073709551614 18446744073709551615"),
        ("latency", "0,10us..1ms:x10", "0 10us 100us 1ms"),
        ("latency", "1ms..3ms:x1.5", "1ms 1.5ms 2.25ms"),
        ("costs.operation", "0.25ns,0.5ns..1.5ns:0.5ns", "0.25ns 0.5ns 1ns 1.5ns"),
        ("costs.qap_term", "125ps..1ns:x2,1s..30000s:x100", "0.125ns 0.25ns 0.5ns 1ns 1s 100s 10000s"),
        ("memory", "1MiB..3MiB:1MiB,unlimited", "1MiB 2MiB 3MiB unlimited"),
        ("noise", "0..10%:5%", "0 0.05 0.1"),
        ("incumbent", "+0%..+1%:0.5%,580..581,none", "+0% +0.5% +1% 580 581 none"),
        ("wiring", "1..2, ring", "1..2 ring"),
        ("uneven", "1 100,2", "1 100 2"),
    ] {
        let list = list(key, text).unwrap();
        assert_eq!(list.values().collect::<Vec<_>>().join(" "), expected);
        assert_eq!(list.count(), list.values().count() as u128);
        assert!(list.values().eq((0..).map_while(|index| list.get(index))));
    }
    let all = list("seed", "0..18446744073709551615").unwrap();
    assert_eq!((all.count(), all.get((1 << 64) - 1)), (1 << 64, Some(u64::MAX.to_string())));
}

#[test]
fn bad_lists_say_why() {
    for (key, text, cause) in [
        ("latency", "1ms,,2ms", "empty"),
        ("latency", "1ms..1s", "needs a step"),
        ("latency", "1s..1ms:x2", "backwards"),
        ("latency", "0..1s:x2", "multiplies zero"),
        ("latency", "1ms..1s:0", "never reaches"),
        ("latency", "1ms..1s:x1", "never reaches"),
        ("latency", "1ms..1s:x0.5", "never reaches"),
        ("latency", "1..1s:x2", "no unit"),
        ("latency", "1,000us", "write 1000us or 1_000us"),
        ("processors", "1,2,1,024", "write 1024 or 1_024"),
        ("processors", "1..1,024:x2", "write 1..1024:x2"),
        ("processors", "16 256", "16,256 for several, or 16_256 for one"),
        ("max_nodes", "1,500,000", "`500,000` would be two"),
        ("speed", "1,05", "write 1.05"),
        ("noise", "0,005", "write 0.005"),
        ("incumbent", "1,014", "write 1014"),
        ("incumbent", "+2,5%", "write +2.5% for one share, or +2%,+5% for two"),
        ("incumbent", "6 124", "several values or one"),
        ("incumbent", "+0%..600:1%", "not a share"),
    ] {
        let message = list(key, text).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
