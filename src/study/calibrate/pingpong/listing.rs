//! What `osu_latency` and Intel's `IMB-MPI1` print, among whatever else a job's output holds.

use super::timings::Timing;
use crate::error::{Error, Result};
use crate::names::quoted;

/// What OSU's titles of ping-pong tests have between `MPI` and `Latency Test`.
const OSU_PING_PONGS: [&str; 4] = ["", "multi", "multi-threaded", "multi-process"];

/// `None` if `text` is no such listing.
pub(super) fn read(file: &str, text: &str, warnings: &mut Vec<String>) -> Result<Option<Vec<Timing>>> {
    let mut timings = Vec::new();
    let mut is_ping_pong = true;
    // Where the rows that follow have their time, if they are wanted.
    let mut column = None;
    let mut first_other = None;
    for (number, line) in (1..).zip(text.lines()) {
        let line = without_rank(line);
        let words: Vec<&str> = line.trim_start_matches('#').split_whitespace().collect();
        let place = || format!("{file}:{number}");
        if line.starts_with('#') {
            let lower = words.join(" ").to_lowercase();
            if let Some(is_wanted) = title(&lower) {
                is_ping_pong = is_wanted;
                column = None;
            } else if lower.starts_with("size ") || lower.starts_with("bytes #repetitions") {
                column = time_column(&lower).filter(|_| is_ping_pong);
            } else {
                continue;
            }
            if !is_ping_pong || column.is_none() && title(&lower).is_none() {
                first_other.get_or_insert_with(|| (place(), words.join(" ")));
            }
        } else if let Some(column) = column
            && let Some(Ok(bytes)) = words.first().map(|word| word.parse::<u64>())
        {
            if line.contains("time-out") || line.contains("out-of-mem") {
                warnings.push(format!("{}: the benchmark gave up on {bytes} bytes", place()));
            } else {
                timings.push(timing(bytes, &words, column).map_err(|cause| Error::input(place(), cause))?);
            }
        }
    }
    match first_other {
        Some((place, what)) if timings.is_empty() => {
            let advice = "give the output of `osu_latency` or of `IMB-MPI1 PingPong`";
            Err(Error::input(place, format!("{} is no ping-pong of one-way times; {advice}", quoted(&what))))
        }
        _ => Ok((!timings.is_empty()).then_some(timings)),
    }
}

/// Without the mark that `srun --label` or `mpirun --tag-output` puts before it.
fn without_rank(line: &str) -> &str {
    let is_rank = |mark: &str| mark.trim().parse::<u32>().is_ok() || mark.ends_with("<stdout>");
    line.split_once(':').filter(|(mark, _)| is_rank(mark)).map_or(line, |(_, rest)| rest).trim()
}

/// If this comment is the title of a test, whether that is a ping-pong.
fn title(comment: &str) -> Option<bool> {
    if let Some(name) = comment.strip_prefix("benchmarking ") {
        return Some(name.trim_start_matches("multi-").starts_with("pingpong"));
    }
    let (name, _) = comment.strip_prefix("osu ")?.split_once(" test")?;
    // The first word is `MPI`, or `MPI-CUDA` and the like.
    let kind = name.split_once(' ').filter(|(library, _)| library.split('-').next() == Some("mpi"));
    let kind = kind.and_then(|(_, rest)| rest.strip_suffix("latency"));
    Some(kind.is_some_and(|kind| OSU_PING_PONGS.contains(&kind.trim())))
}

/// Which cell of the rows below `heading` has the microseconds.
fn time_column(heading: &str) -> Option<usize> {
    match heading.strip_prefix("size ") {
        Some(rest) => rest.trim_start_matches("avg ").replace(' ', "").starts_with("latency(us)").then_some(1),
        None => heading.split(' ').position(|name| name == "t[usec]" || name == "t_avg[usec]"),
    }
}

fn timing(bytes: u64, words: &[&str], column: usize) -> Result<Timing, String> {
    let cell = words.get(column).ok_or("the row has a size and no time")?;
    let microseconds: f64 = cell.parse().map_err(|_| format!("{} is not a time", quoted(cell)))?;
    if words.contains(&"Fail") {
        return Err("the benchmark's validation failed on this row".to_owned());
    }
    Timing::new(bytes, microseconds / 1e6)
}
