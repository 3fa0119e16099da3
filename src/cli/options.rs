//! The options that several commands share. Their values stay text until a [`Spec`] reads them.

use std::ffi::OsStr;

use clap::builder::{OsStringValueParser, PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgGroup, ArgMatches, Command};

use super::advice;
use super::terminal::warn;
use crate::error::{Error, Result};
use crate::run::{Instance, Spec};
use crate::setting::{Flag, Key, Kind, MODEL, Role};
use crate::study::THEOREMS;

/// The groups of the settings that have options of their own. Threads take those of the search.
const OF_MACHINE: u8 = 0;
const OF_SEARCH: u8 = 1;
const OF_SIMULATION: u8 = 2;

/// The options of one group that were given, as keys and values.
pub struct SettingOptions<const GROUP: u8>(Vec<(&'static str, String)>);

pub type SearchOptions = SettingOptions<OF_SEARCH>;

impl<const GROUP: u8> SettingOptions<GROUP> {
    fn flags() -> Vec<(Key, Flag)> {
        let group = |key: &Key| match key {
            _ if key.is_of_machine() || key.name == MODEL.0.name => OF_MACHINE,
            _ if key.is_simulated_only => OF_SIMULATION,
            _ => OF_SEARCH,
        };
        let spec = Spec::default();
        let mut flags: Vec<_> =
            spec.keys().filter(|key| group(key) == GROUP).filter_map(|key| Some((*key, key.flag?))).collect();
        flags.sort_by_key(|(_, flag)| flag.rank);
        flags
    }

    pub fn given(&self) -> Vec<(&'static str, &str)> {
        self.0.iter().map(|(key, value)| (*key, value.as_str())).collect()
    }

    /// Takes an option out, for a command that gives it another meaning.
    pub fn take(&mut self, key: &str) -> Option<String> {
        self.0.iter().position(|(name, _)| *name == key).map(|place| self.0.remove(place).1)
    }
}

impl<const GROUP: u8> clap::Args for SettingOptions<GROUP> {
    fn augment_args(command: Command) -> Command {
        let argument = |(key, flag): (Key, Flag)| {
            let heading = match GROUP {
                OF_MACHINE => "Machine",
                _ if key.role == Role::Limit => "Limits",
                _ => "Search",
            };
            let argument = Arg::new(key.name).long(key.name.replace('_', "-")).short(flag.short);
            let argument = argument.value_name(flag.value_name).help(flag.help).help_heading(heading);
            match key.kind {
                Kind::Choice(_) if GROUP == OF_SEARCH => argument.value_parser(Choices(Spec::default().choices(&key))),
                Kind::Choice(_) | Kind::Count => argument.allow_negative_numbers(true),
                _ => argument.allow_hyphen_values(true),
            }
        };
        let flags = Self::flags();
        let names = flags.iter().map(|(key, _)| key.name);
        let group = ArgGroup::new(format!("settings-{GROUP}")).multiple(true).args(names);
        command.args(flags.into_iter().map(argument)).group(group)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const GROUP: u8> clap::FromArgMatches for SettingOptions<GROUP> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |(key, _): (Key, Flag)| Some((key.name, matches.get_one::<String>(key.name)?.clone()));
        Ok(Self(Self::flags().into_iter().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineOptions {
    /// A bundled machine or a machine file [default: meiko-cs1]
    #[arg(long, value_name = "NAME|FILE", value_parser = file_name())]
    pub machine: Option<String>,
    #[command(flatten)]
    named: SettingOptions<OF_MACHINE>,
    /// Any setting that `meiko list settings` shows; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl MachineOptions {
    /// For an option that conflicts with all of these.
    pub const IDS: [&str; 3] = ["machine", "settings-0", "set"];

    /// The chosen machine, with no setting changed yet.
    pub fn base(&self) -> Result<Spec> {
        self.machine.as_deref().map_or_else(|| Ok(Spec::default()), Spec::on_machine)
    }

    /// The settings given, as keys and values.
    pub fn given(&self) -> Result<Vec<(&'static str, &str)>> {
        self.named.given().into_iter().map(Ok).chain(self.set.iter().map(|pair| key_and_value(pair))).collect()
    }
}

/// All the settings of a simulated run.
#[derive(clap::Args)]
pub struct RunOptions {
    #[command(flatten)]
    pub machine: MachineOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    /// A named group of settings, which other options override
    #[arg(long, help_heading = "Search")]
    pub preset: Option<Preset>,
    #[command(flatten)]
    simulation: SettingOptions<OF_SIMULATION>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Preset {
    /// The idealised setting of the classic results: shared pool, eager best-first, no incumbent, newest first
    Theorems,
}

impl Preset {
    pub fn settings(self) -> [(&'static str, &'static str); 4] {
        match self {
            Self::Theorems => THEOREMS,
        }
    }
}

impl RunOptions {
    /// The settings that the user named.
    pub fn typed(&self) -> Result<Vec<(&'static str, &str)>> {
        Ok([self.machine.given()?, self.search.given(), self.simulation.given()].concat())
    }

    /// Those, and the rest of the preset's.
    pub fn given(&self) -> Result<Vec<(&'static str, &str)>> {
        self.given_over(self.preset)
    }

    fn given_over(&self, preset: Option<Preset>) -> Result<Vec<(&'static str, &str)>> {
        let typed = self.typed()?;
        let is_free = |(key, _): &(&str, &str)| typed.iter().all(|(other, _)| other != key);
        let rest: Vec<_> = preset.into_iter().flat_map(Preset::settings).filter(is_free).collect();
        Ok([typed, rest].concat())
    }

    pub fn spec(&self) -> Result<Spec> {
        self.spec_over(self.preset)
    }

    /// The same, for a command that has a preset of its own.
    pub fn spec_over(&self, preset: Option<Preset>) -> Result<Spec> {
        changed(self.machine.base()?, &self.given_over(preset)?)
    }

    /// Warns of each setting that the user named and that cannot act.
    pub fn warn_of_idle(&self, spec: &Spec, instance: Option<&Instance>) -> Result<()> {
        let warning = |key: &str| spec.idle_warning(instance, key);
        self.typed()?.iter().filter_map(|(key, _)| warning(key)).for_each(warn);
        Ok(())
    }
}

/// `spec` with the `given` settings, none of which may come twice.
pub fn changed(mut spec: Spec, given: &[(&str, &str)]) -> Result<Spec> {
    for (index, (key, value)) in given.iter().enumerate() {
        if given[..index].iter().any(|(earlier, _)| earlier == key) {
            return Err(Error::input(key, "the setting is given twice"));
        }
        spec.set(key, value).map_err(|error| advice::for_list(error, key, value))?;
    }
    spec.validate().map(|()| spec)
}

/// For an argument that may name a file, and so need not be UTF-8.
pub fn file_name() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().map(crate::input::name_of)
}

/// Splits the argument of `--set`.
pub fn key_and_value(pair: &str) -> Result<(&'static str, &str)> {
    let (key, value) =
        pair.split_once('=').ok_or_else(|| Error::input("--set", format!("`{pair}` is not KEY=VALUE")))?;
    Ok((Spec::default().key(key)?.name, value))
}

/// Shows a setting's choices in help and completions, and leaves the checking to the setting.
#[derive(Clone)]
struct Choices(Vec<String>);

impl TypedValueParser for Choices {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
