//! What the problems share in checking a solution that a user brings.

use crate::error::{Error, Result};
use crate::input::{Document, Name, Value};
use crate::problem::Cost;

/// What a feasible solution is worth.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The value as the file stands.
    pub value: Cost,
    /// The value that the file claims.
    pub stated: Option<Cost>,
    /// For a permutation, the value of its inverse.
    pub inverse: Option<Cost>,
    /// What the reader had to decide.
    pub note: Option<&'static str>,
}

impl Evaluation {
    /// A solution of this `value`, whose file may have `stated` one.
    pub fn of(value: Cost, stated: Option<Cost>) -> Self {
        Self { value, stated, inverse: None, note: None }
    }
}

pub(super) fn infeasible(file: &str, cause: String) -> Error {
    Error::input(file, format!("this is no solution of the instance: {cause}"))
}

/// In a file with named values, the one called `solution`, else a table that has one of `words`, else the only table.
pub(super) fn named_solution<'a>(document: &Document<'a>, words: &[&str]) -> Result<&'a Value> {
    let fields = document.fields();
    let tables = fields.iter().filter(|field| field.value.list().is_some() && !field.name.is(&["size"]));
    let found = (fields.iter().find(|field| field.name.is(&["solution"]) && field.value.record().is_none()))
        .or_else(|| tables.clone().find(|field| field.name.has(words)))
        .or_else(|| tables.clone().next().filter(|_| tables.clone().count() == 1));
    let found = found.map(|field| &field.value).filter(|value| !value.is_missing());
    found.ok_or_else(|| Error::input(document.file, "this result holds no `solution`"))
}

/// The value that a solution's file gives by name.
pub(super) fn named_value(document: &Document) -> Result<Option<Cost>> {
    let is_value = |name: &Name| {
        let words = ["value", "cost", "makespan", "cmax", "objective", "obj", "optimum"];
        name.words().next_back().is_some_and(|word| words.contains(&word)) && !name.has(&["starting", "initial"])
    };
    // A fraction is no fact, and must not pass for no claim.
    match document.fields().into_iter().find(|field| is_value(&field.name) && field.value.text().is_some()) {
        Some(field) => document.whole(&field.value).map(Some),
        None => Ok(document.fact(is_value).map(|(_, value)| value)),
    }
}
