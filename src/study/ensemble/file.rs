//! Ensemble files: what is unknown, in which runs, and the values that it may have.

use serde::Deserialize;

use crate::catalog::families;
use crate::error::{Error, Result};
use crate::input::{parse_ron, ron_keys};
use crate::names::unknown;
use crate::run::{Instance, Spec, bundled_machines};
use crate::setting::Key;
use crate::study::list::List;
use crate::study::setting_lists::SettingLists;

/// A condition's values are spelt out.
const MOST_CONDITION_VALUES: u128 = 65_536;

#[derive(Deserialize)]
#[serde(rename = "Ensemble", deny_unknown_fields)]
struct EnsembleFile {
    #[serde(rename = "format", deserialize_with = "crate::input::known_format::<1, _>")]
    _format: u32,
    #[serde(default)]
    seed: u64,
    unknowns: Vec<UnknownEntry>,
}

#[derive(Deserialize)]
#[serde(rename = "Unknown", deny_unknown_fields)]
struct UnknownEntry {
    #[serde(rename = "about", default)]
    _about: String,
    problem: Option<String>,
    #[serde(default)]
    in_paper: bool,
    machine: Option<String>,
    #[serde(default)]
    parallel: bool,
    #[serde(default)]
    when: SettingLists,
    #[serde(default)]
    each_instance: bool,
    draw: SettingLists,
}

/// Settings that are drawn in the same runs.
#[derive(Clone, Debug)]
pub struct Unknown {
    /// The file and line, for errors.
    pub place: String,
    /// Whether each instance has a value of its own in a draw.
    pub each_instance: bool,
    pub lists: Vec<(Key, List)>,
    problem: Option<String>,
    in_paper: bool,
    machine: Option<String>,
    parallel: bool,
    /// Each setting must have one of its values, which are in their standard spelling.
    conditions: Vec<(Key, Vec<String>)>,
}

impl Unknown {
    fn new(entry: UnknownEntry, place: String) -> Result<Self> {
        let UnknownEntry { problem, in_paper, machine, parallel, when, each_instance, draw, .. } = entry;
        let among = |what: &str, name: &Option<String>, mut known: Vec<&str>| {
            known.sort_unstable();
            known.dedup();
            let stranger = name.as_deref().filter(|name| !known.contains(name));
            stranger.map_or(Ok(()), |name| Err(Error::input(&place, unknown(what, name, known))))
        };
        among("problem", &problem, families().map(|family| family.name).collect())?;
        among("bundled machine", &machine, bundled_machines().iter().map(|machine| &*machine.name).collect())?;
        let spelt_out = |(key, list): (Key, List)| {
            if list.count() > MOST_CONDITION_VALUES {
                return Err(Error::input(key.name, format!("`when` takes at most {MOST_CONDITION_VALUES} values")));
            }
            let standard = |value: String| Ok(Spec::default().with(key.name, value)?.get(key.name).unwrap_or_default());
            Ok((key, list.values().map(standard).collect::<Result<_>>()?))
        };
        let conditions = when.lists()?.into_iter().map(spelt_out).collect::<Result<_>>();
        let conditions = conditions.map_err(|cause| Error::input(&place, cause))?;
        let lists = draw.lists()?;
        if lists.is_empty() {
            return Err(Error::input(place, "`draw` names no setting"));
        }
        Ok(Self { place, each_instance, lists, problem, in_paper, machine, parallel, conditions })
    }

    pub fn applies_to(&self, instance: &Instance, spec: &Spec) -> bool {
        let holds = |(key, values): &(Key, Vec<String>)| spec.get(key.name).is_some_and(|now| values.contains(&now));
        self.problem.as_deref().is_none_or(|problem| instance.problem() == Some(problem))
            && (!self.in_paper || instance.published().is_some_and(|published| published.in_paper))
            && self.machine.as_ref().is_none_or(|machine| *machine == spec.machine.source)
            && (!self.parallel || spec.processors() > 1)
            && self.conditions.iter().all(holds)
    }
}

/// The seed and the unknowns of the file called `name`.
pub fn parse(name: &str, text: &str) -> Result<(u64, Vec<Unknown>)> {
    let file: EnsembleFile = parse_ron(name, text)?;
    if file.unknowns.is_empty() {
        return Err(Error::input(name, "`unknowns` is empty, so there is nothing to draw"));
    }
    let mut lines = ron_keys(text).filter(|key| key.name == "draw").map(|key| format!("{name}:{}", key.line()));
    let unknowns = file.unknowns.into_iter().map(|entry| Unknown::new(entry, lines.next().unwrap_or(name.to_owned())));
    Ok((file.seed, unknowns.collect::<Result<_>>()?))
}
