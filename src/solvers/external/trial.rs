//! `meiko check --solver`: seeded dives that prune nothing, and then the same calls in a new process.

use std::time::{Duration, Instant};

use super::Fault;
use super::answer::{Question, Reply};
use super::process::Process;
use super::program::Program;
use super::protocol::{Call, Opaque, excerpt};
use crate::error::{Error, Result};
use crate::names::counted;
use crate::problem::Cost;
use crate::random::{Draws, Purpose};
use crate::setting::Values;
use crate::solvers::Facts;

const MOST_NODES: usize = 2000;
const MOST_TIME: Duration = Duration::from_secs(10);

/// What was tried and found, or the first fault.
pub fn try_out(program: &Program, values: &Values) -> Result<Facts> {
    let settings = program.declarations.settings(values);
    let mut trial = Trial { program, settings, process: None, calls: Vec::new(), met: Met::default() };
    let tried = trial.dive().and_then(|facts| Ok([facts, trial.repeat()?].concat()));
    tried.map_err(|fault| Error::Failed(fault.to_string()))
}

struct Trial<'a> {
    program: &'a Program,
    settings: Option<Opaque>,
    process: Option<Process>,
    calls: Vec<(Question, Reply)>,
    met: Met,
}

#[derive(Default)]
struct Met {
    nodes: usize,
    solutions: usize,
    best: Option<Cost>,
    /// The first solution that beats a bound above it, but may be from another part of the tree.
    doubt: Option<String>,
}

struct Open {
    node: Opaque,
    /// The tightest bound that was given for it or above it, and the node that had it.
    floor: Option<(Cost, Opaque)>,
}

impl Open {
    fn tighten(&mut self, bound: Cost) {
        if self.floor.as_ref().is_none_or(|(floor, _)| bound > *floor) {
            self.floor = Some((bound, self.node.clone()));
        }
    }
}

impl Trial<'_> {
    fn ask(&mut self, question: &Question) -> Result<Reply, Fault> {
        let is_cancelled = &|| false;
        let process = self.process.take().map_or_else(|| self.program.new_process(is_cancelled), Ok)?;
        let (process, reply) = self.program.ask(process, question, self.settings.as_ref(), None, is_cancelled)?;
        self.process = Some(process);
        Ok(reply)
    }

    fn record(&mut self, call: Call, node: Option<&Opaque>) -> Result<Reply, Fault> {
        let question = Question { call, node: node.cloned(), incumbent: None };
        let reply = self.ask(&question)?;
        self.met.solutions += usize::from(reply.answer.value.is_some());
        self.met.best = self.met.best.into_iter().chain(reply.answer.value).min();
        self.calls.push((question, reply.clone()));
        Ok(reply)
    }

    fn dive(&mut self) -> Result<Facts, Fault> {
        let root = self.record(Call::Root, None)?.answer.node.expect("the answer was checked");
        let began = Instant::now();
        let mut draws = Draws::new(0, Purpose::Probes, 0);
        let mut open = vec![Open { node: root.clone(), floor: None }];
        let mut newest = 1;
        while !open.is_empty() && self.met.nodes < MOST_NODES && began.elapsed() < MOST_TIME {
            let among = if newest > 0 { newest } else { open.len() };
            let next = open.swap_remove(open.len() - 1 - draws.below(among as u64) as usize);
            let children = self.expand(next)?;
            newest = children.len();
            open.extend(children);
        }
        // The root's bound holds for every solution, wherever that is from.
        let of_root = self.calls[1].1.answer.bound;
        match (self.met.best, of_root) {
            (Some(best), Some(bound)) => self.contradiction(best, bound, &root),
            (Some(_), None) => Some("the root is said to be infeasible, but it came with a solution".to_owned()),
            (None, _) => None,
        }
        .map_or(Ok(()), |words| Err(self.wrong_bound(&words)))?;

        let Met { nodes, solutions, best, doubt } = &self.met;
        let whole = if open.is_empty() { ", which is the whole tree" } else { " of random dives" };
        let bounds = match (best, doubt) {
            (None, _) => "not tested, since no solution was met".to_owned(),
            (Some(_), Some(doubt)) => format!("in doubt: {doubt}; that is right only if it is from outside that node"),
            (Some(best), None) => {
                format!(
                    "hold for {}, the best worth {}",
                    counted(*solutions, "solution"),
                    self.program.scale.shown(*best)
                )
            }
        };
        Ok(vec![("tried", format!("{}{whole}", counted(*nodes, "node"))), ("bounds", bounds)])
    }

    fn expand(&mut self, mut open: Open) -> Result<Vec<Open>, Fault> {
        self.met.nodes += 1;
        let answer = self.record(Call::Bound, Some(&open.node))?.answer;
        let Some(bound) = answer.bound else { return Ok(Vec::new()) };
        open.tighten(bound);
        let is_solved = answer.value == Some(bound);
        let beaten = answer.value.zip(open.floor.as_ref());
        match beaten.and_then(|(value, (floor, node))| self.contradiction(value, *floor, node)) {
            Some(words) if is_solved => return Err(self.wrong_bound(&words)),
            doubt => self.met.doubt = self.met.doubt.take().or(doubt),
        }
        let children = match answer.children {
            _ if is_solved => None,
            Some(children) => Some(children),
            None => self.record(Call::Branch, Some(answer.node.as_ref().unwrap_or(&open.node)))?.answer.children,
        };
        let children = children.into_iter().flatten().map(|child| {
            let mut below = Open { node: child.node, floor: open.floor.clone() };
            child.bound.inspect(|&bound| below.tighten(bound));
            below
        });
        Ok(children.collect())
    }

    fn contradiction(&self, value: Cost, bound: Cost, node: &Opaque) -> Option<String> {
        let scale = self.program.scale;
        (value < bound.saturating_sub(scale.slack())).then(|| {
            let [value, bound] = [value, bound].map(|cost| scale.shown(cost));
            format!("the node {} has the bound {bound}, but leads to a solution worth {value}", excerpt(node.text()))
        })
    }

    fn wrong_bound(&self, words: &str) -> Fault {
        Fault::Failed(format!(
            "{} {}s, and has a wrong bound: {words}",
            self.program.caller.subject(),
            self.program.scale.sense()
        ))
    }

    /// A solver that keeps state gets the calls in the same order. A pure one gets them backwards, and with the best value
    /// as its incumbent wherever it has said that this changes nothing.
    fn repeat(&mut self) -> Result<Facts, Fault> {
        self.process = None;
        let is_pure = !self.program.keeps_state();
        let best = self.met.best.filter(|_| is_pure && self.program.description.reads_incumbent);
        let mut calls = std::mem::take(&mut self.calls);
        if is_pure {
            calls.reverse();
        }
        for (question, earlier) in &calls {
            let incumbent = best.filter(|_| question.node.is_some() && earlier.holds.contain(best, self.program.scale));
            let question = Question { incumbent, ..question.clone() };
            let later = self.ask(&question)?.answer;
            if later != earlier.answer {
                return Err(Fault::Failed(self.program.impurity(&question, &earlier.answer, &later)));
            }
        }
        let order = if is_pure { "backwards" } else { "in the same order" };
        Ok(vec![(
            "repeats",
            format!("a new process gave the same answers to {}, asked {order}", counted(calls.len(), "call")),
        )])
    }
}
