//! Which process answers a call. Any can for a pure solver. One that keeps state has a copy for each workspace.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, Weak};
use std::thread::ThreadId;

use super::answer::{Question, Reply};
use super::process::Process;
use super::program::Program;
use super::protocol::Opaque;
use super::{Fault, IsCancelled, locked};

/// For one run of a solver that cannot make copies of its state. Each takes four of the usual 1,024 open files.
const MOST_PROCESSES: usize = 128;

/// Those of all instances that no call is using, by their words, and the last used last.
#[derive(Default)]
pub struct IdleProcesses(Mutex<VecDeque<(Vec<String>, Process)>>);

impl IdleProcesses {
    fn take(&self, words: &[String]) -> Option<Process> {
        let mut idle = locked(&self.0);
        let place = idle.iter().rposition(|(others, _)| others == words)?;
        idle.remove(place).map(|(_, process)| process)
    }

    pub fn put(&self, words: &[String], process: Process) {
        locked(&self.0).push_back((words.to_vec(), process));
    }

    /// A sweep of many instances would otherwise keep processes for each.
    pub fn end_oldest(&self) {
        let most = 8 + std::thread::available_parallelism().map_or(1, usize::from);
        let mut idle = locked(&self.0);
        let surplus = idle.len().saturating_sub(most);
        let oldest = Vec::from_iter(idle.drain(..surplus));
        // Ending takes a while, and others need not wait for it.
        drop(idle);
        drop(oldest);
    }
}

/// The workspaces of a run are all first used on one thread, and end together. So each run gets a new team.
#[derive(Default)]
pub struct Teams(Mutex<HashMap<ThreadId, Weak<Mutex<Team>>>>);

#[derive(Default)]
struct Team {
    copies: usize,
    /// Holds all the copies, if the solver can make them.
    process: Option<Process>,
}

/// One copy of a solver's state.
pub struct StateCopy {
    team: Arc<Mutex<Team>>,
    number: usize,
    /// Unless the team's holds it.
    process: Option<Process>,
}

impl Teams {
    pub fn new_copy(&self) -> StateCopy {
        let mut teams = locked(&self.0);
        teams.retain(|_, team| team.strong_count() > 0);
        let known = teams.entry(std::thread::current().id()).or_default();
        let team = known.upgrade().unwrap_or_default();
        *known = Arc::downgrade(&team);
        let number = locked(&team).copies;
        locked(&team).copies += 1;
        StateCopy { team, number, process: None }
    }
}

impl Program {
    pub(super) fn ask_any(
        &self,
        question: &Question,
        settings: Option<&Opaque>,
        is_cancelled: IsCancelled<'_>,
    ) -> Result<Reply, Fault> {
        let idle = &self.caller.command.idle;
        let process = match idle.take(&self.caller.words) {
            Some(process) => process,
            None => {
                idle.end_oldest();
                self.new_process(is_cancelled)?
            }
        };
        let (process, reply) = self.ask(process, question, settings, None, is_cancelled)?;
        idle.put(&self.caller.words, process);
        Ok(reply)
    }

    pub(super) fn ask_copy(
        &self,
        copy: &mut StateCopy,
        question: &Question,
        settings: Option<&Opaque>,
        is_cancelled: IsCancelled<'_>,
    ) -> Result<Reply, Fault> {
        let mut team = locked(&copy.team);
        let (place, number) = match copy.number {
            number if self.description.makes_copies => (&mut team.process, Some(number)),
            ..MOST_PROCESSES => (&mut copy.process, None),
            _ => {
                return Err(Fault::Failed(format!(
                    "{} needs a process for each processor, and {MOST_PROCESSES} are the most; for more, it must keep \
                     a state for each `copy`, and declare `makes_copies`",
                    self.caller.subject()
                )));
            }
        };
        let process = place.take().map_or_else(|| self.new_process(is_cancelled), Ok)?;
        let (process, reply) = self.ask(process, question, settings, number, is_cancelled)?;
        *place = Some(process);
        Ok(reply)
    }
}
