//! The account of a file of named values. What a reading does not use is harmless, or is noted, or is refused.

use rustc_hash::FxHashSet;

use super::evidence::{Evidence, Stated};
use super::unused_lines::not_used;
use crate::error::Result;
use crate::input::{Content, Document, Field, Name, Value, is_listed, prose};
use crate::names::{counted, quoted};
use crate::problem::Cost;

/// The last words of keys that describe an instance, or hold others that do.
const DESCRIPTIONS: &str = "name names id ids index label labels title description comment comments note notes remark \
                            remarks author authors source reference references citation url license licence version \
                            seed color colour metadata meta info bounds instance";
/// Keys whose values say which problem this is.
const KINDS: &[&str] = &["type", "kind", "variant", "problem", "constraint", "constraints", "features", "flags"];
const GOALS: &[&str] = &["objective", "objectives", "criterion", "goal", "sense", "direction", "minimize", "minimise"];
const MOST_QUOTED_LINES: usize = 3;

/// What a problem knows of the keys that its reading leaves.
pub(super) struct Vocabulary<'a> {
    /// "shop" or "QAP".
    pub problem: &'a str,
    /// What a key adds that would change the optimum.
    pub variant: fn(&Name, &Value) -> Option<&'static str>,
    /// Whether these words name our objective. They may also leave that open.
    pub is_our_goal: fn(&Name) -> Option<bool>,
    /// The words for the parts of an instance and for the problem itself.
    pub parts: &'a str,
    /// How many parts of each kind the instance has.
    pub counts: &'a [usize],
}

/// The values that a reading has used, by their addresses.
#[derive(Default)]
pub(super) struct UsedValues(FxHashSet<*const Value>);

impl UsedValues {
    pub fn mark(&mut self, value: &Value) {
        self.0.insert(value);
    }

    pub fn has(&self, value: &Value) -> bool {
        self.0.contains(&std::ptr::from_ref(value))
    }

    /// Accounts for all that is not marked: in `fields`, in the lines `asides`, and around them in a collection.
    pub fn account_for_rest<'v>(
        &self,
        document: &Document<'v>,
        fields: impl IntoIterator<Item = &'v Field>,
        asides: &[(usize, &str)],
        vocabulary: &Vocabulary,
        evidence: &mut Evidence,
    ) -> Result<()> {
        let mut left = Vec::new();
        for field in fields.into_iter().chain(document.shared_fields()) {
            self.gather(&field.name, &field.value, &mut left);
        }
        left.iter().try_for_each(|(name, value)| vocabulary.refuse_variant(document, name, value))?;
        let mut names = Vec::new();
        left.iter().for_each(|(name, value)| vocabulary.name_unknown(name, value, evidence, &mut names));
        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        evidence.notes.extend(not_used(names.iter().map(Name::to_string).collect()));
        let mut unread = Vec::new();
        for &(line, text) in asides {
            let facts = if text.contains(['[', '*', '+', '_']) { Vec::new() } else { prose::facts(line, text) };
            if text.contains([':', '=', ',', ';', '\t']) && !text.contains('(') {
                facts.iter().try_for_each(|fact| vocabulary.refuse_variant(document, &fact.name, &fact.value))?;
            }
            if facts.is_empty() || !facts.iter().all(|fact| vocabulary.is_harmless(&fact.name, &fact.value, evidence)) {
                unread.push(format!("line {line} ({})", quoted(text)));
            }
        }
        if unread.len() > MOST_QUOTED_LINES {
            let others = unread.split_off(MOST_QUOTED_LINES).len();
            unread.push(format!("and {}", counted(others, "other line")));
        }
        if !unread.is_empty() {
            evidence.note(format!("not read or run: {}", unread.join(", ")));
        }
        Ok(())
    }

    /// Adds the largest parts of `value` that hold nothing used, and says whether anything in it is used.
    fn gather<'v>(&self, name: &'v Name, value: &'v Value, left: &mut Vec<(&'v Name, &'v Value)>) -> bool {
        let before = left.len();
        let mut is_used = self.has(value);
        if !is_used {
            for field in value.record().unwrap_or_default() {
                is_used |= self.gather(&field.name, &field.value, left);
            }
            for item in value.list().unwrap_or_default() {
                is_used |= self.gather(name, item, left);
            }
        }
        if !is_used {
            left.truncate(before);
            left.push((name, value));
        }
        is_used
    }
}

