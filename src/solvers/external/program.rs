//! A solver's command, and what it says of itself on one instance.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::answer::{Question, Reply};
use super::declarations::{ASSUMED, Declarations, TIMED};
use super::memory::Budget;
use super::problem::ExternalProblem;
use super::process::Process;
use super::processes::{IdleProcesses, Teams};
use super::protocol::{self, Call, Description, Opaque, PROTOCOL, Request, Sense};
use super::timings::Timings;
use super::{Fault, IsCancelled};
use crate::error::{Error, Result};
use crate::format::{hex, shell_line};
use crate::problem::Cost;
use crate::search::AnyProblem;
use crate::setting::{Key, Values};
use crate::solvers::{Facts, Family, InstanceData};
use crate::value_scale::ValueScale;
use crate::work::Work;
use crate::{input, output};

const TOLERANCE: f64 = 1e-6;
/// Assumed.
const NODE_BYTES: u64 = 64;

/// What the command line says of a solver.
pub struct SolverCommand {
    words: Vec<String>,
    pub timeout: Option<Duration>,
    pub timings: Option<Timings>,
    /// `None` if no answer is to be remembered.
    pub budget: Option<Arc<Budget>>,
    /// Whether it is taken to keep state, whatever it says.
    pub keeps_state: bool,
    pub(super) idle: IdleProcesses,
}

impl SolverCommand {
    /// `line` is split as a shell would split it, but nothing in it is expanded.
    pub fn new(line: &str) -> Result<Self> {
        let words = shlex::split(line).ok_or_else(|| Error::input("--solver", "a quote is not closed"))?;
        if words.is_empty() {
            return Err(Error::input("--solver", "the command is empty"));
        }
        Ok(Self {
            words,
            timeout: None,
            timings: None,
            budget: None,
            keeps_state: false,
            idle: IdleProcesses::default(),
        })
    }
}

/// Starts the solver on one instance, and talks to it.
pub(super) struct Caller {
    pub command: Arc<SolverCommand>,
    /// The command's, and then the instance's file.
    pub words: Vec<String>,
}

impl Caller {
    fn start(&self) -> std::io::Result<Process> {
        Process::start(&Vec::from_iter(self.words.iter().map(|word| OsString::from(input::path_of(word)))))
    }

    fn describe(&self, process: Process, is_cancelled: IsCancelled<'_>) -> Result<(Process, Description), Fault> {
        let timed = self.command.timings.is_some();
        let request = Request { protocol: Some(PROTOCOL), timed, ..Request::new(Call::Describe) };
        self.call(process, &request, is_cancelled, |description: Description, _| match description.protocol {
            PROTOCOL => Ok(description),
            other => Err(protocol::speaks_another(other)),
        })
    }

    /// Gives the process back, unless the call fails: what it would say next could then not be trusted.
    fn call<L: DeserializeOwned, T>(
        &self,
        mut process: Process,
        request: &Request,
        is_cancelled: IsCancelled<'_>,
        read: impl FnOnce(L, Duration) -> Result<T, String>,
    ) -> Result<(Process, T), Fault> {
        let mut line = serde_json::to_vec(request).expect("a request is plain data");
        line.push(b'\n');
        let began = Instant::now();
        let answer = process.exchange(&line, self.command.timeout, is_cancelled).and_then(|line| {
            let waited = began.elapsed();
            protocol::parse(line).and_then(|answer| read(answer, waited)).map_err(Fault::Failed)
        });
        match answer {
            Ok(answer) => Ok((process, answer)),
            Err(fault) => {
                let errors = process.end();
                let Fault::Failed(words) = fault else { return Err(fault) };
                let mut message = format!("{} {words}\nIt had been asked {}.", self.subject(), request.in_words());
                if !errors.is_empty() {
                    message += &format!(" The end of its standard error:\n  {}", errors.replace('\n', "\n  "));
                }
                Err(Fault::Failed(message))
            }
        }
    }

    pub fn subject(&self) -> String {
        format!("the solver `{}`", shell_line(&self.words))
    }
}

