//! The ways in which people write a QAP down, and the problem that looks like one.

mod frame;
mod rows;
mod signs;
mod tables;

use super::QapInstance;
use crate::input::Document;
use crate::problem::Cost;
use crate::solvers::Reader;
pub(super) use signs::{claim, neighbour};

pub(super) const QAPLIB: Reader<QapInstance> =
    Reader::new(&["qaplib", "qap"], "a QAP in QAPLIB's layout", |document, evidence| match document.top() {
        Some(_) => tables::read(document, evidence),
        None => rows::read(document, evidence),
    })
    .likeness(likeness);

fn likeness(document: &Document) -> u8 {
    let Some(numbers) = &document.rows else {
        let is_matrix = |value: &crate::input::Value| value.depth() == 2 && value.list().is_some();
        return 3 * u8::from(document.fields().iter().filter(|field| is_matrix(&field.value)).count() > 1);
    };
    let first = numbers.values[0];
    let second = numbers.values.get(1).copied().unwrap_or(0);
    let header = numbers.width(0);
    let is_framed = frame::Frame::of(numbers, None).is_some_and(|frame| frame.has_labels);
    if is_framed || header == 1 || header > 2 && (first == 0 || second <= 0) {
        6
    } else {
        2 * u8::from(numbers.width(1) as Cost == first || second > first.saturating_mul(10))
    }
}
