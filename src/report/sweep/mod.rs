//! A sweep's results as a table of runs and as a report. Only `document` draws.

#[cfg(feature = "pictures")]
mod bands;
mod csv;
#[cfg(feature = "pictures")]
pub mod document;
#[cfg(feature = "pictures")]
mod overview;
#[cfg(feature = "pictures")]
mod summary;
