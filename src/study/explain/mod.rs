//! Why a speedup is what it is, and what would improve it.
//!
//! [`explain`] makes a run and its baseline on fewer processors, accounts for all of their time, and then reruns them
//! with one thing changed at a time. It works for any problem, order and scheme.
//!
//! ```
//! use meiko::explain::{Cause, explain};
//! use meiko::{Instance, Spec};
//!
//! let nug10 = Instance::open("nug10")?;
//! let spec = Spec::default().with("processors", 4)?.with("latency", "1s")?;
//! let explanation = explain(&nug10, &spec)?;
//!
//! assert_eq!(explanation.cause, Some(Cause::Messages));
//! let better = meiko::run(&nug10, &explanation.remedies[0].spec)?;
//! assert!(better.simulated_seconds < explanation.outcome().simulated_seconds);
//! println!("{}", explanation.answer());
//! # Ok::<(), meiko::Error>(())
//! ```
//!
//! An [`Explainer`] chooses the baseline and the [`Budget`], reports [`Progress`], and can cancel the runs.

mod account;
mod bands;
pub(crate) mod bins;
mod budget;
pub(crate) mod candidates;
mod cause;
mod change;
pub(crate) mod effort;
mod evidence;
mod exclusive;
mod explainer;
mod explanation;
pub(crate) mod find;
pub(crate) mod incumbents;
mod inquiry;
mod link_bytes;
mod observer;
mod recording;
mod reruns;
mod rounds;
mod search_tree;
mod verdict;

pub use account::Factors;
pub(crate) use account::{Gist, LOST, Run, baseline_of, time_share};
pub(crate) use bands::Bands;
pub use budget::Budget;
pub use cause::Cause;
pub(crate) use change::{Change, ChangeKind};
pub(crate) use effort::Effort;
pub(crate) use evidence::{Gap, LEAST_ITERATIONS, RerunEvidence, WORTHWHILE};
pub use explainer::{Explainer, Progress, explain};
pub use explanation::Explanation;
pub(crate) use inquiry::NOISE;
pub(crate) use link_bytes::LinkBytes;
pub(crate) use observer::{ExtraObserver, Several};
pub(crate) use recording::Recording;
pub use reruns::Remedy;
pub(crate) use reruns::{Rerun, Reruns};
pub(crate) use search_tree::{SearchNode, SearchTree};
pub(crate) use verdict::Attribution;

pub use super::anomaly::Anomaly;
