//! What simulating costs the host, each figure as a ratio of two timings taken in turn.
//!
//! Arguments choose among `overhead`, `scale`, `threads`, `ring`, `replay`, `order`, `pool`, `paths`, `models`, `release`,
//! `uts` and `supercomputer`. `uts-huge` takes about 45 minutes, and runs only if it is named. Three outside programs are
//! optional:
//!
//! - `MEIKO_SIMGRID_RING` is called as `PROGRAM HOSTS ROUNDS` with SimGrid's options, passes 100 bytes round a ring of
//!   200 µs, 1.4 MB/s links, and prints the simulated seconds and then its messages a second.
//! - `MEIKO_QAP_BASELINE` is as in the `qap` benchmark.
//! - `MEIKO_EARLIER` is the binary of an earlier release that has model 2.

#[path = "../tests/library/scripts.rs"]
mod scripts;
mod support;

use std::cell::Cell;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use meiko::{BranchOn, Control, Instance, Outcome, Spec, Symmetry};
use scripts::{Action, play};
use support::{Job, Result, compare, quartiles};

type Benchmark = fn() -> Result<()>;

const ROUNDS: usize = 21;
const BASELINE_RUNS: u64 = 3;
/// Sample trees of UTS with their published sizes.
const LARGE_TREES: [(&str, u64); 3] = [("uts-t1l", 102_181_082), ("uts-t2l", 96_793_510), ("uts-t3l", 111_345_631)];
const HUGE_TREES: [(&str, u64); 4] = [
    ("uts-t1xl", 1_635_119_272),
    ("uts-t3xxl", 2_793_220_501),
    ("uts-t1xxl", 4_230_646_601),
    ("uts-t2xxl", 10_612_052_303),
];

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let all: [(&str, Benchmark); 12] = [
        ("overhead", overhead),
        ("scale", scale),
        ("threads", threads),
        ("ring", ring),
        ("replay", replay),
        ("order", order),
        ("pool", pool),
        ("paths", paths),
        ("models", models),
        ("release", release),
        ("uts", uts),
        ("supercomputer", supercomputer),
    ];
    if wanted.iter().any(|word| word == "uts-huge") {
        count_nodes(&HUGE_TREES)?;
    }
    all.iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
        .try_for_each(|(_, run)| run())
}

fn simulate(instance: &str, processors: usize, scheme: &str) -> Result<Outcome> {
    simulate_under(2, instance, processors, scheme)
}

fn simulate_under(model: u32, instance: &str, processors: usize, scheme: &str) -> Result<Outcome> {
    let spec = Spec::for_model(model)?.with_processors(processors).with("scheme", scheme)?;
    Ok(meiko::run(&Instance::open(instance)?, &spec)?)
}

/// What model 3's links and transputers cost the host.
fn models() -> Result<()> {
    for (processors, scheme, rounds) in [(16, "ring", ROUNDS), (65_536, "ring", 3), (65_536, "stealing", 3)] {
        let under = |model: u32| simulate_under(model, "nug15", processors, scheme).map(|_| 1);
        let jobs: [Job; 2] = [("model 3", &|| under(3)), ("model 2", &|| under(2))];
        compare(&format!("nug15 on {processors}, {scheme}"), "run", rounds, &jobs)?;
    }
    Ok(())
}

/// Runs that use nothing new, against the same by an earlier release.
fn release() -> Result<()> {
    let Some(earlier) = std::env::var_os("MEIKO_EARLIER") else { return Ok(()) };
    for run in ["nug15", "nug15 -p 1", "nug15 --set scheme=master-slave", "nug14 -p 1024 --set scheme=stealing", "la17"]
    {
        let line = format!("run {run} --model 2");
        let time = |command: &mut Command| Ok(command.stdout(Stdio::null()).status().map(|_| 1)?);
        let now = || time(&mut meiko(&line));
        let then = || time(Command::new(&earlier).args(line.split(' ')));
        compare(run, "run", 61, &[("this release", &now), ("the earlier one", &then)])?;
    }
    Ok(())
}

/// A node of UTS against an earlier release's, and the sizes of the large trees.
fn uts() -> Result<()> {
    if let Some(earlier) = std::env::var_os("MEIKO_EARLIER") {
        for (tree, nodes) in [("uts-t1", 4_130_071), ("uts-t3", 4_112_897)] {
            let line = format!("run {tree} -p 1 --model 2");
            let now = || watch(&mut meiko(&line)).map(|_| nodes);
            let then = || watch(Command::new(&earlier).args(line.split(' '))).map(|_| nodes);
            compare(tree, "node", ROUNDS, &[("this release", &now), ("the earlier one", &then)])?;
        }
    }
    count_nodes(&LARGE_TREES)
}

