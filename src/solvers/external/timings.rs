//! The file of `--timings`: a heading, and a line for each distinct call with its nanoseconds and its key.
//!
//! A time is written before it is used, and never changes. Commands that share the file lock it to add a line, and first
//! read what the others have added, so all of them use the same time for a call.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::locked;
use crate::error::{Error, Result};
use crate::format::hex;
use crate::output;

const HEADING: &str = "meiko timings, format";
const FORMAT: &str = "1";
const LONGEST_LINE: u64 = 200;

pub struct Timings {
    pub path: PathBuf,
    /// Drawn when the file was made. Results and stored runs know the file by it.
    pub mark: String,
    contents: Mutex<Contents>,
}

struct Contents {
    file: File,
    is_writable: bool,
    mark: Option<String>,
    times: FxHashMap<u128, u64>,
    /// The bytes and the lines that have been read or written.
    length: u64,
    lines: usize,
    lacks_line_end: bool,
    added: usize,
}

impl Timings {
    /// Makes the file if there is none.
    pub fn open(path: &Path) -> Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::input(path.display(), "timings need a plain file"));
        }
        let (file, is_writable) = match File::options().read(true).append(true).create(true).open(path) {
            Ok(file) => (file, true),
            Err(cause) => (File::open(path).map_err(|_| Error::io(path, cause))?, false),
        };
        output::note_input(path, &file.metadata().map_err(|cause| Error::io(path, cause))?);
        let times = FxHashMap::default();
        let mut contents =
            Contents { file, is_writable, mark: None, times, length: 0, lines: 0, lacks_line_end: false, added: 0 };
        let mark = contents.updating(path, |contents| match contents.mark.clone() {
            Some(mark) => Ok(mark),
            None => {
                let mark = hex(&Sha256::digest(format!("{:?} {}", SystemTime::now(), std::process::id()))[..6]);
                contents.append(&format!("{HEADING} {FORMAT}, mark {mark}")).map(|()| mark)
            }
        })?;
        Ok(Self { path: path.to_owned(), mark, contents: Mutex::new(contents) })
    }

    /// The time of the call `key`, which is `measured` if it has none yet.
    pub fn time(&self, key: [u8; 16], measured: Duration) -> Result<Duration> {
        let key = u128::from_be_bytes(key);
        let mut contents = locked(&self.contents);
        if !contents.times.contains_key(&key) {
            contents.updating(&self.path, |contents| contents.add(key, measured))?;
        }
        Ok(Duration::from_nanos(contents.times[&key]))
    }

    /// The calls that the file has, and how many of them this command added.
    pub fn counts(&self) -> (usize, usize) {
        let contents = locked(&self.contents);
        (contents.times.len(), contents.added)
    }
}

impl Contents {
    /// Reads what is new, and makes the `change`, while no other command can. Some cluster file systems have no locks.
    fn updating<T>(&mut self, path: &Path, change: impl FnOnce(&mut Self) -> io::Result<T>) -> Result<T> {
        _ = self.file.lock();
        let result = self.read_on().and_then(|()| change(self));
        _ = self.file.unlock();
        result.map_err(|cause| match cause.kind() {
            ErrorKind::InvalidData => Error::input(format!("{}:{}", path.display(), self.lines + 1), cause),
            _ => Error::io(path, cause),
        })
    }

    fn read_on(&mut self) -> io::Result<()> {
        if self.file.metadata()?.len() <= self.length {
            return Ok(());
        }
        let mut reader = BufReader::new(self.file.try_clone()?);
        reader.seek(SeekFrom::Start(self.length))?;
        let mut line = Vec::new();
        while io::Read::take(&mut reader, LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
            let is_whole = line.ends_with(b"\n");
            match self.take_in(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim()) {
                Ok(()) => {}
                // A command was killed while it wrote this line, and so never used it.
                Err(_) if !is_whole && self.mark.is_some() && reader.fill_buf()?.is_empty() => {
                    return if self.is_writable { self.file.set_len(self.length) } else { Ok(()) };
                }
                Err(cause) => return Err(io::Error::new(ErrorKind::InvalidData, cause)),
            }
            self.length += line.len() as u64;
            self.lines += usize::from(is_whole);
            self.lacks_line_end = !is_whole;
            line.clear();
        }
        Ok(())
    }

    fn take_in(&mut self, line: &str) -> Result<(), String> {
        if self.mark.is_none() {
            let heading = line.strip_prefix(HEADING).and_then(|rest| rest.trim().split_once(", mark "));
            let (format, mark) = heading.ok_or("this is no file of timings; name a new file, and it is made")?;
            if format != FORMAT {
                return Err(format!("it has format {format}, and this release reads format {FORMAT}"));
            }
            self.mark = Some(mark.to_owned());
        } else if !line.is_empty() {
            let (key, time) = entry(line).ok_or("this is not a number of nanoseconds and a key of 32 digits")?;
            self.times.entry(key).or_insert(time);
        }
        Ok(())
    }

    fn add(&mut self, key: u128, time: Duration) -> io::Result<()> {
        if !self.times.contains_key(&key) {
            let nanoseconds = time.as_nanos().try_into().unwrap_or(u64::MAX);
            self.append(&format!("{nanoseconds} {key:032x}"))?;
            self.added += 1;
        }
        Ok(())
    }

    fn append(&mut self, line: &str) -> io::Result<()> {
        if !self.is_writable {
            return Err(io::Error::other("it lacks a time that is needed, and cannot be written"));
        }
        let text = format!("{}{line}\n", if self.lacks_line_end { "\n" } else { "" });
        self.file.write_all(text.as_bytes())?;
        self.length += text.len() as u64;
        self.lines += 1;
        self.lacks_line_end = false;
        self.take_in(line).map_err(io::Error::other)
    }
}

/// The key comes last, so a line that was cut short is never taken for a shorter time.
fn entry(line: &str) -> Option<(u128, u64)> {
    let (time, key) = line.split_once(' ').filter(|(_, key)| key.len() == 32)?;
    Some((u128::from_str_radix(key, 16).ok()?, time.parse().ok()?))
}
