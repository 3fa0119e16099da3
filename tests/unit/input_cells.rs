use meiko::unstable::input::{Cells, numbers, trim};

fn read(line: &str) -> Result<Vec<i64>, String> {
    numbers(Cells::new(trim(line))).collect()
}

#[test]
fn a_row_reads_the_same_however_it_was_saved() {
    let rows = [
        " 0  5 -12",
        "0\t5\t\t−12\t",
        "0,5,-12,,",
        "0, +5.0 , -12.",
        "0,\t5,\t-12",
        ";0;5,0;-12,00;;",
        "0,0\t5,0\t-12,0",
        "\"0\",\"5,0\",\"-12\",\"\",\"\"",
        "| 0 | 5 | -12 |",
        "[0, 5, -12],",
        "(0,5);\t(-12,)",
        "0.000 5.000 -12.000",
        "000 005 -12",
        "0.000000000000000000e+00 50E-1 -1.200000000000000000e+01",
    ];
    for row in rows {
        assert_eq!(read(row), Ok(vec![0, 5, -12]), "{row}");
    }
    assert_eq!(read("9223372036854775807.0 1e18 0e999"), Ok(vec![i64::MAX, 10i64.pow(18), 0]));
}

#[test]
fn doubtful_cells_are_refused() {
    let rows = [
        ("1 2.5", "`2.5` is a fraction;"),
        ("1;2,5", "`2,5` is a fraction;"),
        ("1 5e-3", "`5e-3` is a fraction;"),
        ("1,,3", "cell 2 is empty"),
        ("0;1.000", "thousands"),
        ("0,\"1,250\"", "thousands"),
        ("0 1,000", "thousands"),
        ("0;1 000", "thousands"),
        ("1 9223372036854775808", "overflows"),
        ("1 1e19", "overflows"),
        ("1 NaN", "`NaN` is not a number"),
        ("1 5%", "`5%` is not a number"),
    ];
    for (row, cause) in rows {
        assert!(read(row).is_err_and(|error| error.contains(cause)), "{row}: {:?}", read(row));
    }
}
