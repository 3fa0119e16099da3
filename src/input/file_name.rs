//! The names of files as text, in which arguments, study files and printed commands carry them.
//!
//! A byte that is not UTF-8 is spelt as in `caf\xE9.dat`, and that spelling finds the file again.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::read_text;
use crate::error::{Error, Result};

/// The text from which [`path_of`] finds `path`.
pub fn name_of(path: impl AsRef<OsStr>) -> String {
    let mut name = String::new();
    for chunk in path.as_ref().as_encoded_bytes().utf8_chunks() {
        name += chunk.valid();
        name.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    name
}

/// The file or folder that `name` stands for.
pub fn path_of(name: &str) -> PathBuf {
    unescaped(name).filter(|path| may_exist(path)).unwrap_or_else(|| name.into())
}

/// Reads the text file that `name` stands for.
pub fn read_named(name: &str) -> Result<String> {
    let path = path_of(name);
    if path != Path::new(name) && Path::new(name).exists() {
        return Err(Error::input(
            name,
            "one file has this very name, and another the bytes that it spells; rename one",
        ));
    }
    read_text(&path)
}

/// A path that cannot even be looked at is left to the reader, which says why.
pub fn may_exist(path: &Path) -> bool {
    path.try_exists().unwrap_or_else(|cause| cause.kind() == std::io::ErrorKind::PermissionDenied)
}

/// Fails if `folder` has a file with the `name` of a bundled `kind` of thing, and a text that `is_another` of that kind.
pub fn refuse_namesake(folder: &Path, name: &str, kind: &str, is_another: impl FnOnce(&str) -> bool) -> Result<()> {
    let file = name_of(folder.join(name));
    let path = path_of(&file);
    if path.is_file() && read_text(&path).is_ok_and(|text| is_another(&text)) {
        let advice = format!("write `./{name}` for the file, or rename it to use the bundled one");
        return Err(Error::input(
            file,
            format!("a file here has the name of a bundled {kind} but other numbers; {advice}"),
        ));
    }
    Ok(())
}

/// The path that is not UTF-8 and is spelt `name`, if there can be one.
#[cfg(unix)]
fn unescaped(name: &str) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStrExt;

    let mut pieces = name.split("\\x");
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        match byte.filter(|byte| !byte.is_ascii()) {
            Some(byte) => bytes.extend([&[byte], &piece.as_bytes()[2..]].concat()),
            None => bytes.extend([b"\\x", piece.as_bytes()].concat()),
        }
    }
    let path = OsStr::from_bytes(&bytes);
    (path.to_str().is_none() && name_of(path) == name).then(|| path.into())
}

#[cfg(not(unix))]
fn unescaped(_: &str) -> Option<PathBuf> {
    None
}

/// The file `name` as a word that no program takes for an option.
pub fn as_argument(name: &str) -> String {
    if name.starts_with('-') { format!("./{name}") } else { name.to_owned() }
}
