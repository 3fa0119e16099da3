//! Internals for tests, benchmarks and fuzz targets. Nothing here is covered by the version number.

pub mod forecast;
#[cfg(feature = "server")]
mod inside;
pub mod jobshop;
pub mod private;
pub mod qap;
pub mod reading;
pub mod replay;

#[cfg(feature = "server")]
pub use inside::*;
