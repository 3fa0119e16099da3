//! The searches that are timed, and those that are predicted.

use super::timing::busy_seconds;
use crate::catalog;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Instance, Limit, Solved, Spec, reached_the_cap, side_by_side, solve};

const ALL: &[&str] = &["lazy-dfs", "eager-dfs", "lazy-befs", "eager-befs"];
const OPPOSITES: &[&str] = &["lazy-dfs", "eager-befs"];
/// All nodes of a UTS tree have one key, so best-first search has nothing to go by.
const DEPTH_FIRST: &[&str] = &["lazy-dfs"];

/// An instance or a UTS tree's flags, with tests and strategies.
type Plan = &'static [(&'static str, &'static [&'static str], &'static [&'static str])];

/// Sizes, tests and strategies vary, so that the kinds of work come in different mixes.
pub const TIMED: Plan = &[
    ("nug12", &["full", "pure"], ALL),
    ("nug16b", &["full", "pure"], ALL),
    ("la16", &["full"], ALL),
    ("la18", &["full"], ALL),
    ("la22", &["full"], ALL),
    ("la17", &["pure", "no-forcing"], OPPOSITES),
    ("-t 1 -a 0 -d 20 -b 4 -r 34", &["full"], &["lazy-dfs", "eager-dfs"]),
    ("-t 0 -b 20000 -q 0.24 -m 4 -r 7", &["full"], &["lazy-dfs", "eager-dfs"]),
];

/// No time of these reaches the machine.
pub const PREDICTED: Plan = &[
    ("nug14", &["full"], OPPOSITES),
    ("nug15", &["full"], OPPOSITES),
    ("la19", &["full"], OPPOSITES),
    ("la20", &["full"], OPPOSITES),
    ("uts-t1", &["full"], DEPTH_FIRST),
    ("uts-t3", &["full"], DEPTH_FIRST),
];

/// A search with the settings of `meiko solve`.
#[derive(Clone)]
pub struct TimedSearch {
    pub instance: Instance,
    pub spec: Spec,
}

#[derive(Clone, Copy)]
pub struct HostTiming {
    /// What `solve` prints.
    pub elapsed: f64,
    /// The part of it that a thread had a core, on average.
    pub busy: f64,
    pub nodes: u64,
    pub is_finished: bool,
}

impl TimedSearch {
    pub fn all_of(plan: Plan) -> Result<Vec<Self>> {
        let mut jobs = Vec::new();
        for &(name, tests, strategies) in plan {
            let instance = if name.starts_with('-') { uts_tree(name) } else { Instance::bundled(name) }?;
            for (tests, strategy) in tests.iter().flat_map(|tests| strategies.iter().map(move |it| (tests, it))) {
                // The plan's searches were chosen by the sizes of the paper's trees.
                let mut spec = Spec::for_threads();
                spec.values = spec.values.without(|key| key.keeps_solutions);
                let spec = spec.with("tests", tests)?.with("strategy", strategy)?;
                jobs.push(Self { instance: instance.clone(), spec });
            }
        }
        Ok(jobs)
    }

    /// This job, cut short if it would take more than about `seconds` by `clock`. Trying it also warms the caches.
    pub fn within(&self, seconds: f64, clock: fn(&HostTiming) -> f64, control: &Control) -> Result<Self> {
        let cut = |nodes: Option<u64>| Self { spec: self.spec.clone().with_max_nodes(nodes), ..self.clone() };
        // The first run also finds the starting incumbent, and so says nothing of the search.
        cut(Some(1)).time(1, control)?;
        let mut nodes = 64;
        loop {
            let timing = cut(Some(nodes)).time(1, control)?;
            let growth = seconds / clock(&timing);
            if timing.is_finished {
                return Ok(cut(None));
            } else if growth < 2.0 {
                return Ok(cut(Some(nodes)));
            }
            nodes = (nodes as f64 * growth.min(16.0)) as u64;
        }
    }

    pub fn time(&self, threads: usize, control: &Control) -> Result<HostTiming> {
        let (solved, busy) = busy_seconds(threads, || self.solve(threads, control));
        let Solved { host_seconds, nodes_bounded, verdict, .. } = solved?;
        Ok(HostTiming { elapsed: host_seconds, busy, nodes: nodes_bounded, is_finished: verdict.status.is_finished() })
    }

    /// The busy seconds of this job on one thread, while each of so many `cores` does the same.
    pub fn time_on_each(&self, cores: usize, control: &Control) -> Result<f64> {
        let work = |_, control: &Control| self.solve(1, control);
        let mut results = Vec::new();
        let (done, busy) = busy_seconds(cores, || side_by_side(cores, cores, control, work, |_, it| results.push(it)));
        results.into_iter().try_for_each(|result| result.map(drop)).and(done).map(|()| busy)
    }

    fn solve(&self, threads: usize, control: &Control) -> Result<Solved> {
        let solved = solve(&self.instance, &self.spec, threads, control)?;
        if control.is_cancelled() {
            return Err(Error::Failed("interrupted".to_owned()));
        } else if solved.verdict.limit == Some(Limit::HostMemory) {
            return Err(reached_the_cap(&self.instance));
        }
        Ok(solved)
    }
}

fn uts_tree(flags: &str) -> Result<Instance> {
    let text = format!("Tree(format: 1, uts: \"{flags}\")");
    catalog::parse("uts", text.as_bytes(), None, None).map(Instance::from_loaded)
}
