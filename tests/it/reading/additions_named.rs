//! Nothing that is added to a file of named values is dropped in silence.

use meiko::unstable::reading::{Operation, QapInstance, ShopInstance, Typed, parse};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const JOBS: &str = "[[[0, 11], [2, 13], [1, 16]], [[2, 17], [1, 10], [0, 14]]]";
const QAP: &str =
    "flow = np.array([[0, 4, 5], [4, 0, 18], [5, 18, 0]])\ndist = np.array([[0, 23, 4], [23, 0, 2], [4, 2, 0]])\n";
const TABLE: &str = "Job,Step,Machine,Time\n1,1,A,11\n1,2,C,13\n1,3,B,16\n2,1,C,17\n2,2,B,10\n2,3,A,14\n";

/// Each with a table that it uses. All hold [`shop`] or [`qap`].
const PROGRAMS: &[(&str, &str)] = &[
    (QAP, "flow"),
    ("D = [0 23 4;\n23 0 2;\n4 2 0];\nW = [0 4 5; 4 0 18; 5 18 0];\n", "W"),
    (
        "n = 3;\nd = [| 0, 23, 4 | 23, 0, 2 | 4, 2, 0 |];\nw = array2d(1..n, 1..n, [0, 4, 5, 4, 0, 18, 5, 18, 0]);\n",
        "d",
    ),
    ("import random\njobs = [[(0, 11), (2, 13), (1, 16)],\n[(2, 17), (1, 10), (0, 14)]]\n", "jobs"),
    ("job1 = [(0, 11), (2, 13), (1, 16)]\njob2 = [(2, 17), (1, 10), (0, 14)]\n", "job2"),
    (
        "nbJobs = 2;\nnbMchs = 3;\nOps = [[<0, 11>, <2, 13>, <1, 16>],\n[<2, 17>, <1, 10>, #<mch: 0, pt: 14>#]];\n",
        "Ops",
    ),
    ("machines = [0 2 1\n2 1 0];\ntimes = [11 13 16;\n%{\n1 2 3;\n%}\n17 10 14];\n", "times"),
    ("mc = array2d(J, S, [0, 2,\n1, 2,\n1, 0]);\nd = array2d(J, S, [11, 13,\n16, 17,\n10, 14]);\nJ = 1..2;\n", "mc"),
    ("machines = np.array([0, 2,\n1, 2,\n1, 0]).reshape(2, -1)\ntimes = [[11, 13, 16], [17, 10, 14]]\n", "machines"),
];
const JSON: &[&str] = &[
    r#"{"n": 3, "flow": [[0, 4, 5], [4, 0, 18], [5, 18, 0]], "distance": [[0, 23, 4], [23, 0, 2], [4, 2, 0]]}"#,
    r#"{"machines_matrix": [[0, 2, 1], [2, 1, 0]], "duration_matrix": [[11, 13, 16], [17, 10, 14]], "metadata": {"name": "x"}}"#,
    r#"{"jobs": [{"machines": [0, 2, 1], "times": [11, 13, 16]}, {"machines": [2, 1, 0], "times": [17, 10, 14]}]}"#,
    r#"{"machines": [{"id": 0}, {"id": 1}, {"id": 2}], "jobs": [
        {"name": "a", "tasks": [{"machine": {"id": 0}, "time": 11}, {"machine": {"id": 2}, "time": 13}, {"machine": {"id": 1}, "time": 16}]},
        {"name": "b", "tasks": [{"machine": 2, "time": 17}, {"machine": 1, "time": 10}, {"machine": 0, "time": 14}]}]}"#,
    r#"[{"job": 0, "op": 0, "machine": 0, "time": 11}, {"job": 0, "op": 1, "machine": 2, "time": 13},
        {"job": 0, "op": 2, "machine": 1, "time": 16}, {"job": 1, "op": 0, "machine": 2, "time": 17},
        {"job": 1, "op": 1, "machine": 1, "time": 10}, {"job": 1, "op": 2, "machine": 0, "time": 14}]"#,
    r#"{"job": [1, 1, 1, 2, 2, 2], "machine": [0, 2, 1, 2, 1, 0], "time": [11, 13, 16, 17, 10, 14]}"#,
    r#"{"columns": ["job", "machine", "time"], "data": [[0, 0, 11], [0, 2, 13], [0, 1, 16], [1, 2, 17], [1, 1, 10], [1, 0, 14]]}"#,
];
const TABLES: &[&str] = &[
    "Job,Step,Machine,Time\n1,1,0,11\n1,2,2,13\n1,3,1,16\n2,1,2,17\n2,2,1,10\n2,3,0,14\n",
    "Part,Machine,Minutes\nGear,M1,11\nGear,M3,13\nGear,M2,16\nAxle,M3,17\nAxle,M2,10\nAxle,M1,14\n",
    "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3\nA,0,11,2,13,1,16\nB,2,17,1,10,0,14\n",
];
const KEYS: &[&str] =
    &["due", "quantity", "lot_size", "job_weight", "operation_cost", "tool_id", "release", "blocking", "speed", "xyz"];
