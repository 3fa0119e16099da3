//! A chart of any kind, kept undrawn until the user's options are known.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::bars::Bars;
use super::drawing::Drawing;
use super::graph::Graph;
use super::heat::HeatMap;
use super::plot::Plot;
use super::timeline::Timeline;
use super::trees::Trees;
use crate::format::figure::FigureOptions;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Chart {
    Plot(Plot),
    Bars(Bars),
    HeatMap(HeatMap),
    Graph(Graph),
    Timeline(Timeline),
    /// Every node and edge.
    NodeLink(Trees),
    /// The weight of each subtree along an axis.
    Icicle(Trees, Axis),
}

pub struct Captioned {
    pub chart: Chart,
    pub caption: String,
}

impl Chart {
    pub fn draw(&self, options: &FigureOptions) -> Drawing {
        match self {
            Self::Plot(plot) => plot.draw(options),
            Self::Bars(bars) => bars.draw(options),
            Self::HeatMap(map) => map.draw(options),
            Self::Graph(graph) => graph.draw(options),
            Self::Timeline(timeline) => timeline.draw(options),
            Self::NodeLink(trees) => trees.draw_node_link(options),
            Self::Icicle(trees, axis) => trees.draw_icicle(axis, options),
        }
    }

    /// As it is drawn for a screen.
    pub fn to_svg(&self) -> String {
        self.draw(&FigureOptions::default()).svg
    }
}

macro_rules! kinds {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Chart {
            fn from(chart: $kind) -> Self {
                Self::$kind(chart)
            }
        }

        #[cfg(feature = "unstable")]
        impl $kind {
            pub fn to_svg(&self) -> String {
                self.draw(&FigureOptions::default()).svg
            }
        }
    )*};
}
kinds!(Plot, Bars, HeatMap, Graph, Timeline);
