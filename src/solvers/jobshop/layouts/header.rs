//! The size of a shop that is written in rows of numbers: from its first line, from words, or from the rows' own shape.

use std::fmt;
use std::ops::Range;

use super::reach::open_shop_bound;
use super::words::{speaks_of_unmodelled, stated_jobs, stated_machines};
use crate::error::Result;
use crate::input::{Document, Numbers, within_limit};
use crate::names::counted;
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, Stated, are_counted, is_permutation};
use crate::solvers::jobshop::ShopInstance;
use crate::solvers::unused_lines::note_unread;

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
            let mut shaped = Self::of_shape(numbers, &lines);
            if shaped.is_none()
                && let Some(uneven) = Self::of_uneven_jobs(numbers, &lines)
            {
                evidence.doubt(
                    numbers.line_of(0),
                    format!("no line gives the size, though the rows would do for {uneven}"),
                );
                shaped = Some(uneven);
            }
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
        let rest = &numbers.values[2..end];
        let stated = match *rest {
            [_, _, upper, lower] | [_, upper, lower] if (1..=upper).contains(&lower) => {
                Stated { lower: Some(lower), upper: Some(upper) }
            }
            // A flexible shop has the mean number of choices here, which is never above the number of machines.
            [value] if value > machines as Cost => Stated { lower: None, upper: Some(value) },
            _ => Stated::default(),
        };
        if evidence.stated == Stated::default() {
            evidence.stated = stated;
        }
        if !rest.is_empty() && (stated.upper.is_none() || stated.upper != evidence.stated.upper) {
            let rest = Vec::from_iter(rest.iter().map(Cost::to_string)).join(" ");
            evidence.note(format!("not used: `{rest}` after the size on line {}", numbers.line_of(0)));
        }
        Ok(Self { jobs, machines, end })
    }

    /// Rows that are all named, or that each visit every machine once, need no header.
    fn of_shape(numbers: &Numbers, lines: &[Range<usize>]) -> Option<Self> {
        let count = lines.len();
        let width = numbers.width(0);
        let are_tours = |lines: &[Range<usize>], step| {
            lines.iter().all(|it| is_tour(&numbers.values[it.clone()], width / step, step))
        };
        let is_rectangle = count > 1 && width > 2 && lines.iter().all(|line| line.len() == width);
        let (jobs, machines) = if is_rectangle && width.is_multiple_of(2) && are_tours(lines, 2) {
            (count, width / 2)
        } else if is_rectangle && count.is_multiple_of(2) && are_tours(&lines[count / 2..], 1) {
            (count / 2, width)
        } else if count > 1 && lines.iter().all(|line| line.len() % 2 == 0 && numbers.row_name(line.start).is_some()) {
            let used = used_machines(numbers, lines);
            (count, is_permutation(used.iter().copied(), used.len()).then_some(used.len())?)
        } else {
            return None;
        };
        (jobs.max(machines) <= LIMIT).then_some(Self { jobs, machines, end: 0 })
    }

    /// Lines that would each do for a job, where the first is no size that the count of the numbers bears out.
    fn of_uneven_jobs(numbers: &Numbers, lines: &[Range<usize>]) -> Option<Self> {
        let width = numbers.width(0);
        let count = lines.last()?.end;
        let stated = numbers.values[0].saturating_mul(*numbers.values.get(1)?).saturating_mul(2);
        let is_size = width == 2 || [2, width].iter().any(|&end| (count - end.min(count)) as Cost == stated);
        // The rows of a matrix have one length, though the last may be cut short.
        let is_ragged = lines.len() == 2 || lines[..lines.len() - 1].iter().any(|line| line.len() != width);
        let is_job = |line: &Range<usize>| {
            line.len().is_multiple_of(2) && (is_ragged || has_no_return(&numbers.values[line.clone()]))
        };
        let are_jobs = !is_size && (2..=LIMIT).contains(&lines.len()) && lines.iter().all(is_job);
        let used = are_jobs.then(|| used_machines(numbers, lines))?;
        let (first, last) = (*used.first()?, *used.last()?);
        let is_dense = first >= 0 && last < LIMIT.min(2 * used.len()) as Cost;
        let machines = is_dense.then(|| last as usize + usize::from(first == 0))?;
        Some(Self { jobs: lines.len(), machines, end: 0 })
    }

    /// What the number is that starts each job's line before its pairs, if there is one.
    pub fn prefix(&self, numbers: &Numbers, lines: &[Range<usize>]) -> Option<&'static str> {
        let has_room = |length: usize| length % 2 == 1 && (length > 2 * self.machines || self.jobs > 1 && length > 1);
        if lines.len() != self.jobs || !lines.iter().all(|line| has_room(line.len())) {
            None
        } else if lines.iter().all(|line| numbers.values[line.start] == line.len() as Cost / 2) {
            Some("its number of operations")
        } else {
            are_numbered(numbers, lines).then_some("its job's number")
        }
    }

    /// Names the lines that the reading left out. A label is expected below the size, and at `blocks`.
    pub fn account(&self, document: &Document, numbers: &Numbers, blocks: &[usize], evidence: &mut Evidence) {
        let sizes = [(stated_jobs(document), self.jobs), (stated_machines(document), self.machines)];
        let sizes: Vec<_> =
            sizes.iter().filter_map(|&(stated, size)| stated.filter(|it| it.1 == size as Cost)).collect();
        note_unread(numbers, &[blocks, &[self.end]].concat(), &sizes, evidence);
        if let Some((line, what)) = speaks_of_unmodelled(document) {
            evidence.note(format!("line {line} speaks of {what}, which meiko does not model"));
        }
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
                evidence.state(Stated::optimum(numbers.values[last.start]));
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

/// Whether `row` has `each` numbers for each of the `machines`, and the first of them visit every machine once.
pub(super) fn is_tour(row: &[Cost], machines: usize, each: usize) -> bool {
    row.len() == each * machines && is_permutation(row.iter().copied().step_by(each), machines)
}

/// Whether no machine comes twice among these pairs.
pub(super) fn has_no_return(pairs: &[Cost]) -> bool {
    let mut machines: Vec<Cost> = pairs.iter().copied().step_by(2).collect();
    machines.sort_unstable();
    machines.windows(2).all(|pair| pair[0] != pair[1])
}

/// The machines of the pairs on `lines`, each once and in order.
fn used_machines(numbers: &Numbers, lines: &[Range<usize>]) -> Vec<Cost> {
    let mut used: Vec<Cost> =
        lines.iter().flat_map(|line| line.clone().step_by(2)).map(|at| numbers.values[at]).collect();
    used.sort_unstable();
    used.dedup();
    used
}

/// Whether the first cells of `lines` count them, from 0 or from 1.
pub(super) fn are_numbered(numbers: &Numbers, lines: &[Range<usize>]) -> bool {
    are_counted(&Vec::from_iter(lines.iter().map(|line| numbers.values[line.start])))
}

/// The names of the rows that start at these places, if each has one.
pub(super) fn row_names(numbers: &Numbers, rows: &[Range<usize>]) -> Option<Vec<String>> {
    rows.iter().map(|row| numbers.row_name(row.start).map(str::to_owned)).collect()
}
