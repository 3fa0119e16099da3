//! Named values and tables, whatever syntax they came in.

use std::fmt;
use std::rc::Rc;

use super::cells;
use crate::names::quoted;

/// Words that say how a thing is counted or stored, and not what it is.
const FILLERS: &[&str] = &[
    "n", "nb", "nr", "no", "num", "number", "of", "count", "total", "the", "id", "ids", "idx", "index", "matrix",
    "mat", "list", "table", "array", "int", "long", "float", "double", "const", "static", "final", "let", "var",
    "param",
];
const COUNTERS: &[&str] = &["n", "nb", "nr", "no", "num", "number", "total"];
const YES: &[&str] = &["true", "yes", "y", "on"];
const NO: &[&str] = &["false", "no", "off", "none"];

/// A key, a column's name, a label or a remark, as words. `nbJobs`, `nb_jobs` and `Nb jobs 2` have the same.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Name(Rc<(String, Vec<String>)>);

impl Name {
    pub fn new(written: &str) -> Self {
        let mut spaced = String::new();
        let mut after_small = false;
        for letter in written.chars() {
            if !letter.is_alphabetic() || after_small && letter.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(letter.to_lowercase().filter(|_| letter.is_alphabetic()));
            after_small = letter.is_lowercase();
        }
        Self(Rc::new((written.trim().to_owned(), spaced.split_whitespace().map(str::to_owned).collect())))
    }

    pub fn written(&self) -> &str {
        &self.0.0
    }

    pub fn words(&self) -> impl DoubleEndedIterator<Item = &str> + Clone {
        self.0.1.iter().map(String::as_str)
    }

    /// Whether it has one of `words`.
    pub fn has(&self, words: &[&str]) -> bool {
        self.words().any(|word| words.contains(&word))
    }

    /// Whether it is one of `words`, apart from such as `id` and `matrix`.
    pub fn is(&self, words: &[&str]) -> bool {
        let mut telling = self.words().filter(|word| self.0.1.len() == 1 || !FILLERS.contains(word));
        telling.next().is_some_and(|word| words.contains(&word)) && telling.next().is_none()
    }

    /// Whether it has words, and none but fillers and those in `words`, which are parted by spaces.
    pub fn is_only(&self, words: &str) -> bool {
        let is_known = |word: &str| is_listed(word, words);
        self.words().any(is_known) && self.words().all(|word| is_known(word) || FILLERS.contains(&word))
    }

    /// Whether it names the number of something: `jobs`, `n_job` or `job count`, but not `job 3`.
    pub fn counts(&self, plurals: &[&str], singulars: &[&str]) -> bool {
        let (first, last) = (self.words().next(), self.words().next_back());
        let is_count = first.is_some_and(|word| COUNTERS.contains(&word)) || last == Some("count");
        self.is(plurals) || is_count && self.is(singulars)
    }

    /// The first of `phrases` that it holds, and does not deny. A phrase's last word may go on, as in a plural.
    pub fn says<'p>(&self, phrases: &[&'p str]) -> Option<&'p str> {
        let words = &self.0.1;
        let is_at = |phrase: &str, at: usize| {
            let mut wanted = phrase.split(' ').peekable();
            let mut found = words[at..].iter();
            while let Some(word) = wanted.next() {
                let is_last = wanted.peek().is_none() && word.len() > 3;
                if !found.next().is_some_and(|ours| ours == word || is_last && ours.starts_with(word)) {
                    return false;
                }
            }
            !words[at.saturating_sub(2)..at].iter().any(|word| ["not", "no", "non"].contains(&word.as_str()))
        };
        phrases.iter().copied().find(|phrase| (0..words.len()).any(|at| is_at(phrase, at)))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.written().is_empty() { out.write_str("the table") } else { out.write_str(&quoted(self.written())) }
    }
}

/// A value, and the line on which it starts.
#[derive(Clone, Debug)]
pub struct Value {
    pub line: usize,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    /// An empty cell, `null` or `None`.
    Missing,
    Whole(i64),
    /// Anything else that is no list, fractions too.
    Text(Rc<str>),
    List(Vec<Value>),
    Record(Vec<Field>),
}

