//! Sweeps, from the command line and from Rust.

mod bands;
mod columns;
mod command;
mod explain;
mod folder;
mod layout;
mod library;
mod limits;
mod measures;
mod models;
#[cfg(unix)]
mod slurm;
