//! A file that is complete on the disk before it takes the place of another.

use std::fs::{DirEntry, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempPath;

/// How the name of a draft begins.
const UNFINISHED: &str = ".unfinished-";
/// No living process keeps a draft this long.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// It is removed if it is dropped.
pub(super) struct Draft {
    file: TempPath,
    real: PathBuf,
}

impl Draft {
    /// Writes `contents` beside `real`, with the mode and owner of the `earlier` file there.
    pub fn beside(real: &Path, earlier: Option<&Metadata>, mut contents: impl Read) -> io::Result<Self> {
        // Opened as any other file is, since a temporary file would be private to its owner.
        let draft =
            tempfile::Builder::new().prefix(UNFINISHED).make_in(real.with_file_name(""), |name| File::create_new(name));
        let (mut file, name) = draft?.into_parts();
        if let Some(earlier) = earlier {
            inherit(&file, earlier);
        }
        io::copy(&mut contents, &mut file)?;
        sync(&file)?;
        close(file)?;
        Ok(Self { file: name, real: real.to_owned() })
    }

    pub fn put_in_place(self) -> io::Result<()> {
        Ok(self.file.persist(self.real)?)
    }
}

/// Only root may give a file away, and some file systems have no modes.
fn inherit(file: &File, earlier: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, None, Some(earlier.gid()));
        _ = fchown(file, Some(earlier.uid()), None);
    }
    _ = file.set_permissions(earlier.permissions());
}

/// Without this, a power cut could leave the new name on a file whose content never reached the disk.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|cause| if cannot_sync(&cause) { Ok(()) } else { Err(cause) })
}

/// Whether the file system has no such call, as SMB has not on macOS.
pub fn cannot_sync(cause: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use nix::errno::Errno;
        let errors = [Errno::ENOTSUP, Errno::ENOTTY, Errno::EINVAL];
        if errors.iter().any(|&error| cause.raw_os_error() == Some(error as i32)) {
            return true;
        }
    }
    cause.kind() == io::ErrorKind::Unsupported
}

/// A network file system may report a full quota only here, and dropping a file would ignore it.
fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}

/// Makes the names in `folder` outlast a power cut. Where that cannot be done, a cut only brings back the old files.
pub fn sync_folder(folder: &Path) {
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}

pub fn is_unfinished(entry: &DirEntry) -> bool {
    entry.file_name().to_string_lossy().starts_with(UNFINISHED)
}

/// Removes the drafts that killed commands left in `folder`. One that stays does no harm.
pub fn clear_abandoned(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten().filter(is_unfinished) {
        let age = entry.metadata().and_then(|file| file.modified()).ok().and_then(|time| time.elapsed().ok());
        if age.is_some_and(|age| age > ABANDONED_AFTER) {
            _ = std::fs::remove_file(entry.path());
        }
    }
}
