//! What the search needs to know of a minimisation problem.

use serde::Serialize;

use crate::control::Control;
use crate::setting::{Key, Model, Role, Setting, named, settings};
pub use crate::value_scale::Cost;
use crate::value_scale::ValueScale;
use crate::work::{Work, WorkTally};

/// A minimisation problem that branch-and-bound can solve.
///
/// Every method must be a pure function of the instance, the node and the [`Context`], or runs
/// will not repeat.
pub trait Problem: Send + Sync + 'static {
    /// A subproblem, as it waits in a pool or travels in a message.
    type Node: Send + 'static;
    /// A complete solution, in the form in which it is printed.
    type Solution: Serialize + Send + 'static;
    /// Scratch space kept between calls, or `()`. Several processors may share one, so it may
    /// make a result come sooner but never change it, unless the problem [keeps state](Self::keeps_state).
    type Workspace: Default + Send + 'static;

    /// The whole problem, not yet bounded.
    fn root(&self) -> Self::Node;

    /// Bounds `node`, and leaves in it whatever [`branch`](Self::branch) will need.
    fn bound(
        &self,
        node: &mut Self::Node,
        workspace: &mut Self::Workspace,
        context: &mut Context,
    ) -> Bound<Self::Solution>;

    /// Hands each child of a bounded node to `child`, with the least amount (or 0) by which the
    /// child's bound is known to pass its parent's. Depth-first search takes the last child first.
    ///
    /// Lazy search calls this straight after [`bound`](Self::bound), on the same workspace. Eager
    /// search calls it later, perhaps on another processor, and ignores the amounts.
    fn branch(
        &self,
        node: Self::Node,
        workspace: &mut Self::Workspace,
        context: &mut Context,
        child: &mut impl FnMut(Self::Node, Cost),
    );

    /// The value of `solution`, worked out from the instance alone, or why it is no solution.
    fn verify(&self, solution: &Self::Solution) -> Result<Cost, String>;

    /// What one node takes in simulated memory and in a message.
    fn node_bytes(&self) -> u64;

    /// What this node takes beyond [`node_bytes`](Self::node_bytes), where nodes differ in size. At most 4 GiB count.
    fn extra_node_bytes(&self, _node: &Self::Node) -> u64 {
        0
    }

    /// What one node holds on the host's heap, beyond its own size. Only the host-memory cap
    /// reads it.
    fn node_heap_bytes(&self) -> u64 {
        0
    }

    /// What `workspace` holds on the host's heap, if that grows as a search goes on. Only the host-memory cap reads it.
    fn workspace_heap_bytes(&self, _workspace: &Self::Workspace) -> u64 {
        0
    }

    /// A number that divides the value of every solution, so that bounds may be rounded up to it.
    fn granularity(&self) -> Cost {
        1
    }

    /// Whether each processor has a workspace to itself, new for each run. That may then change results, as a pool of
    /// cuts would.
    fn keeps_state(&self) -> bool {
        false
    }

    /// What its costs stand for, if it maximises or has fractions.
    fn value_scale(&self) -> ValueScale {
        ValueScale::default()
    }

    /// A good solution to start from. It costs no simulated time.
    fn heuristic(&self) -> Option<Self::Solution> {
        None
    }

    /// For [`Instance::new`](crate::Instance::new): the kinds of [`Work`] that it counts. A registered problem's
    /// [`Family`](crate::registry::Family) lists them instead.
    fn settings(&self) -> Vec<Key> {
        Vec::new()
    }

    /// Bytes that change whenever its data do. Stored runs know the instance by these, and without them by its name.
    fn digest(&self) -> Option<Vec<u8>> {
        None
    }

    /// A few words on the decisions that lead to a node near the root, to name its subtree.
    fn describe(&self, _node: &Self::Node) -> Option<String> {
        None
    }
}

