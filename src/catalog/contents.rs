//! The instances in a file, and what is known about them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::collection::{self, Member};
use super::format::{self, Reading, neighbour};
use super::problems::{Data, families, layouts, named_instances};
use crate::error::{Error, Result};
use crate::input::{self, Document, Part};
use crate::solvers::{
    Certainty, Evaluation, Family, Format, InstanceData, InstanceSource, NamedInstance, Published, Stated,
};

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

impl Loaded {
    /// An instance that is in no list, of a `family` that is then kept until the program ends.
    pub fn unlisted(name: String, family: Family, numbers: Arc<dyn InstanceData>, taken_for: String) -> Self {
        let data = Data { family: Box::leak(Box::new(family)), numbers };
        Self { name, data, published: None, taken_for: Some(taken_for), stated: Stated::default() }
    }
}

/// Reads the contents of the file called `name`, and touches no file.
pub fn parse(name: &str, bytes: &[u8], format: Option<Format>, pick: Option<&str>) -> Result<Loaded> {
    Contents::of(name, &input::decode(name, bytes)?)?.load(format, pick)
}

/// Evaluates the decoded `text` of the solution file `name`.
pub fn evaluate(data: &dyn InstanceData, name: &str, text: &str) -> Result<Evaluation> {
    if ["status  ", "nodes bounded  "].iter().all(|label| text.lines().any(|line| line.starts_with(label))) {
        return Err(Error::input(name, "this is the summary of a run; save its result with `--json`, and check that"));
    }
    // NumPy's `array([…])` and SciPy's `col_ind: array([…])` are assignments in all but their name or their sign.
    let name_of_array = if text.starts_with("array(") { "solution = " } else { "" };
    let text = name_of_array.to_owned() + &text.replace(": array(", "= array(");
    data.evaluate(&Document::new(name, &Part::of(name, &text)?))
}

/// The instances in a file, each of which is read only when it is asked for.
#[derive(Debug)]
pub struct Contents<'a> {
    file: &'a str,
    members: Vec<Member<'a>>,
    /// The layout that knows the text for its own.
    recognised: Option<Format>,
}

impl<'a> Contents<'a> {
    /// Finds the instances in the decoded `text` of `file`.
    pub fn of(file: &'a str, text: &'a str) -> Result<Self> {
        let recognised = layouts().find(|(_, layout)| (layout.recognises)(text)).map(|(_, layout)| layout.format);
        if let Some(kind) = foreign_kind(text).filter(|_| recognised.is_none()) {
            return Err(Error::input(format!("{file}:1"), format!("this is {kind}, not an instance")));
        }
        let whole = if recognised.is_some() || input::is_ron(text) { Part::Whole(text) } else { Part::of(file, text)? };
        Ok(Self { file, members: collection::split(file, whole)?, recognised })
    }

    /// How many instances there are.
    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// The place, from 0, of the instance that the user picked by name or number.
    pub fn choose(&self, pick: Option<&str>, format: Option<Format>) -> Result<usize> {
        collection::choose(self.file, &self.members, pick).map_err(|fault| {
            // There is no use in picking from a collection of another problem.
            let first = self.document(0);
            let other = neighbour(&first, format.or_else(|| format::named_in(&first)));
            let other = other.filter(|other| pick.is_none() && other.mark >= Certainty::Likely);
            other.map_or(fault, |other| first.error(other.finding.line, other.finding.words))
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
        format::read(&self.document(index), format.or(self.recognised))
    }

    /// Whether this is RON of some other kind, such as a machine or a study.
    pub fn is_other_ron(&self) -> bool {
        matches!(self.members[0].part, Part::Whole(_)) && self.recognised.is_none()
    }

    fn document(&self, index: usize) -> Document<'_> {
        Document::new(self.file, &self.members[index].part)
    }

    pub(super) fn load(&self, format: Option<Format>, pick: Option<&str>) -> Result<Loaded> {
        let index = self.choose(pick, format)?;
        let Reading { data, meaning, notes, stated } = self.read(index, format)?;
        let pick = pick.filter(|_| self.count() > 1).map(|pick| format!(":{pick}")).unwrap_or_default();
        let what = format!("{}{pick}: read as {meaning} ({})", self.file, data.size());
        let published = NamedInstance::of(&data).and_then(|named| named.published);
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

impl NamedInstance {
    /// The one that has exactly these numbers, whatever names they come with.
    pub(crate) fn of(data: &Data) -> Option<&'static Self> {
        static HASHES: Mutex<BTreeMap<&str, Option<String>>> = Mutex::new(BTreeMap::new());
        let wanted = Some(data.hash());
        let mut hashes = HASHES.lock().unwrap_or_else(PoisonError::into_inner);
        named_instances()
            .filter(|one| one.problem == data.family.name)
            .find(|one| *hashes.entry(one.name).or_insert_with(|| Some(one.read(None).ok()?.data.hash())) == wanted)
    }

    /// Touches no file.
    pub(crate) fn read(&self, format: Option<Format>) -> Result<Reading> {
        let family = families().find(|family| family.name == self.problem).expect("an instance is found in its family");
        match &self.content {
            InstanceSource::Text(text) => {
                let own = family.layouts.first().map(|layout| layout.format);
                Contents::of(self.name, text)?.read(0, format.or(own))
            }
            InstanceSource::Data(numbers) => {
                let data = Data { family, numbers: Arc::clone(numbers) };
                Ok(Reading { data, meaning: family.title, notes: Vec::new(), stated: Stated::default() })
            }
        }
    }

    pub(crate) fn load(&self, format: Option<Format>) -> Result<Loaded> {
        let Reading { data, stated, .. } = self.read(format)?;
        Ok(Loaded { name: self.name.to_owned(), data, published: self.published, taken_for: None, stated })
    }
}
