//! QAPLIB's layout: the size n, two n × n matrices, perhaps a third for the linear term, and perhaps a solution.

use std::ops::Range;

use super::frame::Frame;
use super::signs::{self, is_far_too_low, looks_right};
use crate::error::Result;
use crate::input::{Document, Numbers};
use crate::problem::Cost;
use crate::solvers::evidence::{Evidence, Stated, is_permutation};
use crate::solvers::qap::QapInstance;
use crate::solvers::unused_lines::note_unread;

/// The size, the optimum and the best known value.
const LONGEST_HEADER: usize = 3;

pub(super) fn read(document: &Document, evidence: &mut Evidence) -> Result<QapInstance> {
    let numbers = document.numbers()?;
    if let Some(frame) = Frame::of(numbers, signs::stated_size(document).map(|(_, n)| n)) {
        return read_framed(document, numbers, &frame, evidence);
    }
    read_bare(document, numbers, evidence).map_err(|fault| {
        let cause = "these are triangles, and a QAP needs whole matrices; write all n numbers of each row";
        start_of_triangle(numbers).map_or(fault, |start| numbers.error(start, cause))
    })
}

/// The first of three lines that each have one number more than the last, or each one less.
fn start_of_triangle(numbers: &Numbers) -> Option<usize> {
    let lines = numbers.lines_from(numbers.width(0));
    let are_steps = |lines: &&[Range<usize>]| {
        lines[0].len().abs_diff(lines[2].len()) == 2 && lines[0].len() + lines[2].len() == 2 * lines[1].len()
    };
    // Wrapped rows above an optimum make such steps once.
    let mut steps = lines.windows(3).filter(are_steps);
    steps.next().filter(|_| steps.next().is_some()).map(|lines| lines[0].start)
}

fn read_framed(document: &Document, numbers: &Numbers, frame: &Frame, evidence: &mut Evidence) -> Result<QapInstance> {
    let n = frame.n;
    let cells = |rows: &[Range<usize>]| rows.iter().flat_map(|row| &numbers.values[row.clone()]).copied().collect();
    let mut matrices = frame.rows.chunks(n).map(cells);
    let (Some(distance), Some(flow)) = (matrices.next(), matrices.next()) else {
        let cause = format!(
            "too few numbers: this file has one matrix of {n} × {n}, and a QAP needs two; join the distances and the \
             flows in one file, one below the other"
        );
        return Err(numbers.error(numbers.values.len(), cause));
    };
    let instance = QapInstance { n, distance, flow, linear: matrices.next() };
    if frame.has_labels {
        evidence.note("the numbers that head the rows or the columns are taken for labels");
    }
    if !looks_right(&instance) && signs::claim(document).is_none() {
        evidence.doubt(numbers.line_of(0), "no matrix is symmetric or has a zero diagonal");
    }
    let line_of = |cell: usize| numbers.line_of(frame.rows[cell / n].start);
    weigh_labels(document, numbers, &instance, &frame.starts, line_of, evidence)?;
    Ok(instance)
}

/// Weighs the matrices, and accounts for the lines of words. `starts` has as many places for each matrix.
fn weigh_labels(
    document: &Document,
    numbers: &Numbers,
    instance: &QapInstance,
    starts: &[usize],
    line_of: impl Fn(usize) -> usize,
    evidence: &mut Evidence,
) -> Result<()> {
    let (own, third) = starts.split_at(if instance.linear.is_some() { starts.len() / 3 * 2 } else { starts.len() });
    let linear =
        |starts: &[usize]| numbers.labels.iter().find(|it| starts.contains(&it.start) && signs::is_linear(&it.name));
    let is_linear_named = linear(third).is_some();
    if let Some(label) = linear(own).filter(|it| it.start > 0 && !third.is_empty() && !is_linear_named) {
        evidence.object(label.line, format!("{} may be the linear term; put it below the other matrices", label.name));
    }
    let size = signs::stated_size(document).filter(|&(_, size)| size == instance.n as Cost);
    note_unread(numbers, if is_linear_named { starts } else { own }, size.as_slice(), evidence);
    signs::weigh(document, instance, is_linear_named, line_of, evidence)
}

