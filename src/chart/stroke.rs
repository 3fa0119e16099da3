//! The width and the dashes of a line. Plotters has dashes of one length only, which are too few to tell lines apart.

use super::canvas::Xy;

/// The lengths of dashes and gaps in turn. A solid line has none.
type Pattern = &'static [f64];

const OF_SERIES: [Pattern; Stroke::KINDS] = [
    &[],
    &[6.0, 3.5],
    &[1.75, 3.0],
    &[13.0, 3.5],
    &[8.0, 3.0, 1.75, 3.0],
    &[8.0, 2.5, 1.75, 2.5, 1.75, 2.5],
    &[1.75, 2.0, 1.75, 7.0],
    &[4.0, 8.0],
];
const OF_REFERENCES: [Pattern; 3] = [&[3.5, 2.0], &[18.0, 2.5], &[1.5, 1.5]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub width: f64,
    pattern: Pattern,
}

impl Stroke {
    /// How many series can differ in this alone.
    pub const KINDS: usize = 8;

    pub const fn of_series(kind: usize) -> Self {
        let pattern = OF_SERIES[kind % Self::KINDS];
        Self { width: if pattern.is_empty() { 1.75 } else { 1.5 }, pattern }
    }

    /// For a line that is no data, such as the ideal. No series looks like it.
    pub const fn of_reference(kind: usize) -> Self {
        Self { width: 1.0, pattern: OF_REFERENCES[kind % OF_REFERENCES.len()] }
    }

    /// The parts of `path` that are drawn.
    pub fn pieces(self, path: &[Xy]) -> Vec<Vec<Xy>> {
        if self.pattern.is_empty() || path.is_empty() {
            return vec![path.to_vec()];
        }
        let mut pieces = vec![vec![path[0]]];
        let mut left_of_piece = self.pattern[0];
        for leg in path.windows(2) {
            let [from, to] = [leg[0], leg[1]];
            let length = (to.0 - from.0).hypot(to.1 - from.1);
            let mut done = 0.0;
            while length.is_finite() && length - done > left_of_piece {
                done += left_of_piece;
                let cut = (from.0 + (to.0 - from.0) * done / length, from.1 + (to.1 - from.1) * done / length);
                left_of_piece = self.pattern[pieces.len() % self.pattern.len()];
                pieces.last_mut().into_iter().for_each(|piece| piece.push(cut));
                pieces.push(vec![cut]);
            }
            left_of_piece -= length - done;
            pieces.last_mut().into_iter().for_each(|piece| piece.push(to));
        }
        pieces.into_iter().step_by(2).collect()
    }
}
