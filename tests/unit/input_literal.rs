use meiko::unstable::input::{Literal, Value};

fn show(value: &Value) -> String {
    match value.depth() {
        0 => value.text().unwrap_or_default(),
        _ => format!("[{}]", Vec::from_iter(value.parts().map(show)).join(" ")),
    }
}

fn failure(text: &str) -> String {
    Literal::read("f", text).unwrap_err().to_string()
}

#[test]
fn every_notation_gives_the_same_table() {
    for text in [
        "a = [[1, 2], [3, 4.0],]  # Python",
        "import numpy as np\na = np.array([[1, 2],\n [3, 4]], dtype=int)\nprint(a)",
        "a = numpy.array([1, 2, 3, 4]).reshape((2, 2))",
        "% MiniZinc\na = [| 1, 2 | 3, 4 |];",
        "array[1..2, 1..2] of int: a = array2d(0..1, 0..1, [1, 2, 3, 4]);",
        "/* OPL */ a = [<1 2> <3, 4>];",
        "a = [1 2; 3 4];",
        "int a[2][2] = {{1, 2}, {3, 4}};",
        "a: (1, 2) (3, 4)",
    ] {
        let literal = Literal::read("f", text).unwrap().expect(text);
        let field = literal.fields.iter().find(|field| field.name.is(&["a"])).expect(text);
        assert_eq!(show(&field.value), "[[1 2] [3 4]]", "{text}");
    }
}

#[test]
fn rows_with_brackets_are_left_to_be_rows() {
    for text in
        ["2\n[[0, 1],\n[1, 0]]\n[[0, 5],\n[5, 0]]", "Lawrence's (1984\nbounds = [5, 6]\n1 2\n0 5 1 6", "4 7\n(1,3,2,4)"]
    {
        assert!(Literal::read("f", text).unwrap().is_none(), "{text}");
    }
}

#[test]
fn what_would_be_computed_or_lost_is_refused() {
    assert!(failure("a = np.array([[1, 2], [3, 4]]).T").contains("part of a formula"));
    assert!(failure("a = [[1, 2], [3, 4]]\na[0][1] = 7").starts_with("f:2: `a` is changed"));
    assert!(failure("a = [[1, 2], [3, 4]]\n5 6 7").starts_with("f:2: these numbers belong to no table"));
    assert!(failure("{\"a\": [1,\n, 2]}").starts_with("f:2: `,` stands where a value should"));
    assert!(failure("n = 2\na = [[1, 2],\n[3, 4]").starts_with("f:2: a bracket opens"));
}

#[test]
fn size_and_nesting_are_limited() {
    assert!(failure(&"[".repeat(100_000)).contains("deeper than the limit of 32"));
    assert!(failure(&format!("a = {}", "array(".repeat(100_000))).contains("deeper than the limit of 32"));
    assert!(failure(&format!("a = [{}]", "0,".repeat(3_200_000))).contains("more values than the limit"));
}
