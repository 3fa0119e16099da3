//! The values that were tried, and a curve of thresholds.

use std::ops::RangeInclusive;

use super::text::{noun, seconds, settings};
use crate::chart::{Axis, Bars, Chart, Mark, Plot, Series, Value};
use crate::format::Unit;
use crate::report::labels::{band_label, heading, setting_label, shown};
use crate::run::{Spec, Status};
use crate::setting::{Key, Kind};
use crate::study::list::unit_of;
use crate::study::sweep::{GridAxis, Measures};
use crate::study::threshold::{Condition, Crossing, Probe, Question, Scan, Thresholds};

/// Values that span more than this factor get a logarithmic axis.
const WIDE: f64 = 20.0;
/// A close view reaches this many times beyond the outermost thresholds.
const MARGIN: u64 = 4;

/// The figure that the condition is about, at each value that was tried.
pub fn whole_scan(question: &Question, scan: &Scan) -> Chart {
    plot(question, scan, 0..=u64::MAX)
}

/// The same near the thresholds, if there are any.
pub fn close_view(question: &Question, scan: &Scan) -> Option<Chart> {
    let crossings = scan.crossings();
    Some(plot(question, scan, crossings.first()?.low / MARGIN..=crossings.last()?.high.saturating_mul(MARGIN)))
}

fn axis(
    title: String,
    kind: Kind,
    unit: Unit,
    values: impl Iterator<Item = f64> + Clone,
    even: fn(String) -> Axis,
) -> Axis {
    let usable = values.filter(|value| value.is_finite() && *value > 0.0);
    let is_wide = usable.clone().fold(0.0, f64::max) > WIDE * usable.fold(f64::INFINITY, f64::min);
    let axis = match kind {
        _ if !is_wide => even(title),
        Kind::Count | Kind::Bytes => Axis::log2(title),
        _ => Axis::log10(title),
    };
    if kind == Kind::Count { axis.whole() } else { axis.unit(unit) }
}

/// A figure that `runs` did not give is a cross if memory ran out, and otherwise hollow.
fn value<'a>(figure: Option<f64>, mut runs: impl Iterator<Item = &'a Measures>) -> Value {
    let mark = if runs.any(|run| run.status == Status::OutOfMemory) { Mark::Cross } else { Mark::Hollow };
    figure.map_or(Value::from(f64::NAN).mark(mark), Value::from)
}

fn plot(question: &Question, scan: &Scan, shown: RangeInclusive<u64>) -> Chart {
    let Question { scale, condition, .. } = question;
    let points = |of: fn(&Probe) -> Option<Value>| -> Vec<(f64, Value)> {
        scan.probes
            .range(shown.clone())
            .filter_map(|(&amount, probe)| Some((scale.number(amount), of(probe)?)))
            .collect()
    };
    let mut lines = Vec::new();
    if condition.rival().is_empty() {
        lines.push((String::new(), points(|it| Some(value(it.figure, [&it.run].into_iter().chain(&it.other))))));
    } else {
        let own = |(key, _): &(&'static str, String)| (*key, scan.spec.get(key).unwrap_or_default());
        let own: Vec<_> = condition.rival().iter().map(own).collect();
        lines.push((settings(&own), points(|it| Some(value(it.figure, [&it.run].into_iter())))));
        lines.push((
            settings(condition.rival()),
            points(|it| Some(value(seconds(it.other.as_ref()?), it.other.iter()))),
        ));
    }
    let all = || lines.iter().flat_map(|(_, points)| points);
    let x = axis(heading(scale.key.name), scale.kind(), scale.unit(), all().map(|point| point.0), Axis::zoomed);
    let unit = condition.figure().unit();
    let kind = if unit == Unit::Bytes { Kind::Bytes } else { Kind::Factor };
    let y = axis(heading(&noun(question)), kind, unit, all().map(|point| point.1.get()), Axis::linear);
    let mut plot = Plot::new(x, y).title(title(question, &scan.spec, None));
    for (name, points) in lines {
        plot = plot.series(Series::line(name, points));
    }
    for crossing in scan.crossings() {
        plot = plot.vertical("threshold", scale.number(crossing.holds_at()));
    }
    if let Condition::Bounded { bound, .. } = *condition {
        plot = plot.horizontal(&question.keep, bound);
    }
    plot.key(Mark::Cross, "out of memory").key(Mark::Hollow, "hit a limit").into()
}

/// What all of a plot's runs have in common.
fn title(question: &Question, spec: &Spec, second: Option<Key>) -> String {
    let is_fixed = |key: &Key| key.name != question.scale.key.name && second.is_none_or(|it| it.name != key.name);
    let processors = spec.values.find("processors").map(|key| (key, spec.values.text_of(key)));
    let changed = spec.changes().into_iter().filter(|(key, _)| key.name != "processors");
    let settings = processors.into_iter().chain(changed).filter(|(key, _)| is_fixed(key));
    let names = [question.instance.name().to_owned(), spec.machine.name.clone()];
    Vec::from_iter(names.into_iter().chain(settings.map(|(key, value)| setting_label(key, value)))).join(", ")
}

/// The outermost thresholds against the second setting, if there is one.
pub fn curve(Thresholds { question, scans, drawn, .. }: &Thresholds) -> Option<Chart> {
    let Question { scale, second, .. } = question;
    let second = GridAxis::new(
        second.as_ref()?.name,
        second.as_ref()?.kind,
        scans.iter().flat_map(|it| it.value.clone()).collect(),
    );
    let line = |pick: fn(&[Crossing]) -> Option<&Crossing>| -> Vec<Value> {
        let value = |scan: &Scan| {
            let Some(&crossing) = pick(&scan.crossings()) else { return Value::from(f64::NAN) };
            let value = Value::from(scale.number(crossing.holds_at()));
            scan.band(crossing, question)
                .map_or(value, |[low, high]| value.spread(scale.number(low), scale.number(high)))
        };
        scans.iter().map(value).collect()
    };
    let lines = if scans.iter().any(|scan| scan.crossings().len() > 1) {
        vec![("first threshold", line(<[_]>::first)), ("last threshold", line(<[_]>::last))]
    } else {
        vec![("", line(<[_]>::first))]
    };
    let values = lines.iter().flat_map(|(_, values)| values).map(|value| value.get());
    let y = axis(heading(scale.key.name), scale.kind(), scale.unit(), values, Axis::linear);
    let title = format!("Threshold of {}: {}", question.keep, title(question, &question.spec, question.second));
    let Some(xs) = second.quantities() else {
        let bars = Bars::new(heading(second.key), second.values.iter().map(|value| shown(&second, value)), y);
        let bars = lines.into_iter().fold(bars, |bars, (name, values)| bars.series(name, values));
        return Some(bars.title(title).key(Mark::Cross, "no threshold").into());
    };
    let x = axis(heading(second.key), second.kind, unit_of(second.kind), xs.iter().copied(), Axis::zoomed);
    let mut plot = Plot::new(x, y).title(title).key(Mark::Cross, "no threshold");
    for (name, values) in lines {
        let mut points: Vec<(f64, Value)> = xs.iter().copied().zip(values).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        plot = plot.series(Series::line(name, points));
    }
    let draws = drawn.as_ref().map_or(0, |(draws, _)| *draws);
    Some(plot.band_key(band_label(draws)).into())
}
