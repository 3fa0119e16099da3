//! Vertices at given places, shaded by a share, and edges as wide as their weights.
//!
//! Plotters has no graphs.

use serde::{Deserialize, Serialize};

use super::canvas::{Canvas, Paper, Xy};
use super::colour::Colour;
use super::drawing::Drawing;
use super::legend::{Header, Sample};
use super::stroke::Stroke;
use super::text::Type;
use crate::format::Unit;
use crate::format::figure::FigureOptions;

const LARGEST_RADIUS: f64 = 19.0;
/// A vertex' radius is at most this share of the distance to the nearest other.
const RADIUS_OF_GAP: f64 = 0.3;
/// The heaviest edge is this share of a radius wide.
const WIDEST: f64 = 0.55;
const HAIRLINE: f64 = 0.6;
const CURVE_STEPS: u8 = 12;
const EDGE: Colour = Colour(125, 140, 155);
const OVERLAY: Colour = Colour::ORANGE;
const OVERLAY_DASH: Stroke = Stroke::of_series(1);
const MARK: Colour = Colour(200, 20, 40);

/// The names say in the legend what each thing is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Graph {
    pub title: String,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// Pairs of vertices that get a dashed line over all edges.
    pub overlay: Vec<(usize, usize)>,
    pub share_name: String,
    pub weight_unit: Unit,
    pub weightless_name: String,
    pub overlay_name: String,
    pub mark_name: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Vertex {
    /// In any unit, and downwards. No two may have one place.
    pub at: Xy,
    pub label: String,
    /// Stands beside it, in the overlay's colour.
    pub tag: String,
    /// From 0 to 1. Without one it is grey.
    pub share: Option<f64>,
    pub is_marked: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Edge {
    pub ends: (usize, usize),
    pub weight: f64,
    pub is_marked: bool,
}

/// The vertices' places on the sheet.
struct Placed {
    centres: Vec<Xy>,
    radius: f64,
    middle: Xy,
    bottom: f64,
}

fn distance(a: Xy, b: Xy) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

impl Graph {
    pub(super) fn draw(&self, options: &FigureOptions) -> Drawing {
        let sheet = Paper::new(options);
        let heaviest = self.edges.iter().map(|edge| edge.weight).fold(0.0, f64::max);
        let title = options.title.as_ref().unwrap_or(&self.title);
        // The legend's height does not depend on the width of its sample, which depends on the room that it leaves.
        let placed = self.placed(&sheet, Header::new(title, sheet.width, self.keys(heaviest, 1.0)).height());
        let widest = WIDEST * placed.radius;
        let header = Header::new(title, sheet.width, self.keys(heaviest, widest));
        let width = |edge: &Edge| (widest * edge.weight / heaviest).max(HAIRLINE);
        let mut edges = self.edges.clone();
        edges.sort_by(|a, b| a.is_marked.cmp(&b.is_marked).then(a.weight.total_cmp(&b.weight)));

        sheet.render((sheet.width, placed.bottom), |canvas| {
            header.draw(canvas);
            for edge in &edges {
                let colour = match edge {
                    Edge { is_marked: true, .. } => MARK,
                    Edge { weight: 0.0, .. } => Colour::PALE,
                    _ => EDGE,
                };
                canvas.line(&placed.curve(edge.ends), colour, width(edge));
            }
            self.overlay.iter().for_each(|&ends| canvas.curve(&placed.curve(ends), OVERLAY, OVERLAY_DASH));
            for edge in edges.iter().filter(|edge| edge.is_marked) {
                let middle = placed.middle_of(edge.ends);
                canvas.disc(middle, 0.4 * placed.radius, Colour::WHITE);
                canvas.cross(middle, 0.25 * placed.radius, MARK);
            }
            for (vertex, &centre) in self.vertices.iter().zip(&placed.centres) {
                vertex.draw(canvas, centre, placed.radius);
            }
        })
    }

    fn keys(&self, heaviest: f64, widest: f64) -> Vec<(String, Sample)> {
        let shade = |percent: u8| {
            let name = if percent == 100 { format!("100% {}", self.share_name) } else { format!("{percent}%") };
            (name, Sample::Block(Colour::ramp(f64::from(percent) / 100.0)))
        };
        let mut keys = Vec::from([0, 25, 50, 75, 100].map(shade));
        if heaviest > 0.0 {
            keys.push((self.weight_unit.show(heaviest), Sample::Stroke(EDGE, widest)));
        }
        if self.edges.iter().any(|edge| edge.weight == 0.0 && !edge.is_marked) {
            keys.push((self.weightless_name.clone(), Sample::Stroke(Colour::PALE, 1.0)));
        }
        if !self.overlay.is_empty() {
            keys.push((self.overlay_name.clone(), Sample::Line(OVERLAY, OVERLAY_DASH, None)));
        }
        if self.edges.iter().any(|edge| edge.is_marked) || self.vertices.iter().any(|vertex| vertex.is_marked) {
            keys.push((self.mark_name.clone(), Sample::Stroke(MARK, 3.0)));
        }
        keys
    }

    /// As large as fits below `top`, but with no more than a few radii between neighbours.
    fn placed(&self, sheet: &Paper, top: f64) -> Placed {
        let places = Vec::from_iter(self.vertices.iter().map(|vertex| vertex.at));
        let range = |of: fn(&Xy) -> f64| {
            let least = places.iter().map(of).fold(f64::INFINITY, f64::min);
            (least, places.iter().map(of).fold(least, f64::max) - least)
        };
        let (left, across) = range(|at| at.0);
        let (upper, down) = range(|at| at.1);
        let gaps =
            places.iter().enumerate().flat_map(|(index, &a)| places[..index].iter().map(move |&b| distance(a, b)));
        let gap = gaps.reduce(f64::min).unwrap_or(1.0);
        // Room for a vertex, and for an edge that bends round it.
        let margin = (0.09 * sheet.width).min(3.0 * LARGEST_RADIUS);
        let height = sheet.height.map_or(0.8 * sheet.width, |height| (height - top).max(4.0 * margin));
        let fitting = ((sheet.width - 2.0 * margin) / across).min((height - 2.0 * margin) / down);
        let scale = fitting.min(8.0 * LARGEST_RADIUS / gap);
        let height = sheet.height.map_or(down * scale + 2.0 * margin, |_| height);
        let middle = (sheet.width / 2.0, top + height / 2.0);
        let on_sheet =
            |&(x, y): &Xy| (middle.0 + (x - left - across / 2.0) * scale, middle.1 + (y - upper - down / 2.0) * scale);
        let radius = (RADIUS_OF_GAP * gap * scale).min(LARGEST_RADIUS).min(margin / 2.5);
        Placed { centres: places.iter().map(on_sheet).collect(), radius, middle, bottom: top + height }
    }
}

impl Placed {
    /// A straight line, or where that would touch another vertex, a parabola that passes it.
    fn curve(&self, ends: (usize, usize)) -> Vec<Xy> {
        let [from, to] = [ends.0.min(ends.1), ends.0.max(ends.1)].map(|end| self.centres[end]);
        let length = distance(from, to);
        let along = ((to.0 - from.0) / length, (to.1 - from.1) / length);
        let offset = |(x, y): Xy| (y - from.1) * along.0 - (x - from.0) * along.1;
        let progress = |(x, y): Xy| ((x - from.0) * along.0 + (y - from.1) * along.1) / length;
        let is_in_the_way = |at: &&Xy| (0.01..0.99).contains(&progress(**at)) && offset(**at).abs() < 1.3 * self.radius;
        let Some(&obstacle) = self.centres.iter().find(is_in_the_way) else { return vec![from, to] };
        // Away from the obstacle, and outwards if that is on the line.
        let side = if offset(obstacle).abs() > 0.5 { offset(obstacle) } else { offset(self.middle) + 0.5 };
        let height = -side.signum() * (1.3 * self.radius + self.radius.min(0.05 * length) - offset(obstacle).abs());
        let point = |step: u8| {
            let share = f64::from(step) / f64::from(CURVE_STEPS);
            let aside = 4.0 * share * (1.0 - share) * height;
            (from.0 + share * length * along.0 - aside * along.1, from.1 + share * length * along.1 + aside * along.0)
        };
        (0..=CURVE_STEPS).map(point).collect()
    }

    fn middle_of(&self, ends: (usize, usize)) -> Xy {
        let curve = self.curve(ends);
        let [a, b] = [curve[(curve.len() - 1) / 2], curve[curve.len() / 2]];
        (a.0.midpoint(b.0), a.1.midpoint(b.1))
    }
}

impl Vertex {
    fn draw(&self, canvas: &Canvas, (x, y): Xy, radius: f64) {
        let fill = self.share.map_or(Colour::PALE, Colour::ramp);
        if self.is_marked {
            canvas.disc((x, y), 1.3 * radius, MARK);
            canvas.disc((x, y), 1.1 * radius, Colour::WHITE);
        }
        canvas.disc((x, y), radius, fill);
        let size = Type::LABEL.size * (1.7 * radius / Type::LABEL.width(&self.label)).min(radius / 9.0).min(1.0);
        let set = Type { size, colour: fill.contrast(), ..Type::LABEL };
        match self.share.filter(|_| radius >= 0.85 * LARGEST_RADIUS) {
            Some(share) => {
                canvas.text(&self.label, (x, y - 5.5), set);
                canvas.text(&format!("{:.0}%", 100.0 * share), (x, y + 7.0), Type { size: 9.0, ..set });
            }
            None => canvas.text(&self.label, (x, y), set),
        }
        if !self.tag.is_empty() {
            let corner = (x + 0.95 * radius, y - 0.95 * radius);
            canvas.disc(corner, 0.5 * radius, OVERLAY);
            canvas.text(&self.tag, corner, Type { size: 0.55 * radius, ..Type::LABEL });
        }
    }
}
