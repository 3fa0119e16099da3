//! Instances read back the same however they were saved, and faulty files are refused at their line.

mod additions;
mod additions_named;
mod cases;
mod flowshop;
mod forms;
mod syntaxes;
mod trees;

use meiko::Error;
use meiko::unstable::reading::{Operation, QapInstance, ShopInstance, Typed, load, named_instances, parse};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const QAP: &str = "3\n0 1 2\n1 0 3\n2 3 0\n\n0 5 0\n7 0 -1\n2 0 0\n";
const SHOP: &str = "2 3\n0 10 1 20 2 30\n2 40 0 50 1 60\n";
const TAILLARD: &str =
    "Nb of jobs, Nb of Machines\n2 3 840 398 140 120\nTimes\n10 20 30\n40 50 60\nMachines\n1 2 3\n3 1 2\n";

fn read(text: &str) -> Typed {
    parse("f", text.as_bytes(), None, None).unwrap().numbers()
}

fn failure(text: &str) -> String {
    match parse("f", text.as_bytes(), None, None) {
        Err(error @ Error::Input { .. }) => error.to_string(),
        other => panic!("{text}\ngave {other:?}"),
    }
}

#[track_caller]
fn assert_starts(message: &str, start: &str) {
    assert!(message.starts_with(start), "{message}");
}

/// An instance, and the lines of a file that holds it.
#[derive(Clone, Debug)]
struct Written {
    data: Typed,
    lines: Vec<Line>,
}

