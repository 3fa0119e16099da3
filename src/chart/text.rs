//! Text of known width, broken into lines that fit.

use plotters::style::text_anchor::HPos;
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

use super::colour::Colour;
use crate::format::printable;

/// Text that needs more lines than this is no label any more, and ends in an ellipsis.
const MOST_LINES: usize = 12;
const BREAKS: [char; 4] = [' ', '-', '_', '/'];

/// How a piece of text is set. It is centred on its place from top to bottom.
#[derive(Clone, Copy)]
pub struct Type {
    pub size: f64,
    pub colour: Colour,
    pub anchor: HPos,
    /// Whether it reads from the bottom up.
    pub is_upright: bool,
}

impl Type {
    pub const LABEL: Self = Self { size: 12.0, colour: Colour::INK, anchor: HPos::Center, is_upright: false };
    pub const SMALL: Self = Self { size: 10.5, ..Self::LABEL };
    pub const TITLE: Self = Self { size: 13.0, ..Self::LABEL };
    pub const LEFT: Self = Self { anchor: HPos::Left, ..Self::LABEL };

    pub fn right(self) -> Self {
        Self { anchor: HPos::Right, ..self }
    }

    /// The width of the longest line of `text` in DejaVu Sans, which is no narrower than the fonts that stand in for it.
    /// Plotters measures only with the system's fonts, or with one kept in a global.
    pub fn width(self, text: &str) -> f64 {
        let font = skrifa::FontRef::new(dejavu::sans::regular()).expect("the embedded font is sound");
        let glyphs = font.charmap();
        let metrics = font.glyph_metrics(Size::new(1000.0), LocationRef::default());
        let advance = |c| glyphs.map(c).and_then(|glyph| metrics.advance_width(glyph)).map_or(1000.0, f64::from);
        text.lines().map(|line| line.chars().map(advance).sum()).fold(0.0, f64::max) * self.size / 1000.0
    }

    pub fn widest<'a>(self, texts: impl IntoIterator<Item = &'a String>) -> f64 {
        texts.into_iter().map(|text| self.width(text)).fold(0.0, f64::max)
    }

    pub fn longest_word(self, text: &str) -> f64 {
        text.split_inclusive(BREAKS).map(|word| self.width(word.trim_end())).fold(0.0, f64::max)
    }

    /// The distance from one line to the next.
    pub fn line(self) -> f64 {
        (self.size * 1.2).round()
    }

    pub fn height(self, text: &str) -> f64 {
        text.lines().count() as f64 * self.line()
    }

    pub fn tallest<'a>(self, texts: impl IntoIterator<Item = &'a String>) -> f64 {
        texts.into_iter().map(|text| self.height(text)).fold(0.0, f64::max)
    }

    /// `text` in lines no wider than `room`. A clause or a word is broken only if no line could hold it.
    pub fn wrapped(self, text: &str, room: f64) -> String {
        let text = printable(text);
        let mut lines = vec![String::new()];
        let fits = |text: &str| self.width(text.trim_end()) <= room;
        let words =
            text.split_inclusive(", ").flat_map(|clause| split_unless(fits(clause), clause, |c| BREAKS.contains(&c)));
        let pieces = words.flat_map(|word| split_unless(fits(word), word, |_| true));
        for piece in pieces {
            let count = lines.len();
            let last = lines.last_mut().expect("there is a line");
            if last.is_empty() || fits(&format!("{last}{piece}")) {
                *last += piece;
            } else if count < MOST_LINES {
                lines.push(piece.to_owned());
            } else {
                while !fits(&format!("{last}…")) && last.pop().is_some() {}
                last.push('…');
                break;
            }
        }
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }
}

fn split_unless(is_whole: bool, text: &str, after: fn(char) -> bool) -> impl Iterator<Item = &str> {
    text.split_inclusive(move |c| !is_whole && after(c))
}
