//! A problem as the catalog knows it: its named instances, the readers of its files, and its settings.

use std::borrow::Cow;
use std::sync::Arc;

use super::evidence::{Evidence, Finding, OtherProblem};
use super::interface::InstanceData;
use crate::error::Result;
use crate::input::Document;
use crate::problem::Cost;
use crate::setting::Key;
use crate::units::Factor;

/// All the instances of one problem. [`Registry::problem`](crate::registry::Registry::problem) takes it.
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// It is part of the digest of each instance, so it can never change.
    pub(crate) stored_as: &'static str,
    pub(crate) keys: Vec<Key>,
    pub(crate) instances: Vec<NamedInstance>,
    pub(crate) layouts: Vec<Layout>,
    pub(crate) timed: Vec<Searches>,
    pub(crate) predicted: Vec<Searches>,
    /// Labels that stand once in an instance, below its first line of numbers. A second one shows a collection.
    pub(crate) opening_labels: &'static [&'static str],
    /// Words in a file that say that it holds this problem, and so speak against the others.
    pub(crate) claim: fn(&Document) -> Option<Finding>,
    /// The marks of a problem that is not ours, and could be taken for this one.
    pub(crate) neighbour: fn(&Document) -> Option<OtherProblem>,
}

impl Family {
    /// `name` is one word, for `meiko list` and ensemble files. `title` heads its instances in the explorer.
    pub fn new(name: &'static str, title: &'static str) -> Self {
        Self {
            name,
            title,
            stored_as: name,
            keys: Vec::new(),
            instances: Vec::new(),
            layouts: Vec::new(),
            timed: Vec::new(),
            predicted: Vec::new(),
            opening_labels: &[],
            claim: |_| None,
            neighbour: |_| None,
        }
    }

    /// Adds settings that its problem reads, and kinds of work that it counts.
    #[must_use]
    pub fn settings(mut self, keys: &[Key]) -> Self {
        self.keys.extend(keys);
        self
    }

    /// Adds instances that need no file.
    #[must_use]
    pub fn instances(mut self, instances: impl IntoIterator<Item = NamedInstance>) -> Self {
        self.instances.extend(instances.into_iter().map(|one| NamedInstance { problem: self.name, ..one }));
        self
    }

    /// Adds a layout of its files.
    #[must_use]
    pub fn reader<T: InstanceData>(mut self, reader: Reader<T>) -> Self {
        let Reader { format, read, likeness, recognises, is_named_in } = reader;
        let read = move |document: &Document, evidence: &mut Evidence| Ok(Arc::new(read(document, evidence)?) as _);
        self.layouts.push(Layout { format, read: Box::new(read), likeness, recognises, is_named_in });
        self
    }

    /// Adds searches to which `calibrate --this-computer` fits the costs. Between them, the kinds of work should come in
    /// different mixes. A long search is cut short.
    ///
    /// `instance` is a name, or the text of a file. Each combination of `settings`, such as
    /// `tests=full,pure strategy=lazy-dfs`, is one search.
    #[must_use]
    pub fn timed(mut self, instance: &'static str, settings: &'static str) -> Self {
        self.timed.push(Searches { instance, settings });
        self
    }

    /// The same for searches that check those costs. None of their instances should be timed.
    #[must_use]
    pub fn predicted(mut self, instance: &'static str, settings: &'static str) -> Self {
        self.predicted.push(Searches { instance, settings });
        self
    }
}

/// What [`Family::timed`] was given.
pub struct Searches {
    pub instance: &'static str,
    pub settings: &'static str,
}

/// An instance that needs no file.
#[derive(Clone)]
#[non_exhaustive]
pub struct NamedInstance {
    /// What commands call it.
    pub name: &'static str,
    /// The name of its family.
    pub problem: &'static str,
    pub(crate) size: Cow<'static, str>,
    pub(crate) published: Option<Published>,
    pub(crate) credit: &'static str,
    pub(crate) content: InstanceSource,
}

#[derive(Clone)]
pub enum InstanceSource {
    /// In the first layout of its family, and read only when it is needed.
    Text(&'static str),
    Data(Arc<dyn InstanceData>),
}

/// What the literature says of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Published {
    /// `None` if there is no solution.
    pub optimum: Option<Cost>,
    pub in_paper: bool,
    /// How far above the optimum the paper's runs start, unless they start from a heuristic.
    pub paper_start: Option<Factor>,
}

