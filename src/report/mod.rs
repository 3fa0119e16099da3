//! Tables, plots and pages. Nothing here runs anything, and equal input gives equal bytes.

pub mod csv;
#[cfg(feature = "pictures")]
pub mod document;
pub mod explain;
#[cfg(feature = "cli")]
pub mod gantt;
mod labels;
#[cfg(feature = "pictures")]
pub mod machine;
#[cfg(feature = "cli")]
pub mod outside;
#[cfg(feature = "cli")]
pub mod replay;
pub mod sweep;
pub mod threshold;
pub mod trace;
