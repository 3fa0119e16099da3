//! What a user may have meant by arguments that cannot be used.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::error::Error;
use crate::format::shell_line;
use crate::run::Spec;
use crate::study::list::List;

/// The error for `--scheme stealing`, or any other setting given as an option that it does not have, and for a
/// second file.
pub fn for_unknown_option(refusal: &clap::Error, words: &[String]) -> Option<Error> {
    let ContextValue::String(option) = refusal.get(ContextKind::InvalidArg)? else { return None };
    if refusal.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    let Some(name) = option.strip_prefix("--") else { return for_second_file(option, words) };
    let key = Spec::default().key(name).ok()?;
    let (at, word) = words.iter().enumerate().find(|(_, word)| word.split('=').next() == Some(option))?;
    let next = words.get(at + 1).map(String::as_str).filter(|next| !next.starts_with("--"));
    let value = word.split_once('=').map(|(_, value)| value).or(next).unwrap_or("VALUE");
    let setting = shell_line(&[format!("{}={value}", key.name)]);
    Some(Error::input(option, format!("this is a setting with no option of its own here; write `--set {setting}`")))
}

fn for_second_file(second: &str, words: &[String]) -> Option<Error> {
    let are_files = |pair: &&[String]| pair[1] == second && pair.iter().all(|word| Path::new(word).is_file());
    let files = shell_line(words.get(1..)?.windows(2).find(are_files)?);
    // Unlike `cat`, `awk` ends a last line that has no end.
    let cause = format!(
        "this command takes one file; if these are the two matrices of a QAP, join them, as with \
         `awk 1 {files} > joined.txt`; a solution goes after `check INSTANCE --solution`"
    );
    Some(Error::input(second, cause))
}

/// `error`, which came of giving `key` the `value`, pointing to `sweep` if that is a list of several.
pub fn for_list(error: Error, key: &str, value: &str) -> Error {
    let list = Spec::default().key(key).ok().and_then(|key| List::parse(key, value).ok());
    let is_valid = |value: String| Spec::default().set(key, &value).is_ok();
    if list.is_some_and(|list| list.count() > 1 && list.samples().all(is_valid)) {
        let cause = "is a list, and this command takes one value; `meiko sweep` makes a run for each";
        return Error::input(key, format!("`{}` {cause}", value.trim()));
    }
    error
}
