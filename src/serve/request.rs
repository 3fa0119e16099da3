//! From a query and an upload to an instance and a specification. Nothing here opens a file.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Mutex, PoisonError};

use super::caps::{MOST_PROCESSORS, threads};
use super::controls::settings;
use super::event::Event;
use super::job::RequestJob;
use super::upload;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::format::{count, printable};
use crate::names::command_line;
use crate::run::{Instance, RunName, Spec};
use crate::study::explain::{Explainer, baseline_of};
use crate::study::sweep::Subject;
use crate::units::parse_count;

const DEFAULT_INSTANCE: &str = "nug12";
const MOST_CACHED: usize = 8;

/// A query's values by their names.
pub type Given = BTreeMap<String, String>;

pub fn given(query: Vec<(String, String)>) -> Result<Given> {
    let mut given = Given::new();
    for (key, value) in query {
        let key = key.replace('-', "_");
        if given.insert(key.clone(), value).is_some() {
            return Err(Error::input(key, "the setting is given twice"));
        }
    }
    Ok(given)
}

pub struct Request {
    pub instance: Instance,
    /// The instance before the cache was asked: a file with equal numbers may state other bounds.
    pub as_read: Instance,
    pub spec: Spec,
    /// The processors of the baseline.
    pub against: usize,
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
    /// The setting and the condition of a threshold.
    pub vary: String,
    pub keep: String,
}

impl View {
    fn take(given: &mut Given) -> Result<Self> {
        let mut choice = |key: &str, names: &[&'static str]| {
            let Some(name) = given.remove(key) else { return Ok(names[0]) };
            let found = names.iter().copied().find(|known| *known == name);
            found.ok_or_else(|| Error::input(key, format!("`{}` is not one of {}", printable(&name), names.join(", "))))
        };
        Ok(Self {
            curve: Some(choice("curve", &["strategy", "scheme", "none"])?).filter(|&key| key != "none"),
            bands: choice("bands", &["off", "on"])? == "on",
            below: given.remove("below"),
            vary: given.remove("vary").unwrap_or_default(),
            keep: given.remove("keep").unwrap_or_default(),
        })
    }
}

impl Request {
    /// The upload is any machine file, of `machine_bytes`, and then any instance's file.
    pub fn read(mut given: Given, upload: &[u8], instances: &InstanceCache, job: &RequestJob) -> Result<Self> {
        let [name, file, pick, against, machine_bytes] =
            ["instance", "file", "pick", "against", "machine_bytes"].map(|key| given.remove(key));
        let parts = upload.split_at_checked(machine_bytes.and_then(|size| size.parse().ok()).unwrap_or(0));
        let (of_machine, of_instance) = parts.ok_or_else(|| Error::input("machine", "the upload broke off"))?;
        let format = upload::format(&mut given)?;
        let view = View::take(&mut given)?;
        // Its fault waits, so that a collection is listed whatever the settings are.
        let spec = spec(given, of_machine, job);
        let list = |names| job.send(Event::Members { names });
        let (as_read, source) = match file {
            Some(file) => {
                let read = upload::instance(&file, of_instance, format, pick, list);
                let (loaded, source) = read.map_err(|it| Error::input("file", it))?;
                (Instance::from_loaded(loaded), source)
            }
            None => instances.named(name.as_deref().unwrap_or(default_instance(&instances.offered)))?,
        };
        let spec = spec?;
        let against =
            against.map_or(Ok(1), |text| parse_count(&text)).map_err(|cause| Error::input("against", cause))?;
        let against = usize::try_from(against).unwrap_or(usize::MAX);
        baseline_of(&spec, against)?;
        Ok(Self { spec, against, instance: instances.keep(as_read.clone()), as_read, source, view })
    }

    /// The same for two requests only if their runs are.
    pub fn key(&self) -> String {
        RunName::of(&self.instance, &self.spec).to_string()
    }

    pub fn explainer(&self, control: &Control) -> Explainer<'static> {
        Explainer::new(&self.instance, &self.spec)
            .against(self.against)
            .control(control)
            .jobs(threads())
            .source(self.source.clone())
    }

    /// The `meiko run` that gives the same result.
    pub fn command(&self) -> String {
        command_line("run", &[self.source.clone(), self.spec.arguments()].concat())
    }
}

/// Tells `job` where the controls stand even if a value is refused.
fn spec(mut given: Given, machine_file: &[u8], job: &RequestJob) -> Result<Spec> {
    let mut spec = match [given.remove("machine_file"), given.remove("machine")] {
        [Some(file), _] => {
            Spec::default().moved_to(upload::machine(&file, machine_file).map_err(|it| Error::input("machine", it))?)
        }
        [None, Some(name)] => Spec::on_bundled_machine(&name)?,
        [None, None] => Spec::default(),
    };
    let results: Vec<_> = given.iter().map(|(key, value)| spec.set(key, value)).collect();
    job.settings.get_or_init(|| settings(&spec));
    results.into_iter().collect::<Result<()>>()?;
    if !(1..=MOST_PROCESSORS).contains(&spec.processors()) {
        let cause = format!("the explorer takes from 1 to {}", count(MOST_PROCESSORS as u64));
        return Err(Error::input("processors", cause));
    }
    spec.validate().map(|()| spec)
}

pub fn default_instance(offered: &[Subject]) -> &str {
    offered.first().map_or(DEFAULT_INSTANCE, |subject| subject.instance.name())
}

pub struct InstanceCache {
    /// Those of the command line. A request can name them, and has no other way to a solver.
    pub offered: Vec<Subject>,
    /// The last used, so that moving a slider does not run their heuristics again.
    kept: Mutex<VecDeque<Instance>>,
}

impl InstanceCache {
    pub fn new(offered: Vec<Subject>) -> Self {
        Self { offered, kept: Mutex::default() }
    }

    /// The instance `name`, and the words that name it on a command line.
    fn named(&self, name: &str) -> Result<(Instance, Vec<String>)> {
        match self.offered.iter().find(|subject| subject.instance.name() == name).cloned() {
            Some(Subject { instance, arguments }) => Ok((instance, arguments.unwrap_or_default())),
            None => Ok((Instance::bundled(name)?, vec![name.to_owned()])),
        }
    }

    /// The equal instance that is already here, or else `new`.
    fn keep(&self, new: Instance) -> Instance {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().position(|old| old.name() == new.name() && old.data() == new.data());
        let instance = place.and_then(|place| kept.remove(place)).unwrap_or(new);
        kept.push_front(instance.clone());
        kept.truncate(MOST_CACHED);
        instance
    }
}
