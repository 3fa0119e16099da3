//! The font that is compiled in, and the computer's own for the characters that it lacks.
//!
//! The computer's fonts are not looked at otherwise, so that a figure is the same on every host.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use resvg::usvg::{Font, FontData, FontKey, FontResolver, Group, Node, Options, Resolvers, Tree};
use skrifa::{FontRef, MetadataProvider, Tag};

use super::font_runs::{in_chunks, mixed_lines};

/// The notice that must go with every copy of the font.
pub const FONT_LICENCE: &str = include_str!("../../licences/DejaVu.txt");

const EMBEDDED: FontKey = FontKey(0);

pub type Failure = Box<dyn std::error::Error>;

#[derive(Default)]
struct Fonts(OnceLock<Installed>);

/// The key of a face is its place in `faces`, counted from 1.
struct Installed {
    database: fontdb::Database,
    faces: Vec<fontdb::ID>,
}

impl Fonts {
    /// Plain faces without serifs come first.
    fn installed(&self) -> &Installed {
        self.0.get_or_init(|| {
            let mut database = fontdb::Database::new();
            database.load_system_fonts();
            let mut faces: Vec<_> = database.faces().collect();
            faces.sort_by_key(|face| {
                let name = &face.post_script_name;
                let is_slanted = face.style != fontdb::Style::Normal;
                (is_slanted, face.weight.0.abs_diff(400), face.monospaced, !name.contains("Sans"), name)
            });
            let faces = faces.iter().map(|face| face.id).collect();
            Installed { database, faces }
        })
    }

    /// Each font that has `character`, the best first.
    fn having(&self, character: char) -> impl Iterator<Item = FontKey> {
        let installed = std::iter::once(self).flat_map(|fonts| 1..=fonts.installed().faces.len());
        let keys = std::iter::once(EMBEDDED).chain(installed.map(|place| FontKey(place as _)));
        keys.filter(move |&key| self.has(key, character))
    }

    fn has(&self, key: FontKey, character: char) -> bool {
        self.with_face(key, |data, index| can_draw(data, index, character)) == Some(true)
    }

    fn with_face<T>(&self, key: FontKey, read: impl FnOnce(&[u8], u32) -> T) -> Option<T> {
        if key == EMBEDDED {
            return Some(read(dejavu::sans::regular(), 0));
        }
        let Installed { database, faces } = self.installed();
        database.with_face_data(*faces.get(key.0 as usize - 1)?, read)
    }

    /// `text` in runs that need one font each.
    fn runs<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let mut runs = Vec::new();
        let mut start = 0;
        let mut font = Some(EMBEDDED);
        for (at, character) in text.char_indices() {
            // Marks and joiners must stay with their letters, though the embedded font has them too.
            let goes_on = !character.is_ascii() && font.is_some_and(|font| self.has(font, character));
            let needed = if goes_on { font } else { self.having(character).next() };
            if needed != font && at > 0 {
                runs.push(&text[start..at]);
                start = at;
            }
            font = needed;
        }
        runs.push(&text[start..]);
        runs
    }
}

/// Whether a face has `character`, as an outline of a kind that a PDF can embed.
fn can_draw(data: &[u8], index: u32, character: char) -> bool {
    FontRef::from_index(data, index).is_ok_and(|font| {
        let has = |table: &[u8; 4]| font.table_data(Tag::new(table)).is_some();
        (has(b"glyf") || has(b"CFF ")) && !has(b"COLR") && !has(b"sbix") && font.charmap().map(character).is_some()
    })
}

impl FontResolver for Fonts {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(EMBEDDED)
    }

    fn select_fallback(&self, character: char, _: &Font, used: &[FontKey]) -> Option<FontKey> {
        self.having(character).find(|key| !used.contains(key))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        if key == EMBEDDED {
            return Some(FontData::new(dejavu::sans::regular(), 0));
        }
        self.with_face(key, |data, index| FontData::new(data.to_vec(), index))
    }
}

/// `svg` as paths and placed glyphs.
pub fn typeset(svg: &str) -> Result<Tree, Failure> {
    let fonts = Fonts::default();
    let parse =
        |svg: &str| Tree::from_str(svg, &Options::default(), &Resolvers { font: &fonts, ..Resolvers::default() });
    let lines = mixed_lines(svg, |text| fonts.runs(text));
    let unaligned = parse(&in_chunks(svg, &lines, |_| 0.0))?;
    if lines.is_empty() {
        return Ok(unaligned);
    }
    let width_of = |id: &str| unaligned.node_by_id(id).and_then(Node::bounding_box).map_or(0.0, |line| line.width());
    Ok(parse(&in_chunks(svg, &lines, width_of))?)
}

/// The first few characters that are drawn as empty boxes, if there are any.
pub(super) fn missing(tree: &Tree) -> Option<String> {
    fn collect(group: &Group, found: &mut BTreeSet<char>) {
        for node in group.children() {
            match node {
                Node::Group(group) => collect(group, found),
                Node::Text(text) => {
                    let glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
                    found.extend(glyphs.filter(|glyph| glyph.id.0 == 0).flat_map(|glyph| glyph.text.chars()));
                }
                Node::Path(_) | Node::Image(_) => {}
            }
        }
    }
    let mut found = BTreeSet::new();
    collect(tree.root(), &mut found);
    let named: Vec<_> = found.iter().take(4).map(|&c| format!("{c} (U+{:04X})", u32::from(c))).collect();
    let more = if found.len() > named.len() { format!(" and {} more", found.len() - named.len()) } else { "".into() };
    (!found.is_empty()).then(|| named.join(", ") + &more)
}
