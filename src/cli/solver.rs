//! `--solver`: the only way in which a command starts a user's program.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::terminal::note;
use crate::catalog::Loaded;
use crate::error::{Error, Result};
use crate::format::count;
use crate::input;
use crate::run::{Instance, Parts};
use crate::setting::{InvalidSetting, Value};
use crate::solvers::external::{Budget, Program, SolverCommand, Timings};
use crate::study::sweep::Subject;

const TIMEOUT: &str = "60s";
/// Remembered answers get one part in so many of the cap on host memory.
const PARTS_OF_CAP: u64 = 4;

#[derive(clap::Args)]
#[command(next_help_heading = "Your own solver")]
pub struct SolverOptions {
    /// Run this program as the solver, such as 'python3 knapsack.py'; an INSTANCE is then a file for it to read
    #[arg(long, value_name = "COMMAND", value_parser = super::options::file_name())]
    pub solver: Option<String>,
    /// Time each distinct call once, in place of counted work, and keep the times in this file for later runs
    #[arg(long, value_name = "FILE", requires = "solver")]
    timings: Option<PathBuf>,
    /// Remember no answer, and give each processor its own copy of the solver's state
    #[arg(long, requires = "solver")]
    no_remember: bool,
    /// End a run whose solver takes longer than this over one call [default: 60s]
    #[arg(long, value_name = "TIME|unlimited", requires = "solver")]
    solver_timeout: Option<String>,
}

/// Whether answers are remembered, and under which cap on host memory.
#[derive(Clone, Copy)]
pub enum Remembering {
    Within(Option<u64>),
    Never,
}

/// A solver that has described itself on each of its instances, and whose settings every new `Spec` knows.
pub struct Solver {
    command: Arc<SolverCommand>,
    pub programs: Vec<Arc<Program>>,
    pub subjects: Vec<Subject>,
    /// What its answers may take of the cap.
    pub reserved_bytes: u64,
}

impl SolverOptions {
    /// For a command that makes no simulated run.
    pub fn without_timings(timings: clap::Arg) -> clap::Arg {
        let refusal = "this command has no simulated time; use `meiko run`";
        timings.hide(true).value_parser(move |_: &str| Err::<PathBuf, _>(refusal))
    }

    /// `None` without `--solver`. With no `files`, the solver has an instance of its own.
    pub fn start(&self, files: &[String], remembering: Remembering) -> Result<Option<Solver>> {
        let Some(line) = &self.solver else { return Ok(None) };
        let mut command = SolverCommand::new(line)?;
        let timeout = self.solver_timeout.as_deref().unwrap_or(TIMEOUT);
        command.timeout = Value::parse(timeout).map_err(|cause| Error::input("--solver-timeout", cause))?;
        command.timings = self.timings.as_deref().map(Timings::open).transpose()?;
        command.keeps_state = self.no_remember;
        let share = match remembering {
            Remembering::Within(cap) if !self.no_remember => Some(cap.unwrap_or(u64::MAX) / PARTS_OF_CAP),
            _ => None,
        };
        command.budget = share.map(|bytes| Arc::new(Budget::new(bytes)));

        let command = Arc::new(command);
        let files = if files.is_empty() { vec![None] } else { files.iter().map(|file| Some(file.as_str())).collect() };
        let programs = files.iter().map(|&file| Program::start(&command, file)).collect::<Result<Vec<_>>>()?;
        let options = self.words(|path| Ok(path.to_owned()))?;
        let subject = |(program, file): (&Arc<Program>, Option<&str>)| Subject {
            instance: instance(program),
            arguments: Some(file.map(input::as_argument).into_iter().chain(options.clone()).collect()),
        };
        let subjects = Vec::from_iter(programs.iter().zip(files).map(subject));
        let mut parts = Parts::clone(&Parts::installed());
        subjects.iter().for_each(|subject| parts.add_problem(subject.instance.keys()));
        parts.check_all().map_err(InvalidSetting::into_error)?;
        parts.install();
        Ok(Some(Solver { command, programs, subjects, reserved_bytes: share.unwrap_or(0) }))
    }

    /// These options for another command, with paths as `place` makes them.
    pub fn words(&self, place: fn(&Path) -> std::io::Result<PathBuf>) -> Result<Vec<String>> {
        let timings = self.timings.as_deref().map(|path| place(path).map_err(|cause| Error::io(path, cause)));
        let given = [
            ("--solver", self.solver.clone()),
            ("--timings", timings.transpose()?.map(input::name_of)),
            ("--solver-timeout", self.solver_timeout.clone()),
        ];
        let pairs = given.into_iter().filter_map(|(option, value)| Some([option.to_owned(), value?])).flatten();
        Ok(pairs.chain(self.no_remember.then(|| "--no-remember".to_owned())).collect())
    }
}

fn instance(program: &Arc<Program>) -> Instance {
    let facts = Vec::from_iter(program.facts().into_iter().map(|(_, words)| words));
    let taken_for = format!("{}: the solver {}", program.name(), facts.join("; "));
    let numbers = Arc::new(Arc::clone(program));
    Instance::from_loaded(Loaded::unlisted(program.name().to_owned(), program.family(), numbers, taken_for))
}

/// However the command ends, it says whether its figures came from the file alone.
impl Drop for Solver {
    fn drop(&mut self) {
        if let Some(timings) = &self.command.timings {
            let (all, added) = timings.counts();
            let [all, added] = [all, added].map(|calls| count(calls as u64));
            note(format_args!("{} has the times of {all} calls, {added} of them new", timings.path.display()));
        }
    }
}
