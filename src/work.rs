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
    /// A hash of the name, so that counting compares no text.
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
        Self { place: Some(place), ..Self::new(name, "0ns", help) }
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

/// What the time of some work is booked as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Booking {
    Bounding,
    Pool,
    Scheme,
}

/// How much of each kind of work was done, and what that cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WorkTally {
    kinds: Vec<Counted>,
    /// The ticks that no clock has been moved by yet, by [`Booking`].
    unbooked: [u128; 3],
    /// A tick is the coarsest part of a nanosecond that holds all the prices.
    pub ticks_in_nanosecond: u64,
    /// The first kind that was counted and has no price.
    pub undeclared: Option<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Counted {
    id: u64,
    count: u64,
    ticks: u64,
    is_on_pool: bool,
    name: &'static str,
}

/// Work that was taken out of a tally, to be put back later or not at all.
pub struct SetAside {
    counts: SmallVec<[u64; 12]>,
    unbooked: [u128; 3],
}

impl WorkTally {
    /// An empty tally of these kinds. Counting finds the first ones soonest.
    pub fn new(kinds: &[(&'static str, Price, Booking)]) -> Self {
        let prices = || kinds.iter().map(|(_, price, _)| price.0);
        let fits = |tick: u128| prices().all(|price| u64::try_from(price / tick).is_ok());
        let mut tick = Price::NANOSECOND.0;
        while prices().any(|price| price % tick != 0) && fits(tick / 10) {
            tick /= 10;
        }
        let counted = |&(name, price, booking): &(_, Price, _)| {
            let is_on_pool = booking == Booking::Pool;
            Counted { id: hash(name), count: 0, ticks: (price.0 / tick) as u64, is_on_pool, name }
        };
        let ticks_in_nanosecond = (Price::NANOSECOND.0 / tick) as u64;
        Self { kinds: kinds.iter().map(counted).collect(), ticks_in_nanosecond, ..Self::default() }
    }

    /// Counts work of a problem or an order.
    #[inline]
    pub fn count(&mut self, kind: Work, amount: u64) {
        let (ticks, is_on_pool) = self.add(kind, amount);
        let unbooked = &mut self.unbooked[usize::from(is_on_pool)];
        *unbooked = unbooked.saturating_add(ticks);
    }

    pub fn count_for_scheme(&mut self, kind: Work, amount: u64) {
        let (ticks, _) = self.add(kind, amount);
        let unbooked = &mut self.unbooked[Booking::Scheme as usize];
        *unbooked = unbooked.saturating_add(ticks);
    }

    #[inline(always)]
    fn add(&mut self, kind: Work, amount: u64) -> (u128, bool) {
        let Some(counted) = self.kinds.iter_mut().find(|counted| counted.id == kind.id) else {
            self.add_undeclared(kind.id, kind.name, amount);
            return (0, false);
        };
        counted.count = counted.count.saturating_add(amount);
        (u128::from(amount) * u128::from(counted.ticks), counted.is_on_pool)
    }

    #[cold]
    fn add_undeclared(&mut self, id: u64, name: &'static str, count: u64) {
        self.undeclared.get_or_insert(name);
        self.kinds.push(Counted { id, count, ticks: 0, is_on_pool: false, name });
    }

    /// The ticks since the last call, by [`Booking`].
    #[inline(always)]
    pub fn take_ticks(&mut self) -> [u128; 3] {
        std::mem::take(&mut self.unbooked)
    }

    pub fn set_aside(&mut self) -> SetAside {
        let counts = self.kinds.iter_mut().map(|counted| std::mem::take(&mut counted.count)).collect();
        SetAside { counts, unbooked: self.take_ticks() }
    }

    pub fn put_back(&mut self, aside: &SetAside) {
        for (counted, &count) in self.kinds.iter_mut().zip(&aside.counts) {
            counted.count = counted.count.saturating_add(count);
        }
        for (unbooked, ticks) in self.unbooked.iter_mut().zip(aside.unbooked) {
            *unbooked = unbooked.saturating_add(ticks);
        }
    }

    /// Of all kinds together.
    pub fn total(&self) -> u64 {
        self.kinds.iter().fold(0, |sum, counted| sum.saturating_add(counted.count))
    }

    /// The counts that are not zero, by the names of their costs.
    pub fn by_name(&self) -> BTreeMap<String, u64> {
        let occurred = self.kinds.iter().filter(|counted| counted.count > 0);
        occurred.map(|counted| (counted.name.trim_start_matches("costs.").to_owned(), counted.count)).collect()
    }

    /// Whether a count that has a price is stuck at its limit.
    pub fn is_saturated(&self) -> bool {
        self.kinds.iter().any(|counted| counted.count == u64::MAX && counted.ticks > 0)
    }
}
