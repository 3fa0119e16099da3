//! What shows that numbers are a QAP, or that they are not, in any layout.

use crate::error::Result;
use crate::input::{Document, Name, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::{Certainty, Evidence, Finding, OtherProblem, is_permutation, named_parts};
use crate::solvers::qap::QapInstance;

pub(super) fn is_distance(name: &Name) -> bool {
    name.has(&["distance", "distances", "dist", "dists"]) || name.is(&["d"])
}

pub(super) fn is_flow(name: &Name) -> bool {
    name.has(&["flow", "flows", "weight", "weights"]) && !name.has(&["shop"]) || name.is(&["f", "w"])
}

pub(super) fn is_linear(name: &Name) -> bool {
    name.has(&["linear", "fixed", "installation", "placement", "allocation", "assignment"])
}

fn is_size(name: &Name) -> bool {
    let plurals = ["n", "size", "dimension", "dim", "facilities", "locations", "departments"];
    name.counts(&plurals, &["facility", "location"])
}

/// The size n, if words give it.
pub(super) fn stated_size(document: &Document) -> Option<(usize, Cost)> {
    document.fact(is_size)
}

/// Words that say that the file holds a QAP.
pub fn claim(document: &Document) -> Option<Finding> {
    let is_place = |name: &Name| name.has(&["facilities", "facility", "locations", "location"]);
    named_parts(document, &[is_flow, is_distance, is_place]).or_else(|| {
        let (line, phrase) = document.says(&["qap", "qaplib", "quadratic assignment"])?;
        Some(Finding::new(line, format!("it speaks of `{phrase}`")))
    })
}

pub(super) fn several_objectives(why: &str) -> String {
    format!("this is a multi-objective QAP, as {why}; meiko solves one objective, so keep one flow matrix")
}

pub fn neighbour(document: &Document) -> Option<OtherProblem> {
    let found =
        |mark, line, why: &str| Some(OtherProblem { mark, finding: Finding::new(line, several_objectives(why)) });
    if let Some((line, count @ 2..)) = document.fact(|name| name.counts(&["objectives", "objs"], &["objective", "obj"]))
    {
        return found(Certainty::Certain, line, &format!("it states {count} objectives"));
    }
    if let Some((line, count)) = document.rows.as_ref().and_then(flow_matrices) {
        return found(Certainty::Likely, line, &format!("it has {count} matrices besides its distances"));
    }
    let labels = document.rows.iter().flat_map(|rows| &rows.labels);
    let mut flows: Vec<_> = labels.filter(|label| is_flow(&label.name) && !is_distance(&label.name)).collect();
    flows.dedup_by_key(|label| label.start);
    let has_three = document.rows.as_ref().is_some_and(|rows| {
        matches!(flows[..], [one, other, ..] if 2 * (other.start - one.start) < rows.values.len() - rows.width(0))
    });
    if has_three && flows.iter().all(|label| label.start > 0) {
        return found(Certainty::Likely, flows[1].line, "two of its matrices are called flows");
    }
    let phrases =
        ["mqap", "m qap", "bqap", "b qap", "multi objective", "multiobjective", "bi objective", "biobjective"];
    let (line, phrase) = document.says(&phrases)?;
    // Two matrices are one objective, whatever they were taken from.
    found(Certainty::Possible, line, &format!("it speaks of `{phrase}`"))
        .filter(|_| claim(document).is_some() || phrase.ends_with("qap"))
}

/// The line of the third matrix and the number of all but the first, if they are too many for a linear term.
fn flow_matrices(numbers: &Numbers) -> Option<(usize, usize)> {
    let values = &numbers.values;
    let n = numbers.width(1);
    let start = if values[0] == n as Cost { numbers.width(0) } else { 0 };
    let lines = numbers.lines_from(start);
    let flows = (n > 2 && lines.len().is_multiple_of(n) && lines.iter().all(|line| line.len() == n))
        .then(|| lines.len() / n)?
        .checked_sub(1)?;
    let has_zero_diagonal = values[start..].iter().step_by(n + 1).take(n).all(|&cell| cell == 0);
    (has_zero_diagonal && flows > 2).then(|| (numbers.line_of(start + 2 * n * n), flows))
}

/// Whether a matrix is symmetric or has a zero diagonal, as distances and flows nearly always do, and times do not.
pub(super) fn looks_right(instance: &QapInstance) -> bool {
    [&instance.distance, &instance.flow].iter().any(|it| instance.has_zero_diagonal(it) || instance.is_symmetric(it))
}

/// Weighs what the matrices themselves show. `line_of` gives the line of a cell, counted through all of them.
pub(super) fn weigh(
    document: &Document,
    instance: &QapInstance,
    is_linear_named: bool,
    line_of: impl Fn(usize) -> usize,
    evidence: &mut Evidence,
) -> Result<()> {
    let n = instance.n;
    let matrices = [Some(&instance.distance), Some(&instance.flow), instance.linear.as_ref()];
    if instance.magnitude() > QapInstance::MAX_MAGNITUDE {
        let cells = matrices.into_iter().flatten().flatten().enumerate();
        let (at, largest) = cells.min_by_key(|(_, cell)| std::cmp::Reverse(cell.unsigned_abs())).unwrap_or((0, &0));
        let limit = QapInstance::MAX_MAGNITUDE.ilog2();
        let cause = format!("with {largest} here, a cost could overflow the limit of 2^{limit}; scale the data down");
        return Err(document.error(line_of(at), cause));
    }
    for (index, (matrix, other)) in
        [(&instance.distance, &instance.flow), (&instance.flow, &instance.distance)].into_iter().enumerate()
    {
        let are_orders = n > 2 && matrix.chunks(n).all(|row| is_permutation(row.iter().copied(), n));
        if are_orders
            && !instance.has_zero_diagonal(other)
            && !instance.is_symmetric(other)
            && claim(document).is_none()
        {
            let words = "each row of this matrix is an order of machines, as in a job shop or an open shop";
            evidence.object(line_of(index * n * n), words);
        }
    }
    if let Some(third) = instance.linear.as_ref().filter(|_| !is_linear_named) {
        let is_like_flows = n > 2 && instance.has_zero_diagonal(third) && third.iter().any(|&cell| cell != 0);
        let is_announced = neighbour(document).is_some();
        if is_announced
            || is_like_flows && (instance.is_symmetric(third) || n > 3 && instance.has_zero_diagonal(&instance.flow))
        {
            let why = if is_announced { "its words say" } else { "its third matrix has the zero diagonal of flows" };
            let words = format!("{}, or name the third `linear` if it is a linear term", several_objectives(why));
            evidence.object(line_of(2 * n * n), words);
        }
        evidence.note("the third matrix is taken for a linear term");
    }
    Ok(())
}

/// Whether no cost is within a factor of two of `value`. Some publish half of a symmetric instance's cost.
pub(super) fn is_far_too_low(instance: &QapInstance, value: Cost) -> bool {
    let n = instance.n;
    let sorted = |matrix: &[Cost], on_diagonal: bool| {
        let cells = matrix.iter().enumerate().filter(|(at, _)| (at % (n + 1) == 0) == on_diagonal);
        let mut cells: Vec<Cost> = cells.map(|(_, &cell)| cell).collect();
        cells.sort_unstable();
        cells
    };
    // No assignment beats rising flows against falling distances.
    let least = |on_diagonal| {
        let (distances, flows) = (sorted(&instance.distance, on_diagonal), sorted(&instance.flow, on_diagonal));
        distances.iter().zip(flows.iter().rev()).map(|(distance, flow)| distance * flow).sum::<Cost>()
    };
    let linear = instance.linear.iter().flat_map(|matrix| matrix.chunks(n)).filter_map(|row| row.iter().min());
    let bound = least(true) + least(false) + linear.sum::<Cost>();
    bound > 0 && value < bound / 2
}
