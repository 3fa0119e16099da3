//! Settings with a list of values each, as a RON file gives them: `{ "processors": [1, 2], "seed": "1..20" }`.

use std::fmt;

use ron::value::RawValue;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::list::{List, refuse_split_number};
use crate::error::{Error, Result};
use crate::names::quoted;
use crate::run::Spec;
use crate::setting::Key;

/// The values of a setting: one text with commas between them, or a list.
#[derive(Clone)]
pub enum ValueList {
    Text(String),
    Items(Vec<String>),
}

#[derive(Clone, Default)]
pub struct SettingLists(Vec<(Key, ValueList)>);

impl SettingLists {
    /// Gives the setting `key` these values, in place of any that it had.
    pub fn set(&mut self, key: &str, values: &str) -> Result<()> {
        self.insert(key, ValueList::Text(values.to_owned()))
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.iter().any(|(other, _)| other.name == key)
    }

    /// As [`set`](Self::set), with values that a file gave.
    pub fn insert(&mut self, key: &str, values: ValueList) -> Result<()> {
        let key = Spec::default().key(key)?;
        values.list(key).map_err(|cause| Error::input(key.name, cause))?;
        match self.0.iter_mut().find(|(other, _)| other.name == key.name) {
            Some(setting) => setting.1 = values,
            None => self.0.push((key, values)),
        }
        Ok(())
    }

    /// Each setting with its values, in the order in which they were given.
    pub fn lists(&self) -> Result<Vec<(Key, List)>> {
        let list = |key: Key, values: &ValueList| values.list(key).map_err(|cause| Error::input(key.name, cause));
        self.0.iter().map(|(key, values)| Ok((*key, list(*key, values)?))).collect()
    }
}

impl ValueList {
    /// For values that are names, and not those of a setting.
    pub fn words(&self) -> Vec<String> {
        match self {
            Self::Text(text) => text.split(',').map(str::to_owned).collect(),
            Self::Items(items) => items.clone(),
        }
    }

    fn list(&self, key: Key) -> Result<List, String> {
        let list = match self {
            Self::Text(text) => List::parse(key, text),
            Self::Items(items) => List::of(key, items),
        }?;
        let mut scratch = Spec::default();
        list.samples().try_for_each(|value| scratch.set(key.name, &value)).map_err(|error| match cause_of(error) {
            // As in `1,500us`.
            cause if cause.contains("no unit") && list.count() > 1 => format!("{cause}. A comma separates values"),
            cause => cause,
        })?;
        Ok(list)
    }
}

/// An error without its place, for a caller that knows a better one.
fn cause_of(error: Error) -> String {
    match error {
        Error::Input { cause, .. } => cause,
        other => other.to_string(),
    }
}

impl Serialize for ValueList {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(writer),
            Self::Items(items) => items.serialize(writer),
        }
    }
}

impl Serialize for SettingLists {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        writer.collect_map(self.0.iter().map(|(key, values)| (key.name, values)))
    }
}

/// Checks each key and value as it is read, so that an error has its line. RON alone lets a key repeat.
impl<'de> Deserialize<'de> for SettingLists {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for SettingLists {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("settings such as { \"processors\": [1, 2, 4] }")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(written) = map.next_key::<Box<RawValue>>()? {
            let name: String = written.into_rust().map_err(|_| de::Error::custom(not_a_key(written.trim())))?;
            let key = Spec::default().key(&name).map_err(|error| de::Error::custom(cause_of(error)))?;
            if self.has(key.name) {
                return Err(de::Error::custom(format!("`{name}` is given twice")));
            }
            let values = map.next_value::<ValueList>()?;
            values.list(key).map_err(|cause| de::Error::custom(format!("{name}: {cause}")))?;
            self.0.push((key, values));
        }
        Ok(self)
    }
}

fn not_a_key(written: &RawValue) -> String {
    let written = written.get_ron();
    if written.starts_with(|c: char| c.is_ascii_digit()) {
        "a comma ends a value here; write a thousand as 1000 or 1_000, and several values as [1, 2]".to_owned()
    } else {
        format!("{} is not the name of a setting in quotes", quoted(written))
    }
}

struct ValuesReader;

impl<'de> Deserialize<'de> for ValueList {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        reader.deserialize_any(ValuesReader)
    }
}

impl<'de> Visitor<'de> for ValuesReader {
    type Value = ValueList;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a number, a text in quotes, or a list of these")
    }

    fn visit_str<E>(self, text: &str) -> Result<ValueList, E> {
        Ok(ValueList::Text(text.to_owned()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<ValueList, E> {
        Ok(ValueList::Text(number.to_string()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<ValueList, E> {
        Ok(ValueList::Text(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<ValueList, E> {
        Ok(ValueList::Text(number.to_string()))
    }

    fn visit_seq<S: SeqAccess<'de>>(self, mut sequence: S) -> Result<ValueList, S::Error> {
        let mut items = Vec::new();
        let mut before = String::new();
        // As written, since RON would drop the zero that gives away `[1,024]`.
        while let Some(written) = sequence.next_element::<Box<RawValue>>()? {
            let written = written.trim().get_ron();
            refuse_split_number(&before, written).map_err(de::Error::custom)?;
            let item = ron::from_str(written).map_err(|error| de::Error::custom(error.code))?;
            let ValueList::Text(text) = item else { return Err(de::Error::custom("a list cannot hold a list")) };
            items.push(text);
            written.clone_into(&mut before);
        }
        Ok(ValueList::Items(items))
    }
}
