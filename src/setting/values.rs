//! The value of each setting: the one that was set, or else the machine's, or else the model's default.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use super::declaration::{Key, Role, Setting};
use super::model::{MODEL, Model};
use super::value::Value;
use crate::names::{nearest, quoted};

type Texts = BTreeMap<&'static str, String>;
/// By each setting's name, and the last model under which the text holds.
type MachineTexts = BTreeMap<(&'static str, u32), String>;

const EVERY_MODEL: u32 = u32::MAX;

/// The settings of a run, as its parts read them.
#[derive(Clone, Debug)]
pub struct Values {
    /// In the order in which results name them.
    keys: Arc<[Key]>,
    of_machine: Arc<MachineTexts>,
    changed: Texts,
    /// Those of the changes that the user made. They outlast a change of model, and change no run.
    given: BTreeSet<&'static str>,
    model: Model,
}

impl Values {
    pub(crate) fn new(keys: Arc<[Key]>) -> Self {
        let model = Model::default();
        Self { keys, of_machine: Arc::default(), changed: Texts::new(), given: BTreeSet::new(), model }
    }

    /// The value of `setting`.
    pub fn get<T: Value>(&self, setting: &Setting<T>) -> T {
        read(self.text_of(&setting.0), &setting.0, self.model)
    }

    /// The value of the setting `name` in its standard spelling, or `None` if there is no such setting.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.find(name).map(|key| self.text_of(key))
    }

    /// For [`Setting::unless`]: blames the value of the setting `name`, unless `acts`.
    pub fn obstacle(&self, acts: bool, name: &str) -> Option<String> {
        (!acts).then(|| format!("with {name}={}", self.text(name).unwrap_or_default()))
    }

    /// For [`Setting::unless`]: blames the setting `name` if it is not a count above `count`.
    pub fn needs_more_than(&self, count: u64, name: &str) -> Option<String> {
        self.obstacle(self.count(name) > Some(count), name)
    }

    /// The value of the setting `name`, if it is a count.
    pub fn count(&self, name: &str) -> Option<u64> {
        self.text(name)?.parse().ok()
    }

    pub(crate) fn text_of(&self, key: &Key) -> &str {
        self.changed.get(key.name).map_or_else(|| self.default_under(self.model, key), String::as_str)
    }

    /// What `key` is on this machine under `model`, unless it is changed.
    pub(crate) fn default_under(&self, model: Model, key: &Key) -> &str {
        let mut of_machine = self.of_machine.range((key.name, model as u32)..=(key.name, EVERY_MODEL));
        of_machine.next().map_or_else(|| key.default_under(model), |(_, text)| text)
    }

    pub(crate) fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.name == name)
    }

    /// The setting that a user calls `name`, in which `-` may stand for `_`.
    pub(crate) fn key(&self, name: &str) -> Result<&Key, String> {
        self.find(name).map(Ok).unwrap_or_else(|| {
            let wanted = name.trim().replace('-', "_");
            self.find(&wanted).ok_or_else(|| self.unknown(&wanted))
        })
    }

    pub(crate) fn model(&self) -> Model {
        self.model
    }

    pub(crate) fn was_given(&self, name: &str) -> bool {
        self.given.contains(name)
    }

    /// Changes a setting as its user did. `text` is in its standard spelling.
    pub(crate) fn give(&mut self, name: &'static str, text: String) {
        self.given.insert(name);
        self.presume(name, text);
    }

    /// Changes a setting on the user's behalf.
    pub(crate) fn presume(&mut self, name: &'static str, text: String) {
        if name == MODEL.0.name {
            // What merely repeats the old model's default follows the new one.
            for key in self.keys.iter().filter(|key| !key.is_of_machine() && !self.given.contains(key.name)) {
                if self.changed.get(key.name).is_some_and(|text| text == key.default_under(self.model)) {
                    self.changed.remove(key.name);
                }
            }
            self.model = read(&text, &MODEL.0, self.model);
        }
        self.changed.insert(name, text);
    }

    pub(crate) fn put<T: Value>(&mut self, setting: &Setting<T>, value: T) {
        self.presume(setting.0.name, value.show());
    }

    /// Each setting that was changed, with its value.
    pub(crate) fn changes(&self) -> impl Iterator<Item = (&Key, &str)> {
        self.changed.iter().filter_map(|(name, text)| Some((self.find(name)?, text.as_str())))
    }

    /// A changed setting that no part declares.
    pub(crate) fn undeclared(&self) -> Option<&'static str> {
        self.changed.keys().copied().find(|name| self.find(name).is_none())
    }

    /// The same, with those changes undone that are `unwanted`.
    pub(crate) fn without(&self, unwanted: impl Fn(&Key) -> bool) -> Self {
        let mut rest = self.clone();
        for (key, _) in self.changes().filter(|(key, _)| key.name != MODEL.0.name && unwanted(key)) {
            rest.changed.remove(key.name);
            rest.given.remove(key.name);
        }
        rest
    }

    /// The same on the machine of `other`, as that stands.
    pub(crate) fn on_machine_of(&self, other: &Self) -> Self {
        let mut moved = Self { of_machine: Arc::clone(&other.of_machine), ..self.without(Key::is_of_machine) };
        for (key, text) in other.changes().filter(|(key, _)| key.is_of_machine()) {
            moved.put_in_machine(key.name, text.to_owned(), None);
        }
        moved
    }

    /// The same on a machine that is under every model what this one is under `model`.
    pub(crate) fn on_machine_as_under(&self, model: Model) -> Self {
        let keys = self.keys.iter().filter(|key| key.is_of_machine() && !key.is_own);
        let of_machine = keys.map(|key| ((key.name, EVERY_MODEL), self.default_under(model, key).to_owned()));
        Self { of_machine: Arc::new(of_machine.collect()), ..self.clone() }
    }

    /// Gives the machine a value for the models up to `last`, or for all.
    pub(crate) fn put_in_machine(&mut self, name: &'static str, text: String, last: Option<Model>) {
        let of_machine = Arc::make_mut(&mut self.of_machine);
        if last.is_none() {
            of_machine.retain(|&(other, _), _| other != name);
        }
        of_machine.insert((name, last.map_or(EVERY_MODEL, |model| model as u32)), text);
    }

    pub(crate) fn with_keys(self, keys: Arc<[Key]>) -> Self {
        Self { keys, ..self }
    }

    /// There are too many settings to list, so those are named that are spelt alike or that share a word with `given`.
    fn unknown(&self, given: &str) -> String {
        let names = || self.keys.iter().map(|key| key.name);
        let lower = given.to_lowercase();
        let is_alike = |word: &str, other: &str| {
            other.starts_with(word) || (word.len() > 4 && strsim::osa_distance(word, other) < 2)
        };
        let shared_words = |name: &str| {
            let words = lower.split(['_', '.']).filter(|word| word.len() > 2);
            words.filter(|word| name.split(['_', '.']).any(|other| is_alike(word, other))).count()
        };
        let best = nearest(given, names());
        let mut near: Vec<_> = names().filter(|&name| Some(name) == best || shared_words(name) > 0).collect();
        near.sort_by_key(|&name| std::cmp::Reverse((Some(name) == best, shared_words(name))));
        let advice = match &near[..] {
            [] => String::new(),
            [one] => format!("did you mean `{one}`? "),
            [one, others @ ..] => {
                format!("did you mean `{one}`? Also near: {}. ", others[..others.len().min(4)].join(", "))
            }
        };
        format!("unknown setting {}; {advice}`meiko list settings` shows them all", quoted(given))
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        self.keys.iter().chain(other.keys()).all(|key| self.text_of(key) == other.text_of(key))
    }
}

