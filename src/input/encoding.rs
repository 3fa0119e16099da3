//! From bytes in any usual encoding to text with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::file::check_size;
use crate::error::{Error, Result};

/// Files that users may take for text, by their first bytes.
const CONTAINERS: [(&[u8], &str); 7] = [
    (b"\x1f\x8b", "this is a gzip file, not text; unpack it first"),
    (b"\xfd7zXZ", "this is an xz file, not text; unpack it first"),
    (b"PK\x03\x04", "this is a workbook or zip archive, not text; save the sheet as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "this is an Office document, not text; save it as CSV"),
    (b"%PDF-", "this is a PDF document, not text"),
    (b"\xff\xfe\0\0", "this is UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "this is UTF-32; save it as UTF-8"),
];

/// The text of the file called `name`.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    check_size(name, bytes.len() as u64)?;
    if let Some((_, cause)) = CONTAINERS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Error::input(name, cause));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let body = &bytes[mark..];
    let raw = if encoding == UTF_8 { utf8_or_legacy(body) } else { encoding.decode_without_bom_handling(body).0 };
    // DOS ends a file with Ctrl-Z.
    let text = tidy(name, raw.trim_end_matches('\x1a'))?;
    if text.trim().is_empty() {
        return Err(Error::input(format!("{name}:1"), "the file is empty"));
    }
    Ok(text)
}

/// In UTF-16, digits and Latin letters have a zero byte, always on the same side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.chunks_exact(2).filter(|pair| pair[side] == 0).count();
    let leads = |side: usize| zeros(side) > sample.len() / 8 && zeros(side) > 8 * zeros(1 - side);
    match (leads(0), leads(1)) {
        (true, _) => UTF_16BE,
        (_, true) => UTF_16LE,
        _ => UTF_8,
    }
}

/// What is not UTF-8 is taken for Windows-1252. Digits and keys are the same in every code page,
/// so a wrong guess can only change how a comment or a name looks.
fn utf8_or_legacy(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        match std::str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    Cow::Owned(text)
}

/// Gives line ends and spaces one form, and drops the invisible marks that pasting leaves.
fn tidy(name: &str, raw: &str) -> Result<String> {
    let mut text = String::with_capacity(raw.len());
    let mut after_return = false;
    for c in raw.chars() {
        match c {
            ' '..='~' | '\t' => text.push(c),
            '\n' if after_return => {}
            '\n' | '\r' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' => {}
            _ if c.is_whitespace() => text.push(' '),
            _ if c.is_ascii_control() => {
                let line = 1 + text.matches('\n').count();
                let cause = format!("this is a binary file, not text: it holds the byte {:#04x}", u32::from(c));
                return Err(Error::input(format!("{name}:{line}"), cause));
            }
            _ => text.push(c),
        }
        after_return = c == '\r';
    }
    Ok(text)
}
