//! A typeset chart as a PDF of one page, with its text as text.
//!
//! It knows what charts use: paths and glyphs in plain colours. The crates that convert any SVG would each bring a
//! second SVG parser and text shaper.

mod font;

use std::collections::{BTreeMap, BTreeSet};

use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::tiny_skia::{PathSegment, Point, Transform};
use resvg::usvg::{FontKey, Group, Node, Paint, Path, Text, Tree};

use super::fonts::Failure;
use font::{Subset, deflated};

const POINTS_PER_PIXEL: f32 = 0.75;

struct Page<'a> {
    tree: &'a Tree,
    content: Content,
    /// In the order of their first use, so that the file does not depend on what else is installed.
    fonts: Vec<(FontKey, Subset<'a>)>,
    /// In percent.
    opacities: BTreeSet<u8>,
}

pub(super) fn encode(tree: &Tree) -> Result<Vec<u8>, Failure> {
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| side * POINTS_PER_PIXEL);
    let mut page = Page { tree, content: Content::new(), fonts: Vec::new(), opacities: BTreeSet::new() };
    page.content.set_line_join(LineJoinStyle::RoundJoin);
    page.group(tree.root(), Transform::from_row(POINTS_PER_PIXEL, 0.0, 0.0, -POINTS_PER_PIXEL, 0.0, height), 1.0)?;

    let mut pdf = Pdf::new();
    let mut next = Ref::new(1);
    // The newest that every pdfTeX includes without a warning.
    pdf.set_version(1, 4);
    let [catalog, pages, only_page, content] = std::array::from_fn(|_| next.bump());
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([only_page]).count(1);
    pdf.stream(content, &deflated(&page.content.finish())).filter(Filter::FlateDecode);
    let mut fonts = BTreeMap::new();
    for (index, (_, subset)) in page.fonts.iter().enumerate() {
        fonts.insert(format!("F{index}"), subset.embed(&mut pdf, &mut next)?);
    }
    let mut writer = pdf.page(only_page);
    writer.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
    let mut resources = writer.resources();
    resources.fonts().pairs(fonts.iter().map(|(name, font)| (Name(name.as_bytes()), *font)));
    let mut states = resources.ext_g_states();
    for percent in page.opacities {
        let name = format!("A{percent}");
        let alpha = f32::from(percent) / 100.0;
        states.insert(Name(name.as_bytes())).dict().pair(Name(b"ca"), alpha).pair(Name(b"CA"), alpha);
    }
    states.finish();
    resources.finish();
    writer.finish();
    Ok(pdf.finish())
}

impl Page<'_> {
    fn group(&mut self, group: &Group, outer: Transform, opacity: f32) -> Result<(), Failure> {
        let to_page = outer.pre_concat(group.transform());
        let opacity = opacity * group.opacity().get();
        for node in group.children() {
            match node {
                Node::Group(group) => self.group(group, to_page, opacity)?,
                Node::Path(path) => self.path(path, to_page, opacity)?,
                Node::Text(text) => self.text(text, to_page)?,
                Node::Image(_) => return Err("it holds an image".into()),
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &Path, to_page: Transform, opacity: f32) -> Result<(), Failure> {
        let percent = (opacity * 100.0).round() as u8;
        self.content.save_state();
        if percent < 100 {
            self.opacities.insert(percent);
            self.content.set_parameters(Name(format!("A{percent}").as_bytes()));
        }
        if let Some(fill) = path.fill() {
            let [red, green, blue] = rgb(fill.paint())?;
            self.content.set_fill_rgb(red, green, blue);
            self.outline(path, to_page).fill_nonzero();
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = rgb(stroke.paint())?;
            self.content.set_stroke_rgb(red, green, blue);
            self.content.set_line_width(rounded(stroke.width().get() * magnification(to_page)));
            self.outline(path, to_page).stroke();
        }
        self.content.restore_state();
        Ok(())
    }

    fn outline(&mut self, path: &Path, to_page: Transform) -> &mut Content {
        let at = |mut point: Point| {
            to_page.map_point(&mut point);
            (rounded(point.x), rounded(point.y))
        };
        let mut last = (0.0, 0.0);
        for segment in path.data().segments() {
            let mut curve = |first: (f32, f32), second: (f32, f32), to: (f32, f32)| {
                self.content.cubic_to(first.0, first.1, second.0, second.1, to.0, to.1);
                to
            };
            match segment {
                PathSegment::MoveTo(to) => {
                    last = at(to);
                    self.content.move_to(last.0, last.1);
                }
                PathSegment::LineTo(to) => {
                    last = at(to);
                    self.content.line_to(last.0, last.1);
                }
                PathSegment::QuadTo(control, to) => {
                    let (control, to) = (at(control), at(to));
                    let towards = |end: (f32, f32)| ((end.0 + 2.0 * control.0) / 3.0, (end.1 + 2.0 * control.1) / 3.0);
                    last = curve(towards(last), towards(to), to);
                }
                PathSegment::CubicTo(first, second, to) => last = curve(at(first), at(second), at(to)),
                PathSegment::Close => _ = self.content.close_path(),
            }
        }
        &mut self.content
    }

    fn text(&mut self, text: &Text, to_page: Transform) -> Result<(), Failure> {
        for span in text.layouted() {
            let Some(fill) = &span.fill else { continue };
            let [red, green, blue] = rgb(fill.paint())?;
            self.content.set_fill_rgb(red, green, blue).begin_text();
            let mut current = None;
            for glyph in &span.positioned_glyphs {
                let index = self.font(glyph.font)?;
                let subset = &mut self.fonts[index].1;
                let place = to_page.pre_concat(glyph.outline_transform());
                let scale = magnification(place);
                if current.replace(index) != Some(index) {
                    self.content.set_font(Name(format!("F{index}").as_bytes()), rounded(scale * subset.units_per_em));
                }
                let Transform { sx, ky, kx, sy, tx, ty } = place;
                self.content.set_text_matrix([sx / scale, ky / scale, kx / scale, sy / scale, tx, ty].map(rounded));
                self.content.show(Str(&subset.code(glyph.id.0 as u16, &glyph.text).to_be_bytes()));
            }
            self.content.end_text();
        }
        Ok(())
    }

    /// The place in `fonts` of the one with this key.
    fn font(&mut self, key: FontKey) -> Result<usize, Failure> {
        if let Some(index) = self.fonts.iter().position(|(known, _)| *known == key) {
            return Ok(index);
        }
        self.fonts.push((key, Subset::new(self.tree.font(key).ok_or("a font is missing")?)?));
        Ok(self.fonts.len() - 1)
    }
}

fn rgb(paint: &Paint) -> Result<[f32; 3], Failure> {
    let Paint::Color(colour) = paint else { return Err("it holds a gradient or a pattern".into()) };
    Ok([colour.red, colour.green, colour.blue].map(|part| rounded(f32::from(part) / 255.0)))
}

fn magnification(transform: Transform) -> f32 {
    (transform.sx * transform.sx + transform.ky * transform.ky).sqrt()
}

fn rounded(number: f32) -> f32 {
    (number * 1000.0).round() / 1000.0
}
