//! The search trees of one run or two, drawn: node by node if they are small, and otherwise as work by subtree.

use super::words::{amount, last_decision, seconds};
use crate::chart::{Axis, Captioned, Chart, Colour, Shape, TreeNode, Trees};
use crate::format::{Unit, count};
use crate::run::Outcome;
use crate::search::Fate;
use crate::study::explain::{SearchNode, SearchTree};
use crate::value_scale::{Cost, ValueScale};

const MOST_NODES: usize = 200;
const MOST_LEAVES: usize = 48;
/// Beyond this many, neighbouring processors share a colour.
const MOST_COLOURS: usize = 16;

/// A node of any of the runs: its parent here, and its place in each run's tree.
struct Merged {
    parent: Option<usize>,
    places: Vec<Option<usize>>,
}

/// `runs` stand side by side. There are one or two.
pub fn draw(name: &str, runs: &[(&SearchTree, &Outcome)]) -> Captioned {
    let trees: Vec<&SearchTree> = runs.iter().map(|run| run.0).collect();
    let merged = merge(&trees);
    let parents: std::collections::BTreeSet<_> = merged.iter().filter_map(|node| node.parent).collect();
    let folded: u64 = trees.iter().flat_map(|tree| &tree.nodes).map(SearchNode::folded).sum();
    let is_small = merged.len() as u64 + folded <= MOST_NODES as u64 && merged.len() - parents.len() <= MOST_LEAVES;

    let processors = runs.iter().map(|run| run.1.per_processor.len()).max().unwrap_or(1);
    let group = processors.div_ceil(MOST_COLOURS);
    let has_rounds = runs.iter().all(|run| run.1.rounds.is_some());
    let turns = if has_rounds { "round" } else { "order" };
    let title =
        if is_small { format!("{name}: nodes by processor and {turns}") } else { format!("{name}: work by subtree") };
    let mut chart = Trees::default().title(title).key(Shape::Solution, "solution").key(Shape::Pruned, "pruned");
    chart = chart.key(Shape::Absent, "not reached").emphasis("searched only by this run");
    for (colour, first) in (0..processors).step_by(group).enumerate() {
        let last = processors.min(first + group) - 1;
        let numbers = if first == last { first.to_string() } else { format!("{first}–{last}") };
        chart =
            chart.category(if first == 0 { format!("processor {numbers}") } else { numbers }, Colour::distinct(colour));
    }
    for (side, &(tree, outcome)) in runs.iter().enumerate() {
        let alone = searched_alone(&merged, &trees, side);
        let node = |(merged, emphasis): (&Merged, bool)| {
            let absent = TreeNode { parent: merged.parent, shape: Shape::Absent, ..TreeNode::default() };
            let Some(node) = merged.places[side].map(|place| &tree.nodes[place]) else { return absent };
            let turn = node.taken.or(node.bounded.map(|bounded| bounded.turn));
            let shape = shape(node, outcome);
            let is_numbered = is_small && (node.taken.is_some() || shape == Shape::Solution);
            let name = if merged.parent.is_some() {
                last_decision(&node.name, &tree.nodes[node.parent].name)
            } else {
                node.name.clone()
            };
            TreeNode {
                category: turn.map(|turn| turn.processor / group),
                shape,
                label: match turn.filter(|_| is_numbered) {
                    Some(turn) => turn.number.to_string(),
                    None if is_small => String::new(),
                    None => name.clone(),
                },
                notes: if is_small { notes(node, name, outcome.value_scale) } else { Vec::new() },
                emphasis,
                weight: node.own.seconds(),
                ..absent
            }
        };
        chart = chart.panel(heading(outcome), merged.iter().zip(alone).map(node).collect());
    }
    if is_small {
        let when = if has_rounds { "the round in which" } else { "the place in the order in which" };
        let caption = format!(
            "A node's number is {when} it was taken from a pool, and its colour is the processor that took it. One that \
             was never taken has the colour of the processor that bounded it, and a solution is numbered by when it was \
             found. Below each are its name and its bound or value."
        );
        return Captioned { chart: Chart::NodeLink(chart), caption };
    }
    let caption = "Each cell is a subtree, as wide as the work in it, and lies below its parent. Its colour is the \
                   processor that took its top node from a pool.";
    Captioned { chart: Chart::Icicle(chart, Axis::linear("work").unit(Unit::Seconds)), caption: caption.to_owned() }
}

