//! The lines around rows of numbers that a reading leaves out. Each is known to be harmless, or is named in a note.

use super::evidence::{Evidence, Stated};
use crate::input::{Field, Label, Name, Numbers, prose};
use crate::names::counted;
use crate::problem::Cost;

/// The most things that a note names.
const LONGEST_LIST: usize = 8;
/// What a number may stand behind without being data, as in `Matrix 2`.
const CAPTIONS: &[&str] = &["instance", "problem", "example", "table", "matrix", "job", "row", "seed", "version"];

/// `blocks` are the places where a label is expected, and `sizes` the lines and numbers of words that gave a size.
pub(super) fn note_unread(numbers: &Numbers, blocks: &[usize], sizes: &[(usize, Cost)], evidence: &mut Evidence) {
    let is_known = |Field { name, value }: &Field| {
        let is_size = value.whole().is_ok_and(|number| sizes.contains(&(value.line, number)));
        is_size || name.is(CAPTIONS) || Stated::is_named_by(name)
    };
    let is_harmless = |label: &Label| match prose::count_numbers(label.name.written()) {
        _ if label.is_comment => true,
        0 if label.start == 0 || blocks.contains(&label.start) => true,
        0 => label.name.is(&["eof", "end"]) || Stated::is_named_by(&label.name),
        count => prose::facts(label.line, label.name.written()).iter().filter(|fact| is_known(fact)).count() == count,
    };
    let unread = numbers.asides.iter().filter(|label| !is_harmless(label));
    evidence.notes.extend(not_used(unread.map(|label| on_its_line(&label.name, label.line)).collect()));
    evidence.notes.extend(numbers.unweighed.map(|line| format!("not used: the lines of words from line {line} on")));
}

pub(super) fn on_its_line(name: &Name, line: usize) -> String {
    format!("{name} on line {line}")
}

/// The note that names `things`, if there are any.
pub(super) fn not_used(mut things: Vec<String>) -> Option<String> {
    let more = things.len().saturating_sub(LONGEST_LIST);
    things.truncate(LONGEST_LIST);
    things.extend((more > 0).then(|| format!("and {}", counted(more, "other"))));
    (!things.is_empty()).then(|| format!("not used: {}", things.join(", ")))
}
