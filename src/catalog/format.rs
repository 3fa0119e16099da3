//! The layouts of instance files, and weighing the evidence for each.

use std::fmt;
use std::str::FromStr;

use super::problems::{Data, bundled_families, families, layouts};
use crate::error::{Error, Result};
use crate::input::Document;
use crate::names::{option, unknown};
use crate::solvers::{Certainty, Evidence, Family, Finding, Format, Layout, OtherProblem, Stated};

impl FromStr for Format {
    type Err = String;

    fn from_str(given: &str) -> Result<Self, String> {
        let name = given.trim().to_lowercase().replace(['-', '_', ' '], "");
        let found = Self::all().find(|format| format.names.contains(&name.as_str()));
        found.ok_or_else(|| unknown("format", given, Self::all().map(|format| format.names[0])))
    }
}

impl Format {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        layouts().map(|(_, layout)| layout.format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.names[0])
    }
}

/// What a file was read as.
#[derive(Clone, Debug)]
pub struct Reading {
    pub data: Data,
    /// Its problem and layout, in words.
    pub meaning: &'static str,
    /// What the reader had to decide.
    pub notes: Vec<String>,
    pub stated: Stated,
}

/// One layout's attempt at a file.
struct Attempt {
    problem: &'static str,
    format: Format,
    likeness: u8,
    evidence: Evidence,
    data: Result<Data>,
}

impl Attempt {
    fn meaning(&self) -> &'static str {
        self.evidence.meaning.unwrap_or(self.format.meaning)
    }

    /// What it took the file for, and how to ask for that.
    fn choice(&self) -> String {
        format!("{} (`{} {}`)", self.meaning(), option("format", "format"), self.format)
    }
}

/// A layout that needs naming, and that the file's own words name.
pub(super) fn named_in(document: &Document) -> Option<Format> {
    let is_named = |layout: &Layout| layout.is_named_in.is_some_and(|is_named_in| is_named_in(document));
    layouts().find(|(_, layout)| is_named(layout)).map(|(_, layout)| layout.format)
}

/// Tries the layout that was `chosen`, or else all that need no naming.
fn attempts(document: &Document, chosen: Option<Format>) -> Vec<Attempt> {
    let stated = Stated::named_in(document);
    let mut attempts = Vec::new();
    let is_tried = |layout: &Layout| chosen.map_or(layout.is_named_in.is_none(), |format| format == layout.format);
    for (family, layout) in layouts().filter(|(_, layout)| is_tried(layout)) {
        let mut evidence = Evidence { stated, ..Evidence::default() };
        let data = (layout.read)(document, &mut evidence).map(|numbers| Data { family, numbers });
        let likeness = (layout.likeness)(document);
        attempts.push(Attempt { problem: family.name, format: layout.format, likeness, evidence, data });
    }
    attempts
}

/// The families whose words and marks count. Ours know nothing of a user's layout, nor of one that needs naming.
fn judges(chosen: Option<Format>) -> impl Iterator<Item = &'static Family> {
    let mut known = bundled_families().iter().flat_map(|family| &family.layouts).filter(|it| it.is_named_in.is_none());
    let is_known = chosen.is_none_or(|format| known.any(|layout| layout.format == format));
    families().filter(move |_| is_known)
}

/// The problem, of those that are not ours, whose marks are clearest.
pub(super) fn neighbour(document: &Document, chosen: Option<Format>) -> Option<OtherProblem> {
    judges(chosen).filter_map(|family| (family.neighbour)(document)).max_by_key(|other| other.mark)
}

/// Reads one instance: in the layout that was `chosen`, or in the only one that fits beyond doubt, or else in one that
/// its words name. That comes last, so that a new layout takes no file from an old one.
pub(super) fn read(document: &Document, chosen: Option<Format>) -> Result<Reading> {
    weigh(document, chosen).or_else(|fault| match chosen {
        Some(_) => Err(fault),
        None => named_in(document).map_or_else(|| Err(with_advice(document, fault)), |it| weigh(document, Some(it))),
    })
}

/// Adds to `fault` a problem's first layout that needs naming, if the file is typical of it.
fn with_advice(document: &Document, fault: Error) -> Error {
    let untried = families().filter_map(|family| family.layouts.iter().find(|layout| layout.is_named_in.is_some()));
    let mut attempts = untried.flat_map(|layout| attempts(document, Some(layout.format)));
    match (attempts.find(|it| it.data.is_ok() && it.evidence.is_typical), fault) {
        (Some(it), Error::Input { place, cause }) => {
            Error::input(place, format!("{cause}; if it is {}, say so", it.choice()))
        }
        (_, fault) => fault,
    }
}