#[derive(Clone, Debug)]
enum Line {
    Header(Vec<i64>),
    Row(Vec<i64>),
    Words(&'static str),
}

fn qaps() -> impl Strategy<Value = Written> {
    let parts = |n: usize| (vec(vec(-9..100i64, n * n), 2..=3), prop::option::of(0..200i64));
    (2..9usize).prop_flat_map(move |n| (Just(n), parts(n))).prop_map(|(n, (mut matrices, optimum))| {
        if optimum.is_some() {
            // Without this, a small optimum may be a number of machines.
            (0..n).for_each(|k| matrices[0][k * n + k] = 0);
        }
        let mut lines = vec![Line::Header([n as i64].into_iter().chain(optimum).collect())];
        lines.extend(matrices.iter().flat_map(|matrix| matrix.chunks(n)).map(|row| Line::Row(row.to_vec())));
        let (distance, flow, linear) = (matrices[0].clone(), matrices[1].clone(), matrices.get(2).cloned());
        Written { data: Typed::Qap(QapInstance { n, distance, flow, linear }), lines }
    })
}

fn shops() -> impl Strategy<Value = Written> {
    let job = |machines: usize| {
        (Just(Vec::from_iter(0..machines)).prop_shuffle(), vec(10..100i64, machines)).prop_map(|(route, times)| {
            route.into_iter().zip(times).map(|(machine, duration)| Operation { machine, duration }).collect::<Vec<_>>()
        })
    };
    let shop = (2..8usize).prop_flat_map(move |machines| (Just(machines), vec(job(machines), 1..9)));
    (shop, 0..2i64, 0..3).prop_map(|((machines, jobs), first, layout)| {
        let size = vec![jobs.len() as i64, machines as i64];
        let rows = |cells: &dyn Fn(&Operation) -> Vec<i64>| -> Vec<Line> {
            jobs.iter().map(|job| Line::Row(job.iter().flat_map(cells).collect())).collect()
        };
        let (times, routes) = (rows(&|step| vec![step.duration]), rows(&|step| vec![step.machine as i64 + first]));
        let lines = match layout {
            0 => [vec![Line::Header(size)], rows(&|step| vec![step.machine as i64 + first, step.duration])].concat(),
            1 => [vec![Line::Header(size)], times, routes].concat(),
            _ => {
                let header = Line::Header([size, vec![840612802, 398197754, 1231, 1005]].concat());
                let top = vec![Line::Words("Nb of jobs, Nb of Machines"), header, Line::Words("Times")];
                [top, times, vec![Line::Words("Machines")], routes].concat()
            }
        };
        Written { data: Typed::JobShop(ShopInstance::new(machines, jobs)), lines }
    })
}

/// How a file was typed or exported.
#[derive(Clone, Debug)]
struct Form {
    title: &'static str,
    /// The separator, what follows each number, and what follows each line.
    cells: (&'static str, &'static str, &'static str),
    wrap: usize,
    line_end: &'static str,
    has_last_line_end: bool,
    encoding: &'static str,
}

fn forms() -> impl Strategy<Value = Form> {
    let titles = ["", "\n\n", "# by Çela, 1998\n", "Lawrence 10x10 (Table 6, instance 1)\n", "3 variants, 5 sizes\n"];
    let cells =
        [(" ", "", ""), ("\t", "", "\t"), (",", "", ",,"), (";", ",0", ";"), (", ", ".0", ""), ("  ", "", " # é")];
    let encodings = ["utf-8", "utf-8 bom", "utf-16le", "utf-16le bom", "utf-16be bom", "windows-1252"];
    let (wraps, line_ends) = (select(vec![99, 99, 4, 6]), select(vec!["\n", "\r\n", "\r", "\n\n"]));
    (select(titles.to_vec()), select(cells.to_vec()), wraps, line_ends, any::<bool>(), select(encodings.to_vec()))
        .prop_map(|(title, cells, wrap, line_end, has_last_line_end, encoding)| Form {
            title,
            cells,
            wrap,
            line_end,
            has_last_line_end,
            encoding,
        })
}

impl Form {
    fn save(&self, lines: &[Line]) -> Vec<u8> {
        let (separator, suffix, tail) = self.cells;
        let row = |row: &[i64]| {
            Vec::from_iter(row.iter().map(|cell| format!("{cell}{suffix}"))).join(separator) + tail + "\n"
        };
        let mut text = self.title.to_owned();
        for line in lines {
            match line {
                Line::Header(cells) => text += &row(cells),
                Line::Row(cells) => text.extend(cells.chunks(self.wrap).map(row)),
                Line::Words(words) => text += &format!("{words}{tail}\n"),
            }
        }
        let mark = if self.encoding.ends_with("bom") { "\u{feff}" } else { "" };
        let text = mark.to_owned()
            + &if self.has_last_line_end { &text } else { text.trim_end() }.replace('\n', self.line_end);
        match self.encoding.trim_end_matches(" bom") {
            "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "windows-1252" => text.chars().map(|c| c as u8).collect(),
            _ => text.into_bytes(),
        }
    }
}

/// The lines with only the first `keep` numbers of their rows.
fn cut(lines: &[Line], mut keep: usize) -> Vec<Line> {
    let shorten = |line: &Line| match line {
        Line::Row(cells) => {
            let kept = keep.min(cells.len());
            keep -= kept;
            Line::Row(cells[..kept].to_vec())
        }
        other => other.clone(),
    };
    lines.iter().map(shorten).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn instances_read_back_through_every_form(written in prop_oneof![qaps(), shops()], form in forms()) {
        prop_assert_eq!(parse("f", &form.save(&written.lines), None, None).unwrap().numbers(), written.data);
    }

    #[test]
    fn a_file_cut_after_any_number_passes_as_nothing(written in prop_oneof![qaps(), shops()], form in forms()) {
        let count = written.lines.iter().map(|line| if let Line::Row(cells) = line { cells.len() } else { 0 }).sum();
        // The linear term is optional, so without it the file is whole. Its first number may pass for an optimum.
        let is_whole = |keep: usize| matches!(&written.data, Typed::Qap(qap) if keep == 2 * qap.n * qap.n);
        for keep in (0..count).filter(|&keep| !is_whole(keep)) {
            let result = parse("f", &form.save(&cut(&written.lines, keep)), None, None);
            let is_noted = |note: &str| is_whole(keep.max(1) - 1) && note.contains("it states the optimum");
            prop_assert!(result.as_ref().map_or(true, |it| is_noted(it.taken_for.as_ref().unwrap())), "{keep} numbers gave {result:?}");
        }
    }

    #[test]
    fn mutated_files_are_read_or_refused(
        written in prop_oneof![qaps(), shops()],
        form in forms(),
        other in select(vec![None, None, Some(include_str!("../../samples/tree-v1.ron")), Some(include_str!("../../samples/tree-random-v1.ron"))]),
        edits in vec((any::<Index>(), 0..6usize, select(vec!["", "0", "-1 -1", "\n", "9223372036854775807", "-9223372036854775808", "e9", "(", "\"", "é", "\nTimes\n", "\ninstance a\n"])), 1..5),
    ) {
        let mut bytes = other.map_or_else(|| form.save(&written.lines), |text| text.as_bytes().to_vec());
        for (at, length, text) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + length), text.bytes());
        }
        for format in ["", "qaplib", "jobshop", "taillard", "tree"].map(|name| name.parse().ok()) {
            let result = parse("f", &bytes, format, Some("1"));
            prop_assert!(matches!(result, Ok(_) | Err(Error::Input { .. })), "{result:?}");
        }
    }
}

