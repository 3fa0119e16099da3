//! The outputs of one command, which replace the earlier ones all together or not at all.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::destination::{Destination, Kind};
use super::draft::Draft;
use crate::error::{Error, Result};

/// Fails if the `paths` could not all be written, and changes nothing. Says whether standard output is among them.
pub fn check(paths: &[PathBuf]) -> Result<bool> {
    let mut destinations = Vec::new();
    for path in paths {
        let destination = admit(path, &destinations)?;
        destination.check_room()?;
        destinations.push(destination);
    }
    Ok(destinations.iter().any(|destination| matches!(destination.kind, Kind::StandardOutput)))
}

/// Writes a file that stands alone.
pub fn write(path: &Path, bytes: impl Into<Vec<u8>>) -> Result<()> {
    let mut outputs = Outputs::default();
    outputs.add(path, bytes)?;
    outputs.commit()
}

/// Nothing shows before [`commit`](Self::commit), and dropping it leaves what was there.
#[derive(Default)]
pub struct Outputs {
    destinations: Vec<Destination>,
    /// These two go with places in `destinations`.
    drafts: Vec<(usize, Draft)>,
    streams: Vec<(usize, Box<dyn Read>)>,
    outdated: Vec<PathBuf>,
    // Last, so that the drafts in them are dropped first.
    new_folders: NewFolders,
}

impl Outputs {
    pub fn add(&mut self, path: &Path, bytes: impl Into<Vec<u8>>) -> Result<()> {
        self.add_from(path, Cursor::new(bytes.into()))
    }

    pub fn add_from(&mut self, path: &Path, contents: impl Read + 'static) -> Result<()> {
        let destination = admit(path, &self.destinations)?;
        let place = self.destinations.len();
        if let Kind::File { real, earlier } = &destination.kind {
            let draft =
                self.new_folders.make_for(real).and_then(|()| Draft::beside(real, earlier.as_deref(), contents));
            self.drafts.push((place, draft.map_err(|cause| Error::io(path, cause))?));
        } else {
            self.streams.push((place, Box::new(contents)));
        }
        self.destinations.push(destination);
        Ok(())
    }

    /// Removes an earlier output that would be taken for one of these, if it could have been replaced.
    pub fn remove(&mut self, path: &Path) {
        if admit(path, &self.destinations).is_ok_and(|it| matches!(it.kind, Kind::File { earlier: Some(_), .. })) {
            self.outdated.push(path.to_owned());
        }
    }

    pub fn commit(mut self) -> Result<()> {
        // First, since they may still fail, and a renaming hardly can.
        for (place, contents) in self.streams.drain(..) {
            let destination = &self.destinations[place];
            pour(contents, destination).map_err(|cause| Error::io(&destination.name, cause))?;
        }
        for (place, draft) in self.drafts.drain(..) {
            draft.put_in_place().map_err(|cause| Error::io(&self.destinations[place].name, cause))?;
        }
        self.new_folders.0.clear();
        self.outdated.iter().try_for_each(|path| match std::fs::remove_file(path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::io(path, cause)),
            _ => Ok(()),
        })
    }
}

fn admit(path: &Path, others: &[Destination]) -> Result<Destination> {
    let destination = Destination::at(path)?;
    others.iter().try_for_each(|other| destination.check_apart_from(other))?;
    Ok(destination)
}

fn pour(mut contents: impl Read, destination: &Destination) -> io::Result<()> {
    if matches!(destination.kind, Kind::Stream) {
        return io::copy(&mut contents, &mut File::options().append(true).open(&destination.name)?).map(drop);
    }
    let mut out = io::stdout().lock();
    match io::copy(&mut contents, &mut out).and_then(|_| out.flush()) {
        // A reader that has left is no failure.
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Folders that go again when this is dropped, the outermost first in the list.
#[derive(Default)]
struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    fn make_for(&mut self, file: &Path) -> io::Result<()> {
        let missing: Vec<&Path> = file.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
        self.0.extend(missing.iter().rev().map(|folder| folder.to_path_buf()));
        missing.first().map_or(Ok(()), std::fs::create_dir_all)
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        for folder in self.0.iter().rev() {
            // It stays if another command has begun to use it.
            _ = std::fs::remove_dir(folder);
        }
    }
}
