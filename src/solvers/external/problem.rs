//! The [`Problem`] whose methods ask a solver, or remember what it said.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxSeededState;
use serde::Serialize;

use super::Fault;
use super::answer::{Answer, Child, Question};
use super::declarations::{ASSUMED, TIMED};
use super::memory::{Memory, Remembered};
use super::processes::StateCopy;
use super::program::{Program, TimeSource};
use super::protocol::{Call, Opaque};
use crate::problem::{Bound, Context, Cost, Problem};
use crate::setting::Values;
use crate::value_scale::ValueScale;

/// The first calls are asked again, and one in so many of the rest, by a hash with this seed.
const FIRST_SAMPLED: u64 = 8;
const SAMPLE_SHARE: u64 = 32;
const SAMPLE_SEED: usize = 860;

pub struct ExternalProblem {
    program: Arc<Program>,
    settings: Option<Opaque>,
    /// The instance and the settings, for the keys of timings.
    subject: String,
    root: OnceLock<Result<Answer, Fault>>,
    memory: Option<Memory>,
    calls: AtomicU64,
    /// Once it is known, no remembered answer is of use to any run.
    impurity: OnceLock<Fault>,
}

pub struct Node {
    /// `None` for the root, which is asked for when it is first bounded: only then can a failure be told.
    text: Option<Opaque>,
    /// Its own once it is bounded, and its parent's before.
    bound: Cost,
    name: Option<String>,
    extra_bytes: u64,
    /// The answer to its bounding, if that brought the children too.
    branched: Option<Arc<Remembered>>,
    held: Held,
}

/// Bytes on the heap, which count towards a workspace until they are dropped.
#[derive(Default)]
struct Held(Option<(Arc<AtomicU64>, u64)>);

impl Held {
    fn add(&mut self, workspace: &Workspace, bytes: u64) {
        let (meter, held) = self.0.get_or_insert_with(|| (Arc::clone(&workspace.node_bytes), 0));
        meter.fetch_add(bytes, Relaxed);
        *held += bytes;
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if let Some((meter, held)) = &self.0 {
            meter.fetch_sub(*held, Relaxed);
        }
    }
}

#[derive(Default)]
pub struct Workspace {
    copy: Option<StateCopy>,
    /// A sampled call. It is asked again after the next, so that something has happened in between.
    sampled: Option<(Question, Arc<Remembered>)>,
    /// What the live nodes that were made here hold.
    node_bytes: Arc<AtomicU64>,
}

/// Its value is taken on the solver's word.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Solution {
    text: Option<Opaque>,
    #[serde(skip)]
    value: Cost,
}

impl Solution {
    fn of(answer: &Answer) -> Option<Self> {
        Some(Self { text: answer.solution.clone(), value: answer.value? })
    }
}

impl ExternalProblem {
    pub fn new(program: Arc<Program>, values: &Values) -> Self {
        let settings = program.declarations.settings(values);
        let subject = format!("{} {}", program.file_hash, settings.as_ref().map_or("", Opaque::text));
        let budget = program.caller.command.budget.clone().filter(|_| !program.keeps_state());
        let memory = budget.map(|budget| Memory::new(budget, program.scale));
        Self { program, settings, subject, root: OnceLock::new(), memory, calls: 0.into(), impurity: OnceLock::new() }
    }

    /// A failure stands for all runs, since the first may have taken it for the want of a heuristic.
    fn root_answer(&self, context: &Context) -> Result<&Answer, Fault> {
        if self.root.get().is_none() {
            let question = Question { call: Call::Root, node: None, incumbent: None };
            match self.program.ask_any(&question, self.settings.as_ref(), &|| context.is_cancelled()) {
                Err(Fault::Cancelled) => return Err(Fault::Cancelled),
                reply => _ = self.root.set(reply.map(|reply| reply.answer)),
            }
        }
        self.root.wait().as_ref().map_err(Fault::clone)
    }

