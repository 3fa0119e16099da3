//! The threshold of one setting, for the page's other settings.

use super::caps::{MOST_PROCESSORS, threads};
use super::event::{Event, Side};
use super::job::RequestJob;
use super::picture::Picture;
use super::request::Request;
use crate::error::Result;
use crate::report::threshold::{bracket, charts, sentence};
use crate::study::threshold::{Crossing, Finder, Thresholds};

/// Sends the answer of `meiko threshold`, unless a cap cuts it short.
pub fn threshold(request: &Request, job: &RequestJob) -> Result<()> {
    let Request { instance, spec, source, against, view, .. } = request;
    let mut finder = Finder::new(instance, spec, &view.vary, &view.keep)?;
    if spec.key(&view.vary)?.name == "processors" {
        finder = finder.range(&format!("1..{MOST_PROCESSORS}"))?;
    }
    let found = finder.source(source.clone()).against(*against).jobs(threads()).control(&job.control).find()?;
    let Thresholds { question, scans, interrupted: false, .. } = &found else { return Ok(()) };
    let scan = &scans[0];
    let sides = |crossing: Crossing| {
        let [holds, fails] = bracket(question, scan, crossing).unwrap_or_default();
        let side = |amount, command| Side { value: question.scale.text(amount), command };
        [side(crossing.holds_at(), holds), side(crossing.fails_at(), fails)]
    };
    let chart = charts::close_view(question, scan).unwrap_or_else(|| charts::whole_scan(question, scan));
    job.send(Event::Threshold {
        sentence: sentence(question, scan),
        brackets: scan.crossings().into_iter().map(sides).collect(),
        picture: Picture::from(&chart),
    });
    Ok(())
}
