//! How fast a disturbed link or processor works as time goes by.

use super::disturbance::{Disturbance, Effect};
use crate::units::{Duration, Factor, Instant};

/// Its spells in order of time, the first from the start. Work is measured in the time that it takes undisturbed.
#[derive(Clone, Debug)]
pub struct Pace(Vec<Spell>);

#[derive(Clone, Copy, Debug)]
struct Spell {
    from: Instant,
    effect: Effect,
    /// The most work that could be done before it.
    work_before: u64,
}

impl Spell {
    fn work_by(self, time: Instant) -> u64 {
        let Effect::Slowed(Factor(factor)) = self.effect else { return self.work_before };
        self.work_before + (u128::from(time.since(self.from).0) * u128::from(Factor::ONE.0) / u128::from(factor)) as u64
    }
}

impl Pace {
    /// Where several overlap, the worst counts.
    pub fn under<'a>(disturbances: impl IntoIterator<Item = &'a Disturbance>) -> Self {
        let disturbances = Vec::from_iter(disturbances);
        let mut changes = vec![Instant::START];
        changes.extend(disturbances.iter().map(|it| it.from));
        changes.extend(disturbances.iter().filter_map(|it| it.until));
        changes.sort_unstable();
        let mut spells: Vec<Spell> = Vec::new();
        for from in changes {
            let effects = disturbances.iter().filter(|it| it.lasts_at(from)).map(|it| it.effect);
            let effect = effects.max().unwrap_or(Effect::Slowed(Factor::ONE));
            if spells.last().is_none_or(|last| last.effect != effect) {
                spells.push(Spell { from, effect, work_before: spells.last().map_or(0, |last| last.work_by(from)) });
            }
        }
        Self(spells)
    }

    /// The spell in which `time` lies, and those after it.
    fn spells_from(&self, time: Instant) -> &[Spell] {
        &self.0[self.0.partition_point(|spell| spell.from <= time) - 1..]
    }

    /// The most work that can be done from the start until `time`.
    pub fn work_by(&self, time: Instant) -> u64 {
        self.spells_from(time)[0].work_by(time)
    }

    /// When `work` that begins at `start` is done. Even none waits out a stop. `None` is never, or beyond the clock.
    pub fn finish(&self, start: Instant, work: Duration) -> Option<Instant> {
        let goal = self.work_by(start).checked_add(work.0)?;
        let spells = self.spells_from(start);
        for (index, spell) in spells.iter().enumerate() {
            if let Effect::Slowed(Factor(factor)) = spell.effect
                && spells.get(index + 1).is_none_or(|next| next.work_before >= goal)
            {
                let time = (u128::from(goal - spell.work_before) * u128::from(factor)).div_ceil(Factor::ONE.0.into());
                return Some(start.max(spell.from.checked_add(Duration(time.try_into().ok()?))?));
            }
        }
        None
    }

    pub fn is_stopped(&self, time: Instant) -> bool {
        self.spells_from(time)[0].effect == Effect::Stopped
    }

    pub fn next_change(&self, time: Instant) -> Option<Instant> {
        self.spells_from(time).get(1).map(|spell| spell.from)
    }

    /// The first moment from `time` on at which it is stopped.
    pub fn next_stop(&self, time: Instant) -> Option<Instant> {
        self.spells_from(time).iter().find(|spell| spell.effect == Effect::Stopped).map(|spell| spell.from.max(time))
    }
}
