//! A run's specification: every setting, under one flat set of names.

use std::sync::Arc;

use serde_json::{Map, Value as Json};

use super::instance::Instance;
use super::machines::{bundled_machine, default_machine, open_machine};
use super::parts::{OrderPart, Parts, SchemePart};
use super::start::{INCUMBENT, Start};
use crate::error::{Error, Result};
use crate::machine::disturbance::{DISTURBANCES, Disturbances};
use crate::machine::hardware::PROCESSORS;
use crate::machine::{Machine, MachineFile, Places, Routes};
use crate::names::assignment;
use crate::random::SEED;
use crate::scheme::Scheme;
use crate::scheme::settings::SCHEME;
use crate::search::Strategy;
use crate::search::settings::{MAX_NODES, STRATEGY};
use crate::setting::{InvalidSetting, Key, Kind, MODEL, Model, Setting, Value, Values};
use crate::units::Price;
use crate::work::{ROUNDING, Rounding, prices};

/// Everything about a run but its instance. The default is the paper's: lazy depth-first on 16 processors.
///
/// Settings can be changed as text, with the names and values that `meiko list settings` shows, or as Rust values:
///
/// ```
/// use meiko::search::Strategy;
/// use meiko::{Bytes, Spec};
/// use std::time::Duration;
///
/// let typed = Spec::default()
///     .with_strategy(Strategy::EagerBefs)
///     .with_latency(Duration::from_millis(1))
///     .with_memory(Bytes::mebibytes(4));
/// assert_eq!(typed, Spec::default().with("strategy", "eager-befs")?.with("latency", "1ms")?.with("memory", "4MiB")?);
/// # Ok::<(), meiko::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    pub(crate) values: Values,
    /// As it was before any setting changed.
    pub(crate) machine: Arc<MachineFile>,
    pub(super) parts: Arc<Parts>,
}

impl Default for Spec {
    fn default() -> Self {
        let parts = Parts::installed();
        let machine = Arc::clone(default_machine());
        Self { values: Values::new(parts.keys()).on_machine_of(&machine.values), machine, parts }
    }
}

impl Spec {
    /// The default settings on a bundled machine, or on the machine of a file.
    pub fn on_machine(name_or_file: &str) -> Result<Self> {
        Ok(Self::default().moved_to(open_machine(name_or_file)?))
    }

    /// The same on a bundled machine, whatever files lie in the working folder.
    pub(crate) fn on_bundled_machine(name: &str) -> Result<Self> {
        Ok(Self::default().moved_to(bundled_machine(name)?))
    }

    /// The same search on another machine, as that is described.
    pub(crate) fn moved_to(&self, machine: Arc<MachineFile>) -> Self {
        Self { values: self.values.on_machine_of(&machine.values), machine, parts: Arc::clone(&self.parts) }
    }

    /// Its machine with any changes, and with the costs of all the parts that it knows.
    pub(crate) fn changed_machine(&self) -> MachineFile {
        MachineFile { values: self.values.clone(), ..MachineFile::clone(&self.machine) }
    }

    /// The default settings of a version of the model, such as the `model_version` of a result.
    pub fn for_model(version: u32) -> Result<Self> {
        Self::default().with("model", version)
    }

    /// The version of the model whose defaults this has.
    pub fn model(&self) -> u32 {
        self.values.model() as u32
    }

    /// Takes the defaults of `model` for all settings that have not been set.
    #[must_use]
    pub fn with_model(mut self, model: Model) -> Self {
        self.values.put(&MODEL, model);
        self
    }

    /// Makes the settings of an [`Instance::new`] known, so that they can be set.
    #[must_use]
    pub fn with_settings_of(self, instance: &Instance) -> Self {
        let is_known = |key: &Key| self.values.find(key.name).is_some_and(|known| known.agrees_with(key));
        if instance.keys().iter().all(is_known) {
            self
        } else {
            self.with_part(|parts| parts.add_problem(instance.keys()))
        }
    }

    pub(super) fn with_part(mut self, add: impl FnOnce(&mut Parts)) -> Self {
        add(Arc::make_mut(&mut self.parts));
        Self { values: self.values.with_keys(self.parts.keys()), ..self }
    }

