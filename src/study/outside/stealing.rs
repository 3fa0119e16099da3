//! Work stealing with latency, against the stored runs of an independent simulator.

use super::sort_worst_first;
use crate::catalog;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Batch, Instance, Outcome, Spec};

pub const TASKS: u64 = 100_000;
/// A root with a leaf for each task.
pub const TREE: &str = r#"Tree(format: 1, uts: "-t 0 -b 100000 -q 0", work: 1)"#;
pub const SEEDS: u64 = 15;
/// The runs behind each published mean.
pub const PUBLISHED_RUNS: u64 = 1000;

/// On the machine `ideal`, these make a task take 1 µs, and nothing else but the latency take any time.
pub const SETTINGS: [(&str, &str); 8] = [
    ("memory", "unlimited"),
    ("incumbent", "none"),
    ("scheme", "stealing"),
    ("first_split", "root"),
    ("steal_attempts", "1000"),
    ("termination", "dijkstra-scholten"),
    ("costs.pool_store", "0"),
    ("costs.operation", "1us"),
];

/// The time until the last task is done, in task lengths.
#[derive(Clone, Copy)]
pub struct MeanTime {
    pub mean: f64,
    pub deviation: f64,
}

#[derive(Clone, Copy)]
pub struct PublishedMean {
    pub processors: u64,
    /// In task lengths.
    pub latency: u64,
    pub time: MeanTime,
}

const fn published(processors: u64, latency: u64, mean: f64, deviation: f64) -> PublishedMean {
    PublishedMean { processors, latency, time: MeanTime { mean, deviation } }
}

/// From github.com/wagnerf42/ws-simulator at commit 7849095, `src/result/work/1000run`.
pub const PUBLISHED: [PublishedMean; 6] = [
    published(32, 2, 3215.0, 12.8),
    published(32, 62, 4962.5, 306.7),
    published(32, 262, 9097.8, 1059.1),
    published(128, 62, 2922.1, 297.1),
    published(128, 262, 7561.3, 1048.1),
    published(256, 262, 7338.1, 1051.9),
];

pub const RUNS: usize = PUBLISHED.len() * SEEDS as usize;

pub struct Compared {
    pub published: PublishedMean,
    /// Ours, for the seeds from 1.
    pub times: Vec<f64>,
}

impl Compared {
    pub fn ours(&self) -> MeanTime {
        let count = self.times.len() as f64;
        let mean = self.times.iter().sum::<f64>() / count;
        let squares: f64 = self.times.iter().map(|time| (time - mean) * (time - mean)).sum();
        MeanTime { mean, deviation: (squares / (count - 1.0)).sqrt() }
    }

    /// Our mean ÷ theirs.
    pub fn ratio(&self) -> f64 {
        self.ours().mean / self.published.time.mean
    }

    /// Our mean less theirs, in standard errors of that difference.
    pub fn standard_errors(&self) -> f64 {
        let ours = self.ours();
        let theirs = self.published.time;
        let variance = |sample: MeanTime, runs: u64| sample.deviation * sample.deviation / runs as f64;
        (ours.mean - theirs.mean) / (variance(ours, SEEDS) + variance(theirs, PUBLISHED_RUNS)).sqrt()
    }
}

/// Each of `cases` under `model`, the largest error first.
pub fn compare(
    cases: &[PublishedMean],
    model: u32,
    jobs: usize,
    control: &Control,
    finished_one: impl FnMut(),
) -> Result<Vec<Compared>> {
    let base = Spec::on_bundled_machine("ideal")?.with("model", model)?;
    let base = SETTINGS.iter().try_fold(base, |spec, (key, value)| spec.with(key, value))?;
    let tasks = Instance::from_loaded(catalog::parse("tasks", TREE.as_bytes(), None, None)?);
    let mut runs = Vec::new();
    for PublishedMean { processors, latency, .. } in cases {
        let spec = base.clone().with("processors", processors)?.with("latency", format!("{latency}us"))?;
        for seed in 1..=SEEDS {
            runs.push((tasks.clone(), spec.clone().with("seed", seed)?));
        }
    }
    let times: Vec<_> =
        Batch::new(jobs, control).all(&runs, finished_one)?.iter().map(last_task).collect::<Result<_>>()?;
    let cases = cases.iter().copied().zip(times.chunks(SEEDS as usize));
    let mut all: Vec<_> = cases.map(|(published, times)| Compared { published, times: times.to_vec() }).collect();
    sort_worst_first(&mut all, Compared::ratio);
    Ok(all)
}

/// Their runs have no termination test, so its time is taken off ours.
fn last_task(outcome: &Outcome) -> Result<f64> {
    if outcome.nodes_bounded != TASKS + 1 {
        return Err(Error::Check(format!("{} nodes were bounded for a root and {TASKS} tasks", outcome.nodes_bounded)));
    }
    let ending = outcome.per_processor.iter().map(|one| one.nanoseconds.termination).min().unwrap_or(0);
    Ok((outcome.simulated_nanoseconds - ending) as f64 / 1e3)
}
