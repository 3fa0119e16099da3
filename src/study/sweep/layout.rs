//! What a user wants on x, on y, on the lines and on the panels of a sweep's plots.

use super::definition::{ChosenAxes, Sweep};
use super::grid::SettingGrid;
use super::measure::Measure;
use crate::error::{Error, Result};
use crate::names::{quoted, unknown};

impl ChosenAxes {
    /// Leaves out the axes that have one value, so that an option may narrow a study to one.
    pub(super) fn in_grid(&self, grid: &SettingGrid) -> Result<ChosenAxes<usize>> {
        let varied = grid.plotted();
        let mut taken = Vec::new();
        let mut places = |role: &str, names: &[String]| -> Result<Vec<usize>> {
            let mut places = Vec::new();
            for name in names {
                let key = name.trim().replace('-', "_");
                let refuse = |cause: &str| Err(Error::input(role, format!("{} {cause}", quoted(name))));
                match grid.find(&key) {
                    _ if SettingGrid::REPEATS.contains(&&*key) => {
                        return refuse("makes the bands, and has no other place");
                    }
                    Some(axis) if taken.contains(&axis) => return refuse("has a place already"),
                    Some(axis) => places.push(axis),
                    None if varied.is_empty() => return refuse("is not swept, and nor is anything else"),
                    None => {
                        let known = varied.iter().map(|&axis| grid.axes[axis].key);
                        return Err(Error::input(role, unknown("axis", name, known)));
                    }
                }
                taken.extend(places.last());
            }
            places.retain(|axis| varied.contains(axis));
            Ok(places)
        };
        let x = places("x", self.x.as_slice())?.pop();
        let (lines, panels) = (places("lines", &self.lines)?, places("panels", &self.panels)?);
        if !varied.is_empty() && lines.len() + panels.len() == varied.len() {
            return Err(Error::input(
                "x",
                "the lines and the panels take every axis that varies, and leave none for x",
            ));
        }
        Ok(ChosenAxes { x, lines, panels })
    }
}

impl Sweep {
    pub(super) fn chosen_measures(&self, grid: &SettingGrid) -> Result<Vec<Measure>> {
        let has_lone_runs = grid.find("processors").is_some_and(|axis| grid.axes[axis].values[0] == "1");
        let mut measures = Vec::new();
        for name in &self.measures {
            let measure = Measure::named(name, &self.machines[0])?;
            if measure.needs_baseline() && !self.baselines && !has_lone_runs {
                return Err(Error::input("y", format!("{} needs the baselines, which are left out", quoted(name))));
            } else if !measures.contains(&measure) {
                measures.push(measure);
            }
        }
        Ok(measures)
    }
}
