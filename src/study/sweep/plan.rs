//! From a sweep to its distinct runs, each with a name that says all about it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::definition::ChosenAxes;
use super::definition::{Subject, Sweep};
use super::grid::SettingGrid;
use super::idle::IdleSettings;
use super::measure::Measure;
use super::size::refuse_if_huge;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::{Instance, RunName, Spec, in_order};
use crate::setting::Key;
use crate::study::Anomaly;
use crate::study::ensemble::{Draw, Ensemble, Varied};

pub struct PlannedRun {
    pub name: RunName,
    /// The first point of the grid that needs it.
    pub point: usize,
    /// Whether it is only that point's baseline, and no point of the grid itself.
    pub added: bool,
}

/// The runs that give a point its figures.
#[derive(Clone, Copy)]
pub struct GridPoint {
    pub run: usize,
    pub baseline: Option<usize>,
    pub ideal_speedup: f64,
    /// The settings that were drawn for either, as a place in [`SweepPlan::drawn`].
    pub drawn: usize,
}

/// What the settings at a point come to.
struct Checked {
    run: RunName,
    baseline: RunName,
    ideal_speedup: f64,
    idle: Vec<Option<String>>,
    drawn: Vec<(&'static str, String)>,
}

pub struct SweepPlan {
    pub sweep: Sweep,
    pub grid: SettingGrid,
    pub points: Vec<GridPoint>,
    pub runs: Vec<PlannedRun>,
    /// Each setting that was given and can act on no run, with a warning.
    pub idle: Vec<(&'static str, String)>,
    pub layout: ChosenAxes<usize>,
    /// Those that the user wants plotted.
    pub measures: Vec<Measure>,
    pub varied: Varied,
    /// Each set of settings that was drawn for some point.
    pub drawn: Vec<BTreeSet<&'static str>>,
}

impl SweepPlan {
    /// Checks every combination, so that a mistake is found before anything has run.
    pub fn new(mut sweep: Sweep, control: &Control) -> Result<Self> {
        if sweep.draws > 0 {
            sweep.ensemble.get_or_insert_with(Ensemble::bundled).check_for_bands(sweep.draws)?;
        }
        refuse_if_huge(&sweep)?;
        let grid = SettingGrid::of(&sweep)?;
        let identities = sweep.identities();
        let mut idle = IdleSettings::of(&sweep);
        let given = idle.keys();
        let layout = sweep.layout.in_grid(&grid)?;
        let measures = sweep.chosen_measures(&grid)?;
        let varied = Varied::new(&sweep.machines[0]);
        let plan = Self {
            sweep,
            grid,
            layout,
            measures,
            varied,
            points: Vec::new(),
            runs: Vec::new(),
            idle: Vec::new(),
            drawn: Vec::new(),
        };
        let mut runs = Vec::new();
        let mut known = HashMap::new();
        let mut points = Vec::new();
        let mut baselines = Vec::new();
        let mut varied = plan.varied.clone();
        let mut drawn_sets = Vec::new();
        let mut enter = |known: &mut HashMap<RunName, usize>, run: PlannedRun| {
            *known.entry(run.name).or_insert_with(|| {
                runs.push(run);
                runs.len() - 1
            })
        };
        let check = |point| plan.check(point, &identities, &given);
        for (point, checked) in in_order(plan.grid.size(), plan.sweep.jobs, check).enumerate() {
            if control.is_cancelled() {
                return Err(Error::Failed("stopped before any run began".to_owned()));
            }
            let checked = checked?;
            let run = enter(&mut known, PlannedRun { name: checked.run, point, added: false });
            let keys: BTreeSet<_> = checked.drawn.iter().map(|(key, _)| *key).collect();
            let drawn = drawn_sets.iter().position(|known| *known == keys).unwrap_or_else(|| {
                drawn_sets.push(keys);
                drawn_sets.len() - 1
            });
            points.push(GridPoint { run, baseline: None, ideal_speedup: checked.ideal_speedup, drawn });
            varied.add(&checked.drawn);
            baselines.push(checked.baseline);
            idle.add_run(checked.idle);
        }
        for (point, name) in baselines.into_iter().enumerate() {
            if plan.sweep.baselines {
                enter(&mut known, PlannedRun { name, point, added: true });
            }
            points[point].baseline = known.get(&name).copied();
        }
        Ok(Self { points, runs, idle: idle.warnings(plan.grid.seeds()), varied, drawn: drawn_sets, ..plan })
    }

    fn check(&self, point: usize, identities: &[String], given: &[&str]) -> Result<Checked> {
        self.given_at(point)?.validate().map_err(|error| self.blame(point, error))?;
        let Draw { spec, settings: mut drawn } =
            self.draw_at(point, false).map_err(|error| self.blame(point, error))?;
        let identity = &identities[self.grid.index(point, SettingGrid::INSTANCE)];
        let instance = &self.subject(point).instance;
        // What cannot act on one processor is not drawn for it, so most draws share their baseline.
        let alone = (self.grid.draw(point) > 0).then(|| self.draw_at(point, true)).transpose()?;
        drawn.extend(alone.iter().flat_map(|alone| alone.settings.clone()));
        Ok(Checked {
            run: RunName::new(instance, identity, &spec),
            baseline: RunName::new(instance, identity, &alone.map_or_else(|| spec.baseline(1), |alone| alone.spec)),
            ideal_speedup: Anomaly::ideal_speedup(&spec, 1),
            idle: given.iter().map(|key| spec.obstacle(Some(instance), key)).collect(),
            drawn,
        })
    }

