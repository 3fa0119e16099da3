//! The search without the children that mirror an earlier one: `symmetry=on`.
//!
//! Of siblings, the one with the higher facility is the earlier. A child is skipped only if each solution below it has
//! an image of the same cost below an earlier sibling of the child or of an ancestor, so the earliest optimum remains.
//! The automorphisms used are those that move nothing that was placed when that sibling was made.
//!
//! - One of the flows takes a child to a sibling, so only the highest facility of each orbit makes a child.
//! - One of the distances takes the branching location to another. Below the child with facility i, no location in that
//!   orbit may therefore have a higher facility than i. Such pairs count as discarded when a branching is chosen.

use std::sync::Arc;

use super::kernel::Workspace;
use super::node::Node;
use super::orbits::Automorphisms;
use super::{Qap, QapInstance};
use crate::problem::{Bound, Context, Cost, Problem};

pub struct Symmetries {
    of_locations: Automorphisms,
    of_facilities: Automorphisms,
}

impl Symmetries {
    /// `None` if the instance has none.
    pub fn of(instance: &QapInstance) -> Option<Self> {
        let QapInstance { n, distance, flow, linear } = instance;
        let rows = |matrix: Option<Vec<Cost>>| match matrix {
            Some(matrix) => matrix.chunks(*n).map(<[Cost]>::to_vec).collect(),
            None => vec![Vec::new(); *n],
        };
        let of_locations = Automorphisms::new(distance, rows(linear.clone()));
        let of_facilities = Automorphisms::new(flow, rows(linear.as_ref().map(|linear| instance.transposed(linear))));
        let has_any = [&of_locations, &of_facilities].iter().any(|group| group.orbits([].into_iter()).is_some());
        has_any.then_some(Self { of_locations, of_facilities })
    }
}

pub struct WithoutMirrors {
    solver: Qap,
    symmetries: Symmetries,
}

impl WithoutMirrors {
    pub fn new(solver: Qap, symmetries: Symmetries) -> Self {
        Self { solver, symmetries }
    }
}

pub struct LimitedNode {
    node: Node,
    /// By location, what its facility must be below. Most nodes share their parent's.
    ceilings: Arc<Vec<u16>>,
    /// Whether any automorphism may be left.
    moves_locations: bool,
    moves_facilities: bool,
}

impl Problem for WithoutMirrors {
    type Node = LimitedNode;
    type Solution = Vec<usize>;
    type Workspace = Workspace;

    fn root(&self) -> LimitedNode {
        let ceilings = Arc::new(vec![u16::MAX; self.solver.instance().n]);
        LimitedNode { node: self.solver.root(), ceilings, moves_locations: true, moves_facilities: true }
    }

    #[inline]
    fn bound(&self, node: &mut LimitedNode, workspace: &mut Workspace, context: &mut Context) -> Bound<Vec<usize>> {
        self.solver.bound_within(Some(&node.ceilings), &mut node.node, workspace, context)
    }

    #[inline]
    fn branch(
        &self,
        parent: LimitedNode,
        workspace: &mut Workspace,
        context: &mut Context,
        child: &mut impl FnMut(LimitedNode, Cost),
    ) {
        let LimitedNode { node, ceilings, moves_locations, moves_facilities } = parent;
        let n = self.solver.instance().n;
        let Some(at) = node.branching_location() else {
            if node.placed(n).all(|(location, facility)| facility < ceilings[location].into()) {
                self.solver.branch(node, workspace, context, &mut |node, increase| {
                    child(
                        LimitedNode { node, ceilings: ceilings.clone(), moves_locations, moves_facilities },
                        increase,
                    );
                });
            }
            return;
        };
        let Symmetries { of_locations, of_facilities } = &self.symmetries;
        let locations = moves_locations.then(|| of_locations.orbits(node.placed(n).map(|pair| pair.0))).flatten();
        let facilities = moves_facilities.then(|| of_facilities.orbits(node.placed(n).map(|pair| pair.1))).flatten();
        let (moves_locations, moves_facilities) = (locations.is_some(), facilities.is_some());
        let orbit = locations.map(|last| (0..n).filter(|&other| other != at && last[other] == last[at]).collect());
        let mirrors: Vec<usize> = orbit.unwrap_or_default();
        self.solver.branch(node, workspace, context, &mut |node, increase| {
            let facility = node.facility_at(at).expect("a child has a facility at the branching location");
            if facilities.as_ref().is_some_and(|last| facility < last[facility].into()) {
                return;
            }
            let mut ceilings = ceilings.clone();
            for &mirror in &mirrors {
                let ceiling = &mut Arc::make_mut(&mut ceilings)[mirror];
                *ceiling = (facility as u16).min(*ceiling);
            }
            child(LimitedNode { node, ceilings, moves_locations, moves_facilities }, increase);
        });
    }

    fn verify(&self, solution: &Vec<usize>) -> Result<Cost, String> {
        self.solver.verify(solution)
    }

    fn node_bytes(&self) -> u64 {
        self.solver.node_bytes()
    }

    fn node_heap_bytes(&self) -> u64 {
        self.solver.node_heap_bytes()
    }

    #[inline]
    fn granularity(&self) -> Cost {
        self.solver.granularity()
    }

    fn heuristic(&self) -> Option<Vec<usize>> {
        self.solver.heuristic()
    }

    fn describe(&self, node: &LimitedNode) -> Option<String> {
        self.solver.describe(&node.node)
    }
}
