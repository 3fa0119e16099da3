//! How well `branch_on=auto` chooses, and how near the estimate of a search's size comes, on the files that are named.
//!
//! The first argument is `auto` or a strategy; then come the most nodes of a search, any settings as `KEY=VALUE`, and
//! the files. Searches are on one processor and start from the heuristic. The figures are counts, and repeat exactly.

use std::error::Error;

use meiko::unstable::forecast::{estimate_after, is_predictable};
use meiko::unstable::reading::{Typed, load};
use meiko::{BranchOn, Cost, Instance, Simulation, Spec};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A QAP's search is not tried if it is estimated at so many times the limit.
const HOPELESS: f64 = 30.0;
/// A progress bar is first drawn after about so many nodes.
const NODES_BETWEEN_BARS: u64 = 2_000_000;
/// The probes cover much of a smaller tree, which makes its estimate easy.
const LARGE: u64 = 100_000;

/// A search that came to its end.
struct Searched {
    nodes: u64,
    /// Its start and each better value, with the nodes bounded before it.
    incumbents: Vec<(u64, Cost)>,
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let [what, limit, rest @ ..] = &arguments[..] else {
        println!("Give `auto` or a strategy, the most nodes, any settings, and instance files.");
        return Ok(());
    };
    let (settings, files): (Vec<&str>, Vec<&str>) =
        rest.iter().map(String::as_str).partition(|word| word.contains('='));
    let base = Spec::default().with_processors(1).with_memory(None).with("incumbent", "heuristic")?;
    let mut pairs = settings.iter().filter_map(|pair| pair.split_once('='));
    let (spec, limit) = (pairs.try_fold(base, |spec, (key, value)| spec.with(key, value))?, limit.parse()?);
    if what == "auto" { choices(&files, &spec, limit) } else { estimates(&files, &spec.with("strategy", what)?, limit) }
}

fn search(instance: &Instance, spec: &Spec, limit: u64) -> Result<Option<Searched>> {
    let mut simulation = Simulation::new(instance, &spec.clone().with_max_nodes(limit))?;
    let mut incumbents: Vec<(u64, Cost)> = Vec::new();
    loop {
        let processor = simulation.processors().next().ok_or("there is no processor")?;
        let news = processor.incumbent.filter(|&value| incumbents.last().is_none_or(|last| value < last.1));
        incumbents.extend(news.map(|value| (processor.nodes_bounded, value)));
        let is_hopeless = || match estimate_after(instance, spec, &incumbents, 1, 1) {
            Some(estimate) => is_predictable(instance) && estimate.nodes > HOPELESS * limit as f64,
            None => false,
        };
        if processor.nodes_bounded == 0 && is_hopeless() {
            return Ok(None);
        } else if !(0..8).all(|_| simulation.step()) {
            let outcome = simulation.finish()?;
            return Ok(outcome.status.is_finished().then_some(Searched { nodes: outcome.nodes_bounded, incumbents }));
        }
    }
}

/// The QAP of `file`, and the same with its matrices in each other's place.
fn in_both_orders(file: &str) -> Result<[Instance; 2]> {
    let Typed::Qap(qap) = load(file, None)?.numbers() else { return Err(format!("{file} is no QAP").into()) };
    let numbers: Vec<_> = qap.flow.iter().chain(&qap.distance).map(Cost::to_string).collect();
    let rows: Vec<_> = numbers.chunks(qap.n).map(|row| row.join(" ")).collect();
    let exchanged = tempfile::Builder::new().suffix(".dat").tempfile()?;
    std::fs::write(&exchanged, format!("{}\n{}\n", qap.n, rows.join("\n")))?;
    Ok([Instance::open(file)?, Instance::open(&exchanged.path().to_string_lossy())?])
}