/// A solver on one instance.
pub struct Program {
    pub(super) caller: Caller,
    pub(super) description: Description,
    pub(super) declarations: Declarations,
    pub(super) scale: ValueScale,
    pub(super) teams: Teams,
    /// Of the instance's file, if there is one.
    pub(super) file_hash: String,
    name: String,
    digest: Vec<u8>,
}

impl Program {
    /// Starts the solver, with the instance's `file` as its last argument, and asks what it is.
    pub fn start(command: &Arc<SolverCommand>, file: Option<&str>) -> Result<Arc<Self>> {
        let file_hash = file.map(hash_of_instance).transpose()?.unwrap_or_default();
        let argument = file.map(input::as_argument);
        let caller =
            Caller { command: Arc::clone(command), words: command.words.iter().cloned().chain(argument).collect() };
        let unstartable =
            |cause| Error::input("--solver", format!("`{}` cannot be started: {cause}", command.words[0]));
        let process = caller.start().map_err(unstartable)?;
        let (process, description) = caller.describe(process, &|| false).map_err(|it| Error::Failed(it.to_string()))?;
        let refused = |words: String| Error::Failed(format!("{} {words}", caller.subject()));
        let declarations = Declarations::of(&description).map_err(refused)?;
        let scale =
            ValueScale::within(description.tolerance.unwrap_or(TOLERANCE), description.sense == Sense::Maximise);
        let scale = scale.ok_or_else(|| refused("declares a tolerance below 1e-18".to_owned()))?;

        let scripts = Vec::from_iter(command.words.iter().filter_map(|word| Some((word, hash_of_file(word).ok()?))));
        let stem = |file: &str| Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let script = scripts.last().map_or(&command.words[0], |(word, _)| word);
        let name = file.map(stem).or_else(|| description.name.clone()).unwrap_or_else(|| stem(script));
        let mark = command.timings.as_ref().map(|timings| &timings.mark);
        let digest =
            serde_json::to_vec(&(&description, &command.words, &scripts, &file_hash, mark, command.keeps_state));
        let digest = digest.expect("a description is plain data");

        command.idle.end_oldest();
        command.idle.put(&caller.words, process);
        let teams = Teams::default();
        let program = Self { caller, description, declarations, scale, teams, file_hash, name, digest };
        match program.description.granularity {
            Some(step) if program.granularity().is_none() => Err(Error::Failed(format!(
                "{} declares the granularity {step}, which is no positive multiple of its tolerance",
                program.caller.subject()
            ))),
            _ => Ok(Arc::new(program)),
        }
    }

