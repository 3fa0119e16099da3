//! The names of jobs and machines. A slip in one makes another job or machine, so it must not pass.

use rustc_hash::{FxHashMap, FxHashSet};

use super::neighbours::flexible_shop;
use crate::error::Result;
use crate::input::{Document, Value};
use crate::names::quoted;
use crate::problem::Cost;

/// A name such as `M10` or `3` as its letters and its number.
pub(super) fn numbered(name: &str) -> Option<(&str, Cost)> {
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((letters, name[letters.len()..].parse().ok()?))
}

/// `3`, `3.0` and `"3"` are one name.
pub(super) fn label(cell: &Value) -> Option<String> {
    cell.whole().ok().map(|number| number.to_string()).or_else(|| cell.text())
}

fn is_accent(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

/// A name without its case, spaces, full stop and full-width forms.
fn plain(name: &str) -> String {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
    name.trim_end_matches('.').chars().filter(|c| !c.is_whitespace()).map(narrow).flat_map(char::to_lowercase).collect()
}

/// The same, with `?` for a letter with an accent, which may be saved as one character or as two.
fn without_accents(name: &str) -> String {
    let mut bare = String::new();
    for c in plain(name).chars() {
        if is_accent(c) {
            bare.pop();
        }
        bare.push(if c.is_ascii() { c } else { '?' });
    }
    bare
}

/// Each name once, with the line on which it first occurs. `what` is "job" or "machine".
pub(super) fn distinct<'a>(
    document: &Document,
    cells: impl Iterator<Item = &'a Value>,
    what: &str,
) -> Result<Vec<(String, usize)>> {
    let mut names = Vec::new();
    let mut spellings = FxHashMap::default();
    let mut unaccented = FxHashMap::default();
    let mut numbers = 0;
    let mut words = Vec::new();
    for cell in cells {
        let name = label(cell).ok_or_else(|| document.error(cell.line, format!("this operation names no {what}")))?;
        if cell.whole().is_ok() {
            numbers += 1
        } else {
            words.push(cell)
        }
        let has_accents = name.contains(is_accent);
        unaccented.insert((without_accents(&name), has_accents), name.clone());
        let earlier = spellings.insert(plain(&name), name.clone());
        match earlier.or_else(|| unaccented.get(&(without_accents(&name), !has_accents)).cloned()) {
            None => names.push((name, cell.line)),
            Some(other) if other == name => {}
            Some(other) => {
                let cause = format!("{} and {} may be one {what}; spell it one way", quoted(&other), quoted(&name));
                return Err(document.error(cell.line, cause));
            }
        }
    }
    if what == "machine" {
        refuse_choices(document, &names)?;
    }
    match words.first().filter(|_| numbers > words.len()) {
        Some(cell) => {
            let word = quoted(&cell.text().unwrap_or_default());
            Err(document.error(cell.line, format!("{word} is no whole number, as the other {what}s are")))
        }
        None => Ok(names),
    }
}

/// A cell such as `M1|M2` is no machine's name.
fn refuse_choices(document: &Document, names: &[(String, usize)]) -> Result<()> {
    let known: FxHashSet<&str> = names.iter().map(|(name, _)| name.as_str()).collect();
    for (name, line) in names {
        let spelt = name.replace(" or ", "|");
        let is_gap = |c: char| ",;|/".contains(c) || c == ' ' && !name.contains(char::is_alphabetic);
        let parts: Vec<&str> =
            spelt.split(is_gap).map(|it| it.trim_matches([' ', '[', ']', '\''])).filter(|it| !it.is_empty()).collect();
        if parts.len() > 1
            && (spelt.contains('|')
                || parts.iter().all(|it| numbered(it).is_some())
                || parts.iter().any(|it| known.contains(it)))
        {
            return Err(document.error(*line, flexible_shop(&format!("{} is a choice of machines", quoted(name)))));
        }
    }
    Ok(())
}

/// The machines in the order of their numbers, or else in that in which they first occur.
pub(super) fn machine_names<'a>(document: &Document, cells: impl Iterator<Item = &'a Value>) -> Result<Vec<String>> {
    let mut names: Vec<String> = distinct(document, cells, "machine")?.into_iter().map(|(name, _)| name).collect();
    if names.iter().all(|name| numbered(name).is_some()) {
        names.sort_by(|one, other| numbered(one).cmp(&numbered(other)));
    }
    Ok(names)
}
