//! A tree given as a flat list of named nodes.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::nodes::{MAX_VALUE, MAX_WORK, TreeNodes, TreePlace};
use crate::names::{counted, nearest, quoted};
use crate::problem::{Bound, Cost};

/// A node as it is written. With neither children nor a solution it is a dead end.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename = "Node")]
pub struct TreeNode {
    pub name: String,
    /// The parent's if left out, and 0 at the root.
    pub bound: Option<Cost>,
    /// From left to right.
    #[serde(default)]
    pub children: Vec<String>,
    pub solution: Option<Cost>,
    /// Operations that bounding it takes.
    pub work: Option<u64>,
}

/// Why a list of nodes is no tree.
#[derive(Debug)]
pub struct Flaw {
    /// The place in the list of the node to blame.
    pub node: usize,
    pub cause: String,
}

impl Flaw {
    fn at(nodes: &[TreeNode], node: usize, cause: impl std::fmt::Display) -> Self {
        Self { node, cause: format!("node {} {cause}", quoted(&nodes[node].name)) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct Entry {
    name: String,
    is_solution: bool,
    work: Option<u64>,
    value: Cost,
    children: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(super) struct ExplicitTree {
    entries: Vec<Entry>,
    #[serde(skip)]
    solutions: BTreeMap<String, Cost>,
}

impl ExplicitTree {
    pub fn new(nodes: Vec<TreeNode>) -> Result<Self, Flaw> {
        if nodes.is_empty() {
            return Err(Flaw { node: 0, cause: "the tree has no nodes".to_owned() });
        }
        for (index, node) in nodes.iter().enumerate() {
            check_node(node).map_err(|cause| Flaw::at(&nodes, index, cause))?;
        }
        let children = link(&nodes)?;
        let values = values(&nodes, &children)?;
        let entry = |((node, children), value): ((TreeNode, _), _)| Entry {
            name: node.name,
            is_solution: node.solution.is_some(),
            work: node.work,
            value,
            children,
        };
        let entries: Vec<Entry> = nodes.into_iter().zip(children).zip(values).map(entry).collect();
        let solutions = entries.iter().filter(|entry| entry.is_solution).map(|entry| (entry.name.clone(), entry.value));
        Ok(Self { solutions: solutions.collect(), entries })
    }

    fn entry(&self, node: TreePlace) -> &Entry {
        &self.entries[node.index as usize]
    }

    fn position(&self, index: usize, depth: u32) -> TreePlace {
        TreePlace { index: index as u64, depth, value: self.entries[index].value }
    }

    pub fn summary(&self) -> String {
        format!("{}, {}", counted(self.entries.len(), "node"), counted(self.solutions.len(), "solution"))
    }
}

impl TreeNodes for ExplicitTree {
    type Node = TreePlace;

    fn root(&self) -> TreePlace {
        self.position(0, 0)
    }

    fn bound(&self, node: TreePlace) -> Bound<String> {
        let entry = self.entry(node);
        if entry.is_solution { Bound::Solved(node.value, entry.name.clone()) } else { Bound::AtLeast(node.value) }
    }

    fn branch(&self, node: TreePlace, child: impl FnMut(TreePlace)) {
        self.entry(node).children.iter().rev().map(|&index| self.position(index, node.depth + 1)).for_each(child);
    }

    fn work(&self, node: TreePlace) -> Option<u64> {
        self.entry(node).work
    }

    fn name(&self, node: TreePlace) -> Option<String> {
        Some(self.entry(node).name.clone())
    }

    fn solution(&self, name: &str) -> Option<Cost> {
        self.solutions.get(name).copied()
    }
}

fn check_node(node: &TreeNode) -> Result<(), String> {
    let is_too_large = |value: &Cost| !(-MAX_VALUE..=MAX_VALUE).contains(value);
    if node.name.is_empty() || node.name.contains(char::is_control) {
        Err("needs a name of one or more printable characters".to_owned())
    } else if node.solution.is_some() && !node.children.is_empty() {
        Err("has both a solution and children; a solution is a leaf".to_owned())
    } else if node.solution.zip(node.bound).is_some_and(|(solution, bound)| solution != bound) {
        Err("has a bound other than its solution's value; make the solution its child".to_owned())
    } else if node.bound.iter().chain(&node.solution).any(is_too_large) {
        Err(format!("has a value beyond the limit of ±{MAX_VALUE}"))
    } else if node.work > Some(MAX_WORK) {
        Err(format!("has more work than the limit of {MAX_WORK}"))
    } else {
        Ok(())
    }
}

/// Each node's children by their place in the list, once all but the root have exactly one parent.
fn link(nodes: &[TreeNode]) -> Result<Vec<Vec<usize>>, Flaw> {
    let mut places = FxHashMap::with_capacity_and_hasher(nodes.len(), Default::default());
    for (index, node) in nodes.iter().enumerate() {
        if places.insert(node.name.as_str(), index).is_some() {
            return Err(Flaw::at(nodes, index, "is defined twice"));
        }
    }
    let mut parents = vec![None; nodes.len()];
    let mut children = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for name in &node.children {
            let flaw = |cause: &str| Flaw::at(nodes, index, format!("has the child {}, {cause}", quoted(name)));
            let child = *places.get(name.as_str()).ok_or_else(|| flaw(&undefined(name, nodes)))?;
            if child == 0 || child == index || is_second_parent_below(&parents, child, index) {
                return Err(flaw("which makes a cycle"));
            }
            if let Some(other) = parents[child].replace(index) {
                return Err(flaw(&format!("which is already a child of {}", quoted(&nodes[other].name))));
            }
            children[index].push(child);
        }
    }
    match (1..nodes.len()).find(|&index| parents[index].is_none()) {
        Some(orphan) => Err(Flaw::at(nodes, orphan, "is nobody's child; only the first node, the root, may be")),
        None => Ok(children),
    }
}

fn undefined(name: &str, nodes: &[TreeNode]) -> String {
    let meant = nearest(name, nodes.iter().skip(1).map(|node| node.name.as_str()));
    format!(
        "which is not defined{}",
        meant.map(|meant| format!("; did you mean {}?", quoted(meant))).unwrap_or_default()
    )
}

/// Whether `child` has a parent already, and is an ancestor of `claimant`.
fn is_second_parent_below(parents: &[Option<usize>], child: usize, claimant: usize) -> bool {
    let ancestors = std::iter::successors(parents[claimant], |&node| parents[node]);
    parents[child].is_some() && ancestors.take(parents.len()).any(|node| node == child)
}

/// Each node's bound or solution value, once no bound is found to cut off a solution.
fn values(nodes: &[TreeNode], children: &[Vec<usize>]) -> Result<Vec<Cost>, Flaw> {
    let mut values: Vec<Option<Cost>> = vec![None; nodes.len()];
    // A node, its parent's bound, and the highest bound above it with the ancestor that has it.
    let mut stack = vec![(0, 0, (Cost::MIN, 0))];
    while let Some((index, inherited, highest)) = stack.pop() {
        let node = &nodes[index];
        let value = node.solution.or(node.bound).unwrap_or(inherited);
        let (floor, ancestor) = highest;
        if node.solution.is_some() && value < floor {
            let ancestor = quoted(&nodes[ancestor].name);
            let cause = format!("is a solution of value {value}, below the bound {floor} of its ancestor {ancestor}");
            return Err(Flaw::at(nodes, index, cause));
        }
        values[index] = Some(value);
        let highest = if value > floor { (value, index) } else { highest };
        stack.extend(children[index].iter().rev().map(|&child| (child, value, highest)));
    }
    // Every node has one parent, so one that the root does not reach hangs from a cycle.
    let unreached = |index| Flaw::at(nodes, index, "is in or below a cycle, which the root does not reach");
    values.into_iter().enumerate().map(|(index, value)| value.ok_or_else(|| unreached(index))).collect()
}
