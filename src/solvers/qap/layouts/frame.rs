//! Matrices with numbers around them that are no entries: the size above each, or the labels of rows and columns.

use std::ops::Range;

use crate::input::Numbers;
use crate::problem::Cost;
use crate::solvers::evidence::are_counted;
use crate::solvers::qap::QapInstance;

/// In smaller matrices, entries look like labels by chance.
const SMALLEST: usize = 3;

pub(super) struct Frame {
    pub n: usize,
    /// The rows of all the matrices, without their labels.
    pub rows: Vec<Range<usize>>,
    /// Where a matrix or one of the lines above it starts.
    pub starts: Vec<usize>,
    pub has_labels: bool,
}

impl Frame {
    /// `None` for two or three bare matrices. `size` is the n that words give.
    pub fn of(numbers: &Numbers, size: Option<Cost>) -> Option<Self> {
        let lines = numbers.lines_from(0);
        let width = lines.last()?.len();
        let is_possible =
            |n: &usize| (SMALLEST..=QapInstance::MAX_SIZE).contains(n) && size.is_none_or(|it| it == *n as Cost);
        let shapes = [width.saturating_sub(1), width].into_iter().filter(is_possible);
        let mut shapes = shapes.flat_map(|n| [2, 3, 1].map(|matrices| (n, matrices)));
        shapes.find_map(|(n, matrices)| {
            let has_size_on_top = numbers.values[lines[0].clone()] == [n as Cost];
            let framed = |lines| Self::of_blocks(numbers, &blocks(numbers, lines, n, matrices)?, n);
            framed(&lines).or_else(|| framed(&lines[1..]).filter(|_| has_size_on_top))
        })
    }

    fn of_blocks(numbers: &Numbers, blocks: &[&[Range<usize>]], n: usize) -> Option<Self> {
        let cells = |line: &Range<usize>| &numbers.values[line.clone()];
        let is_size = |line: &Range<usize>| line.len() <= 2 && cells(line).iter().all(|&cell| cell == n as Cost);
        // Any rising numbers are labels if they head both the rows and the columns of each matrix.
        let firsts = |rows: &[Range<usize>]| Vec::from_iter(rows.iter().map(|row| numbers.values[row.start]));
        let own = firsts(&blocks[0][blocks[0].len() - n..]);
        let heads = |block: &&[Range<usize>]| block.len() > n && cells(&block[block.len() - n - 1]).ends_with(&own);
        let has_own = blocks.len() > 1 && own.is_sorted_by(|a, b| a < b) && blocks.iter().all(heads);
        let are_labels = |labels: &[Cost]| labels.len() == n && (are_counted(labels) || has_own && labels == own);
        let is_heading =
            |line: &Range<usize>| are_labels(cells(line)) || cells(line).strip_prefix(&[0]).is_some_and(are_labels);
        let mut frame = Self { n, rows: Vec::new(), starts: Vec::new(), has_labels: false };
        for block in blocks {
            let (above, rows) = block.split_at(block.len() - n);
            let are_numbered = rows[0].len() == n + 1 && are_labels(&firsts(rows));
            let skipped = usize::from(are_numbered);
            if rows.iter().any(|row| row.len() != n + skipped) || !above.iter().all(|it| is_size(it) || is_heading(it))
            {
                return None;
            }
            frame.has_labels |= are_numbered || !above.iter().all(is_size);
            frame.starts.extend(block[..=above.len()].iter().map(|line| line.start));
            frame.rows.extend(rows.iter().map(|row| row.start + skipped..row.end));
        }
        (frame.has_labels || blocks.iter().all(|block| block.len() > n) || blocks.len() == 1).then_some(frame)
    }
}

/// The lines of each matrix, with up to two above its `n` rows. All have as many, unless one is labelled with words.
fn blocks<'a>(
    numbers: &Numbers,
    lines: &'a [Range<usize>],
    n: usize,
    matrices: usize,
) -> Option<Vec<&'a [Range<usize>]>> {
    let length = lines.len() / matrices;
    if matrices == 2 && lines.len() == 2 * n + 1 {
        let is_named = |at: usize| numbers.row_name(lines[at].start).is_some();
        let middle = if is_named(0) { n } else { is_named(n + 1).then_some(n + 1)? };
        return Some(vec![&lines[..middle], &lines[middle..]]);
    }
    (lines.len().is_multiple_of(matrices) && (n..=n + 2).contains(&length)).then(|| lines.chunks(length).collect())
}
