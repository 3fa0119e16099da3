use meiko::unstable::names::{quoted, unknown};

#[test]
fn a_near_name_is_suggested_and_a_far_one_gets_the_list() {
    let known = ["ring", "torus"];
    assert_eq!(unknown("wiring", "Rnig", known), "unknown wiring `Rnig`; did you mean `ring`?");
    assert_eq!(unknown("wiring", "butterfly", known), "unknown wiring `butterfly`; choose from ring, torus");
}

#[test]
fn quotes_are_short_and_inert() {
    assert_eq!(quoted("a\x1b[2J"), "`a [2J`");
    assert_eq!(quoted(&"é".repeat(1000)), format!("`{}…`", "é".repeat(60)));
}
