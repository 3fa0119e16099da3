//! `report.ron`: a document with its charts undrawn, below a line that gives the format's version and a checksum.

use std::collections::BTreeMap;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::Report;
use super::files::MARKDOWN;
use super::markdown::figure_names;
use crate::chart::Chart;
use crate::error::{Error, Result};
use crate::format::hex;
use crate::output::{Outputs, earlier_text};

const VERSION: &str = "// meiko report 1";

fn first_line(body: &str) -> String {
    format!("{VERSION} {}", hex(&Sha256::digest(body)[..8]))
}

impl Report {
    pub const STORED: &str = "report.ron";

    /// Keeps it in `folder`, so that it can be drawn again with no run.
    pub fn store(&self, outputs: &mut Outputs, folder: &Path) -> Result<()> {
        let failed = |cause: String| Error::Failed(format!("{} could not be made: {cause}", Self::STORED));
        // RON cannot read tagged blocks back, and JSON has no NaN for the charts.
        let blocks = serde_json::to_string(&self.blocks).map_err(|cause| failed(cause.to_string()))?;
        let body = ron::to_string(&(&self.title, blocks, &self.charts)).map_err(|cause| failed(cause.to_string()))?;
        outputs.add(&folder.join(Self::STORED), format!("{}\n{body}\n", first_line(&body)))
    }

    /// The document that was stored in `folder`, unless another has been written there since.
    pub fn stored(folder: &Path) -> Result<Self> {
        let path = folder.join(Self::STORED);
        let refused = |cause: &str| Error::input(path.display(), format!("{cause}; run the command without --redraw"));
        let text = std::fs::read_to_string(&path).map_err(|cause| refused(&cause.to_string()))?;
        let (first, body) = text.split_once('\n').map_or(("", ""), |(first, body)| (first.trim_end(), body.trim_end()));
        if first.rsplit_once(' ').is_none_or(|(version, _)| version != VERSION) {
            return Err(refused("it is not a report that this version of meiko can read"));
        }
        let report = (first == first_line(body)).then(|| Self::parse(body)).flatten();
        let report = report.ok_or_else(|| refused("it was changed or damaged"))?;
        if earlier_text(&folder.join(MARKDOWN)).is_some_and(|shown| !report.is_shown_by(&shown)) {
            let cause = format!(
                "{MARKDOWN} beside it is of another report, such as a later sweep's, which would be lost; \
                 copy {} into a folder of its own to draw it",
                Self::STORED
            );
            return Err(Error::input(path.display(), cause));
        }
        Ok(report)
    }

    fn parse(body: &str) -> Option<Self> {
        let (title, blocks, charts): (String, String, BTreeMap<String, Chart>) = ron::from_str(body).ok()?;
        let is_file_name = |name: &String| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let blocks = serde_json::from_str(&blocks).ok()?;
        charts.keys().all(is_file_name).then_some(Self { title, blocks, charts })
    }

    /// Only the title and the figures are compared, since another release may set the rest in another way.
    fn is_shown_by(&self, shown: &str) -> bool {
        let own = self.to_markdown();
        own.lines().next() == shown.lines().next() && figure_names(&own).eq(figure_names(shown))
    }
}
