//! The layout of flexible job shops (Brandimarte, Hurink, Behnke): for each job its number of operations, and for each
//! operation the number of machines that can do it, then those machines, each with its time.

use super::assembly::{Draft, Step};
use super::words::{stated_jobs, stated_machines};
use crate::input::{Document, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::is_permutation;
use crate::solvers::jobshop::ShopInstance;

/// So many numbers do not follow the layout by chance.
const BEYOND_CHANCE: usize = 40;

/// A file that follows the layout to the number.
pub(super) struct Flexible<'a> {
    numbers: &'a Numbers<'a>,
    machines: usize,
    /// For each job, the place of each operation's number of choices.
    jobs: Vec<Vec<usize>>,
    pub is_beyond_chance: bool,
    /// Whether each line is also a job that visits each machine once, which is the stronger sign.
    pub is_also_pairs: bool,
    is_all_read: bool,
}

impl<'a> Flexible<'a> {
    pub fn read(document: &Document, numbers: &'a Numbers<'a>) -> Option<Self> {
        // The mean number of choices may follow the size, and with a decimal comma it makes two numbers.
        let start = if numbers.width(0) == 1 && numbers.width(1) == 1 { 2 } else { numbers.width(0) };
        let own = matches!(start, 2..=4).then(|| (numbers.values[0], numbers.values[1], start));
        let in_words = stated_jobs(document).zip(stated_machines(document)).map(|(n, m)| (n.1, m.1, 0));
        own.into_iter().chain(in_words).find_map(|(jobs, machines, start)| Self::below(numbers, start, jobs, machines))
    }

    fn below(numbers: &'a Numbers<'a>, start: usize, job_count: Cost, machines: Cost) -> Option<Self> {
        let values = &numbers.values;
        let limit = 1..=ShopInstance::MAX_OPERATIONS as Cost;
        let mut at = start;
        let mut jobs = Vec::new();
        if !limit.contains(&job_count) || !limit.contains(&machines) {
            return None;
        }
        for _ in 0..job_count {
            let operations = values.get(at).filter(|&count| limit.contains(count))?;
            let mut job = Vec::new();
            at += 1;
            for _ in 0..*operations {
                let choices = *values.get(at).filter(|&count| (1..=machines).contains(count))? as usize;
                let pairs = values.get(at + 1..at + 1 + 2 * choices)?;
                let mut able: Vec<Cost> = pairs.iter().copied().step_by(2).collect();
                able.sort_unstable();
                if able[0] < 0 || able[choices - 1] > machines || able.windows(2).any(|pair| pair[0] == pair[1]) {
                    return None;
                }
                job.push(at);
                at += 1 + 2 * choices;
            }
            if at < values.len() && numbers.line_of(at) == numbers.line_of(at - 1) {
                return None;
            }
            jobs.push(job);
        }
        let lines = numbers.lines(start..at);
        let is_tour = |line: &[Cost]| {
            line.len().is_multiple_of(2) && is_permutation(line.iter().copied().step_by(2), machines as usize)
        };
        let is_also_pairs =
            start < 3 && lines.len() == jobs.len() && lines.into_iter().all(|line| is_tour(&values[line]));
        let is_beyond_chance = at - start >= BEYOND_CHANCE || start > 2;
        let is_all_read = at == values.len();
        // Setup times or an optimum may follow.
        (is_all_read || at + 1 == values.len() || at - start >= BEYOND_CHANCE).then_some(Self {
            numbers,
            machines: machines as usize,
            jobs,
            is_beyond_chance,
            is_also_pairs,
            is_all_read,
        })
    }

    /// The line of the first operation that has a choice, and between how many machines.
    pub fn first_choice(&self) -> Option<(usize, Cost)> {
        let at = *self.jobs.iter().flatten().find(|&&at| self.numbers.values[at] > 1)?;
        Some((self.numbers.line_of(at), self.numbers.values[at]))
    }

    /// The job shop that it is if no operation has a choice.
    pub fn without_choices(&self) -> Option<Draft> {
        let is_plain = self.first_choice().is_none() && self.is_all_read && !self.is_also_pairs;
        let job = |job: &Vec<usize>| job.iter().map(|&at| Step::at(self.numbers, at + 1, at + 2)).collect();
        (is_plain && self.numbers.sound().is_ok()).then(|| Draft {
            jobs: self.jobs.iter().map(job).collect(),
            machines: Some(self.machines),
            line: self.numbers.line_of(0),
            ..Draft::default()
        })
    }
}
