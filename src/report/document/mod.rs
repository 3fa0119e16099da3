//! A report, written once and rendered as Markdown and as one self-contained page.
//!
//! Every string is taken as plain text. Emphasis comes from [`Text`] and [`Cell`], never from markup.

mod blocks;
mod files;
mod html;
mod markdown;
mod stored;

use std::collections::BTreeMap;

use crate::chart::Chart;
use crate::error::{Error, Result};
use crate::format::printable;
use blocks::Block;
pub use blocks::{Cell, Table, Text, Tone};

/// A titled sequence of headings, text, tables and figures.
#[derive(Clone, Debug)]
pub struct Report {
    title: String,
    blocks: Vec<Block>,
    /// By the names of their files, without extensions.
    pub charts: BTreeMap<String, Chart>,
}

impl Report {
    pub fn new(title: impl AsRef<str>) -> Self {
        Self { title: printable(title.as_ref()), blocks: Vec::new(), charts: BTreeMap::new() }
    }

    pub fn heading(&mut self, text: impl Into<Text>) -> &mut Self {
        self.push(Block::Heading { level: 2, text: text.into() })
    }

    pub fn subheading(&mut self, text: impl Into<Text>) -> &mut Self {
        self.push(Block::Heading { level: 3, text: text.into() })
    }

    pub fn paragraph(&mut self, text: impl Into<Text>) -> &mut Self {
        self.push(Block::Paragraph { text: text.into() })
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = impl Into<Text>>) -> &mut Self {
        self.push(Block::List { items: items.into_iter().map(Into::into).collect() })
    }

    /// Adds lines in a typewriter face.
    pub fn code(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(Block::Code { text: text.as_ref().lines().map(printable).collect::<Vec<_>>().join("\n") })
    }

    pub fn table(&mut self, table: Table) -> &mut Self {
        self.push(Block::Table(table))
    }

    /// Adds a chart. Its file is named after `name`, made safe and unique.
    pub fn figure(&mut self, name: &str, chart: impl Into<Chart>, caption: impl Into<Text>) -> &mut Self {
        let words: Vec<&str> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let mut stem = if words.is_empty() { "figure".to_owned() } else { words.join("-").to_lowercase() };
        stem.truncate(80);
        let mut name = stem.clone();
        let mut copy = 1;
        while self.charts.contains_key(&name) {
            copy += 1;
            name = format!("{stem}-{copy}");
        }
        self.charts.insert(name.clone(), chart.into());
        self.push(Block::Figure { name, caption: caption.into() })
    }

    fn push(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    /// Markdown that looks for its figures in the same folder.
    pub fn to_markdown(&self) -> String {
        markdown::render(&self.title, &self.blocks)
    }

    /// A page that needs no other file.
    pub fn to_html(&self, svgs: &BTreeMap<&str, String>) -> Result<String> {
        html::render(&self.title, &self.blocks, svgs)
            .map_err(|cause| Error::Failed(format!("the page could not be made: {cause}")))
    }
}
