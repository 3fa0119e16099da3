//! One tree as an icicle plot: a row for each depth, and below each node its children, as wide as their subtrees weigh.

use super::canvas::Canvas;
use super::colour::Colour;
use super::frame::Frame;
use super::node::TreeNode;
use super::text::Type;

/// Of a deeper tree, only every second, third, ... depth gets a row.
const MOST_ROWS: usize = 32;
/// Depths that hold less than this share of the weight would not show, and get no row.
const LEAST_ROW: f64 = 0.002;
/// Thinner cells are folded into columns of this many pixels, so that the picture's size is bounded.
const COLUMN: f64 = 2.0;
/// The share of a row's height that the strip of emphasis takes.
const STRIP: f64 = 0.25;

/// A node with all that is below it.
#[derive(Clone, Copy, Default)]
pub struct IcicleCell {
    pub start: f64,
    pub weight: f64,
    pub emphasised: f64,
    pub depth: usize,
}

/// The thin cells that share a column: their weight, how much of it has emphasis, and the heaviest of them.
#[derive(Clone, Copy, Default)]
struct Folded {
    weight: f64,
    emphasised: f64,
    heaviest: (f64, usize),
}

pub struct Icicle<'a> {
    nodes: &'a [TreeNode],
    pub subtrees: Vec<IcicleCell>,
    pub weight: f64,
    pub depths: usize,
}

/// The depths that get a row in a chart that has so many `depths`, as their number and the step between them.
pub(super) fn rows_of(depths: usize) -> (usize, usize) {
    let step = depths.div_ceil(MOST_ROWS).max(1);
    (depths.div_ceil(step), step)
}

impl<'a> Icicle<'a> {
    pub fn new(nodes: &'a [TreeNode]) -> Self {
        let own = |node: &TreeNode| if node.weight.is_finite() { node.weight.max(0.0) } else { 0.0 };
        // The entry after the last is the parent of the roots.
        let mut subtrees = vec![IcicleCell::default(); nodes.len() + 1];
        for (index, node) in nodes.iter().enumerate().rev() {
            subtrees[index].weight += own(node);
            subtrees[index].emphasised += if node.emphasis { own(node) } else { 0.0 };
            let IcicleCell { weight, emphasised, .. } = subtrees[index];
            let parent = node.parent.unwrap_or(nodes.len());
            subtrees[parent].weight += weight;
            subtrees[parent].emphasised += emphasised;
        }
        let mut next_start = vec![0.0; nodes.len() + 1];
        for (index, node) in nodes.iter().enumerate() {
            let parent = node.parent.unwrap_or(nodes.len());
            subtrees[index].depth = node.parent.map_or(0, |parent| subtrees[parent].depth + 1);
            subtrees[index].start = next_start[parent];
            next_start[index] = next_start[parent];
            next_start[parent] += subtrees[index].weight;
        }
        let weight = subtrees.pop().map_or(0.0, |all| all.weight);
        let mut rows = vec![0.0; subtrees.iter().map(|cell| cell.depth + 1).max().unwrap_or(0)];
        subtrees.iter().for_each(|cell| rows[cell.depth] += cell.weight);
        let depths = rows.partition_point(|&row| row > weight * LEAST_ROW);
        Self { nodes, subtrees, weight, depths }
    }

    /// Draws every `step`th depth into `frame`, whose upright scale counts rows.
    pub fn draw(&self, canvas: &Canvas, frame: &Frame, step: usize, fill: impl Fn(&TreeNode) -> Option<Colour>) {
        let fill = |index: usize| fill(&self.nodes[index]).unwrap_or(Colour::PALE);
        let cell = |(left, right): (f64, f64), row: usize, colour: Colour, emphasised: f64| {
            let top = frame.y(row as f64);
            let bottom = frame.y(row as f64 + 1.0) - 1.0;
            canvas.rectangle((left, top), (right, bottom), colour);
            if emphasised > 0.0 {
                let corner = (left + (right - left) * emphasised, bottom);
                canvas.rectangle((left, bottom - (bottom - top) * STRIP), corner, Colour::INK);
            }
        };
        let columns = ((frame.right - frame.left) / COLUMN) as usize + 1;
        let mut folded = vec![vec![Folded::default(); columns]; self.depths.div_ceil(step)];
        for (index, subtree) in self.subtrees.iter().enumerate() {
            let IcicleCell { start, weight, emphasised, depth } = *subtree;
            let left = frame.x(start);
            let right = frame.x(start + weight);
            let row = depth / step;
            if weight <= 0.0 || depth >= self.depths || depth % step != 0 {
                continue;
            }
            if right - left < COLUMN {
                let column = &mut folded[row][(((left + right) / 2.0 - frame.left) / COLUMN) as usize];
                let heaviest = if weight > column.heaviest.0 { (weight, index) } else { column.heaviest };
                *column =
                    Folded { weight: column.weight + weight, emphasised: column.emphasised + emphasised, heaviest };
                continue;
            }
            cell((left, right - 0.5), row, fill(index), emphasised / weight);
            let label = &self.nodes[index].label;
            if Type::SMALL.width(label) + 4.0 <= right - left && frame.y(1.0) - frame.y(0.0) >= 13.0 {
                let set = Type { colour: fill(index).contrast(), ..Type::SMALL };
                canvas.text(label, ((left + right) / 2.0, frame.y(row as f64 + 0.42)), set);
            }
        }
        let pixels = (frame.x(self.weight) - frame.x(0.0)) / self.weight;
        for (row, columns) in folded.iter().enumerate() {
            // Each is as wide as what it holds, so that folding adds no weight.
            for (column, thin) in columns.iter().enumerate().filter(|(_, thin)| thin.weight * pixels >= 0.125) {
                let left = frame.left + column as f64 * COLUMN;
                let right = left + (thin.weight * pixels).clamp(0.25, COLUMN);
                cell((left, right), row, fill(thin.heaviest.1), thin.emphasised / thin.weight);
            }
        }
    }
}
