//! The glyphs that a PDF uses of one font, and their embedding.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::usvg::FontData;
use sha2::{Digest, Sha256};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use subsetter::GlyphRemapper;

use crate::chart::fonts::Failure;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

pub(super) struct Subset<'a> {
    data: &'a FontData,
    font: FontRef<'a>,
    pub units_per_em: f32,
    codes: GlyphRemapper,
    /// What each code stands for, so that text can be searched and copied.
    texts: BTreeMap<u16, String>,
}

pub(super) fn deflated(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

impl<'a> Subset<'a> {
    pub fn new(data: &'a FontData) -> Result<Self, Failure> {
        let font = FontRef::from_index(data.as_bytes(), data.index).map_err(|cause| cause.to_string())?;
        let units_per_em = font.head().map_err(|cause| cause.to_string())?.units_per_em().into();
        Ok(Self { data, font, units_per_em, codes: GlyphRemapper::new(), texts: BTreeMap::new() })
    }

    /// The code by which the page calls `glyph`, which shows `text`.
    pub fn code(&mut self, glyph: u16, text: &str) -> u16 {
        let code = self.codes.remap(glyph);
        if glyph != 0 && !text.is_empty() {
            self.texts.entry(code).or_insert_with(|| text.to_owned());
        }
        code
    }

    /// Six capitals that tell this subset from others in the same paper, and the font's own name.
    fn name(&self, program: &[u8]) -> String {
        let tag: String = Sha256::digest(program)[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        let own = self.font.localized_strings(StringId::POSTSCRIPT_NAME).english_or_first();
        format!("{tag}+{}", own.map_or_else(|| "Unnamed".to_owned(), |name| name.to_string()))
    }

    pub fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref, Failure> {
        let [font, glyphs, descriptor, file, to_unicode] = std::array::from_fn(|_| next.bump());
        let subset = subsetter::subset(self.data.as_bytes(), self.data.index, &self.codes);
        let subset = subset.map_err(|cause| format!("a font cannot be embedded: {cause}"))?;
        let compact = FontRef::new(&subset).ok().and_then(|font| font.table_data(Tag::new(b"CFF ")));
        let program = compact.map_or(&subset[..], |table| table.as_bytes());
        let name = self.name(program);
        let name = Name(name.as_bytes());
        let size = Size::new(1000.0);
        let location = LocationRef::default();

        let mut writer = pdf.type0_font(font);
        writer.base_font(name).encoding_predefined(Name(b"Identity-H")).descendant_font(glyphs).to_unicode(to_unicode);
        writer.finish();

        let mut writer = pdf.cid_font(glyphs);
        writer.base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        match compact {
            Some(_) => writer.subtype(CidFontType::Type0),
            None => writer.subtype(CidFontType::Type2).cid_to_gid_map_predefined(Name(b"Identity")),
        };
        let advances = self.font.glyph_metrics(size, location);
        let width = |glyph: u16| advances.advance_width(GlyphId::from(glyph)).unwrap_or(0.0);
        writer.widths().consecutive(0, self.codes.remapped_gids().map(width));
        writer.finish();

        let metrics = self.font.metrics(size, location);
        let bounds = metrics.bounds.unwrap_or_default();
        let mut writer = pdf.font_descriptor(descriptor);
        writer.name(name).flags(FontFlags::SYMBOLIC).italic_angle(metrics.italic_angle).stem_v(80.0);
        writer.bbox(Rect::new(bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max));
        writer.ascent(metrics.ascent).descent(metrics.descent).cap_height(metrics.cap_height.unwrap_or(metrics.ascent));
        match compact {
            Some(_) => writer.font_file3(file),
            None => writer.font_file2(file),
        };
        writer.finish();

        let bytes = deflated(program);
        let mut writer = pdf.stream(file, &bytes);
        writer.filter(Filter::FlateDecode);
        match compact {
            Some(_) => writer.pair(Name(b"Subtype"), Name(b"CIDFontType0C")),
            None => writer.pair(Name(b"Length1"), program.len() as i32),
        };
        writer.finish();

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.texts.iter().for_each(|(&code, text)| map.pair_with_multiple(code, text.chars()));
        pdf.cmap(to_unicode, &map.finish());
        Ok(font)
    }
}
