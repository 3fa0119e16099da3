//! The cells of a table of timings: how long a run took, and how it ended.

use super::columns::TimingColumns;
use crate::error::Result;
use crate::input::CsvRow;
use crate::names::quoted;
use crate::units::{Price, seconds_in};

/// Shorter or longer times would overflow the fit.
const SECONDS: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// Ours, Slurm's and the usual ones of solvers, without their punctuation.
const FINISHED: &str = "optimal nobettersolution completed complete finished done solved success ok";
const UNFINISHED: &str = "outofmemory limit timeout timelimit feasible failed error killed bootfail cancelled deadline \
                          nodefail preempted pending running requeued resizing revoked suspended";

/// A row's time, and what had to be assumed to read it.
pub struct Time {
    pub seconds: f64,
    pub assumption: Option<&'static str>,
}

pub fn time(row: &CsvRow, columns: &TimingColumns) -> Result<Time> {
    let column = &columns.time;
    let out_of_range = || row.error(format!("{} must be a time from 1e-9 to 1e9 seconds", quoted(column)));
    let cell = row.get(column).ok_or_else(out_of_range)?;
    let time = if cell.contains(':') || cell.ends_with(char::is_alphabetic) {
        let advice = "write it like 113, 113 ms, 1m53s or 00:01:53";
        let time = if cell.contains(':') { on_a_clock(cell) } else { with_units(cell) };
        time.ok_or_else(|| row.error(format!("{} in column {} is not a time; {advice}", quoted(cell), quoted(column))))?
    } else {
        let unit = unit_of_number(row, columns)?;
        let number = row.number(column)?.unwrap_or_default();
        let assumption = "has no unit, and is read as seconds; if it is not, name the unit, as in `time (ms)`";
        Time { seconds: number * unit.unwrap_or(1.0), assumption: unit.is_none().then_some(assumption) }
    };
    if SECONDS.contains(&time.seconds) { Ok(time) } else { Err(out_of_range()) }
}

/// The seconds in the unit that the row or the name of the column gives.
fn unit_of_number(row: &CsvRow, columns: &TimingColumns) -> Result<Option<f64>> {
    let cell = columns.unit.as_deref().and_then(|column| Some((quoted(column), row.get(column)?)));
    let Some((column, cell)) = cell else { return Ok(columns.named_unit) };
    let unit = seconds_in(cell);
    let cell = quoted(cell);
    let times = quoted(&columns.time);
    match unit {
        None => Err(row.error(format!("{cell} in column {column} is no unit of time, such as ms, s or min"))),
        Some(_) if columns.named_unit.is_some() && columns.named_unit != unit => Err(row.error(format!(
            "{column} says {cell}, but the column {times} has another unit; call it `time` if {column} is right, \
             or else remove {column}"
        ))),
        Some(_) => Ok(unit),
    }
}

/// `H:MM:SS` or `M:SS`, with any fraction. Slurm puts days before the first as `D-`, and Python as `D days`.
fn on_a_clock(cell: &str) -> Option<Time> {
    let whole = |digits: &str| digits.parse::<u32>().ok().map(f64::from);
    let in_sixty = |digits: &str| whole(digits).filter(|&count| count < 60.0);
    let days = ["-", " days, ", " day, ", " days "].into_iter().find_map(|mark| cell.split_once(mark));
    let clock = days.map_or(cell, |(_, clock)| clock);
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let (minutes, seconds, is_doubtful) = match clock.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] => (60.0 * whole(hours)? + in_sixty(minutes)?, seconds, false),
        [minutes, seconds] if days.is_none() => (whole(minutes)?, seconds, fraction.is_empty()),
        _ => return None,
    };
    let days = days.map_or(Some(0.0), |(days, _)| whole(days))?;
    let fraction: f64 = format!("0.{fraction}").parse().ok().filter(|&fraction| fraction < 1.0)?;
    Some(Time {
        seconds: 86_400.0 * days + 60.0 * minutes + in_sixty(seconds)? + fraction,
        assumption: is_doubtful.then_some("has times with one colon, which are read as minutes and seconds"),
    })
}

/// `41.2 ms`, or several such parts, among which `m` is minutes: `1m53.2s`.
fn with_units(cell: &str) -> Option<Time> {
    let one = |part: &str| part.parse().ok().map(|time: Price| time.nanoseconds() / 1e9);
    let several = || {
        let mut seconds = 0.0;
        let mut rest = cell;
        while let Some(unit) = rest.find(char::is_alphabetic) {
            let end = rest[unit..].find(|c: char| !c.is_alphabetic()).map_or(rest.len(), |length| unit + length);
            let (part, after) = rest.split_at(end);
            seconds += if &part[unit..] == "m" && part != cell { one(&format!("{part}in")) } else { one(part) }?;
            rest = after;
        }
        Some(seconds)
    };
    one(cell).or_else(several).map(|seconds| Time { seconds, assumption: None })
}

/// Whether the search ran to its end, as it did unless the row says otherwise.
pub fn is_finished(row: &CsvRow, columns: &TimingColumns) -> Result<bool> {
    let cell = |column: &Option<String>| row.get(column.as_deref()?);
    let fault = |cell: &str, cause: &str| row.error(format!("{} {cause}", quoted(cell)));
    if let Some(status) = cell(&columns.status) {
        // Slurm says by whom a job was cancelled, and ends with `+` what it cuts short.
        let name = status.split(" by ").next().unwrap_or(status).to_lowercase().replace([' ', '-', '_'], "");
        let is_meant = |known: &str| name.strip_suffix('+').map_or(known == name, |start| known.starts_with(start));
        if UNFINISHED.split(' ').any(is_meant) {
            return Ok(false);
        } else if !FINISHED.split(' ').any(is_meant) {
            return Err(fault(status, "is an unknown status; write `optimal` if the run finished, and `limit` if not"));
        }
    }
    // Slurm gives the code and the signal, as in `0:9`.
    let Some(code) = cell(&columns.exit_code) else { return Ok(true) };
    let numbers: Result<Vec<f64>, _> = code.split(':').map(str::parse).collect();
    Ok(numbers.map_err(|_| fault(code, "is not an exit code"))?.iter().all(|&number| number == 0.0))
}
