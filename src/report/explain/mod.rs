//! An explanation as sentences, tables, JSON, charts and a page. Only `charts`, `tree` and `page` draw.

mod account;
pub mod answer;
mod band;
mod cause;
#[cfg(feature = "pictures")]
pub mod charts;
mod json;
#[cfg(feature = "pictures")]
mod page;
pub mod tables;
mod text;
#[cfg(feature = "pictures")]
pub mod tree;
mod verdict;
mod words;

#[cfg(feature = "pictures")]
pub use page::{command, document};
pub use text::{account_text, band_text, identity, verdict_text};