impl Eq for Values {}

/// A text that cannot be read stands for the default here, and validation refuses it before any run.
fn read<T: Value>(text: &str, key: &Key, model: Model) -> T {
    let value = T::parse(text).or_else(|_| T::parse(key.default_under(model)));
    value.unwrap_or_else(|cause| panic!("the default of the setting `{}` cannot be read: {cause}", key.name))
}

/// The settings of orders and schemes, in a form that can be copied.
///
/// Each distinct set of changes is kept until the program ends. Seeds, limits and machines are no part of it, so even a
/// large sweep has few.
#[derive(Clone, Copy, Debug, Default)]
pub struct SharedValues {
    changed: &'static [(&'static str, String)],
    model: Model,
}

impl SharedValues {
    pub fn of(values: &Values) -> Self {
        static KEPT: Mutex<BTreeSet<&[(&str, String)]>> = Mutex::new(BTreeSet::new());
        let read_by_parts = values.changes().filter(|(key, _)| matches!(key.role, Role::Order | Role::Protocol));
        let wanted: Vec<_> = read_by_parts.map(|(key, text)| (key.name, text.to_owned())).collect();
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let changed = kept.get(&wanted[..]).copied().unwrap_or_else(|| wanted.leak());
        kept.insert(changed);
        Self { changed, model: values.model }
    }

    pub fn get<T: Value>(self, Setting { 0: key, .. }: &Setting<T>) -> T {
        let set = self.changed.iter().find(|(name, _)| *name == key.name);
        read(set.map_or_else(|| key.default_under(self.model), |(_, text)| text), key, self.model)
    }
}