fn read_bare(document: &Document, numbers: &Numbers, evidence: &mut Evidence) -> Result<QapInstance> {
    let (start, n) = header(document, numbers)?;
    let count = numbers.values.len();
    let cells = n * n;
    let found = count - start;
    let ending =
        [3, 2].into_iter().find_map(|matrices| Some((matrices, RowEnding::at(numbers, start + matrices * cells, n)?)));
    let Some((matrices, ending)) = ending else {
        let matrices = if 2 * found > 5 * cells { 3 } else { 2 };
        let aside = if found == n && n > 2 { " (this looks like a solution, not an instance)" } else { "" };
        numbers.expect_rows(start..count, matrices * n, n, &format!("{matrices} matrices of {n} × {n}{aside}"))?;
        unreachable!("numbers that are just enough have an empty ending");
    };
    let end = start + matrices * cells;
    numbers.expect_rows(start..end, matrices * n, n, "the matrices")?;
    let body = &numbers.values[start..end];
    let of = |matrix: &dyn Fn(usize) -> Vec<Cost>| QapInstance {
        n,
        distance: matrix(0),
        flow: matrix(1),
        linear: (matrices == 3).then(|| matrix(2)),
    };
    let mut instance = of(&|index| body[index * cells..][..cells].to_vec());
    let lines = numbers.lines(start..end);
    if n > 1 && lines.len() == n && lines.iter().all(|line| line.len() == matrices * n) {
        let beside = of(&|index| body.chunks(n).skip(index).step_by(matrices).flatten().copied().collect());
        let is_plain = |it: &QapInstance| it.has_zero_diagonal(&it.distance) && it.has_zero_diagonal(&it.flow);
        match (is_plain(&beside), is_plain(&instance)) {
            (true, false) => {
                evidence.note("the matrices stand side by side");
                instance = beside;
            }
            (false, true) => evidence.note("each line holds several rows"),
            _ => {
                evidence.object(numbers.line_of(start), "the matrices may stand side by side; put one below the other")
            }
        }
    } else if !numbers.keeps_rows_apart(start..end, n) {
        evidence.note(format!("its lines are not its rows: the numbers are cut into rows of {n}"));
    }
    let starts = Vec::from_iter((start..end).step_by(cells));
    weigh_labels(document, numbers, &instance, &starts, |cell| numbers.line_of(start + cell), evidence)?;
    weigh_header(document, numbers, start..end, &instance, evidence);
    weigh_lines(numbers, start..end, &instance, evidence);
    ending.weigh(numbers, end, &instance, evidence)?;
    Ok(instance)
}

/// How many numbers stand before the first matrix, and n.
fn header(document: &Document, numbers: &Numbers) -> Result<(usize, usize)> {
    let count = numbers.values.len();
    let width = numbers.width(0);
    let fits = |start: usize, n: usize| [2, 3].iter().any(|matrices| count == start + matrices * n * n);
    let is_within = |n: &usize| (1..=QapInstance::MAX_SIZE).contains(n);
    let stated = signs::stated_size(document).and_then(|(_, n)| usize::try_from(n).ok()).filter(is_within);
    if let Some(n) = stated.filter(|&n| fits(0, n) && n > 1 || numbers.values[0] != n as Cost && width == n && n > 1) {
        return Ok((0, n));
    }
    let is_rectangle = || numbers.lines_from(0).iter().all(|line| line.len() == width);
    if width > 1 && is_within(&width) && (numbers.values[0] == 0 || width > 2 && fits(0, width) && is_rectangle()) {
        return Ok((0, width));
    }
    let n = numbers.size(0, "the size n", QapInstance::MAX_SIZE)?;
    let start = match width {
        1 if numbers.width(1) == 1 && numbers.width(2) > 1 && fits(2, n) => 2,
        ..=LONGEST_HEADER => width,
        // The first matrix starts on the line of the size.
        _ => 1 + usize::from(fits(2, n)),
    };
    Ok((start, n))
}

