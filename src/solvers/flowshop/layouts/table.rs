//! The numbers of a file as it has them, whatever its syntax.

use std::fmt;

use crate::error::Result;
use crate::input::{Document, Name, within_limit};
use crate::names::counted;
use crate::problem::Cost;
use crate::solvers::flowshop::FlowInstance;

/// What the rows of a table stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rows {
    Jobs,
    Machines,
}

impl Rows {
    pub fn turned(self) -> Self {
        match self {
            Self::Jobs => Self::Machines,
            Self::Machines => Self::Jobs,
        }
    }
}

impl fmt::Display for Rows {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if *self == Self::Jobs { "job" } else { "machine" })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub jobs: usize,
    pub machines: usize,
}

impl Size {
    pub fn new(document: &Document, line: usize, [jobs, machines]: [Cost; 2]) -> Result<Self> {
        let checked =
            |count, what, limit| within_limit(count, what, limit).map_err(|cause| document.error(line, cause));
        Ok(Self {
            jobs: checked(jobs, "the number of jobs", FlowInstance::MAX_JOBS)?,
            machines: checked(machines, "the number of machines", FlowInstance::MAX_MACHINES)?,
        })
    }

    /// How many rows there are, and how long each is.
    pub fn shape(self, rows: Rows) -> (usize, usize) {
        match rows {
            Rows::Jobs => (self.jobs, self.machines),
            Rows::Machines => (self.machines, self.jobs),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} on {}", counted(self.jobs, "job"), counted(self.machines, "machine"))
    }
}

/// The lines and the numbers of the jobs and of the machines, if `facts` name both.
pub(super) fn named_size<'a>(facts: impl Iterator<Item = (&'a Name, usize, Cost)>) -> Option<[(usize, Cost); 2]> {
    let facts = Vec::from_iter(facts);
    let find = |plurals: &[&str], singular: &str| {
        facts.iter().find(|(name, ..)| name.counts(plurals, &[singular])).map(|&(_, line, count)| (line, count))
    };
    let jobs = find(&["jobs", "njobs", "numjobs", "nbjobs", "nj", "n"], "job")?;
    let machines = find(&["machines", "nmachines", "nummachines", "nbmachines", "nm", "m", "stages"], "machine")?;
    Some([jobs, machines])
}

#[derive(Clone)]
pub(super) struct Row {
    pub line: usize,
    pub name: Option<String>,
    pub cells: Vec<Cost>,
}

/// The names above a table.
pub(super) struct Heading {
    pub line: usize,
    /// What stands above the names of the rows.
    pub corner: Option<String>,
    pub columns: Vec<String>,
}

/// There is at least one row, and none is empty.
pub(super) struct Table {
    pub size: Option<Size>,
    pub heading: Option<Heading>,
    pub rows: Vec<Row>,
}
