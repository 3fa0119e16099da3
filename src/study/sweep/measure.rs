//! The numbers that a sweep's plots can show: each column of its results that holds one.

use super::results::SweepRow;
use crate::error::{Error, Result};
use crate::format::Unit;
use crate::names::{quoted, unknown};
use crate::run::Spec;
use crate::setting::Key;
use crate::sim::Activity;
use crate::study::list::{is_numeric, quantity, unit_of};

/// A number of a run that ran to its end.
#[derive(Clone, Copy, Debug)]
pub struct Measure {
    /// Its heading in `results.csv`, or the name of a setting.
    pub column: &'static str,
    pub name: &'static str,
    pub unit: Unit,
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    Run(fn(&SweepRow) -> Option<f64>),
    /// It needs the baseline too.
    Comparison(fn(&SweepRow) -> Option<f64>),
    Share(Activity),
    Setting(&'static str),
}

const fn of_run(column: &'static str, name: &'static str, unit: Unit, of: fn(&SweepRow) -> Option<f64>) -> Measure {
    Measure { column, name, unit, source: Source::Run(of) }
}

const fn compared(column: &'static str, name: &'static str, unit: Unit, of: fn(&SweepRow) -> Option<f64>) -> Measure {
    Measure { column, name, unit, source: Source::Comparison(of) }
}

const fn share(column: &'static str, name: &'static str, activity: Activity) -> Measure {
    Measure { column, name, unit: Unit::Percent, source: Source::Share(activity) }
}

const ALL: [Measure; 25] = [
    Measure::TIME,
    Measure::SPEEDUP,
    Measure::EFFICIENCY,
    Measure::NODES,
    Measure::PEAK_MEMORY,
    of_run("messages", "Messages", Unit::Plain, |row| Some(row.messages() as f64)),
    of_run("message_hops", "Links crossed", Unit::Plain, |row| Some(row.measures.traffic?.hops as f64)),
    of_run("message_bytes", "Bytes sent", Unit::Bytes, |row| Some(row.measures.traffic?.bytes as f64)),
    of_run("busiest_link_load", "Load of the busiest link", Unit::Percent, |row| {
        Some(row.measures.traffic?.busiest_link)
    }),
    of_run("critical_nodes", "Critical nodes", Unit::Plain, |row| Some(row.measures.critical_nodes? as f64)),
    of_run("rounds", "Rounds", Unit::Plain, |row| Some(row.measures.details?.rounds? as f64)),
    of_run("best_value", "Best value", Unit::Plain, |row| Some(row.measures.shown_best()?.to_f64())),
    of_run("lower_bound", "Lower bound", Unit::Plain, |row| Some(row.measures.shown_lower_bound()?.to_f64())),
    of_run("upper_bound", "Upper bound", Unit::Plain, |row| Some(row.measures.shown_upper_bound()?.to_f64())),
    of_run("starting_value", "Starting value", Unit::Plain, |row| Some(row.measures.shown_start()?.to_f64())),
    of_run("utilisation", "Utilisation", Unit::Percent, |row| row.utilisation()),
    compared("work_ratio", "Work ratio", Unit::Plain, |row| row.work_ratio()),
    share("bounding_share", "Share of bounding", Activity::Bounding),
    share("pool_share", "Share of work on pools", Activity::Pool),
    share("messages_share", "Share of messages", Activity::Messages),
    share("first_split_share", "Share of the first split", Activity::FirstSplit),
    share("exchange_share", "Share of exchanges", Activity::Exchange),
    share("waiting_share", "Share of waiting for work", Activity::Waiting),
    share("termination_share", "Share of termination", Activity::Termination),
    share("paused_share", "Share of pauses", Activity::Paused),
];

const SHORT_NAMES: [(&str, Measure); 3] =
    [("time", Measure::TIME), ("nodes", Measure::NODES), ("peak_memory", Measure::PEAK_MEMORY)];

impl Measure {
    pub const TIME: Self =
        of_run("simulated_seconds", "Simulated time", Unit::Seconds, |row| Some(row.simulated_seconds()));
    pub const SPEEDUP: Self = compared("speedup", "Speedup", Unit::Plain, |row| row.speedup());
    pub const EFFICIENCY: Self = compared("efficiency", "Efficiency", Unit::Percent, |row| row.efficiency());
    pub const NODES: Self =
        of_run("nodes_bounded", "Nodes bounded", Unit::Plain, |row| Some(row.nodes_bounded() as f64));
    pub const PEAK_MEMORY: Self =
        of_run("peak_memory_bytes", "Peak memory", Unit::Bytes, |row| Some(row.measures.peak_memory_bytes as f64));

    /// The measure that a user calls `name`. It may be a setting of `spec`.
    pub(super) fn named(name: &str, spec: &Spec) -> Result<Self> {
        let wanted = name.trim().to_lowercase().replace(['-', ' '], "_");
        let known = || SHORT_NAMES.into_iter().chain(ALL.map(|measure| (measure.column, measure)));
        if let Some((_, measure)) = known().find(|(name, _)| *name == wanted) {
            return Ok(measure);
        }
        let units = ["", "_seconds", "_bytes", "_bytes_per_second", "_count"];
        match units.iter().find_map(|unit| spec.values.find(wanted.strip_suffix(unit)?)) {
            Some(&Key { name, kind, .. }) if is_numeric(kind) => {
                Ok(Self { column: name, name, unit: unit_of(kind), source: Source::Setting(name) })
            }
            Some(_) => Err(Error::input("y", format!("{} is no number", quoted(name)))),
            None => Err(Error::input("y", unknown("column of numbers", name, known().map(|(name, _)| name)))),
        }
    }

    pub fn needs_baseline(self) -> bool {
        matches!(self.source, Source::Comparison(_))
    }

    pub fn of(self, row: &SweepRow) -> Option<f64> {
        match self.source {
            _ if !row.measures.finished() => None,
            Source::Run(of) | Source::Comparison(of) => of(row),
            Source::Share(activity) => row.measures.details?.share(activity),
            Source::Setting(name) => {
                let values = row.resolved_spec().values;
                quantity(values.find(name)?.kind, values.text(name)?)
            }
        }
    }
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        self.column == other.column
    }
}
