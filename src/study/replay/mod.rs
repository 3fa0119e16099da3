//! The paper's experiments, run again on the model.

mod coverage;
mod figures;
pub mod findings;
mod paper;
mod runs;
mod scorecard;

pub use coverage::{Coverage, coverage};
pub use figures::{Figures, Quantity};
pub use findings::{CONCLUSIONS, Evidence, Finding, Share, findings};
pub use paper::{FITTED_INSTANCES, PAPER_CSV, PaperRun, Role, paper_runs};
pub use runs::{Replay, Replayed, Selection};
pub use scorecard::{Score, scores};
