//! A drawn chart, and the files that it becomes.

use std::path::Path;

use super::{fonts, pdf, png};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureFormat {
    Svg,
    Png,
    Pdf,
}

impl PictureFormat {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Png, Self::Pdf];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
        }
    }

    /// The one that the extension of `path` names, or SVG if it has none.
    pub fn of(path: &Path) -> Result<Self> {
        let Some(extension) = path.extension() else { return Ok(Self::Svg) };
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension())).ok_or_else(|| {
            let cause = format!("no picture is drawn as .{}; write .svg, .png or .pdf", extension.display());
            Error::input(path.display(), cause)
        })
    }
}

pub struct Drawing {
    /// It states its size on paper.
    pub svg: String,
    /// Where it differs from what was asked for.
    pub warnings: Vec<String>,
    pub(super) dpi: u32,
}

impl Drawing {
    /// The bytes of a file. Adds a warning if some characters have no font.
    pub fn encode(&mut self, format: PictureFormat) -> Result<Vec<u8>> {
        let mut typeset = || {
            let tree = fonts::typeset(&self.svg)?;
            let warning = fonts::missing(&tree).map(|list| format!("no font on this computer can draw {list}"));
            self.warnings.extend(warning.filter(|warning| !self.warnings.contains(warning)));
            Ok(tree)
        };
        let bytes = match format {
            PictureFormat::Svg => return Ok(self.svg.clone().into_bytes()),
            PictureFormat::Png => typeset().and_then(|tree| png::encode(&tree, self.dpi)),
            PictureFormat::Pdf => typeset().and_then(|tree| pdf::encode(&tree)),
        };
        let name = format.extension().to_uppercase();
        bytes.map_err(|cause| Error::Failed(format!("a figure could not be drawn as {name}: {cause}")))
    }
}
