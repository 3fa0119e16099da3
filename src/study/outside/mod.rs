//! Checks against other people's results, to which nothing in the model is tuned.

pub mod ito;
pub mod stealing;
pub mod uts;
