//! Which column of a table of timings holds what, by the names that people and tools give them.

use std::collections::BTreeSet;

use crate::input::CsvRow;
use crate::names::{nearest, quoted};
use crate::units::seconds_in;

pub const REQUIRED: [&str; 2] = ["instance", "seconds"];
pub const SETTINGS: [&str; 5] = ["strategy", "tests", "incumbent", "ties", "seed"];

// Each list has names without their punctuation. Of several columns, that with the earliest name is used.
const INSTANCE: &str = "instance instancename file filename input name jobname problem benchmark dataset";
/// These may have a unit after them.
const TIME: &str = "elapsedraw elapsed elapsedtime wall walltime wallclock wallclocktime real realtime runtime solvetime \
                    totaltime duration time mean meantime median cputime totalcpu";
const UNIT: &str = "timeunit timeunits unit units";
const STATUS: &str = "status state";
const EXIT_CODE: &str = "exitcode exitstatus exitval returncode";
const JOB: &str = "jobid jobidraw";
/// Every one of these is used, with any of the starts below.
const PROCESSORS: &str = "processors threads cores cpus ranks workers processes procs nproc np p";
const COUNT_STARTS: [&str; 8] = ["", "n", "num", "numberof", "alloc", "req", "mpi", "ompnum"];
/// Outside Slurm's tables, these may count the nodes of a search and the tasks of a shop.
const SLURMS_PROCESSORS: &str = "nnodes ntasks";
/// A misspelt name is compared with these.
const DOCUMENTED: [&str; 4] = ["processors", "threads", "status", "nodes_bounded"];

pub struct TimingColumns {
    pub instance: String,
    pub time: String,
    /// The seconds in the unit that the name of the times gives.
    pub named_unit: Option<f64>,
    pub unit: Option<String>,
    pub status: Option<String>,
    pub exit_code: Option<String>,
    /// Slurm's number for a job or a step.
    pub job: Option<String>,
    pub processors: Vec<String>,
    /// Each setting that has a column, and that column.
    pub settings: Vec<(&'static str, String)>,
    pub nodes: Option<String>,
    pub note: Option<String>,
}

/// Whether `column` will do for the `wanted` one of those that are [required](REQUIRED).
pub fn serves(column: &str, wanted: &str) -> bool {
    if wanted == "instance" { rank(column, INSTANCE).is_some() } else { as_time(column).is_some() }
}

impl TimingColumns {
    /// The columns of `row`, if the required ones are among them.
    pub fn of(row: &CsvRow) -> Option<Self> {
        let best = |names: &str| {
            let ranked = row.columns().filter_map(|column| Some((rank(column, names)?, column)));
            ranked.min_by_key(|&(rank, _)| rank).map(|(_, column)| column.to_owned())
        };
        let times = row.columns().filter_map(|column| Some((as_time(column)?, column)));
        let ((_, named_unit), time) = times.min_by_key(|&((rank, _), column)| (column != "seconds", rank))?;
        let is_hyperfines = time == "mean" && best("command").is_some() && best("stddev").is_some();
        let is_slurms = best(JOB).is_some() || best("jobname").is_some();
        let is_of_processors =
            |column: &&str| counts_processors(column) || is_slurms && rank(column, SLURMS_PROCESSORS).is_some();
        Some(Self {
            instance: best(INSTANCE)?,
            time: time.to_owned(),
            named_unit: named_unit.or((is_hyperfines || time == "elapsedraw").then_some(1.0)),
            unit: best(UNIT),
            status: best(STATUS),
            exit_code: best(EXIT_CODE),
            job: best(JOB),
            processors: row.columns().filter(is_of_processors).map(str::to_owned).collect(),
            settings: SETTINGS.into_iter().filter_map(|key| Some((key, best(key)?))).collect(),
            nodes: best("nodesbounded"),
            note: best("note"),
        })
    }

    /// A sentence that names every other column of `rows`.
    pub fn unused(&self, rows: &[CsvRow]) -> Option<String> {
        let Self { instance, time, unit, status, exit_code, job, processors, settings, nodes, note, .. } = self;
        let optional = [unit, status, exit_code, job, nodes, note].into_iter().flatten();
        let settings = settings.iter().map(|(_, column)| column);
        let used: Vec<_> = [instance, time].into_iter().chain(optional).chain(processors).chain(settings).collect();
        let is_free = |column: &&str| used.iter().all(|used| used != column);
        let named = |column: &str| match nearest(column, SETTINGS.into_iter().chain(DOCUMENTED).filter(is_free)) {
            Some(meant) => format!("{} (is it `{meant}`?)", quoted(column)),
            None => quoted(column),
        };
        let mut unused: Vec<String> = rows.first()?.columns().filter(is_free).map(named).collect();
        let unnamed: BTreeSet<usize> = rows.iter().flat_map(CsvRow::unnamed_cells).collect();
        unused.extend(unnamed.iter().map(|place| format!("column {place}, which has no name")));
        if unused.is_empty() {
            return None;
        }
        let mut sentences = vec![format!("these columns are not used: {}", unused.join(", "))];
        if [instance, time] != REQUIRED {
            sentences.push(format!("The instances are in {}, and the times in {}", quoted(instance), quoted(time)));
        }
        if processors.is_empty() {
            let advice =
                "A row counts as a run on one processor unless a column `processors` or `threads` says otherwise";
            sentences.push(advice.to_owned());
        }
        Some(sentences.join(". "))
    }
}

/// The words of a column's name. Hyperfine puts `parameter_` before those that its user chose.
fn words(column: &str) -> Vec<&str> {
    let column = column.strip_prefix("parameter_").unwrap_or(column);
    column.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

fn rank(column: &str, names: &str) -> Option<usize> {
    let name = words(column).concat();
    names.split(' ').position(|known| known == name)
}

fn counts_processors(column: &str) -> bool {
    let name = words(column).concat();
    COUNT_STARTS.into_iter().filter_map(|start| name.strip_prefix(start)).any(|rest| rank(rest, PROCESSORS).is_some())
}

/// The rank of a column of times, and the seconds in any unit that its name gives.
fn as_time(column: &str) -> Option<(usize, Option<f64>)> {
    let words = words(column);
    let (&last, quantity) = words.split_last()?;
    let Some(unit) = seconds_in(last) else { return Some((rank(column, TIME)?, None)) };
    // Outside brackets, `min` may be the least of several times.
    if last == "min" && column.ends_with("min") && !column.contains('/') {
        return None;
    }
    match quantity.strip_suffix(&["in"]).unwrap_or(quantity) {
        // A letter alone may stand for anything.
        [] if last.len() == 1 => None,
        [] => Some((if unit == 1.0 { 0 } else { usize::MAX }, Some(unit))),
        quantity => Some((rank(&quantity.concat(), TIME)?, Some(unit))),
    }
}
