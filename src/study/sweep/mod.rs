//! Sweeps: a run for every combination of some settings' values.

mod definition;
mod execute;
mod file;
mod forecast;
mod grid;
mod idle;
mod layout;
mod measure;
pub mod plan;
mod results;
pub mod runs;
mod shard;
mod size;
pub(crate) mod slurm;
pub mod store;
mod variants;

pub(crate) use super::list::quantity;
pub(crate) use super::setting_lists::ValueList;
pub(crate) use definition::ChosenAxes;
pub use definition::{Subject, Sweep};
pub(crate) use file::{StudyFile, is_study};
pub(crate) use forecast::{Forecast, RunSample};
pub(crate) use grid::{GridAxis, SettingGrid};
pub(crate) use measure::Measure;
pub(crate) use plan::SweepPlan;
pub use results::{SweepResults, SweepRow};
pub(crate) use runs::SweepRuns;
pub(crate) use shard::Shard;
pub(crate) use store::{Measures, OtherModel, Store};
