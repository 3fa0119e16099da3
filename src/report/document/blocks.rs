//! What a document is made of.

use serde::{Deserialize, Serialize};

use crate::format::printable;

/// A line of text in several styles: `Text::from("Run ").code("meiko list").plain(".")`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Text(pub(super) Vec<(Style, String)>);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Style {
    Plain,
    Strong,
    Code,
}

impl Text {
    pub fn plain(self, text: impl AsRef<str>) -> Self {
        self.with(Style::Plain, text.as_ref())
    }

    pub fn strong(self, text: impl AsRef<str>) -> Self {
        self.with(Style::Strong, text.as_ref())
    }

    pub fn code(self, text: impl AsRef<str>) -> Self {
        self.with(Style::Code, text.as_ref())
    }

    fn with(mut self, style: Style, text: &str) -> Self {
        self.0.extend((!text.is_empty()).then(|| (style, printable(text))));
        self
    }
}

impl<S: AsRef<str>> From<S> for Text {
    fn from(text: S) -> Self {
        Self::default().plain(text)
    }
}

/// How a cell stands out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    #[default]
    Normal,
    /// Grey on the page, italic in Markdown.
    Muted,
    /// Shaded blue on the page, plain in Markdown.
    Good,
    /// Shaded orange on the page, bold in Markdown.
    Bad,
}

/// One cell of a table. Any string or [`Text`] converts to one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    pub(super) text: Text,
    pub(super) tone: Tone,
}

impl Cell {
    pub fn new(text: impl Into<Text>, tone: Tone) -> Self {
        Self { text: text.into(), tone }
    }
}

impl<T: Into<Text>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::new(text, Tone::Normal)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Column {
    pub(super) name: Text,
    pub(super) right: bool,
}

/// A table: `Table::default().left(["Instance"]).right(["Paper", "Ours"])`, then its rows.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Vec<Cell>>,
}

impl Table {
    /// Adds columns of words.
    pub fn left(self, names: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        self.with(names, false)
    }

    /// Adds columns of numbers.
    pub fn right(self, names: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        self.with(names, true)
    }

    fn with(mut self, names: impl IntoIterator<Item = impl Into<Text>>, right: bool) -> Self {
        self.columns.extend(names.into_iter().map(|name| Column { name: name.into(), right }));
        self
    }

    /// Adds a row, filled up with empty cells if it is short.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) -> &mut Self {
        let mut cells: Vec<Cell> = cells.into_iter().map(Into::into).collect();
        assert!(cells.len() <= self.columns.len(), "a row has more cells than its table has columns");
        cells.resize(self.columns.len(), "".into());
        self.rows.push(cells);
        self
    }

    /// Adds each of `rows`.
    pub fn rows(mut self, rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>) -> Self {
        for cells in rows {
            self.row(cells);
        }
        self
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Block {
    Heading {
        level: usize,
        text: Text,
    },
    Paragraph {
        text: Text,
    },
    List {
        items: Vec<Text>,
    },
    Code {
        text: String,
    },
    Table(Table),
    /// The chart is the document's of this name.
    Figure {
        name: String,
        caption: Text,
    },
}
