//! What the tests share.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

#[path = "specs.rs"]
mod specs;
pub use specs::*;

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary, about to run in `folder` with the words of `line`.
pub fn command(folder: &Path, line: &str) -> Command {
    with_words(Command::new(env!("CARGO_BIN_EXE_meiko")), folder, line)
}

/// The same, once a shell has run `prelude`, such as `ulimit` or `trap`.
#[cfg(target_os = "linux")]
pub fn command_after(prelude: &str, folder: &Path, line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#"{prelude} && exec "$0" "$@""#), env!("CARGO_BIN_EXE_meiko")]);
    with_words(shell, folder, line)
}

fn with_words(mut command: Command, folder: &Path, line: &str) -> Command {
    #[cfg(unix)]
    pass_on_no_ignored_signal();
    command.current_dir(folder).args(shlex::split(line).unwrap());
    command
}

/// Tests that run in the background or under `nohup` ignore signals, and so would their children. A handler is not
/// inherited, and this one does what is usual.
#[cfg(unix)]
fn pass_on_no_ignored_signal() {
    use signal_hook::{consts, flag};

    static DONE: std::sync::Once = std::sync::Once::new();
    DONE.call_once(|| {
        for signal in [consts::SIGHUP, consts::SIGINT] {
            flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
        }
    });
}

/// What a command that must succeed prints.
pub fn printed(folder: &Path, line: &str) -> String {
    let Output { status, stdout, stderr } = command(folder, line).output().unwrap();
    assert!(status.success(), "{line}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// The message of a command that must be refused as bad input.
pub fn refusal(folder: &Path, line: &str) -> String {
    let Output { status, stdout, stderr } = command(folder, line).output().unwrap();
    let message = String::from_utf8(stderr).unwrap();
    assert_eq!((status.code(), stdout.len()), (Some(2), 0), "{line}: {message}");
    message
}

/// The rows of a CSV file, by column name.
pub fn csv_rows(path: &Path) -> Vec<std::collections::BTreeMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}
