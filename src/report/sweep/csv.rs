//! Every run of a sweep, as CSV.

use crate::report::csv::Csv;
use crate::run::{Spec, in_order};
use crate::setting::{Key, Kind};
use crate::sim::Activity;
use crate::study::sweep::{SweepResults, SweepRow, quantity};

type Column = (&'static str, fn(&SweepRow) -> String);

const MEASURES: [Column; 16] = [
    ("status", |row| row.status().to_string()),
    ("best_value", |row| or_empty(row.best_value())),
    ("simulated_seconds", |row| row.simulated_seconds().to_string()),
    ("speedup", |row| or_empty(row.speedup())),
    ("efficiency", |row| or_empty(row.efficiency())),
    ("anomaly", |row| or_empty(row.anomaly())),
    ("nodes_bounded", |row| row.nodes_bounded().to_string()),
    ("critical_nodes", |row| or_empty(row.measures.critical_nodes)),
    ("lower_bound", |row| or_empty(row.measures.lower_bound)),
    ("limit", |row| or_empty(row.measures.limit)),
    ("messages", |row| row.measures.messages.to_string()),
    ("peak_memory_bytes", |row| row.measures.peak_memory_bytes.to_string()),
    ("fingerprint", |row| row.measures.fingerprint.clone()),
    ("added_baseline", |row| row.added.to_string()),
    ("model_version", |row| row.name().model.to_string()),
    ("run", |row| row.name().to_string()),
];

/// They follow all columns of the first release, which so keep their places.
const DETAILS: [Column; 12] = [
    ("draw", |row| row.draw().to_string()),
    ("utilisation", |row| or_empty(row.utilisation())),
    ("work_ratio", |row| or_empty(row.work_ratio())),
    ("bounding_share", |row| share(row, Activity::Bounding)),
    ("pool_share", |row| share(row, Activity::Pool)),
    ("messages_share", |row| share(row, Activity::Messages)),
    ("first_split_share", |row| share(row, Activity::FirstSplit)),
    ("exchange_share", |row| share(row, Activity::Exchange)),
    ("waiting_share", |row| share(row, Activity::Waiting)),
    ("termination_share", |row| share(row, Activity::Termination)),
    ("rounds", |row| or_empty(row.measures.details.and_then(|details| details.rounds))),
    ("starting_value", |row| or_empty(row.measures.details.and_then(|details| details.starting_value))),
];

fn share(row: &SweepRow, activity: Activity) -> String {
    or_empty(row.measures.details.and_then(|details| details.share(activity)))
}

/// The settings that come before the measures, whether they are swept or not.
const LEADING: [&str; 8] = ["processors", "strategy", "tests", "incumbent", "latency", "bandwidth", "memory", "seed"];

/// The settings that are newer than a released layout, whose columns so keep their places.
const LAST: [&str; 2] = ["branch_on", "symmetry"];

fn or_empty(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

impl SweepResults {
    /// The text of `results.csv`: a row for each run, with its measures and every setting.
    pub fn to_csv(&self) -> String {
        let grid = &self.plan.grid;
        let settings: Vec<&str> = self.plan.named_settings().collect();
        let (mut leading, trailing): (Vec<&str>, Vec<&str>) =
            settings.iter().partition(|key| LEADING.contains(key) || grid.find(key).is_some());
        let (last, trailing): (Vec<&str>, Vec<&str>) = trailing.iter().partition(|key| LAST.contains(key));
        leading.sort_by_key(|key| LEADING.iter().position(|other| other == key).unwrap_or(LEADING.len()));
        let names: Vec<usize> = ["instance", "machine", "variant"].iter().filter_map(|key| grid.find(key)).collect();
        let swept = grid.varied().map(|axis| &grid.axes[axis]).filter(|axis| axis.kind != Kind::Count);
        let swept: Vec<&str> = swept.map(|axis| axis.key).collect();
        let early: Vec<_> = swept.iter().copied().filter_map(Number::of).collect();
        let late: Vec<_> = settings.iter().copied().filter(|key| !swept.contains(key)).filter_map(Number::of).collect();

        let mut header: Vec<String> = names.iter().map(|&axis| grid.axes[axis].key.to_owned()).collect();
        header.extend(leading.iter().map(ToString::to_string));
        header.extend(MEASURES.map(|(name, _)| name.to_owned()));
        header.extend(early.iter().map(Number::heading));
        header.extend(trailing.iter().map(ToString::to_string));
        header.extend(DETAILS.map(|(name, _)| name.to_owned()));
        header.extend(late.iter().map(Number::heading));
        header.extend(last.iter().map(ToString::to_string));
        let rows: Vec<SweepRow> = self.sorted_rows().collect();
        let line = |row: SweepRow| {
            let spec = row.resolved_spec();
            let setting = |key: &&str| spec.get(key).unwrap_or_default();
            let mut cells: Vec<String> = names.iter().map(|&axis| grid.value(row.point, axis).to_owned()).collect();
            cells.extend(leading.iter().map(setting));
            cells.extend(MEASURES.map(|(_, cell)| cell(&row)));
            cells.extend(early.iter().map(|number| number.cell(&spec)));
            cells.extend(trailing.iter().map(setting));
            cells.extend(DETAILS.map(|(_, cell)| cell(&row)));
            cells.extend(late.iter().map(|number| number.cell(&spec)));
            cells.extend(last.iter().map(setting));
            Csv::new(cells).finish()
        };
        let mut text = Csv::new(header).finish();
        text.extend(in_order(rows.len(), self.plan.sweep.jobs, |at| line(rows[at])));
        text
    }
}

/// A column with a setting as a bare number, for other tools to plot.
struct Number {
    key: &'static Key,
    unit: &'static str,
}

impl Number {
    /// `None` if the setting is no quantity, or always a bare number anyway.
    fn of(name: &str) -> Option<Self> {
        let key = Spec::key(name).ok()?;
        let unit = match key.kind {
            Kind::Duration => "seconds",
            Kind::Bytes => "bytes",
            Kind::Rate => "bytes_per_second",
            Kind::Count if Spec::default().with(name, "unlimited").is_ok() => "count",
            Kind::Count | Kind::Factor | Kind::Choice(_) | Kind::Text => return None,
        };
        Some(Self { key, unit })
    }

    fn heading(&self) -> String {
        format!("{}_{}", self.key.name, self.unit)
    }

    fn cell(&self, spec: &Spec) -> String {
        or_empty(spec.get(self.key.name).and_then(|value| quantity(self.key.kind, &value)))
    }
}
