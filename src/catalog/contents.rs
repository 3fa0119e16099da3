//! The instances in a file, and what is known about them.

use std::path::Path;
use std::sync::OnceLock;

use super::collection::{self, Member};
use super::format::{self, Reading};
use super::problems::{Data, INSTANCES, attempts, neighbour};
use crate::error::{Error, Result};
use crate::input::{self, Document, Part};
use crate::problem::Cost;
use crate::solvers::{Bundled, Evaluation, Format, Mark, Stated};
use crate::units::Factor;

/// An instance, and what is known about it.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The bundled name, the file's stem, or the name within a collection.
    pub name: String,
    /// Its numbers.
    pub data: Data,
    /// Set whenever the numbers are those of a bundled instance.
    pub published: Option<Published>,
    /// What its file was taken for, with the reader's notes. A bundled name has no file.
    pub taken_for: Option<String>,
    pub(crate) stated: Stated,
}

/// What the literature says of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Published {
    /// `None` if there is no solution.
    pub optimum: Option<Cost>,
    pub in_paper: bool,
    /// How far above the optimum the paper's runs start, unless they start from a heuristic.
    pub(crate) paper_start: Option<Factor>,
}

/// Every bundled instance, in the order in which they are listed.
pub fn bundled() -> &'static [Bundled] {
    &INSTANCES
}

/// Reads the contents of the file called `name`, and touches no file.
pub fn parse(name: &str, bytes: &[u8], format: Option<Format>, pick: Option<&str>) -> Result<Loaded> {
    Contents::of(name, &input::decode(name, bytes)?)?.load(format, pick)
}

/// Evaluates the decoded `text` of the solution file `name`.
pub fn evaluate(data: &Data, name: &str, text: &str) -> Result<Evaluation> {
    data.evaluate(&Document::new(name, &Part::of(name, text)?))
}

/// The instances in a file, each of which is read only when it is asked for.
#[derive(Debug)]
pub struct Contents<'a> {
    file: &'a str,
    members: Vec<Member<'a>>,
}

impl<'a> Contents<'a> {
    /// Finds the instances in the decoded `text` of `file`.
    pub fn of(file: &'a str, text: &'a str) -> Result<Self> {
        if let Some(kind) = foreign_kind(text) {
            return Err(Error::input(format!("{file}:1"), format!("this is {kind}, not an instance")));
        }
        let whole = if input::is_ron(text) { Part::Ron(text) } else { Part::of(file, text)? };
        Ok(Self { file, members: collection::split(file, whole)? })
    }

    /// How many instances there are.
    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// The place, from 0, of the instance that the user picked by name or number.
    pub fn choose(&self, pick: Option<&str>) -> Result<usize> {
        collection::choose(self.file, &self.members, pick).map_err(|fault| {
            // There is no use in picking from a collection of another problem.
            let other = neighbour(&self.document(0)).filter(|other| pick.is_none() && other.mark >= Mark::Likely);
            other.map_or(fault, |other| self.document(0).error(other.finding.line, other.finding.words))
        })
    }

    /// What results call the instance at `index`.
    pub fn name(&self, index: usize) -> String {
        let stem = Path::new(self.file).file_stem().unwrap_or(self.file.as_ref()).to_string_lossy();
        match &self.members[index].name {
            _ if self.count() == 1 => stem.into_owned(),
            Some(name) => name.clone(),
            None => format!("{stem}:{}", index + 1),
        }
    }

    pub fn read(&self, index: usize, format: Option<Format>) -> Result<Reading> {
        format::read(&self.document(index), format)
    }

    /// Whether this is RON of some other kind, such as a machine or a study.
    pub fn is_other_ron(&self) -> bool {
        matches!(self.members[0].part, Part::Ron(_))
            && attempts(&self.document(0), None).iter().all(|attempt| attempt.likeness < u8::MAX)
    }

    fn document(&self, index: usize) -> Document<'_> {
        Document::new(self.file, &self.members[index].part)
    }

    pub(super) fn load(&self, format: Option<Format>, pick: Option<&str>) -> Result<Loaded> {
        let index = self.choose(pick)?;
        let Reading { data, meaning, notes, stated } = self.read(index, format)?;
        let pick = pick.filter(|_| self.count() > 1).map(|pick| format!(":{pick}")).unwrap_or_default();
        let what = format!("{}{pick}: read as {meaning} ({})", self.file, data.size());
        let published = Bundled::of(&data).map(|&Bundled { optimum, in_paper, paper_start, .. }| Published {
            optimum,
            in_paper,
            paper_start,
        });
        let taken_for = Some([vec![what], notes].concat().join("; "));
        Ok(Loaded { name: self.name(index), data, published, taken_for, stated })
    }
}

/// What a download or an export is, when it is not the file that its user took it for.
fn foreign_kind(text: &str) -> Option<&'static str> {
    let starts =
        |start: &str| text.trim_start().get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
    let kinds =
        [("<!doctype", "a web page"), ("<html", "a web page"), ("<?xml", "XML"), ("{\\rtf", "a rich-text document")];
    kinds.into_iter().find(|(start, _)| starts(start)).map(|(_, kind)| kind)
}

impl Bundled {
    /// The bundled instance that has exactly these numbers, whatever names they come with.
    pub(crate) fn of(data: &Data) -> Option<&'static Self> {
        static READ: [OnceLock<Option<Data>>; INSTANCES.len()] = [const { OnceLock::new() }; _];
        let (size, numbers) = (data.size(), |data: &Data| serde_json::to_vec(data).ok());
        let is_same = |own: &Data| own.size() == size && numbers(own) == numbers(data);
        let mut alike = bundled().iter().zip(&READ).filter(|(one, _)| one.problem == data.problem());
        alike.find(|(one, read)| read.get_or_init(|| one.data()).as_ref().is_some_and(is_same)).map(|(one, _)| one)
    }

    /// Reads it, and touches no file.
    pub(crate) fn load(&self) -> Result<Loaded> {
        Ok(Loaded { taken_for: None, ..Contents::of(self.name, self.text)?.load(None, None)? })
    }

    pub(super) fn data(&self) -> Option<Data> {
        Some(Contents::of(self.name, self.text).ok()?.read(0, None).ok()?.data)
    }
}
