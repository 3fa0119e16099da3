//! Taillard's layout: a matrix of times and a matrix of machines, each with a row for each job.

use std::ops::Range;

use super::assembly::{Draft, Step, too_many_operations};
use super::header::{ShopHeader, are_numbered, check_last_number, row_names};
use super::reach::longest_job;
use super::words::{is_duration, is_routing, says_job_shop};
use crate::error::Result;
use crate::input::{Document, Name, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, is_permutation};
use crate::solvers::jobshop::ShopInstance;

type Rows = Vec<Range<usize>>;

/// The places of the first numbers below the labels of the two matrices.
#[derive(Clone, Copy)]
pub(super) struct Labels {
    pub times: Option<usize>,
    pub machines: Option<usize>,
}

impl Labels {
    pub fn of(numbers: &Numbers) -> Self {
        // Words with a number state a count, and words above a header are its title.
        let are_halves = numbers.labels.iter().any(|label| label.start == numbers.values.len() / 2);
        let is_above_header = |start: usize| start == 0 && !are_halves;
        let labels = numbers.labels.iter().filter(|label| {
            let is_heading =
                label.name.words().filter(|word| word.starts_with("machine") || word.starts_with("time")).count() > 1;
            let has_number = label.name.written().contains(|c: char| c.is_ascii_digit());
            !has_number && !is_heading && !is_above_header(label.start) && label.start < numbers.values.len()
        });
        let start = |is_it: fn(&Name) -> bool| labels.clone().filter(|it| is_it(&it.name)).map(|it| it.start).max();
        Self { times: start(is_duration), machines: start(is_routing) }
    }
}

pub(super) fn read(document: &Document, evidence: &mut Evidence) -> Result<ShopInstance> {
    let numbers = document.numbers()?;
    let header = ShopHeader::read(document, numbers, evidence)?;
    let cells = header.jobs * header.machines;
    let is_whole = |lines: &[Range<usize>]| {
        lines.len() == 2 * header.jobs || lines.iter().map(Range::len).sum::<usize>() == 2 * cells
    };
    let end = header.end_of_data(numbers, is_whole, evidence);
    let (is_labelled, mut times, mut machines) = blocks(numbers, &header, end, evidence)?;
    let job_names = row_names(numbers, &times);
    let starts = [times[0].start, machines[0].start];
    let is_tour = |row: &Range<usize>| is_permutation(numbers.values[row.clone()].iter().copied(), header.machines);
    for rows in [&mut times, &mut machines] {
        if rows.iter().all(|row| row.len() == header.machines + 1) && are_numbered(numbers, rows) && header.jobs > 1 {
            evidence.note("each row starts with its job's number");
            rows.iter_mut().for_each(|row| row.start += 1);
        }
    }
    let is_out_of_range =
        |row: &Range<usize>| numbers.values[row.clone()].iter().any(|&it| it > header.machines as Cost);
    if !is_labelled && header.machines > 1 && times.iter().all(is_tour) && machines.iter().any(is_out_of_range) {
        evidence.note("the machines stand above the times");
        (times, machines) = (machines, times);
    }
    if let Some((job, (_, row))) = times.iter().zip(&machines).enumerate().find(|(_, (a, b))| a.len() != b.len()) {
        let fault = if row.len() < times[job].len() { "few" } else { "many" };
        let cause =
            format!("too {fault} numbers: job {} has {} times and {} machines", job + 1, times[job].len(), row.len());
        return Err(numbers.error(row.start, cause));
    } else if times.iter().map(Range::len).sum::<usize>() > 2 * ShopInstance::MAX_OPERATIONS {
        return Err(numbers.error(0, too_many_operations()));
    }
    let job = |(times, machines): (&Range<usize>, &Range<usize>)| {
        machines.clone().zip(times.clone()).map(|(machine, time)| Step::at(numbers, machine, time)).collect()
    };
    let jobs: Vec<Vec<Step>> = times.iter().zip(&machines).map(job).collect();
    object_if_transposed(&jobs, evidence);
    let draft =
        Draft { jobs, machines: Some(header.machines), job_names, machine_names: None, line: numbers.line_of(0) };
    let instance = draft.assemble(document, evidence)?;
    check_last_number(numbers, end, &instance)?;
    header.account(document, numbers, &starts, evidence);
    if let Some(job) = instance.first_returning_job() {
        let line = numbers.line_of(machines[job].start);
        let twice = format!("job {} visits a machine twice", job + 1);
        let span = machines[0].start..machines[header.jobs - 1].end;
        let lines = numbers.lines(span.clone());
        let is_recut = lines.len() != header.jobs;
        if is_recut && lines.iter().all(|line| line.len() == header.jobs) {
            evidence.object(line, format!("{twice}, and the lines are not rows of {header}; write a row for each job"));
        } else if !is_labelled || is_recut && !numbers.keeps_rows_apart(span, header.machines) {
            evidence.doubt(line, twice);
        }
    }
    let has_zero_diagonal =
        times.iter().zip(0..).all(|(row, at)| at < row.len() && numbers.values[row.start + at] == 0);
    if !is_labelled && has_zero_diagonal && header.jobs > 1 && (header.end == 0 || !machines.iter().all(is_tour)) {
        evidence.doubt(numbers.line_of(0), "the first matrix has the zero diagonal of distances");
    }
    let used = instance.used_machines();
    if !is_labelled && 2 * used <= header.machines {
        evidence.doubt(numbers.line_of(0), format!("it uses only {used} of its {} machines", header.machines));
    }
    // Not all open shops pair their times with machines as job shops do, so only the jobs' lengths are sure.
    let stated = evidence.stated.upper.filter(|&value| evidence.is_out_of_reach && value >= longest_job(&instance));
    if let Some(value) = stated.filter(|_| machines.iter().all(is_tour) && says_job_shop(document).is_none()) {
        let words = format!(
            "this looks like an open shop, which meiko does not solve: it states the makespan {value}, and with each \
             job's steps in the order given every schedule is longer"
        );
        evidence.object(numbers.line_of(if end < numbers.values.len() { end } else { 0 }), words);
    }
    Ok(instance)
}

