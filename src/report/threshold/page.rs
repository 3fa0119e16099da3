//! Thresholds as a page with plots.

use std::path::Path;

use super::charts;
use super::text::{band, bracket, claim, result, sentence, settings};
use crate::error::Result;
use crate::format::figure::FigureOptions;
use crate::output::Outputs;
use crate::report::document::{Report, Table};
use crate::report::labels::{heading, time_source, typeset};
use crate::study::threshold::{Question, Scan, Thresholds};

/// A longer curve gets no plot for each of its values.
const MOST_SCANS_DRAWN: usize = 8;

impl Thresholds {
    /// Writes `report.md`, `report.html` and the plots, as SVG, into `folder`: all of them, or none.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut outputs = Outputs::default();
        document(self).add_to(&mut outputs, folder.as_ref(), &FigureOptions::default())?;
        outputs.commit()
    }
}

/// The page of `meiko threshold --out`.
pub fn document(found: &Thresholds) -> Report {
    let question = &found.question;
    let name = question.scale.key.name;
    let mut page = Report::new(format!("{}: the {name} at which {}", question.instance.name(), claim(question)));
    if let Some(curve) = charts::curve(found) {
        page.figure(
            "thresholds",
            curve,
            "Each point is a value at which the condition holds, next to one at which it fails.",
        );
    }
    for scan in &found.scans {
        if let Some((key, value)) = question.second.zip(scan.value.clone()) {
            page.heading(settings(&[(key.name, value)]));
        }
        add_answer(&mut page, question, scan);
        if found.scans.len() <= MOST_SCANS_DRAWN {
            add_values(&mut page, question, scan);
        }
    }
    for remark in found.remarks().into_iter().chain(time_source([&question.instance])) {
        page.paragraph(remark);
    }
    page
}

fn add_answer(page: &mut Report, question: &Question, scan: &Scan) {
    page.paragraph(sentence(question, scan));
    for crossing in scan.crossings() {
        if let Some([holds, fails]) = bracket(question, scan, crossing) {
            page.code(format!("{holds}  # holds\n{fails}  # fails"));
        }
        if let Some(band) = band(question, scan, crossing) {
            page.paragraph(format!("Its band: {band}."));
        }
    }
}

fn add_values(page: &mut Report, question: &Question, scan: &Scan) {
    let scale = &question.scale;
    let value = scan.value.as_deref().unwrap_or_default();
    if let Some(chart) = charts::close_view(question, scan) {
        page.figure(
            &format!("threshold {value}"),
            chart,
            "The values tried near the thresholds. Others between them may differ.",
        );
    }
    page.figure(&format!("scan {value}"), charts::whole_scan(question, scan), "The whole scan.");
    if question.second.is_none() {
        let mut table = Table::default().right([heading(scale.key.name)]).left(["Holds", "Result"]);
        for (&amount, probe) in &scan.probes {
            let holds = if probe.holds { "yes" } else { "no" };
            table.row([typeset(scale.kind(), &scale.text(amount)), holds.to_owned(), result(question, probe)]);
        }
        page.heading("The runs").table(table);
    }
}
