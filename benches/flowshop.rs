//! The tuned flow-shop kernel against its plain twin, on the same trees of 20 jobs and 10 machines.

mod support;

use meiko::unstable::kernels::Instructions;
use meiko::unstable::kernels::flowshop::{FlowBound, FlowBranching, FlowInstance, FlowShop, Rules};
use meiko::{Instance, Spec};
use support::{Job, Result, compare};

const SEED_OF_TA014: i64 = 268_827_376;
const OPTIMUM_OF_TA014: i64 = 1377;

fn main() -> Result<()> {
    let shop = FlowInstance::from_seed(20, 10, SEED_OF_TA014);
    for (bound, branching, strategy, nodes) in [
        (FlowBound::OneMachine, FlowBranching::BothEnds, "lazy-dfs", 20_000),
        (FlowBound::OneMachine, FlowBranching::BothEnds, "eager-befs", 20_000),
        (FlowBound::OneMachine, FlowBranching::Forward, "eager-dfs", 1_000_000),
        (FlowBound::OneMachine, FlowBranching::Forward, "lazy-dfs", 1_000_000),
        (FlowBound::TwoMachine, FlowBranching::BothEnds, "lazy-dfs", 5_000),
        (FlowBound::TwoMachine, FlowBranching::Forward, "eager-dfs", 200_000),
    ] {
        let rules = Rules { bound, branching };
        let spec = Spec::default().with_processors(1).with_max_nodes(Some(nodes));
        let spec = spec.with("strategy", strategy)?.with("incumbent", OPTIMUM_OF_TA014)?;
        let tuned = Instructions::available().into_iter().map(|it| (it.name(), FlowShop::new(shop.clone(), rules, it)));
        let solvers = [("plain", FlowShop::plain(shop.clone(), rules))].into_iter().chain(tuned);
        let instances = Vec::from_iter(solvers.map(|(name, solver)| (name, Instance::new("ta014", solver))));
        let plain = meiko::run(&instances[0].1, &spec)?;
        for (name, instance) in &instances[1..] {
            assert_eq!(meiko::run(instance, &spec)?.fingerprint, plain.fingerprint, "{name} searched another tree");
        }
        let spec = &spec;
        let runs = Vec::from_iter(instances.iter().map(|(_, it)| move || Ok(meiko::run(it, spec)?.nodes_bounded)));
        let jobs: Vec<Job> = instances.iter().zip(&runs).map(|((name, _), run)| (*name, run as _)).collect();
        compare(&format!("ta014, {bound}, {branching}, {strategy}"), "node", 11, &jobs)?;
    }
    Ok(())
}
