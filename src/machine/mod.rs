//! A machine's description: what work costs on it, its memory, its links and how they are wired.

mod catalog;
mod description;
mod file;
mod routes;
mod wiring;

pub use catalog::{DEFAULT_MACHINE, bundled_machines, open};
pub use description::*;
pub use file::{parse, write};
pub use routes::{Hop, Routes};
pub use wiring::Wiring;
