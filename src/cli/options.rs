//! The options that several commands share. Their values stay text until a [`Spec`] reads them.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use super::advice;
use super::terminal::note;
use crate::error::{Error, Result};
use crate::run::{Instance, Spec};
use crate::setting::Kind;

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineOptions {
    /// A bundled machine or a machine file [default: meiko-cs1]
    #[arg(long, value_name = "NAME|FILE")]
    pub machine: Option<String>,
    /// From 1 to 65,536 [default: the machine's]
    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    pub processors: Option<String>,
    /// A message's start-up time, such as 200us
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub latency: Option<String>,
    /// Each link's rate, such as 1.4MB/s or 20Mbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    pub bandwidth: Option<String>,
    /// Each processor's memory, such as 16MiB (2^20 bytes each), 16MB (10^6) or unlimited
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    pub memory: Option<String>,
    /// Whose defaults apply; 1 repeats the results of model 1 [default: 2]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub model: Option<String>,
    /// Any setting that `meiko list settings` shows; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl MachineOptions {
    /// The chosen machine, with no setting changed yet.
    pub fn base(&self) -> Result<Spec> {
        self.machine.as_deref().map_or_else(|| Ok(Spec::default()), Spec::on_machine)
    }

    /// The settings given, as keys and values.
    pub fn given(&self) -> Result<Vec<(&'static str, &str)>> {
        let Self { processors, latency, bandwidth, memory, model, .. } = self;
        let named = [
            ("processors", processors),
            ("latency", latency),
            ("bandwidth", bandwidth),
            ("memory", memory),
            ("model", model),
        ];
        present(named).map(Ok).chain(self.set.iter().map(|pair| key_and_value(pair))).collect()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchOptions {
    /// When nodes are bounded, and which is taken next [default: lazy-dfs]
    #[arg(long, value_parser = Choices("strategy"))]
    pub strategy: Option<String>,
    /// How much is inferred between branchings [default: full]
    #[arg(long, value_parser = Choices("tests"))]
    pub tests: Option<String>,
    /// The value to beat [default: the paper's start for its instances, else heuristic]
    #[arg(long, value_name = "N|+2%|heuristic|none", allow_hyphen_values = true)]
    pub incumbent: Option<String>,
    /// Varies best-first ties, noise and stealing; 0 is the paper's order [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<String>,
    /// Stop once this many nodes are bounded
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Limits")]
    pub max_nodes: Option<String>,
}

impl SearchOptions {
    pub fn given(&self) -> Vec<(&'static str, &str)> {
        let Self { strategy, tests, incumbent, seed, max_nodes } = self;
        present([
            ("strategy", strategy),
            ("tests", tests),
            ("incumbent", incumbent),
            ("seed", seed),
            ("max_nodes", max_nodes),
        ])
        .collect()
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
    /// Stop at this simulated time, such as 60s
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = "Limits")]
    pub max_time: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Preset {
    /// The idealised setting of the classic results: shared pool, eager best-first, no incumbent, newest first
    Theorems,
}

impl Preset {
    pub fn settings(self) -> [(&'static str, &'static str); 4] {
        match self {
            Self::Theorems => {
                [("scheme", "shared-pool"), ("strategy", "eager-befs"), ("incumbent", "none"), ("ties", "newest")]
            }
        }
    }
}

impl RunOptions {
    /// The settings that the user named.
    pub fn typed(&self) -> Result<Vec<(&'static str, &str)>> {
        Ok([self.machine.given()?, self.search.given(), present([("max_time", &self.max_time)]).collect()].concat())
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
        self.typed()?.iter().filter_map(|(key, _)| warning(key)).for_each(|it| note(format_args!("warning: {it}")));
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

/// Splits the argument of `--set`.
pub fn key_and_value(pair: &str) -> Result<(&'static str, &str)> {
    let (key, value) =
        pair.split_once('=').ok_or_else(|| Error::input("--set", format!("`{pair}` is not KEY=VALUE")))?;
    Ok((Spec::key(key)?.name, value))
}

fn present<'a, const N: usize>(
    options: [(&'static str, &'a Option<String>); N],
) -> impl Iterator<Item = (&'static str, &'a str)> {
    options.into_iter().filter_map(|(key, value)| Some((key, value.as_deref()?)))
}

/// Shows a setting's choices in help and completions, and leaves the checking to the setting.
#[derive(Clone)]
struct Choices(&'static str);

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
        let Kind::Choice(names) = Spec::key(self.0).ok()?.kind else { return None };
        Some(Box::new(names.iter().copied().map(PossibleValue::new)))
    }
}
