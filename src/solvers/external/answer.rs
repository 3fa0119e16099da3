//! A solver's answer once it is checked, with costs in place of its numbers.

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::Number;
use sha2::{Digest, Sha256};

use super::protocol::{AnswerLine, Call, ChildLine, Opaque};
use crate::names::unknown;
use crate::problem::Cost;
use crate::units::Fixed;
use crate::value_scale::ValueScale;

#[derive(Clone, Debug)]
pub struct Question {
    pub call: Call,
    /// The call for the root has none.
    pub node: Option<Opaque>,
    /// `None` also if the solver reads none.
    pub incumbent: Option<Cost>,
}

/// All that a pure solver must give again.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// The root, or the node as bounding left it.
    pub node: Option<Opaque>,
    /// `None` if the node is infeasible, or if the call was not for a bound.
    pub bound: Option<Cost>,
    pub value: Option<Cost>,
    pub solution: Option<Opaque>,
    pub children: Option<Vec<Child>>,
    /// By the places of the kinds that the solver declared.
    pub work: Vec<(usize, u64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Child {
    pub node: Opaque,
    pub bound: Option<Cost>,
    pub name: Option<String>,
    pub extra_bytes: u64,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub answer: Answer,
    pub holds: Incumbents,
    pub time: Duration,
}

/// The incumbents under which a call would have gone the same way. They are values, negated if greater ones are better,
/// since the solver compared those and not costs.
#[derive(Clone, Copy, Debug)]
pub struct Incumbents {
    above: f64,
    at_most: f64,
}

impl Incumbents {
    /// Without a list of the values that `incumbent` was `compared` with, all of it was read.
    fn like(incumbent: Option<Cost>, compared: Option<&[f64]>, scale: ValueScale) -> Self {
        let own = position(incumbent, scale);
        let Some(compared) = compared else { return Self { above: own.next_down(), at_most: own } };
        let values = || compared.iter().map(|&value| if scale.maximises() { -value } else { value });
        Self {
            above: values().filter(|&value| value < own).fold(f64::NEG_INFINITY, f64::max),
            at_most: values().filter(|&value| value >= own).fold(f64::INFINITY, f64::min),
        }
    }

    pub fn contain(self, incumbent: Option<Cost>, scale: ValueScale) -> bool {
        let position = position(incumbent, scale);
        self.above < position && position <= self.at_most
    }
}

fn position(incumbent: Option<Cost>, scale: ValueScale) -> f64 {
    incumbent.map_or(f64::INFINITY, |cost| scale.distance(cost).to_f64())
}

impl Reply {
    /// `kinds` are the names of the declared kinds of work, and `waited` is the call's time unless the solver gives one.
    /// An error is words that follow "the solver".
    pub fn of(
        line: AnswerLine,
        question: &Question,
        scale: ValueScale,
        kinds: &[&str],
        waited: Duration,
    ) -> Result<Self, String> {
        check_fields(&line, question.call)?;
        let time = line.seconds.map_or(Ok(waited), |seconds| {
            Duration::try_from_secs_f64(seconds).map_err(|_| format!("said that it took {seconds} seconds"))
        })?;
        let child = |ChildLine { node, bound, name, extra_bytes }| Child {
            node,
            bound: bound.map(|bound| bound_cost(&bound, scale)),
            name,
            extra_bytes,
        };
        let answer = Answer {
            node: line.node,
            bound: line.bound.map(|bound| bound_cost(&bound, scale)),
            value: line.value.map(|value| value_cost(&value, scale)).transpose()?,
            solution: line.solution,
            children: line.children.map(|children| children.into_iter().map(child).collect()),
            work: work(line.work.unwrap_or_default(), kinds)?,
        };
        Ok(Self { answer, holds: Incumbents::like(question.incumbent, line.compared.as_deref(), scale), time })
    }
}

fn check_fields(line: &AnswerLine, call: Call) -> Result<(), String> {
    let is_judged = line.bound.is_some() || line.infeasible;
    let fault = match call {
        _ if line.solution.is_some() && line.value.is_none() => "gave a `solution` without its `value`",
        Call::Root if line.node.is_none() => "gave no `node`",
        Call::Root if is_judged || line.children.is_some() => "gave more than a `node`, a `value` and a `solution`",
        Call::Bound if !is_judged => "gave no `bound`, and did not say `infeasible`",
        Call::Bound if line.infeasible && (line.bound.is_some() || line.value.is_some()) => {
            "said `infeasible`, and also gave a `bound` or a `value`"
        }
        Call::Branch if line.children.is_none() => "gave no `children`",
        Call::Branch if is_judged || line.value.is_some() || line.node.is_some() => "gave more than `children`",
        _ => return Ok(()),
    };
    Err(fault.to_owned())
}

fn cost(number: &Number, scale: ValueScale) -> Option<Cost> {
    match number.as_i128() {
        Some(digits) => scale.cost_of(Fixed { digits, decimals: 0 }),
        None => scale.cost(number.as_f64()?),
    }
}

fn value_cost(value: &Number, scale: ValueScale) -> Result<Cost, String> {
    cost(value, scale).filter(|&cost| cost > Cost::MIN && cost < Cost::MAX).ok_or_else(|| {
        let [step, largest] = [1, Cost::MAX].map(|costs| scale.distance(costs).to_f64());
        format!("gave the value {value}, but with a tolerance of {step} values must be within {largest:.1e} of zero")
    })
}

/// A bound beyond all costs says no less than the last of them.
fn bound_cost(bound: &Number, scale: ValueScale) -> Cost {
    let is_negative = bound.as_f64().is_some_and(|bound| bound < 0.0);
    cost(bound, scale).unwrap_or(if is_negative == scale.maximises() { Cost::MAX } else { Cost::MIN })
}

fn work(counts: BTreeMap<String, u64>, kinds: &[&str]) -> Result<Vec<(usize, u64)>, String> {
    let place = |name: &str| {
        kinds.iter().position(|kind| *kind == name).ok_or_else(|| {
            format!("counted an {}; it must declare each under `work`", unknown("kind of work", name, kinds.to_vec()))
        })
    };
    counts.into_iter().filter(|&(_, count)| count > 0).map(|(name, count)| Ok((place(&name)?, count))).collect()
}

impl Answer {
    /// Names this call in a file of timings, so it can never change. Calls that go differently are timed apart.
    pub fn key(&self, subject: &str, question: &Question) -> [u8; 16] {
        let children = self.children.iter().flatten().map(|child| (&child.node, child.bound));
        let given = (&self.node, self.bound, self.value, Vec::from_iter(children));
        let text = serde_json::to_vec(&(subject, question.call, &question.node, given)).expect("it is plain data");
        *Sha256::digest(text).first_chunk().expect("a hash is longer than a key")
    }

    /// About what it holds on the heap.
    pub fn host_bytes(&self) -> u64 {
        let of_text = |text: &Opaque| text.text().len() + 32;
        let of_child =
            |child: &Child| size_of::<Child>() + of_text(&child.node) + child.name.as_deref().map_or(0, str::len);
        let of_texts: usize = self.node.iter().chain(&self.solution).map(of_text).sum();
        (of_texts + self.children.iter().flatten().map(of_child).sum::<usize>() + 16 * self.work.capacity()) as u64
    }

    /// Says how `other` differs.
    pub fn difference(&self, other: &Self, scale: ValueScale) -> String {
        let number = |cost: Option<Cost>| cost.map_or_else(|| "none".to_owned(), |cost| scale.shown(cost).to_string());
        if self.bound != other.bound {
            format!("the bound was {} and then {}", number(self.bound), number(other.bound))
        } else if self.value != other.value {
            format!("the value was {} and then {}", number(self.value), number(other.value))
        } else if self.solution != other.solution {
            "the solutions differ".to_owned()
        } else if self.children != other.children {
            "the children differ".to_owned()
        } else if self.node != other.node {
            "the nodes that it gave back differ".to_owned()
        } else {
            "the counted work differs".to_owned()
        }
    }
}
