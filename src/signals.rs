//! The signals that stop a command. One that the program inherited as ignored, as under `nohup`, stays ignored.

use std::ffi::c_int;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::control::Control;

#[cfg(unix)]
const STOPPING: &[c_int] = &[SIGINT, SIGTERM, signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const STOPPING: &[c_int] = &[SIGINT, SIGTERM];
const INTERRUPTED_EXIT_CODE: c_int = 130;

/// The first signal cancels `control`, and the second ends the program.
pub fn cancel_on_signals(control: &Control) {
    for &signal in STOPPING.iter().filter(|&&signal| !is_ignored(signal)) {
        // They act in this order. Without them, the signal still ends the program.
        _ = flag::register_conditional_shutdown(signal, INTERRUPTED_EXIT_CODE, control.cancellation());
        _ = flag::register(signal, control.cancellation());
    }
}

/// Safe Rust cannot ask `sigaction`. Linux shows the answer in a file, and elsewhere a child shows it.
pub fn is_ignored(signal: c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match mask {
        Some(mask) => (mask >> (signal - 1)) & 1 == 1,
        None => cfg!(unix) && a_child_survives(signal),
    }
}

/// A child inherits what is ignored, and no handler.
fn a_child_survives(signal: c_int) -> bool {
    let mut shell = std::process::Command::new("/bin/sh");
    shell.args(["-c", &format!("kill -{signal} $$")]).output().is_ok_and(|ended| ended.status.success())
}
