//! From a query and an upload to an instance and a specification. Nothing here opens a file.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Mutex, PoisonError};

use super::caps::{MOST_PROCESSORS, threads};
use crate::catalog;
use crate::catalog::{Contents, Format, Loaded, named_instance};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::printable;
use crate::input::decode;
use crate::names::command_line;
use crate::run::{Instance, Spec};
use crate::study::explain::Explainer;

pub const DEFAULT_INSTANCE: &str = "nug12";
const LONGEST_FILE_NAME: usize = 255;
const MOST_CACHED: usize = 8;

pub struct Request {
    pub instance: Instance,
    /// The instance before the cache was asked: a file with equal numbers may state other bounds.
    pub as_read: Instance,
    pub spec: Spec,
    /// The words that name the instance on a command line.
    pub source: Vec<String>,
    pub view: View,
}

/// What is to be drawn. None of it changes the run.
pub struct View {
    /// The setting whose values are the curve's lines, or `None` for no curve.
    pub curve: Option<&'static str>,
    /// Whether the curve has bands.
    pub bands: bool,
    /// The [key](Request::key) of the run below whose timeline this one's goes.
    pub below: Option<String>,
}

impl View {
    fn take(given: &mut BTreeMap<String, String>) -> Result<Self> {
        let mut choice = |key: &str, names: &[&'static str]| {
            let Some(name) = given.remove(key) else { return Ok(names[0]) };
            let found = names.iter().copied().find(|known| *known == name);
            found.ok_or_else(|| Error::input(key, format!("`{}` is not one of {}", printable(&name), names.join(", "))))
        };
        Ok(Self {
            curve: Some(choice("curve", &["strategy", "scheme", "none"])?).filter(|&key| key != "none"),
            bands: choice("bands", &["off", "on"])? == "on",
            below: given.remove("below"),
        })
    }
}

impl Request {
    /// `list` is told a collection's members even if the one picked is unusable, so that another can be picked.
    pub fn read(
        query: Vec<(String, String)>,
        upload: &[u8],
        instances: &InstanceCache,
        list: impl FnOnce(Vec<String>),
    ) -> Result<Self> {
        let mut given = BTreeMap::new();
        for (key, value) in query {
            if given.insert(key.replace('-', "_"), value).is_some() {
                return Err(Error::input(key, "the setting is given twice"));
            }
        }
        let [name, file, pick, format] = ["instance", "file", "pick", "format"].map(|key| given.remove(key));
        let format = format.map(|name| name.parse()).transpose().map_err(|cause| Error::input("format", cause))?;
        let (loaded, source) = match file {
            Some(file) => uploaded(&file, upload, format, pick, list).map_err(|error| Error::input("file", error))?,
            None => named(name.as_deref().unwrap_or(DEFAULT_INSTANCE))?,
        };
        let as_read = Instance::from_loaded(loaded);
        let view = View::take(&mut given)?;
        Ok(Self { spec: spec(given)?, instance: instances.keep(as_read.clone()), as_read, source, view })
    }

    /// The same for two requests only if their runs are.
    pub fn key(&self) -> String {
        format!("{} {}", self.instance.digest(), self.spec.arguments().join(" "))
    }

    pub fn explainer(&self, control: &Control) -> Explainer<'static> {
        Explainer::new(&self.instance, &self.spec).control(control).jobs(threads()).source(self.source.clone())
    }

    /// The `meiko run` that gives the same result.
    pub fn command(&self) -> String {
        command_line("run", &[self.source.clone(), self.spec.arguments()].concat())
    }
}

fn spec(mut given: BTreeMap<String, String>) -> Result<Spec> {
    let mut spec =
        given.remove("machine").map_or_else(|| Ok(Spec::default()), |name| Spec::on_bundled_machine(&name))?;
    given.iter().try_for_each(|(key, value)| spec.set(key, value))?;
    if spec.processors() > MOST_PROCESSORS {
        let cause = format!("the explorer takes at most {MOST_PROCESSORS}; use meiko run for more");
        return Err(Error::input("processors", cause));
    }
    spec.validate().map(|()| spec)
}

/// A bundled instance, and its words on the command line.
fn named(name: &str) -> Result<(Loaded, Vec<String>)> {
    Ok((catalog::load_named(name)?, vec![name.to_owned()]))
}

/// The instance in `bytes`, and its words on the command line. `file` is only what they are called.
fn uploaded(
    file: &str,
    bytes: &[u8],
    format: Option<Format>,
    pick: Option<String>,
    list: impl FnOnce(Vec<String>),
) -> Result<(Loaded, Vec<String>)> {
    if !(1..=LONGEST_FILE_NAME).contains(&file.chars().count()) || file.contains('/') || printable(file) != file {
        return Err(Error::input("the file's name", "it must be printable text, without a folder"));
    }
    let text = decode(file, bytes)?;
    let contents = Contents::of(file, &text)?;
    let pick = (contents.count() > 1).then(|| {
        list((0..contents.count()).map(|index| printable(&contents.name(index))).collect());
        pick.unwrap_or_else(|| "1".to_owned())
    });
    let loaded = catalog::parse(file, bytes, format, pick.as_deref())?;
    // A single iteration cannot be cancelled, so the instance must keep it short.
    loaded.data.check_quick_steps().map_err(|cause| Error::input(file, cause))?;

    let could_be_misread = file.starts_with('-') || named_instance(file).is_some();
    let folder = if could_be_misread { "./" } else { "" };
    let mut words = vec![format!("{folder}{file}{}", pick.map(|pick| format!(":{pick}")).unwrap_or_default())];
    words.extend(format.iter().flat_map(|format| ["--format".to_owned(), format.to_string()]));
    Ok((loaded, words))
}

/// The instances last used, so that moving a slider does not run their heuristics again.
#[derive(Default)]
pub struct InstanceCache(Mutex<VecDeque<Instance>>);

impl InstanceCache {
    /// The equal instance that is already here, or else `new`.
    fn keep(&self, new: Instance) -> Instance {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().position(|old| old.name() == new.name() && old.data() == new.data());
        let instance = place.and_then(|place| kept.remove(place)).unwrap_or(new);
        kept.push_front(instance.clone());
        kept.truncate(MOST_CACHED);
        instance
    }
}
