//! The size of a shop that is written in rows of numbers: from its first line, from words, or from the rows' own shape.

use std::fmt;
use std::ops::Range;

use super::reach::open_shop_bound;
use super::words::{stated_jobs, stated_machines};
use crate::error::Result;
use crate::input::{Document, Numbers, within_limit};
use crate::names::counted;
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, Stated, is_permutation};
use crate::solvers::jobshop::ShopInstance;

/// Jobs, machines, two seeds and two bounds.
const LONGEST_HEADER: usize = 6;
const LIMIT: usize = ShopInstance::MAX_OPERATIONS;

pub(super) struct ShopHeader {
    pub jobs: usize,
    pub machines: usize,
    /// Where the data starts.
    pub end: usize,
}

impl ShopHeader {
    pub fn read(document: &Document, numbers: &Numbers, evidence: &mut Evidence) -> Result<Self> {
        let mut lines = numbers.lines_from(0);
        let all = lines.len() as Cost;
        lines.pop_if(|last| last.len() == 1 && numbers.width(0) > 1);
        let (Some((line, jobs)), Some((_, machines))) = (stated_jobs(document), stated_machines(document)) else {
            let shaped = Self::of_shape(numbers, &lines);
            evidence.notes.extend(shaped.iter().map(|it| format!("no line gives the size; the rows show {it}")));
            return shaped.map_or_else(|| Self::of_first_line(numbers, evidence), Ok);
        };
        // A lone last number may be an optimum, or a job's only time.
        let width = numbers.width(0);
        let has_rows = |count: Cost| count == all || count == lines.len() as Cost;
        let are_pairs = has_rows(jobs);
        let are_matrices = has_rows(jobs.saturating_mul(2)) && width as Cost <= machines;
        let are_all_data = width != 2 && (are_pairs || are_matrices);
        let size = |count, what| within_limit(count, what, LIMIT).map_err(|cause| document.error(line, cause));
        let in_words = || -> Result<_> {
            Ok(Self {
                jobs: size(jobs, "the number of jobs")?,
                machines: size(machines, "the number of machines")?,
                end: 0,
            })
        };
        if !are_all_data && [[jobs, machines], [machines, jobs]].iter().any(|size| numbers.values.starts_with(size)) {
            return Ok(Self { end: Self::of_first_line(numbers, evidence)?.end, ..in_words()? });
        }
        let header = in_words();
        match Self::of_first_line(numbers, &mut Evidence::default()) {
            Ok(own) if width == 2 && !are_pairs && !are_matrices => {
                evidence.note(format!(
                    "line {line} speaks of {jobs} jobs on {machines} machines, but the numbers have {own}"
                ));
                Ok(own)
            }
            Ok(_) | Err(_) => header,
        }
    }

    fn of_first_line(numbers: &Numbers, evidence: &mut Evidence) -> Result<Self> {
        let jobs = numbers.size(0, "the number of jobs", LIMIT)?;
        if numbers.width(0) == 1 && numbers.width(1) != 1 {
            return Err(numbers.error(0, "a job shop starts with two numbers, its jobs and its machines"));
        }
        let machines = numbers.size(1, "the number of machines", LIMIT)?;
        let has_own_line = (2..=LONGEST_HEADER).contains(&numbers.width(0)) && numbers.width(1) > 0;
        let end = if has_own_line { numbers.width(0) } else { 2 };
        match numbers.values[2..end] {
            _ if evidence.stated != Stated::default() => {}
            [_, _, upper, lower] | [_, upper, lower] if (1..=upper).contains(&lower) => {
                evidence.stated = Stated { lower: Some(lower), upper: Some(upper) };
            }
            // A flexible shop has the mean number of choices here, which is never above the number of machines.
            [value] if value > machines as Cost => evidence.stated.upper = Some(value),
            _ => {}
        }
        Ok(Self { jobs, machines, end })
    }

    /// Rows that are all named, or that each visit every machine once, need no header.
    fn of_shape(numbers: &Numbers, lines: &[Range<usize>]) -> Option<Self> {
        let count = lines.len();
        let width = numbers.width(0);
        let cells = |line: &Range<usize>, step: usize| numbers.values[line.clone()].iter().copied().step_by(step);
        let are_tours =
            |lines: &[Range<usize>], step| lines.iter().all(|it| is_permutation(cells(it, step), width / step));
        let is_rectangle = count > 1 && width > 2 && lines.iter().all(|line| line.len() == width);
        let (jobs, machines) = if is_rectangle && width.is_multiple_of(2) && are_tours(lines, 2) {
            (count, width / 2)
        } else if is_rectangle && count.is_multiple_of(2) && are_tours(&lines[count / 2..], 1) {
            (count / 2, width)
        } else if count > 1 && lines.iter().all(|line| line.len() % 2 == 0 && numbers.row_name(line.start).is_some()) {
            let mut used: Vec<Cost> = lines.iter().flat_map(|line| cells(line, 2)).collect();
            used.sort_unstable();
            used.dedup();
            (count, is_permutation(used.iter().copied(), used.len()).then_some(used.len())?)
        } else {
            return None;
        };
        (jobs.max(machines) <= LIMIT).then_some(Self { jobs, machines, end: 0 })
    }

    /// For a shop in which each job has as many operations as there are machines.
    pub fn check_limit(&self, numbers: &Numbers) -> Result<()> {
        let operations = self.jobs * self.machines;
        if operations > LIMIT {
            return Err(numbers.error(0, format!("{self} make {operations} operations, above the limit of {LIMIT}")));
        }
        Ok(())
    }

    /// Where the data end. A lone number below them, which `is_extra` given the count without it, is their optimum.
    pub fn end_of_data(
        &self,
        numbers: &Numbers,
        is_extra: impl Fn(&[Range<usize>]) -> bool,
        evidence: &mut Evidence,
    ) -> usize {
        match &numbers.lines_from(self.end)[..] {
            [rest @ .., last] if last.len() == 1 && is_extra(rest) => {
                evidence.stated = Stated::optimum(numbers.values[last.start]);
                last.start
            }
            _ => numbers.values.len(),
        }
    }
}

impl fmt::Display for ShopHeader {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} on {}", counted(self.jobs, "job"), counted(self.machines, "machine"))
    }
}

/// Refuses a lone number below the data that no makespan comes near: it is rather the start of more data.
pub(super) fn check_last_number(numbers: &Numbers, end: usize, instance: &ShopInstance) -> Result<()> {
    match numbers.values.get(end) {
        Some(&value) if value < open_shop_bound(instance) / 2 => Err(numbers
            .error(end, format!("too many numbers: {value} follows the jobs, and is too low to be their optimum"))),
        Some(_) | None => Ok(()),
    }
}

/// Whether the first cells of `lines` count them, from 0 or from 1.
pub(super) fn are_numbered(numbers: &Numbers, lines: &[Range<usize>]) -> bool {
    let firsts = || lines.iter().map(|line| numbers.values[line.start]);
    (0..=1).any(|first| firsts().eq(first..first + lines.len() as Cost))
}

/// The names of the rows that start at these places, if each has one.
pub(super) fn row_names(numbers: &Numbers, rows: &[Range<usize>]) -> Option<Vec<String>> {
    rows.iter().map(|row| numbers.row_name(row.start).map(str::to_owned)).collect()
}
