//! The one writer of files. It loses nothing: no input, no other output, and after a failure no earlier file.
//!
//! A command [`check`]s its paths before its work, and afterwards writes them all through one [`Outputs`].

mod destination;
pub mod draft;
mod identity;
mod outputs;

pub use destination::{check_folder, earlier_text, file_in, is_standard_output, scratch_for};
pub use draft::{clear_abandoned, is_unfinished, sync_folder};
pub use identity::{note_input, protect_inputs};
pub use outputs::{Outputs, check, write};
