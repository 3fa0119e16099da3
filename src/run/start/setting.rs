//! The setting `incumbent`.

use crate::problem::Cost;
use crate::run::Instance;
use crate::setting::{Kind, Model, Role, Setting, Value, settings};
use crate::units::{Factor, parse_count};

settings! {
    pub INCUMBENT: Setting<Start> =
        Setting::new("incumbent", "default", "the start: a number, +2% (above the optimum), heuristic or none")
            .since(Model::V1, 4)
            .role(Role::Tree)
            .option(8, "N|+2%|heuristic|none", "The value to beat [default: the paper's start for its instances, else heuristic]")
            .column(4);
}

/// The value that a search must beat at its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The paper's start for the paper's instances, and otherwise the heuristic's.
    #[default]
    Default,
    /// The solution of the problem's heuristic, if it has one.
    Heuristic,
    /// Any solution will do.
    None,
    /// This value, with no solution.
    Value(Cost),
    /// This share above the optimum, to the nearest whole number.
    Above(Factor),
}

impl Value for Start {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        match text.to_lowercase().as_str() {
            "default" => Ok(Self::Default),
            "heuristic" => Ok(Self::Heuristic),
            "none" => Ok(Self::None),
            share if share.ends_with('%') => match share.parse()? {
                share if share <= Factor(100 * Factor::ONE.0) => Ok(Self::Above(share)),
                _ => Err(format!("`{text}` is more than +10000%")),
            },
            _ if text.contains(',') => Err(format!("`{text}` has a comma; write a thousand as 1000 or 1_000")),
            number => whole_number(number).map(Self::Value).ok_or_else(|| {
                format!("`{text}` is not a whole number, a share above the optimum such as +2%, `heuristic` or `none`")
            }),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Default => "default".to_owned(),
            Self::Heuristic => "heuristic".to_owned(),
            Self::None => "none".to_owned(),
            Self::Value(value) => value.to_string(),
            Self::Above(share) => format!("+{}%", Factor(share.0.saturating_mul(100))),
        }
    }
}

fn whole_number(text: &str) -> Option<Cost> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    (sign * i128::from(parse_count(digits).ok()?)).try_into().ok()
}

impl Start {
    /// Says what the default means for `instance`.
    pub(in crate::run) fn resolve(self, instance: &Instance) -> Self {
        match self {
            Self::Default => instance.published().and_then(|it| it.paper_start).map_or(Self::Heuristic, Self::Above),
            chosen => chosen,
        }
    }
}
