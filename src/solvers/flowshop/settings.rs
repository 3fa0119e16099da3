//! The settings that give one instance another tree, and the work that the solver counts.

use crate::setting::{Setting, Work, named, settings};

settings! {
    pub BOUND: Setting<FlowBound> =
        Setting::new("flow_bound", "one-machine", "the machines that a flow shop's bound looks at together")
            .keeps_solutions()
            .worded("the {} bound");
    pub BRANCHING: Setting<FlowBranching> =
        Setting::new("flow_branching", "both-ends", "where a flow shop's order of jobs may grow")
            .keeps_solutions()
            .worded("{} branching");
    // The paper has no flow shop. A step is assumed to take twice as long as a term of QAP's bound, which is fitted.
    pub NODE: Work = Work::new("costs.flow_node", "2us", "a flow shop's node, whatever its size (assumed)");
    pub MACHINE: Work = Work::new("costs.flow_machine", "2us", "each machine in a flow shop's bound (assumed)");
    pub PAIR: Work = Work::new("costs.flow_pair", "2us", "each job on each pair in a two-machine bound (assumed)");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowBound {
    OneMachine,
    /// Johnson's rule with lags, on every pair of machines.
    TwoMachine,
}
named!(FlowBound, "bound", OneMachine = "one-machine", TwoMachine = "two-machine");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowBranching {
    /// A child adds a job to the prefix.
    Forward,
    /// The children of the prefix and those of the suffix are all bounded, and one set is kept.
    BothEnds,
}
named!(FlowBranching, "branching", Forward = "forward", BothEnds = "both-ends");

/// The values of both settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub bound: FlowBound,
    pub branching: FlowBranching,
}
