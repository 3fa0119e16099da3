//! Which file a name stands for, and which files the command has read.

use std::collections::HashMap;
use std::fs::Metadata;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Equal for all names of one file.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Inode { device: u64, number: u64 },
    RealPath(PathBuf),
}

impl Identity {
    /// `None` where the system does not number its files.
    pub(super) fn of(metadata: &Metadata) -> Option<Self> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino() != 0).then(|| Self::Inode { device: metadata.dev(), number: metadata.ino() })
        }
        #[cfg(not(unix))]
        None
    }

    pub(super) fn of_standard_output() -> Option<Self> {
        #[cfg(unix)]
        {
            let descriptor = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok()?;
            Self::of(&std::fs::File::from(descriptor).metadata().ok()?)
        }
        #[cfg(not(unix))]
        None
    }
}

/// Files name further files, so only the reader knows them all.
static INPUTS: OnceLock<Mutex<HashMap<Identity, PathBuf>>> = OnceLock::new();

/// From now on no file that this process has read is written. It suits a command, and not a library's user.
pub fn protect_inputs() {
    INPUTS.get_or_init(Mutex::default);
}

pub fn note_input(path: &Path, metadata: &Metadata) {
    let Some(inputs) = INPUTS.get() else { return };
    if let Some(identity) = Identity::of(metadata).or_else(|| real_path(path).ok().map(Identity::RealPath)) {
        inputs.lock().unwrap_or_else(PoisonError::into_inner).insert(identity, path.to_owned());
    }
}

/// The name under which the file was read, if it was.
pub(super) fn input_name(identity: &Identity) -> Option<PathBuf> {
    INPUTS.get()?.lock().unwrap_or_else(PoisonError::into_inner).get(identity).cloned()
}

/// The absolute path without links and dots. Neither the file nor its folders need exist.
pub(super) fn real_path(path: &Path) -> io::Result<PathBuf> {
    follow_links(&std::path::absolute(path)?, MOST_LINKS)
}

fn follow_links(path: &Path, links_left: usize) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(part);
        if let Some(target) = real.read_link().ok().filter(|_| !is_descriptor(&real)) {
            let links_left = links_left.checked_sub(1).ok_or_else(|| io::Error::other("its links go in a circle"))?;
            real = follow_links(&real.with_file_name("").join(target), links_left)?;
        }
    }
    Ok(real)
}

/// Whether a real path, such as that of `/dev/stderr`, stands for whatever the shell has opened.
pub(super) fn is_descriptor(real: &Path) -> bool {
    let is_systems = real.starts_with("/proc") || real.starts_with("/dev/fd");
    is_systems && real.parent().is_some_and(|folder| folder.ends_with("fd"))
}
