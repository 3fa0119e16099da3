//! A run's specification: every setting, under one flat set of names.

use std::sync::LazyLock;

use serde_json::{Map, Value as Json};

use super::instance::Instance;
use super::model::{Model, SINCE_MODEL_2};
use super::parts::{self, Parts};
use super::start::Start;
use crate::error::{Error, Result};
use crate::machine::{self, DEFAULT_MACHINE, Machine};
use crate::names::{nearest, quoted};
use crate::problem::Tests;
use crate::scheme::{
    self, AskFirst, Exchange, FirstSplit, Idle, Incumbents, LastRound, Levelling, PeriodRestart, Poll, Scheme, Sends,
    Termination, Victims,
};
use crate::search::{Give, Strategy, Ties, WhenFull};
use crate::setting::{InvalidSetting, Key, Kind, Setting, Value, setting};
use crate::solvers::{BranchOn, Symmetry};
use crate::units::{Duration, Price};
use crate::work::Rounding;

/// The settings that have options of their own on the command line.
const OPTIONS: [&str; 11] = [
    "model",
    "processors",
    "latency",
    "bandwidth",
    "memory",
    "strategy",
    "tests",
    "incumbent",
    "seed",
    "max_nodes",
    "max_time",
];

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
    pub(crate) machine: Machine,
    /// The name or file that the machine came from, and what it held before any setting changed.
    pub(crate) origin: (String, Machine),
    pub(crate) strategy: Strategy,
    pub(crate) tests: Tests,
    pub(crate) branch_on: BranchOn,
    pub(crate) symmetry: Symmetry,
    pub(crate) incumbent: Start,
    pub(crate) ties: Ties,
    pub(crate) when_full: WhenFull,
    pub(crate) seed: u64,
    pub(crate) max_nodes: Option<u64>,
    pub(crate) max_time: Option<Duration>,
    pub(crate) rounding: Rounding,
    pub(crate) protocol: scheme::Settings,
    pub(crate) model: Model,
    pub(crate) given: Given,
    pub(crate) parts: Parts,
}

/// The settings that were set, a bit for each of [`Spec::keys`]. They outlast a change of model, and change no run.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(crate) struct Given(u128);

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// It stands apart from the other settings, since it changes their defaults and results give it a field of its own.
static MODEL: Key =
    Key { name: "model", help: "whose defaults apply; 1 repeats results of model 1", kind: Model::KIND };

static SETTINGS: [Setting<Spec>; 30] = [
    Setting {
        set: |s, text| parts::parse(text, s.parts.strategies()).map(|strategy| s.strategy = strategy),
        ..setting!("strategy", Strategy, |s| s.strategy, "when nodes are bounded, and which is taken next")
    },
    setting!("tests", Tests, |s| s.tests, "how much is inferred between branchings"),
    setting!("branch_on", BranchOn, |s| s.branch_on, "which of a QAP's matrices is branched on"),
    setting!("symmetry", Symmetry, |s| s.symmetry, "whether a QAP's search skips children that mirror an earlier one"),
    setting!("incumbent", Start, |s| s.incumbent, "the start: a number, +2% (above the optimum), heuristic or none"),
    setting!("ties", Ties, |s| s.ties, "which of equal keys best-first search takes first"),
    setting!("when_full", WhenFull, |s| s.when_full, "what best-first search does when its memory fills"),
    setting!("seed", u64, |s| s.seed, "varies best-first ties, noise and the victims of stealing"),
    setting!("max_nodes", Option<u64>, |s| s.max_nodes, "start no iteration once this many nodes are bounded"),
    setting!("max_time", Option<Duration>, |s| s.max_time, "start no step after this simulated time"),
    Setting {
        set: |s, text| parts::parse(text, s.parts.schemes()).map(|scheme| s.protocol.scheme = scheme),
        ..setting!("scheme", Scheme, |s| s.protocol.scheme, "how the processors share the work")
    },
    setting!("exchange_period", u64, |s| s.protocol.exchange_period, "iterations between exchanges of pool sizes"),
    setting!("exchange", Exchange, |s| s.protocol.exchange, "how ring neighbours compare their pools"),
    setting!("first_split", FirstSplit, |s| s.protocol.first_split, "how the processors get their first nodes"),
    setting!("split_nodes", u64, |s| s.protocol.split_nodes, "how many nodes the first split grows for each share"),
    setting!("give", Give, |s| s.protocol.give, "which nodes go to a ring neighbour"),
    setting!("idle", Idle, |s| s.protocol.idle, "when an idle processor is served, unless exchanges are pairwise"),
    setting!("incumbents", Incumbents, |s| s.protocol.incumbents, "how a new best value travels"),
    setting!("poll", Poll, |s| s.protocol.poll, "when a busy processor on the ring reads its messages"),
    setting!("sends", Sends, |s| s.protocol.sends, "whether a sender waits until its messages have arrived"),
    setting!("termination", Termination, |s| s.protocol.termination, "the distributed termination test"),
    setting!("steal_attempts", u64, |s| s.protocol.steal_attempts, "refusals after which a thief waits for an offer"),
    setting!("warmup_iterations", u64, |s| s.protocol.warmup_iterations, "a warm-up's iterations, on 16 or more"),
    setting!("warmup_nodes", u64, |s| s.protocol.warmup_nodes, "a pool of this size ends a warm-up early"),
    setting!("levelling", Levelling, |s| s.protocol.levelling, "who may receive nodes in a pairwise exchange"),
    setting!("ask_first", AskFirst, |s| s.protocol.ask_first, "which neighbour a pairwise exchange begins with"),
    setting!("period_restart", PeriodRestart, |s| s.protocol.period_restart, "which exchanges restart the period"),
    setting!("last_round", LastRound, |s| s.protocol.last_round, "the shared pool's round that reaches max_nodes"),
    setting!("victims", Victims, |s| s.protocol.victims, "whom a thief asks"),
    setting!("rounding", Rounding, |s| s.rounding, "what becomes of the parts of a nanosecond that work takes"),
];

