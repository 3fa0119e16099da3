//! The standard layout: a row of machine and duration pairs for each job.

use std::ops::Range;

use super::assembly::{Draft, Step, too_many_operations};
use super::flexible::Flexible;
use super::header::{ShopHeader, check_last_number, has_no_return, row_names};
use super::surplus::pairs_among_more;
use crate::error::Result;
use crate::input::{Document, Numbers};
use crate::names::counted;
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, is_permutation};
use crate::solvers::jobshop::{Operation, ShopInstance};

/// May end a job that has more or fewer operations than there are machines.
const END_OF_JOB: [Cost; 2] = [-1, -1];

pub(super) fn read(document: &Document, evidence: &mut Evidence) -> Result<ShopInstance> {
    let flexible = document.rows.as_ref().and_then(|rows| Flexible::read(document, rows));
    if let Some(draft) = flexible.as_ref().and_then(Flexible::without_choices) {
        evidence.meaning = Some("a job shop in the layout of flexible shops, with one machine for each operation");
        let header = ShopHeader { jobs: draft.jobs.len(), machines: draft.machines.unwrap_or(0), end: 0 };
        let numbers = document.numbers()?;
        header.account(document, numbers, &[numbers.width(0)], evidence);
        return draft.assemble(document, evidence);
    } else if flexible.is_some_and(|flexible| flexible.is_also_pairs) {
        evidence.note("its lines would also do for those of a flexible job shop");
    }
    let numbers = document.numbers()?;
    let header = ShopHeader::read(document, numbers, evidence)?;
    let width = 2 * header.machines;
    let is_whole = |lines: &[Range<usize>]| {
        lines.len() == header.jobs || lines.iter().map(Range::len).sum::<usize>() == header.jobs * width
    };
    let end = header.end_of_data(numbers, is_whole, evidence);
    let lines = numbers.lines(header.end..end);
    let job_names = row_names(numbers, &lines);
    let rows = rows(numbers, &header, lines.clone(), end, evidence)?;
    if rows.iter().map(|row| row.len() / 2).sum::<usize>() > 2 * ShopInstance::MAX_OPERATIONS {
        return Err(numbers.error(0, too_many_operations()));
    }
    let job = |row: &Range<usize>| row.clone().step_by(2).map(|at| Step::at(numbers, at, at + 1)).collect();
    let jobs = rows.iter().map(job).collect();
    let machines = Some(header.machines);
    let instance = Draft { jobs, machines, job_names, machine_names: None, line: numbers.line_of(0) }
        .assemble(document, evidence)?;
    check_last_number(numbers, end, &instance)?;
    weigh(numbers, &header, &lines, &rows, &instance, evidence);
    header.account(document, numbers, &[], evidence);
    Ok(instance)
}

/// Where each job's pairs lie. If there is a line for each job, the lines decide.
fn rows(
    numbers: &Numbers,
    header: &ShopHeader,
    mut lines: Vec<Range<usize>>,
    end: usize,
    evidence: &mut Evidence,
) -> Result<Vec<Range<usize>>> {
    let values = &numbers.values;
    let width = 2 * header.machines;
    // A size that shares its line with a job is borne out only by the count of the numbers.
    let has_line_a_job = lines.len() == header.jobs && (header.end == 0 || header.end >= numbers.width(0));
    if let Some(prefix) = header.prefix(numbers, &lines) {
        evidence.note(format!("each row starts with {prefix}"));
        lines.iter_mut().for_each(|line| line.start += 1);
    }
    if lines.iter().any(|line| values[line.clone()].ends_with(&END_OF_JOB)) {
        return check_ended(numbers, header, &lines).map(|()| lines);
    } else if has_line_a_job && lines.iter().all(|line| line.len() % 2 == 0) {
        if lines.iter().any(|line| line.len() != width) {
            evidence.note("each line is a job, whatever its length");
        }
        return Ok(lines);
    }
    header.check_limit(numbers)?;
    numbers.expect_rows(header.end..end, header.jobs, width, &header.to_string())?;
    if !numbers.keeps_rows_apart(header.end..end, width) {
        evidence.note(format!("its lines are not its jobs: the numbers are cut into rows of {width}"));
    }
    Ok((header.end..end).step_by(width).map(|start| start..start + width).collect())
}

/// Checks the lines of a file that ends or pads its jobs with `-1 -1`.
fn check_ended(numbers: &Numbers, header: &ShopHeader, lines: &[Range<usize>]) -> Result<()> {
    let is_job = |line: &[Cost]| {
        let is_whole = line.ends_with(&END_OF_JOB) || line.len() == 2 * header.machines;
        is_whole && line.len().is_multiple_of(2) && !line.starts_with(&END_OF_JOB)
    };
    if let Some(line) = lines.iter().take(header.jobs).find(|&line| !is_job(&numbers.values[line.clone()])) {
        let pairs = counted(header.machines, "machine and duration pair");
        Err(numbers.error(line.start, format!("a job needs {pairs}, or at least one and then `-1 -1`")))
    } else if let Some(line) = lines.get(header.jobs) {
        Err(numbers.error(line.start, format!("too many numbers: the header promises {header}, and more follow here")))
    } else if lines.len() < header.jobs {
        let cause = format!("too few numbers: the header promises {header}, and the jobs end after {}", lines.len());
        Err(numbers.error(numbers.values.len(), cause))
    } else {
        Ok(())
    }
}

