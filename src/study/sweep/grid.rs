//! Every combination of some axes' values, numbered so that none need be stored.

use std::collections::{HashMap, HashSet};

use super::definition::Sweep;
use crate::error::{Error, Result};
use crate::names::quoted;
use crate::setting::Kind;
use crate::study::list;
use crate::units::Bytes;

/// One setting and the distinct values that a sweep gives it.
#[derive(Clone, Debug)]
pub struct GridAxis {
    pub key: &'static str,
    pub kind: Kind,
    pub values: Vec<String>,
    /// Whether sizes are shown in KiB and MiB, or else in kB and MB.
    is_binary: bool,
}

impl GridAxis {
    pub fn new(key: &'static str, kind: Kind, values: Vec<String>) -> Self {
        let sizes = || values.iter().filter_map(|value| value.parse::<Bytes>().ok());
        let length = |spell: fn(Bytes) -> String| sizes().map(|size| spell(size).replace('i', "").len()).sum::<usize>();
        let is_binary = kind == Kind::Bytes && length(Bytes::in_binary_units) <= length(Bytes::in_decimal_units);
        Self { key, kind, values, is_binary }
    }

    /// `value` in the kind of unit that suits the whole axis.
    pub fn spelling(&self, value: &str) -> String {
        match value.parse::<Bytes>().ok().filter(|_| self.kind == Kind::Bytes) {
            Some(size) if self.is_binary => size.in_binary_units(),
            Some(size) => size.in_decimal_units(),
            None => value.to_owned(),
        }
    }

    /// The values as numbers, if they all are numbers.
    pub fn quantities(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| self.quantity(value)).collect()
    }

    pub fn quantity(&self, value: &str) -> Option<f64> {
        list::quantity(self.kind, value).filter(|_| list::is_numeric(self.kind))
    }

    /// An axis on which things of one name are told apart by a number.
    fn of_names<'a>(key: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        let mut copies = HashMap::new();
        let label = |name: &'a str| match *copies.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => name.to_owned(),
            copy => format!("{name} ({copy})"),
        };
        Self::new(key, Kind::Text, names.map(label).collect())
    }

    /// Puts choices in their usual order, numbers rising and other text last, so that no result depends on the order
    /// in which they were given. Returns each value's new place.
    fn sort(&mut self) -> Vec<usize> {
        let rank = |value: &String| match self.kind {
            Kind::Choice(names) => names.iter().position(|name| name == value).map(|place| place as f64),
            kind => list::quantity(kind, value).or_else(|| value.parse().ok()),
        };
        let ranked = self.values.iter().enumerate().map(|(given, value)| (rank(value).unwrap_or(f64::INFINITY), given));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| self.values[a.1].cmp(&self.values[b.1])));
        let mut places = vec![0; ranked.len()];
        ranked.iter().enumerate().for_each(|(place, &(_, given))| places[given] = place);
        self.values = ranked.iter().map(|&(_, given)| std::mem::take(&mut self.values[given])).collect();
        places
    }
}

/// The points of a sweep. The last axis changes fastest.
#[derive(Clone, Debug)]
pub struct SettingGrid {
    pub axes: Vec<GridAxis>,
    /// For each axis, the places of its values in the order in which they were given.
    as_given: Vec<Vec<usize>>,
}

impl SettingGrid {
    /// The places of the two axes that every grid has.
    pub const INSTANCE: usize = 0;
    pub const MACHINE: usize = 1;
    /// The axes that a report sums up over. Their points lie side by side.
    pub const REPEATS: [&str; 2] = ["seed", "draw"];

    pub(super) fn of(sweep: &Sweep) -> Result<Self> {
        let instances = sweep.subjects.iter().map(|subject| subject.instance.name());
        let machines = sweep.machines.iter().map(|spec| spec.machine.name.as_str());
        let mut axes = vec![GridAxis::of_names("instance", instances), GridAxis::of_names("machine", machines)];
        if !sweep.variants.is_empty() {
            axes.push(GridAxis::of_names("variant", sweep.variants.iter().map(|variant| variant.name.as_str())));
        }
        let named = axes.len();
        let mut scratch = sweep.machines[0].clone();
        for (key, list) in &sweep.axes {
            if let Some(variant) = sweep.variants.iter().find(|variant| variant.sets(key.name)) {
                let cause = format!("the variant {} sets it, so it cannot be given for all", quoted(&variant.name));
                return Err(Error::input(key.name, cause));
            }
            let mut values = Vec::new();
            let mut seen = HashSet::new();
            for value in list.values() {
                scratch.set(key.name, &value)?;
                let canonical = scratch.get(key.name).unwrap_or(value);
                values.extend(seen.insert(canonical.clone()).then_some(canonical));
            }
            axes.push(GridAxis::new(key.name, key.kind, values));
        }
        axes.sort_by_key(|axis| axis.key == "seed");
        if sweep.draws > 0 {
            let values = (0..=sweep.draws).map(|draw| draw.to_string()).collect();
            axes.push(GridAxis::new("draw", Kind::Count, values));
        }
        let places = |(at, axis): (usize, &mut GridAxis)| {
            if at >= named { axis.sort() } else { (0..axis.values.len()).collect() }
        };
        Ok(Self { as_given: axes.iter_mut().enumerate().map(places).collect(), axes })
    }

    /// The point that would be the `nth` if the values were in the order in which they were given.
    pub fn nth_as_given(&self, nth: usize) -> usize {
        (0..self.axes.len()).map(|axis| self.as_given[axis][self.index(nth, axis)] * self.stride(axis)).sum()
    }

    pub fn size(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    pub fn find(&self, key: &str) -> Option<usize> {
        self.axes.iter().position(|axis| axis.key == key)
    }

    /// The distance between two points that differ by one step along `axis`.
    pub fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(|axis| axis.values.len()).product()
    }

    /// Which of the values of `axis` the `point` has.
    pub fn index(&self, point: usize, axis: usize) -> usize {
        point / self.stride(axis) % self.axes[axis].values.len()
    }

    pub fn value(&self, point: usize, axis: usize) -> &str {
        &self.axes[axis].values[self.index(point, axis)]
    }

    /// The axes that have more than one value.
    pub fn varied(&self) -> impl Iterator<Item = usize> {
        (0..self.axes.len()).filter(|&axis| self.axes[axis].values.len() > 1)
    }

    /// The axes that vary, and that a report does not sum up over.
    pub fn plotted(&self) -> Vec<usize> {
        self.varied().filter(|&axis| !Self::REPEATS.contains(&self.axes[axis].key)).collect()
    }

    fn length(&self, key: &str) -> usize {
        self.find(key).map_or(1, |axis| self.axes[axis].values.len())
    }

    pub fn seeds(&self) -> usize {
        self.length("seed")
    }

    /// The draw that `point` is in, or 0 if it is as it was given.
    pub fn draw(&self, point: usize) -> usize {
        point % self.length("draw")
    }

    /// How many points differ only in their seed and their draw.
    pub fn repeats(&self) -> usize {
        Self::REPEATS.map(|key| self.length(key)).iter().product()
    }

    /// The first point of each group of those.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.size()).step_by(self.repeats())
    }
}