impl Default for Spec {
    fn default() -> Self {
        Self {
            machine: DEFAULT_MACHINE.clone(),
            origin: (DEFAULT_MACHINE.name.clone(), DEFAULT_MACHINE.clone()),
            strategy: Strategy::default(),
            tests: Tests::default(),
            branch_on: BranchOn::default(),
            symmetry: Symmetry::default(),
            incumbent: Start::default(),
            ties: Ties::default(),
            when_full: WhenFull::default(),
            seed: 0,
            max_nodes: None,
            max_time: None,
            rounding: Model::default().rounding(),
            protocol: Model::default().defaults(),
            model: Model::default(),
            given: Given::default(),
            parts: Parts::default(),
        }
    }
}

impl Spec {
    /// The default settings on a bundled machine, or on the machine of a file.
    pub fn on_machine(name_or_file: &str) -> Result<Self> {
        let machine = machine::open(name_or_file)?;
        Ok(Self { origin: (name_or_file.to_owned(), machine.clone()), machine, ..Self::default() })
    }

    /// The default settings of a version of the model, such as the `model_version` of a result.
    pub fn for_model(version: u32) -> Result<Self> {
        Self::default().with("model", version)
    }

    /// The version of the model whose defaults this has.
    pub fn model(&self) -> u32 {
        self.model as u32
    }

    /// Takes the defaults of `model` for all settings that have not been set.
    #[must_use]
    pub fn with_model(mut self, model: Model) -> Self {
        let [old, new] = [self.model, model].map(|model| Self {
            protocol: model.defaults(),
            rounding: model.rounding(),
            ..self.clone()
        });
        for Setting { key, get, set } in &SETTINGS {
            if !self.was_set(key.name) && get(&self) == get(&old) && get(&old) != get(&new) {
                set(&mut self, &get(&new)).expect("a setting reads what it shows");
            }
        }
        Self { model, ..self }
    }

    fn bit_of(name: &str) -> u128 {
        Self::keys().position(|key| key.name == name).map_or(0, |place| 1 << place)
    }

    pub(crate) fn was_set(&self, name: &str) -> bool {
        self.given.0 & Self::bit_of(name) != 0
    }

    pub(super) fn note_as_set(&mut self, name: &str) {
        self.given.0 |= Self::bit_of(name);
    }

