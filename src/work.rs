//! Counted work: what a part reports and a machine prices.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::setting::{Key, Model, Role, Setting, Values, named, settings};
use crate::units::Price;

/// A kind of work. Its price is a setting of the machine.
///
/// Count what the textbook method would do, whatever shortcuts the host takes.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// Its place if it has one, and else a hash of its name, so that counting compares no text.
    id: u64,
    name: &'static str,
    default: &'static str,
    help: &'static str,
    place: Option<u32>,
}

impl Work {
    /// `name` starts with `costs.`. `default`, such as `5us`, is its price on every machine whose file gives none.
    pub const fn new(name: &'static str, default: &'static str, help: &'static str) -> Self {
        Self { id: hash(name), name, default, help, place: None }
    }

    /// One of the first release, at this place among its settings. The MEIKO's file gives its price.
    pub(crate) const fn released(place: u32, name: &'static str, help: &'static str) -> Self {
        Self { id: place as u64, place: Some(place), ..Self::new(name, "0ns", help) }
    }

    /// For its owner's list of settings.
    pub const fn key(&self) -> Key {
        let price = Setting::<Price>::new(self.name, self.default, self.help).role(Role::Cost);
        match self.place {
            Some(place) => price.since(Model::V1, place).key(),
            None => price.key(),
        }
    }
}

/// FNV-1a.
const fn hash(name: &str) -> u64 {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    let mut rest = name.as_bytes();
    while let [byte, others @ ..] = rest {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        rest = others;
    }
    hash
}

settings! {
    pub POOL_STORE: Work = Work::released(47, "costs.pool_store", "storing a node in a pool");
    pub OPERATION: Work = Work::released(49, "costs.operation", "one step of a tree, or of your own problem");
    pub ROUNDING: Setting<Rounding> =
        Setting::new("rounding", "carry", "what becomes of the parts of a nanosecond that work takes")
            .since(Model::V2, 29)
            .earlier(&[(Model::V1, "step")])
            .role(Role::Run);
}

/// What becomes of the parts of a nanosecond that work takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// They are carried to the processor's next step, so that none is lost.
    Carry,
    /// Costs are rounded to whole nanoseconds, and each step's time is rounded down.
    Step,
}
named!(Rounding, "choice", Carry = "carry", Step = "step");

/// Each of `keys` that is a cost, with its price.
pub fn prices<'a>(keys: &'a [Key], values: &'a Values) -> impl Iterator<Item = (&'a Key, Price)> {
    let costs = keys.iter().filter(|key| key.role == Role::Cost);
    costs.map(|key| (key, values.text_of(key).parse().unwrap_or_default()))
}

/// The kinds that one run can tell apart.
const SLOTS: usize = 32;

/// How much of each kind of work was done, and what that costs.
#[derive(Clone, Debug, Default)]
pub struct WorkTally {
    /// A kind is in the slot that its id names, unless another came first. An id of 0 is none.
    ids: [u64; SLOTS],
    counts: [u64; SLOTS],
    kinds: Vec<Priced>,
    /// The slots and the prices of those that cost anything: in bounding, and on the pool.
    charged: [Vec<(u8, u64)>; 2],
    /// A tick is the coarsest part of a nanosecond that holds all the prices.
    pub ticks_in_nanosecond: u64,
    /// Those of a scheme's own work that no clock has been moved by yet.
    pub scheme_ticks: u128,
    /// The first kind that was counted and has no price.
    pub undeclared: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Priced {
    name: &'static str,
    slot: usize,
    ticks: u64,
    /// What a scheme has counted of it, which is booked apart.
    of_scheme: u64,
}

impl WorkTally {
    /// An empty tally of these kinds, each with its price and whether it is work on the pool.
    pub fn new(kinds: &[(&Key, Price, bool)]) -> Self {
        let prices = || kinds.iter().map(|(_, price, _)| price.0);
        let fits = |tick: u128| prices().all(|price| u64::try_from(price / tick).is_ok());
        let mut tick = Price::NANOSECOND.0;
        while prices().any(|price| price % tick != 0) && fits(tick / 10) {
            tick /= 10;
        }
        let mut tally = Self { ticks_in_nanosecond: (Price::NANOSECOND.0 / tick) as u64, ..Self::default() };
        for &(key, price, is_on_pool) in kinds {
            let id = if key.is_late { hash(key.name) } else { key.place.into() };
            let ticks = (price.0 / tick) as u64;
            if let Some(slot) = tally.add_kind(id, key.name, ticks).filter(|_| ticks > 0) {
                tally.charged[usize::from(is_on_pool)].push((slot as u8, ticks));
            }
        }
        tally
    }

