//! Single files that show how evidence is weighed.

use meiko::unstable::reading::{Operation, QapInstance, ShopInstance, Typed, parse};

use super::cases::advice;

const PAIRS: &str = "0 10 1 20 2 30\n2 40 0 50 1 60\n";
const MATRICES: &str = "0 1 2\n1 0 3\n2 3 0\n0 5 0\n5 0 1\n0 1 0\n";

/// The numbers, and what the file was taken for.
fn read(text: &str, format: &str) -> Result<(Typed, String), String> {
    let loaded = parse("f", text.as_bytes(), format.parse().ok(), None).map_err(|fault| fault.to_string())?;
    let mut numbers = loaded.numbers();
    if let Typed::JobShop(shop) = &mut numbers {
        shop.names = None;
    }
    Ok((numbers, loaded.taken_for.unwrap()))
}

/// Checks all before it fails, as one slip in weighing often shows in many.
fn assert_all<T: std::fmt::Debug>(outcomes: impl IntoIterator<Item = (bool, T)>) {
    let wrong: Vec<String> = outcomes.into_iter().filter(|it| !it.0).map(|it| format!("{:?}", it.1)).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn one_shop_in_many_forms() {
    let job = |steps: [(usize, i64); 3]| steps.map(|(machine, duration)| Operation { machine, duration }).to_vec();
    let shop =
        Typed::JobShop(ShopInstance::new(3, vec![job([(0, 10), (1, 20), (2, 30)]), job([(2, 40), (0, 50), (1, 60)])]));
    let forms = [
        (PAIRS, "the rows show 2 jobs on 3 machines"),
        (&format!("machines jobs\n3 2\n{PAIRS}"), ""),
        (&format!("Number of jobs: 2\nNumber of machines: 3\n\n{PAIRS}"), ""),
        (&format!("Jobs,2\nMachines,3\n{PAIRS}"), ""),
        (&format!("n = 2\nm = 3\n{PAIRS}"), ""),
        (&format!("2 jobs 3 machines\n2 3\n{PAIRS}"), ""),
        (&format!("Cut down from 10 jobs, 5 machines\n2 3\n{PAIRS}"), "line 1 speaks of 10 jobs"),
        (&format!("# not a flexible job shop\n2 3 150\n{PAIRS}"), "the upper bound 150"),
        (&format!("2 3\n{PAIRS}Optimal makespan: 150"), "the optimum 150"),
        (&format!("# As hard as a QAP\n2 3\n{PAIRS}"), "on line 1 it speaks of `qap`"),
        ("2 3\n0 10 1 20\n2 30 2 40\n0 50 1 60", "its lines are not its jobs"),
        ("order,machine,time\n7,A,10\n7,B,20\n7,C,30\n8,C,40\n8,A,50\n8,B,60", ""),
        ("Gear,0,10,1,20,2,30\nAxle,2,40,0,50,1,60", ""),
        ("2 3\nJob 1 0 10 1 20 2 30\nJob 2 2 40 0 50 1 60", "its job's number"),
        ("2 3\n1: 0 10 1 20 2 30\n2: 2 40 0 50 1 60", ""),
        ("2 3\n1) 0 10 1 20 2 30\n2) 2 40 0 50 1 60", ""),
        ("Job 1: (M1, 10) -> (M2, 20) -> (M3, 30)\nJob 2: (M3, 40) -> (M1, 50) -> (M2, 60)", ""),
        ("(0,10), (1,20), (2,30)\n(2,40), (0,50), (1,60)", ""),
        (
            "Job,Time 1,Machine 1,Time 2,Machine 2,Time 3,Machine 3\nA,10,M1,20,M2,30,M3\nB,40,M3,50,M1,60,M2",
            "a row for each job",
        ),
        (
            "| Job | Machine | Time |\n|---|---|---|\n| a | 1 | 10 |\n| a | 2 | 20 |\n| a | 3 | 30 |\n| b | 3 | 40 |\n| b | 1 | 50 |\n| b | 2 | 60 |",
            "",
        ),
        (
            ",job_id,machine_id,p,due_date,release\n0,0,0,10,9,0\n1,0,1,20,9,0\n2,0,2,30,9,0\n3,1,2,40,9,0\n4,1,0,50,9,0\n5,1,1,60,9,0",
            "not used: `due_date`",
        ),
        (
            "Order;Sequence;Operation;Work Center;Duration\n7;10;Cut;101;10\n7;30;Pack;305;30\n7;20;Cut;202;20\n8;1;a;305;40\n8;2;b;101;50\n8;3;c;202;60",
            "",
        ),
        ("2 3\n1 2 3\n3 1 2\n10 20 30\n40 50 60", "the machines stand above the times"),
        ("10 20 30\n40 50 60\n\n1 2 3\n3 1 2", ""),
        ("2 3\nTimes\n1 10 20 30\n2 40 50 60\nMachines\n1 1 2 3\n2 3 1 2", "its job's number"),
        ("2 3\nTimes\nJ1 10 20 30\nJ2 40 50 60\nMachines\nJ1 1 2 3\nJ2 3 1 2", ""),
        ("jobs = [[(10, 0), (20, 1), (30, 2)], [(40, 2), (50, 0), (60, 1)]]", "its duration first"),
        ("jobs = [[[(0, 10)], [(1, 20)], [(2, 30)]], [[(2, 40)], [(0, 50)], [(1, 60)]]]", ""),
        ("jobs = [[0, 10, 1, 20, 2, 30], [2, 40, 0, 50, 1, 60]]", ""),
        ("job1 = [(0, 10), (1, 20), (2, 30)]\njob2 = [(2, 40), (0, 50), (1, 60)]", ""),
        ("J = [[Op(machine=0, duration=10), Op(1, 20), Op(2, 30)], [Op(2, 40), Op(0, 50), Op(1, 60)]]", ""),
        (r#"{"job": [1, 1, 1, 2, 2, 2], "machine": [0, 1, 2, 2, 0, 1], "duration": [10, 20, 30, 40, 50, 60]}"#, ""),
        (
            r#"{"jobs": [{"machines": [0, 1, 2], "times": [10, 20, 30]}, {"machines": [2, 0, 1], "times": [40, 50, 60]}]}"#,
            "",
        ),
        (
            r#"{"machines": ["a", "b", "c"], "jobs": {"x": [["a", 10], ["b", 20], ["c", 30]], "y": [["c", 40], ["a", 50], ["b", 60]]}}"#,
            "",
        ),
        (
            r#"{"instance": {"machine_names": ["a", "b", "c"], "routing": [[1, 2, 3], [3, 1, 2]], "p": [["10", 20, 30], [40, 50, 60]]}}"#,
            "",
        ),
        (
            r#"{"machines": [{"id": 0}, {"id": 1}, {"id": 2}], "jobs": [{"name": "x", "tasks": [[0, 10], [1, 20], [2, 30]]}, {"name": "y", "tasks": [[2, 40], [0, 50], [1, 60]]}]}"#,
            "",
        ),
        (
            r#"{"duration_matrix": [[10, 20, 30, null], [40, 50, 60, NaN]], "machines_matrix": [[[0], [1], [2], null], [[2], [0], [1], -1]], "metadata": {"optimum": 150}}"#,
            "the optimum 150",
        ),
        (
            "int nbJobs = 2;\nrange Jobs = 0..nbJobs-1;\ntuple Op { int mch; int pt; };\nOp ops[Jobs][Steps] = [[<0 10> <1 20> <2 30>] [<2 40> <0 50> <1 60>]];",
            "",
        ),
    ];
    assert_all(forms.map(|(text, note)| {
        let outcome = read(text, "");
        (outcome.as_ref().is_ok_and(|(data, said)| *data == shop && said.contains(note)), (text, outcome))
    }));
}

#[test]
fn a_named_linear_term_goes_with_the_first_matrix() {
    let text = "flow = [[0, 5], [5, 0]]\ndistance = [[0, 1], [1, 0]]\nfixed_cost = [[1, 2], [3, 4]]";
    let qap = QapInstance { n: 2, distance: vec![0, 1, 1, 0], flow: vec![0, 5, 5, 0], linear: Some(vec![1, 3, 2, 4]) };
    assert_eq!(read(text, "").unwrap().0, Typed::Qap(qap));
    read(&format!("3\n{MATRICES}Linear\n0 1 1\n1 0 1\n1 1 0"), "").unwrap();
}

#[test]
fn what_speaks_against_a_reading_is_named_and_no_format_is_advised() {
    let refusals = [
        (&*format!("3 jobs, 3 machines\n{PAIRS}"), "too few numbers"),
        ("A QAP\n2 3\n0 10 1 20 2 30\n2 40\n0 50 1 60", "no assignment costs as little as 3"),
        (&format!("# Flexible job shop\n2 3\n{PAIRS}"), "flexible"),
        (&format!("3\n{MATRICES}7 7"), "too many numbers"),
        (&format!("3\n{MATRICES}1"), "too low to be their optimum"),
        (&format!("3\n{}", MATRICES.replace("5 0 1", "(5) 0 1")), "may be negative"),
        (&format!("mQAP\n3\n{MATRICES}4 5 6\n7 8 9\n1 2 3"), "multi-objective"),
        (
            "3\nDistances\n0 1 2\n1 0 3\n2 3 0\nFlow 1\n1 5 0\n5 0 1\n0 1 0\nFlow 2\n4 5 6\n7 8 9\n1 2 3",
            "multi-objective",
        ),
        ("3\n54 34 61\n9 15 89\n38 19 28\n3 1 2\n1 2 3\n2 3 1", "an order of machines"),
        ("2 2\n1 7\n8 9\n5 6\n7 8\n", "no assignment costs as little as 2"),
        ("3 3\nTimes\n5 6 7\n8 9 4\n7 7 7\nMachines\n1 1 2\n2 3 1\n3 2 3", "each column"),
        ("from,to,flow\n1,2,5\n1,3,4\n2,3,7\n2,1,6\n3,1,2\n3,2,9", ""),
        ("job,machine,time,release date\n1,A,5,0\n1,B,6,0\n2,A,7,3", "release dates"),
        ("job,machine,time,predecessor\n1,A,5,\n1,B,6,x\n2,A,7,", "precedences"),
        ("job,machine,time\n1,A|B,5\n1,B,6\n2,A,7", "flexible"),
        ("job,machine,time\n1,\"M1, M2\",5\n1,M3,6", "flexible"),
        ("job,operation,machine1,time1,machine2,time2\n1,1,1,5,2,6\n1,2,2,5,,", "flexible"),
        ("job,step,machine,time\n1,1,A,5\n1,1,A,5", "given twice"),
        ("job,machine,time\nGear,A,5\ngear.,B,6", "may be one job"),
        ("job,machine,time\n1,Fräse,5\n2,Fra\u{308}se,6", "may be one machine"),
        ("job,machine,time\n1,A,5\n#N/A,B,6\n2,A,7", "f:3: `#N/A` is no whole number"),
        ("job,machine,time\n1,1,5\n1,n/a,6\n2,2,7", "f:3: `n/a` is no whole number"),
        ("step,machine,time\n1,A,5\n2,B,6", "names no `job`"),
        ("job,machine,time\n1,Saw,5\n2,saw,6", "spell it one way"),
        ("job,machine,time\n1,Saw,5\n,Drill,6", "f:3: this operation names no `job`"),
        ("job,machine,time\n1,Saw,5\n1,Drill,6.5", "f:3: `6.5` is a fraction"),
        (r#"{"jobs": [[[0, 3]], [[0, 4]]], "setup_times": [[0, 2], [2, 0]]}"#, "setup times"),
        (r#"{"n_jobs": 3, "jobs": [[[0, 3]], [[0, 4]]]}"#, "states 3 jobs, and holds 2"),
        (r#"{"type": "open-shop", "times": [[3, 4], [5, 6]], "machines": [[0, 1], [0, 1]]}"#, "open shop"),
        (r#"{"times": [[3, 4], [5]], "machines": [[0, 1], [0, 1]]}"#, "2 machines and 1 durations"),
        (r#"{"flow": [[0, 1, 2], [0, 3], [0]], "distance": [[0, 1, 2], [1, 0, 3], [2, 3, 0]]}"#, "3 rows of 3"),
        (
            "no_mach = 2; no_jobs = 2;\ntasks = [1..1, 2..2];\noptts = [1..2, 3..4];\noptt_mach = [1, 2, 1, 2];\noptt_dur = [3, 4, 5, 6];",
            "flexible",
        ),
    ];
    assert_all(refusals.map(|(text, cause)| {
        let outcome = read(text, "");
        (outcome.as_ref().is_err_and(|said| said.contains(cause) && advice(said).is_empty()), (text, outcome))
    }));
}

#[test]
fn what_a_shop_has_besides_is_refused_by_name() {
    let matrices = "Times\n10 20 30\n40 50 60\nMachines\n1 2 3\n3 1 2\n";
    let refusals = [
        (format!("Due dates: 70 80\n2 3\n{PAIRS}"), "f:1: this shop has due dates"),
        (format!("2 3\n{PAIRS}Setup time = 5"), "f:4: this shop has setup times"),
        (format!("2 3\nRelease\n1 2\nJobs\n{PAIRS}"), "f:2: this shop has release dates"),
        (format!("2 3\n{PAIRS}Deadline\n200"), "f:4: this shop has deadlines"),
        (format!("{PAIRS}Lags\n0 1 2 3\n1 2 0 4"), "f:3: this shop has lags"),
        (format!("2 3\nWeights\n1 2\nJobs\n{PAIRS}"), "take out those of `Weights`"),
        (format!("2 3\n{matrices}Costs\n1 2 3\n4 5 6"), "take out those of `Costs`"),
        (
            format!("2 3\n{}", matrices.replace("Machines", "Setups\n1 1 1\n2 2 2\nMachines")),
            "f:5: this shop has setup",
        ),
        ("2 3\n5 0 10 1 20 2 30 90\n7 2 40 0 50 1 60 99".to_owned(), "1 number before and 1 number after"),
        ("2 3\n0 1 1 2\n1 3 0 4\n0 5 1 6".to_owned(), "those of 3 jobs on 2 machines"),
        ("2 3\nTimes\n10 40\n20 50\n30 60\nMachines\n1 3\n2 2\n3 1".replace("2 2", "1 2"), "write a row for each job"),
        (matrices.replace("Times", "Times,Saw,Drill,Lathe"), "f:1: these times have a column for each machine"),
        (matrices.replace("Times", "Times\nSaw Drill Lathe"), "f:2: these times have a column for each machine"),
        (format!("2 3\n{}", matrices.replace("Times", "Time on each machine")), "f:2: these times have a column"),
        (format!("0 10 1 2O 2 30\n{PAIRS}"), "f:1: `2O` is not a number"),
    ];
    assert_all(refusals.map(|(text, cause)| {
        let outcome = read(&text, "");
        (outcome.as_ref().is_err_and(|said| said.contains(cause) && advice(said).is_empty()), (text, outcome))
    }));
}

#[test]
fn a_first_job_is_not_taken_for_the_size() {
    for (jobs, size) in [("2 10 1 18 2 4\n2 13 0 6\n0 1 1 5 2 3", "3 3"), ("2 10 1 18 4 4\n2 13 0 6\n0 1 1 5", "3 5")] {
        assert_eq!(advice(&read(jobs, "").unwrap_err()), ["jobshop"]);
        assert_eq!(read(jobs, "jobshop").unwrap().0, read(&format!("{size}\n{jobs}"), "jobshop").unwrap().0);
    }
}

#[test]
fn the_labels_of_rows_and_columns_are_no_entries() {
    let rows: Vec<&str> = MATRICES.lines().collect();
    let framed = |heading: &str, labels: [&str; 3]| {
        let matrix =
            |rows: &[&str]| String::from_iter(labels.iter().zip(rows).map(|(it, row)| format!("{it} {row}\n")));
        String::from_iter(rows.chunks(3).map(|rows| format!("{heading}\n{}", matrix(rows))))
    };
    let forms = [
        framed("", ["1", "2", "3"]),
        framed("0 1 2", ["", "", ""]),
        framed("3\n1 2 3", ["A", "B", "C"]),
        framed("From/To 1 2 3", ["1", "2", "3"]),
        framed("0 10 20 35", ["10", "20", "35"]),
        framed("3 3", ["", "", ""]),
        framed("  [,1] [,2] [,3]", ["[1,]", "[2,]", "[3,]"]),
        ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n,1,2,3\n1,0,5,0\n2,5,0,1\n3,0,1,0".to_owned(),
        ",1,2,3\n1,0,1,2\n2,1,0,3\n3,2,3,0\n,A,B,C\nA,0,5,0\nB,5,0,1\nC,0,1,0".to_owned(),
        "A 0 1 2\nB 1 0 3\nC 2 3 0\n0 5 0\n5 0 1\n0 1 0".to_owned(),
    ];
    let qap = read(&format!("3\n{MATRICES}"), "").unwrap().0;
    assert_all(forms.map(|text| (read(&text, "").is_ok_and(|(data, _)| data == qap), (read(&text, ""), text))));
    let with_its_size = read(&format!("4\n{}", framed("0 1 2 3", ["1", "2", "3"])), "").unwrap().0;
    assert!(matches!(with_its_size, Typed::Qap(QapInstance { n: 4, .. })));
    let wrapped = framed("[,1] [,2] [,3]", ["[1,]", "[2,]", "[3,]"]) + "[,4]\n[1,] 5";
    assert!(read(&wrapped, "").unwrap_err().contains("R has wrapped"));
}

#[test]
fn a_schedule_is_checked_against_what_it_repeats() {
    let shop = read(PAIRS, "").unwrap().0;
    let table =
        "job,step,machine,start,end\n1,1,1,0,10\n1,2,2,10,30\n1,3,3,40,70\n2,1,3,0,40\n2,2,1,40,90\n2,3,2,90,150";
    assert_eq!(shop.evaluate("s", table).unwrap().value, 150);
    for (text, cause) in [
        (table.replace("90,150", "90,140"), "s:7: this row is not of the instance"),
        (table.replace("2,2,1,40", "2,2,3,40"), "s:6: this row is not of the instance"),
        (table.replace("1,2,2", "1,1,2"), "s:3: this step is given twice"),
        (table.replace("40,70", "30,60"), "on machine 2 at 30"),
        ("0 1\n0 1\n1 0".to_owned(), "start times for each job"),
    ] {
        let said = shop.evaluate("s", &text).unwrap_err().to_string();
        assert!(said.contains(cause), "{text}: {said}");
    }
}

#[test]
fn a_format_overrules_a_mark_aloud_and_only_if_it_may_be_chance() {
    let (_, said) = read(&format!("# Flexible job shop\n2 3\n{PAIRS}"), "jobshop").unwrap();
    assert!(said.contains("warning: `format` overrules line 1") && said.contains("flexible"), "{said}");
    assert!(read(include_str!("../../cases/fjsp-advised-format-jobshop.fjs"), "jobshop").is_err());
    assert!(read(include_str!("../../cases/mqap-two-flow-matrices.dat"), "qaplib").is_err());
}

#[test]
fn json_may_hold_a_collection() {
    let one = |time| format!(r#"{{"name": "s{time}", "duration_matrix": [[{time}]], "machines_matrix": [[0]]}}"#);
    for text in [format!("[{}, {}]", one(4), one(5)), format!(r#"{{"s4": {}, "s5": {}}}"#, one(4), one(5))] {
        assert!(read(&text, "").unwrap_err().contains("holds 2 instances"));
        assert_eq!(parse("f", text.as_bytes(), None, Some("s5")).unwrap().numbers(), read("1 1\n0 5", "").unwrap().0);
    }
}

#[test]
fn solutions_in_many_forms() {
    let (qap, shop) = (read(&format!("3\n{MATRICES}"), "").unwrap().0, read(PAIRS, "").unwrap().0);
    // 2 3 1 puts the flows 5 and 1 at the distances 2 and 1, each in both directions.
    let forms = [
        (&qap, "3 22.0\n(2, 3, 1)", 22),
        (&qap, "[2, 3, 1]\n22", 22),
        (&qap, "Cost: 22\nPermutation: (2,3,1)", 22),
        (&qap, "3 22\np = [1, 2, 0]", 22),
        (&qap, r#"{"objective": 22.0, "permutation": [2.0, 3.0, 1.0]}"#, 22),
        (&shop, "(0, 10, 40)\n(0, 40, 90)\n150.0", 150),
        (&shop, "Makespan: 150\nJ1: 0 10 40\nJ2: 0 40 90", 150),
        (&shop, "150\n0 10 40\n40 90 0", 150),
        (&qap, "$perm\n[1] 2 3\n[3] 1\n$cost\n[1] 22", 22),
        (&qap, "    fun: 22\ncol_ind: [1 2 0]\n    nit: 4", 22),
        (&qap, "Best cost found: 22\nPermutation: 2 3 1", 22),
        (&shop, "array([[ 0., 10., 40.],\n       [ 0., 40., 90.]])\n# makespan 150", 150),
        (&shop, "Makespan: 150\nJ2: 0 40 90\nJ1: 0 10 40", 150),
        (&shop, "Optimal Schedule Length: 150.0\n0 10 40 0 40 90", 150),
        (&shop, "Cmax = 150\nJob;Machine;Start\nJ1;M1;0\nJ2;M3;0\nJ1;M2;10\nJ1;M3;40\nJ2;M1;40\nJ2;M2;90", 150),
        (&shop, "150\n0 40\n10 90\n40 0", 150),
        (&shop, "start = array2d(1..2, 1..3, [0, 10, 40, 0, 40, 90]);\nmakespan = 150;\n----------", 150),
    ];
    assert_all(forms.map(|(data, text, value)| {
        let found = data.evaluate("s", text);
        (found.as_ref().is_ok_and(|it| (it.value, it.stated) == (value, Some(value))), (text, found))
    }));
    assert!(qap.evaluate("s", r#"{"best_value": 22.5, "solution": [2, 3, 1]}"#).is_err());
}

#[test]
fn the_limits_hold_in_every_syntax() {
    let many = |item: &str| item.repeat(20_001);
    for (text, cause) in [
        (format!("job,machine,time\n{}", many("1,A,5\n")), "limit of 20000"),
        (format!("jobs = [[{}]]", many("(0, 5),")), "limit of 20000"),
        (format!("times = [[{}]]\nmachines = [[{}]]", "5,".repeat(1001), "0,".repeat(1001)), "limit of 1000"),
        ("times = [[5]]\nmachines = [[1000000000000]]".to_owned(), "limit of 20000"),
        (format!("flow = [{0}]\ndistance = [{0}]", "[0],".repeat(1025)), "limit of 1024"),
        ("flow = [[0, 4e18], [1, 0]]\ndistance = [[0, 2], [2, 0]]".to_owned(), "could overflow"),
        ("job,machine,time\n1,A,9e18\n".to_owned(), "overflows the limit"),
        ("{\"a\": ".repeat(40), "limit of 32"),
    ] {
        let said = read(&text, "").unwrap_err();
        assert!(said.contains(cause), "{text:.40}: {said}");
    }
}
