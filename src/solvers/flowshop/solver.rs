//! The flow shop as a [`Problem`].

use smallvec::SmallVec;

use super::kernel::{Child, Kernel, Workspace};
use super::node::{End, INLINE_JOBS, Node, Placement, jobs_at};
use super::settings::{MACHINE, NODE, PAIR};
use super::{FlowBound, FlowBranching, FlowInstance, Rules, neh, tuned};
use crate::problem::{Bound, Context, Cost, Problem};
use crate::setting::Key;
use crate::solvers::{Instructions, Names};

/// What a stored node is declared to hold besides its jobs and machines: its key, the lengths of its ends, and links.
const HEADER_BYTES: usize = 16;
const JOB_BYTES: usize = 2;
/// When the prefix ends, what the suffix needs, and the work that is left.
const MACHINE_BYTES: usize = 12;

/// A flow shop, solved by placing one job at a time. A solution lists the jobs in their order, counted from 1.
pub struct FlowShop {
    instance: FlowInstance,
    rules: Rules,
    kernel: Box<dyn Kernel>,
}

impl FlowShop {
    /// The solver of an instance within the limits that [`FlowInstance`] states.
    pub fn new(instance: FlowInstance, rules: Rules, instructions: Instructions) -> Self {
        Self { kernel: tuned::kernel(&instance, rules, instructions), instance, rules }
    }

    /// The same on the plain kernel.
    #[cfg(feature = "unstable")]
    pub fn plain(instance: FlowInstance, rules: Rules) -> Self {
        Self { kernel: Box::new(super::plain::Plain::new(&instance, rules)), instance, rules }
    }

    /// Counts the bounds of so many `children` of a node with `free` jobs.
    #[inline]
    fn count_bounds(&self, children: usize, free: usize, context: &mut Context) {
        let machines = self.instance.machine_count();
        context.count(MACHINE, (children * machines) as u64);
        if self.rules.bound == FlowBound::TwoMachine {
            let pairs = machines * (machines - 1) / 2;
            context.count(PAIR, children as u64 * (pairs * (free - 1)) as u64);
        }
    }
}

impl Problem for FlowShop {
    type Node = Node;
    type Solution = Vec<usize>;
    type Workspace = Workspace;

    /// Published counts come from programs that always branch the root. This bound is weak enough to allow that.
    fn root(&self) -> Node {
        Node { path: SmallVec::new(), bound: self.instance.largest_load() }
    }

    #[inline]
    fn bound(&self, node: &mut Node, _: &mut Workspace, context: &mut Context) -> Bound<Vec<usize>> {
        let free = self.instance.job_count() - node.path.len();
        context.count(NODE, 1);
        if node.path.is_empty() {
            context.count(MACHINE, (free * self.instance.machine_count()) as u64);
        } else if self.rules.branching == FlowBranching::Forward {
            self.count_bounds(1, free + 1, context);
        }
        if free > 0 {
            return Bound::AtLeast(node.bound);
        }
        let order = jobs_at(&node.path, End::Prefix).chain(jobs_at(&node.path, End::Suffix).rev());
        Bound::Solved(node.bound, order.map(|job| job + 1).collect())
    }

    /// Forward branching knows no bounds, so depth-first search takes the jobs by their numbers. At both ends it takes
    /// the least bound first.
    #[inline]
    fn branch(&self, node: Node, workspace: &mut Workspace, context: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        let Node { mut path, bound: parent_bound } = node;
        let knows_bounds = self.rules.branching == FlowBranching::BothEnds;
        workspace.children.clear();
        self.kernel.bound_children(&path, context.cutoff().unwrap_or(Cost::MAX), workspace);
        if knows_bounds {
            let free = self.instance.job_count() - path.len();
            self.count_bounds(2 * free, free, context);
            workspace.children.sort_by_key(|child| child.bound);
        }
        for &Child { placement, bound } in workspace.children.iter().rev() {
            path.push(placement);
            child(
                Node { path: SmallVec::from_slice(&path), bound },
                if knows_bounds { bound - parent_bound } else { 0 },
            );
            path.pop();
        }
    }

    fn verify(&self, solution: &Vec<usize>) -> Result<Cost, String> {
        Ok(self.instance.makespan(&self.instance.order(solution)?))
    }

    fn node_bytes(&self) -> u64 {
        (HEADER_BYTES + JOB_BYTES * self.instance.job_count() + MACHINE_BYTES * self.instance.machine_count()) as u64
    }

    fn node_heap_bytes(&self) -> u64 {
        let jobs = self.instance.job_count();
        if jobs > INLINE_JOBS { (jobs * size_of::<Placement>()) as u64 } else { 0 }
    }

    fn heuristic(&self) -> Option<Vec<usize>> {
        Some(neh::order(&self.instance).into_iter().map(|job| job + 1).collect())
    }

    fn settings(&self) -> Vec<Key> {
        vec![NODE.key(), MACHINE.key(), PAIR.key()]
    }

    fn describe(&self, node: &Node) -> Option<String> {
        let last = node.path.last()?;
        let depth = jobs_at(&node.path, last.end()).count();
        let place = if last.end() == End::Prefix { depth } else { self.instance.job_count() + 1 - depth };
        Some(format!("{} in place {place}", Names::job(self.instance.names.as_ref(), last.job())))
    }
}
