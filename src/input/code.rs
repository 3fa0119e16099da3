//! What a line of a program does to the tables above it. Nothing is run, so no change to one may pass.

use rustc_hash::FxHashSet;

use super::value::is_listed;

/// A line is looked at no further. What it does beyond that is still noted as not read.
const LONGEST_LINE: usize = 400;
/// Methods and functions that change a table in place.
const IN_PLACE: &str = "append extend insert pop popitem remove clear sort reverse update fill resize put itemset push \
                        shift unshift splice shuffle fill_diagonal copyto putmask place swap del delete";
/// The first words of statements that neither hold data nor change any.
const IDLE: &str = "import from include using print pprint println printf fprintf disp display clc clear close end";

/// The start of `text`, up to the end of its line or a comment.
pub(super) fn first_line(text: &str) -> &str {
    let start = &text[..text.floor_char_boundary(LONGEST_LINE)];
    ["\n", "#", "% ", "// "].iter().fold(start, |line, end| line.split(end).next().unwrap_or(line)).trim()
}

/// Whether a line can be left out unsaid: it imports or prints, or it is words that have no number and name no table.
pub(super) fn is_idle(line: &str, tables: &FxHashSet<String>) -> bool {
    let is_idle = |statement: &str| {
        let first = statement.trim_start().split(|c| !is_in_name(c)).next().unwrap_or_default();
        let is_words = !statement.contains(|c: char| c.is_ascii_digit() || "=([".contains(c));
        is_listed(first, IDLE) || is_words && mentions(statement, tables).is_empty()
    };
    line.split(';').all(is_idle)
}

/// A place where a line names a table.
pub(super) struct Mention<'a> {
    pub table: &'a str,
    before: &'a str,
    after: &'a str,
}

pub(super) fn mentions<'a>(line: &'a str, tables: &FxHashSet<String>) -> Vec<Mention<'a>> {
    let mut found = Vec::new();
    for path in line.split(|c| !is_in_name(c) && c != '.') {
        let start = path.as_ptr().addr() - line.as_ptr().addr();
        let mut ends = path.match_indices('.').map(|(at, _)| at).chain([path.len()]);
        if let Some(end) = ends.find(|&end| tables.contains(&path[..end])) {
            found.push(Mention { table: &path[..end], before: &line[..start], after: &line[start + end..] });
        }
    }
    found
}

impl Mention<'_> {
    /// Whether the table or a part of it is assigned to, or is given to something that works in place.
    pub fn is_change(&self) -> bool {
        let caller = self.before.trim_end().trim_end_matches(['(', '!']).rsplit(|c| !is_in_name(c)).next();
        let mut depth = 0usize;
        let mut rest = self.after.char_indices().filter(|&(_, c)| {
            let is_outside = depth == 0 && !"[({".contains(c);
            depth = (depth + usize::from("[({".contains(c))).saturating_sub(usize::from("])}".contains(c)));
            is_outside
        });
        // Indices, members and the other names of a multiple assignment stand between the table and the operator.
        let end = rest.find(|&(_, c)| !is_in_name(c) && !"., \t".contains(c)).map_or(self.after.len(), |(at, _)| at);
        let (parts, operator) = self.after.split_at(end);
        let is_in_place = |member: &str| member.split_once('(').is_some_and(|(name, _)| is_listed(name, IN_PLACE));
        let assigned = operator.trim_start_matches(['+', '-', '*', '/', '%', '@', '&', '|', '^']);
        let is_assigned = assigned.starts_with('=') && !assigned.starts_with("==") || operator.starts_with("<-");
        let is_argument = self.before.matches(['(', '[']).count() > self.before.matches([')', ']']).count();
        caller.is_some_and(|word| is_listed(word, IN_PLACE))
            || parts.split('.').skip(1).any(is_in_place)
            || is_assigned && !is_argument && !parts.trim_start().starts_with(char::is_alphabetic)
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The line that shows a modelling language which we do not read, and what to do about it.
pub(super) fn foreign_language(text: &str) -> Option<(usize, &'static str)> {
    const AMPL: &str = "this is AMPL data, which meiko does not read; write each table without its labels, as in \
                        `flow = [[0, 7], [7, 0]]`, and a job's `machines` and `times` both in the order of its steps";
    const FACTS: &str = "these are facts for clingo or Prolog, which meiko does not read; write a table with a row for \
                         each operation under `job,step,machine,time`, or a QAP's two matrices";
    let has_definitions = text.contains(":=");
    (1..).zip(text.lines()).take(1000).find_map(|(number, line)| {
        let line = first_line(line);
        let is_single =
            line.ends_with(';') && line.split(":=").skip(1).all(|it| it.split(';').next().is_some_and(is_word));
        let is_ampl = has_definitions && line.split([' ', '\t', ':']).next() == Some("param") && line.contains(':');
        let is_fact = line.strip_suffix(").").and_then(|fact| fact.split_once('(')).is_some_and(|(name, arguments)| {
            name.starts_with(char::is_lowercase) && name.chars().all(is_in_name) && arguments.contains(',')
        });
        (is_ampl && !is_single).then_some((number, AMPL)).or(is_fact.then_some((number, FACTS)))
    })
}

fn is_word(text: &str) -> bool {
    text.trim().chars().all(is_in_name)
}