    /// The answer on `node`, whose work is counted.
    fn answer(
        &self,
        call: Call,
        node: &Node,
        workspace: &mut Workspace,
        context: &mut Context,
    ) -> Result<Arc<Remembered>, Fault> {
        if context.failure.is_some() || context.is_cancelled() {
            return Err(Fault::Cancelled);
        }
        self.impurity.get().cloned().map_or(Ok(()), Err)?;
        let node = if node.text.is_some() { node.text.clone() } else { self.root_answer(context)?.node.clone() };
        let incumbent = context.incumbent().filter(|_| self.program.description.reads_incumbent);
        let question = Question { call, node, incumbent };
        let known = match &self.memory {
            Some(memory) => self.recall(memory, question, workspace, context)?,
            None => self.ask(&question, false, workspace, context)?,
        };
        match self.program.time_source() {
            TimeSource::Timed(_) => context.count(TIMED, known.reply.time.as_nanos() as u64),
            TimeSource::Assumed => context.count(ASSUMED, (call == Call::Bound).into()),
            TimeSource::Counted => {
                for &(kind, amount) in &known.reply.answer.work {
                    context.count(self.program.declarations.kinds[kind], amount);
                }
            }
        }
        Ok(known)
    }

    fn recall(
        &self,
        memory: &Memory,
        question: Question,
        workspace: &mut Workspace,
        context: &Context,
    ) -> Result<Arc<Remembered>, Fault> {
        if let Some(known) = memory.find(&question) {
            if known.is_due.swap(false, Relaxed) {
                self.ask_again(&question, &known.reply.answer, context)?;
            }
            return Ok(known);
        }
        let draw = FxSeededState::with_seed(SAMPLE_SEED).hash_one((question.call, &question.node));
        let is_sampled = self.calls.fetch_add(1, Relaxed) < FIRST_SAMPLED || draw.is_multiple_of(SAMPLE_SHARE);
        let known = self.ask(&question, is_sampled, workspace, context)?;
        memory.keep(&question, &known);
        let sampled = is_sampled.then(|| (question, Arc::clone(&known)));
        if let Some((earlier, given)) = std::mem::replace(&mut workspace.sampled, sampled) {
            self.ask_again(&earlier, &given.reply.answer, context)?;
        }
        Ok(known)
    }

    fn ask(
        &self,
        question: &Question,
        is_sampled: bool,
        workspace: &mut Workspace,
        context: &Context,
    ) -> Result<Arc<Remembered>, Fault> {
        let program = &self.program;
        let is_cancelled = &|| context.is_cancelled();
        let mut reply = if program.keeps_state() {
            let copy = workspace.copy.get_or_insert_with(|| program.teams.new_copy());
            program.ask_copy(copy, question, self.settings.as_ref(), is_cancelled)?
        } else {
            program.ask_any(question, self.settings.as_ref(), is_cancelled)?
        };
        if let TimeSource::Timed(timings) = program.time_source() {
            let kept = timings.time(reply.answer.key(&self.subject, question), reply.time);
            reply.time = kept.map_err(|error| Fault::Failed(error.to_string()))?;
        }
        Ok(Arc::new(Remembered { reply, is_due: is_sampled.into() }))
    }

    fn ask_again(&self, question: &Question, earlier: &Answer, context: &Context) -> Result<(), Fault> {
        let later = self.program.ask_any(question, self.settings.as_ref(), &|| context.is_cancelled())?.answer;
        if later == *earlier {
            return Ok(());
        }
        Err(self.impurity.get_or_init(|| Fault::Failed(self.program.impurity(question, earlier, &later))).clone())
    }
}

