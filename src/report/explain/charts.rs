//! An explanation's charts.

use super::words::processors;
use crate::chart::{Axis, Bars, Chart, Colour, Plot, Series, Timeline, Track};
use crate::format::Unit;
use crate::sim::Activity;
use crate::study::explain::{Explanation, Run};

const MOST_BARS: usize = 12;
/// In thousandths of a slice. A thinner span would show only as a seam.
const HAIRLINE: f64 = 15.0;
/// With more on any track, slices are mixed, and the order within a slice would show as false stripes.
const MOST_SPANS: usize = 40;
const HEIGHT: u16 = 240;

/// An activity's colour on a timeline.
pub fn colour(activity: Activity) -> Colour {
    match activity {
        Activity::Bounding => Colour::BLUE,
        Activity::Pool => Colour::SKY,
        Activity::Messages => Colour::RED,
        Activity::FirstSplit => Colour::YELLOW,
        Activity::Exchange => Colour::ORANGE,
        Activity::Waiting => Colour::PALE,
        Activity::Termination => Colour::PINK,
        Activity::Paused => Colour::INK,
    }
}

fn time_axis() -> Axis {
    Axis::linear("simulated time").unit(Unit::Seconds)
}

/// What each processor did, and where better solutions were found.
pub fn timeline(run: &Run) -> Chart {
    timelines(&[("", run)]).title(format!("Timeline of {}", processors(run))).into()
}

/// Runs one above the other on one time axis. Each comes with what stands before its processors' numbers.
pub fn timelines(runs: &[(&str, &Run)]) -> Timeline {
    let mut chart = Timeline::new(time_axis(), "processor");
    for activity in Activity::ALL {
        let mut tracks = runs.iter().flat_map(|(_, run)| &run.recording.timeline);
        let occurs = tracks.any(|track| !track.per_mille[activity as usize].is_empty());
        chart = chart.kind(if occurs { activity.name() } else { "" }, colour(activity));
    }
    if runs.iter().any(|(_, run)| !run.incumbents.found.is_empty()) {
        chart = chart.event("better solution");
    }
    for (place, (prefix, run)) in runs.iter().enumerate() {
        if place > 0 {
            chart = chart.track(Track::new(""));
        }
        let width = run.outcome.simulated_seconds / run.recording.slices as f64;
        for recorded in &run.recording.timeline {
            let first = recorded.processors.start;
            let last = recorded.processors.end - 1;
            let numbers = if first == last { first.to_string() } else { format!("{first}–{last}") };
            let mut track = Track::new(format!("{prefix}{numbers}"));
            let spans = spans(&recorded.per_mille, run.recording.slices);
            if spans.len() > MOST_SPANS {
                chart = chart.shares();
            }
            for (start, end, kind) in spans {
                track.span(start * width, end * width, kind);
            }
            let own = run.incumbents.found.iter().filter(|find| recorded.processors.contains(&find.processor));
            own.for_each(|find| track.event(find.seconds, 0));
            chart = chart.track(track);
        }
    }
    chart
}

/// Lays each slice's shares side by side, in units of slices. An activity that goes on keeps its span.
fn spans(per_mille: &[Vec<u16>], slices: usize) -> Vec<(f64, f64, usize)> {
    let mut spans: Vec<(f64, f64, usize)> = Vec::new();
    for slice in 0..slices {
        let shares = per_mille.iter().enumerate().filter_map(|(kind, row)| Some((kind, f64::from(*row.get(slice)?))));
        let mut shares: Vec<_> = shares.filter(|&(_, share)| share >= HAIRLINE).collect();
        shares.sort_by_key(|&(kind, _)| spans.last().is_none_or(|last| last.2 != kind));
        let whole = shares.iter().map(|(_, share)| share).sum::<f64>();
        let mut at = slice as f64;
        for (kind, share) in shares {
            let start = at;
            at += share / whole;
            match spans.last_mut() {
                Some(last) if last.2 == kind => last.1 = at,
                _ => spans.push((start, at, kind)),
            }
        }
    }
    spans
}

