//! Trees side by side, as nodes and edges or as icicle plots. Plotters has neither.

use plotters::prelude::LabelAreaPosition;
use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::canvas::Paper;
use super::colour::Colour;
use super::drawing::Drawing;
use super::frame::{Area, Frame, across, rows};
use super::icicle::{Icicle, rows_of};
use super::legend::{Header, Sample};
use super::node::{Shape, TreeNode};
use super::node_link::{HIGHLIGHT, NodeLink};
use super::text::Type;
use crate::format::figure::FigureOptions;

const MARGIN: f64 = 6.0;
/// Icicle plots that would be narrower stand one above the other.
const NARROWEST: f64 = 280.0;
/// Icicle plots share a scale unless one weighs this many times as much as another.
const GREATEST_RATIO: f64 = 10.0;

/// Panels that each hold a tree, under one legend.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trees {
    title: String,
    categories: Vec<(String, Colour)>,
    keys: Vec<(Shape, String)>,
    emphasis: String,
    panels: Vec<(String, Vec<TreeNode>)>,
}

impl Trees {
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds the next category, counted from 0. An empty name keeps it out of the legend.
    pub fn category(mut self, name: impl Into<String>, colour: Colour) -> Self {
        self.categories.push((name.into(), colour));
        self
    }

    /// Says in the legend what `shape` means, if any node has it.
    pub fn key(mut self, shape: Shape, meaning: impl Into<String>) -> Self {
        self.keys.push((shape, meaning.into()));
        self
    }

    /// Says in the legend what emphasis means, if any node has it.
    pub fn emphasis(self, meaning: impl Into<String>) -> Self {
        Self { emphasis: meaning.into(), ..self }
    }

    /// Adds a tree to the right of the others. Panics if a node comes before its parent.
    pub fn panel(mut self, title: impl Into<String>, nodes: Vec<TreeNode>) -> Self {
        assert!(nodes.iter().enumerate().all(|(index, node)| node.parent < Some(index)), "a parent comes first");
        self.panels.push((title.into(), nodes));
        self
    }

    fn nodes(&self) -> impl Iterator<Item = &TreeNode> {
        self.panels.iter().flat_map(|(_, nodes)| nodes)
    }

    fn fill(&self, node: &TreeNode) -> Option<Colour> {
        node.category.map(|index| self.categories.get(index).map_or(Colour::distinct(index), |category| category.1))
    }

    fn header(&self, options: &FigureOptions, width: f64, keys: &[(Shape, String)], emphasis: Colour) -> Header {
        let categories = self.categories.iter().map(|(name, colour)| (name.clone(), Sample::Block(*colour)));
        let keys = keys.iter().filter(|(shape, _)| self.nodes().any(|node| node.shape == *shape));
        let keys = keys.map(|(shape, meaning)| (meaning.clone(), Sample::Node(*shape)));
        let emphasis = self.nodes().any(|node| node.emphasis).then(|| (self.emphasis.clone(), Sample::Block(emphasis)));
        Header::new(options.title.as_ref().unwrap_or(&self.title), width, categories.chain(keys).chain(emphasis))
    }

    /// The panels' titles, broken to this width, and the room that they take.
    fn captions(&self, width: f64) -> (Vec<String>, f64) {
        let captions: Vec<_> =
            self.panels.iter().map(|(title, _)| Type::TITLE.wrapped(title, width - 2.0 * MARGIN)).collect();
        let height = Type::TITLE.tallest(&captions) + 10.0;
        (captions, height)
    }