    /// `None` if it is known already, or if there is no room for it.
    fn add_kind(&mut self, id: u64, name: &'static str, ticks: u64) -> Option<usize> {
        let mut slots = (0..SLOTS).map(|step| (id as usize % SLOTS + step) % SLOTS);
        let slot = slots.find(|&slot| self.ids[slot] == 0).filter(|_| !self.ids.contains(&id))?;
        self.ids[slot] = id;
        self.kinds.push(Priced { name, slot, ticks, of_scheme: 0 });
        Some(slot)
    }

    /// Counts work of a problem or an order.
    #[inline(always)]
    pub fn count(&mut self, kind: Work, amount: u64) {
        let slot = kind.id as usize % SLOTS;
        if self.ids[slot] == kind.id {
            self.counts[slot] = self.counts[slot].saturating_add(amount);
        } else {
            self.count_elsewhere(kind.id, kind.name, amount);
        }
    }

    #[cold]
    fn count_elsewhere(&mut self, id: u64, name: &'static str, amount: u64) {
        if let Some(slot) = self.slot_of(id, name) {
            self.counts[slot] = self.counts[slot].saturating_add(amount);
        }
    }

    fn slot_of(&mut self, id: u64, name: &'static str) -> Option<usize> {
        let mut slots = (0..SLOTS).map(|step| (id as usize % SLOTS + step) % SLOTS);
        slots.find(|&slot| self.ids[slot] == id).or_else(|| {
            self.undeclared.get_or_insert(name);
            self.add_kind(id, name, 0)
        })
    }

    pub fn count_for_scheme(&mut self, kind: Work, amount: u64) {
        let slot = self.slot_of(kind.id, kind.name);
        if let Some(priced) = self.kinds.iter_mut().find(|priced| Some(priced.slot) == slot) {
            priced.of_scheme = priced.of_scheme.saturating_add(amount);
            self.scheme_ticks = self.scheme_ticks.saturating_add(u128::from(amount) * u128::from(priced.ticks));
        }
    }

    /// The ticks that all the work takes in bounding and on the pool. They wrap, so only differences are sound.
    #[inline(always)]
    pub fn totals(&self) -> [u128; 2] {
        let ticks = |&(slot, price): &(u8, u64)| u128::from(self.counts[usize::from(slot) % SLOTS]) * u128::from(price);
        self.charged.each_ref().map(|kinds| kinds.iter().map(ticks).fold(0, u128::wrapping_add))
    }

    /// Takes the counts out, to be put back later or not at all.
    pub fn set_aside(&mut self) -> SmallVec<[u64; 8]> {
        self.kinds.iter().map(|priced| std::mem::take(&mut self.counts[priced.slot])).collect()
    }

    pub fn put_back(&mut self, counts: &[u64]) {
        for (Priced { slot, .. }, &count) in self.kinds.iter().zip(counts) {
            self.counts[*slot] = self.counts[*slot].saturating_add(count);
        }
    }

    /// Of all kinds together.
    pub fn total(&self) -> u64 {
        self.kinds.iter().fold(0, |sum, priced| sum.saturating_add(self.counts[priced.slot]))
    }

    /// The counts that are not zero, by the names of their costs.
    pub fn by_name(&self) -> BTreeMap<String, u64> {
        let all =
            self.kinds.iter().map(|priced| (priced.name, self.counts[priced.slot].saturating_add(priced.of_scheme)));
        let occurred = all.filter(|&(_, count)| count > 0);
        occurred.map(|(name, count)| (name.trim_start_matches("costs.").to_owned(), count)).collect()
    }

    /// Whether a count that has a price is stuck at its limit, and so is no longer charged for.
    pub fn is_saturated(&self) -> bool {
        self.kinds.iter().any(|priced| self.counts[priced.slot] == u64::MAX && priced.ticks > 0)
    }
}
