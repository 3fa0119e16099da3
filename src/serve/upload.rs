//! A dropped file: an instance or a machine. Its name is only what it is called, and nothing here opens a file.

use std::sync::Arc;

use super::event::Event;
use super::job::RequestJob;
use super::request::Given;
use crate::catalog::{self, Contents, Format, Loaded, named_instance};
use crate::error::{Error, Result};
use crate::format::printable;
use crate::input::decode;
use crate::machine::MachineFile;
use crate::run::{bundled_machines, parse_machine};
use crate::study::sweep::is_study;

const LONGEST_FILE_NAME: usize = 255;
/// Of a collection, so many are read in search of one that can be run.
const MOST_TRIED: usize = 100;

/// Says what a file is, or fails as `meiko check` does. So the page takes a file only if it can be used.
pub fn check(mut given: Given, bytes: &[u8], job: &RequestJob) -> Result<()> {
    let file = given.remove("file").unwrap_or_default();
    let checked = identify(&file, bytes, format(&mut given)?).map_err(|error| Error::input("file", error))?;
    job.send(checked);
    Ok(())
}

fn identify(file: &str, bytes: &[u8], format: Option<Format>) -> Result<Event> {
    let text = text(file, bytes)?;
    let contents = Contents::of(file, &text)?;
    if contents.is_other_ron() && is_study(&text) {
        return Err(Error::input(
            file,
            "this is a study, which `meiko sweep` runs; the explorer takes instances and machines",
        ));
    } else if contents.is_other_ron() {
        return machine(file, bytes).map(|_| Event::Checked { is_machine: true, pick: None });
    }
    let first = instance(file, bytes, format, None, drop);
    let reads = |pick: &usize| instance(file, bytes, format, Some(pick.to_string()), drop).is_ok();
    match first {
        Ok(_) => Ok(Event::Checked { is_machine: false, pick: None }),
        Err(error) => (2..=contents.count().min(MOST_TRIED))
            .find(reads)
            .map(|pick| Event::Checked { is_machine: false, pick: Some(pick) })
            .ok_or(error),
    }
}

pub fn format(given: &mut Given) -> Result<Option<Format>> {
    given.remove("format").map(|name| name.parse()).transpose().map_err(|cause| Error::input("format", cause))
}

fn text(file: &str, bytes: &[u8]) -> Result<String> {
    if !(1..=LONGEST_FILE_NAME).contains(&file.chars().count()) || file.contains('/') || printable(file) != file {
        return Err(Error::input("the file's name", "it must be printable text, without a folder"));
    }
    decode(file, bytes)
}

/// How a command line names `file`, so that it is taken neither for an option nor for something bundled.
fn on_command_line(file: &str, is_bundled: bool) -> String {
    format!("{}{file}", if is_bundled || file.starts_with('-') { "./" } else { "" })
}

pub fn machine(file: &str, bytes: &[u8]) -> Result<Arc<MachineFile>> {
    let machine = parse_machine(file, &text(file, bytes)?)?;
    let source = on_command_line(file, bundled_machines().iter().any(|bundled| bundled.name == file));
    Ok(Arc::new(MachineFile { source, ..machine }))
}

/// The instance in `bytes`, and its words on the command line.
///
/// `list` is told a collection's members even if the one picked is unusable, so that another can be picked.
pub fn instance(
    file: &str,
    bytes: &[u8],
    format: Option<Format>,
    pick: Option<String>,
    list: impl FnOnce(Vec<String>),
) -> Result<(Loaded, Vec<String>)> {
    let text = text(file, bytes)?;
    let contents = Contents::of(file, &text)?;
    let pick = (contents.count() > 1).then(|| {
        list((0..contents.count()).map(|index| printable(&contents.name(index))).collect());
        pick.unwrap_or_else(|| "1".to_owned())
    });
    let loaded = catalog::parse(file, bytes, format, pick.as_deref())?;
    // A single iteration cannot be cancelled, so the instance must keep it short.
    loaded.data.check_quick_steps().map_err(|cause| Error::input(file, cause))?;

    let name = on_command_line(file, named_instance(file).is_some());
    let mut words = vec![name + &pick.map(|pick| format!(":{pick}")).unwrap_or_default()];
    words.extend(format.iter().flat_map(|format| ["--format".to_owned(), format.to_string()]));
    Ok((loaded, words))
}
