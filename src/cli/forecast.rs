//! What `run` and `solve` say of a long search: how much is left, and whether another tree would be quicker.

use std::time::Duration;

use super::progress::{CTRL_C, ProgressLine, Remaining, watching};
use super::terminal::note;
use crate::control::{Control, Gauge};
use crate::error::Result;
use crate::format::{count, rough_count};
use crate::names::assignment;
use crate::run::{Estimate, Forecaster, Instance, Spec};

/// A search is long once it has shown progress or bounded so many nodes; or so many, if it was then cut short.
const LONG: (u64, u64) = (500_000, 10_000);
/// The probes are seldom out by a factor of two.
const FAR_SHORTER: f64 = 5.0;

/// Does `search` under a control like `control`. `is_finished` says of its result whether it came to the tree's end.
pub fn with_forecast<T>(
    instance: &Instance,
    spec: &Spec,
    control: &Control,
    search: impl FnOnce(&Control) -> Result<T>,
    is_finished: impl FnOnce(&T) -> bool,
) -> Result<T> {
    let gauge = Gauge::default();
    let mut forecaster = Forecaster::new(instance, spec);
    let mut has_advised = false;
    let progress = |_: Duration, watcher: &Control| {
        let mut note = None;
        if !has_advised {
            note = advice(instance, spec, watcher);
            has_advised = !watcher.is_cancelled();
        }
        let estimate = gauge.read().and_then(|(reading, _)| forecaster.estimate(&reading, watcher));
        let remaining = estimate
            .zip(gauge.read())
            .map_or(Remaining::Unknown, |(whole, (reading, searched))| remaining(whole, reading.nodes, searched));
        ProgressLine {
            done: format!("{} nodes bounded", count(control.nodes_bounded())),
            remaining,
            hint: CTRL_C,
            note,
        }
    };
    let result = watching(progress, || search(&control.with_gauge(&gauge)))?;
    if !has_advised && control.nodes_bounded() >= if is_finished(&result) { LONG.0 } else { LONG.1 } {
        // After Ctrl-C it is wanted most, and a second one ends the program.
        advice(instance, spec, &Control::default()).inspect(|line| note(line));
    }
    Ok(result)
}

pub fn remaining(whole: Estimate, done: u64, searched: Duration) -> Remaining {
    let seconds = searched.as_secs_f64() * (whole.nodes / done as f64 - 1.0);
    if whole.is_lower_bound {
        Remaining::at_least(seconds)
    } else {
        Remaining::about(done as f64 / whole.nodes, seconds)
    }
}

fn advice(instance: &Instance, spec: &Spec, control: &Control) -> Option<String> {
    let (gain, other) = spec.gain_from_another_tree(instance, control).filter(|(gain, _)| *gain >= FAR_SHORTER)?;
    let gain = rough_count(gain);
    let noun = other.key.probed?;
    let change = assignment(other.key.name, other.value);
    Some(format!("note: probes find this tree about {gain} times the size of the other {noun}'s; try `{change}`"))
}
