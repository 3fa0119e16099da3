//! What the owner of a setting says about it.

use std::marker::PhantomData;

use super::model::Model;
use super::value::{Kind, Value};
use super::values::Values;
use crate::error::Error;
use crate::names::unknown;

/// The declaration of a setting whose values are of the type `T`.
#[derive(Clone, Copy, Debug)]
pub struct Setting<T>(pub(crate) Key, PhantomData<fn() -> T>);

/// A declaration with its type hidden, as a part lists it.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: Kind,
    pub(crate) spell: fn(&str) -> Result<String, String>,
    /// Its only values, if `spell` takes others too.
    pub(crate) choices: &'static [&'static str],
    pub(crate) default: &'static str,
    pub(crate) earlier_defaults: &'static [(Model, &'static str)],
    pub(crate) on_threads: Option<&'static str>,
    pub(crate) range: (u64, u64),
    pub(crate) obstacle: fn(&Values) -> Option<String>,
    pub(crate) role: Role,
    /// The first model whose results name it at its default, and its place among their settings.
    pub(crate) first_model: u32,
    pub(crate) place: u32,
    /// Runs were stored without it, so its default is no part of a run's name, and its column comes last.
    pub(crate) is_late: bool,
    /// It is no setting of ours, and is named only where its owner takes part.
    pub(crate) is_own: bool,
    pub(crate) is_simulated_only: bool,
    pub(crate) keeps_solutions: bool,
    pub(crate) probed: Option<&'static str>,
    pub(crate) wording: Option<&'static str>,
    pub(crate) free: Option<(MessageCost, &'static str)>,
    pub(crate) likeliest: &'static [&'static str],
    pub(crate) promise: Option<(u8, [f64; 5])>,
    pub(crate) flag: Option<Flag>,
    pub(crate) column: Option<u8>,
    pub(crate) stops: &'static str,
    pub(crate) is_in_view: bool,
}

/// What a setting bears on. That of a problem, an order or a scheme follows from its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    OfOwner,
    /// Which nodes there are to search.
    Tree,
    Order,
    Protocol,
    /// The processors and their memory.
    Hardware,
    /// What cannot touch a lone processor.
    Link,
    Cost,
    Limit,
    /// The run as a whole.
    Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageCost {
    Latency,
    Bandwidth,
    /// The processors' own time.
    Overhead,
    /// Latency and bandwidth together, for some sizes.
    BySize,
}

/// An option of its own on the command line.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    /// Its place among the options, which is also that of its axis in a sweep.
    pub rank: u8,
    pub short: Option<char>,
    pub value_name: &'static str,
    pub help: &'static str,
}

