//! What a sweep is asked to vary.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use super::variants::Changes;
use crate::error::{Error, Result};
use crate::run::{Instance, Spec, all_cores};
use crate::setting::{Key, Role};
use crate::study::ensemble::Ensemble;
use crate::study::list::List;

pub(super) const MOST_RUNS: u128 = 1_000_000;

/// A run for each instance and each combination of the values given to [`axis`](Self::axis).
///
/// ```
/// use meiko::{Instance, Sweep};
///
/// let results = Sweep::new([Instance::open("nug10")?])
///     .axis("processors", "2..8:x2")?
///     .values("latency", ["10us", "1ms"])?
///     .run()?;
/// // Six runs, and the one-processor run that their speedups need.
/// assert_eq!(results.rows().count(), 7);
/// assert!(results.rows().all(|row| row.speedup().is_some()));
/// # Ok::<(), meiko::Error>(())
/// ```
#[derive(Clone)]
pub struct Sweep {
    pub(crate) title: Option<String>,
    pub(crate) about: Option<String>,
    pub(crate) subjects: Vec<Subject>,
    pub(super) machines: Vec<Spec>,
    pub(super) axes: Vec<(Key, List)>,
    pub(super) variants: Vec<Changes>,
    pub(super) baselines: bool,
    /// How many times each run is made again.
    pub(crate) draws: usize,
    /// `None` for the bundled one.
    pub(super) ensemble: Option<Ensemble>,
    pub(super) layout: ChosenAxes,
    /// The names of what the plots are to show. With none, the report chooses.
    pub(super) measures: Vec<String>,
    pub(crate) remakes_old_runs: bool,
    pub(super) keeps_going: bool,
    /// How many threads may plan, make and report the runs.
    pub(crate) jobs: usize,
}

/// An instance, and the words by which a command finds it, if any can.
#[derive(Clone)]
pub struct Subject {
    pub instance: Instance,
    pub arguments: Option<Vec<String>>,
}

impl Sweep {
    /// A sweep of `instances` with the default settings.
    pub fn new(instances: impl IntoIterator<Item = Instance>) -> Self {
        let subjects = instances.into_iter().map(|instance| Subject { instance, arguments: None }).collect();
        let sweep = Self {
            title: None,
            about: None,
            subjects,
            machines: Vec::new(),
            axes: Vec::new(),
            variants: Vec::new(),
            baselines: true,
            draws: 0,
            ensemble: None,
            layout: ChosenAxes::default(),
            measures: Vec::new(),
            remakes_old_runs: false,
            keeps_going: false,
            jobs: all_cores(),
        };
        sweep.base(Spec::default())
    }

    /// Takes from `spec` the machine, every setting that has no axis, and any schemes and orders of your own, which
    /// an axis can then name, as it can their settings.
    #[must_use]
    pub fn base(self, spec: Spec) -> Self {
        let spec = self.subjects.iter().fold(spec, |spec, subject| spec.with_settings_of(&subject.instance));
        Self { machines: vec![spec], ..self }
    }

    /// Gives the setting `key` each of `values` in turn, in place of any given before.
    ///
    /// The values are written as on the command line: `1,2,4`, `1..20`, `0..1ms:250us` or `1..256:x2`.
    pub fn axis(self, key: &str, values: &str) -> Result<Self> {
        let key = self.machines[0].key(key)?;
        let list = List::parse(key, values).map_err(|cause| Error::input(key.name, cause))?;
        Ok(self.with_axis(key, list))
    }

    /// As [`axis`](Self::axis), with the values one by one: `values("processors", [1, 4, 16])`.
    pub fn values(self, key: &str, values: impl IntoIterator<Item = impl Display>) -> Result<Self> {
        let key = self.machines[0].key(key)?;
        // One too many is enough for the sweep to be refused, and the values may never end.
        let values = values.into_iter().take(MOST_RUNS as usize + 1).map(|value| value.to_string());
        Ok(self.with_axis(key, List::of(key, values).map_err(|cause| Error::input(key.name, cause))?))
    }

    /// An axis that the compiler checks: `set` is a method of [`Spec`] that changes one setting, and is given each of
    /// `values` in turn. Call [`base`](Self::base) first.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use meiko::{Instance, Spec, Sweep};
    ///
    /// let sweep = Sweep::new([Instance::open("nug10")?])
    ///     .vary(Spec::with_processors, [1, 4])?
    ///     .vary(Spec::with_latency, [10, 1000].map(Duration::from_micros))?;
    /// assert_eq!(sweep.run()?.rows().count(), 4);
    /// # Ok::<(), meiko::Error>(())
    /// ```
    pub fn vary<T>(self, set: impl Fn(Spec, T) -> Spec, values: impl IntoIterator<Item = T>) -> Result<Self> {
        let base = &self.machines[0];
        let specs = values.into_iter().take(MOST_RUNS as usize + 1).map(|value| set(base.clone(), value));
        let mut changed = None;
        let mut texts = Vec::new();
        for spec in specs {
            let differs =
                |key: &&str| spec.get(key) != base.get(key) || spec.values.was_given(key) != base.values.was_given(key);
            // Another model brings its own defaults for other settings.
            let keys: Vec<&str> = if differs(&"model") {
                vec!["model"]
            } else {
                base.keys().map(|key| key.name).filter(differs).collect()
            };
            if let Some(other) = keys.iter().find(|&&key| *changed.get_or_insert(key) != key) {
                let first = changed.unwrap_or_default();
                return Err(Error::input(
                    "sweep",
                    format!("an axis is one setting, but this one changes `{first}` and `{other}`"),
                ));
            }
            texts.push(keys.first().and_then(|key| spec.get(key)));
        }
        match changed {
            Some(key) => {
                let unchanged = base.get(key).unwrap_or_default();
                self.values(key, texts.into_iter().map(|text| text.unwrap_or_else(|| unchanged.clone())))
            }
            None if texts.is_empty() => Err(Error::input("sweep", "an axis has no values")),
            None => Ok(self),
        }
    }

