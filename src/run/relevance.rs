//! Which settings can act on a run, and warnings for those that were set in vain.
//!
//! A setting acts if a part of the run lists it, and that part sees no obstacle.

use super::instance::Instance;
use super::parts::Parts;
use super::spec::Spec;
use crate::setting::{Key, Role};

impl Spec {
    /// Whether another value of the setting `name` could give another run.
    pub(crate) fn acts(&self, name: &str) -> bool {
        self.obstacle(None, name).is_none()
    }

    /// A warning for each setting that was given, and cannot act on this run.
    pub fn idle_settings(&self) -> Vec<String> {
        let given = self.keys().filter(|key| self.values.was_given(key.name));
        given.filter_map(|key| self.idle_warning(None, key.name)).collect()
    }

    /// The warning for the setting `name` if it cannot act.
    pub(crate) fn idle_warning(&self, instance: Option<&Instance>, name: &str) -> Option<String> {
        self.obstacle(instance, name).map(|obstacle| idle_warning(name, &[obstacle]))
    }

    /// The orders and the schemes that list the setting `name`, unless every run has it.
    pub(crate) fn parts_with(&self, name: &str) -> impl Iterator<Item = &'static str> {
        let is_common = Parts::of_every_run().any(|key| key.name == name);
        let orders = self.parts.orders.iter().map(|order| (order.name, &order.keys));
        let schemes = self.parts.schemes.iter().map(|scheme| (scheme.name, &scheme.keys));
        let lists_it = move |keys: &[Key]| !is_common && keys.iter().any(|key| key.name == name);
        orders.chain(schemes).filter(move |(_, keys)| lists_it(keys)).map(|(part, _)| part)
    }

    /// The settings that the run's parts list. Without an instance, every problem is taken to be a part.
    pub(super) fn listed<'a>(&'a self, instance: Option<&'a Instance>) -> impl Iterator<Item = &'a Key> {
        let of_order = self.order().into_iter().flat_map(|order| &order.keys);
        let of_scheme = self.scheme_part().into_iter().flat_map(|scheme| &scheme.keys);
        let of_problem = instance.map_or(&self.parts.of_problems[..], Instance::keys);
        Parts::of_every_run().map(|key| -> &'a Key { key }).chain(of_order).chain(of_scheme).chain(of_problem)
    }

    /// What keeps the setting `name` from acting, in words that follow "has no effect".
    pub(crate) fn obstacle(&self, instance: Option<&Instance>, name: &str) -> Option<String> {
        let role = self.values.find(name)?.role;
        let sends_messages = || self.scheme_part().is_some_and(|scheme| scheme.maker.is_some());
        if matches!(role, Role::Protocol | Role::Link) && self.processors() == 1 {
            return Some("on one processor".to_owned());
        } else if role == Role::Link && !sends_messages() {
            return self.values.obstacle(false, "scheme");
        }
        let is_it = |key: &Key| key.name == name;
        let obstacles = self.listed(instance).filter(|key| is_it(key)).map(|key| (key.obstacle)(&self.values));
        match obstacles.collect::<Option<Vec<String>>>()?.into_iter().next() {
            Some(first) => Some(first),
            None if self.parts.orders.iter().any(|it| it.keys.iter().any(is_it)) => {
                self.values.obstacle(false, "strategy")
            }
            None if self.parts.of_problems.iter().any(is_it) => Some("on this kind of problem".to_owned()),
            None => self.values.obstacle(false, "scheme"),
        }
    }
}

/// Says that the setting `name` cannot act, for each of these obstacles.
pub fn idle_warning(name: &str, obstacles: &[String]) -> String {
    format!("the setting `{name}` has no effect {}", obstacles.join(", nor "))
}
