//! The tuned QAP kernels against the plain one, and `meiko run` against an outside program. Each pair searches the same
//! tree.
//!
//! Given QAP files as arguments, it compares instead what a node of each costs.
//!
//! `MEIKO_QAP_BASELINE` names the outside program. It is called as `PROGRAM FILE OPTIMUM STRATEGY TESTS`, must start 2%
//! above the optimum, and must print the best value and then the number of nodes that it bounded.

mod support;

use std::ffi::OsStr;
use std::process::Command;

use meiko::unstable::kernels::{Instructions, solver};
use meiko::unstable::reading::{QapInstance, Typed, load};
use meiko::{Instance, Spec};
use support::{Job, Result, compare};

const ROUNDS: usize = 7;
const NODES: u64 = 40_000;
/// Enough for the nodes to lie at their usual depths.
const NODES_OF_A_FILE: u64 = 1_000_000;

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if !files.is_empty() {
        return sizes(&files);
    }
    let Typed::Qap(nug15) = load("nug15", None)?.numbers() else { unreachable!("nug15 is a QAP") };
    for strategy in ["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs"] {
        kernels(&nug15, 1, strategy)?;
    }
    // Much the same tree, in the lanes that other instances need.
    for factor in [1 << 10, 1 << 30, -1] {
        kernels(&nug15, factor, "lazy-dfs")?;
    }
    match std::env::var_os("MEIKO_QAP_BASELINE") {
        Some(program) => baseline(&program, &nug15)?,
        None => println!("Set MEIKO_QAP_BASELINE to compare `meiko run` with an outside program."),
    }
    Ok(())
}

fn sizes(files: &[String]) -> Result<()> {
    let spec = &Spec::default().with_processors(1).with("incumbent", "heuristic")?.with_max_nodes(NODES_OF_A_FILE);
    let instances = files.iter().map(|file| Instance::open(file)).collect::<meiko::Result<Vec<_>>>()?;
    let searches: Vec<_> = instances.iter().map(|it| move || Ok(meiko::run(it, spec)?.nodes_bounded)).collect();
    let jobs: Vec<Job> = instances.iter().zip(&searches).map(|(it, search)| (it.name(), search as _)).collect();
    compare("lazy-dfs from the heuristic", "node", ROUNDS, &jobs)
}

fn kernels(instance: &QapInstance, factor: i64, strategy: &str) -> Result<()> {
    let scaled = QapInstance { flow: instance.flow.iter().map(|flow| flow * factor).collect(), ..instance.clone() };
    let mut spec = Spec::default().with("processors", 1)?.with("memory", "unlimited")?;
    spec = spec.with("strategy", strategy)?.with("incumbent", "heuristic")?.with("max_nodes", NODES)?;
    let mut searches = Vec::new();
    for instructions in [None].into_iter().chain(Instructions::available().into_iter().map(Some)) {
        let (qap, bits) = solver(scaled.clone(), instructions);
        let (instance, spec) = (Instance::new("nug15", qap), &spec);
        let name = instructions.map_or("plain".to_owned(), |set| format!("{}, {bits} bits", set.name()));
        searches.push((name, move || Ok(meiko::run(&instance, spec)?.nodes_bounded)));
    }
    let jobs: Vec<Job> = searches.iter().map(|(name, search)| (name.as_str(), search as _)).collect();
    on_one_tree(&format!("nug15, flows × {factor}, {strategy}"), &jobs)
}

fn on_one_tree(title: &str, jobs: &[Job]) -> Result<()> {
    let nodes = jobs.iter().map(|(_, search)| search()).collect::<Result<Vec<_>>>()?;
    assert!(nodes.iter().all(|&count| count == nodes[0]), "{title}: the trees differ: {nodes:?}");
    compare(&format!("{title}: {} nodes", nodes[0]), "node", ROUNDS, jobs)
}

fn baseline(program: &OsStr, nug15: &QapInstance) -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    let numbers: Vec<_> = nug15.distance.iter().chain(&nug15.flow).map(i64::to_string).collect();
    std::fs::write(&file, format!("{}\n{}\n", nug15.n, numbers.join(" ")))?;
    for strategy in ["lazy-dfs", "eager-befs"] {
        let outside = || {
            let printed = output(Command::new(program).arg(file.path()).args(["1150", strategy, "no-forcing"]))?;
            Ok(printed.split_whitespace().nth(1).ok_or("the baseline printed no node count")?.parse()?)
        };
        let ours = || {
            let arguments = ["run", "nug15", "-p", "1", "--tests", "no-forcing", "--strategy", strategy, "--json"];
            let printed = output(Command::new(env!("CARGO_BIN_EXE_meiko")).args(arguments))?;
            let outcome: serde_json::Value = serde_json::from_str(&printed)?;
            Ok(outcome["nodes_bounded"].as_u64().ok_or("meiko printed no node count")?)
        };
        let title = format!("nug15, no-forcing, {strategy}, whole processes");
        on_one_tree(&title, &[("baseline", &outside), ("meiko run", &ours)])?;
    }
    Ok(())
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