    pub(super) fn with_axis(mut self, key: Key, list: List) -> Self {
        self.axes.retain(|(other, _)| other.name != key.name);
        self.axes.push((key, list));
        self
    }

    /// Makes each run again in this many draws of what is uncertain, up to 1,000, which gives each figure a band.
    /// Settings that were set or swept are not drawn.
    ///
    /// ```
    /// use meiko::{Instance, Sweep};
    ///
    /// let results = Sweep::new([Instance::open("nug10")?]).values("processors", [4])?.ensemble(3).run()?;
    /// // The run as it was given, its three draws, and the baseline that they share.
    /// assert!(results.rows().map(|row| row.draw()).eq([0, 1, 2, 3, 0]));
    /// # Ok::<(), meiko::Error>(())
    /// ```
    #[must_use]
    pub fn ensemble(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    /// Takes the draws of [`ensemble`](Self::ensemble) from this file, in place of the bundled one.
    pub fn ensemble_file(self, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { ensemble: Some(Ensemble::open(path.as_ref())?), ..self })
    }

    /// Puts the axis `key` on the x of the report's plots. `instance` and `machine` are axes too.
    #[must_use]
    pub fn on_x(mut self, key: &str) -> Self {
        self.layout.x = Some(key.to_owned());
        self
    }

    /// Plots this column of the results, such as `speedup` or `messages`. Call it again for more plots.
    #[must_use]
    pub fn on_y(mut self, column: &str) -> Self {
        self.measures.push(column.to_owned());
        self
    }

    /// Gives each value of the axis `key` a line of its own. Call it again to combine several axes.
    #[must_use]
    pub fn on_lines(mut self, key: &str) -> Self {
        self.layout.lines.push(key.to_owned());
        self
    }

    /// Gives each value of the axis `key` a plot of its own. Call it again to combine several axes.
    #[must_use]
    pub fn on_panels(mut self, key: &str) -> Self {
        self.layout.panels.push(key.to_owned());
        self
    }

    /// Makes again the stored runs of earlier releases, which lack some columns of the CSV.
    #[must_use]
    pub fn remake_old_runs(self) -> Self {
        Self { remakes_old_runs: true, ..self }
    }

    /// Gives the results of the other runs if some fail, in place of an error. [`SweepResults::failures`] says which did.
    ///
    /// [`SweepResults::failures`]: super::SweepResults::failures
    #[must_use]
    pub fn keep_going(self) -> Self {
        Self { keeps_going: true, ..self }
    }

    /// Sets the title of the report.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Leaves out the one-processor runs that are otherwise added for the sake of speedups.
    #[must_use]
    pub fn without_baselines(self) -> Self {
        Self { baselines: false, ..self }
    }

    /// Makes at most this many runs at once, and not one for each core. No result depends on it.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: jobs.max(1), ..self }
    }

    /// Whether all values of the axis `name` lead to the same baseline.
    pub(super) fn is_same_for_baselines(&self, name: &str) -> bool {
        ["processors", "disturbances"].contains(&name)
            || self.axes.iter().any(|(key, _)| key.name == name && key.role == Role::Link)
    }

    /// For each instance, how many others of a user's own came before it with its name. Clones are not others.
    pub(super) fn namesakes(&self) -> Vec<usize> {
        let mut by_name = HashMap::<&str, Vec<&Instance>>::new();
        let own =
            self.subjects.iter().map(|Subject { instance, .. }| instance.is_known_by_name_alone().then_some(instance));
        let place = |instance: Option<_>| {
            let instance: &Instance = instance?;
            let earlier = by_name.entry(instance.name()).or_default();
            earlier.iter().position(|other| other.is_clone_of(instance)).or_else(|| {
                earlier.push(instance);
                Some(earlier.len() - 1)
            })
        };
        own.map(place).map(Option::unwrap_or_default).collect()
    }

    /// For each instance, a text that it shares only with equal ones.
    pub(super) fn identities(&self) -> Vec<String> {
        let identity = |(subject, earlier): (&Subject, usize)| match earlier {
            0 => subject.instance.digest().to_owned(),
            _ => format!("{} {earlier}", subject.instance.digest()),
        };
        self.subjects.iter().zip(self.namesakes()).map(identity).collect()
    }
}

/// The axes that a user wants on x, lines and panels: by their names or, once checked, by their places in the grid. The report places the rest.
#[derive(Clone, Debug, Default)]
pub struct ChosenAxes<A = String> {
    pub x: Option<A>,
    pub lines: Vec<A>,
    pub panels: Vec<A>,
}
