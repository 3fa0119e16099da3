//! The runs behind the page, with what is quickest first.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::caps::{DRAWS, MOST_TRACE_BYTES, threads};
use super::controls::{settings, warnings};
use super::curve::curve;
use super::event::Event;
use super::figures::{ending, figures, paper_run, source};
use super::job::RequestJob;
use super::picture::{Picture, narrower};
use super::request::Request;
use super::timelines::Recorded;
use crate::error::{Error, Result};
use crate::format::{Unit, printable, significant};
use crate::names::counted;
use crate::report::explain::{charts, tree};
use crate::report::machine;
use crate::report::trace::Trace;
use crate::run::{Batch, Spec, run_observed, run_with};
use crate::setting::MODEL_VERSION;
use crate::study::ensemble::{Ensemble, Range, Timing};
use crate::study::explain::baseline_of;

pub fn explore(request: &Request, job: &RequestJob, recorded: &Recorded) -> Result<()> {
    let Request { instance, as_read, spec, against, .. } = request;
    let control = &job.control;
    let processors = counted(spec.processors(), "processor");
    let model = if spec.model() == MODEL_VERSION { String::new() } else { format!(", model {}", spec.model()) };
    job.send(Event::Accepted {
        title: printable(&format!(
            "{}, {}, {processors} of {}{model}",
            instance.name(),
            spec.strategy(),
            spec.machine.name
        )),
        command: request.command(),
        settings: settings(spec),
        warnings: warnings(spec, instance),
        taken_for: as_read.taken_for().map(printable),
    });

    // Recording slows a run, so the figures come from one that nothing watches.
    let outcome = run_with(instance, spec, control)?;
    job.note(outcome.limit);
    let is_whole = outcome.repeatable();
    let paper = paper_run(request).filter(|_| is_whole);
    let text = |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    job.send(Event::Result {
        ending: ending(&outcome),
        capped: job.capped().filter(|_| !is_whole),
        paper: paper.map(source),
        contradiction: as_read.contradiction(outcome.status, outcome.best_value, outcome.starting_value),
        figures: figures(&outcome, None, paper, *against),
        outcome: Box::new(outcome.clone()),
        json: serde_json::to_string_pretty(&outcome).map_err(|cause| Error::Failed(cause.to_string()))? + "\n",
        spec: outcome.spec.iter().map(|(key, value)| (key.clone(), text(value))).collect(),
    });
    if !is_whole || control.is_cancelled() {
        return Ok(());
    }

    let explainer = request.explainer(control).progress(|progress| job.reruns.store(progress.runs, Relaxed));
    let mut explanation = explainer.account()?;
    let run = &explanation.run;
    let baseline = explanation.baseline.outcome.clone();
    [&run.outcome, &baseline].iter().for_each(|outcome| job.note(outcome.limit));
    if !run.outcome.repeatable() {
        return Ok(());
    }
    recorded.keep(request.key(), Arc::new(run.clone()));
    let timeline = charts::timeline(run);
    // A baseline that a cap cut short is not the command line's, and one on as many processors is the run itself.
    let has_baseline = baseline.repeatable() && explanation.has_baseline();
    let trees = [&explanation.baseline, run].map(|run| (&run.tree, &run.outcome));
    let tree = tree::draw(instance.name(), &trees[usize::from(!has_baseline)..]);
    let machine = machine::draw(instance.name(), spec, &run.outcome, &run.recording.link_bytes);
    let in_rounds = explanation.speedup().filter(|_| explanation.is_in_rounds() && has_baseline);
    job.send(Event::Comparison {
        figures: figures(&outcome, Some(&explanation.factors), paper, *against),
        anomaly: explanation.factors.anomaly,
        in_rounds: in_rounds.map(significant).zip(explanation.label(in_rounds)),
        timeline: timeline.to_svg(),
        narrower: narrower(&timeline),
        key: request.key(),
        tree: Picture::from(&tree.chart),
        tree_caption: tree.caption,
        machine: Picture::from(&machine.chart),
        machine_caption: machine.caption,
        placement: run.outcome.per_processor.iter().filter_map(|one| one.placed_on).collect(),
        recording: Box::new(run.recording.clone()),
        times: run.recording.moments.iter().map(|&moment| Unit::Seconds.show(moment)).collect(),
        account: Box::new((&explanation).into()),
    });

    explainer.rerun(&mut explanation)?;
    explanation.limits().for_each(|limit| job.note(Some(limit)));
    job.send(Event::Explanation((&explanation).into()));
    curve(request, vec![(spec.clone(), outcome), (baseline_of(spec, *against)?, baseline)], job)
}

/// Sends the ranges of the run's time and speedup over the draws that the caps allow.
pub fn band(Request { instance, spec, against, .. }: &Request, job: &RequestJob) -> Result<()> {
    let batch = &mut Batch::new(threads(), &job.control);
    let band = Ensemble::bundled().band(DRAWS, instance, spec, *against, batch, |_, _| ())?;
    let words = |key, range: Option<Range>, show: fn(f64) -> String| {
        let [low, high] = [range?.low, range?.high].map(show);
        let unit = high.find(' ').map_or("", |space| &high[space..]);
        Some((key, format!("{} to {high}", low.strip_suffix(unit).unwrap_or(&low))))
    };
    let ranges = [
        words("simulated_seconds", band.seconds(), |seconds| Unit::Seconds.show(seconds)),
        words("speedup", band.speedup(), significant),
    ];
    let seconds = |spec: &Spec| run_with(instance, spec, &job.control).map(|outcome| Timing::from(&outcome).seconds());
    let own = seconds(spec)?;
    let speedup = seconds(&baseline_of(spec, *against)?)?.zip(own).map(|(baseline, own)| baseline / own);
    let outside = band.why_outside(spec, own, speedup).map(|why| why + " ").unwrap_or_default();
    job.send(Event::Band { ranges: ranges.into_iter().flatten().collect(), caption: outside + &band.caption() });
    Ok(())
}

/// Sends what `--trace` would write, unless a cap cuts the run short.
pub fn trace(Request { instance, spec, .. }: &Request, job: &RequestJob) -> Result<()> {
    let mut bytes = Vec::new();
    let mut trace = Trace::new(&mut bytes, spec, MOST_TRACE_BYTES);
    let outcome = run_observed(instance, spec, &job.control, Some(&mut trace))?;
    job.note(outcome.limit);
    let cut = trace.finish(&outcome).map_err(|cause| Error::Failed(cause.to_string()))?;
    let note = cut.map(|cut| {
        let [cut, end] = [cut.seconds(), outcome.simulated_seconds].map(|time| Unit::Seconds.show(time));
        let cap = Unit::Bytes.show_round(MOST_TRACE_BYTES as f64);
        format!(
            "The trace reached the explorer's cap of {cap}, and holds the first {cut} of {end}; that of the command line holds more."
        )
    });
    if outcome.repeatable() {
        job.send(Event::Trace { text: String::from_utf8_lossy(&bytes).into_owned(), note });
    }
    Ok(())
}
