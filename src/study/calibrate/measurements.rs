//! Measured runs, from a CSV file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::calibration::Timed;
use super::cells;
use super::columns::{REQUIRED, TimingColumns, serves};
use crate::catalog::{named_in, named_instance};
use crate::error::{Error, Result};
use crate::input::{self, CsvRow, parse_table};
use crate::names::{counted, quoted, unknown};
use crate::run::{Instance, Spec};

/// The rows of a file, read and not yet simulated.
#[derive(Default)]
pub struct Measurements {
    instances: BTreeMap<String, Instance>,
    pub runs: Vec<Timed>,
    /// How many rows ran on several processors.
    pub parallel: usize,
    pub unfinished: usize,
    /// Sentences on the columns and rows that could not be used.
    pub warnings: Vec<String>,
}

impl Measurements {
    /// Reads the CSV called `file`. With a list of instances, only their rows are to be fitted.
    pub fn read(file: &str, text: &str, only: &[&str], base: &Spec) -> Result<Self> {
        let mut rows = parse_table(file, text, &REQUIRED, serves)?;
        let columns = rows.first().and_then(TimingColumns::of);
        let columns = columns.ok_or_else(|| Error::input(file, "there is no row below the names of the columns"))?;
        let notes = [columns.unused(&rows), leave_out_steps(&mut rows, &columns)];
        let names = || rows.iter().filter_map(|row| row.get(&columns.instance));
        if let Some(absent) = only.iter().find(|&&name| !names().any(|known| known == name)) {
            return Err(Error::input("--fit", unknown("instance", absent, names().collect::<BTreeSet<_>>())));
        }
        let warnings = notes.iter().flatten().map(|note| format!("{file}: {note}")).collect();
        let mut all = Self { warnings, ..Self::default() };
        let mut unopened = BTreeSet::new();
        let mut assumptions = BTreeSet::new();
        for row in &rows {
            let name = row.get(&columns.instance).ok_or_else(|| row.error("the row names no instance"))?;
            if !cells::is_finished(row, &columns)? {
                all.unfinished += 1;
            } else if is_parallel(row, &columns)? {
                all.parallel += 1;
            } else if !unopened.contains(name) {
                let is_fitted = only.is_empty() || only.contains(&name);
                match all.instances.get(name).cloned().map_or_else(|| open_beside(file, name), Ok) {
                    Ok(instance) => {
                        all.instances.insert(name.to_owned(), instance.clone());
                        let cells::Time { seconds, assumption } = cells::time(row, &columns)?;
                        assumptions.extend(assumption);
                        let spec = spec(row, &columns, base)?;
                        all.runs.push(Timed { instance, spec, seconds, nodes: nodes(row, &columns)?, is_fitted });
                    }
                    Err(cause) if is_fitted => {
                        return Err(row.error(format!("in column {}, {cause}", quoted(&columns.instance))));
                    }
                    Err(cause) => {
                        unopened.insert(name);
                        all.warnings.push(format!("the rows of {} are not predicted: {cause}", quoted(name)));
                    }
                }
            }
        }
        if !all.runs.iter().any(|run| run.is_fitted) {
            let counts = format!("{} ran on several, and {} did not finish", all.parallel, all.unfinished);
            return Err(Error::input(file, format!("no row is a finished run on one processor: {counts}")));
        }
        let times = quoted(&columns.time);
        all.warnings.extend(assumptions.iter().map(|assumption| format!("{file}: the column {times} {assumption}")));
        Ok(all)
    }

    /// Each once.
    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.instances.values()
    }
}

/// Below a job, `sacct` lists its steps, which would count its time again.
fn leave_out_steps(rows: &mut Vec<CsvRow>, columns: &TimingColumns) -> Option<String> {
    let number = |row: &CsvRow| row.get(columns.job.as_deref()?).map(str::to_owned);
    let jobs: BTreeSet<String> = rows.iter().filter_map(number).collect();
    let is_step = |row: &mut CsvRow| match number(row) {
        Some(number) => number.split_once('.').is_some_and(|(job, _)| jobs.contains(job)),
        None => matches!(row.get("jobname"), Some("batch" | "extern")),
    };
    let steps = rows.extract_if(.., is_step).count();
    (steps > 0).then(|| format!("left out {} of Slurm's jobs; the jobs' own rows are used", counted(steps, "step")))
}

fn is_parallel(row: &CsvRow, columns: &TimingColumns) -> Result<bool> {
    columns.processors.iter().try_fold(false, |is_parallel, column| match row.count(column)? {
        Some(0) => Err(row.error(format!("`{column}` must be at least 1"))),
        count => Ok(is_parallel || count > Some(1)),
    })
}

fn spec(row: &CsvRow, columns: &TimingColumns, base: &Spec) -> Result<Spec> {
    let mut spec = base.baseline(1).with_memory(None);
    for (key, column) in &columns.settings {
        row.get(column).map(|value| spec.set(key, value)).transpose().map_err(|cause| row.error(cause))?;
    }
    Ok(spec)
}

fn nodes(row: &CsvRow, columns: &TimingColumns) -> Result<Option<u64>> {
    let Some(column) = &columns.nodes else { return Ok(None) };
    let note = columns.note.as_ref().and_then(|note| row.get(note));
    let is_doubted = note.is_some_and(|note| note.starts_with("nodes_bounded"));
    Ok(row.count(column)?.filter(|&nodes| nodes > 0 && !is_doubted))
}

fn open_beside(file: &str, name: &str) -> Result<Instance> {
    let folder = Path::new(file).parent().unwrap_or(Path::new(""));
    // Nothing lies beside the paper's table, or beside a pipe.
    let is_in_folder = input::path_of(file).is_file();
    if let Some(entry) = if is_in_folder { named_in(folder, name)? } else { named_instance(name) } {
        return Instance::bundled(entry.name);
    }
    let beside = input::name_of(folder.join(name));
    Instance::open(&beside)
        .or_else(|cause| if input::path_of(&beside).exists() { Err(cause) } else { Instance::open(name) })
}
