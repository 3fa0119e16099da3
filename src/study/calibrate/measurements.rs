//! Measured runs, from a CSV file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::calibration::Timed;
use crate::catalog::named_instance;
use crate::error::{Error, Result};
use crate::input::{CsvRow, parse_csv};
use crate::names::{nearest, quoted, unknown};
use crate::run::{Instance, Spec, Status};
use crate::setting::Value;

/// Shorter or longer times would overflow the fit.
const SECONDS: std::ops::RangeInclusive<f64> = 1e-9..=1e9;
const SETTINGS: [&str; 5] = ["strategy", "tests", "incumbent", "ties", "seed"];
/// The usual names of the number of processors.
const PROCESSORS: [&str; 11] =
    ["processors", "threads", "cores", "cpus", "ranks", "workers", "processes", "procs", "nprocs", "np", "p"];
const REQUIRED: [&str; 2] = ["instance", "seconds"];
const OTHER_COLUMNS: [&str; 3] = ["status", "nodes_bounded", "note"];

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
        let rows = parse_csv(file, text, &REQUIRED)?;
        let names = || rows.iter().filter_map(|row| row.get("instance"));
        if let Some(absent) = only.iter().find(|&&name| !names().any(|known| known == name)) {
            return Err(Error::input("--fit", unknown("instance", absent, names().collect::<BTreeSet<_>>())));
        }
        let warnings = rows.first().and_then(|row| unused_columns(file, row)).into_iter().collect();
        let mut all = Self { warnings, ..Self::default() };
        let mut unopened = BTreeSet::new();
        for row in &rows {
            let name = row.get("instance").ok_or_else(|| row.error("the row names no instance"))?;
            let status = row.get("status").map(Status::parse).transpose().map_err(|cause| row.error(cause))?;
            if status.is_some_and(|status| !status.is_finished()) {
                all.unfinished += 1;
            } else if is_parallel(row)? {
                all.parallel += 1;
            } else if !unopened.contains(name) {
                let is_fitted = only.is_empty() || only.contains(&name);
                match all.instances.get(name).cloned().map_or_else(|| open_beside(file, name), Ok) {
                    Ok(instance) => {
                        all.instances.insert(name.to_owned(), instance.clone());
                        all.runs.push(timed(row, instance, base, is_fitted)?);
                    }
                    Err(cause) if is_fitted => return Err(row.error(cause)),
                    Err(cause) => {
                        unopened.insert(name);
                        all.warnings.push(format!("the rows of {} are not predicted: {cause}", quoted(name)));
                    }
                }
            }
        }
        if !all.runs.iter().any(|run| run.is_fitted) {
            return Err(Error::input(file, "no row is a finished run on one processor"));
        }
        Ok(all)
    }

    /// Each once.
    pub fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.instances.values()
    }
}

fn unused_columns(file: &str, row: &CsvRow) -> Option<String> {
    let columns = || row.columns();
    let known = || SETTINGS.into_iter().chain(PROCESSORS).chain(REQUIRED).chain(OTHER_COLUMNS);
    let named = |column: &str| match nearest(column, known().filter(|&name| !columns().any(|it| it == name))) {
        Some(meant) => format!("{} (is it `{meant}`?)", quoted(column)),
        None => quoted(column),
    };
    let unused: Vec<String> = columns().filter(|&column| !known().any(|name| name == column)).map(named).collect();
    (!unused.is_empty()).then(|| {
        format!(
            "{file}: these columns are not used: {}. A row counts as a run on one processor unless a column \
             `processors` or `threads` says otherwise",
            unused.join(", ")
        )
    })
}

fn is_parallel(row: &CsvRow) -> Result<bool> {
    PROCESSORS.into_iter().try_fold(false, |is_parallel, column| match row.count(column)? {
        Some(0) => Err(row.error(format!("`{column}` must be at least 1"))),
        count => Ok(is_parallel || count > Some(1)),
    })
}

fn timed(row: &CsvRow, instance: Instance, base: &Spec, is_fitted: bool) -> Result<Timed> {
    let seconds = row.number("seconds")?.filter(|seconds| SECONDS.contains(seconds));
    let seconds = seconds.ok_or_else(|| row.error("`seconds` must be a number from 1e-9 to 1e9"))?;
    let mut spec = base.clone().with_processors(1).with_memory(None);
    for key in SETTINGS {
        row.get(key).map(|value| spec.set(key, value)).transpose().map_err(|cause| row.error(cause))?;
    }
    let is_doubted = row.get("note").is_some_and(|note| note.starts_with("nodes_bounded"));
    let nodes = row.count("nodes_bounded")?.filter(|&nodes| nodes > 0 && !is_doubted);
    Ok(Timed { instance, spec, seconds, nodes, is_fitted })
}

fn open_beside(file: &str, name: &str) -> Result<Instance> {
    let beside = Path::new(file).with_file_name("").join(name);
    if named_instance(name).is_some() {
        return Instance::bundled(name);
    }
    Instance::open(&beside.to_string_lossy())
        .or_else(|cause| if beside.exists() { Err(cause) } else { Instance::open(name) })
}