/// `@` stands for a table.
const STATEMENTS: &[&str] = &[
    "@ = @ + @.T",
    "@ = @';",
    "@ *= 2",
    "@ //= 2",
    "@[0][1] = 7",
    "@(1, 2) = 7;",
    "@.reverse()",
    "@[0].append(7)",
    "del @[0]",
    "np.fill_diagonal(@, 7)",
    "for i in range(2): @[i][i] += 7",
    "for row in @:\n    row.sort()",
    "mirror(@)",
    "other = transpose(@);",
    "constraint start[1] > 7;",
    "Due dates 70 80",
];

fn shop() -> Typed {
    let job = |steps: [(usize, i64); 3]| steps.map(|(machine, duration)| Operation { machine, duration }).to_vec();
    Typed::JobShop(ShopInstance::new(3, vec![job([(0, 11), (2, 13), (1, 16)]), job([(2, 17), (1, 10), (0, 14)])]))
}

fn qap() -> Typed {
    let distance = vec![0, 23, 4, 23, 0, 2, 4, 2, 0];
    Typed::Qap(QapInstance { n: 3, distance, flow: vec![0, 4, 5, 4, 0, 18, 5, 18, 0], linear: None })
}

/// The numbers, and what the file was taken for.
fn read(text: &str) -> Result<(Typed, String), String> {
    let loaded = parse("f", text.as_bytes(), None, None).map_err(|fault| fault.to_string())?;
    let mut numbers = loaded.numbers();
    if let Typed::JobShop(shop) = &mut numbers {
        shop.names = None;
    }
    Ok((numbers, loaded.taken_for.unwrap()))
}

fn good_files() -> Vec<&'static str> {
    PROGRAMS.iter().map(|(text, _)| text).chain(JSON).chain(TABLES).copied().collect()
}

/// `text` with `added` at one of the `places`.
fn with(text: &str, places: impl Iterator<Item = usize>, place: Index, added: &str) -> String {
    let (before, after) = text.split_at(*place.get(&Vec::from_iter(places)));
    format!("{before}{added}{after}")
}

/// The starts of the lines of a program that no bracket is open on.
fn statement_starts(text: &str) -> impl Iterator<Item = usize> {
    let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
    starts.filter(|&at| text[..at].matches('[').count() == text[..at].matches(']').count())
}

/// A refusal will do, and so will the same instance with a new note that has `mention`.
fn check(good: &str, text: &str, mention: &str) -> Result<(), TestCaseError> {
    let (instance, notes) = read(good).unwrap();
    if let Ok((found, said)) = read(text) {
        prop_assert!(found == instance && said != notes && said.contains(mention), "{text}\n{said}");
    }
    Ok(())
}

fn values() -> impl Strategy<Value = String> {
    let words = select(vec!["true", "2.5", "[70, 80]", "[70, 80, 90]", "{\"a\": 70}", "[[70, 80, 90]]"]);
    prop_oneof![(70..99u8).prop_map(|number| number.to_string()), words.prop_map(str::to_owned)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_number_is_accounted_for(good in select(good_files()), place: Index, number in 70..99) {
        let gaps = good.match_indices([',', '[', '(', '{', '<', '\n', '|']).map(|(at, _)| at + 1);
        let is_outside_comment = |at: &usize| good[..*at].contains("%{") == good[..*at].contains("%}");
        let text = with(good, gaps.chain([0]).filter(is_outside_comment), place, &format!("{number},"));
        check(good, &text, "")?;
    }

    #[test]
    fn a_key_is_accounted_for(good in select(JSON), place: Index, key in select(KEYS), value in values()) {
        let starts = good.match_indices('{').map(|(at, _)| at + 1);
        check(good, &with(good, starts, place, &format!("\"{key}\": {value}, ")), key)?;
    }

    #[test]
    fn a_variable_is_accounted_for((good, _) in select(PROGRAMS), place: Index, key in select(KEYS), value in values()) {
        check(good, &with(good, statement_starts(good), place, &format!("{key} = {value};\n")), key)?;
    }

    #[test]
    fn a_column_is_accounted_for(good in select(TABLES), place: Index, key in select(KEYS), cells: [u8; 6]) {
        let added = [key.to_owned()].into_iter().chain(cells.map(|cell| (u32::from(cell) + 1).to_string()));
        let line = |(line, cell): (&str, String)| {
            let mut cells = Vec::from_iter(line.split(','));
            cells.insert(place.index(cells.len() + 1), &cell);
            cells.join(",") + "\n"
        };
        check(good, &String::from_iter(good.lines().zip(added).map(line)), key)?;
    }

    #[test]
    fn a_statement_is_accounted_for((good, table) in select(PROGRAMS), place: Index, statement in select(STATEMENTS)) {
        let given = good.find(&format!("{table} =")).unwrap();
        let below = statement_starts(good).filter(|&at| at > given);
        check(good, &with(good, below, place, &format!("{}\n", statement.replace('@', table))), "not read or run: line")?;
    }
}

#[test]
fn good_files_leave_nothing_to_note() {
    let described = format!(
        r#"{{"name": "a", "problem": "job shop", "objective": "makespan", "n_jobs": 2, "num_operations": 6,
            "metadata": {{"optimum": 50, "author": "b", "upper_bound": null}}, "jobs": {JOBS}}}"#
    );
    let renewed = format!("{QAP}flow = np.array(flow)\nprint(flow)\n");
    let titled = format!("Our plan\n2 jobs, 3 machines\njobs = {JOBS}");
    for text in good_files().into_iter().chain([&*described, &renewed, &titled]) {
        let (instance, said) = read(text).expect(text);
        assert!([shop(), qap()].contains(&instance) && !said.contains("not "), "{text}\n{said}");
    }
}

