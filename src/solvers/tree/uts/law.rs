//! How many children a node has.
//!
//! The functions are those of `libm`, since the platform's could give another tree on another host.

use std::f64::consts::PI;

use serde::Serialize;

/// The benchmark's cap on every node but a binomial tree's root and those of a balanced tree.
pub(super) const MOST_CHILDREN: u32 = 100;
/// A cyclic tree ends after so many periods.
const CYCLES: u64 = 5;
/// No search of a tree that may be endless is stopped sooner.
const LEAST_NODE_LIMIT: u64 = 1_000_000;

/// Its JSON names stored runs, so released variants keep their form.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct UtsTree {
    pub(super) law: Law,
    /// `-b`.
    pub(super) branching: f64,
    /// `-r`.
    pub(super) seed: u32,
}

// No field is ever NaN.
impl Eq for UtsTree {}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) enum Law {
    Binomial(Binomial),
    /// Geometric above the `share` of its shape's depth, and binomial from there on.
    Hybrid {
        shape: Shape,
        share: f64,
        below: Binomial,
    },
    /// Every node above `depth` has the same number.
    Balanced {
        depth: u32,
    },
    #[serde(untagged)]
    Geometric(Shape),
}

/// `children` with the given `chance`, and otherwise none.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Binomial {
    pub chance: f64,
    pub children: u32,
}

/// How a geometric distribution's mean changes with the depth.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) enum Shape {
    /// It falls to nothing at `depth`.
    Linear { depth: u32 },
    /// It falls as a power, to one at `depth`.
    Exponential { depth: u32 },
    /// It swings above and below one, with `depth` as the period.
    Cyclic { depth: u32 },
    /// It is the same above `depth`, and nothing from there on.
    Fixed { depth: u32 },
}

/// The distribution of the number of children at one depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Offspring {
    Exactly(u32),
    Binomial(Binomial),
    /// With the logarithm of the chance of each further child.
    Geometric(f64),
}

impl Offspring {
    /// For a node whose digest ends in `word`.
    #[inline]
    pub fn count(&self, word: u32) -> u32 {
        let draw = f64::from(word & 0x7fff_ffff) / f64::from(1u32 << 31);
        match *self {
            Self::Exactly(children) => children,
            Self::Binomial(Binomial { chance, children }) => u32::from(draw < chance) * children,
            Self::Geometric(logarithm) => ((libm::log(1.0 - draw) / logarithm) as u32).min(MOST_CHILDREN),
        }
    }
}

impl Shape {
    fn depth(self) -> u32 {
        let (Self::Linear { depth } | Self::Exponential { depth } | Self::Cyclic { depth } | Self::Fixed { depth }) =
            self;
        depth
    }

    fn offspring(self, branching: f64, at: u32) -> Offspring {
        let level = f64::from(at);
        let scale = f64::from(self.depth());
        let mean = match self {
            _ if at == 0 => branching,
            Self::Linear { depth } | Self::Fixed { depth } if at >= depth => return Offspring::Exactly(0),
            Self::Cyclic { depth } if u64::from(at) > CYCLES * u64::from(depth) => return Offspring::Exactly(0),
            Self::Linear { .. } => branching * (1.0 - level / scale),
            Self::Exponential { .. } => branching * libm::pow(level, -libm::log(branching) / libm::log(scale)),
            Self::Cyclic { .. } => libm::pow(branching, libm::sin(2.0 * PI * level / scale)),
            Self::Fixed { .. } => branching,
        };
        Offspring::Geometric(libm::log(1.0 - 1.0 / (1.0 + mean)))
    }

    /// Its name, and its flags.
    fn words(self) -> (&'static str, String) {
        let (name, number) = match self {
            Self::Linear { .. } => ("linear", 0),
            Self::Exponential { .. } => ("exponential", 1),
            Self::Cyclic { .. } => ("cyclic", 2),
            Self::Fixed { .. } => ("fixed", 3),
        };
        (name, format!("-a {number} -d {}", self.depth()))
    }
}

impl UtsTree {
    pub(super) fn offspring(&self, at: u32) -> Offspring {
        match self.law {
            Law::Binomial(_) if at == 0 => Offspring::Exactly(self.branching as u32),
            Law::Binomial(binomial) => Offspring::Binomial(binomial),
            Law::Hybrid { shape, share, below } if f64::from(at) >= share * f64::from(shape.depth()) => {
                Offspring::Binomial(below)
            }
            Law::Geometric(shape) | Law::Hybrid { shape, .. } => shape.offspring(self.branching, at),
            Law::Balanced { depth } => Offspring::Exactly(if at < depth { self.branching as u32 } else { 0 }),
        }
    }

    /// If the tree may never end, a number of nodes beyond which it all but surely does not.
    ///
    /// A binomial tree ends after n nodes only if at most one in m of them had children, where a share q is expected. By
    /// Hoeffding's inequality the chance of that is below exp(−2 n (q − 1/m)²), which is e⁻⁵⁰ at the limit.
    pub fn node_limit(&self) -> Option<u64> {
        let (Binomial { chance, children }, roots) = match self.law {
            Law::Binomial(binomial) => (binomial, self.branching as u64),
            Law::Hybrid { below, .. } => (below, 1),
            Law::Geometric(_) | Law::Balanced { .. } => return None,
        };
        let excess = chance - 1.0 / f64::from(children);
        let nodes =
            if chance == 1.0 && children > 0 { 0.0 } else { (excess > 0.0).then(|| 25.0 / (excess * excess))? };
        (roots > 0).then(|| (nodes as u64).max(roots * 2).max(LEAST_NODE_LIMIT))
    }

    pub fn summary(&self) -> String {
        let Self { law, branching, seed } = self;
        let flags = match law {
            Law::Binomial(Binomial { chance, children }) => {
                format!("binomial: -t 0 -b {branching} -q {chance} -m {children}")
            }
            Law::Geometric(shape) => {
                let (name, flags) = shape.words();
                format!("geometric, {name}: -t 1 {flags} -b {branching}")
            }
            Law::Hybrid { shape, share, below: Binomial { chance, children } } => {
                let (name, flags) = shape.words();
                format!("hybrid, {name}: -t 2 {flags} -b {branching} -f {share} -q {chance} -m {children}")
            }
            Law::Balanced { depth } => format!("balanced: -t 3 -d {depth} -b {branching}"),
        };
        format!("UTS, {flags} -r {seed}")
    }
}
