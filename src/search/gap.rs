//! The setting `gap`: how much better than the incumbent a node must promise to be.

use crate::problem::Cost;
use crate::setting::{InvalidSetting, Kind, Role, Setting, Value, settings};
use crate::units::{Factor, Fixed};
use crate::value_scale::ValueScale;

settings! {
    pub GAP: Setting<Gap> = Setting::new("gap", "0", "prune what cannot beat the incumbent by more than this: a value, or a share such as 1%")
        .role(Role::Tree)
        .option(12, "N|1%", "Accept a solution within this much of the optimum: a value, or a share of the best value [default: 0]");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    /// In the user's units.
    Absolute(Fixed),
    /// Of the incumbent's size. Up to the whole of it, a better incumbent never has a worse cutoff.
    Relative(Factor),
}

impl Value for Gap {
    const KIND: Kind = Kind::Text;

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if !text.ends_with('%') {
            let amount: Fixed = text.parse().map_err(|cause| format!("{cause}; write a gap like 5, 0.01 or 1%"))?;
            return if amount.digits < 0 { Err(format!("`{text}` is negative")) } else { Ok(Self::Absolute(amount)) };
        }
        match text.parse()? {
            Factor(0) => Ok(Self::Absolute(Fixed::default())),
            share if share <= Factor::ONE => Ok(Self::Relative(share)),
            _ => Err(format!("`{text}` is more than 100%")),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Absolute(amount) => amount.to_string(),
            Self::Relative(share) => format!("{}%", Factor(share.0 * 100)),
        }
    }
}

impl Gap {
    /// The gap in costs. It is rounded down, so that a result is never further from the optimum than was asked.
    pub fn allowance(self, scale: ValueScale) -> Result<Allowance, InvalidSetting> {
        let amount = match self {
            Self::Relative(share) => return Ok(Allowance { costs: 0, share }),
            Self::Absolute(amount) => amount,
        };
        let dropped = 10_i128.pow(amount.decimals.saturating_sub(scale.decimals()).into());
        let (costs, _) = Fixed { digits: amount.digits / dropped * dropped, ..amount }.with_decimals(scale.decimals());
        InvalidSetting::unless(costs > 0 || amount.digits == 0, GAP.0.name, || {
            let step = scale.tolerance();
            format!("`{amount}` is less than {step}, the step between this problem's values; write a share as 1%")
        })?;
        Ok(Allowance { costs: costs.try_into().unwrap_or(Cost::MAX), share: Factor(0) })
    }
}

/// What a search may forgo.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    costs: Cost,
    share: Factor,
}

impl Allowance {
    /// A node is searched only if its bound is below this.
    pub fn cutoff(self, incumbent: Cost) -> Cost {
        let of_share = i128::from(incumbent).abs() * i128::from(self.share.0) / i128::from(Factor::ONE.0);
        // A node that has no bound yet is always searched.
        let cutoff = (i128::from(incumbent) - of_share - i128::from(self.costs)).max(i128::from(Cost::MIN) + 1);
        incumbent.min(cutoff as Cost)
    }
}
