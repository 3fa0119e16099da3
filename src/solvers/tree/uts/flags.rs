//! The benchmark's own command line.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::law::{Binomial, Law, MOST_CHILDREN, Shape, UtsTree};
use crate::names::quoted;

const MOST_BRANCHING: f64 = 1e6;
const MOST_GRANULARITY: u64 = 1_000_000;

/// What a command line says.
pub struct UtsFlags {
    pub tree: UtsTree,
    /// `-g`: how many times over a node's digest is computed.
    pub granularity: u64,
    /// The flags that steer only the benchmark's own programs.
    pub ignored: Vec<String>,
}

impl FromStr for UtsFlags {
    type Err = String;

    /// Flags that are left out have the benchmark's defaults, and of one that is repeated the last value counts.
    fn from_str(line: &str) -> Result<Self, String> {
        let mut kind = 1;
        let mut shape = 0;
        let mut depth = 6;
        let mut branching = 4.0;
        let mut seed = 0;
        let mut binomial = Binomial { chance: 15.0 / 64.0, children: 4 };
        let mut share = 0.5;
        let mut granularity = 1;
        let mut ignored = Vec::new();
        // Papers and slides set a hyphen as a dash.
        let line = line.replace(['–', '−'], "-");
        let mut words = line.split_whitespace().peekable();
        words.next_if(|first| is_program(first));
        while let Some(word) = words.next() {
            let (flag, value) = match word.split_at_checked(2) {
                Some((flag, value)) if value.starts_with(|c: char| c.is_ascii_digit()) => (flag, Some(value)),
                _ => (word, words.next()),
            };
            match flag {
                "-t" => kind = within(flag, value, 0..=3)?,
                "-a" => shape = within(flag, value, 0..=3)?,
                "-d" => depth = within(flag, value, 0..=u32::MAX)?,
                "-b" => branching = within(flag, value, 0.0..=MOST_BRANCHING)?,
                "-r" => seed = within(flag, value, i64::from(i32::MIN)..=i64::from(u32::MAX))? as u32,
                "-q" => binomial.chance = within(flag, value, 0.0..=1.0)?,
                "-m" => binomial.children = within(flag, value, 0..=MOST_CHILDREN)?,
                "-f" => share = within(flag, value, 0.0..=1.0)?,
                "-g" => granularity = within(flag, value, 0..=MOST_GRANULARITY)?.max(1),
                "-c" | "-i" | "-s" | "-v" | "-x" => {
                    ignored.push(format!("{flag} {}", within(flag, value, 0..=u32::MAX)?))
                }
                _ => {
                    let known = "-t, -a, -d, -b, -r, -q, -m, -f and -g";
                    return Err(format!("{} is no flag of UTS; those of a tree are {known}", quoted(word)));
                }
            }
        }
        let law = match kind {
            0 => Law::Binomial(binomial),
            1 => Law::Geometric(shape_of(shape, depth, branching)?),
            2 => Law::Hybrid { shape: shape_of(shape, depth, branching)?, share, below: binomial },
            _ => Law::Balanced { depth },
        };
        Ok(Self { tree: UtsTree { law, branching, seed }, granularity, ignored })
    }
}

/// Such as `./uts-seq`. A bare `uts-t1` is more likely meant as a tree's name.
fn is_program(word: &str) -> bool {
    word == "uts" || word.rsplit_once('/').is_some_and(|(_, name)| name.starts_with("uts"))
}

fn shape_of(number: u8, depth: u32, branching: f64) -> Result<Shape, String> {
    Ok(match number {
        0 => Shape::Linear { depth },
        1 if depth < 2 || branching < 1.0 => {
            return Err(
                "the exponential shape, `-a 1`, falls only if `-d` is at least 2 and `-b` at least 1".to_owned()
            );
        }
        1 => Shape::Exponential { depth },
        2 => Shape::Cyclic { depth },
        _ => Shape::Fixed { depth },
    })
}

fn within<T: FromStr + PartialOrd + Display>(
    flag: &str,
    value: Option<&str>,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("the flag `{flag}` has no value"))?;
    let sort = if "0.5".parse::<T>().is_ok() { "a number" } else { "a whole number" };
    value.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        format!("the flag `{flag}` takes {sort} from {} to {}, not {}", range.start(), range.end(), quoted(value))
    })
}
