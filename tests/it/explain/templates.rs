//! Matching a sentence against templates, in which `#` is a figure, `@` a change, and `*` all the rest.

const UNITS: [(&str, f64); 11] = [
    ("%", 0.01),
    (" ns", 1e-9),
    (" µs", 1e-6),
    (" ms", 1e-3),
    (" s", 1.0),
    (" live node", 1.0),
    (" node", 1.0),
    (" round", 1.0),
    (" processor", 1.0),
    (" slave", 1.0),
    (" iteration", 1.0),
];

/// A figure at the start of `text`: its value, half a unit of its last digit, and the rest of the text.
fn figure(text: &str) -> Option<((f64, f64), &str)> {
    let is_part = |(at, c): &(usize, char)| c.is_ascii_digit() || ".,".contains(*c) || *at == 0 && *c == '-';
    let end = text.char_indices().find(|it| !is_part(it)).map_or(text.len(), |(at, _)| at);
    let digits = text[..end].trim_end_matches(['.', ',']);
    let (value, rest) = (digits.replace(',', "").parse::<f64>().ok()?, &text[digits.len()..]);
    let half = 0.5 * 0.1f64.powi(digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32));
    let unit = UNITS.iter().find_map(|&(name, size)| {
        let after = rest.strip_prefix(name)?;
        let after = if name.len() > 4 { after.strip_prefix('s').unwrap_or(after) } else { after };
        (!after.starts_with(char::is_alphabetic)).then_some((size, after))
    });
    let (size, rest) = unit.unwrap_or((1.0, rest));
    // Shares from 99% up are rounded down.
    Some(((value * size, half * size * if size == 0.01 && value >= 99.0 { 2.0 } else { 1.0 }), rest))
}

/// A change at the start of `text`.
fn change(text: &str) -> Option<(&str, &str)> {
    let named = [
        "free messages and the optimum known",
        "free messages",
        "no latency",
        "unlimited bandwidth",
        "no overheads",
        "the optimum known",
        "an ideal shared pool",
        "all processors as fast as the fastest",
    ];
    let mut end = named.iter().find(|&name| text.starts_with(name)).map_or(0, |name| name.len());
    let is_named = end > 0;
    while let Some(word) = text[end..].trim_start().split(' ').next().filter(|word| word.contains('=') && !is_named) {
        let start = text.len() - text[end..].trim_start().len();
        let length = if word.starts_with('\'') {
            text[start + 1..].find('\'')? + 2
        } else {
            word.trim_end_matches([',', '.']).len()
        };
        end = start + length;
    }
    (end > 0).then(|| text.split_at(end))
}

/// One clause's figures (`#`), and its change (`@`).
#[derive(Default)]
pub struct Clause<'a> {
    pub figures: Vec<(f64, f64)>,
    pub change: Option<&'a str>,
}

pub fn fit<'a>(template: &str, mut text: &'a str) -> Option<(Clause<'a>, &'a str)> {
    let mut clause = Clause::default();
    for wanted in template.chars() {
        text = match wanted {
            '#' => figure(text).map(|(figure, rest)| (clause.figures.push(figure), rest).1)?,
            '@' => change(text).map(|(change, rest)| (clause.change = Some(change), rest).1)?,
            '*' => "",
            _ => text.strip_prefix(wanted)?,
        };
    }
    Some((clause, text))
}
