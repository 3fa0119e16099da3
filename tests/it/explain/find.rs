//! `meiko find-anomaly`, checked by a count of rounds that shares no code with the simulator.

use std::path::Path;

use super::json::json_in;
use crate::support::{printed, refusal};

#[derive(Clone)]
struct Node {
    name: String,
    value: i64,
    is_solution: bool,
    children: Vec<String>,
}

fn nodes(file: &Path) -> Vec<Node> {
    let node = |line: &str| {
        let mut names = line.split('"').skip(1).step_by(2).map(str::to_owned);
        let value = line.split([',', ')']).nth(1)?.rsplit(' ').next()?.parse().ok()?;
        Some(Node { name: names.next()?, value, is_solution: line.contains("solution"), children: names.collect() })
    };
    let text = std::fs::read_to_string(file).unwrap();
    text.lines().filter(|line| line.contains("(name:")).map(|line| node(line).unwrap()).collect()
}

/// Eager best-first search on a shared pool, newest first. Children that are not in `tree` are left out.
fn rounds(tree: &[Node], processors: usize) -> usize {
    let (mut pool, mut best, mut rounds) = (vec![&tree[0]], i64::MAX, 0);
    loop {
        pool.retain(|node| node.value < best);
        pool.sort_by_key(|node| -node.value);
        if pool.is_empty() {
            return rounds;
        }
        for parent in pool.split_off(pool.len().saturating_sub(processors)).into_iter().rev() {
            for child in parent.children.iter().rev().filter_map(|name| tree.iter().find(|node| node.name == *name)) {
                if child.is_solution { best = best.min(child.value) } else { pool.push(child) }
            }
        }
        rounds += 1;
    }
}

/// Returns whether it shows in time too.
fn assert_found(kind: &str, few: usize, many: usize, options: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let text = printed(folder.path(), &format!("find-anomaly {kind} -p {many} --against {few} --out . {options}"));
    let tree = nodes(&folder.path().join("tree.ron"));
    let shows = |tree: &[Node]| match (kind, rounds(tree, few), rounds(tree, many)) {
        ("detrimental", on_few, on_many) => on_many > on_few,
        (_, on_few, on_many) => on_few * few > on_many * many,
    };
    assert!(shows(&tree) && tree.len() <= 40, "{text}");
    // Between machines of nearly one size, a last round that is nearly empty is an acceleration by itself.
    let may_lack_a_solution = kind == "acceleration" && few >= 5 && many == few + 1;
    assert!(may_lack_a_solution || tree.iter().any(|node| node.is_solution), "{text}");
    for gone in 1..tree.len() {
        let mut pruned = tree.clone();
        let node = pruned.remove(gone);
        assert!(!shows(&pruned), "{} and what is below it can go: {text}", node.name);
        for parent in &mut pruned {
            let up = |name: &String| if *name == node.name { node.children.clone() } else { vec![name.clone()] };
            parent.children = parent.children.iter().flat_map(up).collect();
        }
        assert!(!shows(&pruned), "{} can go: {text}", node.name);
    }
    let line = text.lines().find_map(|line| line.trim().strip_prefix("meiko ")).unwrap();
    let explanation = json_in(folder.path(), line);
    assert_eq!(explanation["rounds"]["anomaly"], kind);
    assert!(["tree.svg", "report.md", "report.html"].iter().all(|file| folder.path().join(file).is_file()));
    explanation["anomaly"] == kind
}

#[test]
fn both_kinds_are_found_and_cut_down() {
    for (few, many) in [(1, 2), (2, 3), (2, 6)] {
        assert_found("detrimental", few, many, "");
        assert_found("acceleration", few, many, "--seed 5");
    }
}

#[test]
#[ignore = "makes 56 searches"]
fn both_kinds_are_found_for_all_sizes_up_to_eight() {
    let sizes = (2..=8).flat_map(|many| (1..many).map(move |few| (few, many)));
    let cases = sizes.flat_map(|sizes| ["detrimental", "acceleration"].map(|kind| (kind, sizes)));
    let only_in_rounds: Vec<_> = cases.filter(|&(kind, (few, many))| !assert_found(kind, few, many, "")).collect();
    println!("not in time too: {only_in_rounds:?}");
}

#[test]
fn a_seed_gives_one_tree_and_other_seeds_others() {
    let folder = tempfile::tempdir().unwrap();
    let trees = [1, 1, 2, 3].map(|seed| {
        printed(folder.path(), &format!("find-anomaly acceleration -p 3 --seed {seed} --out ."));
        std::fs::read_to_string(folder.path().join("tree.ron")).unwrap()
    });
    assert!(trees[0] == trees[1] && trees[2..].iter().any(|tree| *tree != trees[0]));
}

#[test]
fn none_is_found_where_a_theorem_rules_it_out() {
    let folder = tempfile::tempdir().unwrap();
    let line = "find-anomaly detrimental -p 2 --budget 1500 --out";
    assert!(printed(folder.path(), &format!("{line} tied")).starts_with("Found a detrimental anomaly"));
    let text = printed(folder.path(), &format!("{line} none --set ties=path"));
    assert!(text.starts_with("Found none") && text.contains("1,500 trees"), "{text}");
    assert!(!folder.path().join("none/tree.ron").exists());
}

#[test]
fn sizes_that_allow_no_anomaly_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (sizes, words) in
        [("-p 4 --against 4", "between 1 and 3"), ("-p 1", "from 2 to"), ("-p 4 --against 0", "against")]
    {
        let message = refusal(folder.path(), &format!("find-anomaly detrimental {sizes} --out x"));
        assert!(message.contains(words), "{message}");
    }
}