/// Numbers that can be pairs may yet be something else, or be cut short.
fn weigh(
    numbers: &Numbers,
    header: &ShopHeader,
    lines: &[Range<usize>],
    rows: &[Range<usize>],
    instance: &ShopInstance,
    evidence: &mut Evidence,
) {
    let values = &numbers.values;
    let width = 2 * header.machines;
    let body = &values[header.end..];
    let last_line = numbers.line_of(rows[rows.len() - 1].start);
    let n = header.jobs;
    let has_zero_diagonal = n > 1 && body.iter().step_by(n + 1).take(n).all(|&cell| cell == 0);
    let is_unusual = instance.first_returning_job().is_some() || rows.iter().any(|row| row.len() != width);
    evidence.is_typical = !is_unusual && lines.len() == n && header.machines > 1;
    if has_zero_diagonal && is_unusual && are_wrapped_rows(lines, n) {
        evidence.doubt(last_line, "too few numbers for a QAP, whose first matrix these rows may be");
    }
    // A job that visits each machine once is what shows that the columns are what they seem.
    if let Some(job) = instance.first_returning_job() {
        let line = numbers.line_of(rows[job].start);
        let twice = format!("job {} visits a machine twice", job + 1);
        let is_tour = |job: &Vec<Operation>| is_permutation(job.iter().map(|step| step.duration), header.machines);
        if instance.jobs.iter().all(is_tour) {
            evidence.doubt(line, format!("{twice}, and the durations would do for machines"));
        } else if lines.len() != header.jobs {
            let words = format!("{twice}, and the lines are not the jobs");
            if numbers.keeps_rows_apart(header.end..rows[rows.len() - 1].end, width) || is_stream(lines) {
                evidence.doubt(line, words)
            } else {
                evidence.object(line, words)
            }
        }
    }
    let used = instance.used_machines();
    if 2 * used <= header.machines {
        evidence.note(format!("it uses only {used} of its {} machines", header.machines));
    }
    // A due date, read as a duration, is longer than all the true ones of its job.
    let has_date = |line: &Range<usize>, pairs: &Range<usize>| {
        let row = &values[line.clone()];
        row.iter().max() > row[pairs.clone()].iter().max()
    };
    if n > 1 && pairs_among_more(numbers, header, lines).is_some_and(|it| lines.iter().all(|line| has_date(line, &it)))
    {
        evidence.doubt(last_line, "each row may hold dates beside its pairs");
    }
    let is_ended = rows.iter().any(|row| values[row.clone()].ends_with(&END_OF_JOB));
    let is_prefixed = lines.len() == header.jobs && rows[0].start != lines[0].start;
    if is_ended || rows.iter().all(|row| row.len() == width) {
        return;
    }
    let (last, others) = rows.split_last().expect("a shop has a job");
    let are_full_rows =
        !is_prefixed && (are_wrapped_rows(lines, width) || is_stream(lines)) && body.chunks(width).all(has_no_return);
    if last.len() < width
        && others.iter().all(|row| row.len() == width)
        && (!is_prefixed || values[last.start - 1] != last.len() as Cost / 2)
    {
        evidence.doubt(
            last_line,
            format!(
                "too few numbers: this row has {}, where a full job has {width}, so the file may be cut short",
                last.len()
            ),
        );
    } else if are_full_rows && body.len() < header.jobs * width && are_wrapped_rows(lines, width) {
        evidence.doubt(last_line, "too few numbers: the lines may be whole jobs, or wrapped rows that were cut short");
    } else if are_full_rows && body.len() == header.jobs * width {
        evidence.doubt(last_line, "each line may be a job, or the lines may be wrapped rows of equal length");
    } else if are_full_rows && body.len() < header.jobs * width && lines[0].len() > width {
        evidence.doubt(last_line, "too few numbers: each line may be a job, or the lines may be wrapped rows");
    }
    // Times alone have no zeros, and small numbers in every second place only by chance.
    let could_be_times = body.iter().all(|&cell| (1..=2 * header.machines as Cost).contains(&cell));
    if could_be_times && lines.iter().all(|line| line.len() == header.machines) {
        evidence.doubt(last_line, "each line may be pairs, or a time for each machine");
    }
}

/// Whether `lines` are rows of `width` numbers, each wrapped alike, and perhaps cut short.
fn are_wrapped_rows(lines: &[Range<usize>], width: usize) -> bool {
    let Some((last, whole)) = lines.split_last() else { return true };
    let longest = lines[0].len();
    let mut wrapped_row = (0..width).step_by(longest).map(|start| longest.min(width - start)).cycle();
    whole.iter().all(|line| Some(line.len()) == wrapped_row.next()) && Some(last.len()) <= wrapped_row.next()
}

/// Whether all lines but the last have one length.
fn is_stream(lines: &[Range<usize>]) -> bool {
    lines
        .split_last()
        .is_none_or(|(last, whole)| whole.iter().all(|it| it.len() == lines[0].len() && it.len() >= last.len()))
}
