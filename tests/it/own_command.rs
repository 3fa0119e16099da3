//! `examples/own_command.rs`: a user's problem, cost and scheme under every command.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

use crate::support::{csv_rows, printed};

fn own_command(folder: &Path, line: &str) -> Command {
    let name = format!("examples/own_command{}", std::env::consts::EXE_SUFFIX);
    let program = Path::new(env!("CARGO_BIN_EXE_meiko")).with_file_name(name);
    assert!(program.exists(), "a plain `cargo test` builds the example, and so does `cargo build --examples`");
    let mut command = Command::new(program);
    command.current_dir(folder).args(shlex::split(line).unwrap());
    command
}

/// Standard output, or standard error if it fails.
fn own(folder: &Path, line: &str) -> Result<String, String> {
    let output = own_command(folder, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

fn json(folder: &Path, line: &str) -> Json {
    serde_json::from_str(&own(folder, &format!("{line} --json")).unwrap()).unwrap()
}

#[test]
fn a_sweep_of_its_settings_has_four_runs_their_columns_and_pdfs() {
    let folder = tempfile::tempdir().unwrap();
    let line =
        "sweep knapsack-50 -p 8 --set scheme=quality --set quality_period=3,50 --set costs.knapsack_item=5us,9us";
    own(folder.path(), &format!("{line} --pdf --out out")).unwrap();
    let mut rows = csv_rows(&folder.path().join("out/results.csv"));
    rows.retain(|row| row["processors"] == "8");
    let cells = rows.iter().map(|row| [&*row["quality_period"], &row["costs.knapsack_item"], &row["status"]]);
    let expected = [["3", "5us"], ["3", "9us"], ["50", "5us"], ["50", "9us"]];
    assert!(cells.eq(expected.map(|[period, cost]| [period, cost, "optimal"])));
    let distinct = |column: &str| BTreeSet::from_iter(rows.iter().map(|row| &row[column])).len();
    assert_eq!([distinct("fingerprint"), distinct("run"), distinct("best_value")], [4, 4, 1]);
    let files = std::fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().path());
    assert!(files.filter(|path| path.extension().is_some_and(|it| it == "pdf")).count() > 0);
}

#[test]
fn its_files_are_read_solved_and_priced_by_a_machine_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // Of the 16 packings, the second and the fourth item are the best that fit.
    std::fs::write(folder.join("sack.txt"), "knapsack 10\n10 5\n40 4\n30 6\n50 3\n").unwrap();
    std::fs::write(folder.join("dear.ron"), "(costs: (knapsack_item: \"1ms\", pool_store: \"0ns\"))").unwrap();
    let run = json(folder, "run sack.txt -p 1 --machine dear.ron");
    assert_eq!((&run["best_value"], &run["solution"]), (&(-90).into(), &serde_json::json!([4, 2])));
    assert_eq!(run["simulated_nanoseconds"], 1_000_000 * run["work"]["knapsack_item"].as_u64().unwrap());
    assert_eq!(json(folder, "solve sack.txt --threads 3 --set scheme=quality")["best_value"], -90);
    assert!(own(folder, "check sack.txt").unwrap().contains("4 items"));
    std::fs::write(folder.join("bad.txt"), "knapsack 10\n10 5\n40 four\n").unwrap();
    assert!(own(folder, "run bad.txt").unwrap_err().starts_with("error: bad.txt:3: `four` is not"));
}

#[test]
fn it_lists_and_explains_its_parts_and_leaves_ours_as_they_are() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    assert!(own(folder, "list").unwrap().contains("knapsack-50"));
    let settings = own(folder, "list settings").unwrap();
    assert!(["quality_period", "costs.knapsack_item", "stealing, quality"].iter().all(|it| settings.contains(it)));
    let tried = |line: &str| json(folder, &format!("explain {line} -p 4 --budget unlimited")).to_string();
    assert!(tried("nug10 --set scheme=quality").contains(r#""set":{"quality_period":"80"}"#));
    assert!(tried("nug10").contains(r#""set":{"scheme":"quality"}"#));
    assert!(tried("knapsack-50").contains(r#""command":"own_command run knapsack-50 "#));
    assert_eq!(own(folder, "run nug10 --json").unwrap(), printed(folder, "run nug10 --json"));
    own(folder, "sweep nug10 -p 2 --out own").unwrap();
    printed(folder, "sweep nug10 -p 2 --out ours");
    let names = |out: &str| {
        Vec::from_iter(csv_rows(&folder.join(out).join("results.csv")).iter().map(|row| row["run"].clone()))
    };
    assert_eq!(names("own"), names("ours"));
}

#[test]
fn its_own_setting_has_a_threshold() {
    let folder = Path::new(".");
    let run = "nug10 -p 4 --set scheme=quality";
    let found = json(folder, &format!("threshold {run} --vary quality_period --keep messages<=300"));
    for (side, holds) in [("holds_at", true), ("fails_at", false)] {
        let period = found["thresholds"][0][side].as_str().unwrap();
        let messages = json(folder, &format!("run {run} --set quality_period={period}"))["messages"].as_u64().unwrap();
        assert_eq!(messages <= 300, holds, "{period}");
    }
}

#[test]
fn its_explorer_offers_its_parts_and_runs_them() {
    let mut server = own_command(Path::new("."), "serve --port 0").stdout(Stdio::piped()).spawn().unwrap();
    let address = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let address = address.trim_start_matches("http://").trim_end_matches('/');
    let ask = |request: &str| {
        let mut link = TcpStream::connect(address)?;
        write!(link, "{request} HTTP/1.0\r\nHost: {address}\r\nContent-Length: 0\r\n\r\n")?;
        let mut answer = String::new();
        link.read_to_string(&mut answer).map(|_| answer)
    };
    let answers = [
        ask("GET /api/catalog"),
        ask("POST /api/run?instance=knapsack-50&scheme=quality&quality_period=3&processors=2&curve=none"),
    ];
    server.kill().and_then(|()| server.wait()).unwrap();
    let [catalog, events] = answers.map(Result::unwrap);
    assert!(
        [r#""knapsack":"Knapsacks""#, r#""name":"quality_period""#, r#""quality"]"#]
            .iter()
            .all(|it| catalog.contains(it))
    );
    assert!(
        events.contains("--set quality_period=3") && events.contains(r#"{"kind":"done","capped":null}"#),
        "{events}"
    );
}
