//! UTS on the supercomputer ITO-A: the model's times against those measured.

use super::sort_worst_first;
use crate::control::Control;
use crate::error::Result;
use crate::run::{Batch, Instance, Outcome, Spec};

pub const TREE: &str = "uts-t1l";
pub const MACHINE: &str = "ito-a";
/// As the runtime there: one task begins it all, and an idle process steals until the end.
pub const SETTINGS: [(&str, &str); 4] =
    [("scheme", "stealing"), ("first_split", "root"), ("steal_attempts", "unlimited"), ("termination", "waves")];
/// Measured, and an input of the machine.
pub const ONE_PROCESS_SECONDS: f64 = 22.8692;

#[derive(Clone, Copy)]
pub struct Measured {
    pub processes: u64,
    /// The mean of 100 runs.
    pub seconds: f64,
    /// What [`BLIND_OPTIONS`] gave before anyone had looked at the measured time: until the last node, and in all.
    pub blind_seconds: [f64; 2],
}

/// Of `meiko run uts-t1l -p P`. On 36 processes, which are one node, the links had 1150ns and 48MB/s.
pub const BLIND_OPTIONS: &str = "--model 2 --machine ideal --latency 2700ns --bandwidth 30MB/s --memory unlimited \
                                 --set wiring=switch --set scheme=stealing --set first_split=root \
                                 --set steal_attempts=1000 --set costs.pool_store=0 --set costs.operation=0.2238ns";

/// From the logs of Shiina and Taura (IEEE Cluster 2022).
pub const MEASURED: [Measured; 5] = [
    Measured { processes: 36, seconds: 0.6613, blind_seconds: [0.6363, 0.6398] },
    Measured { processes: 144, seconds: 0.1627, blind_seconds: [0.1611, 0.1684] },
    Measured { processes: 576, seconds: 0.04419, blind_seconds: [0.04298, 0.05030] },
    Measured { processes: 2304, seconds: 0.01423, blind_seconds: [0.01486, 0.02217] },
    Measured { processes: 9216, seconds: 0.00809, blind_seconds: [0.01018, 0.01749] },
];

pub struct Predicted {
    pub measured: Measured,
    pub outcome: Outcome,
}

impl Predicted {
    /// Ours over theirs.
    pub fn ratio(&self) -> f64 {
        self.outcome.simulated_seconds / self.measured.seconds
    }

    /// What a perfect speedup would give.
    pub fn ideal_seconds(&self) -> f64 {
        ONE_PROCESS_SECONDS / self.measured.processes as f64
    }
}

pub fn spec(model: u32, processes: u64) -> Result<Spec> {
    // Model 1 would round the cost of an operation to nothing.
    let spec = Spec::on_bundled_machine(MACHINE)?.with("model", model)?.with("rounding", "carry")?;
    SETTINGS.iter().try_fold(spec, |spec, (key, value)| spec.with(key, value))?.with("processors", processes)
}

/// A run for each of `rows` under `model`, the furthest from its measured time first.
pub fn compare(
    rows: &[Measured],
    model: u32,
    jobs: usize,
    control: &Control,
    finished_one: impl FnMut(),
) -> Result<Vec<Predicted>> {
    let tree = Instance::bundled(TREE)?;
    // The largest takes longest, so it starts first.
    let rows: Vec<Measured> = rows.iter().rev().copied().collect();
    let runs = rows.iter().map(|row| Ok((tree.clone(), spec(model, row.processes)?))).collect::<Result<Vec<_>>>()?;
    let outcomes = Batch::new(jobs, control).all(&runs, finished_one)?;
    let mut all: Vec<_> =
        rows.into_iter().zip(outcomes).map(|(measured, outcome)| Predicted { measured, outcome }).collect();
    sort_worst_first(&mut all, Predicted::ratio);
    Ok(all)
}
