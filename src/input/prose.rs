//! What titles, labels and comments state: `4 jobs, 3 machines`, `objectives = 2`, `upper bound: 55`.

use super::cells;
use super::value::{Content, Field, Name, Value};

/// The most words that name a number.
const LONGEST_NAME: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Number(i64),
    /// `=` or `:`.
    Is,
    /// The end of a clause.
    Stop,
}

fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let is_inside = |&(at, c): &(usize, char)| {
            // The comma of `1,231` keeps its number from being taken for 1.
            let digits_after = || text[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
            c.is_alphanumeric() || "_.-".contains(c) || c == ',' && first.is_ascii_digit() && digits_after() == 3
        };
        let length = text.char_indices().take_while(is_inside).map(|(_, c)| c.len_utf8()).sum();
        let word = text[..length].trim_end_matches('.');
        tokens.extend(match first {
            '=' | ':' => Some(Token::Is),
            ',' | ';' | '(' | ')' => Some(Token::Stop),
            _ if cells::is_number(word) => Some(cells::whole(word).map_or(Token::Stop, Token::Number)),
            _ => word.contains(char::is_alphabetic).then_some(Token::Word(word)),
        });
        text = &text[length.max(first.len_utf8())..];
    }
    // A spreadsheet puts a name and its number in two cells.
    if let [Token::Word(_), .., stop @ Token::Stop, Token::Number(_)] = &mut tokens[..] {
        *stop = Token::Is;
    }
    tokens
}

/// How many numbers stand on a line of words. Fractions count too, which are no [`facts`].
pub fn count_numbers(text: &str) -> usize {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"_.-".contains(c));
    words.filter(|word| cells::is_number(word.trim_end_matches('.'))).count()
}

/// The numbers on a line of words, each with the words that name it.
pub fn facts(line: usize, text: &str) -> Vec<Field> {
    let is_plural = |word: &str| word.len() > 3 && word.ends_with(['s', 'S']);
    let tokens = tokens(text);
    let mut facts = Vec::new();
    let mut before = Vec::new();
    let mut is_bound = false;
    let mut taken = None;
    for (at, &token) in tokens.iter().enumerate() {
        match token {
            Token::Word(_) if taken == Some(at) => {}
            Token::Word(word) if std::mem::take(&mut is_bound) => before = vec![word],
            Token::Word(word) => before.push(word),
            Token::Is => is_bound = true,
            Token::Stop => is_bound = is_bound && !before.is_empty(),
            Token::Number(number) => {
                let after = match tokens[at + 1..] {
                    [Token::Word(_), Token::Is, ..] => None,
                    [Token::Word(word), ..] if is_plural(word) || number == 1 => Some(word),
                    _ => None,
                };
                // In `Size: 4 jobs` the word behind tells more, and in `jobs 4 machines 3` the word before.
                let name = match after.filter(|_| !before.last().is_some_and(|word| is_plural(word))) {
                    Some(word) => {
                        taken = Some(at + 1);
                        // Only a single job or machine is counted in the singular.
                        if is_plural(word) { word.to_owned() } else { format!("number of {word}") }
                    }
                    None => before[before.len().saturating_sub(LONGEST_NAME)..].join(" "),
                };
                facts.push(Field { name: Name::new(&name), value: Value { line, content: Content::Whole(number) } });
                before = Vec::new();
                is_bound = false;
            }
        }
        if token == Token::Stop && !is_bound {
            before.clear();
        }
    }
    facts
}

/// The `numbers` of `line` under the names that the line above, the `caption`, gives them one by one.
pub(super) fn captioned(line: usize, caption: &str, numbers: &[i64]) -> Vec<Field> {
    let caption = caption.trim_start_matches(['#', '%', '/', '"']).trim_end_matches([':', ' ', '"']);
    let by_marks: Vec<&str> = caption.split([',', ';', '\t', '|']).filter(|name| !name.trim().is_empty()).collect();
    let names = if by_marks.len() > 1 { by_marks } else { caption.split_whitespace().collect() };
    if names.len() != numbers.len() || caption.contains(|c: char| c.is_ascii_digit()) {
        return Vec::new();
    }
    let field =
        |(name, &number)| Field { name: Name::new(name), value: Value { line, content: Content::Whole(number) } };
    names.into_iter().zip(numbers).map(field).collect()
}
