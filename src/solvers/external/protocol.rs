//! The lines that go to a solver and come back, as they are written.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Number, Value as Json};

use crate::units::Fixed;

pub const PROTOCOL: u32 = 1;
/// The most characters of a node or a line that a message repeats.
const LONGEST_EXCERPT: usize = 300;

/// A node or a solution: JSON that is passed on as it came.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Opaque(Arc<RawValue>);

impl Opaque {
    pub fn text(&self) -> &str {
        self.0.get()
    }
}

impl PartialEq for Opaque {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for Opaque {}

impl Hash for Opaque {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Call {
    Describe,
    Root,
    Bound,
    Branch,
}

#[derive(Serialize)]
pub struct Request<'a> {
    pub call: Call,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protocol: Option<u32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub timed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copy: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub incumbent: Option<Fixed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub settings: Option<&'a Opaque>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node: Option<&'a Opaque>,
}

impl Request<'_> {
    pub fn new(call: Call) -> Self {
        Self { call, protocol: None, timed: false, copy: None, incumbent: None, settings: None, node: None }
    }

    /// Words that follow "asked".
    pub fn in_words(&self) -> String {
        let node = self.node.map(|node| excerpt(node.text())).unwrap_or_default();
        let incumbent = self.incumbent.map(|value| format!(" with the incumbent {value}")).unwrap_or_default();
        match self.call {
            Call::Describe => "to describe itself".to_owned(),
            Call::Root => "for the root".to_owned(),
            Call::Bound => format!("to bound the node {node}{incumbent}"),
            Call::Branch => format!("to branch on the node {node}{incumbent}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub protocol: u32,
    pub name: Option<String>,
    #[serde(default)]
    pub sense: Sense,
    pub tolerance: Option<f64>,
    pub granularity: Option<f64>,
    pub node_bytes: Option<u64>,
    /// Each kind with its price. Without it the solver counts nothing.
    pub work: Option<BTreeMap<String, Option<String>>>,
    #[serde(default)]
    pub settings: BTreeMap<String, SettingLine>,
    #[serde(default)]
    pub reads_incumbent: bool,
    #[serde(default)]
    pub keeps_state: bool,
    #[serde(default)]
    pub makes_copies: bool,
    pub digest: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    #[default]
    #[serde(alias = "minimize")]
    Minimise,
    #[serde(alias = "maximize")]
    Maximise,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SettingLine {
    pub default: Json,
    #[serde(default)]
    pub choices: Vec<String>,
    pub help: Option<String>,
    #[serde(default)]
    pub keeps_solutions: bool,
}

/// The answer to any call but the first.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnswerLine {
    #[serde(default, deserialize_with = "given")]
    pub node: Option<Opaque>,
    #[serde(default, deserialize_with = "given")]
    pub bound: Option<Number>,
    #[serde(default)]
    pub infeasible: bool,
    #[serde(default, deserialize_with = "given")]
    pub value: Option<Number>,
    pub solution: Option<Opaque>,
    pub children: Option<Vec<ChildLine>>,
    pub work: Option<BTreeMap<String, u64>>,
    pub seconds: Option<f64>,
    pub compared: Option<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChildLine {
    pub node: Opaque,
    #[serde(default, deserialize_with = "given")]
    pub bound: Option<Number>,
    pub name: Option<String>,
    #[serde(default)]
    pub extra_bytes: u64,
}

/// Does not take `null` for a missing field: it may be a node, and some libraries write it for NaN.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(reader: D) -> Result<Option<T>, D::Error> {
    T::deserialize(reader).map(Some)
}

/// An error is words that follow "the solver".
pub fn parse<T: DeserializeOwned>(line: &[u8]) -> Result<T, String> {
    let is_object = line.trim_ascii_start().starts_with(b"{");
    let cause = match serde_json::from_slice(line) {
        Ok(answer) if is_object => return Ok(answer),
        Ok(_) => String::new(),
        Err(cause) => cause.to_string().replace("line 1 ", ""),
    };
    let text = String::from_utf8_lossy(line);
    let shown = excerpt(&text);
    let has_word = |words: &[&str]| {
        let mut outside_strings = text.split('"').step_by(2).flat_map(|part| part.split(|c: char| !c.is_alphabetic()));
        outside_strings.any(|word| words.contains(&word.to_lowercase().as_str()))
    };
    Err(match serde_json::from_slice::<Map<String, Json>>(line) {
        _ if !is_object => format!("printed `{shown}` among its answers; anything else belongs on standard error"),
        Ok(fields) => match (fields.get("error"), fields.get("protocol")) {
            (Some(Json::String(words)), _) => format!("reported an error: {}", words.trim_end()),
            (_, Some(version)) if *version != PROTOCOL => speaks_another(version),
            _ => format!("gave an answer that is not in the protocol ({cause}): {shown}"),
        },
        Err(_) if has_word(&["nan"]) => format!("gave NaN: {shown}"),
        Err(_) if has_word(&["inf", "infinity"]) => {
            format!("gave an infinite number, which JSON lacks; say `infeasible`, or give 1e308: {shown}")
        }
        Err(_) => format!("gave bad JSON ({cause}): {shown}"),
    })
}

pub fn speaks_another(version: impl std::fmt::Display) -> String {
    format!("speaks protocol {version}, and this release only protocol {PROTOCOL}")
}

pub fn excerpt(text: &str) -> String {
    let text = text.trim();
    let cut = if text.chars().nth(LONGEST_EXCERPT).is_some() { "…" } else { "" };
    text.chars().take(LONGEST_EXCERPT).collect::<String>() + cut
}
