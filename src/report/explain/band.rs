//! What an ensemble's draws showed, in sentences.

use super::words::{self, amount, seconds};
use crate::study::Anomaly;
use crate::study::ensemble::Range;
use crate::study::explain::Explanation;

pub fn sentences(explanation: &Explanation) -> Vec<String> {
    let Some(bands) = &explanation.bands else { return Vec::new() };
    let band = &bands.own;
    let speedups = band.pairs.iter().filter_map(|pair| explanation.drawn_speedup(pair));
    let span = |range: Range| [range.low, range.high].map(|end| words::speedup(end, &explanation.factors)).join(" to ");
    let mut said = Vec::new();
    if let Some((speedup, time)) = Range::of(speedups.clone()).zip(band.seconds()) {
        let in_time = band.speedup().filter(|_| explanation.is_in_rounds());
        said.push(format!(
            "Over the draws the speedup runs from {}{}, and the run takes {} to {}.",
            span(speedup),
            in_time.map(|range| format!(" in rounds and {} in time", span(range))).unwrap_or_default(),
            seconds(time.low),
            seconds(time.high),
        ));
    }
    for (kind, name) in [(Anomaly::Detrimental, "A detrimental"), (Anomaly::Acceleration, "An acceleration")] {
        let shown = speedups.clone().filter(|&speedup| explanation.label(Some(speedup)) == Some(kind)).count();
        if shown > 0 || explanation.label(explanation.speedup()) == Some(kind) {
            said.push(format!("{name} anomaly shows in {shown} of {}.", amount(band.pairs.len() as u64, "draw")));
        }
    }
    said.extend((!band.pairs.is_empty()).then(|| band.caption()));
    let Explanation { spec, run, factors, .. } = explanation;
    said.extend(band.why_outside(
        spec,
        run.outcome.status.is_finished().then_some(run.outcome.simulated_seconds),
        factors.speedup,
    ));
    if band.pairs.len() < bands.draws {
        said.push(format!("The draws were interrupted after {} of {}.", band.pairs.len(), bands.draws));
    }
    said
}
