use meiko::unstable::report::{Csv, FORMULA_STARTS};

#[test]
fn formulas_become_text_and_numbers_stay_numbers() {
    let mut file = Csv::new(["=head", "b"]);
    file.row(["=1+1", "-1+1", "@x", "\t=1", "+inf", "a,\"b\""]);
    file.row(["-12", "-1.5e-3", "+2%", "-", "", "$(x)"]);
    assert_eq!(file.finish(), "'=head,b\n'=1+1,'-1+1,'@x,' =1,'+inf,\"a,\"\"b\"\"\"\n-12,-1.5e-3,+2%,-,,$(x)\n");
}

#[test]
fn no_formula_appears_where_the_separator_is_a_semicolon() {
    for text in ["a;=1+1", "=1;=2", "a; @x;-1", "a;\"=1\"", "a\";=1"] {
        let file = Csv::new([text, "b", text, "-1"]).finish();
        let cells = |separator| {
            let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_reader(file.as_bytes());
            reader.headers().unwrap().clone()
        };
        assert!(cells(b';').iter().all(|cell| !cell.trim().starts_with(FORMULA_STARTS)), "{file}");
        assert!(cells(b',').iter().map(|cell| cell.replace('\'', "")).eq([text, "b", text, "-1"]), "{file}");
    }
    assert_eq!(Csv::new(["a;=1+1", "a;b"]).finish(), "\"a;=1+1\",\"a;b\"\n");
}
