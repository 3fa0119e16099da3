//! Times by size as a CSV file.

use super::timings::Timing;
use crate::error::{Error, Result};
use crate::input::{CsvRow, parse_table};
use crate::names::{listed, quoted, unknown};
use crate::units::seconds_in;

const REQUIRED: [&str; 2] = ["bytes", "one_way_us"];

// Names without their punctuation. Of several columns, that with the earliest name is used.
const SIZE: [&str; 9] =
    ["bytes", "sizebytes", "sizeb", "messagesizebytes", "messagebytes", "size", "messagesize", "msgsize", "length"];
const SYSTEM: [&str; 4] = ["system", "machine", "cluster", "network"];
/// Each may have a unit after it, and says how many ways the message went.
const TIME: [(&str, f64); 11] = [
    ("oneway", 1.0),
    ("onewaytime", 1.0),
    ("latency", 1.0),
    ("avglatency", 1.0),
    ("roundtrip", 2.0),
    ("roundtriptime", 2.0),
    ("rtt", 2.0),
    ("time", 1.0),
    ("t", 1.0),
    ("tavg", 1.0),
    ("", 1.0),
];

pub(super) fn read(file: &str, text: &str, system: Option<&str>) -> Result<Vec<Timing>> {
    let serves = |column: &str, wanted: &str| match wanted {
        "bytes" => rank(column, &SIZE).is_some(),
        _ => as_time(column).is_some(),
    };
    let rows = parse_table(file, text, &REQUIRED, serves)?;
    let Some(first) = rows.first() else { return Ok(Vec::new()) };
    let best = |names: &[&str]| first.columns().filter_map(|column| Some((rank(column, names)?, column))).min();
    let size = best(&SIZE).map_or("", |(_, column)| column);
    let times = first.columns().filter_map(|column| Some((as_time(column)?, column)));
    let Some(((kind, unit), time)) = times.min_by_key(|&((kind, _), _)| kind) else { return Ok(Vec::new()) };
    let no_unit = || format!("the column {} names no unit; call it `{time}_us` if it has microseconds", quoted(time));
    let seconds_in_cell = unit.ok_or_else(|| Error::input(file, no_unit()))? / TIME[kind].1;

    let timing = |row: &CsvRow| {
        let bytes = row.count(size)?.ok_or_else(|| row.error("the row has no size"))?;
        let time = row.number(time)?.ok_or_else(|| row.error("the row has no time"))?;
        Timing::new(bytes, time * seconds_in_cell).map_err(|cause| row.error(cause))
    };
    of_system(file, &rows, best(&SYSTEM).map(|(_, column)| column), system)?.into_iter().map(timing).collect()
}

fn of_system<'a>(
    file: &str,
    rows: &'a [CsvRow],
    column: Option<&str>,
    wanted: Option<&str>,
) -> Result<Vec<&'a CsvRow>> {
    let system = |row: &'a CsvRow| row.get(column?);
    let mut systems: Vec<&str> = rows.iter().filter_map(system).collect();
    systems.sort_unstable();
    systems.dedup();
    if let Some(row) = rows.iter().find(|row| systems.len() > 1 && system(row).is_none()) {
        return Err(row.error("the row names no system, and the file has several"));
    }
    match wanted {
        Some(_) if systems.is_empty() => Err(names_no_system(file)),
        Some(wanted) if !systems.contains(&wanted) => Err(Error::input("--system", unknown("system", wanted, systems))),
        _ if systems.len() <= 1 => Ok(rows.iter().collect()),
        Some(_) => Ok(rows.iter().filter(|row| system(row) == wanted).collect()),
        None => {
            let systems = listed(&systems.into_iter().map(quoted).collect::<Vec<_>>());
            Err(Error::input(file, format!("it has the times of {systems}; choose one with --system")))
        }
    }
}

pub(super) fn names_no_system(file: &str) -> Error {
    Error::input("--system", format!("{file} has no column `system` to choose from"))
}

fn words(column: &str) -> Vec<&str> {
    column.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

fn rank(column: &str, names: &[&str]) -> Option<usize> {
    let name = words(column).concat();
    names.iter().position(|&known| known == name)
}

/// The place of a column of times in [`TIME`], and the seconds in any unit that its name gives.
fn as_time(column: &str) -> Option<(usize, Option<f64>)> {
    let mut words = words(column);
    let unit = seconds_in(words.last()?);
    words.truncate(words.len() - usize::from(unit.is_some()));
    let name = words.concat();
    Some((TIME.iter().position(|&(known, _)| known == name)?, unit))
}
