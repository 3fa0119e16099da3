//! One running solver: a line in and a line out, within a time.
//!
//! It runs in a process group of its own, so that Ctrl-C reaches only us. A shell in that group waits for a pipe of ours to
//! close, and then kills the group. So nothing that the solver started outlives this program, however this ends.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::resource::{Resource, getrlimit, rlim_t, setrlimit};

use super::protocol::excerpt;
use super::spinner::{CallUnderWay, Spinner};
use super::{Fault, IsCancelled};
use crate::format::Unit;

const LONGEST_LINE: usize = 64 << 20;
const MOST_OPEN_FILES: rlim_t = 10_240;
/// What is kept of its standard error.
const LAST_BYTES: usize = 4000;
const LAST_LINES: usize = 20;
/// How often a wait looks at the clock and for Ctrl-C.
const LOOK_MILLISECONDS: u8 = 50;
/// How long it has to end by itself.
const GRACE: Duration = Duration::from_millis(500);

pub struct Process {
    /// `None` once it is closed, which tells the solver to end.
    input: Option<ChildStdin>,
    output: ChildStdout,
    /// `None` once the solver has closed it.
    errors: Option<ChildStderr>,
    line: Vec<u8>,
    last_errors: Vec<u8>,
    spinner: Spinner,
    solver: Child,
    watchdog: Watchdog,
}

struct Watchdog(Child);

impl Watchdog {
    fn start() -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
    }

    /// Waiting closes its pipe.
    fn kill_group(&mut self) {
        _ = self.0.wait();
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.kill_group();
    }
}