macro_rules! builders {
    ($($(#[$doc:meta])* $visible:vis fn $name:ident($($argument:ident: $type:ty),*) { $($field:ident = $value:expr;)+ })*) => {$(
        $(#[$doc])*
        #[must_use]
        $visible const fn $name(mut self, $($argument: $type),*) -> Self {
            $(self.0.$field = $value;)+
            self
        }
    )*};
}

impl<T: Value> Setting<T> {
    /// `name` is in lower case with underscores. `default` is spelt as results show it: `5us`, and not `0.005ms`.
    pub const fn new(name: &'static str, default: &'static str, help: &'static str) -> Self {
        let key = Key {
            name,
            help,
            kind: T::KIND,
            spell: |text| T::parse(text).map(|value| value.show()),
            default,
            choices: &[],
            earlier_defaults: &[],
            on_threads: None,
            range: (0, u64::MAX),
            obstacle: |_| None,
            role: Role::OfOwner,
            first_model: u32::MAX,
            place: u32::MAX,
            is_late: true,
            is_own: false,
            is_simulated_only: false,
            keeps_solutions: false,
            probed: None,
            wording: None,
            free: None,
            likeliest: &[],
            promise: None,
            flag: None,
            column: None,
            stops: "",
            is_in_view: false,
        };
        Self(key, PhantomData)
    }

    /// For its owner's list of settings.
    pub const fn key(&self) -> Key {
        self.0
    }

    builders! {
        /// Refuses a count below `least`.
        pub fn at_least(least: u64) { range = (least, u64::MAX); }
        /// Refuses a count outside this range.
        pub fn between(least: u64, most: u64) { range = (least, most); }
        /// Says when it cannot act though its owner takes part, in words that follow "has no effect".
        pub fn unless(obstacle: fn(&Values) -> Option<String>) { obstacle = obstacle; }
        /// Its default in [`Spec::for_threads`](crate::Spec::for_threads), if that is another.
        pub fn on_threads(value: &'static str) { on_threads = Some(value); }
        /// Gives it a slider in the explorer, with these stops: rising, and with spaces between them.
        pub fn slider(stops: &'static str) { stops = stops; }
        /// Keeps its control in view in the explorer.
        pub fn in_view() { is_in_view = true; }
        /// For a problem's setting: it changes the tree, and neither the solutions nor their values. One heuristic then
        /// serves all of its values, and an explanation may try them.
        pub fn keeps_solutions() { keeps_solutions = true; }
        /// For such a setting with the choice `auto`: probes take the choice with the smallest tree. `noun` is what is
        /// chosen, such as "rule".
        pub fn probed(noun: &'static str) { probed = Some(noun); keeps_solutions = true; }
        /// For a problem's setting: how a summary says it, with `{}` for the value.
        pub fn worded(wording: &'static str) { wording = Some(wording); }

        /// For a released setting. A new one has no place, and so follows all of these.
        pub(crate) fn since(model: Model, place: u32) { first_model = model as u32; place = place; is_late = false; }
        pub(crate) fn late() { is_late = true; }
        /// Its default under each of these models, oldest first, and under any before that one.
        pub(crate) fn earlier(defaults: &'static [(Model, &'static str)]) { earlier_defaults = defaults; }
        pub(crate) fn role(role: Role) { role = role; }
        pub(crate) fn simulated_only() { is_simulated_only = true; }
        /// The cost of messages that it adds to, and the value at which it adds nothing.
        pub(crate) fn free(cost: MessageCost, value: &'static str) { free = Some((cost, value)); }
        /// The choices that an explanation tries first.
        pub(crate) fn likeliest(choices: &'static [&'static str]) { likeliest = choices; }
        /// How much of each loss an explanation expects it to win back: the first split, waiting, sending and receiving,
        /// termination, and needless work. Of equal promises, the lower `rank` is tried first.
        pub(crate) fn promising(rank: u8, weights: [f64; 5]) { promise = Some((rank, weights)); }
        pub(crate) fn option(rank: u8, value_name: &'static str, help: &'static str) {
            flag = Some(Flag { rank, short: None, value_name, help });
        }
        pub(crate) fn flag(flag: Flag) { flag = Some(flag); }
        /// Its place among the columns that come before a sweep's measures, whether it is swept or not.
        pub(crate) fn column(rank: u8) { column = Some(rank); }
    }
}

impl Setting<String> {
    /// Refuses any other text. It is for choices that are not known until the program runs.
    #[must_use]
    pub const fn one_of(mut self, choices: &'static [&'static str]) -> Self {
        self.0.kind = Kind::Choice(choices);
        self.0.choices = choices;
        self
    }
}

impl Key {
    /// Reads a value, and gives its standard spelling.
    pub(crate) fn spelt(&self, text: &str) -> Result<String, String> {
        let standard = (self.spell)(text)?;
        let is_allowed = self.choices.is_empty() || self.choices.contains(&standard.as_str());
        if is_allowed { Ok(standard) } else { Err(unknown("choice", &standard, self.choices.iter().copied())) }
    }

    pub(crate) fn default_under(&self, model: Model) -> &'static str {
        let earlier = self.earlier_defaults.iter().find(|(last, _)| model as u32 <= *last as u32);
        earlier.map_or(self.default, |(_, value)| value)
    }

    /// Whether a machine file may give it.
    pub(crate) fn is_of_machine(&self) -> bool {
        matches!(self.role, Role::Hardware | Role::Link | Role::Cost)
    }

    /// The key of a cost under `costs` in a machine file, and under `work` in a result.
    pub(crate) fn cost_name(&self) -> Option<&'static str> {
        self.name.strip_prefix("costs.")
    }

    /// The words that give it this `value` on the command line.
    pub(crate) fn arguments(&self, value: &str) -> [String; 2] {
        match self.flag.map(|flag| flag.short) {
            Some(Some(letter)) => [format!("-{letter}"), value.to_owned()],
            Some(None) => [format!("--{}", self.name.replace('_', "-")), value.to_owned()],
            None => ["--set".to_owned(), format!("{}={value}", self.name)],
        }
    }

    /// Whether `other` could be the same declaration.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        self.kind == other.kind && self.default == other.default && self.help == other.help
    }

    pub(crate) fn check_range(&self, value: &str) -> Result<(), InvalidSetting> {
        let (least, most) = self.range;
        let is_within = value.parse().map_or(true, |count| (least..=most).contains(&count));
        InvalidSetting::unless(is_within, self.name, || match most {
            u64::MAX => format!("must be at least {least}"),
            _ => format!("must be between {least} and {most}"),
        })
    }

    /// Checks what the compiler cannot.
    pub(crate) fn check_declaration(&self) -> Result<(), String> {
        let word = self.cost_name().unwrap_or(self.name);
        let is_plain = word.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_');
        if !is_plain || !word.starts_with(char::is_alphabetic) {
            return Err("a setting's name is in lower case, with digits and underscores".to_owned());
        } else if self.cost_name().is_some() != (self.role == Role::Cost) {
            return Err("the name of a kind of work starts with `costs.`, and no other does".to_owned());
        }
        for default in [self.default].into_iter().chain(self.on_threads) {
            let standard = self.spelt(default).map_err(|cause| format!("its default cannot be read: {cause}"))?;
            if standard != default {
                return Err(format!("its default `{default}` is to be declared as `{standard}`"));
            }
        }
        Ok(())
    }
}

/// Declares a file's settings and kinds of work, and lists them as its `KEYS`.
macro_rules! settings {
    ($($(#[$doc:meta])* $visible:vis $name:ident: $type:ty = $declaration:expr;)*) => {
        $($(#[$doc])* $visible const $name: $type = $declaration;)*
        pub(crate) const KEYS: &[$crate::setting::Key] = &[$($name.key()),*];
    };
}
pub(crate) use settings;

/// A setting whose value parsed, but cannot be used.
#[derive(Clone, Debug)]
pub struct InvalidSetting {
    pub key: &'static str,
    pub cause: String,
}

impl InvalidSetting {
    /// Passes if `holds`.
    pub fn unless(holds: bool, key: &'static str, cause: impl FnOnce() -> String) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self { key, cause: cause() }) }
    }

    pub fn into_error(self) -> Error {
        Error::input(self.key, self.cause)
    }
}
