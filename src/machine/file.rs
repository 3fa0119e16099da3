//! Machine files: RON, with a value for any of the machine's settings.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use ron::Value;

use super::hardware::Machine;
use super::wiring::Wiring;
use crate::error::{Error, Result};
use crate::input::{parse_ron, ron_keys};
use crate::names::unknown;
use crate::setting::{Key, Model, Value as _, Values};

/// Format 1 differs in what it leaves out, which is as under model 2 whatever the run's model.
const FORMAT: u64 = 2;
/// With a model's number, the key of the values that hold under that model and those before it.
const UNTIL_MODEL: &str = "until_model_";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MachineFile {
    /// The bundled name or the path by which it was found.
    pub source: String,
    pub name: String,
    pub description: String,
    /// Only those of the machine count.
    pub values: Values,
}

impl MachineFile {
    /// This machine, changed by the decoded text of the file called `name`.
    pub fn read(mut self, name: &str, text: &str) -> Result<Self> {
        let Value::Map(items) = parse_ron(name, text)? else {
            return Err(Error::input(name, "a machine file holds `(key: \"value\", ...)`"));
        };
        let mut keys = BTreeMap::new();
        let mut path = Vec::new();
        for key in ron_keys(text) {
            path.truncate(key.depth - 1);
            path.push(key.name);
            if keys.insert(path.join("."), key).is_some() {
                let cause = format!("the key `{}` is given twice", path.join("."));
                return Err(Error::input(format!("{name}:{}", key.line()), cause));
            }
        }
        let place =
            |key: &str| keys.get(key).map_or_else(|| name.to_owned(), |found| format!("{name}:{}", found.line()));
        let mut entries = flatten(&items, "");
        // A newer file is not blamed for its newer keys.
        let format = entries.extract_if(.., |(key, _)| key == "format").next();
        match format.map_or(Some("1".to_owned()), |(_, value)| words(value)).unwrap_or_default() {
            format if format == FORMAT.to_string() => {}
            format if format == "1" => self.values = self.values.on_machine_as_under(Model::V2),
            other => {
                let cause = format!("this release reads formats 1 and {FORMAT}, not `{other}`");
                return Err(Error::input(place("format"), cause));
            }
        }
        // A plain value replaces those of all models.
        entries.sort_by_key(|(key, _)| key.starts_with(UNTIL_MODEL));
        for (key, value) in entries {
            self.apply(&key, value).map_err(|cause| Error::input(place(&key), cause))?;
        }
        let machine = Machine::of(&self.values);
        if let Wiring::Explicit(links) = &machine.cabling.wiring
            && let Some((a, b)) = links.iter().find(|&&(_, b)| b as u64 >= machine.nodes())
        {
            let ends = machine.wired_noun();
            let cause = format!("the link {a}-{b} leaves the {} {ends}s, which count from 0", machine.nodes());
            return Err(Error::input(place("wiring"), cause));
        }
        machine.validate().map_err(|bad| Error::input(place(bad.key), format!("{}: {}", bad.key, bad.cause)))?;
        Ok(self)
    }

    /// Each of the machine's settings, with its value.
    pub fn settings(&self) -> impl Iterator<Item = (&Key, &str)> {
        self.values.keys().iter().filter(|key| key.is_of_machine()).map(|key| (key, self.values.text_of(key)))
    }

    fn apply(&mut self, key: &str, value: &Value) -> Result<(), String> {
        let words = words(value).ok_or_else(|| format!("{key}: write the value in quotes, as in `wiring: \"torus\"`"));
        let (last_model, key) = match key.strip_prefix(UNTIL_MODEL).and_then(|rest| rest.split_once('.')) {
            Some((model, key)) => (Some(Model::parse(model)?), key),
            None => (None, key),
        };
        match (key, self.values.find(key).copied().filter(Key::is_of_machine)) {
            (_, Some(setting)) => {
                let text = setting.spelt(&words?).map_err(|cause| format!("{key}: {cause}"))?;
                setting.check_range(&text).map_err(|bad| format!("{key}: {}", bad.cause))?;
                self.values.put_in_machine(setting.name, text, last_model);
            }
            ("name", _) if last_model.is_none() => self.name = words?,
            ("description", _) if last_model.is_none() => self.description = words?,
            _ => {
                let known =
                    ["format", "name", "description"].into_iter().chain(self.settings().map(|(key, _)| key.name));
                return Err(unknown("key", key, known));
            }
        }
        Ok(())
    }

    /// A text that holds all of it, with `standing(key)` as a comment beside each value.
    pub fn to_text(&self, standing: impl Fn(&str) -> String) -> String {
        let quoted = |text: &str| ron::to_string(text).unwrap_or_default();
        let mut text = format!("(\n    format: {FORMAT},\n");
        _ = writeln!(text, "    name: {},\n    description: {},", quoted(&self.name), quoted(&self.description));
        let mut costs = String::new();
        for (key, value) in self.settings() {
            let value = if value.parse::<u64>().is_ok() { value.to_owned() } else { quoted(value) };
            let comment = standing(key.name).replace(char::is_control, " ");
            _ = match key.cost_name() {
                Some(name) => writeln!(costs, "        {name}: {value}, // {comment}"),
                None => writeln!(text, "    {}: {value}, // {comment}", key.name),
            };
        }
        format!("{text}    costs: (\n{costs}    ),\n)\n")
    }
}

/// Each value under its dotted key.
fn flatten<'a>(items: &'a ron::Map, prefix: &str) -> Vec<(String, &'a Value)> {
    let entries = |(key, value): (&Value, &'a Value)| {
        let key = format!("{prefix}{}", words(key).unwrap_or_default());
        if let Value::Map(inner) = value { flatten(inner, &format!("{key}.")) } else { vec![(key, value)] }
    };
    items.iter().flat_map(entries).collect()
}

/// A value as settings read it. A list becomes words, or if it holds phrases, those with semicolons between them.
fn words(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Char(letter) => Some(letter.to_string()),
        Value::Number(number) => Some(ron::to_string(number).ok()?.trim_end_matches(".0").to_owned()),
        Value::Seq(items) => {
            let items: Vec<String> = items.iter().map(item_words).collect::<Option<_>>()?;
            Some(items.join(if items.iter().any(|item| is_phrase(item)) { "; " } else { " " }))
        }
        Value::Unit | Value::Bool(_) | Value::Option(_) | Value::Bytes(_) | Value::Map(_) => None,
    }
}

/// A tuple is a link: `(0, 1)` is `0-1`, and `(0, 1, "10 kB/s")` is `0-1:10kB/s`.
fn item_words(item: &Value) -> Option<String> {
    if let Value::Seq(parts) = item
        && let [a, b, own @ ..] = &parts[..]
    {
        let with = |link: String, value: &Value| Some(format!("{link}:{}", words(value)?.replace(' ', "")));
        return own.iter().try_fold(format!("{}-{}", words(a)?, words(b)?), with);
    }
    words(item).map(|text| if is_phrase(&text) { text } else { text.replace(' ', "-") })
}

fn is_phrase(text: &str) -> bool {
    text.trim_start().starts_with(char::is_alphabetic)
}
