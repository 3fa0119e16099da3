//! The ways in which people write a job shop down, and the problems that look like one.

mod assembly;
mod flexible;
mod header;
mod lists;
mod matrices;
mod naming;
mod neighbours;
mod operations;
mod pairs;
mod reach;
mod surplus;
mod tables;
mod timetable;
mod variants;
mod words;

use super::ShopInstance;
use crate::error::Result;
use crate::input::Document;
use crate::problem::Cost;
use crate::solvers::{Evidence, OtherProblem, Reader};
pub(super) use timetable::{Timetable, lists_machines, read_timetable};
pub(super) use words::claim;

pub(super) const STANDARD: Reader<ShopInstance> = Reader::new(
    &["jobshop", "standard", "orlib", "jsplib"],
    "a job shop in the standard layout",
    |document, evidence| by_names(document, evidence).unwrap_or_else(|| pairs::read(document, evidence)),
)
.likeness(|document| match document.top() {
    Some(_) => 2,
    None => 1 + 4 * u8::from(has_rows_of(document, 2)),
});

pub(super) const TAILLARD: Reader<ShopInstance> =
    Reader::new(&["taillard"], "a job shop in Taillard's layout", |document, evidence| {
        by_names(document, evidence).unwrap_or_else(|| matrices::read(document, evidence))
    })
    .likeness(|document| match &document.rows {
        Some(rows) if matrices::Labels::of(rows).times.is_some() => 7,
        Some(rows) if has_rows_of(document, 1) && rows.values[rows.width(0)] != 0 => 4,
        Some(_) | None => 0,
    });

/// The clearest marks of another problem. Of two as clear, the other kind of shop tells more.
pub(super) fn neighbour(document: &Document) -> Option<OtherProblem> {
    surplus::find(document).into_iter().chain(neighbours::neighbour(document)).max_by_key(|other| other.mark)
}

/// A file that names its parts is read by those names, whichever layout was asked for.
fn by_names(document: &Document, evidence: &mut Evidence) -> Option<Result<ShopInstance>> {
    if let Some(fields) = document.top() {
        return Some(tables::read(document, fields, evidence));
    } else if let Some(columns) = document.columns.as_ref().filter(|columns| words::are_ours(columns)) {
        return Some(tables::read_columns(document, columns, evidence));
    }
    let labels = matrices::Labels::of(document.rows.as_ref()?);
    (labels.times.is_some() && labels.machines.is_some()).then(|| {
        evidence.meaning = Some(TAILLARD.format.meaning);
        matrices::read(document, evidence)
    })
}

/// Whether the first row has so many numbers for each machine.
fn has_rows_of(document: &Document, each: Cost) -> bool {
    document.rows.as_ref().is_some_and(|it| it.width(1) > 0 && it.width(1) as Cost == it.values[1].saturating_mul(each))
}