fn count_nodes(trees: &[(&str, u64)]) -> Result<()> {
    for &(tree, published) in trees {
        let outcome = meiko::run(&Instance::open(tree)?, &Spec::on_machine("ito-a")?.with_processors(1))?;
        println!("{tree}: {} nodes, {:.4} s on ito-a", outcome.nodes_bounded, outcome.simulated_seconds);
        if outcome.nodes_bounded != published {
            return Err(format!("{tree} is published with {published} nodes").into());
        }
    }
    Ok(())
}

/// The largest run of `meiko validate`.
fn supercomputer() -> Result<()> {
    let settings =
        "--set scheme=stealing --set first_split=root --set steal_attempts=unlimited --set termination=waves";
    let peak = Cell::new(0.0_f64);
    let on = |processors: usize| {
        let bytes = watch(&mut meiko(&format!("run uts-t1l --machine ito-a -p {processors} {settings}")))?;
        peak.set(peak.get().max(bytes));
        Ok(LARGE_TREES[0].1)
    };
    compare("uts-t1l on ito-a", "node", 5, &[("9,216 processors", &|| on(9216)), ("one", &|| on(1))])?;
    println!("  the peak: {:.0} MB", peak.get() / 1e6);
    Ok(())
}

fn order() -> Result<()> {
    let spec = Spec::default().with_processors(1).with_memory(None);
    let under = |strategy: &str| {
        Ok(meiko::run(&Instance::open("nug15")?, &spec.clone().with("strategy", strategy)?)?.nodes_bounded)
    };
    compare("nug15", "node", ROUNDS, &[("lazy-befs", &|| under("lazy-befs")), ("lazy-dfs", &|| under("lazy-dfs"))])
}

/// It has the tree of a simulated run.
fn solve(threads: usize) -> Result<u64> {
    let spec = Spec::for_threads().with_branch_on(BranchOn::First).with_symmetry(Symmetry::Off);
    Ok(meiko::solve(&Instance::open("nug16b")?, &spec, threads, &Control::default())?.nodes_bounded)
}

fn overhead() -> Result<()> {
    let simulated = |processors: usize| Ok(simulate("nug16b", processors, "ring")?.nodes_bounded);
    let jobs: [Job; 3] = [
        ("16 simulated processors", &|| simulated(16)),
        ("one simulated processor", &|| simulated(1)),
        ("solve, one thread", &|| solve(1)),
    ];
    compare("nug16b", "node", ROUNDS, &jobs)
}

fn scale() -> Result<()> {
    for scheme in ["ring", "stealing"] {
        let hops = Cell::new(0);
        let largest = || simulate("nug15", 65_536, scheme).map(|outcome| hops.set(outcome.message_hops)).map(|()| 1);
        let sixteen = || simulate("nug15", 16, scheme).map(|_| 1);
        compare(&format!("nug15, {scheme}"), "run", 7, &[("65,536 processors", &largest), ("16", &sixteen)])?;
        println!("  on 65,536, messages made {} hops", hops.get());
    }
    Ok(())
}

fn threads() -> Result<()> {
    let once = |threads: usize| solve(threads).map(|_| 1);
    compare("nug16b, solve", "run", ROUNDS, &[("one thread", &|| once(1)), ("two", &|| once(2))])
}

fn ring() -> Result<()> {
    const MESSAGES: usize = 1 << 19;
    let links = [("wiring", "ring"), ("latency", "200us"), ("send_overhead", "0"), ("receive_overhead", "0")];
    let machine = links.iter().try_fold(Spec::for_model(2)?, |spec, (key, value)| spec.with(key, value))?;
    for hosts in [16, 1024] {
        let (spec, rounds) = (machine.clone().with_processors(hosts), MESSAGES / hosts);
        // With its header, a message has 100 bytes.
        let script = |id: usize| vec![Action::Send { to: (id + 1) % hosts, bytes: 76 }, Action::Receive];
        let ring = || play(&spec, (0..hosts).map(script).collect(), rounds);
        let title = format!("ring of {hosts}: {:.6} s simulated", ring()?.simulated_seconds);
        compare(&title, "message", 5, &[("meiko", &|| Ok(ring()?.messages))])?;
        let Some(program) = std::env::var_os("MEIKO_SIMGRID_RING") else { continue };
        let options = ["--cfg=network/model:CM02", "--cfg=network/crosstraffic:0"];
        // SimGrid times itself, so that building its platform does not count. Ours runs just before and after it.
        let pair = |_| -> Result<(f64, String)> {
            let ours = || {
                let start = Instant::now();
                ring().map(|outcome| start.elapsed().as_secs_f64() / outcome.messages as f64)
            };
            let before = ours()?;
            let output = Command::new(&program).args([hosts.to_string(), rounds.to_string()]).args(options).output()?;
            let ours = f64::midpoint(before, ours()?);
            let printed = String::from_utf8(output.stdout)?;
            let (time, rate) = printed.trim().split_once(' ').ok_or("SimGrid's ring printed no figures")?;
            Ok((1.0 / rate.parse::<f64>()? / ours, time.to_owned()))
        };
        let pairs = (0..9).map(pair).collect::<Result<Vec<_>>>()?;
        let [low, ratio, high] = quartiles(pairs.iter().map(|(ratio, _)| *ratio));
        let (_, time) = &pairs[0];
        println!("  SimGrid takes {ratio:.1} × as long (quartiles {low:.1} and {high:.1}), {time} s simulated");
    }
    Ok(())
}

