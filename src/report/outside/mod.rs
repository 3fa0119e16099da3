//! The report of the checks against other people's results.

mod page;
pub mod supercomputer;
pub mod tables;

pub use page::document;
