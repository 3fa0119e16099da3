use meiko::unstable::input::{Field, facts};

#[test]
fn each_number_gets_its_own_words() {
    for (text, meant) in [
        ("4 jobs, 3 machines", "jobs=4 machines=3"),
        ("A shop with 4 jobs and 1 machine", "jobs=4 number of machine=1"),
        ("jobs 4 machines 3", "jobs=4 machines=3"),
        ("Size: 4 jobs x 3 machines", "jobs=4 machines=3"),
        ("facilities = 4 objectives = 2 ratio = 0.5", "facilities=4 objectives=2"),
        ("# ft06: upper bound: 55.", "upper bound=55"),
        ("Jobs,4", "Jobs=4"),
        ("optimum 1,231", ""),
    ] {
        let show = |fact: &Field| format!("{}={}", fact.name.written(), fact.value.whole().unwrap());
        assert_eq!(Vec::from_iter(facts(1, text).iter().map(show)).join(" "), meant);
    }
}
