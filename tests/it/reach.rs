//! Choosing a QAP's tree, and foretelling a search's size, as the commands show them.

use std::path::Path;

use meiko::unstable::forecast::{estimate_after, is_predictable};
use meiko::{Instance, Spec};
use serde_json::Value;

use crate::support::{command, csv_rows, printed, run, spec};

/// A QAP on which branching on the first matrix is far better: a tree of flows, and then scattered distances.
fn lopsided(n: usize) -> [Vec<usize>; 2] {
    let scatter =
        |a: usize, b: usize, salt: usize| (a.min(b) * 7919 + a.max(b) * 104_729 + salt).pow(2) % 9973 % 99 + 1;
    let entries = |entry: &dyn Fn(usize, usize) -> usize| {
        (0..n * n).map(|cell| if cell / n == cell % n { 0 } else { entry(cell / n, cell % n) }).collect()
    };
    [
        entries(&|a, b| if (a.max(b) - 1) / 3 == a.min(b) { scatter(a, b, 1) } else { 0 }),
        entries(&|a, b| scatter(a, b, 2)),
    ]
}

fn write(folder: &Path, name: &str, matrices: [&[usize]; 2]) {
    let (n, numbers) = (matrices[0].len().isqrt(), Vec::from_iter(matrices.concat().iter().map(usize::to_string)));
    let rows: Vec<_> = numbers.chunks(n).map(|row| row.join(" ")).collect();
    std::fs::write(folder.join(name), format!("{n}\n{}\n", rows.join("\n"))).unwrap();
}

/// A folder with that instance as `good.dat`, and with its matrices exchanged as `bad.dat`.
fn both_orders(n: usize) -> (tempfile::TempDir, [Vec<usize>; 2]) {
    let (folder, [flows, distances]) = (tempfile::tempdir().unwrap(), lopsided(n));
    write(folder.path(), "good.dat", [&flows, &distances]);
    write(folder.path(), "bad.dat", [&distances, &flows]);
    (folder, [flows, distances])
}

fn json(folder: &Path, line: &str) -> Value {
    serde_json::from_str(&printed(folder, &format!("{line} --json"))).unwrap()
}

