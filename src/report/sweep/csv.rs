//! Every run of a sweep, as CSV.

use crate::report::csv::Csv;
use crate::run::{Spec, in_order};
use crate::setting::{Key, Kind, Model};
use crate::sim::Activity;
use crate::study::sweep::{SweepResults, SweepRow, quantity};

type MeasureColumn = (&'static str, fn(&SweepRow) -> String);

const MEASURES: [MeasureColumn; 16] = [
    ("status", |row| row.status().to_string()),
    ("best_value", |row| or_empty(row.measures.shown_best())),
    ("simulated_seconds", |row| row.simulated_seconds().to_string()),
    ("speedup", |row| or_empty(row.speedup())),
    ("efficiency", |row| or_empty(row.efficiency())),
    ("anomaly", |row| or_empty(row.anomaly())),
    ("nodes_bounded", |row| row.nodes_bounded().to_string()),
    ("critical_nodes", |row| or_empty(row.measures.critical_nodes)),
    ("lower_bound", |row| or_empty(row.measures.shown_lower_bound())),
    ("limit", |row| or_empty(row.measures.limit)),
    ("messages", |row| row.measures.messages.to_string()),
    ("peak_memory_bytes", |row| row.measures.peak_memory_bytes.to_string()),
    ("fingerprint", |row| row.measures.fingerprint.clone()),
    ("added_baseline", |row| row.added.to_string()),
    ("model_version", |row| row.name().model.to_string()),
    ("run", |row| row.name().to_string()),
];

/// They follow all columns of the first release, which so keep their places.
const DETAILS: [MeasureColumn; 12] = [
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
    ("starting_value", |row| or_empty(row.measures.shown_start())),
];

/// They follow the columns of the first two releases.
const TRAFFIC: [MeasureColumn; 4] = [
    ("busiest_link_load", |row| or_empty(row.measures.traffic.map(|traffic| traffic.busiest_link))),
    ("message_hops", |row| or_empty(row.measures.traffic.map(|traffic| traffic.hops))),
    ("message_bytes", |row| or_empty(row.measures.traffic.map(|traffic| traffic.bytes))),
    ("paused_share", |row| share(row, Activity::Paused)),
];

/// Each is there only if some row has a value for it.
const OCCASIONAL: [MeasureColumn; 2] = [
    ("upper_bound", |row| or_empty(row.measures.shown_upper_bound())),
    ("time_source", |row| or_empty(row.time_source())),
];

fn share(row: &SweepRow, activity: Activity) -> String {
    or_empty(row.measures.details.and_then(|details| details.share(activity)))
}

fn or_empty(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

impl SweepResults {
    /// The text of `results.csv`: a row for each run, with its measures and every setting.
    pub fn to_csv(&self) -> String {
        let grid = &self.plan.grid;
        let names: Vec<usize> = ["instance", "machine", "variant"].iter().filter_map(|key| grid.find(key)).collect();
        let columns = self.columns();
        let mut header: Vec<String> = names.iter().map(|&axis| grid.axes[axis].key.to_owned()).collect();
        header.extend(columns.iter().map(CsvColumn::heading));
        let rows: Vec<SweepRow> = self.sorted_rows().collect();
        let line = |row: SweepRow| {
            let spec = row.resolved_spec();
            let mut cells: Vec<String> = names.iter().map(|&axis| grid.value(row.point, axis).to_owned()).collect();
            cells.extend(columns.iter().map(|column| column.cell(&row, &spec)));
            Csv::new(cells).finish()
        };
        let mut text = Csv::new(header).finish();
        text.extend(in_order(rows.len(), self.plan.sweep.jobs, |at| line(rows[at])));
        text
    }

    /// What a release adds goes last, unless it is swept, so that the released columns keep their places.
    fn columns(&self) -> Vec<CsvColumn> {
        let grid = &self.plan.grid;
        let settings = self.plan.named_settings();
        let (mut leading, others): (Vec<Key>, Vec<Key>) =
            settings.iter().partition(|key| key.column.is_some() || grid.find(key.name).is_some());
        leading.sort_by_key(|key| key.column.unwrap_or(u8::MAX));
        let swept = grid.varied().map(|axis| &grid.axes[axis]).filter(|axis| axis.kind != Kind::Count);
        let swept: Vec<&Key> = swept.filter_map(|axis| settings.iter().find(|key| key.name == axis.key)).collect();
        let unswept = || settings.iter().filter(|key| swept.iter().all(|other| other.name != key.name));

        let mut columns: Vec<CsvColumn> = leading.into_iter().map(CsvColumn::Setting).collect();
        columns.extend(MEASURES.map(CsvColumn::Measure));
        columns.extend(swept.iter().copied().filter_map(CsvColumn::number));
        columns.extend(others.iter().copied().filter(|key| !key.is_late).map(CsvColumn::Setting));
        columns.extend(DETAILS.map(CsvColumn::Measure));
        columns.extend(unswept().filter(|key| !key.is_late).filter_map(CsvColumn::number));
        let late = |of_model_3: bool| {
            let is_one = move |key: &&Key| key.is_late && (key.first_model == Model::V3 as u32) == of_model_3;
            let texts = others.iter().filter(is_one).copied().map(CsvColumn::Setting);
            texts.chain(unswept().filter(is_one).filter_map(CsvColumn::number))
        };
        columns.extend(late(false));
        columns.extend(TRAFFIC.map(CsvColumn::Measure));
        columns.extend(late(true));
        let is_used = |(_, cell): &MeasureColumn| self.sorted_rows().any(|row| !cell(&row).is_empty());
        columns.extend(OCCASIONAL.into_iter().filter(is_used).map(CsvColumn::Measure));
        columns
    }
}

enum CsvColumn {
    Measure(MeasureColumn),
    Setting(Key),
    /// A setting as a bare number of this unit, for other tools to plot.
    Number(Key, &'static str),
}

impl CsvColumn {
    /// `None` if the setting is no quantity, or always a bare number anyway.
    fn number(key: &Key) -> Option<Self> {
        let unit = match key.kind {
            Kind::Duration => "seconds",
            Kind::Bytes => "bytes",
            Kind::Rate => "bytes_per_second",
            // It was released as a bare number, and a column beside it would move the later ones.
            Kind::Count if key.name == "steal_attempts" => return None,
            Kind::Count if key.spelt("unlimited").is_ok() => "count",
            Kind::Count | Kind::Factor | Kind::Choice(_) | Kind::Text => return None,
        };
        Some(Self::Number(*key, unit))
    }

    fn heading(&self) -> String {
        match self {
            Self::Measure((name, _)) => (*name).to_owned(),
            Self::Setting(key) => key.name.to_owned(),
            Self::Number(key, unit) => format!("{}_{unit}", key.name),
        }
    }

    fn cell(&self, row: &SweepRow, spec: &Spec) -> String {
        match self {
            Self::Measure((_, cell)) => cell(row),
            Self::Setting(key) => spec.values.text_of(key).to_owned(),
            Self::Number(key, _) => or_empty(quantity(key.kind, spec.values.text_of(key))),
        }
    }
}