    /// What results call the instance.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn family(&self) -> Family {
        let counted = self.declarations.kinds.iter().map(Work::key);
        let work = match self.time_source() {
            TimeSource::Counted => Vec::from_iter(counted),
            TimeSource::Assumed => vec![ASSUMED.key()],
            TimeSource::Timed(_) => {
                let idle = |mut key: Key| {
                    key.obstacle = |_| Some("with --timings".to_owned());
                    key
                };
                counted.map(idle).chain([TIMED.key()]).collect()
            }
        };
        Family::new("solver", "Your solver").settings(&Vec::from_iter(self.declarations.setting_keys())).settings(&work)
    }

    /// What it declared, and what is assumed in place of what it did not.
    pub fn facts(&self) -> Facts {
        let values = match self.scale.decimals() {
            0 => format!("{}s whole numbers", self.scale.sense()),
            _ => format!("{}s, to within {}", self.scale.sense(), self.scale.tolerance()),
        };
        let time = match self.time_source() {
            TimeSource::Counted => "counts its work".to_owned(),
            TimeSource::Assumed => {
                "counts no work, so a bound is assumed to take costs.solver_bound; see --timings".to_owned()
            }
            TimeSource::Timed(timings) => format!("is timed in {}", timings.path.display()),
        };
        let assumed = if self.description.node_bytes.is_none() { "are assumed to " } else { "" };
        let nodes = format!("its nodes {assumed}take {} bytes", self.node_bytes());
        let state = if self.keeps_state() { "keeps state on each processor" } else { "is taken to be pure" };
        vec![("values", values), ("time", time), ("nodes", nodes), ("state", state.to_owned())]
    }

    pub(super) fn keeps_state(&self) -> bool {
        self.description.keeps_state || self.caller.command.keeps_state
    }

    pub(super) fn node_bytes(&self) -> u64 {
        self.description.node_bytes.unwrap_or(NODE_BYTES)
    }

    pub(super) fn granularity(&self) -> Option<Cost> {
        let step = self.description.granularity?;
        let scale = ValueScale::minimising(self.scale.decimals());
        scale.cost(step).filter(|&cost| cost > 0 && scale.value(cost) == step)
    }

    pub(super) fn time_source(&self) -> TimeSource<'_> {
        match &self.caller.command.timings {
            Some(timings) => TimeSource::Timed(timings),
            None if self.description.work.is_some() => TimeSource::Counted,
            None => TimeSource::Assumed,
        }
    }

    /// Another process, which has had no call but the first.
    pub(super) fn new_process(&self, is_cancelled: IsCancelled<'_>) -> Result<Process, Fault> {
        let failed = |words: String| Fault::Failed(format!("{} {words}", self.caller.subject()));
        let process = self.caller.start().map_err(|cause| failed(format!("cannot be started again: {cause}")))?;
        match self.caller.describe(process, is_cancelled)? {
            (process, description) if description == self.description => Ok(process),
            _ => Err(failed("describes itself differently each time that it starts, or has been changed".to_owned())),
        }
    }

    /// `copy` names the state that is to answer, in a process that holds several.
    pub(super) fn ask(
        &self,
        process: Process,
        question: &Question,
        settings: Option<&Opaque>,
        copy: Option<usize>,
        is_cancelled: IsCancelled<'_>,
    ) -> Result<(Process, Reply), Fault> {
        let request = Request { settings, copy, ..self.request(question) };
        let read = |line, waited| Reply::of(line, question, self.scale, &self.declarations.kind_names, waited);
        self.caller.call(process, &request, is_cancelled, read)
    }

    pub(super) fn request<'a>(&self, question: &'a Question) -> Request<'a> {
        let incumbent = question.incumbent.map(|cost| self.scale.shown(cost));
        Request { incumbent, node: question.node.as_ref(), ..Request::new(question.call) }
    }
}

pub(super) enum TimeSource<'a> {
    Counted,
    Assumed,
    Timed(&'a Timings),
}

impl InstanceData for Arc<Program> {
    fn problem(&self, settings: &Values) -> AnyProblem {
        AnyProblem::new(ExternalProblem::new(Arc::clone(self), settings))
    }

    fn digest(&self) -> Vec<u8> {
        self.digest.clone()
    }

    fn size(&self) -> String {
        shell_line(&self.caller.words)
    }

    fn time_source(&self) -> Option<String> {
        Some(match Program::time_source(self) {
            TimeSource::Counted => "counted".to_owned(),
            TimeSource::Assumed => "assumed".to_owned(),
            TimeSource::Timed(timings) => format!("timings {}", timings.mark),
        })
    }
}

fn hash_of_instance(file: &str) -> Result<String> {
    hash_of_file(file).map_err(|cause| Error::input(file, format!("an instance for --solver is a file, but {cause}")))
}

/// No output may then replace the file.
fn hash_of_file(name: &str) -> std::io::Result<String> {
    let path = input::path_of(name);
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file);
    output::note_input(&path, &metadata.ok_or_else(|| std::io::Error::other("there is no such file"))?);
    let mut file = std::fs::File::open(path)?;
    let mut hash = Sha256::new();
    let mut chunk = vec![0; 1 << 16];
    while let count @ 1.. = std::io::Read::read(&mut file, &mut chunk)? {
        hash.update(&chunk[..count]);
    }
    Ok(hex(&hash.finalize()))
}