impl Vocabulary<'_> {
    fn refuse_variant(&self, document: &Document, name: &Name, value: &Value) -> Result<()> {
        let refuse = |what: &str, name: &Name| {
            let cause = format!(
                "this {} has {what} ({name}), which meiko does not model; take that out to solve it without",
                self.problem
            );
            Err(document.error(value.line, cause))
        };
        let words = Name::new(&value.text().filter(|text| !text.ends_with("(…)")).unwrap_or_default());
        if let Some(what) = (self.variant)(name, value) {
            return refuse(what, name);
        } else if name.has(GOALS) && (self.is_our_goal)(&words) == Some(false) {
            return refuse("another objective", &words);
        } else if name.is(&["maximize", "maximise"]) && value.is_set() {
            return refuse("another objective", name);
        } else if name.is(KINDS)
            && let Some(what) = (self.variant)(&words, &Value::of_cell(value.line, "true"))
        {
            return refuse(what, &words);
        }
        value
            .record()
            .unwrap_or_default()
            .iter()
            .try_for_each(|it| self.refuse_variant(document, &it.name, &it.value))?;
        // The first number of a list speaks for the others.
        let items = value.list().unwrap_or_default().iter().enumerate();
        let mut items = items.filter(|(at, item)| *at == 0 || !matches!(item.content, Content::Whole(_)));
        items.try_for_each(|(_, item)| self.refuse_variant(document, name, item))
    }

    /// Adds the name of `value` unless it is harmless. Of a description or a list of parts, each key counts by itself.
    fn name_unknown(&self, name: &Name, value: &Value, evidence: &Evidence, names: &mut Vec<Name>) {
        let has_keys = value.record().is_some() || value.parts().any(|part| part.record().is_some());
        if has_keys && (is_description(name) || name.is_only(self.parts)) {
            for field in value.record().unwrap_or_default() {
                self.name_unknown(&field.name, &field.value, evidence, names);
            }
            value.list().unwrap_or_default().iter().for_each(|item| self.name_unknown(name, item, evidence, names));
        } else if !self.is_harmless(name, value, evidence) {
            let is_named = !name.written().is_empty();
            names.push(if is_named { name.clone() } else { Name::new(&format!("(no name, line {})", value.line)) });
        }
    }

    fn is_harmless(&self, name: &Name, value: &Value, evidence: &Evidence) -> bool {
        let is_count = |value: &Value| value.whole().is_ok_and(|it| self.counts.contains(&(it as usize)));
        let is_stated = |number: Cost| [evidence.stated.lower, evidence.stated.upper].contains(&Some(number));
        let text = value.text().unwrap_or_default();
        let words = Name::new(&text);
        let is_words = !text.is_empty() && !text.contains(|c: char| c.is_ascii_digit()) && !value.is_flag();
        let holds_numbers = value.parts().any(|part| part.depth() > 0 || part.whole().is_ok());
        value.is_missing()
            || value.cells() == 0
            || is_description(name) && (!holds_numbers || name.has(&["index", "ids"]))
            || name.is(&["operation", "op", "task", "step", "activity"]) && is_words
            || name.is_only(self.parts) && !name.has(&["id"]) && is_count(value)
            || name.is(&["size"]) && value.depth() == 1 && value.parts().all(is_count)
            || Stated::is_mentioned_in(name) && value.whole().is_ok_and(is_stated)
            || name.has(GOALS) && (self.is_our_goal)(&words) == Some(true)
            || name.has(KINDS) && words.is_only(self.parts)
    }
}

fn is_description(name: &Name) -> bool {
    // An `id` or an `index` of something else, such as a tool, is data.
    name.words().next_back().is_some_and(|last| is_listed(last, DESCRIPTIONS))
        && (name.words().count() == 1 || !name.has(&["id", "ids", "index", "bounds"]))
}
