use meiko::unstable::units::Price;

#[test]
fn a_price_reads_back_and_a_whole_one_is_shown_as_a_duration() {
    for (text, femtoseconds, shown) in
        [("250ps", 250_000, "0.25ns"), ("1.0035us", 1_003_500_000, "1003.5ns"), ("1003ns", 1_003_000_000, "1.003us")]
    {
        assert_eq!((text.parse(), shown.parse()), (Ok(Price(femtoseconds)), Ok(Price(femtoseconds))));
        assert_eq!(Price(femtoseconds).to_string(), shown);
    }
    assert!("1e-9ns".parse::<Price>().is_err() && "300000d".parse::<Price>().is_err());
}
