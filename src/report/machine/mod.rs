//! The machine of a run, drawn: how busy each processor was, and what each link carried.

mod layout;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::chart::{Axis, Captioned, Chart, Edge, Graph, HeatMap, Mark, Value, Vertex};
use crate::format::{Unit, count};
use crate::machine::{Disturbance, Machine, Part, Routes, SWITCH};
use crate::names::{counted, listed};
use crate::run::{Outcome, Spec};
use crate::study::explain::LinkBytes;

/// A machine with more nodes is a heat map.
const MOST_NODES: u64 = 64;
const MOST_CELLS: usize = 1024;
const MOST_COLUMNS: usize = 64;
/// A caption names no more disturbances than this.
const MOST_NAMED: usize = 6;

/// A run, by the machine's processors.
struct View<'a> {
    machine: Machine,
    routes: Routes,
    outcome: &'a Outcome,
    /// The share of its time that each spent bounding and on its pool.
    busy: Vec<f64>,
    /// Those that began before the run ended.
    disturbances: Vec<Disturbance>,
}

/// Whether the picture of a run of `spec` shows its links.
pub fn shows_links(spec: &Spec) -> bool {
    let machine = spec.hardware();
    machine.nodes() <= MOST_NODES && (machine.nodes() > 1 || machine.processors == 1)
}

pub fn draw(name: &str, spec: &Spec, outcome: &Outcome, carried: &LinkBytes) -> Captioned {
    let machine = spec.hardware();
    let mut busy = vec![0.0; outcome.per_processor.len()];
    for one in &outcome.per_processor {
        let work = one.nanoseconds.bounding + one.nanoseconds.pool;
        busy[one.placed_on.unwrap_or(one.processor)] = work as f64 / outcome.simulated_nanoseconds.max(1) as f64;
    }
    let disturbances = machine.disturbances.0.iter().filter(|it| it.from.0 <= outcome.simulated_nanoseconds);
    let routes = machine.routes().expect("a machine that has been run on has routes");
    let view = View { disturbances: disturbances.copied().collect(), machine, routes, outcome, busy };
    let title = format!("{name} on {}, {}", spec.machine.name, counted(spec.processors(), "processor"));
    let (chart, how) = if shows_links(spec) { view.graph(title, carried) } else { view.heat_map(title) };
    let busiest = outcome.busiest_link.map(|link| format!("The busiest link was {link}."));
    let sentences = [Some(how), busiest, view.disturbed()].into_iter().flatten();
    Captioned { chart, caption: Vec::from_iter(sentences).join(" ") }
}

