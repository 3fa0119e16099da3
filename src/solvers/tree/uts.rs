//! The trees of Unbalanced Tree Search (Olivier and others), the usual benchmark for load balancing.
//!
//! A node is a SHA-1 digest, which decides how many children it has. No node has a bound or is a solution, so every
//! search visits the whole tree.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::Serialize;
use sha1::{Digest, Sha1};

use super::nodes::TreeNodes;
use crate::format::count;
use crate::names::quoted;
use crate::problem::{Bound, Cost};

/// The benchmark's cap on every node but a binomial tree's root.
const MOST_CHILDREN: u32 = 100;
const MOST_BRANCHING: f64 = 1e6;
/// No search of a tree that may be endless is stopped sooner.
const LEAST_NODE_LIMIT: u64 = 1_000_000;
/// Enough for T1 and T3, and counted in about a second.
const MOST_COUNTED: u64 = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct UtsTree {
    law: Law,
    /// `-b`.
    branching: f64,
    /// `-r`.
    seed: u32,
}

// No field is ever NaN.
impl Eq for UtsTree {}

/// How the number of a node's children is distributed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
enum Law {
    /// `children` with the given `chance`, and otherwise none.
    Binomial { chance: f64, children: u32 },
    /// Geometric, with a mean that falls to nothing at `depth`.
    Linear { depth: u32 },
    /// Geometric, with one mean above `depth`.
    Fixed { depth: u32 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct UtsNode {
    state: [u8; 20],
    depth: u32,
}

impl FromStr for UtsTree {
    type Err = String;

    /// Reads the benchmark's own flags. Those left out have its defaults.
    fn from_str(flags: &str) -> Result<Self, String> {
        let mut kind = 1;
        let mut shape = 0;
        let mut depth = 6;
        let mut branching = 4.0;
        let mut seed = 0;
        let mut chance = 15.0 / 64.0;
        let mut children = 4;
        let mut words = flags.split_whitespace();
        let mut seen = Vec::new();
        while let Some(flag) = words.next() {
            let value = words.next();
            match flag {
                _ if seen.contains(&flag) => return Err(format!("the flag `{flag}` is given twice")),
                "-t" => kind = within(flag, value, 0..=3)?,
                "-a" => shape = within(flag, value, 0..=3)?,
                "-d" => depth = within(flag, value, 0..=u32::MAX)?,
                "-b" => branching = within(flag, value, 0.0..=MOST_BRANCHING)?,
                "-r" => seed = within(flag, value, 0..=u32::MAX)?,
                "-q" => chance = within(flag, value, 0.0..=1.0)?,
                "-m" => children = within(flag, value, 0..=MOST_CHILDREN)?,
                "-g" => return Err("the flag `-g` is not supported; the tree's key `work` sets a node's cost".into()),
                "-f" => return Err("the flag `-f` belongs to hybrid trees, which are not supported".into()),
                _ => {
                    let known = "-t, -a, -d, -b, -r, -q and -m, each with a space before its value";
                    return Err(format!("the flag {} is not supported; the flags are {known}", quoted(flag)));
                }
            }
            seen.push(flag);
        }
        let law = match (kind, shape) {
            (2 | 3, _) => {
                let name = if kind == 2 { "hybrid" } else { "balanced" };
                return Err(format!("`-t {kind}`, a {name} tree, is not supported; 0 is binomial and 1 geometric"));
            }
            (_, 1 | 2) => {
                let name = if shape == 1 { "exponential" } else { "cyclic" };
                return Err(format!("`-a {shape}`, the {name} shape, is not supported; 0 is linear and 3 fixed"));
            }
            (0, _) => Law::Binomial { chance, children },
            (_, 0) => Law::Linear { depth },
            (_, _) => Law::Fixed { depth },
        };
        Ok(Self { law, branching, seed })
    }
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

impl UtsTree {
    fn child_count(&self, node: UtsNode) -> u32 {
        let [.., a, b, c, d] = node.state;
        let draw = f64::from(u32::from_be_bytes([a, b, c, d]) & 0x7fff_ffff) / f64::from(1u32 << 31);
        let mean = match self.law {
            Law::Binomial { .. } if node.depth == 0 => return self.branching as u32,
            Law::Binomial { chance, children } => return if draw < chance { children } else { 0 },
            Law::Linear { .. } | Law::Fixed { .. } if node.depth == 0 => self.branching,
            Law::Linear { depth } | Law::Fixed { depth } if node.depth >= depth => return 0,
            Law::Linear { depth } => self.branching * (1.0 - f64::from(node.depth) / f64::from(depth)),
            Law::Fixed { .. } => self.branching,
        };
        // The platform's logarithm could give another tree on another host.
        ((libm::log(1.0 - draw) / libm::log(1.0 - 1.0 / (1.0 + mean))) as u32).min(MOST_CHILDREN)
    }

    /// If the tree may never end, a number of nodes beyond which it all but surely does not.
    ///
    /// A tree ends after n nodes only if at most one in m of them had children, where a share q is expected. By
    /// Hoeffding's inequality the chance of that is below exp(−2 n (q − 1/m)²), which is e⁻⁵⁰ at the limit.
    pub fn node_limit(&self) -> Option<u64> {
        let Law::Binomial { chance, children } = self.law else { return None };
        let excess = chance - 1.0 / f64::from(children);
        let roots = self.branching as u64;
        let nodes =
            if chance == 1.0 && children > 0 { 0.0 } else { (excess > 0.0).then(|| 25.0 / (excess * excess))? };
        (roots > 0).then(|| (nodes as u64).max(roots * 2).max(LEAST_NODE_LIMIT))
    }

    pub fn summary(&self) -> String {
        let Self { law, branching, seed } = self;
        let flags = match law {
            Law::Binomial { chance, children } => format!("binomial: -t 0 -b {branching} -q {chance} -m {children}"),
            Law::Linear { depth } => format!("geometric, linear: -t 1 -a 0 -d {depth} -b {branching}"),
            Law::Fixed { depth } => format!("geometric, fixed: -t 1 -a 3 -d {depth} -b {branching}"),
        };
        format!("UTS, {flags} -r {seed}")
    }

    /// The counts that the benchmark prints, found by walking the tree.
    pub fn census(&self) -> String {
        let most = self.node_limit().map_or(MOST_COUNTED, |limit| limit.min(MOST_COUNTED));
        let mut stack = vec![self.root()];
        let mut nodes = 1;
        let mut leaves = 0;
        let mut depth = 0;
        while let Some(node) = stack.pop() {
            let waiting = stack.len();
            stack.extend(self.children(node));
            nodes += (stack.len() - waiting) as u64;
            leaves += u64::from(stack.len() == waiting);
            depth = depth.max(node.depth);
            if nodes > most {
                return format!("more than {} nodes, the limit of this count", count(most));
            }
        }
        format!("{} nodes, {} of them leaves, depth {}", count(nodes), count(leaves), count(depth.into()))
    }
}

fn digest(start: &[u8], number: u32) -> [u8; 20] {
    Sha1::new_with_prefix(start).chain_update(number.to_be_bytes()).finalize().into()
}

impl TreeNodes for UtsTree {
    type Node = UtsNode;

    fn root(&self) -> UtsNode {
        UtsNode { state: digest(&[0; 16], self.seed), depth: 0 }
    }

    fn bound(&self, _: UtsNode) -> Bound<String> {
        Bound::AtLeast(0)
    }

    fn children(&self, node: UtsNode) -> impl DoubleEndedIterator<Item = UtsNode> {
        let depth = node.depth.saturating_add(1);
        (0..self.child_count(node)).map(move |rank| UtsNode { state: digest(&node.state, rank), depth })
    }

    fn name(&self, _: UtsNode) -> Option<String> {
        None
    }

    fn solution(&self, _: &str) -> Option<Cost> {
        None
    }
}
