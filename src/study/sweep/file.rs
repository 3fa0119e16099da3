//! A sweep as a RON file. The command line builds the same thing from its options.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::definition::ChosenAxes;
use super::definition::{Subject, Sweep};
use super::variants::Variant;
use crate::catalog;
use crate::error::{Error, Result};
use crate::format::figure::FigureOptions;
use crate::input::{self, RonKey};
use crate::run::{Instance, Spec, named_machine};
use crate::study::setting_lists::{SettingLists, ValueList};

const FORMAT: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename = "Study", deny_unknown_fields, default)]
pub struct StudyFile {
    #[serde(deserialize_with = "input::known_format::<FORMAT, _>")]
    format: u32,
    /// Once read, it is among the settings.
    #[serde(skip_serializing)]
    model: Option<ValueList>,
    pub title: Option<String>,
    pub about: Option<String>,
    pub instances: Vec<String>,
    pub instance_format: Option<String>,
    pub machines: Vec<String>,
    pub settings: SettingLists,
    variants: Vec<Variant>,
    pub baselines: bool,
    pub ensemble: usize,
    pub ensemble_file: Option<String>,
    pub x: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<ValueList>,
    pub lines: Option<ValueList>,
    pub panels: Option<ValueList>,
    pub figures: FigureOptions,
}

impl Default for StudyFile {
    fn default() -> Self {
        let (instances, machines, settings) = Default::default();
        Self {
            format: FORMAT,
            model: None,
            title: None,
            about: None,
            instances,
            instance_format: None,
            machines,
            settings,
            variants: Vec::new(),
            baselines: true,
            ensemble: 0,
            ensemble_file: None,
            x: None,
            y: None,
            lines: None,
            panels: None,
            figures: FigureOptions::default(),
        }
    }
}

impl StudyFile {
    /// Reads `path` if it holds a study. Anything else is left to the readers of instances, with its faults.
    pub fn read_if_study(path: &Path) -> Result<Option<Self>> {
        let name = input::name_of(path);
        let Some(text) = text_if_study(&name) else { return Ok(None) };
        let mut study = Self::parse(&name, &text)?;
        study.resolve_in(path.parent().unwrap_or(Path::new("")), Ok)?;
        Ok(Some(study))
    }

    /// The distinct instances that `sources` are or name. A study's settings cannot be read until a solver has seen these.
    pub fn instances_among(sources: &[String]) -> Result<Vec<String>> {
        #[derive(Deserialize)]
        #[serde(rename = "Study")]
        struct Instances {
            #[serde(default)]
            instances: Vec<String>,
        }
        let mut all = Vec::new();
        for source in sources {
            let Some(text) = text_if_study(source) else {
                all.push(source.clone());
                continue;
            };
            let folder = Path::new(source).parent().unwrap_or(Path::new(""));
            let Instances { instances } = input::parse_ron(source, &text)?;
            all.extend(instances.iter().map(|name| input::name_of(folder.join(name))));
        }
        Ok(distinct(&all).cloned().collect())
    }