impl View<'_> {
    fn mean_busy(&self, processors: Range<usize>) -> f64 {
        self.busy[processors.clone()].iter().sum::<f64>() / processors.len() as f64
    }

    fn has_disturbed(&self, processors: &Range<usize>) -> bool {
        self.disturbances.iter().any(|it| matches!(it.part, Part::Processor(one) if processors.contains(&one)))
    }

    /// The node of each rank.
    fn nodes_by_rank(&self) -> Vec<usize> {
        let processors = self.outcome.per_processor.iter().map(|one| one.placed_on.unwrap_or(one.processor));
        processors.map(|processor| processor / self.machine.cores()).collect()
    }

    fn graph(&self, title: String, carried: &LinkBytes) -> (Chart, String) {
        let nodes = self.machine.nodes() as usize;
        let has_cores = self.machine.cores() > 1;
        let places = layout::places(&self.machine, &self.routes);
        let vertex = |(node, &at): (usize, _)| match node < nodes {
            true => Vertex {
                at,
                label: node.to_string(),
                share: Some(self.mean_busy(self.machine.cores_of(node))),
                is_marked: self.has_disturbed(&self.machine.cores_of(node)),
                ..Vertex::default()
            },
            false => Vertex { at, label: "switch".to_owned(), ..Vertex::default() },
        };
        let mut vertices = Vec::from_iter(places.iter().enumerate().map(vertex));
        let by_rank = self.nodes_by_rank();
        let shows_ranks = !has_cores && !by_rank.is_sorted();
        for (rank, &node) in by_rank.iter().enumerate().filter(|_| shows_ranks) {
            vertices[node].tag = rank.to_string();
        }
        let neighbours = by_rank.iter().zip(by_rank.iter().cycle().skip(1)).filter(|(a, b)| a != b);
        let overlay = BTreeSet::from_iter(neighbours.map(|(&a, &b)| (a.min(b), a.max(b))));

        let bytes = self.bytes_by_link(carried);
        let edge = |(a, b): (usize, usize)| Edge {
            ends: (a, b.min(nodes)),
            weight: bytes.get(&(a, b)).map_or(0.0, |&bytes| bytes as f64),
            is_marked: self.disturbances.iter().any(|it| it.part == Part::Link(a, b)),
        };
        let graph = Graph {
            title,
            vertices,
            edges: self.routes.links().map(edge).collect(),
            overlay: overlay.into_iter().collect(),
            share_name: "busy".to_owned(),
            weight_unit: Unit::Bytes,
            weightless_name: "unused link".to_owned(),
            overlay_name: if shows_ranks { "logical ring, and ranks" } else { "logical ring" }.to_owned(),
            mark_name: "disturbed".to_owned(),
        };
        let disc = match has_cores {
            true => format!("a node of up to {}", counted(self.machine.cores(), "core")),
            false => "a processor".to_owned(),
        };
        let how = format!(
            "A disc is {disc}, shaded by the share of the run that went to bounding and pools. A link is as wide as the \
             bytes that it carried, both ways together."
        );
        (graph.into(), how)
    }

    fn bytes_by_link(&self, carried: &LinkBytes) -> BTreeMap<(usize, usize), u64> {
        let mut bytes = BTreeMap::<_, u64>::new();
        for (&(from, to), &amount) in &carried.0 {
            let [a, b] = [from.min(to), from.max(to)].map(|processor| processor / self.machine.cores());
            for link in if self.machine.has_switch() { vec![(a, SWITCH), (b, SWITCH)] } else { vec![(a, b)] } {
                let sum = bytes.entry(link).or_default();
                *sum = sum.saturating_add(amount);
            }
        }
        bytes
    }

    /// A cell holds whole nodes. The rows are those of a torus, where that fits.
    fn heat_map(&self, title: String) -> (Chart, String) {
        let processors = self.busy.len();
        let cores = if self.machine.nodes() > 1 { self.machine.cores() } else { 1 };
        let in_cell = cores * (processors.div_ceil(cores).div_ceil(MOST_CELLS)).next_power_of_two();
        let cells = processors.div_ceil(in_cell);
        let of_torus =
            self.routes.columns().filter(|&columns| in_cell == cores && (2..=MOST_COLUMNS).contains(&columns));
        let columns = of_torus.unwrap_or_else(|| cells.isqrt().next_power_of_two());
        let cell = |first: usize| {
            let own = first..processors.min(first + in_cell);
            let is_an_end = |end: usize| end != SWITCH && own.contains(&(end * self.machine.cores()));
            let has_link = |it: &Disturbance| matches!(it.part, Part::Link(a, b) if is_an_end(a) || is_an_end(b));
            let is_marked = self.has_disturbed(&own) || self.disturbances.iter().any(has_link);
            Value::from(self.mean_busy(own)).mark(if is_marked { Mark::Hollow } else { Mark::Solid })
        };
        let colour = Axis::linear("busy").unit(Unit::Percent).including(1.0);
        let offsets = (0..columns).map(|column| format!("+{}", column * in_cell));
        let mut map = HeatMap::new("processors further on", offsets, "first processor of the row", colour);
        for first in (0..processors).step_by(columns * in_cell) {
            let firsts = (first..processors).step_by(in_cell).take(columns);
            map = map.row(count(first as u64), firsts.map(cell));
        }
        let what = if in_cell == 1 { "a processor".to_owned() } else { counted(in_cell, "processor") };
        let how = format!("A cell is {what}, shaded by the share of the run that went to bounding and pools.");
        (map.title(title).key(Mark::Hollow, "disturbed, or the end of a disturbed link").into(), how)
    }

    fn disturbed(&self) -> Option<String> {
        let mut names = Vec::from_iter(self.disturbances.iter().take(MOST_NAMED).map(Disturbance::to_string));
        if self.disturbances.len() > MOST_NAMED {
            names.push(format!("{} more", self.disturbances.len() - MOST_NAMED));
        }
        (!names.is_empty()).then(|| format!("Disturbed: {}.", listed(&names)))
    }
}
