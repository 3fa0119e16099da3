//! Programs that only send and receive, for timing the machine and the engine without a search.

use std::time::Duration;

use meiko::scheme::{Message, Processor, Program, Setup, Signal, State, Wait};
use meiko::{Bound, Context, Cost, Instance, Outcome, Problem, Result, Spec};

/// A line of a processor's script.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Sends a message of this many bytes beyond its header.
    Send {
        /// The receiver.
        to: usize,
        /// The size.
        bytes: u32,
    },
    /// Waits for a message.
    Receive,
}

/// Has each processor do its script `rounds` times.
pub fn play(spec: &Spec, scripts: Vec<Vec<Action>>, rounds: usize) -> Result<Outcome> {
    play_watched(spec, scripts, rounds, |_, _, _, _| {})
}

/// The same. `read` hears each message's sender, receiver and size, and when its receiver began to read it.
pub fn play_watched(
    spec: &Spec,
    scripts: Vec<Vec<Action>>,
    rounds: usize,
    read: impl Fn(usize, usize, u32, Duration) + Clone + Send + Sync + 'static,
) -> Result<Outcome> {
    let actor = move |setup: &Setup| {
        let script = scripts.get(setup.position.id).cloned().unwrap_or_default();
        Actor { left: script.len() * rounds, script, at: 0, has_root: setup.position.id == 0, read: read.clone() }
    };
    let spec = spec.clone().with("strategy", "eager-dfs")?.with_own_scheme("script", actor);
    meiko::run(&Instance::new("nothing", Nothing), &spec)
}

struct Actor<R> {
    script: Vec<Action>,
    at: usize,
    left: usize,
    has_root: bool,
    read: R,
}

struct Filler(u32);

impl Signal for Filler {
    fn name(&self) -> &'static str {
        "filler"
    }

    fn extra_bytes(&self) -> u32 {
        self.0
    }
}

impl<R> Actor<R> {
    fn next_action(&mut self) {
        (self.at, self.left) = (if self.at + 1 < self.script.len() { self.at + 1 } else { 0 }, self.left - 1);
    }
}

impl<R: Fn(usize, usize, u32, Duration) + Send + 'static> Program for Actor<R> {
    type Signal = Filler;

    fn state(&self) -> State {
        match self.script.get(self.at).filter(|_| self.left > 0) {
            _ if self.has_root => State::Computing,
            Some(Action::Receive) => State::Waiting(Wait::Work),
            Some(Action::Send { .. }) => State::Computing,
            None => State::Halted,
        }
    }

    fn advance(&mut self, processor: &mut Processor<'_, Filler>) {
        if std::mem::take(&mut self.has_root) {
            processor.store_root();
        }
        while let Some(&Action::Send { to, bytes }) = self.script.get(self.at).filter(|_| self.left > 0) {
            processor.send(to, Filler(bytes));
            self.next_action();
        }
    }

    fn receive(&mut self, message: Message<Filler>, processor: &mut Processor<'_, Filler>) {
        (self.read)(message.from, processor.position().id, message.signal.0, processor.now());
        self.next_action();
        self.advance(processor);
    }
}

/// Its root is infeasible, and costs nothing to bound.
struct Nothing;

impl Problem for Nothing {
    type Node = ();
    type Solution = ();
    type Workspace = ();

    fn root(&self) {}

    fn bound(&self, (): &mut (), (): &mut (), _: &mut Context) -> Bound<()> {
        Bound::Infeasible
    }

    fn branch(&self, (): (), (): &mut (), _: &mut Context, _: &mut impl FnMut((), Cost)) {}

    fn verify(&self, (): &()) -> Result<Cost, String> {
        Err("there is no solution".to_owned())
    }

    fn node_bytes(&self) -> u64 {
        0
    }
}
