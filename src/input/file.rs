//! Reading a file, pipe or device of limited size.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::decode;
use crate::error::{Error, Result};
use crate::output;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// Reads a text file.
pub fn read_text(path: &Path) -> Result<String> {
    decode(&path.display().to_string(), &read_bytes(path)?)
}

/// Reads a file that is within the size limit.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let name = path.display().to_string();
    let unreadable = |cause: io::Error| match cause.kind() {
        ErrorKind::NotFound => Error::input(&name, "there is no such file"),
        _ => Error::input(&name, cause),
    };
    if path.is_dir() {
        return Err(Error::input(&name, "this is a folder, not a file"));
    }
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    output::note_input(path, &metadata);
    let size = metadata.len();
    check_size(&name, size)?;
    // Pipes and devices report no size, and may never end.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(&name, bytes.len() as u64)?;
    Ok(bytes)
}

pub(super) fn check_size(name: &str, bytes: u64) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::input(name, format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}
