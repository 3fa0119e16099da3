//! Flow shops are read the same however they were saved, and their variants are refused by name.

use meiko::unstable::kernels::flowshop::FlowInstance;
use meiko::unstable::reading::{Typed, parse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::cases::{advice, meiko};
use crate::support::{csv_rows, in_repository};

type Times = Vec<Vec<i64>>;

/// The times by job and the reader's words, or its message.
fn read(bytes: impl AsRef<[u8]>, format: &str) -> Result<(Times, String), String> {
    let loaded = parse("f", bytes.as_ref(), format.parse().ok(), None).map_err(|fault| fault.to_string())?;
    let numbers: &dyn std::any::Any = &*loaded.data;
    let words = loaded.taken_for.clone().unwrap();
    Ok((numbers.downcast_ref::<FlowInstance>().ok_or_else(|| words.clone())?.times.clone(), words))
}

fn joined(cells: &[i64], separator: &str) -> String {
    Vec::from_iter(cells.iter().map(i64::to_string)).join(separator)
}

/// Each row behind what `start` gives for its number.
fn lines(table: &Times, separator: &str, start: impl Fn(usize) -> String) -> String {
    (1..).zip(table).map(|(number, row)| format!("{}{}\n", start(number), joined(row, separator))).collect()
}

fn bare(table: &Times) -> String {
    lines(table, " ", |_| String::new())
}

fn turned(table: &Times) -> Times {
    (0..table[0].len()).map(|column| table.iter().map(|row| row[column]).collect()).collect()
}

fn names(noun: &str, count: usize, separator: &str) -> String {
    Vec::from_iter((1..=count).map(|number| format!("{noun}{number}"))).join(separator)
}

fn shops() -> impl Strategy<Value = Times> {
    (3..8usize, 2..7usize).prop_flat_map(|(jobs, machines)| vec(vec(11..100i64, machines), jobs))
}

#[test]
fn each_case_has_its_right_outcome() {
    let folder = in_repository("tests/cases/flowshop");
    let cases = csv_rows(&folder.join("cases.csv"));
    assert_eq!(cases.len(), 30);
    for case in cases {
        let [file, expect, value, mention] = ["file", "expect", "value", "mention"].map(|it| case[it].as_str());
        let run = |pick: &str| meiko(&folder, &format!("run {file}{pick} --format flowshop -p 1 --json"));
        let is_right = |printed: &str| printed.contains(&format!("\"best_value\": {value},"));
        let (code, printed, said) = run("");
        let said = said.replace(file, "");
        match (expect, code) {
            ("solve" | "either", 0) => {
                assert!(is_right(&printed) && said.contains("a row "), "{file}: {printed}{said}")
            }
            ("refuse" | "either", 2) => assert!(said.contains(mention) && advice(&said).is_empty(), "{file}: {said}"),
            _ => panic!("{file}: exit {code}: {printed}{said}"),
        }
        if file.contains("collection") {
            assert!(is_right(&run(":1").1), "{file}");
        }
    }
}

#[test]
fn no_case_changes_with_its_separator_encoding_or_line_end() {
    let folder = in_repository("tests/cases/flowshop");
    for case in csv_rows(&folder.join("cases.csv")) {
        let text = std::fs::read_to_string(folder.join(&case["file"])).unwrap();
        let parted = |separator: &str| {
            let line = |line: &str| {
                let cells = Vec::from_iter(line.split([' ', '\t', ',']).filter(|cell| !cell.is_empty()));
                let is_data = cells.iter().all(|cell| cell.parse::<i64>().is_ok() || cell.starts_with("Machine_"));
                (if is_data { cells.join(separator) } else { line.to_owned() }) + "\n"
            };
            text.lines().map(line).collect::<String>()
        };
        let mut saved = Vec::from_iter([",", ";", "\t", " | ", ", "].map(|separator| parted(separator).into_bytes()));
        saved.extend(["\r\n", "\r"].map(|end| text.replace('\n', end).into_bytes()));
        let marked = format!("\u{feff}{text}");
        saved.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        saved.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        saved.push(marked.into_bytes());
        let outcome = |bytes: &[u8]| read(bytes, "flowshop").map(|(times, _)| times);
        for bytes in saved {
            assert_eq!(outcome(&bytes), outcome(text.as_bytes()), "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn nor_when_a_spreadsheet_has_cut_its_words_into_cells_too() {
    let folder = in_repository("tests/cases/flowshop");
    for case in csv_rows(&folder.join("cases.csv")).iter().filter(|case| case["file"].ends_with(".txt")) {
        let text = std::fs::read_to_string(folder.join(&case["file"])).unwrap();
        let outcome =
            |text: &str| parse("f", text.as_bytes(), "flowshop".parse().ok(), Some("1")).ok().map(|it| it.data);
        for separator in [",", ";", "\t", "|"] {
            let line = |line: &str| Vec::from_iter(line.split_whitespace()).join(separator) + "\n";
            let saved: String = text.lines().map(line).collect();
            assert_eq!(outcome(&saved), outcome(&text), "{saved}");
        }
    }
}

#[test]
fn a_square_table_is_read_as_taillards_and_can_be_turned() {
    let text = "2 2\n10 20\n30 40\n";
    let (times, words) = read(text, "flowshop").unwrap();
    assert_eq!(times, [[10, 30], [20, 40]]);
    assert!(words.contains("a row for each machine") && advice(&words) == ["flowshop-by-job"], "{words}");
    assert_eq!(read(text, "flowshop-by-job").unwrap().0, [[10, 20], [30, 40]]);
    assert_eq!(read(format!("# rows = jobs, columns = machines\n{text}"), "flowshop").unwrap().0, [[10, 20], [30, 40]]);
    assert_eq!(read(format!("# machines in rows, jobs in columns\n{text}"), "flowshop").unwrap().0, times);
}

#[test]
fn pairs_stay_a_job_shop_whose_note_names_the_option() {
    let loaded = parse("f", b"# a flow shop\n2 2\n0 3 1 4\n0 5 1 6\n", None, None).unwrap();
    assert!(matches!(loaded.numbers(), Typed::JobShop(_)));
    assert_eq!(advice(&loaded.taken_for.unwrap()), ["flowshop"]);
}

#[test]
fn times_alone_may_be_an_open_shop_so_the_option_is_advised() {
    for text in ["job,M1,M2,M3\nA,5,16,7\nB,8,19,4", "2 3\n5 16 7\n8 19 4"] {
        assert_eq!(advice(&read(text, "").unwrap_err()), ["flowshop"]);
        assert_eq!(read(text, "flowshop").unwrap().0, [[5, 16, 7], [8, 19, 4]]);
    }
}

#[test]
fn a_file_of_taillards_is_known_by_its_numbers() {
    let text = format!("# flow shop\n20 10\n{}", bare(&FlowInstance::from_seed(20, 10, 587_595_453).times));
    assert_eq!(parse("f", text.as_bytes(), None, None).unwrap().published.unwrap().optimum, Some(1582));
}

#[test]
fn innocent_words_are_no_variant() {
    for title in [
        "times are uniformly distributed",
        "due to Taillard",
        "with no setup times",
        "without blocking",
        "for a hybrid search",
    ] {
        assert!(read(format!("# A flow shop, {title}\n1 2\n3 4\n"), "").is_ok(), "{title}");
    }
}

#[test]
fn a_faulty_file_is_refused_at_its_line() {
    for (text, line, words) in [
        ("3 2\n10 20\n30\n50 60\n", 3, "this row has 1, and should have 2"),
        ("3 2\n10 20\n30 40\n", 3, "they end after 2"),
        ("3 2\n10 20\n30 -4\n50 60\n", 3, "the time -4 is negative"),
        ("3 2\n10 20\n30 4.5\n50 60\n", 3, "is a fraction"),
        ("3 2\n", 1, "no times follow"),
        ("0 2\n10 20 30\n", 1, "it must be at least 1"),
        ("1001 2\n10 20 30\n", 1, "above the limit of 1000"),
        ("1 2\n1 2000000000000000\n", 2, "overflows the limit"),
        ("3 2 2\n10 20\n30 40\n50 60\n", 1, "distributed"),
        ("3 2\n2 3\n10 20\n30 40\n50 60\n", 2, "hybrid"),
        ("4 2\n10 20 99\n30 40 99\n50 60 99\n70 80 99\n", 2, "due dates"),
        ("2 3\nM1 M2\n10 20\n30 40\n50 60\n", 3, "give the number of jobs first"),
        ("Job,M1,M2,Due\n1,10,20,99\n2,30,40,99\n", 1, "the column `Due`"),
        ("Job,Saw,Drill\nGear,10,20\nAxle,30,40\nTotal,40,60\n", 4, "the row `Total`"),
        ("job,machine,time\n1,1,10\n1,2,20\n2,1,30\n2,2,40\n", 1, "with their machines"),
        ("Job,Machine 1,Machine 2,Time 1,Time 2\nA,2,2,5,6\nB,1,2,7,8\n", 1, "with their machines"),
        ("Times,M1,M2\nJ1,10,20\nMachines,Step1,Step2\nJ1,2,1\n", 3, "another table"),
        ("M1,M2,M3\nNaN,20,30\n40,50,60\n70,80,90\n11,12,13\n", 2, "`NaN` is not a number"),
        ("M1,M2,M3,M4\n,20,30,40\n50,60,70,80\n", 2, "this row has 3, under 4 names"),
        ("M1,M2,M3\n10,20,\n40,50,\n", 2, "this row has 2, under 3 names"),
        ("Saw,Drill\n10,20\n30,40\n", 2, "whether a row is a job or a machine"),
        ("2 2\n10 20\n30 40\n1 2\n2 1\n", 4, "job shop"),
        (r#"{"jobs": 1, "machines": 2, "times": [[10, 20]], "due": [50]}"#, 1, "due dates"),
        (r#"{"times": [[10, 20], [30, 40]], "machines": [[0, 1], [1, 0]]}"#, 1, "job shop"),
    ] {
        let message = read(text, "flowshop").unwrap_err();
        assert!(message.starts_with(&format!("f:{line}: ")) && message.contains(words), "{text}\n{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_layout_gives_the_same_times(times in shops()) {
        let (n, m, by_machine) = (times.len(), times[0].len(), turned(&times));
        let with_machines = |job: &Vec<i64>| (0..).zip(job).flat_map(|(machine, &time)| [machine, time]).collect();
        let pairs: Times = times.iter().map(with_machines).collect();
        let caption = "number of jobs, number of machines, initial seed, upper bound and lower bound :";
        let mut unasked = vec![
            format!("{caption}\n{n} {m} 873654221 1278 1232\nprocessing times :\n{}", bare(&by_machine)),
            format!("# Flow shop\n{n} {m}\n{}", bare(&by_machine)),
            format!("PFSP with {n} jobs and {m} machines\n{}", bare(&by_machine)),
            format!(r#"{{"problem": "flow shop", "jobs": {times:?}}}"#),
        ];
        let mut asked = vec![
            format!("{n} {m}\n{}", bare(&pairs)),
            format!("{n} {m} {}", joined(&pairs.concat(), " ")),
            bare(&pairs),
            format!("{n} {m} {}", joined(&by_machine.concat(), " ")),
            format!("machines jobs\n{m} {n}\n{}", bare(&by_machine)),
            format!("{n}\n{m}\n{}999\n", bare(&by_machine)),
            format!("{}\n{}", names("Machine ", m, " "), bare(&times)),
            format!("Job;{}\n{}", names("M", m, ";"), lines(&times, ";", |job| format!("{job};"))),
            format!(",{}\n{}", names("M", m, ","), lines(&times, ",", |job| format!("{},", job - 1))),
            format!("Job,{}\n{}", names("", n, ","), lines(&by_machine, ",", |machine| format!("M{machine},"))),
            lines(&times, " ", |job| format!("Job {job}: ")),
            lines(&times, "\t", |job| format!("Job {job}\t")),
            lines(&by_machine, ",", |machine| format!("M{machine},")),
        ];
        if n != m {
            unasked.push(format!("% flowshop\nn_jobs = {n};\nn_machines = {m};\nduration = {times:?};"));
            asked.push(format!("{n} {m}\n{}", bare(&times)));
            asked.push(format!("{n} {m}\n{}", lines(&times, " ", |job| format!("{job} "))));
        }
        for (texts, format) in [(&unasked, ""), (&unasked, "flowshop"), (&asked, "flowshop")] {
            for text in texts {
                let found = read(text, format).map(|(times, words)| (times, words.contains("not used")));
                prop_assert_eq!(found, Ok((times.clone(), false)), "{}", text);
            }
        }
        for text in &asked {
            prop_assert!(read(text, "").is_err(), "{}", text);
        }
        prop_assert_eq!(&read(bare(&times), "flowshop-by-job").unwrap().0, &times);
        prop_assert_eq!(&read(bare(&by_machine), "flowshop-by-machine").unwrap().0, &times);
    }

    #[test]
    fn a_number_more_or_less_is_never_another_shop(
        times in shops(),
        is_by_job in any::<bool>(),
        row in any::<prop::sample::Index>(),
        change in select(vec!["drop a cell", "add a cell", "drop a row", "add a row"]),
    ) {
        let mut table = if is_by_job { times.clone() } else { turned(&times) };
        let row = row.index(table.len());
        match change {
            "drop a cell" => _ = table[row].pop(),
            "add a cell" => table[row].push(50),
            "drop a row" => _ = table.remove(row),
            _ => table.insert(row, table[row].clone()),
        }
        let text = format!("{} {}\n{}", times.len(), times[0].len(), bare(&table));
        prop_assert!(read(&text, "flowshop").is_err(), "{}", text);
    }
}
