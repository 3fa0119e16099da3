//! The paper's experiments, run again on the model.

mod coverage;
mod figures;
pub mod findings;
mod paper;
mod runs;
mod scorecard;

pub use coverage::{Coverage, coverage};
pub use figures::{Figures, Quantity};
pub use findings::{CONCLUSIONS, Conclusion, Share, Support, findings};
pub use paper::{FITTED_INSTANCES, FitRole, PAPER_CSV, PaperRun, paper_runs};
pub use runs::{Replay, ReplaySelection, Replayed};
pub use scorecard::{Score, scores};
