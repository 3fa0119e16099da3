//! UTS trees against the benchmark's published counts, and the hashes on which stored sweeps are keyed.

use meiko::unstable::private;
use meiko::unstable::reading::{instance, parse};
use meiko::{Instance, Limit, Status};

use crate::support::{printed, spec};

fn uts(flags: &str) -> meiko::Result<Instance> {
    parse("f", format!("Tree(format: 1,\nuts: \"{flags}\")").as_bytes(), None, None).map(instance)
}

fn assert_nodes(tree: &Instance, settings: &str, nodes: u64) {
    for processors in [1, 16] {
        let outcome = meiko::run(tree, &spec(&format!("processors={processors} {settings}"))).unwrap();
        assert_eq!((outcome.status, outcome.nodes_bounded), (Status::NoBetterSolution, nodes), "{settings}");
        assert_eq!(outcome.per_processor.iter().any(|one| one.nodes_sent > 0), processors > 1, "{settings}");
    }
}

#[test]
fn the_default_uts_tree_has_its_published_counts() {
    for strategy in crate::support::STRATEGIES {
        assert_nodes(&uts("").unwrap(), &format!("strategy={strategy}"), 1732);
    }
    let checked = printed(&crate::support::in_repository("tests/samples"), "check tree-uts-v1.ron");
    assert!(checked.contains("1,732 nodes, 1,050 of them leaves, depth 6"), "{checked}");
}

#[test]
fn the_small_sample_trees_have_their_published_counts() {
    for (name, counts) in [
        ("uts-t1", "4,130,071 nodes, 3,305,118 of them leaves, depth 10"),
        ("uts-t2", "4,117,769 nodes, 2,342,762 of them leaves, depth 81"),
        ("uts-t3", "4,112,897 nodes, 3,599,034 of them leaves, depth 1,572"),
        ("uts-t4", "4,132,453 nodes, 3,108,986 of them leaves, depth 134"),
        ("uts-t5", "4,147,582 nodes, 2,181,318 of them leaves, depth 20"),
    ] {
        let checked = printed(&std::env::temp_dir(), &format!("check {name}"));
        assert!(checked.contains(counts), "{checked}");
    }
}

#[test]
#[ignore = "takes 16 million digests"]
fn searches_of_the_cyclic_and_the_hybrid_tree_visit_every_node() {
    for (name, nodes) in [("uts-t2", 4_117_769), ("uts-t4", 4_132_453)] {
        assert_nodes(&Instance::open(name).unwrap(), "", nodes);
    }
}

#[test]
fn a_balanced_tree_has_every_level_full() {
    assert_nodes(&uts("-t 3 -b 3 -d 6").unwrap(), "", (3_u64.pow(7) - 1) / 2);
    assert_nodes(&uts("-t 3 -b 150 -d 2").unwrap(), "", 1 + 150 + 150 * 150);
}

#[test]
fn flags_are_read_as_people_paste_them() {
    let digest = |flags: &str| private::digest(&uts(flags).unwrap()).to_owned();
    for pasted in ["-r 7 -t 1 -a 3 -d 5 -r 19", "./uts-seq -t1 -a3 -d5 -r19", "–a 3 –d 5 –r 19 -c 20 -i 8 -v 2"] {
        assert_eq!(digest(pasted), digest("-a 3 -d 5 -r 19"), "{pasted}");
    }
    assert_ne!(digest("-r 19 -r 7"), digest("-r 19"));
    assert_eq!(digest("-t 0 -a 2 -b 9"), digest("-t 0 -b 9"));
    let work = |flags: &str| meiko::run(&uts(flags).unwrap(), &spec("processors=1")).unwrap().work["operation"];
    assert_eq!(work("-g 4"), 4 * work(""));
}

#[test]
fn a_faulty_flag_is_refused_by_name() {
    for (flags, words) in [
        ("-t 4", "`-t` takes a whole number from 0 to 3"),
        ("-a 1 -d 1", "exponential"),
        ("-z 20", "`-z` is no flag"),
        ("-d", "`-d` has no value"),
        ("-d 2.5", "`-d` takes a whole number"),
        ("-b NaN", "`-b` takes a number"),
        ("-t 0 -q 1.5", "`-q` takes a number from 0 to 1"),
    ] {
        let message = uts(flags).unwrap_err().to_string();
        assert!(message.starts_with("f:2: ") && message.contains(words), "{message}");
    }
}

#[test]
fn an_endless_tree_stops_at_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    // A chain, which never fills any memory.
    std::fs::write(folder.path().join("t"), "Tree(format: 1, uts: \"-t 0 -b 1 -q 1 -m 1\")").unwrap();
    assert!(printed(folder.path(), "check t").contains("more than 1,000,000 nodes"));
    assert!(printed(folder.path(), "solve t --threads 1").contains("--max-nodes was reached"));
    for (settings, nodes) in [("", 1_000_000), ("max_nodes=70", 70)] {
        let bushy = uts("-t 0 -b 20 -q 0.3 -m 4").unwrap();
        let outcome = meiko::run(&bushy, &spec(&format!("processors=1 memory=unlimited {settings}"))).unwrap();
        assert_eq!((outcome.limit, outcome.nodes_bounded), (Some(Limit::MaxNodes), nodes));
    }
}

/// These are SHA-256 of the instance as JSON, worked out apart from this crate. Stored sweeps need them for ever.
#[test]
fn digests_never_change() {
    let explicit = r#"(format: 1, node_bytes: 32, nodes: [(name: "r", bound: 1, work: 5, children: ["a"]), (name: "a", solution: 2)])"#;
    for (text, digest) in [
        (
            include_str!("../../../instances/nug10.dat"),
            "bfd55a0e20a5bce455c14f4aacd14d33c286109ba0c102c8ffdab461a6d809aa",
        ),
        (
            include_str!("../../../instances/ft06.txt"),
            "5196736cc653c45327f838ced256240340811bd62330d65a780b5044a1dae989",
        ),
        (
            "(format: 1, random: (depth: 3, branching: (2, 4), increment: (0, 20), seed: 7))",
            "69f430320bf9283ef8b4c1bf0a9394602a6d0ce88e1df8b654383451e45cfe41",
        ),
        (explicit, "e2952ab6fd0e54f3fce28b5762b732c3ae3d3a01531fe106d452ecbafb52a9c2"),
        (
            include_str!("../../samples/tree-uts-v1.ron"),
            "1754a40bde442a4d872a86580a5dec75b6ad0e201f108f9f01810fd5b56610fd",
        ),
    ] {
        assert_eq!(private::digest(&instance(parse("f", text.as_bytes(), None, None).unwrap())), digest, "{text}");
    }
}
