//! A QAP as named tables: two square ones, and perhaps a third for the linear term.

use super::signs::{self, is_distance, is_flow, is_linear};
use crate::error::Result;
use crate::input::{Document, Name, Value, within_limit};
use crate::solvers::evidence::Evidence;
use crate::solvers::qap::QapInstance;
use crate::solvers::unused_values::{UsedValues, Vocabulary};

const PARTS: &str = "n size dimension dim facility facilities location locations department departments set range \
                     instance qap qaplib quadratic assignment problem";

struct NamedMatrix<'a> {
    name: &'a Name,
    table: &'a Value,
    rows: Vec<&'a [Value]>,
}

pub(super) fn read(document: &Document, evidence: &mut Evidence) -> Result<QapInstance> {
    evidence.meaning = Some("a QAP in named tables");
    let stated = signs::stated_size(document);
    let mut matrices = find(document, stated.and_then(|(_, n)| usize::try_from(n).ok()));
    let Some(first) = matrices.first().filter(|_| matrices.len() > 1) else {
        let found = matrices.first().map_or_else(|| "none".to_owned(), |only| format!("only {}", only.name));
        return Err(document
            .error(1, format!("a QAP needs two square tables, of flows and of distances, and this file has {found}")));
    };
    let n = within_limit(first.rows.len() as i64, "the size n", QapInstance::MAX_SIZE);
    let n = n.map_err(|cause| document.error(first.table.line, cause))?;
    if let Some((line, size)) = stated.filter(|&(_, size)| size != n as i64) {
        return Err(document.error(line, format!("the size is {size}, but {} has {n} rows", first.name)));
    }
    let flows = matrices.iter().filter(|it| is_flow(it.name) && !is_linear(it.name)).count();
    if let Some(extra) = matrices.get(3).or(matrices.get(2).filter(|_| flows > 1)) {
        let why = format!("it has {} square tables", matrices.len());
        return Err(document.error(extra.table.line, signs::several_objectives(&why)));
    }
    let has_roles = |it: &NamedMatrix| is_flow(it.name) || is_distance(it.name);
    let is_other = |at: usize| matrices.iter().filter(|it| has_roles(it)).count() == 2 && !has_roles(&matrices[at]);
    let linear = (0..matrices.len()).find(|&at| matrices.len() == 3 && (is_linear(matrices[at].name) || is_other(at)));
    if let Some(at) = linear {
        matrices[at..].rotate_left(1);
    }
    let is_swapped = is_distance(matrices[1].name) && !is_distance(matrices[0].name)
        || is_flow(matrices[0].name) && !is_flow(matrices[1].name);
    if is_swapped {
        matrices.swap(0, 1);
    }
    let cells = |matrix: &NamedMatrix| {
        let short = matrix.rows.iter().position(|row| row.len() != n);
        if matrix.rows.len() != n || short.is_some() {
            let line = short.and_then(|at| matrix.rows[at].first()).map_or(matrix.table.line, |cell| cell.line);
            return Err(document.error(line, format!("{} must have {n} rows of {n} numbers", matrix.name)));
        }
        matrix.rows.iter().copied().flatten().map(|cell| document.whole(cell)).collect::<Result<Vec<_>>>()
    };
    let distance = cells(&matrices[0])?;
    let flow = cells(&matrices[1])?;
    let linear = matrices.get(2).map(cells).transpose()?;
    let mut instance = QapInstance { n, distance, flow, linear };
    evidence.note(format!("{} holds the distances and {} the flows", matrices[0].name, matrices[1].name));
    if let Some(third) = matrices.get(2) {
        // As in QAPLIB's layout, its rows go with the matrix that the file has first.
        instance.linear =
            instance.linear.as_ref().map(|it| if is_swapped { instance.transposed(it) } else { it.clone() });
        evidence.note(format!(
            "{} has a row for each {}",
            third.name,
            if is_swapped { "facility" } else { "location" }
        ));
    }
    let is_linear_named = matrices.get(2).is_some_and(|third| is_linear(third.name));
    let line_of = |cell: usize| matrices[cell / (n * n)].rows[cell / n % n][cell % n].line;
    signs::weigh(document, &instance, is_linear_named, line_of, evidence)?;
    if !matrices.iter().any(has_roles) && !signs::looks_right(&instance) && signs::claim(document).is_none() {
        let words = "no table is named as flows or distances, is symmetric, or has a zero diagonal";
        evidence.doubt(matrices[0].table.line, words);
    }
    let mut used = UsedValues::default();
    matrices.iter().for_each(|matrix| used.mark(matrix.table));
    let vocabulary = Vocabulary { problem: "QAP", variant, is_our_goal, parts: PARTS, counts: &[n] };
    used.account_for_rest(document, document.top().unwrap_or_default(), document.asides(), &vocabulary, evidence)?;
    Ok(instance)
}

fn variant(name: &Name, value: &Value) -> Option<&'static str> {
    let is_rule = name.says(&["forbid", "prohibit", "pinned", "preassign", "pre assign", "partial match"]).is_some()
        || name.has(&["fixed"]) && !name.has(&["cost", "costs"]) && value.depth() > 0;
    (is_rule && value.is_set()).then_some("facilities that may not go everywhere")
}

fn is_our_goal(words: &Name) -> Option<bool> {
    if words.says(&["max", "maxim", "minimax", "bottleneck"]).is_some() {
        return Some(false);
    }
    words.is_only("min minimize minimise minimum cost").then_some(true)
}

/// The tables that are square or are named as ours, in the file's order.
fn find<'a>(document: &Document<'a>, size: Option<usize>) -> Vec<NamedMatrix<'a>> {
    let mut matrices = Vec::new();
    for field in document.fields().into_iter().filter(|field| field.value.list().is_some() && !field.name.is(&["size"]))
    {
        let name = &field.name;
        let is_named = is_flow(&field.name) || is_distance(&field.name);
        if variant(name, &field.value).is_some() && !is_linear(name) {
            continue;
        }
        let holds_tables = field.value.depth() == 3 && field.value.parts().all(|part| part.depth() > 0);
        let tables = if holds_tables { field.value.parts().collect() } else { vec![&field.value] };
        for table in tables {
            let side = size.unwrap_or(table.cells().isqrt());
            let rows =
                table.rows(Some(side).filter(|&side| side > 0 && (is_named || size.is_some()))).unwrap_or_default();
            let is_square = rows.iter().all(|row| row.len() == rows.len() && row.iter().all(|cell| cell.depth() == 0));
            if !rows.is_empty()
                && (is_named && (table.depth() > 1 || is_square) || is_square && (rows.len() > 1 || table.depth() > 1))
            {
                matrices.push(NamedMatrix { name, table, rows });
            }
        }
    }
    matrices
}
