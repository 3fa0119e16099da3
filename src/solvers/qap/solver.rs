//! The quadratic assignment problem as the search sees it.

use std::fmt;

use super::kernel::{self, Kernel, Workspace};
use super::node::{Node, ShortList};
use super::rules::Goal;
use super::{QapInstance, anneal, settings as work};
use crate::problem::{Bound, Context, Cost, Problem, Tests, round_up};
use crate::solvers::Instructions;

/// Branch-and-bound for one QAP instance: the Gilmore–Lawler bound, and branching on a location.
pub struct Qap {
    /// As it is searched. Solutions are given, taken and described in the terms of the instance that it was made from.
    instance: QapInstance,
    is_exchanged: bool,
    granularity: Cost,
    kernel: Box<dyn Kernel>,
}

impl Qap {
    /// The solver for `instance`, which must be within [`QapInstance`]'s limits.
    pub fn new(instance: QapInstance) -> Self {
        Self::with_kernel(instance, Some(Instructions::fastest()))
    }

    /// The solver that branches on the second matrix of `instance`.
    pub fn exchanged(instance: QapInstance) -> Self {
        Self { is_exchanged: true, ..Self::new(instance.exchanged()) }
    }

    /// The solver with the tuned kernel for `instructions`, or with none the plain kernel.
    pub fn with_kernel(instance: QapInstance, instructions: Option<Instructions>) -> Self {
        let granularity = if costs_are_even(&instance) { 2 } else { 1 };
        Self { granularity, kernel: kernel::choose(&instance, instructions), instance, is_exchanged: false }
    }

    /// The size of the numbers that the kernel works in.
    pub fn lane_bits(&self) -> u32 {
        self.kernel.lane_bits()
    }

    pub fn instance(&self) -> &QapInstance {
        &self.instance
    }

    /// From the search's terms to the instance's, or back.
    fn translated(&self, permutation: &[usize]) -> Vec<usize> {
        let mut translated = permutation.to_vec();
        if self.is_exchanged {
            permutation.iter().enumerate().for_each(|(place, &entry)| translated[entry] = place);
        }
        translated
    }

    fn solution(&self, facility_at: &[usize]) -> Vec<usize> {
        self.translated(facility_at).into_iter().map(|facility| facility + 1).collect()
    }

    /// The least bound that reaches `value` when it is rounded up.
    #[inline]
    fn least_reaching(&self, value: Cost) -> Cost {
        if self.granularity == 2 { value.saturating_sub(1) | 1 } else { value }
    }

    /// [`Problem::bound`], with each child below its location's ceiling. They bear on the branching, and not on the bound.
    #[inline]
    pub fn bound_within(
        &self,
        ceilings: Option<&[u16]>,
        node: &mut Node,
        workspace: &mut Workspace,
        context: &mut Context,
    ) -> Bound<Vec<usize>> {
        let m = node.free_count(self.instance.n) as u64;
        context.count(work::BOUND, 1);
        context.count(work::CELL, m * m);
        context.count(work::TERM, m * m * m);

        let incumbent = context.incumbent().unwrap_or(Cost::MAX);
        // Bounding goes just past the incumbent, so that an observer can tell a tie from a greater bound.
        let cutoff = incumbent.saturating_add(1);
        if m == 1 {
            let facility_at = self.completed(node);
            return match self.instance.cost(&facility_at) {
                cost if cost < incumbent => Bound::Solved(cost, self.solution(&facility_at)),
                cost => Bound::AtLeast(cost.min(cutoff)),
            };
        }
        let tests = context.tests();
        let goal = Goal {
            incumbent,
            fathom: self.least_reaching(incumbent),
            stop: self.least_reaching(cutoff),
            tests,
            ceilings,
        };
        workspace.increases.resize(self.instance.n, 0);
        let bound = self.kernel.bound(&self.instance, node, &goal, workspace);
        let rounded = round_up(bound, self.granularity);
        if bound >= goal.fathom {
            // The same answer wherever a kernel chose to stop.
            return Bound::AtLeast(rounded.min(cutoff));
        }
        context.count(work::TEST, m * m);
        Bound::AtLeast(if tests == Tests::Pure { rounded } else { bound })
    }

    /// The only solution below a node with one free location.
    fn completed(&self, node: &Node) -> ShortList<usize> {
        let n = self.instance.n;
        let last = (0..n).sum::<usize>() - node.placed(n).map(|(_, facility)| facility).sum::<usize>();
        (0..n).map(|location| node.facility_at(location).unwrap_or(last)).collect()
    }
}

impl fmt::Debug for Qap {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Qap");
        fields.field("n", &self.instance.n).field("lane_bits", &self.lane_bits()).finish_non_exhaustive()
    }
}

/// With symmetric matrices and zero diagonals, each product comes twice.
fn costs_are_even(instance: &QapInstance) -> bool {
    let mirrored = |matrix: &[Cost]| instance.has_zero_diagonal(matrix) && instance.is_symmetric(matrix);
    mirrored(&instance.distance)
        && mirrored(&instance.flow)
        && instance.linear.iter().flatten().all(|cost| cost % 2 == 0)
}

impl Problem for Qap {
    type Node = Node;
    type Solution = Vec<usize>;
    type Workspace = Workspace;

    fn root(&self) -> Node {
        Node::empty(self.instance.n)
    }

    #[inline]
    fn bound(&self, node: &mut Node, workspace: &mut Workspace, context: &mut Context) -> Bound<Vec<usize>> {
        self.bound_within(None, node, workspace, context)
    }

    #[inline]
    fn branch(&self, node: Node, workspace: &mut Workspace, context: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        if context.is_eager() {
            self.kernel.expect_children(&node, workspace);
        }
        let knows_increases = !context.is_eager() && context.tests() != Tests::Pure;
        node.for_each_child(|node, facility| {
            child(node, facility.filter(|_| knows_increases).map_or(0, |facility| workspace.increases[facility]));
        });
    }

    fn verify(&self, solution: &Vec<usize>) -> Result<Cost, String> {
        let n = self.instance.n;
        if solution.len() != n {
            return Err(format!("it places {} facilities, and the instance has {n}", solution.len()));
        }
        let mut placed = vec![false; n];
        for &facility in solution {
            if !(1..=n).contains(&facility) {
                return Err(format!("facility {facility} is not between 1 and {n}"));
            }
            if std::mem::replace(&mut placed[facility - 1], true) {
                return Err(format!("facility {facility} is placed twice"));
            }
        }
        Ok(self.instance.cost(&self.translated(&solution.iter().map(|facility| facility - 1).collect::<Vec<_>>())))
    }

    /// A key (4 bytes), the branching location and the number of children (4), and for each position its facility
    /// (1), a child's facility (1) and that child's increase (4), in arrays of at least 16.
    fn node_bytes(&self) -> u64 {
        8 + 6 * self.instance.n.max(16) as u64
    }

    fn node_heap_bytes(&self) -> u64 {
        Node::heap_bytes(self.instance.n)
    }

    #[inline]
    fn granularity(&self) -> Cost {
        self.granularity
    }

    fn heuristic(&self) -> Option<Vec<usize>> {
        Some(self.solution(&anneal::anneal(&self.instance, Instructions::fastest())))
    }

    fn describe(&self, node: &Node) -> Option<String> {
        let placed = node.placed(self.instance.n).map(|(k, i)| if self.is_exchanged { (i, k) } else { (k, i) });
        let placed = placed.map(|(k, i)| format!("facility {} at location {}", i + 1, k + 1));
        Some(placed.collect::<Vec<_>>().join(", ")).filter(|words| !words.is_empty())
    }
}