fn heading(outcome: &Outcome) -> String {
    let length = outcome.rounds.map_or_else(|| seconds(outcome.simulated_seconds), |rounds| amount(rounds, "round"));
    let stopped = if outcome.status.is_finished() { "" } else { "stopped after " };
    let processors = amount(outcome.per_processor.len() as u64, "processor");
    format!("{processors}: {stopped}{length}, {}", amount(outcome.nodes_bounded, "node"))
}

/// Every node of any tree, level by level, and siblings from left to right.
fn merge(trees: &[&SearchTree]) -> Vec<Merged> {
    let twins: Vec<_> =
        trees.iter().map(|tree| trees.iter().map(|other| tree.twins(other)).collect::<Vec<_>>()).collect();
    let mut merged = vec![Merged { parent: None, places: vec![Some(0); trees.len()] }];
    let mut next = 0;
    while next < merged.len() {
        for (side, tree) in trees.iter().enumerate() {
            for &child in merged[next].places[side]
                .iter()
                .flat_map(|&place| tree.nodes[place].children.iter().rev())
                .collect::<Vec<_>>()
            {
                let places: Vec<_> = twins[side].iter().map(|twins| twins[child]).collect();
                if places[..side].iter().all(Option::is_none) {
                    merged.push(Merged { parent: Some(next), places });
                }
            }
        }
        next += 1;
    }
    merged
}

/// Whether the run on `side` went further with each node than the other did, as far as the other's tree can tell.
fn searched_alone(merged: &[Merged], trees: &[&SearchTree], side: usize) -> Vec<bool> {
    let node = |merged: &Merged, side: usize| merged.places[side].map(|place| &trees[side].nodes[place]);
    let steps =
        |it: Option<&SearchNode>| it.map_or(0, |it| u8::from(it.bounded.is_some()) + u8::from(it.taken.is_some()));
    let other = trees.len() - 1 - side;
    let mut is_hidden = Vec::with_capacity(merged.len());
    for it in merged {
        let is_folded =
            |parent: usize| is_hidden[parent] || node(&merged[parent], other).is_some_and(|it| it.folded() > 0);
        is_hidden.push(it.parent.is_some_and(is_folded));
    }
    merged.iter().zip(is_hidden).map(|(it, hidden)| !hidden && steps(node(it, side)) > steps(node(it, other))).collect()
}

fn shape(node: &SearchNode, outcome: &Outcome) -> Shape {
    match node.bounded.map(|bounded| bounded.fate) {
        Some(Fate::Solution) => Shape::Solution,
        Some(Fate::CutOff | Fate::Infeasible) => Shape::Pruned,
        // In a run that was stopped, it may still wait in a pool.
        Some(Fate::Survived) | None if node.taken.is_none() && outcome.status.is_finished() => Shape::Pruned,
        Some(Fate::Survived) | None => Shape::Plain,
    }
}

fn notes(node: &SearchNode, name: String, scale: ValueScale) -> Vec<String> {
    let at_best = |cost| format!("{} {}", if scale.maximises() { '≤' } else { '≥' }, scale.shown(cost));
    let bound = match node.bounded.map(|bounded| (bounded.fate, bounded.bound)) {
        Some((Fate::Solution, Some(value))) => Some(format!("= {}", scale.shown(value))),
        Some((_, Some(bound))) => (bound > Cost::MIN).then(|| at_best(bound)),
        Some((_, None)) => Some("none".to_owned()),
        None => node.key.map(at_best),
    };
    let folded = (node.folded() > 0).then(|| format!("+{} more", count(node.folded())));
    [Some(name), bound, folded].into_iter().flatten().collect()
}