    /// Changes one setting, as `--set KEY=VALUE` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let name = Self::key(key)?.name;
        if name == MODEL.name {
            *self = self.clone().with_model(Model::parse(value).map_err(|cause| Error::input(name, cause))?);
        }
        let own = SETTINGS.iter().find(|setting| setting.key.name == name).map(|setting| (setting.set)(self, value));
        let of_machine = machine::SETTINGS.iter().find(|setting| setting.key.name == name);
        let done = own.or_else(|| of_machine.map(|setting| (setting.set)(&mut self.machine, value)));
        done.transpose().map(|_| self.note_as_set(name)).map_err(|cause| Error::input(name, cause))
    }

    /// This specification with one setting changed.
    pub fn with(mut self, key: &str, value: impl ToString) -> Result<Self> {
        self.set(key, &value.to_string()).map(|()| self)
    }

    /// A setting's value in its standard spelling, or `None` if there is no such setting.
    pub fn get(&self, key: &str) -> Option<String> {
        let name = Self::key(key).ok()?.name;
        if name == MODEL.name {
            return Some(self.model.show());
        }
        let own = SETTINGS.iter().find(|setting| setting.key.name == name).map(|setting| (setting.get)(self));
        own.or_else(|| Some((machine::SETTINGS.iter().find(|setting| setting.key.name == name)?.get)(&self.machine)))
    }

    /// Every setting: those of search and protocol, those of the machine, and the model.
    pub(crate) fn keys() -> impl Iterator<Item = &'static Key> {
        let of_machine = machine::SETTINGS.iter().map(|setting| &setting.key);
        SETTINGS.iter().map(|setting| &setting.key).chain(of_machine).chain([&MODEL])
    }

    /// The setting called `name`, in which `-` may stand for `_`.
    pub(crate) fn key(name: &str) -> Result<&'static Key> {
        let wanted = name.trim().replace('-', "_");
        let found = Self::keys().find(|key| key.name == wanted);
        found.ok_or_else(|| Error::input(name, unknown_setting(&wanted)))
    }

    /// The settings that a result names, with their values, in the order of [`keys`](Self::keys).
    pub(crate) fn settings(&self) -> impl Iterator<Item = (&'static Key, String)> {
        static MODEL_1: LazyLock<Spec> = LazyLock::new(|| Spec::default().with_model(Model::V1));
        fn named<'a, T>(
            table: &'static [Setting<T>],
            now: &'a T,
            model_1: Option<&'a T>,
        ) -> impl Iterator<Item = (&'static Key, String)> {
            table.iter().filter_map(move |Setting { key, get, .. }| {
                let (value, unknown_to) = (get(now), model_1.filter(|_| SINCE_MODEL_2.contains(&key.name)));
                unknown_to.is_none_or(|old| get(old) != value).then_some((key, value))
            })
        }
        let model_1 = (self.model == Model::V1).then(|| &*MODEL_1);
        named(&SETTINGS, self, model_1).chain(named(&machine::SETTINGS, &self.machine, model_1.map(|old| &old.machine)))
    }

    pub(crate) fn processors(&self) -> usize {
        self.machine.processors as usize
    }

    /// Checks the values' ranges, and that they fit together.
    pub(crate) fn validate(&self) -> Result<()> {
        self.fits().map_err(InvalidSetting::into_error)
    }

    fn fits(&self) -> Result<(), InvalidSetting> {
        let positive =
            |key: &'static str, count: u64| InvalidSetting::unless(count > 0, key, || "must be at least 1".to_owned());
        positive("exchange_period", self.protocol.exchange_period)?;
        positive("warmup_nodes", self.protocol.warmup_nodes)?;
        positive("split_nodes", self.protocol.split_nodes)?;
        let attempts = self.protocol.steal_attempts;
        InvalidSetting::unless((1..=1000).contains(&attempts), "steal_attempts", || {
            "must be between 1 and 1000".to_owned()
        })?;
        parts::check("strategy", self.strategy, self.parts.strategies())?;
        parts::check("scheme", self.protocol.scheme, self.parts.schemes())?;
        let vanishes =
            |cost: &Price| self.rounding == Rounding::Step && *cost > Price::ZERO && cost.rounded() == Price::ZERO;
        InvalidSetting::unless(!self.machine.costs.iter().any(vanishes), "rounding", || {
            "`step`, model 1's default, would round a cost of this machine to zero; use `--set rounding=carry`"
                .to_owned()
        })?;
        self.machine.validate()
    }

    /// The same, with the default incumbent spelt out for `instance`, and the costs as they are charged.
    pub(crate) fn resolved(&self, instance: &Instance) -> Self {
        let mut spec = Self { incumbent: self.incumbent.resolve(instance), ..self.clone() };
        if self.rounding == Rounding::Step {
            spec.machine.costs.iter_mut().for_each(|cost| *cost = cost.rounded());
        }
        spec
    }

    /// The options, unquoted, that give this specification on the command line.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let (source, machine) = self.origin.clone();
        let mut words = if source == DEFAULT_MACHINE.name { Vec::new() } else { vec!["--machine".to_owned(), source] };
        let unchanged = Self { machine, ..Self::default() }.with_model(self.model);
        let mut changed: Vec<_> =
            self.settings().filter(|(key, value)| unchanged.get(key.name).as_ref() != Some(value)).collect();
        changed.extend((self.model != Model::default()).then(|| (&MODEL, self.model.show())));
        changed.sort_by_key(|(key, _)| OPTIONS.iter().position(|&name| name == key.name).unwrap_or(OPTIONS.len()));
        for (key, value) in changed {
            words.extend(match key.name {
                "processors" => ["-p".to_owned(), value],
                name if OPTIONS.contains(&name) => [format!("--{}", name.replace('_', "-")), value],
                name => ["--set".to_owned(), format!("{name}={value}")],
            });
        }
        words
    }

    /// The `spec` of a result. Counts are numbers, and the rest is text that [`set`](Self::set) reads back.
    pub(super) fn to_json(&self, instance: &Instance) -> Map<String, Json> {
        let names = [("instance", instance.name()), ("machine", &self.machine.name)];
        let mut json: Map<_, _> = names.into_iter().map(|(key, name)| (key.to_owned(), name.into())).collect();
        for (key, value) in self.resolved(instance).settings() {
            let count = value.parse::<u64>().ok().filter(|_| key.kind == Kind::Count);
            json.insert(key.name.to_owned(), count.map_or(value.into(), Json::from));
        }
        json
    }
}

/// There are too many settings to list, so those are named that are spelt alike or that share a word with `given`.
fn unknown_setting(given: &str) -> String {
    let (names, lower) = (|| Spec::keys().map(|key| key.name), given.to_lowercase());
    let is_alike =
        |word: &str, other: &str| other.starts_with(word) || (word.len() > 4 && strsim::osa_distance(word, other) < 2);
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
