//! What is to be kept, as users write it: `finishes`, `speedup>=8`, `faster than scheme=stealing`.

use crate::error::{Error, Result};
use crate::format::Unit;
use crate::names::{quoted, unknown};
use crate::run::Spec;
use crate::setting::{Kind, Value, named};
use crate::study::list::{base_units, quantity, unit_of};

const EXAMPLES: &str = "finishes, speedup>=8, efficiency>=0.5, time<=2s, or faster than scheme=stealing";

/// None holds for a run that does not finish.
#[derive(Clone, Debug)]
pub enum Condition {
    Finishes,
    Bounded {
        figure: Figure,
        sign: Sign,
        bound: f64,
    },
    /// Than the same run with these settings.
    FasterThan(Vec<(&'static str, String)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Speedup,
    Efficiency,
    Time,
    Nodes,
    Messages,
    PeakMemory,
}
named!(
    Figure,
    "figure",
    Speedup = "speedup",
    Efficiency = "efficiency",
    Time = "time",
    Nodes = "nodes",
    Messages = "messages",
    PeakMemory = "peak-memory",
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    AtLeast,
    AtMost,
    Above,
    Below,
}

/// A sign comes before those that it begins with.
const SIGNS: [(&str, Sign); 6] = [
    (">=", Sign::AtLeast),
    ("≥", Sign::AtLeast),
    ("<=", Sign::AtMost),
    ("≤", Sign::AtMost),
    (">", Sign::Above),
    ("<", Sign::Below),
];

impl Sign {
    pub fn holds(self, value: f64, bound: f64) -> bool {
        match self {
            Self::AtLeast => value >= bound,
            Self::AtMost => value <= bound,
            Self::Above => value > bound,
            Self::Below => value < bound,
        }
    }
}

impl Figure {
    fn kind(self) -> Kind {
        match self {
            Self::Speedup | Self::Efficiency => Kind::Factor,
            Self::Time => Kind::Duration,
            Self::Nodes | Self::Messages => Kind::Count,
            Self::PeakMemory => Kind::Bytes,
        }
    }

    pub fn unit(self) -> Unit {
        if self == Self::Efficiency { Unit::Percent } else { unit_of(self.kind()) }
    }

    pub fn needs_baseline(self) -> bool {
        matches!(self, Self::Speedup | Self::Efficiency)
    }
}

impl Condition {
    /// Any settings that `text` names are those of `spec`.
    pub fn parse(text: &str, spec: &Spec) -> Result<Self> {
        Self::read(text.trim(), spec).map_err(|cause| Error::input("keep", cause))
    }

    fn read(text: &str, spec: &Spec) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("finishes") {
            return Ok(Self::Finishes);
        } else if let Some(settings) = after_word(text, "faster") {
            return rival(after_word(settings, "than").unwrap_or(settings), spec).map(Self::FasterThan);
        }
        let Some(((name, bound), sign)) = SIGNS.iter().find_map(|&(mark, sign)| Some((text.split_once(mark)?, sign)))
        else {
            return Err(match Figure::parse(text) {
                Ok(figure) => {
                    format!("`{figure}` has no bound; a shell takes < and > for its own unless they are in quotes")
                }
                Err(_) => format!("{}; write it like {EXAMPLES}", unknown("condition", text, [])),
            });
        };
        let figure = Figure::parse(&name.trim().replace(' ', "-"))?;
        base_units(figure.kind(), bound)?;
        Ok(Self::Bounded { figure, sign, bound: quantity(figure.kind(), bound).unwrap_or_default() })
    }

    /// What a plot of the runs shows.
    pub fn figure(&self) -> Figure {
        match self {
            Self::Bounded { figure, .. } => *figure,
            Self::Finishes | Self::FasterThan(_) => Figure::Time,
        }
    }

    /// The settings of the run that is to be beaten.
    pub fn rival(&self) -> &[(&'static str, String)] {
        match self {
            Self::FasterThan(settings) => settings,
            Self::Finishes | Self::Bounded { .. } => &[],
        }
    }
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    let is_whole = start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic);
    is_whole.then(|| rest.trim_start_matches([' ', '-', '_', ':', '=']))
}

/// Reads `KEY=VALUE`, or several with spaces or commas between them. A value may have spaces of its own.
fn rival(text: &str, spec: &Spec) -> Result<Vec<(&'static str, String)>, String> {
    let mut pairs: Vec<(&str, String)> = Vec::new();
    for word in text.split([' ', ',']).filter(|word| !word.is_empty()) {
        match (word.split_once('='), pairs.last_mut()) {
            (Some((name, value)), _) => pairs.push((name, value.to_owned())),
            (None, Some((_, value))) => value.extend([" ", word]),
            (None, None) => {
                return Err(format!("{} is not KEY=VALUE, as in `faster than scheme=stealing`", quoted(word)));
            }
        }
    }
    if pairs.is_empty() {
        return Err("name the setting to beat, as in `faster than scheme=stealing`".to_owned());
    }
    let standard = |(name, value): (&str, String)| {
        let key = spec.values.key(name)?;
        let changed = spec.clone().with(name, value).map_err(|error| error.to_string())?;
        Ok((key.name, changed.values.text_of(key).to_owned()))
    };
    pairs.into_iter().map(standard).collect()
}