fn choices(files: &[&str], spec: &Spec, limit: u64) -> Result<()> {
    let (mut ratios, mut most_probed) = (Vec::new(), 0);
    println!("instance, order, choice, probes, nodes, nodes of the better orientation");
    for file in files {
        let instances = in_both_orders(file)?;
        for (instance, order) in instances.iter().zip(["as given", "exchanged"]) {
            let probed = meiko::run(instance, &spec.clone().with_branch_on(BranchOn::Auto).with_max_nodes(0))?;
            let (choice, probes) = probed.branched_on.zip(probed.probe_nodes).ok_or("no probes were made")?;
            let other = if choice == BranchOn::First { BranchOn::Second } else { BranchOn::First };
            let nodes = |matrix: BranchOn, limit: u64| -> Result<Option<u64>> {
                Ok(search(instance, &spec.clone().with_branch_on(matrix), limit)?.map(|searched| searched.nodes))
            };
            let chosen = nodes(choice, limit)?;
            // Only the better of the two need be searched to its end.
            let Some(better) = nodes(other, chosen.unwrap_or(limit))?.into_iter().chain(chosen).min() else { break };
            let chosen = if chosen.is_some() { chosen } else { nodes(choice, 10 * better)? };
            let shown = chosen.map_or_else(|| "over ten times as many".to_owned(), |nodes| nodes.to_string());
            println!("{}, {order}, {choice}, {probes}, {shown}, {better}", instances[0].name());
            let [searched, with_probes] =
                [0, probes].map(|probes| chosen.map_or(f64::INFINITY, |it| (it + probes) as f64));
            ratios.push((searched / better as f64, (with_probes - 20_000.0) / better as f64));
            most_probed = most_probed.max(probes);
        }
    }
    let worst = ratios.iter().fold((0.0, 0.0), |(a, b): (f64, f64), ratio| (a.max(ratio.0), b.max(ratio.1)));
    let mistaken = ratios.iter().filter(|ratio| ratio.0 > 1.0).count();
    println!(
        "The worse orientation was chosen in {mistaken} of {} searches, at worst {:.2} × the better.",
        ratios.len(),
        worst.0
    );
    println!(
        "With the probes, of at most {most_probed} nodes, auto took at most 20,000 nodes plus {:.2} × the better.",
        worst.1
    );
    Ok(())
}

fn estimates(files: &[&str], spec: &Spec, limit: u64) -> Result<()> {
    let mut rows = Vec::new();
    println!("instance, nodes, estimate over nodes after a tenth of them, whether it is shown");
    for file in files {
        let instance = Instance::open(file)?;
        // A search of under ten nodes has no tenth.
        let Some(Searched { nodes: nodes @ 10.., incumbents }) = search(&instance, spec, limit)? else { continue };
        let estimate = estimate_after(&instance, spec, &incumbents, nodes / 10, NODES_BETWEEN_BARS);
        let ratio = estimate.map_or(f64::NAN, |estimate| estimate.nodes / nodes as f64);
        let is_shown = estimate.is_some_and(|estimate| is_predictable(&instance) && !estimate.is_lower_bound);
        println!("{}, {nodes}, {ratio:.2}, {}", instance.name(), if is_shown { "shown" } else { "not shown" });
        rows.push((nodes, (0.5..=2.0).contains(&ratio), is_shown));
    }
    for least in [10, LARGE] {
        let count = |is_near: bool, is_shown: bool| {
            rows.iter().filter(|row| row.0 >= least && (row.1, row.2) == (is_near, is_shown)).count()
        };
        let [[hidden_far, shown_far], [hidden_near, shown_near]] =
            [false, true].map(|is_near| [false, true].map(|is_shown| count(is_near, is_shown)));
        let hidden = hidden_far + hidden_near;
        println!(
            "Of {} searches of {least} nodes or more, {shown_far} showed an estimate out by more than a factor of 2, and \
             {shown_near} one within it. {hidden} showed none; of those, {hidden_near} would have been within it.",
            hidden + shown_far + shown_near
        );
    }
    Ok(())
}
