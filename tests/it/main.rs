//! The integration tests, in one binary with a file for each topic.

mod check;
mod command_line;
mod determinism;
mod explain;
mod figures;
mod file_names;
mod flowshop;
#[cfg(target_os = "linux")]
mod fonts;
#[cfg(target_os = "linux")]
mod host_memory;
mod jobshop;
mod machines;
mod outputs;
mod own_command;
mod reach;
mod reading;
mod replay;
mod ron_files;
mod serve;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(target_os = "linux")]
mod solver;
mod support;
mod sweep;
mod theorems;
mod threshold;
mod trace;
