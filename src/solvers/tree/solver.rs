//! A tree as a [`Problem`].

use super::nodes::TreeNodes;
use crate::names::quoted;
use crate::problem::{Bound, Context, Cost, Problem};
use crate::work::OPERATION;

pub(super) struct TreeSearch<N> {
    pub nodes: N,
    /// Operations for a bound, where the node gives none.
    pub work: u64,
    pub node_bytes: u64,
}

impl<N: TreeNodes> Problem for TreeSearch<N> {
    type Node = N::Node;
    type Solution = String;
    type Workspace = ();

    fn root(&self) -> N::Node {
        self.nodes.root()
    }

    #[inline]
    fn bound(&self, node: &mut N::Node, (): &mut (), context: &mut Context) -> Bound<String> {
        context.count(OPERATION, self.nodes.work(*node).unwrap_or(self.work));
        self.nodes.bound(*node)
    }

    #[inline(always)]
    fn branch(&self, node: N::Node, (): &mut (), _: &mut Context, child: &mut impl FnMut(N::Node, Cost)) {
        self.nodes.branch(node, |next| child(next, 0));
    }

    fn verify(&self, name: &String) -> Result<Cost, String> {
        self.nodes.solution(name).ok_or_else(|| no_solution(name))
    }

    fn node_bytes(&self) -> u64 {
        self.node_bytes
    }

    fn describe(&self, node: &N::Node) -> Option<String> {
        self.nodes.name(*node)
    }
}

pub(super) fn no_solution(name: &str) -> String {
    format!("the tree has no solution called {}", quoted(name))
}