/// A value with its name, which may be empty.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub value: Value,
}

impl Value {
    /// A cell that stands without quotes.
    pub(crate) fn of_cell(line: usize, cell: &str) -> Self {
        let content = match cell {
            "" | "null" | "None" | "nan" | "NaN" | "np.nan" | "_" | "-" => Content::Missing,
            _ if !cells::is_number(cell) => Content::Text(cell.into()),
            _ => cells::whole(cell).map_or_else(|_| Content::Text(cell.into()), Content::Whole),
        };
        Self { line, content }
    }

    pub fn is_missing(&self) -> bool {
        matches!(self.content, Content::Missing)
    }

    pub fn list(&self) -> Option<&[Value]> {
        if let Content::List(items) = &self.content { Some(items) } else { None }
    }

    pub fn record(&self) -> Option<&[Field]> {
        if let Content::Record(fields) = &self.content { Some(fields) } else { None }
    }

    /// The whole number, even if it stands in quotes, or why this is none.
    pub fn whole(&self) -> Result<i64, String> {
        match &self.content {
            Content::Whole(number) => Ok(*number),
            Content::Text(text) => cells::whole(text.trim()),
            Content::Missing => Err("a number is missing; write 0 if that is meant".to_owned()),
            Content::List(_) | Content::Record(_) => Err("a list stands where a number should".to_owned()),
        }
    }

    /// A number or a word as text.
    pub fn text(&self) -> Option<String> {
        match &self.content {
            Content::Whole(number) => Some(number.to_string()),
            Content::Text(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
            Content::Missing | Content::List(_) | Content::Record(_) => None,
        }
    }

    /// The items of a list, or the values of a record.
    pub fn parts(&self) -> impl Iterator<Item = &Value> {
        let fields = self.record().unwrap_or_default().iter().map(|field| &field.value);
        self.list().unwrap_or_default().iter().chain(fields)
    }

    /// How many brackets stand around its deepest number or word.
    pub fn depth(&self) -> usize {
        let is_nested = self.list().is_some() || self.record().is_some();
        usize::from(is_nested) + self.parts().map(Self::depth).max().unwrap_or(0)
    }

    /// How many numbers and words it holds.
    pub fn cells(&self) -> usize {
        if self.list().is_some() || self.record().is_some() { self.parts().map(Self::cells).sum() } else { 1 }
    }

    /// All that its lists hold, however deep.
    pub(super) fn flattened(self) -> Vec<Self> {
        match self.content {
            Content::List(items) => items.into_iter().flat_map(Self::flattened).collect(),
            _ => vec![self],
        }
    }

    /// Whether it holds nothing but zeros and empty cells.
    pub fn is_blank(&self) -> bool {
        match &self.content {
            Content::Missing | Content::Whole(0) => true,
            Content::Whole(_) => false,
            Content::Text(text) => ["", "0"].contains(&text.trim()) || is_among(text, NO),
            Content::List(_) | Content::Record(_) => self.parts().all(Self::is_blank),
        }
    }

    /// Whether it is a word for yes or no.
    pub fn is_flag(&self) -> bool {
        matches!(&self.content, Content::Text(text) if is_among(text, YES) || is_among(text, NO))
    }

    /// Whether it says yes, or is a number, a date or a table other than zero. Other words leave that open.
    pub fn is_set(&self) -> bool {
        let is_words = |text: &str| !is_among(text, YES) && !text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        !self.is_blank() && !matches!(&self.content, Content::Text(text) if is_words(text))
    }

    /// The rows of a table. A flat list is cut into rows of `width` if that is known, and otherwise at its line breaks.
    pub fn rows(&self, width: Option<usize>) -> Option<Vec<&[Value]>> {
        let items = self.list().filter(|items| !items.is_empty())?;
        if items.iter().any(|item| item.depth() > 0) {
            return items.iter().map(Self::list).collect();
        }
        Some(match width.filter(|&width| items.len().is_multiple_of(width)) {
            Some(width) => items.chunks(width).collect(),
            None => items.chunk_by(|one, next| one.line == next.line).collect(),
        })
    }
}

/// Whether `word` is one of `words`, which are parted by spaces.
pub fn is_listed(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
}
