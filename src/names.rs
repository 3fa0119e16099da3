//! Users' words in our messages.

use std::fmt::Display;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The most characters of a user's word that a message repeats.
const LONGEST_QUOTE: usize = 60;
/// The most choices that a message lists.
const LONGEST_LIST: usize = 40;

/// The name of the program, if it is a `meiko` command. Only the wording of advice depends on it.
pub static PROGRAM: OnceLock<String> = OnceLock::new();

/// Whether advice goes to the explorer's page, which has no options.
pub static IS_SERVING: AtomicBool = AtomicBool::new(false);

/// The line that gives this program's command `verb` these `words`.
pub fn command_line(verb: &str, words: &[String]) -> String {
    let program = PROGRAM.get().map_or("meiko", String::as_str);
    crate::format::shell_line(&[&[program.to_owned(), verb.to_owned()], words].concat())
}

/// How advice names a choice of the user's: `--OPTION` on the command line, and `otherwise` to a program or on a page.
pub fn option(option: impl Display, otherwise: impl Display) -> String {
    if PROGRAM.get().is_some() && !IS_SERVING.load(Relaxed) { format!("--{option}") } else { otherwise.to_string() }
}

/// The same for giving the setting `name` a value.
pub fn assignment(name: &str, value: impl Display) -> String {
    option(format_args!("set {name}={value}"), format_args!("{name}={value}"))
}

/// "a, b and c".
pub fn listed(words: &[impl AsRef<str>]) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match &words[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// Says that `given` is no `kind` that we know, and which one was probably meant.
pub fn unknown<'a>(kind: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let advice = match nearest(given, known.iter().copied()) {
        Some(name) => format!("; did you mean {}?", quoted(name)),
        None if known.is_empty() || known.len() > LONGEST_LIST => String::new(),
        None => format!("; choose from {}", known.join(", ")),
    };
    format!("unknown {kind} {}{advice}", quoted(given))
}

/// The known name that `given` is a misspelling of, if any.
pub fn nearest<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // An edit distance takes the product of the two lengths.
    let is_short = |name: &str| name.len() <= LONGEST_QUOTE;
    let lower = is_short(given).then(|| given.to_lowercase())?;
    known
        .into_iter()
        .filter(|name| is_short(name))
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .min_by_key(|&(distance, name)| (distance, !name.starts_with(&lower)))
        .filter(|(distance, name)| *distance <= 1 + name.len() / 3)
        .map(|(_, name)| name)
}

/// `word` in backquotes, [abridged].
pub fn quoted(word: &str) -> String {
    format!("`{}`", abridged(word))
}

/// `word` cut short, and with nothing that a terminal would act on.
pub fn abridged(word: &str) -> String {
    let shown: String = word.chars().take(LONGEST_QUOTE).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let cut = if word.chars().nth(LONGEST_QUOTE).is_some() { "…" } else { "" };
    shown + cut
}

/// "1 job", "2 jobs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
