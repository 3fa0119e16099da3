//! The limit on a sweep's size.

use super::definition::{MOST_RUNS, Sweep};
use crate::error::{Error, Result};
use crate::units::parse_count;

/// Works from the lists' lengths alone, so the answer comes at once however large the sweep.
pub(super) fn refuse_if_huge(sweep: &Sweep) -> Result<()> {
    let mut factors = vec![("instance", sweep.subjects.len() as u128), ("machine", sweep.machines.len() as u128)];
    factors.extend(sweep.axes.iter().map(|(key, list)| (key.name, list.count())));
    factors.extend([("variant", sweep.variants.len().max(1) as u128), ("draw", sweep.draws as u128 + 1)]);
    let product = |counts: &dyn Fn(&str) -> bool| {
        factors.iter().filter(|(key, _)| counts(key)).try_fold(1_u128, |size, (_, count)| size.checked_mul(*count))
    };
    let parts: Vec<_> = factors.iter().filter(|factor| factor.1 > 1).map(|(key, n)| format!("{n} of {key}")).collect();
    let parts = parts.join(" × ");
    let runs = match product(&|_| true) {
        Some(0) => return Err(Error::input("sweep", "it needs an instance and a machine")),
        Some(size @ ..=MOST_RUNS) => {
            // Draws mostly share their baseline.
            let added = product(&|key| key != "draw" && !sweep.is_same_for_baselines(key))
                .filter(|_| adds_baselines(sweep))
                .unwrap_or(0);
            if size + added <= MOST_RUNS {
                return Ok(());
            }
            format!("{size} runs ({parts}) and their {added} baselines")
        }
        Some(size) => format!("{size} runs ({parts})"),
        None => format!("over {} runs ({parts})", u128::MAX),
    };
    Err(Error::input("sweep", format!("{runs} are more than the million that one sweep may have")))
}

fn adds_baselines(sweep: &Sweep) -> bool {
    let has_them = match sweep.axes.iter().find(|(key, _)| key.name == "processors") {
        Some((_, list)) => list.values().any(|value| parse_count(&value) == Ok(1)),
        None => sweep.machines.iter().all(|spec| spec.processors() == 1),
    };
    sweep.baselines && !has_them
}
