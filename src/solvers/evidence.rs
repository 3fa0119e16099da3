//! What speaks for and against a reading of a file. Each layout gathers it, and the catalog weighs it.

use crate::input::{Document, Name};
use crate::problem::Cost;

/// Something seen on a line of a file.
#[derive(Clone, Debug)]
pub struct Finding {
    pub line: usize,
    pub words: String,
}

impl Finding {
    pub fn new(line: usize, words: impl Into<String>) -> Self {
        Self { line, words: words.into() }
    }
}

/// What a layout found besides the instance.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// What the file is, if the layout's usual words do not fit it.
    pub(crate) meaning: Option<&'static str>,
    /// What the reader had to decide.
    pub(crate) notes: Vec<String>,
    pub(crate) stated: Stated,
    /// Whether the numbers have all the traits of their problem, and so outweigh words that point to another.
    pub(crate) is_typical: bool,
    /// Whether the reading is proved unable to reach the stated value.
    pub(crate) is_out_of_reach: bool,
    /// Why the file may as well be something else, or be cut short. Naming its layout is the advice.
    pub(crate) doubt: Option<Finding>,
    /// What contradicts the reading, which is then never advised.
    pub(crate) objection: Option<Finding>,
}

impl Evidence {
    /// Tells the user something that the reader had to decide.
    pub fn note(&mut self, words: impl Into<String>) {
        self.notes.push(words.into());
    }

    /// Takes `stated` for what the file says of its optimum, and names what that displaces.
    pub(super) fn state(&mut self, stated: Stated) {
        let earlier = std::mem::replace(&mut self.stated, stated);
        if let Some(words) = earlier.in_words().filter(|_| earlier.upper.or(earlier.lower) != stated.upper) {
            self.note(format!("not used: {words}, which it also states"));
        }
    }

    /// Says why the file may as well be something else. It is then read only if its layout is named.
    pub fn doubt(&mut self, line: usize, words: impl Into<String>) {
        self.doubt.get_or_insert_with(|| Finding::new(line, words));
    }

    /// Says what contradicts the reading. Its layout is then not even suggested.
    pub fn object(&mut self, line: usize, words: impl Into<String>) {
        self.objection.get_or_insert_with(|| Finding::new(line, words));
    }
}

/// A problem that is not ours, but whose files look like ours.
#[derive(Clone, Debug)]
pub struct OtherProblem {
    pub mark: Certainty,
    pub finding: Finding,
}

/// How surely a file is a neighbour's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It is refused unless one of our layouts fits beyond doubt.
    Possible,
    /// It is refused unless the user names a layout.
    Likely,
    Certain,
}

/// What the name of an optimum or a bound may end with.
const LAST_WORDS: &[&str] = &[
    "optimum",
    "optimal",
    "opt",
    "makespan",
    "cmax",
    "value",
    "cost",
    "objective",
    "solution",
    "is",
    "known",
    "best",
    "bks",
    "bound",
    "upper",
    "lower",
    "ub",
    "lb",
];
const OPTIMUM: &[&str] = &["optimum", "optimal", "opt"];
const LOWER: &[&str] = &["lower", "lb"];
const UPPER: &[&str] = &["upper", "ub", "bks", "best"];
const MAKESPAN: &[&str] = &["makespan", "cmax"];

/// What a file says of its optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stated {
    pub lower: Option<Cost>,
    pub upper: Option<Cost>,
}

impl Stated {
    pub fn optimum(value: Cost) -> Self {
        Self { lower: Some(value), upper: Some(value) }
    }

    /// The optimum and the bounds that a file names. Zero or less stands for one that is not known.
    pub fn named_in(document: &Document) -> Self {
        let find = |wanted: &dyn Fn(&Name) -> bool| {
            document.fact(|name| Self::is_named_by(name) && wanted(name)).map(|fact| fact.1).filter(|&it| it > 0)
        };
        let optimum = find(&|name| name.has(OPTIMUM) && !name.has(LOWER) && !name.has(UPPER));
        Self {
            lower: optimum.or_else(|| find(&|name| name.has(LOWER))),
            upper: optimum.or_else(|| find(&|name| name.has(UPPER) && !name.has(LOWER) || name.is(MAKESPAN))),
        }
    }

    /// Whether `name` is that of an optimum or a bound.
    pub fn is_named_by(name: &Name) -> bool {
        let is_value = name.words().next_back().is_some_and(|word| LAST_WORDS.contains(&word));
        let is_flag = name.words().next() == Some("is");
        is_value && !is_flag && (name.is(MAKESPAN) || [OPTIMUM, LOWER, UPPER].iter().any(|words| name.has(words)))
    }

    /// Whether `name` has a word for an optimum or a bound, whatever else it has.
    pub(super) fn is_mentioned_in(name: &Name) -> bool {
        [OPTIMUM, LOWER, UPPER, MAKESPAN].iter().any(|words| name.has(words))
    }

    /// "the optimum 55", "the bounds 50 and 55".
    pub fn in_words(self) -> Option<String> {
        match (self.lower, self.upper) {
            (Some(lower), Some(upper)) if lower == upper => Some(format!("the optimum {lower}")),
            (Some(lower), Some(upper)) => Some(format!("the lower bound {lower} and the upper bound {upper}")),
            (Some(lower), None) => Some(format!("the lower bound {lower}")),
            (None, Some(upper)) => Some(format!("the upper bound {upper}")),
            (None, None) => None,
        }
    }
}

/// Where a file names the parts of a problem, if it names at least two of them: one word may mean many things.
pub(super) fn named_parts(document: &Document, parts: &[fn(&Name) -> bool]) -> Option<Finding> {
    let names = document.names();
    let mut found = parts.iter().filter_map(|is_part| names.iter().find(|(_, name)| is_part(name)));
    let (line, one) = found.next()?;
    let (_, other) = found.find(|(_, name)| name != one)?;
    Some(Finding::new(*line, format!("it names {one} and {other}")))
}

/// Whether `numbers` are `count` places, each once, counted from 0 or from 1.
pub(super) fn is_permutation(numbers: impl IntoIterator<Item = Cost>, count: usize) -> bool {
    let mut sorted: Vec<Cost> = numbers.into_iter().collect();
    sorted.sort_unstable();
    sorted.len() == count && are_counted(&sorted)
}

/// Whether `numbers` count up, from 0 or from 1.
pub(super) fn are_counted(numbers: &[Cost]) -> bool {
    (0..=1).any(|first| numbers.iter().copied().eq(first..first + numbers.len() as Cost))
}
