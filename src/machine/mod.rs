//! A machine: its memory, its links and how they are wired, and the file that describes it.

mod file;
pub mod hardware;
mod routes;
mod wiring;

pub use file::MachineFile;
pub use hardware::Machine;
pub use routes::{Hop, Routes};
pub use wiring::Wiring;