#[test]
fn each_layout_gives_the_numbers_written() {
    let (distance, flow) = (vec![0, 1, 2, 1, 0, 3, 2, 3, 0], vec![0, 5, 0, 7, 0, -1, 2, 0, 0]);
    let qap = Typed::Qap(QapInstance { n: 3, distance, flow, linear: None });
    let labelled = QAP.replace("3\n0 1", "n = 3\nDistances\n0 1").replace("\n\n", "\nFlows\n");
    let beside = "3\n0 1 2 0 5 0\n1 0 3 7 0 -1\n2 3 0 2 0 0\n";
    for text in [QAP, beside, &QAP[2..], &QAP.replace('\n', " "), &QAP.replacen('\n', "\n14\n", 1), &labelled] {
        assert_eq!(read(text), qap, "{text}");
    }
    let job = |steps: [(usize, i64); 3]| steps.map(|(machine, duration)| Operation { machine, duration }).to_vec();
    let jobs = vec![job([(0, 10), (1, 20), (2, 30)]), job([(2, 40), (0, 50), (1, 60)])];
    let shop = Typed::JobShop(ShopInstance::new(3, jobs));
    let machines_first = "2 3\nMachines:\n1 2 3\n3 1 2\nProcessing times:\n10 20 30\n40 50 60\n";
    for text in [SHOP, TAILLARD, machines_first, &SHOP.replace('\n', " "), &SHOP.replace("0\n", "0 -1 -1\n")] {
        assert_eq!(read(text), shop, "{text}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        (QAP.replace("1 0 3", "1 0"), "f:3: too few numbers: this row has 2, and should have 3"),
        (QAP.replace("1 0 3", "1 0").replace("7 0 -1", "7 0 -1 4"), "f:3: too few numbers"),
        (QAP.replace("2 0 0\n", ""), "f:7: too few numbers: 18 numbers are needed for 2 matrices of 3 × 3"),
        (QAP.to_owned() + "4\n", "f:9: too many numbers"),
        (QAP.replace('7', "7.5"), "f:7: `7.5` is a fraction"),
        (QAP.replace('7', "4000000000000000000"), "f:7: with 4000000000000000000 here, a cost could overflow"),
        (SHOP.replace("50", "-50"), "f:3: the duration -50 is negative"),
        (SHOP.replace("1 60", "3 60"), "f:3: machine 3 is out of range: this file's machines are 0 to 2"),
        (SHOP.replace("50", "9223372036854775807"), "f:3: with 9223372036854775807 here, the sum of the durations"),
        (SHOP.replace(" 1 60", ""), "f:3: too few numbers"),
        (SHOP.to_owned() + "0 1 1 1 2 1\n", "f:4: too many numbers"),
        (TAILLARD.replace("3 1 2", "3 0 2"), "f:8: machine 0 is out of range: this file's machines are 1 to 3"),
        (TAILLARD.replace("40 50 60\n", ""), "f:4: too few numbers"),
        ("1000000000\n1 2 3\n".to_owned(), "f:1: the size n is 1000000000, above the limit of 1024"),
        ("1000000000 20\n0 1\n".to_owned(), "f:1: the number of jobs is 1000000000, above the limit"),
        ("1000 1000\n0 1\n".to_owned(), "f:1: 1000 jobs on 1000 machines make 1000000 operations, above the limit"),
        (String::new(), "f:1: the file is empty"),
        ("12\n1 2 3 4 5 6 7\x01".to_owned(), "f:2: this is a binary file"),
        ("(name: \"cs1\", processors: 16)".to_owned(), "f:1: this RON file is no instance"),
        ("{\"flow\": [\n[0, 1]]}".to_owned(), "f:1: this is no instance"),
    ];
    for (text, start) in cases {
        assert_starts(&failure(&text), start);
    }
}

#[test]
fn format_settles_what_is_ambiguous() {
    let cases = [
        ("2 2\n1 2\n2 1\n2 1\n1 2\n", "taillard"),
        ("2 12\n1 1\n1 2\n2 1\n3 3\n", "qaplib"),
        ("2 2\n1 0 1 1\n0 1 1 0\n", "jobshop"),
    ];
    for (text, format) in cases {
        assert!(failure(text).contains(&format!("`format {format}`")), "{}", failure(text));
        let data = parse("f", text.as_bytes(), format.parse().ok(), None).unwrap().numbers();
        assert_eq!(matches!(data, Typed::Qap(_)), format == "qaplib");
    }
}

#[test]
fn jobs_of_unequal_length_are_read_line_by_line_unless_the_file_may_be_cut_short() {
    let lengths = |text: &str, format| match parse("f", text.as_bytes(), format, None).unwrap().numbers() {
        Typed::JobShop(shop) => shop.jobs.iter().map(Vec::len).collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    };
    assert_eq!(lengths("3 3\n0 3 1 2 2 2\n0 2 2 1\n1 4 2 3 0 1\n", None), [3, 2, 3]);
    assert_eq!(lengths("2 2\n0 3 1 2 0 5\n1 2 0 0\n", None), [3, 2]);
    // As many numbers as three jobs of two operations would have.
    assert_eq!(lengths("3 2\n0 3\n1 2 0 4 1 1\n0 2 1 2\n", None), [1, 3, 2]);
    for (text, meant) in [("2 3\n0 3 1 2 2 2\n1 4 2 3\n", &[3, 2][..]), ("3 3\n0 3 1 2\n2 2\n1 4 2 3\n", &[2, 1, 2])] {
        assert!(failure(text).contains("`format jobshop`"), "{}", failure(text));
        assert_eq!(lengths(text, "jobshop".parse().ok()), meant);
    }
    assert_eq!(lengths("2 3\n0 3 1 2 2 2\n1 4 2 3 -1 -1\n", None), [3, 2]);
    // A QAP of size 4 with optimum 1, cut in its fourth row.
    assert!(failure("4 1\n0 5 0 7\n0 0 0 2\n0 4 0 3\n0 1\n").contains("too few numbers"));
}

#[test]
fn collections_give_the_instance_picked() {
    let other = SHOP.replace("10", "11");
    let member = |name: &str, text: &str| format!("++++\n instance {name}\n++++\n A 2x3 instance (Table 1)\n{text}");
    let library = format!("Two instances\n1988\n{}{}+++ EOF +++\n", member("ab1", SHOP), member("ab2", &other));
    let taillard = TAILLARD.to_owned() + &TAILLARD.replace("10", "11");
    let pick = |text: &str, pick| parse("f.txt", text.as_bytes(), None, Some(pick));
    for (text, which, name, same) in [
        (&library, "ab1", "ab1", SHOP),
        (&library, "AB2", "ab2", &other),
        (&library, "2", "ab2", &other),
        (&taillard, "1", "f:1", SHOP),
        (&taillard, "2", "f:2", &other),
    ] {
        let loaded = pick(text, which).unwrap();
        assert_eq!((loaded.name.as_str(), loaded.numbers()), (name, read(same)));
    }
    assert_eq!(failure(&library), "f: the file holds 2 instances; choose one, as in `f:ab1`, from ab1, ab2");
    assert!(pick(&library, "abb2").unwrap_err().to_string().ends_with("did you mean `ab2`?"));
    assert!(pick(&taillard, "3").is_err() && pick(&taillard, "0").is_err());
    assert_starts(&pick(&library.replace("11", "-1"), "ab2").unwrap_err().to_string(), "f.txt:15: the duration -1");
}

#[test]
fn bundled_instances_are_known_by_name_and_by_content() {
    // Flow shops have no file, and a test of their own.
    for entry in named_instances().filter(|entry| entry.problem != "flowshop") {
        let file = ["dat", "txt", "ron"].map(|extension| format!("instances/{}.{extension}", entry.name));
        let by_content = file.iter().find_map(|file| load(file, None).ok()).unwrap().published;
        assert_eq!(by_content, Some(load(entry.name, None).unwrap().published.unwrap()));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let text = include_str!("../../../instances/la16.txt");
    std::fs::write(path("mine.csv"), text.replace(' ', "\t")).unwrap();
    std::fs::write(path("la16"), text.replacen(" 21", " 22", 1)).unwrap();
    assert!(load(&path("mine.csv:1"), None).unwrap().published.unwrap().in_paper);
    assert_eq!(load(&path("la16"), None).unwrap().published, None);
    for (given, meant) in
        [("nug16", "nug16b"), ("Nugent 12", "nug12"), ("nug12.dat", "nug12"), (&path("mine"), "mine.csv")]
    {
        let message = load(given, None).unwrap_err().to_string();
        assert!(message.ends_with(&format!("did you mean `{meant}`?")), "{message}");
    }
}

#[test]
fn solutions_are_evaluated_both_ways() {
    let qap = read(QAP);
    // 2 3 1 puts the flows 12, -1 and 2 between facilities 1–2, 2–3 and 1–3 at distances 2, 1 and 3.
    for text in ["3 29\n2 3 1\n", "3 29\n1,2,0", "29\n2\n3\n1\n", r#"{"best_value": 29, "solution": [2, 3, 1]}"#] {
        let found = qap.evaluate("s", text).unwrap();
        assert_eq!((found.value, found.inverse, found.stated), (29, Some(36), Some(29)), "{text}");
    }
    for (text, start) in [("3 29\n2 3 3", "s:2: 3 comes twice"), ("4 29\n2 3 1 4", "s:1: the solution is for size 4")] {
        assert_starts(&qap.evaluate("s", text).unwrap_err().to_string(), start);
    }
    let shop = read(SHOP);
    assert_eq!(
        shop.evaluate("s", "150\n0 10 40\n0 40 90\n").map(|found| (found.value, found.stated)).unwrap(),
        (150, Some(150))
    );
    assert!(shop.evaluate("s", "0 10 30\n0 40 90\n").unwrap_err().to_string().contains("on machine 2 at 30"));
}
