//! Which process answers a call. Any can for a pure solver. One that keeps state has a copy for each workspace.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, Weak};
use std::thread::ThreadId;

use super::answer::{Question, Reply};
use super::process::Process;
use super::program::Program;
use super::protocol::Opaque;
use super::{Fault, IsCancelled, cores, locked};

/// For one run of a solver that cannot make copies of its state. Thousands would take all of the host's memory.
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
        let most = 8 + cores();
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
    /// Starts a process for each of so many threads, so that starting them is no part of a search's time.
    pub fn prepare_for(&self, threads: usize) -> Result<(), Fault> {
        let takes_idle = !self.keeps_state() || self.description.makes_copies;
        let wanted = if takes_idle { threads.min(cores()) } else { 0 };
        let processes = (0..wanted).map(|_| self.idle_process(&|| false)).collect::<Result<Vec<_>, _>>()?;
        processes.into_iter().for_each(|process| self.caller.command.idle.put(&self.caller.words, process));
        Ok(())
    }

    fn idle_process(&self, is_cancelled: IsCancelled<'_>) -> Result<Process, Fault> {
        let idle = &self.caller.command.idle;
        idle.take(&self.caller.words).map(Ok).unwrap_or_else(|| {
            idle.end_oldest();
            self.new_process(is_cancelled)
        })
    }

    pub(super) fn ask_any(
        &self,
        question: &Question,
        settings: Option<&Opaque>,
        is_cancelled: IsCancelled<'_>,
    ) -> Result<Reply, Fault> {
        let process = self.idle_process(is_cancelled)?;
        let (process, reply) = self.ask(process, question, settings, None, is_cancelled)?;
        self.caller.command.idle.put(&self.caller.words, process);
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
        let process = match place.take() {
            Some(process) => process,
            // An idle one has been asked for no more than the root, which is no copy's call.
            None if number.is_some() => self.idle_process(is_cancelled)?,
            None => self.new_process(is_cancelled)?,
        };
        let (process, reply) = self.ask(process, question, settings, number, is_cancelled)?;
        *place = Some(process);
        Ok(reply)
    }
}