fn said(folder: &Path, line: &str) -> String {
    let output = command(folder, line).output().unwrap();
    assert!(output.status.success(), "{line}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_second_matrix_gives_the_tree_of_the_exchanged_file_and_solutions_in_its_own_terms() {
    let (folder, [flows, distances]) = both_orders(12);
    let outcome = |rest: &str| json(folder.path(), &format!("run {rest} -p 3 --incumbent none"));
    let (good, bad) = (outcome("good.dat"), outcome("bad.dat --set branch_on=second"));
    assert_eq!(good["fingerprint"], bad["fingerprint"]);
    let at: Vec<usize> = serde_json::from_value(bad["solution"].clone()).unwrap();
    let cost: usize = (0..144).map(|cell| distances[cell] * flows[(at[cell / 12] - 1) * 12 + at[cell % 12] - 1]).sum();
    assert_eq!([&good["best_value"], &bad["best_value"]], [cost; 2]);
    assert_ne!(good["solution"], bad["solution"]);
    assert!(bad.get("branched_on").is_none() && bad["spec"]["branch_on"] == "second");
}

#[test]
fn auto_takes_the_smaller_tree_in_either_order_and_solve_starts_with_it() {
    let (folder, _) = both_orders(20);
    let nodes = |line: &str| json(folder.path(), line)["nodes_bounded"].as_u64().unwrap();
    let better = nodes("run good.dat -p 1");
    assert_eq!(nodes(&format!("run bad.dat -p 1 --max-nodes {}", 5 * better)), 5 * better);
    for (file, matrix) in [("good.dat", "first"), ("bad.dat", "second")] {
        for line in [format!("run {file} -p 1 --set branch_on=auto"), format!("solve {file} --threads 1")] {
            let result = json(folder.path(), &line);
            let [bounded, probes] = ["nodes_bounded", "probe_nodes"].map(|key| result[key].as_u64().unwrap());
            assert!(result["branched_on"] == matrix && bounded + probes <= 3 * better + 20_000, "{line}: {result}");
            assert!(printed(folder.path(), &line).contains(&format!("branching on the {matrix} matrix (chosen by")));
        }
    }
    // A start above the optimum needs a search of its own, which must take the same way.
    assert_eq!(
        json(folder.path(), "run bad.dat --set branch_on=auto --incumbent +1% --max-nodes 5")["limit"],
        "max-nodes"
    );
}

#[test]
fn a_long_run_says_when_the_other_matrix_would_be_far_shorter() {
    let (folder, _) = both_orders(22);
    let said = |line: &str| said(folder.path(), &format!("{line} --max-nodes 10000"));
    assert!(said("run bad.dat").contains("try `--set branch_on=second`"));
    assert!(said("solve good.dat --set branch_on=second --threads 1").contains("try `--set branch_on=first`"));
    for line in ["run good.dat", "run bad.dat --set branch_on=auto", "run nug16b"] {
        assert!(!said(line).contains("branch_on"), "{line}");
    }
}

#[test]
fn mirrors_are_skipped_on_a_grid_and_nothing_else_changes() {
    for matrix in ["first", "second"] {
        let [off, on] = ["off", "on"].map(|it| run("nug12", &format!("processors=1 branch_on={matrix} symmetry={it}")));
        assert_eq!([off.best_value, on.best_value], [Some(578); 2]);
        assert!(3 * on.nodes_bounded < off.nodes_bounded, "{matrix}: {} {}", on.nodes_bounded, off.nodes_bounded);
    }
    // nug14's grid lacks a corner, and a job shop has no matrices.
    for (instance, settings) in [("nug14", "symmetry=on"), ("ft06", "symmetry=on branch_on=auto")] {
        let [plain, changed] = ["", settings].map(|it| run(instance, &format!("incumbent=none max_nodes=2000 {it}")));
        assert_eq!((plain.fingerprint, changed.branched_on), (changed.fingerprint, None));
    }
    assert!(said(Path::new("."), "run ft06 --set symmetry=on").contains("no effect on this kind of problem"));
}

#[test]
fn a_sweep_compares_the_trees() {
    let folder = tempfile::tempdir().unwrap();
    printed(folder.path(), "sweep nug12 -p 1 --set branch_on=first,second,auto --set symmetry=off,on");
    let rows = csv_rows(&folder.path().join("sweep/results.csv"));
    assert_eq!(rows.len(), 6);
    for row in rows {
        let alone = run("nug12", &format!("processors=1 branch_on={} symmetry={}", row["branch_on"], row["symmetry"]));
        assert_eq!(row["fingerprint"], alone.fingerprint);
    }
}

#[test]
fn estimates_are_near_the_papers_counts() {
    let nug15 = Instance::open("nug15").unwrap();
    // Table 3, whose runs start 2% above the optimum.
    for (settings, counted) in
        [("lazy-dfs", 327_422), ("lazy-dfs tests=pure", 804_632), ("eager-befs tests=full", 518_799)]
    {
        let spec = spec(&format!("tests=no-forcing strategy={settings}"));
        let estimate = estimate_after(&nug15, &spec, &[(0, 1173)], 1000, 1000).unwrap();
        let ratio = estimate.nodes / counted as f64;
        assert!((0.75..1.25).contains(&ratio) && !estimate.is_lower_bound, "{settings}: {ratio}");
    }
}

#[test]
fn an_estimate_keeps_to_the_runs_limit_and_ends_when_it_is_used_up() {
    let (nug15, start) = (Instance::open("nug15").unwrap(), [(0, 1150)]);
    let after = |spec: &Spec, nodes: u64| estimate_after(&nug15, spec, &start, nodes, nodes).map(|it| it.nodes);
    assert_eq!(after(&spec("max_nodes=5000"), 100), Some(5000.0));
    assert_eq!(after(&Spec::default(), 1_000_000), None);
    let shop = Instance::open("la16").unwrap();
    assert!(estimate_after(&shop, &Spec::default(), &[(0, 946)], 1, 1).is_some() && !is_predictable(&shop));
}

#[test]
fn a_dry_run_estimates_the_study_and_says_what_it_cannot() {
    let folder = tempfile::tempdir().unwrap();
    let said = |rest: &str| said(folder.path(), &format!("sweep {rest} --dry-run"));
    let nodes = |text: &str| -> f64 {
        let figure = text.split_once("estimate: about ").unwrap().1.split_once(" nodes").unwrap().0;
        figure.replace(',', "").replace(" million", "e6").parse().unwrap()
    };
    // nug16b takes 2.06 million nodes on one processor, and nug10 650.
    assert!((4e6..8e6).contains(&nodes(&said("nug16b -p 2,4"))));
    assert_eq!(nodes(&said("nug16b -p 1 --max-nodes 100000,200000")), 300_000.0);
    assert_eq!(nodes(&said("nug10 -p 1 --set noise=1% --seed 1..2000")), 1.3e6);
    assert!(said("nug10 -p 4096").contains("messages of up to 4,096 processors are not counted"));

    let unknown = said("nug10 uts-t3 -p 1");
    assert!(unknown.contains("estimate: at least") && unknown.contains("1 of the 2 runs (uts-t3)"), "{unknown}");
    assert!(!folder.path().join("sweep").exists());
    printed(folder.path(), "sweep nug10 -p 1");
    assert!(!said("nug10 -p 1").contains("estimate"));
}