fn weigh(document: &Document, chosen: Option<Format>) -> Result<Reading> {
    let refuse = |finding: &Finding| Err(document.error(finding.line, &finding.words));
    let neighbour = neighbour(document, chosen);
    let marked = |mark: Certainty| neighbour.as_ref().filter(|it| it.mark >= mark).map(|it| &it.finding);
    if let Some(finding) = marked(if chosen.is_some() { Certainty::Certain } else { Certainty::Likely }) {
        return refuse(finding);
    }
    let mut attempts = attempts(document, chosen);
    let claims: Vec<_> = judges(chosen).filter_map(|family| Some((family.name, (family.claim)(document)?))).collect();
    let is_claimed = |attempt: &Attempt| claims.iter().any(|(problem, _)| *problem == attempt.problem);
    for attempt in attempts.iter_mut().filter(|attempt| !is_claimed(attempt)) {
        if let Some((_, Finding { line, words })) = claims.first() {
            if attempt.evidence.is_typical {
                attempt.evidence.note(format!("on line {line} {words}, but the numbers leave no doubt"));
            } else {
                attempt.evidence.object(*line, format!("the numbers would do for {}, but {words}", attempt.meaning()));
            }
        }
    }
    let is_possible = |it: &Attempt| it.data.is_ok() && (chosen.is_some() || it.evidence.objection.is_none());
    let is_sure = |it: &Attempt| chosen.is_some() || it.evidence.doubt.is_none();
    let (mut possible, faulty): (Vec<_>, Vec<_>) = attempts.into_iter().partition(is_possible);
    if possible.iter().any(is_sure) {
        possible.retain(is_sure);
    }
    possible.dedup_by(|one, other| one.data.as_ref().ok() == other.data.as_ref().ok());
    match (&possible[..], marked(Certainty::Possible)) {
        ([only], _) if is_sure(only) => reading(possible.remove(0), marked(Certainty::Likely)),
        ([first, ..], neighbour) => {
            let choices = Vec::from_iter(possible.iter().map(Attempt::choice)).join(" or ");
            let first_line = document.rows.as_ref().map_or(1, |rows| rows.line_of(0));
            refuse(&match (&first.evidence.doubt, neighbour) {
                (None, _) => Finding::new(first_line, format!("the file is ambiguous: it may be {choices}")),
                (Some(_), Some(it)) => Finding::new(it.line, format!("{}; but it could also be {choices}", it.words)),
                (Some(doubt), None) => Finding::new(doubt.line, format!("{}; if it is {choices}, say so", doubt.words)),
            })
        }
        ([], Some(finding)) if faulty.iter().all(|it| it.data.is_err() || !is_claimed(it)) => refuse(finding),
        ([], _) => {
            let likeliest = faulty
                .into_iter()
                .rev()
                .max_by_key(|it| (is_claimed(it), u16::from(it.likeness) + 3 * u16::from(it.data.is_ok())));
            Err(fault(document, likeliest.expect("each layout was tried")))
        }
    }
}

/// What speaks against a layout that the user chose is still said.
fn reading(attempt: Attempt, neighbour: Option<&Finding>) -> Result<Reading> {
    let meaning = attempt.meaning();
    let Evidence { mut notes, stated, objection, .. } = attempt.evidence;
    notes.dedup();
    notes.extend(stated.in_words().map(|value| format!("it states {value}")));
    let overruled = neighbour.into_iter().chain(&objection);
    let format = option("format", "format");
    notes.extend(overruled.map(|it| format!("warning: `{format}` overrules line {}: {}", it.line, it.words)));
    Ok(Reading { data: attempt.data?, meaning, notes, stated })
}

fn fault(document: &Document, attempt: Attempt) -> Error {
    let meaning = attempt.meaning();
    match (attempt.data, attempt.evidence.objection) {
        (Ok(_), Some(objection)) => document.error(objection.line, objection.words),
        (Ok(_), None) => unreachable!("a reading with nothing against it is possible"),
        // Bare numbers do not show what they were taken for.
        (Err(Error::Input { place, cause }), _) if document.rows.is_some() && !cause.starts_with("this is") => {
            Error::input(place, format!("{cause} (read as {meaning})"))
        }
        (Err(fault), _) => fault,
    }
}
