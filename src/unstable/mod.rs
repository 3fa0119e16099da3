//! Internals for tests, benchmarks and fuzz targets. Nothing here is covered by the version number.

pub mod forecast;
#[cfg(feature = "server")]
mod inside;
pub mod kernels;
pub mod observing;
pub mod private;
pub mod reading;

pub use crate::machine::Routes;
#[cfg(feature = "server")]
pub use inside::*;