    /// Refuses the study of the file `name` if it has no instance. Only a solver could bring one of its own.
    pub fn with_instances(self, name: &str) -> Result<Self> {
        let cause = "a study needs `instances`, such as `instances: [\"nug12\"]`, unless its command has --solver";
        if self.instances.is_empty() { Err(Error::input(name, cause)) } else { Ok(self) }
    }

    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let mut study: Self = input::parse_ron(name, text)?;
        if let Some(models) = study.model.take() {
            if study.settings.has("model") {
                return Err(Error::input(name, "`model` is given twice: as a field, and among the settings"));
            }
            study.settings.insert("model", models).map_err(|error| Error::input(name, error))?;
        }
        study.figures.check().map_err(|error| Error::input(name, error))?;
        Ok(study)
    }

    /// The file's text, with paths that hold from any folder, and a model that holds for any release.
    pub fn to_portable_text(&self) -> Result<String> {
        let mut copy = self.clone();
        copy.resolve_in(Path::new(""), std::path::absolute)?;
        let has_own_models = copy.variants.iter().any(|variant| variant.settings.has("model"));
        let of_variants = copy.variants.iter_mut().map(|variant| &mut variant.settings).collect();
        for settings in if has_own_models { of_variants } else { vec![&mut copy.settings] } {
            if !settings.has("model") {
                settings.set("model", &Spec::default().model().to_string())?;
            }
        }
        let text = ron::ser::to_string_pretty(&copy, ron::ser::PrettyConfig::default());
        Ok(text.map_err(|cause| Error::Failed(format!("the study could not be written: {cause}")))? + "\n")
    }

    /// Gives what is bundled its own spelling, and each file its path through `folder`, as `finish` makes that.
    fn resolve_in(&mut self, folder: &Path, finish: fn(PathBuf) -> std::io::Result<PathBuf>) -> Result<()> {
        let file =
            |name: &str| finish(folder.join(name)).map(input::name_of).map_err(|cause| Error::input(name, cause));
        for source in &mut self.instances {
            *source = match catalog::named_in(folder, source)? {
                Some(entry) => entry.name.to_owned(),
                None => file(source)?,
            };
        }
        for source in &mut self.machines {
            if named_machine(folder, source)?.is_none() {
                *source = file(source)?;
            }
        }
        self.ensemble_file = self.ensemble_file.as_deref().map(file).transpose()?;
        Ok(())
    }

    /// Opens the instances and machines.
    pub fn open(&self) -> Result<Sweep> {
        self.open_on(self.subjects()?)
    }

    /// Opens the instances.
    pub fn subjects(&self) -> Result<Vec<Subject>> {
        let format = self.instance_format.as_deref().map(str::parse).transpose();
        let format = format.map_err(|cause: String| Error::input("instance_format", cause))?;
        let subject = |source: &String| {
            let mut arguments = vec![input::as_argument(source)];
            arguments.extend(self.instance_format.iter().flat_map(|format| ["--format".to_owned(), format.clone()]));
            Ok(Subject { instance: Instance::open_as(source, format)?, arguments: Some(arguments) })
        };
        distinct(&self.instances).map(subject).collect()
    }

    /// Opens the machines, for a sweep of `subjects`.
    pub fn open_on(&self, subjects: Vec<Subject>) -> Result<Sweep> {
        let names = |axes: &Option<ValueList>| axes.as_ref().map(ValueList::words).unwrap_or_default();
        let mut sweep = Sweep {
            subjects,
            title: self.title.clone(),
            about: self.about.clone(),
            variants: self.variants.iter().map(Variant::changes).collect::<Result<_>>()?,
            baselines: self.baselines,
            draws: self.ensemble,
            layout: ChosenAxes { x: self.x.clone(), lines: names(&self.lines), panels: names(&self.panels) },
            measures: names(&self.y),
            ..Sweep::new([])
        };
        if let Some(path) = &self.ensemble_file {
            sweep = sweep.ensemble_file(input::path_of(path))?;
        }
        if !self.machines.is_empty() {
            sweep.machines =
                distinct(&self.machines).map(|machine| Spec::on_machine(machine)).collect::<Result<_>>()?;
        }
        Ok(self.settings.lists()?.into_iter().fold(sweep, |sweep, (key, list)| sweep.with_axis(key, list)))
    }
}

fn text_if_study(name: &str) -> Option<String> {
    // A pipe can be read only once, so it is taken for an instance.
    let is_file = input::path_of(name).is_file() && matches!(catalog::named(name), Ok(None));
    is_file.then(|| input::read_named(name).ok()).flatten().filter(|text| is_study(text))
}

/// A tree, too, is a RON file.
pub fn is_study(text: &str) -> bool {
    let is_ours = |key: RonKey| key.depth == 1 && ["instances", "machines", "settings", "title"].contains(&key.name);
    input::is_ron(text) && (input::ron_keys(text).any(is_ours) || text.lines().any(|line| line.starts_with("Study(")))
}

fn distinct(names: &[String]) -> impl Iterator<Item = &String> {
    let mut seen = std::collections::HashSet::new();
    names.iter().filter(move |name| seen.insert(*name))
}
