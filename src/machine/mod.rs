//! A machine: its memory, its links and how they are wired, what disturbs it, and the file that describes it.

pub mod disturbance;
mod file;
pub mod hardware;
mod pace;
pub mod pieces;
pub mod placement;
mod routes;
mod tour;
mod wiring;

pub use disturbance::{Disturbance, Part};
pub use file::MachineFile;
pub use hardware::Machine;
pub use pace::Pace;
pub use placement::Places;
pub use routes::{Hop, Routes};
pub use wiring::{Cabling, OwnLink, SWITCH, Wiring, end_name, link_name};
