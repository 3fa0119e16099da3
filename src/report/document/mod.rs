//! A report, written once and rendered as Markdown and as one self-contained page.
//!
//! Every string is taken as plain text. Emphasis comes from [`Text`] and [`Cell`], never from markup.

mod blocks;
mod html;
mod markdown;
mod stored;

use std::collections::BTreeMap;
use std::path::Path;

use crate::atomic;
use crate::chart::{Chart, PictureFormat};
use crate::error::{Error, Result};
use crate::format::figure::FigureOptions;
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

    /// Writes `report.md`, `report.html` and the figures into `folder`, each whole or not at all. Returns warnings.
    ///
    /// No picture of an earlier report is left to be taken for one of this: it is drawn afresh or removed.
    pub fn write_with(&self, folder: &Path, options: &FigureOptions) -> Result<Vec<String>> {
        let earlier = std::fs::read_to_string(folder.join("report.md")).unwrap_or_default();
        let picture = |name: &str, format: PictureFormat| folder.join(format!("{name}.{}", format.extension()));
        let mut svgs = BTreeMap::new();
        let mut warnings = self.unknown_figures(options);
        for (name, chart) in &self.charts {
            let options = options.of(name);
            let mut drawing = chart.draw(&options);
            for (format, is_wanted) in
                [(PictureFormat::Svg, true), (PictureFormat::Png, options.png), (PictureFormat::Pdf, options.pdf)]
            {
                if is_wanted || picture(name, format).exists() {
                    atomic::write(&picture(name, format), drawing.encode(format)?)?;
                }
            }
            warnings.extend(drawing.warnings.iter().map(|warning| format!("{name}: {warning}")));
            svgs.insert(name.as_str(), drawing.svg);
        }
        atomic::write(&folder.join("report.md"), self.to_markdown())?;
        for stale in markdown::figure_names(&earlier).filter(|name| !self.charts.contains_key(*name)) {
            for format in PictureFormat::ALL {
                _ = std::fs::remove_file(picture(stale, format));
            }
        }
        atomic::write(&folder.join("report.html"), self.to_html(&svgs)? + "\n")?;
        Ok(warnings)
    }

    /// Keeps it in `folder`, so that it can be drawn again with no run.
    pub fn store(&self, folder: &Path) -> Result<()> {
        // RON cannot read tagged blocks back, and JSON has no NaN for the charts.
        let blocks = serde_json::to_string(&self.blocks).map_err(|cause| Error::Failed(cause.to_string()))?;
        stored::write(folder, &(&self.title, blocks, &self.charts))
    }

    /// The document that was stored in `folder`.
    pub fn stored(folder: &Path) -> Result<Self> {
        stored::read(folder, |(title, blocks, charts): (String, String, BTreeMap<String, Chart>)| {
            let is_file_name = |name: &String| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
            let blocks = serde_json::from_str(&blocks).ok()?;
            charts.keys().all(is_file_name).then_some(Self { title, blocks, charts })
        })
    }

    /// A warning for each name in `options` that chooses no figure.
    fn unknown_figures(&self, options: &FigureOptions) -> Vec<String> {
        let names: Vec<&str> = self.charts.keys().map(String::as_str).collect();
        let unknown = options.only.keys().filter(|start| !names.iter().any(|name| name.starts_with(*start)));
        unknown
            .map(|start| format!("no figure's name begins with `{start}`; there are: {}", names.join(", ")))
            .collect()
    }
}
