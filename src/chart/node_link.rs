//! One tree as nodes and edges, from the root down.

use super::canvas::Canvas;
use super::colour::Colour;
use super::node::{Shape, TreeNode};
use super::text::Type;

/// What lies behind a node with emphasis, and behind the edge to it.
pub(super) const HIGHLIGHT: Colour = Colour(255, 226, 82);
pub const RADIUS: f64 = 12.0;
/// The least room between neighbours, and the height that an edge spans.
const GAP: (f64, f64) = (9.0, 24.0);
const WIDEST_NOTE: f64 = 110.0;

/// Each node's place, with a parent above the middle of its children and subtrees as close as they can stand.
pub struct NodeLink<'a> {
    nodes: &'a [TreeNode],
    /// Each node's notes, broken into lines.
    pub notes: Vec<String>,
    /// Each node's distance from the left edge, and its depth.
    pub places: Vec<(f64, usize)>,
    level_height: f64,
    pub width: f64,
    pub height: f64,
}

/// A subtree's left and right edge at each depth, from the place of its root.
type Outline = Vec<(f64, f64)>;

impl<'a> NodeLink<'a> {
    pub fn new(nodes: &'a [TreeNode]) -> Self {
        // The entry after the last is the parent of the roots.
        let mut children = vec![Vec::new(); nodes.len() + 1];
        for (index, node) in nodes.iter().enumerate() {
            children[node.parent.unwrap_or(nodes.len())].push(index);
        }
        let mut outlines = vec![Outline::new(); nodes.len()];
        let mut offsets = vec![0.0; nodes.len()];
        let broken = |note: &String| Type::SMALL.wrapped(note, WIDEST_NOTE);
        let notes: Vec<_> =
            nodes.iter().map(|node| node.notes.iter().map(broken).collect::<Vec<_>>().join("\n")).collect();
        for index in (0..nodes.len()).rev() {
            let half = (Type::SMALL.width(&notes[index]) / 2.0).max(RADIUS) + GAP.0 / 2.0;
            let below = side_by_side(&children[index], &mut outlines, &mut offsets);
            outlines[index] = [(-half, half)].into_iter().chain(below).collect();
        }
        let whole = side_by_side(&children[nodes.len()], &mut outlines, &mut offsets);
        let (left, right) = whole.iter().fold((0.0, 0.0), |all, row| (row.0.min(all.0), row.1.max(all.1)));
        let mut places: Vec<(f64, usize)> = Vec::new();
        for (node, offset) in nodes.iter().zip(offsets) {
            places.push(node.parent.map_or((offset - left, 0), |up| (places[up].0 + offset, places[up].1 + 1)));
        }
        let level_height = 2.0 * RADIUS + Type::SMALL.tallest(&notes) + GAP.1;
        Self { nodes, notes, places, level_height, width: right - left, height: whole.len() as f64 * level_height }
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): (f64, f64), fill: impl Fn(&TreeNode) -> Option<Colour>) {
        let centre = |index: usize| {
            let (x, depth) = self.places[index];
            (left + x, top + RADIUS + depth as f64 * self.level_height)
        };
        let edge = |index: usize| {
            let parent = self.nodes[index].parent?;
            let from = centre(parent);
            let to = centre(index);
            let notes = Type::SMALL.height(&self.notes[parent]);
            Some([(from.0, from.1 + RADIUS + notes + notes.min(4.0)), (to.0, to.1 - RADIUS)])
        };
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.emphasis) {
            edge(index).into_iter().for_each(|edge| canvas.line(&edge, HIGHLIGHT, 6.0));
            node.shape.fill(canvas, centre(index), RADIUS + 4.0, HIGHLIGHT);
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let width = if node.emphasis { 2.0 } else { 1.0 };
            edge(index).into_iter().for_each(|edge| canvas.line(&edge, node.shape.outline(), width));
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let (x, y) = centre(index);
            let fill = fill(node).unwrap_or(Colour::WHITE);
            node.shape.draw(canvas, (x, y), RADIUS, fill, !node.label.is_empty());
            let size = Type::LABEL.size * ((2.0 * RADIUS - 4.0) / Type::LABEL.width(&node.label)).min(1.0);
            let set = Type { size, colour: fill.contrast(), ..Type::LABEL };
            canvas.text(&node.label, (x, y), set);
            let faint = Colour::GREY.towards(Colour::WHITE, 0.35);
            let set = Type { colour: if node.shape == Shape::Absent { faint } else { Colour::INK }, ..Type::SMALL };
            canvas.lines(&self.notes[index], (x, y + RADIUS + 2.0 + set.height(&self.notes[index]) / 2.0), set);
        }
    }
}

/// Pushes the subtrees of `roots` together, notes each one's offset from their middle, and gives their outline.
fn side_by_side(roots: &[usize], outlines: &mut [Outline], offsets: &mut [f64]) -> Outline {
    let mut all = Outline::new();
    let mut shift = 0.0;
    for &root in roots {
        let next = std::mem::take(&mut outlines[root]);
        shift = all.iter().zip(&next).map(|(all, next)| all.1 - next.0).fold(0.0, f64::max);
        offsets[root] = shift;
        for (depth, (left, right)) in next.into_iter().enumerate() {
            match all.get_mut(depth) {
                Some(row) => row.1 = right + shift,
                None => all.push((left + shift, right + shift)),
            }
        }
    }
    let middle = shift / 2.0;
    roots.iter().for_each(|&root| offsets[root] -= middle);
    all.into_iter().map(|(left, right)| (left - middle, right - middle)).collect()
}
