//! Private parts of public types.

use std::collections::BTreeMap;

use crate::random::{Draws, Purpose};
use crate::scheme::Position;
use crate::search::{OrderSetup, Ties, WhenFull};
use crate::setting::{Key, Role, SharedValues};
use crate::{Context, Cost, Factor, Instance, Spec, Tests};

pub fn context(incumbent: Option<Cost>, tests: Tests, eager: bool) -> Context {
    Context { incumbent, tests, eager, ..Context::default() }
}

pub fn set_incumbent(context: &mut Context, incumbent: Option<Cost>) {
    context.incumbent = incumbent;
}

pub fn work(context: &Context) -> BTreeMap<String, u64> {
    context.work.by_name()
}

pub fn digest(instance: &Instance) -> &str {
    instance.digest()
}

pub fn factor(millionths: u64) -> Factor {
    Factor(millionths)
}

pub fn draws(seed: u64) -> Draws {
    Draws::new(seed, Purpose::Noise, 0)
}

pub fn position(id: usize, processors: usize) -> Position {
    Position { id, processors }
}

pub fn order_setup(ties: Ties, when_full: WhenFull, capacity: Option<u64>) -> OrderSetup {
    OrderSetup { processor: 0, seed: 0, ties, when_full, capacity, values: SharedValues::default() }
}

pub struct Declared {
    pub key: Key,
    pub name: &'static str,
    pub role: Role,
    pub stops: &'static str,
    pub is_tried: bool,
}

pub fn declarations() -> Vec<Declared> {
    let declared = |&key: &Key| Declared {
        key,
        name: key.name,
        role: key.role,
        stops: key.stops,
        is_tried: key.promise.is_some(),
    };
    Spec::default().keys().map(declared).collect()
}
