//! What stands at an output's path, and whether it may be written.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::identity::{Identity, input_name, is_descriptor, real_path};
use crate::error::{Error, Result};

pub fn is_standard_output(name: &Path) -> bool {
    name.as_os_str() == "-"
}

pub(super) struct Destination {
    /// As the user gave it.
    pub name: PathBuf,
    pub kind: Kind,
    /// `None` for a device, which any number of outputs may share.
    identity: Option<Identity>,
}

pub(super) enum Kind {
    StandardOutput,
    /// A FIFO, a device or an open descriptor. It is written into, and never replaced.
    Stream,
    File {
        real: PathBuf,
        earlier: Option<Box<Metadata>>,
    },
}

impl Destination {
    /// Fails if `name` is an input, a folder or read-only.
    pub fn at(name: &Path) -> Result<Self> {
        if is_standard_output(name) {
            return Ok(Self { name: "standard output".into(), kind: Kind::StandardOutput, identity: None });
        }
        let failed = |cause| Error::io(name, cause);
        let real = real_path(name).map_err(failed)?;
        let earlier = metadata(&real).map_err(failed)?;
        if names_a_folder(name) || earlier.as_ref().is_some_and(Metadata::is_dir) {
            return Err(Error::input(name.display(), "this is a folder, and a file is needed"));
        } else if earlier.as_ref().is_some_and(is_device) {
            return Ok(Self { name: name.to_owned(), kind: Kind::Stream, identity: None });
        }
        let identity = earlier.as_ref().and_then(Identity::of).unwrap_or_else(|| Identity::RealPath(real.clone()));
        if let Some(input) = input_name(&identity) {
            let cause = format!("{} an input of this command, and would be lost; write elsewhere", it_is(name, &input));
            return Err(Error::input(name.display(), cause));
        }
        let kind = match earlier {
            Some(_) if Identity::of_standard_output().as_ref() == Some(&identity) => Kind::StandardOutput,
            // The owner's wish counts even for root, whom the system lets write anything.
            Some(earlier) if earlier.permissions().readonly() => {
                return Err(failed(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only")));
            }
            Some(earlier) if !earlier.is_file() || is_descriptor(&real) => Kind::Stream,
            _ => Kind::File { real, earlier: earlier.map(Box::new) },
        };
        let destination = Self { name: name.to_owned(), kind, identity: Some(identity) };
        destination.check_permission().map_err(failed).map(|()| destination)
    }

    /// Renaming over a file asks no leave of it. Opening a FIFO would wake its reader.
    fn check_permission(&self) -> io::Result<()> {
        match &self.kind {
            #[cfg(unix)]
            Kind::Stream => Ok(nix::unistd::access(&self.name, nix::unistd::AccessFlags::W_OK)?),
            Kind::File { real, earlier: Some(_) } => File::options().write(true).open(real).map(drop),
            _ => Ok(()),
        }
    }

    /// Fails if the two cannot both be written.
    pub fn check_apart_from(&self, other: &Self) -> Result<()> {
        let is_same = self.identity.is_some() && self.identity == other.identity;
        let cause = match (&self.kind, &other.kind) {
            (Kind::StandardOutput, Kind::StandardOutput) => "it can take only one output of a command".to_owned(),
            _ if is_same => {
                format!("{} another output of this command; write elsewhere", it_is(&self.name, &other.name))
            }
            (Kind::File { real: ours, .. }, Kind::File { real: theirs, .. })
                if ours.starts_with(theirs) || theirs.starts_with(ours) =>
            {
                format!("one of this and the output {} would be a folder of the other", other.name.display())
            }
            _ => return Ok(()),
        };
        Err(Error::input(self.name.display(), cause))
    }

    /// Fails if no file can be made where its draft will be.
    pub fn check_room(&self) -> Result<()> {
        if matches!(self.kind, Kind::File { .. }) { self.scratch().map(drop) } else { Ok(()) }
    }

    fn scratch(&self) -> Result<File> {
        let scratch = match &self.kind {
            Kind::File { real, .. } => scratch_in(&real.with_file_name("")),
            Kind::StandardOutput | Kind::Stream => scratch_in(&std::env::temp_dir()),
        };
        scratch.map_err(|cause| Error::io(&self.name, cause))
    }
}

/// A file without a name, in which the contents of the output `path` can grow. A killed command leaves nothing of it.
pub fn scratch_for(path: &Path) -> Result<File> {
    Destination::at(path)?.scratch()
}

/// Fails if files could not be made in `folder`. It makes nothing.
pub fn check_folder(folder: &Path) -> Result<()> {
    real_path(folder).and_then(|real| scratch_in(&real)).map(drop).map_err(|cause| Error::io(folder, cause))
}

/// The path of the output `file`, one of several in `folder`.
pub fn file_in(folder: &Path, file: &str) -> Result<PathBuf> {
    if is_standard_output(folder) {
        let cause = "standard output cannot take several files; name a folder, and write ./- for one of this name";
        return Err(Error::input(folder.display(), cause));
    }
    Ok(folder.join(file))
}

/// What an earlier command wrote at `path`. A FIFO has no earlier text, and reading it would wait for ever.
pub fn earlier_text(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| std::fs::read(path))?.ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// Tries the nearest folder that exists, since the others will be made in it.
fn scratch_in(real: &Path) -> io::Result<File> {
    metadata(real)?;
    let folder: PathBuf = nearest_existing(real).components().collect();
    tempfile::tempfile_in(&folder).map_err(|cause| {
        io::Error::new(cause.kind(), format!("no file can be made in {}: {}", folder.display(), cause.kind()))
    })
}

/// `None` if nothing is there yet.
fn metadata(real: &Path) -> io::Result<Option<Metadata>> {
    match real.metadata() {
        Ok(metadata) => Ok(Some(metadata)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => check_new_names(real).map(|()| None),
        Err(cause) if cause.kind() == ErrorKind::NotADirectory => {
            let file = nearest_existing(real);
            Err(io::Error::new(cause.kind(), format!("{} is a file, and not a folder", file.display())))
        }
        Err(cause) => Err(cause),
    }
}

/// The system looks no further than the first folder that is missing, so it is asked about each name alone.
fn check_new_names(real: &Path) -> io::Result<()> {
    let folder = nearest_existing(real);
    let mut answers = real.iter().skip(folder.iter().count()).filter_map(|name| folder.join(name).metadata().err());
    answers.find(|cause| cause.kind() == ErrorKind::InvalidFilename).map_or(Ok(()), Err)
}

fn nearest_existing(real: &Path) -> &Path {
    real.ancestors().find(|path| path.exists()).unwrap_or(real)
}

fn names_a_folder(name: &Path) -> bool {
    let name = name.to_string_lossy();
    matches!(name.rsplit(std::path::is_separator).next(), Some("" | "." | ".."))
}

fn is_device(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type());
    #[cfg(not(unix))]
    return !metadata.is_file();
}

fn it_is(name: &Path, other: &Path) -> String {
    if name == other { "it is".to_owned() } else { format!("it is the same file as {},", other.display()) }
}