    /// Changes one setting, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let key = self.key(key)?;
        let text = self.spell(&key, value).map_err(|cause| Error::input(key.name, cause))?;
        self.values.give(key.name, text);
        Ok(())
    }

    /// This specification with one setting changed.
    pub fn with(mut self, key: &str, value: impl ToString) -> Result<Self> {
        self.set(key, &value.to_string()).map(|()| self)
    }

    /// The same for a setting that you declared, with a value that the compiler checks.
    #[must_use]
    pub fn with_value<T: Value>(mut self, setting: &Setting<T>, value: T) -> Self {
        self.values.give(setting.0.name, value.show());
        self
    }

    /// A setting's value in its standard spelling, or `None` if there is no such setting.
    pub fn get(&self, key: &str) -> Option<String> {
        self.values.key(key).ok().map(|key| self.values.text_of(key).to_owned())
    }

    /// Every setting of every part that it knows.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &Key> {
        self.values.keys().iter()
    }

    /// The setting called `name`, in which `-` may stand for `_`.
    pub(crate) fn key(&self, name: &str) -> Result<Key> {
        self.values.key(name).copied().map_err(|cause| Error::input(name, cause))
    }

    /// The values of `key` that choose a user's part.
    pub(crate) fn own_choices(&self, key: &Key) -> Vec<String> {
        if key.name == STRATEGY.0.name {
            let own = self.parts.orders.iter().filter(|order| order.is_own);
            own.flat_map(|order| [Strategy::Lazy(order.name).show(), Strategy::Eager(order.name).show()]).collect()
        } else {
            let own = self.parts.schemes.iter().filter(|scheme| scheme.is_own && key.name == SCHEME.0.name);
            own.map(|scheme| scheme.name.to_owned()).collect()
        }
    }

    /// All values of `key`, or none if it is no choice.
    pub(crate) fn choices(&self, key: &Key) -> Vec<String> {
        let Kind::Choice(names) = key.kind else { return Vec::new() };
        names.iter().map(|&name| name.to_owned()).chain(self.own_choices(key)).collect()
    }

    fn spell(&self, key: &Key, value: &str) -> Result<String, String> {
        key.spelt(value).or_else(|cause| match self.own_choices(key) {
            own if own.iter().any(|name| name == value.trim()) => Ok(value.trim().to_owned()),
            own if own.is_empty() => Err(cause),
            own => Err(format!("{cause}; your own: {}", own.join(", "))),
        })
    }

    /// Of two with one name, the later counts.
    pub(super) fn order(&self) -> Option<&OrderPart> {
        let (_, name) = self.values.text_of(&STRATEGY.0).split_once('-')?;
        self.parts.orders.iter().rfind(|order| order.name == name)
    }

    pub(super) fn scheme_part(&self) -> Option<&SchemePart> {
        self.parts.schemes.iter().rfind(|scheme| scheme.name == self.values.text_of(&SCHEME.0))
    }

    pub(crate) fn strategy(&self) -> Strategy {
        match self.order().filter(|order| order.is_own) {
            Some(own) if self.values.text_of(&STRATEGY.0).starts_with("eager-") => Strategy::Eager(own.name),
            Some(own) => Strategy::Lazy(own.name),
            None => self.values.get(&STRATEGY),
        }
    }

    pub(crate) fn scheme(&self) -> Scheme {
        let own = self.scheme_part().filter(|scheme| scheme.is_own);
        own.map_or_else(|| self.values.get(&SCHEME), |own| Scheme::Own(own.name))
    }

    pub(crate) fn processors(&self) -> usize {
        self.values.get(&PROCESSORS) as usize
    }

    pub(crate) fn incumbent(&self) -> Start {
        self.values.get(&INCUMBENT)
    }

    /// The limit on a search's nodes: the one that was set, or else the instance's own if it may never end.
    pub(crate) fn max_nodes(&self, instance: &Instance) -> Option<u64> {
        self.values.get(&MAX_NODES).or_else(|| instance.data()?.node_limit())
    }

    pub(crate) fn hardware(&self) -> Machine {
        Machine::of(&self.values)
    }

    /// What its speedup is measured against: the same on the first so many `processors`, undisturbed.
    pub(crate) fn baseline(&self, processors: usize) -> Self {
        self.clone().with_processors(processors).with_value(&DISTURBANCES, Disturbances::default())
    }

    /// Where its ranks run. One processor has no links, nor has the shared pool, and so they have no placement.
    pub(crate) fn places(&self, machine: &Machine, routes: &Routes) -> Places {
        if self.acts("placement") { Places::new(machine, routes, self.values.get(&SEED)) } else { Places::default() }
    }

    /// The settings that a result names, with their values, in the order of [`keys`](Self::keys).
    ///
    /// One that is newer than the model is named only if it is changed, so that released results keep their bytes. For
    /// the same reason, those of a new problem are named only in its own runs: a machine may change its costs.
    pub(crate) fn settings<'a>(&'a self, instance: Option<&'a Instance>) -> impl Iterator<Item = (&'a Key, &'a str)> {
        let all = self.keys().filter(|key| key.name != MODEL.0.name).map(|key| (key, self.values.text_of(key)));
        let is_listed = move |key: &Key| self.listed(instance).any(|listed| listed.name == key.name);
        let is_of_new_problem =
            |key: &Key| key.first_model == u32::MAX && self.parts.of_problems.iter().any(|it| it.name == key.name);
        all.filter(move |(key, value)| match key.is_own {
            true => is_listed(key),
            false if key.first_model <= self.model() => true,
            false => !self.is_default(key, value) && (!is_of_new_problem(key) || is_listed(key)),
        })
    }

    /// What `key` is under the model, on the default machine.
    pub(crate) fn on_default_machine(&self, key: &Key) -> &'static str {
        default_machine().values.default_under(self.values.model(), key)
    }

    pub(crate) fn is_default(&self, key: &Key, value: &str) -> bool {
        value == self.on_default_machine(key)
    }

    /// Checks the values' ranges, and that they fit together.
    pub(crate) fn validate(&self) -> Result<()> {
        self.fits().map_err(InvalidSetting::into_error)
    }

    fn fits(&self) -> Result<(), InvalidSetting> {
        self.parts.check(self.order().map_or("", |it| it.name), self.scheme_part().map_or("", |it| it.name))?;
        if let Some(key) = self.values.undeclared() {
            return Err(InvalidSetting { key, cause: "no part of this run lists it among its settings".to_owned() });
        }
        for (key, value) in self.values.changes() {
            self.spell(key, value).map_err(|cause| InvalidSetting { key: key.name, cause })?;
            key.check_range(value)?;
        }
        let vanishes = |(_, cost): (_, Price)| cost > Price::ZERO && cost.rounded() == Price::ZERO;
        let loses_a_cost = self.rounds_costs() && prices(self.values.keys(), &self.values).any(vanishes);
        InvalidSetting::unless(!loses_a_cost, "rounding", || {
            let carry = assignment("rounding", Rounding::Carry);
            format!("`step`, model 1's default, would round a cost of this machine to zero; use `{carry}`")
        })?;
        self.hardware().validate()
    }

    fn rounds_costs(&self) -> bool {
        self.values.get(&ROUNDING) == Rounding::Step
    }

    /// The same, with the default incumbent spelt out for `instance`, and the costs as they are charged.
    pub(crate) fn resolved(&self, instance: &Instance) -> Self {
        let mut spec = self.clone().with_settings_of(instance);
        spec.values.put(&INCUMBENT, self.incumbent().resolve(instance));
        if self.rounds_costs() {
            let exact = spec.values.clone();
            for (key, cost) in prices(exact.keys(), &exact).filter(|(_, cost)| *cost != cost.rounded()) {
                spec.values.presume(key.name, cost.rounded().to_string());
            }
        }
        spec
    }

    /// The settings that differ from those of its machine and its model, and the model unless it is the newest.
    pub(crate) fn changes(&self) -> Vec<(&Key, &str)> {
        let unchanged = self.values.without(|_| true);
        let mut changed: Vec<_> = self.settings(None).filter(|(key, value)| unchanged.text_of(key) != *value).collect();
        changed.sort_by_key(|(key, _)| key.flag.map_or(u8::MAX, |flag| flag.rank));
        let model = self.values.find(MODEL.0.name).filter(|_| self.values.model() != Model::default());
        model.map(|key| (key, self.values.text_of(key))).into_iter().chain(changed).collect()
    }

    /// The same, with the setting `name` as its machine and its model have it.
    pub(crate) fn without(&self, name: &str) -> Self {
        Self { values: self.values.without(|key| key.name == name), ..self.clone() }
    }

    /// The options, unquoted, that give this specification on the command line.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let mut words = Vec::new();
        if self.machine.source != default_machine().source {
            words.extend(["--machine".to_owned(), self.machine.source.clone()]);
        }
        words.extend(self.changes().into_iter().flat_map(|(key, value)| key.arguments(value)));
        words
    }

    /// The `spec` of a result. Counts are numbers, and the rest is text that [`set`](Self::set) reads back.
    pub(crate) fn to_json(&self, instance: &Instance) -> Map<String, Json> {
        let names = [("instance", instance.name()), ("machine", &self.machine.name)];
        let mut json: Map<_, _> = names.into_iter().map(|(key, name)| (key.to_owned(), name.into())).collect();
        for (key, value) in self.settings(Some(instance)) {
            let count = value.parse::<u64>().ok().filter(|_| key.kind == Kind::Count);
            json.insert(key.name.to_owned(), count.map_or(value.into(), Json::from));
        }
        json
    }
}
