//! What the problems share in checking a solution that a user brings.

use super::unused_lines::{not_used, on_its_line};
use crate::error::{Error, Result};
use crate::input::{Document, Field, Name, Value, prose};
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
    /// The parts of the file that were left out.
    pub(crate) unused: Vec<String>,
}

impl Evaluation {
    /// A solution of this `value`, whose file may have `stated` one.
    pub fn of(value: Cost, stated: Option<Cost>) -> Self {
        Self { value, stated, inverse: None, note: None, unused: Vec::new() }
    }

    /// Names what else the `document` holds than the stated value and the solution, which is its rows or this `table`.
    pub(super) fn beside(mut self, document: &Document, table: Option<&Value>) -> Self {
        let fields = document.fields();
        let is_our_result =
            ["format", "best_value"].iter().all(|key| fields.iter().any(|it| it.name.written() == *key));
        let is_claim = |name: &Name, value: &Value| is_value(name) && value.whole().ok() == self.stated;
        if is_our_result {
            return self;
        }
        // A line with the size may have the value too, or a table's width.
        let is_size = |line: &Value, table: &Value| match Vec::from_iter(line.parts().map(|it| it.whole().ok()))[..] {
            [size] => size == Some(table.parts().count() as Cost),
            [size, other] => size == Some(table.parts().count() as Cost) && (other == self.stated || table.depth() > 1),
            _ => false,
        };
        for (at, Field { name, value }) in fields.into_iter().enumerate() {
            let is_used =
                table.is_some_and(|it| std::ptr::eq(it, value) || at == 0 && name.is(&["size"]) && is_size(value, it));
            if (value.list().is_some() || value.whole().is_ok()) && !is_used && !is_claim(name, value) {
                self.unused.push(on_its_line(name, value.line));
            }
        }
        let asides = document.rows.iter().flat_map(|rows| &rows.asides).filter(|label| !label.is_comment);
        let remarks = document.remarks.iter().filter(|_| document.top().is_some()).map(|(line, name)| (*line, name));
        for (line, words) in asides.map(|label| (label.line, &label.name)).chain(remarks) {
            let claims = prose::facts(line, words.written()).iter().filter(|it| is_claim(&it.name, &it.value)).count();
            if prose::count_numbers(words.written()) > claims {
                self.unused.push(on_its_line(words, line));
            }
        }
        self
    }

    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        self.note.map(str::to_owned).into_iter().chain(not_used(self.unused.clone()))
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

pub(super) fn is_value(name: &Name) -> bool {
    let words = ["value", "cost", "makespan", "cmax", "objective", "obj", "optimum", "fun", "fval", "objval"];
    let is_named = name.words().rfind(|&word| word != "found").is_some_and(|word| words.contains(&word));
    (is_named || name.says(&["schedule length"]).is_some()) && !name.has(&["starting", "initial"])
}

/// The value that a solution's file gives by name.
pub(super) fn named_value(document: &Document) -> Result<Option<Cost>> {
    // A fraction is no fact, and must not pass for no claim.
    match document.fields().into_iter().find(|field| is_value(&field.name) && field.value.text().is_some()) {
        Some(field) => document.whole(&field.value).map(Some),
        None => Ok(document.fact(is_value).map(|(_, value)| value)),
    }
}