/// Numbers of the right count may yet be no QAP.
fn weigh_header(
    document: &Document,
    numbers: &Numbers,
    body: Range<usize>,
    instance: &QapInstance,
    evidence: &mut Evidence,
) {
    let n = instance.n;
    let line = numbers.line_of(0);
    // Distances from a place to itself are zero, which durations are not.
    let has_zero_diagonal = instance.has_zero_diagonal(&instance.distance);
    if let Some((line, size)) = signs::stated_size(document).filter(|&(_, size)| size != n as Cost) {
        evidence.note(format!("line {line} speaks of the size {size}, but the matrices have {n}"));
    }
    evidence.is_typical = body.start == 1 && has_zero_diagonal && instance.is_symmetric(&instance.distance) && n > 2;
    let keeps_rows = numbers.keeps_rows_apart(body.clone(), n);
    if body.start == 0 && !keeps_rows && signs::stated_size(document).is_none() {
        evidence.object(line, format!("no line gives a size, and the rows do not all have {n} numbers"));
    } else if body.start == 0 {
        evidence.note("no line gives the size; it is that of the matrices");
    }
    let is_named = signs::claim(document).is_some() || signs::stated_size(document).is_some_and(|it| it.1 == n as Cost);
    if numbers.width(0) > body.start && !has_zero_diagonal && !is_named {
        let words = "no line gives a size, and the first matrix has no zero diagonal";
        if looks_right(instance) || body.start > 0 { evidence.doubt(line, words) } else { evidence.object(line, words) }
    }
    let (second, known) = match numbers.values[..body.start] {
        [_, value] => (value, Stated::optimum(value)),
        // A negative optimum stands for a lower bound.
        [_, value, best] => (value, Stated { lower: Some(value.saturating_abs().min(best)), upper: Some(best) }),
        _ => return,
    };
    if known.upper.is_some_and(|upper| upper != 0) {
        evidence.state(known);
    }
    if !((has_zero_diagonal || is_named) && keeps_rows) && (1..=10 * n as Cost).contains(&second) {
        let words = format!("`{n} {second}` may be jobs and machines, or a size and an optimum");
        if is_far_too_low(instance, second) {
            evidence.object(line, format!("{words}, but no assignment costs as little as {second}"));
        } else if body.len() <= 2 * n * second as usize || !looks_right(instance) {
            evidence.doubt(line, words);
        }
    }
}

/// Further columns or lines may make up the count by chance, so lines longer than a row need the matrices' support.
fn weigh_lines(numbers: &Numbers, body: Range<usize>, instance: &QapInstance, evidence: &mut Evidence) {
    let n = instance.n;
    let lines = numbers.lines(body.clone());
    let Some(long) = lines.iter().find(|line| line.len() > n) else { return };
    let is_plain = |matrix: &[Cost]| instance.has_zero_diagonal(matrix) || instance.is_symmetric(matrix);
    let is_borne_out = match instance.linear {
        None => looks_right(instance) || lines.iter().all(|line| line.len() <= lines[0].len() + body.start),
        Some(_) => is_plain(&instance.distance) && is_plain(&instance.flow),
    };
    if !is_borne_out {
        let words = format!("too many numbers: this row has {}, and should have {n}", long.len());
        evidence.object(numbers.line_of(long.start), words);
    }
}

/// What stands below the matrices.
#[derive(Default)]
struct RowEnding<'a> {
    value: Option<Cost>,
    permutation: Option<&'a [Cost]>,
}

impl<'a> RowEnding<'a> {
    /// `None` unless the numbers from `start` on are nothing, a value, a permutation, or a solution as in a `.sln`.
    fn at(numbers: &'a Numbers, start: usize, n: usize) -> Option<Self> {
        let rest = numbers.values.get(start..)?;
        if rest.is_empty() {
            return Some(Self::default());
        } else if numbers.line_of(start) == numbers.line_of(start - 1)
            || n == 1
            || numbers.width(1) + numbers.width(2) < 3
        {
            return None;
        }
        let first_line = numbers.lines_from(start)[0].len();
        let is_order = |it: &[Cost]| is_permutation(it.iter().copied(), n);
        let (value, permutation) = match *rest {
            [value] => (Some(value), None),
            _ if is_order(rest) => (None, Some(rest)),
            [value, ref order @ ..] if first_line == 1 && is_order(order) => (Some(value), Some(order)),
            [ref order @ .., value] if is_order(order) => (Some(value), Some(order)),
            [size, value, ref order @ ..] if size == n as Cost && is_order(order) => (Some(value), Some(order)),
            _ => return None,
        };
        Some(Self { value, permutation })
    }

    fn weigh(self, numbers: &Numbers, start: usize, instance: &QapInstance, evidence: &mut Evidence) -> Result<()> {
        if let Some(value) = self.value {
            if is_far_too_low(instance, value) {
                let cause =
                    format!("too many numbers: {value} follows the matrices, and is too low to be their optimum");
                return Err(numbers.error(start, cause));
            }
            evidence.state(Stated::optimum(value));
        }
        if let Some(entries) = self.permutation {
            let first = Cost::from(!entries.contains(&0));
            let direct: Vec<usize> = entries.iter().map(|entry| (entry - first) as usize).collect();
            let mut inverse = vec![0; instance.n];
            direct.iter().enumerate().for_each(|(place, &facility)| inverse[facility] = place);
            let costs = [instance.cost(&direct), instance.cost(&inverse)];
            let cost = self.value.filter(|value| costs.contains(value)).unwrap_or(costs[0]);
            evidence.note(format!("the permutation below the matrices is a solution of value {cost}, and is not used"));
        }
        Ok(())
    }
}