/// What bounding found out about a node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound<S> {
    /// No solution below the node has a smaller value than this.
    AtLeast(Cost),
    /// This is the best solution below the node, and its value.
    Solved(Cost, S),
    /// No solution below the node beats the incumbent.
    Infeasible,
    /// As `AtLeast`, and bounding came upon a solution, such as by rounding. It need not be the best below the node.
    Offer {
        /// No solution below the node has a smaller value than this.
        bound: Cost,
        /// The value of `solution`.
        value: Cost,
        /// It becomes the incumbent, if it is better.
        solution: S,
    },
}

/// How much a problem may infer between branchings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tests {
    /// All that it can.
    #[default]
    Full,
    /// Only its cheap tests.
    NoForcing,
    /// Bounding and branching, and nothing else.
    Pure,
}
named!(Tests, "level of tests", Full = "full", NoForcing = "no-forcing", Pure = "pure");

settings! {
    pub TESTS: Setting<Tests> = Setting::new("tests", "full", "how much is inferred between branchings")
        .since(Model::V1, 1)
        .role(Role::Tree)
        .option(7, "TESTS", "How much is inferred between branchings [default: full]")
        .column(3);
}

/// What a processor knows while it works on a node, and its tally of that work.
#[derive(Clone, Debug, Default)]
pub struct Context {
    pub(crate) incumbent: Option<Cost>,
    /// The incumbent less the setting `gap`.
    pub(crate) target: Option<Cost>,
    /// The least target that was asked for while it was below the incumbent.
    pub(crate) forgone: Option<Cost>,
    pub(crate) tests: Tests,
    pub(crate) eager: bool,
    pub(crate) work: WorkTally,
    pub(crate) failure: Option<String>,
    pub(crate) was_cut_short: bool,
    pub(crate) control: Option<Control>,
}

impl Context {
    /// The best value that this processor has heard of. Only better solutions are wanted.
    #[inline]
    pub fn incumbent(&self) -> Option<Cost> {
        self.incumbent
    }

    /// Bounding may stop as soon as its bound, rounded up to the
    /// [`granularity`](Problem::granularity), reaches this value. An explanation tells a bound that equals the incumbent
    /// from a greater one only if bounding goes on until it has passed it.
    #[inline]
    pub fn cutoff(&self) -> Option<Cost> {
        self.incumbent
    }

    /// The incumbent less the setting `gap`, for tests that would rule out more with a lower value. The problem may then drop
    /// any solution that is not below it, so the run proves no bound beyond it.
    #[inline]
    pub fn target(&mut self) -> Option<Cost> {
        if self.target.is_none() || self.target == self.incumbent {
            return self.incumbent;
        }
        self.forgone = self.forgone.into_iter().chain(self.target).min();
        self.target
    }

    /// The level of tests that the user chose.
    #[inline]
    pub fn tests(&self) -> Tests {
        self.tests
    }

    /// Whether nodes are bounded before they enter the pool, and not after they leave it.
    #[inline]
    pub fn is_eager(&self) -> bool {
        self.eager
    }

    /// Reports work done, which the machine turns into simulated time.
    #[inline]
    pub fn count(&mut self, kind: impl Into<Work>, amount: u64) {
        self.work.count(kind.into(), amount);
    }

    /// Whether the run has been cancelled. A long call may then be [cut short](Self::cut_short).
    pub fn is_cancelled(&self) -> bool {
        self.control.as_ref().is_some_and(Control::is_cancelled)
    }

    /// Ends the run as interrupted, even if this was its last call. What the call returns must still be true.
    #[cold]
    pub fn cut_short(&mut self) {
        self.was_cut_short = true;
    }

    /// Ends the run with an error once this call returns. What it returns is then of no account.
    #[cold]
    pub fn fail(&mut self, cause: impl std::fmt::Display) {
        self.failure.get_or_insert_with(|| cause.to_string());
    }
}

/// The least multiple of `granularity` that is not below `bound`.
#[inline]
pub(crate) fn round_up(bound: Cost, granularity: Cost) -> Cost {
    match granularity {
        ..=1 => bound,
        // A common case, spared a division at every node.
        2 => bound.saturating_add(bound & 1),
        _ => bound.saturating_add((granularity - bound.rem_euclid(granularity)) % granularity),
    }
}
