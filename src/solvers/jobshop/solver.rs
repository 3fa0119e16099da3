//! The job shop as a [`Problem`].

use super::shop::{OperationOrigin, Shop};
use super::tuned::{Node, Tuned, Workspace};
use super::{ShopInstance, bottleneck, verify};
use crate::problem::{Bound, Context, Cost, Problem};
use crate::solvers::Instructions;

/// What a stored node is declared to hold besides its arcs: key, bound, branching, counts, links.
const HEADER_BYTES: u64 = 64;

/// A job shop, solved on its disjunctive graph. A solution lists the start times of each job.
#[derive(Debug)]
pub struct JobShop {
    instance: ShopInstance,
    tuned: Tuned,
}

impl JobShop {
    /// The solver of an instance within the limits that [`ShopInstance`] states.
    pub fn new(instance: ShopInstance) -> Self {
        Self::with_instructions(instance, Instructions::fastest())
    }

    pub fn with_instructions(instance: ShopInstance, instructions: Instructions) -> Self {
        Self { tuned: Tuned::new(Shop::new(&instance), instructions), instance }
    }

    pub(super) fn shop(&self) -> &Shop {
        self.tuned.shop()
    }
}

impl Problem for JobShop {
    type Node = Node;
    type Solution = Vec<Vec<Cost>>;
    type Workspace = Workspace;

    fn root(&self) -> Node {
        self.tuned.root()
    }

    fn bound(&self, node: &mut Node, workspace: &mut Workspace, context: &mut Context) -> Bound<Self::Solution> {
        self.tuned.bound(node, workspace, context)
    }

    fn branch(&self, node: Node, workspace: &mut Workspace, context: &mut Context, child: &mut impl FnMut(Node, Cost)) {
        self.tuned.branch(node, workspace, context, &mut |node| child(node, 0));
    }

    fn verify(&self, solution: &Self::Solution) -> Result<Cost, String> {
        verify::makespan(&self.instance, solution)
    }

    /// The header, and two sets of bits for each operation, in 16-bit words: the operations of
    /// its machine that come before it, and those that come after.
    fn node_bytes(&self) -> u64 {
        let words = self.shop().machines.iter().map(|machine| 2 * machine.len() * machine.len().div_ceil(16));
        HEADER_BYTES + 2 * words.sum::<usize>() as u64
    }

    fn node_heap_bytes(&self) -> u64 {
        self.tuned.node_heap_bytes()
    }

    fn workspace_heap_bytes(&self, workspace: &Workspace) -> u64 {
        workspace.remembered_bytes()
    }

    fn heuristic(&self) -> Option<Self::Solution> {
        let starts = bottleneck::starts(self.shop());
        Some(self.shop().schedule(|op| starts[op]))
    }

    fn describe(&self, node: &Node) -> Option<String> {
        let shop = self.shop();
        let (first, second) = node.last_branch()?;
        let name = |op: usize| {
            let OperationOrigin { job, step, machine } = shop.origins[op];
            let visits = self.instance.jobs[job].iter().filter(|other| other.machine == machine).count();
            let job = self.instance.job_name(job);
            if visits > 1 { format!("step {} of {job}", step + 1) } else { job }
        };
        Some(format!(
            "{} before {} on {}",
            name(first),
            name(second),
            self.instance.machine_name(shop.origins[first].machine)
        ))
    }
}
