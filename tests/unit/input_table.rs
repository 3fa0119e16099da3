use meiko::Result;
use meiko::unstable::input::{CsvRow, parse_csv};

fn read(text: &str) -> Result<Vec<(usize, u64, f64)>> {
    let row = |row: &CsvRow| Ok((row.line, row.count("nodes")?.unwrap_or(0), row.number("seconds")?.unwrap_or(0.0)));
    parse_csv("f", text, &["nodes", "seconds"])?.iter().map(row).collect()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let texts = [
        "\nnodes,seconds\n\n16,1.5\n",
        "Runs, 1994\nSeconds;Nodes;;\n;;;\n1,500;16,0;;",
        "sep=;\n\"nodes\";\"seconds\"\n# a comment\n\"16\";\"1,5\"\nnodes;seconds\n",
        "note\tnodes\tseconds\n\"#\n\"\t\t\n\t16.0\t1.500\n",
    ];
    for text in texts {
        assert_eq!(read(text).unwrap(), [(4, 16, 1.5)], "{text}");
    }
}

#[test]
fn doubtful_tables_are_refused_at_their_line() {
    let cases = [
        ("Title\nnodes,secnds\n", "f:2: there is no column `seconds`; is `secnds` meant"),
        ("nodes,seconds,nodes\n", "f:1: the column `nodes` is given twice"),
        ("nodes,seconds\n1,2,5\n", "f:2: `5` stands beyond the 2 named columns"),
        ("nodes,seconds\n1,\"2\n3,4\n", "f:2: a quote opens"),
        ("nodes,seconds\n1,\"2,500\"\n", "f:2: `2,500` in column `seconds` may have a thousands"),
        ("nodes;seconds\n1.000;2\n", "f:2: in column `nodes`, `1.000` may have a thousands"),
        ("nodes,seconds\n1,NaN\n", "f:2: `NaN` in column `seconds` is not a number"),
    ];
    for (text, start) in cases {
        let message = read(text).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}
