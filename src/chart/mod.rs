//! Charts as SVG, PNG or PDF: [`Plot`], [`Bars`], [`HeatMap`], [`Graph`], [`Timeline`] and [`Trees`].
//!
//! Ranges always grow to hold the data, legends stand above it, and series differ in marker as well as colour.
//! Text that does not fit is broken into lines, and never cut off.
//! Plotters draws the grids, axes, shapes and text. Each file that does without it says why.

mod axis;
mod bars;
mod canvas;
mod colour;
mod drawing;
mod figure;
mod font_runs;
pub mod fonts;
mod frame;
mod graph;
mod heat;
pub mod icicle;
mod legend;
mod marker;
mod node;
pub mod node_link;
mod pdf;
mod plot;
pub mod png;
mod stroke;
pub mod style;
pub mod text;
mod timeline;
mod trees;
mod two_keys;
mod value;

pub use axis::Axis;
pub use bars::Bars;
pub use colour::Colour;
pub use drawing::PictureFormat;
pub use figure::{Captioned, Chart};
pub use fonts::FONT_LICENCE;
pub use graph::{Edge, Graph, Vertex};
pub use heat::HeatMap;
pub use node::{Shape, TreeNode};
pub use plot::{Plot, Series};
pub use timeline::{Timeline, Track};
pub use trees::Trees;
pub use two_keys::TwoKeys;
pub use value::{Mark, Value};
