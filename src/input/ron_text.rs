//! RON files as people write them. Ron reads all of them but a title above the opening bracket, which is not RON.

use std::borrow::Cow;

use ron::error::SpannedError;
use ron::extensions::Extensions;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::error::{Error, Result};
use crate::names::unknown;

/// Our files nest a few levels deep, and the parser recurses.
const DEEPEST_NESTING: usize = 32;

/// Each value takes many times its few characters in memory. A tree of a million nodes has fewer.
const MOST_VALUES: usize = 6_000_000;

/// Whether `text` is RON, and not rows of numbers below a title such as `Data (source: a library)`.
pub fn is_ron(text: &str) -> bool {
    below_title(text).map(skip_comments).is_some_and(|body| {
        let (first, below) = body.split_once('\n').unwrap_or((body, ""));
        let is_row = |line: &str| line.trim_start().starts_with(|c: char| c.is_ascii_digit());
        first.matches('(').count() > first.matches(')').count() || first.starts_with("#!") || !below.lines().any(is_row)
    })
}

/// Parses decoded RON text, which may have a title above it and leave `Some(..)` out.
pub fn parse_ron<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    if text.matches(',').nth(MOST_VALUES).is_some() {
        return Err(Error::input(name, format!("the file has more values than the limit of {MOST_VALUES}")));
    }
    // The title is blanked, so that lines keep their numbers. The parser wants even a last `//` comment to be closed.
    let body = below_title(text).unwrap_or(text);
    let blanks = "\n".repeat(text[..text.len() - body.len()].matches('\n').count());
    let body = if blanks.is_empty() && body.ends_with('\n') { Cow::from(body) } else { (blanks + body + "\n").into() };
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.with_recursion_limit(DEEPEST_NESTING).from_str(&body).map_err(|error| explain(name, &body, error))
}

/// Reads a file's `format`. It is checked while parsing, so that a newer file is not blamed for its newer keys.
pub fn known_format<'de, const KNOWN: u32, D: serde::Deserializer<'de>>(reader: D) -> Result<u32, D::Error> {
    match serde::Deserialize::deserialize(reader)? {
        format if format == KNOWN => Ok(format),
        other => Err(serde::de::Error::custom(format!("this meiko reads such files of format {KNOWN}, not {other}"))),
    }
}

fn explain(name: &str, text: &str, SpannedError { code, span }: SpannedError) -> Error {
    let is_cut_short = span.end.line > text.trim_end().lines().count();
    let line = text.lines().nth(span.end.line.saturating_sub(1)).unwrap_or_default();
    let around: Vec<char> = line.chars().skip(span.start.col.saturating_sub(3)).take(5).collect();
    let splits_number = around.windows(3).any(|it| matches!(it, ['0'..='9', ',', '0'..='9']));
    let cause = match code {
        ron::Error::NoSuchStructField { expected, found, .. } => unknown("key", &found, expected.iter().copied()),
        ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("choice", &found, expected.iter().copied()),
        ron::Error::MissingStructField { field, .. } => format!("the key `{field}` is missing"),
        ron::Error::DuplicateStructField { field, .. } => format!("the key `{field}` is given twice"),
        ron::Error::Message(message) => message,
        _ if splits_number => "a comma ends a value here; write a thousand as 1000 or 1_000".to_owned(),
        _ if is_cut_short => "the file ends before its brackets are closed".to_owned(),
        _ if line.contains(['“', '”']) => format!("{code}; write straight quotes (\"), not curly ones"),
        _ => code.to_string(),
    };
    Error::input(format!("{name}:{}:{}", span.start.line, span.start.col), cause)
}

