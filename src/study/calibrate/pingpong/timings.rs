//! One-way times by size, from whichever kind of file holds them.

use super::{listing, table};
use crate::error::{Error, Result};
use crate::format::fixed;
use crate::names::counted;
use crate::study::ensemble::median;

/// Two make a line, and a third tests it.
const FEWEST_SIZES: usize = 3;
/// The fit takes a time that grows with their square.
const MOST_SIZES: usize = 1000;
const MOST_BYTES: u64 = 1 << 40;
/// The simulated clock shows nothing shorter.
const SECONDS: std::ops::RangeInclusive<f64> = 1e-9..=1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    pub bytes: u64,
    /// One way.
    pub seconds: f64,
}

impl Timing {
    pub(super) fn new(bytes: u64, seconds: f64) -> Result<Self, String> {
        if bytes > MOST_BYTES {
            Err(format!("a message of {bytes} bytes is above the limit of 1 TiB"))
        } else if !SECONDS.contains(&seconds) {
            Err("a message's time must be from 1 ns to 1e6 s".to_owned())
        } else {
            Ok(Self { bytes, seconds })
        }
    }
}

#[derive(Debug)]
pub struct PingPong {
    /// One for each size, rising.
    pub timings: Vec<Timing>,
    pub warnings: Vec<String>,
}

impl PingPong {
    /// Reads the decoded text of `file`. Of a table with several systems, it takes the rows of `system`.
    pub fn read(file: &str, text: &str, system: Option<&str>) -> Result<Self> {
        let mut warnings = Vec::new();
        let mut all = match listing::read(file, text, &mut warnings)? {
            Some(_) if system.is_some() => return Err(table::names_no_system(file)),
            Some(timings) => timings,
            None => table::read(file, text, system)?,
        };
        all.sort_by_key(|timing| timing.bytes);
        let sizes = || all.chunk_by(|a, b| a.bytes == b.bytes);
        let middle = |same: &[Timing]| Timing { seconds: median(same.iter().map(|it| it.seconds)), ..same[0] };
        let timings: Vec<Timing> = sizes().map(middle).collect();
        if !(FEWEST_SIZES..=MOST_SIZES).contains(&timings.len()) {
            let sizes = counted(timings.len(), "size");
            let cause = format!("it has times for {sizes}, and a fit takes from {FEWEST_SIZES} to {MOST_SIZES}");
            return Err(Error::input(file, cause));
        }
        if let Some(widest) = sizes().filter(|same| same.len() > 1).map(spread).max_by(f64::total_cmp) {
            let widest = fixed(100.0 * (widest - 1.0), 1);
            warnings.push(format!(
                "{file}: sizes are given more than once, with times up to {widest}% apart; each size's median is used"
            ));
        }
        Ok(Self { timings, warnings })
    }
}

/// The longest time over the shortest.
fn spread(timings: &[Timing]) -> f64 {
    let times = || timings.iter().map(|timing| timing.seconds);
    times().fold(0.0, f64::max) / times().fold(f64::INFINITY, f64::min)
}
