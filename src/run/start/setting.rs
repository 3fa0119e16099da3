//! The setting `incumbent`.

use crate::problem::Cost;
use crate::run::Instance;
use crate::setting::{Kind, Model, Role, Setting, Value, settings};
use crate::units::{Factor, Fixed};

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
    /// This value, with no solution. It has the [user's sign and units](crate::ValueScale).
    Value(Cost),
    /// This share worse than the optimum, to the nearest cost.
    Above(Factor),
    /// Like `Value`, for `digits` / 10^`decimals`.
    Fraction {
        /// The number without its point.
        digits: i64,
        /// How many digits follow the point.
        decimals: u8,
    },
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
            number => Self::of_number(number).ok_or_else(|| {
                format!("`{text}` is not a number, a share above the optimum such as +2%, `heuristic` or `none`")
            }),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Default => "default".to_owned(),
            Self::Heuristic => "heuristic".to_owned(),
            Self::None => "none".to_owned(),
            Self::Value(value) => value.to_string(),
            &Self::Fraction { digits, decimals } => Fixed { digits: digits.into(), decimals }.to_string(),
            Self::Above(share) => format!("+{}%", Factor(share.0.saturating_mul(100))),
        }
    }
}

impl Start {
    fn of_number(text: &str) -> Option<Self> {
        let Fixed { digits, decimals } = text.parse().ok()?;
        let digits = digits.try_into().ok()?;
        Some(if decimals == 0 { Self::Value(digits) } else { Self::Fraction { digits, decimals } })
    }

    /// Says what the default means for `instance`.
    pub(in crate::run) fn resolve(self, instance: &Instance) -> Self {
        match self {
            Self::Default => instance.published().and_then(|it| it.paper_start).map_or(Self::Heuristic, Self::Above),
            chosen => chosen,
        }
    }
}