/// Whether labels tell the two matrices apart, the rows of the times, and those of the machines.
fn blocks(numbers: &Numbers, header: &ShopHeader, end: usize, evidence: &mut Evidence) -> Result<(bool, Rows, Rows)> {
    let mut rows = |span: Range<usize>, count: usize, what: &str| {
        let lines = numbers.lines(span.clone());
        let (upper, lower) = lines.split_at(lines.len() / 2);
        let are_alike = count == header.jobs || upper.iter().map(Range::len).eq(lower.iter().map(Range::len));
        if lines.len() == count && are_alike {
            return Ok(lines);
        }
        header.check_limit(numbers)?;
        numbers.expect_rows(span.clone(), count, header.machines, &format!("the {what} of {header}"))?;
        if !numbers.keeps_rows_apart(span.clone(), header.machines) {
            let words = format!("its lines are not its rows: the numbers are cut into rows of {}", header.machines);
            if count > header.jobs {
                evidence.doubt(numbers.line_of(span.start), &words)
            }
            evidence.note(words);
        }
        Ok::<Rows, crate::error::Error>(
            span.step_by(header.machines).map(|start| start..start + header.machines).collect(),
        )
    };
    let labels = Labels::of(numbers);
    match [labels.times, labels.machines].map(|start| start.filter(|start| (header.end..end).contains(start))) {
        [Some(times), Some(machines)] if times.min(machines) > header.end => {
            Err(numbers.error(header.end, "too many numbers: these stand above both `Times` and `Machines`"))
        }
        [Some(times), Some(machines)] if times <= machines => {
            Ok((true, rows(times..machines, header.jobs, "times")?, rows(machines..end, header.jobs, "machines")?))
        }
        [Some(times), Some(machines)] => {
            Ok((true, rows(times..end, header.jobs, "times")?, rows(machines..times, header.jobs, "machines")?))
        }
        [times, machines] => {
            let mut upper = rows(header.end..end, 2 * header.jobs, "times and machines")?;
            let lower = upper.split_off(header.jobs);
            let says = |start: usize, is_it: fn(&Name) -> bool| {
                numbers.asides.iter().rfind(|label| label.start == start).is_some_and(|label| is_it(&label.name))
            };
            let is_commented = says(header.end, is_routing) && says(lower[0].start, is_duration);
            let is_reversed = machines == Some(header.end) || times == Some(lower[0].start) || is_commented;
            Ok(if is_reversed { (false, lower, upper) } else { (false, upper, lower) })
        }
    }
}

/// A square table with a column for each job has the right count, and the wrong meaning.
pub(super) fn object_if_transposed(jobs: &[Vec<Step>], evidence: &mut Evidence) {
    let count = jobs.len();
    let width = jobs.first().map_or(0, Vec::len);
    let is_tour = |job: &Vec<Step>| is_permutation(job.iter().map(|step| step.machine), width);
    let is_column_tour = |at: usize| is_permutation(jobs.iter().map(|job| job[at].machine), count);
    let is_rectangle = count > 2 && width > 1 && jobs.iter().all(|job| job.len() == width);
    if is_rectangle
        && (0..width).all(is_column_tour)
        && !jobs.iter().all(is_tour)
        && jobs.iter().any(|job| (1..width).any(|at| job[..at].iter().any(|it| it.machine == job[at].machine)))
    {
        let words =
            "each column of the machines visits every machine once, and the rows do not; write a row for each job";
        evidence.object(jobs[0][0].machine_line, words);
    }
}