/// Runs a process, and gives its peak resident bytes. They are zero except on Linux.
fn watch(command: &mut Command) -> Result<f64> {
    let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn()?, 0.0);
    loop {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = kibibytes.map_or(peak, |kibibytes: f64| kibibytes * 1024.0);
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(peak),
            Some(status) => return Err(format!("{command:?}: {status}").into()),
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

fn meiko(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_meiko"));
    command.args(line.split(' '));
    command
}

fn replay() -> Result<()> {
    let (folder, peak) = (tempfile::tempdir()?, Cell::new(0.0_f64));
    let replay = || {
        let bytes = watch(meiko("replay --out").arg(tempfile::tempdir_in(&folder)?.path()))?;
        peak.set(peak.get().max(bytes));
        Ok(1)
    };
    let file = folder.path().join("nug15.dat");
    let numbers = include_str!("../instances/nug15.dat").lines().filter(|line| !line.starts_with('#'));
    std::fs::write(&file, numbers.collect::<Vec<_>>().join("\n"))?;
    let program = std::env::var_os("MEIKO_QAP_BASELINE");
    // It is far shorter than the replay, so several runs even out the host's wandering.
    let baseline = || {
        let mut command = Command::new(program.as_ref().ok_or("there is no baseline")?);
        command.arg(&file).args(["1150", "lazy-dfs", "no-forcing"]);
        (0..BASELINE_RUNS).try_for_each(|_| watch(&mut command).map(drop)).map(|()| BASELINE_RUNS)
    };
    let jobs: [Job; 2] = [("the replay", &replay), ("the baseline on nug15", &baseline)];
    compare("whole processes", "run", 5, &jobs[..1 + usize::from(program.is_some())])?;
    println!("  the replay's peak: {:.0} MB", peak.get() / 1e6);
    Ok(())
}

fn pool() -> Result<()> {
    let spec = Spec::default().with("processors", 1)?.with("strategy", "lazy-befs")?.with("memory", "unlimited")?;
    for name in ["nug15", "la22"] {
        let charged = meiko::run(&Instance::open(name)?, &spec)?.peak_memory_bytes as f64;
        let peak = |rest: &str| watch(&mut meiko(&format!("run {name} -p 1 --memory unlimited {rest}")));
        let held = peak("--strategy lazy-befs")? - peak("--strategy lazy-dfs")?;
        println!(
            "{name}, largest pool: {:.1} MB charged, {:.1} MB on the host: {:.2} ×",
            charged / 1e6,
            held / 1e6,
            held / charged
        );
    }
    Ok(())
}

/// `ties=path` on deep trees.
fn paths() -> Result<()> {
    let options = "-p 1 --strategy eager-befs --memory unlimited --set ties";
    let uts = |ties: &str| watch(&mut meiko(&format!("run uts-t3 {options}={ties}"))).map(|_| 1);
    compare("uts-t3", "run", 5, &[("ties=path", &|| uts("path")), ("ties=newest", &|| uts("newest"))])?;

    let folder = tempfile::tempdir()?;
    let file = folder.path().join("comb.ron");
    std::fs::write(&file, comb(20_000))?;
    let peak = |ties: &str| watch(meiko(&format!("run {options}={ties}")).arg(&file));
    let by_path = peak("path")?;
    println!("a comb 20,000 deep: {:.1} MB by path, {:.2} × that by age", by_path / 1e6, by_path / peak("newest")?);
    Ok(())
}

/// Each level leaves a leaf in the pool.
fn comb(depth: usize) -> String {
    let level = |at: usize| format!(r#"(name: "s{at}", children: ["s{}", "t{at}"]), (name: "t{at}"),"#, at + 1);
    format!(r#"Tree(format: 1, nodes: [{} (name: "s{depth}", solution: 1)])"#, String::from_iter((0..depth).map(level)))
}
