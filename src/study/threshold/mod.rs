//! The values of a setting at which a condition starts or stops holding.
//!
//! A [`Finder`] scans the setting coarsely, and narrows each change that it meets to 1%, or to one for a count. A
//! search is not monotone, so there may be several thresholds, or none.
//!
//! ```
//! use meiko::threshold::Finder;
//! use meiko::{Instance, Spec};
//!
//! let nug10 = Instance::open("nug10")?;
//! let spec = Spec::default().with("strategy", "lazy-befs")?.with("processors", 1)?;
//! let found = Finder::new(&nug10, &spec, "memory", "finishes")?.find()?;
//!
//! let least = &found.thresholds[0];
//! assert!(meiko::run(&nug10, &spec.clone().with("memory", &least.holds_at)?)?.status.is_finished());
//! assert!(!meiko::run(&nug10, &spec.with("memory", &least.fails_at)?)?.status.is_finished());
//! println!("{found}");
//! # Ok::<(), meiko::Error>(())
//! ```

mod condition;
mod finder;
mod findings;
mod question;
mod scale;
mod search;

pub(crate) use condition::{Condition, Figure, Sign};
pub use finder::Finder;
pub(crate) use findings::{Crossing, Probe, Scan};
pub use findings::{Threshold, Thresholds};
pub(crate) use question::Question;
