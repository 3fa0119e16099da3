//! Trees as the catalog sees them.

use super::instance::{Tree, TreeShape};
use super::nodes::TreeNodes;
use super::reader;
use super::solver::{TreeSearch, no_solution};
use super::uts::UtsNodes;
use crate::error::Result;
use crate::input::{Document, Part};
use crate::problem::Problem;
use crate::search::AnyProblem;
use crate::setting::Values;
use crate::solvers::family::bundled;
use crate::solvers::interface::json_bytes;
use crate::solvers::solution::{infeasible, named_solution, named_value};
use crate::solvers::{Evaluation, Facts, Family, InstanceData};

const TEACHING: &str = "made for teaching anomalies";
const UTS: &str = "Olivier and others; Unbalanced Tree Search";

pub fn family() -> Family {
    let instances = [
        bundled!("tree-slow", "ron", "27", Some(10), TEACHING),
        bundled!("tree-fast", "ron", "19", Some(10), TEACHING),
        bundled!("tree-uneven", "ron", "16", Some(100), TEACHING),
        bundled!("uts-t1", "ron", "4,130,071", None, UTS),
        bundled!("uts-t2", "ron", "4,117,769", None, UTS),
        bundled!("uts-t3", "ron", "4,112,897", None, UTS),
        bundled!("uts-t4", "ron", "4,132,453", None, UTS),
        bundled!("uts-t5", "ron", "4,147,582", None, UTS),
        bundled!("uts-t1l", "ron", "102,181,082", None, UTS),
        bundled!("uts-t2l", "ron", "96,793,510", None, UTS),
        bundled!("uts-t3l", "ron", "111,345,631", None, UTS),
        bundled!("uts-t1xl", "ron", "1,635,119,272", None, UTS),
        bundled!("uts-t1xxl", "ron", "4,230,646,601", None, UTS),
        bundled!("uts-t2xxl", "ron", "10,612,052,303", None, UTS),
        bundled!("uts-t3xxl", "ron", "2,793,220,501", None, UTS),
        bundled!("uts-t1wl", "ron", "270,751,679,750", None, UTS),
        bundled!("uts-t2wl", "ron", "295,393,891,003", None, UTS),
        bundled!("uts-t3wl", "ron", "157,063,495,159", None, UTS),
    ];
    // All nodes of a UTS tree have one key, so best-first search has nothing to go by.
    let family = Family::new("tree", "Trees")
        .instances(instances)
        .reader(reader::TREE)
        .timed(r#"Tree(format: 1, uts: "-t 1 -a 0 -d 20 -b 4 -r 34")"#, "strategy=lazy-dfs,eager-dfs")
        .timed(r#"Tree(format: 1, uts: "-t 0 -b 20000 -q 0.24 -m 4 -r 7")"#, "strategy=lazy-dfs,eager-dfs")
        .predicted("uts-t1", "strategy=lazy-dfs")
        .predicted("uts-t3", "strategy=lazy-dfs");
    Family { stored_as: "Tree", ..family }
}

/// Takes a tree's problem, whose type depends on the tree's shape.
pub trait ProblemUser {
    type Output;

    fn take(self, problem: impl Problem) -> Self::Output;
}

impl Tree {
    pub fn with_problem<U: ProblemUser>(self, user: U) -> U::Output {
        let Self { shape, work, node_bytes } = self;
        match shape {
            TreeShape::Explicit(nodes) => user.take(TreeSearch { nodes, work, node_bytes }),
            TreeShape::Random(nodes) => user.take(TreeSearch { nodes, work, node_bytes }),
            TreeShape::Uts(tree) => user.take(TreeSearch { nodes: UtsNodes::new(tree), work, node_bytes }),
        }
    }
}

struct Erase;

impl ProblemUser for Erase {
    type Output = AnyProblem;

    fn take(self, problem: impl Problem) -> AnyProblem {
        AnyProblem::new(problem)
    }
}

impl InstanceData for Tree {
    fn problem(&self, _: &Values) -> AnyProblem {
        self.clone().with_problem(Erase)
    }

    fn digest(&self) -> Vec<u8> {
        json_bytes(self)
    }

    fn size(&self) -> String {
        match &self.shape {
            TreeShape::Explicit(tree) => tree.summary(),
            TreeShape::Random(tree) => tree.summary(),
            TreeShape::Uts(tree) => tree.summary(),
        }
    }

    fn facts(&self) -> Facts {
        self.uts().map(|tree| ("counted", UtsNodes::new(*tree).census())).into_iter().collect()
    }

    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        let (leaf, stated) = match solution.part {
            Part::Rows(sheet) => (sheet.text().trim().to_owned(), None),
            Part::Whole(_) | Part::Literal(_) => {
                (named_solution(solution, &[])?.text().unwrap_or_default(), named_value(solution)?)
            }
        };
        let value = match &self.shape {
            TreeShape::Explicit(tree) => tree.solution(&leaf),
            TreeShape::Random(tree) => tree.solution(&leaf),
            TreeShape::Uts(_) => None,
        };
        Ok(Evaluation::of(value.ok_or_else(|| infeasible(solution.file, no_solution(&leaf)))?, stated))
    }

    /// A UTS tree has no solutions, so every search of it is the same size.
    fn is_predictable(&self) -> bool {
        self.uts().is_some()
    }

    fn node_limit(&self) -> Option<u64> {
        self.uts()?.node_limit()
    }
}
