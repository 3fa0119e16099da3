//! The settings that give one instance another tree. Of the bundled problems, QAP follows them.

use serde::{Deserialize, Serialize};

use crate::setting::named;

/// Which of a QAP's two matrices has a row chosen at each branching. The optimum is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BranchOn {
    /// The first in the file, as in the paper: a child for each facility that may go to one location.
    #[default]
    First,
    /// The second: a child for each location that one facility may go to.
    Second,
    /// Whichever short seeded probes find to have the smaller tree.
    Auto,
}
named!(BranchOn, "choice", First = "first", Second = "second", Auto = "auto");

/// Whether a QAP's search skips children that mirror an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// It searches them all, as in the paper.
    #[default]
    Off,
    /// It uses every automorphism of either matrix.
    On,
}
named!(Symmetry, "choice", On = "on", Off = "off");

/// One of an instance's trees. The default is the paper's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TreeShape {
    /// Whether the matrices change places.
    pub is_exchanged: bool,
    pub skips_mirrors: bool,
}

impl TreeShape {
    pub const KEYS: [&str; 2] = ["branch_on", "symmetry"];
    pub const COUNT: usize = 4;

    pub fn index(self) -> usize {
        usize::from(self.is_exchanged) + 2 * usize::from(self.skips_mirrors)
    }

    pub fn branched_on(self) -> BranchOn {
        if self.is_exchanged { BranchOn::Second } else { BranchOn::First }
    }

    /// The same, branching on the other matrix.
    pub fn exchanged(self) -> Self {
        Self { is_exchanged: !self.is_exchanged, ..self }
    }
}
