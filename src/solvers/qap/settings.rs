//! The settings that give one instance another tree, and the work that the solver counts with m free facilities.

use serde::{Deserialize, Serialize};

use crate::setting::{Model, Setting, Work, named, settings};

settings! {
    pub BRANCH_ON: Setting<BranchOn> = Setting::new("branch_on", "first", "which of a QAP's matrices is branched on")
        .since(Model::V2, 2)
        .late()
        .on_threads("auto")
        .probed("matrix")
        .worded("branching on the {} matrix");
    pub SYMMETRY: Setting<Symmetry> =
        Setting::new("symmetry", "off", "whether a QAP's search skips children that mirror an earlier one")
            .since(Model::V2, 3)
            .late()
            .on_threads("on")
            .keeps_solutions();
    pub BOUND: Work = Work::released(50, "costs.qap_bound", "a Gilmore–Lawler bound, whatever its size");
    pub CELL: Work = Work::released(51, "costs.qap_cell", "each of a bound's m² cells");
    pub TERM: Work = Work::released(52, "costs.qap_term", "each of a bound's m³ terms");
    pub TEST: Work = Work::released(53, "costs.qap_test", "each of the m² cells read to choose a branching");
}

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
