//! Thresholds as sentences, as JSON, and as a page. Only `charts` and `page` draw.

#[cfg(feature = "pictures")]
pub mod charts;
mod json;
#[cfg(feature = "pictures")]
mod page;
mod text;

#[cfg(feature = "pictures")]
pub use page::document;
pub use text::{bracket, least_memory_command, sentence};
