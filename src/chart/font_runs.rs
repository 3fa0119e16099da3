//! Lines of text that need several fonts.
//!
//! usvg shapes a whole line in each font in turn, and gives up when their counts of glyphs differ, as with a ligature.
//! So each run of one font becomes a chunk of its own. usvg would then align each chunk by itself, and so the line is
//! aligned here.

use std::fmt::Write as _;
use std::ops::Range;

/// A `<text>` element as plotters writes it.
pub(super) struct MixedLine<'a> {
    /// In the SVG, from its attributes to the end of its text.
    place: Range<usize>,
    attributes: &'a str,
    runs: Vec<&'a str>,
}

/// The lines of `svg` that `runs_of` cuts into several runs.
pub(super) fn mixed_lines<'a>(svg: &'a str, runs_of: impl Fn(&'a str) -> Vec<&'a str>) -> Vec<MixedLine<'a>> {
    let line = |(at, opening): (usize, &str)| {
        let start = at + opening.len();
        let (element, _) = svg[start..].split_once("</text>")?;
        let (attributes, text) = element.split_once('>').filter(|(_, text)| !text.is_ascii())?;
        let runs = runs_of(text.trim_ascii());
        (runs.len() > 1).then_some(MixedLine { place: start..start + element.len(), attributes, runs })
    };
    svg.match_indices("<text").filter_map(line).collect()
}

/// `svg` with each of its `lines` in chunks, and aligned for the width that `width_of` gives for its element's id.
pub(super) fn in_chunks(svg: &str, lines: &[MixedLine], width_of: impl Fn(&str) -> f32) -> String {
    let mut changed = String::new();
    let mut copied = 0;
    for (number, line) in lines.iter().enumerate() {
        let id = format!("mixed-{number}");
        let mut shift = match line.attribute("text-anchor") {
            Some("middle") => -width_of(&id) / 2.0,
            Some("end") => -width_of(&id),
            _ => 0.0,
        };
        let [y, dy] = ["y", "dy"].map(|name| line.attribute(name).unwrap_or("0"));
        _ = write!(changed, "{} id=\"{id}\"{}>", &svg[copied..line.place.start], line.attributes);
        for run in &line.runs {
            // A `y` starts a chunk, and without an `x` that goes on from the last.
            _ = write!(changed, "<tspan y=\"{y}\" dy=\"{dy}\" dx=\"{shift}\" text-anchor=\"start\">{run}</tspan>");
            shift = 0.0;
        }
        copied = line.place.end;
    }
    changed + &svg[copied..]
}

impl MixedLine<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.split_once(&format!(" {name}=\""))?.1.split('"').next()
    }
}
