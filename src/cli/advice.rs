//! What a user may have meant by arguments that cannot be used.

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::error::Error;
use crate::format::shell_line;
use crate::run::Spec;
use crate::study::list::List;

/// The error for `--scheme stealing`, or any other setting given as an option that it does not have.
pub fn for_unknown_option(refusal: &clap::Error, words: &[String]) -> Option<Error> {
    let ContextValue::String(option) = refusal.get(ContextKind::InvalidArg)? else { return None };
    let key = Spec::default()
        .key(option.strip_prefix("--").filter(|_| refusal.kind() == ErrorKind::UnknownArgument)?)
        .ok()?;
    let (at, word) = words.iter().enumerate().find(|(_, word)| word.split('=').next() == Some(option))?;
    let next = words.get(at + 1).map(String::as_str).filter(|next| !next.starts_with("--"));
    let value = word.split_once('=').map(|(_, value)| value).or(next).unwrap_or("VALUE");
    let setting = shell_line(&[format!("{}={value}", key.name)]);
    Some(Error::input(option, format!("this is a setting with no option of its own here; write `--set {setting}`")))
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
