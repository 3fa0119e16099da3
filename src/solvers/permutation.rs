//! A permutation that a user brings: as in QAPLIB's `.sln` files, or by name as in JSON.

use super::solution::{Evaluation, infeasible, named_solution, named_value};
use crate::error::Result;
use crate::input::{Document, Numbers};
use crate::names::counted;
use crate::problem::Cost;

/// Reads a permutation of `n` items, which may be named by one of `words`. `worth` is given it counted from 0.
pub(super) fn evaluate(
    document: &Document,
    n: usize,
    words: &[&str],
    worth: impl Fn(&[usize]) -> Evaluation,
) -> Result<Evaluation> {
    let named = named_value(document)?;
    let evaluation = |entries: &[Cost], stated| {
        let note = entries.contains(&0).then_some("the permutation is counted from 0");
        from_zero(entries, n).map(|items| Evaluation { stated, note, ..worth(&items) })
    };
    if document.top().is_none() {
        let numbers = document.numbers()?;
        let (entries, stated) = split(numbers, n)?;
        return evaluation(&numbers.values[entries.clone()], stated.or(named))
            .map(|found| found.beside(document, None))
            .map_err(|(at, cause)| numbers.error(entries.start + at, cause));
    }
    let solution = named_solution(document, words)?;
    let entries = solution.parts().map(|entry| document.whole(entry)).collect::<Result<Vec<_>>>()?;
    let header = document.fields().into_iter().find(|field| field.name.is(&["size"]));
    let stated = named.or_else(|| header?.value.parts().nth(1)?.whole().ok());
    evaluation(&entries, stated)
        .map(|found| found.beside(document, Some(solution)))
        .map_err(|(_, cause)| infeasible(document.file, cause))
}

/// Where the permutation lies, and the value. The size and the value stand above it, or the value below, or neither.
fn split(numbers: &Numbers, n: usize) -> Result<(std::ops::Range<usize>, Option<Cost>)> {
    let values = &numbers.values;
    let size = n as Cost;
    let count = numbers.values.len();
    let has_pair_on_top = numbers.width(0) == 2 && numbers.width(1) > 2;
    if has_pair_on_top && values[0] != size || count == n + 2 && numbers.width(0) <= 2 && values[0] != size {
        return Err(numbers.error(0, format!("the solution is for size {}, and the instance has size {n}", values[0])));
    }
    Ok(if count == n + 2 && numbers.width(0) == 1 && numbers.width(1) == n && n > 1 {
        (1..n + 1, Some(values[n + 1]))
    } else if has_pair_on_top || count == n + 2 && values[0] == size {
        (2..count, Some(values[1]))
    } else if count == n + 1 && numbers.width(0) == 1 {
        (1..count, Some(values[0]).filter(|&value| value != size))
    } else if count == n + 1 && numbers.line_of(n) > numbers.line_of(n - 1) {
        (0..n, Some(values[n]))
    } else {
        (0..count, None)
    })
}

/// The `entries` counted from 0, or the place of the one that makes them no permutation, and why.
fn from_zero(entries: &[Cost], n: usize) -> Result<Vec<usize>, (usize, String)> {
    if entries.len() != n {
        let fault = if entries.len() < n { "few" } else { "many" };
        let cause =
            format!("too {fault} numbers: it places {}, and the instance has {n}", counted(entries.len(), "item"));
        return Err((n, cause));
    }
    let first = Cost::from(!entries.contains(&0));
    let last = first + n as Cost - 1;
    let mut is_placed = vec![false; n];
    for (at, &entry) in entries.iter().enumerate() {
        if !(first..=last).contains(&entry) {
            return Err((at, format!("{entry} is out of range: a permutation has the numbers {first} to {last}")));
        }
        if std::mem::replace(&mut is_placed[(entry - first) as usize], true) {
            return Err((at, format!("{entry} comes twice, so this is no permutation")));
        }
    }
    Ok(entries.iter().map(|entry| (entry - first) as usize).collect())
}