    /// The picture grows as wide as its trees need. To keep to a given width they stand one above the other, and then shrink.
    pub(super) fn draw_node_link(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let trees: Vec<_> = self.panels.iter().map(|(_, nodes)| NodeLink::new(nodes)).collect();
        let count = trees.len().max(1);
        let widest = trees.iter().map(|tree| tree.width + 2.0 * MARGIN).fold(0.0, f64::max);
        let abreast = if options.width.is_some() && widest * count as f64 > sheet.width { 1 } else { count };
        let width = sheet.width.max(widest * abreast as f64);
        let header = self.header(options, width, &self.keys, HIGHLIGHT);
        let (captions, caption) = self.captions(width / abreast as f64);
        let pitch = caption + 6.0 + trees.iter().map(|tree| tree.height).fold(0.0, f64::max);
        let height = header.height() + pitch * (count / abreast) as f64;
        let (width, height) = match (sheet.height, options.width) {
            (Some(asked), Some(_)) => {
                let times = (width / sheet.width).max(height / asked);
                (sheet.width * times, asked * times)
            }
            (asked, _) => (width, asked.map_or(height, |asked| asked.max(height))),
        };
        let each = width / abreast as f64;
        sheet.render((width, height), |canvas| {
            header.draw(canvas);
            for (index, (title, tree)) in captions.iter().zip(&trees).enumerate() {
                let left = (index % abreast) as f64 * each;
                let top = header.height() + (index / abreast) as f64 * pitch;
                if left > 0.0 {
                    canvas.line(&[(left, top), (left, top + pitch - MARGIN)], Colour::PALE, 1.0);
                }
                canvas.lines(title, (left + each / 2.0, top + caption / 2.0 - 4.0), Type::TITLE);
                tree.draw(canvas, (left + (each - tree.width) / 2.0, top + caption + 6.0), |node| self.fill(node));
            }
        })
    }

    /// The weight of each subtree along `axis`. A dark strip shows the share of it that has emphasis.
    pub(super) fn draw_icicle(&self, axis: &Axis, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let axis = axis.changed(&options.x_label, None);
        let trees: Vec<_> = self.panels.iter().map(|(_, nodes)| Icicle::new(nodes)).collect();
        let (count, step) = rows_of(trees.iter().map(|tree| tree.depths).max().unwrap_or(0));
        let depths: Vec<String> = (0..count).map(|row| (row * step).to_string()).collect();
        let header = self.header(options, sheet.width, &[], Colour::INK);
        let panels = trees.len().max(1);
        let abreast = if sheet.width / panels as f64 >= NARROWEST { panels } else { 1 };
        let each = sheet.width / abreast as f64;
        let (captions, caption) = self.captions(each);
        let pitch = sheet.height.map(|height| (height - header.height()) / (panels / abreast) as f64);
        let heaviest = trees.iter().map(|tree| tree.weight).fold(0.0, f64::max);
        let whole = Area::below(&header, &sheet);
        let mut frames = Vec::<Frame>::new();
        for (index, tree) in trees.iter().enumerate() {
            let left = (index % abreast) as f64 * each;
            let top = index.checked_sub(abreast).map_or(whole.top, |above| frames[above].end());
            let end = if tree.weight * GREATEST_RATIO < heaviest { tree.weight } else { heaviest };
            frames.push(Frame::fit(
                Area { left, right: left + each, top: top + caption, bottom: pitch.map(|pitch| top + pitch), ..whole },
                sheet.scaled((count as f64 * 26.0).clamp(60.0, 512.0)),
                |height| rows(options.y_label.as_deref().unwrap_or("depth"), &depths, height),
                |width| across(&axis, [0.0, end].into_iter(), width, 0.0),
            ));
        }
        sheet.render((sheet.width, frames.iter().map(Frame::end).fold(header.height(), f64::max)), |canvas| {
            header.draw(canvas);
            for ((title, tree), frame) in captions.iter().zip(&trees).zip(&frames) {
                frame.draw(canvas, LabelAreaPosition::Left);
                canvas.lines(title, (frame.area.left + each / 2.0, frame.top - caption / 2.0 - 2.0), Type::TITLE);
                tree.draw(canvas, frame, step, |node| self.fill(node));
            }
        })
    }
}