/// The text from the line after the title, if a structure opens there.
fn below_title(text: &str) -> Option<&str> {
    /// Each try may scan far ahead, so their number is bounded.
    const MOST_TITLE_LINES: usize = 20;
    let mut rest = text;
    for _ in 0..=MOST_TITLE_LINES {
        let start = skip_comments(rest);
        let (line, below) = start.split_once('\n').unwrap_or((start, ""));
        // A one-word title and a bracket on the next line are not one `Name(`.
        let inside = start.trim_start_matches(is_in_word).trim_start_matches([' ', '\t']).strip_prefix('(');
        let opens = inside.map(skip_comments).is_some_and(|inside| inside.starts_with(')') || starts_with_key(inside));
        if opens || start.starts_with("#![") {
            return Some(rest);
        }
        // A setting that strayed above the bracket must not be dropped as a title.
        if starts_with_key(line) && line.starts_with(|c: char| c.is_ascii_lowercase()) {
            return None;
        }
        rest = below;
    }
    None
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn starts_with_key(text: &str) -> bool {
    text.starts_with(is_in_word) && text.trim_start_matches(is_in_word).trim_start().starts_with(':')
}

/// What follows the spaces, comments and attributes that `text` starts with.
fn skip_comments(text: &str) -> &str {
    let left =
        |text: &str| ron::Deserializer::from_str(text).map(|parser| parser.remainder().len()).map_err(|e| e.code);
    // Ron takes any `#` for an attribute, but it may start a title.
    match left(text).or_else(|_| left(&text.replace('#', "_"))) {
        Ok(left) => &text[text.len() - left..],
        Err(ron::Error::UnclosedBlockComment) => "",
        Err(_) => text.trim_start(),
    }
}

/// A `key:` in RON text.
#[derive(Clone, Copy, Debug)]
pub struct RonKey<'a> {
    pub name: &'a str,
    /// The brackets that are open around it: 1 for the file's own keys.
    pub depth: usize,
    /// All of the text, of which the name is a part.
    text: &'a str,
}

impl RonKey<'_> {
    /// Counted from 1.
    pub fn line(&self) -> usize {
        let above = self.name.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        1 + self.text.bytes().take(above).filter(|&byte| byte == b'\n').count()
    }
}

/// The keys of RON text up to its first fault, and none if the text is not RON. They tell what kind of file it is, and
/// where a value stands that parsed but makes no sense.
pub fn ron_keys(text: &str) -> impl Iterator<Item = RonKey<'_>> {
    let mut keys = Vec::new();
    let collector = KeyCollector { keys: &mut keys, depth: 0, is_key: false };
    _ = ron::Options::default().from_str_seed(below_title(text).unwrap_or(text), collector);
    keys.into_iter().map(move |(name, depth)| RonKey { name, depth, text })
}

/// Visits any value, and notes each key in it with its depth. `ron::Value` keeps neither places nor repeated keys.
struct KeyCollector<'k, 'a> {
    keys: &'k mut Vec<(&'a str, usize)>,
    depth: usize,
    is_key: bool,
}

impl<'a> KeyCollector<'_, 'a> {
    fn inside(&mut self, is_key: bool) -> KeyCollector<'_, 'a> {
        KeyCollector { keys: self.keys, depth: self.depth + 1, is_key }
    }
}

impl<'a> DeserializeSeed<'a> for KeyCollector<'_, 'a> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, value: D) -> Result<(), D::Error> {
        value.deserialize_any(self)
    }
}

macro_rules! without_keys {
    ($($visit:ident($($value:ty)?))*) => { $(fn $visit<E>(self $(, _: $value)?) -> Result<(), E> { Ok(()) })* };
}

impl<'a> Visitor<'a> for KeyCollector<'_, 'a> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("a value")
    }

    without_keys!(visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_f64(f64) visit_str(&str) visit_unit() visit_none());

    fn visit_borrowed_str<E>(self, name: &'a str) -> Result<(), E> {
        self.keys.extend((self.is_key && self.keys.len() < MOST_VALUES).then_some((name, self.depth)));
        Ok(())
    }

    fn visit_some<D: Deserializer<'a>>(self, value: D) -> Result<(), D::Error> {
        self.deserialize(value)
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(self.inside(false))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while map.next_key_seed(self.inside(true))?.is_some() {
            map.next_value_seed(self.inside(false))?;
        }
        Ok(())
    }
}