/// The best value over time in both runs, if either found a solution.
pub fn incumbents(explanation: &Explanation) -> Option<Chart> {
    let runs = [&explanation.run, &explanation.baseline];
    let scale = explanation.run.outcome.value_scale;
    let axis = Axis::zoomed("best value");
    let axis = if scale.decimals() == 0 { axis.whole() } else { axis };
    let mut plot = Plot::new(time_axis(), axis).title("Incumbent").height(HEIGHT);
    for (style, run) in runs.into_iter().enumerate() {
        let finds = run.incumbents.found.iter().map(|find| (find.seconds, find.value.to_f64()));
        let mut points: Vec<_> = run.outcome.starting_value.map(|cost| (0.0, scale.value(cost))).into_iter().collect();
        points.extend(finds.clone());
        points.extend(points.last().map(|&(_, value)| (run.outcome.simulated_seconds, value)));
        plot = plot.series(Series::steps(processors(run), points).style(style));
        plot = plot.series(Series::scatter("", finds).style(style));
    }
    runs.iter().any(|run| !run.incumbents.found.is_empty()).then(|| plot.into())
}

/// The main run's largest, mean and smallest pool over time.
pub fn pools(explanation: &Explanation) -> Chart {
    let run = &explanation.run;
    let is_shared = run.outcome.rounds.is_some();
    let pools = &run.recording.pools[..if is_shared { 1 } else { run.recording.pools.len() }];
    let series = |name: &str, of: &dyn Fn(Vec<f64>) -> f64| {
        let size = |moment: usize| {
            let each = pools
                .iter()
                .map(|pool| pool.nodes[moment] as f64 / if is_shared { 1.0 } else { pool.processors.len() as f64 });
            of(each.collect())
        };
        Series::steps(name, run.recording.moments.iter().enumerate().map(|(moment, &at)| (at, size(moment))))
    };
    let plot = Plot::new(time_axis(), Axis::linear("nodes in a pool").whole());
    let plot = plot.title(format!("Pool sizes on {}", processors(run))).height(HEIGHT);
    let largest = |sizes: Vec<f64>| sizes.into_iter().fold(0.0, f64::max);
    if pools.len() == 1 {
        return plot.series(series("", &largest)).into();
    }
    let group = if pools.len() < run.processors { " group's mean" } else { "" };
    plot.series(series(&format!("largest{group}"), &largest))
        .series(series("mean", &|sizes| sizes.iter().sum::<f64>() / sizes.len() as f64))
        .series(series(&format!("smallest{group}"), &|sizes| sizes.into_iter().fold(f64::INFINITY, f64::min)))
        .into()
}

/// The load on the busiest links, if any message was sent: their share of the time, or with unlimited bandwidth bytes.
pub fn links(run: &Run) -> Option<Chart> {
    let links = &run.recording.links[..run.recording.links.len().min(MOST_BARS)];
    let by_time = links.first()?.busy > 0.0;
    let axis = if by_time {
        Axis::linear("time in use").unit(Unit::Percent)
    } else {
        Axis::linear("carried").unit(Unit::Bytes)
    };
    let names = links.iter().map(|link| format!("{}→{}", link.from, link.to));
    let loads = links.iter().map(|link| if by_time { link.busy } else { link.bytes as f64 });
    let title = format!("Link load: the busiest {} of {} in use", links.len(), run.recording.links_used);
    Some(Bars::new("link", names, axis).title(title).series("", loads).into())
}

/// The rate at which bytes were sent, if any were and the run took time.
pub fn traffic(run: &Run) -> Option<Chart> {
    let sent = &run.recording.bytes_sent;
    let end = run.outcome.simulated_seconds;
    let width = end / sent.len() as f64;
    let rates =
        sent.iter().chain(sent.last()).enumerate().map(|(slice, &bytes)| (slice as f64 * width, bytes as f64 / width));
    let plot = Plot::new(time_axis(), Axis::linear("sent").unit(Unit::BytesPerSecond)).title("Traffic").height(HEIGHT);
    (run.outcome.messages > 0 && end > 0.0).then(|| plot.series(Series::steps("", rates)).into())
}
