//! A report as files in a folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Report, markdown};
use crate::chart::PictureFormat;
use crate::error::Result;
use crate::format::figure::FigureOptions;
use crate::output::{Outputs, earlier_text, file_in};

pub(super) const MARKDOWN: &str = "report.md";
const PAGE: &str = "report.html";

impl Report {
    /// What is known before the runs of the files that a report in `folder` will replace, with the `others` beside it.
    pub fn paths(folder: &Path, others: &[&str]) -> Result<Vec<PathBuf>> {
        let files = [PAGE, MARKDOWN].iter().chain(others).map(|file| file_in(folder, file));
        files.chain(earlier_pictures(folder).into_iter().map(|(_, path)| Ok(path))).collect()
    }

    /// Adds `report.md`, `report.html` and the figures in `folder` to `outputs`. Returns warnings.
    ///
    /// No picture of an earlier report is left to be taken for one of this: it is drawn afresh or removed.
    pub fn add_to(&self, outputs: &mut Outputs, folder: &Path, options: &FigureOptions) -> Result<Vec<String>> {
        let mut svgs = BTreeMap::new();
        let mut warnings = self.unknown_figures(options);
        for (name, chart) in &self.charts {
            let options = options.of(name);
            let mut drawing = chart.draw(&options);
            for (format, is_wanted) in
                [(PictureFormat::Svg, true), (PictureFormat::Png, options.png), (PictureFormat::Pdf, options.pdf)]
            {
                let path = picture(folder, name, format);
                if is_wanted || path.exists() {
                    outputs.add(&path, drawing.encode(format)?)?;
                }
            }
            warnings.extend(drawing.warnings.iter().map(|warning| format!("{name}: {warning}")));
            svgs.insert(name.as_str(), drawing.svg);
        }
        outputs.add(&folder.join(MARKDOWN), self.to_markdown())?;
        outputs.add(&folder.join(PAGE), self.to_html(&svgs)? + "\n")?;
        for (_, path) in earlier_pictures(folder).iter().filter(|(name, _)| !self.charts.contains_key(name)) {
            outputs.remove(path);
        }
        Ok(warnings)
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

fn picture(folder: &Path, name: &str, format: PictureFormat) -> PathBuf {
    folder.join(format!("{name}.{}", format.extension()))
}

/// The files of the figures of the report that is in `folder` now, with the figures' names.
fn earlier_pictures(folder: &Path) -> Vec<(String, PathBuf)> {
    let earlier = earlier_text(&folder.join(MARKDOWN)).unwrap_or_default();
    let files = |name: &str| PictureFormat::ALL.map(|format| (name.to_owned(), picture(folder, name, format)));
    let mut pictures: Vec<_> = markdown::figure_names(&earlier).flat_map(files).collect();
    pictures.retain(|(_, path)| path.exists());
    pictures.sort();
    pictures.dedup();
    pictures
}
