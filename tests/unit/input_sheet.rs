use meiko::unstable::input::{Line, Sheet};

#[test]
fn comments_titles_and_labels_are_told_from_data() {
    let text = "10x10 shop, 1984\n% 1 2\n\n2 2 # size\n\"# a, b\",,\nMatrix 1\n,,\n1 2 // row\nl 2 3\n#N/A,1,2\n";
    let mut sheet = Sheet::new("f", text);
    assert_eq!(sheet.find(Line::is_all_numbers).unwrap().text, "2 2");
    let rows: Vec<_> = sheet.filter(|line| !line.is_label()).map(|row| (row.number, row.text)).collect();
    assert_eq!(rows, [(8, "1 2"), (9, "l 2 3"), (10, "#N/A,1,2")]);
}
