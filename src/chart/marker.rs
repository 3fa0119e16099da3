//! The symbols of points. Plotters has only three, and no hollow one that hides the line behind it.

use super::canvas::{Canvas, Xy};
use super::colour::Colour;
use super::value::Mark;

/// The symbol of one point.
#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: usize,
    pub colour: Colour,
    pub mark: Mark,
}

impl Marker {
    pub const SHAPES: usize = 8;

    /// The symbol that stands for `mark` in any series.
    pub fn neutral(mark: Mark) -> Self {
        Self { shape: 0, colour: Colour::INK, mark }
    }

    pub fn draw(self, canvas: &Canvas, (x, y): Xy) {
        // Corners, radius and the angle of the first corner in turns. The radii give equal weight to the eye.
        const SHAPES: [(u32, f64, f64); Marker::SHAPES] = [
            (0, 3.75, 0.0),
            (4, 4.7, 0.125),
            (3, 5.2, 0.0),
            (4, 4.9, 0.0),
            (3, 5.2, 0.5),
            (10, 5.8, 0.0),
            (3, 5.2, 0.75),
            (8, 6.2, 0.0),
        ];
        /// With this many corners, every second one points inwards.
        const STAR: u32 = 8;
        if self.mark == Mark::Cross {
            return canvas.cross((x, y), 4.0, self.colour);
        }
        let (corners, radius, first) = SHAPES[self.shape % SHAPES.len()];
        let fill = |radius: f64, colour| {
            let corner = |index| {
                let angle = (first + f64::from(index) / f64::from(corners)) * std::f64::consts::TAU;
                let radius = if corners >= STAR && index % 2 == 1 { radius * 0.5 } else { radius };
                (x + radius * angle.sin(), y - radius * angle.cos())
            };
            match corners {
                0 => canvas.disc((x, y), radius, colour),
                _ => canvas.polygon(&(0..corners).map(corner).collect::<Vec<_>>(), colour, 1.0),
            }
        };
        if self.mark == Mark::Hollow {
            fill(radius * 1.2, self.colour);
            fill(radius * if corners == 3 || corners >= STAR { 0.68 } else { 0.8 }, Colour::WHITE);
        } else {
            fill(radius, self.colour);
        }
    }
}
