//! Internals for tests, benchmarks and fuzz targets. Nothing here is covered by the version number.

pub mod engine;
pub mod forecast;
pub mod jobshop;
pub mod qap;
pub mod reading;
pub mod replay;