impl NamedInstance {
    /// `data` under this name.
    pub fn new(name: &'static str, data: impl InstanceData) -> Self {
        let size = data.size().into();
        Self { name, problem: "", size, published: None, credit: "", content: InstanceSource::Data(Arc::new(data)) }
    }

    /// The text of a file in the first layout of its family. `size` is for lists.
    pub fn of_text(name: &'static str, size: &'static str, text: &'static str) -> Self {
        Self { name, problem: "", size: size.into(), published: None, credit: "", content: InstanceSource::Text(text) }
    }

    /// Gives its optimum under every setting, or `None` if it has no solution. A start such as `+2%` then needs no search.
    #[must_use]
    pub fn optimum(self, optimum: Option<Cost>) -> Self {
        Self { published: Some(Published { optimum, in_paper: false, paper_start: None }), ..self }
    }

    /// Says who made it.
    #[must_use]
    pub fn credit(self, credit: &'static str) -> Self {
        Self { credit, ..self }
    }

    pub(super) fn in_paper(self, paper_start: Option<Factor>) -> Self {
        Self { published: self.published.map(|known| Published { in_paper: true, paper_start, ..known }), ..self }
    }
}

/// The entry for a file under `instances/`.
macro_rules! bundled {
    ($name:literal, $extension:literal, $size:literal, $optimum:expr, $credit:expr) => {{
        let text = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/instances/", $name, ".", $extension));
        $crate::solvers::NamedInstance::of_text($name, $size, text).optimum($optimum).credit($credit)
    }};
}
pub(super) use bundled;

/// The name of a layout of instance files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// What a user may call it. The first is the one shown.
    pub(crate) names: &'static [&'static str],
    /// What a file of this layout is, for messages.
    pub(crate) meaning: &'static str,
}

/// The reader of one layout of files.
pub struct Reader<T> {
    pub(crate) format: Format,
    read: fn(&Document, &mut Evidence) -> Result<T>,
    likeness: fn(&Document) -> u8,
    recognises: fn(&str) -> bool,
    is_named_in: Option<fn(&Document) -> bool>,
}

impl<T> Reader<T> {
    /// `names` are those of the layout, in lower-case letters and digits. `meaning` ends "the file was read as".
    ///
    /// `read` reads what it can, and leaves it to the evidence to say how far that is to be believed. Unless a user
    /// names the layout, every reader tries a file, and it is taken only if one alone is sure of it.
    pub const fn new(
        names: &'static [&'static str],
        meaning: &'static str,
        read: fn(&Document, &mut Evidence) -> Result<T>,
    ) -> Self {
        Self { format: Format { names, meaning }, read, likeness: |_| 0, recognises: |_| false, is_named_in: None }
    }

    /// Says how much a file resembles this layout, from 0 to about 9. A faulty one is explained in terms of the likeliest.
    #[must_use]
    pub const fn likeness(self, likeness: fn(&Document) -> u8) -> Self {
        Self { likeness, ..self }
    }

    /// Says which texts are certainly in this layout, such as by their first word. No other reader then looks at them.
    #[must_use]
    pub const fn recognising(self, recognises: fn(&str) -> bool) -> Self {
        Self { recognises, ..self }
    }

    /// For a layout whose numbers could be anything. It is tried only if the user names it, or if no other layout reads a
    /// file and `is_named_in` finds that its words do. No other problem then speaks against it, so its reader refuses
    /// its own variants.
    #[must_use]
    pub const fn only_if_named(self, is_named_in: fn(&Document) -> bool) -> Self {
        Self { is_named_in: Some(is_named_in), ..self }
    }
}

type Read = dyn Fn(&Document, &mut Evidence) -> Result<Arc<dyn InstanceData>> + Send + Sync;

/// A [`Reader`] with its type hidden.
pub struct Layout {
    pub format: Format,
    pub read: Box<Read>,
    pub likeness: fn(&Document) -> u8,
    pub recognises: fn(&str) -> bool,
    pub is_named_in: Option<fn(&Document) -> bool>,
}
