//! What an `INSTANCE` argument stands for: a bundled name, `FILE` or `FILE:PICK`.

use std::path::Path;

use super::contents::{Contents, Loaded};
use super::problems::{named_instance, named_instances};
use crate::error::{Error, Result};
use crate::input;
use crate::names::{nearest, quoted, unknown};
use crate::solvers::{Format, NamedInstance};

/// The most files of a folder among which a misspelt name is looked for.
const MOST_NEIGHBOURS: usize = 5000;

/// Loads a bundled instance, a file, or `FILE:NAME` or `FILE:3` of a collection.
pub fn load(source: &str, format: Option<Format>) -> Result<Loaded> {
    if let Some(entry) = named(source)? {
        return entry.load(format);
    }
    let source = Source::open(source)?;
    Contents::of(source.name, &source.text)?.load(format, source.pick)
}

/// The named instance `name`. It touches no file.
pub fn load_named(name: &str) -> Result<Loaded> {
    let names = named_instances().map(|entry| entry.name);
    named_instance(name).ok_or_else(|| Error::input("instance", unknown("instance", name, names)))?.load(None)
}

/// The instance that `argument` names, if that needs no file.
pub fn named(argument: &str) -> Result<Option<&'static NamedInstance>> {
    named_in(Path::new(""), argument)
}

/// The same, where a file's name would be relative to `folder`.
pub fn named_in(folder: &Path, argument: &str) -> Result<Option<&'static NamedInstance>> {
    let is_file = || exists(&input::name_of(folder.join(argument)));
    let is_named =
        |entry: &&NamedInstance| entry.name == argument || entry.name.eq_ignore_ascii_case(argument) && !is_file();
    let Some(entry) = named_instances().find(is_named) else { return Ok(None) };
    // JSPLIB's files have no extension, so an edited `la16` may lie there.
    input::refuse_namesake(folder, entry.name, "instance", |text| {
        let local = Contents::of(entry.name, text).and_then(|contents| contents.load(None, None));
        local.is_ok_and(|local| entry.read(None).is_ok_and(|bundled| local.data != bundled.data))
    })?;
    Ok(Some(entry))
}

fn exists(name: &str) -> bool {
    input::may_exist(&input::path_of(name))
}

/// The decoded text of the file that an argument names.
#[derive(Debug)]
pub struct Source<'a> {
    /// The path.
    pub name: &'a str,
    pub text: String,
    /// Which instance of a collection is wanted.
    pub pick: Option<&'a str>,
}

impl<'a> Source<'a> {
    pub fn open(argument: &'a str) -> Result<Self> {
        let file = |name: &'a str, pick| Ok(Self { name, text: input::read_named(name)?, pick });
        match argument.rsplit_once(':') {
            _ if exists(argument) => file(argument, None),
            Some((name, pick)) if exists(name) => file(name, Some(pick.trim()).filter(|pick| !pick.is_empty())),
            Some((name, pick)) if !pick.contains(['/', '\\']) => Err(not_found(name)),
            _ => Err(not_found(argument)),
        }
    }
}

fn not_found(name: &str) -> Error {
    let path = Path::new(name);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let given = path.file_name().and_then(|name| name.to_str()).unwrap_or(name);
    let bundled_names = named_instances().map(|entry| entry.name.to_owned()).filter(|_| folder.is_none());
    let known: Vec<String> = bundled_names.chain(file_names(folder.unwrap_or(Path::new(".")))).collect();
    let advice = match meant(given, &known) {
        Some(meant) => format!("; did you mean {}?", quoted(meant)),
        None if folder.is_none() => "; `meiko list` shows what is bundled".to_owned(),
        None => String::new(),
    };
    let sought = if folder.is_none() { "file or bundled instance" } else { "file" };
    Error::input(name, format!("there is no such {sought}{advice}"))
}

fn file_names(folder: &Path) -> Vec<String> {
    let entries =
        std::fs::read_dir(input::path_of(&input::name_of(folder))).into_iter().flatten().take(MOST_NEIGHBOURS);
    let mut names: Vec<String> = entries.filter_map(|entry| Some(input::name_of(entry.ok()?.file_name()))).collect();
    names.sort();
    names
}

/// An extension may have been left out, or added to a bundled name, and the paper writes "Nugent 12".
fn meant<'a>(given: &str, known: &'a [String]) -> Option<&'a str> {
    let stem = |name: &str| {
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        stem.to_lowercase().replace("nugent", "nug").replace(' ', "")
    };
    let known = known.iter().map(String::as_str);
    let given_stem = stem(given);
    let namesake = known.clone().find(|name| stem(name) == given_stem);
    namesake.or_else(|| nearest(given, known.clone())).or_else(|| nearest(&given_stem, known))
}