impl Process {
    pub fn start(words: &[OsString]) -> io::Result<Self> {
        // Each takes four open files, and the usual limit of 1,024 is only a default.
        if let Ok((..MOST_OPEN_FILES, most)) = getrlimit(Resource::RLIMIT_NOFILE) {
            _ = setrlimit(Resource::RLIMIT_NOFILE, most.min(MOST_OPEN_FILES), most);
        }
        let watchdog = Watchdog::start()?;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).process_group(watchdog.0.id().cast_signed());
        command.env("MEIKO_SOLVER", "1");
        // Python would otherwise walk a set of strings in another order in each process.
        if std::env::var_os("PYTHONHASHSEED").is_none() {
            command.env("PYTHONHASHSEED", "0");
        }
        let mut solver = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let input = solver.stdin.take().expect("it is piped");
        let output = solver.stdout.take().expect("it is piped");
        let errors = solver.stderr.take().expect("it is piped");
        for pipe in [input.as_fd(), output.as_fd(), errors.as_fd()] {
            fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        }
        let (line, last_errors, spinner) = Default::default();
        Ok(Self { input: Some(input), output, errors: Some(errors), line, last_errors, spinner, solver, watchdog })
    }

    /// Sends the line `request`, and gives the line that comes back. A failure is words that follow "the solver".
    pub fn exchange(
        &mut self,
        mut request: &[u8],
        timeout: Option<Duration>,
        is_cancelled: IsCancelled<'_>,
    ) -> Result<&[u8], Fault> {
        let began = Instant::now();
        let _counted = CallUnderWay::begin();
        self.line.clear();
        let mut is_first_look = true;
        loop {
            request = self.send(request);
            let searched = self.line.len();
            let mut read = None;
            if std::mem::take(&mut is_first_look) && request.is_empty() {
                read = self.spinner.spin(|| read_some(&mut self.output, &mut self.line));
            }
            if read.is_none() && self.wait(!request.is_empty()) {
                read = read_some(&mut self.output, &mut self.line);
            }
            if let Some(end) = self.line[searched..].iter().position(|&byte| byte == b'\n') {
                return self.only_line(searched + end);
            } else if self.line.len() > LONGEST_LINE {
                let start = excerpt(&String::from_utf8_lossy(&self.line[..1000]));
                return Err(Fault::Failed(format!("wrote over {} MiB on one line: {start}", LONGEST_LINE >> 20)));
            } else if is_cancelled() {
                return Err(Fault::Cancelled);
            } else if read == Some(0) || read.is_none() && self.has_ended() {
                return Err(Fault::Failed(self.ending()));
            } else if let Some(timeout) = timeout.filter(|&timeout| began.elapsed() > timeout) {
                return Err(Fault::Failed(self.silence(timeout)));
            }
        }
    }

    /// Gives what the pipe had no room for. If the solver has closed it, reading shows why.
    fn send<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
        match self.input.as_mut().filter(|_| !bytes.is_empty()).map(|input| input.write(bytes)) {
            Some(Ok(sent)) => &bytes[sent..],
            Some(Err(cause)) if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => bytes,
            Some(Err(_)) | None => &[],
        }
    }

    /// Waits a moment for any of its pipes, and says whether there is output to read.
    fn wait(&mut self, is_sending: bool) -> bool {
        let mut pipes = smallvec::SmallVec::<[_; 3]>::new();
        pipes.push(PollFd::new(self.output.as_fd(), PollFlags::POLLIN));
        pipes.extend(self.errors.as_ref().map(|errors| PollFd::new(errors.as_fd(), PollFlags::POLLIN)));
        let input = self.input.as_ref().filter(|_| is_sending);
        pipes.extend(input.map(|input| PollFd::new(input.as_fd(), PollFlags::POLLOUT)));
        _ = poll(&mut pipes, LOOK_MILLISECONDS);
        let [has_output, has_errors] = [0, 1].map(|place| pipes.get(place).is_some_and(|it| it.any() != Some(false)));
        drop(pipes);
        if has_errors {
            self.read_errors();
        }
        has_output
    }

    /// False if there was nothing to read.
    fn read_errors(&mut self) -> bool {
        let read = self.errors.as_mut().and_then(|errors| read_some(errors, &mut self.last_errors));
        if read == Some(0) {
            self.errors = None;
        }
        self.last_errors.drain(..self.last_errors.len().saturating_sub(LAST_BYTES));
        read > Some(0)
    }

    /// A line that is no answer is left to the caller, who can say more of it.
    fn only_line(&self, end: usize) -> Result<&[u8], Fault> {
        let (line, rest) = self.line.split_at(end);
        if rest.len() == 1 || !line.starts_with(b"{") {
            return Ok(line);
        }
        let lines = excerpt(&String::from_utf8_lossy(&self.line)).replace('\n', "` and `");
        Err(Fault::Failed(format!(
            "printed more than its one answer: `{lines}`; anything else belongs on standard error"
        )))
    }

    /// For a solver that has ended while a child of its own holds the pipe.
    fn has_ended(&mut self) -> bool {
        matches!(self.solver.try_wait(), Ok(Some(_))) && !self.wait(false)
    }

    fn ending(&mut self) -> String {
        match self.wait_for_end() {
            Some(status) if status.success() => format!("ended without an answer{}", self.unfinished_line()),
            Some(status) => format!("crashed ({status})"),
            None => "closed its standard output".to_owned(),
        }
    }

    fn silence(&self, timeout: Duration) -> String {
        let time = Unit::Seconds.show_round(timeout.as_secs_f64());
        let line = self.unfinished_line();
        format!(
            "gave no answer in {time}{line}; it may hang, or not flush its output, or need a longer --solver-timeout"
        )
    }

    fn unfinished_line(&self) -> String {
        let start = excerpt(&String::from_utf8_lossy(&self.line));
        if start.is_empty() { start } else { format!(", only `{start}` and no end of the line") }
    }

    fn wait_for_end(&mut self) -> Option<ExitStatus> {
        let began = Instant::now();
        loop {
            match self.solver.try_wait() {
                Ok(None) if began.elapsed() < GRACE => std::thread::sleep(Duration::from_millis(1)),
                ended => return ended.ok().flatten(),
            }
            self.read_errors();
        }
    }

    fn kill(&mut self) {
        // It may have left the group.
        _ = self.solver.kill();
        self.watchdog.kill_group();
        _ = self.solver.wait();
    }

    /// Kills it, and gives the last lines of its standard error.
    pub fn end(mut self) -> String {
        self.kill();
        let began = Instant::now();
        while self.read_errors() && began.elapsed() < GRACE {}
        let text = String::from_utf8_lossy(&self.last_errors);
        let lines = Vec::from_iter(text.trim_end().lines());
        lines[lines.len().saturating_sub(LAST_LINES)..].join("\n")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.input = None;
        self.wait_for_end();
        self.kill();
    }
}

/// How many bytes were added: 0 at the pipe's end, and `None` if there are none yet.
fn read_some(pipe: &mut impl Read, bytes: &mut Vec<u8>) -> Option<usize> {
    let mut chunk = [0; 1 << 14];
    match pipe.read(&mut chunk) {
        Ok(count) => {
            bytes.extend_from_slice(&chunk[..count]);
            Some(count)
        }
        Err(cause) if matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => None,
        Err(_) => Some(0),
    }
}
