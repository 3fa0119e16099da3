//! The settings that a sweep was given in vain.

use super::definition::Sweep;
use crate::names::assignment;
use crate::run::idle_warning;

fn idle_seeds() -> String {
    format!(
        "the seeds can change nothing here, so every seed gives the same run. A seed acts on best-first ties, on \
         stealing, and on processor noise ({}).",
        assignment("noise", "5%")
    )
}

/// For each setting that was given, the distinct obstacles in the runs so far; `None` once it acts on one.
pub(super) struct IdleSettings(Vec<(&'static str, Option<Vec<String>>)>);

impl IdleSettings {
    pub fn of(sweep: &Sweep) -> Self {
        let is_given = |name: &&str| {
            sweep.axes.iter().any(|(key, _)| key.name == *name)
                || sweep.machines.iter().any(|spec| spec.values.was_given(name))
                || sweep.variants.iter().any(|variant| variant.sets(name))
        };
        Self(
            sweep.machines[0]
                .keys()
                .map(|key| key.name)
                .filter(is_given)
                .map(|name| (name, Some(Vec::new())))
                .collect(),
        )
    }

    pub fn keys(&self) -> Vec<&'static str> {
        self.0.iter().map(|(key, _)| *key).collect()
    }

    /// Takes a run's obstacle, if it has one, for each of the [`keys`](Self::keys).
    pub fn add_run(&mut self, obstacles: Vec<Option<String>>) {
        for ((_, so_far), obstacle) in self.0.iter_mut().zip(obstacles) {
            match (so_far.as_mut(), obstacle) {
                (Some(known), Some(obstacle)) if !known.contains(&obstacle) => known.push(obstacle),
                (_, Some(_)) => {}
                (_, None) => *so_far = None,
            }
        }
    }

    /// A sentence for each setting that acts on no run, with all that keeps it from acting.
    pub fn warnings(self, seeds: usize) -> Vec<(&'static str, String)> {
        let sentence = |(key, obstacles): (_, Option<Vec<String>>)| {
            let sentence = idle_warning(key, &obstacles?);
            Some((key, if key == "seed" && seeds > 1 { idle_seeds() } else { sentence }))
        };
        self.0.into_iter().filter_map(sentence).collect()
    }
}