#[test]
fn what_makes_another_instance_is_refused_by_name() {
    let keyed = |key: &str| format!(r#"{{{key}, "jobs": {JOBS}}}"#);
    let refusals = [
        (keyed(r#""options": {"noWait": true}"#), "no wait"),
        (keyed(r#""constraints": ["no-wait"]"#), "may not wait (`no-wait`)"),
        (keyed(r#""allow_waiting": false"#), "`allow_waiting`"),
        (keyed(r#""buffer_size": 0"#), "`buffer_size`"),
        (keyed(r#""preemptive": 1"#), "preemption"),
        (keyed(r#""objective": "total_tardiness""#), "another objective"),
        (keyed(r#""machines": [{"id": 0, "capacity": 2}]"#), "`capacity`"),
        (format!("Setup time,5\n{TABLE}"), "f:1: this shop has setup times"),
        (format!("{QAP}sense = 'max'"), "another objective"),
        (format!("{QAP}forbidden = [[0, 1, 0], [0, 0, 0], [0, 0, 0]]"), "`forbidden`"),
        (format!("{QAP}flow, dist = dist, flow"), "f:3: `flow` is changed"),
        (format!("{QAP}flow = np.array(flow).T"), "f:3: `flow` is changed"),
        (format!("{QAP}random.shuffle(dist)"), "f:3: `dist` is changed"),
        (format!("{QAP}flow: list = [[1]]"), "f:3: `flow` is changed"),
        ("machines = [0 1; 1 0];\ntimes = 2*[11 13; 17 10];".to_owned(), "changed by a formula"),
        ("flow = np.array(np.array([[0, 1], [3, 0]]).T)\ndist = [[0, 2], [2, 0]]".to_owned(), "changed by a formula"),
        ("jobs = [[(0,\n10 // 2,\n), (1, 3)]]".to_owned(), "changed by `//`"),
        (QAP.replacen("np", "2*np", 1), "changed by a formula"),
        (QAP.replacen("]])", "]]) % 5", 1), "changed by what follows"),
        (QAP.replacen("]])", "]]).astype(bool)", 1), "changed by `.astype`"),
        (QAP.replacen("]])", "]]).reshape(3, 3, order='F')", 1), "changed by `.reshape`"),
        (QAP.replacen("]])", "]]).reshape(2, -1)", 1), "do not have the shape"),
        (TABLE.replace("Time", "Dauer"), "named `duration`; if it is among `Dauer`"),
        (TABLE.replace("Job,Step,Machine,Time", "Auftrag,Folge,Maschine,Dauer"), "`Maschine`, `Dauer`"),
        ("Job,Machine 1,Machine 2,Time M1,Time M2\nA,2,1,5,6\nB,1,2,7,8".to_owned(), "a column for each machine"),
        ("2 3\nTimes\nM1 M2 M3\n13 19 15\n17 13 3\nMachines\n2 3 1\n1 2 3".to_owned(), "a column for each machine"),
        ("data = [[0, 0, 0, 11], [0, 1, 1, 13], [1, 0, 1, 17], [1, 1, 0, 10]]".to_owned(), "job,step,machine,time"),
        ("from,to,flow\n1,2,5\n1,3,4\n2,3,7".to_owned(), "`distances`"),
        ("set J := a b;\nparam p :=\n[a,*] 1 3 2 4\n;".to_owned(), "f:2: this is AMPL"),
    ];
    for (text, cause) in refusals {
        let outcome = read(&text);
        assert!(outcome.as_ref().is_err_and(|said| said.contains(cause)), "{text}\n{outcome:?}");
    }
    for key in [r#""no_wait": false"#, r#""no_setup": true"#, r#""non_preemptive": true"#, r#""capacity": 1"#] {
        assert_eq!(read(&keyed(key)).expect(key).0, shop());
    }
}

#[test]
fn the_keys_of_a_collection_hold_for_each_instance() {
    let text = format!(r#"{{"blocking": true, "instances": [{{"jobs": {JOBS}}}, {{"jobs": {JOBS}}}]}}"#);
    assert!(parse("f", text.as_bytes(), None, Some("2")).unwrap_err().to_string().contains("`blocking`"));
}
