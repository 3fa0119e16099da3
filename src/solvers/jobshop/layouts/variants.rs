//! Keys and columns that make a shop another problem.

use super::words;
use crate::input::{Name, Value};
use crate::solvers::unused_values::Vocabulary;

const PARTS: &str = "job jobs j n nj njobs numjobs nbjobs njob machine machines m mach machs mch mchs nm nmach \
                     nmachines nummachines nbmachines res resource resources operation operations op ops task tasks \
                     step steps per size set range instance shop jobshop jsp jssp scheduling problem";
const FLAGS: &[(&[&str], &str)] = &[
    (&["no wait", "nowait", "zero wait"], "jobs that may not wait"),
    (&["no idle", "noidle"], "machines that may not wait"),
    (&["blocking"], "blocking"),
    (&["preempt", "pre empt", "interruptible", "splittable"], "preemption"),
];

/// `counts` are those of the jobs, the machines and the operations.
pub(super) fn vocabulary(counts: &[usize]) -> Vocabulary<'_> {
    Vocabulary { problem: "shop", variant, is_our_goal, parts: PARTS, counts }
}

fn variant(name: &Name, value: &Value) -> Option<&'static str> {
    let number = value.whole().ok();
    let is_several = |count: &Value| count.whole().is_ok_and(|count| count > 1);
    let is_limit = name.has(&["buffer", "buffers"])
        || name.has(&["wait", "waiting", "lag"]) && name.has(&["max", "maximum", "allow", "allowed", "can"]);
    // An operation's predecessor may be given by its name.
    let is_neighbour = name.words().count() < 3 && name.written().to_lowercase().contains("cessor");
    if is_limit && (number.is_some() || value.is_flag() && !value.is_set()) {
        Some("limits on waiting")
    } else if name.has(&["capacity", "capacities", "copies"]) && value.parts().chain([value]).any(is_several) {
        Some("machines that work on several jobs at once")
    } else if name.has(&["permutation"]) && value.is_flag() && value.is_set() {
        Some("one order of the jobs on all machines")
    } else if value.is_set() || is_neighbour && !value.is_blank() {
        let flag = FLAGS.iter().find(|(phrases, _)| name.says(phrases).is_some());
        // `no_setup: true` and `precedence: true` describe our own problem.
        let is_ours = value.is_flag() && name.has(&["no", "without", "ignore", "precedence"]);
        flag.map(|(_, what)| *what).or(words::constraint(name).filter(|_| !is_ours))
    } else {
        None
    }
}

fn is_our_goal(words: &Name) -> Option<bool> {
    let others =
        ["tard", "lateness", "earliness", "flow", "weighted", "twt", "sum", "mean", "cost", "energy", "maximi"];
    if words.says(&others).is_some() || words.says(&["total completion"]).is_some() || words.is(&["max"]) {
        return Some(false);
    }
    words.is_only("min minimize minimise minimum makespan cmax c max").then_some(true)
}