impl Program {
    /// The message for two answers to one question.
    pub(super) fn impurity(&self, question: &Question, earlier: &Answer, later: &Answer) -> String {
        let advice = match self.keeps_state() {
            true => "Both processes had had the same calls, so its runs cannot repeat; it may use chance or the clock.",
            false => {
                "If it keeps state between calls, give --no-remember, and each processor has its own. If it uses \
                 chance, seed that from the node."
            }
        };
        format!(
            "{} is impure: {}\nIt had been asked twice {}.\n{advice}",
            self.caller.subject(),
            earlier.difference(later, self.scale),
            self.request(question).in_words()
        )
    }
}

/// Tells the run why there is no answer.
fn reported<T>(result: Result<T, Fault>, context: &mut Context) -> Option<T> {
    match &result {
        Err(Fault::Failed(cause)) => context.fail(cause),
        Err(Fault::Cancelled) => context.cut_short(),
        Ok(_) => {}
    }
    result.ok()
}

impl Problem for ExternalProblem {
    type Node = Node;
    type Solution = Solution;
    type Workspace = Workspace;

    fn root(&self) -> Node {
        Node { text: None, bound: Cost::MIN, name: None, extra_bytes: 0, branched: None, held: Held::default() }
    }

    fn bound(&self, node: &mut Node, workspace: &mut Workspace, context: &mut Context) -> Bound<Solution> {
        let answer = self.answer(Call::Bound, node, workspace, context);
        let Some(known) = reported(answer, context) else { return Bound::AtLeast(node.bound) };
        let answer = &known.reply.answer;
        let Some(bound) = answer.bound else { return Bound::Infeasible };
        node.bound = bound;
        node.text = answer.node.clone().or(node.text.take());
        node.branched = answer.children.is_some().then(|| Arc::clone(&known));
        if answer.node.is_some() || answer.children.is_some() {
            node.held.add(workspace, answer.host_bytes());
        }
        match Solution::of(answer) {
            None => Bound::AtLeast(bound),
            Some(solution) if solution.value == bound => Bound::Solved(bound, solution),
            Some(solution) => Bound::Offer { bound, value: solution.value, solution },
        }
    }

    fn branch(
        &self,
        mut node: Node,
        workspace: &mut Workspace,
        context: &mut Context,
        child: &mut impl FnMut(Node, Cost),
    ) {
        let answer = node.branched.take().map_or_else(|| self.answer(Call::Branch, &node, workspace, context), Ok);
        // Without an answer the node stays unsearched, so that an interrupted run proves no more than it has.
        let Some(known) = reported(answer, context) else { return child(node, 0) };
        for Child { node: text, bound, name, extra_bytes } in known.reply.answer.children.iter().flatten().cloned() {
            let bound = bound.map_or(node.bound, |own| own.max(node.bound));
            let mut held = Held::default();
            held.add(workspace, (text.text().len() + name.as_deref().map_or(0, str::len) + 32) as u64);
            child(
                Node { text: Some(text), bound, name, extra_bytes, branched: None, held },
                bound.saturating_sub(node.bound),
            );
        }
    }

    fn verify(&self, solution: &Solution) -> Result<Cost, String> {
        Ok(solution.value)
    }

    fn node_bytes(&self) -> u64 {
        self.program.node_bytes()
    }

    fn extra_node_bytes(&self, node: &Node) -> u64 {
        node.extra_bytes
    }

    fn workspace_heap_bytes(&self, workspace: &Workspace) -> u64 {
        // Zero would not replace an earlier figure.
        workspace.node_bytes.load(Relaxed).max(1)
    }

    fn granularity(&self) -> Cost {
        self.program.granularity().unwrap_or(1)
    }

    fn keeps_state(&self) -> bool {
        self.program.keeps_state()
    }

    fn value_scale(&self) -> ValueScale {
        self.program.scale
    }

    /// If the call fails, bounding the root says so.
    fn heuristic(&self) -> Option<Solution> {
        Solution::of(self.root_answer(&Context::default()).ok()?)
    }

    fn describe(&self, node: &Node) -> Option<String> {
        node.name.clone()
    }
}
