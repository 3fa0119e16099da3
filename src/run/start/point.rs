//! From the setting to a starting value.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::optimum::{Simulate, optimum};
use super::setting::Start;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::problem::Cost;
use crate::run::instance::InstanceTree;
use crate::run::threads::Threads;
use crate::run::{Instance, Spec};
use crate::search::Found;
use crate::units::{Factor, Fixed};
use crate::value_scale::ValueScale;

/// That of a main thread on Linux, where a user's heuristic may have been tried.
const HEURISTIC_STACK_BYTES: usize = 8 << 20;

pub struct StartingPoint {
    pub value: Option<Cost>,
    /// If the value came with one.
    pub solution: Option<Found>,
}

/// Finding it takes no simulated time. It has no value if `control` is cancelled first; the run then stops at its first step.
pub fn starting_point(
    instance: &Instance,
    spec: &Spec,
    tree: &InstanceTree,
    control: &Control,
    simulate: Simulate,
) -> Result<StartingPoint> {
    let value = match spec.incumbent().resolve(instance) {
        Start::Default | Start::Heuristic => {
            let found = heuristic(instance, spec, control)?;
            return Ok(StartingPoint { value: found.as_ref().map(|found| found.value), solution: found });
        }
        Start::None => None,
        Start::Value(digits) => Some(given(digits, 0, tree.solver.value_scale())?),
        Start::Fraction { digits, decimals } => Some(given(digits, decimals, tree.solver.value_scale())?),
        Start::Above(share) => {
            optimum(instance, spec, tree, &control.without_gauge(), simulate)?.map(|optimum| above(optimum, share))
        }
    };
    Ok(StartingPoint { value, solution: None })
}

/// A heuristic cannot be told to stop, so it gets a thread that can be left behind. Its result is kept all the same.
pub fn heuristic(instance: &Instance, spec: &Spec, control: &Control) -> Result<Option<Found>> {
    spec.guarding(instance, || heuristic_of(instance.plainest_tree(&spec.values), control))
}

fn heuristic_of(tree: Arc<InstanceTree>, control: &Control) -> Result<Option<Found>> {
    if tree.knows_heuristic() {
        return tree.heuristic();
    } else if control.is_cancelled() {
        return Ok(None);
    }
    let granted = Threads::up_to(1);
    if granted.count() == 0 {
        return tree.heuristic();
    }
    let (ends_the_wait, wait) = mpsc::channel::<()>();
    let shared = tree.clone();
    let work = move || {
        let _ends_the_wait = ends_the_wait;
        shared.heuristic()
    };
    let Ok(thread) = std::thread::Builder::new().stack_size(HEURISTIC_STACK_BYTES).spawn(work) else {
        return tree.heuristic();
    };
    while wait.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
        if control.is_cancelled() {
            return Ok(None);
        }
    }
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn given(digits: i64, decimals: u8, scale: ValueScale) -> Result<Cost> {
    let value = Fixed { digits: digits.into(), decimals };
    if scale.decimals() == 0 && !value.with_decimals(0).1 {
        return Err(Error::input(
            "incumbent",
            format!("`{value}` is not a whole number, as this problem's values are"),
        ));
    }
    scale.cost_of(value).ok_or_else(|| Error::input("incumbent", format!("`{value}` is out of range")))
}

fn above(optimum: Cost, share: Factor) -> Cost {
    let whole = i128::from(Factor::ONE.0);
    let margin = (i128::from(optimum).abs() * i128::from(share.0) + whole / 2) / whole;
    (i128::from(optimum) + margin).try_into().unwrap_or(Cost::MAX)
}
