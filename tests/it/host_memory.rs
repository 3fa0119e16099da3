//! What the binary takes of this computer's memory, as Linux sees it.

use std::process::Stdio;
use std::time::Duration;

use crate::support::{command_after, csv_rows};

const CAP: u64 = 48 << 20;
/// The set-up that docs/performance.md states.
const PROGRAM_BYTES: u64 = 16 << 20;
const PROCESSOR_BYTES: u64 = 2560;
const RECORDING_BYTES: u64 = 16 << 20;
const CAPPED: &str = "--host-memory was reached";

/// Trees whose nodes cost the host little: one that is bushy, and one whose root has a million children.
const TREES: [(&str, &str); 2] = [
    ("bush.ron", "Tree(format: 1, random: (depth: 9, branching: (60, 100), increment: (5, 9), seed: 1))"),
    ("fan.ron", r#"Tree(format: 1, uts: "-t 0 -b 1000000 -q 0.1 -m 4 -r 1")"#),
];

/// What a run prints, and its peak resident memory. A run that ignores the cap aborts before it can fill this computer.
fn watched(line: &str) -> (String, u64) {
    let folder = tempfile::tempdir().unwrap();
    TREES.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let printed = folder.path().join("printed");
    let mut command = command_after("ulimit -v 1000000", folder.path(), line);
    let mut child = command.stdout(std::fs::File::create(&printed).unwrap()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak_kibibytes = 0;
    let ended = loop {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let shown =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak_kibibytes = shown.unwrap_or(peak_kibibytes);
        match child.try_wait().unwrap() {
            Some(ended) => break ended,
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    assert!(ended.success(), "{line}: {ended}");
    (std::fs::read_to_string(printed).unwrap(), peak_kibibytes << 10)
}

fn assert_stops_within_the_cap(instance: &str, processors: u64, settings: &str, options: &str) {
    let settings: String = settings.split_whitespace().map(|setting| format!(" --set {setting}")).collect();
    let line = format!("run {instance} -p {processors} --memory unlimited --incumbent none --host-memory {CAP}B");
    let line = format!("{line}{settings} {options}");
    let (printed, peak) = watched(&line);
    assert!(printed.contains(CAPPED), "{line}: {printed}");
    let set_up = PROGRAM_BYTES + processors * PROCESSOR_BYTES + if options.is_empty() { 0 } else { RECORDING_BYTES };
    assert!((CAP / 8..=CAP + set_up).contains(&peak), "{line}: {} MiB", peak >> 20);
}

#[test]
fn every_scheme_and_tie_rule_stops_within_the_cap_and_its_set_up() {
    let schemes = ["ring", "stealing", "master-slave", "shared-pool"];
    let ties = ["seeded", "heap", "newest", "oldest", "deepest", "shallowest", "path"];
    let wirings = ["ring-with-chords", "torus", "hypercube", "complete", "switch"];
    let processors = [1, 65_536, 16, 1024, 3];
    // The lengths of the lists differ, so each scheme meets each number of processors.
    for seed in 0..schemes.len() * processors.len() {
        let settings = format!(
            "seed={seed} scheme={} ties={} wiring={} strategy={} channels=unlimited noise=5%",
            schemes[seed % schemes.len()],
            ties[seed % ties.len()],
            wirings[seed / schemes.len()],
            ["lazy-befs", "eager-befs"][seed / 3 % 2],
        );
        assert_stops_within_the_cap("bush.ron", processors[seed % processors.len()], &settings, "");
    }
}

#[test]
fn so_does_all_else_that_grows() {
    for (instance, processors, settings, options) in [
        // Messages.
        ("nug10", 8192, "incumbents=direct", ""),
        ("bush.ron", 65_536, "incumbents=direct first_split=deal strategy=eager-dfs", ""),
        ("bush.ron", 65_536, "incumbents=ring", ""),
        // Pairs of processors that have spoken: as refusals, as links in use, and as queues within a node.
        ("nug12", 4096, "scheme=stealing steal_attempts=1000 wiring=complete channels=unlimited", ""),
        ("nug12", 4096, "scheme=stealing steal_attempts=1000 cores_per_node=4096", ""),
        // The children of one node.
        ("fan.ron", 2, "", ""),
        // A problem's workspaces.
        ("la22", 64, "", ""),
        // Records.
        ("nug10", 8192, "incumbents=direct", "--trace trace.json --tree tree.svg"),
    ] {
        assert_stops_within_the_cap(instance, processors, settings, options);
    }
}

#[test]
fn the_default_cap_heeds_the_limits_of_the_process() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bush.ron"), TREES[0].1).unwrap();
    for limit in ["ulimit -d 100000", "ulimit -v 200000"] {
        let line = "run bush.ron --strategy lazy-befs --memory unlimited --incumbent none";
        let output = command_after(limit, folder.path(), line).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(CAPPED), "{limit}: {output:?}");
    }
}

#[test]
fn a_sweep_starts_no_more_threads_than_there_is_room_for() {
    for (limit, jobs) in [("ulimit -v 1000000", 2), ("ulimit -v 500000", 64), ("ulimit -d 100000", 64)] {
        let folder = tempfile::tempdir().unwrap();
        let line = format!("sweep nug10 -p 4 --set noise=5% --seed 1..64 -j {jobs} --out sweep");
        let output = command_after(limit, folder.path(), &line).output().unwrap();
        assert!(output.status.success(), "{limit}: {output:?}");
        let rows = csv_rows(&folder.path().join("sweep/results.csv"));
        assert_eq!(rows.iter().filter(|row| row["processors"] == "4" && row["status"] == "optimal").count(), 64);
    }
}