    /// The versions of the model that its runs have, rising.
    pub fn models(&self) -> BTreeSet<u32> {
        self.runs.iter().map(|run| run.name.model).collect()
    }

    pub fn subject(&self, point: usize) -> &Subject {
        &self.sweep.subjects[self.grid.index(point, SettingGrid::INSTANCE)]
    }

    pub fn instance(&self, run: usize) -> &Instance {
        &self.subject(self.runs[run].point).instance
    }

    pub fn spec(&self, run: usize) -> Result<Spec> {
        self.spec_at(self.runs[run].point, self.runs[run].added)
    }

    /// The settings at `point`, or those of its baseline.
    pub fn spec_at(&self, point: usize, baseline: bool) -> Result<Spec> {
        self.draw_at(point, baseline).map(|draw| draw.spec)
    }

    fn draw_at(&self, point: usize, baseline: bool) -> Result<Draw> {
        let given = self.given_at(point)?;
        let spec = if baseline { given.baseline(1) } else { given };
        match (self.grid.draw(point), &self.sweep.ensemble) {
            (0, _) | (_, None) => Ok(Draw { spec, settings: Vec::new() }),
            (number, Some(ensemble)) => ensemble.draw(number, &self.subject(point).instance, &spec),
        }
    }

    /// Whether neither an axis nor a variant gives the setting `key` values of its own.
    pub fn is_given_to_all(&self, key: &str) -> bool {
        let is_varied = self.grid.varied().any(|axis| self.grid.axes[axis].key == key);
        !is_varied && !self.sweep.variants.iter().any(|variant| variant.sets(key))
    }

    /// The settings at `point` before anything is drawn.
    fn given_at(&self, point: usize) -> Result<Spec> {
        let mut spec = self.sweep.machines[self.grid.index(point, SettingGrid::MACHINE)].clone();
        for axis in SettingGrid::MACHINE + 1..self.grid.axes.len() {
            match self.grid.axes[axis].key {
                "variant" => self.sweep.variants[self.grid.index(point, axis)].apply(&mut spec)?,
                "draw" => {}
                key => spec.set(key, self.grid.value(point, axis))?,
            }
        }
        Ok(spec)
    }

    /// The settings that are a user's, swept or drawn, or that a run's result names, but for the model.
    pub fn named_settings(&self) -> Vec<Key> {
        // Apart from the axes, it depends on problem, machine, variant and model, and the last of their points has the newest.
        let each = self.grid.stride(self.grid.find("variant").unwrap_or(SettingGrid::MACHINE));
        let last_points = (each - 1..self.grid.stride(SettingGrid::INSTANCE)).step_by(each);
        let mut named: BTreeSet<&str> = self.drawn.iter().flatten().copied().collect();
        let by_problem =
            BTreeMap::from_iter(self.sweep.subjects.iter().map(|it| (it.instance.problem(), &it.instance)));
        for point in last_points {
            let spec = self.given_at(point).expect("the plan has tried every setting");
            for &instance in by_problem.values() {
                named.extend(spec.settings(Some(instance)).map(|(key, _)| key.name));
            }
        }
        let keys = self.sweep.machines[0].keys().filter(|key| key.name != "model");
        keys.filter(|key| key.is_own || named.contains(key.name) || self.grid.find(key.name).is_some())
            .copied()
            .collect()
    }

    pub fn processors(&self, point: usize, baseline: bool) -> f64 {
        let swept = |axis: usize| self.grid.axes[axis].quantity(self.grid.value(point, axis));
        let fixed = self.sweep.machines[self.grid.index(point, SettingGrid::MACHINE)].processors() as f64;
        if baseline { 1.0 } else { self.grid.find("processors").and_then(swept).unwrap_or(fixed) }
    }

    /// What sets `point`, or its baseline, apart from the others: `nug12 processors=4 seed=2`.
    pub fn describe_point(&self, point: usize, baseline: bool) -> String {
        let mut words = vec![self.grid.value(point, SettingGrid::INSTANCE).to_owned()];
        words.extend(baseline.then(|| "processors=1".to_owned()));
        for axis in self.grid.varied().filter(|&axis| axis != SettingGrid::INSTANCE) {
            let key = self.grid.axes[axis].key;
            let is_undrawn = key == "draw" && self.grid.draw(point) == 0;
            if !(is_undrawn || baseline && self.sweep.is_same_for_baselines(key)) {
                words.push(format!("{key}={}", self.grid.value(point, axis)));
            }
        }
        words.join(" ")
    }

    pub fn describe(&self, run: usize) -> String {
        self.describe_point(self.runs[run].point, self.runs[run].added)
    }

    fn blame(&self, point: usize, error: Error) -> Error {
        match error {
            Error::Input { place, cause } => {
                Error::input(place, format!("{cause} (in the run {})", self.describe_point(point, false)))
            }
            other => other,
        }
    }
}
