//! Trees as the catalog sees them.

use super::instance::{Shape, Tree};
use super::nodes::Nodes;
use super::reader;
use super::solver::{TreeSearch, no_solution};
use crate::error::Result;
use crate::input::{Document, Part};
use crate::solvers::interface::bundled;
use crate::solvers::solution::{infeasible, named_solution, named_value};
use crate::solvers::{Bundled, BundledProblem, Evaluation, Facts, InstanceData, ProblemUser, Reader, TreeShape};

const TEACHING: &str = "made for teaching anomalies";
const UTS: &str = "Olivier and others; Unbalanced Tree Search";

impl BundledProblem for Tree {
    const NAME: &str = "tree";
    const INSTANCES: &[Bundled] = &[
        bundled!("tree-slow", "ron", "27", Some(10), TEACHING),
        bundled!("tree-fast", "ron", "19", Some(10), TEACHING),
        bundled!("tree-uneven", "ron", "16", Some(100), TEACHING),
        bundled!("uts-t1", "ron", "4,130,071", None, UTS),
        bundled!("uts-t3", "ron", "4,112,897", None, UTS),
    ];
    const READERS: &[Reader<Self>] = &[reader::TREE];

    fn with_problem<U: ProblemUser>(self, _: TreeShape, user: U) -> U::Output {
        let Self { shape, work, node_bytes } = self;
        match shape {
            Shape::Explicit(nodes) => user.take(TreeSearch { nodes, work, node_bytes }),
            Shape::Random(nodes) => user.take(TreeSearch { nodes, work, node_bytes }),
            Shape::Uts(nodes) => user.take(TreeSearch { nodes, work, node_bytes }),
        }
    }
}

impl InstanceData for Tree {
    fn size(&self) -> String {
        match &self.shape {
            Shape::Explicit(tree) => tree.summary(),
            Shape::Random(tree) => tree.summary(),
            Shape::Uts(tree) => tree.summary(),
        }
    }

    fn facts(&self) -> Facts {
        self.uts().map(|tree| ("counted", tree.census())).into_iter().collect()
    }

    fn evaluate(&self, solution: &Document) -> Result<Evaluation> {
        let (leaf, stated) = match solution.part {
            Part::Rows(sheet) => (sheet.text().trim().to_owned(), None),
            Part::Ron(_) | Part::Literal(_) => {
                (named_solution(solution, &[])?.text().unwrap_or_default(), named_value(solution)?)
            }
        };
        let value = match &self.shape {
            Shape::Explicit(tree) => tree.solution(&leaf),
            Shape::Random(tree) => tree.solution(&leaf),
            Shape::Uts(tree) => tree.solution(&leaf),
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

impl Tree {
    /// Spares those who only build trees from importing the trait.
    pub(crate) fn with_problem<U: ProblemUser>(self, user: U) -> U::Output {
        BundledProblem::with_problem(self, TreeShape::default(), user)
    }
}
