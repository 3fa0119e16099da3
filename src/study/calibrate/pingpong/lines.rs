//! A few straight lines through times by size, with the least sum of squared relative errors.

use super::timings::Timing;

const MOST_LINES: usize = 6;
/// A line through fewer sizes would fit any times.
const FEWEST_SIZES: usize = 3;
/// Benchmarks print two decimals of a microsecond, so smaller errors are not worth a further line.
const PRECISION: f64 = 0.01;
/// A line has a start, a height and a slope.
const PARAMETERS: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Line {
    pub from: u64,
    pub seconds: f64,
    pub seconds_per_byte: f64,
}

/// The lines of `timings`, whose sizes rise. None falls, and none starts below `floor` seconds.
///
/// For each number of lines the best division is found by dynamic programming, and Schwarz's criterion picks the number.
pub(super) fn fit(timings: &[Timing], floor: f64) -> Vec<Line> {
    let count = timings.len();
    let fewest = FEWEST_SIZES.min(count);
    // By the number of lines and of sizes that they cover: the least error, and the last line with its first size.
    let mut best = vec![vec![(f64::INFINITY, Line::default(), 0); count + 1]; MOST_LINES + 1];
    best[0][0].0 = 0.0;
    for (start, first) in timings.iter().enumerate() {
        let mut sums = Sums::default();
        for (end, timing) in (start + 1..).zip(&timings[start..]) {
            sums.add(timing);
            if end - start < fewest {
                continue;
            }
            let (seconds, seconds_per_byte) = sums.best_line(floor);
            let error = sums.error(seconds, seconds_per_byte);
            for lines in 1..=MOST_LINES {
                let total = best[lines - 1][start].0 + error;
                if total < best[lines][end].0 {
                    best[lines][end] = (total, Line { from: first.bytes, seconds, seconds_per_byte }, start);
                }
            }
        }
    }
    let sizes = count as f64;
    let criterion = |lines: usize| {
        let mean_square = best[lines][count].0 / sizes + PRECISION * PRECISION;
        sizes * libm::log(mean_square) + PARAMETERS * lines as f64 * libm::log(sizes)
    };
    let chosen = (1..=MOST_LINES).min_by(|&a, &b| criterion(a).total_cmp(&criterion(b))).unwrap_or(1);
    let mut found = Vec::new();
    let mut end = count;
    for lines in (1..=chosen).rev() {
        let (_, line, start) = best[lines][end];
        found.insert(0, line);
        end = start;
    }
    found
}

/// A line with height a and slope b has the relative error a u + b v − 1, where u is 1 / time and v is size / time.
#[derive(Default)]
struct Sums {
    count: f64,
    u: f64,
    v: f64,
    uu: f64,
    uv: f64,
    vv: f64,
}

impl Sums {
    fn add(&mut self, timing: &Timing) {
        let u = 1.0 / timing.seconds;
        let v = timing.bytes as f64 / timing.seconds;
        self.count += 1.0;
        self.u += u;
        self.v += v;
        self.uu += u * u;
        self.uv += u * v;
        self.vv += v * v;
    }

    fn error(&self, a: f64, b: f64) -> f64 {
        let squares = a * a * self.uu + 2.0 * a * b * self.uv + b * b * self.vv;
        (squares - 2.0 * (a * self.u + b * self.v) + self.count).max(0.0)
    }

    /// The best of all lines if that is allowed, and otherwise the better of those on the two limits.
    fn best_line(&self, floor: f64) -> (f64, f64) {
        let Self { u, v, uu, uv, vv, .. } = *self;
        let determinant = uu * vv - uv * uv;
        let free = ((u * vv - v * uv) / determinant, (v * uu - u * uv) / determinant);
        let level = ((u / uu).max(floor), 0.0);
        let lowest = (floor, ((v - floor * uv) / vv).max(0.0));
        let allowed = [level, lowest, free].into_iter().filter(|&(a, b)| a >= floor && b >= 0.0 && (a + b).is_finite());
        allowed.min_by(|x, y| self.error(x.0, x.1).total_cmp(&self.error(y.0, y.1))).unwrap_or(level)
    }
}
